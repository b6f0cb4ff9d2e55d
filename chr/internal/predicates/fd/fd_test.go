package fd_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/gochr/gochr/chr"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newSystem(t *testing.T, config chr.Config, program string) *chr.System {
	t.Helper()
	config.Report = func(d chr.Diagnostic) { t.Errorf("unexpected diagnostic: %v", d) }
	sys, err := chr.New(config)
	must(t, err)
	must(t, sys.ConsultString(t.Context(), "program", ":- use_module(library(clpfd)).\n"+program))
	return sys
}

// answers returns every answer of a query on one line, or its error.
func answers(t *testing.T, sys *chr.System, query string) string {
	t.Helper()
	solutions, err := sys.Query(t.Context(), query+".")
	must(t, err)
	defer solutions.Close()
	var all []string
	for solutions.Next() {
		answer, err := solutions.Answer(0)
		must(t, err)
		all = append(all, strings.ReplaceAll(answer.String(), "\n", " "))
	}
	if err := solutions.Err(); err != nil {
		return err.Error()
	}
	return strings.Join(all, " ; ")
}

func expect(t *testing.T, sys *chr.System, cases map[string]string) {
	t.Helper()
	for query, want := range cases {
		if got := answers(t, sys, query); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", query, got, want)
		}
	}
}

func TestAnswersShowWhatIsLeft(t *testing.T) {
	expect(t, newSystem(t, chr.Config{}, ""), map[string]string{
		`X #> 3`:                              `X in 4..sup`,
		`X #\= 20`:                            `X in inf..19\/21..sup`,
		`X*X #= 144`:                          `X in -12\/12`,
		`X #> Y`:                              `Y#=<X+ -1`,
		`X #= Y + 3`:                          `Y+3#=X`,
		`X #= Y + Z, X in 0..5`:               `X in 0..5, Y+Z#=X`,
		`X #= Y + Z, Z = 0`:                   `X = Y, Z = 0, Y in inf..sup`,
		`X #= max(Y,Z)`:                       `X#=max(Y, Z)`,
		`abs(X) #= 2`:                         `X in -2\/2`,
		`X #= Y #<==> B`:                      `B in 0..1, X#=Y#<==>B`,
		`chain([X,Y,Z], #>=)`:                 `X#>=Y, Y#>=Z`,
		`[X,Y] ins 1..3, all_distinct([X,Y])`: `X in 1..3, all_distinct([X, Y]), Y in 1..3`,
		`X #> 3, copy_term(X, Y, Gs), X = 4`:  `X = 4, Gs = [clpfd:(Y in 4..sup)]`,
		`4*X + 2*Y #= 24, X + Y #= 9, [X,Y] ins 0..sup`: `X = 3, Y = 6`,
	})
}

func TestOtherWaysToStateADomain(t *testing.T) {
	expect(t, newSystem(t, chr.Config{}, ""), map[string]string{
		`X #= 1 #\/ 5 #= X #\/ X #= 3`:                                                     `X in 1\/3\/5`,
		`X #= 1 #\/ X #= 3 #<==> 0`:                                                        `X in inf..0\/2\/4..sup`,
		`X #= 1 #\/ Y #= 3, X = 2`:                                                         `X = 2, Y = 3`,
		`X in {1,3} \/ 7`:                                                                  `X in 1\/3\/7`,
		`X in 2 \/ \(0..9 \/ \(inf..20))`:                                                  `X in inf.. -1\/2\/10..20`,
		`X in \(inf..sup)`:                                                                 ``,
		`list_to_fdset([1,3], _S), X in_set _S #<==> B, X = 3`:                             `X = 3, B = 1`,
		`list_to_fdset([5], _S), fdset_to_range(_S, D)`:                                    `D = 5`,
		`#\ tuples_in([[X,Y]], [[1,2],[2,3]]), X = 1, Y in 2..3`:                           `X = 1, Y = 3`,
		`tuples_in([[1,2],[2,X]], [[1,2],[2,3]]) #<==> B, X in 3..4, label([X])`:           `X = 3, B = 1 ; X = 4, B = 0`,
		`X in 0..9, X mod 3 #= 1, X*X #\= 1, clpfd:contracting([X]), X #< 5, fd_inf(X, I)`: `X = 4, I = 4`,
		`cumulative([task(0,1,_,U,_)], [limit(3)]), U #> 2`:                                `U = 3`,
	})
}

