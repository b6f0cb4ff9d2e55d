package arith

import (
	"errors"
	"io"
	"math/big"
	"os"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

type fixture struct {
	heap.Heap
	Evaluator
}

func newFixture() *fixture {
	f := new(fixture)
	f.Init()
	return f
}

func (f *fixture) parse(t testing.TB, text string) heap.Word {
	t.Helper()
	clause, err := syntax.Parse(text, syntax.Options{Ops: syntax.DefaultOps()})
	if err != nil {
		t.Fatal(err)
	}
	return f.Import(clause.Term, nil)
}

// operands returns the values of a list of expressions.
func (f *fixture) operands(t testing.TB, text string) []heap.Word {
	items := f.Items(f.parse(t, text))
	for i, item := range items {
		items[i] = f.Eval(&f.Heap, item)
	}
	return items
}

func show(t term.Term) string {
	return syntax.Format(t, syntax.WriteOptions{Ops: syntax.DefaultOps(), Quoted: true})
}

// outcome shows the result of compute, or error(Formal).
func (f *fixture) outcome(compute func() heap.Word) (text string) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *term.Exception:
			text = show(term.Error.Of(r.Ball.(*term.Compound).Args[0]))
		case heap.Interrupted:
			text = "interrupted"
		default:
			panic(r)
		}
	}()
	return show(f.Export(compute(), nil))
}

func (f *fixture) answer(expr heap.Word) string {
	return f.outcome(func() heap.Word { return f.Eval(&f.Heap, expr) })
}

func TestRecordedAnswers(t *testing.T) {
	text, err := os.ReadFile("testdata/answers.txt")
	if err != nil {
		t.Fatal(err)
	}
	f, reader := newFixture(), syntax.NewReader("answers.txt", string(text))
	for {
		clause, err := reader.Read(syntax.Options{Ops: syntax.DefaultOps()})
		if errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		sides, _ := term.Match(clause.Term, term.Equals, 2)
		expr, want := f.Import(sides[0], nil), show(sides[1])
		if got := f.answer(expr); got != want {
			t.Errorf("%s = %s, want %s", show(sides[0]), got, want)
		}
		if !expr.IsStruct() {
			continue
		}
		if op, ok := Lookup(f.FunctorOf(expr).Name(), f.FunctorOf(expr).Arity()); ok {
			a, b := f.Arg(expr, 0), f.Arg(expr, len(f.Args(expr))-1)
			if got := f.outcome(func() heap.Word { return f.Apply(&f.Heap, op, a, b) }); got != want {
				t.Errorf("Apply: %s = %s, want %s", show(sides[0]), got, want)
			}
		}
	}
}

// These are the cases for which SWI-Prolog 9.0.4 has no answer, or a wrong one.
func TestOwnAnswers(t *testing.T) {
	const tooLarge = "error(resource_error(integer_size))"
	f := newFixture()
	for expr, want := range map[string]string{
		"_ + 1":                             "error(instantiation_error)",
		"inf / nan":                         "error(evaluation_error(undefined))",
		"inf ** -1":                         "0.0",
		"min(inf, inf)":                     "1.0Inf",
		"inf << 1":                          "error(type_error(integer,1.0Inf))",
		"-(2^63) / -1":                      "9223372036854775808",
		"1 / inf":                           "0.0",
		"-1 >> 10**30":                      "-1",
		"0 << 10**30":                       "0",
		"1 << (1 << 40)":                    tooLarge,
		"10^10^10":                          tooLarge,
		"9**(9**9)":                         tooLarge,
		"2^(10^30)":                         tooLarge,
		"(1<<540000000) * (3<<540000000)":   tooLarge,
		"(1<<1073741823) + (1<<1073741823)": tooLarge,
		"msb(1 << 1073741823)":              "1073741823",
		"msb(3^3000000)":                    "4754887",
		"1r2 ** (10**30)":                   tooLarge,
		"powm(1r2, 1, 3)":                   "error(type_error(integer,1r2))",
		"float(rationalize(1.0e-100))":      "1.0e-100",
		"rational(3^(1 rdiv 10**400))":      "1",
		"powm(2.0, 1, 3)":                   "error(type_error(integer,2.0))",
		"log2(8) + log(2, 8)":               "6.0",
		"cot(0.5)":                          "1.830487721712452",
		"acot(1)":                           "0.7853981633974483",
		"trunc(-1.5) + plus(2, 3)":          "4",
		"succ(max_integer)":                 "9223372036854775808",
		"min_tagged_integer - 1":            "-1152921504606846977",
	} {
		if got := f.answer(f.parse(t, expr)); got != want {
			t.Errorf("%s = %s, want %s", expr, got, want)
		}
	}
}

func TestCompare(t *testing.T) {
	f := newFixture()
	const ascending = "[-inf, -(10^400), -(2^70)-1, -(2^70), -1.0e19, -(2^60)-1, -1, 0, 0.5, 2^60-1, 2^60, 2^64, 2^64+1, 1.0e30, 10^400, inf]"
	expressions, values := f.Items(f.parse(t, ascending)), f.operands(t, ascending)
	nan := f.parse(t, "nan")
	for i := range values {
		for j := range values {
			want := max(-1, min(1, i-j))
			if got := f.Evaluator.Compare(&f.Heap, values[i], values[j]); got != want {
				t.Errorf("values %d and %d: got %d", i, j, got)
			}
			if got := f.Evaluator.Compare(&f.Heap, expressions[i], expressions[j]); got != want {
				t.Errorf("expressions %d and %d: got %d", i, j, got)
			}
		}
		if got := f.Evaluator.Compare(&f.Heap, values[i], nan); got != Unordered {
			t.Errorf("value %d and NaN: got %d", i, got)
		}
	}
}

