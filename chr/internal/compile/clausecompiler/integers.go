package clausecompiler

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file compiles the comparisons of library(clpfd) so that on integers they cost what
// arithmetic does. X #= Y + 1, with X new, becomes ( integer(Y) -> X is Y + 1 ; X #= Y + 1 ).
// A test for small integers goes before that, and spares the arithmetic a test of its own.

// onIntegers has the arithmetic comparison for each constraint.
var onIntegers = map[string]string{"#=": "=:=", `#\=`: `=\=`, "#<": "<", "#>": ">", "#=<": "=<", "#>=": ">="}

// shortCut returns the goals for a call that is one of those constraints, or nil.
func (p *parser) shortCut(g *goal, callee *Callee, at place) []*goal {
	if callee == nil || !callee.Library || callee.Native == nil || g.Arity != 2 {
		return nil
	}
	name, ok := onIntegers[g.Name.String()]
	if !ok || exceeds(g.args[0], maxOpened) || exceeds(g.args[1], maxOpened) {
		return nil
	}
	left, right := g.args[0], g.args[1]
	if name == "=:=" && (p.isNew(right) || term.IsVar(right) && !term.IsVar(left)) {
		left, right = right, left
	}
	var tests []term.Term
	quick, operands := term.New(name, left, right), []term.Term{left, right}
	_, isConstant := right.(term.Int)
	assigns := name == "=:=" && term.IsVar(left) && (p.isNew(left) || !isConstant)
	if assigns {
		if quick, operands = piIs.Name.Of(left, right), operands[1:]; !p.isNew(left) {
			tests = append(tests, term.Semicolon.Of(term.New("var", left), term.New("integer", left)))
		}
	}
	for _, v := range term.Vars(operands...) {
		if p.isNew(v) {
			return nil
		}
		tests = append(tests, term.New("integer", v))
	}
	for _, operand := range operands {
		if tests, ok = appendHasValue(tests, operand); !ok {
			return nil
		}
	}
	if len(tests) == 0 {
		return p.body(system(quick), at)
	}
	guarded := func() *goal {
		choice := &goal{kind: goalIf, cuts: &cutScope{}, compares: !assigns, rarelyOtherwise: true, from: len(p.occurrences)}
		choice.test, choice.then = p.body(system(term.Conjunction(tests...)), at), p.body(system(quick), at)
		return choice
	}
	small, large := guarded(), guarded()
	for _, test := range small.test {
		test.onlySmall = test.Indicator == piInteger
	}
	g.from = len(p.occurrences)
	p.note(g.args...)
	g.to = len(p.occurrences)
	small.otherwise, small.to = []*goal{large}, g.to
	large.otherwise, large.to = []*goal{g}, g.to
	return []*goal{small}
}

var piInteger = term.NewIndicator("integer", 1)

// smallTags is what an integer/1 that is marked onlySmall lets pass.
const smallTags heap.Word = 1 << heap.TagInt

// areComparisons reports whether the rest of a condition is for compareLazily.
func (c *compiler) areComparisons(goals []*goal) bool {
	return !slices.ContainsFunc(goals, func(g *goal) bool {
		return !g.compares || slices.ContainsFunc(c.occurrences[g.from:g.to], func(v *variable) bool { return v.at == void })
	})
}

// compareLazily compiles them so that they make a choice point only if they need the solver.
func (c *compiler) compareLazily(goals []*goal, cuts *cutScope, fail *step) {
	c.wake()
	c.either(term.Nil, func(solve *step) {
		for _, g := range goals {
			c.body(g.test, flow{fail: solve})
			c.body(g.then, flow{fail: fail})
		}
	}, func() { c.once(goals, cuts, bytecode.ChoiceBranch, fail) })
}

// isNew reports whether t is a variable that the clause has not mentioned yet.
func (p *parser) isNew(t term.Term) bool {
	v, ok := t.(*term.Var)
	return ok && p.vars[v] == nil
}

// appendHasValue appends the tests under which is/2 and the solver agree on a small expression
// whose variables are integers. It reports false if they never do.
func appendHasValue(tests []term.Term, t term.Term) (_ []term.Term, ok bool) {
	compound, ok := t.(*term.Compound)
	if !ok {
		_, isInt := t.(term.Int)
		return tests, isInt || term.IsVar(t)
	}
	for _, operand := range compound.Args {
		if tests, ok = appendHasValue(tests, operand); !ok {
			return nil, false
		}
	}
	switch name, arity := compound.Name.String(), len(compound.Args); {
	case arity == 1:
		return tests, name == "-" || name == "abs" || name == `\` || name == "msb" || name == "lsb" || name == "popcount"
	case arity != 2:
		return nil, false
	}
	n, isInt := compound.Args[1].(term.Int)
	switch compound.Name.String() {
	case "+", "-", "*", "min", "max", `/\`, `\/`, "xor", "<<", ">>":
	case "//", "div", "mod", "rem":
		if !isInt || n == 0 {
			tests = append(tests, term.New(`=\=`, compound.Args[1], term.Int(0)))
		}
	case "^":
		if !isInt || n < 0 {
			tests = append(tests, term.New(">=", compound.Args[1], term.Int(0)))
		}
	default:
		return nil, false
	}
	return tests, true
}
