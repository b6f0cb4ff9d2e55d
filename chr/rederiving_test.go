package chr_test

import (
	"bytes"
	"context"
	"errors"
	"testing"
	"testing/fstest"

	"github.com/gochr/gochr/chr"
)

const (
	givenAndDerived = ":- use_module(library(chr)).\n:- chr_constraint a/1.\n:- chr_derived d/1.\n"
	derivesAll      = givenAndDerived + "a(X) ==> d(X).\n"
	derivesNext     = givenAndDerived + "a(X) ==> Y is X+1, d(Y).\n"
	derivesAllowed  = givenAndDerived + "a(X) ==> allowed(X) | d(X).\n"
)

func TestRulesThatCannotDeriveCanBeMended(t *testing.T) {
	ctx := t.Context()
	for name, mend := range map[string]func(*chr.System) error{
		"Update":   func(sys *chr.System) error { return sys.Update(ctx, "rules", derivesAll) },
		"Consult":  func(sys *chr.System) error { return sys.ConsultString(ctx, "facts", "allowed(_).") },
		"Register": func(sys *chr.System) error { return sys.Register("allowed", func(int) bool { return true }) },
	} {
		t.Run(name, func(t *testing.T) {
			sys := newSystem(t, chr.Config{}, derivesNext)
			must(t, sys.Post(ctx, "a(1)"))
			wantMessage(t, sys.ConsultString(ctx, "rules", derivesAllowed), "allowed/1")
			wantMessage(t, sys.Post(ctx, "a(2)"), "load others", "allowed/1")
			must(t, mend(sys))
			wantStore(t, sys, "[a(1) d(1)]")
		})
	}
}

func TestDerivedConstraintsFollowWhatGuardsCall(t *testing.T) {
	ctx, dir := t.Context(), t.TempDir()
	allowing := func(facts string) *chr.System {
		sys := newSystem(t, chr.Config{}, derivesAllowed)
		must(t, sys.ConsultString(ctx, "facts", facts))
		return sys
	}
	const second = "[a(1) a(2) d(2)]"
	writer, replica := allowing("allowed(1)."), allowing("allowed(2).")
	writer.SetJournal(replica.Replay)
	must(t, writer.Post(ctx, "a(1), a(2)"))
	wantStore(t, replica, "[a(1) a(2) d(1)]")
	replica.SetJournal(func(context.Context, []byte) error { return nil })
	wantStore(t, replica, second)

	writer.SetJournal(nil)
	restored := allowing("allowed(2).")
	must(t, restored.Restore(ctx, bytes.NewReader(snapshotOf(t, writer))))
	wantStore(t, restored, second)

	for _, sys := range []*chr.System{writer, allowing("allowed(2).")} {
		closer, err := sys.Keep(ctx, dir)
		must(t, err)
		must(t, closer.Close())
		if sys != writer {
			wantStore(t, sys, second)
		}
	}

	writer.SetJournal(nil)
	must(t, writer.Update(ctx, "facts", "allowed(2)."))
	wantStore(t, writer, second)
}

func TestWhatManyCallsDerivedCanBeDerivedAnew(t *testing.T) {
	ctx := t.Context()
	for _, config := range []chr.Config{{MaxMemory: 1 << 20, MaxSteps: 500}, {Explain: true, MaxSteps: 500}} {
		sys := newSystem(t, config, derivesAll)
		for n := range 4000 {
			must(t, sys.Post(ctx, "a(?)", n))
		}
		restored := newSystem(t, config, derivesAllowed+"allowed(_).")
		must(t, restored.Restore(ctx, bytes.NewReader(snapshotOf(t, sys))))
		must(t, sys.Update(ctx, "rules", derivesNext))
		must(t, sys.QuerySolution(ctx, "find_chr_constraint(d(4000))").Err())
		wantIs(t, sys.Post(ctx, "repeat, fail"), chr.ErrResource)
		if config.Explain {
			must(t, restored.Restore(ctx, bytes.NewReader(snapshotOf(t, restored))))
			_, err := restored.Why(ctx, "d(7)")
			must(t, err)
			continue
		}
		wantIs(t, sys.Update(ctx, "rules", derivesAll+"a(X) ==> d(f(X)), d(g(X))."), chr.ErrResource)
		wantIs(t, sys.Update(ctx, "rules", derivesAllowed+"allowed(X) :- allowed(X)."), chr.ErrResource)
		must(t, sys.QuerySolution(ctx, "find_chr_constraint(d(4000))").Err())
	}
}

