package derive

import (
	"slices"

	"github.com/gochr/gochr/rrru/internal/tree"
)

// fold is a recursion that builds results or accumulators by associative
// operations.
type fold struct {
	*recursion
	carriers []*carrier
	// steps has the recursive paths through each rule that the walk can take.
	steps map[*rule][]step
	walk  string
}

// carrier is an argument that is built by one operation.
type carrier struct {
	position int
	// accumulates is set if it is built before the call, and not after.
	accumulates bool
	operation
	// singletons is set if every operand is written [X]; then only X is held.
	singletons bool
	// exposed is set if other goals might bind variables in the operands while
	// those are held.
	exposed bool
	// hold and force name the predicates that regroup.go generates.
	hold, force string
}

// operation is an associative predicate, and the argument (0 or 1) that takes
// the value so far.
type operation struct {
	name string
	side int
}

// consing names the operation of Value = [X|SoFar].
const consing = "[|]"

// step is a path through a rule with one recursive call, at goals[call].
type step struct {
	rule  *rule
	goals []Term
	call  int
}

// link is a goal that takes a carrier from one variable to the next.
type link struct {
	goal, from, to Term
	// operand is nil for a goal that just unifies the two.
	operand Term
	operation
}

func (r *recursion) isDeclared(goal Term) bool {
	return slices.ContainsFunc(r.Associative, func(op Term) bool { return tree.Key(op) == tree.Key(goal) })
}

func (r *recursion) isOperation(goal Term) bool {
	return r.isAppend(tree.Key(goal)) || r.builtin(goal) == "merge/3" || r.isDeclared(goal)
}

// isAppend reports whether a predicate is append/3, or has its usual two clauses.
func (r *recursion) isAppend(key string) bool {
	clauses, own := r.defined[key]
	if len(clauses) != 2 {
		return !own && key == "append/3"
	}
	name, _ := tree.Split(tree.Args(clauses[0])[0])
	x, front, back, whole := tree.Fresh(), tree.Fresh(), tree.Fresh(), tree.Fresh()
	return tree.Variant(clauses[0], clause(tree.New(name, tree.List(), back, back))) && tree.Variant(clauses[1],
		clause(tree.New(name, tree.Cons(x, front), back, tree.Cons(x, whole)), tree.New(name, front, back, whole)))
}

// combines reports whether a rule is recursive and has an associative operation.
func (r *recursion) combines(rule *rule) bool {
	return r.isRecursive(rule) && slices.ContainsFunc(leaves(rule.body), func(goal Term) bool {
		return r.isOperation(r.unwrap(goal))
	})
}

// unwrap inlines a predicate that only calls an operation.
func (r *recursion) unwrap(goal Term) Term {
	if inlined := r.inlineGoal(goal); !r.isOperation(goal) && r.isOperation(inlined) {
		return inlined
	}
	return goal
}

// consApart makes two goals of append([X|SoFar], Back, Value), one for each end.
func (r *recursion) consApart(goal Term) Term {
	args := tree.Args(goal)
	if !r.isAppend(tree.Key(goal)) {
		return goal
	}
	if cell, ok := tree.Match(args[0], "./2"); !ok || !tree.IsVar(cell[1]) {
		return goal
	}
	front := tree.Fresh()
	return tree.And(unify(front, args[0]), tree.WithArgs(goal, []Term{front, args[1], args[2]}))
}

// walksList reports whether arg is a list pattern whose tail a goal passes on.
func walksList(arg Term, goals []Term) bool {
	tail := arg
	for tree.Key(tail) == "./2" {
		tail = tree.Args(tail)[1]
	}
	return tree.Key(arg) == "./2" && tree.IsVar(tail) && tree.Count(tail, goals...) > 0
}

func (r *recursion) deferOperations() {
	f := &fold{recursion: r, steps: map[*rule][]step{}}
	for _, rule := range r.rules {
		if why := r.sideEffect(rule.guard); why != nil {
			r.warn(rule, why)
			return
		}
	}
	for _, rule := range r.rules {
		rule.body = mapLeaves(mapLeaves(rule.body, r.unwrap), r.consApart)
		if steps, why := f.stepsOf(rule); why != nil {
			r.warn(rule, why)
		} else if len(steps) > 0 {
			f.steps[rule] = steps
		}
	}
	prepended := false
	for position := range tree.Args(r.Goal) {
		c, prepends := f.findCarrier(position)
		if prepended = prepended || prepends; c != nil {
			f.carriers = append(f.carriers, c)
		}
	}
	if prepended && len(f.carriers) == 0 {
		return
	}
	f.dropMisfits()
	if len(f.steps) > 0 {
		f.describeOperands()
		f.generate()
	}
}

func (f *fold) appends(o operation) bool { return f.isAppend(o.name + "/3") }

func (f *fold) merges(o operation) bool {
	return f.builtin(tree.New(o.name, tree.FreshN(3)...)) == "merge/3"
}

// mayFail reports whether an operation is known only by its declaration.
func (f *fold) mayFail(o operation) bool { return !f.appends(o) && !f.merges(o) }

// prepends reports whether a link appends to the front, which costs no more than
// the operand is long and commutes with appending to the back.
func (f *fold) prepends(l link) bool {
	return l.operand != nil && l.side == 1 && (l.name == consing || f.appends(l.operation))
}

