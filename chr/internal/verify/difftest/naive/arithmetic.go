package naive

import (
	"cmp"
	"math"
	"math/big"

	"github.com/gochr/gochr/internal/term"
)

// number is an integer, or a float if that is nil. No integer is special.
type number struct {
	integer *big.Int
	float   float64
}

const (
	largestBits = 600
	// exactBits is the size of the integers that convert to floats exactly.
	exactBits = 53
)

func numberOf(t term.Term) number {
	switch t := t.(type) {
	case term.Int:
		return number{integer: big.NewInt(int64(t))}
	case *term.BigInt:
		return number{integer: t.Value()}
	}
	return number{float: float64(t.(term.Float))}
}

func (n number) isFloat() bool { return n.integer == nil }

func (n number) term() term.Term {
	if n.isFloat() {
		return term.Float(n.float)
	}
	return term.Integer(n.integer)
}

func (n number) toFloat() float64 {
	if n.isFloat() {
		return n.float
	} else if n.integer.BitLen() > exactBits {
		panic(surrender("an inexact conversion"))
	}
	return float64(n.integer.Int64())
}

func (n number) compare(other number) int {
	if !n.isFloat() && !other.isFloat() {
		return n.integer.Cmp(other.integer)
	}
	return cmp.Compare(n.toFloat(), other.toFloat())
}

func defineArithmetic() {
	define("is", 2, func(m *machine, args []term.Term, next then) *stop {
		value, s := m.evaluate(args[1])
		if s != nil {
			return s
		}
		return m.equate(args[0], value.term(), next)
	})
	// Whether each comparison holds for less, equal and greater.
	for name, holds := range map[string][3]bool{
		"<": {true, false, false}, "=<": {true, true, false}, "=:=": {false, true, false},
		">": {false, false, true}, ">=": {false, true, true}, `=\=`: {true, false, true},
	} {
		define(name, 2, func(m *machine, args []term.Term, next then) *stop {
			values, s := m.operands(args)
			if s != nil || !holds[values[0].compare(values[1])+1] {
				return s
			}
			return next()
		})
	}
}

// operands evaluates terms. Their order is not fixed, so only one may be wrong.
func (m *machine) operands(args []term.Term) (values [2]number, thrown *stop) {
	for i, arg := range args {
		var s *stop
		if values[i], s = m.evaluate(arg); s != nil && thrown != nil {
			panic(surrender("two errors"))
		}
		thrown = cmp.Or(thrown, s)
	}
	return values, thrown
}

func (m *machine) evaluate(t term.Term) (number, *stop) {
	m.step()
	t = m.deref(t)
	name, args, _ := term.Callable(t)
	switch {
	case term.IsVar(t):
		return number{}, throw("instantiation_error")
	case rank(t) == numberRank:
		return numberOf(t), nil
	case name != term.Nil && len(args) == 0:
		return number{}, throw("type_error", term.New("evaluable"), term.IndicatorOf(t).Term())
	case name == term.Nil || name == term.Cons || name.String() == "f" || name.String() == "g" || len(args) > 2:
		panic(surrender("evaluating data"))
	}
	values, s := m.operands(args)
	if s != nil {
		return number{}, s
	}
	var result number
	if len(args) == 1 {
		result, s = unary(name.String(), values[0])
	} else {
		result, s = binary(name.String(), values[0], values[1])
	}
	if !result.isFloat() && result.integer.BitLen() > largestBits || math.Abs(result.float) > 1e100 {
		panic(surrender("a huge number"))
	}
	return result, s
}

func notInteger(n number) *stop { return throw("type_error", term.New("integer"), n.term()) }

