package rrru

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/gochr/gochr/chr"
)

var samples = flag.Int("samples", 30, "recursions of each class for TestDirectiveChangesNothingButSpeed")

func TestDirectiveChangesNothingButSpeed(t *testing.T) {
	classes := map[string]func(*generator) sample{
		"arithmetic": (*generator).arithmetic, "lists": (*generator).fold,
		"turns": (*generator).turns, "recurrences": (*generator).recurrence,
	}
	for name, generate := range classes {
		t.Run(name, func(t *testing.T) {
			var sessions []*session
			for _, m := range []mode{unfoldNone, unfoldDeep, unfoldAll} {
				s := start(t, m, chr.Config{MaxMemory: 64 << 20})
				if err := s.ConsultString(t.Context(), "observer.pl", observer); err != nil {
					t.Fatal(err)
				}
				sessions = append(sessions, s)
			}
			unfolded := 0
			for seed := range *samples {
				s := generate(&generator{Rand: rand.New(rand.NewPCG(uint64(seed), 5))})
				if compareModes(t, sessions, fmt.Sprintf("%% seed %d\n%s", seed, s.text()), s.goals) {
					unfolded++
				}
			}
			if unfolded < *samples/3 {
				t.Errorf("only %d of %d recursions were unfolded", unfolded, *samples)
			}
		})
	}
}

// compareModes runs goals plain and unfolded, and reports whether every
// recursive rule was unfolded.
func compareModes(t *testing.T, sessions []*session, text string, goals []string) bool {
	t.Helper()
	for _, s := range sessions {
		s.messages = nil
		s.consult(text)
	}
	for _, goal := range goals {
		want := sessions[0].run("observe((" + goal + "))")
		for _, s := range sessions[1:] {
			if got := s.run("observe((" + goal + "))"); got != want {
				t.Fatalf("%s\n?- %s\nplain:    %.600s\nunfolded: %.600s", text, goal, want, got)
			}
		}
	}
	return len(sessions[1].warnings()) == 0
}
