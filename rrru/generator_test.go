package rrru

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// sample is a generated recursion p, and goals to try it on.
type sample struct {
	// rules are CHR rules, unless they have been reworded as clauses.
	rules   []string
	arity   int
	options string
	goals   []string
	// others are the further constraints that the rules define.
	others []string
	// helpers are clauses, and redefined are those that a later file has instead.
	helpers, redefined string
	// needsCHR is set if the rules cannot be clauses.
	needsCHR, areClauses bool
	// isFixed is set if a scheme expects the rules as they are.
	isFixed bool
}

func (s sample) text(directed bool) string {
	constraints := "seen/0"
	if !s.areClauses {
		constraints = strings.Join(append([]string{constraints, fmt.Sprint("p/", s.arity)}, s.others...), ", ")
	}
	text := ":- chr_constraint " + constraints + ".\n"
	if directed {
		text += fmt.Sprintf(":- rrru(p/%d, [%s]).\n", s.arity, s.options)
	}
	return text + strings.Join(s.rules, "\n") + "\n" + s.helpers +
		"unite(A, B, C) :- append(A, B, AB), sort(AB, C).\ntwice(X, Y) :- number(X), !, Y is 2*X.\ntwice(X, X).\nspin :- spin.\n"
}

// asClauses rewords the rules: all with cuts, all without, or some of each. Some
// lose their guard, so that backtracking may never end.
func (g *generator) asClauses(s sample) sample {
	cuts := g.IntN(3)
	s.rules, s.areClauses = slices.Clone(s.rules), true
	for i, rule := range s.rules {
		head, body, _ := strings.Cut(strings.TrimSuffix(rule, "."), " <=> ")
		guard := "true"
		if before, after, ok := strings.Cut(body, " | "); ok {
			guard, body = before, after
		}
		switch {
		case cuts == 0 || cuts == 1 && g.chance(2):
			body = guard + ", !, " + body
		case !s.isFixed && g.chance(8):
			body = guard + ", " + body + ", !"
		case !s.isFixed && i > 0 && g.chance(4):
		default:
			body = guard + ", " + body
		}
		s.rules[i] = head + " :- " + body + "."
	}
	return s
}

type generator struct {
	*rand.Rand
	// names are the arguments, in the order that this sample has them.
	names []string
	// distant has arithmetic write calls that are billions of steps deep, with values that stay small.
	distant bool
}

func newGenerator(seed int) *generator {
	return &generator{Rand: rand.New(rand.NewPCG(uint64(seed), 5))}
}

// long returns a depth at which a call jumps though it first has to pay for a look that
// missed, and then has enough steps left to take them in two halves.
func (g *generator) long() int { return 1050 + g.IntN(400) }

func (g *generator) one(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) chance(in int) bool { return g.IntN(in) == 0 }

func (g *generator) number(low, high int) string {
	return fmt.Sprintf("(%d)", low+g.IntN(high-low+1))
}

