package rrru

import (
	"fmt"
	"slices"
	"strings"
)

// These generate products, mutual recursion, nested loops and loops through the store.

// large makes a product grow quickly enough to be joined at a modest depth.
const large = "100000000000003"

// depths adds goals with these values of N, and then odd ones.
func (g *generator) depths(s sample, values map[string]string, depths ...int) sample {
	for _, depth := range depths {
		values["N"] = fmt.Sprintf("(%d)", depth)
		s.goals = append(s.goals, g.call(values))
	}
	return g.withOddGoals(s, values)
}

// productStep returns an expression that multiplies a value by a function of x.
func (g *generator) productStep(value, other, x string) string {
	step := g.one("V*X", "X*V", "V*X*K", "V*(X-7)", "V*(2*X+K)+1", "(X-1)*(V+W)", "V*K+X", "X*V-W", "V*X+(-1)^X", "V*X+X mod 2",
		"V*(K+X)//X", "V*(4*X-2)//(X+1)", "V*X/2", "V*X div 3", "V*(X+K)//(X-5)", "V*X mod 1000003", "V*abs(X-9)", "V+K^X", "2*V-3**X")
	if !g.chance(4) {
		x = "(" + x + "+K)"
	}
	return strings.NewReplacer("V", value, "W", other, "X", x).Replace(step)
}

func (g *generator) product() sample {
	g.names = g.shuffled([]string{"N", "K", "A", "R", "S"})
	values := map[string]string{"K": g.one(large, large, large, large, "3", "600", "0", "(-2)"), "A": g.one("1", "1", "0", "(-6)")}
	next := map[string]string{"N": "N1", "R": "R0", "S": "S0"}
	before, after := []string{g.one("N1 is N-1", "N1 is N-1", "N1 is N-2", "succ(N1, N)")}, []string(nil)
	depths := []int{-1, 0, 1, 2, 7, 40, g.long()}
	switch g.IntN(4) {
	case 0:
		next = map[string]string{"N": "N1", "A": "A1"}
		before = append(before, "A1 is "+g.productStep("A", "N", g.one("N", "(700-N)")))
	case 1:
		before, depths = append(before, "N2 is N-2", g.call(map[string]string{"N": "N2", "R": "R2", "S": "_"})), []int{0, 1, 2, 5, 12, 14}
		after = []string{"R is " + g.productStep("R0", "R2", "N"), "S is S0+R2"}
	case 2:
		after = []string{"R is " + g.productStep("R0", "S0", "N"), "S is " + g.one("R0", "S0*N", "S0+R0", "S0+1")}
	default:
		delete(next, "S")
		after = []string{"R is " + g.productStep("R0", "A", "N")}
	}
	base := "R = " + g.baseValue("A") + ", S = 1" + g.one("", "", "", ", write(base)", ", member(_, [1,2])")
	rules := g.arrange("N-"+g.number(0, 1), and(before, []string{g.call(next)}, after), base)
	return g.depths(sample{arity: len(g.names), rules: rules}, values, depths...)
}

func (g *generator) listProduct() sample {
	g.names = g.shuffled([]string{"L", "K", "A", "R"})
	pattern, passed := "[X|Xs]", "Xs"
	if g.chance(4) {
		pattern, passed = "[X,Y|Xs]", g.one("Xs", "[Y|Xs]", "[Y|Xs]", "[X|Xs]")
	}
	// Many of productStep's must run plain, for an inexact division or the like.
	product := func(value, other string) string {
		return g.one(g.productStep(value, other, "X"), value+g.one("*K+X", "*(X+K)", "*(K-X)+"+other))
	}
	body := g.call(map[string]string{"L": passed, "R": "T"}) + ", R is " + product("T", "A")
	if g.chance(2) {
		body = "B is " + product("A", "1") + ", " + g.call(map[string]string{"L": passed, "A": "B"})
	}
	guard := g.one("", "", "", "X > 0 | ", "integer(X) | ", "X mod 13 > 0 | ", "A < 10^50 | ")
	step := g.call(map[string]string{"L": pattern}) + " <=> " + guard + body + "."
	if g.chance(4) {
		step = g.call(nil) + " <=> L = " + pattern + " | " + body + "."
	}
	rules := g.shuffled([]string{step, g.call(map[string]string{"L": g.one("[]", "[]", "[_]")}) + " <=> R = " + g.baseValue("A") + "."})
	if g.chance(3) {
		rules = slices.Insert(rules, g.IntN(3), g.call(map[string]string{"L": g.one("[0|_]", "[_,_]", "[_,_,_,_]", "_")})+" <=> R = 0.")
	}
	s := sample{arity: len(g.names), rules: rules}
	lengths := []int{0, 1, 2, 3, 9, 30, 30, 30, g.long(), g.long(), g.long()}
	for n, length := range lengths {
		items := make([]string, length)
		for i := range items {
			items[i] = fmt.Sprint(1 + g.IntN(12))
		}
		tail, k, a := "", g.one(large, large, large, large, "10", "0", "1.5"), g.one("1", "1", "0")
		if n == len(lengths)-1 { // Nothing in this call keeps the product small, or the rules from jumping.
			k, a = large, "1"
		} else if length >= 30 && g.chance(3) {
			items[g.IntN(length)], tail = g.one("0", "13", "(-4)", g.oddValue()), g.one("", "", "|foo", "|_")
		}
		list := "[" + strings.Join(items, ",") + tail + "]"
		s.goals = append(s.goals, g.call(map[string]string{"L": list, "K": k, "A": a}))
	}
	return s
}

