package workbench

import (
	"errors"
	"regexp"
	"runtime"
	"slices"
	"sync"

	"github.com/gochr/gochr/chr"
)

// Step is an event of a recorded run, or an answer. A firing and its removals are one step. Steps are numbered from 0.
type Step struct {
	// Kind is a [chr.EventKind], or "answer".
	Kind string `json:"kind"`
	// Depth counts the bodies that are running: it is 0 for what the query adds, and for the firings
	// of that; 1 for what their bodies add, and so on.
	Depth int `json:"depth"`
	// IsLoading says that a directive of the program is running, and not yet the query.
	IsLoading bool `json:"isLoading,omitzero"`
	// After is the step whose store this one starts from, or -1. That is the one before, except after backtracking.
	After int `json:"after"`
	// By is the firing in whose body it happens, or -1.
	By int `json:"by"`
	// Rule, Constraints, Kept and Goal are those of the event.
	Rule        *Rule        `json:"rule,omitzero"`
	Constraints []Constraint `json:"constraints,omitzero"`
	Kept        int          `json:"kept,omitzero"`
	Goal        string       `json:"goal,omitzero"`
	// Rebound has the stored constraints whose text a binding may have changed.
	Rebound []Constraint `json:"rebound,omitzero"`
	// Output was written since the step before.
	Output string  `json:"output,omitzero"`
	Answer *Answer `json:"answer,omitzero"`
}

// Rule is a rule's name or number. It has no Place if it is a library's.
type Rule struct {
	Name  string `json:"name"`
	Place *Place `json:"place,omitzero"`
}

// Constraint is a [chr.Instance].
type Constraint struct {
	ID   int64  `json:"id"`
	Text string `json:"text"`
}

const (
	// maxEvents is where a recording is cut.
	maxEvents = 100_000
	// maxLooks bounds the work of looking through the store for new bindings, in constraints that are
	// written out again. After that, a constraint keeps the text that it had in its last event.
	maxLooks = 30_000
	// bodiesPerLook is how many running bodies take as long to look through as one constraint.
	bodiesPerLook = 16
)

// errEnough ends a run of which enough has been seen.
var errEnough = errors.New("enough")

// taker gets each step, and a way to ask why a constraint is there at that moment.
type taker func(index int, step Step, why func(id int64) *chr.Derivation) error

// recorder makes steps of events.
type recorder struct {
	*job
	// take is nil once the recording has ended.
	take taker

	// links has what later steps need of each step, and stepOf the step of each event.
	links  []link
	stepOf []int
	// texts has what the page knows of each constraint. It is nil until one has had a variable.
	texts     map[int64]string
	looksLeft int
}

type link struct {
	after, by, depth int
	isFiring         bool
}

