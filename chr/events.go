package chr

import (
	"fmt"
	"log/slog"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/gochr/gochr/chr/internal/predicates/textio"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/internal/term"
	"github.com/ichiban/prolog/engine"
)

// Firing is one application of a rule, as [Config.OnFire] gets it. It is a copy, which may be kept.
type Firing struct {
	// Rule is the rule's name, or its number in its file if it has none. Pos is where it starts.
	Rule string
	Pos  Position
	// Kept and Removed are the constraints that matched its heads, in the order of the heads, as they
	// were before the body ran. They share variables with each other, but with nothing else.
	Kept, Removed []engine.Term
}

// String returns the firing as in "sift: prime(2) \ prime(4)". It abbreviates large terms.
func (f Firing) String() string {
	kept, removed := f.texts()
	text := f.Rule + ": " + strings.Join(kept, ", ")
	if len(kept) > 0 && len(removed) > 0 {
		text += ` \ `
	}
	return text + strings.Join(removed, ", ")
}

// LogValue has log/slog show the firing as a group: rule, at, and the texts of kept and removed.
func (f Firing) LogValue() slog.Value {
	kept, removed := f.texts()
	return slog.GroupValue(slog.String("rule", f.Rule), slog.String("at", f.Pos.String()), slog.Any("kept", kept), slog.Any("removed", removed))
}

func (f Firing) texts() (kept, removed []string) {
	var atoms term.Holder
	defer atoms.Clear()
	c, names := standalone(), 0
	c.Atoms, c.Ops = &atoms, syntax.DefaultOps()
	texts := []string{}
	for _, constraint := range slices.Concat(f.Kept, f.Removed) {
		tree, err := c.Encode(constraint)
		if err != nil {
			tree = term.Intern("...")
		}
		for _, v := range term.Vars(tree) {
			if v.Name == "" {
				names++
				v.Name = "_" + strconv.Itoa(names)
			}
		}
		texts = append(texts, c.brief(tree))
	}
	return texts[:len(f.Kept)], texts[len(f.Kept):]
}

// EventKind says what an [Event] tells of.
type EventKind string

// The kinds of event.
const (
	// EventInsert is the call of a constraint, or the arrival of a derived one.
	EventInsert EventKind = "insert"
	// EventWake says that a binding has made a stored constraint active again.
	EventWake EventKind = "wake"
	// EventFire says that a rule fires. An EventRemove follows for each head that it removes.
	EventFire EventKind = "fire"
	// EventRemove has no rule if a derived constraint has lost its support, or for [System.Remove].
	EventRemove EventKind = "remove"
	// EventFail says that a goal in the body of a rule has no solution.
	EventFail EventKind = "fail"
	// EventUndo says that backtracking, an exception or the end of a query has taken events back.
	EventUndo EventKind = "undo"
)

var eventKinds = [...]EventKind{
	rulebook.Insert: EventInsert, rulebook.Wake: EventWake, rulebook.Fire: EventFire,
	rulebook.Remove: EventRemove, rulebook.Fail: EventFail, rulebook.Undo: EventUndo,
}

// Event is one step of the rules, as [Config.OnEvent] and [Config.Debugger] get it. Its texts use
// the query's names for variables, and _1, _2 and so on for the others.
type Event struct {
	Kind EventKind
	// Seq numbers the events of a system from 1. An EventUndo takes back all those after BackTo.
	Seq, BackTo int64
	// Depth counts the bodies that are running. An EventFail has the depth of its rule's EventFire.
	Depth int
	// Rule is the rule that fires, removes or fails, or whose body inserts or wakes. It is "" if there
	// is none. Its text goes from Pos to End.
	Rule     string
	Pos, End Position
	// Constraints has one constraint, or for an EventFire one for each head. The first Kept of those stay.
	Constraints []Instance
	Kept        int
	// Goal is the goal of an EventFail.
	Goal string
	// Leashed says that chr_leash/1 has named this kind of event.
	Leashed bool

	// present is nil or empty once the function that got the event has returned.
	present *atomic.Pointer[System]
}

// Instance is one constraint. Its ID tells it from others with the same text, and stays the same
// when its variables are bound.
type Instance struct {
	ID   int64
	Text string
	// Name and Arity say which kind of constraint it is.
	Name  string
	Arity int
}

