package chr_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"

	"github.com/gochr/gochr/chr"
)

func snapshotOf(t testing.TB, sys *chr.System) []byte {
	t.Helper()
	var file bytes.Buffer
	must(t, sys.Save(t.Context(), &file))
	return file.Bytes()
}

// restored returns a new system with a program and the state in a snapshot.
func restored(t testing.TB, config chr.Config, program string, snapshot []byte) *chr.System {
	t.Helper()
	sys := newSystem(t, config, program)
	must(t, sys.Restore(t.Context(), bytes.NewReader(snapshot)))
	return sys
}

const paymentRules = `
:- use_module(library(chr)).
:- chr_constraint payment/1, add/1, total/1, hold/1.
:- dynamic seen/1, rate/2.
rate(tea, 1).
rate(jam, 2).
count @ payment(N) ==> number(N) | add(N).
add(N), total(T) <=> U is T + N, total(U).
`

func TestRestoreFiresNothing(t *testing.T) {
	onBothEngines(t, func(t *testing.T, config chr.Config) {
		sys := newSystem(t, config, paymentRules)
		must(t, sys.Post(t.Context(), "total(0), payment(10), payment(20), payment(_)"))
		sys = restored(t, config, paymentRules, snapshotOf(t, sys))
		wantAnswers(t, sys, "payment(_), payment(20), payment(10), total(30)", "true")
		must(t, sys.Post(t.Context(), "find_chr_constraint(payment(N)), N = 5"))
		wantStore(t, sys, "[payment(10) payment(20) payment(5) total(35)]")
	})
}

func TestSnapshotsKeepEveryKindOfState(t *testing.T) {
	for _, c := range []struct{ post, query, want string }{
		{`hold(f([], '[]', 'é\n', "ü\0\", -0.0, 1.0Inf, 1.5NaN, -1152921504606846977, [a|b], '[|]'(1), {}(x)))`, "true", ""},
		{"X is -(7^300), Y is 2^64, Z is X rdiv Y, hold(X-Y-Z-2r3)", "true", ""},
		{"hold(f(A, B, A)), hold(B), b_setval(v, A)", "b_getval(v, 1)", "hold(_A), hold(f(1, _A, 1))"},
		{"length(L, 5), reverse(L, R), hold(R)", "find_chr_constraint(hold(_R)), msort(_R, _S), reverse(_S, _T), _T == _R, !", "hold([_, _, _, _, _])"},
		{"X = f(X, [a|Y], Y), hold(X)", "\\+ \\+ (find_chr_constraint(hold(_X)), _X = f(_Y, _, _), same_term(_X, _Y), throw(cyclic))", ""},
		{"T = t(0), hold(T), b_setval(v, T)", "b_getval(v, _T), setarg(1, _T, 1)", "hold(t(1))"},
		{"numlist(1, 90, L), foldl([_, T, T-T]>>true, L, x, Huge), nb_linkval(v, []), b_setval(v, Huge)", "b_getval(v, _A-_B), same_term(_A, _B)", "true"},
		{"hold(X), freeze(X, add(X)), total(1)", "find_chr_constraint(hold(2))", "total(3), hold(2)"},
		{"hold(X-Y), dif(X, Y)", "find_chr_constraint(hold(1-1))", "false"},
		{"hold(X-Y), when(ground(X+Y), add(X)), total(1)", "find_chr_constraint(hold(2-3))", "total(3), hold(2-3)"},
		{"hold(X), put_attr(X, b, 1), put_attr(X, a, f(X, _))", "find_chr_constraint(hold(X)), get_attrs(X, As)", ""},
		{"hold(X), put_attr(X, c, 1), put_attr(X, a, 2), put_attr(X, d, 3), put_attr(X, b, 4)", "find_chr_constraint(hold(X)), get_attrs(X, As)", ""},
		// Only a large clause keeps its subterms shared, and each numbers them for itself.
		{"numlist(1, 40, L), foldl([_, T, T-T]>>true, L, x, Huge), assertz(seen(Huge)), assertz(seen(Huge))", "findall(_X, seen(_X), [_A, _B]), _A == _B", "true"},
		{"assertz(seen(b)), asserta(seen(a)), assertz((seen(X) :- X = [Y, Y])), assertz(m:new(1))", "findall(_X, seen(_X), L), m:new(N)", "L = [a, b, [_A, _A]], N = 1"},
		{"true", "clause(rate(jam, _), true, _R), clause_property(_R, file(_F)), file_base_name(_F, F), clause_property(_R, line_count(N))", "F = (rules), N = 6"},
		{"retract(rate(tea, _))", "findall(_X, rate(_X, _), L)", "L = [jam]"},
		{"nb_setval(n, f(_, 1.5)), flag(c, _, 7), flag(g(x), _, a), flag(3, _, 4)", "nb_getval(n, V), flag(c, A, A), flag(g(_), B, B), flag(3, C, C)", "V = f(_, 1.5), A = 7, B = a, C = 4"},
		{"gensym(id, _), recordz(k, one), recorda(k, two)", "gensym(id, Id), findall(_X, recorded(k, _X), L)", "Id = id2, L = [two, one]"},
	} {
		sys := newSystem(t, chr.Config{}, paymentRules)
		must(t, sys.Post(t.Context(), c.post))
		snapshot := snapshotOf(t, sys)
		twin := restored(t, chr.Config{}, paymentRules, snapshot)
		if again := snapshotOf(t, twin); !bytes.Equal(again, snapshot) {
			t.Errorf("%s: saving the restored state gives another file", c.post)
		}
		if strings.Contains(c.query, "throw") {
			wantMessage(t, twin.Post(t.Context(), c.query), "cyclic")
			continue
		}
		if c.want == "" {
			c.want = answers(t, sys, c.query)
		}
		wantAnswers(t, twin, c.want, c.query)
	}
}

