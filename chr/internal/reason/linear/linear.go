// Package linear decides whether linear inequalities have a solution, and finds a small one.
//
// It eliminates one variable after another, as Fourier and Motzkin did, and rounds the bounds
// of sums of integers. That may miss a contradiction, but never invents one.
package linear

import (
	"math"
	"slices"
)

// Expr is a sum of multiples of variables, and a constant. It is never modified.
type Expr struct {
	// terms are in the order of their variables, and none has the factor 0.
	terms    []product
	constant int64
	// TooLarge says that a number did not fit, so that the rest means nothing.
	TooLarge bool
}

type product struct {
	variable int
	factor   int64
}

// Constant returns the expression n.
func Constant(n int64) Expr { return Expr{constant: n, TooLarge: n == math.MinInt64} }

// Variable returns the variable with this number.
func Variable(number int) Expr { return Expr{terms: []product{{number, 1}}} }

// Value returns the value of an expression that has no variable.
func (e Expr) Value() (n int64, ok bool) { return e.constant, len(e.terms) == 0 && !e.TooLarge }

// Equal reports whether two expressions are the same.
func (e Expr) Equal(f Expr) bool {
	return e.constant == f.constant && slices.Equal(e.terms, f.terms) && !e.TooLarge && !f.TooLarge
}

// Plus returns e + k*f.
func (e Expr) Plus(k int64, f Expr) Expr {
	sum := Expr{TooLarge: e.TooLarge || f.TooLarge, terms: make([]product, 0, len(e.terms)+len(f.terms))}
	add := func(a, b int64) int64 {
		n := a + k*b
		// Floats are exact enough to tell whether that has wrapped around.
		sum.TooLarge = sum.TooLarge || math.Abs(float64(a))+math.Abs(float64(k)*float64(b)) >= 1<<62
		return n
	}
	sum.constant = add(e.constant, f.constant)
	for a, b := e.terms, f.terms; len(a)+len(b) > 0; {
		var next product
		switch {
		case len(b) == 0 || len(a) > 0 && a[0].variable < b[0].variable:
			next, a = a[0], a[1:]
		case len(a) == 0 || b[0].variable < a[0].variable:
			next, b = product{b[0].variable, add(0, b[0].factor)}, b[1:]
		default:
			next, a, b = product{a[0].variable, add(a[0].factor, b[0].factor)}, a[1:], b[1:]
		}
		if next.factor != 0 {
			sum.terms = append(sum.terms, next)
		}
	}
	return sum
}

// Minus returns e - f.
func (e Expr) Minus(f Expr) Expr { return e.Plus(-1, f) }

// Times returns k*e.
func (e Expr) Times(k int64) Expr { return Expr{}.Plus(k, e) }

// At returns e with the variables replaced by their values. Those that have none count as 0.
func (e Expr) At(values map[int]int64) Expr {
	sum := Expr{constant: e.constant, TooLarge: e.TooLarge}
	for _, t := range e.terms {
		sum = sum.Plus(t.factor, Constant(values[t.variable]))
	}
	return sum
}

func (e Expr) factor(variable int) int64 {
	for _, t := range e.terms {
		if t.variable == variable {
			return t.factor
		}
	}
	return 0
}

// Fact says that an expression is at least 0, or if it is Strict, more than 0.
type Fact struct {
	Expr
	Strict bool
}

// AtMost is a =< b.
func AtMost(a, b Expr) Fact { return Fact{Expr: b.Minus(a)} }

// Less is a < b.
func Less(a, b Expr) Fact { return Fact{b.Minus(a), true} }

// Not returns the opposite of f.
func (f Fact) Not() Fact { return Fact{f.Times(-1), !f.Strict} }

// Solver says how to read facts.
type Solver struct {
	// IsInteger reports whether a variable takes only integers, and not any real number.
	IsInteger func(variable int) bool
	// Spend is told of the work done. It may panic to end it.
	Spend func(steps int)
}

// maxFacts bounds the facts of one stage, whose number can square at the next. Dropping
// the others can only hide a contradiction.
const maxFacts = 200

// stage has the facts that bounded a variable when it was eliminated.
type stage struct {
	variable int
	bounds   []Fact
}

// Refutes reports whether the facts certainly have no solution.
func (s Solver) Refutes(facts []Fact) bool {
	_, possible := s.eliminate(facts)
	return !possible
}

