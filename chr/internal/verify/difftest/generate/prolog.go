package generate

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// PrologHarness must be loaded before a program of [Prolog]. try(N) prints each
// solution of query N, and its exception if there is one.
const PrologHarness = `
out(T) :- copy_term_nat(T, C), numbervars(C, 0, _), writeq(C), nl.
try(N) :-
    out(query(N)), nb_setval(kept, 0), b_setval(undone, 0),
    catch(( query(N, Answer), out(Answer), fail ; true ), Ball, caught(Ball)).
caught(error(Formal, _)) :- !, out(error(Formal)).
caught(Ball) :- out(thrown(Ball)).
`

// Queries is how many queries a program of [Prolog] has.
const Queries = 6

// kind is what a variable or an argument is expected to hold. Goals that are mostly
// of the right kinds run far enough to be a test; the few others raise errors.
type kind int

const (
	number kind = iota
	list
	anything
	// open is a variable that was unbound when it was made.
	open
	kinds
	// counter is an argument that takes a small natural number.
	counter
)

type parameter struct {
	kind
	isOutput bool
}

type predicate struct {
	name       string
	parameters []parameter
}

// prologWriter writes a program whose predicates call only earlier ones, or
// themselves on a smaller argument.
type prologWriter struct {
	random
	text       strings.Builder
	predicates []predicate
	// goals has the writers of the goals that this program uses, each as often as
	// its weight. Leaving features out lets the others meet more often.
	goals []func(*prologWriter) string
	// coroutines is the one kind of attribute that the program uses.
	coroutines string
	// Percentages of the numbers that are at an edge or are floats, and of the
	// values that are of the wrong kind.
	edgy, floating, wrong int
	// What support has to write.
	usesDatabase, usesAttributes, usesGrammar bool

	// scope has the variables of the clause so far, by kind.
	scope [kinds][]string
	names int
	// depth counts the control constructs around the goal being written.
	depth int
}

// Prolog returns a program that defines query/2 for the numbers 1 to [Queries].
// A query may be very long or make a cyclic term, so it needs vetting before it is run.
func Prolog(seed uint64) string {
	w := &prologWriter{random: newRandom(seed)}
	w.edgy, w.floating, w.wrong = w.pickInt(0, 5, 25, 60), w.pickInt(0, 0, 0, 5, 30), w.pickInt(0, 0, 1, 4)
	w.coroutines = w.pick("freeze", "dif", "user")
	w.chooseGoals()
	for n := range 2 + w.IntN(4) {
		w.predicate("p" + strconv.Itoa(n))
	}
	for n := 1; n <= Queries; n++ {
		w.startClause()
		body := slices.Concat(w.body(w.IntN(3)), []string{w.call()}, w.body(w.IntN(3)))
		answer := slices.DeleteFunc(slices.Concat(w.scope[:]...), func(string) bool { return w.chance(15) })
		w.clause(apply("query", strconv.Itoa(n), apply("a", answer...)), body)
	}
	w.support()
	return w.text.String()
}

func (w *prologWriter) startClause() { w.scope, w.names = [kinds][]string{}, 0 }

func (w *prologWriter) clause(head string, body []string) {
	if len(body) > 0 {
		head += " :- " + join(body)
	}
	w.text.WriteString(head + ".\n")
}

// support writes what the goals so far rely on, for the database, attributes and grammars.
func (w *prologWriter) support() {
	if w.usesDatabase {
		w.text.WriteString(":- dynamic d/2.\n")
		for range w.pickInt(0, 2, 4, 12) {
			w.startClause()
			w.clause(apply("d", w.key(), w.value(anything)), nil)
		}
	}
	if w.usesAttributes {
		w.text.WriteString(w.pick(
			"attr_unify_hook(A, V) :- out(hook(A, V)).\n",
			"attr_unify_hook(A, V) :- ( var(V) -> put_attr(V, user, m(A)) ; A \\== V, out(hook(A, V)) ).\n",
			"attr_unify_hook(A, V) :- member(N, [1, 2]), out(hook(N, A, V)).\n",
			"attr_unify_hook(A, V) :- ( integer(V), V > 1 -> throw(ball(A)) ; V = A -> out(V) ; true ).\n",
		))
	}
	if w.usesGrammar {
		w.grammar()
	}
}

