package rrru

import (
	"fmt"
	"slices"
	"strings"
)

// These generate walks of trees, and recursions with a scheme of the user's own.

// joining collects the goals that make one list of several.
type joining struct {
	*generator
	goals []string
	// order words a call of op/3, the program's own append.
	order string
}

// list returns a term for some lists in a row, mostly with an X between them.
func (j *joining) list(parts []string) string {
	joined := parts[0]
	if len(parts) > 1 {
		at := 1 + j.IntN(len(parts)-1)
		left, right := j.list(parts[:at]), j.list(parts[at:])
		joined = fmt.Sprint("U", len(j.goals))
		own := opCall.ReplaceAllString("op(A;B;C)", j.order)
		goal := j.one("append(A, B, C)", "append(A, B, C)", own, own, "append([A, B], C)", "append([A, [X], B], C)")
		if j.chance(10) {
			goal = j.one("C = [A|B]", "C = w(A, B)", "append(A, w(B), C)", "append(A, [B], C)", "( X == 3 -> C = A ; append(A, B, C) )")
		}
		j.goals = append(j.goals, strings.NewReplacer("A", left, "B", right, "C", joined).Replace(goal))
	}
	if j.chance(4) {
		return "[X|" + joined + "]"
	}
	return joined
}

func (g *generator) tree() sample {
	g.names = g.shuffled([]string{"T", "R", "K"})
	order := "op(" + strings.Join(g.shuffled([]string{"$1", "$2", "$3"}), ", ") + ")"
	s, shares := sample{arity: 3, helpers: g.helper("append", order)}, g.chance(6)
	at := func(name, tree, result string) string {
		return name + g.call(map[string]string{"T": tree, "R": result})[1:]
	}
	body := func(left, right string) string {
		j, parts := &joining{generator: g, order: order}, []string{"Ls", "Rs"}
		calls := g.shuffled([]string{at(left, "L", "Ls"), at(right, "M", "Rs")})
		if shares {
			parts = append(parts, g.one("Ls", "Rs", "K"))
		}
		if g.chance(4) {
			parts = append(parts, g.one("[X]", "[]", "[X,k]"))
		}
		result := j.list(g.shuffled(parts))
		goals := append(append(calls, j.goals...), "R = "+result)
		if last := len(goals) - 2; variable.FindString(result) == result && g.chance(2) {
			goals = append(goals[:last], strings.ReplaceAll(goals[last], result, "R"))
		}
		if g.chance(4) {
			goals = slices.Insert(goals, g.IntN(len(goals)+1), g.one("shown(X)", "shown(Ls)", "Ls \\== [3]", "seen", "member(_, [1,2])", "K = Rs", "\\+ Rs = [_,_,_,_,_,_,_|_]"))
		}
		return and(goals)
	}
	empty := g.one("[]", "[]", "[]", "[]", "[leaf]", "K", g.one("_", "[a|_]", "end"))
	node, leaf := "t(L,X,M)", "nil"
	switch g.IntN(4) {
	case 0: // Nested lists, with anything else for a leaf.
		node, leaf = "[L|M]", "[]"
		s.rules = []string{at("p", leaf, "R") + " <=> R = " + empty + ".", at("p", node, "R") + " <=> X = 1, " + body("p", "p") + ".",
			at("p", "T", "R") + " <=> " + g.one("", "nonvar(T), T \\= [_|_], T \\== [] | ") + "R = [T]."}
	case 1:
		s.others = []string{"q/3"}
		for _, name := range []string{"p", "q"} {
			s.rules = append(s.rules, at(name, leaf, "R")+" <=> R = "+empty+".", at(name, node, "R")+" <=> "+body(g.one("p", "q"), map[string]string{"p": "q", "q": "p"}[name])+".")
		}
	case 2:
		s.rules = []string{g.call(nil) + " <=> nonvar(T) | ( T = t(L,X,M) -> " + body("p", "p") + " ; R = " + empty + " )."}
	default:
		s.rules = g.shuffled([]string{at("p", leaf, "R") + " <=> R = " + empty + ".", at("p", node, "R") + " <=> " + body("p", "p") + "."})
	}
	if g.chance(3) { // A rule that passes one subtree by.
		rule := at("p", node, "R") + " <=> " + g.one("X == 2", "L == "+leaf) + " | " + at("p", "M", "Rs") + ", R = " + g.one("Rs", "[X|Rs]", "w(Rs)", "[Rs]", "[X|w(Rs)]") + "."
		s.rules = slices.Insert(s.rules, 0, rule)
	}
	if g.chance(4) {
		s.redefined = g.helper("append", order)
	}
	var grow func(nodes int) string
	leaning, toTheRight := g.chance(2), false
	grow = func(nodes int) string {
		if nodes == 0 {
			return leaf
		}
		left := g.IntN(nodes)
		if leaning && nodes > 9 {
			if left = nodes - 1 - g.IntN(2); toTheRight {
				left = nodes - 1 - left
			}
		}
		if node == "[L|M]" && left == 0 {
			return "[" + g.number(0, 5) + "|" + grow(nodes-1) + "]"
		}
		return strings.NewReplacer("L", grow(left), "X", g.number(0, 5), "M", grow(nodes-1-left)).Replace(node)
	}
	// A walk jumps only far down the side whose result it copies, so the last two trees are deep on one side each.
	const deep = 90
	for i, nodes := range []int{0, 1, 2, 3, 4, 6, 9, 40, deep, deep} {
		if nodes == deep {
			leaning, toTheRight = true, i%2 == 0
		}
		if shares {
			nodes = min(nodes, 9) // The result may double with each level.
		}
		s.goals = append(s.goals, g.call(map[string]string{"T": grow(nodes), "K": g.one("[]", "[k]", "K")}))
	}
	return s
}

