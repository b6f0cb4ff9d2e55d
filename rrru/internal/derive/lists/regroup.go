package lists

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// The cost of an operation is measured, in calls and heap cells.
const (
	// costly is the cost from which regrouping saves more than it takes.
	costly = 128
	// unmeasured is how many operations are done at once between measurements.
	// With the measured one that is a prime, so no short pattern hides from them.
	unmeasured = 52
	// eagerRoom is how many operands an eager plan holds.
	eagerRoom = 1 << 22
)

// regroup adds the clauses that apply the operands held for a carrier.
//
// The operands held are a list, and applying them is a recursion down it:
//
//	p([], Value, Start)     <=> Value = Start.
//	p([E|Es], Value, Start) <=> p(Es, SoFar, Start), op(SoFar, E, Value).
//
// That is the paper's reversal or its sorting, and is unfolded as they are.
func (f *fold) regroup(c *carrier) {
	c.force, c.review, c.merge, c.ordered = f.Helper("force"), f.Helper("review"), f.Helper("merge"), f.Helper("ordered")
	r := regrouping{f, c, f.NewModule()}
	if c.kind == ordering {
		f.Define(slices.Concat(c.mergeClauses(), c.orderedClauses())...)
	}
	f.Define(slices.Concat([]Term{r.reviewClause()}, r.forceClauses(), r.scheme())...)
}

type regrouping struct {
	*fold
	*carrier
	module Term
}

func (c *carrier) forceGoal(value, state, actual Term) Term {
	return term.If(holding(state), term.New(c.force, value, state, actual), rules.Unify(actual, value))
}

func holding(state Term) Term { return term.New("compound", state) }

// apply returns the goal that combines the value so far with an operand.
func (c *carrier) apply(soFar, operand, value Term) Term {
	args := []Term{soFar, operand, value}
	if c.side == 1 {
		args = []Term{operand, soFar, value}
	}
	switch c.kind {
	case appending:
		return rules.System("append", args...)
	case merging:
		return rules.System("merge", args...)
	case ordering:
		return term.New(c.merge, args...)
	}
	return c.name.Of(args...)
}

func (c *carrier) operandOf(held Term) Term {
	if c.singletons {
		return term.List(held)
	}
	return held
}

// suits returns the test that the operation is associative on a value, and
// gives the same whenever it is called.
func (c *carrier) suits(value Term) Term {
	list, isGround := rules.System("is_list", value), rules.System("ground", value)
	if elementOf(value) != nil {
		list = term.True
	}
	switch {
	case c.kind == appending, c.kind == merging && !c.exposed:
		return list
	case c.kind == merging:
		return term.And(list, isGround)
	case c.kind == ordering:
		return term.And(list, term.New(c.ordered, value))
	}
	return term.And(isGround, rules.Not(term.New("float", value)))
}

// mayHold returns the test that an operand can be put off.
func (c *carrier) mayHold(operand Term) Term {
	if c.kind == ordering && elementOf(operand) == nil {
		return term.And(term.New(`\==`, operand, term.Nil), c.suits(operand))
	}
	return c.suits(operand)
}

func held(room, operands Term) Term { return term.New("held", room, operands) }

// reviewClause gives the state after an operation that was measured. If that was
// costly, as many operands are held as the value has cells. So the time to look
// at the value and the memory for the operands stay in proportion, and an
// operation that would have ended the recursion by failing is not put off for long.
func (r regrouping) reviewClause() Term {
	before, after, value, cells, state := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	isCostly := term.And(term.New(">", term.New("-", after, before), term.Int(costly)),
		rules.System("term_size", value, cells), term.New(">", cells, term.Int(costly)))
	return rules.Clause(term.New(r.review, before, value, state), term.New("$rrru_work", after),
		term.If(term.New("<", after, before), rules.Unify(state, term.Int(0)), // A collection has spoilt the measurement.
			term.If(isCostly, term.If(r.suits(value), rules.Unify(state, held(cells, term.Nil)), rules.Unify(state, cells)),
				rules.Unify(state, term.Int(unmeasured)))))
}

