package arithmetic

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// machine runs the goals of one rule on the unknowns of a layout.
type machine struct {
	*recursion
	*layout
	// bindings are the rule's variables that stand for terms, and numbers
	// those that were computed, results included once they have a value.
	bindings term.Substitution
	numbers  map[*term.Var]value
	// obscure variables may have been bound to anything.
	obscure map[*term.Var]bool
	// called is set after a recursive call, which may have bound anything in
	// the unchanged arguments.
	called bool
	// assigned lists the results in the order in which they get their values.
	assigned []poly.Symbol
	// mayDivide is set if the rule may have fractions.
	mayDivide bool
	// mayRetry is set if inner loops may have more than one solution, and retries if one does.
	mayRetry, retries bool
	// goal is the one being run, and why the first that was not understood.
	goal Term
	why  *rules.Message
}

func (r *recursion) newMachine(l *layout) *machine {
	return &machine{recursion: r, layout: l, bindings: term.Substitution{},
		numbers: map[*term.Var]value{}, obscure: map[*term.Var]bool{}}
}

// match matches a rule's head.
func (m *machine) match(head Term) outcome {
	m.goal = head
	return m.equate(head, m.shape, matching)
}

func (m *machine) resolve(t Term) Term {
	return term.Substitute(t, func(v *term.Var) Term {
		if bound, ok := m.bindings[v]; ok {
			return m.resolve(bound)
		}
		return v
	})
}

// isFresh reports whether a resolved term is a variable that nothing has bound.
func (m *machine) isFresh(t Term) bool {
	v, ok := t.(*term.Var)
	if !ok {
		return false
	}
	_, slot := m.slot(v)
	_, number := m.numbers[v]
	return !slot && !number && !m.obscure[v]
}

// isPending reports whether a resolved term is a result without a value yet.
func (m *machine) isPending(t Term) bool {
	s, ok := m.slot(t)
	return ok && m.roles[s] == result && !slices.Contains(m.assigned, s)
}

// isNumber reports whether a resolved term is a variable that holds an integer
// in every step that is jumped over.
func (m *machine) isNumber(t Term) bool {
	v, ok := t.(*term.Var)
	if !ok {
		return false
	}
	_, computed := m.numbers[v]
	s, slot := m.slot(v)
	return computed || slot && m.roles[s] == changing
}

// isSteady reports whether a resolved term is the same at every step.
func (m *machine) isSteady(t Term) bool {
	return !m.called && !slices.ContainsFunc(term.Occurrences(t), func(v *term.Var) bool {
		s, ok := m.slot(v)
		return !ok || !m.isUnchanged(s)
	})
}

// unknown gives up on the current goal.
func (m *machine) unknown(format string) outcome {
	if m.why == nil {
		m.why = rules.Because(format, m.goal)
	}
	m.blur(m.goal)
	return outcome{}
}

// undecided gives up on a goal that at least raises no error.
func (m *machine) undecided(format string) outcome {
	m.unknown(format)
	return outcome{harmless: true}
}

func (m *machine) blur(t Term) {
	for _, v := range term.Occurrences(m.resolve(t)) {
		if m.isFresh(v) {
			m.obscure[v] = true
		}
	}
}

func (m *machine) clone() *machine {
	twin := *m
	twin.bindings, twin.numbers, twin.obscure = maps.Clone(m.bindings), maps.Clone(m.numbers), maps.Clone(m.obscure)
	twin.assigned = slices.Clip(m.assigned)
	return &twin
}

// apart runs a goal whose bindings may not last.
func (m *machine) apart(run func(*machine) outcome) outcome {
	twin := m.clone()
	twin.mayRetry = false
	o := run(twin)
	m.why = twin.why
	if len(twin.assigned) > len(m.assigned) {
		return m.unknown("~w tests a result")
	}
	return o
}

func (m *machine) try(goal Term) outcome {
	return m.apart(func(twin *machine) outcome { return twin.run(goal) })
}

// run is charged for what it takes to intersect its outcome with others.
func (m *machine) run(goal Term) outcome {
	if m.goal = goal; m.IsExhausted() {
		return m.unknown("it has too many cases to analyse, at ~w")
	}
	o := m.runControl(goal)
	cases := len(o.yes) + len(o.no)
	m.Spend(1 + cases*cases)
	return o
}

