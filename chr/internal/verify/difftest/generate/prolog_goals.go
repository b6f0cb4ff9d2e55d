package generate

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

func (w *prologWriter) chooseGoals() {
	type writer = func(*prologWriter) string
	w.goals = []writer{(*prologWriter).call, (*prologWriter).call, (*prologWriter).arithmetic, (*prologWriter).unification}
	for _, feature := range []writer{
		(*prologWriter).call, (*prologWriter).arithmetic, (*prologWriter).unification, (*prologWriter).output,
		(*prologWriter).branch, (*prologWriter).branch, (*prologWriter).branch, (*prologWriter).cut, (*prologWriter).choice,
		(*prologWriter).enclosure, (*prologWriter).catch, (*prologWriter).metaCall, (*prologWriter).inspection,
		(*prologWriter).listGoal, (*prologWriter).database, (*prologWriter).coroutine, (*prologWriter).state,
		(*prologWriter).phrase, (*prologWriter).memory, (*prologWriter).cascade, (*prologWriter).deepFacts,
	} {
		for range w.pickInt(0, 0, 0, 1, 1, 3) {
			w.goals = append(w.goals, feature)
		}
	}
	// This one takes the naive interpreter long.
	if w.chance(5) {
		w.goals = append(w.goals, (*prologWriter).sharing)
	}
}

func (w *prologWriter) body(goals int) []string { return times(goals, w.goal) }

func (w *prologWriter) goal() string {
	if w.depth > 2 {
		return w.output()
	}
	return w.goals[w.IntN(len(w.goals))](w)
}

// nested returns what write does, for use inside a control construct. The variables
// that it introduces may be left unbound, so they are of no known kind afterwards.
func (w *prologWriter) nested(write func() []string) string {
	outer := w.scope
	w.depth++
	goals := write()
	w.depth--
	var introduced []string
	for s, vars := range w.scope {
		introduced = append(introduced, vars[len(outer[s]):]...)
	}
	w.scope = outer
	w.scope[open] = slices.Concat(outer[open], slices.DeleteFunc(introduced, func(string) bool { return w.chance(50) }))
	if len(goals) == 0 {
		return "true"
	}
	return "(" + join(goals) + ")"
}

func (w *prologWriter) some() string {
	return w.nested(func() []string { return w.body(1 + w.IntN(2)) })
}

func (w *prologWriter) call() string {
	if len(w.predicates) == 0 {
		return w.arithmetic()
	}
	p := w.predicates[max(w.IntN(len(w.predicates)), w.IntN(len(w.predicates)))]
	args := w.arguments(p)
	if given := w.IntN(len(args) + 1); w.chance(10) {
		return apply("call", slices.Concat([]string{apply(p.name, args[:given]...)}, args[given:])...)
	}
	return apply(p.name, args...)
}

func (w *prologWriter) arithmetic() string {
	e := w.expression(w.pickInt(1, 1, 2, 3))
	switch w.IntN(20) {
	case 0:
		return w.unbound() + " is " + e
	case 1:
		return fmt.Sprintf("%[1]s = %[2]s, %[3]s is %[1]s + 1", w.name(), e, w.fresh(number))
	}
	return w.fresh(number) + " is " + e
}

func (w *prologWriter) unification() string {
	s := kind(w.pickInt(0, 1, 2, 2, 2))
	switch value := w.value(s); w.IntN(6) {
	case 0, 1:
		return w.unbound() + " = " + value
	case 2:
		return value + " = " + w.fresh(s)
	case 3:
		return fmt.Sprintf("g(%s, %s) = g(%s, %s)", value, w.unbound(), w.fresh(s), w.unbound())
	default:
		return w.fresh(s) + " = " + value
	}
}

func (w *prologWriter) output() string { return apply("out", w.value(kind(w.IntN(3)))) }

func (w *prologWriter) cut() string {
	if w.chance(30) {
		return fmt.Sprintf("( %s, ! ; true )", w.nested(func() []string { return []string{w.test()} }))
	}
	return "!"
}

func (w *prologWriter) condition() []string {
	return times(w.pickInt(1, 1, 1, 2, 3), func() string {
		switch n := w.IntN(20); {
		case n < 11:
			return w.test()
		case n < 13:
			// A new variable that stands for an older one.
			return fmt.Sprintf("%[1]s = %[2]s, %[1]s = %[3]s", w.name(), w.unbound(), w.constant())
		case n < 16 && w.depth < 3:
			return fmt.Sprintf(w.pick("( %s -> true ; fail )", "( %s -> fail ; true )", "( %s ; fail )"), w.nested(w.condition))
		}
		return w.goal()
	})
}

