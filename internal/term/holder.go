package term

import (
	"runtime"
	"slices"
)

// atomOverhead is what the table and a holder spend on an atom besides its text.
const atomOverhead = 112

// freedName is what a bug would see that used an atom after it was freed.
const freedName = "<freed atom>"

// AtomCost returns the bytes that an atom with this name counts for.
func AtomCost(name string) int64 { return int64(len(name)) + atomOverhead }

// Holder keeps transient atoms from being freed, until it sweeps them out or is
// itself unreachable. The zero value holds none. It is not safe for concurrent use.
type Holder struct {
	own *holding
	// inherited is shared with other holders, and never changes.
	inherited *holding
}

// holding is one share in each of some atoms.
type holding struct {
	// The list is an object of its own, so that the cleanup can have it.
	*atomList
	older *holding
}

type atomList struct {
	order []Atom
	has   atomSet
}

// Intern returns the atom with this name, which stays valid while h holds it, and
// its AtomCost if that is new to h.
func (h *Holder) Intern(name string) (a Atom, cost int64) {
	if isCharacter(name) {
		return Intern(name), 0
	}
	a = atoms.intern(name, true, func(a Atom) { cost = h.Hold(a) })
	return a, cost
}

// Lender makes atoms that are transient if they are new, and says how long they last.
type Lender interface{ LendAtom(name string) Atom }

// LendAtom is Intern without the cost.
func (h *Holder) LendAtom(name string) Atom {
	a, _ := h.Intern(name)
	return a
}

// Borrow returns the atom with this name from a lender, or for good if that is nil.
func Borrow(from Lender, name string) Atom {
	if from == nil {
		return Intern(name)
	}
	return from.LendAtom(name)
}

// Hold is Intern for an atom that somebody is holding.
func (h *Holder) Hold(a Atom) (cost int64) {
	if !a.Transient() {
		return 0
	}
	if h.own == nil {
		h.own = &holding{atomList: new(atomList)}
		runtime.AddCleanup(h.own, func(l *atomList) { release(l.order) }, h.own.atomList)
	}
	if !h.own.has.add(a) {
		return 0
	}
	a.slot().holders.Add(1)
	h.own.order = append(h.own.order, a)
	runtime.KeepAlive(h.own)
	return AtomCost(a.String())
}

// Share returns another holder of the same atoms, at a cost that ignores how many
// they are. Earlier results of Mark become invalid.
func (h *Holder) Share() Holder {
	if h.Mark() > 0 {
		h.own.older, h.own.has = h.inherited, atomSet{}
		h.own, h.inherited = nil, h.own
	}
	return Holder{inherited: h.inherited}
}

// Mark returns the position that the next atom which is new to h will have.
func (h *Holder) Mark() int {
	if h.own == nil {
		return 0
	}
	return len(h.own.order)
}

// Everything is a position for Sweep that is before even the inherited atoms.
const Everything = -1

// Sweep lets go of the atoms from a Mark on that are not live, and returns the cost
// that h is rid of. A pinned atom has been paid for for good. Sweep gives up, having
// done part of its work, as soon as stop returns true.
func (h *Holder) Sweep(from int, live func(Atom) bool, stop func() bool) (saved int64) {
	if from == Everything {
		from, saved = 0, h.disinherit(live, stop)
	}
	own := h.own
	if own == nil {
		return saved
	}
	kept, rest := own.order[:from], own.order[from:]
	for dead := []Atom(nil); len(rest) > 0 && !stop(); dead = dead[:0] {
		batch := rest[:min(len(rest), batchAtoms)]
		for _, a := range batch {
			transient := a.Transient()
			if transient && live(a) {
				kept = append(kept, a)
				continue
			}
			if transient {
				saved += AtomCost(a.String())
			}
			own.has.remove(a)
			dead = append(dead, a)
		}
		release(dead)
		rest = rest[len(batch):]
	}
	if own.order = append(kept, rest...); cap(own.order) > 16*len(own.order)+16*batchAtoms {
		// Neither shrinks by itself.
		own.order, own.has = slices.Clone(own.order), atomSet{}
		for _, a := range own.order {
			own.has.add(a)
		}
	}
	runtime.KeepAlive(own)
	return saved
}

// disinherit takes its own share in the inherited atoms that are live.
func (h *Holder) disinherit(live func(Atom) bool, stop func() bool) (saved int64) {
	var gained int64
	for old := h.inherited; old != nil; old = old.older {
		for batch := range slices.Chunk(old.order, batchAtoms) {
			if stop() {
				return -gained
			}
			for _, a := range batch {
				if a.Transient() {
					saved += AtomCost(a.String())
				}
				if live(a) {
					gained += h.Hold(a)
				}
			}
		}
	}
	h.inherited = nil
	return saved - gained
}

// Clear lets go of every atom.
func (h *Holder) Clear() {
	h.inherited = nil
	h.Sweep(0, func(Atom) bool { return false }, func() bool { return false })
}

// batchAtoms is how many atoms are released while other systems wait for the table.
const batchAtoms = 1 << 10

// release gives up one share in each atom.
func release(list []Atom) {
	for batch := range slices.Chunk(list, batchAtoms) {
		atoms.mu.Lock()
		for _, a := range batch {
			if s := a.slot(); s.holders.Add(-1) == 0 && !s.pinned.Load() {
				atoms.byName.remove(a, s.hash)
				s.name, atoms.free = freedName, append(atoms.free, a&^transientBit)
			}
		}
		atoms.mu.Unlock()
	}
}
