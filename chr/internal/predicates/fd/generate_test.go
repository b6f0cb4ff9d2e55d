package fd_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
)

// This file generates models, each constraint as text and as a test that knows nothing of the solver.

// point has a value for each variable.
type point []*big.Int

// expression gives nil where it has no value.
type expression struct {
	text  string
	value func(point) *big.Int
}

type constraint struct {
	text  string
	holds func(point) bool
}

type generator struct {
	*rand.Rand
	domains [][]*big.Int
	// isSmall says that all values are near 0.
	isSmall bool
}

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func several[T any](n int, next func() T) []T {
	items := make([]T, n)
	for i := range items {
		items[i] = next()
	}
	return items
}

func join[T any](items []T, separator string, text func(T) string) string {
	var texts []string
	for _, item := range items {
		texts = append(texts, text(item))
	}
	return strings.Join(texts, separator)
}

func list(es []expression) string {
	return "[" + join(es, ",", func(e expression) string { return e.text }) + "]"
}

func newGenerator(seed uint64) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	// The strides and origins reach each form of domain, and the ends of the small integers.
	stride, origin := int64(1), int64(0)
	if g.isSmall = g.IntN(4) > 0; !g.isSmall {
		stride, origin = pick[int64](g, 1, 1, 20, 59, 1500, 1<<31), pick[int64](g, 0, 0, 0, 1<<28, 1<<57, 1<<60-2, -1<<60, 1<<62)
	}
	low, width := pick(g, -4, -1, 0, 1), pick(g, 2, 4, 5, 9)
	g.domains = several(2+g.IntN(3), func() (values []*big.Int) {
		origin := pick(g, origin, origin, origin, 0)
		for _, n := range g.Perm(width)[:min(width, 2+g.IntN(5))] {
			values = append(values, big.NewInt(origin+int64(low+n)*stride+g.Int64N(min(stride, 2))))
		}
		slices.SortFunc(values, (*big.Int).Cmp)
		return values
	})
	return g
}

func constant(n *big.Int) expression {
	return expression{"(" + n.String() + ")", func(point) *big.Int { return n }}
}

func variable(i int) expression {
	return expression{fmt.Sprint("X", i), func(p point) *big.Int { return p[i] }}
}

func (g *generator) small(low, high int) expression {
	return constant(big.NewInt(int64(low + g.IntN(high-low+1))))
}

func (g *generator) variable() expression { return variable(g.IntN(len(g.domains))) }
func (g *generator) member() expression   { return constant(pick(g, pick(g, g.domains...)...)) }

func (g *generator) operand() expression {
	return pick(g, g.variable, g.variable, g.variable, g.variable, g.member, func() expression { return g.small(-3, 4) })()
}

// operands has few repeats, since those make most global constraints trivial.
func (g *generator) operands() (es []expression) {
	for _, i := range g.Perm(len(g.domains)) {
		if es = append(es, variable(i)); g.IntN(8) == 0 {
			es[len(es)-1] = g.operand()
		}
	}
	return es
}

func floorMod(x, y *big.Int) *big.Int {
	r := new(big.Int).Rem(x, y)
	if r.Sign()*y.Sign() < 0 {
		r.Add(r, y)
	}
	return r
}

func apply(op string, x, y *big.Int) *big.Int {
	z := new(big.Int)
	switch op {
	case "+":
		return z.Add(x, y)
	case "-":
		return z.Sub(x, y)
	case "*":
		return z.Mul(x, y)
	case "xor":
		return z.Xor(x, y)
	case "<<", ">>":
		n := uint(new(big.Int).Abs(y).Int64())
		if y.Sign() >= 0 == (op == "<<") {
			return z.Lsh(x, n)
		}
		return z.Rsh(x, n)
	case "min", "max":
		if x.Cmp(y) < 0 == (op == "min") {
			return x
		}
		return y
	case "^":
		if y.Sign() < 0 && x.CmpAbs(big.NewInt(1)) != 0 {
			return nil
		}
		return z.Exp(x, new(big.Int).Abs(y), nil)
	}
	switch {
	case y.Sign() == 0:
		return nil
	case op == "//":
		return z.Quo(x, y)
	case op == "rem":
		return z.Rem(x, y)
	case op == "mod":
		return floorMod(x, y)
	}
	return z.Quo(z.Sub(x, floorMod(x, y)), y)
}

