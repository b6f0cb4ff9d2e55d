package chr_test

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ichiban/prolog"

	"github.com/gochr/gochr/chr"
)

var (
	sweepOnly = flag.String("sweep", "", "a regular expression for the goals that BenchmarkCancellation tries")
	sweepSize = flag.Int("sweep-size", 2_000_000, "the length of its large lists; texts are ten times as long")
)

// largeInputs makes each kind of large argument.
const largeInputs = `
large(numbers, N, L) :- findall(X, ( between(1, N, I), X is I * 7919 mod 1000003 ), L).
large(pairs, N, L) :- findall(X-a, ( between(1, N, I), X is I * 7919 mod 1000003 ), L).
large(variables, N, L) :- length(L, N).
large(codes, N, L) :- text('1234567890', N, S), string_codes(S, L).
large(chars, N, L) :- text('ab,cd é,fg', N, S), string_chars(S, L).
large(string, N, S) :- M is 10 * N, text('ab,cd é,fg', M, S).
large(atom, N, A) :- large(string, N, S), atom_string(A, S).
large(digits, N, S) :- text('1234567890', N, S).
large(source, N, S) :- M is 2 * N, text('f(X),"s",1,', M, T), atomics_to_string(['[', T, 'a]'], S).
large(wide, N, T) :- functor(T, f, N).
large(deep, N, T) :- deep(N, 1, T).
large(integer, N, I) :- I is (1 << (8 * N)) // 7.
large(count, N, N).

deep(0, T, T) :- !.
deep(N, T0, T) :- M is N - 1, deep(M, T0+1, T).

text(Part, N, S) :- K is max(N // 10, 1), times(K, Part, S).
times(1, Part, S) :- !, atom_string(Part, S).
times(K, Part, S) :-
    Half is K // 2, times(Half, Part, H), string_concat(H, H, T),
    ( K mod 2 =:= 0 -> S = T ; string_concat(T, Part, S) ).
atomics_to_string(Parts, S) :- foldl([P, S0, S1]>>string_concat(S0, P, S1), Parts, "", S).
`

var largeKinds = strings.Fields("numbers pairs variables codes chars string atom digits source wide deep integer count")

// unswept are the predicates that wait, end the run or change how goals are read.
var unswept = regexp.MustCompile(`^(\$.*|halt|sleep|repeat|op|set_prolog_flag|set_(in|out)put|set_stream|close|shell|.*trace|break|module|.*directory|tmp_file.*)$`)

// handPicked are goals whose arguments no blind choice would find. L is the large one.
var handPicked = map[string][]string{
	"numbers": {
		"sort(0, @>=, L, _)", "predsort(compare, L, _)", "findall(X, member(X, L), _)", "setof(X, member(X, L), _)",
		"forall(member(X, L), assertz(fact(X, X))), fact(_, 7)", "catch(atom_length(L, _), _, true)", "atom_length(L, _)",
		"catch(throw(L), _, true)", "throw(L)", "nb_setval(key, L)", `format("~w~q", [L, L])`, `format(atom(_), "~p", [L])`,
		"list_to_set(L, _)", "with_output_to(string(_), print(L))", "assertz(fact(L, 1)), fact(_, _), retract(fact(_, _))",
	},
	"pairs":  {"bagof(V, member(_-V, L), _)", "sort(1, @<, L, _)"},
	"string": {`format("~s~t~20|~a", [L, L])`, `sub_string(L, _, _, _, "zz")`, `sub_atom(L, _, 1, 0, _)`, `split_string(L, "", "abcfg", _)`},
	"source": {"term_string(_, L, [variable_names(_)])", "open_string(L, S), read_term(S, _, [])"},
	"count":  {`format("~*c", [L, 0'x])`, `format("~t~*|", [L])`, "X is 3 ** (8 * L), _ is X * X", "X is 3 ** (4 * L), write(X)"},
}

type sweepCase struct {
	kind, goal string
	took       time.Duration
}

// sweeper runs goals in clones of one system.
type sweeper struct {
	b    *testing.B
	base *chr.System
	// start is called once the large argument has been made.
	start func()
}

// run returns how long a goal went on: in all if it ended before after, and
// otherwise since it was cancelled then.
func (s *sweeper) run(c sweepCase, size int, after time.Duration) (took time.Duration, cancelled bool, err error) {
	sys, err := s.base.Clone()
	must(s.b, err)
	ctx, cancel := context.WithCancel(s.b.Context())
	defer cancel()
	began, timer := time.Now(), time.AfterFunc(time.Hour, cancel)
	defer timer.Stop()
	s.start = func() { began = time.Now(); timer.Reset(after) }
	err = sys.QuerySolution(ctx, fmt.Sprintf(`\+ \+ (large(%s, ?, L), start, ignore((%s)))`, c.kind, c.goal), size).Err()
	if took = time.Since(began); took > after {
		return took - after, true, err
	}
	return took, false, err
}

