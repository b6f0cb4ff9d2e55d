package core

import (
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// A term becomes a body, for a clause or for call/1, before any of it runs. A
// goal that is a variable then means call/1, whatever it is bound to later, and
// one that is a number is an error.

var (
	andFunctor    = heap.Functor(term.Comma, 2)
	orFunctor     = heap.Functor(term.Semicolon, 2)
	barFunctor    = heap.Functor(term.Bar, 2)
	ifFunctor     = heap.Functor(term.Arrow, 2)
	softIfFunctor = heap.Functor(term.SoftArrow, 2)
	notFunctor    = heap.Functor(term.Not, 1)
	// atomDeterministic is $/0, a cut that also promises one solution.
	atomDeterministic = heap.Atom(term.Intern("$"))
)

func isControlFunctor(f heap.Word) bool {
	return f == andFunctor || f == orFunctor || f == ifFunctor || f == notFunctor || f == softIfFunctor || f == barFunctor
}

// checkBody raises an error unless every goal of body could be called. toRun says that the body
// needs convertBody to run correctly, as when a goal is a variable. toShow says that it needs
// that at least to look as clause/2 should give it, as ((a, b), c) does.
func (m *Machine) checkBody(body heap.Word) (toRun, toShow bool) {
	var buffer [16]heap.Word
	todo, goal := buffer[:0], body
	for steps := 0; ; steps++ {
		if steps == m.Top && !m.Acyclic(body) {
			panic(term.RepresentationError("acyclic_term"))
		}
		switch goal = m.Deref(goal); {
		case goal.IsStruct():
			f, args := m.Cells[goal.Addr()], m.Cells[goal.Addr()+1:]
			if isControlFunctor(f) {
				if goal = args[0]; f != notFunctor {
					todo = append(todo, args[1])
				}
				toShow = toShow || f == barFunctor || f == andFunctor && m.HasFunctor(m.Deref(goal), andFunctor)
				m.Poll()
				continue
			}
			if f != colonFunctor {
				break
			}
			if module := m.Deref(args[0]); module.IsAtom() {
				goal, toShow = args[1], true
				continue
			} else if !module.IsVar() {
				panic(m.TypeError("module", module))
			}
			toRun = true
		case goal.IsVar() || goal == atomDeterministic:
			toRun = true
		case !goal.IsCallable():
			panic(m.TypeError("callable", body))
		}
		if len(todo) == 0 {
			return toRun, toRun || toShow
		}
		todo, goal = todo[:len(todo)-1], todo[len(todo)-1]
	}
}

// convertBody returns a checked body, for use in the module home, with its
// variable goals in call/1, its conjunctions nested to the right, and each module
// prefix moved in to the goals.
func (m *Machine) convertBody(body heap.Word, home term.Atom) heap.Word {
	type job struct {
		cell   int
		goal   heap.Word
		module term.Atom
	}
	qualified := func(module term.Atom, goal heap.Word) heap.Word {
		return m.NewStruct(term.Colon, heap.Atom(module), goal)
	}
	result := m.NewVar().Addr()
	for todo := []job{{result, body, home}}; len(todo) > 0; {
		m.Poll()
		j := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		module, goal := m.strip(j.module, j.goal)
		if goal == atomDeterministic {
			goal = heap.Atom(term.Cut)
		}
		if !goal.IsStruct() || !isControlFunctor(m.FunctorOf(goal)) {
			isOpen := goal.IsVar() || m.HasFunctor(goal, colonFunctor)
			if module != home && goal != heap.Atom(term.Cut) {
				goal = qualified(module, goal)
			}
			if isOpen {
				goal = m.NewStruct(term.Call, goal)
			}
			m.Fill(j.cell, goal)
			continue
		}
		f := m.FunctorOf(goal)
		inner, first := m.strip(module, m.Arg(goal, 0))
		switch {
		case f == andFunctor && m.HasFunctor(first, andFunctor):
			rest := m.NewStruct(term.Comma, qualified(inner, m.Arg(first, 1)), m.Arg(goal, 1))
			todo = append(todo, job{j.cell, m.NewStruct(term.Comma, qualified(inner, m.Arg(first, 0)), rest), module})
			continue
		case f == barFunctor:
			f = orFunctor
		}
		left := m.Arg(goal, 0)
		// ( m:(a -> b) ; c ) is a disjunction. With the prefix moved in, it would read as an
		// if-then-else, so a true is added.
		if f == orFunctor && left != first && (m.HasFunctor(first, ifFunctor) || m.HasFunctor(first, softIfFunctor)) {
			left = m.NewStruct(term.Comma, left, heap.Atom(term.True))
		}
		converted := m.NewBlank(f.Name(), f.Arity())
		m.Fill(j.cell, converted)
		if f != notFunctor {
			todo = append(todo, job{converted.Addr() + 2, m.Arg(goal, 1), module})
		}
		todo = append(todo, job{converted.Addr() + 1, left, module})
	}
	return m.Cells[result]
}

// beginBody checks a control construct that is being meta-called, and converts it
// if need be. Its arguments are in the current frame, and stay there.
func (m *Machine) beginBody(f heap.Word, module term.Atom) {
	if f.Arity() == 0 {
		return
	}
	m.pc = failInstr
	args := m.Stack[m.Frame:][:f.Arity()]
	top := m.Top
	body := m.NewStruct(f.Name(), args...)
	if toRun, _ := m.checkBody(body); !toRun || f == colonFunctor {
		m.Top = top
		return
	}
	copy(args, m.Args(m.convertBody(body, module)))
}
