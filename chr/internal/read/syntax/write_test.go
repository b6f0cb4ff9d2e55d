package syntax

import (
	"io"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/gochr/gochr/internal/term"
)

// The expected texts are what SWI-Prolog 9 writes.
func TestWriteq(t *testing.T) {
	for _, row := range rows(`
		1+2*3-(4-5)            ~~ 1+2*3-(4-5)
		(2^3)^4^5              ~~ (2^3)^4^5
		[1 - -1, -(1), -(-1)]  ~~ [1- -1,- 1,- -1]
		[-(-(a)), -(a+b), \1]  ~~ [- -a,- (a+b),\1]
		[(-1)^2, -(1)^2]       ~~ [-1^2,(- 1)^2]
		-((a+b)^2)             ~~ - (a+b)^2
		a mod (b+c)            ~~ a mod (b+c)
		(a+b) mod c            ~~ (a+b)mod c
		'B' is "s"             ~~ 'B'is"s"
		1 'A b' 2              ~~ 1 'A b' 2
		'X' 'A b' 'Y'          ~~ 'X' 'A b' 'Y'
		(a :- b, c ; d -> e)   ~~ a:-b,c;d->e
		f((a,b), (a;b), -)     ~~ f((a,b),(a;b),-)
		[(+)+(+), -(-), {-}]   ~~ [(+)+(+),- (-),{-}]
		[\+ {a}, \+ [a]]       ~~ [\+ {a},\+[a]]
		a++ + b                ~~ a++ + b
		?-(1)                  ~~ ?-1
		(a|b)                  ~~ a|b
		['', '.', '/*', ',', '|', ;, !, {}, '[]', 'a b', aB, 'É'] ~~ ['','.','/*',',','|',;,!,{},'[]','a b',aB,'É']
		'a\n\\\e\xa0\'         ~~ 'a\n\\\x1B\\xA0\'
		[1e15, 1e14, 1e-4, 1e-5, -0.0, 1.5NaN] ~~ [1.0e+15,100000000000000.0,0.0001,1.0e-5,-0.0,1.5NaN]
		['$VAR'(27), '$VAR'('Foo'), '$VAR'(x)] ~~ [B1,Foo,'$VAR'(x)]`) {
		if got := Format(mustParse(t, row[0]), WriteOptions{Ops: testOps(t), Quoted: true, NumberVars: true}); got != row[1] {
			t.Errorf("%s written as %s, want %s", row[0], got, row[1])
		}
	}
}

func TestWriteOptions(t *testing.T) {
	for _, c := range []struct {
		text    string
		options WriteOptions
		want    string
	}{
		{`f('A b', "s", _, X, _)`, WriteOptions{}, "f(A b,s,_G1,X,_G2)"},
		{"f(a, [b, c], (d, e))", WriteOptions{SpaceArgs: true}, "f(a, [b, c], (d, e))"},
		{"{a}", WriteOptions{PlainBraces: true}, "{}(a)"},
		{"a = b", WriteOptions{Priority: 699}, "(a=b)"},
		{"[1,2,3,4,5]", WriteOptions{MaxDepth: 1}, "[...|...]"},
		{"[[1,2,3],[4,5,6],f(g(x))]", WriteOptions{MaxDepth: 4}, "[[1,2|...],[4|...],f(...)]"},
		{"a+b+c+d+e", WriteOptions{MaxDepth: 3}, "... + ... + d+e"},
	} {
		if got := Format(mustParse(t, c.text), c.options); got != c.want {
			t.Errorf("%s written as %s, want %s", c.text, got, c.want)
		}
	}
}

func TestPortrayClause(t *testing.T) {
	for _, want := range []string{
		"f(A, _, A, [1, 2|_], \"s\").\n",
		"+ .\n",
		":- dynamic p/1.\n",
		":- a,\n   b.\n",
		`p(A, B) :-
    A is B+1,
    (   b(B)
    ->  c
    ;   d,
        e
    ;   \+ f,
        \+ ( g,
             h
           )
    ),
    (   (   a
        ;   b
        )
    *-> c
    ),
    forall(a(A),
           ( b,
             c
           )),
    long(aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa,
         bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb).
`} {
		var got strings.Builder
		if err := PortrayClause(&got, mustParse(t, want), ClauseStyle(nil)); err != nil || got.String() != want {
			t.Errorf("got\n%s(%v), want\n%s", &got, err, want)
		}
	}
}

func TestPortraySourceKeepsNamesApart(t *testing.T) {
	x, y, z := &term.Var{Name: "A"}, &term.Var{Name: "A"}, &term.Var{Name: "Sum"}
	var got strings.Builder
	err := PortraySource(&got, term.New("f", x, x, y, y, z, z, &term.Var{Name: "Once"}), ClauseStyle(nil))
	if want := "f(A, A, B, B, Sum, Sum, _).\n"; err != nil || got.String() != want {
		t.Errorf("got %s, want %s", &got, want)
	}
}