func binary(op string, x, y expression) expression {
	return expression{fmt.Sprintf("%s(%s,%s)", op, x.text, y.text), func(p point) *big.Int {
		if a, b := x.value(p), y.value(p); a != nil && b != nil {
			return apply(op, a, b)
		}
		return nil
	}}
}

func takesSmall(op string) bool { return op == "^" || op == "<<" || op == ">>" }

func (g *generator) expression(depth int) expression {
	if depth == 0 || g.IntN(4) == 0 {
		return g.operand()
	}
	x := g.expression(depth - 1)
	switch op := pick(g, "+", "+", "+", "-", "-", "*", "*", "//", "div", "mod", "rem", "min", "max", "xor", "^", "<<", ">>", "abs"); {
	case op == "abs":
		return expression{"abs(" + x.text + ")", binary("max", x, binary("-", constant(new(big.Int)), x)).value}
	case takesSmall(op) && g.isSmall && g.IntN(2) == 0:
		return binary(op, x, g.variable())
	case takesSmall(op):
		return binary(op, x, g.small(-1, 3))
	default:
		return binary(op, x, g.expression(depth-1))
	}
}

var relations = []string{"#=", "#=", `#\=`, "#<", "#>", "#=<", "#>="}

func related(name string, x, y expression) constraint {
	orders := map[string]string{"#=": "=", `#\=`: "<>", "#<": "<", "#>": ">", "#=<": "<=", "#>=": ">="}[name]
	return constraint{fmt.Sprintf("(%s %s %s)", x.text, name, y.text), func(p point) bool {
		a, b := x.value(p), y.value(p)
		return a != nil && b != nil && strings.IndexByte(orders, "<=>"[a.Cmp(b)+1]) >= 0
	}}
}

