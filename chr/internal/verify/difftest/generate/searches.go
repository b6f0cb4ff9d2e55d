package generate

import (
	"fmt"
	"strings"
)

// Searches returns a program whose main/0 fills a store and searches it in the ways that sorted
// indexes serve, amid removals, bindings and backtracking. It prints each firing, and "wrong" if
// find_chr_constraint/1 differs from a scan. No guard raises an error.
func Searches(seed uint64) string {
	g := searcher{random: newRandom(seed)}
	g.odd, g.spread = g.pickInt(0, 0, 5, 40), g.pickInt(3, 12, 60)
	mode := g.pick("?", "?", "+")
	g.isGround = mode == "+"
	text := fmt.Sprintf(`:- use_module(library(chr)).
:- style_check(-singleton).
:- chr_constraint item(+, %[1]s, %[1]s, %[1]s), ask(+, %[1]s, %[1]s), drop(+).
drop(I), item(I, _, _, _) <=> true.
drop(_) <=> true.
same(C) :-
    findall(I, (arg(1, C, I), find_chr_constraint(C)), Found),
    findall(I, (arg(1, C, I), Any = item(_, _, _, _), find_chr_constraint(Any), Any = C), Scanned),
    ( Found == Scanned -> true ; writeln(wrong(C)) ).
`, mode)
	for rule := range 1 + g.IntN(3) {
		text += g.rule(rule)
	}
	return text + g.pick("", "ask(_, _, _) <=> true.\n") + "main :- " + g.steps(8+g.IntN(40), 3) + ", fail.\nmain.\n"
}

type searcher struct {
	random
	// odd is the percentage of values that are not small integers, and spread how many of those there are.
	odd, spread int
	isGround    bool
	posted      int
}

func (g *searcher) number() string {
	if !g.chance(g.odd) {
		return fmt.Sprint(g.IntN(g.spread) - 2)
	}
	return g.pick("0.1", "0.30000000000000004", "0.3", "2.0", "-0.0", "1.5", "1r3", "3r10", "7r2", "1.0e17", "100000000000000001",
		"9007199254740992", "9007199254740993", "9007199254740992.0", "1.0e-20", "2.0000000000000004", g.pick(edges...))
}

func (g *searcher) value() string {
	if !g.chance(g.odd / 2) {
		return g.number()
	} else if g.isGround || g.chance(40) {
		return g.pick("1+2", "e")
	}
	return g.pick("U", "V", "W")
}

func (g *searcher) key() string {
	if !g.isGround && g.chance(g.odd) {
		return g.pick("P", "P", "Q", "f(P, 1)", "f(P, 2)")
	}
	return g.pick("a", "a", "a", "b", `"s"`, "f(a, 1)")
}

func (g *searcher) comparison() string {
	side := g.pick("X", "X", "Y", g.formula())
	for range g.pickInt(0, 0, 1, 1, 2) {
		other := g.pick("A", "A", "1", "3", "-2", "0.1", "2.5")
		side = g.pick(infix(side, "+", other), infix(other, "+", side), infix(side, "-", other), infix(other, "-", side),
			infix(side, "*", other), infix(side, "/", g.pick("3", "-2", "0.7")), "abs("+side+")", "-("+side+")")
	}
	bound := g.pick("A", "A", "A + 2", "A - 0.2", "2", "0", "A * 2", "0.3", g.pick("A", "Y", "A - Y"))
	if g.chance(50) {
		side, bound = bound, side
	}
	return infix(side, g.pick(comparisons...), bound)
}

func (g *searcher) formula() string {
	return g.pick("(X + Y)", "(X - Y)", "(X * Y)", "(Y * 0.1 + X)", "abs(X - Y)", "(X + 9007199254740993 - 9007199254740992)", "max(X, Y)", "min(-X, Y)", "(X * X)", "(A - X - Y)")
}

// chain returns a rule of three heads, whose comparisons link the first and the last by way of the second.
func (g *searcher) chain(number int, key, ask, item string) string {
	link := func(a, b string) string {
		if g.chance(50) {
			a, b = b, a
		}
		gap := g.pick("0", "1", "3", "0.1", "0.2")
		return infix(g.pick(a+" - "+b, "abs("+a+" - "+b+")"), g.pick(comparisons...), gap) + g.pick("", ", "+infix(a, g.pick(comparisons...), b+" + "+gap))
	}
	heads := []string{ask, item, apply("item", "H", g.pick(key, "_"), "Z", "_")}
	g.Shuffle(len(heads), func(i, j int) { heads[i], heads[j] = heads[j], heads[i] })
	return fmt.Sprintf(g.pick("%s, %s, %s ==>", `%s, %s \ %s <=>`, "%s, %s, %s <=>")+" nonvar(A), nonvar(X), nonvar(Y), nonvar(Z), %s, %s | writeln(%d-J-I-H).\n",
		heads[0], heads[1], heads[2], link("A", "Z"), link("Z", g.pick("X", "X", g.formula())), number)
}

func (g *searcher) rule(number int) string {
	key := g.pick("K", "_")
	ask, item := apply("ask", "J", key, "A"), apply("item", "I", key, "X", "t(Y)")
	if g.chance(20) {
		return g.chain(number, key, ask, item)
	}
	if g.chance(25) {
		item = apply("item", "I", key, "A", "t(Y)")
		return fmt.Sprintf(g.pick("%s, %s ==>", `%s \ %s <=>`)+" %s | writeln(%d-J-I).\n", ask, item, g.pick("true", "I > 2"), number)
	}
	heads := g.pick(ask+", "+item+" ==>", ask+` \ `+item+" <=>", item+` \ `+ask+" <=>", item+", "+ask+" <=>")
	guard := append([]string{"nonvar(A), nonvar(X), nonvar(Y)"}, times(g.IntN(4), g.comparison)...)
	return fmt.Sprintf("%s %s | writeln(%d-J-I)%s.\n", heads, join(guard), number, g.pick("", "", ", D is I-3, drop(D)"))
}

func (g *searcher) step(depth int) string {
	g.posted++
	switch n := g.IntN(100); {
	case n < 55:
		return apply("item", fmt.Sprint(g.posted), g.key(), g.value(), apply("t", g.value()))
	case n < 70:
		return apply("ask", fmt.Sprint(g.posted), g.key(), g.value())
	case n < 76:
		return fmt.Sprintf("drop(%d)", g.IntN(g.posted))
	case n < 86:
		part := func(text string) string { return g.pick("_", text) }
		return apply("same", apply("item", "_", part(g.pick(g.key(), "f(_, 1)")), part(g.number()), part(apply("t", part(g.number())))))
	case n < 91:
		return g.pick("ignore("+g.pick("U", "V", "W")+" = "+g.number()+")", "ignore(P = Q)", "ignore(P = a)", "ignore(Q = b)", "garbage_collect")
	case depth == 0:
		return "true"
	}
	inner := g.steps(1+g.IntN(12), depth-1)
	return strings.ReplaceAll(g.pick("( $, fail ; true )", "( true ; fail ), $", "forall(member(_, [1, 2]), ($))", "once((member(_, [1, 2]), $))"), "$", inner)
}

func (g *searcher) steps(n, depth int) string {
	return join(times(n, func() string { return g.step(depth) }))
}
