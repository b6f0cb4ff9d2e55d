// Package unfoldlink runs unfolded recursions in place of the plain ones.
//
// The program itself is never edited. When a call of a recursion is linked, it
// is led to a hidden stand-in, which has the clauses of an [unfolding.Plan] and
// then a copy of the recursion's own. Any change to the program unlinks all calls,
// so linking is also where an outdated plan is noticed and replaced.
package unfoldlink

import (
	"maps"
	"math"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
)

// name identifies a predicate in a way that holds for clones too.
type name struct {
	module term.Atom
	term.Indicator
}

func nameOf(p *core.Proc) name { return name{p.Module.Name, p.Indicator} }

// state is what a machine knows of its recursions. Clones share the values in
// the maps, so those are replaced and never modified.
type state struct {
	m       *core.Machine
	planner unfolding.Planner
	scope   unfolding.Scope
	// watcher is set if the scope is Watched.
	watcher unfolding.Watcher

	requests map[name]unfolding.Request
	// rules has the CHR program of each constraint, and constraints the constraint
	// of each of the compiler's predicates that activates one.
	rules       map[name]constraintRules
	constraints map[name]name
	decisions   map[name]decision
	// names has an entry for each file. The slice too is replaced and never modified.
	names []Names
	// accounts numbers the recursions, and tallies has an entry for each number.
	accounts map[name]int
	tallies  []tally
	// called has the predicates that a call has been linked to.
	called map[name]bool
	// keptRoot is the root of the heap that holds the rules which are kept between calls.
	keptRoot int
	profiled bool
}

// constraintRules is the definition of a constraint.
type constraintRules struct {
	// program is nil if the constraint must never be unfolded.
	program *rulemodel.Program
	// activation is the compiler's predicate for it, if it has one.
	activation term.Indicator
	// origin is that of its generated clause, which a later file may have replaced.
	origin term.Origin
}

// decision is what has become of one recursion.
type decision struct {
	// basis has the version of each definition that the decision rests on.
	basis map[name]uint32
	// standIns has the hidden predicate that runs in place of each of the recursion's entrances.
	standIns map[name]name
	// generated lists all the predicates that were added for the plan.
	generated []name
	// postponed is set if the planner wants to be asked again after many calls. Until then, a call
	// that looks deep does not start it.
	postponed bool
}

var stateKey = core.NewKey()

func stateOf(m *core.Machine) *state {
	s, _ := m.Extension(stateKey).(*state)
	return s
}

// Clone implements core.Extension.
func (s *state) Clone(twin *core.Machine) core.Extension {
	clone := *s
	clone.m = twin
	clone.requests, clone.rules = maps.Clone(s.requests), maps.Clone(s.rules)
	clone.constraints, clone.decisions = maps.Clone(s.constraints), maps.Clone(s.decisions)
	clone.accounts, clone.tallies, clone.called = maps.Clone(s.accounts), make([]tally, len(s.tallies)), maps.Clone(s.called)
	if s.watcher != nil {
		clone.watcher = s.watcher.Clone(clock{twin})
	}
	twin.Linking = link
	return &clone
}

// Attach has a machine ask a planner for the plans of its recursions.
func Attach(m *core.Machine, planner unfolding.Planner, scope unfolding.Scope, watcher unfolding.Watcher, profiled bool) {
	s := stateOf(m)
	if s == nil {
		s = &state{
			m: m, requests: map[name]unfolding.Request{}, rules: map[name]constraintRules{},
			constraints: map[name]name{}, decisions: map[name]decision{},
			accounts: map[name]int{}, called: map[name]bool{}, keptRoot: m.NewGlobal(), profiled: profiled,
		}
		m.SetExtension(stateKey, s)
	}
	if s.watcher == nil && watcher != nil {
		s.watcher = watcher.Clone(clock{m})
	}
	s.planner, s.scope, m.Linking = planner, max(scope, s.scope), link
}

// clock is a machine as an [unfolding.Clock].
type clock struct{ *core.Machine }

func (c clock) Inferences() uint64 { return c.Stats().Inferences }

func (c clock) StackWords() int {
	const choiceWords = 8
	return max(c.Frame, c.Protected) + choiceWords*len(c.Choices)
}

// Attached reports whether a machine has a planner.
func Attached(m *core.Machine) bool { return stateOf(m) != nil }

// NoteRules records the CHR program that defines some constraints. Without its Source,
// they are never unfolded.
func NoteRules(m *core.Machine, module term.Atom, program chrcompiler.Program) {
	s := stateOf(m)
	if s == nil {
		return
	}
	for _, clause := range program.Clauses {
		if clause.Hidden {
			continue
		}
		head, _ := term.HeadAndBody(clause.Term)
		pi := term.IndicatorOf(head)
		activation, has := program.Activations[pi]
		if s.rules[name{module, pi}] = (constraintRules{program.Source, activation, clause.Origin}); has {
			s.constraints[name{module, activation}] = name{module, pi}
		}
	}
}