func TestAnUpdateThatTheJournalHasStays(t *testing.T) {
	writer, replica := newSystem(t, chr.Config{}, derivesAll), newSystem(t, chr.Config{}, derivesAll)
	ctx, cancel := context.WithCancel(t.Context())
	writer.SetJournal(replica.Replay)
	must(t, writer.Post(ctx, "a(1)"))
	writer.SetJournal(func(ctx context.Context, record []byte) error {
		defer cancel()
		return replica.Replay(ctx, record)
	})
	must(t, writer.Update(ctx, "rules", derivesNext))
	must(t, writer.Post(t.Context(), "a(5)"))
	wantStore(t, replica, "[a(1) a(5) d(2) d(6)]")
}

func TestObserversHearOfARejectedUpdate(t *testing.T) {
	var events []chr.Event
	panics := false
	sys := newSystem(t, chr.Config{OnEvent: func(e chr.Event) error {
		if events = append(events, e); panics {
			panic("deaf")
		}
		return nil
	}}, derivesAll)
	must(t, sys.Post(t.Context(), "a(1)"))
	before, down := int64(len(events)), errors.New("down")
	sys.SetJournal(func(context.Context, []byte) error { return down })
	wantIs(t, sys.Update(t.Context(), "rules", derivesNext), down)
	if last := events[len(events)-1]; last.Kind != chr.EventUndo || last.BackTo != before {
		t.Errorf("the last event is %+v, want an undo back to %d", last, before)
	}
	panics = true
	_, err := sys.Remove(t.Context(), "a(_)")
	wantMessage(t, err, "panic", "deaf")
	if events[len(events)-1].Seq != int64(len(events)) {
		t.Errorf("the events are not numbered in order: %+v", events)
	}
}

func TestSettlingUnderALimit(t *testing.T) {
	sys := newSystem(t, chr.Config{}, derivesAll+":- chr_constraint spin/1.\nspin(N) <=> spin(N) pragma priority(N).")
	wantAnswers(t, sys, "a(1), d(1)", "call_with_inference_limit(a(1), 1000, _)")
	wantAnswers(t, sys, "a(1), d(1)", "call_with_depth_limit(a(1), 1000, _)")
	wantAnswers(t, sys, "R = inference_limit_exceeded", "call_with_inference_limit(spin(1), 1000, R)")
}

func TestStrictChecksTheTypesOfDerivedConstraints(t *testing.T) {
	sys := newSystem(t, chr.Config{Strict: true}, ":- use_module(library(chr)).\n:- chr_constraint a/1.\n:- chr_derived d(?int).\na(X) ==> d(X).")
	must(t, sys.Post(t.Context(), "a(1)"))
	wantMessage(t, sys.Post(t.Context(), "a(x)"), "expected int")
	wantStore(t, sys, "[a(1) d(1)]")
}

func TestReplacingAFunctionDropsWhatItGave(t *testing.T) {
	sys := newSystem(t, chr.Config{}, derivesAllowed+":- table known/1.\nknown(X) :- allowed(X).")
	must(t, sys.Register("allowed", func() int { return 1 }))
	must(t, sys.Post(t.Context(), "a(1), known(_)"))
	must(t, sys.Register("allowed", func() int { return 2 }))
	wantAnswers(t, sys, "X = 2, a(1)", "known(X)")
}

func TestARejectedUpdateKeepsTheProfile(t *testing.T) {
	sys := newSystem(t, chr.Config{Profile: true, Report: func(chr.Diagnostic) {}}, derivesAll)
	must(t, sys.Post(t.Context(), "a(1)"))
	wantMessage(t, sys.Update(t.Context(), "rules", "cut("), "syntax error")
	if profile, err := sys.Profile(); err != nil || profile[0].Firings != 1 {
		t.Errorf("the profile is %v (%v), want one firing", profile, err)
	}
}

func TestDotsInADerivingRule(t *testing.T) {
	sys := newSystem(t, chr.Config{}, givenAndDerived+"a(D) ==> d(D.n).")
	must(t, sys.Post(t.Context(), "a(x{n:1}), a(y{n:1}), a(x{n:2})"))
	_, err := sys.Remove(t.Context(), "a(x{n:_})")
	must(t, err)
	wantStore(t, sys, "[a(y{n:1}) d(1)]")
}

func TestAStateFromBeforeDerivingAnewIsDerivedAnew(t *testing.T) {
	files := fstest.MapFS{"rules.pl": {Data: []byte(derivesAll)}}
	writer, err := chr.New(chr.Config{FS: files})
	must(t, err)
	must(t, writer.Consult(t.Context(), "rules.pl"))
	heir := newSystem(t, chr.Config{}, derivesNext)
	writer.SetJournal(heir.Replay)
	must(t, writer.Post(t.Context(), "a(1)"))
	files["rules.pl"].Data = []byte(derivesNext)
	must(t, writer.Post(t.Context(), "consult('rules.pl'), a(5)"))
	heir.SetJournal(func(context.Context, []byte) error { return nil })
	wantStore(t, heir, "[a(1) a(5) d(2) d(6)]")
}
