package chr_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
	"github.com/gochr/gochr/internal/testsize"
)

// ledgerRules call step/1 in guards and bodies, so that a test can strike in
// the middle of a change to the store.
const ledgerRules = `
:- use_module(library(chr)).
:- chr_constraint balance/2, transfer/3, credit/2, rich/1.
transfer(From, To, N), balance(From, B) <=> checkpoint | C is B - N, balance(From, C), checkpoint, credit(To, N).
credit(To, N), balance(To, B) <=> C is B + N, checkpoint, balance(To, C).
rich(A) \ rich(A) <=> checkpoint.
balance(A, B) ==> B > 100, checkpoint | rich(A).

transfers([]).
transfers([move(From, To, N)|Moves]) :- transfer(From, To, N), transfers(Moves).

checkpoint :- step(Fault), fault(Fault).
fault(none).
fault(spin) :- repeat, fail.
fault(heap) :- grow([]).
fault(stack) :- descend(_).
fault(number) :- _ is 7 ^ (10 ^ 9).
grow(L) :- grow([L|L]), L == [].
descend(N) :- descend(M), N is M + 1.
`

const accounts = 5

type move struct{ From, To, Amount int }

// ledger is what ledgerRules should have in the store.
type ledger struct {
	balance [accounts]int
	rich    [accounts]bool
}

func (l *ledger) apply(moves []move) {
	add := func(account, n int) {
		l.balance[account] += n
		l.rich[account] = l.rich[account] || l.balance[account] > 100
	}
	for _, m := range moves {
		add(m.From, -m.Amount)
		add(m.To, m.Amount)
	}
}

func (l *ledger) String() string {
	var balances, rich []string
	for a := range accounts {
		balances = append(balances, fmt.Sprintf("balance(%d,%d)", a, l.balance[a]))
		if l.rich[a] {
			rich = append(rich, fmt.Sprintf("rich(%d)", a))
		}
	}
	return fmt.Sprint(append(balances, rich...))
}

// injection is a fault that strikes at a given step. It travels in the context.
type injection struct {
	countdown int
	fault     string
	cancel    func()
}

type injectionKey struct{}

var faults = map[string]error{
	"cancel": context.Canceled, "spin": context.Canceled, "panic": errOdd,
	"heap": chr.ErrResource, "stack": chr.ErrResource, "number": chr.ErrResource,
}

func step(ctx context.Context) chr.Atom {
	in, ok := ctx.Value(injectionKey{}).(*injection)
	if !ok {
		return "none"
	}
	if in.countdown--; in.countdown != 0 {
		return "none"
	}
	switch in.fault {
	case "cancel":
		in.cancel()
		return "none"
	case "spin":
		go in.cancel()
	case "panic":
		panic(errOdd)
	}
	return chr.Atom(in.fault)
}

func TestClonesSurviveInjectedFaults(t *testing.T) {
	wantNoNewGoroutines(t)
	base := newSystem(t, chr.Config{MaxMemory: 1 << 20}, ledgerRules)
	must(t, base.Register("step", step))
	var opening ledger
	for a := range accounts {
		must(t, base.Post(t.Context(), "balance(?, 0)", a))
	}
	t.Run("clones", func(t *testing.T) {
		var group sync.WaitGroup
		for seed := range uint64(16) {
			group.Go(func() {
				t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { injectFaults(t, base, opening, seed) })
			})
		}
		group.Wait()
	})
	wantStore(t, base, opening.String())
}

func injectFaults(t *testing.T, base *chr.System, want ledger, seed uint64) {
	random := rand.New(rand.NewPCG(seed, 1))
	kinds := []string{"cancel", "spin", "panic", "heap", "stack", "number"}
	sys, err := base.Clone()
	must(t, err)
	for round := range testsize.Pick(15, 40) {
		moves := make([]move, 1+random.IntN(6))
		for i := range moves {
			moves[i] = move{random.IntN(accounts), random.IntN(accounts), random.IntN(60)}
		}
		ctx, cancel := context.WithCancel(t.Context())
		in := &injection{1 + random.IntN(20), kinds[random.IntN(len(kinds))], cancel}
		err := sys.Post(context.WithValue(ctx, injectionKey{}, in), "transfers(?)", moves)
		cancel()
		if struck := in.countdown <= 0; struck {
			wantIs(t, err, faults[in.fault])
		} else {
			must(t, err)
			want.apply(moves)
		}
		if got := storeOf(t, sys); got != want.String() {
			t.Fatalf("round %d, after %s (%v): the store is %s, want %s", round, in.fault, err, got, &want)
		}
		if random.IntN(10) == 0 {
			sys, err = sys.Clone()
			must(t, err)
		}
	}
}

// Ballast of random size makes memory run out at any allocation of the rules,
// not only where the program allows for it.
func TestMemoryRunsOutAnywhere(t *testing.T) {
	const limit = 1 << 20
	sys := newSystem(t, chr.Config{MaxMemory: limit}, graphRules+`
		chain(0) :- !.
		chain(N) :- M is N - 1, edge(M, N), chain(M).`)
	must(t, sys.Post(t.Context(), "edge(0, end)"))
	random := rand.New(rand.NewPCG(7, 7))
	outcomes := map[bool]int{}
	for range 60 {
		ballast := strings.Repeat("x", random.IntN(limit))
		err := sys.QuerySolution(t.Context(), "_B = ?, chain(70), string(_B)", ballast).Err()
		if outcomes[err == nil]++; err != nil {
			wantIs(t, err, chr.ErrResource)
		}
		wantStore(t, sys, "[edge(0,end) path(0,end)]")
	}
	if len(outcomes) != 2 {
		t.Errorf("the ballast should decide whether the query fits; successes: %v", outcomes)
	}
}

