// Package unfoldlink runs unfolded recursions in place of the plain ones.
//
// The program itself is never edited. When a call of a recursion is linked, it
// is led to a hidden stand-in, which has the clauses of an [unfolding.Plan] and
// then a copy of the recursion's own. Any change to the program unlinks all calls,
// so linking is also where an outdated plan is noticed and replaced.
package unfoldlink

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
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

	requests map[name]unfolding.Request
	// rules has the CHR program of each constraint, and constraints the constraint
	// of each of the compiler's predicates that activates one.
	rules       map[name][]unfolding.Source
	constraints map[name]name
	decisions   map[name]decision
	// watched counts the calls that have been linked without a decision.
	watched map[name]int
	dropped map[name]attempt
	account
}

// decision is what has become of one recursion.
type decision struct {
	// basis has the version of each definition that the decision rests on.
	basis map[name]uint32
	// standIns has the predicate that runs for each entrance.
	standIns map[name]name
	// generated lists all the predicates that were added for the plan.
	generated []name
	// postponed is set if it is to be made after many calls, however deep one looks.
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
	clone.watched, clone.dropped = maps.Clone(s.watched), maps.Clone(s.dropped)
	if clone.paidUpTo = twin.Stats().Inferences; s.owes {
		twin.RelinkAfter(leastWait)
	}
	twin.Linking = link
	return &clone
}

// Attach is [unfolding.Attach] for a machine.
func Attach(m *core.Machine, planner unfolding.Planner, scope unfolding.Scope) {
	s := stateOf(m)
	if s == nil {
		s = &state{
			m: m, requests: map[name]unfolding.Request{}, rules: map[name][]unfolding.Source{},
			constraints: map[name]name{}, decisions: map[name]decision{}, watched: map[name]int{},
			dropped: map[name]attempt{}, account: account{balance: openingBalance, paidUpTo: m.Stats().Inferences},
		}
		m.SetExtension(stateKey, s)
	}
	s.planner, s.scope, m.Linking = planner, max(scope, s.scope), link
}

// Attached reports whether a machine has a planner.
func Attached(m *core.Machine) bool { return stateOf(m) != nil }

// NoteRules records the CHR program that defines some constraints. Without
// rules, they are never unfolded.
func NoteRules(m *core.Machine, module term.Atom, constraints []term.Indicator, rules []unfolding.Source) {
	s := stateOf(m)
	if s == nil {
		return
	}
	for _, pi := range constraints {
		n := name{module, pi}
		s.rules[n] = rules
		for _, entrance := range activations(n) {
			s.constraints[entrance] = n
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
	maps.DeleteFunc(s.rules, func(_ name, rules []unfolding.Source) bool { return len(rules) > 0 && wrote(rules[0].Origin) })
}

// Visit is [unfolding.Visit] for a machine that is Attached.
func Visit(m *core.Machine, visit func(unfolding.Module, term.Indicator)) {
	s := stateOf(m)
	for _, module := range m.Modules() {
		for _, p := range m.Procs(module) {
			if _, asked := s.requests[nameOf(p)]; !asked && !module.Library && !p.Hidden {
				visit(s.view(module.Name), p.Indicator)
			}
		}
	}
}

// A call is deep if it has an integer or a list of at least this size. Several
// recursive calls in each step make a counter as small as that worth unfolding.
const (
	deepInteger = 12
	deepList    = 32
	// watchedCalls bounds the calls that go the slow way through link. Then a
	// plan is asked for, in case a later call is deep.
	watchedCalls = 500
)

// link is core.Machine.Linking. Without arguments it decides at once.
func link(m *core.Machine, p *core.Proc, args []heap.Word) (run *core.Proc, settled bool) {
	if p.Module.Library || p.Dynamic || p.NumClauses() == 0 {
		return p, true
	}
	s, entrance := stateOf(m), nameOf(p)
	n, activates := s.constraints[entrance]
	if !activates {
		n = entrance
	}
	_, asked := s.requests[n]
	if !asked && (s.scope == unfolding.Requested || p.Hidden && !activates) {
		return p, true
	}
	switch {
	case s.holds(s.decisions[n]):
	case asked || s.scope != unfolding.Deep || args == nil:
		s.derive(n, false, 0)
	case !s.watch(n, args):
		return p, s.watched[n] >= watchedCalls
	}
	if standIn, ok := s.decisions[n].standIns[entrance]; ok {
		return s.proc(standIn), true
	}
	return p, true
}

// watch counts a call of a recursion that has no directive, and plans it when that
// seems worth while. It reports whether there is a decision now.
func (s *state) watch(n name, args []heap.Word) bool {
	s.watched[n]++
	early := s.watched[n] < watchedCalls
	if early && (s.decisions[n].postponed || !slices.ContainsFunc(args, s.isDeep)) {
		return false
	}
	for {
		next, ok := s.afford(n, args)
		if !ok {
			return false
		}
		allowance := allowances[next]
		if next == lastAttempt {
			allowance = 0
		}
		plan := s.derive(n, early, allowance)
		if s.balance = max(s.balance-plan.Effort, 0); allowance == 0 || plan.Effort <= allowance {
			return !plan.Postponed
		}
		s.discard(n)
		s.dropped[n] = next + 1
	}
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

func (s *state) isDeep(arg heap.Word) bool {
	if s.m.Deref(arg).IsList() {
		return s.size(arg, deepList) == deepList
	}
	return s.size(arg, 0) >= deepInteger
}
