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
	theme
	arities []int
	// wanted has the constraint of each head so far.
	wanted []int
	// vars are the variables of the rule being written.
	vars []string
}

// theme keeps a program to a few features, so that its rules fire often and get
// in each other's way. The numbers are percentages.
type theme struct {
	tests, constants []string
	// Of heads.
	passive, structured int
	// Of rules, and of goals in a body or the query.
	guarded, propagating, binding int
	// Of arguments in the query.
	unbound int
}

// In a test, A and B are variables of the heads, K is a constant and L is local.
// Type tests protect the arithmetic.
var (
	termTests = []string{
		"nonvar(A)", "ground(A)", "integer(A)", "A == B", "A == K", "A = K", "A = B", "A = f(L)", "L = f(A)",
		"A == f(K)", "( A == K ; A == B )", "member(A, [0, f(1), K])",
	}
	fleetingTests   = []string{"var(A)", "var(A)", `A \== B`, `A \= K`, `\+ A = f(_)`, `A \= f(_)`}
	arithmeticTests = []string{
		"number(A), A > 1", "number(A), number(B), A < B", "number(A), number(B), A >= B", "number(A), number(B), A =:= B",
		"number(A), number(B), A =:= B + 1", "number(A), number(B), A - 1 =:= 2 * B", "number(A), B is A + 1",
		"number(A), L is 3 - A, L == B", "number(A), number(B), L is A + B, L < 4",
	}
	allTests = slices.Concat(termTests, fleetingTests, arithmeticTests)
)

