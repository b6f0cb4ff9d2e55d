package builtin

import (
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// outline is '$outline'(+Vars, +Term, -Outline, -Holes, -Parts). Parts lists the
// largest subterms that have none of Vars, and Outline is Term with a variable
// of Holes for each. Copying an outline and filling its holes renames Vars, and
// shares all the rest.
func outline(m *core.Machine, a []heap.Word) bool {
	if !m.Acyclic(a[1]) {
		panic(term.RepresentationError("acyclic_term"))
	}
	// outlines has the subterms seen so far, with 0 for those that have none of Vars.
	outlines := map[heap.Word]heap.Word{}
	for _, v := range m.Items(a[0]) {
		outlines[v] = v
	}
	var holes, parts []heap.Word
	outlineOf := func(w heap.Word) heap.Word {
		if known := outlines[w]; known != 0 {
			return known
		}
		if w.IsAtomic() {
			return w
		}
		holes, parts = append(holes, m.NewVar()), append(parts, w)
		return holes[len(holes)-1]
	}
	for todo := []heap.Word{a[1]}; len(todo) > 0 && a[1].IsCompound(); m.Poll() {
		w, waiting, isOpen := todo[len(todo)-1], len(todo), false
		arity := m.FunctorOf(w).Arity()
		for i := range arity {
			arg := m.Arg(w, i)
			known, seen := outlines[arg]
			if isOpen = isOpen || known != 0; !seen && arg.IsCompound() {
				todo = append(todo, arg)
			}
		}
		if len(todo) > waiting {
			continue
		}
		if todo, outlines[w] = todo[:waiting-1], 0; isOpen {
			args := make([]heap.Word, arity)
			for i := range args {
				args[i] = outlineOf(m.Arg(w, i))
			}
			outlines[w] = m.NewStruct(m.FunctorOf(w).LentName(), args...)
		}
	}
	return m.Unify(a[2], outlineOf(a[1])) && m.Unify(a[3], m.NewList(holes, heap.Nil)) && m.Unify(a[4], m.NewList(parts, heap.Nil))
}