func (c *converter) instance(id int64, t term.Term) Instance {
	return Instance{id, c.brief(t), term.Name(t), len(term.Args(t))}
}

// Store returns the constraints that are there after the event, oldest first; for an EventFire, before
// its removals. Like [Event.Why], it works only within the function that was given the event.
func (e Event) Store() (all []Instance) {
	if s := e.system(); s != nil {
		c := s.converter()
		for _, p := range rulebook.ExplainNow(s.m, func(int64) bool { return true }, false).Roots {
			all = append(all, c.instance(p.ID, p.Term))
		}
	}
	return all
}

// Why returns the derivation of a constraint of [Event.Store], or nil.
func (e Event) Why(id int64) *Derivation {
	s := e.system()
	if s == nil {
		return nil
	}
	c := s.converter()
	if found := c.derivations(rulebook.ExplainNow(s.m, func(other int64) bool { return other == id }, true)); len(found) > 0 {
		return found[0]
	}
	return nil
}

func (e Event) system() *System {
	if e.present == nil {
		return nil
	}
	return e.present.Load()
}

// observer returns what tells the functions of a configuration about the events of a system and its clones.
func (c Config) observer() rulebook.Observer {
	o := rulebook.Observer{Trace: c.Trace, Explain: c.Explain, OnEvent: listener(c.OnEvent), Debugger: listener(c.Debugger), QueryNames: queryNames}
	if onFire := c.OnFire; onFire != nil {
		o.OnFire = func(m *core.Machine, rule string, start *term.Position, heads []heap.Word, kept int) {
			terms := systemOf(m).bridge.Pack(heads)
			f := Firing{Rule: rule, Pos: Position(*start)}
			if kept > 0 {
				f.Kept = terms[:kept:kept]
			}
			if kept < len(terms) {
				f.Removed = terms[kept:]
			}
			onFire(f)
		}
	}
	return o
}

func listener(listen func(Event) error) func(*core.Machine, *rulebook.Event) error {
	if listen == nil {
		return nil
	}
	return func(m *core.Machine, e *rulebook.Event) error {
		s := systemOf(m)
		public := Event{
			Kind: eventKinds[e.Kind], Seq: e.Seq, BackTo: e.BackTo, Depth: e.Depth, Kept: e.Kept, Leashed: e.IsLeashed,
			Rule: e.Rule.Name(), Pos: Position(e.Rule.Start), End: Position(e.Rule.End), present: new(atomic.Pointer[System]),
		}
		if len(e.Terms) > 0 {
			c, names := s.converter(), rulebook.Names(m, e.Terms)
			for i, w := range e.Terms {
				if t := m.Lend(w, names); e.Kind == rulebook.Fail {
					public.Goal = c.brief(t)
				} else {
					public.Constraints = append(public.Constraints, c.instance(e.IDs[i], t))
				}
			}
		}
		// What the program has written comes before the event. A failure to write is left for the end of the call.
		_ = textio.Flush(m)
		public.present.Store(s)
		defer public.present.Store(nil)
		return tell(m, listen, public)
	}
}

// tell calls the user's function. If Event.Store or Event.Why meets a limit or the end of the context, that is
// the error. Any other panic becomes an error too, since an event can come while the machine is not running.
func tell(m *core.Machine, listen func(Event) error, e Event) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("chr: panic at event %d: %v", e.Seq, p)
		}
	}()
	return attempt(m, func() error { return listen(e) })
}

// briefDepth is how much of a term an event or a derivation shows.
const briefDepth = 20

func (c *converter) brief(t term.Term) string {
	return syntax.Format(t, syntax.WriteOptions{Ops: c.Ops, Quoted: true, NumberVars: true, SpaceArgs: true, MaxDepth: briefDepth, Priority: goalPriority})
}

// queryNames returns the unbound variables of the open query. Of several names it takes the last, as an answer does.
func queryNames(m *core.Machine) map[heap.Word]*term.Var {
	names := map[heap.Word]*term.Var{}
	if r := systemOf(m).running; r != nil && r.base != nil && r.base.Live() && r.pins+r.named <= m.Pins() {
		for i, v := range r.vars[:r.named] {
			if w := r.value(i); w.IsVar() && (reported(v) || names[w] == nil) {
				names[w] = &term.Var{Name: v.Name}
			}
		}
	}
	return names
}