func (w *prologWriter) predicate(name string) {
	p := predicate{name: name}
	for range w.pickInt(0, 1, 1, 2, 2, 3, 5) {
		p.parameters = append(p.parameters, parameter{kind: kind(w.pickInt(0, 0, 1, 2, 2))})
	}
	for range w.pickInt(0, 1, 1, 1, 2) {
		p.parameters = append(p.parameters, parameter{kind(w.IntN(3)), true})
	}
	if w.chance(30) {
		w.Shuffle(len(p.parameters), func(i, j int) { p.parameters[i], p.parameters[j] = p.parameters[j], p.parameters[i] })
	}
	shape, at := w.IntN(10), w.IntN(len(p.parameters)+1)
	switch {
	case shape < 2:
		p.parameters = slices.Insert(p.parameters, at, parameter{kind: list})
	case shape < 4:
		p.parameters = slices.Insert(p.parameters, at, parameter{kind: counter})
	}
	if w.chance(15) {
		fmt.Fprintf(&w.text, ":- dynamic %s/%d.\n", name, len(p.parameters))
	}
	switch {
	case shape < 4:
		w.recursion(p, at)
	case shape < 5:
		w.table(p)
	case shape < 6 && len(p.parameters) > 1:
		w.relay(p)
	default:
		for n := w.pickInt(1, 2, 2, 3, 3, 4, 6); n > 0; n-- {
			// The last clause often takes what the others do not.
			w.rule(p, nil, n > 1 || w.chance(20), func() []string { return w.body(w.IntN(4)) })
		}
	}
	w.predicates = append(w.predicates, p)
}

// rule writes a clause. fixed writes the arguments of the head that are not left to chance.
func (w *prologWriter) rule(p predicate, fixed map[int]func() string, selective bool, body func() []string) {
	w.startClause()
	args := make([]string, len(p.parameters))
	for i, parameter := range p.parameters {
		switch {
		case fixed[i] != nil:
			args[i] = fixed[i]()
		case parameter.isOutput:
		case selective && w.chance(50):
			args[i] = w.pattern(parameter.kind)
		default:
			args[i] = w.fresh(parameter.kind)
		}
	}
	var goals []string
	if selective && w.chance(50) {
		goals = times(w.pickInt(1, 1, 2), w.test)
	}
	if selective && w.chance(35) {
		goals = append(goals, "!")
	}
	goals = append(goals, body()...)
	for i, parameter := range p.parameters {
		if !parameter.isOutput {
			if selective && args[i][0] == 'V' && w.chance(20) {
				// Too late to select the clause by.
				goals = append(goals, w.output(), args[i]+" = "+w.pattern(parameter.kind))
			}
			continue
		}
		if args[i] = w.value(parameter.kind); w.chance(25) {
			value := args[i]
			args[i] = w.name()
			goals = append(goals, args[i]+" = "+value)
		}
	}
	w.clause(apply(p.name, args...), goals)
}

// recursion writes a predicate that walks down the list or the counter at a position.
func (w *prologWriter) recursion(p predicate, at int) {
	isList := p.parameters[at].kind == list
	base := func() {
		end := map[bool]string{true: "[]", false: "0"}[isList]
		w.rule(p, map[int]func() string{at: func() string { return end }}, false, func() []string { return w.body(w.IntN(2)) })
	}
	step := func(selective bool) {
		var whole, rest string
		head := func() string {
			if whole = w.fresh(number); isList {
				rest = w.fresh(list)
				return "[" + whole + "|" + rest + "]"
			}
			return whole
		}
		w.rule(p, map[int]func() string{at: head}, selective, func() (goals []string) {
			if !isList {
				rest = w.fresh(number)
				goals = []string{whole + " > 0", rest + " is " + whole + " - 1"}
			}
			goals = append(goals, w.body(w.IntN(3))...)
			args := w.arguments(p)
			args[at] = rest
			return slices.Concat(goals, []string{apply(p.name, args...)}, w.body(w.pickInt(0, 0, 1)))
		})
	}
	baseFirst := w.chance(70)
	if baseFirst {
		base()
	}
	if w.chance(40) {
		step(true)
	}
	if step(false); !baseFirst {
		base()
	}
}