func (g *generator) shuffled(items []string) []string {
	g.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

// call returns p with the given arguments, and the variable of its name for any other.
func (g *generator) call(given map[string]string) string {
	args := slices.Clone(g.names)
	for i, name := range args {
		if value, ok := given[name]; ok {
			args[i] = value
		}
	}
	return "p(" + strings.Join(args, ",") + ")"
}

func and(goals ...[]string) string {
	return strings.Join(append(slices.Concat(goals...), "true"), ", ")
}

// parameter returns an argument or a constant, and notes the argument's value.
func (g *generator) parameter(name string, values map[string]string, low, high int) string {
	if g.chance(2) {
		return g.number(low, high)
	}
	values[name] = g.number(low, high)
	return name
}

// linear returns a combination of values, plus a polynomial in the counter.
func (g *generator) linear(values []string, factor, modulus string) string {
	terms := []string{g.one("0", "1", "N", "N*N", "2*N-1", "N^3", "N*"+factor, "N*(N+1)//2")}
	for _, v := range values {
		terms = append(terms, g.one(v, v, "-"+v, "2*"+v, v+"*"+factor, "0"))
	}
	if g.distant && modulus == "" { // Nothing may grow exponentially.
		return terms[0] + g.one("+", "-") + g.one(slices.Concat(values, []string{"1"})[0], "N")
	}
	if !g.distant && len(values) > 0 && g.chance(16) { // just outside the class
		terms = append(terms, g.one(values[0]+"*N", "max(N,3)", values[0]+"//2", "0.5"))
	}
	expression := "(" + strings.Join(g.shuffled(terms), ")+(") + ")"
	if !g.distant && g.chance(16) {
		modulus = g.one("", " mod 5", " mod (-7)", " /\\ 15")
	}
	if modulus != "" {
		return "(" + expression + ")" + modulus + g.one("", "", "", "", "+1", "-2")
	}
	return expression
}

func (g *generator) oddValue() string {
	return g.one("2.5", "1+2", "foo", "_", "10000000000000000000000")
}

func (g *generator) baseValue(usual string) string {
	if g.chance(5) {
		return g.oddValue()
	}
	return usual
}

func (g *generator) arithmetic() sample {
	values := map[string]string{}
	bound, step := g.parameter("B", values, -3, 3), g.parameter("D", values, 1, 3)
	factor, modulus := g.parameter("K", values, -2, 2), ""
	if g.chance(3) {
		modulus = g.one(" mod ", " mod ", " rem ") + g.parameter("M", values, 2, 50)
	}
	accumulators, results := []string{"A", "C"}[:g.IntN(3)], []string{"R", "S"}[:g.IntN(3)]
	for _, a := range accumulators {
		values[a] = g.number(-3, 9)
	}
	g.names = append([]string{"N", "Out"}, results...)
	for _, name := range []string{"B", "D", "K", "M", "A", "C"} {
		if values[name] != "" {
			g.names = append(g.names, name)
		}
	}
	g.shuffled(g.names)
	up := g.chance(2)
	move, distance, sign := "N-"+step, "N-"+bound, 1
	if up {
		move, distance, sign = "N+"+step, bound+"-N", -1
	}
	base := []string{"Out = at(" + strings.Join(append([]string{"N"}, accumulators...), ",") + ")",
		g.one("true", "true", "true", "write(base)", "member(_, [1,2])")}
	for _, r := range results {
		base = append(base, r+" = "+g.baseValue(g.one("0", "1", "N", "-4")))
	}
	recursive := g.recursiveBody(move, accumulators, results, factor, modulus)
	s := sample{arity: len(g.names), rules: g.arrange(distance, recursive, and(base))}
	if g.chance(4) {
		special := g.one(g.call(map[string]string{"N": g.number(-90, 90)})+" <=> ", g.call(nil)+" <=> N*2 =:= "+g.number(-90, 90)+" | ",
			g.call(nil)+" <=> N mod 97 =:= 5 | ", g.call(nil)+" <=> between(20, 24, N) | ")
		s.rules = append([]string{special + "Out = special."}, s.rules...)
	}
	if g.chance(4) {
		other := g.recursiveBody(move, accumulators, results, factor, modulus)
		s.rules = append([]string{g.call(nil) + " <=> " + distance + " > " + g.number(30, 120) + " | " + other + "."}, s.rules...)
	}
	if g.chance(20) {
		s.rules, s.needsCHR = append([]string{g.call(nil) + " ==> write(w)."}, s.rules...), true
	}
	depths := []int64{-2, 0, 1, 2, 3, 8, 17, 70 + g.Int64N(60), 200 + g.Int64N(400), int64(g.long())}
	if g.distant {
		depths = []int64{1<<32 + g.Int64N(9) - 4, 1 << (33 + g.IntN(29)), g.Int64(), 1<<40 - 1, g.Int64N(1 << 36)}
	}
	for _, depth := range depths {
		values["N"] = fmt.Sprintf("(%d)", int64(sign)*depth)
		s.goals = append(s.goals, g.call(values))
	}
	return g.withOddGoals(s, values)
}

func (g *generator) recursiveBody(move string, accumulators, results []string, factor, modulus string) string {
	next := map[string]string{"N": "N1"}
	before, after := []string{"N1 is " + move}, []string(nil)
	for _, a := range accumulators {
		if next[a] = g.one(a+"1", a+"1", a+"1", accumulators[0]); next[a] == a+"1" {
			before = append(before, a+"1 is "+g.linear(accumulators, factor, modulus))
		}
	}
	var inner []string
	for _, r := range results {
		next[r], inner = r+"0", append(inner, r+"0")
	}
	if len(results) == 2 && g.chance(4) {
		next["S"], inner, results = "R", []string{"R0", "R"}, results[1:]
	}
	for _, r := range results {
		after = append(after, r+" is "+g.linear(slices.Concat(inner, accumulators[:g.IntN(len(accumulators)+1)]), factor, modulus))
	}
	if g.chance(20) {
		before = append(before, g.one("write(s)", "N =\\= 33", "seen"))
	}
	return and(g.shuffled(before), []string{g.call(next)}, g.shuffled(after))
}

// arrange writes "while distance is positive" in one of many ways.
func (g *generator) arrange(distance, recursive, base string) []string {
	head := g.call(nil)
	more := g.one(distance+" > 0", "1 =< "+distance, `\+ `+distance+" =< 0", "Gap is "+distance+", Gap >= 1", "integer(N), "+distance+" > 0")
	done := g.one(distance+" =< 0", "0 >= "+distance, "( "+distance+" < 0 ; "+distance+" =:= 0 )")
	switch g.IntN(5) {
	case 0:
		return []string{head + " <=> " + done + " | " + base + ".", head + " <=> " + recursive + "."}
	case 1:
		return []string{head + " <=> " + more + " | " + recursive + ".", head + " <=> " + base + "."}
	case 2:
		return []string{head + " <=> ( " + done + " -> " + base + " ; " + recursive + " )."}
	case 3: // A step may pass the base case, which leaves the call waiting.
		return []string{head + " <=> " + distance + " =:= 0 | " + base + ".", head + " <=> " + more + " | " + recursive + "."}
	}
	return []string{head + " <=> nonvar(N), " + done + " | " + base + ".", head + " <=> nonvar(N), " + more + " | " + recursive + "."}
}

// withOddGoals adds the deepest goal again, with one argument out of the ordinary.
func (g *generator) withOddGoals(s sample, values map[string]string) sample {
	for _, name := range g.names {
		usual, ok := values[name]
		if !ok {
			usual = name
		}
		odd := []string{"2.5", "1+2", "foo", "_", "7"}
		if name == "N" {
			odd = []string{usual + "+0", "foo", "Late"}
		}
		values[name] = g.one(odd...)
		s.goals = append(s.goals, g.call(values)+", Late = "+values["N"])
		if name == "N" {
			s.goals[len(s.goals)-1] = g.call(values) + ", Late = " + usual
		}
		values[name] = usual
	}
	return s
}

func (g *generator) turns() sample {
	g.names = g.shuffled([]string{"A", "B", "N", "G"})
	rules := []string{
		g.one(g.call(nil)+" <=> A =:= B | ", g.call(map[string]string{"B": "A"})+" <=> ") + "G = " + g.baseValue("A") + ", N = 0.",
		g.call(nil) + " <=> A > 0, " + g.one("A < B", "B > A", "B-A >= 1") + " | C is B-A, " + g.call(map[string]string{"B": "C", "N": "M"}) + ", N is M+1.",
		g.call(nil) + " <=> B > 0, A > B | C is A-B, " + g.call(map[string]string{"A": "C", "N": "M"}) + ", N is " + g.one("M+1", "M+A", "2*M") + ".",
	}
	s := sample{arity: 4, rules: g.shuffled(rules)}
	for range 10 {
		s.goals = append(s.goals, g.call(map[string]string{"A": g.number(-1, 900), "B": g.one(g.number(-1, 6), g.number(1, 900), "2.0")}))
	}
	s.goals = append(s.goals, g.call(map[string]string{"A": fmt.Sprint(2 * g.long()), "B": g.number(1, 3)}))
	return s
}

// rounds makes two rules that hand over often, and bounds and steps that bend.
func (g *generator) rounds() sample {
	g.names = g.shuffled([]string{"N", "B", "W", "A", "R"})
	long := g.long() + 600
	step := func(tag string) string {
		next := map[string]string{"N": "N1", "W": tag, "A": "A1", "R": "R0"}
		move := "N1 is " + g.one("N-1", "N-1", "N-2", "max(N-3,-2)")
		if g.chance(8) {
			move, next["N"], long = "true", "N-1", 200 // Plain, that takes quadratic time.
		}
		return and([]string{move, "A1 is " + g.one("A", "A+N", "1-A", "A+min(N,40)", "A+abs(N-50)"), g.call(next),
			g.one("R is R0+A", "R is N-R0", "R = R0")})
	}
	first, second, start := "W", "W", "0"
	test := g.one("N mod 2 =:= 0", "N mod 3 > 0", "(N+1) mod 4 =\\= 2", "N /\\ 1 =:= 1", "N*N > 900", "N*(200-N) < 7000")
	switch g.IntN(4) {
	case 0:
		test, first, second, start = g.one("W == on", "W = on"), "off", "on", g.one("on", "off")
	case 1:
		test, first, second = g.one("W =:= 0", "W == 0", "W < 1"), "1", "0"
	}
	head := g.call(nil)
	s := sample{arity: len(g.names), rules: []string{
		head + " <=> " + g.one("N =< B", "N-B < 1", "( N < 0 ; N*N =< B*B )") + " | R " + g.one("is N+A", "= "+g.baseValue("A")) + ".",
		head + " <=> " + test + " | " + step(first) + ".",
		head + " <=> " + g.one("", "", "N > 9 | ") + step(second) + ".",
	}}
	values := map[string]string{"B": g.one("0", "5", "2*3"), "W": start, "A": g.number(-3, 3)}
	for _, depth := range []int{0, 1, 7, 8, 30, 131, long / 3, long} {
		values["N"] = fmt.Sprint(depth)
		s.goals = append(s.goals, g.call(values))
	}
	return g.withOddGoals(s, values)
}

func (g *generator) recurrence() sample {
	values := map[string]string{}
	factor, modulus := g.parameter("K", values, -2, 2), g.one("", "", " mod 101")
	g.names = []string{"N", "F"}
	if values["K"] != "" {
		g.names = append(g.names, "K")
	}
	g.shuffled(g.names)
	unit := 1 + g.IntN(2)
	var goals, inner []string
	var backs []int
	for i := range 2 + g.IntN(2) {
		back := unit * (1 + i/2 + g.IntN(3))
		backs = append(backs, back/unit)
		inner = append(inner, fmt.Sprint("F", i))
		goals = append(goals, fmt.Sprintf("N%d is N-%d", i, back), g.call(map[string]string{"N": fmt.Sprint("N", i), "F": inner[i]}))
	}
	goals = append(goals, "F is "+g.linear(inner, factor, modulus))
	base := g.one("F = N", "F = N", "F is N*N+1", "F = "+g.oddValue(), "N >= 0, F = 1", "F is 6//N", "F = 1, write(b)")
	s := sample{arity: len(g.names), rules: g.arrange("N-"+g.number(0, 3), and(goals), base)}
	if g.chance(3) {
		s.rules = append([]string{g.call(map[string]string{"N": g.number(0, 9)}) + " <=> F = 50."}, s.rules...)
	}
	if g.chance(6) { // Whichever of these the plain rules come to first, they never call the other.
		at := func(n string) string { return g.call(map[string]string{"N": n}) }
		s.rules = append([]string{at(g.number(0, 2)) + " <=> " + g.one("fail.", "throw(early)."), at(g.number(1, 3)) + " <=> spin."}, s.rules...)
	}
	for _, depth := range []int{-1, 0, 1, 2, 5, 9, depthWithCalls(backs, 1500)} {
		values["N"] = fmt.Sprintf("(%d)", depth*unit)
		s.goals = append(s.goals, g.call(values))
	}
	return g.withOddGoals(s, values)
}

// depthWithCalls returns the least depth at which a rule whose calls go so far back makes so many.
func depthWithCalls(backs []int, wanted int) int {
	calls := []int{1}
	for calls[len(calls)-1] < wanted {
		total := 1
		for _, back := range backs {
			total += calls[max(len(calls)-back, 0)]
		}
		calls = append(calls, total)
	}
	return len(calls)
}

func (g *generator) fold() sample {
	operation := g.one("append", "append", "merge", "unite")
	accumulates, left := g.chance(3), g.chance(2)
	g.names = []string{"L", "R"}
	if accumulates {
		g.names = append(g.names, "A")
	}
	g.shuffled(g.names)
	s := sample{arity: len(g.names), options: g.one("associative(unite/3)", "associative(unite/3)", "associative(unite/3)", "")}
	operand := g.one("[X]", "[X]", "[X,X]", "[Y]", "[k(X)]", "X")
	prepare := g.one("Y = X", "twice(X, Y)", "Y is X+1", "Y = X, write(e)")
	if operand != "[Y]" {
		prepare = "true"
	}
	from, to, next := "T", "R", map[string]string{"L": "Xs", "R": "T"}
	base := "R = " + g.one("[]", "[]", "[]", "[9,0]", "end")
	if accumulates {
		from, to, next, base = "A", "A1", map[string]string{"L": "Xs", "A": "A1"}, "R = A"
	}
	combine := fmt.Sprintf("%s(%s, %s, %s)", operation, operand, from, to)
	if left {
		combine = fmt.Sprintf("%s(%s, %s, %s)", operation, from, operand, to)
	}
	if g.chance(6) {
		combine = fmt.Sprintf("( X @> 9 -> %s ; %s )", combine, g.one("append([X,X], "+from+", "+to+")", "append(X, "+from+", "+to+")", to+" = [X|"+from+"]"))
	} else if g.chance(5) {
		combine = fmt.Sprintf("( X @> 3 -> %s ; %s = %s )", combine, to, from)
	}
	body := g.one(and([]string{prepare, g.call(next), combine}), and([]string{g.call(next), prepare, combine}))
	if accumulates {
		body = and([]string{prepare, combine, g.call(next)})
	}
	s.rules = g.listRules(body, base)
	for _, length := range []int{0, 1, 2, 5, 17, 60 + g.IntN(90), 170 + g.IntN(130)} {
		s.goals = append(s.goals, g.listGoal(length, operand == "X", "", ""))
	}
	for _, odd := range []string{"foo", "1.5", "f(_)"} {
		s.goals = append(s.goals, g.listGoal(90+g.IntN(120), operand == "X", odd, ""))
	}
	s.goals = append(s.goals, "R = [_,_,_], "+g.listGoal(3, operand == "X", "", ""))
	if accumulates && (operation != "unite" || g.chance(2)) {
		s.needsCHR = operation == "unite" // Clauses would make up ever longer lists to sort.
		s.goals = append(s.goals, g.listGoal(70, operand == "X", "", "|Late")+", Late = []", g.listGoal(70, operand == "X", "", "|foo"))
	}
	return s
}

func (g *generator) listRules(body, base string) []string {
	cons, empty := g.call(map[string]string{"L": "[X|Xs]"}), g.call(map[string]string{"L": "[]"})
	rules := g.shuffled([]string{empty + " <=> " + base + ".", g.one(cons+" <=> ", g.call(nil)+" <=> L = [X|Xs] | ") + body + "."})
	if g.chance(5) {
		rules = []string{g.call(nil) + " <=> nonvar(L) | ( L == [] -> " + base + " ; L = [X|Xs], " + body + " )."}
	}
	if g.chance(2) {
		return rules
	}
	return append([]string{g.one(
		g.call(map[string]string{"L": "[X]"})+" <=> R = [X,last].",
		g.call(map[string]string{"L": "[7,7|_]"})+" <=> R = [].",
		cons+" <=> X @< 2 | "+g.call(map[string]string{"L": "Xs"})+".",
		cons+" <=> X == 4 | "+g.call(map[string]string{"L": "Xs", "R": "T"})+", R = [four|T].",
	)}, rules...)
}

func (g *generator) listGoal(length int, nested bool, odd, tail string) string {
	items := make([]string, length)
	for i := range items {
		if items[i] = g.number(0, 20); nested {
			items[i] = g.one("[]", "["+items[i]+"]", "["+items[i]+","+g.number(0, 20)+"]")
		}
	}
	if odd != "" {
		items[g.IntN(length)] = odd
	}
	return g.call(map[string]string{"L": "[" + strings.Join(items, ",") + tail + "]", "A": g.one("[]", "[]", "[5,1]")})
}
