package core

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

const helpers = `
n(1). n(2). n(3).
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
swap(0, A, B, C, [A,B,C]) :- !.
swap(N, A, B, C, R) :- M is N-1, swap(M, B, C, A, R).
count(0) :- !.
count(N) :- M is N-1, _ = f(N, M), count(M).
deep(0, z) :- !.
deep(N, f(T, N)) :- M is N-1, deep(M, T).
kind(X, K) :- ( X == a -> K = a ; '$chr_match'(X, f(Y)), Y == 1 -> K = one ; '$chr_match'(X, [_|_]) -> K = list
    ; '$chr_match'(X, f(_)) -> K = f ; X == 7 -> K = 7 ; K = other ).
runaway(X) :- runaway(f(X)), n(_).
branching :- ( branching ; true ).
hoard(X) :- hoard([X|X]).
`

// Each goal runs compiled and meta-called, with and without collector stress.
func TestGoals(t *testing.T) {
	for _, c := range []struct{ goal, want string }{
		{"app(X, _, [a,b])", "[] [a] [a,b]"},
		{"swap(4, a, b, c, X)", "[b,c,a]"},
		{"n(X), X > 1, !", "2"},
		{"( n(X), ! ; X = 8 )", "1"},
		{"( n(X), !, X > 1 -> true ; X = else )", "else"},
		{"( n(X) *-> X > 1 ; X = none )", "2 3"},
		{"( fail *-> true ; n(X) )", "1 2 3"},
		{"n(Y), ( Y > 1 -> Z = f(Y) ; true ), X = Z", "_ f(2) f(3)"},
		{`n(X), \+ X = 2, X \= 3`, "1"},
		{"n(X), ( ( X < 2 ; X > 2 ) -> true )", "1 3"},
		{"findall(Y-_, n(Y), X)", "[1-_,2-_,3-_]"},
		{"findall(L, ( n(A), findall(B, between(1, A, B), L) ), X)", "[[1],[1,2],[1,2,3]]"},
		{"forall(n(Y), Y > 0), X = yes", "yes"},
		{"catch(( n(X), X > 1, throw(got(X)) ), got(X), true)", "2"},
		{"catch(n(Y), _, true), Y > 2, throw(late(Y))", "throws late(3)"},
		{"catch(catch(throw(a), b, X = inner), a, X = outer)", "outer"},
		{"X is 1152921504606846975 + 1", "1152921504606846976"},
		{"X is -1152921504606846976 - 1", "-1152921504606846977"},
		{"X is 1073741824 * 1073741824", "1152921504606846976"},
		{"X is -7 mod 2 + -7 // 2", "-2"},
		{"X is foo + 1", "throws type_error(evaluable,foo/0)"},
		{"missing(X)", "throws existence_error(procedure,missing/1)"},
		{"G = app([a]), call(G, [b], X)", "[a,b]"},
		{"call(;, X = l, X = r)", "l r"},
		{"Y = f(Y), Z = f(f(Z)), Y = Z, Y == Z, copy_term(Y, W), W == Y, X = yes", "yes"},
		{"Y = g(_), '$chr_guard'(( Y = g(1) -> fail ; true )), X = Y", "g(_)"},
		{"setup_call_cleanup(true, n(Y), assertz(log(done))), Y > 1, !, retract(log(X))", "done"},
		{"catch(call_cleanup(throw(e), assertz(log(thrown))), e, retract(log(X)))", "thrown"},
		{"( call_cleanup(fail, assertz(log(failed))) ; retract(log(X)) )", "failed"},
		{"assertz(p(1)), asserta(p(0)), p(X), assertz(p(2))", "0 1"},
		{"forall(between(1, 50, I), assertz(q(k(I), I))), retract(q(k(7), _)), between(6, 8, J), q(k(J), X)", "6 8"},
		{"assertz(( r(Y) :- n(Y), ! )), assertz(r(9)), findall(Z, ( between(1, 7, _), r(Z) ), X)", "[1,1,1,1,1,1,1]"},
		{"R = r(A, g(A, B), B), copy_term(R, r(1, g(C, D), E)), D == E, D \\== B, X = A-C", "_-1"},
		{"R = r(A, A), copy_term(R, r(g(1), g(X))), var(A)", "1"},
		{"copy_term([A|A], [1|X]), \\+ copy_term(f(A), g(_))", "1"},
		{"( Y = a ; Y = f(1) ; Y = f(2) ; Y = [b] ; Y = 7 ; Y = 7.0 ; true ), kind(Y, X)", "a one f list 7 other other"},
		{"assertz(n(4))", "throws permission_error(modify,static_procedure,n/1)"},
	} {
		for _, stress := range []bool{false, true} {
			for _, goal := range []string{c.goal, "compiled(X)"} {
				m := New()
				consult(t, m, helpers+"compiled(X) :- "+c.goal+".")
				m.SetStress(stress)
				if got := answers(t, m, "X", goal); got != c.want {
					t.Errorf("%s as %s, stress %v: got %q, want %q", c.goal, goal, stress, got, c.want)
				}
			}
		}
	}
}

