package why

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// descent is for a recursion whose calls all get parts of its arguments.
func (d *reading) descent() (*rules.Rule, *rules.Message) {
	var wholes []Term
	for _, s := range d.steps {
		for _, call := range s.calls {
			whole := d.wholeOf(s, call)
			if whole == nil {
				return nil, nil
			}
			wholes = append(wholes, whole)
		}
	}
	first, whole := d.steps[0], wholes[0]
	for _, s := range d.steps {
		if i := slices.IndexFunc(s.calls, func(call Term) bool { return !d.IsCall(call) }); i >= 0 {
			return s.rule, rules.Because("it takes ~w apart and calls itself by way of ~w, so each part takes a step of its own", d.wholeOf(s, s.calls[i]), s.calls[i])
		}
		if len(s.calls) > 1 {
			return s.rule, rules.Because("its calls go down the parts of ~w, and each part takes a step of its own", d.wholeOf(s, s.calls[0]))
		}
	}
	for _, s := range d.steps {
		if goal := d.costlyGoal(s); goal != nil && d.combines(s, goal) {
			return s.rule, rules.Because("it goes down ~w, and ~w cannot be regrouped, since it is neither known nor declared to be associative",
				d.wholeOf(s, s.calls[0]), goal)
		} else if goal != nil {
			return s.rule, rules.Because("it goes down ~w, and unfolding cannot skip the call of ~w on the way", d.wholeOf(s, s.calls[0]), goal)
		}
	}
	read, built := d.positions(first)
	switch {
	case d.branchesOut():
		return first.rule, rules.Because("more than one of its clauses may go on from ~w, and each has to be tried in turn", whole)
	case !d.shrinksSteadily():
		return d.someDescent()
	case read < 0:
		return first.rule, rules.Because("it is linear already, since each step builds a part of its answer ~w", first.part(built))
	}
	format := "it is linear already, with at most one step for each level of ~w"
	if slices.ContainsFunc(d.steps, func(s step) bool { return !s.descends(read) }) {
		format = "it is linear already, since each step takes something off ~w or off another argument"
	} else if isTail(term.Args(first.calls[0])[read], first.part(read)) {
		format = "it is linear already, with at most one step for each element of ~w"
	}
	for _, s := range d.steps {
		if _, built := d.positions(s); built > read && s.descends(read) {
			return s.rule, rules.Because(format+", and builds its answer ~w as it goes", s.part(read), s.part(built))
		}
	}
	return first.rule, rules.Because(format, first.part(read))
}

// someDescent is for a recursion that goes down a term in one rule, whatever its others do.
func (d *reading) someDescent() (*rules.Rule, *rules.Message) {
	for _, s := range d.steps {
		if whole := d.wholeOf(s, s.calls[0]); whole != nil && d.IsCall(s.calls[0]) {
			return s.rule, rules.Because("it goes down ~w, and each part takes a step of its own", whole)
		}
	}
	return nil, nil
}

// part returns an argument of the head, as the step takes it apart.
func (s step) part(position int) Term { return s.shape(term.Args(s.head)[position]) }

// descends reports whether the first call has a part of the head's argument in its place.
func (s step) descends(position int) bool {
	return isPart(term.Args(s.calls[0])[position], s.part(position))
}

// wholeOf returns the argument of the head of which a call gets a part, or nil. It is nil too if
// the call rather goes where an earlier goal has sent it, and only notes its way in that argument.
func (d *reading) wholeOf(s step, call Term) Term {
	for i, arg := range term.Args(call) {
		if d.IsCall(call) && isPart(arg, s.part(i)) {
			return s.part(i)
		}
		// A partner may have its arguments in another order, and wrapped in another way.
		for j := 0; j < len(term.Args(s.head)) && !d.IsCall(call); j++ {
			if slices.ContainsFunc(term.VarTerms(arg), func(v Term) bool { return isPart(v, s.part(j)) }) {
				return s.part(j)
			}
		}
		for _, v := range term.VarTerms(arg) {
			if goal := s.source(v); goal != nil && goal != call && !d.isCheap(goal) {
				return nil
			}
		}
	}
	return nil
}

