package chrcompiler_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/verify/difftest/generate"
	"github.com/gochr/gochr/chr/internal/verify/difftest/settling"
	"github.com/gochr/gochr/internal/term"
)

var noise = regexp.MustCompile(`'\$source'\([^)]*\),|\$chr_|user:|'`)

// listing returns the generated code, a clause to a line, without quotes,
// prefixes and source marks.
func listing(p chrcompiler.Program) string {
	terms := p.Directives
	for _, clause := range p.Clauses {
		terms = append(terms, clause.Term)
	}
	var text strings.Builder
	for _, t := range terms {
		fmt.Fprintln(&text, noise.ReplaceAllString(syntax.Format(withBlanks(t), syntax.WriteOptions{Ops: chrOps, Quoted: true}), ""))
	}
	return text.String()
}

func withBlanks(t term.Term) term.Term {
	return term.Substitute(t, func(v *term.Var) term.Term {
		if v.Name == "" {
			return &term.Var{Name: "_"}
		}
		return v
	})
}

// TestOptimizations names code that each optimisation produces or avoids, and
// checks that switching it off has the opposite effect.
func TestOptimizations(t *testing.T) {
	for _, test := range []struct{ option, rules, has, lacks string }{
		{"indexes", "a(X), p(X,_) <=> true.", "lookup(p/2,1,k(X),", ""},
		{"indexes", "a(X), p(_,Y) <=> X == Y | true.", "lookup(p/2,1,k(X),", ""},
		{"indexes", "a(X), p(X,0) <=> true. b(X), p(X,_) <=> true.", "[yes,top],[[1]])", ""},
		{"indexes", "a(X), p(k,[_,X|_]) <=> true.", "[[1,[2,2,1]]])", ""},
		{"arithmetic_indexes", "a(I), b(J) ==> J =:= I+1 | go.", "Key is J-1", ""},
		{"arithmetic_indexes", "a(I), b(J) ==> K is 2*I, K == J | go.", "Key is J//2", ""},
		{"arithmetic_indexes", "a(I), b(J) ==> J is 5-I | go.", "Key is 5-J", ""},
		{"join_order", "a(X), b(Y), p(X,Y) <=> true.", "V==X->lookup(b/1,1,k(Y),Cursor),a/1 #1 route 1 hop 2(", ""},
		{"join_order", ":- chr_option(optimize, full). a(X), b(Y), p(X,Y) <=> true.", "a/1 active(X,Susp):-any(b/1),lookup(p/2", ""},
		{"join_order", ":- chr_option(debug, off). p(I,V), a(I), b(V) <=> p(I,0), a(1).", "b/1 active(V,Susp):-any(p/2),lookup(a/1,0", ""},
		{"join_order", "a(X), b(X), b(X) <=> true.", "member(Rest,", ""},
		{"empty_stores", "a(_), b(_), go ==> true.", "any(b/1)", ""},
		{"early_guards", "a(X), b(_) <=> atom(X) | true.", "atom(X),lookup(b/1", ""},
		{"early_guards", "a(X), b(_) <=> X > 0 | true.", `\+ (integer(X),X=<0),lookup(b/1`, ""},
		{"pure_guards", `a(X) <=> X = f(Y), Y \= 1, Z is Y+1, \+ Z > 3 | b(Z).`, "", "guard("},
		{"late_storage", "a(X) <=> X > 0 | b(X). a(_) <=> true.", "", "insert(a/1"},
		{"late_storage", "a(X) ==> b(X). a(_) <=> true.", "", "store(a/1"},
		{"late_storage", "a(X) \\ b(X) <=> true. a(_) <=> true.", "", "store(a/1"},
		{"dead_occurrences", "b(X) \\ a(X) <=> true. a(_) <=> true.", "", "lookup(a/1"},
		{"dead_occurrences", "a(X) \\ a(X) <=> true.", "", "partner"},
		{"unwatched_arguments", "p(X,_) <=> ground(X) | true.", "[yes,no]", ""},
		{"unwatched_arguments", "p([_|_],Y) <=> nonvar(Y) | true.", "[top,top]", ""},
		{"light_history", "go ==> writeln(go).", "", "record("},
		{"light_history", "a(X), b(X) ==> go.", "novel(1,", ""},
		{"last_calls", "a(X) \\ a(Y) <=> Y < X | Z is X+1, a(Z).", `\+member(Rest`, ""},
		{"chaining", "a(1) <=> true. a(2) <=> true.", "", "#2"},
	} {
		text := ":- chr_constraint a/1, b/1, p/2, go/0.\n" + test.rules
		code := func(text string) string { return listing(chrcompiler.Compile(unitOf(mustRead(t, text)))) }
		applied := func(code string) bool {
			return strings.Contains(code, test.has) && (test.lacks == "" || !strings.Contains(code, test.lacks))
		}
		if on := code(text); !applied(on) {
			t.Errorf("%s does not apply to %s:\n%s", test.option, test.rules, on)
		}
		if off := code(text + "\n:- chr_option(disable, " + test.option + ")."); applied(off) {
			t.Errorf("%s still applies to %s:\n%s", test.option, test.rules, off)
		}
	}
}

