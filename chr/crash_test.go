package chr_test

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
	"github.com/gochr/gochr/internal/testsize"
	"github.com/ichiban/prolog"
)

var (
	histories    = flag.Int("histories", testsize.Pick(20, 200), "generated histories for TestAReplicaEqualsItsWriter")
	firstHistory = flag.Int("first", 0, "the seed of the first of those")
)

// historian writes programs, and calls for them that change every kind of state.
type historian struct{ *rand.Rand }

func (h historian) one(of ...string) string { return of[h.IntN(len(of))] }

// program has some of a stock of rules. No choice of them runs for ever.
func (h historian) program() string { return stockProgram(func() bool { return h.IntN(2) == 0 }) }

func stockProgram(hasRule func() bool) string {
	text := `:- use_module(library(chr)).
:- chr_constraint a/1, b/2, c/2, box/2.
:- dynamic fact/2, note/1.
var_in(K, V) :- find_chr_constraint(box(K, T)), term_variables(T, Vs), last(Vs, V), !.
bind_all(N) :- find_chr_constraint(C), term_variables(C, [V|_]), !, V = v(N), M is N+1, bind_all(M).
bind_all(_).
box(K, _) \ box(K, _) <=> true.
`
	for _, rule := range []string{
		"fact(1, given).", "note(given).", ":- nb_setval(g1, start(_)).", ":- dynamic extra/1. extra(1).",
		"first @ a(X), b(X, Y) ==> c(X, Y).", "a(X) ==> nonvar(X) | c(X, alone).", "a(X), a(Y) ==> X @< Y | c(X, Y).",
		"second @ b(_, Y), box(_, f(Y, _)) ==> c(Y, Y).", "a(1), b(_, _) ==> c(1, 1).", "a(_) ==> flag(seen, N, N+1).",
		"c(X, Y) \\ c(X, Y) <=> true.", "b(X, X) <=> true.", "a(3), b(_, 2) <=> true.", "c(2, _), c(_, 0) <=> assertz(note(met)).",
		"b(f(_, _), _) <=> true.", "a(X) \\ a(X) <=> true.",
	} {
		if hasRule() {
			text += rule + "\n"
		}
	}
	return text
}

func (h historian) term(depth int) string {
	if depth == 0 || h.IntN(2) == 0 {
		return h.one("0", "1", "2", "3", "X", "Y", "X", "Z", "_", "k", "1.5", "[]", "100000000000000000000", `"text"`, `"a text that is too long to be written twice"`)
	}
	return fmt.Sprintf(h.one("f(%s, %s)", "[%s|%s]", "[%s, %s]"), h.term(depth-1), h.term(depth-1))
}

func (h historian) goal() string {
	return strings.NewReplacer("$K", fmt.Sprint(h.IntN(4)), "$G", h.one("g1", "g2"), "$T", h.term(2), "$U", h.term(1)).Replace(h.one(
		"a($U)", "a($U)", "b($U, $T)", "b($T, $U)", "box($K, f($T, $U))", "box($K, f(X, Y)), a(X)", "box($K, f(Y, Z)), b(X, Y)",
		"ignore(var_in($K, X))", "ignore(var_in($K, Y))", "ignore((var_in($K, _V), unify_with_occurs_check(_V, $U)))",
		"ignore(unify_with_occurs_check(X, $U))", "ignore(find_chr_constraint(a(X)))", "ignore(find_chr_constraint(b(Y, Z)))",
		"ignore((find_chr_constraint(box($K, _B)), b_setval($G, _B)))", "ignore(nb_current($G, Z))",
		"box($K, s(0, 0))", "ignore((find_chr_constraint(box($K, _S)), nonvar(_S), _S = s(_, _), setarg(1, _S, set([$K]))))",
		"ignore((nb_current($G, _S), nonvar(_S), _S = s(_, _), nb_setarg(1, _S, $K)))",
		"freeze(X, flag(thawed, _F, 1))", "ignore(dif(X, Y))", "when(ground(Y-Z), true)",
		"nb_setval($G, s($K, $T))", "b_setval($G, $T)", "nb_delete($G)", "flag(f($K), _, $K)", "gensym(s, _)", "recorda(k, $K)",
		"assertz(fact($K, $T))", "asserta(fact($K, $U))", "assertz((note(X) :- a(X), $K > 0))", "ignore(retract(fact($K, _)))",
		"retractall(note(_))", "assertz(m:made($K))", "abolish(m:made/1)", "forall(between(1, 40, _I), asserta(fact(_I, many)))",
		"retractall(fact(_, _))", "garbage_collect", "( a(2), fail ; true )",
	))
}

// call is one use of a system.
type call struct {
	text string
	do   func(context.Context, *chr.System) error
}

