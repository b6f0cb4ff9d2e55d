package symbolic

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/gochr/gochr/chr/internal/reason/linear"
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// numbers is the part of a world that links terms to the variables of package linear, its symbols.
type numbers struct {
	// symbols has the unknown whose value each symbol is, or nil for one that is always an integer.
	symbols []*term.Var
	// values has the value of each unknown that has been evaluated or computed.
	values map[*term.Var]linear.Expr
	// applications has the functions of which nothing is known but that they are functions.
	applications []application
	// ranked has the terms whose order has been tested.
	ranked []term.Term
	// results has the results of is/2 that need not be integers, and computed their expressions.
	results, computed []term.Term
}

type application struct {
	function string
	args     []linear.Expr
	value    linear.Expr
}

func (w *World) newSymbol(of *term.Var) linear.Expr {
	w.symbols = append(w.symbols, of)
	return linear.Variable(len(w.symbols) - 1)
}

// rank returns the place of a term in the standard order.
func (w *World) rank(s *State, t term.Term) linear.Expr {
	t = w.Resolve(s, t)
	i := slices.IndexFunc(w.ranked, func(u term.Term) bool { return term.Equal(t, w.Resolve(s, u)) })
	if i < 0 {
		i, w.ranked = len(w.ranked), append(w.ranked, t)
	}
	return w.rankAt(i)
}

func (w *World) rankAt(i int) linear.Expr {
	rank, _ := w.apply("rank", true, linear.Constant(int64(i)))
	return rank
}

// apply returns the same symbol whenever the function and the arguments are the same.
func (w *World) apply(function string, isInteger bool, args ...linear.Expr) (value linear.Expr, isNew bool) {
	w.Spend(len(w.applications))
	for _, a := range w.applications {
		if a.function == function && slices.EqualFunc(a.args, args, linear.Expr.Equal) {
			return a.value, false
		}
	}
	var of *term.Var
	if !isInteger {
		of = &term.Var{}
	}
	value = w.newSymbol(of)
	w.applications = append(w.applications, application{function, args, value})
	return value, true
}

func (w *World) isEvaluated(s *State, t term.Term) bool {
	v, _ := t.(*term.Var)
	_, hasValue := w.values[v]
	return v != nil && w.classOf(s, v)&unbound == 0 && (hasValue || w.classOf(s, v) == integer)
}

// evaluate returns the value of an expression, if the answer is Yes. From then on the
// unknowns in it are numbers in this state, as anything else would have raised an error.
func (w *World) evaluate(s *State, t term.Term) (linear.Expr, Answer) {
	switch t := w.deref(s, t).(type) {
	case term.Int:
		return linear.Constant(int64(t)), Yes
	case *term.Var:
		return w.valueOf(s, t)
	case term.Atom, *term.Compound:
		pi := term.IndicatorOf(t)
		op, exists := arith.Lookup(pi.Name, pi.Arity)
		if !exists && pi.Name != term.Cons {
			return linear.Expr{}, Raises
		}
		if !exists || traits.IsChangeable(pi) {
			break
		}
		args := make([]linear.Expr, pi.Arity)
		for i, arg := range term.Args(t) {
			var ok Answer
			if args[i], ok = w.evaluate(s, arg); ok != Yes {
				return linear.Expr{}, ok
			}
		}
		return w.function(term.Key(t), op, args)
	}
	return linear.Expr{}, Maybe
}

func (w *World) valueOf(s *State, v *term.Var) (linear.Expr, Answer) {
	has, wanted := w.classOf(s, v), ^(unbound | emptyList)
	if w.Domain == Integers {
		wanted = integer
	}
	switch {
	case has&wanted == 0 && has&(float|fraction) == 0:
		return linear.Expr{}, Raises
	case has&wanted == 0, w.wary && has&^number != 0 && !w.isEvaluated(s, v):
		return linear.Expr{}, Maybe
	}
	s.classes[v] = has & wanted
	if _, ok := w.values[v]; !ok {
		w.values[v] = w.newSymbol(v)
	}
	return w.values[v], Yes
}

// exact has the functions that give an integer for integers, if they give anything.
var exact = traits.Indicators(`+/1 -/1 +/2 -/2 */2 ///2 mod/2 rem/2 div/2 min/2 max/2 abs/1 sign/1 gcd/2 msb/1 >>/2 <</2 /\/2 \//2 xor/2 \/1`)

// IsExact reports whether an expression is an integer whenever its variables are.
func IsExact(expression term.Term) bool {
	is := true
	term.Walk(expression, func(t term.Term) bool {
		is = is && (term.IsVar(t) || term.IsInteger(t) || exact[term.IndicatorOf(t)] || isNaturalPower(t))
		return is
	})
	return is
}

// isNaturalPower tells X^2 from 2^X, which is 0.5 if X is -1.
func isNaturalPower(t term.Term) bool {
	if term.Key(t) != "^/2" {
		return false
	}
	exponent, is := term.Args(t)[1].(term.Int)
	return is && exponent >= 0
}

