package chr_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/big"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
)

type LineItem struct {
	SKU      chr.Atom
	Quantity int
	Note     string `prolog:"-"`
}

type pair struct {
	Left  string
	Right float64
}

type point struct {
	_    struct{} `prolog:"pt"`
	X, Y int
}

type HTTPRequest struct{ Path string }

type box[T any] struct{ Content T }

type chain struct{ Next *chain }

type cents int32

func twoToThe(n uint) *big.Int { return new(big.Int).Lsh(big.NewInt(1), n) }

func TestValuesRoundTrip(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	for _, c := range []struct {
		value any
		text  prolog.TermString
	}{
		{42, "42"},
		{int8(-128), "-128"},
		{cents(250), "250"},
		{int64(math.MinInt64), "-9223372036854775808"},
		{uint64(math.MaxUint64), "18446744073709551615"},
		{twoToThe(100), "1267650600228229401496703205376"},
		{big.NewInt(-7), "-7"},
		{1.5, "1.5"},
		{float32(0.25), "0.25"},
		{true, "true"},
		{false, "false"},
		{"", `""`},
		{"a). halt. % ?\n\"é", `"a). halt. % ?\n\"é"`},
		{chr.Atom("Hello world"), "'Hello world'"},
		{[]int{}, "[]"},
		{[][]chr.Atom{{"a"}, {}}, "[[a],[]]"},
		{[2]byte{1, 2}, "[1,2]"},
		{map[chr.Atom]int{"b": 2, "a": 1}, "[a-1,b-2]"},
		{map[int]string{10: "x", 9: "y"}, `[9-"y",10-"x"]`},
		{LineItem{SKU: "tea", Quantity: 3}, "line_item(tea,3)"},
		{&point{X: 1, Y: 2}, "pt(1,2)"},
		{pair{Left: "l", Right: 2}, `pair("l",2.0)`},
		{HTTPRequest{"/"}, `http_request("/")`},
		{box[[]point]{[]point{{X: 3, Y: 4}}}, "box([pt(3,4)])"},
		{engine.NewAtom("abc"), "abc"},
		{engine.Integer(5), "5"},
	} {
		solution := sys.QuerySolution(t.Context(), "X = ?.", c.value)
		var text struct{ X prolog.TermString }
		if err := solution.Scan(&text); err != nil || text.X != c.text {
			t.Errorf("%#v went in as %s (%v), want %s", c.value, text.X, err, c.text)
		}
		back := reflect.MakeMap(reflect.MapOf(reflect.TypeFor[string](), reflect.TypeOf(c.value)))
		must(t, solution.Scan(back.Interface()))
		if got := back.MapIndex(reflect.ValueOf("X")).Interface(); !reflect.DeepEqual(got, c.value) {
			t.Errorf("%#v came back as %#v", c.value, got)
		}

		term, err := chr.TermOf(c.value)
		must(t, err)
		wantAnswers(t, sys, "true", "? == ?", term, c.value)
		dest := reflect.New(reflect.TypeOf(c.value))
		must(t, chr.ScanTerm(term, dest.Interface()))
		if got := dest.Elem().Interface(); !reflect.DeepEqual(got, c.value) {
			t.Errorf("%#v came back from TermOf as %#v", c.value, got)
		}
	}
}

func TestValuesWithoutATerm(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	loop := &chain{}
	loop.Next = loop
	nest := []any{nil}
	nest[0] = nest
	for _, c := range []struct {
		value any
		want  string
	}{
		{nil, "nil has no term"},
		{(*big.Int)(nil), "nil has no term"},
		{[]engine.Term{nil}, "nil has no term"},
		{make(chan int), "chan int has no term"},
		{strings.Builder{}, "no exported fields"},
		{struct{ A int }{}, "name the type"},
		{map[point]int{}, "keys are not integers or text"},
		{loop, "cyclic"},
		{nest, "cyclic"},
	} {
		wantMessage(t, sys.QuerySolution(t.Context(), "_ = f(?, ?)", 1, c.value).Err(), "argument 2", c.want)
	}
}

