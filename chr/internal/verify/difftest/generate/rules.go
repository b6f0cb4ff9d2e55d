package generate

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// RulesHarness must be loaded before a program of [Rules], which main/0 then runs.
//
// The variables of the query are the only ones in a run, so output can name them.
// note/1 hides from the compiler that it prints, which would fix the join order.
//
// The store starts the hash tables of a constraint only when it has held many at
// once. Calling crowd/0 before main/0 makes that so, even in a small program.
const RulesHarness = RulesHelpers + `
main :- b_setval(vars, [x-X, y-Y, z-Z]), query(X, Y, Z).
log(T) :- named(T, N), writeq(N), nl.
note(T) :- G = log(T), G.
store(C) :-
    home(M), findall(A, ( M:current_chr_constraint(M:C), named(C, N), format(atom(A), "~q", [N]) ), As),
    msort(As, Sorted), atomic_list_concat(Sorted, ;, Text), format("store:~w~n", [Text]).
named(T, N) :- ground(T), !, N = T.
named(T, N) :- var(T), !, b_getval(vars, Vs), first_name(Vs, T, N).
named(T, N) :- T =.. [F|As], maplist(named, As, Ns), N =.. [F|Ns].
first_name([Name-V|Vs], T, N) :- ( V == T -> N = Name ; first_name(Vs, T, N) ).
crowd :- kinds(Kinds), maplist(crowd, Kinds).
crowd(Name/Arity) :-
    length(Args, Arity), maplist(=(9), Args), C =.. [Name|Args], length(Susps, 20),
    home(M), format(atom(Store), "~w:~w/~w", [M, Name, Arity]),
    catch(( maplist('$chr_insert'(Store, new, C), Susps), maplist('$chr_remove'(Store), Susps) ),
          error(existence_error(chr_constraint, _), _), true).
`

// RulesHelpers is the part of [RulesHarness] that does not print.
const RulesHelpers = `
:- meta_predicate attempt(0), explore(0).
attempt(G) :- ( catch(G, oops(E), log(oops(E))) -> true ; log(failed) ).
explore(G) :- ( catch(( G, store(_) ), oops(E), log(oops(E))), fail ; true ).
same(X, X).
`

// Decoy is a module whose constraints have the names of those of [Rules], and must
// never be taken for them. decoys/0 posts some.
const Decoy = `
:- module(decoy, [decoys/0]).
:- use_module(library(chr)).
:- chr_constraint c0/1, c0/2, c1/1, c1/2.
c0(X), c1(X) ==> c0(X, X), c1(X, X).
decoys :- c0(1), c1(1).
`

// rulesWriter writes a CHR program.
//
// It terminates because constraints are ranked. A body calls only constraints
// that outrank all its heads, or a removed head again with a smaller integer.
type rulesWriter struct {
	random
	theme
	// Percentages of the rules that report no firing, and of the goals in a body that
	// may fail, throw or leave a choice point.
	silent, unruly int
	pragmas        bool
	arities        []int
	// wanted has the constraint of each head so far.
	wanted []int
	// vars are the variables of the rule being written.
	vars []string
	// joinWith, if not 0, makes the next variable of a head one of the first so many.
	joinWith int
}

// Rules returns a CHR program that defines query/3.
func Rules(seed uint64) string {
	w := &rulesWriter{random: newRandom(seed), theme: themes[seed%uint64(len(themes))]}
	w.silent, w.unruly, w.pragmas = w.pickInt(0, 15, 15, 50, 85), w.pickInt(0, 0, 10, 30), w.chance(30)
	if w.dense {
		w.silent, w.unruly = w.pickInt(0, 15), 0
	}
	text := w.declarations()
	var kinds []int
	var earlier [][]int
	count := 3 + w.IntN(4)
	if w.crowd > 0 {
		count = 2 + w.IntN(3)
	}
	for n := range count {
		removes := false
		switch {
		case w.dense && n > 1 && w.chance(35):
			kinds = earlier[w.IntN(n)]
		case w.dense:
			kinds = w.denseKinds()
		case n == count-1 && w.chance(50-w.crowd+15*w.heads):
			// What the bodies call then removes the constraints that called it.
			kinds, removes = []int{len(w.arities) - 1, w.pickInt(w.wanted...)}, w.chance(70)
		case n == 0 || w.chance(75):
			kinds = w.kinds()
		}
		earlier = append(earlier, kinds)
		text, w.wanted = text+w.rule(n+1, kinds, removes), append(w.wanted, kinds...)
	}
	return text + "query(X, Y, Z) :- " + w.query() + ".\n"
}

func (w *rulesWriter) isGround() bool { return w.unbound == 0 }