func (s Solver) eliminate(facts []Fact) (stages []stage, possible bool) {
	var left []Fact
	add := func(f Fact) (possible bool) {
		s.Spend(2 + len(left)/8)
		if f.TooLarge {
			return true
		}
		if f = s.rounded(f); len(f.terms) == 0 {
			return f.constant > 0 || f.constant == 0 && !f.Strict
		}
		switch i := slices.IndexFunc(left, func(g Fact) bool { return slices.Equal(f.terms, g.terms) }); {
		case i < 0 && len(left) < maxFacts:
			left = append(left, f)
		case i >= 0 && (f.constant < left[i].constant || f.constant == left[i].constant && f.Strict):
			left[i] = f
		}
		return true
	}
	for _, f := range facts {
		if !add(f) {
			return nil, false
		}
	}
	for len(left) > 0 {
		next := stage{variable: s.easiest(left)}
		left = slices.DeleteFunc(left, func(f Fact) bool {
			if f.factor(next.variable) == 0 {
				return false
			}
			next.bounds = append(next.bounds, f)
			return true
		})
		for _, low := range next.bounds {
			for _, high := range next.bounds {
				a, b := low.factor(next.variable), -high.factor(next.variable)
				if a > 0 && b > 0 && !add(Fact{low.Times(b).Plus(a, high.Expr), low.Strict || high.Strict}) {
					return nil, false
				}
			}
		}
		stages = append(stages, next)
	}
	return stages, true
}

// rounded divides a fact by its common factor. For integers, 2x > 1 thus becomes x >= 1.
func (s Solver) rounded(f Fact) Fact {
	var divisor int64
	integers := true
	for _, t := range f.terms {
		divisor, integers = gcd(divisor, t.factor), integers && s.IsInteger(t.variable)
	}
	if !integers {
		divisor = gcd(divisor, f.constant)
	} else if f.Strict {
		f.constant, f.Strict = f.constant-1, false
	}
	if divisor > 1 {
		f.terms, f.constant = slices.Clone(f.terms), floorDiv(f.constant, divisor)
		for i := range f.terms {
			f.terms[i].factor /= divisor
		}
	}
	return f
}

// easiest picks the variable whose elimination makes the fewest facts. It prefers one that has
// only the factors 1 and -1, since for integers too nothing is lost then.
func (s Solver) easiest(facts []Fact) int {
	type tally struct{ variable, low, high, penalty int }
	var tallies []tally
	for _, f := range facts {
		s.Spend(1)
		for _, t := range f.terms {
			i := slices.IndexFunc(tallies, func(c tally) bool { return c.variable == t.variable })
			if i < 0 {
				i, tallies = len(tallies), append(tallies, tally{variable: t.variable})
			}
			if t.factor > 0 {
				tallies[i].low++
			} else {
				tallies[i].high++
			}
			if t.factor != 1 && t.factor != -1 {
				tallies[i].penalty = maxFacts
			}
		}
	}
	cost := func(t tally) int { return t.low * t.high * (1 + t.penalty) }
	return slices.MinFunc(tallies, func(a, b tally) int { return cost(a) - cost(b) }).variable
}

// maxTries bounds the values that Example tries for all variables together, and
// maxValues those for one.
const maxTries, maxValues = 2000, 32

// Example looks for a solution in integers near 0. A variable that it leaves out is 0.
func (s Solver) Example(facts []Fact) (values map[int]int64, ok bool) {
	s.IsInteger = func(int) bool { return true }
	stages, possible := s.eliminate(facts)
	values, tries := map[int]int64{}, 0
	var choose func(left int) bool
	choose = func(left int) bool {
		if left == 0 {
			return !slices.ContainsFunc(facts, func(f Fact) bool {
				n, ok := f.At(values).Value()
				return !ok || n < 0 || n == 0 && f.Strict
			})
		}
		next := stages[left-1]
		delete(values, next.variable)
		low, high := int64(-1<<62), int64(1<<62)
		for _, f := range next.bounds {
			if k, rest := f.factor(next.variable), f.At(values).constant; k > 0 {
				low = max(low, -floorDiv(rest, k))
			} else {
				high = min(high, floorDiv(rest, -k))
			}
		}
		for i := int64(0); i < maxValues && tries < maxTries; i++ {
			// The steps from the value nearest to 0 are 0, 1, -1, 2, -2...
			if n := min(max(0, low), high) + (i+1)/2*(i%2*2-1); low <= n && n <= high {
				s.Spend(len(facts))
				if values[next.variable], tries = n, tries+1; choose(left - 1) {
					return true
				}
			}
		}
		return false
	}
	return values, possible && choose(len(stages))
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// floorDiv divides by a positive number, rounding down.
func floorDiv(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}
