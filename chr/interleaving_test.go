package chr_test

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/testsize"
)

var interleavings = flag.Int("interleavings", testsize.Pick(15, 40), "how many generated programs TestInterleaving runs")

// A generated constraint is c0 to c3, with a unique number and two values. A body
// only calls later ones than its heads, so every program ends. Each firing prints
// its rule and the numbers of its constraints.
const (
	generatedKinds = 4
	generatedBase  = `
:- use_module(library(chr)).
:- style_check(-singleton).
:- dynamic noted/1.
new(Kind, A, B) :- flag(id, Id, Id + 1), call(Kind, Id, A, B).
fired(Rule, Ids) :- format("~w~w~n", [Rule, Ids]).
small(X) :- integer(X), X < 2.
attempt(Goal) :- writeln(begin), ( Goal -> writeln(kept) ; writeln(undone) ).
`
)

// history is a random sequence of programs and calls.
type history struct {
	*rand.Rand
	kinds []int
	rules []string
	made  int
}

func (h *history) oneOf(choices ...string) string { return choices[h.IntN(len(choices))] }

func (h *history) rule() string {
	h.made++
	var heads, ids, vars []string
	last := 0
	for i := range 1 + h.IntN(2) + h.IntN(8)/7 {
		kind, id := h.IntN(generatedKinds), fmt.Sprint("I", i)
		args := [2]string{}
		for j := range args {
			if args[j] = h.oneOf("X", "Y", "Z", fmt.Sprintf("U%d%d", i, j), fmt.Sprintf("U%d%d", i, j), "1", "f(X)"); args[j] != "1" {
				vars = append(vars, strings.Trim(args[j], "f()"))
			}
		}
		heads, ids, last = append(heads, fmt.Sprintf("c%d(%s, %s, %s)", kind, id, args[0], args[1])), append(ids, id), max(last, kind)
	}
	value := func() string { return h.oneOf(append(vars, "0", "1")...) }
	guard := h.oneOf("true", "true", "true", value()+" \\== "+value(), "nonvar("+value()+")", "small("+value()+")")
	label, arrow, left := fmt.Sprint("p", h.made), "==>", strings.Join(heads, ", ")
	if h.IntN(4) == 0 {
		label, arrow = fmt.Sprint("s", h.made), "<=>"
		left = strings.Replace(left, "), c", h.oneOf("), c", ") \\ c"), 1)
	}
	body := fmt.Sprintf("fired(%s, [%s])", label, strings.Join(ids, ","))
	if last+1 < generatedKinds && h.IntN(2) == 0 {
		body += fmt.Sprintf(", new(c%d, %s, %s)", last+1+h.IntN(generatedKinds-last-1), value(), h.oneOf(value(), "_"))
	}
	body += h.oneOf("", "", "", "", ", attempt("+value()+" = 1)", ", assertz(noted("+value()+"))")
	return fmt.Sprintf("%s%s %s %s | %s.", h.oneOf("", label+" @ "), left, arrow, guard, body)
}

func (h *history) program() string {
	var text strings.Builder
	text.WriteString(generatedBase)
	for _, kind := range h.kinds {
		fmt.Fprintf(&text, ":- chr_constraint c%d/3.\n", kind)
	}
	return text.String() + strings.Join(h.rules, "\n") + "\n"
}

func (h *history) changeRules() {
	switch at := h.IntN(len(h.rules)); h.IntN(5) {
	case 0:
		h.rules[at] = h.rule()
	case 1:
		h.Shuffle(len(h.rules), func(i, j int) { h.rules[i], h.rules[j] = h.rules[j], h.rules[i] })
	case 2:
		h.kinds = h.Perm(generatedKinds)
	default:
		h.rules = slices.Insert(h.rules, at, h.rule())
	}
}

// post has the variables A to D, which last from one post to the next.
func (h *history) post() string {
	variable := func() string { return h.oneOf("_A", "_B", "_C", "_D") }
	value := func() string { return h.oneOf(variable(), variable(), "_", "0", "1", "2", "f("+variable()+")") }
	goals := []string{"b_getval(vars, [_A, _B, _C, _D])"}
	for range 1 + h.IntN(3) {
		add := fmt.Sprintf("new(c%d, %s, %s)", h.IntN(generatedKinds), value(), value())
		goals = append(goals, h.oneOf(add, add, add, add,
			"unify_with_occurs_check("+variable()+", "+value()+")",
			"attempt(unify_with_occurs_check("+variable()+", "+value()+"))",
			"dif("+variable()+", "+value()+")",
			"freeze("+variable()+", "+add+")",
			"b_setval(vars, [_B, _C, _D, _])",
			"ignore(retract(noted(_)))",
		))
	}
	return strings.Join(goals, ", ")
}

