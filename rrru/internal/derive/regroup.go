package derive

import (
	"slices"

	"github.com/gochr/gochr/rrru/internal/tree"
)

// shallowList is how many operations are done at once before operands are
// held: on values that short, regrouping saves less than it costs.
const shallowList = 48

// regroup returns the clauses that hold a carrier's operands and apply them.
//
// The operands held are a list, and applying them is a recursion down it:
//
//	p([], Value, Start)     <=> Value = Start.
//	p([E|Es], Value, Start) <=> p(Es, SoFar, Start), op(SoFar, E, Value).
//
// That is the paper's reversal or its sorting, and is unfolded as they are.
func (f *fold) regroup(c *carrier) []Term {
	r := regrouping{f, c, f.newModule()}
	return slices.Concat([]Term{r.holdClause()}, r.forceClauses(), r.scheme())
}

type regrouping struct {
	*fold
	*carrier
	module Term
}

func (c *carrier) forceGoal(value, state, actual Term) Term {
	return tree.If(holding(state), tree.New(c.force, value, state, actual), unify(actual, value))
}

func holding(state Term) Term { return tree.New("compound", state) }

// apply returns the goal that combines the value so far with an operand.
func (c *carrier) apply(soFar, operand, value Term) Term {
	if c.side == 1 {
		return tree.New(c.name, operand, soFar, value)
	}
	return tree.New(c.name, soFar, operand, value)
}

func (c *carrier) operandOf(held Term) Term {
	if c.singletons {
		return tree.List(held)
	}
	return held
}

// suits returns the test that the operation is associative on a value, and
// gives the same whenever it is called.
func (r regrouping) suits(value Term) Term {
	list, ground := system("is_list", value), system("ground", value)
	if elementOf(value) != nil {
		list = tree.True
	}
	switch {
	case r.appends(r.operation), r.merges(r.operation) && !r.exposed:
		return list
	case r.merges(r.operation):
		return tree.And(list, ground)
	}
	return tree.And(ground, tree.New(`\+`, tree.New("float", value)))
}

// holdClause is called with an operand whenever the countdown is not running.
func (r regrouping) holdClause() Term {
	held, soFar, state, value, next := tree.Fresh(), tree.Fresh(), tree.Fresh(), tree.Fresh(), tree.Fresh()
	operand, actual := r.operandOf(held), tree.Fresh()
	due := tree.New("nonvar", state)
	if r.Eager {
		due = tree.True
	}
	return clause(tree.New(r.hold, held, soFar, state, value, next),
		tree.If(tree.And(holding(state), r.suits(operand)),
			tree.And(unify(value, soFar), unify(next, tree.Cons(held, state))),
			tree.If(tree.And(due, r.suits(operand), r.suits(soFar)),
				tree.And(unify(value, soFar), unify(next, tree.List(held))),
				tree.And(r.forceGoal(soFar, state, actual), r.apply(actual, operand, value),
					unify(next, tree.Int(r.shallow(shallowList)))))))
}

// forceClauses has the rec_unfold rule of the recursion down the operands. If
// a declared operation fails or raises an error there, it is applied again in
// the order of the plain rules, to do so just as it would have.
func (r regrouping) forceClauses() []Term {
	start, operands, value := tree.Fresh(), tree.Fresh(), tree.Fresh()
	count, unfolded, computed := tree.Fresh(), tree.Fresh(), tree.Fresh()
	held, rest, first, last := tree.Fresh(), tree.Fresh(), tree.Fresh(), tree.Fresh()
	original := r.template(tree.Cons(held, rest), rest, tree.True, r.operandOf(held))
	base := baseCase(r.goal(tree.List(), last, first), unify(last, first))
	goal := in(r.module, r.goal(operands, computed, start))
	head := tree.New(r.force, start, operands, value)
	regrouped := tree.And(
		system("length", operands, count),
		runtime("unf_list", goal, count, tree.List(original, base), unfolded),
		library("mip", goal, unfolded))
	if !r.mayFail(r.operation) {
		return []Term{clause(head, regrouped, unify(value, computed))}
	}
	stepwise, soFar := r.helper("stepwise"), tree.Fresh()
	attempt := tree.New("*->", runtime("attempt", regrouped), unify(value, computed))
	return []Term{
		clause(head, tree.New(";", attempt, tree.New(stepwise, operands, start, value))),
		clause(tree.New(stepwise, tree.List(), start, start)),
		clause(tree.New(stepwise, tree.Cons(held, rest), start, value),
			tree.New(stepwise, rest, start, soFar), r.apply(soFar, r.operandOf(held), value)),
	}
}

func (r regrouping) goal(operands, value, start Term) Term {
	name, _ := tree.Split(r.Goal)
	return tree.New(name, operands, value, start)
}

// template returns the rule that takes the operands of an open list, which
// ends in rest. Running before combines them into one.
func (r regrouping) template(open, rest, before, combined Term) Term {
	list, soFar, value, start := tree.Fresh(), tree.Fresh(), tree.Fresh(), tree.Fresh()
	return template(r.goal(list, value, start), unify(list, open),
		before, r.goal(rest, soFar, start), r.call(soFar, combined, value))
}

// call is apply for a goal that runs in the scheme's module, which sees user.
func (r regrouping) call(soFar, operand, value Term) Term {
	if tree.Key(r.Module) == "user/0" {
		return r.apply(soFar, operand, value)
	}
	return in(r.Module, r.apply(soFar, operand, value))
}

// scheme returns the clauses of simp_unf/2. The doubled rule takes a copy of
// the open list and then the list itself: rules may share variables, because
// each is copied before it is used.
func (r regrouping) scheme() []Term {
	open, rest, combined := tree.Fresh(), tree.Fresh(), tree.Fresh()
	longer, copied, both := tree.Fresh(), tree.Fresh(), tree.Fresh()
	double := func(before, copiedBefore, doubled Term, goals ...Term) Term {
		head := tree.New("simp_unf", r.template(open, rest, before, combined), r.template(longer, rest, doubled, both))
		duplicate := tree.New("copy_term", tree.New("parts", open, rest, before, combined), tree.New("parts", longer, open, copiedBefore, copied))
		return clause(in(r.module, head), duplicate, tree.And(goals...))
	}
	join := r.call(combined, copied, both)
	if r.singletons && r.appends(r.operation) {
		// The operands are lists of known length, which can be joined right now.
		return []Term{double(tree.True, tree.True, tree.True, join)}
	}
	before, copiedBefore := tree.Fresh(), tree.Fresh()
	return []Term{
		double(tree.True, tree.True, join),
		double(before, copiedBefore, tree.New(",", copiedBefore, tree.New(",", before, join))),
	}
}