func (h historian) call(program *string) call {
	goals := make([]string, 1+h.IntN(4))
	for i := range goals {
		goals[i] = h.goal()
	}
	text := strings.Join(goals, ", ")
	switch h.IntN(16) {
	case 0:
		text = h.one("a(_)", "b(_, _)", "c(_, _)", "box(1, _)")
		return call{"Remove " + text, func(ctx context.Context, sys *chr.System) error { _, err := sys.Remove(ctx, text); return err }}
	case 1:
		return call{"Query " + text, func(ctx context.Context, sys *chr.System) error { return sys.QuerySolution(ctx, text).Err() }}
	case 2:
		text += ", fail"
	case 3:
		text = h.program()
		return call{"Update " + text, func(ctx context.Context, sys *chr.System) error {
			err := sys.Update(ctx, "rules", text)
			if err == nil {
				*program = text
			}
			return err
		}}
	}
	return call{text, func(ctx context.Context, sys *chr.System) error { return sys.Post(ctx, text) }}
}

// stateOf returns a snapshot that depends on the state alone, and not on the past.
func stateOf(t testing.TB, sys *chr.System) []byte {
	t.Helper()
	twin, err := sys.Clone()
	must(t, err)
	twin.ForgetJournal()
	return snapshotOf(t, twin)
}

// reloaded returns a state as a system has it that has loaded no other program.
func reloaded(t testing.TB, program string, state []byte) []byte {
	t.Helper()
	return stateOf(t, restored(t, quietly, program, state))
}

// futureOf gives a clone every rule, wakes all its constraints, and tells what state that leaves.
func futureOf(t testing.TB, sys *chr.System) string {
	t.Helper()
	twin, err := sys.Clone()
	must(t, err)
	must(t, twin.Update(t.Context(), "rules", stockProgram(func() bool { return true })))
	err = twin.Post(t.Context(), "bind_all(0)")
	var out struct{ Rest prolog.TermString }
	must(t, twin.QuerySolution(t.Context(), `flag(seen, _N, _N), findall(_K-_V, (member(_K, [g1, g2]), nb_current(_K, _V)), _Vs),
		findall(_H-_B, (member(_H, [fact(_, _), note(_)]), clause(_H, _B)), _Cs), copy_term(_N-_Vs-_Cs, Rest, _)`).Scan(&out))
	return variableNumbers.ReplaceAllString(fmt.Sprint(err, storeOf(t, twin), out.Rest), "_")
}

var variableNumbers = regexp.MustCompile(`_G?\d+`)

var quietly = chr.Config{Report: func(chr.Diagnostic) {}, MaxSteps: 1_000_000}

func TestAReplicaEqualsItsWriter(t *testing.T) {
	for seed := *firstHistory; seed < *firstHistory+*histories && !t.Failed(); seed++ {
		h, ctx, config := historian{rand.New(rand.NewPCG(uint64(seed), 1))}, t.Context(), quietly
		config.JIT = chr.JIT(seed % 3)
		program := h.program()
		log := []string{program}
		writer, replica, plain := newSystem(t, config, program), newSystem(t, config, program), newSystem(t, config, program)
		if seed%4 == 0 {
			private.Open(writer).Stress()
			private.Open(replica).Stress()
		}
		var records [][]byte
		write := func(_ context.Context, record []byte) error { records = append(records, record); return nil }
		writer.SetJournal(write)
		check := func(ok bool, what string, args ...any) {
			if t.Helper(); !ok {
				t.Fatalf("%s\nseed %d: %s", strings.Join(log, "\n"), seed, fmt.Sprintf(what, args...))
			}
		}
		checkEqual := func(x, y *chr.System, nameOfX, nameOfY string) {
			t.Helper()
			if a, b := stateOf(t, x), stateOf(t, y); !bytes.Equal(a, b) {
				a, b = reloaded(t, program, a), reloaded(t, program, b)
				check(bytes.Equal(a, b), "%s has\n%q\nand %s\n%q", nameOfX, a, nameOfY, b)
			}
		}
		// A replica that has loaded a file equals its writer again after the next record.
		hasLoaded, hasBegun, hasLagged := false, false, false
		for range 60 {
			before, c := program, h.call(&program)
			log = append(log, c.text)
			want, got := c.do(ctx, plain), c.do(ctx, writer)
			check((want == nil) == (got == nil), "the writer gives %v, and a system without a journal %v", got, want)
			checkEqual(writer, plain, "the writer", "a system without a journal")
			// It may get the new rules before the record of the update, or after it.
			isEarly := h.IntN(2) == 0 && hasBegun
			load := func(now bool) {
				if program != before && now {
					log, hasLoaded = append(log, fmt.Sprint("(the replica is updated; early: ", isEarly, ")")), true
					must(t, replica.Update(ctx, "rules", program))
				}
			}
			load(isEarly)
			for _, record := range records {
				err := replica.Replay(ctx, record)
				check(err == nil, "%v", err)
				hasLoaded, hasBegun = false, true
			}
			if records = nil; hasLoaded || program != before && !isEarly {
				load(!isEarly)
				hasLagged = hasLagged || program != before && !isEarly
				continue
			}
			if hasLagged && !bytes.Equal(reloaded(t, program, stateOf(t, replica)), reloaded(t, program, stateOf(t, writer))) {
				// Under the older rules it may have written down exemptions that the writer has
				// yet to. Those make no difference under any later rules.
				a, b := futureOf(t, replica), futureOf(t, writer)
				check(a == b, "the replica goes on to\n%s\nand the writer to\n%s", a, b)
				replica = restored(t, config, program, snapshotOf(t, writer))
			}
			checkEqual(replica, writer, "the replica", "the writer")
			var err error
			switch n := h.IntN(20); {
			case !hasBegun:
			case n == 0:
				log, replica = append(log, "(a new replica from a snapshot)"), restored(t, config, program, snapshotOf(t, writer))
			case n == 1:
				log = append(log, "(a new replica from a clone)")
				replica, err = writer.Clone()
			case n == 2:
				log, writer, replica = append(log, "(a takeover)"), replica, writer
				writer.SetJournal(write)
				replica.SetJournal(nil)
			case n == 3:
				log = append(log, "(a query of the replica)")
				err = replica.QuerySolution(ctx, "a(1), b(1, 0), b_setval(g1, x), find_chr_constraint(a(_))").Err()
				hasLoaded = true
			}
			must(t, err)
		}
	}
}