// ownScheme writes a linear recurrence, a sum or a reversal, with the scheme that doubles it.
func (g *generator) ownScheme() sample {
	g.names = g.shuffled([]string{"N", "R"})
	p := func(n, r string) string { return g.call(map[string]string{"N": n, "R": r}) }
	s, depths := sample{arity: 2, options: "scheme(doubled/2)", isFixed: true}, []int{-1, 0, 1, 2, 3, 4, 5, 8, 9, 13}
	var rule func(parameters ...any) string
	template := func(guard, before, calls, after string) func(parameters ...any) string {
		return func(parameters ...any) string {
			return fmt.Sprintf(g.call(nil)+" <=> "+guard+" | "+strings.Join([]string{before, calls, after}, ", "), parameters...)
		}
	}
	// The scheme stands for the base case being called fewer times, so only one call may reach an effect.
	base := "R = " + g.one("N", "1", "3")
	var first []any
	var doubling string
	switch g.IntN(3) {
	case 0:
		rule = template("N > %[1]v", "(A is N-%[1]v, B is A-1)", "("+strings.Join(g.shuffled([]string{p("A", "X"), p("B", "Y")}), ", ")+")", "R is %[2]v*X+%[3]v*Y")
		first = []any{1, g.number(-2, 2), g.one("1", "(-1)")}
		doubling = fmt.Sprintf("P2 is P*P+Q*Q*%[3]v, Q2 is 2*P*Q-%[2]v*Q*Q*%[3]v, V2 is 2*V+0*%[1]v", first...)
	case 1:
		rule = template("N > %[1]v", "A is N-%[1]v", "("+p("A", "X")+", "+p("A", "Y")+")", "R is %[2]v*(X+Y)+%[3]v")
		first, doubling = []any{1, g.number(-1, 2), g.number(-3, 3)}, "V2 is 2*V, P2 is 2*P*P, Q2 is 2*P*Q+Q"
	default:
		rule = template("N > %[1]v", "A is N-%[1]v", p("A", "X"), "R is %[2]v*N-%[3]v+X")
		first, doubling, depths = []any{1, 1, 0}, "V2 is 2*V, P2 is 2*P, Q2 is 2*Q+P*V", append(depths, 300, g.long())
		base += g.one("", ", write(base)", ", member(_, [1,2])", ", seen")
	}
	s.rules = g.shuffled([]string{g.call(nil) + " <=> N =< 1 | " + base + ".", strings.NewReplacer("| (", "| ", "A-1), ", "A-1, ").Replace(rule(first...)) + "."})
	s.helpers = fmt.Sprintf("doubled((%s), (%s)) :- %s.\n", rule("V", "P", "Q"), rule("V2", "P2", "Q2"), doubling)
	for _, depth := range depths {
		s.goals = append(s.goals, p(fmt.Sprintf("(%d)", depth), "R"))
	}
	return s
}
