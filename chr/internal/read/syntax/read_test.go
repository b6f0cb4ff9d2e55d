package syntax

import (
	"errors"
	"fmt"
	"io"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/gochr/gochr/internal/term"
)

// testOps adds operators of every kind to the standard ones.
func testOps(t testing.TB) *Ops {
	ops := NewOps(DefaultOps())
	for _, op := range []Op{
		{1150, "fx", term.Intern("?")}, {700, "xfx", term.Intern("leq")}, {200, "xf", term.Intern("++")},
		{200, "yf", term.Intern("fact")}, {700, "xfx", term.Intern("A b")}, {200, "fy", term.Intern("P q")},
		{500, "xfy", term.Intern("&")}, {500, "fy", term.Intern("neg")},
	} {
		if err := ops.Add(op.Priority, op.Kind, op.Name); err != nil {
			t.Fatal(err)
		}
	}
	return ops
}

func canonical(t term.Term) string { return Format(t, WriteOptions{Quoted: true, IgnoreOps: true}) }

func mustParse(t testing.TB, text string) term.Term {
	t.Helper()
	c, err := Parse(text, Options{Ops: testOps(t)})
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return c.Term
}

// rows splits a table of lines "left ~~ right".
func rows(table string) (pairs [][2]string) {
	for line := range strings.Lines(strings.TrimSpace(table)) {
		left, right, _ := strings.Cut(line, " ~~ ")
		pairs = append(pairs, [2]string{strings.TrimSpace(left), strings.TrimSpace(right)})
	}
	return pairs
}

// readAll returns each clause of text in canonical form, or its error.
func readAll(text string) (results []string) {
	for r := NewReader("f", text); ; {
		c, err := r.Read(Options{})
		switch {
		case err == io.EOF:
			return results
		case err != nil:
			results = append(results, err.Error())
		default:
			results = append(results, canonical(c.Term))
		}
	}
}

func TestRead(t *testing.T) {
	for _, row := range rows(`
		f(a;b, c:-d, :- e)   ~~ f(;(a,b),:-(c,d),:-(e))
		[a:-b,c|d]           ~~ [:-(a,b),c|d]
		a,b|c                ~~ '|'(','(a,b),c)
		a-b-c^d^e            ~~ -(-(a,b),^(c,^(d,e)))
		[- 1, -1, -(1), +1]  ~~ [-(1),-1,-(1),+(1)]
		[-1^2, - 1^2, a -1]  ~~ [^(-1,2),-(^(1,2)),-(a,1)]
		- (1,2)              ~~ -(','(1,2))
		a mod(b)             ~~ mod(a,b)
		[-, f(+), {\+}|-]    ~~ [-,f(+),{\+}|-]
		- = a                ~~ =(-,a)
		- - -                ~~ -(-(-))
		is is is             ~~ is(is,is)
		X = \+a, b           ~~ ','(=(X,\+(a)),b)
		a ** - b             ~~ **(a,-(b))
		dynamic leq/2, mod/2 ~~ dynamic(','(/(leq,2),/(mod,2)))
		[table/1, table = 2] ~~ [/(table,1),=(table,2)]
		X = table, a         ~~ ','(=(X,table),a)
		c(?int, ?, +leq)     ~~ c(?(int),?,+(leq))
		'-' - '-'            ~~ -(-,-)
		1 fact fact + a++    ~~ +(fact(fact(1)),++(a))
		'P q' a 'A b' c      ~~ 'A b'('P q'(a),c)
		[[ ], { }, '[]']     ~~ [[],{},'[]']
		[](a) - {}(a,b)      ~~ -([](a),{}(a,b))
		-{a}                 ~~ -({a})
		[0'a,0' ,0''',0'\n]  ~~ [97,32,39,10]
		[0xFf,0o17,0b11,36'z] ~~ [255,15,3,35]
		[1_000_000, 1 000]   ~~ [1000000,1000]
		[1e3,1.5E-7,1.0Inf]  ~~ [1000.0,1.5e-7,1.0Inf]
		-9223372036854775808 ~~ -9223372036854775808
		0x10000000000000000  ~~ 18446744073709551616
		'a''b\x41\\101\\u00e9' ~~ 'a\'bAAé'
		'a\c   b\s\e'        ~~ 'ab \x1B\'
		"a""b\"'"            ~~ "a\"b\"'"
		f(日本, Été, ∀∀, é)   ~~ f(日本,Été,∀∀,é)
		a /* /* */ */ + b    ~~ +(a,b)
		a /* /* */ + b       ~~ +(a,b)
		a.% comment          ~~ a`) {
		if got := canonical(mustParse(t, row[0])); got != row[1] {
			t.Errorf("%s read as %s, want %s", row[0], got, row[1])
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"f(a b).":            "1:5: syntax error: operator expected before `b`",
		"f([1 2]).":          "1:6: syntax error: operator expected before `2`",
		"a(1)\nb(2).":        "2:1: syntax error: operator expected before `b`; is a full stop missing",
		"a :- b\n  c.":       "2:3: syntax error: operator expected before `c`; is a comma missing",
		"f (a).":             "no space between a name and its arguments",
		"p :- X(a).":         "use call/N",
		"a = b = c.":         "1:7: syntax error: operator priority clash between `=` and `=`",
		"a :- b, .":          "1:9: syntax error: expected a term after `,`, found the full stop",
		"f(a,).":             "1:5: syntax error: expected a term, found `)`",
		"p :- f(a, g(b).":    "1:7: syntax error: this `(` is not closed before the full stop",
		"f(a].":              "1:4: syntax error: expected `)`, found `]`",
		"a).":                "`)` closes nothing",
		"[a|b,c].":           "only one term after its |",
		"a :- b":             "1:7: syntax error: the text ends in the middle of a clause; is a full stop missing?",
		"/* a":               "1:1: syntax error: this comment is never closed",
		"p('a).":             "1:3: syntax error: this ' is never closed",
		`p('\z').`:           `1:4: syntax error: unknown escape \z`,
		`p('\xD800\').`:      "is not a character code",
		"p(1e999).":          "too large for a float",
		"p(1r0).":            "1r0 divides by zero",
		"p(_{a:1, a:2}).":    "1:10: syntax error: the key a is in this dict twice",
		"p(point{x}).":       "expected `:` after the key, found `}`",
		"p(point{X:1}).":     "expected an atom or a small integer as a key",
		"p(1).p(2).":         "a full stop must be followed by white space",
		"p :- X in 1..3.":    "CLP(FD) needs :- use_module(library(clpfd))",
		"p :- X #= 1.":       "CLP(FD) needs :- use_module(library(clpfd))",
		"a <=> b.":           "CHR needs :- use_module(library(chr)).",
		"p :- 1 <= 2.":       "written =<",
		"é(“a”).":            `1:3: syntax error: unexpected character “ U+201C (left curly double quote); use "`,
		"p :- X is 2 − 1.":   "1:13: syntax error: unexpected character − U+2212 (minus sign); use -",
		"p(\x00).":           "U+0000 (a control character)",
		"\n\n\tp :- a, , b.": "3:10:",
	} {
		if got := readAll(text); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%q gave %q, want one error with %q", text, got, want)
		}
	}
}

