package core

// Revertible marks an Extension that is part of the program or of its state.
// The others, such as streams, belong to the world outside, which cannot go back.
type Revertible interface{ Revertible() }

// Backup is a Clone for Revert. It leaves uncompiled what has not been called yet.
func (m *Machine) Backup() *Machine {
	backup := new(Machine)
	m.cloneInto(backup)
	return backup
}

// Revert takes an idle machine back to when a Backup was made of it.
func (m *Machine) Revert(backup *Machine) {
	extensions, evaluator, generation := m.extensions, m.Arith, m.generation
	*m = Machine{}
	backup.cloneInto(m)
	for key, e := range extensions {
		if _, reverts := e.(Revertible); e != nil && !reverts {
			m.SetExtension(Key(key), e)
		}
	}
	// Whoever remembers a generation that was taken back must not see it again.
	m.Arith, m.generation = evaluator, generation+1
}

// CollectIfDue is CollectNow for work that never reaches a safe point.
func (m *Machine) CollectIfDue() {
	if m.WantsCollection() {
		m.collect()
	}
}

// CollectNow frees the garbage of an idle machine. Like an allocation, it panics
// if memory is short even then.
func (m *Machine) CollectNow() {
	m.RequestAtomCollection()
	m.collect()
}
