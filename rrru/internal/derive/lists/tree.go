package lists

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// A walk of a tree appends the results of several recursive calls:
//
//	inorder(t(L, X, R), Xs) :- inorder(L, Ls), inorder(R, Rs), append(Ls, [X|Rs], Xs).
//
// That copies an element once for each node above it. Here the appends of all the levels are
// regrouped to the right, so that no element is copied twice. A result is kept open: as a
// list that ends in a variable, its hole, and a suffix that belongs there. To append to it
// copies only the suffix, and to bind the hole to the suffix closes it.
//
// Each of the program's goals runs when it would have, and sees only closed lists.

// plainCopies is how often an element is copied before results are kept open. An open step
// costs as much as several copies, so shallow trees are better off plain.
const plainCopies = 24

// ends are the hole and the suffix of an open result.
type ends struct{ hole, suffix Term }

func newEnds() ends { return ends{term.Fresh(), term.Fresh()} }

func (e ends) closing() Term { return rules.Unify(e.hole, e.suffix) }

// walker is a predicate of the recursion, with the position of its result.
type walker struct {
	*rules.Recursion
	position int
	// name is that of the open version, and counting that of the one which runs before it.
	name, counting string
}

// treeWalk is the work on the predicates that call each other.
type treeWalk struct {
	*fold
	walkers []*walker
	// spares is set once an append is found whose left operand is open.
	spares bool
	// copier names the predicate that copies a suffix, once there is one.
	copier string
}

// openLists plans a recursion that appends the results of several calls, or of calls of its
// partners, and reports whether it is one.
func (f *fold) openLists() bool {
	t := &treeWalk{fold: f}
	members := t.members()
	isLinear := len(members) == 1 && rules.Every(f.own, func(rule *rules.Rule) bool {
		return rules.Every(f.Branches(term.Goals(rule.Body)), func(goals []Term) bool { return f.CountCalls(term.And(goals...)) < 2 })
	})
	if isLinear {
		return false
	}
	for range members {
		for _, member := range members {
			t.findResults(member, members)
		}
	}
	support := len(f.Support)
	for _, w := range t.walkers {
		t.define(w)
	}
	if !t.spares {
		f.Support = f.Support[:support]
		return false
	}
	for _, w := range t.walkers {
		t.defineCounting(w)
	}
	entries := make([]*rules.Rule, len(f.Rules))
	for i, rule := range f.Rules {
		entries[i] = rule.WithBody(t.counted(rule, term.Int(f.Shallow(plainCopies))))
	}
	f.Instead(entries)
	return true
}

// members returns the recursion, and the predicates that it calls which call it back.
func (t *treeWalk) members() []*rules.Definition {
	const most = 6
	members := []*rules.Definition{t.Definition}
	for i := 0; i < len(members) && len(members) < most; i++ {
		for _, rule := range members[i].Rules {
			for _, goal := range rules.Leaves(rule.Body) {
				if d := t.Callee(goal); d.IsProcedure() && !slices.Contains(members, d) && t.Reaches(goal, t.Definition) {
					members = append(members, d)
				}
			}
		}
	}
	return members
}

func (t *treeWalk) walkerOf(goal Term) *walker {
	if i := slices.IndexFunc(t.walkers, func(w *walker) bool { return w.IsCall(goal) }); i >= 0 {
		return t.walkers[i]
	}
	return nil
}

// findResults finds the arguments of the members' calls that end up appended, or at the end
// of a result that is.
func (t *treeWalk) findResults(d *rules.Definition, members []*rules.Definition) {
	for _, rule := range d.Rules {
		head, body := term.HeadAndBody(t.For(d).AsClause(rule))
		var lists []Term
		if w := t.walkerOf(head); w != nil {
			lists = append(lists, term.Args(head)[w.position])
		}
		for _, goal := range slices.Backward(rules.Leaves(body)) {
			operands, result := t.appended(goal)
			if own := slices.IndexFunc(term.Args(head), func(arg Term) bool { return tailOf(arg) == result }); own >= 0 {
				t.addWalker(d, own)
			}
			if sides, ok := term.MatchKey(goal, "=/2"); ok && slices.ContainsFunc(lists, func(list Term) bool { return tailOf(list) == sides[0] }) {
				operands = sides[1:]
			}
			lists = append(lists, operands...)
			isListed := func(arg Term) bool {
				return term.IsVar(arg) && slices.ContainsFunc(lists, func(list Term) bool { return tailOf(list) == arg })
			}
			if position := slices.IndexFunc(term.Args(goal), isListed); position >= 0 && slices.Contains(members, t.Callee(goal)) {
				t.addWalker(t.Callee(goal), position)
			}
		}
	}
}

