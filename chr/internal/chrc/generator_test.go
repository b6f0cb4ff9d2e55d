package chrc_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// generator writes small CHR programs that neither fail nor throw.
//
// They terminate because constraints are ranked. A body calls only constraints
// that outrank all its heads, or a removed head again with a smaller integer.
type generator struct {
	*rand.Rand
	arities []int
	// pairs is the percentage of arguments that are g(_, _).
	pairs int
	// vars are the variables of the rule being written.
	vars []string
}

// queryVars are the only logic variables in a run, so output can name them.
var queryVars = []string{"X", "Y", "Z"}

// harness prints terms in the way that the reference interpreter does.
const harness = `
log(T) :- named(T, N), writeq(N), nl.
store :-
    findall(A, (find_chr_constraint(C), named(C, N), format(atom(A), "~q", [N])), As),
    msort(As, Sorted), atomic_list_concat(Sorted, ;, Text), format("store:~w~n", [Text]).
named(T, N) :- var(T), !, b_getval(vars, Vs), first_name(Vs, T, N).
named(T, N) :- T =.. [F|As], maplist(named, As, Ns), N =.. [F|Ns].
first_name([Name-V|Vs], T, N) :- ( V == T -> N = Name ; first_name(Vs, T, N) ).
main :- b_setval(vars, [x-X, y-Y, z-Z]), query(X, Y, Z).
`

// generate returns declarations, rules and a clause for query/3.
func generate(seed uint64) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.pairs = pick(g, 0, 0, 0, 25)
	var specs []string
	for c := range 2 + g.IntN(3) {
		g.arities = append(g.arities, pick(g, 0, 1, 1, 1, 2, 2, 2, 3))
		specs = append(specs, fmt.Sprintf("c%d/%d", c, g.arities[c]))
	}
	text := ":- chr_constraint " + strings.Join(specs, ", ") + ".\n"
	for n := range 2 + g.IntN(5) {
		text += g.rule(n + 1)
	}
	return text + "query(X, Y, Z) :- " + g.query() + ".\n"
}

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

func (g *generator) constant() string { return pick(g, "0", "1", "1", "2", "2", "3", "a") }

func goal(c int, args []string) string {
	if len(args) == 0 {
		return fmt.Sprintf("c%d", c)
	}
	return fmt.Sprintf("c%d(%s)", c, strings.Join(args, ", "))
}

func (g *generator) args(c int, each func() string) []string {
	args := make([]string, g.arities[c])
	for i := range args {
		args[i] = each()
	}
	return args
}

func (g *generator) fresh() string {
	g.vars = append(g.vars, fmt.Sprintf("V%d", len(g.vars)))
	return g.vars[len(g.vars)-1]
}

func (g *generator) pattern() string {
	switch n := g.IntN(100); {
	case n < 10:
		return g.constant()
	case n < 15:
		return "f(" + g.pattern() + ")"
	case n < 15+g.pairs:
		return "g(" + g.pattern() + ", " + g.pattern() + ")"
	case n < 35+g.pairs && len(g.vars) > 0:
		return pick(g, g.vars...)
	}
	return g.fresh()
}

func (g *generator) value() string {
	if len(g.vars) == 0 || g.chance(25) {
		return g.constant()
	}
	return pick(g, g.vars...)
}

