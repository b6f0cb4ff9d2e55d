package heap

import "slices"

// Marks are those of a machine's choice points. Marks returns how many there are, and MarkAt
// their marks, oldest first.
type Marks interface {
	Marks() int
	MarkAt(i int) *Mark
}

// markEffort is what Backdate takes a choice point to cost, in trail entries.
const markEffort = 64

// Backdate lets work outlive backtracking, if it could have been done earlier. An index that is
// built inside a loop such as forall/2 would otherwise be lost, and built again, in each round.
//
// It takes the heap back to an earlier choice point, and then forwards again. At each choice point
// on the way it calls amend with the Top of that time. What amend assigns counts as assigned just
// before that choice point was made. It may allocate, and must bind nothing. A later change to
// the same cell still comes later.
//
// It goes back only about as many trail entries as effort says. If a loop's choice point is
// further back than that, each round of the loop costs as much anyway.
func (h *Heap) Backdate(marks Marks, effort int, amend func(top int)) {
	count, end := marks.Marks(), len(h.Trail)
	first := count
	for first > 0 && end-marks.MarkAt(first-1).Trail+markEffort*(count-first+1) <= effort {
		first--
	}
	if first == count {
		return
	}
	at, bar, top := end, h.Bar, h.Top
	for ; at > marks.MarkAt(first).Trail; at-- {
		h.exchange(&h.Trail[at-1])
	}
	forwards := func(to int) {
		for ; at < to; at++ {
			h.exchange(&h.Trail[at])
		}
	}
	// The entries that amend makes pile up after the others. starts has where those of each call begin.
	var starts []int
	defer func() {
		forwards(end)
		if h.Bar = bar; len(h.Trail) > end {
			h.splice(marks, first, end, starts, h.Top > top)
		}
	}()
	for i := first; i < count; i++ {
		mark := marks.MarkAt(i)
		forwards(mark.Trail)
		h.Bar, starts = h.Top, append(starts, len(h.Trail))
		amend(mark.Top)
	}
}

// splice moves the entries from end on to their places before the marks. Those before the oldest
// mark are dropped, since nothing can undo them.
func (h *Heap) splice(marks Marks, first, end int, starts []int, hasAllocated bool) {
	from := marks.MarkAt(first).Trail
	tail, taken := slices.Clone(h.Trail[from:]), 0
	starts, h.Trail = append(starts, len(h.Trail)), h.Trail[:from]
	for i := first; i < marks.Marks(); i++ {
		mark := marks.MarkAt(i)
		h.Trail, taken = append(h.Trail, tail[taken:mark.Trail-from]...), mark.Trail-from
		if n := i - first; n+1 < len(starts) {
			h.keepAmended(tail[starts[n]-from:starts[n+1]-from], i > 0)
		}
		mark.Trail = len(h.Trail)
	}
	if h.Trail = append(h.Trail, tail[taken:end-from]...); hasAllocated {
		h.hold(Pointer(TagRef, h.Top))
	}
}

func (h *Heap) keepAmended(changes []Change, mayBeUndone bool) {
	if mayBeUndone {
		h.Trail = append(h.Trail, changes...)
		return
	}
	for _, c := range changes {
		if uint(c.addr) < uint(h.Old) {
			h.remember(c.addr)
		}
	}
}
