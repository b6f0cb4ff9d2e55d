package heap

import (
	"math"
	"slices"

	"github.com/gochr/gochr/internal/term"
)

const (
	// initialCells keeps a new or cloned system small.
	initialCells = 1 << 10
	// nurseryCells is the least that may be allocated between collections: few
	// enough to stay in cache, many enough to make their fixed cost vanish.
	nurseryCells = 1 << 19
	// handlerShare is the part of the limit, as a divisor, that Charge leaves free.
	handlerShare = 8
	cellBytes    = 8
	changeBytes  = 16
)

// Heap is the memory of one machine.
type Heap struct {
	// Cells[:Top] are in use. Any allocation may replace the slice, but only
	// Collect changes addresses. The old slice can be read until Rest. Other
	// packages only read the cells: change.go has the ways to write them.
	Cells []Word
	Top   int
	// Alarm is the Top beyond which the machine must stop at its next safe
	// point, to collect garbage or to run wake-ups.
	Alarm int
	// Interrupt is the only field that another goroutine may touch. While it is
	// set, Poll panics with Interrupted.
	Interrupt signal
	// Bar is the Top at the newest choice point, or LeastBar if that is higher: changes below
	// it are trailed.
	Bar int
	// Lock is the Top at the entry of the running guard, and is never above Bar. A variable
	// below it cannot be bound, unless Locks is set and returns false for it.
	Lock  int
	Locks func(v Word) bool
	// Floor is the Top below which backtracking frees nothing, because terms
	// there were stored by a non-backtrackable assignment.
	Floor int
	// Old is the Top below which a minor collection frees nothing: see generations.go.
	// LeastBar is the higher of Floor and Old.
	Old, LeastBar int
	Trail         []Change
	// Woken holds the attributed variables bound since the last safe point.
	Woken []Word
	// OccursCheck makes Unify fail rather than make a cyclic term.
	OccursCheck bool

	// Ledger is nil unless there is a journal. Then NoteBelow points to the Top at its last record.
	Ledger    *Ledger
	NoteBelow Word

	// GroundBelow points above every cell of the terms that are marked as ground.
	GroundBelow Word
	ground      groundMarks

	globals []Word
	pins    []Word

	limit, charged int64
	collectAt      int
	stress         bool
	collections    int
	schedule       schedule
	// remembered has the old cells that may point to young ones, unless the trail has them.
	remembered []int
	// survey is nil unless one is under way.
	survey *collector

	atoms atomState

	cellArea  Area[Word]
	trailArea Area[Change]

	// Scratch space, kept to spare allocations.
	spans      []span
	spanArea   Area[span]
	marked     []Word
	markedArea scratch
	smallVars  smallCopy
	gc         collector
}

// Interrupted is what Poll panics with.
type Interrupted struct{}

// Init prepares an empty heap with no memory limit.
func (h *Heap) Init() {
	h.Cells, h.Top = make([]Word, initialCells), 1
	h.collectAt, h.atoms.scope.from = nurseryCells, term.Everything
	h.globals = []Word{lastSearch: Int(0)}
	h.SetLimit(math.MaxInt64)
}

// CopyFrom makes h an independent copy of an idle heap.
func (h *Heap) CopyFrom(from *Heap) {
	h.Top, h.schedule.survivors = from.Top, from.schedule.survivors
	if size := h.Top + h.Top/4 + initialCells; h.Top*cellBytes <= homeBytes {
		h.Cells = copied(make([]Word, size), from.Cells[:h.Top], nil)
	} else {
		h.Cells = h.cellArea.Resize(from.Cells[:h.Top:h.Top], size, from.limit, nil)
		// What the area takes for its old slice belongs to the other heap.
		h.cellArea.home = nil
		h.Rest()
	}
	h.Floor = from.Floor
	h.globals, h.pins = slices.Clone(from.globals), slices.Clone(from.pins)
	h.Ledger, h.NoteBelow = from.Ledger.clone(), from.NoteBelow
	h.charged, h.stress, h.OccursCheck = from.charged, from.stress, from.OccursCheck
	h.atoms = from.atoms.share()
	h.SetLimit(from.limit)
	h.planFull(h.Top, h.Top)
	h.planMinor()
	h.Bar = h.LeastBar
}