// positions returns the first argument that a step with one call reads, and the last that it
// builds. Either may be -1. A clause does not say which is which. But a structure can be built
// if the step has its parts from elsewhere, and something else makes the recursion end.
func (d *reading) positions(s step) (read, built int) {
	read, built = -1, -1
	args, counts := term.Args(s.head), d.counts(s)
	for i := range args {
		if !s.descends(i) {
			continue
		}
		rest, others := term.Args(s.calls[0])[i], slices.Delete(slices.Clone(args), i, i+1)
		for j, other := range others {
			others[j] = s.shape(other)
		}
		isKnown := func(v Term) bool {
			computes := func(goal Term) bool { return d.Builtin(goal) == "is/2" && term.Args(goal)[0] == v }
			return term.Count(v, rest) > 0 || term.Count(v, others...) > 0 || slices.ContainsFunc(s.goals, computes)
		}
		if (read >= 0 || counts) && rules.Every(term.VarTerms(s.part(i)), isKnown) {
			built = i
		} else if read < 0 {
			read = i
		}
	}
	return read, built
}

// counts reports whether a step computes an argument of its first call that may end the recursion.
func (d *reading) counts(s step) bool {
	for i, arg := range term.Args(s.calls[0]) {
		if d.IsCall(s.calls[0]) && s.value(arg) != arg && d.isTested(s, i) {
			return true
		}
	}
	return false
}

// shrinksSteadily reports whether no step undoes what another has taken off an argument.
func (d *reading) shrinksSteadily() bool {
	for _, s := range d.steps {
		read, built := d.positions(s)
		if read < 0 {
			read = built
		}
		if !rules.Every(d.steps, func(other step) bool {
			passed := term.Args(other.calls[0])[read]
			return other.descends(read) || term.Equal(other.shape(passed), other.part(read))
		}) {
			return false
		}
	}
	return true
}

// branchesOut reports whether two recursive clauses may both apply to a call. Arguments that
// they build do not tell them apart.
func (d *reading) branchesOut() bool {
	var clauses []*rules.Rule
	for i, s := range d.steps {
		if i > 0 && d.steps[i-1].rule == s.rule {
			continue
		}
		read, _ := d.positions(s)
		head, guard := term.General(s.head), Term(term.True)
		for j, arg := range term.Args(s.head) {
			if j <= read || read < 0 && !term.IsCompound(arg) {
				guard = term.And(guard, rules.Unify(term.Args(head)[j], arg))
			}
		}
		clauses = append(clauses, &rules.Rule{Heads: []Term{head}, Guard: guard, Body: s.rule.Body, IsClause: s.rule.IsClause})
	}
	return d.Overlap(clauses)
}

// isCheap reports whether a goal is a test, a unification or arithmetic.
func (d *reading) isCheap(goal Term) bool {
	return d.IsTest(goal) || d.RaisesNothing(goal) || d.Traits(goal).Has(traits.Evaluates) || simple[d.Builtin(goal)]
}

var simple = rules.KeySet("succ/2 plus/3 compare/3")

// costlyGoal returns the first goal of a step that is not cheap, or nil.
func (d *reading) costlyGoal(s step) Term {
	others := slices.DeleteFunc(s.others(), d.isCheap)
	if len(others) == 0 {
		return nil
	}
	return others[max(slices.IndexFunc(others, func(goal Term) bool { return d.combines(s, goal) }), 0)]
}

// combines reports whether a goal has the form of an operation on the result of the call.
func (d *reading) combines(s step, goal Term) bool {
	args := term.Args(goal)
	if len(args) != 3 || d.Builtin(goal) != "" || d.IsDeclared(goal) || d.tried == Lists {
		return false
	}
	at := slices.Index(term.Args(s.head), args[2])
	return at >= 0 && s.isResult(s.calls[0], at) && slices.Contains(args[:2], term.Args(s.calls[0])[at])
}
