package chr_test

import (
	"bytes"
	"context"
	"fmt"
	"runtime"
	"runtime/pprof"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/chr/internal/compile/jit/execmem"
)

// The goals in these cases are data, so nothing of them is compiled. often runs
// one until the caches of machine code have it, and then once more for its answers.
const metaProgram = `
:- meta_predicate module_of(:, -).
module_of(M:_, M).
caller(G, M) :- module_of(G, M).

run(G) :- call(G), true.
last(G) :- call(G).
extra(G, A) :- call(G, A).
value(E, V) :- V is E.
outcome(G, R) :- catch(( G -> R = yes ; R = no ), error(R, _), true).
often(G, R) :- forall(between(1, 600, _), outcome(G, _)), outcome(G, R).
`

func TestMachineCode_RunsGoalsThatAreData(t *testing.T) {
	for _, c := range []struct{ goal, want string }{
		{"run(X is 1+2*3-4)", "X = 3, R = yes"},
		{"run(X is -(7 mod -2) + abs(-3) + (7 // 2) + (-7 div 2) + (-7 rem 2))", "X = 2, R = yes"},
		{"run(X is max(1, 2) << 3 >> 1 /\\ 12 \\/ 1 xor \\ 0)", "X = -2, R = yes"},
		{"run(X is sqrt(16) + 1/2.0 * float(3))", "X = 5.5, R = yes"},
		{"run(X is 7/2)", "X = 3.5, R = yes"},
		{"run(X is 6/2)", "X = 3, R = yes"},
		{"run(X is 1152921504606846975 + 1)", "X = 1152921504606846976, R = yes"},
		{"run(X is 4294967296 * 4294967296 - 1)", "X = 18446744073709551615, R = yes"},
		{"run(X is \"a\" + 0)", "X = 97, R = yes"},
		{"run(3.0 is 1+2)", "R = no"},
		{"run(_ is 1 + 1//0)", "R = evaluation_error(zero_divisor)"},
		{"run(_ is 1.0e308 * 10)", "R = evaluation_error(float_overflow)"},
		{"run(_ is 1 + f(2, 3))", "R = type_error(evaluable, f/2)"},
		{"run(_ is 1 + f(1, 2, 3))", "R = type_error(evaluable, f/3)"},
		{"run(_ is 1 + _)", "R = instantiation_error"},
		{"(length(_L, 200), foldl([_,A,A+1]>>true, _L, 0, _E), value(_E, V))", "V = 200, R = yes"},
		{"value(2.5, V)", "V = 2.5, R = yes"},
		{"value(2.5 - 1, V)", "V = 1.5, R = yes"},
		{"run((1 < 2, 2 =< 2, 1+1 =:= 2.0, 3 >= 2.5, 3 > -4, 1 =\\= 2))", "R = yes"},
		{"run((2 < 2 ; 3 =< 2 ; 1 =:= 2 ; 2.0 >= 3 ; -4 > 3 ; 1 =\\= 1.0))", "R = no"},
		{"last(f(X, b) = f(a, Y))", "X = a, Y = b, R = yes"},
		{"last(f(X, b) = f(a, X))", "R = no"},
		{"extra(<(1), 2)", "R = yes"},
		{"extra(<(2), 1)", "R = no"},
		{"extra(is(X), 2+2)", "X = 4, R = yes"},
		{"(freeze(X, Y = woken), extra(=(X), 1), nonvar(Y))", "X = 1, Y = woken, R = yes"},
		{"(freeze(_X, fail), run(_X = 1))", "R = no"},
		{"run((member(X, [1, 2, 3]), X > 1, !))", "X = 2, R = yes"},
		{"(member(X, [1, 2]), run((true, !)), X > 1)", "X = 2, R = yes"},
		{"run((_G = !, member(X, [1, 2]), _G, X > 1))", "X = 2, R = yes"},
		{"run((fail, 1))", "R = type_error(callable, (fail, 1))"},
		{"run((fail, 1:true))", "R = type_error(module, 1)"},
		{"caller(g, M)", "M = user, R = yes"},
		{"caller(a:g, M)", "M = a, R = yes"},
		{"caller(a:b:g, M)", "M = b, R = yes"},
		{"(T = f(0, a), ( nb_setarg(1, T, 5), fail ; true ))", "T = f(5, a), R = yes"},
		{"findall(X, ( member(X, [1, 2]), catch(findall(_, throw(oops), _), oops, true) ), L)", "L = [1, 2], R = yes"},
	} {
		var counts []string
		for _, mode := range jitModes {
			sys := newSystem(t, chr.Config{JIT: mode}, metaProgram)
			wantAnswers(t, sys, c.want, "often("+c.goal+", R)")
			counts = append(counts, answers(t, sys, "statistics(inferences, _A), often("+c.goal+", _), statistics(inferences, _B), N is _B-_A"))
		}
		if len(slices.Compact(slices.Clone(counts))) != 1 {
			t.Errorf("%s: the modes differ in inferences: %q", c.goal, counts)
		}
	}
}