// cascade returns a chain of tests on one variable, which is compiled to a switch.
func (w *prologWriter) cascade() string {
	subject, text, unifying := w.name(), "", w.pickInt(0, 50, 100)
	for i := range w.pickInt(4, 5, 6, 10, 20) {
		test := subject + " == " + w.constant()
		if w.chance(unifying) {
			test = subject + " = " + w.pick(w.constant(), w.constant(), "f(_)", "g(a, _)", "[_|_]")
			test += w.pick("", "", ", "+w.value(anything)+" = "+w.constant(), ", "+w.value(anything)+" = a, "+w.value(number)+" == 1")
		}
		text += fmt.Sprintf("%s -> out(arm(%d)) ; ", test, i)
	}
	return fmt.Sprintf("%s = %s, ( %sout(none) )", subject, w.pick(w.unbound(), w.constant(), w.value(anything)), text)
}

// branch returns an if-then-else or a disjunction, whose arms often give one
// variable a value.
func (w *prologWriter) branch() string {
	result, s := w.name(), kind(w.IntN(3))
	defines := w.chance(60)
	arm := func(arrow string) string {
		text := ""
		w.nested(func() []string {
			if arrow != "" {
				text = join(w.condition()) + arrow
			}
			goals := w.body(w.IntN(3))
			if defines {
				goals = append(goals, result+" = "+w.value(s))
			} else if len(goals) == 0 {
				goals = []string{w.pick("true", "true", "fail", w.output())}
			}
			text += join(goals)
			return nil
		})
		return text
	}
	text := arm(w.pick(" -> ", " -> ", " -> ", " -> ", " *-> ", ", ", ""))
	if w.chance(25) {
		text += " ; " + arm(" -> ")
	}
	if w.chance(95) {
		text += " ; " + arm("")
	}
	if defines {
		w.scope[s] = append(slices.Clip(w.scope[s]), result)
	}
	return "( " + text + " )"
}

func (w *prologWriter) choice() string {
	switch items := w.value(list); w.IntN(5) {
	case 0:
		return apply("between", w.pick("0", "1", "-1"), w.pick("1", "2"), w.fresh(number))
	case 1:
		return apply("select", w.fresh(number), items, w.fresh(list))
	case 2:
		items = join(times(2, func() string { return w.value(anything) }))
		return apply("member", w.unbound(), "["+items+"]")
	case 3:
		return apply("between", "1152921504606846975", "1152921504606846976", w.fresh(number))
	default:
		return apply("member", w.fresh(number), items)
	}
}

// enclosure returns a construct that cuts or undoes what is inside it.
func (w *prologWriter) enclosure() string {
	switch w.IntN(8) {
	case 0:
		return `\+ ` + w.nested(w.condition)
	case 1:
		return `\+ \+ ` + w.some()
	case 2:
		return apply("once", "("+join(w.nestedBody())+")")
	case 3:
		return apply("ignore", w.nested(w.condition))
	case 4:
		return apply("forall", w.some(), w.some())
	case 5:
		return apply("setup_call_cleanup", "true", apply("once", w.some()), "out(cleanup)")
	}
	s, template := kind(w.pickInt(0, 0, 2)), ""
	goal := w.nested(func() []string {
		goals := append([]string{w.choice()}, w.body(w.IntN(3))...)
		if w.chance(25) {
			goals = append(goals, "catch(findall(_, throw(inner), _), inner, true)")
		}
		template = w.value(s)
		return goals
	})
	return apply("findall", template, goal, w.fresh(max(s, list)))
}

// nestedBody returns goals whose bindings last.
func (w *prologWriter) nestedBody() []string {
	w.depth++
	defer func() { w.depth-- }()
	return w.body(1 + w.IntN(3))
}

func (w *prologWriter) catch() string {
	thrower := func() string {
		return w.nested(func() []string {
			return []string{fmt.Sprintf("( %s -> throw(%s(%s)) ; true )", w.test(), w.pick("ball", "ball", "other"), w.value(anything))}
		})
	}
	if w.chance(15) {
		return thrower()
	}
	goal := w.nested(func() []string {
		goals := w.body(w.IntN(3))
		if w.chance(40) {
			goals = append(goals, w.choice())
		}
		return append(goals, w.pick(thrower(), "true"))
	})
	catcher := w.pick("ball(%s)", "ball(%s)", "error(%s, _)", "_")
	if catcher != "_" {
		catcher = fmt.Sprintf(catcher, w.fresh(open))
	}
	text := apply("catch", goal, catcher, w.pick("true", "out(caught)", w.some()))
	if w.chance(30) {
		// The catch has been left, though it may still have a choice point.
		text += ", " + thrower()
	}
	return text
}

func (w *prologWriter) metaCall() string {
	goal := "(" + join(w.nestedBody()) + ")"
	if w.chance(50) {
		return apply("call", goal)
	}
	return fmt.Sprintf(w.pick("%[1]s = %[2]s, call(%[1]s)", "%[1]s = %[2]s, %[1]s", "call((%[1]s = %[2]s, %[1]s))"), w.name(), goal)
}