// SetLimit bounds the bytes held by terms, the trail and whatever is charged.
func (h *Heap) SetLimit(bytes int64) {
	h.limit, h.markedArea.limit, h.gc.todoArea.limit = bytes, bytes, bytes
	h.collectAt = min(h.collectAt, h.Top+max(h.room(), 0)/2)
	h.Rearm()
}

// Limit returns the memory limit in bytes.
func (h *Heap) Limit() int64 { return h.limit }

// SetStress makes the machine collect at every safe point, for tests.
func (h *Heap) SetStress(on bool) {
	h.stress = on
	h.Rearm()
}

// Used returns the bytes that count against the limit, garbage included.
func (h *Heap) Used() int64 {
	return int64(h.Top)*cellBytes + int64(len(h.Trail))*changeBytes + h.charged
}

// room returns how many more cells fit under the limit.
func (h *Heap) room() int { return int(min((h.limit-h.Used())/cellBytes, math.MaxInt/4)) }

// Reserve raises a resource error unless that many more bytes would fit.
func (h *Heap) Reserve(bytes int64) {
	if bytes < 0 || bytes > h.limit-h.Used() {
		h.RequestAtomCollection()
		panic(term.ResourceError("memory"))
	}
}

// Afford raises the error that Charge would. Charged memory may outlast the error
// that it causes, so it must leave a share of the limit for the handler to work in.
func (h *Heap) Afford(bytes int64) {
	h.Reserve(bytes)
	if h.charged+bytes > h.limit-h.limit/handlerShare {
		h.RequestAtomCollection()
		panic(term.ResourceError("memory"))
	}
}

// Charge counts memory held outside the heap against the limit. A negative
// amount gives it back.
func (h *Heap) Charge(bytes int64) {
	if bytes > 0 {
		h.Afford(bytes)
	}
	h.charged += bytes
}

// Rearm sets Alarm after a safe point has been served.
func (h *Heap) Rearm() {
	h.Alarm = h.collectAt
	if h.stress || len(h.Woken) > 0 {
		h.Alarm = 0
	}
}

// WantsCollection reports whether it is time to call Collect.
func (h *Heap) WantsCollection() bool { return h.Top > h.collectAt || h.stress }

// RequestCollection makes the machine collect all cells at its next safe point.
func (h *Heap) RequestCollection() { h.collectAt, h.Alarm = 0, 0 }

// Poll lets a long loop be cancelled.
func (h *Heap) Poll() {
	if h.Interrupt.Load() {
		panic(Interrupted{})
	}
}

// Alloc returns the address of n new cells, which the caller must fill through Fresh or Fill.
func (h *Heap) Alloc(n int) int {
	if n > len(h.Cells)-h.Top {
		h.Grow(n)
	}
	h.Top += n
	return h.Top - n
}

// Grow makes room for n more cells.
func (h *Heap) Grow(n int) {
	h.Poll()
	h.Reserve(int64(min(n, math.MaxInt/cellBytes)) * cellBytes)
	h.resize(2 * (h.Top + n))
}

// resize makes the heap n cells long. If that is over half of what the limit allows, it takes
// all at once, which spares the last and largest copy of the heap.
func (h *Heap) resize(n int) {
	if most := h.Top + h.room(); n > most/2 {
		n = max(most, h.Top)
	}
	h.Cells = h.cellArea.Resize(h.Cells[:h.Top], n, h.limit, h.Poll)
}

// Deref follows bound variables to a value or an unbound variable.
func (h *Heap) Deref(w Word) Word {
	for w&6 == 0 {
		next := h.Cells[w>>TagBits]
		if next == w {
			break
		}
		w = next
	}
	return w
}

// Deref is Heap.Deref for a loop that keeps the cells in registers.
func Deref(cells []Word, w Word) Word {
	for w&6 == 0 {
		next := cells[w>>TagBits]
		if next == w {
			break
		}
		w = next
	}
	return w
}
