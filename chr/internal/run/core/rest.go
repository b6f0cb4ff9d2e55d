package core

// Rest gives back the memory that only a running machine needs. It is for the
// end of a call from Go, when nobody holds a word or a slice of the machine's any
// more. While a query is open it does nothing.
func (m *Machine) Rest() {
	if len(m.Choices) > 1 || len(m.contexts) > 0 {
		return
	}
	if m.WantsCollectionAtRest() {
		// If memory is still short, the next query that needs some will say so.
		m.RequestCollection()
		_ = m.tryCollect()
	}
	m.Survey()
	m.Heap.Rest()
	m.cleanups.ctx = nil
	m.restStacks()
	m.restTables()
	m.freeSites()
}

// idleExtras is how many extras an idle machine keeps room for.
const idleExtras = 1 << 8

func (m *Machine) restStacks() {
	before := m.stackBytes()
	m.Stack = m.stackArea.Rest(m.Stack[:0], 2*m.maxFrame)
	m.Choices, m.LastFrame = m.choiceArea.Rest(m.Choices, 31)[:1], len(m.Stack)-m.maxFrame
	m.Charge(m.stackBytes() - before)
	if cap(m.extras) > idleExtras {
		m.extras = nil
	}
}

func (m *Machine) tryCollect() (err error) {
	defer m.catchException(&err)
	m.collect()
	return nil
}
