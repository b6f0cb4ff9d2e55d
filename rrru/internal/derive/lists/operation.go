package lists

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// kind is a sort of associative operation.
type kind int

const (
	appending kind = iota + 1
	consing        // Value = [X|SoFar]
	merging        // by the built-in merge/3
	ordering       // merging or inserting by the program's own clauses
	declared       // known only by its declaration
)

// operation is what a goal does to the value so far.
type operation struct {
	kind kind
	// side is the operand, 0 or 1, that is the value so far.
	side int
	// name is that of a declared operation, and order is for ordering.
	name term.Atom
	order
}

func (o operation) mayFail() bool { return o.kind == declared }

// form says how the arguments of a predicate make an operation.
type form struct {
	operation
	// places are the positions of the left operand, the right one and the result.
	places [3]int
	// element is set for an operand that is given as X, and stands for [X].
	element [2]bool
	// single is set for an operand that must have one element.
	single [2]bool
}

// formOf returns nil unless a goal is an operation.
func (f *fold) formOf(goal Term) *form {
	d, inOrder := f.Callee(goal), [3]int{0, 1, 2}
	if len(term.Args(goal)) != len(inOrder) || f.IsCall(goal) {
		return nil
	}
	if _, known := f.forms[d]; !known && !d.IsNoOperation {
		f.forms[d] = recognise(f.Program, d)
		d.IsNoOperation = f.forms[d] == nil
	}
	switch key := f.Builtin(goal); {
	case key == "append/3":
		return &form{operation: operation{kind: appending}, places: inOrder}
	case key == "merge/3":
		return &form{operation: operation{kind: merging}, places: inOrder}
	case f.IsDeclared(goal) && (f.forms[d] == nil || f.forms[d].kind != appending):
		return &form{operation: operation{kind: declared, name: term.IndicatorOf(goal).Name}, places: inOrder}
	}
	return f.forms[d]
}

func (f *fold) isOperation(goal Term) bool { return f.formOf(goal) != nil }

// unwrap inlines a predicate that only calls an operation.
func (f *fold) unwrap(goal Term) Term {
	if inlined := f.Inlined(goal); !f.isOperation(goal) && f.isOperation(inlined) {
		return inlined
	}
	return goal
}

// consApart makes two goals of append([X|SoFar], Back, Value), one for each end.
func (f *fold) consApart(goal Term) Term {
	form := f.formOf(goal)
	if form == nil || form.kind != appending {
		return goal
	}
	args, front := slices.Clone(term.Args(goal)), term.Fresh()
	written := args[form.places[0]]
	if cell, ok := term.Match(written, term.Cons, 2); !ok || !term.IsVar(cell[1]) {
		return goal
	}
	args[form.places[0]] = front
	return term.And(rules.Unify(front, written), term.WithArgs(goal, args))
}

// prepends reports whether a link appends to the front, which costs no more than
// the operand is long and commutes with appending to the back.
func (l link) prepends() bool { return l.kind == consing || l.kind == appending && l.side == 1 }

// linkOf reads a goal as one that takes a carrier on from a variable.
func (f *fold) linkOf(goal, from Term) (link, bool) {
	args, l := term.Args(goal), link{goal: goal, from: from}
	if term.Key(goal) == "=/2" {
		for i, arg := range args {
			if cell, ok := term.Match(arg, term.Cons, 2); ok && cell[1] == from {
				l.to, l.operand, l.operation = args[1-i], term.List(cell[0]), operation{kind: consing, side: 1}
			} else if arg == from {
				l.to = args[1-i]
			}
		}
		return l, term.IsVar(l.to)
	}
	form := f.formOf(goal)
	if form == nil {
		return l, false
	}
	l.operation, l.to = form.operation, args[form.places[2]]
	if l.side = slices.Index(form.places[:2], slices.Index(args, from)); l.side < 0 || form.element[l.side] {
		return l, false
	}
	other := 1 - l.side
	if l.operand = args[form.places[other]]; form.element[other] {
		l.operand = term.List(l.operand)
	}
	isSingle := form.single[other] && elementOf(l.operand) != nil
	return l, term.IsVar(l.to) && (isSingle || form.single == [2]bool{})
}
