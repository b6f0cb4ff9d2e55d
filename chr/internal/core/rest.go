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
		_ = m.tryCollect()
	}
	m.Heap.Rest()
	m.cleanups.ctx = nil
	m.restStacks()
}

// idleEntries is how much stack an idle machine keeps.
const idleEntries = 1 << 10

func (m *Machine) restStacks() {
	if len(m.Stack) > 2*m.maxFrame+8*idleEntries {
		m.resizeStack(2*m.maxFrame, nil)
	}
	if cap(m.Choices) > idleEntries {
		m.resizeChoices(32)
		m.extras = nil
	}
}

func (m *Machine) tryCollect() (err error) {
	defer m.catchException(&err)
	m.collect()
	return nil
}
