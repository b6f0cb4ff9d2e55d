package lists

import (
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
// That is the paper's reversal or its sorting, and is unfolded as they are. A rule that
// takes 8 elements is as large as they are, though, so it is kept as just that number.
func (f *fold) regroup(c *carrier) {
	c.force, c.review, c.merge, c.ordered = f.Helper("force"), f.Helper("review"), f.Helper("merge"), f.Helper("ordered")
	r := regrouping{f, c, f.Helper("block")}
	if c.kind == ordering {
		f.Define(c.mergeClauses()...)
	}
	if c.kind == ordering || c.kind == merging {
		f.Define(c.orderedClauses()...)
	}
	f.Define(append(r.forceClauses(), r.reviewClause(), r.blockClause())...)
}

type regrouping struct {
	*fold
	*carrier
	// block names the predicate that combines a power of two of operands.
	block string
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

// heldOf returns what is held of an operand, and operandOf goes back.
func (c *carrier) heldOf(operand Term) Term {
	if c.singletons {
		return elementOf(operand)
	}
	return operand
}

func (c *carrier) operandOf(held Term) Term {
	if c.singletons {
		return term.List(held)
	}
	return held
}

// suits returns the test that the operation is associative on a value, and gives the same
// whenever it is called. It fails sooner than look at more than about so many nodes.
func (c *carrier) suits(value, nodes Term) Term {
	list := rules.Within(nodes, rules.Proper, value)
	if elementOf(value) != nil {
		list = term.True
	}
	switch {
	case c.kind == appending, c.kind == merging && !c.exposed:
		return list
	case c.kind == declared:
		return term.And(isGround(value, nodes), rules.Not(term.New("float", value)))
	}
	return term.And(list, term.New(c.ordered, value, nodes))
}

func isGround(t, nodes Term) Term {
	return term.If(term.New("atomic", t), term.True, rules.Within(nodes, rules.Inert, t))
}

// mayHold returns the test that an operand can be put off.
func (c *carrier) mayHold(operand, nodes Term) Term {
	if c.kind == ordering && elementOf(operand) == nil {
		return term.And(term.New(`\==`, operand, term.Nil), c.suits(operand, nodes))
	}
	return c.suits(operand, nodes)
}

func held(room, batch, operands Term) Term { return term.New("held", room, batch, operands) }

// reviewClause gives the state after an operation that was measured. If that was costly,
// about as many operands are held as it cost. So the time to look at the value and the memory
// for the operands stay in proportion to it, and an operation that would have ended the
// recursion by failing is not put off for long.
func (r regrouping) reviewClause() Term {
	const operandsPerCost, nodesPerCost = 2, 16
	before, after, value, cost, batch, nodes, state := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	hold := term.And(rules.Is(batch, term.New("*", cost, term.Int(operandsPerCost))), rules.Is(nodes, term.New("*", cost, term.Int(nodesPerCost))),
		term.If(r.suits(value, nodes), rules.Unify(state, held(batch, batch, term.Nil)), rules.Unify(state, term.Int(unmeasured))))
	return rules.Clause(term.New(r.review, before, value, state), term.New("$rrru_work", after), rules.Is(cost, term.New("-", after, before)),
		term.If(term.New("<", cost, term.Int(0)), rules.Unify(state, term.Int(0)), // A collection has spoilt the measurement.
			term.If(term.New(">", cost, term.Int(costly)), hold, rules.Unify(state, term.Int(unmeasured)))))
}

// blockClause returns block(+Size, +Operands, -Rest, -Combined), which is the body of the
// unfolded rule of that size: it combines each half, and then the two. Lists are simply
// put in front of each other, from the latest on.
func (r regrouping) blockClause() Term {
	size, half, operands, middle, rest := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	operand, later, earlier, both := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	if r.kind != appending {
		return rules.Clause(term.New(r.block, size, operands, rest, both), term.If(term.New("==", size, term.Int(1)),
			term.And(rules.Unify(operands, term.Cons.Of(operand, rest)), rules.Unify(both, r.operandOf(operand))),
			term.And(rules.Is(half, term.New(">>", size, term.Int(1))),
				term.New(r.block, half, operands, middle, later), term.New(r.block, half, middle, rest, earlier), r.apply(earlier, later, both))))
	}
	prepend := rules.System("append", operand, later, earlier)
	if r.singletons {
		prepend = rules.Unify(earlier, term.Cons.Of(operand, later))
	}
	return rules.Clause(term.New(r.block, size, operands, rest, later, both), term.If(term.New("==", size, term.Int(0)),
		term.And(rules.Unify(rest, operands), rules.Unify(both, later)),
		term.And(rules.Unify(operands, term.Cons.Of(operand, middle)), prepend, rules.Is(half, term.New("-", size, term.Int(1))),
			term.New(r.block, half, middle, rest, earlier, both))))
}

// sized returns the rule that takes so many operands. Its goal has their number too.
func (r regrouping) sized(size Term) Term {
	left, fewer, operands, rest := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	combined, soFar, value, start := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	block := term.New(r.block, size, operands, rest, combined)
	if r.kind == appending {
		block = term.New(r.block, size, operands, rest, term.Nil, combined)
	}
	return rules.Template(r.goal(operands, value, start, left), term.New(">=", left, size),
		term.And(block, rules.Is(fewer, term.New("-", left, size))), r.goal(rest, soFar, start, fewer), r.apply(soFar, combined, value))
}

func (r regrouping) goal(operands, value, start, count Term) Term {
	return term.New(term.Name(r.Goal), operands, value, term.Minus.Of(start, count))
}

// forceClauses has the rec_unfold rule of the recursion down the operands. If
// a declared operation fails or raises an error there, it is applied again in
// the order of the plain rules, to do so just as it would have.
func (r regrouping) forceClauses() []Term {
	start, operands, value, room, batch := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	count, computed := term.Fresh(), term.Fresh()
	operand, rest, first, last := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	// Each unfolded rule would copy the value so far, which may be long. Lists are
	// therefore combined among themselves, and with that value last.
	seed, finish := Term(term.Nil), r.apply(start, computed, value)
	if r.kind == declared {
		seed, finish = start, rules.Unify(value, computed)
	}
	scheme, template := rules.SizedTemplate(r.sized)
	u := r.NewUnfolder(scheme, rules.BaseCase(r.goal(term.Fresh(), last, first, term.Fresh()), rules.Unify(last, first)), template)
	u.Shown = r.spelledOut
	head := term.New(r.force, start, held(room, batch, operands), value)
	idle := rules.Clause(term.New(r.force, start, held(room, batch, term.Nil), value), term.Cut, rules.Unify(value, start))
	regrouped := term.And(rules.Is(count, term.New("-", batch, room)), r.Jumped(count), u.Solve(r.goal(operands, computed, seed, count), []Term{term.Int(1)}))
	if !r.mayFail() {
		return []Term{idle, rules.Clause(head, regrouped, finish)}
	}
	stepwise, soFar := r.Helper("stepwise"), term.Fresh()
	attempt := term.New("*->", r.Runtime("attempt", rules.In(r.Name(), regrouped)), finish)
	return []Term{
		idle,
		rules.Clause(head, term.New(";", attempt, term.New(stepwise, operands, start, value))),
		rules.Clause(term.New(stepwise, term.List(), start, start)),
		rules.Clause(term.New(stepwise, term.Cons.Of(operand, rest), start, value),
			term.New(stepwise, rest, start, soFar), r.apply(soFar, r.operandOf(operand), value)),
	}
}
