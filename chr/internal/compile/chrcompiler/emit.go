package chrcompiler

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// longestChain is how many occurrences share a clause. It bounds the nesting
// and the number of variables in a clause.
const longestChain = 24

// emitter writes the predicates of one constraint.
//
// A constraint c/n has these, of one clause each:
//
//	c(Args)                              the call
//	'c/n active'(Args, Susp)             a call or a wake-up, if it can be woken
//	'c/n #i'(Args, Susp)                 the occurrences from the i-th on
//	'c/n #i partner j'(Args, Susp, ...)  the loop over a partner of the i-th
//	'c/n #i route j'(...)                the next candidates for that loop: see scout.go
//
// Susp is the stored constraint, or the atom new until something could observe
// it. A constraint that is never stored has no such argument.
type emitter struct {
	*compiler
	k     *constraint
	label string
	// todo has the predicates that are called but not yet written.
	todo []func()
}

func (c *compiler) emit() {
	c.takenNames, c.out.Activations = map[string]int{}, map[term.Indicator]term.Indicator{}
	for _, k := range c.constraints {
		e := &emitter{compiler: c, k: k, label: showIndicator(k.Indicator)}
		if k.isTrigger() {
			e.label = showIndicator(k.owner.Indicator)
		} else {
			c.out.Constraints = append(c.out.Constraints, k.Indicator)
		}
		if k.wakes() {
			c.out.Activations[k.Indicator] = term.Indicator{Name: k.wakeName(), Arity: k.Arity + 1}
		}
		if !k.neverStored {
			c.out.Directives = append(c.out.Directives, e.storeDeclaration())
		}
		for e.emitEntries(); len(e.todo) > 0; e.todo = e.todo[1:] {
			c.Poll()
			e.todo[0]()
		}
	}
}

// StoreName returns the name by which the store knows a constraint.
func StoreName(module term.Atom, pi term.Indicator) term.Atom {
	return term.Intern(module.String() + ":" + pi.String())
}

func (c *compiler) storeOf(k *constraint) term.Atom {
	if k.store == term.Nil {
		k.store = StoreName(c.Module, k.Indicator)
	}
	return k.store
}

func (e *emitter) storeDeclaration() term.Term {
	var wake term.Term = term.Nil
	if e.k.wakes() {
		wake = e.k.wakeName()
		if e.uses(UnwatchedArguments) && !e.k.leftOver {
			wake = term.Minus.Of(wake, e.meetings(e.k))
		}
	}
	var watches []term.Term
	for _, arg := range e.k.args {
		watches = append(watches, arg.watchTerm())
	}
	name := term.Colon.Of(e.Module, e.k.Term())
	return primStore.Of(e.storeOf(e.k), name, wake, term.List(watches...), term.List(e.k.indexes...))
}

func (a argument) watchName() string {
	switch {
	case a.ground:
		return "ground"
	case a.watch == watchNothing:
		return "no"
	case a.watch == watchTop:
		return "top"
	}
	return "yes"
}

// wakeName is the predicate that the store calls, the same in all variants.
func (k *constraint) wakeName() term.Atom { return term.Intern(k.String() + wakeSuffix) }

const wakeSuffix = " active"

// helper names an inner predicate. Each variant has its own, so that
// activations under way can finish in the variant that they began in.
func (e *emitter) helper(role string) term.Atom {
	return term.Intern(e.k.String() + " " + role + e.Options.variant())
}

// self is the active constraint as a term.
func (e *emitter) self() term.Term { return e.k.Name.Of(e.k.params...) }

// call applies one of the constraint's predicates to the active constraint.
func (e *emitter) call(name term.Atom, susp term.Term, more ...term.Term) term.Term {
	if e.k.neverStored {
		return name.Of(slices.Concat(e.k.params, more)...)
	}
	return name.Of(slices.Concat(e.k.params, []term.Term{susp}, more)...)
}

// newSusp returns what stands for the active constraint in a new clause.
func (e *emitter) newSusp() term.Term {
	if e.k.neverStored {
		return Unstored
	}
	return &term.Var{Name: "Susp"}
}