// A program that is loaded as compiled Prolog has no rules to name, so the snapshot
// knows them by their numbers.
func TestSnapshotsKeepTheHistoryOfCompiledRules(t *testing.T) {
	const rules = `
:- use_module(library(chr)).
:- chr_constraint a/1, b/1, c/0, d/0.
a(X) ==> X \== 0 | write(one).
a(X), b(Y) ==> X \== Y | write(two).
b(Y) ==> nonvar(Y) | write(three).
c # Id, d ==> write(once) pragma history(h, [Id]).
`
	var compiled, out strings.Builder
	files := fstest.MapFS{"rules.pl": {Data: []byte(rules)}}
	must(t, newSystem(t, chr.Config{FS: files}, "").Compile(t.Context(), "rules.pl", &compiled))
	config := chr.Config{Stdout: &out}
	sys := newSystem(t, config, compiled.String())
	must(t, sys.Post(t.Context(), "a(X), b(Y), c, d, b_setval(v, X-Y)"))
	sys = restored(t, config, compiled.String(), snapshotOf(t, sys))
	if must(t, sys.Post(t.Context(), "write(-), b_getval(v, 1-2), d")); out.String() != "onetwoonce-three" {
		t.Errorf("the rules wrote %q", &out)
	}
}

func TestRestoreReplacesTheState(t *testing.T) {
	sys := newSystem(t, chr.Config{}, paymentRules)
	must(t, sys.Post(t.Context(), "total(1), assertz(seen(1)), nb_setval(kept, 1)"))
	snapshot := snapshotOf(t, sys)
	must(t, sys.Post(t.Context(), "add(1), hold(x), assertz(seen(2)), assertz(later(1)), nb_setval(kept, 2), nb_setval(later, 1), flag(c, _, 1), gensym(a, _)"))
	clone, err := sys.Clone()
	must(t, err)
	must(t, sys.Restore(t.Context(), bytes.NewReader(snapshot)))
	const query = "findall(_X, seen(_X) ; later(_X), L), findall(_N-_V, (member(_N, [kept, later]), nb_current(_N, _V)), G), flag(c, C, C), gensym(a, A)"
	wantAnswers(t, sys, "L = [1], G = [kept-1], C = 0, A = a1, total(1)", query)
	wantAnswers(t, clone, "L = [1, 2, 1], G = [kept-2, later-1], C = 1, A = a2, total(2), hold(x)", query)
}

func TestRestoreSparesWhatBelongsToTheProgram(t *testing.T) {
	const hook, cache = "term_expansion(old, old).\n", ":- dynamic cache/1.\n:- volatile cache/1.\n"
	sys := newSystem(t, chr.Config{}, paymentRules+hook+cache)
	must(t, sys.Post(t.Context(), "assertz(rate(oil, 3)), open_null_stream(S), assertz(cache(S))"))
	later := paymentRules + cache + "cache(new).\n:- dynamic limit/1.\nlimit(5).\n:- nb_setval(count, 0).\n"
	sys = restored(t, chr.Config{}, later, snapshotOf(t, sys))
	wantAnswers(t, sys, "C = new, L = 5, N = 0", "cache(C), limit(L), nb_getval(count, N), \\+ term_expansion(_, _)")

	// The clauses from the file are still the file's.
	must(t, sys.Update(t.Context(), "rules", strings.Replace(later, "rate(jam, 2).", "", 1)))
	wantAnswers(t, sys, "L = [oil, tea]", "setof(_X, _N^rate(_X, _N), L)")
}

func TestWhatCannotBeSaved(t *testing.T) {
	for post, want := range map[string][]string{
		"open_null_stream(S), hold(f(S))":                    {"<stream>", "the constraint hold/1"},
		"open('state_test.go', read, S), assertz(m:log(S))":  {"<stream>", "a clause of m:log/1"},
		"open_string(\"\", S), nb_setval(in, S)":             {"<stream>", "the global variable in"},
		"open_string(\"\", S), freeze(X, close(S)), hold(X)": {"<stream>", "freeze"},
		"assertz(seen(1), Reference), hold(Reference)":       {"a clause reference", "hold/1"},
	} {
		sys := newSystem(t, chr.Config{}, paymentRules)
		must(t, sys.Post(t.Context(), post))
		var file bytes.Buffer
		wantMessage(t, sys.Save(t.Context(), &file), want...)
		if file.Len() > 0 {
			t.Errorf("%s: %d bytes were written", post, file.Len())
		}
	}
	sys := newSystem(t, chr.Config{}, paymentRules)
	must(t, sys.Post(t.Context(), "hold(?), hold(user_output)", chr.Atom("<stream>(1)")))
	snapshotOf(t, sys)
}