// observed is a system with all that it has said.
type observed struct {
	*chr.System
	out *strings.Builder
}

func newObserved(t *testing.T, program string) observed {
	out := new(strings.Builder)
	return observed{newSystem(t, chr.Config{Stdout: out, Report: func(chr.Diagnostic) {}}, program), out}
}

var variableName = regexp.MustCompile(`_G?\d+`)

// said returns the output of a call, its result and the state that it left.
func (o observed) said(t *testing.T, result ...any) (output, all string) {
	output = o.out.String()
	o.out.Reset()
	state := answers(t, o.System, "b_getval(vars, Vars), findall(_X, noted(_X), Noted), flag(id, Id, Id)")
	return output, output + variableName.ReplaceAllString(fmt.Sprintln(result...), "_") + state
}

func (o observed) apply(t *testing.T, query string) (output, all string) {
	change, err := o.Apply(t.Context(), query)
	if err != nil {
		wantIs(t, err, chr.ErrNoSolutions)
		_, all = o.said(t, err)
		return "", all
	}
	return o.said(t, textOf(t, change.Added), textOf(t, change.Removed))
}

// lastingFirings returns those in the output of a call that no failed attempt/1 has undone.
func lastingFirings(output string) (firings []string) {
	var begun []int
	for line := range strings.Lines(output) {
		switch line {
		case "begin\n":
			begun = append(begun, len(firings))
		case "undone\n":
			firings = firings[:begun[len(begun)-1]]
			fallthrough
		case "kept\n":
			begun = begun[:len(begun)-1]
		default:
			firings = append(firings, line)
		}
	}
	return firings
}

// One system is never saved. The other gets the same posts, removals and updates,
// but between them it is saved and restored in every way, and suffers updates that
// fail. The two must say the same, and no propagation rule may fire twice on the
// same constraints.
func TestInterleaving(t *testing.T) {
	for seed := range uint64(*interleavings) {
		if !t.Run(fmt.Sprint(seed), func(t *testing.T) { interleave(t, seed) }) {
			break
		}
	}
}

func interleave(t *testing.T, seed uint64) {
	ctx, h := t.Context(), &history{Rand: rand.New(rand.NewPCG(seed, 14))}
	h.kinds = h.Perm(generatedKinds)
	for range 2 + h.IntN(4) {
		h.rules = append(h.rules, h.rule())
	}
	control, subject := newObserved(t, h.program()), newObserved(t, h.program())
	log := []string{h.program()}
	defer func() {
		if t.Failed() {
			t.Log("the steps were\n" + strings.Join(log, "\n"))
		}
	}()
	for _, o := range []observed{control, subject} {
		must(t, o.Post(ctx, "b_setval(vars, [_, _, _, _])"))
	}
	moveTo := func(o observed, snapshot []byte) {
		must(t, o.Restore(ctx, bytes.NewReader(snapshot)))
		subject = o
	}
	fired := map[string]bool{}
	for range 40 {
		var step, output, want, got string
		switch n := h.IntN(20); {
		case n < 11:
			step = h.post()
			output, want = control.apply(t, step)
			_, got = subject.apply(t, step)
		case n < 12:
			step = fmt.Sprintf("c%d(_, %s, %s)", h.IntN(generatedKinds), h.oneOf("_", "X", "1", "f(_)"), h.oneOf("_", "X", "0"))
			remove := func(o observed) string {
				count, err := o.Remove(ctx, step)
				_, all := o.said(t, count, err)
				return all
			}
			want, got = remove(control), remove(subject)
		case n < 15:
			h.changeRules()
			step = h.program()
			must(t, control.Update(ctx, "rules", step))
			if n == 12 {
				step += "% by a snapshot"
				moveTo(newObserved(t, step), snapshotOf(t, subject.System))
			} else {
				must(t, subject.Update(ctx, "rules", step))
			}
		case n < 16:
			step = "an update that fails"
			wantMessage(t, subject.Update(ctx, "rules", generatedBase+":- assertz(noted(x)).\n:- chr_constraint c0/3.\noops("), "syntax error")
		case n < 18:
			step = "restore into a new system"
			moveTo(newObserved(t, h.program()), snapshotOf(t, subject.System))
		default:
			step = "restore after more posts"
			snapshot := snapshotOf(t, subject.System)
			subject.apply(t, h.post())
			moveTo(subject, snapshot)
		}
		if log = append(log, step); want == "" {
			_, want = control.said(t)
			_, got = subject.said(t)
		}
		if got != want {
			t.Fatalf("got\n%s\n\nwant\n%s", got, want)
		}
		for _, firing := range lastingFirings(output) {
			if fired[firing] {
				t.Fatalf("this fired again: %s", firing)
			}
			fired[firing] = true
		}
		if strings.Count(want, "c") > 150 {
			return
		}
	}
}
