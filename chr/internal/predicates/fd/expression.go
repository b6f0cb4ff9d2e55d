package fd

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file reads arithmetic constraints. An expression becomes a linear sum, in which a new
// variable stands for each part that is not linear.

// relation turns Left Name Right into a comparison, by kind, of sign*(Left - Right) with slack.
// For example, X #> Y says that -(X - Y) is at most -1.
type relation struct {
	functor     word
	kind        kind
	sign, slack word
}

var relations = [...]relation{
	{equalFunctor, kindEqual, one, zero}, {unequalFunctor, kindUnequal, one, zero},
	{atMostFunctor, kindAtMost, one, zero}, {functor("#<", 2), kindAtMost, one, minusOne},
	{atLeastFunctor, kindAtMost, minusOne, zero}, {functor("#>", 2), kindAtMost, minusOne, minusOne},
}

var (
	equalFunctor, unequalFunctor  = functor("#=", 2), functor(`#\=`, 2)
	atMostFunctor, atLeastFunctor = functor("#=<", 2), functor("#>=", 2)
	plusFunctor, minusFunctor     = functor("+", 2), functor("-", 2)
	negateFunctor                 = functor("-", 1)
	wrappers                      = [...]word{functor("#", 1), functor("?", 1)}
	monotonicFlag                 = term.Intern("clpfd_monotonic")
)

// relationOf returns nil unless a functor is one of the six comparisons.
func relationOf(functor word) *relation {
	for i := range relations {
		if relations[i].functor == functor {
			return &relations[i]
		}
	}
	return nil
}

// reader is the stacks of read.
type reader struct {
	todo []part
	// A form is the linear sum for a part that has been read, such as 2*X + 3. It has a constant,
	// and the addends from its start to that of the next form.
	forms   []form
	addends []addend
	// While reified is set, conditions collects the truths of "this function has a value".
	reified    bool
	conditions []word
}

// part is an expression to read, or one whose operands have been read.
type part struct {
	expression word
	opened     bool
}

type form struct {
	start    int
	constant word
}

func (r *reader) begin(reified bool) {
	*r = reader{r.todo[:0], r.forms[:0], r.addends[:0], reified, r.conditions[:0]}
}

func (r *reader) top() *form { return &r.forms[len(r.forms)-1] }

func (r *reader) pop() form {
	f := *r.top()
	r.forms = r.forms[:len(r.forms)-1]
	return f
}

// push adds the form of an integer or a variable.
func (r *reader) push(w word) {
	if r.forms = append(r.forms, form{len(r.addends), w}); w.IsVar() {
		r.top().constant, r.addends = zero, append(r.addends, addend{coefficient: one, variable: w})
	}
}

// partBytes is about what each pending part of a constraint takes outside the heap.
const partBytes = 48

// takeStep must be called at each step of a walk over a term. Now and then it checks the limits,
// and that the term is not cyclic. pending counts the parts that the walk holds.
func (s *solver) takeStep(whole word, pending int) {
	if s.parts++; s.parts%4096 == 0 {
		if s.parts&(s.parts-1) == 0 && !s.Acyclic(whole) {
			panic(term.RepresentationError("acyclic_term"))
		}
		s.Reserve(int64(pending) * partBytes)
		s.runs += runsPerPoll
		s.countRuns()
	}
}

// read pushes the form of an expression.
func (s *solver) read(expression word) {
	r := &s.reader
	for r.todo = append(r.todo, part{expression, false}); len(r.todo) > 0; {
		s.takeStep(cmp.Or(s.claimed, expression), len(r.todo)+len(r.addends))
		next := r.todo[len(r.todo)-1]
		r.todo = r.todo[:len(r.todo)-1]
		switch e := s.Deref(next.expression); {
		case next.opened:
			s.combine(s.FunctorOf(e))
		case e.IsVar():
			r.push(s.unwrapped(e))
		case s.IsInteger(e):
			r.push(e)
		case e.IsStruct() && slices.Contains(wrappers[:], s.FunctorOf(e)):
			r.push(s.needOperand(s.Arg(e, 0)))
		case e.IsStruct() && isOperator(s.FunctorOf(e)):
			r.todo = append(r.todo, part{e, true})
			for _, operand := range slices.Backward(s.Args(e)) {
				r.todo = append(r.todo, part{operand, false})
			}
		default:
			panic(s.DomainError("clpfd_expression", e))
		}
	}
}

// unwrapped checks a variable that stands for an integer without #/1 around it.
func (s *solver) unwrapped(v word) word {
	if s.findState(v) == 0 && builtin.IsFlagSet(s.m, monotonicFlag) {
		panic(term.InstantiationError())
	}
	return v
}

// wrapped puts #/1 around a variable if the flag clpfd_monotonic asks for that.
func (s *solver) wrapped(w word) word {
	if w.IsVar() && builtin.IsFlagSet(s.m, monotonicFlag) {
		return s.build(wrappers[0], w)
	}
	return w
}

func (s *solver) needOperand(w word) word {
	if w.IsVar() {
		return w
	}
	return s.needInteger(w)
}

func functionOf(functor word) function {
	return function(slices.IndexFunc(functions[:], func(f evaluable) bool { return f.functor == functor }))
}

func isOperator(functor word) bool {
	return functor == plusFunctor || functor == minusFunctor || functor == negateFunctor || functionOf(functor) >= 0
}

