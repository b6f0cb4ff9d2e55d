package chr_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"hash/crc64"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gochr/gochr/chr"
)

const orderBookRules = `
:- use_module(library(chr)).
:- chr_constraint order/2, items/1, add/1.
:- dynamic seen/1.
order(Id, _) \ order(Id, _) <=> true.
add(X), items(L) <=> items([X|L]).
fill(0) :- !.
fill(N) :- order(N, item(N)), M is N-1, fill(M).
`

// journaled gives a system a journal in memory.
func journaled(sys *chr.System) *[][]byte {
	records := new([][]byte)
	sys.SetJournal(func(_ context.Context, record []byte) error {
		*records = append(*records, record)
		return nil
	})
	return records
}

func wantErrorWith(t testing.TB, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, want one with %q", err, words)
	}
}

func TestARecordFollowsTheChange(t *testing.T) {
	sys := newSystem(t, chr.Config{}, orderBookRules)
	must(t, sys.Post(t.Context(), "fill(20000), numlist(1, 20000, L), items(L), order(open, _), forall(member(X, L), assertz(seen(X)))"))
	records := journaled(sys)
	for _, goal := range []string{"order(new, 1)", "add(one)", "find_chr_constraint(order(open, 5))", "retract(seen(777))", "asserta(seen(0))", "nb_setval(k, f(x))"} {
		*records = nil
		if must(t, sys.Post(t.Context(), goal)); len(*records) != 1 || len((*records)[0]) > 120 {
			t.Errorf("%s has %d records: %q", goal, len(*records), *records)
		}
	}
	*records = nil
	if must(t, sys.Post(t.Context(), "order(new, 2), assertz(seen(x)), retract(seen(x))")); len(*records) > 0 {
		t.Errorf("a call without a net change has the records %q", *records)
	}
}

func TestAFailedJournalUndoesTheStore(t *testing.T) {
	ctx, full := t.Context(), errors.New("the log is full")
	writer, replica := newSystem(t, chr.Config{}, orderBookRules), newSystem(t, chr.Config{}, orderBookRules)
	writer.SetJournal(func(context.Context, []byte) error { return full })
	wantIs(t, writer.Post(ctx, "order(1, a), assertz(seen(1))"), full)
	writer.SetJournal(replica.Replay)
	must(t, writer.Post(ctx, "order(2, b)"))
	for _, sys := range []*chr.System{writer, replica} {
		wantStore(t, sys, "[order(2,b)]")
		must(t, sys.QuerySolution(ctx, "seen(1)").Err())
	}
}

func TestABadRecordChangesNothing(t *testing.T) {
	ctx := t.Context()
	write := func(goals ...string) [][]byte {
		sys := newSystem(t, chr.Config{}, orderBookRules)
		records := journaled(sys)
		for _, goal := range goals {
			must(t, sys.Post(ctx, goal))
		}
		return *records
	}
	records, others := write("order(1, a)", "order(2, b), assertz(seen(2))", "order(3, c)"), write("order(1, z)", "order(2, b)")
	replica := newSystem(t, chr.Config{}, orderBookRules)
	must(t, replica.Replay(ctx, records[0]))
	before, next := snapshotOf(t, replica), records[1]
	refuse := func(record []byte, words string) {
		t.Helper()
		if wantErrorWith(t, replica.Replay(ctx, record), words); !bytes.Equal(snapshotOf(t, replica), before) {
			t.Errorf("%q has changed the state", record)
		}
	}
	refuse(records[0], "record 1 is repeated")
	refuse(records[2], "record 3 is out of order")
	refuse(others[1], "another journal")
	refuse([]byte("order(1, a)."), "not a record")
	refuse(slices.Concat(next[:4], []byte{9}, next[5:]), "version 9")
	for i := range next {
		refuse(next[:i], "cannot replay")
		refuse(slices.Concat(next[:i], []byte{next[i] ^ 16}, next[i+1:]), "cannot replay")
	}
	must(t, replica.Replay(ctx, next))
	wantStore(t, replica, "[order(1,a) order(2,b)]")
}

func kept(t testing.TB, program, dir string) (*chr.System, io.Closer) {
	t.Helper()
	sys := newSystem(t, chr.Config{}, program)
	closer, err := sys.Keep(t.Context(), dir)
	must(t, err)
	t.Cleanup(func() { closer.Close() })
	return sys, closer
}