// goals returns calls of a predicate that have L in one or two places.
func goals(name string, arity int) []string {
	var all []string
	for at := range arity {
		for _, others := range [][]string{{"_"}, {"L", "_"}, {"','", "_"}, {"','", "''", "_"}, {"1", "_"}, {"[]"}, {"user_output", "[]"}} {
			args := make([]string, arity)
			for i := range args {
				if args[i] = "L"; i != at {
					args[i], others = others[0], others[min(1, len(others)-1):]
				}
			}
			if goal := name + "(" + strings.Join(args, ", ") + ")"; !slices.Contains(all, goal) {
				all = append(all, goal)
			}
		}
	}
	return all
}

// slowest returns, for each built-in and each kind of argument, the call that takes
// longest of those that raise no error and do more work when the argument is larger.
func (s *sweeper) slowest(only *regexp.Regexp) (cases []sweepCase) {
	var out struct {
		All []struct {
			Name  prolog.TermString
			Arity int
		}
	}
	must(s.b, s.base.QuerySolution(s.b.Context(),
		"setof(_N-_A, _H^(predicate_property(system:_H, defined), functor(_H, _N, _A)), All)").Scan(&out))
	for _, p := range out.All {
		name := string(p.Name)
		if unswept.MatchString(strings.Trim(name, "'")) || p.Arity > 5 {
			continue
		}
		for _, kind := range largeKinds {
			worst := sweepCase{took: 500 * time.Microsecond}
			for _, goal := range goals(name, p.Arity) {
				c := sweepCase{kind: kind, goal: goal}
				if !only.MatchString(goal) {
					continue
				}
				if _, _, err := s.run(c, 10, 20*time.Millisecond); err != nil {
					continue
				}
				took, cancelled, _ := s.run(c, *sweepSize/100, 20*time.Millisecond)
				if c.took = took; cancelled {
					c.took += 20 * time.Millisecond
				}
				if c.took > worst.took {
					worst = c
				}
			}
			if worst.goal != "" {
				cases = append(cases, worst)
			}
		}
	}
	return cases
}

// BenchmarkCancellation calls every built-in on large arguments, cancels it at
// several moments, and reports the longest that any went on. It takes minutes.
func BenchmarkCancellation(b *testing.B) {
	s := &sweeper{b: b, base: newSystem(b, chr.Config{
		Sandbox: true, Stdout: io.Discard, Stderr: io.Discard, Report: func(chr.Diagnostic) {},
	}, largeInputs)}
	must(b, s.base.Register("start", func() { s.start() }))
	only := regexp.MustCompile(*sweepOnly)
	cases := s.slowest(only)
	for kind, goals := range handPicked {
		for _, goal := range goals {
			if only.MatchString(goal) {
				cases = append(cases, sweepCase{kind: kind, goal: goal})
			}
		}
	}
	for b.Loop() {
		for i := range cases {
			c := &cases[i]
			c.took = 0
			for after := 5 * time.Millisecond; after < time.Second; after *= 5 {
				took, cancelled, err := s.run(*c, *sweepSize, after)
				if !cancelled {
					break
				}
				if c.took = max(c.took, took); !errors.Is(err, context.Canceled) || took > time.Second {
					break
				}
			}
			if c.took > 50*time.Millisecond {
				fmt.Printf("%5d ms  %s, with L as %s\n", c.took.Milliseconds(), c.goal, c.kind)
			}
		}
	}
	slices.SortFunc(cases, func(a, b sweepCase) int { return cmp.Compare(b.took, a.took) })
	b.ReportMetric(float64(len(cases)), "goals")
	b.ReportMetric(float64(cases[0].took.Milliseconds()), "worst-ms")
}

// BenchmarkCancelledLoad replaces 10,000 rules, with ever later deadlines, and
// reports the most by which one was overrun.
func BenchmarkCancelledLoad(b *testing.B) {
	var text strings.Builder
	text.WriteString(":- use_module(library(chr)).\n:- chr_constraint step/2, c1000/2.\n")
	for i := range 10_000 {
		if i%10 == 0 {
			fmt.Fprintf(&text, ":- chr_constraint c%d/2.\n", i/10)
		}
		fmt.Fprintf(&text, "step(%[1]d, D) \\ c%d(%[1]d, N) <=> N >= 0 | M is N + D, c%[3]d(%[1]d, M).\n", i%10, i/10, i/10+1)
	}
	sys := newSystem(b, chr.Config{}, text.String())
	var worst time.Duration
	for b.Loop() {
		for after, ended := time.Millisecond, false; !ended; after += after/4 + 10*time.Millisecond {
			ctx, cancel := context.WithTimeout(b.Context(), after)
			began := time.Now()
			ended = sys.Update(ctx, "rules", text.String()) == nil
			worst = max(worst, time.Since(began)-after)
			cancel()
		}
	}
	b.ReportMetric(float64(worst.Milliseconds()), "worst-ms")
}