func (w *rulesWriter) declarations() string {
	home, text := "user", ""
	if w.chance(25) {
		home, text = "generated", ":- module(generated, [query/3, home/1, kinds/1]).\n"
	}
	text += ":- use_module(library(chr)).\n"
	text += w.pick("", "", "", ":- chr_option(optimize, full).\n", ":- chr_option(debug, off).\n")

	modes := []string{"?", "?any"}
	if w.tests == nil {
		modes = []string{"?", "+", "+int", "?int"}
	} else if w.isGround() {
		modes = []string{"?", "+", "+", "+any"}
	}
	var specs, kinds []string
	hasModes := w.chance(40)
	count := 2 + w.IntN(3)
	if w.dense {
		count = 3
	} else if w.joined == 100 {
		count = 2
	}
	for c := range count {
		arity := w.pickInt(0, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3)
		if w.dense {
			arity = 1
		} else if w.crowd > 0 {
			arity = w.pickInt(1, 1, 2, 2, 3)
		}
		w.arities, kinds = append(w.arities, arity), append(kinds, fmt.Sprintf("c%d/%d", c, arity))
		if specs = append(specs, kinds[c]); hasModes && arity > 0 {
			specs[c] = w.constraint(c, func() string { return w.pick(modes...) })
		}
	}
	return text + fmt.Sprintf(":- chr_constraint %s.\nhome(%s).\nkinds([%s]).\n", join(specs), home, join(kinds))
}

func (w *rulesWriter) constant() string { return w.pick(w.constants...) }

func (w *rulesWriter) constraint(c int, arg func() string) string {
	return apply("c"+strconv.Itoa(c), times(w.arities[c], arg)...)
}

// structure returns what leaf does, perhaps inside a compound term.
func (w *rulesWriter) structure(leaf func() string) string {
	switch {
	case !w.chance(w.structured):
		return leaf()
	case w.chance(25):
		return apply("f", w.structure(leaf))
	case slices.Contains(w.constants, "[]"):
		return "[" + leaf() + "|" + w.structure(leaf) + "]"
	}
	return apply("g", leaf(), leaf())
}

func (w *rulesWriter) fresh() string {
	w.vars = append(w.vars, "V"+strconv.Itoa(len(w.vars)))
	return w.vars[len(w.vars)-1]
}

func (w *rulesWriter) pattern() string {
	return w.structure(func() string {
		switch {
		case w.chance(5):
			return w.constant()
		case w.joinWith > 0:
			v := w.vars[w.IntN(w.joinWith)]
			w.joinWith = 0
			return v
		case len(w.vars) > 0 && w.chance(w.repeating()):
			return w.pick(w.vars...)
		}
		return w.fresh()
	})
}

// repeating returns the percentage of a head's variables that have occurred before.
func (w *rulesWriter) repeating() int {
	if w.dense || w.joined > 0 {
		return 15
	}
	return 35 - w.guarded/3 + w.crowd/2
}

func (w *rulesWriter) value() string {
	if len(w.vars) == 0 || w.chance(25) {
		return w.constant()
	}
	return w.pick(w.vars...)
}

// fill puts variables for A, B and C, different if there are enough, a constant
// for K and a new variable for L.
func (w *rulesWriter) fill(format string) string {
	a, b, c := w.constant(), w.constant(), w.constant()
	if order := w.Perm(len(w.vars)); len(order) > 0 {
		a, b, c = w.vars[order[0]], w.vars[order[len(order)-1]], w.vars[order[len(order)/2]]
	}
	local := ""
	if strings.Contains(format, "L") {
		local = w.fresh()
	}
	return strings.NewReplacer("A", a, "B", b, "C", c, "K", w.constant(), "L", local).Replace(format)
}

// kinds returns the constraints for the heads of a rule. Often it leaves out the
// highest, so that the body has something to call.
func (w *rulesWriter) kinds() []int {
	heads := w.pickInt(1, 2, 2, 2, 2, 3, 3, 3, 4)
	if w.crowd > 0 {
		heads = w.pickInt(1, 2, 2, 2, 2, 2, 3)
	}
	if w.heads > 0 && w.chance(80) {
		heads = w.heads
	}
	kinds, limit := make([]int, heads), len(w.arities)-w.pickInt(0, 1, 1)
	for i := range kinds {
		kinds[i] = w.IntN(limit)
	}
	return kinds
}

