package hostengine

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// Lowering rewrites a predicate so that it needs only what the host does right:
// trying clauses in order, running a conjunction, and one cut per clause.
//
//   - Each disjunction, if-then-else, negation and guard becomes a routine of its
//     own, because the host's versions lose cuts.
//   - A cut in a branch, or a second cut, becomes a cut to a barrier, because the
//     host's second cut in a clause removes every choice point there is.
//   - The head is unified by the bridge. The host's own unification wakes no
//     constraint and recurses in Go. It also binds older variables to newer ones,
//     which makes chains that take quadratic time to follow.

// routine is a lowered predicate.
type routine struct {
	clauses []*loweredClause
	// barrier says that some clause has a cutToBarrier for this routine.
	barrier bool
}

type loweredClause struct {
	// self stands for the activation of the routine, and head for its goal.
	self *term.Var
	head term.Term
	body []step
}

// step is one goal of a lowered clause.
type step struct {
	kind stepKind
	// goal is what is called, or else the activation that is cut.
	goal term.Term
	// routine is what callRoutine and callGuard call.
	routine *routine
	// locals are the variables that first occur in a guard, which are all that it may
	// bind. Or locals is the one term '$chr_guard'(Term), and the guard may bind any
	// variable but those of Term.
	locals []term.Term
	origin term.Origin
}

type stepKind uint8

const (
	callGoal stepKind = iota
	callRoutine
	callGuard
	cutClause
	cutToBarrier
	softCut
)

var (
	atomArgs   = term.Intern("$args")
	atomGuard  = term.Intern("$chr_guard")
	atomSource = term.Intern("$source")
	atomOnce   = term.Intern("once")
	atomDiffer = term.Intern(`\=`)
)

// cutScope says what a cut in a body cuts.
type cutScope struct {
	routine *routine
	self    *term.Var
}

// draft is a clause whose body has yet to be lowered. For a branch such as (C -> T),
// condition is C, commit is -> or *->, and body is T.
type draft struct {
	owner           *routine
	clause          *loweredClause
	condition, body term.Term
	commit          term.Atom
	cuts            cutScope
	// unseen holds the variables of the head that no earlier goal has met.
	unseen map[*term.Var]bool
	origin term.Origin
}

// lowering holds the drafts to do, so that nested constructs need no recursion.
type lowering struct {
	todo     []draft
	routines []*routine
}

// lower returns the routines for a predicate, its own first.
func lower(clauses []term.Term) []*routine {
	var l lowering
	r := l.newRoutine()
	for _, clause := range clauses {
		d := draft{body: term.True}
		if parts, ok := term.Match(clause, term.Neck, 2); ok {
			clause, d.body = parts[0], parts[1]
		}
		l.add(r, clause, d)
	}
	for len(l.todo) > 0 {
		d := l.todo[len(l.todo)-1]
		l.todo = l.todo[:len(l.todo)-1]
		newClauseLowering(&l, d).run()
	}
	return l.routines
}

func (l *lowering) newRoutine() *routine {
	r := &routine{}
	l.routines = append(l.routines, r)
	return r
}

// add gives r a clause. A cut in it cuts r, unless d.cuts names an outer routine.
func (l *lowering) add(r *routine, head term.Term, d draft) {
	d.owner, d.clause = r, &loweredClause{self: &term.Var{}, head: head}
	if d.cuts.routine == nil {
		d.cuts = cutScope{r, d.clause.self}
	}
	r.clauses = append(r.clauses, d.clause)
	l.todo = append(l.todo, d)
}

// clauseLowering lowers one draft, from left to right.
type clauseLowering struct {
	*lowering
	draft
	uses map[*term.Var]int
	seen map[*term.Var]bool
	// spent says that the clause may have cut its own choice point already.
	spent bool
}

func newClauseLowering(l *lowering, d draft) *clauseLowering {
	c := &clauseLowering{lowering: l, draft: d, seen: map[*term.Var]bool{}}
	c.uses = term.CountVars(d.clause.head, d.condition, d.body)
	for _, v := range term.Vars(d.clause.head) {
		c.seen[v] = !d.unseen[v]
	}
	return c
}

func (c *clauseLowering) run() {
	if c.condition != nil {
		if cuts(c.condition) {
			c.opaqueCall(callRoutine, c.condition)
		} else {
			c.conjunction(c.condition)
		}
		kind := cutClause
		if c.commit == term.SoftArrow {
			kind = softCut
		}
		c.emit(step{kind: kind, goal: c.clause.self})
	}
	c.conjunction(c.body)
}

func (c *clauseLowering) emit(s step) {
	s.origin = c.origin
	c.clause.body = append(c.clause.body, s)
}

func (c *clauseLowering) conjunction(body term.Term) {
	for _, goal := range term.Conjuncts(body) {
		c.goal(goal)
		c.see(goal)
	}
}

