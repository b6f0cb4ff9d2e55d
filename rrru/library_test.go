package rrru

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
)

func applied(round Round) []int {
	var places []int
	for i, rule := range round.Rules {
		if rule.Applied {
			places = append(places, i)
		}
	}
	return places
}

func TestSumOf100UnfoldsToThePapersRules(t *testing.T) {
	var want []string
	for _, p := range [][2]int{{64, 2016}, {32, 496}, {16, 120}, {8, 28}, {4, 6}, {2, 1}, {1, 0}} {
		want = append(want, fmt.Sprintf("sum(A,B) <=> A>%d | C is A-%[1]d, sum(C,D), B is %[1]d*A-%d+D", p[0], p[1]))
	}
	for name, base := range map[string][]string{"sum_unfolded": {"sum(A,B) <=> A=1 | B=1, true, true"}, "recursions": nil} {
		var got []string
		for _, rule := range unfold(t, example(name), "sum(100, S)").Rounds[0].Rules {
			got = append(got, rule.Text)
		}
		if !slices.Equal(got, slices.Concat(want, base)) {
			t.Errorf("%s gives\n%s", name, strings.Join(got, "\n"))
		}
	}
}

func TestSumOf10AppliesTwoRulesAndTheBaseCase(t *testing.T) {
	u := unfold(t, example("sum_unfolded"), "sum(10, S)")
	// The rules are r3, r2, r1, r0 and the base case.
	if got := applied(u.Rounds[0]); !slices.Equal(got, []int{0, 3, 4}) || u.Answer.String() != "S = 55" {
		t.Errorf("applied %v, giving %s", got, u.Answer)
	}
}

func TestHugeSumHasOneRuleForEachBit(t *testing.T) {
	u := unfold(t, example("sum_unfolded"), "_N is 2^1600+1, sum(_N, _S), _S =:= _N*(_N+1)//2")
	if rules := u.Rounds[0].Rules; len(rules) != 1601+1 || u.Applications() != 2 {
		t.Errorf("%d rules, %d applied", len(rules), u.Applications())
	}
}

func TestReversalOf17HasRulesOf16To1Elements(t *testing.T) {
	var lengths []int
	for _, rule := range unfold(t, example("reversal_unfolded"), "numlist(1, 17, L), reversal(L, R), reverse(L, R)").Rounds[0].Rules {
		guard, _, _ := strings.Cut(rule.Text[strings.Index(rule.Text, "<=>"):], " | ")
		lengths = append(lengths, strings.Count(guard, ",")+strings.Count(guard, "|"))
	}
	if !slices.Equal(lengths, []int{16, 8, 4, 2, 1, 0}) {
		t.Errorf("rules of %v elements", lengths)
	}
}