func (g *generator) formula(depth int) constraint {
	switch n := g.IntN(10); {
	case n == 0:
		x, low, other := g.operand(), g.member(), g.member()
		high := apply("+", low.value(nil), big.NewInt(g.Int64N(4)-1))
		return constraint{fmt.Sprintf(`(%s in %s..(%d) \/ %s)`, x.text, low.text, high, other.text), func(p point) bool {
			return x.value(p).Cmp(low.value(p)) >= 0 && x.value(p).Cmp(high) <= 0 || x.value(p).Cmp(other.value(p)) == 0
		}}
	case n < 7 || depth == 0:
		return related(pick(g, relations...), g.expression(g.IntN(3)), g.expression(g.IntN(2)))
	case n == 7 && g.IntN(2) == 0:
		a := g.formula(depth - 1)
		return constraint{`(#\ ` + a.text + ")", func(p point) bool { return !a.holds(p) }}
	}
	a, b, name := g.formula(depth-1), g.formula(depth-1), pick(g, `#/\`, `#\/`, `#\`, "#==>", "#<==", "#<==>")
	return constraint{fmt.Sprintf("(%s %s %s)", a.text, name, b.text), func(p point) bool {
		switch a, b := a.holds(p), b.holds(p); name {
		case `#/\`:
			return a && b
		case `#\/`:
			return a || b
		case "#==>":
			return !a || b
		case "#<==":
			return a || !b
		default:
			return a == b == (name == "#<==>")
		}
	}}
}

// values must be given only expressions that fit in 64 bits.
func values(p point, es ...expression) (ns []int64) {
	for _, e := range es {
		ns = append(ns, e.value(p).Int64())
	}
	return ns
}

func count(ns []int64, n int64) (total int64) {
	for _, m := range ns {
		if m == n {
			total++
		}
	}
	return total
}

func (g *generator) global() constraint {
	xs := g.operands()
	goal := func(holds func(p point, ns []int64) bool, format string, args ...any) constraint {
		return constraint{fmt.Sprintf(format, args...), func(p point) bool { return holds(p, values(p, xs...)) }}
	}
	switch g.IntN(12) {
	case 0, 1:
		return goal(func(_ point, ns []int64) bool {
			return !slices.ContainsFunc(ns, func(n int64) bool { return count(ns, n) > 1 })
		}, "%s(%s)", pick(g, "all_different", "all_distinct", "all_distinct"), list(xs))
	case 2:
		factors, sum := several(len(xs), func() expression { return g.small(-3, 3) }), constant(new(big.Int))
		for i, x := range xs {
			sum = binary("+", sum, binary("*", factors[i], x))
		}
		name, right := pick(g, relations...), g.expression(1)
		return constraint{fmt.Sprintf("scalar_product(%s,%s,%s,%s)", list(factors), list(xs), name, right.text), related(name, sum, right).holds}
	case 3:
		items := several(1+g.IntN(4), g.operand)
		return goal(func(p point, ns []int64) bool {
			return ns[0] >= 1 && ns[0] <= int64(len(items)) && values(p, items...)[ns[0]-1] == ns[1]
		}, "element(%s,%s,%s)", xs[0].text, list(items), xs[1].text)
	case 4:
		xs = xs[:min(len(xs), 2+g.IntN(2))]
		rows := several(g.IntN(20), func() []expression { return several(len(xs), g.member) })
		return goal(func(p point, ns []int64) bool {
			return slices.ContainsFunc(rows, func(row []expression) bool { return slices.Equal(values(p, row...), ns) })
		}, "tuples_in([%s],[%s])", list(xs), join(rows, ",", list))
	case 5:
		ys := g.operands()
		return goal(func(p point, ns []int64) bool { return slices.Compare(ns, values(p, ys...)) <= 0 }, "lex_chain([%s,%s])", list(xs), list(ys))
	case 6:
		return goal(func(_ point, ns []int64) bool {
			at := int64(1)
			for step := range ns {
				if at = ns[at-1]; at < 1 || at > int64(len(ns)) || (at == 1) != (step == len(ns)-1) {
					return false
				}
			}
			return true
		}, "circuit(%s)", list(xs))
	case 7:
		var keys []int64
		var counts []expression
		var pairs []string
		for _, key := range values(nil, several(6, g.member)...) {
			if !slices.Contains(keys, key) {
				n := pick(g, expression{text: "_"}, expression{text: "_"}, g.small(0, 2), g.variable())
				keys, counts, pairs = append(keys, key), append(counts, n), append(pairs, fmt.Sprintf("(%d)-%s", key, n.text))
			}
		}
		return goal(func(p point, ns []int64) bool {
			total := int64(0)
			for i, key := range keys {
				if total += count(ns, key); counts[i].value != nil && values(p, counts[i])[0] != count(ns, key) {
					return false
				}
			}
			return total == int64(len(ns))
		}, "global_cardinality(%s,[%s],[%s])", list(xs), strings.Join(pairs, ","), pick(g, "", "consistency(value)"))
	case 8:
		lengths := several(len(xs), func() expression { return g.small(0, 3) })
		return goal(func(p point, ns []int64) bool {
			for i, d := range values(p, lengths...) {
				for j, e := range values(p, lengths[:i]...) {
					if ns[i]+d > ns[j] && ns[j]+e > ns[i] {
						return false
					}
				}
			}
			return true
		}, "serialized(%s,%s)", list(xs), list(lengths))
	case 9:
		amount := func() expression { return pick(g, g.small(1, 3), g.small(1, 2), g.small(1, 2), g.operand()) }
		if !g.isSmall {
			amount = func() expression { return g.small(1, 3) }
		}
		lengths, uses, limit := several(len(xs), amount), several(len(xs), amount), 2+g.Int64N(3)
		var tasks []string
		for i, x := range xs {
			tasks = append(tasks, fmt.Sprintf("task(%s,%s,_,%s,_)", x.text, lengths[i].text, uses[i].text))
		}
		return goal(func(p point, ns []int64) bool {
			lengths, uses := values(p, lengths...), values(p, uses...)
			for _, time := range ns {
				use := int64(0)
				for i, start := range ns {
					if start <= time && time < start+lengths[i] {
						use += uses[i]
					}
				}
				if use > limit {
					return false
				}
			}
			return slices.Min(lengths) > 0 && slices.Min(uses) >= 0
		}, "cumulative([%s],[limit(%d)])", strings.Join(tasks, ","), limit)
	case 10:
		order := g.IntN(3)
		return constraint{fmt.Sprintf("zcompare(O%d,%s,%s), O%[1]d = (%[4]c)", g.Uint32(), xs[0].text, xs[1].text, "<=>"[order]),
			func(p point) bool { return xs[0].value(p).Cmp(xs[1].value(p)) == order-1 }}
	}
	return constraint{xs[0].text + " = " + xs[1].text, related("#=", xs[0], xs[1]).holds}
}
