package naive

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/internal/term"
)

func (m *machine) deref(t term.Term) term.Term {
	for {
		v, ok := t.(*term.Var)
		if !ok {
			return t
		}
		if t = m.bindings[v]; t == nil {
			return v
		}
	}
}

// rebuild copies t without its bound variables, and with leaf(v) for the others.
func (m *machine) rebuild(t term.Term, leaf func(*term.Var) term.Term) term.Term {
	switch t := m.deref(t).(type) {
	case *term.Var:
		return leaf(t)
	case *term.Compound:
		m.step()
		args := make([]term.Term, len(t.Args))
		for i, arg := range t.Args {
			args[i] = m.rebuild(arg, leaf)
		}
		return t.Name.Of(args...)
	default:
		return t
	}
}

// resolve returns t as it is now, in a form that backtracking does not change.
func (m *machine) resolve(t term.Term) term.Term {
	return m.rebuild(t, func(v *term.Var) term.Term { return v })
}

// renaming gives variables their values, or else fresh variables.
type renaming map[*term.Var]term.Term

func (r renaming) of(v *term.Var) term.Term {
	value := r[v]
	if value == nil {
		value = &term.Var{}
		r[v] = value
	}
	return value
}

// clash reports whether an argument of a goal has another functor than that of a
// head, which is then not worth renaming.
func (m *machine) clash(args []term.Term, head term.Term) bool {
	for i, formal := range term.Args(head) {
		if term.IsVar(formal) {
			continue
		}
		if arg := m.deref(args[i]); !term.IsVar(arg) && term.IndicatorOf(arg) != term.IndicatorOf(formal) {
			return true
		}
	}
	return false
}

// copy returns t with fresh variables, which have copies of the attributes. These
// survive backtracking, as findall/3 and throw/1 need.
func (m *machine) copy(t term.Term) term.Term {
	twins := renaming{}
	var leaf func(*term.Var) term.Term
	leaf = func(v *term.Var) term.Term {
		isNew := twins[v] == nil
		twin := twins.of(v).(*term.Var)
		for _, pair := range m.different {
			if m.occurs(v, pair[0]) || m.occurs(v, pair[1]) {
				panic(surrender("a copy of dif/2"))
			}
		}
		if a := m.attributes[v]; isNew && a != nil {
			// How old a copied variable is, is left to the implementation.
			m.attributes[twin] = &attribute{module: a.module, value: m.rebuild(a.value, leaf), age: unknownAge}
		}
		return twin
	}
	return m.rebuild(t, leaf)
}

const unknownAge = -1

func (m *machine) occurs(v *term.Var, t term.Term) bool {
	c, ok := m.deref(t).(*term.Compound)
	if !ok {
		return m.deref(t) == term.Term(v)
	}
	m.step()
	return slices.ContainsFunc(c.Args, func(arg term.Term) bool { return m.occurs(v, arg) })
}

// unify leaves the attributed variables that it binds in m.woken.
func (m *machine) unify(a, b term.Term) bool {
	a, b = m.deref(a), m.deref(b)
	if _, isFloat := a.(term.Float); a == b && !isFloat { // To Go, -0.0 is 0.0.
		return true
	}
	if w, ok := b.(*term.Var); ok && (!term.IsVar(a) || m.yields(w, a.(*term.Var))) {
		a, b = b, a
	}
	switch a := a.(type) {
	case *term.Var:
		return m.bind(a, b)
	case *term.Compound:
		m.step()
		args, ok := term.Match(b, a.Name, len(a.Args))
		for i := 0; ok && i < len(args); i++ {
			ok = m.unify(a.Args[i], args[i])
		}
		return ok
	}
	return term.Equal(a, b)
}

// yields reports whether v is to be bound to w, and not w to v.
func (m *machine) yields(v, w *term.Var) bool {
	a, b := m.attributes[v], m.attributes[w]
	if a == nil || b == nil {
		return b != nil
	}
	if a.age == unknownAge || b.age == unknownAge {
		panic(surrender("the age of a copy"))
	}
	return a.age > b.age
}

func (m *machine) bind(v *term.Var, value term.Term) bool {
	if m.attributes[v] != nil {
		if m.locked {
			return false
		}
		m.woken = append(m.woken, v)
	}
	if m.occurs(v, value) {
		panic(surrender("a cyclic term"))
	}
	m.bindings[v], m.trail = value, append(m.trail, change{bound: v})
	return true
}

func (m *machine) identical(a, b term.Term) bool { return term.Equal(m.resolve(a), m.resolve(b)) }

// compare is the standard order of resolved terms.
func compare(a, b term.Term) int {
	if order := cmp.Compare(rank(a), rank(b)); order != 0 || a == b && rank(a) != numberRank {
		return order
	}
	switch a := a.(type) {
	case *term.Var:
		panic(surrender("the order of variables"))
	case term.Atom:
		if a == term.Nil || b == term.Term(term.Nil) {
			panic(surrender("the order of []"))
		}
		return cmp.Compare(a.String(), b.(term.Atom).String())
	case term.String:
		return cmp.Compare(a, b.(term.String))
	case *term.Compound:
		b := b.(*term.Compound)
		if order := cmp.Or(cmp.Compare(len(a.Args), len(b.Args)), cmp.Compare(a.Name.String(), b.Name.String())); order != 0 {
			return order
		}
		return slices.CompareFunc(a.Args, b.Args, compare)
	}
	x, y := numberOf(a), numberOf(b)
	switch order := x.compare(y); {
	case order != 0 || term.Equal(a, b):
		return order
	case x.isFloat() && y.isFloat():
		return cmp.Compare(1/x.float, 1/y.float) // -0.0 is before 0.0
	case x.isFloat():
		return -1
	}
	return 1
}

const (
	variableRank = iota
	numberRank
	stringRank
	atomRank
	compoundRank
)

func rank(t term.Term) int {
	switch t.(type) {
	case *term.Var:
		return variableRank
	case term.Atom:
		return atomRank
	case term.String:
		return stringRank
	case *term.Compound:
		return compoundRank
	}
	return numberRank
}

// items returns the elements of a proper list.
func (m *machine) items(list term.Term) []term.Term {
	items, tail := term.Items(m.resolve(list))
	if tail != term.Term(term.Nil) {
		panic(surrender("not a list"))
	}
	return items
}