func (c *clauseLowering) see(goal term.Term) {
	for _, v := range term.Vars(goal) {
		c.seen[v] = true
	}
}

func (c *clauseLowering) goal(goal term.Term) {
	name, args, _ := term.Callable(goal)
	switch (term.Indicator{Name: name, Arity: len(args)}) {
	case term.Indicator{Name: term.True}:
	case term.Indicator{Name: term.Cut}:
		c.cut()
	case term.Indicator{Name: term.Semicolon, Arity: 2}, term.Indicator{Name: term.Bar, Arity: 2},
		term.Indicator{Name: term.Arrow, Arity: 2}, term.Indicator{Name: term.SoftArrow, Arity: 2}:
		c.branches(goal)
	case term.Indicator{Name: term.Not, Arity: 1}:
		c.branches(negation(args[0]))
	case term.Indicator{Name: atomDiffer, Arity: 2}:
		c.branches(negation(term.Equals.Of(args...)))
	case term.Indicator{Name: atomOnce, Arity: 1}:
		c.branches(term.Arrow.Of(args[0], term.True))
	case term.Indicator{Name: atomGuard, Arity: 1}:
		c.opaqueCall(callGuard, args[0])
	case term.Indicator{Name: atomGuard, Arity: 2}:
		c.see(args[0])
		c.opaqueCall(callGuard, args[1])
		c.clause.body[len(c.clause.body)-1].locals = []term.Term{atomGuard.Of(args[0])}
	case term.Indicator{Name: atomSource, Arity: 3}:
		c.origin, _ = term.MarkedOrigin(args)
	default:
		c.emit(step{kind: callGoal, goal: goal})
	}
}

func negation(goal term.Term) term.Term {
	return term.Semicolon.Of(term.Arrow.Of(goal, term.Fail), term.True)
}

func (c *clauseLowering) cut() {
	kind := cutClause
	if c.spent || c.cuts.routine != c.owner {
		kind, c.cuts.routine.barrier = cutToBarrier, true
	}
	c.spent = true
	c.emit(step{kind: kind, goal: c.cuts.self})
}

// branches lowers a chain of alternatives to a routine with a clause for each.
func (c *clauseLowering) branches(goal term.Term) {
	shared, unseen := c.shared(goal)
	if cuts(goal) {
		shared, c.spent = append(shared, c.cuts.self), true
	}
	head, r := atomArgs.Of(shared...), c.newRoutine()
	for rest := goal; rest != nil; {
		d := draft{body: rest, cuts: c.cuts, unseen: unseen, origin: c.origin}
		rest = nil
		if name, args, _ := term.Callable(d.body); len(args) == 2 && (name == term.Semicolon || name == term.Bar) {
			d.body, rest = args[0], args[1]
		}
		if name, args, _ := term.Callable(d.body); len(args) == 2 && (name == term.Arrow || name == term.SoftArrow) {
			d.condition, d.commit, d.body = args[0], name, args[1]
		}
		c.add(r, head, d)
	}
	c.emit(step{kind: callRoutine, goal: head, routine: r})
}

// opaqueCall lowers body to a routine whose cuts are its own.
func (c *clauseLowering) opaqueCall(kind stepKind, body term.Term) {
	shared, unseen := c.shared(body)
	head, r := atomArgs.Of(shared...), c.newRoutine()
	c.add(r, head, draft{body: body, unseen: unseen, origin: c.origin})
	locals := slices.DeleteFunc(slices.Clone(shared), func(v term.Term) bool { return !unseen[v.(*term.Var)] })
	c.emit(step{kind: kind, goal: head, routine: r, locals: locals})
	c.see(body)
}

// shared returns the variables of goal that the rest of the clause uses too, and
// which of them no earlier goal has met.
func (c *clauseLowering) shared(goal term.Term) (shared []term.Term, unseen map[*term.Var]bool) {
	inside := term.CountVars(goal)
	unseen = map[*term.Var]bool{}
	for _, v := range term.Vars(goal) {
		if inside[v] < c.uses[v] {
			shared, unseen[v] = append(shared, v), !c.seen[v]
		}
	}
	return shared, unseen
}

// cuts reports whether goal has a cut that reaches the clause around it.
func cuts(goal term.Term) bool {
	for todo := []term.Term{goal}; len(todo) > 0; {
		name, args, _ := term.Callable(todo[len(todo)-1])
		todo = todo[:len(todo)-1]
		switch {
		case name == term.Cut && len(args) == 0:
			return true
		case len(args) != 2:
		case name == term.Comma, name == term.Semicolon, name == term.Bar:
			todo = append(todo, args...)
		case name == term.Arrow, name == term.SoftArrow:
			todo = append(todo, args[1])
		}
	}
	return false
}