func TestKeepLocksItsFolderAndJudgesDamage(t *testing.T) {
	ctx, dir := t.Context(), filepath.Join(t.TempDir(), "new", "state")
	sys, closer := kept(t, orderBookRules, dir)
	for id := range 3 {
		must(t, sys.Post(ctx, "order(?, a)", id))
	}
	_, err := newSystem(t, chr.Config{}, orderBookRules).Keep(ctx, dir)
	wantErrorWith(t, err, "locked")
	must(t, closer.Close())
	wantErrorWith(t, sys.Post(ctx, "order(4, a)"), "closed")

	const name = "log-000000000000"
	log := readFile(t, filepath.Join(dir, name))
	must(t, os.WriteFile(filepath.Join(dir, name), slices.Concat(log[:30], []byte{^log[30]}, log[31:]), 0o666))
	_, err = newSystem(t, chr.Config{}, orderBookRules).Keep(ctx, dir)
	wantErrorWith(t, err, name+", at byte 0: the record is damaged")

	must(t, os.WriteFile(filepath.Join(dir, name), log[:len(log)-3], 0o666))
	sys, _ = kept(t, orderBookRules, dir)
	wantStore(t, sys, "[order(0,a) order(1,a)]")
}

func TestWhatASystemHoldsItCanRestore(t *testing.T) {
	config := chr.Config{MaxMemory: 8 << 20}
	sys, orders := newSystem(t, config, orderBookRules), 0
	for sys.Post(t.Context(), "numlist(1, 500, L), foldl([I, B, B]>>order(B-I, item(I)), L, ?, _)", orders) == nil {
		orders += 500
	}
	var out struct{ N int }
	twin := restored(t, config, orderBookRules, snapshotOf(t, sys))
	for id := 0; id < orders/10; id += 500 {
		_, err := twin.Remove(t.Context(), "order(?-_, _)", id)
		must(t, err)
	}
	must(t, twin.QuerySolution(t.Context(), "garbage_collect").Err())
	must(t, twin.QuerySolution(t.Context(), "aggregate_all(count, find_chr_constraint(order(_, _)), N)").Scan(&out))
	if out.N < orders*9/10-500 || orders < 10_000 {
		t.Errorf("%d of %d orders have come back", out.N, orders)
	}
}

// A file does not say that a variable lay inside a compound, or that a constant was shared.
func TestAFullStoreOfCompactTermsComesBack(t *testing.T) {
	for _, fill := range []string{"true", "A =.. [_|L], maplist(=(1.5), L)", `A =.. [_|L], maplist(=("tea"), L)`} {
		fullStoreComesBack(t, orderBookRules+"seen(1.5). seen(1.5).\narray(Id) :- functor(A, f, 100), "+fill+", order(Id, A).")
	}
}

func fullStoreComesBack(t *testing.T, program string) {
	ctx, config, dir := t.Context(), chr.Config{MaxMemory: 2 << 20}, t.TempDir()
	sys, orders := newSystem(t, config, program), 0
	for sys.Post(ctx, "numlist(?, ?, L), maplist(array, L)", orders+1, orders+50) == nil {
		orders += 50
	}
	empty, state := snapshotOf(t, newSystem(t, config, program)), snapshotOf(t, sys)
	wantIs(t, newSystem(t, chr.Config{MaxMemory: 1 << 20}, program).Restore(ctx, bytes.NewReader(state)), chr.ErrResource)
	// The first Keep begins a journal at the snapshot's state, and the second reads the folder.
	for _, sys = range []*chr.System{restored(t, config, program, state), newSystem(t, config, program)} {
		closer, err := sys.Keep(ctx, dir)
		must(t, err)
		removed, err := sys.Remove(ctx, "order(?, _)", orders)
		if must(t, err); removed != 1 {
			t.Errorf("order %d has not come back", orders)
		}
		orders--
		must(t, closer.Close())
	}
	sys.SetJournal(nil)
	must(t, sys.Restore(ctx, bytes.NewReader(empty)))
	wantIs(t, sys.Post(ctx, "functor(_, f, ?)", config.MaxMemory/8), chr.ErrResource)
}

func TestClosingABusySystemIsReported(t *testing.T) {
	dir := t.TempDir()
	sys, closer := kept(t, orderBookRules, dir)
	must(t, sys.Post(t.Context(), "order(1, a)"))
	sols, err := sys.Query(t.Context(), "true")
	must(t, err)
	defer sols.Close()
	wantIs(t, closer.Close(), chr.ErrBusy)
	sys, _ = kept(t, orderBookRules, dir)
	wantStore(t, sys, "[order(1,a)]")
}

func TestKeepWorksOnBothEngines(t *testing.T) {
	onBothEngines(t, func(t *testing.T, config chr.Config) {
		dir := t.TempDir()
		sys := newSystem(t, config, orderBookRules)
		closer, err := sys.Keep(t.Context(), dir)
		must(t, err)
		must(t, sys.Post(t.Context(), "order(1, _), assertz(seen(1))"))
		must(t, sys.Post(t.Context(), "find_chr_constraint(order(1, a)), seen(1)"))
		must(t, closer.Close())
		sys, _ = kept(t, orderBookRules, dir)
		wantAnswers(t, sys, "X = 1, order(1, a)", "seen(X)")
	})
}

