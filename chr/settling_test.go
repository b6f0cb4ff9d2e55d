package chr_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
)

const policyRules = `
:- use_module(library(chr)).
:- chr_constraint grant/2, within/2, banned/1.
:- chr_derived has/2, can/2.
own @ grant(Who, Doc) ==> has(Who, Doc).
inherit @ has(Group, Doc), within(Who, Group) ==> has(Who, Doc).
allow @ has(Who, Doc), \+ banned(Who) ==> can(Who, Doc).
`

func TestMistakesInExtendedRules(t *testing.T) {
	const declarations = ":- use_module(library(chr)).\n:- chr_constraint a/1, b/1.\n:- chr_derived p/1, q/1.\n"
	for rules, want := range map[string]string{
		"a(X), \\+ q(X) ==> p(X).\np(X) ==> q(X).":   `rules:4:10: rule 1 makes p/1 depend on its own absence: p/1 needs \+ q/1, q/1 needs p/1`,
		"a(X) \\ p(X) <=> true.":                     "rules:4:8: rule 1 removes p/1, which is derived",
		"a(X) ==> p(X), b(X).":                       "rules:4:16: rule 1 derives a constraint, so its body cannot have b(X)",
		"a(X) ==> ( X > 0 -> p(X) ; true ).":         "so its body cannot have",
		"a(X) ==> find_chr_constraint(b(X)) | p(X).": "its guard must be pure",
		"\\+ a(_) ==> b(1).":                         `rules:4:1: rule 1 needs a head without \+`,
		"a(X), \\+ c(X) ==> true.":                   `rules:4:10: undeclared constraint c/1 after \+`,
		"a(X), \\+ (b(Y), Y > X, b(_)) ==> true.":    "write the constraints first",
		"a(X) ==> b(X) pragma priority(_Y).":         "has a variable that is in none of its heads",
		"a(X), \\+ (b(X) ; b(1)) ==> true.":          `b(X);b(1) cannot follow \+ in rule 1`,
		":- chr_derived a/1.":                        "declared both by chr_constraint and by chr_derived",
	} {
		sys, err := chr.New(quietly)
		must(t, err)
		wantErrorWith(t, sys.ConsultString(t.Context(), "rules", declarations+rules), want)
	}
}

func TestDerivedConstraintsFollowBindings(t *testing.T) {
	const rules = `
:- use_module(library(chr)).
:- chr_constraint seat/2, banned/1.
:- chr_derived open/1, taken/1, free/1.
seat(N, Who), \+ banned(Who) ==> open(N).
seat(N, Who) ==> nonvar(Who) | taken(N).
seat(N, Who) ==> var(Who) | free(N).
`
	for goal, want := range map[string]string{
		"seat(1, W), banned(bob), W = bob":                             "[banned(bob) seat(1,bob) taken(1)]",
		"seat(1, bob), banned(W), W = bob":                             "[banned(bob) seat(1,bob) taken(1)]",
		"seat(1, V), banned(W), V = W, V = x":                          "[banned(x) seat(1,x) taken(1)]",
		"seat(1, W), (W = bob, fail ; W = ann)":                        "[open(1) seat(1,ann) taken(1)]",
		"seat(1, W), find_chr_constraint(free(1)), W = f(_), W = f(1)": "[open(1) seat(1,f(1)) taken(1)]",
	} {
		sys := newSystem(t, chr.Config{}, rules)
		must(t, sys.Post(t.Context(), goal))
		wantStore(t, sys, want)
	}
}

func TestBindingFreesADerivation(t *testing.T) {
	sys := newSystem(t, chr.Config{}, `:- use_module(library(chr)).
:- chr_constraint form/1, field/2.
:- chr_derived complete/1.
form(F), \+ (field(F, V), var(V)) ==> complete(F).`)
	must(t, sys.Post(t.Context(), `field(f, V), form(f), \+ find_chr_constraint(complete(f)), V = 1`))
	wantStore(t, sys, "[complete(f) field(f,1) form(f)]")
}

func TestAliasingWakesARuleWithAnAbsence(t *testing.T) {
	for _, binding := range []string{"X = Y", "Y = X"} {
		sys := newSystem(t, chr.Config{}, `:- use_module(library(chr)).
:- chr_constraint a/1, b/1, alike/0.
a(U), \+ (b(V), V \== U) <=> var(U) | alike.`)
		must(t, sys.Post(t.Context(), "b(X), a(Y), "+binding+", X = 1"))
		wantStore(t, sys, "[alike b(1)]")
	}
}

