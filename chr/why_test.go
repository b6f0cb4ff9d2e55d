package chr_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/testsize"
	"github.com/ichiban/prolog/engine"
)

// onEachEngine runs a test with a configuration that explains.
func onEachEngine(t *testing.T, test func(*testing.T, chr.Config)) {
	for name, config := range map[string]chr.Config{"interpreter": {JIT: chr.JITOff}, "machine code": {JIT: chr.JITAlways}, "host": {HostEngine: true}} {
		config.Explain = true
		t.Run(name, func(t *testing.T) { test(t, config) })
	}
}

// outline writes a derivation on one line. A minus marks what was removed, and a question mark what is incomplete.
func outline(d *chr.Derivation) string {
	text := strings.ReplaceAll(d.Text, " ", "")
	if d.Removed {
		text = "-" + text
	}
	if d.Incomplete {
		text += "?"
	}
	if d.Rule == "" {
		return text
	}
	var premises []string
	for _, p := range d.Premises {
		premises = append(premises, outline(p))
	}
	return fmt.Sprintf("%s<%s[%s]", text, d.Rule, strings.Join(premises, " "))
}

func wantWhy(t *testing.T, sys *chr.System, want, pattern string, args ...any) {
	t.Helper()
	why, err := sys.Why(t.Context(), pattern, args...)
	if must(t, err); outline(why) != want {
		t.Errorf("%s:\n got %s\nwant %s", pattern, outline(why), want)
	}
}

func TestWhy(t *testing.T) {
	const declarations = ":- use_module(library(chr)).\n:- chr_constraint a/1, b/1, c/1, go/0.\n"
	onEachEngine(t, func(t *testing.T, config chr.Config) {
		for _, c := range []struct{ rules, query, want string }{
			{"", "c(1)", "c(1)"},
			{"r @ a(X), b(Y) ==> c(X-Y).", "a(1), b(2)", "c(1-2)<r[a(1) b(2)]"},
			{"a(X) <=> b(X).\nb(X) <=> via(X).\nvia(X) :- c(X).", "a(1)", "c(1)<2[-b(1)<1[-a(1)]]"},
			{"r @ go <=> a(1), c(2).\ns @ a(X) <=> b(X).", "go", "c(2)<r[-go]"},
			{"r @ a(X) ==> b(X).\ns @ a(X) <=> c(X).", "a(1)", "c(1)<s[-a(1)]"},
			{"r @ a(X) <=> b(X).", "a(1), c(1)", "c(1)"},
			{"r @ a(X) <=> nonvar(X) | c(X).\ns @ b(X) <=> X = 1.", "a(X), b(X)", "c(1)<r[-a(1)]"},
			{"r @ go <=> member(X, [1, 2]), a(X), X > 1.\ns @ a(X) ==> c(X).", "go", "c(2)<s[a(2)<r[-go]]"},
			{"r @ go <=> member(X, [1, 2]), !, c(X).", "findall(x, go, [_]), go", "c(1)<r[-go]"},
			{"r @ go <=> catch(a(1), _, true), c(1).\na(_) <=> throw(x).", "go", "c(1)<r[-go]"},
			{"r @ a(X) <=> catch(\\+ \\+ via, _, fail) | c(X).\nvia :- b(0).\nb(_) <=> true.", "a(1)", "c(1)<r[-a(1)]"},
			{"r @ go, a(X) <=> c(X) pragma priority(X).", "a(2), a(1), go", "c(1)<r[-go -a(1)]"},
			{"r @ a(X), \\+ b(X) ==> c(X).\ngo, b(_) <=> true.", "b(1), a(1), go", `c(1)<r[a(1) \+b(1)]`},
		} {
			sys := newSystem(t, config, declarations+c.rules)
			must(t, sys.Post(t.Context(), c.query))
			wantWhy(t, sys, c.want, "c(_)")
		}
	})
}

const annCan = `can(ann,plan)<allow[has(ann,plan)<inherit[has(staff,plan)<own[grant(staff,plan)] within(ann,staff)] \+banned(ann)]`

