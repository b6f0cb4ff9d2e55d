package workbench

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/gochr/gochr/chr"
)

// Step is an event of a recorded run, or an answer. A firing and its removals are one step. Steps are numbered from 0.
type Step struct {
	// Kind is a [chr.EventKind], or "answer".
	Kind  string `json:"kind"`
	Depth int    `json:"depth"`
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
	// batch is how many steps go in one reply, so that the page never has much to read at once.
	batch = 2000
	// maxLooks bounds the stored constraints that are written out again in search of new bindings.
	// After that, a constraint keeps the text that it had in its last event.
	maxLooks = 50_000
)

// errEnough ends a run of which enough has been seen.
var errEnough = errors.New("enough")

// recorder makes steps of events.
type recorder struct {
	*job
	// take gets each step, and a way to ask why a constraint is there at that moment.
	take func(index int, step Step, why func(id int64) *chr.Derivation) error

	// links has what later steps need of each step, and stepOf the step of each event.
	links  []link
	stepOf []int
	rules  map[chr.Position]*Rule
	output strings.Builder
	// texts has what the page knows of each constraint. It is nil until one has had a variable.
	texts     map[int64]string
	looksLeft int
}

type link struct {
	after, by, depth int
	// fires is nil unless the step is a firing.
	fires *Rule
}

func (j *job) watch() error {
	var steps []Step
	r := recorder{job: j, looksLeft: maxLooks, take: func(index int, step Step, _ func(int64) *chr.Derivation) error {
		if steps = append(steps, step); len(steps) == batch {
			j.send(Reply{Steps: steps, Progress: fmt.Sprintf("Recording… %d,000 steps", (index+1)/1000)})
			steps = nil
		}
		return nil
	}}
	err := r.record()
	j.result.Steps, j.result.Output = steps, r.output.String()
	return err
}

func (r *recorder) record() error {
	r.rules, r.stepOf = map[chr.Position]*Rule{}, []int{-1}
	r.print = func(text string) { r.output.WriteString(text) }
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
			err = r.add(Step{Kind: "answer", After: len(r.links) - 1, By: -1, Answer: r.result.Answer}, r.whyAtAnswer)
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

func (r *recorder) whyAtAnswer(id int64) *chr.Derivation {
	all, _ := r.solutions.Why("_")
	for _, d := range all {
		if d.ID == id {
			return d
		}
	}
	return nil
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
	step := Step{Kind: string(e.Kind), Depth: e.Depth, After: last, By: -1, Rule: r.rule(e), Kept: e.Kept, Goal: clip(e.Goal, maxBrief)}
	for _, c := range e.Constraints {
		step.Constraints = append(step.Constraints, Constraint{c.ID, clip(c.Text, maxBrief)})
	}
	switch e.Kind {
	case chr.EventUndo:
		step.After = r.stepOf[e.BackTo]
	case chr.EventFail:
		step.By = r.firing(e.Depth)
	default:
		step.By = r.firing(e.Depth - 1)
	}
	step.Rebound = r.rebound(e, step.Constraints)
	return r.add(step, e.Why)
}

func (r *recorder) add(step Step, why func(int64) *chr.Derivation) error {
	l := link{after: step.After, by: step.By, depth: step.Depth}
	if step.Kind == string(chr.EventFire) {
		l.fires = step.Rule
	}
	r.links, step.Output = append(r.links, l), r.output.String()
	r.output.Reset()
	err := r.take(len(r.links)-1, step, why)
	if err != nil {
		r.take = nil
	}
	return err
}

func (r *recorder) rule(e chr.Event) *Rule {
	if e.Rule == "" {
		return nil
	}
	if known := r.rules[e.Pos]; known == nil || known.Name != e.Rule {
		r.rules[e.Pos] = &Rule{e.Rule, r.source.place(e.Pos, e.End)}
	}
	return r.rules[e.Pos]
}

// firing returns the latest firing at a depth that has not been undone, or -1.
func (r *recorder) firing(depth int) int {
	for i := len(r.links) - 1; i >= 0 && depth >= 0; {
		switch l := r.links[i]; {
		case l.fires != nil && l.depth == depth:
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
	for _, c := range e.Store() {
		r.looksLeft--
		if text := clip(c.Text, maxBrief); r.texts[c.ID] != text {
			r.texts[c.ID], changed = text, append(changed, Constraint{c.ID, text})
		}
	}
	return changed
}