func TestFullStoreCanBeEmptied(t *testing.T) {
	sys := newSystem(t, chr.Config{MaxMemory: 1 << 20}, `:- use_module(library(chr)).
		:- chr_constraint item/2, drop/1.
		drop(K), item(K, _) <=> true.`)
	for _, text := range []string{"", strings.Repeat("x", 1000)} {
		posted := 0
		for ; ; posted++ {
			if err := sys.Post(t.Context(), "item(?, ?)", posted, text); err != nil {
				wantIs(t, err, chr.ErrResource)
				break
			}
		}
		if posted < 500 {
			t.Errorf("only %d constraints fitted", posted)
		}
		must(t, sys.QuerySolution(t.Context(), "find_chr_constraint(item(0, _))").Err())
		for key := range posted {
			must(t, sys.Post(t.Context(), "drop(?)", key))
		}
		wantStore(t, sys, "[]")
	}
}

func TestCancellationStopsEveryLoop(t *testing.T) {
	wantNoNewGoroutines(t)
	for _, hostEngine := range []bool{false, true} {
		sys := newSystem(t, chr.Config{HostEngine: hostEngine}, `:- use_module(library(chr)).
			:- chr_constraint ping/0, count/1.
			ping <=> ping.
			count(N) ==> M is N + 1, count(M).
			loop :- loop.
			stubborn :- catch(loop, _, stubborn).`)
		var cancel func()
		fresh := func() context.Context {
			ctx, stop := context.WithCancel(t.Context())
			cancel = stop
			return ctx
		}
		must(t, sys.Register("cancel_soon", func() { go cancel() }))
		must(t, sys.Host().Exec("host_loop :- repeat, fail."))
		for _, goal := range []string{"ping", "count(0)", "loop", "stubborn", "repeat, fail", "length(_, _), fail", "findall(x, repeat, _)", "sleep(1000)", "host_loop"} {
			ctx := fresh()
			if err := sys.Post(ctx, "cancel_soon, "+goal); err != context.Canceled {
				t.Errorf("%s ended with %v", goal, err)
			}
			wantIs(t, sys.Post(ctx, "true"), context.Canceled)
			wantStore(t, sys, "[]")
		}
		wantIs(t, sys.ConsultString(fresh(), "spin", ":- cancel_soon, loop."), context.Canceled)
		must(t, sys.ConsultString(t.Context(), "spin", "done."))
	}
}

func TestSharingOneSystemIsRefusedNotCorrupting(t *testing.T) {
	sys := newSystem(t, chr.Config{}, counterRules)
	private.Open(sys).Stress()
	must(t, sys.Post(t.Context(), "total(0)"))
	var group sync.WaitGroup
	posted := make([]int, 8)
	for i := range posted {
		group.Go(func() {
			for range 100 {
				err := sys.Post(t.Context(), "add(1)")
				if err == nil {
					posted[i]++
				}
				sols, queryErr := sys.Query(t.Context(), "add(1000)")
				sols.Next()
				_, cloneErr := sys.Clone()
				sys.Host()
				for _, err := range []error{err, queryErr, cloneErr, sols.Err(), sols.Close()} {
					if err != nil && !errors.Is(err, chr.ErrBusy) {
						t.Error(err)
					}
				}
			}
		})
	}
	group.Wait()
	total := 0
	for _, n := range posted {
		total += n
	}
	wantStore(t, sys, fmt.Sprintf("[total(%d)]", total))
}

func TestClonesShareOutputAndLibraries(t *testing.T) {
	var out strings.Builder
	base := newSystem(t, chr.Config{Stdout: &out}, leqRules+":- dynamic fact/1.\nfact(0).")
	var group sync.WaitGroup
	for i := range 16 {
		group.Go(func() {
			sys, err := base.Clone()
			if err == nil {
				err = sys.Post(t.Context(), `assertz(fact(?)), aggregate_all(count, fact(_), 2), list_to_assoc([a-1], _),
					dif(A, 1), leq(A, B), leq(B, A), A == B, writeln(done)`, i)
			}
			if err == nil {
				err = sys.Host().QuerySolution("leq(A, B), leq(B, A), A == B.").Err()
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if out.String() != strings.Repeat("done\n", 16) {
		t.Errorf("wrote %q", out.String())
	}
}

// fuse is a context whose deadline passes when it has been asked often enough.
type fuse struct {
	context.Context
	left atomic.Int32
	blow func()
}

func (f *fuse) Err() error {
	if f.left.Add(-1) > 0 {
		return nil
	}
	f.blow()
	return context.DeadlineExceeded
}

func TestInterruptedAutoloadIsRepeated(t *testing.T) {
	const limit = 1 << 20
	const query = "list_to_assoc([a-1], _), aggregate_all(count, true, 1), dif(_, 1), when(ground(_), true)"
	random := rand.New(rand.NewPCG(3, 3))
	failures := map[error]int{}
	for round := range 24 {
		sys := newSystem(t, chr.Config{MaxMemory: limit}, "")
		var err, want error
		if round%2 == 0 {
			ctx, cancel := context.WithCancel(t.Context())
			deadline := &fuse{Context: ctx, blow: cancel}
			deadline.left.Store(2 + random.Int32N(200))
			err, want = sys.Post(deadline, query), context.DeadlineExceeded
			cancel()
		} else {
			ballast := strings.Repeat("x", limit/2+random.IntN(limit/2))
			err, want = sys.Post(t.Context(), "B = ?, "+query+", string(B)", ballast), chr.ErrResource
		}
		if err != nil {
			wantIs(t, err, want)
			failures[want]++
		}
		must(t, sys.Post(t.Context(), query))
	}
	if len(failures) != 2 {
		t.Errorf("both kinds of fault should have struck: %v", failures)
	}
}