// forceClauses has the rec_unfold rule of the recursion down the operands. If
// a declared operation fails or raises an error there, it is applied again in
// the order of the plain rules, to do so just as it would have.
func (r regrouping) forceClauses() []Term {
	start, operands, value := term.Fresh(), term.Fresh(), term.Fresh()
	count, unfolded, computed := term.Fresh(), term.Fresh(), term.Fresh()
	operand, rest, first, last := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	original := r.template(term.Cons.Of(operand, rest), rest, term.True, r.operandOf(operand))
	base := rules.BaseCase(r.goal(term.List(), last, first), rules.Unify(last, first))
	// Each unfolded rule would copy the value so far, which may be long. Lists are
	// therefore combined among themselves, and with that value last.
	seed, finish := Term(term.Nil), r.apply(start, computed, value)
	if r.kind == declared {
		seed, finish = start, rules.Unify(value, computed)
	}
	goal := rules.In(r.module, r.goal(operands, computed, seed))
	head := term.New(r.force, start, held(term.Fresh(), operands), value)
	idle := rules.Clause(term.New(r.force, start, held(term.Fresh(), term.Nil), value), term.Cut, rules.Unify(value, start))
	regrouped := term.And(
		rules.System("length", operands, count),
		r.UnfoldKept("unf_list", goal, count, term.List(original, base), unfolded),
		r.Interpret(goal, unfolded))
	if !r.mayFail() {
		return []Term{idle, rules.Clause(head, r.Load(), regrouped, finish)}
	}
	stepwise, soFar := r.Helper("stepwise"), term.Fresh()
	attempt := term.New("*->", rules.Runtime("attempt", rules.In(r.Name(), regrouped)), finish)
	return []Term{
		idle,
		rules.Clause(head, r.Load(), term.New(";", attempt, term.New(stepwise, operands, start, value))),
		rules.Clause(term.New(stepwise, term.List(), start, start)),
		rules.Clause(term.New(stepwise, term.Cons.Of(operand, rest), start, value),
			term.New(stepwise, rest, start, soFar), r.apply(soFar, r.operandOf(operand), value)),
	}
}

func (r regrouping) goal(operands, value, start Term) Term {
	return term.New(term.Name(r.Goal), operands, value, start)
}

// template returns the rule that takes the operands of an open list, which
// ends in rest. Running before combines them into one.
func (r regrouping) template(open, rest, before, combined Term) Term {
	list, soFar, value, start := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	return rules.Template(r.goal(list, value, start), rules.Unify(list, open),
		before, r.goal(rest, soFar, start), r.call(soFar, combined, value))
}

// call is apply for a goal that runs in the scheme's module, which sees user.
func (r regrouping) call(soFar, operand, value Term) Term {
	if r.Name() == term.User || r.kind == appending || r.kind == merging {
		return r.apply(soFar, operand, value)
	}
	return rules.In(r.Name(), r.apply(soFar, operand, value))
}

// scheme returns the clauses of simp_unf/2. The doubled rule takes a copy of
// the open list and then the list itself: rules may share variables, because
// each is copied before it is used.
func (r regrouping) scheme() []Term {
	open, rest, combined := term.Fresh(), term.Fresh(), term.Fresh()
	longer, copied, both := term.Fresh(), term.Fresh(), term.Fresh()
	double := func(before, copiedBefore, doubled Term, goals ...Term) Term {
		head := term.New("simp_unf", r.template(open, rest, before, combined), r.template(longer, rest, doubled, both))
		duplicate := term.New("copy_term", term.New("parts", open, rest, before, combined), term.New("parts", longer, open, copiedBefore, copied))
		return rules.Clause(rules.In(r.module, head), duplicate, term.And(goals...))
	}
	join := r.call(combined, copied, both)
	if r.singletons && r.kind == appending {
		// The operands are lists of known length, which can be joined right now.
		return []Term{double(term.True, term.True, term.True, join)}
	}
	before, copiedBefore := term.Fresh(), term.Fresh()
	return []Term{
		double(term.True, term.True, join),
		double(before, copiedBefore, term.New(",", copiedBefore, term.New(",", before, join))),
	}
}
