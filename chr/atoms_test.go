package chr_test

import (
	"bytes"
	"fmt"
	"io"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
	"github.com/gochr/gochr/internal/term"
)

const sessionRules = `
:- use_module(library(chr)).
:- chr_constraint session/1, last/1.
:- dynamic seen/1.
session(Id), last(_) <=> last(Id).
same(X, X).
`

var uniqueAtoms atomic.Int64

func uniqueAtom() chr.Atom { return chr.Atom(fmt.Sprint("id", uniqueAtoms.Add(1), "x")) }

// wantAtomsAtMost waits for the holders that Go's collector has yet to free.
func wantAtomsAtMost(t *testing.T, most int) {
	t.Helper()
	for tries := 0; term.AtomCount() > most; tries++ {
		if tries == 200 {
			t.Fatalf("there are %d atoms too many", term.AtomCount()-most)
		}
		runtime.GC()
		time.Sleep(time.Millisecond)
	}
}

// An atom counts for over 100 bytes, so the 12,000 atoms that each use gets would not
// fit in 1 MiB unless they were freed.
func TestUniqueAtomsAreFreed(t *testing.T) {
	const ids, spare = 12_000, 4000
	ctx := t.Context()
	posting := func(query string) func(*chr.System, chr.Atom) error {
		return func(sys *chr.System, id chr.Atom) error { return sys.Post(ctx, query, id) }
	}
	for name, use := range map[string]func(*chr.System, chr.Atom) error{
		"stored":   posting("session(?)"),
		"asserted": posting("retractall(seen(_)), assertz(seen(?))"),
		"global":   posting("nb_setval(id, ?)"),
		"text": posting(`A = ?, atom_concat(A, x, B), atom_length(B, _), upcase_atom(B, U), sub_atom(U, 1, _, 0, _),
			atomic_list_concat([A, B], -, C), atom_codes(C, _), atom_string(C, _), term_to_atom(f(A), T), term_to_atom(_, T)`),
		"terms":   posting("A = ?, T =.. [A, 1], functor(T, N, _), msort([z, N, T], _), findall(T, true, _), term_hash(T, _), copy_term(T, _)"),
		"written": posting(`A = ?, format("~a ~w ~q", [A, f(A), A]), print(A), with_output_to(atom(_), write(g(A)))`),
		"caught":  posting("A = ?, catch(throw(no(A)), _, true), catch(atom_length(f(A), _), _, true), catch(_ is A, _, true)"),
		"in Go":   posting("echo(?, B), session(B)"),
		"in the text of the query": func(sys *chr.System, id chr.Atom) error {
			return sys.Post(ctx, "session("+string(id)+")")
		},
		"uncaught": func(sys *chr.System, id chr.Atom) error {
			wantMessage(t, sys.Post(ctx, "throw(no(?))", id), string(id))
			return nil
		},
		"scanned": func(sys *chr.System, id chr.Atom) error {
			var out struct{ X string }
			return sys.QuerySolution(ctx, "X = ?", id).Scan(&out)
		},
		"applied": func(sys *chr.System, id chr.Atom) error {
			change, err := sys.Apply(ctx, "session(?)", id)
			must(t, err)
			var added struct{ ID chr.Atom }
			if must(t, chr.ScanTerm(change.Added[0], &added)); added.ID != id {
				t.Errorf("added %s, want %s", added.ID, id)
			}
			return nil
		},
	} {
		sys := newSystem(t, chr.Config{MaxMemory: 1 << 20, Stdout: io.Discard}, sessionRules)
		must(t, sys.Register("echo", func(id chr.Atom) chr.Atom { return id + "y" }))
		must(t, sys.Post(ctx, "last(none)"))
		before, hostBefore := term.AtomCount(), engine.NewAtom(string(uniqueAtom()))
		for range ids {
			if err := use(sys, uniqueAtom()); err != nil {
				t.Fatalf("%s: %v", name, err)
			}
		}
		if made := engine.NewAtom(string(uniqueAtom())) - hostBefore; made > spare {
			t.Errorf("%s: the host has %d more atoms", name, made)
		}
		t.Run(name, func(t *testing.T) { wantAtomsAtMost(t, before+spare) })
		runtime.KeepAlive(sys)
	}
}

func TestOneQueryFreesItsOwnAtoms(t *testing.T) {
	sys := newSystem(t, chr.Config{MaxMemory: 1 << 20}, "")
	const loop = "forall(between(1, 50000, I), atom_concat(?, I, _))"
	must(t, sys.Post(t.Context(), loop, uniqueAtom()))
	must(t, sys.Post(t.Context(), "with_output_to(string(_), "+loop+")", uniqueAtom()))
}