func TestShifts(t *testing.T) {
	expect(t, newSystem(t, chr.Config{}, ""), map[string]string{
		`X << 2 #= 8`:                            `X = 2`,
		`X >> 1 #= -2, X #< -3`:                  `X = -4`,
		`1 << X #= 8, X #>= 0`:                   `X = 3`,
		`X #= Y >> N, N = 10000000000000, Y = 5`: `X = 0, Y = 5, N = 10000000000000`,
		`X #= 8 << N, N in -1..1, label([N])`:    `X = 4, N = -1 ; X = 8, N = 0 ; X = 16, N = 1`,
	})
}

func TestRulesSeeOnlyValuesThatTheSolverAccepts(t *testing.T) {
	expect(t, newSystem(t, chr.Config{}, `
		:- use_module(library(chr)).
		:- chr_constraint share/2, least/3.
		share(N, Part) <=> nonvar(N) | Part is 12 // N.
		least(X, Y, Least) <=> nonvar(X) | fd_inf(Y, Least).`), map[string]string{
		`N in 1..3, share(N, P), member(N, [0, 2])`:           `N = 2, P = 6`,
		`X in 1..2, Y #> X + 3, least(X, Y, L), X = 2, Y = 9`: `X = 2, Y = 9, L = 6`,
	})
}

func TestEveryExportIsDefined(t *testing.T) {
	expect(t, newSystem(t, chr.Config{}, ""), map[string]string{
		`module_property(clpfd, exports(_Es)), length(_Es, N), findall(_F/_A, (member(_F/_A, _Es), functor(_G, _F, _A),
			\+ predicate_property(_G, defined)), Missing)`: "N = 70, Missing = []",
	})
}

func TestHostEngine(t *testing.T) {
	sys := newSystem(t, chr.Config{HostEngine: true}, `pair(X, Y) :- [X,Y] ins 1..3, X #< Y, X = 1, labeling([max(Y)], [Y]).`)
	expect(t, sys, map[string]string{"pair(X, Y)": "X = 1, Y = 3 ; X = 1, Y = 2"})
}

func TestStrength(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	for goal, domain := range map[string]string{
		`Y in 1..3\/6, X #= 2*Y`:                          `2..6\/12`,
		`Z in 2\/4, X // 4 #= Z`:                          `8..11\/16..19`,
		`Y in 0..4\/8..9, Y div 2 #= X`:                   `0..2\/4`,
		`X in 0..3, 4*Y + 2*Z #= X, [Y,Z] ins -9..9`:      `0..2`,
		`X in -3..2, X*Y #= -3`:                           `-3.. -1\/1`,
		`Y #> 0, X*Y #= Y`:                                `1..1`,
		`X in 0..100, X mod 7 #= 3`:                       `3..94`,
		`X in 0..9, Y in 4..5, serialized([X,Y], [2,3])`:  `0..3\/7..9`,
		`Y in 1\/5, abs(X) #= Y`:                          `-5\/ -1\/1\/5`,
		`Y in 1..2, element(Y, [3,Z,9], X), Z in 5\/7..8`: `3\/5\/7..8`,
	} {
		expect(t, sys, map[string]string{"findall(_D, (" + goal + ", fd_dom(X, _D)), [D])": "D = " + domain})
	}
}

func TestPropagationEndsOnInfiniteDomains(t *testing.T) {
	sys := newSystem(t, chr.Config{MaxSteps: 10_000}, "")
	for _, query := range []string{
		`X #> Y, Y #> X, X #> 0`, `X #> abs(X)`, `X #> X*X, X #> 1`, `X #> 2^X, X #> 5`, `X #= Y + 1, Y #= X + 1, X #\= 0`,
		`X + Y #= Z, Z + 1 #= X, Y #> 0, X #> 0`,
	} {
		expect(t, sys, map[string]string{`\+ \+ ignore((` + query + `))`: "true"})
	}
}

