package arith

import (
	"math"
	"time"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Op identifies an evaluable function.
type Op uint8

// The functions that have a short cut for small integers: binary ones, then
// unary ones. Lookup gives the others.
const (
	unknown Op = iota
	Add        // +
	Sub        // -
	Mul        // *
	IntDiv     // //
	Mod        // mod
	Rem        // rem
	Div        // div
	Min        // min
	Max        // max
	And        // /\
	Or         // \/
	Xor        // xor
	Shl        // <<
	Shr        // >>
	Neg        // -
	Abs        // abs

	// These are not among them, but are known by name inside the package.
	roundToward
	realDiv    // /
	exactDiv   // rdiv
	starPower  // **
	caretPower // ^
)

// maxArity is that of powm/3.
const maxArity = 3

// function has exactly one of its implementations set.
type function struct {
	name     string
	constant func(e *Evaluator, x *number)
	unary    func(e *Evaluator, x *number)
	binary   func(e *Evaluator, x, y *number)
	ternary  func(e *Evaluator, x, y, z *number)
}

func (f *function) arity() int {
	switch {
	case f.constant != nil:
		return 0
	case f.unary != nil:
		return 1
	case f.ternary != nil:
		return 3
	}
	return 2
}

// functions is indexed by Op.
var functions = [...]function{
	Add:         {name: "+", binary: (*Evaluator).add},
	Sub:         {name: "-", binary: (*Evaluator).subtract},
	Mul:         {name: "*", binary: (*Evaluator).multiply},
	IntDiv:      {name: "//", binary: (*Evaluator).divideIntegers},
	Mod:         {name: "mod", binary: (*Evaluator).divideIntegers},
	Rem:         {name: "rem", binary: (*Evaluator).divideIntegers},
	Div:         {name: "div", binary: (*Evaluator).divideIntegers},
	Min:         {name: "min", binary: (*Evaluator).min},
	Max:         {name: "max", binary: (*Evaluator).max},
	And:         {name: `/\`, binary: (*Evaluator).bitwise},
	Or:          {name: `\/`, binary: (*Evaluator).bitwise},
	Xor:         {name: "xor", binary: (*Evaluator).bitwise},
	Shl:         {name: "<<", binary: (*Evaluator).shift},
	Shr:         {name: ">>", binary: (*Evaluator).shift},
	Neg:         {name: "-", unary: (*Evaluator).negate},
	Abs:         {name: "abs", unary: (*Evaluator).abs},
	roundToward: {name: "roundtoward"}, // a special form: see Evaluator.enter
	realDiv:     {name: "/", binary: (*Evaluator).divide},
	exactDiv:    {name: "rdiv", binary: (*Evaluator).divideRationals},
	starPower:   {name: "**", binary: (*Evaluator).power},
	caretPower:  {name: "^", binary: (*Evaluator).power},

	{name: "+", unary: func(*Evaluator, *number) {}},
	{name: "eval", unary: func(*Evaluator, *number) {}},
	{name: "plus", binary: (*Evaluator).add},
	{name: "succ", unary: (*Evaluator).successor},
	{name: "sign", unary: (*Evaluator).signum},
	{name: "copysign", binary: (*Evaluator).copySign},
	{name: "gcd", binary: (*Evaluator).gcd},
	{name: "lcm", binary: (*Evaluator).lcm},
	{name: "powm", ternary: (*Evaluator).powerModulo},

	{name: `\`, unary: (*Evaluator).complement},
	{name: "msb", unary: (*Evaluator).msb},
	{name: "lsb", unary: (*Evaluator).lsb},
	{name: "popcount", unary: (*Evaluator).popCount},
	{name: "getbit", binary: (*Evaluator).getBit},

	{name: "float", unary: floatFunction(func(f float64) float64 { return f })},
	{name: "integer", unary: roundWith(math.Round)},
	{name: "round", unary: roundWith(math.Round)},
	{name: "truncate", unary: roundWith(math.Trunc)},
	{name: "trunc", unary: roundWith(math.Trunc)},
	{name: "floor", unary: roundWith(math.Floor)},
	{name: "ceiling", unary: roundWith(math.Ceil)},
	{name: "ceil", unary: roundWith(math.Ceil)},
	{name: "float_integer_part", unary: (*Evaluator).integerPart},
	{name: "float_fractional_part", unary: (*Evaluator).fractionalPart},
	{name: "nexttoward", binary: floatFunction2(math.Nextafter)},

	{name: "rational", unary: (*Evaluator).rational},
	{name: "rationalize", unary: (*Evaluator).rationalize},
	{name: "numerator", unary: (*Evaluator).numerator},
	{name: "denominator", unary: (*Evaluator).denominator},

	{name: "sqrt", unary: (*Evaluator).sqrt},
	{name: "exp", unary: floatFunction(exp)},
	{name: "log", unary: floatFunction(naturalLog)},
	{name: "log", binary: floatFunction2(func(base, f float64) float64 { return naturalLog(f) / naturalLog(base) })},
	{name: "log2", unary: floatFunction(logarithm(ln2))},
	{name: "log10", unary: floatFunction(logarithm(ln10))},
	{name: "sin", unary: floatFunction(sin)},
	{name: "cos", unary: floatFunction(cos)},
	{name: "tan", unary: floatFunction(tan)},
	{name: "cot", unary: floatFunction(func(f float64) float64 { return 1 / tan(f) })},
	{name: "asin", unary: floatFunction(asin)},
	{name: "acos", unary: floatFunction(acos)},
	{name: "atan", unary: floatFunction(atan)},
	{name: "acot", unary: floatFunction(func(f float64) float64 { return atan(1 / f) })},
	{name: "atan", binary: floatFunction2(atan2)},
	{name: "atan2", binary: floatFunction2(atan2)},
	{name: "sinh", unary: floatFunction(math.Sinh)},
	{name: "cosh", unary: floatFunction(math.Cosh)},
	{name: "tanh", unary: floatFunction(math.Tanh)},
	{name: "asinh", unary: floatFunction(math.Asinh)},
	{name: "acosh", unary: floatFunction(math.Acosh)},
	{name: "atanh", unary: floatFunction(math.Atanh)},
	{name: "acoth", unary: floatFunction(func(f float64) float64 { return math.Atanh(1 / f) })},
	{name: "erf", unary: floatFunction(math.Erf)},
	{name: "erfc", unary: floatFunction(math.Erfc)},
	{name: "lgamma", unary: floatFunction(logGamma)},

	{name: "pi", constant: floatConstant(math.Pi)},
	{name: "e", constant: floatConstant(math.E)},
	{name: "inf", constant: floatConstant(math.Inf(1))},
	{name: "infinite", constant: floatConstant(math.Inf(1))},
	{name: "nan", constant: floatConstant(term.NaN)},
	{name: "epsilon", constant: floatConstant(0x1p-52)},
	{name: "max_integer", constant: intConstant(math.MaxInt64)},
	{name: "min_integer", constant: intConstant(math.MinInt64)},
	{name: "max_tagged_integer", constant: intConstant(heap.MaxInt)},
	{name: "min_tagged_integer", constant: intConstant(heap.MinInt)},

	{name: "random", unary: (*Evaluator).randomBelow},
	{name: "random_float", constant: (*Evaluator).randomFloat},
	{name: "cputime", constant: func(_ *Evaluator, x *number) { x.setFloat(CPUTime().Seconds()) }},
	{name: "realtime", constant: func(_ *Evaluator, x *number) { x.setInt(time.Now().Unix()) }},
}

func floatConstant(f float64) func(*Evaluator, *number) {
	return func(_ *Evaluator, x *number) { x.setFloat(f) }
}

func intConstant(n int64) func(*Evaluator, *number) {
	return func(_ *Evaluator, x *number) { x.setInt(n) }
}

var (
	// indicators is indexed by Op.
	indicators []term.Indicator
	// byName is indexed by atom and arity. It is short, because these atoms
	// are among the first that the process interns.
	byName [][maxArity + 1]Op
)

func init() {
	indicators = make([]term.Indicator, len(functions))
	for op := Add; int(op) < len(functions); op++ {
		pi := term.Indicator{Name: term.Intern(functions[op].name), Arity: functions[op].arity()}
		for len(byName) <= int(pi.Name) {
			byName = append(byName, [maxArity + 1]Op{})
		}
		indicators[op], byName[pi.Name][pi.Arity] = pi, op
	}
}

func find(name term.Atom, arity int) Op {
	if uint(name) < uint(len(byName)) && uint(arity) <= maxArity {
		return byName[name][arity]
	}
	return unknown
}

// Lookup returns the function of that name and arity, if Apply can apply it.
// The rest, powm/3 and roundtoward/2, are left to Eval.
func Lookup(name term.Atom, arity int) (Op, bool) {
	op := find(name, arity)
	if op == unknown || op == roundToward || arity > 2 {
		return unknown, false
	}
	return op, true
}

// Functions lists every evaluable function. The result must not be modified.
func Functions() []term.Indicator { return indicators[Add:] }