func TestAtomsCountAgainstTheLimit(t *testing.T) {
	sys := newSystem(t, chr.Config{MaxMemory: 4 << 20}, itemRules)
	long := func() chr.Atom { return uniqueAtom() + chr.Atom(strings.Repeat("x", 1000)) }
	fill := func() (stored int) {
		for ; ; stored++ {
			if err := sys.Post(t.Context(), "item(?, ?)", stored, long()); err != nil {
				wantIs(t, err, chr.ErrResource)
				return stored
			}
		}
	}
	for range 3 {
		stored := fill()
		if stored < 2000 || stored > 4200 {
			t.Errorf("4 MiB held %d atoms of 1,000 bytes", stored)
		}
		for key := range stored {
			must(t, sys.Post(t.Context(), "drop(?)", key))
		}
		wantIs(t, sys.Post(t.Context(), "item(?, x)", chr.Atom(strings.Repeat("x", 5<<20))), chr.ErrResource)
	}
}

func TestAtomsGoWithTheirClonesAndStates(t *testing.T) {
	base := newSystem(t, chr.Config{}, itemRules)
	const fill = "retractall(seen(_)), forall(between(1, 3000, I), (atom_concat(?, I, A), assertz(seen(A))))"
	before := term.AtomCount()
	for range 10 {
		sys, err := base.Clone()
		must(t, err)
		must(t, sys.Post(t.Context(), fill, uniqueAtom()))
		must(t, base.Restore(t.Context(), bytes.NewReader(snapshotOf(t, sys))))
	}
	wantAtomsAtMost(t, before+10000)
	runtime.KeepAlive(base)
}

// Each query makes an atom that then lives only in one place, while others come
// and go. Under stress, dead atoms are looked for whenever there is a new one.
func TestLiveAtomsAreNotFreed(t *testing.T) {
	const program = sessionRules + `
new(A) :- atom_concat(kept, 17, A).
churn :- flag(n, N, N + 1), forall(between(1, 5, I), atomic_list_concat([churn, N, I], _)).
is_kept(A) :- atom_length(A, 6), atom_concat(kept, Rest, A), atom_number(Rest, 17).
portray(hooked(_)) :- churn, fail.
`
	for _, query := range []string{
		`\+ \+ (new(_A), assertz(seen(_A))), churn, seen(_B), is_kept(_B)`,
		`\+ \+ (new(_A), assertz(seen(1)), assertz(seen(_A))), seen(_B), retractall(seen(_)), churn, atom(_B), is_kept(_B)`,
		`\+ \+ (new(_A), assertz((seen(_X) :- _X = _A))), forall(between(1, 9, _), (churn, seen(_B), is_kept(_B)))`,
		`\+ \+ (new(_A), nb_setval(v, _A)), churn, nb_getval(v, _B), is_kept(_B)`,
		`\+ \+ (new(_A), nb_setval(_A, 1)), churn, nb_current(_B, 1), is_kept(_B)`,
		`\+ \+ (new(_A), flag(_A, _, 5)), churn, new(_B), flag(_B, 5, 5)`,
		`findall(_A, (new(_A) ; churn, fail), [_B]), is_kept(_B)`,
		`catch(setup_call_cleanup(true, (new(_A), throw(_A)), churn), _B, true), is_kept(_B)`,
		`catch(setup_call_cleanup(true, (new(_A), succ(_A, _)), churn), error(type_error(_, _B), _), true), is_kept(_B)`,
		`_T = f(_), \+ \+ (new(_A), _U =.. [_A, 1], nb_setarg(1, _T, _U)), churn, _T = f(_V), functor(_V, _B, 1), is_kept(_B)`,
		`_T = f(1), \+ \+ (new(_A), nb_setarg(1, _T, _A)), (setarg(1, _T, 0), churn, fail ; _T = f(_B), is_kept(_B))`,
		`new(_A), with_output_to(string(_S), print([hooked(1), _A])), sub_string(_S, _, _, _, "kept17")`,
		`\+ \+ (new(_A), op(200, xfx, _A)), churn, current_op(200, xfx, _B), is_kept(_B)`,
	} {
		// The next round must not find the atom pinned by this one.
		query = strings.ReplaceAll(query, "kept17", "@17")
		name := fmt.Sprintf("k%03d", uniqueAtoms.Add(1)%1000)
		sys := newSystem(t, chr.Config{}, strings.ReplaceAll(program, "(kept,", "("+name+","))
		private.Open(sys).Stress()
		if err := sys.Post(t.Context(), strings.ReplaceAll(query, "@", name)); err != nil {
			t.Errorf("%s: %v", query, err)
		}
	}
}

