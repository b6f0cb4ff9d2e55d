package generate

import (
	"fmt"
	"strconv"
	"strings"
)

// Datalog is a program of tabled predicates over the numbers from 0 to Size-1, with stratified negation.
type Datalog struct {
	Size int
	// Mode is "", "min", "max" or "lattice". With a mode, each predicate has a value as a last argument.
	// A rule gives the sum of its Weight and the values of its body, up to MaxValue, or for a lattice their bitwise or.
	Mode string
	// Strata has the stratum of each predicate, and never falls.
	Strata  []int
	Rules   []DatalogRule
	Queries []Literal
	// Text is the program in Prolog. It needs TabledHarness, and main/0 prints a line for each query.
	Text string
}

// DatalogRule is a rule or a fact.
type DatalogRule struct {
	Head   Literal
	Body   []Literal
	Weight int
}

// Literal is a call of a predicate. An argument n below 0 is the variable number -1-n.
type Literal struct {
	Predicate int
	Args      []int
	Negated   bool
}

const (
	// DatalogVars is how many variables a rule may have.
	DatalogVars = 3
	// MaxValue makes a mode max end.
	MaxValue = 9
)

// TabledHarness has what the text of a Datalog calls. show/3 prints the ground instances of the
// answers, and says if two answers are variants. aborted/2 runs a goal that may be stopped by an error.
const TabledHarness = `
:- use_module(library(tabling)).
in(Size, X) :- High is Size-1, between(0, High, X).
either(A, B, C) :- C is A \/ B.
relay(G) :- G, tick.
tick :- nb_getval(fuel, N), M is N-1, nb_setval(fuel, M), ( M =:= 0 -> throw(out) ; true ).
aborted(Fuel, G) :- ( nb_setval(fuel, Fuel), catch(G, out, true), fail ; nb_setval(fuel, 0) ).
show(Size, Args, G) :-
    findall(Args, G, Answers),
    findall(A, (member(A, Answers), numbervars(A, 0, _)), Named),
    ( msort(Named, Sorted), sort(Named, Sorted) -> true ; write(repeated) ),
    findall(A, (member(A, Answers), term_variables(A, Vs), maplist(in(Size), Vs)), All),
    sort(All, Set), write(Set), nl.
`

type datalogWriter struct {
	random
	Datalog
	arities []int
}

// Tabled returns a program with all kinds of recursion, whose calls are wrapped in all kinds of control.
func Tabled(seed uint64) Datalog {
	g := datalogWriter{random: newRandom(seed)}
	g.Size, g.Mode = 2+g.IntN(4), g.pick("", "", "", "min", "max", "lattice")
	var text strings.Builder
	for p, stratum := 0, 0; p < 2 || p < 7 && g.chance(70); p++ {
		if g.chance(25) {
			stratum++
		}
		g.Strata, g.arities = append(g.Strata, stratum), append(g.arities, g.pickInt(0, 1, 1, 2, 2, 2))
	}
	text.WriteString(":- style_check(-singleton).\n")
	for p, arity := range g.arities {
		spec := fmt.Sprintf("p%d/%d", p, arity)
		if g.Mode != "" {
			mode := strings.Replace(g.Mode, "lattice", "lattice(either/3)", 1)
			spec = apply("p"+strconv.Itoa(p), append(times(arity, func() string { return "_" }), mode)...)
		}
		fmt.Fprintf(&text, ":- table %s%s.\n", spec, g.pick("", "", "", "", " as dynamic"))
		for range 1 + g.IntN(6) {
			text.WriteString(g.rule(p) + ".\n")
		}
	}
	goals := []string{"nb_setval(fuel, 0)"}
	for range 3 + g.IntN(4) {
		switch other := g.goal(g.literal(g.IntN(len(g.arities)), 50), "_"); g.IntN(8) {
		case 0, 1:
			goals = append(goals, fmt.Sprintf("aborted(%d, %s)", 1+g.IntN(8), other))
		case 2:
			goals = append(goals, `\+ \+ ignore(`+other+")")
		case 3:
			goals = append(goals, g.pick("abolish_all_tables", "abolish_table_subgoals("+other+")"))
		}
		query := g.literal(g.IntN(len(g.arities)), 70)
		g.Queries = append(g.Queries, query)
		goals = append(goals, fmt.Sprintf("show(%d, [%s], %s)", g.Size, join(g.args(query, "V")), g.goal(query, "V")))
	}
	g.Text = text.String() + "main :- " + join(goals) + ".\n"
	return g.Datalog
}

