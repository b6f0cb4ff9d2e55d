package store

import "github.com/gochr/gochr/chr/internal/run/heap"

// A suspension may have a note: a term that is freed with it, and moves with it when the rules
// change. It lies in the history, as a firing of a rule number that no rule has. Snapshots and
// the journal leave it out.

var (
	noteRule = heap.Int(0)
	noteHash = hashWord(0)
)

// Note returns the note of a suspension, or 0.
func Note(h *heap.Heap, susp heap.Word) heap.Word {
	history := h.Cells[susp.Addr()+suspHistory]
	if history == heap.Nil {
		return 0
	}
	for f := h.Cells[chain(h, history, noteHash)]; f != heap.Nil; f = h.Cells[f.Addr()+firingNext] {
		if isNote(h, f) {
			return h.Cells[f.Addr()+firingStates]
		}
	}
	return 0
}

// AddNote gives a note to a suspension that has none.
func AddNote(h *heap.Heap, susp, note heap.Word) { addFiring(h, susp, noteHash, noteRule, 1)[0] = note }

func isNote(h *heap.Heap, firing heap.Word) bool {
	return h.Cells[firing.Addr()+firingRule] == noteRule
}
