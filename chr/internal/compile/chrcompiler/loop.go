package chrcompiler

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// occurrenceEmitter writes the search for the matches of one occurrence.
type occurrenceEmitter struct {
	*emitter
	*occurrence
	history history
	next    continuation
	isLast  bool
	// carried has, for each loop, the variables that it gets from outside.
	carried [][]term.Term
}

func (o *occurrenceEmitter) source() term.Term {
	pos := o.rule.Pos
	return primSource.Of(term.Intern(o.rule.Label), term.Intern(pos.File), term.Int(pos.Line))
}

// branch returns an if-then-else whose errors are blamed on the rule.
func (o *occurrenceEmitter) branch(condition []term.Term, then term.Term, otherwise func() term.Term) term.Term {
	if len(condition) == 0 {
		return sequence(o.source(), then)
	}
	return ifThenElse(slices.Concat([]term.Term{o.source()}, condition), then, otherwise())
}

// start returns the goal that tries the occurrence and then goes on.
func (o *occurrenceEmitter) start(susp term.Term) term.Term {
	next := func() term.Term { return o.next(susp) }
	for level, p := range o.plan.partners {
		if p.route != nil {
			o.todo = append(o.todo, func() { o.emitRoute(level) })
		}
	}
	if o.plan.loops == 0 {
		return o.branch(slices.Concat(o.entryTests(), o.completion(0, susp)), o.fire(susp), next)
	}
	o.findCarried()
	for level := range o.plan.loops {
		o.todo = append(o.todo, func() { o.emitLoop(level) })
	}
	return o.branch(o.entryTests(), o.enterLoop(0, susp), next)
}

// entryTests adds to the plan's tests that no later partner's store is empty,
// which saves a fruitless search through the earlier ones.
func (o *occurrenceEmitter) entryTests() []term.Term {
	tests := slices.Clone(o.plan.entry)
	if len(o.plan.partners) < 2 || !o.uses(EmptyStores) {
		return tests
	}
	covered := []*constraint{o.k, o.plan.partners[0].head.constraint}
	for _, p := range o.plan.partners {
		if k := p.head.constraint; !slices.Contains(covered, k) && !p.isGiven {
			covered = append(covered, k)
			tests = append(tests, primAny.Of(o.storeOf(k)))
		}
	}
	return tests
}

// lookup returns the goal that sets a cursor to the candidates with the partner's key.
func (o *occurrenceEmitter) lookup(p *partner, cursor *term.Var) term.Term {
	if p.isGiven {
		return o.builtin(term.Equals, cursor, term.List(p.handle))
	}
	k := p.head.constraint
	by := func(parts key) term.Term {
		return primLookup.Of(o.storeOf(k), term.Int(k.indexFor(parts)), atomKey.Of(parts.values()...), cursor)
	}
	if !p.key.isComputed() {
		return by(p.key)
	}
	var expressions, integers, evaluations []term.Term
	computed := slices.Clone(p.key)
	for i, part := range computed {
		if !part.isComputed() {
			continue
		}
		expressions = append(expressions, part.value)
		integers = append(integers, primIntegers.Of(o.storeOf(k), term.Int(part.position)))
		if term.IsCompound(part.value) {
			computed[i].value = &term.Var{Name: "Key"}
			evaluations = append(evaluations, o.builtin(atomIs, computed[i].value, part.value))
		}
	}
	fallback := p.key.without(keyPart.isComputed)
	if k.indexFor(fallback) == 0 {
		fallback = nil
	}
	return ifThenElse(append(o.integerTests(expressions...), integers...),
		sequence(append(evaluations, by(computed))...), by(fallback))
}

func member(cursor, susp, rest, fields term.Term) term.Term {
	return primMember.Of(cursor, term.Int(0), susp, rest, fields)
}

// candidate returns the goals that take a match for a partner from its cursor.
func (o *occurrenceEmitter) candidate(level int, susp term.Term) []term.Term {
	p := o.plan.partners[level]
	k := p.head.constraint
	goals := []term.Term{member(p.cursor, p.susp, p.rest, k.Name.Of(p.fields...))}
	if k == o.k && susp != Unstored {
		goals = append(goals, primDistinct.Of(p.susp, susp))
	}
	for _, earlier := range o.plan.partners[:level] {
		if earlier.head.constraint == k {
			goals = append(goals, primDistinct.Of(p.susp, earlier.susp))
		}
	}
	return append(goals, p.tests...)
}