func TestDerivationsGoWithTheStore(t *testing.T) {
	onEachEngine(t, func(t *testing.T, config chr.Config) {
		sys := newSystem(t, config, policyRules)
		must(t, sys.Post(t.Context(), "grant(ann, plan), grant(staff, plan), within(ann, staff), within(staff, ann)"))
		twin, err := sys.Clone()
		must(t, err)
		const direct = `can(ann,plan)<allow[has(ann,plan)<own[grant(ann,plan)] \+banned(ann)]`
		_, err = sys.Remove(t.Context(), "grant(ann, _)")
		must(t, err)
		wantWhy(t, sys, annCan, "can(?, ?).", chr.Atom("ann"), chr.Atom("plan"))
		wantWhy(t, twin, direct, "can(ann, _)")

		must(t, sys.QuerySolution(t.Context(), "banned(ann), grant(bob, plan)").Err())
		wantWhy(t, sys, annCan, "can(ann, _)")
		_, err = sys.Why(t.Context(), "can(bob, _)")
		wantIs(t, err, chr.ErrNoSolutions)

		// The new rule needs other indexes, so the constraints move.
		must(t, sys.Update(t.Context(), "rules", policyRules+"within(_, G) \\ grant(G, nothing) <=> true.\n"))
		wantWhy(t, sys, annCan, "can(ann, _)")
		must(t, sys.Update(t.Context(), "rules", strings.Replace(policyRules, "allow", "permit", 1)))
		wantWhy(t, sys, strings.Replace(annCan, "allow", "permit", 1), "can(ann, _)")
	})
}

func TestWhyAfterRestore(t *testing.T) {
	var snapshots [2]bytes.Buffer
	for i, config := range []chr.Config{{}, {Explain: true}} {
		sys := newSystem(t, config, policyRules)
		must(t, sys.Post(t.Context(), "grant(staff, plan), within(ann, staff), within(staff, ann)"))
		must(t, sys.Save(t.Context(), &snapshots[i]))
	}
	if !bytes.Equal(snapshots[0].Bytes(), snapshots[1].Bytes()) {
		t.Error("Explain changes a snapshot")
	}
	sys := newSystem(t, chr.Config{Explain: true, OnFire: func(f chr.Firing) { t.Errorf("%v is reported", f) }}, policyRules)
	must(t, sys.Restore(t.Context(), &snapshots[0]))
	for range 2 {
		wantWhy(t, sys, "grant(staff,plan)?", "grant(_, _)")
		wantWhy(t, sys, strings.NewReplacer("plan)]", "plan)?]", "staff)]", "staff)?]").Replace(annCan), "can(ann, _)")
	}
}

// A derivation must hold in the present store, however support has come and gone.
func TestDerivationsOfDerivedConstraintsAreTrue(t *testing.T) {
	const rules = policyRules + `:- chr_constraint seen/1.
:- chr_derived known/1, listed/1.
both @ can(Who, _) ==> known(Who), listed(Who).
back @ listed(Who), within(Who, Other) ==> known(Other).
`
	sys, random, posted := newSystem(t, chr.Config{Explain: true}, rules), rand.New(rand.NewPCG(1, 2)), map[string]bool{}
	for range testsize.Pick(300, 5000) {
		fact := [...]string{
			fmt.Sprintf("grant(%d, plan)", random.IntN(2)), fmt.Sprintf("banned(%d)", random.IntN(4)),
			fmt.Sprintf("within(%d, %d)", random.IntN(4), random.IntN(4)),
		}[min(random.IntN(4), 2)]
		if posted[fact] = !posted[fact]; posted[fact] {
			must(t, sys.Post(t.Context(), fact))
		} else {
			_, err := sys.Remove(t.Context(), fact)
			must(t, err)
		}
		var check func(d *chr.Derivation, above map[int64]bool)
		check = func(d *chr.Derivation, above map[int64]bool) {
			if d.Absent && posted[strings.TrimPrefix(d.Text, `\+`)] || !d.Absent && (above[d.ID] || d.Removed || d.Incomplete || posted[d.Text] != (d.Rule == "")) {
				t.Fatalf("after %s: %s", fact, outline(d))
			}
			above = maps.Clone(above)
			for _, p := range d.Premises {
				above[d.ID] = true
				check(p, above)
			}
		}
		solutions, err := sys.Query(t.Context(), "true")
		must(t, err)
		solutions.Next()
		all, err := solutions.Why("_")
		must(t, errors.Join(err, solutions.Close()))
		for _, d := range all {
			check(d, map[int64]bool{})
		}
	}
}