func TestMachineCode_FollowsChangesToABusyPredicate(t *testing.T) {
	for _, mode := range jitModes {
		sys := newSystem(t, chr.Config{JIT: mode}, `
			:- dynamic p/1.
			p(1). p(2). p(3).
			busy :- forall(between(1, 20000, _), p(2)).
			all(L) :- findall(X, p(X), L).`)
		wantAnswers(t, sys, "L = [1, 2, 3], M = [1, 2, 4, 4, 4]",
			"busy, findall(_X, (p(_X), ignore(retract(p(3))), assertz(p(4))), L), all(M)")
		wantAnswers(t, sys, "L = []", "busy, retractall(p(_)), all(L)")
	}
}

func TestMachineCode_IsNotTrustedWithAMisusedStore(t *testing.T) {
	sys := newSystem(t, chr.Config{JIT: chr.JITAlways}, `
		probe(X) :- ( '$chr_member'(X, 0, _, _, f(A, B)), A == B -> true ; true ).
		junk(N) :- between(1, 2000, I), N is I << 40.`)
	// What it answers is of no account, so long as the process lives.
	sols, err := sys.Query(t.Context(), "forall(junk(N), catch((probe(N), probe([N|N])), _, true)), X = done")
	must(t, err)
	if !sols.Next() {
		t.Errorf("the query did not end: %v", sols.Err())
	}
	must(t, sols.Close())
}

func loopingRules(version int) string {
	var b strings.Builder
	fmt.Fprintf(&b, ":- use_module(library(chr)).\n:- chr_constraint count/1.\nversion(%d).\n", version)
	b.WriteString("count(0) <=> true.\ncount(N) <=> step0(N, M), count(M).\nspin :- count(1000), spin.\n")
	for n := range 20 {
		fmt.Fprintf(&b, "step%d(N, M) :- step%d(N, K), M = K.\n", n, n+1)
	}
	return b.String() + "step20(N, M) :- M is N-1.\n"
}

func TestMachineCode_IsFreedWithItsProgram(t *testing.T) {
	config := chr.Config{JIT: chr.JITAlways}
	if !config.UsesJIT() {
		t.Skip("there is no machine code here")
	}
	sys := newSystem(t, config, loopingRules(0))
	wantAnswers(t, sys, "true", "count(10)")
	before := execmem.Used()
	must(t, sys.Update(t.Context(), "rules", loopingRules(1)))
	wantAnswers(t, sys, "true", "count(10)")
	for version := range 200 {
		must(t, sys.Update(t.Context(), "rules", loopingRules(version)))
		wantAnswers(t, sys, "true", "count(10)")
	}
	// A version takes over 80 KiB. Cleanups run some time after a collection.
	for tries := 0; execmem.Used()-before > 2<<20; tries++ {
		if runtime.GC(); tries == 1000 {
			t.Fatalf("200 reloads hold %d KiB of machine code", (execmem.Used()-before)>>10)
		}
		time.Sleep(5 * time.Millisecond)
	}
	runtime.KeepAlive(sys)
}

// spinClones keeps 16 clones in hot loops, and reloading their rules, until the
// function that it returns is called.
func spinClones(t testing.TB, mode chr.JIT) (stop func()) {
	sys := newSystem(t, chr.Config{JIT: mode}, loopingRules(0))
	ctx, cancel := context.WithCancel(t.Context())
	var running, started sync.WaitGroup
	for range 16 {
		clone, err := sys.Clone()
		must(t, err)
		started.Add(1)
		running.Go(func() {
			started.Done()
			for version := 0; ctx.Err() == nil; version++ {
				brief, done := context.WithTimeout(ctx, 50*time.Millisecond)
				if err := clone.Post(brief, "spin."); brief.Err() == nil {
					t.Errorf("the loop ended by itself: %v", err)
				}
				done()
				if err := clone.Update(ctx, "rules", loopingRules(version)); err != nil && ctx.Err() == nil {
					t.Error(err)
				}
			}
		})
	}
	started.Wait()
	return func() {
		cancel()
		running.Wait()
	}
}

func TestMachineCode_LivesWithGoCollectionsAndProfiles(t *testing.T) {
	var profile bytes.Buffer
	if pprof.StartCPUProfile(&profile) != nil {
		t.Skip("the test itself is being profiled")
	}
	stop := spinClones(t, chr.JITAlways)
	for range 3 {
		runtime.GC()
	}
	stop()
	if pprof.StopCPUProfile(); profile.Len() == 0 {
		t.Error("there is no profile")
	}
}