func unary(name string, x number) (number, *stop) {
	z := new(big.Int)
	switch rounding := map[string]func(float64) float64{"truncate": math.Trunc, "floor": math.Floor, "ceiling": math.Ceil}[name]; {
	case name == "float":
		return number{float: x.toFloat()}, nil
	case rounding != nil && x.isFloat():
		big.NewFloat(rounding(x.float)).Int(z)
	case rounding != nil:
		z = x.integer
	case name == "-" && x.isFloat():
		return number{float: -x.float}, nil
	case name == "-":
		z.Neg(x.integer)
	case name == "abs" && x.isFloat():
		return number{float: math.Abs(x.float)}, nil
	case name == "abs":
		z.Abs(x.integer)
	case name == "sign" && !x.isFloat():
		z.SetInt64(int64(x.integer.Sign()))
	case name == `\` && x.isFloat():
		return x, notInteger(x)
	case name == `\`:
		z.Not(x.integer)
	default:
		panic(surrender("an unknown function"))
	}
	return number{integer: z}, nil
}

var (
	floatFunctions = map[string]func(x, y float64) float64{
		"+": func(x, y float64) float64 { return x + y },
		"-": func(x, y float64) float64 { return x - y },
		"*": func(x, y float64) float64 { return x * y },
	}
	integerFunctions = map[string]func(z, x, y *big.Int) *big.Int{
		"+": (*big.Int).Add, "-": (*big.Int).Sub, "*": (*big.Int).Mul,
		`/\`: (*big.Int).And, `\/`: (*big.Int).Or, "xor": (*big.Int).Xor,
		"gcd": func(z, x, y *big.Int) *big.Int { return z.GCD(nil, nil, x, y) },
		"<<":  func(z, x, y *big.Int) *big.Int { return z.Lsh(x, smallCount(y)) },
		">>":  func(z, x, y *big.Int) *big.Int { return z.Rsh(x, smallCount(y)) },
		"^":   func(z, x, y *big.Int) *big.Int { return z.Exp(x, big.NewInt(int64(smallCount(y))), nil) },
	}
	divisions = map[string]func(z, x, y *big.Int) *big.Int{
		"//": (*big.Int).Quo, "rem": (*big.Int).Rem, "div": floorDivide,
		"mod": func(z, x, y *big.Int) *big.Int { return z.Sub(x, z.Mul(y, floorDivide(z, x, y))) },
	}
)

func smallCount(n *big.Int) uint {
	if n.Sign() < 0 || n.BitLen() > 7 {
		panic(surrender("an odd count"))
	}
	return uint(n.Uint64())
}

func floorDivide(z, x, y *big.Int) *big.Int {
	if _, rest := z.QuoRem(x, y, new(big.Int)); rest.Sign()*y.Sign() < 0 {
		z.Sub(z, big.NewInt(1))
	}
	return z
}

func binary(name string, x, y number) (number, *stop) {
	switch {
	case name == "min" || name == "max":
		order := x.compare(y)
		if order == 0 && !term.Equal(x.term(), y.term()) {
			panic(surrender("a tie"))
		} else if (order < 0) == (name == "min") {
			return x, nil
		}
		return y, nil
	case name == "/":
		return divide(x, y)
	case (x.isFloat() || y.isFloat()) && floatFunctions[name] != nil:
		return number{float: floatFunctions[name](x.toFloat(), y.toFloat())}, nil
	case (x.isFloat() || y.isFloat()) && name == "^":
		panic(surrender("a float power"))
	case x.isFloat():
		return x, notInteger(x)
	case y.isFloat():
		return y, notInteger(y)
	case divisions[name] == nil:
		return number{integer: integerFunctions[name](new(big.Int), x.integer, y.integer)}, nil
	case y.integer.Sign() == 0:
		return x, throw("evaluation_error", term.New("zero_divisor"))
	}
	return number{integer: divisions[name](new(big.Int), x.integer, y.integer)}, nil
}

func divide(x, y number) (number, *stop) {
	if y.compare(numberOf(term.Int(0))) == 0 {
		panic(surrender("a real division by zero"))
	}
	if !x.isFloat() && !y.isFloat() {
		if quotient, rest := new(big.Int).QuoRem(x.integer, y.integer, new(big.Int)); rest.Sign() == 0 {
			return number{integer: quotient}, nil
		}
	}
	return number{float: x.toFloat() / y.toFloat()}, nil
}
