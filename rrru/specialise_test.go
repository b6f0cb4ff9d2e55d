package rrru

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
	"github.com/gochr/gochr/rrru/internal/derive/derivetest"
)

type otherLibrary struct {
	unfolding.Module
	rules *rulemodel.Program
}

func (m otherLibrary) Library() *rulemodel.Program { return m.rules }

// withChangedLibrary returns a session whose plans come from lib/rrru.pl with one piece replaced.
func withChangedLibrary(t *testing.T, old, changed string) *session {
	source, err := os.ReadFile("../lib/rrru.pl")
	if err != nil || strings.Count(string(source), old) != 1 {
		t.Fatalf("%q is not in the library once: %v", old, err)
	}
	text := regexp.MustCompile(`(?m)^:- (module|reexport|meta_predicate).*$`).ReplaceAllString(strings.Replace(string(source), old, changed, 1), "")
	rules := derivetest.Module(t, text).Lookup(term.NewIndicator("mip", 2)).Rules
	s := start(t, unfoldDeep, chr.Config{})
	err = private.Open(s.System).AttachPlanner(func(module unfolding.Module, request unfolding.Request) unfolding.Plan {
		return unfoldDeep.plan(otherLibrary{module, rules}, request)
	}, unfolding.Requested, nil)
	if err != nil {
		t.Fatal(err)
	}
	s.consult(`:- rrru([total/2, rev/2]).
		total(0, 0) :- !.
		total(N, S) :- M is N-1, total(M, T), S is T+N.
		rev([], []).
		rev([X|Xs], R) :- rev(Xs, T), append(T, [X], R).`)
	return s
}

func TestTheLibraryIsTheOnlyStatementOfTheMethod(t *testing.T) {
	// 1000 has ten binary digits, and six of them are ones.
	s := withChangedLibrary(t, "call(Module:After)", "call(Module:After), write(+)")
	if got := s.run("total(1000, 500500)"); got != "+++++++" {
		t.Errorf("six rules and the base case apply, but mip/2 has written %q", got)
	}
	if got := s.run("numlist(1, 2000, L), rev(L, R), reverse(L, R)"); got == "" {
		t.Error("a reversal does not go through the changed rule")
	}
	s = withChangedLibrary(t, "Unfolded = Rules.", "write(done), Unfolded = Rules.")
	if got := s.run("total(1000, 500500)"); got != "done" {
		t.Errorf("unf/3 has written %q", got)
	}
	s = withChangedLibrary(t, "call(Module:Before),", "")
	if err := s.QuerySolution(t.Context(), "total(1000, _)").Err(); err == nil {
		t.Error("a sum works although mip/2 leaves out the goals before the call")
	}
}

func TestALibraryThatCannotBeSpecialisedLeavesTheRecursionPlain(t *testing.T) {
	s := withChangedLibrary(t, "skip @ mip(Goal, [_|Rules])", "skip @ mip(Goal, [_, _|Rules])")
	if warnings := s.warnings(); len(warnings) != 2 || !strings.Contains(warnings[0].Message, "cannot be specialised") {
		t.Errorf("the warnings are %v", warnings)
	}
	s.run("total(1000, 500500)")
}