// scaleTop multiplies the last form.
func (s *solver) scaleTop(factor word) {
	r := &s.reader
	f := r.top()
	f.constant = s.mul(f.constant, factor)
	for i := f.start; i < len(r.addends); i++ {
		r.addends[i].coefficient = s.mul(r.addends[i].coefficient, factor)
	}
}

// combine replaces the forms of the operands by that of an operator's result.
func (s *solver) combine(functor word) {
	r := &s.reader
	switch last := *r.top(); {
	case functor == negateFunctor:
		s.scaleTop(minusOne)
	case functor == minusFunctor:
		s.scaleTop(minusOne)
		fallthrough
	case functor == plusFunctor:
		last = r.pop()
		r.top().constant = s.add(r.top().constant, last.constant)
	case functor == functions[times].functor && last.start == len(r.addends):
		s.scaleTop(r.pop().constant)
	case functor == functions[times].functor && last.start == r.forms[len(r.forms)-2].start:
		r.pop()
		factor := r.top().constant
		*r.top() = last
		s.scaleTop(factor)
	default:
		x, y := s.popOperand(), zero
		if functor.Arity() == 2 {
			x, y = s.popOperand(), x
		}
		r.push(s.result(functionOf(functor), x, y))
	}
}

// popOperand turns the last form into an integer or a variable.
func (s *solver) popOperand() word {
	r := &s.reader
	f := r.pop()
	sum, constant := s.collect(r.addends[f.start:], s.neg(f.constant))
	r.addends = r.addends[:f.start]
	switch {
	case len(sum) == 0:
		return s.neg(constant)
	case len(sum) == 1 && sum[0].coefficient == one && constant == zero:
		return sum[0].variable
	}
	// A new variable can take any value, so this cannot fail.
	v := s.NewVar()
	s.postLinear(kindEqual, one, append(sum, addend{coefficient: minusOne, variable: v}), constant)
	return v
}

// result returns an integer or a variable for the value of a function.
func (s *solver) result(f function, x, y word) word {
	if !x.IsVar() && !y.IsVar() {
		if value := s.evaluate(f, x, y); value != 0 {
			return value
		}
	}
	z, defined := s.NewVar(), one
	if r := &s.reader; r.reified && (f.isDivision() && s.contains(y, zero) || f == raised && s.isNegative(s.bounds(y).lo)) {
		condition := s.build(unequalFunctor, y, zero)
		if f == raised {
			condition = s.build(connectives[or].functor, s.build(atLeastFunctor, y, zero), s.build(equalFunctor, s.build(functions[absolute].functor, x), one))
		}
		defined = s.newTruth()
		r.conditions, s.claims = append(r.conditions, defined), append(s.claims, claim{condition, defined})
	}
	event := onBounds
	if f == absolute || f == times || f.isDivision() {
		event = onDomain
	}
	s.post(kindFunction, event, defined, z, x, y, heap.Int(int64(f)))
	return z
}

func (s *solver) build(functor word, args ...word) word {
	return s.NewStruct(functor.LentName(), args...)
}

// relate posts that a relation between two expressions has a truth.
func (s *solver) relate(rel *relation, left, right, truth word) bool {
	if rel.kind == kindUnequal && truth == one {
		if s.HasFunctor(right, functions[absolute].functor) {
			left, right = right, left
		}
		// A distance that is not N is two constraints that only wait for values.
		if s.HasFunctor(left, functions[absolute].functor) && right.IsInt() && right.Int() >= 0 {
			return s.relatePlainly(rel, s.Arg(left, 0), right, one) && s.relatePlainly(rel, s.Arg(left, 0), s.neg(right), one)
		}
	}
	return s.relatePlainly(rel, left, right, truth)
}

func (s *solver) relatePlainly(rel *relation, left, right, truth word) bool {
	s.reader.begin(truth != one)
	s.read(left)
	return s.relateTo(rel, right, truth)
}

// relateTo is relate for a left side that has been read.
func (s *solver) relateTo(rel *relation, right, truth word) bool {
	r := &s.reader
	s.read(right)
	if s.combine(minusFunctor); rel.sign != one {
		s.scaleTop(rel.sign)
	} else if rel.kind == kindEqual && len(r.addends) == 1 && r.addends[0].coefficient == minusOne {
		s.scaleTop(minusOne)
	}
	for _, defined := range r.conditions {
		rest := s.newTruth()
		s.postLogic(and, truth, defined, rest)
		truth = rest
	}
	return s.postLinear(rel.kind, truth, r.addends, s.sub(rel.slack, r.top().constant))
}

// scalarProduct is sum/3 if it is given no coefficients.
func (s *solver) scalarProduct(coefficients, variables, name, right word) bool {
	r := &s.reader
	r.begin(false)
	r.push(zero)
	for _, v := range s.operandsIn(variables) {
		r.addends = append(r.addends, addend{coefficient: one, variable: v})
	}
	if coefficients != 0 {
		factors := s.itemsIn(coefficients)
		for i, factor := range factors {
			if s.needInteger(factor); i < len(r.addends) {
				r.addends[i].coefficient = factor
			}
		}
		if len(factors) != len(r.addends) {
			return false
		}
	}
	if name.IsVar() {
		panic(term.InstantiationError())
	}
	if name.IsAtom() {
		if rel := relationOf(heap.Functor(name.LentAtom(), 2)); rel != nil {
			return s.relateTo(rel, right, one)
		}
	}
	panic(s.DomainError("scalar_product_relation", name))
}