func TestLimitsStopPropagation(t *testing.T) {
	const endless = `[X,Y] ins 0..1000000000000000, X #< Y, Y #< X.`
	if err := newSystem(t, chr.Config{MaxSteps: 100_000}, "").Post(t.Context(), endless); !errors.Is(err, chr.ErrResource) {
		t.Errorf("with MaxSteps: %v", err)
	}
	sys := newSystem(t, chr.Config{}, "")
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if err := sys.Post(ctx, endless); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("with a deadline: %v", err)
	}
	expect(t, sys, map[string]string{`X #< Y, Y #< 3, X #> 0`: "X = 1, Y = 2"})
}

func TestALargeCircuitStopsAtTheMemoryLimit(t *testing.T) {
	sys := newSystem(t, chr.Config{MaxMemory: 8 << 20}, "")
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	err := sys.Post(t.Context(), "length(Xs, 5000), circuit(Xs).")
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, chr.ErrResource) || used > 64<<20 {
		t.Errorf("%v, after allocating %d bytes", err, used)
	}
}

func TestAStoredVariableLetsGoOfFinishedConstraints(t *testing.T) {
	const program = `
		:- use_module(library(chr)).
		:- chr_constraint kept/1, latest/1.
		latest(Y), latest(_) # passive <=> latest(Y).
		start :- X in 0..9, Y in 0..9, X #\= Y, kept(X-Y), latest(_).
		differ(X) :- X #\= Y, Y = 10.
		below(X) :- X #< Y, Y = 10.
		distinct(X) :- all_distinct([X, Y, Z]), Y = 10, Z = 11.
		joined(X) :- Z #< Y, Z = X, Y = 10.
		overlapping(X) :- X #\= Y, once(find_chr_constraint(latest(Earlier))), Earlier = 10, latest(Y).
		post(Name, Times) :- ( Times > 0 -> once(find_chr_constraint(kept(X-_))), call(Name, X), Less is Times - 1, post(Name, Less) ; true ).`
	for name, degree := range map[string]int{"differ": 1, "below": 1, "distinct": 2, "joined": 1, "overlapping": 1} {
		sys := newSystem(t, chr.Config{MaxMemory: 1 << 20}, program)
		must(t, sys.Post(t.Context(), "start."))
		for range 300 {
			if err := sys.Post(t.Context(), "post("+name+", 100)."); err != nil {
				t.Fatalf("%s: %v", name, err)
			}
		}
		// The constraint that waits is still there, and the others still count.
		var result struct{ Degree, Size int }
		must(t, sys.QuerySolution(t.Context(), "find_chr_constraint(kept(_X-_Y)), fd_degree(_X, Degree), _X = 3, fd_size(_Y, Size).").Scan(&result))
		if result.Degree != 1+30_000*degree || result.Size != 9 {
			t.Errorf("%s: %+v", name, result)
		}
	}
}

func TestLargeAndCyclicTerms(t *testing.T) {
	sys := newSystem(t, chr.Config{MaxMemory: 256 << 20}, `
		deep(0, _, E, E) :- !.
		deep(N, Op, E0, E) :- E1 =.. [Op, E0, 1], M is N - 1, deep(M, Op, E1, E).
		refused(Goal) :- catch((Goal, fail), error(representation_error(acyclic_term), _), true).`)
	expect(t, sys, map[string]string{
		`deep(100000, +, X, _E), _E #= 100007`:                       "X = 7",
		`deep(20000, max, X, _E), _E #= 7, X #> 1`:                   "X = 7",
		`deep(20000, #/\, X, _E), call(_E)`:                          "X = 1",
		`\+ \+ (_E = _E + 1, refused(_ #= _E))`:                      "true",
		`\+ \+ (_E = 1 + _E, refused(_ #= _E))`:                      "true",
		`\+ \+ (_E = (#\ _E), refused(_ #<==> _E))`:                  "true",
		`\+ \+ (_E = 1 \/ _E, refused(_ in _E))`:                     "true",
		`\+ \+ (_E = \ _E, refused(_ in _E))`:                        "true",
		`\+ \+ (_E = (1, _E), refused(_ in {_E}))`:                   "true",
		`\+ \+ (_E = (_E #\/ _ #= 0), refused(_E))`:                  "true",
		`\+ \+ (_E = (_E #\/ _ #> 0), refused(_E #<==> 1))`:          "true",
		`\+ \+ (_E = [_|_E], catch(_E ins 0..1, error(_, _), true))`: "true",
	})
}

