package chr_test

import (
	"bytes"
	"context"
	"fmt"
	"testing"

	"github.com/gochr/gochr/chr"
)

const tabledRules = `
:- dynamic edge/2.
:- table left/2, right/2, depth/2, counted/1, nat/1, endless/1, wins/1, named/2, dropping/1.
:- table cheapest(_,min).
left(X, Y) :- left(X, Z), edge(Z, Y).
left(X, Y) :- edge(X, Y).
right(X, Y) :- edge(X, Z), right(Z, Y).
right(X, Y) :- edge(X, Y).
cheapest(0, 0).
cheapest(Y, C) :- cheapest(X, B), edge(X, Y), C is B+1.
depth(0, 0).
depth(N, D) :- N > 0, M is N-1, depth(M, C), D is C+1.
wins(N) :- N > 0, M is N-1, tnot(wins(M)).
counted(N) :- flag(runs, N, N+1).
nat(0).
nat(N) :- nat(M), N is M+1.
endless(N) :- M is N+1, endless(M).
named(N, A) :- between(1, N, I), atom_concat(name_, I, A).
dropping(0).
dropping(N) :- dropping(M), M < 3, abolish_all_tables, N is M+1.
ring(N) :- forall(between(1, N, I), (J is I mod N + 1, assertz(edge(I, J)))), assertz(edge(0, 1)).
churn :- forall(between(1, 30000, I), atom_concat(garbage_, I, _)), garbage_collect.
`

func TestTablingTakesLinearSteps(t *testing.T) {
	const n = 30_000
	for _, goal := range []string{"left(1, _)", "right(1, 1)", "cheapest(_, _)", "depth(30000, _)", `\+ wins(30000)`} {
		sys := newSystem(t, chr.Config{MaxSteps: 30 * n}, tabledRules)
		must(t, sys.Post(t.Context(), "ring(?)", n))
		wantAnswers(t, sys, "true", fmt.Sprintf(`\+ \+ %s`, goal))
	}
}

func TestLargeTablesHaveEveryAnswerOnce(t *testing.T) {
	sys := newSystem(t, chr.Config{}, tabledRules+`
		:- table even/2, odd/2, quiet/1.
		even(X, X) :- edge(X, _).
		even(X, Y) :- odd(X, Z), edge(Z, Y), catch(quiet(Y), no, true).
		odd(X, Y) :- even(X, Z), ( edge(Z, Y) ; edge(Z, Y) ).
		quiet(Y) :- Y mod 7 =:= 0 -> throw(no) ; true.`)
	must(t, sys.Post(t.Context(), "ring(151), retract(edge(0, 1))"))
	for _, goal := range []string{"left", "right", "even", "odd"} {
		wantAnswers(t, sys, "N = 22801", "findall(_X-_Y, "+goal+"(_X, _Y), _L), length(_L, N), sort(_L, _S), length(_S, N)")
	}
}

func TestTablesBelongToTheirClone(t *testing.T) {
	sys := newSystem(t, chr.Config{}, tabledRules)
	wantAnswers(t, sys, "N = 0", "counted(N)")
	clone, err := sys.Clone()
	must(t, err)
	wantAnswers(t, clone, "N = 1", "counted(N)")
	wantAnswers(t, clone, "N = 1", "counted(N)")
	wantAnswers(t, clone, "N = 2", "abolish_all_tables, counted(N)")
	wantAnswers(t, sys, "N = 0", "counted(N)")
}

func TestTablesGoWithTheProgramAndTheState(t *testing.T) {
	sys := newSystem(t, chr.Config{}, tabledRules)
	var before, after bytes.Buffer
	must(t, sys.Save(t.Context(), &before))
	wantAnswers(t, sys, "D = 9", "depth(9, D)")
	must(t, sys.Save(t.Context(), &after))
	if before.Len() != after.Len() {
		t.Errorf("tables made a snapshot of %d bytes one of %d", before.Len(), after.Len())
	}
	for _, change := range []func() error{
		func() error { return sys.Restore(t.Context(), &after) },
		func() error { return sys.Update(t.Context(), "rules", tabledRules) },
		func() error { return sys.ConsultString(t.Context(), "rules", tabledRules) },
		func() error { return sys.ConsultString(t.Context(), "more", "more.") },
	} {
		wantAnswers(t, sys, "true", "depth(9, _), current_table(depth(3, _), _)")
		must(t, change())
		wantAnswers(t, sys, "false", "current_table(_, _)")
	}
	must(t, sys.Update(t.Context(), "rules", "counted(1). counted(1)."))
	wantAnswers(t, sys, "N = 1 ; N = 1", "counted(N)")
}

func TestLimitsLeaveNoTables(t *testing.T) {
	for _, goal := range []string{"nat(_)", "endless(0)"} {
		sys := newSystem(t, chr.Config{MaxMemory: 4 << 20}, tabledRules)
		for range 3 {
			wantAnswers(t, sys, "What = memory", "catch("+goal+", error(resource_error(What), _), true)")
			wantAnswers(t, sys, "true", `\+ current_table(_, _), \+ \+ named(10000, _), abolish_all_tables`)
		}
		sys = newSystem(t, chr.Config{MaxSteps: 50_000}, tabledRules)
		wantMessage(t, sys.Post(t.Context(), goal), "steps")
		wantAnswers(t, sys, "false", "current_table(_, _)")
	}
}