func TestBadSnapshotsChangeNothing(t *testing.T) {
	source := newSystem(t, chr.Config{}, paymentRules)
	must(t, source.Post(t.Context(), "total(7), payment(X), dif(X, 1), hold(X), assertz(seen(x)), nb_setval(v, 1)"))
	good := snapshotOf(t, source)

	refuses := func(sys *chr.System, r io.Reader, want ...string) error {
		t.Helper()
		before := snapshotOf(t, sys)
		err := sys.Restore(t.Context(), r)
		wantMessage(t, err, append(want, "cannot restore")...)
		if !bytes.Equal(snapshotOf(t, sys), before) {
			t.Fatalf("the state changed after: %v", err)
		}
		return err
	}
	sys := newSystem(t, chr.Config{}, paymentRules)
	must(t, sys.Post(t.Context(), "total(1), assertz(seen(y)), nb_setval(v, 2)"))
	for n := 1; n < len(good); n++ {
		refuses(sys, bytes.NewReader(good[:n]), "cut short")
		flipped := slices.Clone(good)
		flipped[n] ^= 1 << (n % 8)
		refuses(sys, bytes.NewReader(flipped))
	}
	newer := slices.Clone(good)
	binary.BigEndian.PutUint16(newer[10:], 3)
	refuses(sys, bytes.NewReader(newer), "version 3", "newer")
	refuses(sys, strings.NewReader(""), "empty")
	refuses(sys, strings.NewReader("total(1).\n"), "not a gochr snapshot")
	refuses(sys, bytes.NewReader(bytes.ReplaceAll(good, []byte("\r\n"), []byte("\n"))), "not a gochr snapshot")
	refuses(sys, bytes.NewReader(append(slices.Clone(good), 0)), "damaged")
	wantIs(t, refuses(sys, io.MultiReader(bytes.NewReader(good[:40]), iotest.ErrReader(os.ErrClosed))), os.ErrClosed)
	wantAnswers(t, sys, "total(3)", "add(2)")

	sys = newSystem(t, chr.Config{}, ":- chr_constraint total/1, hold/2.")
	must(t, sys.Post(t.Context(), "total(1)"))
	refuses(sys, bytes.NewReader(good), "not declared: payment/1, hold/1")
	sys = newSystem(t, chr.Config{}, strings.Replace(paymentRules, "seen/1, rate/2", "seen/1", 1))
	refuses(sys, bytes.NewReader(good), "rate/2, which is no longer dynamic")

	for _, size := range []int{200_000, 2_000_000} {
		must(t, source.Post(t.Context(), "numlist(1, ?, L), hold(L)", size))
		sys = newSystem(t, chr.Config{MaxMemory: 1 << 20}, paymentRules)
		must(t, sys.Post(t.Context(), "total(1)"))
		wantIs(t, refuses(sys, bytes.NewReader(snapshotOf(t, source))), chr.ErrResource)
	}
}

func TestRestoreNeedsRoomForOneStateOnly(t *testing.T) {
	sys := newSystem(t, chr.Config{MaxMemory: 8 << 20}, paymentRules)
	must(t, sys.Post(t.Context(), "numlist(1, 300000, L), hold(L)"))
	snapshot := snapshotOf(t, sys)
	for range 3 {
		must(t, sys.Restore(t.Context(), bytes.NewReader(snapshot)))
	}
}

// cancelling ends a context when it is used.
type cancelling struct {
	io.Reader
	cancel func()
}

func (c cancelling) Read(p []byte) (int, error)  { c.cancel(); return c.Reader.Read(p) }
func (c cancelling) Write(p []byte) (int, error) { c.cancel(); return len(p), nil }

func TestSaveAndRestoreObeyTheirCaller(t *testing.T) {
	sys := newSystem(t, chr.Config{}, paymentRules)
	snapshot := snapshotOf(t, sys)
	must(t, sys.Post(t.Context(), "total(1)"))
	ctx, cancel := context.WithCancel(t.Context())
	wantIs(t, sys.Save(ctx, cancelling{nil, cancel}), context.Canceled)
	ctx, cancel = context.WithCancel(t.Context())
	wantIs(t, sys.Restore(ctx, cancelling{bytes.NewReader(snapshot), cancel}), context.Canceled)
	wantIs(t, sys.Save(t.Context(), brokenWriter{}), io.ErrClosedPipe)
	wantMessage(t, sys.Save(t.Context(), nil), "not nil")
	wantMessage(t, sys.Restore(t.Context(), nil), "not nil")

	open, err := sys.Query(t.Context(), "true")
	must(t, err)
	wantIs(t, sys.Save(t.Context(), io.Discard), chr.ErrBusy)
	wantIs(t, sys.Restore(t.Context(), bytes.NewReader(snapshot)), chr.ErrBusy)
	open.Close()
	wantStore(t, sys, "[total(1)]")
}