const keeper = `
	:- use_module(library(chr)).
	:- chr_constraint kept/1.
	start :- Xs = [A,B,C,D], Xs ins 1..200, all_distinct(Xs), A + B #= C, D #\= 7, E #> 10^30, E #\= 10^31,
	    A #< 3 #==> D #= 9, tuples_in([[A,B]], [[1,2],[2,5],[4,4],[5,70]]), kept([E|Xs]).
	narrow :- find_chr_constraint(kept([_,_,_,C,_])), C #> 3.
	finish(Xs) :- find_chr_constraint(kept([E|Xs])), \+ E #= 10^31, Xs = [_,_,_,D], D #< 10, D #> 6, label(Xs).`

func TestStateSurvivesClonesSnapshotsAndJournals(t *testing.T) {
	writer, replica, restored := newSystem(t, chr.Config{}, keeper), newSystem(t, chr.Config{}, keeper), newSystem(t, chr.Config{}, keeper)
	writer.SetJournal(replica.Replay)
	must(t, writer.Post(t.Context(), "start."))
	must(t, writer.Post(t.Context(), "narrow."))
	var saved bytes.Buffer
	must(t, writer.Save(t.Context(), &saved))
	must(t, restored.Restore(t.Context(), &saved))
	// The file pins the stored form. It must never be written again.
	old, err := os.ReadFile("testdata/fd1.snapshot")
	must(t, err)
	stored := newSystem(t, chr.Config{}, keeper)
	must(t, stored.Restore(t.Context(), bytes.NewReader(old)))
	clone, err := writer.Clone()
	must(t, err)
	for name, sys := range map[string]*chr.System{"writer": writer, "replica": replica, "restored": restored, "stored": stored, "clone": clone} {
		var result struct{ All string }
		must(t, sys.QuerySolution(t.Context(), `findall(_Xs, finish(_Xs), _L), term_string(_L, All).`).Scan(&result))
		if want := "[[2,5,7,9],[5,70,75,8],[5,70,75,9]]"; result.All != want {
			t.Errorf("%s: got %s, want %s", name, result.All, want)
		}
	}
}

func TestKeptStateSurvivesUpdatesAndFailures(t *testing.T) {
	dir, sys := t.TempDir(), newSystem(t, chr.Config{}, keeper)
	kept, err := sys.Keep(t.Context(), dir)
	must(t, err)
	must(t, sys.Post(t.Context(), "start."))
	must(t, sys.Update(t.Context(), "program", ":- use_module(library(clpfd)).\n"+keeper+"\nadded."))
	if sys.Post(t.Context(), "find_chr_constraint(kept([_,A|_])), A #> 4, throw(undo).") == nil {
		t.Error("no error")
	}
	must(t, sys.Post(t.Context(), "narrow."))
	must(t, kept.Close())
	sys = newSystem(t, chr.Config{}, keeper)
	kept, err = sys.Keep(t.Context(), dir)
	must(t, err)
	defer kept.Close()
	var result struct{ All string }
	must(t, sys.QuerySolution(t.Context(), `findall(_Xs, finish(_Xs), _L), term_string(_L, All).`).Scan(&result))
	if want := "[[2,5,7,9],[5,70,75,8],[5,70,75,9]]"; result.All != want {
		t.Errorf("got %s, want %s", result.All, want)
	}
}

func TestAProgramsOwnLibraryComesFirst(t *testing.T) {
	own := fstest.MapFS{"clp/clpfd.pl": {Data: []byte(":- module(clpfd, [whose/1]).\nwhose(own).")}}
	expect(t, newSystem(t, chr.Config{FS: own}, ""), map[string]string{"whose(X)": "X = own"})
}