func (f *fold) stepsOf(rule *rule) ([]step, *Message) {
	var steps []step
	all := paths(tree.Goals(rule.body))
	for _, goals := range all {
		s := step{rule, goals, slices.IndexFunc(goals, f.isCall)}
		switch calls := countCalls(f.key, tree.And(goals...)); {
		case calls == 0:
			continue
		case len(all) == maxPaths:
			return nil, because("it has too many branches")
		case calls > 1:
			return nil, because("it has several recursive calls and combines them by more than arithmetic")
		case s.call < 0:
			return nil, because("a recursive call is inside a disjunction, a negation or a condition")
		}
		if why := f.sideEffect(goals...); why != nil {
			return nil, why
		}
		steps = append(steps, s)
	}
	return steps, nil
}

func (f *fold) allSteps() []step {
	var all []step
	for _, rule := range f.rules {
		all = append(all, f.steps[rule]...)
	}
	return all
}

// findCarrier looks for the first operation that builds an argument and is worth
// putting off. Without one, it reports whether the argument is appended to in front.
func (f *fold) findCarrier(position int) (found *carrier, prepended bool) {
	for _, s := range f.allSteps() {
		for _, accumulates := range []bool{false, true} {
			c := &carrier{position: position, accumulates: accumulates}
			links, _ := f.chain(s, c)
			for _, l := range links {
				if l.operand != nil && !f.prepends(l) {
					c.operation = l.operation
					return c, false
				}
				prepended = prepended || f.prepends(l) && l.name != consing
			}
		}
	}
	return nil, prepended
}

// chain returns the goals that take a carrier from the head to the call, or
// from the call to the head, if nothing else in the step touches it.
func (f *fold) chain(s step, c *carrier) (links []link, ok bool) {
	head, call := s.rule.head(), s.goals[s.call]
	from, to := tree.Args(call)[c.position], tree.Args(head)[c.position]
	if c.accumulates {
		from, to = to, from
	}
	if !tree.IsVar(from) || !tree.IsVar(to) {
		return nil, false
	}
	vars := []Term{from, to}
	for i, goal := range s.goals {
		if i == s.call || countAll(vars, goal) == 0 {
			continue
		}
		l, ok := f.linkOf(goal, from)
		if !ok || c.accumulates != (i < s.call) || tree.Count(l.to, s.goals[:i]...) > 0 {
			return nil, false
		}
		if from, vars = l.to, append(vars, l.to); countAll(vars, goal) != 2 {
			return nil, false
		}
		links = append(links, l)
	}
	if !tree.Same(from, to) || countAll(vars, head) != 1 || countAll(vars, call) != 1 || countAll(vars, s.rule.guard) > 0 {
		return nil, false
	}
	return links, true
}

// countAll returns how many occurrences of variables in t are of one of vars.
func countAll(vars []Term, t Term) int {
	return len(slices.DeleteFunc(tree.Occurrences(t), func(v tree.Var) bool { return tree.Count(v, vars...) == 0 }))
}

func (f *fold) linkOf(goal, from Term) (link, bool) {
	name, args := tree.Split(goal)
	side := slices.IndexFunc(args, func(arg Term) bool { return tree.Same(arg, from) })
	l := link{goal: goal, from: from}
	cell := slices.IndexFunc(args, func(arg Term) bool { return tree.Key(arg) == "./2" && tree.Same(tree.Args(arg)[1], from) })
	switch {
	case tree.Key(goal) == "=/2" && cell >= 0:
		l.to, l.operand, l.operation = args[1-cell], tree.List(tree.Args(args[cell])[0]), operation{consing, 1}
	case side != 0 && side != 1:
		return l, false
	case tree.Key(goal) == "=/2":
		l.to = args[1-side]
	case f.isOperation(goal):
		l.to, l.operand, l.operation = args[2], args[1-side], operation{name, side}
	default:
		return l, false
	}
	return l, tree.IsVar(l.to)
}

// dropMisfits leaves to the plain rules those that treat a carrier differently.
func (f *fold) dropMisfits() {
	for _, s := range f.allSteps() {
		fits := len(f.carriers) > 0
		for _, c := range f.carriers {
			links, ok := f.chain(s, c)
			other := func(l link) bool {
				return l.operand != nil && l.operation != c.operation && !(f.appends(c.operation) && f.prepends(l))
			}
			fits = fits && ok && !slices.ContainsFunc(links, other)
		}
		if !fits {
			delete(f.steps, s.rule)
			f.warn(s.rule, because("it does more with a result or an accumulator than "+
				"pass it through one associative operation, always on the same side"))
		}
	}
}

func (f *fold) describeOperands() {
	for _, c := range f.carriers {
		c.singletons = true
		for _, s := range f.allSteps() {
			links, _ := f.chain(s, c)
			for _, l := range links {
				if l.operation == c.operation && elementOf(l.operand) == nil {
					c.singletons = false
				}
			}
			c.exposed = c.exposed || f.guardsBind() || slices.ContainsFunc(s.goals, func(goal Term) bool {
				isLink := slices.ContainsFunc(links, func(l link) bool { return tree.Same(l.goal, goal) })
				return !isLink && !f.isCall(goal) && !f.isTest(goal) && tree.Key(goal) != `\+/1`
			})
		}
	}
}

// elementOf returns X for [X], and otherwise nil.
func elementOf(list Term) Term {
	if cell, ok := tree.Match(list, "./2"); ok && tree.Key(cell[1]) == "[]/0" {
		return cell[0]
	}
	return nil
}

// guardsBind reports whether the file lets guards bind the constraint's variables.
func (p *Program) guardsBind() bool {
	binds := false
	for _, item := range p.Items {
		for _, directive := range tree.Args(item.Term) {
			if option, ok := tree.Match(directive, "chr_option/2"); ok && tree.Key(option[0]) == "check_guard_bindings/0" {
				binds = tree.Key(option[1]) == "off/0"
			}
		}
	}
	return binds
}
