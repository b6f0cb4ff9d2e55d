package store

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// A key in a sorted index may come from inside a compound, which setarg/3 can change. So the store
// notes the functors of the compounds that it has looked into. Once a term with one of those is
// changed, sorted indexes use only arguments that are constants, and the functors of the others.

// insides is what the store knows of that.
type insides struct {
	// count is the length of functors, for machine code to test.
	count      int
	functors   []heap.Word
	areChanged bool
}

// mostFunctors is how many are noted. With more, any change counts.
const mostFunctors = 64

func (in *insides) add(functor heap.Word) {
	if in.count < mostFunctors && !slices.Contains(in.functors, functor) {
		// Clones share the slice.
		in.functors = append(slices.Clip(in.functors), functor)
		in.count++
	}
}

// note takes in what the key of a constraint depends on.
func (in *insides) note(h *heap.Heap, sh *shape, args []heap.Word) {
	in.noteFields(h, sh.hashed, args)
	in.noteFields(h, sh.numbers, args)
}

func (in *insides) noteFields(h *heap.Heap, fields []Field, args []heap.Word) {
	for _, f := range fields {
		if f.Formula != nil {
			in.noteFields(h, f.Formula.Operands, args)
			continue
		}
		for depth := range f.Path {
			outer := Field{Path: f.Path[:depth]}
			if w := h.Deref(outer.within(h, args[f.Position])); w.IsCompound() {
				in.add(h.FunctorOf(w))
			}
		}
		if w, nodes := h.Deref(f.within(h, args[f.Position])), prefixNodes; w.IsCompound() && !f.isFunctor {
			h.Walk(w, func(w heap.Word) bool {
				if nodes--; w.IsCompound() {
					in.add(h.FunctorOf(w))
				}
				return nodes > 0
			})
		}
	}
}

// NoteChange is to be called when an argument of a compound is replaced.
func (s *Store) NoteChange(h *heap.Heap, compound heap.Word) {
	if in := &s.insides; in.count == mostFunctors || in.count > 0 && slices.Contains(in.functors, h.FunctorOf(compound)) {
		*in = insides{areChanged: true}
	}
}

func (s *Store) mayLookAt(f Field) bool { return !s.insides.areChanged || !f.hasPath() }

func (s *Store) patternDepth() int {
	if s.insides.areChanged {
		return 0
	}
	return deepestPattern
}
