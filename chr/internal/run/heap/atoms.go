package heap

import (
	"math/bits"

	"github.com/gochr/gochr/internal/term"
)

// An atom that a running program makes, with atom_concat/3 say, is transient: it can be freed
// again. The heap has a term.Holder, which keeps its transient atoms alive. From time to time
// a collection looks for the atoms that are still referred to: in the cells, the roots, the
// trail, and the records that the machine shows it. It lets go of the others.
//
// Go code needs no such care. Word.Atom pins the atom that it returns, which is then never
// freed. Word.LentAtom does not, but a built-in can use that atom, or the word itself, until it
// returns. That holds even if it runs a query meanwhile, since an inner query frees only the
// atoms that are new since it began.

// spareAtomBytes is how many bytes of new atoms it takes to make a search for dead ones worthwhile.
const spareAtomBytes = 256 << 10

// RecordRoots is Roots that also knows the records that keep atoms alive.
type RecordRoots interface {
	Roots
	// EachRecord visits runs of whole records.
	EachRecord(visit func([]Word))
}

type atomState struct {
	term.Holder
	// bytes is what atoms count against the memory limit. unchecked says that it has grown
	// since it was last compared with that limit.
	bytes     int64
	unchecked bool
	scope     AtomScope
	// urgent says that memory has run out since dead atoms were last looked for, and
	// waited counts the cells that full collections have dealt with since then.
	urgent bool
	waited int64
}

// AtomScope says which atoms a collection may free.
type AtomScope struct {
	// from is a Mark of the holder: only atoms that came after it may be freed. settled is
	// the bytes of atoms when the scope began, or when dead ones were last looked for.
	from    int
	settled int64
}

func (a *atomState) share() atomState {
	return atomState{Holder: a.Share(), bytes: a.bytes, scope: AtomScope{term.Everything, a.bytes}}
}

// ProtectAtoms keeps every atom that the heap holds now, until its result is passed
// to RestoreAtoms.
func (h *Heap) ProtectAtoms() (outer AtomScope) {
	outer, h.atoms.scope = h.atoms.scope, AtomScope{h.atoms.Mark(), h.atoms.bytes}
	return outer
}

// RestoreAtoms ends a ProtectAtoms.
func (h *Heap) RestoreAtoms(outer AtomScope) {
	if h.atoms.scope = outer; h.atomsDue() {
		h.RequestCollection()
	}
}

// NewAtom returns the atom with this name, as a word that is valid for as long as
// any other.
func (h *Heap) NewAtom(name string) Word {
	if len(name) > spareAtomBytes {
		h.Reserve(term.AtomCost(name))
	}
	a := h.LendAtom(name)
	h.affordAtoms()
	return Atom(a)
}

// LendAtom returns the atom with this name, for a tree that is imported before the
// machine next runs. Only that will check the memory limit.
func (h *Heap) LendAtom(name string) term.Atom {
	a, cost := h.atoms.Intern(name)
	h.chargeAtom(cost)
	return a
}

func (h *Heap) holdAtom(a term.Atom) term.Atom {
	if a.MayBeTransient() {
		h.chargeAtom(h.atoms.Hold(a))
	}
	return a
}

func (h *Heap) chargeAtom(cost int64) {
	if cost == 0 {
		return
	}
	h.charged, h.atoms.bytes, h.atoms.unchecked = h.charged+cost, h.atoms.bytes+cost, true
	if h.atomsDue() {
		h.RequestCollection()
	}
}

func (h *Heap) affordAtoms() {
	if h.atoms.unchecked {
		h.atoms.unchecked = false
		h.Afford(0)
	}
}

// atomsDue reports whether it is time to look for dead atoms. That reads all that the machine
// holds, so it waits until the new atoms take half as much memory as the rest, or half of the
// room that is left under the limit.
func (h *Heap) atomsDue() bool {
	// Atoms also die while no new ones come, so enough full collections bring on a search too.
	if a := &h.atoms; a.urgent || a.bytes > spareAtomBytes && a.waited > h.Used() {
		return true
	}
	fresh := h.atoms.bytes - h.atoms.scope.settled
	if fresh <= 0 {
		return false
	}
	used := h.Used() - fresh
	room := min(h.limit-used, h.limit-h.limit/handlerShare-(h.charged-fresh))
	return h.stress || fresh > min(max(spareAtomBytes, used/2), max(room/2, used/64))
}

// RequestAtomCollection makes the next collection look for dead atoms too, if there
// are enough atoms to matter.
func (h *Heap) RequestAtomCollection() {
	h.atoms.urgent = h.atoms.bytes > h.limit/64
	h.RequestCollection()
}

// collectAtoms follows a full collection of the cells, which has left no garbage among
// them. If the machine is interrupted, it frees fewer atoms or none.
func (h *Heap) collectAtoms(roots RecordRoots) {
	var live Bitmap
	bound := term.AtomBound()
	live.Reset(int(bound))
	mark := func(a term.Atom) {
		// A root need not be a term.
		if a < bound {
			live.Add(int(a))
		}
	}
	stop := h.Interrupt.Load
	scan := func(words []Word) {
		for len(words) > 0 && !stop() {
			words = words[eachTransientUpTo(words, pollSteps, mark):]
		}
	}
	scan(h.Cells[1:h.Top])
	roots.EachRecord(scan)
	h.eachRoot(roots, func(words []Word, set uint64) {
		for ; set != 0; set &= set - 1 {
			markTransient(words[bits.TrailingZeros64(set)], mark)
		}
	})
	for _, change := range h.Trail {
		markTransient(change.old, mark)
	}
	// A scan that was cut short has missed live atoms. Interrupt stays set once it is, so if it
	// is clear now, none was.
	if stop() {
		return
	}
	saved := h.atoms.Sweep(h.atoms.scope.from, func(a term.Atom) bool { return live.Has(int(a)) }, stop)
	h.charged, h.atoms.bytes = h.charged-saved, h.atoms.bytes-saved
	h.atoms.scope.settled, h.atoms.waited = h.atoms.bytes, 0
	h.atoms.urgent = false
}

// eachTransient visits the atoms among whole cells that may be transient.
func eachTransient(cells []Word, visit func(term.Atom)) { eachTransientUpTo(cells, len(cells), visit) }

// eachTransientUpTo stops after about n cells, and returns how many it has passed.
func eachTransientUpTo(cells []Word, n int, visit func(term.Atom)) (passed int) {
	for n = min(n, len(cells)); passed < n; passed++ {
		if w := cells[passed]; w.isBoxHeader() {
			passed += w.boxCells()
		} else {
			markTransient(w, visit)
		}
	}
	return passed
}

func markTransient(w Word, visit func(term.Atom)) {
	a := term.Atom(w >> TagBits)
	if w.Tag() == TagHeader {
		a = term.Atom(w >> 32)
	} else if !w.IsAtom() {
		return
	}
	if a.MayBeTransient() {
		visit(a)
	}
}

// HoldAtoms makes a holder keep the atoms of w.
func (h *Heap) HoldAtoms(holder *term.Holder, w Word) {
	h.Walk(w, func(w Word) bool {
		if w.IsCallable() {
			holder.Hold(h.FunctorOf(w).LentName())
		}
		return true
	})
}