func (g *generator) mutual() sample {
	g.names = g.shuffled([]string{"N", "R"})
	names := []string{"p", "q", "r"}[:2+g.IntN(2)]
	s, single := sample{arity: 2, others: []string{"q/2", "r/2"}}, g.chance(2)
	for i, name := range names {
		var goals, inner []string
		callees := []string{names[(i+1)%len(names)]}
		for j := g.IntN(3); j > 0 && !single; j-- {
			callees = append(callees, g.one(names...))
		}
		for j, callee := range g.shuffled(callees) {
			back := 1 + g.IntN(4)/3
			if callee > name && g.chance(4) {
				back = 0
			}
			inner = append(inner, fmt.Sprint("R", j))
			goals = append(goals, fmt.Sprintf("N%d is N-%d", j, back), callee+g.call(map[string]string{"N": fmt.Sprint("N", j), "R": inner[j]})[1:])
		}
		goals = append(goals, "R is "+g.linear(inner, "3", ""))
		base := g.one("R = 1", "R = 0", "R = N", "R = 2", "R = 1", "R = "+g.baseValue("3"), "member(R, [1,2])", "R = 1, write(b)")
		for _, rule := range g.arrange("N-"+g.number(0, 1), and(goals), base) {
			s.rules = append(s.rules, name+rule[1:])
		}
	}
	if single {
		return g.depths(s, map[string]string{}, 0, 1, 2, 9, 300+g.IntN(200), g.long()+600)
	}
	return g.depths(s, map[string]string{}, 0, 1, 2, 3, 5, 7, 8, 10)
}

// innerLoop returns clauses for inner(N, K, R), most of which compute a polynomial.
func (g *generator) innerLoop() string {
	term := g.one("N", "N*N", "K", "K*N+1", "1", "N*(N+1)//2", "N^3-K")
	if g.chance(8) {
		term = g.one("0.5", "N//2", "max(N,4)", "random(1)")
	}
	return strings.NewReplacer("TERM", term, "BASE", g.baseValue(g.one("0", "K", "1")), "STEP", g.one("1", "1", "1", "1", "2")).Replace(g.one(
		"inner(0, K, BASE). inner(N, K, R) :- N > 0, M is N-STEP, inner(M, K, T), R is T+TERM.",
		"inner(1, K, BASE) :- !. inner(N, K, R) :- M is N-STEP, inner(M, K, T), R is TERM-T.",
		"inner(0, K, BASE) :- !. inner(N, K, R) :- M is N-STEP, inner(M, K, T), R is T+TERM.",
		"inner(0, K, BASE). inner(N, K, R) :- M is N-STEP, inner(M, K, T), R is T+TERM.",
		"inner(N, K, R) :- N > 0, M is N-STEP, inner(M, K, T), R is T+TERM. inner(_, K, BASE).",
		"inner(N, K, R) :- ( N =< 0 -> R = BASE ; M is N-STEP, inner(M, K, T), R is T+TERM ).",
		"inner(N, K, R) :- up(1, N, K, BASE, R). up(N, Max, _, A, A) :- N > Max. up(N, Max, K, A, R) :- N =< Max, B is A+TERM, M is N+STEP, up(M, Max, K, B, R).",
	)) + "\n"
}

func (g *generator) nested() sample {
	g.names = g.shuffled([]string{"N", "K", "R"})
	inner := "J is " + g.one("N", "N", "N-1", "2*N", "K", "N-5", "20-N") + ", inner(J, " + g.one("K", "N", "2") + ", I)"
	goals := append(g.shuffled([]string{inner, "N1 is N-1, " + g.call(map[string]string{"N": "N1", "R": "T"})}), "R is "+g.one("T+I", "I-T", "2*T+I", "T+I*N"))
	if g.chance(4) {
		goals = []string{"N1 is N-1", g.call(map[string]string{"N": "N1", "R": "T"}), g.one("inner(K, T, R)", "inner(N, T, R)", "inner(T, 1, R)")}
	}
	base := "R = " + g.baseValue("0") + g.one("", "", "", ", write(base)", ", member(_, [1,2])")
	s := sample{arity: len(g.names), rules: g.arrange("N-"+g.number(0, 2), and(goals), base), helpers: g.innerLoop()}
	if g.chance(3) {
		s.redefined = g.innerLoop()
	}
	return g.depths(s, map[string]string{"K": g.number(-1, 5)}, 0, 1, 2, 5, 180, 24)
}