func TestAnOrdinaryConstraintKeepsThePast(t *testing.T) {
	sys := newSystem(t, chr.Config{Explain: true}, `:- use_module(library(chr)).
:- chr_constraint seed/0, echo/0.
:- chr_derived on/0.
sown @ seed ==> on.
heard @ on ==> echo.
kept @ echo ==> on.`)
	must(t, sys.Post(t.Context(), "seed"))
	_, err := sys.Remove(t.Context(), "seed")
	must(t, err)
	wantWhy(t, sys, "on<kept[echo<heard[on<sown[-seed]]]", "on")
}

func TestDerivationsAreFreed(t *testing.T) {
	sys := newSystem(t, chr.Config{Explain: true, MaxMemory: 4 << 20}, `:- use_module(library(chr)).
:- chr_constraint count/1, done/0, clear/0.
count(0) <=> done.
count(N) <=> M is N-1, count(M).
clear, done <=> true.
rounds(0) :- !.
rounds(N) :- count(500), clear, M is N-1, rounds(M).`)
	must(t, sys.QuerySolution(t.Context(), "rounds(200)").Err())
	for range 200 {
		must(t, sys.Post(t.Context(), "count(500)"))
		_, err := sys.Remove(t.Context(), "done")
		must(t, err)
	}
	wantIs(t, sys.Post(t.Context(), "count(1000000)"), chr.ErrResource)
	must(t, sys.Post(t.Context(), "count(3000)"))
	why, err := sys.Why(t.Context(), "done")
	if must(t, err); len(why.String()) > 3000*150 {
		t.Errorf("the text of a chain has %d bytes", len(why.String()))
	}
}

func TestFailureIsExplained(t *testing.T) {
	const rules = `:- use_module(library(chr)).
:- chr_constraint go/2, neq/2, same/2, stock/1, sell/1.
start @ go(X, Y) <=> neq(X, Y), same(X, Y).
merge @ same(X, Y) <=> X = Y.
clash @ neq(X, X) <=> fail.
sale @ sell(N), stock(M) <=> \+ go(_, _), Left is M-N, Left >= 0, stock(Left).`
	onEachEngine(t, func(t *testing.T, config chr.Config) {
		sys := newSystem(t, config, rules)
		for query, want := range map[string]string{
			"stock(2), sell(3)": "no solutions: rule sale (rules:6) failed at -1>=0\n  sell(3)  posted, since removed\n  stock(2)  posted, since removed",
			"neq(1, 2), fail":   "no solutions",
			"go(A, B)": `no solutions: rule clash (rules:5) failed at fail
  neq(B, B)  by rule start (rules:3), since removed
    go(B, B)  posted, since removed
after a wake-up by
  B=B  by rule merge (rules:4)
    same(B, B)  by rule start (rules:3), since removed
      go(B, B)  posted, since removed`,
		} {
			if err := sys.Post(t.Context(), query); !errors.Is(err, chr.ErrNoSolutions) || err.Error() != want {
				t.Errorf("%s: %v", query, err)
			}
		}
		if err := sys.QuerySolution(t.Context(), "go(A, A)").Err(); err != chr.ErrNoSolutions {
			t.Errorf("QuerySolution gives %v", err)
		}
	})
}