var themes = []theme{
	{tests: arithmeticTests, constants: []string{"0", "1", "2", "3"}, guarded: 90, propagating: 60},
	{tests: arithmeticTests, constants: []string{"1", "2", "3", "2.0", "a"}, guarded: 90, propagating: 60, binding: 15, unbound: 15},
	{tests: fleetingTests, constants: []string{"1", "2"}, guarded: 90, propagating: 80, binding: 50, unbound: 70},
	{tests: termTests, constants: []string{"1", "f(1)"}, guarded: 70, propagating: 50, binding: 35, unbound: 60, structured: 10},
	{tests: termTests, constants: []string{"1", "2"}, guarded: 10, propagating: 50, binding: 20, unbound: 30, structured: 45},
	{tests: allTests, constants: []string{"0", "1"}, guarded: 10, propagating: 50},
	{tests: allTests, constants: []string{"0", "1"}, guarded: 10, propagating: 60, passive: 35},
	{tests: allTests, constants: []string{"0", "1", "2", "a"}, guarded: 50, propagating: 35, passive: 10, binding: 20, unbound: 30, structured: 5},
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
main :- b_setval(vars, [x-X, y-Y, z-Z]), kinds(Kinds), maplist(prepare, Kinds), query(X, Y, Z).
`

// The two ways to prepare for a run. The store starts the hash tables of a kind
// only when it has held many at once, which a small program would never cause.
const (
	uncrowded = "prepare(_).\n"
	crowded   = `
prepare(Name/Arity) :-
    length(Args, Arity), maplist(=(9), Args), C =.. [Name|Args], format(atom(Store), "user:~w/~w", [Name, Arity]),
    length(Susps, 20),
    catch(( maplist('$chr_insert'(Store, new, C), Susps), maplist('$chr_remove'(Store), Susps) ),
          error(existence_error(chr_constraint, _), _), true).
`
)

// generate returns declarations, rules and a clause for query/3.
func generate(seed uint64) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), theme: themes[seed%uint64(len(themes))]}
	var specs []string
	for c := range 2 + g.IntN(3) {
		g.arities = append(g.arities, pick(g, 0, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3))
		specs = append(specs, fmt.Sprintf("c%d/%d", c, g.arities[c]))
	}
	text := ":- chr_constraint " + join(specs) + ".\nkinds([" + join(specs) + "]).\n"
	var kinds []int
	count := 3 + g.IntN(4)
	for n := range count {
		switch {
		case n == count-1 && g.chance(50):
			// What the bodies call then removes the constraints that called it.
			kinds = []int{len(g.arities) - 1, pick(g, g.wanted...)}
		case n == 0 || g.chance(75):
			kinds = g.kinds()
		}
		text, g.wanted = text+g.rule(n+1, kinds), append(g.wanted, kinds...)
	}
	return text + "query(X, Y, Z) :- " + g.query() + ".\n"
}

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

func (g *generator) constant() string { return pick(g, g.constants...) }

func join(goals []string) string { return strings.Join(goals, ", ") }

func goal(c int, args []string) string {
	if len(args) == 0 {
		return fmt.Sprintf("c%d", c)
	}
	return fmt.Sprintf("c%d(%s)", c, join(args))
}

func (g *generator) args(c int, each func() string) []string {
	args := make([]string, g.arities[c])
	for i := range args {
		args[i] = each()
	}
	return args
}

// structure returns what leaf does, perhaps inside a compound term.
func (g *generator) structure(leaf func() string) string {
	switch {
	case !g.chance(g.structured):
		return leaf()
	case g.chance(25):
		return "f(" + g.structure(leaf) + ")"
	}
	return "g(" + leaf() + ", " + leaf() + ")"
}

func (g *generator) fresh() string {
	g.vars = append(g.vars, fmt.Sprintf("V%d", len(g.vars)))
	return g.vars[len(g.vars)-1]
}

func (g *generator) pattern() string {
	return g.structure(func() string {
		switch {
		case g.chance(5):
			return g.constant()
		case len(g.vars) > 0 && g.chance(35-g.guarded/3):
			return pick(g, g.vars...)
		}
		return g.fresh()
	})
}

func (g *generator) value() string {
	if len(g.vars) == 0 || g.chance(25) {
		return g.constant()
	}
	return pick(g, g.vars...)
}

// twoVars returns different variables if there are any.
func (g *generator) twoVars() (a, b string) {
	order := g.Perm(len(g.vars))
	return g.vars[order[0]], g.vars[order[len(order)-1]]
}

// kinds returns the constraints for the heads of a rule. Often it leaves out the
// highest, so that the body has something to call.
func (g *generator) kinds() []int {
	kinds, limit := make([]int, pick(g, 1, 2, 2, 2, 2, 3, 3, 3, 4)), len(g.arities)-pick(g, 0, 1, 1)
	for i := range kinds {
		kinds[i] = g.IntN(limit)
	}
	return kinds
}

func (g *generator) rule(n int, kinds []int) string {
	g.vars = nil
	kept := g.IntN(len(kinds))
	// Early rules propagate more often, to leave something for the later ones.
	if g.chance(g.propagating+30-10*n) && len(kinds) < 4 {
		kept = len(kinds)
	}
	var heads, args []string
	for _, c := range kinds {
		args = g.args(c, g.pattern)
		heads = append(heads, goal(c, args))
		if len(kinds) > 1 && g.chance(g.passive) {
			heads[len(heads)-1] += " # passive"
		}
	}
	guard := []string{"true"}
	for odds := g.guarded; len(g.vars) > 0 && g.chance(odds); odds /= 4 {
		guard = append(guard, g.test())
	}
	body := g.body(n, slices.Max(kinds))
	if i := slices.IndexFunc(args, func(arg string) bool { return arg[0] == 'V' }); i >= 0 && kept < len(kinds) && g.chance(25) {
		guard = append(guard, fmt.Sprintf("integer(%[1]s), %[1]s > 0", args[i]))
		body = append(body, fmt.Sprintf("Less is %s - 1", args[i]), goal(kinds[len(kinds)-1], slices.Replace(args, i, i+1, "Less")))
	}
	head := join(heads[:kept]) + ` \ ` + join(heads[kept:]) + " <=>"
	if kept == 0 {
		head = join(heads) + " <=>"
	} else if kept == len(kinds) {
		head = join(heads) + " ==>"
	}
	return fmt.Sprintf("r%d @ %s %s | %s.\n", n, head, join(guard), join(body))
}

func (g *generator) test() string {
	a, b := g.twoVars()
	format, local := pick(g, g.tests...), ""
	if strings.Contains(format, "L") {
		local = g.fresh()
	}
	return strings.NewReplacer("A", a, "B", b, "K", g.constant(), "L", local).Replace(format)
}

func (g *generator) body(n, rank int) []string {
	body := []string{"true"}
	if g.chance(85) {
		body[0] = fmt.Sprintf("log(%s)", strings.Replace(goal(n, g.vars), "c", "r", 1))
	}
	for range pick(g, 0, 1, 1, 1, 2) {
		if len(g.vars) > 0 && g.chance(g.binding) {
			body = append(body, g.unification())
		} else if higher := len(g.arities) - rank - 1; higher > 0 {
			c := rank + 1 + g.IntN(higher)
			body = append(body, goal(c, g.args(c, g.value)))
		}
	}
	g.Shuffle(len(body), func(i, j int) { body[i], body[j] = body[j], body[i] })
	return body
}

// unification returns one that cannot fail or make a cyclic term.
func (g *generator) unification() string {
	a, b := g.twoVars()
	format := pick(g, "( var(A) -> A = K ; true )", "( var(A) -> A = K ; true )", "( var(A), var(B) -> A = B ; true )",
		`( var(A), var(B), A \== B -> A = f(B) ; true )`)
	return strings.NewReplacer("A", a, "B", b, "K", g.constant()).Replace(format)
}

func (g *generator) query() string {
	g.vars = queryVars
	leaf := func() string {
		if g.chance(g.unbound) {
			return pick(g, "X", "Y", "Z", "X", "Y", "f(Z)")
		}
		return g.constant()
	}
	goals := func(n, binding int) string {
		var goals []string
		for range n {
			if c := pick(g, g.wanted...); g.chance(binding) {
				goals = append(goals, g.unification())
			} else {
				goals = append(goals, goal(c, g.args(c, func() string { return g.structure(leaf) })))
			}
		}
		return join(append(goals, "store"))
	}
	return fmt.Sprintf(`%s, \+ \+ (%s), %s`, goals(pick(g, 4, 5, 6), 0), goals(3, g.binding), goals(3, g.binding))
}