// denseKinds returns heads that leave the body something to call, or that need
// what another body calls.
func (w *rulesWriter) denseKinds() []int {
	kinds := [][]int{{0}, {0}, {1}, {0, 0}, {0, 1}, {0, 1}, {0, 0, 1}, {0, 1, 1}, {0, 0, 0}, {0, 2}, {0, 2}, {1, 2}, {0, 1, 2}}
	chosen := kinds[w.IntN(len(kinds))]
	w.Shuffle(len(chosen), func(i, j int) { chosen[i], chosen[j] = chosen[j], chosen[i] })
	return chosen
}

func (w *rulesWriter) rule(n int, kinds []int, removes bool) string {
	w.vars = nil
	kept := w.IntN(len(kinds))
	// Early rules propagate more often, to leave something for the later ones.
	propagating := w.propagating + 30 - 10*n
	if w.dense {
		propagating = []int{90, w.propagating, 15}[slices.Max(kinds)]
	}
	if w.chance(propagating) && len(kinds) < 4 && !removes {
		kept = len(kinds)
	}
	var heads, args []string
	for _, c := range kinds {
		if w.joinWith = 0; w.chance(w.joined) {
			w.joinWith = len(w.vars)
		}
		args = times(w.arities[c], w.pattern)
		w.Shuffle(len(args), func(i, j int) { args[i], args[j] = args[j], args[i] })
		heads = append(heads, apply("c"+strconv.Itoa(c), args...))
	}
	pragmas := w.mark(heads, kept == len(kinds))
	guard := []string{"true"}
	for odds := w.guarded; len(w.vars) > 0 && w.chance(odds); odds /= 4 {
		guard = append(guard, w.test())
	}
	body := w.body(n, slices.Max(kinds))
	if i := slices.IndexFunc(args, func(arg string) bool { return arg[0] == 'V' }); i >= 0 && kept < len(kinds) && w.chance(25) {
		guard = append(guard, fmt.Sprintf("integer(%[1]s), %[1]s > 0, %[1]s < 9", args[i]))
		body = append(body, "Less is "+args[i]+" - 1")
		args[i] = "Less"
		body = append(body, apply("c"+strconv.Itoa(kinds[len(kinds)-1]), args...))
	}
	head := join(heads[:kept]) + ` \ ` + join(heads[kept:]) + " <=>"
	if kept == 0 {
		head = join(heads) + " <=>"
	} else if kept == len(kinds) {
		head = join(heads) + " ==>"
	}
	return fmt.Sprintf("r%d @ %s %s | %s%s.\n", n, head, join(guard), join(body), pragmas)
}

// mark makes some heads passive, and returns the rule's pragmas.
func (w *rulesWriter) mark(heads []string, propagates bool) string {
	var pragmas, remembered []string
	identify := func(i int) string {
		id := "Id" + strconv.Itoa(i)
		if !strings.Contains(heads[i], "#") {
			heads[i] += " # " + id
		}
		return id
	}
	for i := range heads {
		switch {
		case len(heads) > 1 && w.chance(w.passive) && w.pragmas:
			pragmas = append(pragmas, fmt.Sprintf(w.pick("passive(%s)", "mpassive([%s])"), identify(i)))
		case len(heads) > 1 && w.chance(w.passive) && !w.pragmas:
			heads[i] += " # passive"
		}
	}
	switch {
	case !w.pragmas || !propagates || w.chance(50):
	case w.isGround() && w.chance(40):
		pragmas = append(pragmas, "no_history")
	default:
		for i := range heads {
			if w.chance(60) {
				remembered = append(remembered, identify(i))
			}
		}
		pragmas = append(pragmas, fmt.Sprintf("history(%s%d, [%s])", w.pick("h", "k"), len(remembered), join(remembered)))
	}
	if len(pragmas) == 0 {
		return ""
	}
	return " pragma " + join(pragmas)
}

func (w *rulesWriter) test() string {
	if w.tests != nil {
		return w.fill(w.pick(w.tests...))
	}
	left := w.pick("A", "A", "A", "A + K", "A - K", "K - A", "A * 2", "-3 * A", "A mod 3", "A mod -3", "A // 2", "A rem 3", "-(A)", "abs(A)")
	right := w.pick("B", "B", "B", "B + 1", "B - 1", "K")
	switch n := w.IntN(20); {
	case n < 4:
		left, right = w.pick("A + B", "A - B", "A * B", "A mod 4", "min(A, B)"), w.pick("K", "0", "1", w.pick(w.vars...))
	case n < 5:
		return w.fill(`B =\= 0, A mod B ` + w.pick(comparisons...) + " 0")
	case n < 7:
		return w.fill(w.pick("B is ", "L is ", "1 is ") + left)
	case n < 8:
		return w.fill("L is " + left + ", L " + w.pick("==", "=:=", "<") + " B")
	}
	if w.chance(50) {
		left, right = right, left
	}
	return w.fill(left + " " + w.pick(w.pick(comparisons...), w.pick(comparisons...), "=:=") + " " + right)
}

