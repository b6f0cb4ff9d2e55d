package chr_test

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/gochr/gochr/chr"
)

func TestAReloadChangesKindsAsAFirstLoadWould(t *testing.T) {
	const look = `findall(P, (member(P, [defined, dynamic, multifile, discontiguous, meta_predicate(_), number_of_clauses(_)]),
		predicate_property(p(_), P)), Ps), catch((p(1) -> R = yes ; R = no), error(R, _), true)`
	kinds := []string{
		"", "p(1).", ":- dynamic p/1.", ":- dynamic p/1.\np(2).", "p(1).\n:- dynamic p/1.", ":- chr_constraint p/1.",
		":- multifile p/1.", ":- discontiguous p/1.", ":- meta_predicate p(:).\np(1).", ":- volatile p/1.\n:- dynamic p/1.\np(1).",
	}
	onBothEngines(t, func(t *testing.T, config chr.Config) {
		for _, next := range kinds {
			fresh := newSystem(t, config, declarations+next)
			want := answers(t, fresh, look)
			for _, old := range kinds {
				sys := newSystem(t, config, declarations+old)
				answers(t, sys, look)
				must(t, sys.Update(t.Context(), "rules", declarations+next))
				if got := answers(t, sys, look); got != want {
					t.Errorf("from %q to %q: got %s, want %s", old, next, got, want)
				}
				wantAnswers(t, restored(t, config, declarations+next, snapshotOf(t, sys)), want, look)
			}
		}
	})
}

func TestAssertedClausesAreNotLostUnnoticed(t *testing.T) {
	for _, old := range []string{":- dynamic p/1.", ""} {
		for next, want := range map[string]string{"p(1).": "X = 1", ":- chr_constraint p/1.": "p(X)"} {
			var last chr.Diagnostic
			config := chr.Config{Report: func(d chr.Diagnostic) { last = d }}
			sys := newSystem(t, config, declarations+old)
			must(t, sys.Post(t.Context(), "assertz(p(5))"))
			wantMessage(t, sys.Update(t.Context(), "rules", declarations+next), "rules:", "p/1 is now", "retract them first")
			must(t, sys.Update(t.Context(), "rules", declarations+old+"\nother."))
			wantAnswers(t, sys, "X = 5", "p(X)")
			must(t, sys.ConsultString(t.Context(), "rules", declarations+next))
			if !last.Warning || !strings.Contains(last.Message, "asserted clauses are dropped") {
				t.Errorf("the reload said %v", last)
			}
			wantAnswers(t, restored(t, config, declarations+next, snapshotOf(t, sys)), want, "p(X)")
		}
	}
}

func TestNewRulesMeetOldConstraints(t *testing.T) {
	for _, c := range []struct {
		name, old, next, query, want string
		// reloadOnly is set where a snapshot cannot show that its rules were others.
		reloadOnly bool
	}{
		{"never stored", "", "b(_) \\ a(N) <=> c(N, old).\na(N) <=> c(N, new).\nb(_) <=> true.", "a(3), b(0), X = 2", "[c(1,old),c(2,old),c(3,new)]", false},
		{"by key", "", "b(N), a(N), c(N, M) <=> c(M, M).\na(_) <=> true.", "c(1, 7), b(1), X = 2", "[c(7,7)]", false},
		{"woken", "", "a(N) <=> b(N).", "X = 2", "[a(1),b(2)]", false},
		{"history", "a(_) ==> b(0).", "a(_) ==> b(0).\na(_) ==> b(1).\na(_) <=> true.", "X = 2", "[a(1),b(0),b(0),b(1)]", false},
		{"expanded", "", "goal_expansion(old(N), c(N, old)).\nb(N) \\ a(N) <=> old(N).\na(_) <=> true.", "b(1), X = 2", "[b(1),c(1,old)]", false},
		{"a mode", "", ":- chr_option(mode, a(+)).\nb(_) \\ a(5) <=> true.", "b(0), X = 2", "[a(1),a(2),b(0)]", true},
	} {
		for _, way := range []string{"consult", "update", "snapshot"} {
			if way == "snapshot" && c.reloadOnly {
				continue
			}
			t.Run(c.name+"/"+way, func(t *testing.T) {
				onBothEngines(t, func(t *testing.T, config chr.Config) {
					config.Report = func(chr.Diagnostic) {}
					sys := newSystem(t, config, declarations+c.old)
					must(t, sys.Post(t.Context(), "a(1), a(X), b_setval(v, X)"))
					for range 2 {
						sys = changesOfRules[way](t, sys, config, declarations+c.next)
					}
					must(t, sys.Post(t.Context(), "b_getval(v, X), "+c.query))
					wantStore(t, sys, strings.ReplaceAll(c.want, "),", ") "))
				})
			})
		}
	}
}

func TestReplacedCodeIsFreedAcrossClonesAndRejections(t *testing.T) {
	version := func(v int) string {
		var text strings.Builder
		for i := range 50 {
			fmt.Fprintf(&text, "p%d(0) :- !.\np%[1]d(N) :- M is N-1, p%[1]d(M), N < %d.\n", i, v+9)
		}
		return text.String() + "all :- forall(between(0, 49, I), (atom_concat(p, I, P), call(P, 3)))."
	}
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	for _, clones := range []bool{true, false} {
		sys, before := newSystem(t, chr.Config{Report: func(chr.Diagnostic) {}}, version(0)), int64(0)
		for v := range 120 {
			if clones {
				twin, err := sys.Clone()
				must(t, err)
				sys = twin
			} else {
				wantMessage(t, sys.Update(t.Context(), "rules", "oops(."), "syntax")
			}
			must(t, sys.Update(t.Context(), "rules", version(v)))
			if must(t, sys.Post(t.Context(), "all")); v == 20 {
				before = live()
			}
		}
		if grown := live() - before; grown > 4<<20 {
			t.Errorf("with clones %v, 100 versions left %d bytes", clones, grown)
		}
		runtime.KeepAlive(sys)
	}
}

func TestAQueryEndsWithItsContext(t *testing.T) {
	var out strings.Builder
	sys := newSystem(t, chr.Config{Stdout: &out}, declarations)
	open := func(query string) *chr.Solutions {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		sols, err := sys.Query(ctx, query)
		if must(t, err); !sols.Next() {
			t.Fatal(sols.Err())
		}
		return sols
	}
	sols := open("length(_L, 800000), a(_L), member(_, [1, 2])")
	for tries := 0; sols.Err() == nil; tries++ {
		if time.Sleep(time.Millisecond); tries == 10000 {
			t.Fatal("the query is still open")
		}
	}
	wantIs(t, sols.Err(), context.Canceled)
	// Whoever comes first, the next call is never refused, and a handler runs within it.
	for range 200 {
		open("a(1), member(_, [1, 2])")
		wantStore(t, sys, "[]")
	}
	open("setup_call_cleanup(true, member(_, [1, 2]), write(done))")
	if must(t, sys.Post(t.Context(), "true")); out.String() != "done" {
		t.Errorf("the handler wrote %q", &out)
	}
}
