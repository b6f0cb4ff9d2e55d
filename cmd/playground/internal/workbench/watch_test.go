package workbench

import (
	"fmt"
	"strings"
	"testing"
)

const choice = useCHR + `:- chr_constraint pick/1, got/1, held/1.
pick  @ pick(X) <=> member(X, [1, 2]), write(X), got(X).
never @ got(1) <=> 1 > 2.
seen  @ held(_) # passive, got(3) ==> true.
`

func listing(steps []Step) string {
	var lines []string
	for i, s := range steps {
		lines = append(lines, fmt.Sprintf("%d %s after %d by %d %v %v %q", i, s.Kind, s.After, s.By, s.Constraints, s.Rebound, s.Goal))
	}
	return strings.Join(lines, "\n")
}

func TestStepsFollowBacktrackingAndBindings(t *testing.T) {
	r := do(t, "watch", choice, "held(A), pick(A)")
	// No event tells of the bindings of held/1, which is passive.
	const want = `0 insert after -1 by -1 [{1 held(A)}] [] ""
1 insert after 0 by -1 [{2 pick(A)}] [] ""
2 fire after 1 by -1 [{2 pick(A)}] [] ""
3 insert after 2 by 2 [{3 got(1)}] [{1 held(1)}] ""
4 fire after 3 by 2 [{3 got(1)}] [] ""
5 fail after 4 by 4 [] [] "1>2"
6 undo after 2 by -1 [] [{1 held(1)}] ""
7 fail after 6 by 2 [] [] "got(1)"
8 undo after 2 by -1 [] [{1 held(2)} {4 got(2)}] ""
9 insert after 8 by 2 [{4 got(2)}] [] ""
10 answer after 9 by -1 [] [] ""`
	if got := listing(r.Steps); got != want || r.Output != "12" {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if got := excerpt(choice, r.Steps[2].Rule.Place); got != "pick  @ pick(X) <=> member(X, [1, 2]), write(X), got(X)" {
		t.Errorf("the rule is %q", got)
	}
}

func TestARecordingGoesOnToLaterAnswers(t *testing.T) {
	for answers, want := range map[int]string{1: "1 true", 2: "2 true", 9: "3 false"} {
		r := ask(t, new(Workbench), Request{Job: "watch", Program: choice, Query: "between(4, 6, X), got(X)", Answers: answers})
		if got := fmt.Sprint(strings.Count(listing(r.Steps), "answer"), r.More); got != want {
			t.Errorf("for %d answers: got %s, want %s", answers, got, want)
		}
	}
}

const counter = useCHR + ":- chr_constraint n/1.\nup @ n(N) <=> M is N+1, n(M)."

func TestAnEndlessRecordingIsCut(t *testing.T) {
	// Each round has an insertion, a firing and a removal, which make two steps.
	if r := do(t, "watch", counter, "n(0)"); r.CutAt != maxEvents || r.Error != nil || len(r.Steps) != maxEvents*2/3+1 {
		t.Errorf("%d steps, cut at %d, with the error %v", len(r.Steps), r.CutAt, r.Error)
	}
}

func TestWhyRepeatsARunThatUsesRandomNumbers(t *testing.T) {
	request := Request{Job: "watch", Program: choice, Query: "random_between(5, 1000000000, X), got(X), pick(2)", Seed: 7}
	steps := ask(t, new(Workbench), request).Steps
	why := func(step, of int) (text string) {
		request.Job, request.Step, request.ID = "why", step, steps[of].Constraints[0].ID
		r := ask(t, new(Workbench), request)
		for _, p := range r.Why {
			text += fmt.Sprint(p.Text, " ", p.Rule != nil, p.Premises, p.Removed, ";")
		}
		if r.Error != nil {
			text += r.Error.Message
		}
		return text
	}
	if got, want := why(0, 0), steps[0].Constraints[0].Text+" false [] false;"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := why(len(steps)-1, 3); got != "got(2) true [1] false;pick(2) false [] true;" {
		t.Errorf("at the answer: %s", got)
	}
	if got := why(0, 3); !strings.Contains(got, "cannot be explained") {
		t.Errorf("before it is there: %s", got)
	}
}

func TestALongDerivationIsCut(t *testing.T) {
	why := ask(t, new(Workbench), Request{Job: "why", Program: counter, Query: "n(0)", Step: 2000, ID: 1001}).Why
	if len(why) != maxPremises || why[0].Text != "n(1000)" || !why[maxPremises-1].IsCut || why[maxPremises-2].IsCut {
		t.Errorf("%d premises, from %+v", len(why), why[:min(len(why), 1)])
	}
}

func TestAnAnswerShowsTheLastBindings(t *testing.T) {
	steps := do(t, "watch", useCHR+":- chr_constraint held/1.\n:- initialization(held(5)).", "held(X), X = 1").Steps
	if got := fmt.Sprint(steps[0].IsLoading, steps[2].IsLoading, steps[3].Rebound); got != "true false [{2 held(1)}]" {
		t.Error(listing(steps))
	}
}