func TestNearestMiss(t *testing.T) {
	const declarations = ":- use_module(library(chr)).\n:- chr_constraint a/1, b/2, c/1.\n"
	for _, c := range []struct{ rules, query, want string }{
		{"r @ a(X), b(X, _) <=> true.", "true", "[] no constraint matches the head a(X)"},
		{"r @ a(X), b(X, Y) <=> c(Y).", "a(P), b(Q, 1)", "[a(P)] no constraint matches the head b(X, Y), as b(P, Y)"},
		{"r @ c(Y), a(X), b(X, Y) <=> true.", "a(1), a(2), b(2, 3)", "[a(2) b(2, 3)] no constraint matches the head c(Y), as c(3)"},
		{"r @ a(X), c(Y) <=> X > 0, S is X+Y, S > 9 | true.", "a(0), a(2), c(3)", "[a(2) c(3)] the guard S>9 is false: 5>9"},
		{"r @ a(X) <=> write(x), X = 1 | true.", "a(P)", "[a(P)] the guard X=1 is false: P=1"},
		{"r @ a(X) <=> X > 5 | true.\na(_) <=> true.", "a(1)", "[a(1)] the guard X>5 is false: 1>5"},
		{"s @ a(1) <=> true.\nr @ a(X), c(X) <=> true.", "c(1), a(1)", "[a(1) c(1)] rule s removed a(1) first"},
		{"r @ a(X), \\+ (b(X, N), N > 1) ==> c(X).", "b(1, 1), b(1, 2), a(1)", `[a(1)] \+ (b(X, N), N>1) does not hold, because of b(1, 2)`},
		{"r @ a(X) # passive, c(X) <=> true.", "c(1), a(1)", "[a(1) c(1)] the heads match and the guard holds, but no active constraint has tried them"},
	} {
		var output strings.Builder
		sys := newSystem(t, chr.Config{Explain: true, Stdout: &output}, declarations+c.rules)
		solutions, err := sys.Query(t.Context(), c.query)
		must(t, err)
		solutions.Next()
		written := output.Len()
		misses, err := solutions.WhyNot("r")
		must(t, errors.Join(err, solutions.Close()))
		if got := fmt.Sprint(misses[0].Matched, " ", misses[0].Reason); got != c.want || output.Len() != written {
			t.Errorf("%s\n got %s\nwant %s", c.rules, got, c.want)
		}
	}
}

func TestOnFire(t *testing.T) {
	onEachEngine(t, func(t *testing.T, config chr.Config) {
		for _, config.Explain = range []bool{false, true} {
			var firings []chr.Firing
			config.OnFire = func(f chr.Firing) { firings = append(firings, f) }
			sys := newSystem(t, config, `:- use_module(library(chr)).
:- chr_constraint a/2, b/1, go/0.
pair @ a(X, _) \ b(X) <=> true.
go, b(_) ==> fail.`)
			must(t, sys.Post(t.Context(), `atom_concat(new, atom, A), a(X, f(A, "s", 1.5, [1])), b(X), \+ (go, b(1)), numlist(1, 500, L), a(2, L), b(2)`))
			must(t, sys.Post(t.Context(), "forall(between(3, 1000, N), (a(N, x), b(N))), garbage_collect"))
			want := []string{`pair: a(_1, f(newatom, "s", 1.5, [1])) \ b(_1)`, "2: go, b(1)", "pair: a(2, [1, 2, 3"}
			for i, f := range firings {
				if want = append(want, fmt.Sprintf(`pair: a(%d, x) \ b(%[1]d)`, i+3)); !strings.HasPrefix(f.String(), want[i]) {
					t.Fatalf("firing %d is %v, want %s", i, f, want[i])
				}
			}
			if len(firings) != 1001 || firings[0].Pos != (chr.Position{File: "rules", Line: 3, Column: 1}) {
				t.Errorf("%d firings, the first at %v", len(firings), firings[0].Pos)
			}
		}
	})
}

func TestOnFireKeepsLastCallsAndHardlyAllocates(t *testing.T) {
	const rounds = 200_000
	firings := 0
	sys := newSystem(t, chr.Config{MaxMemory: 1 << 20, OnFire: func(chr.Firing) { firings++ }},
		":- use_module(library(chr)).\n:- chr_constraint count/1.\ncount(N) <=> N > 0 | M is N-1, count(M).")
	allocations := testing.AllocsPerRun(1, func() { must(t, sys.QuerySolution(t.Context(), "count(?)", rounds).Err()) })
	if firings != 2*rounds || allocations > rounds/50 {
		t.Errorf("%d firings, %v allocations", firings, allocations)
	}
}

