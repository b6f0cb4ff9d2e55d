package workbench

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

// ask returns the last reply, with the output and the steps of all.
func ask(t *testing.T, w *Workbench, request Request) (last Reply) {
	t.Helper()
	output, steps := "", []Step(nil)
	w.Do(request, func(r Reply) {
		if last.Done {
			t.Errorf("a reply comes after the last: %+v", r)
		}
		for _, step := range r.Steps {
			output += step.Output
		}
		last, output, steps = r, output+r.Output, append(steps, r.Steps...)
	})
	if !last.Done {
		t.Fatal("the job is never done")
	}
	last.Output, last.Steps = output, steps
	return last
}

func do(t *testing.T, job, program, query string) Reply {
	t.Helper()
	return ask(t, new(Workbench), Request{Job: job, Program: program, Query: query})
}

const useCHR = ":- use_module(library(chr)).\n"

func excerpt(program string, p *Place) string {
	return string(utf16.Decode(utf16.Encode([]rune(program))[p.From:p.To]))
}

func TestAnswersComeOneAtATime(t *testing.T) {
	w := new(Workbench)
	first := ask(t, w, Request{Job: "run", Program: useCHR + ":- chr_constraint c/1.", Query: "member(X, [a, b]), write(X), c(X), dif(Y, X)"})
	// Other jobs leave the query open.
	ask(t, w, Request{Job: "watch", Query: "true"})
	second, third := ask(t, w, Request{Job: "next"}), ask(t, w, Request{Job: "next"})
	if got := fmt.Sprint(first.Output, *first.Answer, first.More, second.Output, *second.Answer, second.More); got != "a{[{X a}] [c(a)] [dif(Y, a)] 0} trueb{[{X b}] [c(b)] [dif(Y, b)] 0} false" {
		t.Error(got)
	}
	if third.Error == nil || !strings.Contains(third.Error.Message, "no longer open") {
		t.Errorf("a third gives %+v", third)
	}
}

func TestErrorsSayWhereAndWhy(t *testing.T) {
	const program = useCHR + ":- chr_constraint p/1, q/1.\nbad @ p(X) <=> Y is X+1, q(Y).\ngrow(L) :- grow([x|L]), grow(L)."
	for query, want := range map[string]string{
		"p(a)":                         "line 3: in rule bad: ",
		"p(1":                          "in the query, at column 2: syntax error",
		"open('/etc/passwd', read, _)": "permission",
		"open(x, write, _)":            "permission",
		"numlist(1, 100000000, _)":     "memory",
		"halt(3)":                      "halted with status 3",
		"":                             "syntax error",
	} {
		got := "no error"
		if e := do(t, "run", program, query).Error; e != nil && e.Place != nil {
			got = fmt.Sprintf("line %d: %s", e.Place.Line, e.Message)
		} else if e != nil {
			got = e.Message
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gives %q, want %q", query, got, want)
		}
	}
}

func TestARunGoesOnAfterAMistakeInTheProgram(t *testing.T) {
	if r := do(t, "run", "p(.\nq(1).", "q(X)"); len(r.Problems) != 1 || r.Error != nil || r.Answer == nil {
		t.Errorf("%+v", r)
	}
}

func TestLongResultsAreCutAndSaySo(t *testing.T) {
	r := do(t, "run", useCHR+":- chr_constraint c/1.", "X is 10^20000, numlist(1, 1500, _L), maplist(c, _L), tab(150000), write(more)")
	if value := r.Answer.Bindings[0].Value; len(value) > maxText+30 || !strings.HasSuffix(value, "… (20001 characters)") {
		t.Errorf("the value ends in %q", value[len(value)-30:])
	}
	if len(r.Answer.Constraints) != maxListed || r.Answer.Omitted != 500 {
		t.Errorf("%d constraints are listed and %d left out", len(r.Answer.Constraints), r.Answer.Omitted)
	}
	if rest := strings.TrimLeft(r.Output, " "); len(r.Output)-len(rest) != maxOutput || rest != "\n[Output after the first 100 kB is dropped.]\n" {
		t.Errorf("%d bytes of output end in %q", len(r.Output), rest)
	}
}

func TestCheckPlacesItsMessagesAsTheEditorCounts(t *testing.T) {
	const program = ":- initialization(assertz(ran)).\n% 😀\np('😀é', Lonely).\nsum(0, 0).\nsum(N, S) :- N > 0, M is N-1, sum(M, T), S is T+N.\nq :- '😀', , .\n"
	var got []string
	for _, p := range do(t, "check", program, "").Problems {
		got = append(got, fmt.Sprintf("%s %d %s", p.Severity, p.Place.Line, excerpt(program, &Place{From: p.Place.From, To: p.Place.From + 3})))
	}
	if want := []string{"warning 3 Lon", "error 6 , .", "info 5 sum"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestUnfoldGivesALadder(t *testing.T) {
	const sum = "sum(0, 0).\nsum(N, S) :- N > 0, M is N-1, sum(M, T), S is T+N."
	ladder := do(t, "unfold", sum, "sum(10, S)").Unfolding.Ladders[0]
	got := fmt.Sprint(ladder.Applied, " ", ladder.Steps)
	for _, rung := range ladder.Rungs {
		got += fmt.Sprintf(" %s/%s:%v:%.1f", rung.Steps, rung.Left, rung.Applied, rung.Share)
	}
	if got != "2 10 8/10:true:0.8 4/2:false:0.4 2/2:true:0.2 1/0:false:0.1" {
		t.Error(got)
	}
	tall := do(t, "unfold", sum, "N is 10^30, sum(N, S)").Unfolding.Ladders[0]
	if len(tall.Rungs) != maxRungs || tall.Omitted != 60 || tall.Steps != "1.00e+30" || tall.Rungs[0].Steps != "2^99" || !strings.Contains(tall.Rungs[0].Text, "A-63382…688, sum(") {
		t.Errorf("%d rungs and %d more take %s steps, from %s", len(tall.Rungs), tall.Omitted, tall.Steps, tall.Rungs[0].Steps)
	}
	plain := do(t, "unfold", "t(0, 2).\nt(N, T) :- N > 0, M is N-1, t(M, S), T is S*S.", "t(3, T)").Unfolding
	if plain.Calls != 0 || len(plain.Reasons) != 1 || !strings.Contains(plain.Reasons[0].Message, "not linear") {
		t.Errorf("%+v", plain)
	}
}

func TestConfluenceGivesBothResults(t *testing.T) {
	c := do(t, "confluence", useCHR+":- chr_constraint a/0, b/0.\none @ a <=> b.\ntwo @ a <=> fail.", "").Confluence
	one, two := c.Orders[0], c.Orders[1]
	if got := fmt.Sprint(c.Query, " ", one.First.Name, one.Answer.Constraints, " ", two.First.Name, two.First.Place.Line, two.Answer); got != "a one[b] two4 <nil>" {
		t.Error(got)
	}
	if r := do(t, "confluence", "p(.", ""); r.Confluence != nil || len(r.Problems) != 1 {
		t.Errorf("a faulty program gives %+v", r)
	}
}