func TestCancellationLeavesNoTables(t *testing.T) {
	sys := newSystem(t, chr.Config{}, ":- table nat/1.\nnat(0).\nnat(N) :- nat(M), N is M+1, ( N == 99 -> stop ; true ).")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	must(t, sys.Register("stop", func() { cancel() }))
	wantIs(t, sys.Post(ctx, "nat(_)"), context.Canceled)
	wantAnswers(t, sys, "false", "current_table(_, _)")
}

func TestTablesKeepTheirAtoms(t *testing.T) {
	sys := newSystem(t, chr.Config{}, tabledRules)
	wantAnswers(t, sys, "true", `\+ \+ named(2, _), churn`)
	wantAnswers(t, sys, `S = "name_1" ; S = "name_2"`, "named(2, _A), abolish_all_tables, churn, atom_string(_A, S)")
}

func TestAbolishingWaitsForCompletion(t *testing.T) {
	wantAnswers(t, newSystem(t, chr.Config{}, tabledRules), "L = [3, 2, 1, 0]", `findall(_N, dropping(_N), L), \+ current_table(_, _)`)
}

func TestCutInMetaCallSparesOtherAnswers(t *testing.T) {
	sys := newSystem(t, chr.Config{}, ":- table p/1.\np(0).\np(X) :- G = (p(Y), member(D, [1,5]), Y < 3, !, X is Y+D), call(G).")
	wantAnswers(t, sys, "L = [3, 2, 1, 0]", "findall(_X, p(_X), L)")
}

func TestTablingThatIsLeftOutIsRefused(t *testing.T) {
	for option, name := range map[string]string{
		"incremental": "incremental tabling", "(variant, subsumptive)": "subsumptive tabling", "shared": "shared tabling",
		"max_answers(3)": "tabling restraints", "quick": "table option",
	} {
		sys := newSystem(t, chr.Config{Report: func(chr.Diagnostic) {}}, "")
		wantMessage(t, sys.ConsultString(t.Context(), "p", ":- table (p/0, q/0) as "+option+", r/0.\np. q. r :- r."), name)
		wantMessage(t, sys.Post(t.Context(), "q"), name)
		wantAnswers(t, sys, "false", "r")
	}
	sys := newSystem(t, chr.Config{}, `
		:- use_module(library(chr)).
		:- chr_constraint c/1, go/0.
		:- table odd/0, all/1, nested/1, frozen/1, any/1, ruled/0, deep/0, long/0.
		go, c(1) ==> ruled.
		odd :- tnot(odd).
		all(L) :- findall(X, all(X), L).
		nested(X) :- with_output_to(string(_), nested(X)).
		frozen(X) :- freeze(X, true).
		any(_).
		deep :- call_with_depth_limit((deep, !), 9, _).
		long :- call_with_inference_limit((long, !), 99, _).
		ruled :- c(1), go.`)
	for goal, name := range map[string]string{
		"odd": "well-founded", "all(_)": "findall/3", "nested(_)": "with_output_to/2", "ruled": "CHR rule",
		"deep": "depth or inference limit", "long": "depth or inference limit",
		"frozen(_)": "attributed variables", "dif(X, 1), any(X)": "attributed variables", "c(X), any(X)": "attributed variables",
		"X = f(X), any(X)": "cyclic", "set_prolog_flag(table_incremental, true)": "table_incremental",
	} {
		wantMessage(t, sys.Post(t.Context(), goal), name)
		wantAnswers(t, sys, "false", "current_table(_, _)")
	}
}

func TestSmallIntegersComeInTheOrderOfSWIProlog(t *testing.T) {
	sys := newSystem(t, chr.Config{}, ":- table one/2, two/3.\none(L, X) :- member(X, L).\ntwo(L, X, Y) :- member(X, L), member(Y, L).")
	for found, want := range map[string]string{
		"[1, 2, 3, 4]": "[3, 2, 1, 4]", "[0, 1, 2, 4]": "[4, 2, 1, 0]", "[5, 1]": "[5, 1]", "[1, 5]": "[1, 5]", "[0, 5, 9, 2, 3]": "[3, 2, 0, 5, 9]",
		// These stay as they are found.
		"[1, 2, 32]": "[1, 2, 32]", "[1, 2, -1]": "[1, 2, -1]", "[1, 2, f(3)]": "[1, 2, f(3)]",
	} {
		wantAnswers(t, sys, "L = "+want, "findall(_X, one("+found+", _X), L)")
	}
	wantAnswers(t, sys, "L = [[2, 2], [2, 1], [1, 2], [1, 1]]", "findall([_X, _Y], two([1, 2], _X, _Y), L)")
	wantAnswers(t, sys, "true", `abolish_table_pred(one/2), \+ current_table(one([1, 5], _), _), current_table(two([1, 2], _, _), _)`)
}

func TestAReplicaDropsItsTables(t *testing.T) {
	const program = ":- dynamic fact/1.\n:- table known/1.\nknown(X) :- fact(X)."
	writer, replica := newSystem(t, chr.Config{}, program), newSystem(t, chr.Config{}, program)
	writer.SetJournal(replica.Replay)
	wantAnswers(t, replica, "false", "known(X)")
	must(t, writer.Post(t.Context(), "assertz(fact(1)), abolish_all_tables"))
	wantAnswers(t, replica, "X = 1", "known(X)")
}
