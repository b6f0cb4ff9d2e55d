package arith

import (
	"fmt"

	"github.com/gochr/gochr/internal/term"
)

func notEvaluable(name term.Atom, arity int) *term.Exception {
	err := term.TypeError("evaluable", term.Indicator{Name: name, Arity: arity}.Term())
	err.Atoms.Hold(name)
	return err
}

// withContext fills in the second argument of a new error(Formal, _).
func withContext(err *term.Exception, where, message term.Term) *term.Exception {
	err.Ball.(*term.Compound).Args[1] = term.New("context", where, message)
	return err
}

func explain(err *term.Exception, message string) *term.Exception {
	return withContext(err, &term.Var{}, term.Intern(message))
}

// blame names the function being applied as the source of err.
func (e *Evaluator) blame(err *term.Exception) *term.Exception {
	return withContext(err, indicators[e.op].Term(), &term.Var{})
}

// noValue returns the evaluation error of that name for the function being applied.
// It has no culprit, so a program that catches it in a loop gets the same one again.
func (e *Evaluator) noValue(what string) *term.Exception {
	if last := &e.lastError; last.what != what || last.op != e.op {
		last.what, last.op, last.err = what, e.op, e.blame(term.EvaluationError(what))
	}
	return e.lastError.err
}

func (e *Evaluator) zeroDivisor() *term.Exception { return e.noValue("zero_divisor") }

func (e *Evaluator) tooLarge() *term.Exception {
	e.oversized = true
	return explain(term.ResourceError("integer_size"), fmt.Sprintf("an integer may have at most %d bits", MaxBits))
}

func (e *Evaluator) needInteger(x *number) {
	if !x.isInteger() {
		panic(e.blame(term.TypeError("integer", x.term())))
	}
}

func (e *Evaluator) needIntegers(x, y *number) {
	e.needInteger(x)
	e.needInteger(y)
}

func (e *Evaluator) needNatural(x *number) {
	if e.needInteger(x); x.sign() < 0 {
		panic(e.blame(term.DomainError("not_less_than_zero", x.term())))
	}
}

func (e *Evaluator) needPositive(x *number) {
	if e.needInteger(x); x.sign() <= 0 {
		panic(e.blame(term.DomainError("not_less_than_one", x.term())))
	}
}

func (e *Evaluator) needRational(x *number) {
	if x.kind == floatKind {
		panic(e.blame(term.TypeError("rational", x.term())))
	}
}
