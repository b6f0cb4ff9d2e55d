package core

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// roots shows the collector what a machine holds: the live slots of the current
// frame, of each choice point's frame and of all their ancestors, and the marks
// of the choice points. Clauses, tables and findall/3 bags are records, outside the heap.
type roots struct{ m *Machine }

// collect collects garbage. pc must describe the current frame.
func (m *Machine) collect() {
	if !m.WantsFullCollection() && m.SkipMinorCollection(max(m.Frame, m.Protected)) {
		m.truncate(len(m.Choices))
		return
	}
	if m.WantsFullCollection() {
		m.Store.DropSpentIndexes(&m.Heap)
	}
	m.liveSlots.Reset(max(m.Frame+int(m.pc.Size), m.Protected) + 1)
	m.markFrames(m.Frame, m.pc)
	for _, c := range m.Choices {
		m.markFrames(c.Frame, m.sites[c.Site])
	}
	for n := range m.extras {
		m.markFrames(m.Choices[m.extras[n].choice].Frame, m.extras[n].frame)
	}
	exhausted := m.Collect(roots{m})
	lock := 0
	for n := range m.Choices {
		c := &m.Choices[n]
		if c.Kind == bytecode.ChoiceGuard {
			lock = c.Mark.Top
		}
		c.Lock = lock
	}
	m.truncate(len(m.Choices))
	if exhausted != nil {
		panic(exhausted)
	}
}

// markFrames notes the live slots of a frame that is to resume at i, and those
// of its ancestors. A frame's header is noted once its ancestors have been.
func (m *Machine) markFrames(frame int, i *bytecode.Instr) {
	for frame != 0 {
		for n, set := range i.Live {
			m.liveSlots.AddEach(frame+64*n, set)
		}
		if !m.liveSlots.Add(frame - 1) {
			return
		}
		frame, i = m.parent(frame)
		m.Poll()
	}
}

func (r roots) Slots() ([]heap.Word, heap.Bitmap) { return r.m.Stack, r.m.liveSlots }

// The sentinel is left out: nothing backtracks to it.
func (r roots) Marks() int              { return len(r.m.Choices) - 1 }
func (r roots) MarkAt(i int) *heap.Mark { return &r.m.Choices[i+1].Mark }

// Marks returns the machine's choice points, as the heap sees them.
func (m *Machine) Marks() heap.Marks { return roots{m} }