func (w *prologWriter) inspection() string {
	subject := w.value(anything)
	structure := w.compound(func() string { return w.value(anything) })
	if w.chance(50) {
		subject = structure
	}
	switch w.IntN(9) {
	case 0:
		return apply("functor", subject, w.fresh(anything), w.fresh(number))
	case 1:
		return apply("functor", w.fresh(anything), w.pick("f", "g"), w.pick("0", "1", "2"))
	case 2:
		return fmt.Sprintf("%[1]s = %[2]s, arg(%[3]s, %[1]s, %[4]s)", w.name(), structure, w.pick("1", "1", "2", "0"), w.fresh(anything))
	case 3:
		return apply("arg", w.pick(w.value(number), w.name()), subject, w.fresh(anything))
	case 4:
		return structure + " =.. " + w.fresh(anything)
	case 5:
		other := w.value(anything)
		return apply("compare", w.fresh(anything), subject, other)
	case 6:
		return apply("term_variables", subject, w.fresh(anything))
	}
	return apply("copy_term", subject, w.fresh(anything))
}

func (w *prologWriter) listGoal() string {
	switch items := w.value(list); w.IntN(6) {
	case 0:
		return apply("length", items, w.fresh(number))
	case 1:
		return apply("append", items, w.value(list), w.fresh(list))
	case 2:
		return apply("append", w.fresh(list), w.fresh(list), items)
	case 3:
		return apply("ignore", apply("memberchk", w.value(anything), items))
	default:
		return apply(w.pick("msort", "sort", "reverse"), items, w.fresh(list))
	}
}

func (w *prologWriter) database() string {
	w.usesDatabase = true
	key := w.key()
	switch w.IntN(14) {
	case 0, 1, 2:
		return apply(w.pick("assertz", "assertz", "asserta"), apply("d", key, w.value(anything)))
	case 3:
		return fmt.Sprintf("assertz((d(%s, %s) :- %s))", key, w.value(anything), w.nested(func() []string { return []string{w.test(), w.pick("!", "true")} }))
	case 4:
		return fmt.Sprintf("forall(between(1, %[1]s, %[2]s), assertz(d(%[3]s, %[2]s)))", w.pick("3", "12"), w.name(), w.pick("V"+strconv.Itoa(w.names), key))
	case 5:
		return apply("retractall", apply("d", key, "_"))
	case 6:
		return apply("ignore", apply("retract", apply("d", key, w.fresh(open))))
	case 7:
		return apply("retract", apply("d", key, w.fresh(anything)))
	case 8:
		return apply("clause", apply("d", key, w.fresh(anything)), "true")
	case 10, 11:
		// The database changes under a call that is still running.
		change := w.pick("retractall(d(_, _))", apply("retractall", apply("d", key, "_")), "assertz(d(c, 1))", "ignore(retract(d(_, _)))")
		return fmt.Sprintf("forall(%[1]s, ( out(%[2]s), %[3]s ))", fmt.Sprintf(w.pick("d(%s, _)", "retract(d(%s, _))", "clause(d(%s, _), true)"), w.name()), "V"+strconv.Itoa(w.names), change)
	case 9:
		return fmt.Sprintf("findall(%[1]s, d(%[1]s, %[2]s), %[3]s)", w.name(), w.pick("_", "1", "2"), w.fresh(anything))
	}
	return apply("d", key, w.fresh(anything))
}

// deepFacts adds facts that differ only well inside their key, and looks for some of them.
func (w *prologWriter) deepFacts() string {
	w.usesDatabase = true
	pattern := w.pick("[a, %s, %s]", "f(g(%s, %s))", "f([%s|%s])", "h(a, a, a, a, f(%s), %s)", "g(f(f(%s)), [%s])")
	n, found := w.name(), w.name()
	fact := apply("d", fmt.Sprintf(pattern, n, w.pick("b", "b", n, "_", `"s"`)), n)
	call := func() string {
		head := apply("d", fmt.Sprintf(pattern, w.pick("2", "7", "12", "_", w.value(number)), w.pick("b", "7", "_", `"s"`)), found)
		return fmt.Sprintf("forall(%s, out(%s))", fmt.Sprintf(w.pick("%s", "%s", "retract(%s)", "clause(%s, true)"), head), found)
	}
	add := func() string {
		return fmt.Sprintf("forall(between(1, 12, %s), %s)", n, apply(w.pick("assertz", "asserta"), fact))
	}
	return "( " + join([]string{add(), call(), w.pick("true", add()), call()}) + " )"
}