func (m *machine) runControl(goal Term) outcome {
	args := term.Args(goal)
	if condition, then, otherwise, ok := term.MatchIf(goal); ok {
		defer m.blur(goal)
		other := m.try(otherwise)
		return m.apart(func(twin *machine) outcome { return twin.run(condition).choose(twin.run(then), other) })
	}
	switch m.Builtin(goal) {
	case ",/2":
		return m.run(args[0]).and(m.run(args[1]))
	case ";/2":
		defer m.blur(goal)
		return m.try(args[0]).or(m.try(args[1]))
	case `\+/1`, "not/1":
		return m.try(args[0]).not()
	case "once/1":
		return m.run(args[0])
	}
	return m.runBuiltin(m.resolve(goal))
}

func (m *machine) runBuiltin(goal Term) outcome {
	name, args := term.Name(goal), term.Args(goal)
	key := m.Builtin(goal)
	switch key {
	case "true/0", "$source/3":
		return always
	case "fail/0", "false/0":
		return never
	case "=/2":
		return m.equate(args[0], args[1], unifying)
	case "$chr_match/2":
		return m.equate(args[0], args[1], matching)
	case `\=/2`:
		return m.apart(func(twin *machine) outcome { return twin.equate(args[0], args[1], unifying) }).not()
	case "==/2":
		return m.equate(args[0], args[1], comparing)
	case `\==/2`:
		return m.equate(args[0], args[1], comparing).not()
	case "is/2":
		return m.assign(args[0], args[1])
	case "succ/2":
		return m.successor(args[0], args[1])
	case "plus/3":
		return m.plus(args[0], args[1], args[2])
	case "between/3":
		return m.between(args[0], args[1], args[2])
	case "must_be/2":
		if least, ok := integerTypes[term.Key(args[0])]; ok && isIntegerOrVar(args[1]) {
			return outcome{yes: m.compareValues(">=", args[1], least(args[1])).yes}
		}
	}
	switch {
	case m.IsComparison(goal):
		return m.compareValues(name, args[0], args[1])
	case m.IsTest(goal) && len(term.Args(goal)) > 0:
		return m.inspect(goal)
	case m.hasClosedForm(goal):
		return m.runClosedForm(goal)
	case !m.IsPure(goal):
		return m.unknown("~w is not known to be free of side effects")
	}
	return m.unknown("~w is not arithmetic that unfolding can follow")
}

// Tests that an integer passes, and the comparisons that order integers alike.
var (
	integerTests = rules.KeySet(`nonvar/1 integer/1 number/1 rational/1 atomic/1 ground/1`)
	integerOrder = map[string]string{"@<": "<", "@>": ">", "@=<": "=<", "@>=": ">="}
)

// integerTypes give, for the types of must_be/2, a value that n must reach.
var integerTypes = map[string]func(n Term) Term{
	"integer/0":          func(n Term) Term { return n },
	"nonneg/0":           func(Term) Term { return term.Int(0) },
	"positive_integer/0": func(Term) Term { return term.Int(1) },
}

// inspect runs a type test or a comparison of terms.
func (m *machine) inspect(goal Term) outcome {
	name, args := term.Name(goal), term.Args(goal)
	switch {
	case m.isSteady(goal):
		return outcome{check(goal), check(term.New(`\+`, goal)), true}
	case len(args) == 1 && m.isNumber(args[0]) && integerTests[term.Key(goal)]:
		return always
	case len(args) == 1 && m.isNumber(args[0]):
		return never
	case integerOrder[name] != "" && isIntegerOrVar(args[0]) && isIntegerOrVar(args[1]):
		return m.compareValues(integerOrder[name], args[0], args[1])
	}
	return m.undecided("~w tests something other than a counter or an unchanged argument")
}

func isIntegerOrVar(t Term) bool {
	_, integer := term.IntegerValue(t)
	return integer || term.IsVar(t)
}

// equating says which variables equate may bind.
type equating int

const (
	comparing equating = iota // none
	matching                  // those of the rule
	unifying                  // those of the caller too
)

