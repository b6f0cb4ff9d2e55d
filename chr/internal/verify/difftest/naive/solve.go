package naive

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// then is the rest of a run. A goal calls it once for each solution, and tries
// the next if it returns nil.
type then func() *stop

// stop ends the search for more solutions on its way up the Go stack. With a ball
// it is an exception; otherwise it is a cut, and stands for the place that made it.
type stop struct{ ball term.Term }

func throw(name string, args ...term.Term) *stop {
	return &stop{term.Error.Of(term.New(name, args...), &term.Var{})}
}

// solve runs a goal in which ! returns cut.
func (m *machine) solve(goal term.Term, cut *stop, next then) *stop {
	m.step()
	if term.IsVar(goal) {
		return m.call(goal, next)
	}
	name, args, _ := term.Callable(goal)
	pi := term.Indicator{Name: name, Arity: len(args)}
	switch pi {
	case term.Indicator{Name: term.Cut}:
		if s := next(); s != nil {
			return s
		}
		return cut
	case term.Indicator{Name: term.Comma, Arity: 2}:
		return m.solve(args[0], cut, func() *stop { return m.solve(args[1], cut, next) })
	case term.Indicator{Name: term.Semicolon, Arity: 2}:
		return m.branch(args[0], args[1], cut, next)
	case term.Indicator{Name: term.Arrow, Arity: 2}, term.Indicator{Name: term.SoftArrow, Arity: 2}:
		return m.branch(goal, term.Fail, cut, next)
	}
	if name == term.Call {
		return m.call(m.extend(args[0], args[1:]), next)
	}
	if m.rules != nil {
		if s, ok := m.rules.solve(pi, goal, next); ok {
			return s
		}
	}
	if run := builtins[pi]; run != nil {
		return run(m, args, next)
	}
	clauses, ok := m.clauses[pi]
	if !ok {
		return throw("existence_error", term.New("procedure"), pi.Term())
	}
	own := &stop{}
	s := each(m, clauses, func(c *clause) *stop {
		if m.clash(args, c.head) {
			return nil
		}
		if m.wakesInVain(goal, c) {
			panic(surrender("a wake-up that clause selection may spare"))
		}
		fresh := renaming{}
		return m.equate(goal, m.rebuild(c.head, fresh.of), func() *stop { return m.solve(m.rebuild(c.body, fresh.of), own, next) })
	})
	return unless(own, s)
}

// wakesInVain reports whether a clause would wake a goal, and then fail in one of the
// unifications that start its body. As in SWI-Prolog, those may count as the head.
func (m *machine) wakesInVain(goal term.Term, c *clause) bool {
	if m.rules != nil || len(m.attributes) == 0 {
		return false
	}
	mark, woken, fresh := len(m.trail), len(m.woken), renaming{}
	defer func() { m.undo(mark); m.woken = m.woken[:woken] }()
	if !m.unify(goal, m.rebuild(c.head, fresh.of)) {
		return false
	}
	for _, first := range term.Conjuncts(c.body) {
		sides, ok := term.Match(first, term.Equals, 2)
		if !ok {
			break
		}
		if wakes := len(m.woken) > woken; !m.unify(m.rebuild(sides[0], fresh.of), m.rebuild(sides[1], fresh.of)) {
			return wakes
		}
	}
	return false
}

// unless returns s, or nil for a cut that has arrived.
func unless(own, s *stop) *stop {
	if s == own {
		return nil
	}
	return s
}

// each tries the choices in turn, each from the same state.
func each[T any](m *machine, choices []T, try func(T) *stop) *stop {
	mark := len(m.trail)
	for _, choice := range choices {
		if s := try(choice); s != nil {
			return s
		}
		m.undo(mark)
	}
	return nil
}

func (m *machine) extend(goal term.Term, more []term.Term) term.Term {
	if name, args, ok := term.Callable(m.deref(goal)); ok {
		return name.Of(slices.Concat(args, more)...)
	}
	return goal
}

// call runs a goal whose cuts are its own.
func (m *machine) call(goal term.Term, next then) *stop {
	switch goal = m.deref(goal); {
	case term.IsVar(goal):
		return throw("instantiation_error")
	case rank(goal) < atomRank:
		return throw("type_error", term.New("callable"), goal)
	}
	own := &stop{}
	return unless(own, m.solve(m.asBody(goal), own, next))
}

// asBody replaces the goals that are bound variables by their values, so that a
// cut among those is a cut of the whole.
func (m *machine) asBody(goal term.Term) term.Term {
	name, args, _ := term.Callable(m.deref(goal))
	if len(args) == 2 && slices.Contains([]term.Atom{term.Comma, term.Semicolon, term.Arrow, term.SoftArrow}, name) {
		return name.Of(m.asBody(args[0]), m.asBody(args[1]))
	}
	return m.deref(goal)
}

// once keeps the bindings of the first solution. What it returns can only be an
// exception.
func (m *machine) once(goal term.Term) (ok bool, s *stop) {
	found, mark := &stop{}, len(m.trail)
	if s = m.call(goal, func() *stop { return found }); s == nil {
		m.undo(mark)
	}
	return s == found, unless(found, s)
}

func (m *machine) branch(left, right term.Term, cut *stop, next then) *stop {
	if test, action, ok := split(left, "->"); ok {
		holds, s := m.once(test)
		if s != nil {
			return s
		} else if holds {
			return m.solve(action, cut, next)
		}
		return m.solve(right, cut, next)
	}
	mark, held := len(m.trail), false
	var s *stop
	if test, action, ok := split(left, "*->"); ok {
		s = m.call(test, func() *stop {
			held = true
			return m.solve(action, cut, next)
		})
	} else {
		s = m.solve(left, cut, next)
	}
	if s != nil || held {
		return s
	}
	m.undo(mark)
	return m.solve(right, cut, next)
}

func (m *machine) catch(args []term.Term, next then) *stop {
	mark := len(m.trail)
	var fromOutside *stop
	s := m.call(args[0], func() *stop {
		fromOutside = next()
		return fromOutside
	})
	if s == nil || s == fromOutside {
		return s
	}
	if m.undo(mark); !m.unify(args[1], s.ball) {
		return s
	}
	return m.wake(func() *stop { return m.call(args[2], next) })
}

// equate unifies, and runs what that wakes.
func (m *machine) equate(a, b term.Term, next then) *stop {
	if !m.unify(a, b) {
		return nil
	}
	return m.wake(next)
}

func (m *machine) wake(next then) *stop {
	for _, pair := range m.different {
		if m.identical(pair[0], pair[1]) {
			return nil
		}
	}
	woken := m.woken
	if m.woken = nil; len(woken) == 0 {
		return next()
	} else if m.rules != nil {
		return m.rules.wake(woken, next)
	}
	var hooks []term.Term
	for _, v := range woken {
		a := m.attributes[v]
		hooks = append(hooks, term.New("$hook", a.module, a.value, v))
	}
	return m.call(term.Conjunction(hooks...), next)
}
