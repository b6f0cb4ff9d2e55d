package fd

import (
	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file finds the state of a variable, binds it, and joins it with another.

// state is the address of the attribute of a variable. Its cells follow.
type state = int

const (
	stateVariable = 1 + iota
	stateMin
	stateMax
	stateHoles
	// The propagators that run when the variable is bound, when also a bound moves, and at any change.
	onValue
	onBounds
	onDomain
)

var (
	module       = atom("clpfd")
	stateFunctor = heap.Functor(term.Intern("fd1"), onDomain)
	attFunctor   = heap.Functor(term.Intern("att"), 3)
)

// look dereferences an integer or a variable. For a variable it also returns its state, which
// it makes if need be. For an integer the state is 0.
func (s *solver) look(w word) (word, state) {
	c := s.Cells
	if w = heap.Deref(c, w); w.IsInt() {
		return w, 0
	}
	if w.IsAttVar() {
		if att := c[w.Addr()+heap.AttVarAttributes]; att.IsStruct() && c[att.Addr()+1] == module {
			if st := c[att.Addr()+2]; st.IsStruct() && c[st.Addr()] == stateFunctor {
				return w, st.Addr()
			}
		}
	}
	return s.lookFurther(w)
}

func (s *solver) lookFurther(w word) (word, state) {
	if !w.IsVar() {
		return s.needInteger(w), 0
	}
	if st := s.findState(w); st != 0 {
		return w, st
	}
	w = s.AttVar(w)
	st := s.NewStruct(stateFunctor.LentName(), w, inf, sup, heap.Nil, heap.Nil, heap.Nil, heap.Nil)
	builtin.PutAttribute(s.m, w, module, st)
	return w, st.Addr()
}

// findState returns 0 for a dereferenced term that has none.
func (s *solver) findState(w word) state {
	for att := s.Attrs(w); s.HasFunctor(att, attFunctor); att = s.Arg(att, 2) {
		if s.Poll(); s.Arg(att, 0) == module {
			return s.needState(s.Arg(att, 1))
		}
	}
	return 0
}

func (s *solver) needState(attribute word) state {
	if !s.HasFunctor(attribute, stateFunctor) {
		panic(s.DomainError("attribute_of_built_in_clpfd", attribute))
	}
	return attribute.Addr()
}

func (s *solver) needInteger(w word) word {
	if !s.IsInteger(w) {
		panic(s.TypeError("integer", w))
	}
	return w
}

// bounds returns the least and greatest values of an integer or a variable.
func (s *solver) bounds(w word) span {
	w, st := s.look(w)
	if st == 0 {
		return span{w, w}
	}
	return s.boundsOf(st)
}

func (s *solver) boundsOf(st state) span { return span{s.Cells[st+stateMin], s.Cells[st+stateMax]} }

// isPrivate reports whether binding a variable that has a state concerns nobody else: no guard,
// no CHR constraint and no other attribute.
func (s *solver) isPrivate(v word) bool {
	c, at := s.Cells, v.Addr()
	att := c[at+heap.AttVarAttributes]
	return at >= s.Lock && c[at+heap.AttVarConstraints] == heap.Nil && att.IsStruct() && c[att.Addr()+3] == heap.Nil
}

// fix gives a variable a value, or compares an integer with it.
func (s *solver) fix(w, value word) bool {
	w, st := s.look(w)
	if st == 0 {
		return s.same(w, value)
	}
	return s.has(st, value) && s.bind(st, value)
}

// bind gives a variable a value of its domain.
func (s *solver) bind(st state, value word) bool {
	switch v := s.Deref(s.Cells[st+stateVariable]); {
	case !v.IsVar():
		return s.same(v, value)
	case s.isPrivate(v):
		s.Assign(v.Addr(), value)
	case s.Bind(v, value):
		// By this the hook, which the machine will call, knows that it has nothing to do.
		s.Assign(st+stateMin, value)
		s.Assign(st+stateMax, value)
	default:
		return false
	}
	s.wakeAll(st, value)
	return true
}

// unified is attr_unify_hook/2.
func (s *solver) unified(a []word) bool {
	st, value := s.needState(a[0]), a[1]
	switch r := s.boundsOf(st); {
	case value.IsVar() && s.findState(value) == 0:
		builtin.PutAttribute(s.m, value, module, a[0])
	case value.IsVar():
		return s.merge(st, value)
	case !s.IsInteger(value):
		panic(s.TypeError("integer", value).Because("a variable with a CLP(FD) domain can take nothing else"))
	case !s.has(st, value):
		return false
	case r.lo != r.hi:
		s.wakeAll(st, value)
	}
	return true
}

// equate unifies two integers or variables, once the running propagator has ended.
func (s *solver) equate(x, y word) bool {
	s.equations = append(s.equations, [2]word{x, y})
	return true
}

func (s *solver) join(x, y word) bool {
	x, from := s.look(x)
	y, to := s.look(y)
	switch {
	case from == 0:
		return s.fix(y, x)
	case to == 0:
		return s.fix(x, y)
	case x == y:
		return true
	case x < y:
		x, y, from = y, x, to
	}
	if !s.isPrivate(x) {
		return s.Unify(x, y)
	}
	s.Assign(x.Addr(), y)
	return s.merge(from, y)
}

// merge gives the variable y the domain and the propagators of one that has been bound to it.
func (s *solver) merge(from state, y word) bool {
	_, to := s.look(y)
	s.moved = s.moved[:0]
	for event := onValue; event <= onDomain; event++ {
		for list := s.Cells[from+event]; list.IsList(); list = s.Tail(list) {
			if p := s.Head(list).Addr(); s.isAlive(p) {
				s.addWatcher(p, to+event)
				s.moved = append(s.moved, p)
			}
		}
	}
	if s.given = s.appendSpans(s.given[:0], from); !s.restrict(y, s.given) {
		return false
	}
	for _, p := range s.moved {
		if s.Poll(); s.isAlive(p) && !s.aliased(p, y) {
			return false
		}
	}
	return true
}

// aliased tells a propagator that y may now occur in it twice.
func (s *solver) aliased(p propagator, y word) bool {
	y = s.Deref(y)
	count := 0
	for _, w := range s.operands(p) {
		if y.IsVar() && s.Deref(w) == y {
			count++
		}
	}
	switch k := s.kindOf(p); {
	case count < 2:
	case k == kindDifferent || k == kindDistinct || k == kindCircuit:
		return false
	case k == kindEqual || k == kindUnequal || k == kindAtMost:
		return s.repost(p)
	}
	s.schedule(p)
	return true
}