func (m *machine) equate(a, b Term, mode equating) outcome {
	a, b = m.resolve(a), m.resolve(b)
	if !term.IsVar(a) || m.isFresh(b) || m.isPending(b) && !m.isFresh(a) {
		a, b = b, a
	}
	for _, v := range term.Vars(a, b) {
		if s, isSlot := m.slot(v); isSlot && mode == unifying && !m.isFresh(a) {
			m.unified[s] = true
		}
	}
	switch {
	case term.Equal(a, b):
		return always
	case !term.IsVar(a):
		return m.equateParts(a, b, mode)
	case m.isFresh(a) && mode != comparing && term.Count(a, b) == 0 && rules.Shallow(b):
		m.bindings[a.(*term.Var)] = b
		return always
	case m.isPending(a) && m.called && mode == unifying && isIntegerOrVar(b):
		return m.assign(a, b)
	case m.isPending(a):
		return m.undecided("~w makes or tests a result other than by integer arithmetic after the call")
	case m.isNumber(a) && !isIntegerOrVar(b):
		return never
	case m.isNumber(a) || m.isNumber(b):
		return m.equateIntegers(a, b)
	case m.isSteady(a) && m.isSteady(b) && mode != unifying:
		return outcome{check(term.New("==", a, b)), check(term.New(`\==`, a, b)), true}
	case m.isSteady(a) && m.isSteady(b):
		return outcome{check(term.New("==", a, b)), check(clash(a, b)), true}
	}
	return m.undecided("~w takes a term apart")
}

// clash returns the test that two terms do not unify. It is not \=, which in a
// guard also succeeds where only a binding is forbidden.
func clash(a, b Term) Term { return rules.Not(rules.System("unifiable", a, b, term.Fresh())) }

func isClash(goal Term) bool {
	negated, ok := term.MatchKey(goal, `\+/1`)
	return ok && term.Key(negated[0]) == ":/2"
}

func (m *machine) equateParts(a, b Term, mode equating) outcome {
	if term.Key(a) == "" || term.Key(a) != term.Key(b) {
		return never
	}
	o, others := always, term.Args(b)
	for i, part := range term.Args(a) {
		o = o.and(m.equate(part, others[i], mode))
	}
	return o
}

func (m *machine) equateIntegers(a, b Term) outcome {
	o := m.compareValues("=:=", a, b)
	o.harmless = true
	return o
}

// assign runs Target is Expression.
func (m *machine) assign(target, expression Term) outcome {
	fresh, pending := m.isFresh(target), m.isPending(target)
	switch {
	case pending && !m.called:
		return m.unknown("~w gives a result its value before the recursive call")
	case !fresh && !pending && isIntegerOrVar(target):
		return m.compareValues("=:=", target, expression)
	case !fresh && !pending:
		return m.unknown("~w cannot succeed")
	}
	e := m.newEvaluation()
	v, ok := e.evaluate(expression)
	if !ok {
		return outcome{}
	}
	m.define(target, v)
	return outcome{yes: e.needs}
}

func (m *machine) define(target Term, v value) {
	m.numbers[target.(*term.Var)] = v
	if s, ok := m.slot(target); ok {
		m.assigned = append(m.assigned, s)
	}
}

func (m *machine) isOpen(t Term) bool { return m.isFresh(t) || m.isPending(t) }

// successor runs succ/2, which takes natural numbers only.
func (m *machine) successor(before, after Term) outcome {
	if !isIntegerOrVar(before) || !isIntegerOrVar(after) {
		return m.unknown("~w cannot succeed")
	}
	zero, one := term.Int(0), term.Int(1)
	if m.isOpen(before) {
		natural := m.compareValues(">=", after, zero).yes
		return m.compareValues(">", after, zero).and(m.assign(before, term.New("-", after, one))).given(natural)
	}
	natural := m.compareValues(">=", before, zero).yes
	if v, ok := before.(*term.Var); ok && !m.numbers[v].Only(m.isInput) && !m.numbers[v].signed {
		natural = regions{{natural: m.numbers[v].Symbols()}}
	}
	return outcome{yes: natural.and(m.assign(after, term.New("+", before, one)).yes)}
}

func (m *machine) plus(a, b, sum Term) outcome {
	switch {
	case !isIntegerOrVar(a) || !isIntegerOrVar(b) || !isIntegerOrVar(sum):
		return m.unknown("~w cannot succeed")
	case m.isOpen(a):
		return m.assign(a, term.New("-", sum, b))
	case m.isOpen(b):
		return m.assign(b, term.New("-", sum, a))
	}
	return m.assign(sum, term.New("+", a, b))
}

func (m *machine) between(low, high, n Term) outcome {
	unbounded := term.Key(high) == "inf/0" || term.Key(high) == "infinite/0"
	if !isIntegerOrVar(low) || !isIntegerOrVar(n) || !isIntegerOrVar(high) && !unbounded {
		return m.unknown("~w cannot succeed")
	}
	o := m.compareValues(">=", n, low)
	if unbounded {
		return o
	}
	below := m.compareValues("=<", n, high)
	return o.and(below).given(below.yes.or(below.no))
}