func TestReadingGoesOnAfterErrors(t *testing.T) {
	got := readAll("a b 'x. y'. ok(1).\np :- write('oops), nl.\nok('2').\nq :- .\nr(“a”).\nok(3).")
	want := []string{"f:1:3", "ok(1)", "f:2:12", "ok('2')", "f:4:6", "f:5:3", "ok(3)"}
	if !slices.EqualFunc(got, want, strings.HasPrefix) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestVariablesAndPositions(t *testing.T) {
	r := NewReader("f", "#!/usr/bin/env gochr\n% é\n  p(X, _Y, _) :-\n é, q(X, Z, _).")
	c, err := r.Read(Options{})
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(c.Pos, len(c.Vars), len(term.Vars(c.Term)), *c.Singletons[0], c.SingletonPos)
	if want := "f:3:3 3 5 {Z} f:4:10"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestManyVariables(t *testing.T) {
	var names []string
	for i := range 100 {
		names = append(names, VariableName(int64(i%50)))
	}
	c, err := Parse("f("+strings.Join(names, ",")+")", Options{})
	if err != nil || len(c.Vars) != 50 || len(c.Singletons) != 0 {
		t.Errorf("%d variables, %d singletons, error %v", len(c.Vars), len(c.Singletons), err)
	}
}

func TestDoubleQuotes(t *testing.T) {
	for name, want := range map[string]string{"string": `"aé"`, "codes": "[97,233]", "chars": "[a,é]", "atom": "aé"} {
		quotes, _ := ParseQuotes(name)
		c, err := Parse(`"aé"`, Options{DoubleQuotes: quotes})
		if err != nil || canonical(c.Term) != want || quotes.String() != name {
			t.Errorf("%s: got %s, %v", name, canonical(c.Term), err)
		}
	}
}

func TestPlaceholders(t *testing.T) {
	c, err := ParseQuery(`p(?, '?', "?"), X is ?+?-?, Y=?.`, Options{Ops: testOps(t)})
	if err != nil {
		t.Fatal(err)
	}
	for i, v := range c.Placeholders {
		v.Name = fmt.Sprint("P", i)
	}
	if got, want := Format(c.Term, WriteOptions{Quoted: true}), `p(P0,?,"?"),X is P1+P2-P3,Y=P4`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestParseWantsOneTerm(t *testing.T) {
	for text, kind := range map[string]string{" % nothing": "end_of_file", "a. b.": "end_of_clause_expected", "f(": "end_of_clause"} {
		_, err := Parse(text, Options{})
		if e, ok := errors.AsType[*Error](err); !ok || e.Kind != kind {
			t.Errorf("%q: got %v, want %s", text, err, kind)
		}
	}
}

type pollCounter int

func (c *pollCounter) Poll()       { *c++ }
func (*pollCounter) Reserve(int64) {}

func TestReadingPollsItsHost(t *testing.T) {
	digits := strings.Repeat("7", 200_000)
	for _, text := range []string{digits, "0x" + digits, "1r" + digits, "[" + strings.Repeat("a,", 100) + "a]"} {
		var polls pollCounter
		if _, err := Parse(text, Options{Host: &polls}); err != nil || polls < 100 {
			t.Errorf("%.10s...: %d polls, %v", text, polls, err)
		}
	}
}

func TestParseNumber(t *testing.T) {
	for text, want := range map[string]string{
		" 12": "12", "-0x1f": "-31", "+1.5": "1.5", "0'a": "97", "-0.0": "-0.0",
		"": "", "1 ": "", "- 1": "", "1.": "", "a": "", "1e": "", "0'": "",
	} {
		got := ""
		if n, ok := ParseNumber(text, nil); ok {
			got = canonical(n)
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
	huge := new(big.Int).Exp(big.NewInt(7), big.NewInt(20000), nil)
	if n, ok := ParseNumber(huge.String(), nil); !ok || !term.Equal(n, term.Integer(huge)) {
		t.Error("7^20000 does not read back")
	}
}

func TestDecode(t *testing.T) {
	const clean = "% é\np('é',\n  1).\nq."
	encode16 := func(text string, bigEndian bool) string {
		var data []byte
		for _, u := range utf16.Encode([]rune(text)) {
			if bigEndian {
				u = u<<8 | u>>8
			}
			data = append(data, byte(u), byte(u>>8))
		}
		return string(data)
	}
	for name, data := range map[string]string{
		"CRLF":                  strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                    strings.ReplaceAll(clean, "\n", "\r"),
		"mark":                  "\ufeff" + clean,
		"UTF-16LE":              encode16("\ufeff"+clean, false),
		"UTF-16BE":              encode16("\ufeff"+clean, true),
		"UTF-16LE without mark": encode16(clean, false),
	} {
		if got := Decode([]byte(data)); got != clean {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestLatin1(t *testing.T) {
	r := NewReader("f", Decode([]byte("% Fr\xfchwirth\na.\nb('\xe9', caf\xe9).\nc('\xe9').")))
	var got []string
	for range 3 {
		c, err := r.Read(Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got = append(got, canonical(c.Term)); c.Warning != nil {
			got = append(got, c.Warning.Pos.String())
			r.AssumeLatin1()
		}
	}
	if want := []string{"a", "b(é,café)", "f:3:4", "c(é)"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestScanClause(t *testing.T) {
	for _, c := range []struct{ layout, clause, rest string }{
		{"", "a('. ', \"\\\". \", 0'., 0''', 16'ff, '\\x41\\').", "\nb."},
		{"/* . */ ", "X =.. 1.5.", "% c"},
		{"% c. \n", "é →. .", " é"},
		{" % only\n/* layout */", "", ""},
		{" ", "f(a", ""},
		{"", "/* open. ", ""},
	} {
		text, end := []byte(c.layout+c.clause+c.rest), len(c.layout+c.clause)
		want := Extent{First: len(c.layout), End: end, Complete: c.rest != ""}
		seen := 0
		byteByByte := func() []byte { seen = min(seen+1, len(text)); return text[:seen] }
		for _, got := range []Extent{ScanClause(text, nil, false), ScanClause(nil, byteByByte, false)} {
			if !reflect.DeepEqual(got, want) || seen > end+1 {
				t.Errorf("%q: got %v after %d bytes, want %v", text, got, seen, want)
			}
		}
	}
}

func TestOperatorTables(t *testing.T) {
	parent := DefaultOps()
	child := NewOps(parent)
	twin := child.Clone(parent)
	before := child.Version()
	likes := term.Intern("likes")
	if err := errors.Join(parent.Add(700, "xfx", likes), child.Add(0, "yfx", term.Intern("mod"))); err != nil {
		t.Fatal(err)
	}
	mod := Op{400, "yfx", term.Intern("mod")}
	if !child.IsOp(likes) || DefaultOps().IsOp(likes) || child.Version() == before {
		t.Error("a parent's operator must reach its children, and only them")
	}
	if slices.Contains(child.All(), mod) || !slices.Contains(twin.All(), mod) {
		t.Error("removing an operator must affect only that table")
	}
	for _, bad := range []Op{{1201, "xfx", likes}, {1, "yfy", likes}, {1, "xfx", term.Comma}, {200, "xfx", term.Bar}} {
		if child.Add(bad.Priority, bad.Kind, bad.Name) == nil {
			t.Errorf("%v was accepted", bad)
		}
	}
}

func BenchmarkReadFacts(b *testing.B) {
	var text strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&text, "edge(%d, node%d, [a,b]).\n", i, i%1000)
	}
	for b.Loop() {
		for r := NewReader("f", text.String()); ; {
			if _, err := r.Read(Options{}); err != nil {
				break
			}
		}
	}
}