// ruleBody builds V*A-W+D, the expression of an unfolded sum rule.
func (f *fixture) ruleBody(t testing.TB, operands string) heap.Word {
	w := f.operands(t, operands)
	product := f.NewStruct(term.Intern("*"), w[0], w[1])
	return f.NewStruct(term.Plus, f.NewStruct(term.Minus, product, w[2]), w[3])
}

var ruleOperands = map[string]string{
	"small": "[64, 100, 2016, 666]",
	"float": "[64, 0.5, 2016, 1.5]",
	"shift": "[2^1600, 3^1010, 2^3199-2^1599, 5^1370]",
	"big":   "[7^570, 3^1010, 2^3199-2^1599, 5^1370]",
}

func TestOnlyTheResultIsAllocated(t *testing.T) {
	for name, operands := range ruleOperands {
		f := newFixture()
		expr := f.ruleBody(t, operands)
		top := f.Top
		evaluate := func() { f.Top = top; f.Eval(&f.Heap, expr) }
		for range 20 { // every scratch integer takes every role in turn
			evaluate()
		}
		if n := testing.AllocsPerRun(100, evaluate); n != 0 {
			t.Errorf("%s: %v Go allocations", name, n)
		}
		f.Top = top
		if result := f.Eval(&f.Heap, expr); result.IsBox() && result.Addr() != top || result.IsInt() && f.Top != top {
			t.Errorf("%s: temporaries were left on the heap", name)
		}
	}
}

func BenchmarkEval(b *testing.B) {
	for name, operands := range ruleOperands {
		b.Run(name, func(b *testing.B) {
			f := newFixture()
			expr := f.ruleBody(b, operands)
			for top := f.Top; b.Loop(); f.Top = top {
				f.Eval(&f.Heap, expr)
			}
		})
	}
}

func TestDeepExpressions(t *testing.T) {
	f := newFixture()
	left, right := heap.Int(0), heap.Int(0)
	for range 300_000 {
		left, right = f.NewStruct(term.Plus, left, heap.Int(1)), f.NewStruct(term.Plus, heap.Int(1), right)
	}
	if l, r := f.answer(left), f.answer(right); l != "300000" || r != "300000" {
		t.Errorf("got %s and %s", l, r)
	}
	if len(f.stack) > 0 {
		t.Errorf("%d operands were kept", len(f.stack))
	}
	f.SetLimit(f.Used() + 1<<20)
	if got := f.answer(left); got != "error(resource_error(memory))" {
		t.Errorf("under a memory limit: got %s", got)
	}
}

func TestDeepExpressionsOfEveryType(t *testing.T) {
	for operand, want := range map[string]string{"0.5": "50000.0", "1r3": "100000r3", "2**70": "118059162071741130342400000"} {
		f := newFixture()
		x := f.operands(t, "["+operand+"]")[0]
		left, products := heap.Int(0), heap.Int(0)
		for range 100_000 {
			left = f.NewStruct(term.Minus, left, x)
			products = f.NewStruct(term.Plus, products, f.NewStruct(term.Intern("*"), x, heap.Int(1)))
		}
		if l, p := f.answer(left), f.answer(products); l != "-"+want || p != want {
			t.Errorf("%s: got %s and %s", operand, l, p)
		}
	}
}

func TestCyclicExpression(t *testing.T) {
	f := newFixture()
	x := f.NewVar()
	f.Unify(x, f.NewStruct(term.Plus, x, x))
	if got, want := f.answer(x), "error(type_error(expression,... + ...))"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLongCycle(t *testing.T) {
	f := newFixture()
	x := f.NewVar()
	cycle, branch := x, heap.Int(0)
	for i := range 3 * suspectDepth {
		branch = f.NewStruct(term.Minus, branch)
		cycle = f.NewStruct(term.Plus, cycle, heap.Int(int64(i)))
	}
	f.Unify(x, f.NewStruct(term.Plus, cycle, branch))
	if got := f.answer(x); !strings.HasPrefix(got, "error(type_error(expression,") {
		t.Errorf("got %.60s", got)
	}
}

func TestCancellation(t *testing.T) {
	f := newFixture()
	shared := heap.Int(0)
	for range 100 {
		shared = f.NewStruct(term.Plus, shared, shared)
	}
	power := f.parse(t, "3^40000000")
	f.Interrupt.Store(true)
	for _, expr := range []heap.Word{shared, power} {
		if got := f.answer(expr); got != "interrupted" {
			t.Errorf("got %.40s", got)
		}
	}
	f.Interrupt.Store(false)
	if got := f.answer(f.parse(t, "2^64 + 0")); got != "18446744073709551616" {
		t.Errorf("afterwards: got %s", got)
	}
}

func TestRandom(t *testing.T) {
	f := newFixture()
	bound := new(big.Int).Lsh(big.NewInt(3), 70)
	expr, upperThird := f.parse(t, "random(3 << 70)"), 0
	f.Seed(1)
	first := f.answer(expr)
	for range 300 {
		n := f.Big(f.Eval(&f.Heap, expr), new(big.Int))
		if n.Sign() < 0 || n.Cmp(bound) >= 0 {
			t.Fatalf("%v is out of range", n)
		}
		upperThird += int(n.Bit(71))
	}
	if upperThird < 70 || upperThird > 130 {
		t.Errorf("%d of 300 fell in the upper third", upperThird)
	}
	if f.Seed(1); f.answer(expr) != first {
		t.Error("the same seed gave another number")
	}
}
