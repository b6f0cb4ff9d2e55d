package core

import (
	"github.com/gochr/gochr/chr/internal/heap"
)

type choiceKind uint8

const (
	choiceBranch  choiceKind = iota // resume at alt
	choiceGuard                     // the same; while it exists, older variables are locked
	choiceCatch                     // the same; while its frame is an ancestor, it catches
	choiceCleanup                   // when it goes, run the goal in slot 0 of its frame
	choiceClauses                   // try the next clause
	choiceRedo                      // try a built-in again
	choiceBarrier                   // the start of a query
)

// choice is a choice point. The oldest is a sentinel that is never resumed.
type choice struct {
	mark  heap.Mark
	alt   *instr
	frame int
	// protected and lock are the machine's while this is the newest.
	protected, lock int
	kind            choiceKind
}

// extra is the rest of a choice point from choiceCleanup on.
type extra struct {
	choice int
	// discard, if set, is called when the choice point goes.
	discard func()

	clauses []*clause
	clock   uint64

	redo Redo
	// first is the built-in's first choice point: see Machine.retry.
	first int
}

// pushChoice pushes a choice point for the current frame, of size slots.
func (m *Machine) pushChoice(kind choiceKind, alt *instr, size int32) {
	n := len(m.choices)
	if n == cap(m.choices) {
		m.resizeChoices(n + m.growth(n, 1, choiceBytes))
	}
	m.choices = m.choices[:n+1]
	m.protected, m.Bar = max(m.protected, m.frame+int(size)), m.Top
	if kind == choiceGuard {
		m.Lock = m.Top
	}
	c := &m.choices[n]
	c.mark, c.alt, c.frame, c.protected, c.lock, c.kind = m.Mark(), alt, m.frame, m.protected, m.Lock, kind
}

// pushExtra pushes a choice point whose frame is described by i.
func (m *Machine) pushExtra(kind choiceKind, i *instr, x extra) {
	m.pushChoice(kind, i, i.size)
	x.choice = len(m.choices) - 1
	m.extras, m.extraAt = append(m.extras, x), x.choice
}

// truncate keeps n choice points. Those that go must have no extra.
func (m *Machine) truncate(n int) {
	m.choices = m.choices[:n]
	c := &m.choices[n-1]
	m.protected, m.Bar, m.Lock = c.protected, max(c.mark.Top, m.Floor), c.lock
}

// cut keeps at most n choice points. It may run cleanup goals, so pc must be
// current; it returns the first error that one of them raises.
func (m *Machine) cut(n int) (err error) {
	for n <= m.extraAt {
		last := len(m.extras) - 1
		x, c := m.extras[last], m.choices[m.extraAt]
		m.extras[last], m.extras, m.extraAt = extra{}, m.extras[:last], 0
		if last > 0 {
			m.extraAt = m.extras[last-1].choice
		}
		m.truncate(x.choice)
		if x.discard != nil {
			x.discard()
		}
		if c.kind == choiceCleanup {
			if problem := m.cleanUp(m.stack[c.frame]); err == nil {
				err = problem
			}
		}
	}
	if n < len(m.choices) {
		m.truncate(n)
	}
	return err
}

func (m *Machine) mustCut(n int) {
	if err := m.cut(n); err != nil {
		Rethrow(err)
	}
}

func (m *Machine) cleanUp(goal heap.Word) error {
	q, err := m.open(m.User().Name, goal)
	if err != nil {
		return err
	}
	defer q.Commit()
	_, err = q.Next(m.Ctx())
	return err
}

// restore undoes everything since the newest choice point.
func (m *Machine) restore() {
	c := &m.choices[len(m.choices)-1]
	m.Undo(c.mark)
	m.frame = c.frame
}

// backtrack returns where to resume after a failure, or nil if the query whose
// barrier is the choice point base has no more solutions.
func (m *Machine) backtrack(base int) *instr {
	for {
		newest := len(m.choices) - 1
		c := &m.choices[newest]
		m.Undo(c.mark)
		if m.frame = c.frame; c.kind <= choiceCatch {
			m.truncate(newest)
			m.Poll()
			return c.alt
		}
		m.pc = c.alt
		m.Poll()
		var next *instr
		switch c.kind {
		case choiceClauses:
			next = m.retryClauses(c.alt)
		case choiceRedo:
			next = m.retry(c.alt)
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