func TestScanIntoAny(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	var got map[string]any
	must(t, sys.QuerySolution(t.Context(), `I = 1, B is 2^70, F = 0.5, A = a, S = "s", L = [1,[],[b]], V = _, _Hidden = 1, C = f(x)`).Scan(&got))
	if c, ok := got["C"].(engine.Compound); !ok || c.Functor().String() != "f" || c.Arg(0) != engine.NewAtom("x") {
		t.Errorf("C = %#v", got["C"])
	}
	delete(got, "C")
	want := map[string]any{"I": 1, "B": twoToThe(70), "F": 0.5, "A": "a", "S": "s", "L": []any{1, []any{}, []any{"b"}}, "V": nil}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v", got)
	}
}

func TestDecodedJSONComesBack(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	for _, text := range []string{
		`{"id": 7, "note": null, "paid": false, "lines": [{"sku": "tea", "n": 2.5}, null], "flags": [true, [false]], "none": []}`,
		`{"true": "true", "null": "null", "": {"": true}}`,
		`[null, true, "x", 1]`,
		`[false, {"a": 1}]`,
		`"text"`,
	} {
		var in any
		must(t, json.Unmarshal([]byte(text), &in))
		var out struct{ X any }
		must(t, sys.QuerySolution(t.Context(), "X = ?", in).Scan(&out))
		if !reflect.DeepEqual(out.X, in) {
			t.Errorf("%s came back as %#v", text, out.X)
		}
	}
	wantAnswers(t, sys, `X = ["a"-null, "b"-[null, true]]`, "X = ?", map[string]any{"a": nil, "b": []any{nil, true}})
	wantAnswers(t, sys, "X = [12345678901234567890, 1.5]", "X = ?", []json.Number{"12345678901234567890", "15e-1"})
	wantMessage(t, sys.Post(t.Context(), "_ = ?", json.Number("x")), `json.Number "x"`)

	out := struct {
		Count  *int
		List   []int
		Object map[string]any
		Number json.Number
		Plain  any
	}{Count: new(1), List: []int{1}}
	must(t, sys.QuerySolution(t.Context(), `Count = null, List = null, Object = ["z"-true, "a"-null], Number is 2^70, Plain = [true, "b"-1]`).Scan(&out))
	if out.Count != nil || out.List != nil || !reflect.DeepEqual(out.Object, map[string]any{"z": true, "a": nil}) ||
		out.Number != "1180591620717411303424" || out.Plain.([]any)[0] != "true" {
		t.Errorf("got %#v", out)
	}
}