// Whoever replays the events has the same store as the system, at each of them and at the end.
func TestEventsReplayToTheStore(t *testing.T) {
	onEachEngine(t, func(t *testing.T, config chr.Config) {
		var standing []chr.Event
		kinds := map[chr.EventKind]bool{}
		replay := func() (ids []int64) {
			for _, e := range standing {
				if e.Kind == chr.EventInsert {
					ids = append(ids, e.Constraints[0].ID)
				} else if e.Kind == chr.EventRemove {
					ids = slices.DeleteFunc(ids, func(id int64) bool { return id == e.Constraints[0].ID })
				}
			}
			return ids
		}
		config.OnEvent = func(e chr.Event) error {
			if kinds[e.Kind] = true; e.Kind == chr.EventUndo {
				standing = slices.DeleteFunc(standing, func(old chr.Event) bool { return old.Seq > e.BackTo })
				return nil
			}
			standing = append(standing, e)
			var ids []int64
			for _, c := range e.Store() {
				if ids = append(ids, c.ID); e.Why(c.ID).Text != c.Text {
					t.Errorf("%s is explained as %s", c.Text, e.Why(c.ID).Text)
				}
			}
			if !slices.Equal(ids, replay()) {
				t.Errorf("at %+v the store is %v, but the events give %v", e, ids, replay())
			}
			return nil
		}
		sys := newSystem(t, config, policyRules+`:- chr_constraint pick/1, wait/1.
pick(X) <=> member(X, [ann, bob]), banned(X), X \== ann.
wait(X), within(X, _) <=> nonvar(X) | grant(X, key).`)
		must(t, sys.Post(t.Context(), "grant(ann, plan), grant(bob, plan), within(X, eve), wait(X), pick(X)"))
		must(t, sys.QuerySolution(t.Context(), "banned(ann)").Err())
		wantIs(t, sys.Post(t.Context(), "banned(ann), fail"), chr.ErrNoSolutions)
		_, err := sys.Remove(t.Context(), "grant(bob, _)")
		must(t, err)
		if len(replay()) != 4 || len(kinds) != 6 || standing[0].Store() != nil {
			t.Errorf("the events give %v of %s, and are of the kinds %v", replay(), storeOf(t, sys), kinds)
		}
		if e := standing[1]; e.Rule != "own" || e.Pos.Line != 5 || e.End != (chr.Position{File: "rules", Line: 5, Column: 40}) {
			t.Errorf("the first firing is %+v", e)
		}
	})
}

func TestAnObserverCanEndTheCall(t *testing.T) {
	enough := errors.New("enough")
	sys := newSystem(t, chr.Config{OnEvent: func(e chr.Event) error {
		if e.Seq == 3 {
			return enough
		}
		return nil
	}}, graphRules)
	wantIs(t, sys.Post(t.Context(), "catch(edge(a, b), _, true)"), enough)
	wantStore(t, sys, "[]")
}

func TestBacktrace(t *testing.T) {
	const rules = `:- use_module(library(chr)).
:- chr_constraint a/1, b/1, spin/1.
outer @ a(X) <=> b(X), nl.
inner @ b(X) <=> setup_call_cleanup(true, with_output_to(string(_), check(X)), true), nl.
check(X) :- catch(_ is X+1, other, true), nl.
stop @ spin(stop) <=> true.
turn @ spin(N) <=> M is N+1, poke(M), spin(M).
poke(N) :- ( N == 5000 -> cancel ; true ).`
	for _, jit := range []chr.JIT{chr.JITOff, chr.JITAlways} {
		for _, explain := range []bool{false, true} {
			sys := newSystem(t, chr.Config{JIT: jit, Explain: explain}, rules)
			ctx, cancel := context.WithCancel(t.Context())
			must(t, sys.Register("cancel", func() { cancel() }))
			if err := sys.Post(ctx, "a(x)"); fmt.Sprint(sys.Backtrace()) != "[{check/1 rules:5:1} {rule inner rules:4} {rule outer rules:3}]" {
				t.Errorf("%v in %v", err, sys.Backtrace())
			}
			if err := sys.Post(ctx, "spin(0)"); err != context.Canceled || !strings.Contains(fmt.Sprint(sys.Backtrace()), "rule turn") {
				t.Errorf("%v in %v", err, sys.Backtrace())
			}
			if must(t, sys.Post(t.Context(), "true")); sys.Backtrace() != nil {
				t.Errorf("%v is left over", sys.Backtrace())
			}
		}
	}
}