// Each history is run once for each step of the disk, and that step fails. In every other run the
// disk then stays down until a crash.
func TestNothingAcknowledgedIsLostOrDoubled(t *testing.T) {
	for seed := *firstHistory; seed < *firstHistory+max(*histories/100, 1); seed++ {
		for failAt, steps := 0, 1; failAt <= steps && !t.Failed(); failAt++ {
			for _, stayDown := range []bool{false, failAt > 0} {
				disk := newFaultyDisk()
				disk.failAt, disk.stayDown = failAt, stayDown
				steps = max(steps, runKept(t, seed, disk))
			}
		}
	}
}

// runKept runs a history with crashes, and returns the steps of the disk.
func runKept(t *testing.T, seed int, disk *faultyDisk) int {
	h, ctx := historian{rand.New(rand.NewPCG(uint64(seed), 2))}, t.Context()
	program, crashes := h.program(), rand.New(rand.NewPCG(uint64(seed), uint64(disk.failAt)))
	log := []string{fmt.Sprintf("seed %d, step %d fails, stays down: %v", seed, disk.failAt, disk.stayDown), program}
	var sys *chr.System
	var closer io.Closer
	var merged func()
	// allowed has the states in which the folder may be found: that of the last call that has
	// returned, and that of a call during which the disk went down.
	var allowed [][]byte
	open := func() {
		for err := errInjected; err != nil; {
			disk, sys = disk.crashed(crashes), newSystem(t, quietly, program)
			if closer, merged, err = sys.KeepOn(ctx, disk, 300); err != nil && !errors.Is(err, errInjected) {
				t.Fatalf("%v\n%s", err, strings.Join(log, "\n"))
			}
		}
		state := stateOf(t, sys)
		if allowed != nil && !slices.ContainsFunc(allowed, func(a []byte) bool { return bytes.Equal(reloaded(t, program, a), state) }) {
			t.Fatalf("the folder has another state\n%s", strings.Join(log, "\n"))
		}
		allowed = [][]byte{state}
	}
	open()
	for range 16 {
		before, next := storeOf(t, sys), program
		c := h.call(&next)
		log = append(log, c.text)
		trial, err := sys.Clone()
		must(t, err)
		err = c.do(ctx, sys)
		merged()
		switch {
		case !errors.Is(err, errInjected):
			program, allowed = next, append(allowed, stateOf(t, sys))
			// What a call could not record is recorded at the latest by Save.
			if _ = sys.Save(ctx, io.Discard); !disk.isDown() && disk.steps != disk.failAt {
				allowed = allowed[len(allowed)-1:]
			}
		case storeSize(storeOf(t, sys)) != storeSize(before):
			t.Fatalf("a call that has failed has changed the store\n%s", strings.Join(log, "\n"))
		case disk.isDown():
			_ = c.do(ctx, trial)
			allowed = append(allowed, stateOf(t, trial))
		default:
			must(t, sys.Save(ctx, io.Discard))
			allowed = [][]byte{stateOf(t, sys)}
		}
		if merged(); disk.isDown() || h.IntN(8) == 0 {
			log = append(log, "(a crash)")
			old := closer
			open()
			_ = old.Close()
		}
	}
	_ = closer.Close()
	return disk.steps
}

// storeSize leaves out what nb_setarg/3 may change for good.
func storeSize(store string) int {
	return strings.Count(store, "a(") + strings.Count(store, "b(") + strings.Count(store, "c(")
}