func TestResultsOutliveTheirAtoms(t *testing.T) {
	ctx, id := t.Context(), uniqueAtom()
	sys := newSystem(t, chr.Config{}, sessionRules)
	private.Open(sys).Stress()
	must(t, sys.Post(ctx, "last(none)"))
	solution := sys.QuerySolution(ctx, "atom_concat(?, 1, X)", id)
	thrown := sys.Post(ctx, "atom_concat(?, 2, X), throw([X])", id)
	change, err := sys.Apply(ctx, "atom_concat(?, 3, _X), session(_X)", id)
	must(t, err)
	clone, err := sys.Clone()
	must(t, err)
	var churning sync.WaitGroup
	for _, s := range []*chr.System{sys, clone} {
		churning.Go(func() {
			for range 50 {
				if err := s.Post(ctx, "same(?, _)", uniqueAtom()); err != nil {
					t.Error(err)
				}
			}
		})
	}
	churning.Wait()
	must(t, sys.Post(ctx, "session(?), same(?, _)", uniqueAtom(), uniqueAtom()))
	runtime.GC()

	var out struct{ X prolog.TermString }
	must(t, solution.Scan(&out))
	last := engine.NewAtom("last").Apply(engine.NewAtom(string(id + "3")))
	if string(out.X) != string(id+"1") || ballOf(t, thrown) != string("["+id+"2]") || last.Compare(change.Added[0], nil) != 0 {
		t.Errorf("got %s, %s and %s", out.X, ballOf(t, thrown), textOf(t, change.Added))
	}
	wantStore(t, clone, string("[last("+id+"3)]"))
}

func TestLookingAtAnAtomDoesNotPinIt(t *testing.T) {
	sys := newSystem(t, chr.Config{Stdout: io.Discard, Stderr: io.Discard}, sessionRules+"word(W) --> [W].")
	for goal := range strings.Lines(`phrase((word(A), [A]), [A, A])
		phrase(([A], 1), _)
		phrase(A, [])
		expand_term((x --> [A]), _)
		expand_goal(same(A, A), _)
		open_string("x", S), set_stream(S, alias(A)), stream_property(S, alias(_)), get_char(A, _), close(A)
		open(A, read, _, [alias(A)])
		write(A, x)
		is_stream(A)
		stream_property(_, alias(A))
		current_predicate(A/1)
		current_predicate(A/_)
		current_predicate(A:same/2)
		current_predicate(A, _)
		current_predicate(_, T)
		predicate_property(T, defined)
		predicate_property(A:nothing, _)
		predicate_property(same(_, _), T)
		current_module(A)
		module_property(A, _)
		current_op(_, _, A)
		current_prolog_flag(A, _)
		current_arithmetic_function(T)
		clause(T, _)
		retract(T)
		call(A)
		call(A, 1)
		once(T)
		listing(A)
		source_file(A)
		source_file(T, _)
		exists_source(A)
		exists_file(A)
		getenv(A, _)
		find_chr_constraint(T)
		get_attr(_, A, _)
		put_attr(V, A, 1), del_attr(V, A)
		recorded(A, _)
		statistics(A, _)
		char_type(x, A)
		sort(0, A, [], _)
		compare(A, 1, 2)
		format("~d", [A])
		write_term(V, [variable_names([A = V]), T])
		term_to_atom(T, _), term_string(T, _)
		assertz(seen(1), A)`) {
		id := uniqueAtom()
		must(t, sys.Post(t.Context(), "A = ?, T =.. [A, 1], ignore(catch(("+goal+"), _, true))", id))
		if _, pinned := term.Lookup(string(id)); pinned {
			t.Errorf("pinned by %s", goal)
		} else if later := engine.NewAtom(string(uniqueAtom())); engine.NewAtom(string(id)) < later {
			t.Errorf("given to the host by %s", goal)
		}
	}
}

func TestAnAliasKeepsItsAtom(t *testing.T) {
	sys, id := newSystem(t, chr.Config{MaxMemory: 1 << 20}, ""), uniqueAtom()
	must(t, sys.Post(t.Context(), `open_string("x", S), set_stream(S, alias(?))`, id))
	must(t, sys.Post(t.Context(), "forall(between(1, 50000, I), atom_concat(?, I, _))", uniqueAtom()))
	wantAnswers(t, sys, "C = x", "get_char(?, C)", id)
}