func randomBody(r *rand.Rand, depth int) string {
	v := func() string { return string(rune('A' + r.IntN(5))) }
	if depth == 0 {
		return []string{
			"n(" + v() + ")", v() + " = " + v(), v() + " = 2", "var(" + v() + ")", "nonvar(" + v() + ")",
			v() + " == " + v(), v() + " = f(_, 1.5)", "!", "true", "fail", v() + " is 1+1", v() + ` \= 1`,
			"copy_term(" + v() + ", f(" + v() + ", _))", "integer(" + v() + ")", "app(" + v() + ", _, [x])", "f(g(" + v() + "), h(i(_))) = f(g(" + v() + "), _)",
		}[r.IntN(16)]
	}
	sub := func() string { return randomBody(r, r.IntN(depth)) }
	switch r.IntN(9) {
	case 0:
		return "(" + sub() + " ; " + sub() + ")"
	case 1, 2:
		return "(" + sub() + " -> " + sub() + " ; " + sub() + ")"
	case 3:
		return "(" + sub() + " *-> " + sub() + " ; " + sub() + ")"
	case 4:
		return `\+ (` + sub() + ")"
	}
	return "(" + sub() + ", " + sub() + ", " + sub() + ")"
}

func TestCompiledCodeAgreesWithCall(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	base := New()
	consult(t, base, helpers)
	for n := range 4000 {
		m, body := base.Clone(), randomBody(r, 5)
		m.SetStress(n%4 == 0)
		consult(t, m, fmt.Sprintf("compiled(A, X) :- %s, X = B-C.\ncalled(A, X) :- G = (%[1]s), call(G), X = B-C.", body))
		if got, want := answers(t, m, "A-X", "compiled(A, X)"), answers(t, m, "A-X", "called(A, X)"); got != want {
			t.Fatalf("%s\ncompiled: %s\ncalled:   %s", body, got, want)
		}
	}
}