func (g *generator) rule(n int) string {
	g.vars = nil
	count := pick(g, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4)
	kept := pick(g, 0, count, g.IntN(count+1))
	var heads, args []string
	last, rank := 0, 0
	for range count {
		if len(heads) == 0 || g.chance(90) {
			last = g.IntN(len(g.arities))
			args, rank = g.args(last, g.pattern), max(rank, last)
		}
		heads = append(heads, goal(last, args))
		if count > 1 && g.chance(5) {
			heads[len(heads)-1] += " # passive"
		}
	}
	guard := []string{"true"}
	for i := pick(g, 0, 0, 1, 1, 2); i > 0 && len(g.vars) > 0; i-- {
		guard = append(guard, g.test())
	}
	body := g.body(n, rank)
	if i := slices.IndexFunc(args, func(arg string) bool { return arg[0] == 'V' }); i >= 0 && kept < count && g.chance(25) {
		guard = append(guard, fmt.Sprintf("integer(%[1]s), %[1]s > 0", args[i]))
		body = append(body, fmt.Sprintf("Less is %s - 1", args[i]), goal(last, slices.Replace(args, i, i+1, "Less")))
	}
	join := func(goals []string) string { return strings.Join(goals, ", ") }
	head := join(heads[:kept]) + ` \ ` + join(heads[kept:]) + " <=>"
	if kept == 0 {
		head = join(heads) + " <=>"
	} else if kept == count {
		head = join(heads) + " ==>"
	}
	return fmt.Sprintf("r%d @ %s %s | %s.\n", n, head, join(guard), join(body))
}

// test returns guard goals in which type tests protect the arithmetic.
func (g *generator) test() string {
	a, b, k := pick(g, g.vars...), pick(g, g.vars...), g.constant()
	local := "_"
	format := pick(g,
		"var(A)", "nonvar(A)", "ground(A)", "integer(A)", "A == B", `A \== B`, "A == K", "A = K", "A = B", `A \= K`,
		"A = f(L)", "L = f(A)", `\+ A = f(_)`, `A \= f(_)`, "( A == K ; A == B )", "member(A, [0, 2, K])",
		"number(A), A > 1", "number(A), number(B), A < B", "number(A), number(B), A >= B",
		"number(A), number(B), A =:= B + 1", "number(A), number(B), A - 1 =:= 2 * B", "number(A), number(B), A =:= B",
		"number(A), B is A + 1", "number(A), L is 3 - A, L == B", "number(A), number(B), L is A + B, L < 4")
	if strings.Contains(format, "L") {
		local = g.fresh()
	}
	return strings.NewReplacer("A", a, "B", b, "K", k, "L", local).Replace(format)
}

func (g *generator) body(n, rank int) []string {
	body := []string{"true"}
	if g.chance(70) {
		body[0] = fmt.Sprintf("log(%s)", strings.Replace(goal(n, g.vars), "c", "r", 1))
	}
	for range g.IntN(3) {
		if higher := len(g.arities) - rank - 1; higher > 0 && g.chance(80) {
			c := rank + 1 + g.IntN(higher)
			body = append(body, goal(c, g.args(c, g.value)))
		} else if len(g.vars) > 0 && g.chance(50) {
			body = append(body, g.binding())
		}
	}
	g.Shuffle(len(body), func(i, j int) { body[i], body[j] = body[j], body[i] })
	return body
}

// binding returns a unification that cannot fail or make a cyclic term.
func (g *generator) binding() string {
	a, b := pick(g, g.vars...), pick(g, g.vars...)
	format := pick(g, "( var(A) -> A = K ; true )", "( var(A) -> A = K ; true )", "( var(A), var(B) -> A = B ; true )",
		`( var(A), var(B), A \== B -> A = f(B) ; true )`)
	return strings.NewReplacer("A", a, "B", b, "K", g.constant()).Replace(format)
}

func (g *generator) query() string {
	g.vars = queryVars
	variables := pick(g, 0, 20, 50)
	var argument func() string
	argument = func() string {
		switch {
		case g.chance(g.pairs):
			return "g(" + argument() + ", " + argument() + ")"
		case g.chance(variables):
			return pick(g, "X", "Y", "Z", "X", "Y", "f(Z)")
		case g.chance(6):
			return pick(g, "f(1)", "f(2)", "1.0", "2.0")
		}
		return g.constant()
	}
	goals := func(n int) string {
		var goals []string
		for range n {
			if c := g.IntN(len(g.arities)); g.chance(variables / 2) {
				goals = append(goals, g.binding())
			} else {
				goals = append(goals, goal(c, g.args(c, argument)))
			}
		}
		return strings.Join(append(goals, "store"), ", ")
	}
	return fmt.Sprintf(`%s, \+ \+ (%s), %s`, goals(pick(g, 3, 5, 5, 12)), goals(3), goals(4))
}