func (w *World) function(name string, op arith.Op, args []linear.Expr) (linear.Expr, Answer) {
	if len(args) == 0 {
		return linear.Expr{}, Maybe
	}
	x, y := args[0], args[len(args)-1]
	m, xIsKnown := x.Value()
	n, yIsKnown := y.Value()
	choose := func(f linear.Fact, then, otherwise linear.Expr) (linear.Expr, Answer) {
		if holds := w.decide(f); holds != No {
			return then, holds
		}
		return otherwise, Yes
	}
	switch divides := name == "mod/2" || name == "div/2" || name == "rem/2" || name == "///2"; {
	case name == "+/1":
		return x, Yes
	case name == "-/1":
		return x.Times(-1), Yes
	case name == "+/2":
		return x.Plus(1, y), Yes
	case name == "-/2":
		return x.Minus(y), Yes
	case name == "*/2" && xIsKnown:
		return y.Times(m), Yes
	case name == "*/2" && yIsKnown:
		return x.Times(n), Yes
	case name == "min/2":
		return choose(linear.AtMost(x, y), x, y)
	case name == "max/2":
		return choose(linear.AtMost(x, y), y, x)
	case name == "abs/1":
		return choose(linear.Fact{Expr: x}, x, x.Times(-1))
	case w.Domain == Integers && len(args) == 2 && xIsKnown && yIsKnown:
		if result, ok := arith.ApplySmall(op, m, n); ok {
			return linear.Constant(result), Yes
		}
	case divides && yIsKnown && n > 0:
		// Rounding towards 0 is rounding down, for the absolute value.
		sign := linear.Constant(1)
		if name == "rem/2" || name == "///2" {
			var ok Answer
			if sign, ok = choose(linear.Fact{Expr: x}, sign, linear.Constant(-1)); ok != Yes {
				return x, ok
			}
		}
		k, _ := sign.Value()
		quotient, isNew := w.apply("div/2", true, x.Times(k), y)
		rest := x.Times(k).Plus(-n, quotient)
		if isNew {
			w.facts = append(w.facts, linear.Fact{Expr: rest}, linear.AtMost(rest, linear.Constant(n-1)))
		}
		if name == "mod/2" || name == "rem/2" {
			return rest.Times(k), Yes
		}
		return quotient.Times(k), Yes
	case w.Domain == Integers, name == "*/2", name == "//2", name == "^/2", divides:
		// In Numbers, other functions may tell 1 from 1.0, which have one value.
		value, isNew := w.apply(name, false, args...)
		if isNew && name == "*/2" {
			w.applications = append(w.applications, application{name, []linear.Expr{y, x}, value})
		}
		return value, Yes
	}
	return x, Maybe
}

// operand is evaluate for one side of a comparison, which may also be a float.
func (w *World) operand(s *State, t term.Term) (value linear.Expr, denominator int64, ok Answer) {
	if f, isFloat := w.deref(s, t).(term.Float); isFloat && w.Domain == Numbers {
		// The shortest decimals of floats are in the same order as the floats.
		if r, ok := new(big.Rat).SetString(strconv.FormatFloat(float64(f), 'g', -1, 64)); ok && r.Num().BitLen() < 50 && r.Denom().IsInt64() {
			return linear.Constant(r.Num().Int64()), r.Denom().Int64(), Yes
		}
	}
	value, ok = w.evaluate(s, t)
	return value, 1, ok
}

func (w *World) compare(s *State, comparison string, a, b term.Term) Answer {
	if w.Domain == Concrete {
		return w.compareKnown(s, comparison, a, b)
	}
	// X =\= X is how programs test for the float that is not a number.
	if v := w.deref(s, a); w.Domain == Numbers && comparison == `=\=/2` && v == w.deref(s, b) && w.classOf(s, v)&float != 0 {
		return Maybe
	}
	x, m, ok := w.operand(s, a)
	if ok != Yes {
		return ok
	}
	y, n, ok := w.operand(s, b)
	if ok != Yes {
		return ok
	}
	switch x, y = x.Times(n), y.Times(m); comparison {
	case "</2":
		return w.decide(linear.Less(x, y))
	case ">/2":
		return w.decide(linear.Less(y, x))
	case "=</2":
		return w.decide(linear.AtMost(x, y))
	case ">=/2":
		return w.decide(linear.AtMost(y, x))
	case "=:=/2":
		return w.decideEqual(x, y)
	}
	return w.decideEqual(x, y).not()
}

// compute returns the term that is/2 makes of an expression.
func (w *World) compute(s *State, expression term.Term) (term.Term, Answer) {
	if w.Domain == Concrete {
		return w.calculate(s, expression)
	}
	value, ok := w.evaluate(s, expression)
	if ok != Yes || value.TooLarge {
		return nil, max(ok, Maybe)
	}
	result := &term.Var{}
	w.classes[result], w.values[result] = integer, value
	if w.Domain == Numbers {
		expression = w.Resolve(s, expression)
		if !IsExact(expression) || slices.ContainsFunc(term.Vars(expression), func(v *term.Var) bool { return w.classOf(s, v) != integer }) {
			// The value does not tell which number it is, so only the same expression gives the same term.
			if i := slices.IndexFunc(w.computed, func(e term.Term) bool { w.Spend(1); return term.Equal(e, expression) }); i >= 0 {
				return w.results[i], Yes
			}
			w.classes[result], w.computed, w.results = number, append(w.computed, expression), append(w.results, result)
			return result, Yes
		}
	}
	if n, isKnown := value.Value(); isKnown {
		return term.Int(n), Yes
	}
	return result, Yes
}