func (t *treeWalk) addWalker(d *rules.Definition, position int) {
	// A guard may not bind the result, but in the open version it could.
	hasPlainGuard := func(rule *rules.Rule) bool {
		return rule.IsClause || t.SideEffect(rule.Guard) == nil && (rules.Every(term.Goals(rule.Guard), t.IsTest) ||
			!slices.ContainsFunc(term.VarTerms(term.Args(rule.Head())[position]), func(v Term) bool { return term.Count(v, rule.Guard) > 0 }))
	}
	if t.walkerOf(d.Goal) == nil && rules.Every(d.Rules, hasPlainGuard) {
		t.walkers = append(t.walkers, &walker{t.For(d), position, t.Helper("open"), t.Helper("counting")})
	}
}

func tailOf(list Term) Term {
	_, tail := term.Items(list)
	return tail
}

// appended returns the lists that a goal appends and its result, or nil for any other goal.
func (t *treeWalk) appended(goal Term) (operands []Term, result Term) {
	args := term.Args(goal)
	if t.Builtin(goal) == "append/2" && tailOf(args[0]) == term.Nil {
		operands, _ = term.Items(args[0])
		return append(operands, term.Nil), args[1]
	}
	form := t.formOf(goal)
	if form == nil || form.kind != appending {
		return nil, nil
	}
	if operands = []Term{args[form.places[0]], args[form.places[1]]}; form.element[1] {
		operands[1] = term.List(operands[1])
	}
	return operands, args[form.places[2]]
}

// defineCounting writes the version that runs plain, but for its last argument: how many
// more appends may copy its result.
func (t *treeWalk) defineCounting(w *walker) {
	copies := term.Fresh()
	for _, rule := range w.Rules {
		head, body := term.HeadAndBody(w.AsClause(rule.WithBody(t.counted(rule, copies))))
		t.DefineFrom(rule, rules.Clause(w.countingCall(head, copies), body))
	}
	if w.IsConstraint() {
		t.Define(rules.Clause(w.countingCall(w.Goal, copies), w.Goal))
	}
}

// counted returns the body of a rule whose result may be copied so many more times. A call
// whose result would be copied once too often is made in the open version, and then closed.
func (t *treeWalk) counted(rule *rules.Rule, copies Term) Term {
	seen, copied := term.VarSet{}, t.copiedLists(rule.Body)
	seen.Add(rule.Head(), rule.Guard)
	return rules.MapLeaves(rule.Body, func(goal Term) Term {
		defer seen.Add(goal)
		w := t.walkerOf(goal)
		if w == nil {
			return goal
		}
		if result := term.Args(goal)[w.position]; !isNew(result, goal, seen) || !t.Eager && !slices.Contains(copied, result) {
			return w.countingCall(goal, copies)
		}
		e, fewer := newEnds(), term.Fresh()
		open := term.And(w.call(goal, e), e.closing())
		if t.Watched {
			open = term.And(rules.Watcher("walk", goal), open)
		}
		if left, known := copies.(term.Int); known && left > 0 {
			return w.countingCall(goal, left-1)
		}
		return term.If(term.New("==", copies, term.Int(0)), open,
			term.And(rules.Is(fewer, term.New("-", copies, term.Int(1))), w.countingCall(goal, fewer)))
	})
}

// copiedLists returns the ends of the lists that the appends in a body copy.
func (t *treeWalk) copiedLists(body Term) (copied []Term) {
	for _, goal := range slices.Backward(rules.Leaves(body)) {
		operands, result := t.appended(goal)
		if t.Builtin(goal) == "=/2" {
			operands, result = term.Args(goal)[1:], term.Args(goal)[0]
		}
		for i, operand := range operands {
			if i < len(operands)-1 || slices.Contains(copied, result) {
				copied = append(copied, tailOf(operand))
			}
		}
	}
	return copied
}

func (w *walker) countingCall(goal, copies Term) Term {
	return term.New(w.counting, append(slices.Clip(term.Args(goal)), copies)...)
}

func isNew(v, goal Term, seen term.VarSet) bool {
	return term.IsVar(v) && !seen.Covers(v) && term.Count(v, goal) == 1
}

func (w *walker) call(goal Term, e ends) Term {
	return term.New(w.name, append(slices.Clip(term.Args(goal)), e.hole, e.suffix)...)
}

// define writes the open version. Its caller always passes a new variable for the result, so it
// does not matter when that is bound.
func (t *treeWalk) define(w *walker) {
	for _, rule := range w.Rules {
		head, body := term.HeadAndBody(w.AsClause(rule))
		args := slices.Clone(term.Args(head))
		p := &opening{treeWalk: t, result: args[w.position], front: term.Fresh(), ends: newEnds(), seen: term.VarSet{}, open: map[*term.Var]ends{}}
		args[w.position] = p.front
		p.seen.Add(args...)
		t.DefineFrom(rule, rules.Clause(w.call(term.WithArgs(head, args), p.ends), p.sequence(term.Goals(body))))
	}
	if w.IsConstraint() {
		// No rule applies, so the constraint goes to the store.
		args, e := term.FreshVars(len(term.Args(w.Goal))), newEnds()
		waiting := term.WithArgs(w.Goal, slices.Clone(args))
		term.Args(waiting)[w.position], e.hole = e.suffix, args[w.position]
		t.Define(rules.Clause(w.call(term.WithArgs(w.Goal, args), e), waiting))
	}
}