func TestScanIntoStruct(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	type result struct {
		Sum      big.Int `prolog:"S"`
		Optional *int
		Ratio    float64
		Pair     pair
		Other    string
		hidden   int
	}
	got := result{Optional: new(1), Other: "kept", hidden: 1}
	must(t, sys.QuerySolution(t.Context(), "S is 2^64, var(Optional), Ratio = 2, Pair = k-1, Extra = 1").Scan(&got))
	want := result{Sum: *twoToThe(64), Ratio: 2, Pair: pair{Left: "k", Right: 1}, Other: "kept", hidden: 1}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestScanDoesNotOverwriteEarlierResults(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	var out struct {
		N *big.Int
		L []int
	}
	must(t, sys.QuerySolution(t.Context(), "N = 1, L = [1]").Scan(&out))
	first := out
	must(t, sys.QuerySolution(t.Context(), "N = 2, L = [2]").Scan(&out))
	if first.N.Int64() != 1 || first.L[0] != 1 {
		t.Errorf("the first result became %v", first)
	}
}

var errOdd = errors.New("odd")

type evenNumber int

func (e *evenNumber) Scan(_ *engine.VM, t engine.Term, env *engine.Env) error {
	n, _ := env.Resolve(t).(engine.Integer)
	if n%2 != 0 {
		return errOdd
	}
	*e = evenNumber(n / 2)
	return nil
}

func TestScanner(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	var out struct{ X evenNumber }
	must(t, sys.QuerySolution(t.Context(), "X = 10").Scan(&out))
	if out.X != 5 {
		t.Errorf("X = %d", out.X)
	}
	wantIs(t, sys.QuerySolution(t.Context(), "X = 3").Scan(&out), errOdd)
}

func TestScanErrors(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	for _, c := range []struct {
		query string
		dest  any
		want  string
	}{
		{"X = abc", map[string]int{}, "cannot scan X = abc into int: abc is not an integer"},
		{"X = 1.0", map[string]int{}, "cannot scan X = 1.0 into int: 1.0 is not an integer"},
		{"X = 300", map[string]int8{}, "cannot scan X = 300 into int8: 300 is outside the range of int8"},
		{"X = -1", map[string]uint{}, "-1 is outside the range of uint"},
		{"X is 2^63", map[string]int64{}, "9223372036854775808 is outside the range of int64"},
		{"X = 1.0e300", map[string]float32{}, "outside the range of float32"},
		{"X is 2^2000", map[string]float64{}, "outside the range of float64"},
		{"var(X)", map[string]string{}, "an unbound variable is not an atom or a string"},
		{"X = 1", map[string]string{}, "1 is not an atom or a string"},
		{"X = yes", map[string]bool{}, "yes is not true or false"},
		{"X = [1,b]", map[string][]int{}, "cannot scan X = [1,b] into []int: b is not an integer"},
		{"X = [1|b]", map[string][]int{}, "[1|b] is not a list"},
		{"X = [1]", map[string][2]int{}, "[1] is not a list of 2"},
		{"X = [a]", map[string]map[string]int{}, "a is not a Key-Value pair"},
		{"X = p(1,2)", map[string]point{}, "p(1,2) is not a term pt/2"},
		{"X = f(a)", map[string]pair{}, "f(a) is not a compound of arity 2"},
		{"X = 1", map[string]engine.Atom{}, "1 is not of type engine.Atom"},
		{"X = 1", map[string]strings.Builder{}, "no term fits a strings.Builder"},
		{"X = noon", map[string]time.Time{}, "noon is not a time"},
		{"X is 2^70", map[string]time.Time{}, "is not a time"},
		{"X is nan", map[string]time.Time{}, "is not a time"},
		{"X = f(X)", map[string]engine.Term{}, "the term is cyclic"},
	} {
		err := sys.QuerySolution(t.Context(), c.query).Scan(c.dest)
		wantMessage(t, asError(t, err), c.want)
	}
	for _, dest := range []any{nil, 1, new(int), struct{ X int }{}, (*point)(nil), map[string]int(nil), map[int]int{}, new(big.Int)} {
		wantMessage(t, sys.QuerySolution(t.Context(), "X = 1").Scan(dest), "Scan needs a pointer")
	}
	wantMessage(t, chr.ScanTerm(engine.Integer(1), 1), "needs a pointer")
	wantMessage(t, chr.ScanTerm(nil, new(int)), "nil has no term")
}

func TestLargeValues(t *testing.T) {
	sys := newSystem(t, chr.Config{MaxMemory: 32 << 20}, `
		nest(0, z) :- !.
		nest(N, [T]) :- M is N - 1, nest(M, T).`)

	numbers := make([]int, 100_000)
	numbers[len(numbers)-1] = 7
	var long struct{ R []int }
	must(t, sys.QuerySolution(t.Context(), "reverse(?, R)", numbers).Scan(&long))
	if len(long.R) != len(numbers) || long.R[0] != 7 {
		t.Errorf("got %d items", len(long.R))
	}

	deep := sys.QuerySolution(t.Context(), "nest(100000, T)")
	wantIs(t, deep.Scan(map[string]any{}), chr.ErrResource)
	var out struct{ T engine.Term }
	must(t, deep.Scan(&out))
	wantAnswers(t, sys, "true", "nest(100000, _T), _T == ?", out.T)

	// This one is small in memory, but has 2^60 leaves.
	small := newSystem(t, chr.Config{MaxMemory: 1 << 20}, "double(0, []) :- !.\ndouble(N, [T,T]) :- M is N - 1, double(M, T).")
	wide := small.QuerySolution(t.Context(), "double(60, T)")
	wantIs(t, wide.Scan(map[string]any{}), chr.ErrResource)
	wantIs(t, wide.Scan(map[string]prolog.TermString{}), chr.ErrResource)
	must(t, wide.Scan(&out))
	if err := small.QuerySolution(t.Context(), "_ = ?", out.T).Err(); err != nil {
		wantIs(t, err, chr.ErrResource)
	}
	wantAnswers(t, small, "T = [[], []]", "double(1, T)")
}

func TestVariablesKeepTheirIdentity(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	v, w := engine.NewVariable(), engine.NewVariable()
	var out struct{ A, B, C engine.Term }
	must(t, sys.QuerySolution(t.Context(), "f(A, B) = ?, ? = 1, C = A", engine.NewAtom("f").Apply(v, w), w).Scan(&out))
	if out.A != v || out.B != engine.Integer(1) || out.C != v {
		t.Errorf("got %v, want A = C = %v and B = 1", out, v)
	}
}

func TestStringsFollowTheDoubleQuotesFlag(t *testing.T) {
	for _, flag := range []chr.Atom{"string", "atom", "chars", "codes"} {
		sys := newSystem(t, chr.Config{}, "")
		must(t, sys.Post(t.Context(), "set_prolog_flag(double_quotes, ?).", flag))
		out := struct{ Text, Empty string }{Empty: "unset"}
		must(t, sys.QuerySolution(t.Context(), `Text = ?, Text == "né", Empty = ?.`, "né", "").Scan(&out))
		if out.Text != "né" || out.Empty != "" {
			t.Errorf("%s: got %q", flag, out)
		}
	}
}

func TestScanTakesTheHostsTextAndFillsEmbeddedStructs(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	must(t, sys.Host().Exec(`name_of("bob").`))
	type Person struct{ Name string }
	var out struct{ Person }
	must(t, sys.QuerySolution(t.Context(), "name_of(Name).").Scan(&out))
	if out.Name != "bob" {
		t.Errorf("got %q", out.Name)
	}
	wantMessage(t, sys.QuerySolution(t.Context(), "Name = [98].").Scan(&out), "Name = [98] into string")
}

func TestErrorIsAlsoAnEngineException(t *testing.T) {
	err := newSystem(t, chr.Config{}, "").Post(t.Context(), "throw(oops).")
	if e, ok := errors.AsType[engine.Exception](err); !ok || e.Term() != engine.NewAtom("oops") {
		t.Errorf("got %v, %v", e, ok)
	}
}

func TestTimesGoInAndComeOut(t *testing.T) {
	type deadline time.Time
	sys := newSystem(t, chr.Config{}, "")
	must(t, sys.Register("tomorrow", func(at time.Time) time.Time { return at.Add(24 * time.Hour) }))
	noon := time.Date(2025, 3, 1, 12, 0, 0, 0, time.FixedZone("", 3600))
	for _, at := range []time.Time{noon, noon.Add(1), noon.Add(123456 * time.Microsecond), {}, time.Unix(-1, 999), time.Unix(1<<50, 1000), time.Now()} {
		var out struct {
			T, Next time.Time
			D       *deadline
		}
		must(t, sys.QuerySolution(t.Context(), "T = ?, D = ?, tomorrow(T, Next), T < Next, 86400 =:= round(Next - T)", at, deadline(at)).Scan(&out))
		if !out.T.Equal(at) || !time.Time(*out.D).Equal(at) || out.Next.Sub(at) != 24*time.Hour {
			t.Errorf("%v came back as %v", at, out)
		}
	}
	wantAnswers(t, sys, "T = 1740826800.0", "T = ?", noon)
	wantAnswers(t, sys, "true", "get_time(_Now), _Age is _Now - ?, abs(_Age) < 3600", time.Now())
	var out struct{ A, B time.Time }
	must(t, sys.QuerySolution(t.Context(), `A = 1740826800, B = "2025-03-01T12:00:00+01:00"`).Scan(&out))
	if !out.A.Equal(noon) || !out.B.Equal(noon) {
		t.Errorf("got %v", out)
	}
}
