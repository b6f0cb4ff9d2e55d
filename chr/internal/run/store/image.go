package store

import (
	"cmp"
	"iter"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file lets a store be read out and built again, without its layout.

// SerialOf returns the serial number of a suspension. It counts from 1, and stays
// the same when the constraint moves to another type.
func SerialOf(h *heap.Heap, susp heap.Word) int64 { return int64(state(h, susp) >> serialShift) }

// InsertAt is Insert for a constraint that has its serial number. Those of a
// type must come oldest first.
func (s *Store) InsertAt(h *heap.Heap, t *Type, args []heap.Word, serial int64) heap.Word {
	defer func(last heap.Word) { s.serial = max(last, s.serial) }(s.serial)
	s.serial = heap.Word(serial-1) << serialShift
	return s.Insert(h, t, args)
}

// Stored is a suspension with its serial number.
type Stored struct {
	Susp   heap.Word
	Serial int64
}

// Since returns the constraints that are later than a serial number, oldest
// first. It does not look at the others.
func (s *Store) Since(h *heap.Heap, serial int64) (all []Stored) {
	for _, t := range s.order {
		start := len(all)
		for susp, rest := Next(h, t.all(h)); susp != 0 && SerialOf(h, susp) > serial; susp, rest = Next(h, rest) {
			h.Poll()
			all = append(all, Stored{susp, SerialOf(h, susp)})
		}
		slices.Reverse(all[start:])
	}
	sortByAge(h, all)
	return all
}

func sortByAge(h *heap.Heap, all []Stored) {
	slices.SortFunc(all, func(a, b Stored) int {
		h.Poll()
		return cmp.Compare(a.Serial, b.Serial)
	})
}

// RemovedUpTo returns the constraints, no later than a serial number, whose
// removal is on the trail. They come oldest first.
func (s *Store) RemovedUpTo(h *heap.Heap, serial int64) (all []Stored) {
	for addr, old := range h.Changes() {
		susp := heap.Pointer(heap.TagStruct, addr-suspState)
		if !old.IsInt() || old&stateAlive == 0 || h.Cells[addr] != old&^stateAlive || SerialOf(h, susp) > serial {
			continue
		}
		if id := int(old >> typeShift % maxTypes); id < len(s.types) && h.FunctorOf(susp) == s.types[id].functor {
			all = append(all, Stored{susp, SerialOf(h, susp)})
		}
	}
	sortByAge(h, all)
	if all = slices.Compact(all); !s.HasRetired() {
		return all
	}
	// Moving to a new type is no removal.
	moved := map[int64]bool{}
	for _, c := range s.Since(h, 0) {
		moved[c.Serial] = true
	}
	all = slices.CompactFunc(all, func(a, b Stored) bool { return a.Serial == b.Serial })
	return slices.DeleteFunc(all, func(c Stored) bool { return moved[c.Serial] })
}

// Entry returns the constraint of a suspension, even of one that was removed.
func (s *Store) Entry(h *heap.Heap, susp heap.Word) Entry {
	t := s.TypeOf(h, susp)
	return Entry{t.Module, h.NewStruct(t.Name, t.Args(h, susp)...)}
}

// Clear removes every constraint. It leaves their variables as they are, so
// nothing else may keep those.
func (s *Store) Clear(h *heap.Heap) {
	for _, t := range s.order {
		h.SetGlobal(t.root, 0)
	}
}

// Firing is an entry in the history of a suspension.
type Firing struct {
	Rule int64
	// Exemption marks an entry that stands for many firings: see inherit.go.
	Exemption bool
	serials   []heap.Word
	addr      int
}

// Len returns how many serial numbers there are.
func (f Firing) Len() int { return len(f.serials) }

// Serial returns that of head i, or the one of an exemption.
func (f Firing) Serial(i int) int64 { return int64(f.serials[i] >> serialShift) }

// AppendFirings appends the history of a suspension, in no particular order.
func AppendFirings(firings []Firing, h *heap.Heap, susp heap.Word) []Firing {
	history := h.Cells[susp.Addr()+suspHistory]
	if history == heap.Nil {
		return firings
	}
	for _, f := range h.Args(history)[historyChains-1:] {
		for ; f != heap.Nil; f = h.Cells[f.Addr()+firingNext] {
			if !isNote(h, f) {
				firings = append(firings, firingAt(h, f))
			}
		}
	}
	return firings
}

func firingAt(h *heap.Heap, f heap.Word) Firing {
	rule := h.Cells[f.Addr()+firingRule].Int()
	return Firing{max(rule, -rule), rule < 0, h.Args(f)[firingStates-1:], f.Addr()}
}

// FiringsAbove returns the firings that lie at or above an address, and that the changes on the
// trail have put into a history.
func FiringsAbove(h *heap.Heap, top int) (firings []Firing) {
	seen := map[heap.Word]bool{}
	follow := func(f heap.Word, isNewFirst bool) {
		for ; isRecord(h, f, firingName, firingStates) && !seen[f] && (f.Addr() >= top || !isNewFirst); f = h.Cells[f.Addr()+firingNext] {
			if seen[f] = true; f.Addr() >= top && !isNote(h, f) {
				firings = append(firings, firingAt(h, f))
			}
		}
	}
	// A history that has grown has its old and new firings mixed.
	for addr, old := range h.Changes() {
		w := h.Cells[addr]
		if !old.IsVar() && (isRecord(h, w, historyName, historyChains) || isRecord(h, w, inheritedName, historyChains)) {
			for _, f := range h.Args(w)[historyChains-1:] {
				follow(f, false)
			}
		}
	}
	for addr, old := range h.Changes() {
		if !old.IsVar() {
			follow(h.Cells[addr], true)
		}
	}
	return firings
}

func isRecord(h *heap.Heap, w heap.Word, name term.Atom, leastArity int) bool {
	return w.IsStruct() && h.FunctorOf(w).LentName() == name && h.FunctorOf(w).Arity() >= leastArity
}

// Replay is Record for a firing that must be kept whatever its constraints are.
func Replay(h *heap.Heap, id int64, susps []heap.Word) { Record(h, heap.Int(-id), susps) }

// Watchers yields the constraints that are on an unbound variable, and later than a serial number.
func Watchers(h *heap.Heap, v heap.Word, since int64) iter.Seq[heap.Word] {
	return func(yield func(heap.Word) bool) {
		if !v.IsAttVar() {
			return
		}
		for g := h.Cells[v.Addr()+heap.AttVarConstraints]; g != heap.Nil; g = h.Cells[g.Addr()+groupNext] {
			if isJumbled(h, g.Addr()) {
				for _, susp := range members(h, g.Addr(), nil) {
					if SerialOf(h, susp) > since && !yield(susp) {
						return
					}
				}
				continue
			}
			for susp, rest := Next(h, h.Cells[g.Addr()+groupList]); susp != 0 && SerialOf(h, susp) > since; susp, rest = Next(h, rest) {
				if !yield(susp) {
					return
				}
			}
		}
	}
}

// AddWatchers puts distinct suspensions that are Watched on a variable, unless
// they are there. It reorders susps.
func (s *Store) AddWatchers(h *heap.Heap, v heap.Word, susps []heap.Word) {
	slices.SortFunc(susps, func(a, b heap.Word) int {
		return cmp.Or(cmp.Compare(s.TypeOf(h, a).id, s.TypeOf(h, b).id), cmp.Compare(state(h, b), state(h, a)))
	})
	for len(susps) > 0 {
		t, n := s.TypeOf(h, susps[0]), 1
		for n < len(susps) && s.TypeOf(h, susps[n]) == t {
			n++
		}
		if !startsWith(h, watchers(h, groupOn(h, h.Deref(v), t)), susps[:n]) {
			merge(h, group(h, h.Deref(v), heap.Int(int64(t.id))), susps[:n])
		}
		susps = susps[n:]
	}
}

func startsWith(h *heap.Heap, cursor heap.Word, susps []heap.Word) bool {
	for _, wanted := range susps {
		var susp heap.Word
		if susp, cursor = Next(h, cursor); susp != wanted {
			return false
		}
	}
	return true
}

// MaxSerial is the highest serial number that a state word can hold.
const MaxSerial = 1<<(63-serialShift) - 1

// SetSerial makes the next constraint follow a serial number, which no stored one may be above.
func (s *Store) SetSerial(serial int64) { s.serial = heap.Word(serial) << serialShift }

// Wakes reports whether the rules that declared t ever reactivate its constraints.
func (t *Type) Wakes() bool { return t.Wake != term.Nil }