func TestOneBindingIsOneOuterCall(t *testing.T) {
	var out strings.Builder
	sys := newSystem(t, chr.Config{Stdout: &out}, `:- use_module(library(chr)).
:- chr_constraint task/2.
task(Name, P) <=> write(Name) pragma priority(P).`)
	if must(t, sys.Post(t.Context(), "task(a, X+2), task(b, X+1), task(c, X+3), X = 0")); out.String() != "bac" {
		t.Errorf("the order is %s", &out)
	}
	wantErrorWith(t, sys.Post(t.Context(), "task(a, soon)"), "soon")
}

func TestDerivedConstraintsInAService(t *testing.T) {
	ctx := t.Context()
	sys, replica := newSystem(t, chr.Config{}, policyRules), newSystem(t, chr.Config{}, policyRules)
	sys.SetJournal(replica.Replay)
	must(t, sys.Post(ctx, "grant(staff, plan), within(ann, staff), within(bob, staff), grant(bob, plan)"))
	change, err := sys.Apply(ctx, "banned(ann)")
	if must(t, err); len(change.Added) != 1 || len(change.Removed) != 1 {
		t.Errorf("a ban adds %v and removes %v", change.Added, change.Removed)
	}
	_, err = sys.Remove(ctx, "can(_, _)")
	wantErrorWith(t, err, "derived")
	_, err = sys.Remove(ctx, "grant(staff, _)")
	must(t, err)
	const others = "grant(bob,plan) has(bob,plan) within(ann,staff) within(bob,staff)]"
	wantStore(t, replica, "[banned(ann) can(bob,plan) "+others)

	file := snapshotOf(t, sys)
	without := strings.NewReplacer(", can/2", "", "allow @", "%").Replace(policyRules)
	wantStore(t, restored(t, chr.Config{}, without, file), "[banned(ann) "+others)
	must(t, sys.Update(ctx, "rules", without))
	wantStore(t, sys, "[banned(ann) "+others)
	wantStore(t, replica, "[banned(ann) "+others)

	must(t, sys.Update(ctx, "rules", policyRules))
	wantStore(t, sys, "[banned(ann) can(bob,plan) "+others)
	_, err = sys.Remove(ctx, "_")
	must(t, err)
	wantStore(t, replica, "[]")
}

func TestKeepDerivesByNewRules(t *testing.T) {
	dir := t.TempDir()
	sys, closer := kept(t, policyRules, dir)
	must(t, sys.Post(t.Context(), "grant(ann, plan), banned(ann)"))
	must(t, closer.Close())
	for range 2 {
		sys, closer = kept(t, strings.Replace(policyRules, `\+ banned`, "banned", 1), dir)
		wantStore(t, sys, "[banned(ann) can(ann,plan) grant(ann,plan) has(ann,plan)]")
		must(t, closer.Close())
	}
}

func TestTracesShowOnlyTheUsersRules(t *testing.T) {
	var trace strings.Builder
	sys := newSystem(t, chr.Config{Stderr: &trace}, policyRules)
	must(t, sys.Post(t.Context(), "chr_trace, grant(ann, plan), banned(ann), chr_notrace, grant(bob, plan)"))
	const want = `CHR: insert grant(ann,plan)
CHR: fire   rule own (line 5): grant(ann,plan)
CHR: insert has(ann,plan)
CHR: fire   rule allow (line 7): has(ann,plan)
CHR: insert can(ann,plan)
CHR: insert banned(ann)
CHR: remove can(ann,plan) for lack of support
`
	if trace.String() != want {
		t.Errorf("the trace is\n%s", &trace)
	}
}