// Ask records a directive. The machine must be Attached.
func Ask(m *core.Machine, module term.Atom, request unfolding.Request) {
	s, n := stateOf(m), name{module, request.Indicator}
	s.requests[n] = request
	s.discard(n)
}

// Derive returns the plan for what a directive has asked for, and puts it to use.
// The directive then stands for the plan's partners too.
func Derive(m *core.Machine, module term.Atom, pi term.Indicator) unfolding.Plan {
	s, n := stateOf(m), name{module, pi}
	plan := s.derive(n, false, 0)
	for _, partner := range plan.Partners {
		if _, asked := s.requests[name{module, partner}]; !asked {
			Ask(m, module, unfolding.Request{Indicator: partner, Pos: s.requests[n].Pos})
		}
	}
	return plan
}

// Forget drops the directives and the rules of a file that is being unloaded.
// The function wrote recognises the file's positions.
func Forget(m *core.Machine, wrote func(term.Origin) bool) {
	s := stateOf(m)
	if s == nil {
		return
	}
	for n, request := range s.requests {
		if wrote(term.Origin{Position: request.Pos}) {
			delete(s.requests, n)
			s.discard(n)
		}
	}
	s.names = slices.DeleteFunc(slices.Clone(s.names), func(n Names) bool { return wrote(term.Origin{Position: n.first}) })
	maps.DeleteFunc(s.rules, func(_ name, c constraintRules) bool {
		return c.program != nil && wrote(term.Origin{Position: c.program.Pos})
	})
}

// Reports says what has become of each predicate and constraint of the program, if the
// machine is Attached.
func Reports(m *core.Machine) (all []unfolding.Report) {
	s := stateOf(m)
	if s == nil {
		return nil
	}
	for _, module := range m.Modules() {
		v := s.view(module.Name)
		for _, p := range m.Procs(module) {
			n := nameOf(p)
			request, asked := s.requests[n]
			if !asked && (module.Library || p.Hidden) {
				continue
			}
			var t tally
			if account, ok := s.accounts[n]; ok {
				t = s.tallies[account]
			}
			request.Indicator = p.Indicator
			all = append(all, unfolding.Report{
				Module: v, Request: request, InScope: asked || s.scope != unfolding.Requested, Called: s.called[n],
				Unfolded: len(s.decisions[n].standIns) > 0, Jumps: t.jumps, Skipped: t.allSkipped(),
			})
		}
	}
	return all
}

// link is core.Machine.Linking. Without arguments it decides at once.
func link(m *core.Machine, p *core.Proc, args []heap.Word) (run *core.Proc, settled bool) {
	if p.Module.Library || p.Dynamic || p.NumClauses() == 0 || m.Tabling(p) != nil {
		return p, true
	}
	s, entrance := stateOf(m), nameOf(p)
	n, activates := s.constraints[entrance]
	if !activates {
		n = entrance
	}
	if args != nil && s.profiled {
		s.called[n] = true
	}
	_, asked := s.requests[n]
	if !asked && (s.scope == unfolding.Requested || p.Hidden && !activates) {
		return p, true
	}
	switch {
	case s.holds(s.decisions[n]):
	case asked || s.scope != unfolding.Watched || args == nil:
		s.derive(n, false, 0)
	default:
		if verdict := s.watch(n, args); verdict != unfolding.Planned {
			return p, verdict == unfolding.LookAway
		}
	}
	if standIn, ok := s.decisions[n].standIns[entrance]; ok {
		return s.proc(standIn), true
	}
	return p, true
}

// watch shows the watcher a call of a recursion that has no directive.
func (s *state) watch(n name, args []heap.Word) unfolding.Verdict {
	call := unfolding.Call{Module: n.module, Indicator: n.Indicator, Postponed: s.decisions[n].postponed}
	for _, arg := range args {
		switch arg = s.m.Deref(arg); {
		case arg.IsInt():
			call.Integer = max(call.Integer, arg.Int(), -arg.Int())
		case s.m.IsBig(arg):
			call.Integer = math.MaxInt64
		}
		for length := 1; arg.IsList() && length <= unfolding.LongList; arg, length = s.m.Tail(arg), length+1 {
			call.List = max(call.List, length)
		}
	}
	return s.watcher.Watch(call, func(early bool, allowance int) unfolding.Plan {
		plan := s.derive(n, early, allowance)
		if allowance > 0 && plan.Effort > allowance {
			s.discard(n)
		}
		return plan
	})
}

func (s *state) proc(n name) *core.Proc { return s.m.Proc(s.m.Module(n.module), n.Indicator) }

// holds reports whether a decision has been made, and nothing has outdated it.
func (s *state) holds(d decision) bool {
	for n, version := range d.basis {
		if s.proc(n).Version != version {
			return false
		}
	}
	return d.basis != nil
}
