package chr_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/ichiban/prolog"

	"github.com/gochr/gochr/chr"
)

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return content
}

// The files in testdata are what users have on their disks: never write them
// again. For a new version of the format, add one with
//
//	gochr --state testdata/versionN.snapshot -g fill testdata/kept.pl
//
// or, if it has a place in a journal, as TestKeptJournalsOpen says.
func TestKeptSnapshotsOpen(t *testing.T) {
	paths, _ := filepath.Glob("testdata/version*.snapshot")
	if len(paths) == 0 {
		t.Fatal("there is no snapshot in testdata")
	}
	for _, path := range paths {
		checkKeptState(t, path, restored(t, chr.Config{}, string(readFile(t, "testdata/kept.pl")), readFile(t, path)))
	}
}

// checkKeptState expects what fill/0 of testdata/kept.pl leaves.
func checkKeptState(t *testing.T, path string, kept *chr.System) {
	for query, want := range map[string]string{
		"findall(_C, (find_chr_constraint(_C), ground(_C), _C \\= hold(_)), _L), msort(_L, X)":             `[payment(10),total(10),stock(tea,5),stock(f("jam"),2)]`,
		"_B is -(7^80), find_chr_constraint(hold(constants([], '[]', 'é', \"ü\", X, 1.5, -3, _B)))":        "-0.0",
		"find_chr_constraint(hold(shared(_A, X))), setarg(1, _A, 1)":                                       "t(1)",
		"b_getval(cycle, _C), _C = [X|_T], same_term(_C, _T)":                                              "a",
		"b_getval(open, vars(5, 100, _, 1000)), broadcast_request(ring(2)), find_chr_constraint(total(X))": "1117",
		"b_getval(open, vars(5, _, _, _)), findall(_S, seen(_S), X)":                                       "[mismatch]",
		"(b_getval(open, vars(_, _, 1, _)) -> X = equal ; X = different)":                                  "different",
		"stock(tea, 1), find_chr_constraint(stock(tea, X))":                                                "6",
		"findall(_N, (member(_I, [tea, jam, oil]), rate(_I, _N)), X)":                                      "[2,9]",
		"other:fact(1, _A), nb_getval(visits, _B), flag(orders, _C, _C), X = [_A, _B, _C]":                 "[1,3,7]",
		"gensym(id, _A), recorded(key, _B), X = _A-_B":                                                     "id2-kept",
	} {
		sys, err := kept.Clone()
		must(t, err)
		var out struct{ X prolog.TermString }
		if err := sys.QuerySolution(t.Context(), query).Scan(&out); err != nil || string(out.X) != want {
			t.Errorf("%s: %s\n got: %s, %v\nwant: %s", path, query, out.X, err, want)
		}
	}
}

// The header and the checksum of docs/snapshot.md.
const snapshotHeader, snapshotChecksum = 20, 4

func sealed(body []byte) []byte {
	file := binary.BigEndian.AppendUint64([]byte("\x89gochr\r\n\x1a\n\x00\x01"), uint64(len(body)))
	file = append(file, body...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file))
}

// The input is a body, which gets the right checksum. Either it is refused and
// nothing changes, or it is a state that can be used, saved and restored.
func FuzzRestore(f *testing.F) {
	config := chr.Config{MaxMemory: 8 << 20, Sandbox: true, Stdout: io.Discard, Stderr: io.Discard, Report: func(chr.Diagnostic) {}}
	base := newSystem(f, config, string(readFile(f, "testdata/kept.pl")))
	for _, post := range []string{"true", "payment(X), refund(X), payment(_), hold(f(X, Y, Y))", "fill"} {
		must(f, base.Post(f.Context(), post))
		file := snapshotOf(f, base)
		f.Add(file[snapshotHeader : len(file)-snapshotChecksum])
	}
	before := snapshotOf(f, base)
	f.Fuzz(func(t *testing.T, body []byte) {
		sys, err := base.Clone()
		must(t, err)
		if err := sys.Restore(t.Context(), bytes.NewReader(sealed(body))); err != nil {
			if !bytes.Equal(snapshotOf(t, sys), before) {
				t.Fatalf("the state changed after: %v", err)
			}
			return
		}
		useAnyState(t, sys)
	})
}

// useAnyState runs what reads every part of a state of testdata/kept.pl. Only a panic is wrong.
func useAnyState(t *testing.T, sys *chr.System) {
	var file bytes.Buffer
	if sys.Save(t.Context(), &file) == nil {
		must(t, sys.Restore(t.Context(), &file))
	}
	// These may fail, throw or loop, as the goals in the state have it.
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	for _, query := range []string{
		"stock(tea, 1), payment(3), refund(4), garbage_collect",
		"find_chr_constraint(C), term_variables(C, [V, V|_]), fail",
		"(find_chr_constraint(C) ; nb_current(_, C)), term_variables(C, Vs), maplist(=(1), Vs), fail",
		"rate(_, _), seen(_), fail",
	} {
		_, _ = sys.Apply(ctx, query)
	}
	_, _ = sys.Remove(ctx, "_")
}

// BenchmarkSnapshot has an index, a history and an atom of its own for every
// constraint. Its time per constraint should not depend on their number.
func BenchmarkSnapshot(b *testing.B) {
	const rules = `
:- use_module(library(chr)).
:- chr_constraint order/3.
order(Id, _, _) \ order(Id, _, _) <=> true.
order(_, _, _) ==> flag(orders, N, N + 1).
fill(0) :- !.
fill(N) :- atom_concat(id, N, Id), order(Id, item("tea", N), _), M is N - 1, fill(M).
`
	for _, size := range []int{100_000, 1_000_000} {
		sys := newSystem(b, chr.Config{}, rules)
		must(b, sys.Post(b.Context(), "fill(?)", size))
		file := snapshotOf(b, sys)
		b.Run(fmt.Sprint("save/", size), func(b *testing.B) {
			for b.Loop() {
				must(b, sys.Save(b.Context(), io.Discard))
			}
			b.ReportMetric(float64(len(file))/1e6, "MB")
		})
		b.Run(fmt.Sprint("restore/", size), func(b *testing.B) {
			for b.Loop() {
				restored(b, chr.Config{}, rules, file)
			}
		})
	}
}