// Each program has about 2,000 firings among as many constraints, and may take 100 steps for each.
func TestSettlingCostsWhatChanges(t *testing.T) {
	const size, declarations = 2000, `
:- use_module(library(chr)).
:- chr_constraint a/1, a/2, b/1, b/2, all/1.
:- chr_derived best/1, some/0.
all(Goal) <=> call(Goal).
each(N, Goal) :- numlist(1, N, L), maplist(Goal, L).
`
	for name, c := range map[string]struct{ rules, goal string }{
		"one at a time":       {"a(_), b(N) <=> true pragma priority(-N).", "each(N, b), each(N, a)"},
		"all at once":         {"a(_), b(N) <=> true pragma priority(N).", "all((each(N, a), each(N, b)))"},
		"under keys":          {"a(K, _), b(K, N) <=> true pragma priority(N).", "each(N, b(x)), all((each(N, a(x)), each(N, a(y)))), each(N, b(y))"},
		"an order book":       {"a(P), b(Q) <=> Q =< P | true pragma priority(Q).", "each(N, [I]>>(J is I+5000, b(J))), each(N, a), each(N, [_]>>b(1)), each(N, [_]>>a(9999))"},
		"a quotient":          {"a(_), b(N) <=> true pragma priority(0.5*N/3).", "each(N, b), each(N, a)"},
		"two arguments":       {"a(_), b(K, N) <=> true pragma priority((5-K)*10000+N).", "each(N, [I]>>(K is I mod 5, b(K, I))), each(N, a)"},
		"a product with ties": {"a(_), b(K, N) <=> true pragma priority(-(K*N)).", "each(N, [I]>>(K is I mod 5, b(K, 0.1))), each(N, a)"},
		"two heads":           {"a(P), b(Q) <=> true pragma priority(Q-P).", "each(N, b), each(N, a)"},
		"a lock":              {`b(_), \+ a(_, _) <=> a(x, x).  a(_), a(_, _) <=> true.`, "each(N, b), each(N, a)"},
		"a lock in order":     {`b(N), \+ a(_, _) <=> a(x, x) pragma priority(N).  a(_), a(_, _) <=> true.`, "each(N, b), each(N, a)"},
		"a counter":           {`b(_), a(x, N) <=> M is N+1, a(x, M).  a(X), \+ a(x, _) ==> best(X).`, "a(x, 0), each(N, a), each(N, b)"},
		"other support":       {`b(X), a(x, X) <=> true.  a(_, _) ==> some.  some, a(X) ==> best(X).`, "each(N, a), each(N, a(x)), each(N, b)"},
		"support from below":  {`b(X), a(x, X) <=> true.  a(_, _) ==> best(0).  best(0), a(X) ==> best(X).`, "each(N, a), each(N, a(x)), each(N, b)"},
		"two in an absence":   {`b(X), a(g, X) <=> true.  a(X), \+ (a(X, G), a(g, G)) ==> best(X).`, "each(N, a), each(N, [I]>>(a(I, I), a(g, I))), each(N, b)"},
		"a window":            {`b(X), a(x, X) <=> true.  a(T), \+ (a(x, U), U >= T, U < T+1) ==> true.`, "each(N, a(x)), each(N, a), each(N, b)"},
		"a derived window":    {`b(X), a(x, X) <=> true.  a(T), \+ (a(x, U), abs(U-T) < 0.5) ==> best(T).`, "each(N, a), each(N, a(x)), each(N, b)"},
		"the greatest":        {`a(X), \+ (a(Y), Y > X) ==> best(X).`, "each(N, a), aggregate_all(count, find_chr_constraint(best(_)), 1)"},
	} {
		t.Run(name, func(t *testing.T) {
			sys := newSystem(t, chr.Config{MaxSteps: 100 * 4 * size}, declarations+c.rules)
			must(t, sys.Post(t.Context(), fmt.Sprintf("N = %d, %s", size, c.goal)))
			if name != "the greatest" {
				must(t, sys.QuerySolution(t.Context(), `\+ find_chr_constraint(b(_)), \+ find_chr_constraint(b(_, _))`).Err())
			}
		})
	}
}

// Each value is of another kind, and some are too large or too fine for a sorted index.
func TestAPriorityOfSeveralArgumentsGoesInOrder(t *testing.T) {
	for _, priority := range []string{"X+Y", "F-X*Y", "(X-Y)/3+F", "abs(X-2)", "max(X, Y*0.1)-F", "F*X+Y", "Y-2*(X-Y)"} {
		sys := newSystem(t, chr.Config{}, strings.ReplaceAll(`
:- use_module(library(chr)).
:- style_check(-singleton).
:- chr_constraint job/2, take/2.
take(F, R), job(X, at(Y)) <=> R is @ pragma priority(@).
value(X) :- member(X, [0, 1, -3, 7, 0.1, 0.3, 2.5, -0.0, 1r3, 1+2, 1.0e17, 9007199254740993, -9007199254740992, 4503599627370497,
    100000000000000000000, 12, 13, 14.5]).
least(F, Best) :- findall(P, (find_chr_constraint(job(X, at(Y))), P is @), [Q|Ps]), foldl([A, B, C]>>(A < B -> C = A ; C = B), Ps, Q, Best).
serve(I) :- F is I mod 3, least(F, Best), take(F, Got), Got =:= Best.
`, "@", priority))
		if err := sys.Post(t.Context(), "findall(job(X, at(Y)), (value(X), value(Y)), Jobs), maplist(call, Jobs), numlist(1, 324, L), maplist(serve, L)"); err != nil {
			t.Errorf("%s: %v", priority, err)
		}
	}
}

func TestTheVariablesOfAnAbsenceAreItsOwn(t *testing.T) {
	sys := newSystem(t, chr.Config{}, `
:- use_module(library(chr)).
:- chr_constraint ask/1, reply/1, drop/0, late/1.
drop, reply(_) <=> true.
ask(T), \+ (reply(U), U >= T) <=> U is T+100, late(U).
`)
	must(t, sys.Post(t.Context(), "reply(2+3), ask(1), reply(7), ask(6), drop, drop"))
	wantAnswers(t, sys, "late(101), late(106)", "true")
}
