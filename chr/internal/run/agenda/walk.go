package agenda

import (
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// In  seat, request(N) <=> ... pragma priority(N)  a new seat has a match with every request, and
// only the best will fire. So they are not listed. A walk goes through the requests in the order of
// N instead, and adds a task for a few at a time.
//
// It goes on for as long as one of its seeds has more than a few matches. A seed is what has begun
// the walk, here the seat, in the form of a goal that lists its matches. All the seats share one
// walk, or each request would have a task for each of them.
//
// These are the cells of a walk.
const (
	// walkKey is the same for the walks that go through the same constraints for the same rule.
	walkKey = 1 + iota
	walkSeeds
	// walkOrder is for the caller.
	walkOrder
	// walkStride is how many constraints it takes next, and walkLast is the last that it took, or Nil.
	walkStride
	walkLast
)

const (
	// FirstStride is the stride of a new walk.
	FirstStride = 2
	// walkSlots is how many walks are remembered. One that is forgotten only cannot be shared.
	walkSlots = 251
)

var walkName, walksName = term.Intern("$chr_walk"), term.Intern("$chr_walks")

// BeginWalk returns a new walk. It takes over the seeds of the last one with that key.
func (a Agenda) BeginWalk(key, seed, order heap.Word) heap.Word {
	seeds, table := heap.Nil, a.cell(a.Word, agendaWalks)
	walk := a.NewStruct(walkName, key, heap.Nil, order, heap.Int(FirstStride), heap.Nil)
	if table == heap.Nil {
		// Most outer calls have one walk, and need no table.
		a.Assign(a.Word.Addr()+agendaWalks, walk)
	} else {
		slot := a.slotFor(key)
		if old := a.Deref(a.Cells[slot]); old.IsStruct() && a.Equal(a.cell(old, walkKey), key) {
			seeds = a.cell(old, walkSeeds)
			a.Assign(old.Addr()+walkSeeds, heap.Nil)
		}
		a.Assign(slot, walk)
	}
	a.Assign(walk.Addr()+walkSeeds, a.NewCons(seed, seeds))
	return walk
}

// slotFor returns the address of the cell for the walk with a key.
func (a Agenda) slotFor(key heap.Word) int {
	holder := a.Word.Addr() + agendaWalks
	place := func(key heap.Word) int { return a.Cells[holder].Addr() + 1 + int(a.Hash(key)%walkSlots) }
	if only := a.Cells[holder]; a.FunctorOf(only).LentName() == walkName {
		if a.Equal(a.cell(only, walkKey), key) {
			return holder
		}
		a.Assign(holder, a.NewBlank(walksName, walkSlots))
		a.Assign(place(a.cell(only, walkKey)), only)
	}
	return place(key)
}

// Walk is a view of one.
type Walk struct {
	*heap.Heap
	Word heap.Word
}

// Seed returns the walk's newest seed, or Nil.
func (w Walk) Seed() heap.Word {
	if seeds := w.Arg(w.Word, walkSeeds-1); seeds != heap.Nil {
		return w.Head(seeds)
	}
	return heap.Nil
}

// DropSeed drops that one.
func (w Walk) DropSeed() { w.Assign(w.Word.Addr()+walkSeeds, w.Tail(w.Arg(w.Word, walkSeeds-1))) }

// Order returns what BeginWalk was given.
func (w Walk) Order() heap.Word { return w.Arg(w.Word, walkOrder-1) }

// Place returns the stride, and the last constraint that was taken.
func (w Walk) Place() (stride int, last heap.Word) {
	return int(w.Arg(w.Word, walkStride-1).Int()), w.Arg(w.Word, walkLast-1)
}

// SetPlace changes them.
func (w Walk) SetPlace(stride int, last heap.Word) {
	w.Assign(w.Word.Addr()+walkStride, heap.Int(int64(stride)))
	w.Assign(w.Word.Addr()+walkLast, last)
}
