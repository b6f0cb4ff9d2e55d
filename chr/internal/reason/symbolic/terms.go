package symbolic

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/reason/linear"
	"github.com/gochr/gochr/internal/term"
)

// class is a set of kinds of term.
type class uint8

const (
	unbound class = 1 << iota
	integer
	float
	fraction
	atom
	emptyList
	text
	compound

	number   = integer | float | fraction
	anything = ^class(0)
)

// typeTests has the terms of which each test holds.
var typeTests = map[string]class{
	"var/1": unbound, "nonvar/1": ^unbound, "integer/1": integer, "float/1": float, "rational/1": integer | fraction,
	"number/1": number, "atom/1": atom, "string/1": text, "atomic/1": ^(unbound | compound), "compound/1": compound,
	"callable/1": atom | compound,
}

// classOf returns what a term, which deref has returned, may be.
func (w *World) classOf(s *State, t term.Term) class {
	switch t := t.(type) {
	case *term.Var:
		if w.Domain == Concrete || w.open[t] {
			return unbound
		}
		return cmp.Or(w.classes[t], anything) & cmp.Or(s.classes[t], anything)
	case term.Int, *term.BigInt:
		return integer
	case term.Float:
		return float
	case *term.Rational:
		return fraction
	case term.String:
		return text
	case *term.Compound:
		return compound
	}
	if t == term.Nil {
		return emptyList
	}
	return atom
}

func (w *World) hasClass(s *State, t term.Term, wanted class) Answer {
	t = w.deref(s, t)
	has := w.classOf(s, t)
	if has&wanted == 0 || has&^wanted == 0 {
		return answer(has&wanted != 0)
	}
	a := w.splitOnForm()
	if a == Yes {
		w.classes[t.(*term.Var)] = has & wanted
	} else if a == No {
		w.classes[t.(*term.Var)] = has &^ wanted
	}
	return a
}

// deref follows bindings to a term that is not a bound variable.
func (w *World) deref(s *State, t term.Term) term.Term {
	for {
		w.Spend(1)
		v, _ := t.(*term.Var)
		switch {
		case v == nil:
			return t
		case w.bound[v] != nil:
			t = w.bound[v]
		case s.bound[v] != nil:
			t = s.bound[v]
		default:
			return t
		}
	}
}

// Resolve replaces the bound variables of a term.
func (w *World) Resolve(s *State, t term.Term) term.Term {
	if t = w.deref(s, t); !term.IsCompound(t) {
		return t
	}
	w.Spend(2)
	return term.MapArgs(t, func(_ int, arg term.Term) term.Term { return w.Resolve(s, arg) })
}

func (w *World) occurs(s *State, v, t term.Term) bool {
	t = w.deref(s, t)
	return t == v || slices.ContainsFunc(term.Args(t), func(arg term.Term) bool { return w.occurs(s, v, arg) })
}

// pairwise walks two terms together, and asks leaf wherever they differ and one has a variable.
func (w *World) pairwise(s *State, a, b term.Term, leaf func(v *term.Var, other term.Term) Answer) Answer {
	if a, b = w.deref(s, a), w.deref(s, b); a == b {
		return Yes
	}
	// The variable is the one of which less is known.
	if v, ok := b.(*term.Var); ok && (!term.IsVar(a) || w.open[v] || w.isEvaluated(s, a) && !w.isEvaluated(s, b)) {
		return leaf(v, a)
	}
	if v, ok := a.(*term.Var); ok {
		return leaf(v, b)
	}
	if !term.SameFunctor(a, b) {
		return No
	}
	all := Yes
	for i, arg := range term.Args(a) {
		if each := w.pairwise(s, arg, term.Args(b)[i], leaf); each == No {
			return No
		} else if each != Yes {
			all = each
		}
	}
	return all
}

// identical is ==/2. It splits only on integers.
func (w *World) identical(s *State, a, b term.Term) Answer {
	return w.pairwise(s, a, b, func(v *term.Var, t term.Term) Answer { return w.identicalTo(s, v, t) })
}

func (w *World) identicalTo(s *State, v *term.Var, t term.Term) Answer {
	switch mine, other := w.classOf(s, v), w.classOf(s, t); {
	case w.Domain == Concrete || w.open[v] || mine&other == 0 || w.occurs(s, v, t):
		return No
	case mine == integer && other == integer:
		return w.equalIntegers(s, v, t)
	case other == integer && w.isEvaluated(s, v):
		if n, ok := w.evaluate(s, t); ok == Yes && w.refutes(linear.AtMost(n, w.values[v]), linear.AtMost(w.values[v], n)) {
			return No
		}
	}
	for _, pair := range w.distinct {
		a, b := w.Resolve(s, pair[0]), w.Resolve(s, pair[1])
		if a == v && term.Equal(b, w.Resolve(s, t)) || a == t && b == v {
			return No
		}
	}
	return Maybe
}