// keptHistory leads to the state that checkKeptState expects, by every kind of change.
var keptHistory = []string{
	"stock(tea, -4), hold(later(_, box(0))), assertz(seen(early)), nb_setval(gone, 1)",
	"find_chr_constraint(hold(later(X, Box))), X = f(_), setarg(1, Box, \"a string that is long enough to be an object\")",
	"stock(tea, 4), retract(seen(early)), nb_delete(gone), asserta(other:gone(1))",
	"abolish(other:gone/1), fill",
}

var newJournal = flag.String("journal", "", "a new folder of testdata, which TestKeptJournalsOpen is to write")

// The folders in testdata are what users have on their disks: never write them again. For a new
// version of the format, add one with -journal journalN, and rename journalN.snapshot for its own version.
func TestKeptJournalsOpen(t *testing.T) {
	program := string(readFile(t, "testdata/kept.pl"))
	if *newJournal != "" {
		sys, closer := kept(t, program, filepath.Join("testdata", *newJournal))
		for _, goal := range keptHistory {
			must(t, sys.Post(t.Context(), goal))
		}
		must(t, os.WriteFile(filepath.Join("testdata", *newJournal+".snapshot"), snapshotOf(t, sys), 0o666))
		must(t, closer.Close())
	}
	logs, _ := filepath.Glob("testdata/journal*/log-*")
	if len(logs) == 0 {
		t.Fatal("there is no journal in testdata")
	}
	for _, log := range logs {
		dir := t.TempDir()
		must(t, os.CopyFS(dir, os.DirFS(filepath.Dir(log))))
		sys, _ := kept(t, program, dir)
		checkKeptState(t, log, sys)
		must(t, sys.QuerySolution(t.Context(), `find_chr_constraint(hold(later(f(_), box(S)))), string_length(S, 44), \+ nb_current(gone, _)`).Err())
	}
}

// The input is a record without its checksum, and how many sound ones go before it. Either it is
// refused and changes nothing, or the state can be used.
func FuzzReplay(f *testing.F) {
	config := chr.Config{MaxMemory: 8 << 20, Sandbox: true, Stdout: io.Discard, Stderr: io.Discard, Report: func(chr.Diagnostic) {}}
	writer := newSystem(f, config, string(readFile(f, "testdata/kept.pl")))
	var replicas []*chr.System
	var states [][]byte
	records := journaled(writer)
	// The empty goal stands for a Restore, whose record has the whole state.
	for i, goal := range slices.Concat(keptHistory, []string{"b_getval(open, vars(5, 6, _, _)), refund(_)", ""}) {
		states = append(states, snapshotOf(f, writer))
		replica, err := writer.Clone()
		must(f, err)
		if replicas = append(replicas, replica); goal == "" {
			must(f, writer.Restore(f.Context(), bytes.NewReader(states[i])))
		} else {
			must(f, writer.Post(f.Context(), goal))
		}
		f.Add(uint8(i), (*records)[i][:len((*records)[i])-crc64.Size])
	}
	table := crc64.MakeTable(crc64.ECMA)
	f.Fuzz(func(t *testing.T, before uint8, record []byte) {
		at := int(before) % len(replicas)
		sys, err := replicas[at].Clone()
		must(t, err)
		if err := sys.Replay(t.Context(), binary.BigEndian.AppendUint64(slices.Clone(record), crc64.Checksum(record, table))); err == nil {
			useAnyState(t, sys)
		} else if !bytes.Equal(snapshotOf(t, sys), states[at]) {
			t.Fatalf("the state changed after: %v", err)
		} else {
			must(t, sys.Replay(t.Context(), (*records)[at]))
		}
	})
}

// BenchmarkKeep times a kept Post, in turn with a bare append and sync of as many bytes.
func BenchmarkKeep(b *testing.B) {
	for _, size := range []int{1000, 1_000_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			sys, dir := newSystem(b, chr.Config{}, orderBookRules), b.TempDir()
			must(b, sys.Post(b.Context(), "fill(?)", size))
			closer, err := sys.Keep(b.Context(), dir)
			must(b, err)
			defer closer.Close()
			bare, err := os.Create(filepath.Join(b.TempDir(), "bare"))
			must(b, err)
			defer bare.Close()
			var posting, appending time.Duration
			posts, bytes := 0, make([]byte, 90)
			for ; b.Loop(); posts++ {
				start := time.Now()
				must(b, sys.Post(b.Context(), "order(?, item(?))", -posts, posts))
				middle := time.Now()
				_, err := bare.Write(bytes)
				must(b, errors.Join(err, bare.Sync()))
				posting, appending = posting+middle.Sub(start), appending+time.Since(middle)
			}
			b.ReportMetric(float64(posting)/float64(posts), "ns/op")
			b.ReportMetric(float64(posting)/float64(appending), "x-bare")
		})
	}
}