func (e *emitter) addClause(head term.Term, body ...term.Term) {
	clause := term.Neck.Of(head, sequence(body...))
	e.distinguishNames(clause)
	e.out.Clauses = append(e.out.Clauses, Clause{
		Term:   clause,
		Origin: term.Origin{Position: e.k.pos, Label: e.label},
		Hidden: term.IndicatorOf(head) != e.k.Indicator || e.k.isTrigger(),
	})
}

// sequence joins goals into one flat conjunction, leaving out true.
func sequence(goals ...term.Term) term.Term {
	return term.Conjunction(term.Goals(term.Conjunction(goals...))...)
}

// hasActivation reports whether a constraint has the predicate 'c/n active'.
func (c *compiler) hasActivation(k *constraint) bool {
	return k.wakes() || c.out.Source.Settles && !k.isTrigger()
}

func (e *emitter) emitEntries() {
	if e.k.isTrigger() {
		e.addClause(e.self(), e.chain(0, Unstored, longestChain))
		return
	}
	var susp, store term.Term = Unstored, term.True
	if !e.uses(LateStorage) {
		susp = &term.Var{Name: "Susp"}
		store = e.insert(Unstored, susp)
	}
	called := sequence(e.typeTests(e.k.params), e.activeHook(Unstored))
	if !e.hasActivation(e.k) && !e.Options.Follow {
		e.addClause(e.self(), called, store, e.chain(0, susp, longestChain))
		return
	}
	start, active := e.helper("active"), e.newSusp()
	if start != e.k.wakeName() && e.hasActivation(e.k) {
		e.addClause(e.call(e.k.wakeName(), active), e.activeHook(active), e.call(start, active), e.exitHook())
	}
	if activation := sequence(called, store, e.call(start, susp), e.exitHook()); e.out.Source.Settles {
		e.addClause(e.self(), e.outerCall(activation))
	} else {
		e.addClause(e.self(), activation)
	}
	e.addClause(e.call(start, active), e.chain(0, active, longestChain))
}

func (e *emitter) insert(susp, stored term.Term) term.Term {
	if e.k.isTrigger() {
		return term.True
	}
	return sequence(primInsert.Of(e.storeOf(e.k), susp, e.self(), stored), goalIf(e.Options.Follow, hookStore, susp, stored))
}

// continuation returns a goal that goes on after an occurrence has been tried,
// given what stands for the active constraint.
type continuation func(susp term.Term) term.Term

// after returns the continuation of occurrence i, for use in several places.
func (e *emitter) after(i int) continuation {
	if i+1 == len(e.k.occurrences) {
		return func(susp term.Term) term.Term { return e.insert(susp, &term.Var{}) }
	}
	name := e.helper(fmt.Sprintf("#%d", e.k.occurrences[i+1].number))
	written := false
	return func(susp term.Term) term.Term {
		if !written {
			written = true
			e.todo = append(e.todo, func() {
				own := e.newSusp()
				e.addClause(e.call(name, own), e.chain(i+1, own, longestChain))
			})
		}
		return e.call(name, susp)
	}
}

// inlineAfter returns the continuation of occurrence i for use in one place,
// where there is room for so many more occurrences.
func (e *emitter) inlineAfter(i, room int) continuation {
	if room == 0 || !e.uses(Chaining) || i+1 == len(e.k.occurrences) {
		return e.after(i)
	}
	return func(susp term.Term) term.Term { return e.chain(i+1, susp, room) }
}

// chain returns the goal that tries the occurrences from the i-th on, and
// stores the constraint if it survives them.
func (e *emitter) chain(i int, susp term.Term, room int) term.Term {
	if i == len(e.k.occurrences) {
		return e.insert(susp, &term.Var{})
	}
	o := &occurrenceEmitter{emitter: e, occurrence: e.k.occurrences[i], isLast: i+1 == len(e.k.occurrences)}
	o.history = e.historyOf(o.occurrence)
	switch {
	case o.plan.loops > 0 && len(o.entryTests()) == 0:
		o.next = e.inlineAfter(i, longestChain)
	case o.plan.loops == 0 && o.head.Removed:
		o.next = e.inlineAfter(i, room-1)
	default:
		o.next = e.after(i)
	}
	if o.rule.inspects && !e.k.neverStored {
		stored := &term.Var{Name: "Stored"}
		return sequence(e.insert(susp, stored), o.tryHook(), o.start(stored))
	}
	return sequence(o.tryHook(), o.start(susp))
}