// relay writes a predicate whose last call passes its arguments on in another order,
// some of them twice.
func (w *prologWriter) relay(p predicate) {
	w.startClause()
	args := times(len(p.parameters), w.name)
	passed := times(len(args)+w.IntN(3), func() string { return w.pick(args...) })
	for i, from := range w.Perm(len(args)) {
		if w.chance(80) {
			passed[i] = args[from]
		}
	}
	w.clause(apply(p.name, args...), []string{apply(p.name+"_next", passed...)})
	received := times(len(passed), w.name)
	w.clause(apply(p.name+"_next", received...), []string{apply("out", apply("got", received...))})
}

// table writes facts, sometimes more than a switch is made for.
func (w *prologWriter) table(p predicate) {
	for range w.pickInt(3, 8, 20, 36) {
		w.startClause()
		args := make([]string, len(p.parameters))
		for i, parameter := range p.parameters {
			if args[i] = w.pattern(parameter.kind); parameter.isOutput {
				args[i] = w.value(parameter.kind)
			} else if w.chance(20) {
				args[i] = "_"
			}
		}
		w.clause(apply(p.name, args...), nil)
	}
}

// arguments returns those of a call, whose outputs join the scope.
func (w *prologWriter) arguments(p predicate) []string {
	args := make([]string, len(p.parameters))
	for i, parameter := range p.parameters {
		if !parameter.isOutput || w.chance(5) {
			args[i] = w.value(parameter.kind)
		}
	}
	for i, parameter := range p.parameters {
		if args[i] == "" {
			args[i] = w.fresh(parameter.kind)
		}
	}
	return args
}

const nonterminals = 3

// grammar writes g0//1 to g2//1. A rule calls itself only after a terminal.
func (w *prologWriter) grammar() {
	for n := range nonterminals {
		for rules := 1 + w.IntN(3); rules > 0; rules-- {
			w.startClause()
			parts := times(w.pickInt(0, 1, 1, 2), func() string { return w.grammarPart(n, 0) })
			if rules > 1 {
				parts = slices.Insert(parts, 0, w.terminals())
			}
			if rules > 1 && w.chance(50) {
				parts = append(parts, apply("g"+strconv.Itoa(n), w.fresh(anything)))
			}
			if len(parts) == 0 {
				parts = []string{"[]"}
			}
			pushback := ""
			if rules == 1 && w.chance(10) {
				pushback = ", [1]"
			}
			fmt.Fprintf(&w.text, "g%d(%s)%s --> %s.\n", n, w.value(anything), pushback, join(parts))
		}
	}
}

func (w *prologWriter) terminals() string {
	return "[" + join(times(w.pickInt(1, 1, 1, 2), func() string {
		if w.chance(50) {
			return w.fresh(number)
		}
		return w.pick("0", "1", "2")
	})) + "]"
}

func (w *prologWriter) grammarPart(rank, depth int) string {
	part := func() string { return w.grammarPart(rank, depth+1) }
	switch n := w.IntN(10); {
	case n < 3 && rank > 0:
		return fmt.Sprintf(w.pick("g%d(%s)", "call(g%d, %s)"), w.IntN(rank), w.fresh(anything))
	case n == 3:
		return "!"
	case n == 4:
		return "{ " + w.test() + " }"
	case n == 5 && depth == 0:
		return fmt.Sprintf("( %s ; %s )", part(), part())
	case n == 6 && depth == 0:
		return fmt.Sprintf("( %s -> %s ; [] )", part(), part())
	case n == 7 && depth == 0:
		return `\+ ` + w.terminals()
	}
	return w.terminals()
}