func (g *generator) storeLoop() sample {
	s := sample{arity: 1, others: []string{"t/1", "u/1", "max/1", "add/1", "at/2"}, needsCHR: true}
	deep := func() string {
		return g.one(g.number(200, 700), fmt.Sprint(g.long()), fmt.Sprint(g.long()), g.number(-1, 12), g.baseValue("300"))
	}
	small := func() string { return g.one(g.number(0, 9), g.number(1, 9), g.number(-1, 9), g.baseValue("1")) }
	heads := func(heads ...string) string { return strings.Join(g.shuffled(heads), ", ") }
	total := g.one("S+N", "S+N", "S+1", "N*N-S", "2*S+1", "S*N", "(3*S+N) mod 11", "S+N//2")
	var start func() []string
	switch g.IntN(6) {
	case 0:
		s.rules = g.shuffled([]string{g.one("p(0) <=> true.", "p(0) <=> true.", "p(N) <=> N =< 0 | true.", `p(N) \ p(N) <=> true.`),
			g.one(`p(N) \ p(M) <=> N =< M | L is M-N, p(L).`, `p(N) \ p(M) <=> 0 < N, N < M | L is M-N, p(L).`,
				`p(M), p(N) <=> 0 < N, N =< M | L is M-N, `+heads("p(N)", "p(L)")+".")})
		start = func() []string {
			return []string{"p(" + deep() + ")", "p(" + small() + ")", g.one("true", "p("+deep()+")")}
		}
	case 1:
		s.rules = []string{`max(X), at(J, B) \ at(I, A) <=> J =:= I+1, J < X | K is J+1, C is ` + g.one("A+B", "(A+B) mod 7", "2*B-A+K") + ", at(K, C).",
			"p(N) <=> max(N)."}
		start = func() []string {
			return []string{"p(" + deep() + ")", "at(0, " + small() + ")", "at(1, 1)", g.one("true", "true", "at("+deep()+", 1)")}
		}
	case 2:
		s.rules = []string{heads("p(N)", "t(S)", "u(V)") + " <=> N > 0 | M is N-1, T is V+" + total + ", " + heads("p(M)", g.one("t(T), u(S)", "u(T), t(V)")) + "."}
		start = func() []string { return []string{"p(" + deep() + ")", "t(" + small() + ")", "u(" + small() + ")"} }
	case 3:
		s.rules = []string{heads("at(K, N)", "at(total(K), S)") + " <=> atomic(K), N > 0 | M is N-1, T is " + total + ", " + heads("at(K, M)", "at(total(K), T)") + ".",
			"p(N) <=> at(a, N)."}
		if g.chance(2) {
			s.rules[0] = heads("at(a, N)", "at(total(a), S)") + " <=> N > 0 | M is N-1, T is " + total + ", at(total(a), T), at(a, M)."
		}
		start = func() []string {
			return []string{"p(" + deep() + ")", "at(total(a), " + small() + ")", g.one("true", "at(total(b), 0)", "at(Late, 5)"), g.one("true", "at(b, "+deep()+")")}
		}
	case 4:
		s.rules = []string{"p(N) <=> N > 0 | M is N-1, " + heads("add(N)", "p(M)") + ".", heads("add(N)", "t(S)") + " <=> T is " + total + ", t(T)."}
		start = func() []string { return []string{"p(" + deep() + ")", "t(" + small() + ")"} }
	default:
		kept, guard, move := "", g.one("N > 0", "N > 0", "N >= 3, S < 9000"), "N-1"
		if g.chance(3) {
			kept, guard, move = `max(X) \ `, "N < X", "N+1"
		}
		s.rules = []string{kept + heads("p(N)"+g.one("", "", "", " # passive"), "t(S)"+g.one("", "", " # passive")) +
			" <=> " + guard + " | M is " + move + ", T is " + total + ", " + heads("t(T)", "p(M)") + "."}
		start = func() []string {
			if kept != "" {
				return []string{"max(" + deep() + ")", "p(" + small() + ")", "t(" + small() + ")"}
			}
			return []string{"p(" + deep() + ")", "t(" + small() + ")"}
		}
	}
	for g.chance(2) {
		s.rules = slices.Insert(s.rules, g.IntN(len(s.rules)+1), g.one("p(0) <=> write(zero).", "p(77) <=> u(77).", "t(S) ==> S == 55 | write(S).",
			`u(V) \ p(V) <=> write(met).`, "t(A), t(B) <=> C is A+B, t(C).", "p(N), u(V) ==> N < V | write(N).", "at(N, _) ==> N == 99 | seen.",
			`max(X) \ t(S) <=> S > X | t(0).`, "p(N) <=> N mod 50 =:= 49 | M is N-7, p(M)."))
	}
	for range 10 {
		goals := append(start(), g.one("true", "true", "true", "t(3)", "u("+deep()+")", "max(500)", "seen"))
		s.goals = append(s.goals, heads(goals...)+g.one("", "", ", t(1)", ", Late = a", ", ( true ; p(200) )"))
	}
	return s
}