func TestGeneratedCode(t *testing.T) {
	for _, test := range []struct{ name, text, want string }{
		{"a constraint that is never stored is a plain predicate",
			":- chr_constraint len(+, +). len([_|T], N) <=> len(T, M), N is M+1. len(_, N) <=> N = 0.",
			"len(Arg1,N):-Arg1=[_|T]->len(T,M),N is M+1;N=0\n"},
		{"opaque goals keep their place and their protection",
			":- chr_constraint a/1. a(X) <=> nonvar(X), p(X, Y), Y > 0, X \\== 1 | q(Y). a(_) <=> fail.",
			"a(X):-nonvar(X),guard([X],(p(X,Y),Y>0,X\\==1))->q(Y);fail\n"},
		{"a guard may bind when the check is off",
			":- chr_constraint a/1. a(X) <=> X = 1 | true. a(_) <=> fail. :- chr_option(check_guard_bindings, off).",
			"a(X):-X=1->true;fail\n"},
		{"redefined built-ins are neither trusted nor called by mistake",
			":- chr_constraint a/1. a(1) <=> atom(x) | true. a(_) <=> fail. _ == _. atom(_).",
			"a(Arg1):-system:(Arg1==1),atom(x)->true;fail\n"},
	} {
		if got := listing(chrcompiler.Compile(unitOf(mustRead(t, test.text)))); got != test.want {
			t.Errorf("%s:\ngot  %swant %s", test.name, got, test.want)
		}
	}
}

func TestHistoryIsRecordedWhenAgeCannotDecide(t *testing.T) {
	for _, rule := range []string{"a # passive, b ==> c.", "a, b ==> enabled | c.", "a, b ==> random(2) =:= 0 | c."} {
		code := listing(chrcompiler.Compile(unitOf(mustRead(t, ":- chr_constraint a, b, c.\n"+rule))))
		if !strings.Contains(code, "record(-1,") {
			t.Errorf("%s compiles to\n%s", rule, code)
		}
	}
}

func TestInstrumentedCodeHasTheSameStores(t *testing.T) {
	for seed := range uint64(50) {
		unit := unitOf(mustRead(t, generate.Rules(seed)))
		plain := chrcompiler.Compile(unit)
		unit.Options.Instrument = true
		instrumented := chrcompiler.Compile(unit)
		if !term.Equal(term.List(plain.Directives...), term.List(instrumented.Directives...)) {
			t.Errorf("seed %d: the stores differ", seed)
		}
		if strings.Contains(listing(plain), "on_") || !strings.Contains(listing(instrumented), "on_active") {
			t.Errorf("seed %d: hooks belong in instrumented code only", seed)
		}
	}
}

func TestFollowedCodeHasTheSameStores(t *testing.T) {
	for seed := range uint64(40) {
		for _, text := range []string{generate.Rules(seed), settling.Author{Rand: rand.New(rand.NewPCG(seed, 3))}.Program().String()} {
			unit := unitOf(mustRead(t, text))
			plain := chrcompiler.Compile(unit)
			unit.Options.Follow = true
			if !term.Equal(term.List(plain.Directives...), term.List(chrcompiler.Compile(unit).Directives...)) {
				t.Errorf("the stores differ for\n%s", text)
			}
		}
	}
}

func manyRules(n int) string {
	var text strings.Builder
	text.WriteString(":- chr_constraint state/2, event/2.\n")
	for i := range n {
		fmt.Fprintf(&text, ":- chr_constraint fact%d/1.\n", i)
		fmt.Fprintf(&text, "fact%[1]d(K) \\ state(%[1]d, N), event(K, M) <=> M > N | fact%[1]d(M), state(%[2]d, M).\n", i, i+1)
	}
	return text.String()
}

func TestCompilationIsLinear(t *testing.T) {
	for name, text := range map[string]func(int) string{
		"rules": manyRules,
		"depth": func(n int) string {
			return ":- chr_constraint a/1. a(" + strings.Repeat("f(", 20*n) + "X" + strings.Repeat(")", 20*n) + "), a(X) <=> true."
		},
		"guard": func(n int) string {
			return ":- chr_constraint a/1. a(X), a(Y) ==> " + strings.Repeat("X > Y, atom(X), ", n) + "true | true."
		},
	} {
		allocations := func(n int) float64 {
			unit := unitOf(mustRead(t, text(n)))
			return testing.AllocsPerRun(1, func() { chrcompiler.Compile(unit) })
		}
		if small, large := allocations(100), allocations(400); large > 4.5*small {
			t.Errorf("%s: four times the size takes %.1f times the allocations", name, large/small)
		}
	}
}

func BenchmarkCompile1000Rules(b *testing.B) {
	unit := unitOf(mustRead(b, manyRules(1000)))
	for b.Loop() {
		chrcompiler.Compile(unit)
	}
}