func readExample(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../examples/" + name + ".pl")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

const (
	sumsAgree      = "forall(between(1, 70, N), (sum(N, S), S =:= N*(N+1)//2))"
	reversalsAgree = "forall(between(0, 70, N), (length(L, N), reversal(L, R), reverse(L, Want), R == Want))"
	sortingsAgree  = "forall(between(0, 70, N), (findall(X, (between(1, N, I), X is I*I mod 23), L), sorting(L, S), msort(L, S)))"
)

func TestExamplesAreRightOnBothEngines(t *testing.T) {
	for name, goal := range map[string]string{"sum": sumsAgree, "reversal": reversalsAgree, "sorting": sortingsAgree} {
		for _, file := range []string{name, name + "_unfolded"} {
			for _, host := range []bool{false, true} {
				t.Run(fmt.Sprint(file, " host=", host), func(t *testing.T) {
					s := start(t, unfoldDeep, chr.Config{HostEngine: host})
					s.consult(readExample(t, file))
					if host {
						s.run(strings.Replace(goal, "70", "9", 1))
					} else {
						s.run(goal)
					}
					if len(s.messages) > 0 {
						t.Error(s.messages)
					}
				})
			}
		}
	}
}

// ownLibrary is the method as a program of its own, without library(rrru).
const ownLibrary = `
unf(Goal, [Rule|Rules], Out) <=> Rule = (H <=> G | _), copy_term(H-G, Goal-Test), call(Test) |
    simp_unf(Rule, Next), unf(Goal, [Next, Rule|Rules], Out).
unf(_, [_|Rules], Out) <=> Out = Rules.
mip(true, _) <=> true.
mip(Goal, [Rule|Rules]) <=> copy_term(Rule, (Goal <=> Test | A, B, C)), call(Test) | call(A), mip(B, Rules), call(C).
mip(Goal, [_|Rules]) <=> mip(Goal, Rules).
merge([], Ys, Ys).
merge([X|Xs], Ys, Zs) :- append([X|Xs], Ys, All), msort(All, Zs).
append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).
`

func TestProgramMayBringItsOwnLibrary(t *testing.T) {
	options := []string{":- chr_option(debug, off).\n", ":- chr_option(optimize, full).\n", ":- chr_option(check_guard_bindings, off).\n"}
	for _, declaration := range []string{"unf/3, mip/2", "unf(+,+,-), mip(+,+)"} {
		for left := range len(options) + 1 {
			for name, goal := range map[string]string{"sum": sumsAgree, "reversal": reversalsAgree, "sorting": sortingsAgree} {
				own := ":- chr_constraint " + declaration + ".\n" + strings.Join(slices.Concat(options[:left], options[min(left+1, 3):]), "")
				text := strings.Replace(readExample(t, name+"_unfolded"), ":- use_module(library(rrru)).", own, 1) + ownLibrary
				s := start(t, unfoldDeep, chr.Config{})
				if err := s.ConsultString(t.Context(), "own.pl", text); err != nil {
					t.Fatal(err)
				}
				s.run(goal)
			}
		}
	}
}

func TestLibraryWorksFromAModule(t *testing.T) {
	s := start(t, unfoldDeep, chr.Config{})
	text := strings.NewReplacer("sorting(", "sort(", "sorting/2", "sort/2", "merge(", "private(").Replace(readExample(t, "sorting_unfolded"))
	if err := s.ConsultString(t.Context(), "m.pl", ":- module(m, []).\n"+text+"private(A, B, C) :- merge(A, B, C).\n"); err != nil {
		t.Fatal(err)
	}
	if got := s.run("m:sort([3,1,3,2,0], S), print(S)"); got != "[0,1,2,3,3]" {
		t.Error(got)
	}
}

func TestUnboundInputDoesNotRunAway(t *testing.T) {
	s := load(t, unfoldDeep, readExample(t, "reversal_unfolded"))
	s.run("reversal(L, R), var(L), var(R)")
	s.run("reversal([a,b,c|T], R), !, var(T)")
}

const countdown = `
down(N) :- unf(d(N), [(d(A) <=> A >= 1 | B is A-1, d(B), true), (d(_) <=> true | true, true, true)], Rules), mip(d(N), Rules).
`

func TestLibraryCommitsToTheFirstScheme(t *testing.T) {
	scheme := "simp_unf((d(A) <=> A >= V | _), (d(A) <=> A >= W | B is A-W, d(B), true)) :- W is 2*V.\n"
	s := load(t, unfoldDeep, countdown+scheme+scheme)
	if got := s.run("aggregate_all(count, down(100), N), print(N)"); got != "1" {
		t.Errorf("%s solutions", got)
	}
}

func TestMissingSchemeIsAnErrorThatNamesTheRule(t *testing.T) {
	s := load(t, unfoldDeep, countdown+"simp_unf(other, rule).")
	s.run("catch(down(5), error(existence_error(unfolding_scheme, Rule), _), true), subsumes_term((d(A) <=> A >= 1 | _), Rule)")
}

// These are the two examples of the paper's section 3.3: every guard admits 0.
func TestEndlessUnfoldingIsAResourceError(t *testing.T) {
	for _, before := range []string{"true", "N < 0"} {
		s := start(t, unfoldDeep, chr.Config{MaxMemory: 16 << 20})
		s.consult(fmt.Sprintf(`
p(X) :- unf(p(X), [(p(N) <=> \+ memberchk(N, [1]) | %s, p(N-1), true)], Rules), mip(p(X), Rules).
simp_unf((p(N) <=> \+ memberchk(N, _) | Before, p(N-V), true), (p(N) <=> \+ memberchk(N, Stops) | Before, p(N-W), true)) :-
    W is 2*V, numlist(1, W, Stops).`, before))
		if err := s.QuerySolution(t.Context(), "p(0)").Err(); !errors.Is(err, chr.ErrResource) {
			t.Errorf("with %s: %v", before, err)
		}
	}
}

func TestRoundsCountTheStepsOfTheirRules(t *testing.T) {
	ordinary := example("ordinary")
	ordinary.UnfoldAll = true
	for _, c := range []struct {
		program    Program
		goal, want string
	}{
		{example("sum_unfolded"), "sum(10, _)", "sum(10,A) [8 4 2 1 0]"},
		{example("recursions"), "sum(10, _)", "sum(10,A) [8 4 2 1]"},
		{example("recursions"), "fib(3000, _)", "fib(3000,A,B) [1499 1499 1]"},
		{example("recursions"), "distinct([3, 1, 3], _)", "distinct([3,1,3],A) [2 1]"},
		{ordinary, "top(5, _)", "'top/2 and bottom/2'(5,A,B) [4 2 1]"},
	} {
		if round := unfold(t, c.program, c.goal).Rounds[0]; fmt.Sprint(round.Goal, " ", round.Steps) != c.want {
			t.Errorf("%s gives %s %v, want %s", c.goal, round.Goal, round.Steps, c.want)
		}
	}
}