func (g *datalogWriter) literal(p, varPercent int) Literal {
	l := Literal{Predicate: p}
	for range g.arities[p] {
		if g.chance(varPercent) {
			l.Args = append(l.Args, -1-g.IntN(DatalogVars))
		} else {
			l.Args = append(l.Args, g.IntN(g.Size))
		}
	}
	return l
}

func (g *datalogWriter) args(l Literal, value string) (args []string) {
	for _, n := range l.Args {
		if n < 0 {
			args = append(args, "X"+strconv.Itoa(-n))
		} else {
			args = append(args, strconv.Itoa(n))
		}
	}
	if g.Mode != "" {
		args = append(args, value)
	}
	return args
}

func (g *datalogWriter) goal(l Literal, value string) string {
	return apply("p"+strconv.Itoa(l.Predicate), g.args(l, value)...)
}

// callee returns a predicate that p may call.
func (g *datalogWriter) callee(p int) int {
	for {
		if q := g.IntN(len(g.Strata)); g.Strata[q] <= g.Strata[p] {
			return q
		}
	}
}

// grounding returns goals that give each variable of l a value.
func (g *datalogWriter) grounding(l Literal) (goals []string) {
	for _, n := range l.Args {
		if n < 0 {
			goals = append(goals, fmt.Sprintf("in(%d, X%d)", g.Size, -n))
		}
	}
	return goals
}

func (g *datalogWriter) rule(p int) string {
	length := g.pickInt(0, 0, 0, 1, 1, 2, 2, 3)
	r := DatalogRule{Head: g.literal(p, min(10+80*length, 90)), Weight: g.IntN(5)}
	goals, values := []string{"true"}, []string{strconv.Itoa(r.Weight)}
	for n := range length {
		l, value := g.literal(g.callee(p), 85), "V"+strconv.Itoa(n)
		if l.Negated = g.Strata[l.Predicate] < g.Strata[p] && g.chance(40); l.Negated {
			goals = append(append(goals, g.grounding(l)...), apply(g.pick("tnot", "tnot", `\+`, "not_exists"), g.goal(l, "_")))
		} else {
			goals, values = append(goals, g.wrapped(g.goal(l, value))), append(values, value)
		}
		if r.Body = append(r.Body, l); g.chance(10) {
			goals = append(goals, fmt.Sprintf("aborted(%d, %s)", 1+g.IntN(4), g.goal(g.literal(g.callee(p), 70), "_")))
		}
	}
	g.Rules = append(g.Rules, r)
	switch g.Mode {
	case "":
	case "lattice":
		goals = append(append(goals, g.grounding(r.Head)...), "V is "+strings.Join(values, ` \/ `))
	default:
		goals = append(append(goals, g.grounding(r.Head)...), fmt.Sprintf("V is min(%d, %s)", MaxValue, strings.Join(values, "+")))
	}
	return g.goal(r.Head, "V") + " :- " + join(goals)
}

// wrapped returns a goal with the same answers.
func (g *datalogWriter) wrapped(goal string) string {
	for g.chance(40) {
		goal = fmt.Sprintf(g.pick(
			"(%s, tick)", "(tick, %s)", "relay(%s)", "call(%s)", "call((true, %s, true))", "catch(%s, other, fail)",
			"(%s *-> true ; fail)", "(fail ; %s)", "(%s, (member(_, [a, b]) -> true))", "call((!, %s))", "user:(%s)",
			"call_cleanup(%s, true)",
		), goal)
	}
	return goal
}
