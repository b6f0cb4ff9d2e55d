package arithmetic

import (
	"fmt"
	"math/big"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// value is an integer that a rule computes.
type value struct {
	poly.Poly
	// modulus, unless nil, says that the integer is only congruent to Poly.
	modulus poly.Poly
	// reduced says that it is the one from least to least+modulus, exclusive.
	reduced bool
	least   poly.Poly
	// signed is set if anything was negated on the way, so that the integer
	// may be negative although no symbol is.
	signed bool
}

// evaluation turns expressions into values, and gathers what must hold for
// them to be integers and raise no error.
type evaluation struct {
	*machine
	needs regions
}

func (m *machine) newEvaluation() *evaluation { return &evaluation{m, everywhere} }

func (e *evaluation) need(more regions) { e.needs = e.needs.and(more) }

func (e *evaluation) refuse(format string) (value, bool) {
	e.unknown(format)
	return value{}, false
}

func (m *machine) compareValues(operator string, left, right Term) outcome {
	e := m.newEvaluation()
	values, ok := e.evaluateAll([]Term{left, right})
	if !ok {
		return outcome{}
	}
	a, b := values[0], values[1]
	if a.modulus == nil && b.modulus == nil {
		return compare(operator, a.Sub(b.Poly)).given(e.needs)
	}
	if a.modulus == nil {
		a, b, operator = b, a, mirrored[operator]
	}
	modulus, constant := a.modulus.Constant()
	if !a.reduced || len(a.least) > 0 || !constant || b.modulus != nil || !b.Only(m.isUnchanged) {
		return m.unknown("~w tests a remainder that changes")
	}
	goal := term.New(operator, term.New("mod", sum(a.Poly, m.vars), term.Integer(modulus)), sum(b.Poly, m.vars))
	yes, no := residue{of: a.Poly, modulus: modulus, goal: goal}, residue{of: a.Poly, modulus: modulus, goal: term.New(`\+`, goal)}
	if _, constant := b.Constant(); constant && modulus.IsInt64() && modulus.Int64() <= maxPeriod {
		for remainder := range int(modulus.Int64()) {
			passes := len(compare(operator, poly.Int(remainder).Sub(b.Poly)).yes) > 0
			yes.passes, no.passes = append(yes.passes, passes), append(no.passes, !passes)
		}
	}
	return outcome{yes: regions{{residues: []residue{yes}}}, no: regions{{residues: []residue{no}}}}.given(e.needs)
}

var mirrored = map[string]string{"<": ">", ">": "<", "=<": ">=", ">=": "=<", "=:=": "=:=", `=\=`: `=\=`}

func (e *evaluation) evaluateAll(terms []Term) ([]value, bool) {
	values := make([]value, len(terms))
	for i, t := range terms {
		v, ok := e.evaluate(t)
		if !ok {
			return nil, false
		}
		values[i] = v
	}
	return values, true
}

// evaluate takes a resolved expression.
func (e *evaluation) evaluate(t Term) (value, bool) {
	if n, ok := term.IntegerValue(t); ok {
		return value{Poly: poly.Const(n), signed: n.Sign() < 0}, true
	}
	if v, ok := t.(*term.Var); ok {
		return e.variable(v)
	}
	operands, ok := e.evaluateAll(term.Args(t))
	if !ok {
		return value{}, false
	}
	key := term.Key(t)
	if v, ok := e.polynomial(key, operands); ok {
		return v, true
	}
	if v, ok := e.steadyFunction(t, operands); ok {
		return v, true
	}
	if v, ok := e.remainder(key, operands); ok {
		return v, true
	}
	if v, ok := e.divide(key, operands); ok {
		return v, true
	}
	return e.refuse("~w is not a polynomial in integers")
}

func (e *evaluation) variable(v *term.Var) (value, bool) {
	if computed, ok := e.numbers[v]; ok {
		return computed, true
	}
	s, ok := e.slot(v)
	if !ok || !e.isInput(s) {
		return e.refuse("~w uses a variable that is not known to be an integer there")
	}
	e.need(regions{{integers: []poly.Symbol{s}}})
	return value{Poly: poly.Var(s)}, true
}

// polynomial applies the functions that keep congruences.
func (r *recursion) polynomial(key string, operands []value) (v value, ok bool) {
	for _, operand := range operands {
		if v.modulus != nil && operand.modulus != nil && !v.modulus.Equal(operand.modulus) {
			return v, false
		}
		if operand.modulus != nil {
			v.modulus = operand.modulus
		}
		v.signed = v.signed || operand.signed || key == "-/1" || key == "-/2"
	}
	ok = true
	switch key {
	case "+/1":
		v = operands[0]
	case "-/1":
		v.Poly = operands[0].Neg()
	case "succ/1":
		v.Poly = operands[0].Add(poly.Int(1))
	case "+/2":
		v.Poly = operands[0].Add(operands[1].Poly)
		v.shift(operands[0], operands[1], 1)
		v.shift(operands[1], operands[0], 1)
	case "-/2":
		v.Poly = operands[0].Sub(operands[1].Poly)
		v.shift(operands[0], operands[1], -1)
	case "*/2":
		v.Poly, ok = r.budget.Mul(operands[0].Poly, operands[1].Poly)
	case "^/2", "**/2":
		v.Poly, ok = r.power(operands[0].Poly, operands[1])
	case "<</2":
		if v.Poly, ok = r.power(poly.Int(2), operands[1]); ok {
			v.Poly, ok = r.budget.Mul(v.Poly, operands[0].Poly)
		}
	default:
		ok = false
	}
	return v, ok
}

// shift notes that a remainder plus or minus a constant is still reduced.
func (v *value) shift(remainder, by value, sign int) {
	if _, constant := by.Constant(); constant && by.modulus == nil && remainder.reduced {
		v.reduced, v.least = true, remainder.least.Add(by.Mul(poly.Int(sign)))
	}
}

func (r *recursion) power(base poly.Poly, exponent value) (poly.Poly, bool) {
	n, constant := exponent.Constant()
	if !constant || exponent.modulus != nil || !n.IsUint64() {
		return nil, false
	}
	return r.budget.Pow(base, n.Uint64())
}

// integerFunctions give integers on integers. Each has the comparison with 0
// that its last argument must pass for that, if there is one.
var integerFunctions = map[string]string{
	"abs/1": "", "sign/1": "", `\/1`: "", "min/2": "", "max/2": "", "gcd/2": "", `/\/2`: "", `\//2`: "", "xor/2": "",
	"///2": `=\=`, "div/2": `=\=`, "mod/2": `=\=`, "rem/2": `=\=`,
	"^/2": ">=", "**/2": ">=", "<</2": ">=", ">>/2": ">=", "msb/1": ">",
}

// steadyFunction makes a symbol for a function of unchanged arguments.
func (e *evaluation) steadyFunction(t Term, operands []value) (value, bool) {
	name := term.Key(t)
	comparison, known := integerFunctions[name]
	if !known {
		return value{}, false
	}
	args := make([]Term, len(operands))
	for i, operand := range operands {
		if operand.modulus != nil || !operand.Only(e.isUnchanged) {
			return value{}, false
		}
		args[i], name = sum(operand.Poly, e.vars), fmt.Sprint(name, " ", operand.Poly)
	}
	s, ok := e.derived[name]
	if !ok {
		s = e.newSymbol(unchanged)
		e.derived[name] = s
	}
	if comparison != "" {
		e.need(check(term.New(comparison, args[len(args)-1], term.Int(0))))
	}
	e.need(check(rules.Is(e.vars[s], term.WithArgs(t, args))))
	return value{Poly: poly.Var(s)}, true
}

// remainder applies mod, and rem and masks where they mean the same.
func (e *evaluation) remainder(key string, operands []value) (value, bool) {
	if key != "mod/2" && key != "rem/2" && key != `/\/2` {
		return value{}, false
	}
	v, modulus := operands[0], operands[1]
	if key == `/\/2` {
		var ok bool
		if v, modulus, ok = masked(v, modulus); !ok {
			return value{}, false
		}
	}
	if modulus.modulus != nil || len(modulus.Poly) == 0 || !modulus.Only(e.isUnchanged) ||
		v.modulus != nil && !v.modulus.Equal(modulus.Poly) {
		return value{}, false
	}
	if _, constant := modulus.Constant(); !constant {
		e.need(check(term.New(`=\=`, sum(modulus.Poly, e.vars), term.Int(0))))
	}
	if key == "rem/2" {
		if v.signed {
			return value{}, false
		}
		e.need(positive(modulus.Poly).and(regions{{natural: v.Symbols()}}))
	}
	return value{Poly: v.Poly, modulus: modulus.Poly, reduced: true, signed: v.signed}, true
}

// masked reads A /\ (2^K - 1), either way round, as A mod 2^K.
func masked(a, b value) (operand, modulus value, ok bool) {
	if _, constant := a.Constant(); constant && a.modulus == nil {
		a, b = b, a
	}
	mask, constant := b.Constant()
	next := new(big.Int).Add(mask, big.NewInt(1))
	if !constant || b.modulus != nil || mask.Sign() < 0 || new(big.Int).And(mask, next).Sign() != 0 {
		return a, b, false
	}
	return a, value{Poly: poly.Const(next)}, true
}
