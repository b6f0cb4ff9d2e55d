package core

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/compile/clausedb"
)

// extra is the part of a choice point that has Go pointers, which machine code must not touch.
// The kinds from ChoiceCleanup on have one.
type extra struct {
	choice int
	// frame describes the frame of the choice point.
	frame *bytecode.Instr
	// discard, if set, is called when the choice point goes.
	discard func()
	// query, if set, ends then.
	query *Query

	// clauses is the search of a call, or with proc that of clause/2 or retract/1.
	clauses clausedb.Cursor
	proc    *Proc

	// table is the one that answers are taken from.
	table *table

	redo Redo
	// first is the built-in's first choice point: see Machine.retry.
	first int
}

// pushChoice pushes a choice point for the current frame, of size slots.
func (m *Machine) pushChoice(kind bytecode.ChoiceKind, site, size int32) {
	n := len(m.Choices)
	if n == cap(m.Choices) {
		m.resizeChoices(n + m.growth(n, 1, choiceBytes))
	}
	m.Choices = m.Choices[:n+1]
	m.Protected, m.Bar = max(m.Protected, m.Frame+int(size)), m.Top
	if kind == bytecode.ChoiceGuard {
		m.Lock = m.Top
	}
	c := &m.Choices[n]
	c.Mark, c.Site, c.Frame, c.Protected, c.Lock, c.Kind = m.Mark(), site, m.Frame, m.Protected, m.Lock, kind
}

// pushExtra pushes a choice point whose frame is described by i.
func (m *Machine) pushExtra(kind bytecode.ChoiceKind, i *bytecode.Instr, x extra) {
	m.pushChoice(kind, bytecode.FailSite, i.Size)
	x.choice, x.frame = len(m.Choices)-1, i
	m.extras, m.ExtraAt = append(m.extras, x), x.choice
}

// truncate keeps n choice points. Those that go must have no extra.
func (m *Machine) truncate(n int) {
	m.Choices = m.Choices[:n]
	c := &m.Choices[n-1]
	m.Protected, m.Bar, m.Lock = c.Protected, max(c.Mark.Top, m.LeastBar), c.Lock
}

// cut keeps at most n choice points. It may run cleanup goals, so pc must be
// current; it returns the first error that one of them raises.
func (m *Machine) cut(n int) (err error) {
	for n <= m.ExtraAt {
		last := len(m.extras) - 1
		x, c := m.extras[last], m.Choices[m.ExtraAt]
		m.extras[last], m.extras, m.ExtraAt = extra{}, m.extras[:last], 0
		if last > 0 {
			m.ExtraAt = m.extras[last-1].choice
		}
		m.truncate(x.choice)
		if x.discard != nil {
			x.discard()
		} else if x.query != nil {
			x.query.end()
		}
		if c.Kind == bytecode.ChoiceCleanup {
			if problem := m.cleanUp(m.Stack[c.Frame]); err == nil {
				err = problem
			}
		}
	}
	if n < len(m.Choices) {
		m.truncate(n)
	}
	return err
}

func (m *Machine) mustCut(n int) {
	if err := m.cut(n); err != nil {
		Rethrow(err)
	}
}

// restore undoes everything since the newest choice point.
func (m *Machine) restore() {
	c := &m.Choices[len(m.Choices)-1]
	m.Undo(c.Mark)
	m.Frame = c.Frame
}

// backtrack returns where to resume after a failure, or nil if the query whose
// barrier is the choice point base has no more solutions.
func (m *Machine) backtrack(base int) *bytecode.Instr {
	for {
		newest := len(m.Choices) - 1
		c := &m.Choices[newest]
		m.Undo(c.Mark)
		if m.Frame = c.Frame; c.Kind <= bytecode.ChoiceCatch {
			m.truncate(newest)
			next := m.sites[c.Site]
			m.pollAt(next)
			return next
		}
		i := m.extras[len(m.extras)-1].frame
		m.pc = i
		m.Poll()
		var next *bytecode.Instr
		switch c.Kind {
		case bytecode.ChoiceClauses:
			next = m.retryClauses(i)
		case bytecode.ChoiceRedo:
			m.countRedo()
			next = m.retry(i)
		case bytecode.ChoiceGenerator:
			next = m.retryGenerator()
		case bytecode.ChoiceAnswers:
			next = m.retryAnswers()
		default:
			if newest == base {
				return nil
			}
			m.mustCut(newest)
		}
		if next != nil {
			return next
		}
	}
}