func TestIntegersTakeNoCalls(t *testing.T) {
	sys := newSystem(t, chr.Config{}, `
		total(N, S0, S) :- ( N #= 0 -> S #= S0 ; N #> 0, S1 #= S0 + N*N mod 7, N - 1 #= M, total(M, S1, S) ).
		sign(X, Y, S) :- ( X #> 0, X #\= Y -> S = above ; \+ X #= 0 -> S = other ; S = zero ).
		size(X, small) :- X #< 2, !.
		size(X, middle) :- X - 9 #=< 0.
		size(_, any).
		ratio(X, Y, Z) :- Z #= X // Y + 2^Y.
		calls(Goal, N) :- statistics(inferences, A), Goal, statistics(inferences, B), N is (B - A) // 1000.`)
	expect(t, sys, map[string]string{
		"calls(total(1000, 0, S), N)":                 "S = 2002, N = 1",
		"sign(1, 2, A), sign(1, 1, B), sign(0, 1, C)": "A = above, B = other, C = zero",
		"sign(1, Y, S)":                               `S = above, Y in inf..0\/2..sup`,
		"X in 0..1, sign(X, 1, S)":                    "S = zero, X in 0..1",
		"size(1, S)":                                  "S = small",
		"size(5, S)":                                  "S = middle ; S = any",
		"size(10, S)":                                 "S = any",
		"size(1 + 4, S)":                              "S = middle ; S = any",
		"_X is -(2^70), size(_X, S)":                  "S = small",
		"X in 5..20, size(X, S)":                      "S = middle, X in 5..9 ; S = any, X in 5..20",
		"_X is 2^70, ratio(_X, 64, Z)":                "Z = 36893488147419103232",
		"ratio(7, 2, Z)":                              "Z = 7",
		"ratio(7, 0, Z)":                              "",
		"ratio(7, -1, Z)":                             "",
		"ratio(3+4, 2, 5+2)":                          "true",
		"ratio(X, 1, 9)":                              "X = 7",
	})
}

func TestSearchAllocatesNothingInGo(t *testing.T) {
	sys := newSystem(t, chr.Config{}, `
		orders(N) :- length(Xs, N), Xs ins 1..N, all_distinct(Xs), Xs = [A,B,C|_], A + B #> C, A*B #\= C, element(A, Xs, _),
		    abs(A-C) #> 1 #\/ B #= 2, forall(labeling([ff], Xs), true).`)
	allocations := func(query string) float64 {
		return testing.AllocsPerRun(2, func() { must(t, sys.Post(t.Context(), query)) })
	}
	allocations("orders(7).")
	if few, many := allocations("orders(4)."), allocations("orders(7)."); many > few+50 {
		t.Errorf("%v allocations for a small search, and %v for a large one", few, many)
	}
}

func TestCustomPropagator(t *testing.T) {
	expect(t, newSystem(t, chr.Config{}, `
		:- multifile clpfd:run_propagator/2.
		either(X, Y, Z) :-
		    clpfd:make_propagator(either(X, Y, Z), P), clpfd:init_propagator(X, P), clpfd:init_propagator(Y, P), clpfd:trigger_once(P).
		clpfd:run_propagator(either(X, Y, Z), State) :- ( ( integer(X) ; integer(Y) ) -> clpfd:kill(State), Z = 1 ; true ).`),
		map[string]string{"either(X, Y, Z), Y #> 4, var(Z), Y #< 6": "Y = 5, Z = 1, X in inf..sup"})
}

func TestMonotonicFlag(t *testing.T) {
	expect(t, newSystem(t, chr.Config{}, ":- set_prolog_flag(clpfd_monotonic, true)."), map[string]string{
		"#(X) #= #(Y) + 1, Y #= 2":                                   "X = 3, Y = 2",
		"#(X) #= #(Y) + #(Z)":                                        "#(Y)+ #(Z)#= #(X)",
		"zcompare(<, X, Y), X = 1, Y #< 3":                           "X = 1, Y = 2",
		"disjoint2([r(0,2,0,2), r(X,2,1,2)]), X in 0..2, label([X])": "X = 2",
		"S in 0..1, cumulative([task(S,1,E,1,_)]), S = 0":            "S = 0, E = 1",
		"catch(call(#=, _, _ + 1), error(E, _), true)":               "E = instantiation_error",
	})
}
