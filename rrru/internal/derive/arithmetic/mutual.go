package arithmetic

import (
	"slices"
	"strings"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/tree"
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

// members returns the recursion and those that call it back, if they cannot be
// inlined.
func (r *recursion) members() members {
	ms := members{{Recursion: r.Recursion}}
	for i := 0; i < len(ms) && len(ms) <= maxMembers; i++ {
		for _, p := range ms[i].Paths() {
			for _, goal := range p.Goals {
				if d := r.Callee(goal); ms.calledBy(goal) == nil && d.IsProcedure() && r.Reaches(goal, r.Definition) {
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
	return tree.MapArgs(m.Goal, func(i int, _ Term) Term { return term.Args(joint)[m.places[i]] })
}

// into returns a call like joint that has the member's call within it.
func (m *member) into(joint, call Term) Term {
	args := tree.FreshN(len(term.Args(joint)))
	for i, arg := range term.Args(call) {
		args[m.places[i]] = arg
	}
	return tree.WithArgs(joint, args)
}

// jumpMutual adds the jumps of a recursion that others take part in.
func (r *recursion) jumpMutual() {
	ms := r.members()
	if len(ms) == 1 || len(ms) > maxMembers {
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
	head := term.New("$rrru "+strings.Join(names, " and "), tree.FreshN(arity)...)
	var calls []Term
	for _, m := range ms {
		calls = append(calls, m.from(head))
	}
	joint := *r
	joint.Recursion, joint.toOwn = r.For(r.Invent(head, tree.And(calls...))), ms[0].from
	if joint.jumpPaths(ms.combinations(head)); len(r.Front) > 0 {
		r.Define(rules.Clause(head, calls...))
	}
}

// combinations returns the joint paths: each takes one path of every member.
func (ms members) combinations(head Term) []rules.Path {
	joint := func(goal Term) Term {
		if m := ms.calledBy(goal); m != nil {
			return m.into(head, goal)
		}
		return goal
	}
	all := []rules.Path{{Head: head}}
	for i, m := range ms {
		var longer []rules.Path
		for _, so := range all {
			for _, p := range m.paths {
				both := so
				if i == 0 {
					both.Rule, both.CutsLate = p.Rule, p.CutsLate
				}
				goals := tree.And(rules.Applied(p.Head, rules.MapLeaves(tree.And(p.Goals...), joint), m.from(head))...)
				both.Goals, both.Rivals = slices.Concat(so.Goals, tree.Goals(goals)), slices.Clip(so.Rivals)
				for _, rival := range p.Rivals {
					both.Rivals = append(both.Rivals, rules.Rival{Head: m.into(head, rival.Head), Test: rival.Test})
				}
				longer = append(longer, both)
			}
		}
		all = longer[:min(len(longer), maxCombinations)]
	}
	return all
}