func (w *rulesWriter) body(n, rank int) []string {
	report := "true"
	if !w.chance(w.silent) {
		report = apply(w.pick("log", "note", "note"), apply("r"+strconv.Itoa(n), w.vars...))
	}
	goals := times(w.pickInt(0, 1, 1, 1, 2), func() string { return w.bodyGoal(rank) })
	if w.dense {
		goals = []string{w.bodyGoal(rank)}
	}
	if w.chance(25) {
		return append(goals, report)
	}
	return append([]string{report}, goals...)
}

func (w *rulesWriter) bodyGoal(rank int) string {
	plain := func() string {
		switch higher := len(w.arities) - rank - 1; {
		case len(w.vars) > 0 && w.chance(w.binding):
			return w.unification()
		case higher == 0:
			return "true"
		default:
			return w.constraint(rank+1+w.IntN(higher), w.value)
		}
	}
	switch {
	case w.tests == nil && w.chance(20):
		return w.fill("L is "+w.pick("A + 1", "A - B", "A mod 5")) + ", " + plain()
	case w.chance(3) && w.crowd == 0:
		return w.pick("store(_)", "garbage_collect")
	case !w.chance(w.unruly):
		return plain()
	}
	switch w.IntN(8) {
	case 0:
		return w.fill(`A \== K`)
	case 1:
		return w.fill(w.pick("A = K", `A \== B`))
	case 2:
		return w.fill("( A == K -> throw(oops(K)) ; true )")
	case 3:
		return w.fill("member(L, [K, A])") + ", " + plain()
	case 4:
		return "( " + plain() + " ; " + plain() + " )"
	case 5:
		return `\+ \+ ` + plain()
	case 6:
		return "( " + plain() + " -> true ; note(refused) )"
	}
	return "catch(" + plain() + ", oops(_), note(caught))"
}

// unification returns one that cannot fail or make a cyclic term.
func (w *rulesWriter) unification() string {
	return w.fill(w.pick("( var(A) -> A = K ; true )", "( var(A) -> A = K ; true )", "( var(A), var(B) -> A = B ; true )",
		`( var(A), var(B), A \== B -> A = f(B) ; true )`, `( var(A), var(B), A \== B -> A-B = K-1 ; true )`,
		`( var(A), var(B), var(C), A \== B, A \== C -> A = g(B, C) ; true )`))
}

// query posts constraints and binds variables. It does some of that twice, with
// backtracking between, since the second time shows what was not undone.
func (w *rulesWriter) query() string {
	w.vars = []string{"X", "Y", "Z"}
	post := func() string {
		return w.constraint(w.pickInt(w.wanted...), func() string {
			return w.structure(func() string {
				switch {
				case !w.chance(w.unbound):
					return w.constant()
				case w.open != nil:
					return w.pick(w.open...)
				}
				return w.pick("X", "Y", "Z", "X", "Y", "f(Z)")
			})
		})
	}
	goals := func(n, binding int) string {
		goals := times(n, func() string {
			if w.chance(binding) {
				return w.unification()
			} else if w.chance(4) {
				return "garbage_collect"
			}
			return post()
		})
		if w.unruly > 0 || n > 8 {
			return "maplist(attempt, [" + join(goals) + "])"
		}
		return join(goals)
	}
	undone := goals(3+w.crowd/2, w.binding)
	again := w.pick(undone, goals(3, w.binding))
	if w.unruly > 0 {
		undone += ", " + post()
	}
	steps := []string{goals(4+w.IntN(3)+w.crowd, 0), "store(_)", "explore((" + undone + "))", again, "store(_)"}
	if w.chance(30) {
		steps = slices.Insert(steps, 2, "explore(("+goals(2+w.crowd/4, w.binding)+"))")
	}
	if w.crowd < 10 && w.chance(15) {
		// A search that tries more keys than a table has slots.
		try := w.constraint(w.pickInt(w.wanted...), func() string { return "Key" })
		steps = slices.Insert(steps, 2, "( between(10, 45, Key), attempt("+try+"), fail ; true )")
	}
	if w.isGround() {
		return join(append(steps, apply("store", w.constraint(w.pickInt(w.wanted...), func() string { return w.pick("_", w.constant()) }))))
	}
	for _, v := range w.vars {
		steps = append(steps, fmt.Sprintf("attempt(( var(%[1]s) -> %[1]s = %[2]s ; true ))", v, w.constant()))
	}
	steps = append(steps, "store(_)")
	return join(steps)
}