func TestExplainWithAJournal(t *testing.T) {
	dir := t.TempDir()
	for _, c := range []struct{ post, remove, want string }{
		{"grant(ann, plan), grant(staff, plan), within(ann, staff)", "grant(ann, _)", annCan},
		{"banned(bob)", "banned(_)", strings.NewReplacer("plan)]", "plan)?]", "staff)]", "staff)?]").Replace(annCan)},
		{"grant(ann, plan)", "within(_, _)", `can(ann,plan)<allow[has(ann,plan)<own[grant(ann,plan)] \+banned(ann)]`},
	} {
		sys := newSystem(t, chr.Config{Explain: true}, policyRules)
		closer, err := sys.Keep(t.Context(), dir)
		must(t, err)
		must(t, sys.Post(t.Context(), c.post))
		_, err = sys.Remove(t.Context(), c.remove)
		must(t, err)
		wantWhy(t, sys, c.want, "can(ann, _)")
		must(t, closer.Close())
	}
}

// Copies of heads are cut from shared memory, which one that is too large for it must leave intact.
func TestFiringsOfAllSizesStayIntact(t *testing.T) {
	var firings []chr.Firing
	sys := newSystem(t, chr.Config{OnFire: func(f chr.Firing) { firings = append(firings, f) }},
		":- use_module(library(chr)).\n:- chr_constraint a/2, b/1.\nr @ b(N), a(N, _) <=> true.")
	must(t, sys.Post(t.Context(), "forall(between(1, 600, N), (Size is N mod 100, findall(F, (between(1, Size, I), F is N+I/128.0), L), a(N, L), b(N)))"))
	if len(firings) != 600 {
		t.Fatalf("%d firings", len(firings))
	}
	for i, f := range firings {
		n, size := i+1, 0
		for items := (engine.ListIterator{List: f.Removed[1].(engine.Compound).Arg(1)}); items.Next(); {
			if size++; items.Current() != engine.Float(float64(n)+float64(size)/128) {
				t.Fatalf("firing %d is %v", n, f)
			}
		}
		if size != n%100 || !strings.HasPrefix(f.String(), fmt.Sprintf("r: b(%d), a(%[1]d, [", n)) {
			t.Fatalf("firing %d is %v, with %d items", n, f, size)
		}
	}
}

func TestObserverThatAsksMeetsLimits(t *testing.T) {
	for _, want := range []error{context.Canceled, chr.ErrResource} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		config := chr.Config{OnEvent: func(e chr.Event) error {
			if want == context.Canceled {
				cancel()
			}
			for e.Kind == chr.EventInsert {
				e.Why(e.Constraints[0].ID)
			}
			return nil
		}}
		if want == chr.ErrResource {
			config.MaxMemory = 1 << 20
		}
		sys := newSystem(t, config, ":- use_module(library(chr)).\n:- chr_constraint p/1.")
		wantIs(t, sys.Post(ctx, "p(1)."), want)
	}
}

func TestWhyNotLetsAnAbsenceCompute(t *testing.T) {
	sys := newSystem(t, chr.Config{Explain: true}, `
		:- use_module(library(chr)).
		:- chr_constraint a/1, b/1, c/0.
		r @ a(X), \+ (b(Y), Z is Y + 1, Z > X) ==> c.`)
	solutions, err := sys.Query(t.Context(), "b(0), b(5), a(1).")
	must(t, err)
	defer solutions.Close()
	solutions.Next()
	misses, err := solutions.WhyNot("r")
	must(t, err)
	if !strings.HasSuffix(misses[0].Reason, "because of b(5)") {
		t.Errorf("the reason is: %s", misses[0].Reason)
	}
}

func TestTracingKeepsGoalExpansion(t *testing.T) {
	for _, debugger := range []func(chr.Event) error{nil, func(chr.Event) error { return nil }} {
		sys := newSystem(t, chr.Config{Stderr: new(bytes.Buffer), Debugger: debugger}, `
			:- use_module(library(chr)).
			:- chr_constraint a/1, b/1.
			goal_expansion(twice(X, Y), Y is 2 * X) :- garbage_collect.
			goal_expansion(succ(0, 1), true) :- compile_aux_clauses([]).
			b(0) <=> succ(0, 1).
			a(X) <=> twice(X, Y), b(Y).`)
		must(t, sys.Post(t.Context(), "chr_trace, a(1), chr_leash([fire]), a(2), chr_notrace, a(3)."))
		wantStore(t, sys, "[b(2) b(4) b(6)]")
	}
}
