package arithmetic

import (
	"slices"
	"strings"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// Sequences that are defined by each other are one recurrence, whose results are
// those of them all:
//
//	both(N, A, B) :- a(N, A), b(N, B).

// Limits on the sequences of one recurrence, and on the combinations of their paths.
const (
	maxMembers      = 6
	maxCombinations = 16
)

// member is one of the sequences.
type member struct {
	*rules.Recursion
	// paths are those that call a member.
	paths []rules.Path
	// places has the position of each of its arguments in the joint recursion.
	places []int
}

type members []*member

func (ms members) calledBy(goal Term) *member {
	if i := slices.IndexFunc(ms, func(m *member) bool { return m.IsCall(goal) }); i >= 0 {
		return ms[i]
	}
	return nil
}

func (r *recursion) callsBack(goal Term) bool { return r.Reaches(goal, r.Definition) }

// jumpWithInnerLoops takes a loop that is called with the same counter as one more
// sequence, as the factorials are in a sum of factorials.
func (r *recursion) jumpWithInnerLoops() {
	r.Evaluated = nil
	r.jumpMutual(func(goal Term) bool { return r.Callee(goal).CallsItself() })
}

// members returns the recursion and those of its callees that take part, if they
// cannot be inlined.
func (r *recursion) members(takesPart func(goal Term) bool) members {
	mayJoin := func(rule *rules.Rule) bool {
		return slices.ContainsFunc(rules.Leaves(rule.Body), func(goal Term) bool { return !r.IsCall(goal) && r.Callee(goal).IsProcedure() })
	}
	if !slices.ContainsFunc(r.Rules, mayJoin) {
		return nil
	}
	ms := members{{Recursion: r.Recursion}}
	for i := 0; i < len(ms) && len(ms) <= maxMembers; i++ {
		for _, p := range ms[i].Paths() {
			for _, goal := range p.Goals {
				if d := r.Callee(goal); ms.calledBy(goal) == nil && d.IsProcedure() && takesPart(goal) {
					ms = append(ms, &member{Recursion: r.For(d)})
				}
			}
			if slices.ContainsFunc(p.Goals, func(goal Term) bool { return ms.calledBy(goal) != nil }) {
				ms[i].paths = append(ms[i].paths, p)
			}
		}
		if len(ms) == 1 {
			break
		}
	}
	return ms
}

// isResult reports whether every call of m has a new variable at a position.
func (ms members) isResult(m *member, position int) bool {
	for _, caller := range ms {
		for _, p := range caller.paths {
			for i, goal := range p.Goals {
				if m.IsCall(goal) && !(term.IsVar(term.Args(goal)[position]) && p.IsNew(term.Args(goal)[position], i)) {
					return false
				}
			}
		}
	}
	return true
}

// place gives the members their places, and returns the arity of the joint
// recursion. They share their inputs, in order, and so must have equally many.
func (ms members) place() (arity int, ok bool) {
	var inputs []int
	for i, m := range ms {
		taken := 0
		for position := range term.Args(m.Goal) {
			isResult := ms.isResult(m, position)
			if !isResult && i == 0 {
				inputs = append(inputs, arity)
			}
			if isResult || i == 0 {
				m.places, arity = append(m.places, arity), arity+1
			} else if taken < len(inputs) {
				m.places = append(m.places, inputs[taken])
			}
			if !isResult {
				taken++
			}
		}
		if taken != len(inputs) {
			return 0, false
		}
	}
	return arity, true
}

// from returns the member's call within a joint one.
func (m *member) from(joint Term) Term {
	return term.MapArgs(m.Goal, func(i int, _ Term) Term { return term.Args(joint)[m.places[i]] })
}

// into returns a call like joint that has the member's call within it.
func (m *member) into(joint, call Term) Term {
	args := term.FreshVars(len(term.Args(joint)))
	for i, arg := range term.Args(call) {
		args[m.places[i]] = arg
	}
	return term.WithArgs(joint, args)
}

// jumpMutual adds the jumps of a recursion that others take part in.
func (r *recursion) jumpMutual(takesPart func(goal Term) bool) {
	ms := r.members(takesPart)
	if len(ms) < 2 || len(ms) > maxMembers {
		return
	}
	arity, ok := ms.place()
	if !ok {
		return
	}
	var names []string
	for _, m := range ms {
		names = append(names, term.IndicatorOf(m.Goal).String())
	}
	head := term.New("$rrru "+strings.Join(names, " and "), term.FreshVars(arity)...)
	var calls []Term
	for _, m := range ms {
		calls = append(calls, m.from(head))
	}
	joint := *r
	joint.Recursion, joint.toOwn = r.For(r.Invent(head, term.And(calls...))), ms[0].from
	if joint.jumpPaths(ms.combinations(head)); len(r.Front) > 0 {
		r.Define(rules.Clause(head, calls...))
	}
}

// isLevel reports whether a member's call has the inputs of a joint head.
func (ms members) isLevel(call, head Term) bool {
	m := ms.calledBy(call)
	for i, arg := range term.Args(call) {
		if !ms.isResult(m, i) && arg != term.Args(m.from(head))[i] {
			return false
		}
	}
	return true
}

// goalsOf returns those of a member's path, for a joint head.
func (m *member) goalsOf(p rules.Path, head Term) []Term {
	return term.Goals(term.And(rules.Applied(p.Head, term.And(p.Goals...), m.from(head))...))
}

// inOrder puts each member after those that it calls on its own level. It returns
// nil if there is no such order.
func (ms members) inOrder(head Term) members {
	var ordered members
	waits := func(m *member) bool {
		return slices.Contains(ordered, m) || slices.ContainsFunc(m.paths, func(p rules.Path) bool {
			return slices.ContainsFunc(m.goalsOf(p, head), func(goal Term) bool {
				return ms.calledBy(goal) != nil && ordered.calledBy(goal) == nil && ms.isLevel(goal, head)
			})
		})
	}
	for range ms {
		i := slices.IndexFunc(ms, func(m *member) bool { return !waits(m) })
		if i < 0 {
			return nil
		}
		ordered = append(ordered, ms[i])
	}
	return ordered
}

// combinations returns the joint paths: each takes one path of every member. A
// call on the same level takes the results that the joint path has by then.
func (ms members) combinations(head Term) []rules.Path {
	joint := func(goal Term) Term {
		switch m := ms.calledBy(goal); {
		case m == nil:
			return goal
		case ms.isLevel(goal, head):
			return rules.Unify(goal, m.from(head))
		default:
			return m.into(head, goal)
		}
	}
	ordered := ms.inOrder(head)
	if ordered == nil {
		return nil
	}
	all := []rules.Path{{Head: head}}
	for _, m := range ordered {
		var longer []rules.Path
		for _, so := range all {
			for _, p := range m.paths {
				both := so
				if m == ms[0] {
					both.Rule, both.CutsLate = p.Rule, p.CutsLate
				}
				goals := rules.MapLeaves(term.And(m.goalsOf(p, head)...), joint)
				both.Goals, both.Rivals = slices.Concat(so.Goals, term.Goals(goals)), slices.Clip(so.Rivals)
				for _, rival := range p.Rivals {
					both.Rivals = append(both.Rivals, rules.Rival{Head: m.into(head, rival.Head), Test: rival.Test})
				}
				longer = append(longer, both)
			}
		}
		all = longer[:min(len(longer), maxCombinations)]
	}
	// With one call, a jump would solve the joint recursion where the program
	// only asks for one of its members, and could not take that back.
	return slices.DeleteFunc(all, func(p rules.Path) bool {
		return len(slices.DeleteFunc(slices.Clone(p.Goals), func(goal Term) bool { return term.Key(goal) != term.Key(head) })) < 2
	})
}