func (w *World) equalIntegers(s *State, a, b term.Term) Answer {
	x, okX := w.evaluate(s, a)
	y, okY := w.evaluate(s, b)
	if okX != Yes || okY != Yes {
		return Maybe
	}
	return w.decideEqual(x, y)
}

// equal is ==/2 in a guard, or if it binds the guard's own variables, =/2.
func (w *World) equal(s *State, a, b term.Term, binds bool) Answer {
	return w.pairwise(s, a, b, func(v *term.Var, t term.Term) Answer {
		if binds && w.open[v] {
			if w.occurs(s, v, t) {
				return Maybe
			}
			w.bound[v] = t
			return Yes
		}
		same := w.identicalTo(s, v, t)
		if same != Maybe || !binds && w.hasOpen(s, t) {
			return same
		}
		if same = w.splitOnForm(); same == No {
			w.distinct = append(w.distinct, [2]term.Term{v, t})
		} else if same == Yes && !w.Identify(s, v, t) {
			panic(impossible{})
		}
		return same
	})
}

func (w *World) hasOpen(s *State, t term.Term) bool { return len(w.open.Among(w.Resolve(s, t))) > 0 }

// close makes unknowns of the guard's own variables in a term.
func (w *World) close(s *State, t term.Term) {
	for _, v := range term.Vars(w.Resolve(s, t)) {
		delete(w.open, v)
	}
}

// Identify assumes that two terms are the same, and reports whether they can be.
func (w *World) Identify(s *State, a, b term.Term) bool {
	possible := w.pairwise(s, a, b, func(v *term.Var, t term.Term) Answer {
		w.close(s, t)
		both := w.classOf(s, v) & w.classOf(s, t)
		if w.Domain != Concrete && both == 0 || w.occurs(s, v, t) {
			return No
		}
		if u, ok := t.(*term.Var); ok && both != anything {
			w.classes[u] = both
		}
		if x, evaluated := w.values[v]; evaluated && (both == integer || w.isEvaluated(s, t)) {
			if y, ok := w.evaluate(s, t); ok == Yes {
				if w.facts = append(w.facts, linear.AtMost(x, y), linear.AtMost(y, x)); w.refutes() {
					return No
				}
			}
		}
		w.bound[v] = t
		return Yes
	}) == Yes
	for i := 0; i < len(w.ranked) && possible; i++ {
		if mine, first := w.rankAt(i), w.rank(s, w.ranked[i]); !mine.Equal(first) {
			w.facts = append(w.facts, linear.AtMost(mine, first), linear.AtMost(first, mine))
			possible = !w.refutes()
		}
	}
	return possible && !slices.ContainsFunc(w.distinct, func(pair [2]term.Term) bool {
		return term.Equal(w.Resolve(s, pair[0]), w.Resolve(s, pair[1]))
	})
}

// unify is =/2 in a body. Binding an unknown stands for the unification of its value, which may fail.
func (w *World) unify(s *State, a, b term.Term) Answer {
	return w.pairwise(s, a, b, func(v *term.Var, t term.Term) Answer {
		mine, other := w.classOf(s, v), w.classOf(s, t)
		switch {
		case (mine|other)&unbound == 0 && mine&other == 0:
			return No
		case mine == integer && other == integer:
			return w.equalIntegers(s, v, t)
		case w.occurs(s, v, t):
			return Maybe
		case mine == integer && term.IsVar(t):
			// Binding the integer would lose its value.
			v, t = t.(*term.Var), v
		}
		s.bound[v] = t
		return Yes
	})
}

// precedes is @</2.
func (w *World) precedes(s *State, a, b term.Term) Answer {
	if same := w.equal(s, a, b, false); same != No {
		return same.not()
	}
	a, b = w.deref(s, a), w.deref(s, b)
	if x, y := w.classOf(s, a), w.classOf(s, b); x == integer && y == integer {
		return w.compare(s, "</2", a, b)
	} else if x == atom && y == atom && !term.IsVar(a) && !term.IsVar(b) {
		return answer(term.Name(a) < term.Name(b))
	} else if x|y == integer|atom && x&y == 0 {
		return answer(x == integer)
	}
	if w.Domain == Concrete {
		return w.precedesKnown(s, a, b)
	}
	if w.Changing && !w.assuming || w.hasOpen(s, a) || w.hasOpen(s, b) {
		return Maybe
	}
	// All that is used of the order is that it is total: each term gets an unknown rank.
	x, y := w.rank(s, a), w.rank(s, b)
	less := w.decide(linear.Less(x, y))
	if less == No {
		if w.facts = append(w.facts, linear.Less(y, x)); w.refutes() {
			panic(impossible{})
		}
	}
	return less
}