// sharing walks terms that have the same subterm so often that the walk begins to skip it.
func (w *prologWriter) sharing() string {
	var goals []string
	tower := func(top string) string {
		for range 6 {
			next := w.name()
			goals, top = append(goals, next+" = "+apply("h", top, top, top, top)), next
		}
		return apply("g", top, w.value(anything))
	}
	leaf := w.value(anything)
	a, b, c := tower(leaf), tower(w.pick(leaf, leaf, w.value(anything))), w.name()
	goals = append(goals, w.pick(
		a+" == "+b, a+" = "+b, apply("ground", a), fmt.Sprintf("term_variables(%s, %s), out(%[2]s)", a, c),
		fmt.Sprintf("copy_term(%s, %s), %[2]s = %s", a, c, b), fmt.Sprintf("findall(%s, true, [%s]), %[2]s = %s", a, c, b),
	))
	return fmt.Sprintf(`( \+ \+ ( %s ) -> out(yes) ; out(no) )`, join(goals))
}

func (w *prologWriter) coroutine() string {
	v := w.unbound()
	switch {
	case w.chance(20):
		return w.promptWaking()
	case w.chance(35):
		return v + " = " + w.pick(w.value(number), w.unbound(), w.value(anything))
	case w.coroutines == "dif":
		return w.pick(apply("dif", v, w.value(anything)), fmt.Sprintf("dif(g(%s, %s), g(1, %s))", v, w.unbound(), w.value(number)))
	case w.coroutines == "freeze":
		return apply("freeze", v, w.pick(apply("out", apply("thawed", v)), w.some()))
	case w.chance(25):
		return apply("ignore", apply("get_attr", v, "user", w.fresh(open)))
	}
	w.usesAttributes = true
	return fmt.Sprintf("( var(%[1]s) -> put_attr(%[1]s, user, %[2]s) ; true )", v, w.value(anything))
}

// promptWaking returns goals that show whether a goal is woken before the next test.
func (w *prologWriter) promptWaking() string {
	binding := w.pick("X = 1", "X is 2 - 1", "arg(1, f(1), X)", "functor(f(a), _, X)", "length([a], X)", "copy_term(1, X)",
		"f(X) = f(1)", "( var(X) -> X = 1 ; true )", "( fail ; X = 1 )", "once(X = 1)", "call(X = 1)", "compare(X, 1, 2)")
	test := w.pick("( Y == 1 -> out(woken) ; out(asleep) )", "nonvar(Y)", "Y > 0")
	if w.chance(40) {
		// What it wakes is part of a condition.
		binding = "( " + binding + " -> out(bound) ; out(refused) )"
	}
	woken := w.pick("Y = 1", "Y = 1", "fail", "member(Y, [0, 1])")
	return strings.NewReplacer("X", w.name(), "Y", w.name()).Replace("freeze(X, " + woken + "), " + binding + ", " + test)
}

// state returns goals that assign, to a global variable or to an argument.
func (w *prologWriter) state() string {
	switch value := apply("f", w.value(anything)); w.IntN(6) {
	case 4:
		// Backtracking keeps the term, but must undo a binding in it.
		return fmt.Sprintf("( nb_setval(kept, f(_)), %s, nb_getval(kept, %s), fail ; nb_getval(kept, %s) )",
			w.nested(func() []string { return []string{apply("once", w.choice())} }), value, w.fresh(anything))
	case 0:
		return apply("nb_setval", "kept", value)
	case 1:
		return apply("b_setval", "undone", value)
	case 2:
		return apply("nb_getval", "kept", w.fresh(anything))
	case 3:
		return apply("b_getval", "undone", w.fresh(anything))
	default:
		cell := w.name()
		return fmt.Sprintf("%[1]s = cell(0), ( setarg(1, %[1]s, %[2]s), %[3]s ; true ), arg(1, %[1]s, %[4]s)", cell, value, w.some(), w.fresh(anything))
	}
}

func (w *prologWriter) phrase() string {
	w.usesGrammar = true
	tokens := "[" + join(times(w.IntN(6), func() string { return w.pick("0", "1", "2") })) + "]"
	if w.chance(25) {
		tokens = w.value(list)
	}
	nonterminal := apply("g"+strconv.Itoa(w.IntN(nonterminals)), w.fresh(anything))
	if w.chance(20) {
		return apply("phrase", nonterminal, tokens)
	}
	return apply("phrase", nonterminal, tokens, w.fresh(list))
}

// memory returns goals that collect garbage, or that keep more variables alive across
// a call than fit a word of the live map, or a frame.
func (w *prologWriter) memory() string {
	if w.chance(92) {
		return "garbage_collect"
	}
	vars := times(w.pickInt(20, 70, 70, 140, 270), w.name)
	values := times(len(vars), func() string { return apply("f", w.pick("0", "1", "2")) })
	whole := w.name()
	return fmt.Sprintf("%[1]s = h(%[2]s), %[1]s = h(%[3]s), %[4]s, out([%[3]s])", whole, join(values), join(vars), w.goal())
}