// record runs the query for as many answers as were asked for.
func (j *job) record(take taker) error {
	r := &recorder{job: j, take: take, stepOf: []int{-1}}
	if j.Job == "watch" {
		r.looksLeft = maxLooks
	}
	config := r.config()
	config.Explain, config.OnEvent = true, r.hear
	err := r.start(config)
	if err == nil {
		err = r.sys.Post(r.ctx, "set_random(seed(?))", r.Seed)
	}
	if err == nil {
		err = r.load()
	}
	for n := 0; err == nil && (n == 0 || n < r.Answers && r.result.More); n++ {
		if err = r.next(); r.result.Answer != nil {
			err = r.addAnswer()
		}
	}
	// Ending the query undoes it, which is no part of the run.
	r.take = nil
	if r.solutions != nil {
		r.solutions.Close()
	}
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

func (r *recorder) addAnswer() error {
	// No event comes with an answer, so only the derivations tell its constraints by their IDs.
	store := sync.OnceValue(func() chr.Derivations {
		all, _ := r.solutions.Why("_")
		return all
	})
	step := Step{Kind: "answer", After: len(r.links) - 1, By: -1, Answer: r.result.Answer}
	if r.texts != nil && r.looksLeft > 0 {
		for _, d := range store() {
			step.Rebound = r.look(step.Rebound, d.ID, d.Text)
		}
	}
	return r.add(step, func(id int64) *chr.Derivation {
		if i := slices.IndexFunc(store(), func(d *chr.Derivation) bool { return d.ID == id }); i >= 0 {
			return store()[i]
		}
		return nil
	})
}

// hear is a [chr.Config.OnEvent].
func (r *recorder) hear(e chr.Event) error {
	last := len(r.links) - 1
	switch {
	case r.take == nil:
		return nil
	case len(r.stepOf) > maxEvents:
		r.result.CutAt = maxEvents
		return errEnough
	case e.Kind == chr.EventRemove && e.Rule != "":
		r.stepOf = append(r.stepOf, last)
		return nil
	}
	r.stepOf = append(r.stepOf, last+1)
	step := Step{Kind: string(e.Kind), Depth: e.Depth, After: last, By: -1, Rule: r.rule(e.Rule, e.Pos, e.End), Kept: e.Kept, Goal: clip(e.Goal, maxBrief)}
	for _, c := range e.Constraints {
		step.Constraints = append(step.Constraints, Constraint{c.ID, clip(c.Text, maxBrief)})
	}
	switch e.Kind {
	case chr.EventUndo:
		step.After = r.stepOf[e.BackTo]
	case chr.EventFail: // It has the depth of its own firing. All else is one deeper than that.
		step.By = r.firing(e.Depth)
	default:
		step.By = r.firing(e.Depth - 1)
	}
	step.Rebound = r.rebound(e, step.Constraints)
	return r.add(step, e.Why)
}

func (r *recorder) add(step Step, why func(int64) *chr.Derivation) error {
	r.links = append(r.links, link{after: step.After, by: step.By, depth: step.Depth, isFiring: step.Kind == string(chr.EventFire)})
	step.IsLoading = r.solutions == nil
	// In WebAssembly the timers run only when the engine gives way, which may be many slow events apart.
	runtime.Gosched()
	err := r.take(len(r.links)-1, step, why)
	if err != nil {
		r.take = nil
	}
	return err
}

// rule returns nil if there is no name.
func (j *job) rule(name string, start, end chr.Position) *Rule {
	if name == "" {
		return nil
	}
	return &Rule{name, j.source.place(start, end)}
}

// firing returns the latest firing at a depth that has not been undone, or -1. It goes back from the
// last step, and leaps from a step in a body to that body's firing.
func (r *recorder) firing(depth int) int {
	for i := len(r.links) - 1; i >= 0 && depth >= 0; {
		switch l := r.links[i]; {
		case l.isFiring && l.depth == depth:
			return i
		case l.by >= 0:
			i = l.by
		default:
			i = l.after
		}
	}
	return -1
}

// mayHaveVariable errs on the side of yes.
var mayHaveVariable = regexp.MustCompile(`(^|\W)[_\p{Lu}]`)

// rebound looks through the store for texts that have changed. Events do not tell of all:
// a binding wakes its constraints one at a time, and some not at all.
func (r *recorder) rebound(e chr.Event, own []Constraint) (changed []Constraint) {
	if r.looksLeft <= 0 {
		return nil
	}
	if r.texts == nil && e.Kind == chr.EventInsert && mayHaveVariable.MatchString(own[0].Text) || r.texts != nil && e.Kind == chr.EventUndo {
		r.texts = map[int64]string{}
	}
	if r.texts == nil {
		return nil
	}
	for _, c := range own {
		r.texts[c.ID] = c.Text
	}
	r.looksLeft -= 1 + e.Depth/bodiesPerLook
	for _, c := range e.Store() {
		changed = r.look(changed, c.ID, c.Text)
	}
	return changed
}

// look adds a constraint to a list if its text is news to the page.
func (r *recorder) look(changed []Constraint, id int64, text string) []Constraint {
	r.looksLeft--
	if text = clip(text, maxBrief); r.texts[id] != text {
		r.texts[id], changed = text, append(changed, Constraint{id, text})
	}
	return changed
}
