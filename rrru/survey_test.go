package rrru

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// review returns the notes of gochr check --why, each as "line: message".
func review(t *testing.T, program Program) (notes []string) {
	t.Helper()
	s := start(t, unfoldDeep, program.Config)
	if err := s.Check(t.Context(), program.Files...); err != nil {
		t.Fatal(err)
	}
	checked, explained, err := Review(t.Context(), s.System, program)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range slices.Concat(checked, explained) {
		notes = append(notes, fmt.Sprintf("%d: %s", f.Pos.Line, f.Message))
	}
	return notes
}

func TestEverydayRecursionsGetOneSentenceEach(t *testing.T) {
	text, err := os.ReadFile("testdata/everyday.txt")
	if err != nil {
		t.Fatal(err)
	}
	want, got := strings.Split(strings.TrimSpace(string(text)), "\n"), review(t, Program{Files: []string{"testdata/everyday.pl"}})
	for _, note := range got {
		if !slices.Contains(want, note) {
			t.Errorf("unexpected: %s", note)
		}
	}
	for _, note := range want {
		if !slices.Contains(got, note) {
			t.Errorf("missing:    %s", note)
		}
	}
}

func TestADirectiveGivesTheSameReason(t *testing.T) {
	text, err := os.ReadFile("testdata/everyday.pl")
	if err != nil {
		t.Fatal(err)
	}
	want, names := map[string]string{}, []string{}
	for _, note := range review(t, programOf(string(text))) {
		if name, why, isPlain := strings.Cut(strings.SplitN(note, " ", 2)[1], " runs plain: "); isPlain {
			want[name], names = why, append(names, name)
		}
	}
	delete(want, "concat/2") // It is as quick as it can be, which is no cause for a warning.
	got := map[string]string{}
	for _, w := range load(t, unfoldDeep, string(text)+":- rrru(["+strings.Join(names, ",")+"]).").warnings() {
		name, why, _ := strings.Cut(w.Message, " runs plain, without unfolding: ")
		got[name] += why
	}
	for _, name := range names {
		if got[name] != want[name] {
			t.Errorf("%s: the directive says %q, and check %q", name, got[name], want[name])
		}
	}
}

func TestADirectiveWarnsOnceOfWhatStaysPlain(t *testing.T) {
	warnings := load(t, unfoldDeep, `:- rrru(p/1).
p(0) :- !.
p(N) :- N > 10, !, M is N-1, p(M).
p(Low) :- Low > 5, !, print(Low), M is Low-1, p(M).
p(N) :- nl, M is N-1, p(M).`).warnings()
	const want = "p/1 is unfolded in part, and the rest runs plain: print(Low) has a side effect"
	if len(warnings) != 1 || warnings[0].Pos.Line != 4 || !strings.HasPrefix(warnings[0].Message, want) {
		t.Error(warnings)
	}
}

func TestNamesFollowAReloadedFile(t *testing.T) {
	s := load(t, unfoldDeep, ":- rrru(p/1). p([Old|Olds]) :- print(Old), p(Olds).")
	s.consult(":- rrru(p/1). p([New|News]) :- print(New), p(News).")
	if warnings := s.warnings(); len(warnings) != 2 || !strings.Contains(warnings[1].Message, "print(New)") {
		t.Error(warnings)
	}
}

func TestRecursionsThatUnfoldingDoesNotRead(t *testing.T) {
	long := "a(X) :- b(X). b(X) :- c(X). c(X) :- d(X). d(X) :- e(X). e(X) :- f(X).\nf(s(X)) :- a(X)."
	for text, want := range map[string]string{
		":- meta_predicate each(1, ?). each(G, [X|Xs]) :- call(G, X), each(G, Xs).": "it is a meta-predicate",
		":- multifile p/1. p(s(N)) :- p(N).":                                        "it is multifile",
		strings.Repeat("p(0).\n", 64) + "p(s(N)) :- p(N).":                          "it is a predicate of more than 64 clauses",
		"p(T, N) :- findall(M, (arg(_, T, A), p(A, M)), Ms), length(Ms, N).":        "from inside findall(",
		long: "2: f/1 runs plain: it takes s(X) apart and calls itself by way of a(X)",
	} {
		if notes := review(t, programOf(text)); !strings.Contains(strings.Join(notes, "\n"), want) {
			t.Errorf("want %q, got %q", want, notes)
		}
	}
}

// effortOf returns the verdicts on a program, and what the last plan for each has taken.
func effortOf(t *testing.T, text string) (decided, all, effort int) {
	t.Helper()
	s, err := newSurvey(t.Context(), load(t, unfoldDeep, text).System)
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range s.verdicts {
		if effort += v.plan.Effort; v.decided {
			decided++
		}
	}
	return decided, len(s.verdicts), effort
}

func TestHelpersThatCallEachOtherAreNotInlined(t *testing.T) {
	var text strings.Builder
	for i := range 8 {
		fmt.Fprintf(&text, `r%d(X, Y, R) :- number(X), !, R is X+Y.
			r%[1]d(f(A, B), Y, R) :- Y > 0, !, Z is Y-1, r%d(A, Z, P), r%d(P, B, R).
			r%[1]d(X, Y, f(X, Y)).
			`, i, (i+1)%8, (i+3)%8)
	}
	if decided, all, effort := effortOf(t, text.String()); decided != 8 || all != 8 || effort > 8*secondLook {
		t.Errorf("%d of %d were decided, for %d", decided, all, effort)
	}
}

func TestASurveyHasABoundedEffort(t *testing.T) {
	text := "easy(0) :- !. easy(N) :- M is N-1, easy(M).\n"
	for i := range 40 {
		text += strings.ReplaceAll(`
			p#(0, 0) :- !.
			p#(N, S) :- M is N-1, p#(M, T), ( ( N mod 3 =:= 0 ; N mod 5 =:= 0 ) -> S is T+N ; S = T ).`, "#", strconv.Itoa(i))
	}
	if decided, all, effort := effortOf(t, text); decided != 1 || all != 41 || effort > surveyEffort+all*glance {
		t.Errorf("%d of %d were decided, for %d", decided, all, effort)
	}
}