// completion returns the goals that find the partners from a level on, and
// decide whether the rule fires.
func (o *occurrenceEmitter) completion(level int, susp term.Term) []term.Term {
	var goals []term.Term
	if level < len(o.plan.partners) {
		p := o.plan.partners[level]
		goals = append(o.candidate(level, susp), o.completion(level+1, susp)...)
		switch {
		case p.isTwin:
			return goals
		case p.route == nil:
			return append([]term.Term{o.lookup(p, p.cursor)}, goals...)
		}
		// The clause compiler makes loops of the look-ups in a condition only up to its first
		// call, so those after the route get a condition of their own.
		return append(o.cursors(level), term.Arrow.Of(term.Conjunction(goals...), term.True))
	}
	if o.history.needed {
		goals = append(goals, o.novel(susp))
	}
	return append(goals, o.plan.opaque...)
}

// findCarried works out the arguments of the loops. Each loop's begin with
// those of the loop around it, which then need not move.
func (o *occurrenceEmitter) findCarried() {
	p := o.plan
	usedFrom := make([]term.VarSet, p.loops)
	later := slices.Concat(p.opaque, p.body)
	if o.Options.showsFirings() {
		later = append(later, p.heads...)
	}
	for level, next := range slices.Backward(p.partners) {
		later = slices.Concat(later, next.tests, next.key.values())
		if next.route != nil {
			later = append(later, next.route.inputs...)
		}
		if level < p.loops {
			usedFrom[level] = term.VarSet{}
			usedFrom[level].Add(later...)
		}
	}
	available := term.VarSet{}
	available.Add(o.k.params...)
	var carried []term.Term
	bound := p.entry
	for level, next := range p.partners[:p.loops] {
		for _, v := range term.Vars(bound...) {
			if !available[v] && usedFrom[level][v] {
				available[v] = true
				carried = append(carried, v)
			}
		}
		if more := next.more(); more != nil {
			carried = append(carried, more)
		}
		o.carried = append(o.carried, slices.Clip(carried))
		carried, available[next.susp] = append(carried, next.rest, next.susp), true
		bound = slices.Concat(next.fields, next.tests)
	}
}

// loop returns a call of the loop over a partner, from the cursor on.
func (o *occurrenceEmitter) loop(level int, susp term.Term, cursor *term.Var) term.Term {
	name := o.helper(fmt.Sprintf("#%d partner %d", o.number, level+1))
	return o.call(name, susp, append(o.carried[level], cursor)...)
}

func (o *occurrenceEmitter) enterLoop(level int, susp term.Term) term.Term {
	p := o.plan.partners[level]
	if p.route != nil {
		return sequence(o.enterRoute(level), o.loop(level, susp, p.cursor))
	}
	return sequence(o.lookup(p, p.cursor), o.loop(level, susp, p.cursor))
}

// resume returns the goal that goes on after the present candidate of a loop.
// Level -1 is the active constraint, which goes on to its next occurrence.
func (o *occurrenceEmitter) resume(level int, susp term.Term) term.Term {
	if level < 0 {
		return o.next(susp)
	}
	return o.loop(level, susp, o.plan.partners[level].rest)
}

func (o *occurrenceEmitter) emitLoop(level int) {
	susp := o.newSusp()
	condition := o.candidate(level, susp)
	var then term.Term
	if level+1 < o.plan.loops {
		then = o.enterLoop(level+1, susp)
	} else {
		condition, then = append(condition, o.completion(level+1, susp)...), o.fire(susp)
	}
	p := o.plan.partners[level]
	exhausted := func() term.Term {
		if p.more() == nil {
			return o.resume(level-1, susp)
		}
		cursor, more := &term.Var{Name: "Cursor"}, &term.Var{Name: "More"}
		again := term.Substitution{p.more(): more}.Apply(o.loop(level, susp, cursor))
		return ifThenElse([]term.Term{o.builtin(atomIdentical, p.more(), term.Nil)},
			o.resume(level-1, susp), sequence(o.narrow(level, p.more(), cursor, more), again))
	}
	o.addClause(o.loop(level, susp, p.cursor), o.branch(condition, then, exhausted))
}
