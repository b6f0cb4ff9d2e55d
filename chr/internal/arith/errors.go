package arith

import (
	"fmt"

	"github.com/gochr/gochr/chr/internal/term"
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

func (e *Evaluator) zeroDivisor() *term.Exception {
	return e.blame(term.EvaluationError("zero_divisor"))
}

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
