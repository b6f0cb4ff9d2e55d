package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// locks reports whether the running guard protects v, which is older than it.
//
// '$chr_guard'/1 protects all such variables. '$chr_guard'/2 protects those of
// some terms. The alternative of its choice point is a Move that does nothing, and
// lists those terms as its Args. They are searched only now, so a guard that binds nothing old
// pays nothing for them.
func (m *Machine) locks(v heap.Word) bool {
	for _, c := range slices.Backward(m.Choices) {
		if c.Kind != bytecode.ChoiceGuard {
			continue
		}
		alt := m.sites[c.Site]
		if alt.Op != bytecode.Move || len(alt.Args) == 0 {
			return true
		}
		// Most often the variable is a whole argument, and another may be large.
		locked := func(a bytecode.Arg) heap.Word { return m.Deref(m.Stack[c.Frame+int(a.Slot)]) }
		return slices.ContainsFunc(alt.Args, func(a bytecode.Arg) bool { return locked(a) == v }) ||
			slices.ContainsFunc(alt.Args, func(a bytecode.Arg) bool {
				return !m.Walk(locked(a), func(w heap.Word) bool { return w != v })
			})
	}
	return true
}