func TestClauseSelectionAgreesWithDisjunction(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	pick := func(from ...string) string { return from[r.IntN(len(from))] }
	formal := func() string {
		return pick("A", "B", "_", "1", "2", "a", "1.5", "[]", "[A|C]", "[_|_]", "[1|B]", "f(C)", "f(A, B)", "f(A, A)", "f(g(A), [B, 1])")
	}
	base := New()
	consult(t, base, helpers+"input(X) :- X = 1 ; X = 2 ; X = a ; X = 1.5 ; X = [] ; X = [1,2] ; X = f(2) ; X = f(1, _) ; true.")
	for n := range 500 {
		var clauses, branches []string
		for at := range 1 + r.IntN(5) {
			head := formal() + ", " + formal() + ", " + fmt.Sprint(at)
			body := pick("true", "integer(A), A > 1", "integer(A), D is A+1, D =:= 2", "var(B)", "A == B") + ", " + pick("!", "true") + ", " + randomBody(r, r.IntN(2))
			clauses, branches = append(clauses, "p("+head+") :- "+body+".\n"), append(branches, "T = t("+head+"), "+body)
		}
		m := base.Clone()
		m.SetStress(n%8 == 0)
		consult(t, m, strings.Join(clauses, "")+"q(T) :- G = ("+strings.Join(branches, " ; ")+"), call(G).")
		const inputs = "input(X), input(Y), "
		if got, want := answers(t, m, "X-Y-N", inputs+"p(X, Y, N)"), answers(t, m, "X-Y-N", inputs+"q(t(X, Y, N))"); got != want {
			t.Fatalf("%s\nas clauses:  %s\nas branches: %s", clauses, got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	m := New()
	consult(t, m, helpers)
	m.SetLimit(8 << 20)
	for _, c := range []struct{ goal, want string }{
		{"count(2000000), X = done", "done"},
		{"catch(runaway(_), error(X, _), true)", "resource_error(memory)"},
		{"catch(branching, error(X, _), true), !", "resource_error(memory)"},
		{"catch(hoard(_), error(X, _), true)", "resource_error(memory)"},
		{"catch(findall(x, repeat, _), error(X, _), true)", "resource_error(memory)"},
		{"deep(20000, T), copy_term(T, U), T == U, assertz(kept(T)), kept(T), X = deep", "deep"},
	} {
		if got := answers(t, m, "X", c.goal); got != c.want {
			t.Errorf("%s: got %q, want %q", c.goal, got, c.want)
		}
	}
}

func TestCancellation(t *testing.T) {
	m := New()
	consult(t, m, "loop :- loop.")
	for _, goal := range []string{"cancel, catch(loop, _, true)", "cancel, repeat, fail"} {
		ctx, cancel := context.WithCancel(context.Background())
		m.Define("cancel", 0, func(*Machine, []heap.Word) bool { cancel(); return true })
		if _, _, err := m.Solve(ctx, m.User(), parse(t, m, goal)); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", goal, err)
		}
		if got := answers(t, m, "X", "X = usable"); got != "usable" {
			t.Errorf("after %s: got %q", goal, got)
		}
	}
}

func TestClonesAreIndependent(t *testing.T) {
	m := New()
	consult(t, m, ":- forall(between(1, 20, I), assertz(p(I))).")
	twin := m.Clone()
	answers(t, twin, "x", "retract(p(3)), assertz(p(30))")
	answers(t, m, "x", "retract(p(4))")
	const goal = "( X = 3 ; X = 4 ; X = 30 ), p(X)"
	if original, clone := answers(t, m, "X", goal), answers(t, twin, "X", goal); original != "3" || clone != "4 30" {
		t.Errorf("original has %q, clone has %q", original, clone)
	}
}

func TestRedefiningAnInlinedBuiltin(t *testing.T) {
	m := New()
	consult(t, m, "p(X) :- copy_term(a, X).")
	before := answers(t, m, "X", "p(X)")
	consult(t, m, "copy_term(_, mine).")
	if after := answers(t, m, "X", "p(X) ; system:copy_term(a, X)"); before != "a" || after != "mine a" {
		t.Errorf("before: %q, after: %q", before, after)
	}
}

func TestErrorNamesItsClause(t *testing.T) {
	m := New()
	consult(t, m, "a :- b, a.\nb :- _ is 1/0.\nc :- missing.")
	for goal, want := range map[string]string{"a": "b/0 2", "c": "c/0 3"} {
		_, _, err := m.Solve(context.Background(), m.User(), term.Intern(goal))
		var e *term.Exception
		if !errors.As(err, &e) || fmt.Sprint(e.Origin.Label, " ", e.Origin.Line) != want {
			t.Errorf("%s: got %#v, want %s", goal, err, want)
		}
	}
}

func TestOccursCheck(t *testing.T) {
	m := New()
	consult(t, m, "same(X, X). wrap(X, f(g(X))). deep(X, Y) :- Y = [a, f(h(X))]. self(X) :- X = f(X).")
	const goal = "( X = 1, same(Y, f(Y)) ; X = 2, wrap(Y, Y) ; X = 3, deep(Y, Y) ; X = 4, self(_) ; X = 5, Y = [Y] ; wrap(a, X) )"
	without := answers(t, m, "X", goal)
	m.SetOccursCheck(true)
	if with := answers(t, m, "X", goal); without != "1 2 3 4 5 f(g(a))" || with != "f(g(a))" {
		t.Errorf("without the check: %q, with it: %q", without, with)
	}
}