func TestDeepAndLongTerms(t *testing.T) {
	const n = 100_000
	for _, text := range []string{
		strings.Repeat("f(", n) + "a" + strings.Repeat(")", n),
		strings.Repeat("[", n) + "a" + strings.Repeat("]", n),
		strings.Repeat("a+", n) + "a",
		strings.Repeat("a,", n) + "a",
		strings.Repeat(`\+ `, n) + "-a",
		"p:-" + strings.Repeat("(", n) + "a;a" + strings.Repeat(");a", n),
		"[" + strings.Repeat("1,", 10*n) + "1]",
	} {
		read := mustParse(t, text)
		var got strings.Builder
		if err := Write(&got, read, WriteOptions{}); err != nil || got.String() != text {
			t.Errorf("%.20s... is written differently (%v)", text, err)
		}
		if err := PortrayClause(io.Discard, read, ClauseStyle(nil)); err != nil {
			t.Error(err)
		}
	}
}

var awkwardNames = strings.Split(`a B - + * ^ ** = \+ \ :- , | ; -> {} [] [|] mod is dynamic ? leq ++ fact & neg . $ ! é ∀ /* ' e x`+" A b P q \n ", " ")

func randomTerm(r *rand.Rand, vars []*term.Var, depth int) term.Term {
	name := term.Intern(awkwardNames[r.IntN(len(awkwardNames))])
	if r.IntN(20) == 0 {
		name = []term.Atom{term.Nil, term.Intern("A b"), term.Intern("P q")}[r.IntN(3)]
	}
	if depth > 0 && r.IntN(5) > 0 {
		args := make([]term.Term, 1+r.IntN(5)/2)
		for i := range args {
			args[i] = randomTerm(r, vars, depth-1)
		}
		return name.Of(args...)
	}
	switch r.IntN(8) {
	case 0, 1:
		return term.Int(r.IntN(5) - 2)
	case 2:
		return term.Integer(new(big.Int).Lsh(big.NewInt(r.Int64N(100)-50), uint(r.IntN(100))))
	case 3:
		return term.Float(math.Ldexp(r.NormFloat64(), r.IntN(200)-100))
	case 4:
		return term.String([]rune{rune(r.IntN(200)), '"', rune(r.IntN(0x3000))})
	case 5:
		return vars[r.IntN(len(vars))]
	}
	return name
}

// checkRoundTrip writes t in each readable style, and reads it back.
func checkRoundTrip(t *testing.T, x term.Term, ops *Ops) {
	t.Helper()
	for _, options := range []WriteOptions{{}, {SpaceArgs: true}, {IgnoreOps: true}} {
		options.Ops, options.Quoted = ops, true
		text := Format(x, options)
		c, err := Parse(text, Options{Ops: ops})
		if err != nil || !variants(c.Term, x) {
			t.Fatalf("%s was written as %s and read as %s (%v)", canonical(x), text, canonical(c.Term), err)
		}
	}
}

func variants(a, b term.Term) bool {
	from, to := term.Vars(a), term.Vars(b)
	if len(from) != len(to) {
		return false
	}
	renamed := map[*term.Var]term.Term{}
	for i, v := range from {
		renamed[v] = to[i]
	}
	return term.Equal(term.Substitute(a, func(v *term.Var) term.Term { return renamed[v] }), b)
}

func TestWriteThenRead(t *testing.T) {
	r, ops := rand.New(rand.NewPCG(1, 2)), testOps(t)
	vars := []*term.Var{{Name: "X"}, {Name: "_y"}, {}}
	for range 5000 {
		x := randomTerm(r, vars, 4)
		checkRoundTrip(t, x, ops)
		var text strings.Builder
		if err := PortrayClause(&text, x, ClauseStyle(ops)); err != nil {
			t.Fatal(err)
		}
		if _, err := Parse(text.String(), Options{Ops: ops}); err != nil {
			t.Fatalf("%s was portrayed as %s: %v", canonical(x), &text, err)
		}
	}
}

// FuzzRead checks that any bytes read to an end without a panic, and that each
// term found in them survives writing and reading.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		"p(X, [a|Y]) :- \\+ q(-1, - 1, \"s\", `c`), {X = 'a\\x41\\'} ; 0'a.\n",
		"/* c */ a leq b. % d\nx++ . 1.0e10. 16'ff. f(", "\xff\xfea\x00.\x00", "é('\xe9', “x”).",
	} {
		f.Add([]byte(seed))
	}
	ops := testOps(f)
	f.Fuzz(func(t *testing.T, data []byte) {
		text := Decode(data)
		ScanClause([]byte(text), nil, true)
		_, _ = ParseQuery(text, Options{Ops: ops})
		r := NewReader("f", text)
		for range len(text) + 1 {
			c, err := r.Read(Options{Ops: ops})
			if err == io.EOF {
				return
			}
			if err == nil {
				checkRoundTrip(t, c.Term, ops)
			}
		}
		t.Fatal("the reader does not advance")
	})
}
