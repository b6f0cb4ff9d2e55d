package heap

import (
	"math"

	"github.com/gochr/gochr/internal/term"
)

// This file says when to collect, and how. A full collection comes when the heap has grown by
// about as much as is live. Minor ones come in between, for as long as they pay.

const (
	// ampleCells is the size up to which the heap grows rather than be collected often.
	ampleCells = 2 << 20
	// leastRoomShare is the part of a collection's work, as a divisor, that must be free after it.
	// The next collection comes when half of that room is used, so a system can grow a little
	// beyond this mark before it is stopped. Nine tenths of what it then holds is below the mark.
	leastRoomShare = 8
	// cellsPerRoot is the least that is allocated for each root between minor collections. They
	// visit all roots, so a deep stack or a long trail would otherwise make them quadratic.
	cellsPerRoot = 8
	// trialShare is the part of the nursery, as a divisor, on which to try whether they pay.
	trialShare = 4
	// Old cells also die in a heap that does not grow. So a full collection comes as well after
	// turnover times its work has been allocated.
	turnover = 32
	// longTrail is the least length at which the trail is worth a collection.
	longTrail = nurseryCells / 4
	// trailIsLong is the collectAt that asks for that collection.
	trailIsLong = 1
	// largePiece is how many cells beyond the alarm show that a program allocates much at once.
	// leastPause is no power of two, or pieces that double would end just there and go unnoticed.
	largePiece, leastPause = 1 << 15, 1_000_000
	// maxMisses bounds how often the pause between trials is doubled.
	maxMisses = 4
)

// census is what a collection has found.
type census struct {
	// live and dead count cells, and changes the needless entries of the trail.
	live, dead, roots, changes int
}

func (c census) work() int { return c.live + c.roots }

// isLowYield reports whether there are too few dead cells to repay the work. The program is then
// building something.
func (c census) isLowYield() bool { return c.dead < c.work()/2 }

type schedule struct {
	// survivors is the number of cells that the last full collection found live.
	survivors int
	// The next is likely to take work. It is due beyond the Top fullAt, which is wait cells after
	// the last, or with less than leastRoom, or when allocated is above mayAllocate.
	work, fullAt, wait, leastRoom int
	allocated, mayAllocate        int64
	// top is where the count of allocated cells stands.
	top int

	// roots is how many the last collection had.
	roots int
	// trailAt is the length of the trail that brings on a collection.
	trailAt int
	// pays says whether the last minor collection did. If not, pause cells are allocated without
	// generations before the next trial. misses counts the full collections since then that did pay.
	pays          bool
	pause, misses int
	// hasRested says that a call from Go has ended since the last collection.
	hasRested bool

	// surveyed says that a survey has begun since the next full collection was planned, and
	// surveyTop is the Top at its last step.
	surveyed  bool
	surveyTop int
	// turn counts the collections under stress.
	turn int
}

// Under stress, collections take turns: full, minor, minor, full and leaving no generations,
// and skipped.
const (
	stressTurns = 5
	stressPause = 3
)

// WantsFullCollection reports whether a collection now would be of all cells.
func (h *Heap) WantsFullCollection() bool {
	s := &h.schedule
	switch {
	case h.collectAt == 0 || h.collectAt == trailIsLong && h.Old == 0 || h.atomsDue() || h.room() < s.leastRoom:
		return true
	case h.stress:
		return s.turn == 0 || s.turn == stressPause || h.Top > s.fullAt
	}
	return h.Top <= h.collectAt || h.Top > h.lastMinorTop() || s.allocated > s.mayAllocate
}

// lastMinorTop is fullAt, except that young cells do not count while most of them die.
func (h *Heap) lastMinorTop() int {
	if h.isOnTrial() || h.Old == 0 {
		return h.schedule.fullAt
	}
	return h.schedule.fullAt + nurseryCells
}

// isOnTrial reports whether the next minor collection is to show if they pay.
func (h *Heap) isOnTrial() bool { return h.Old > 0 && !h.schedule.pays && !h.schedule.hasRested }

// SkipMinorCollection does without the minor collection that is due, if it can, and reports whether
// it has. The caller must then recompute Bar. stack is how many words the machine's stack has.
func (h *Heap) SkipMinorCollection(stack int) bool {
	s := &h.schedule
	switch {
	case h.isOnTrial() && stack > 2*s.roots+nurseryCells/trialShare:
		// A deep recursion has made the trial costly.
		h.countAllocation()
		s.roots = stack
		h.pause()
	case (h.Old == 0 || h.isOnTrial()) && h.collectAt > trailIsLong && h.Top-h.collectAt > largePiece:
		// The program allocates in large pieces, which would make a trial costly.
		h.countAllocation()
		h.pause()
	case h.Old == 0:
		// A pause is over. The cells so far become old as they are.
		h.countAllocation()
		s.pause = 0
	default:
		return false
	}
	h.planMinor()
	return true
}

// tidyIfLong asks for a routine collection if the trail or the remembered cells have grown to
// a length that is worth one.
func (h *Heap) tidyIfLong(length int) {
	long := max(longTrail, h.schedule.trailAt, (h.Top-h.Old)/2)
	if length >= long || h.isOnTrial() && length >= long/trialShare {
		h.collectAt, h.Alarm = min(h.collectAt, trailIsLong), 0
	}
}

func (h *Heap) countAllocation() {
	s := &h.schedule
	n := max(h.Top-s.top, 0)
	s.top, s.allocated, s.pause = h.Top, s.allocated+int64(n), max(s.pause-n, 0)
}

// maySpare reports whether a collection may end after marking, and leave its dead cells to the
// next full one. That is if they are few, memory is ample, and nobody has asked for the collection.
func (h *Heap) maySpare(found census) bool {
	isRoutine := h.collectAt > 0 && h.Top > h.collectAt && !h.stress && !h.atomsDue()
	return isRoutine && found.isLowYield() && h.room() > 4*found.work() && (h.Old == 0 || !h.schedule.hasRested)
}

// planAfterFull lets the heap grow beyond its live cells by at least as much as the collection's
// work, and after a low yield by twice as much. Dead cells that were spared count as part of
// that growth, so sparing them takes no memory.
func (h *Heap) planAfterFull(found census) *term.Exception {
	s, work, room := &h.schedule, found.work(), h.room()
	wait := work
	if found.isLowYield() {
		if wait, s.misses = 2*work, 0; !s.pays {
			h.pause()
		}
	} else if !s.pays && s.pause > 0 {
		s.misses = min(s.misses+1, maxMisses)
	}
	// Up to some megabytes, time is worth more than memory.
	h.planFull(work, max(wait, min(4*work, ampleCells-found.live))-(h.Top-found.live))
	s.survivors = found.live
	switch {
	case len(h.Cells) > 4*max(s.fullAt, nurseryCells):
		h.resize(2 * s.fullAt)
		h.Trail = h.trailArea.Resize(h.Trail, 2*len(h.Trail), h.limit, nil)[:len(h.Trail)]
	case len(h.Cells) < s.fullAt && h.Top > nurseryCells/4 && room >= work/leastRoomShare:
		// The heap would have to grow before the next collection. That may copy it, and it is
		// smallest now.
		h.resize(s.fullAt + s.fullAt/4)
	}
	h.planAfterAny(found)
	if room < work/leastRoomShare {
		return term.ResourceError("memory")
	}
	return nil
}

// planAfterMinor pauses the minor collections unless this one has cost less than it has saved
// by putting off the next full one. Between calls from Go they go on anyway, to keep each call short.
func (h *Heap) planAfterMinor(found census) {
	s := &h.schedule
	saved := float64(found.dead) * float64(s.work) / float64(max(s.wait, 1))
	if s.pays = float64(found.live+found.changes) < saved || s.hasRested || h.stress; s.pays {
		s.misses = 0
	} else {
		h.pause()
	}
	h.planAfterAny(found)
}

// pause is short while the program builds something, since it may stop doing so at any time.
func (h *Heap) pause() {
	s := &h.schedule
	s.pause = min(max(leastPause, h.Top/8), math.MaxInt>>(maxMisses+1)) << s.misses
}

func (h *Heap) planAfterAny(found census) {
	s := &h.schedule
	s.roots, s.hasRested = found.roots, false
	if l := h.Ledger; l != nil {
		s.roots += len(l.Assigned) + len(l.Constraints.Words)/cellsPerRoot
	}
	h.planMinor()
	// Only a trail that is full can bring on a collection.
	s.trailAt = max(longTrail, 2*len(h.Trail)+s.roots)
	if cap(h.Trail) > s.trailAt && found.changes > longTrail/2 {
		h.Trail = h.trailArea.Resize(h.Trail, s.trailAt, h.limit, nil)[:len(h.Trail)]
	}
}

// planFull sets the next full collection for when the heap has grown by wait cells.
func (h *Heap) planFull(work, wait int) {
	s, room := &h.schedule, h.room()
	s.work, s.wait, s.leastRoom = work, max(min(max(wait, nurseryCells), room/2), 0), room/2
	s.fullAt, s.top, s.surveyed = h.Top+s.wait, h.Top, false
	s.allocated, s.mayAllocate = 0, min(turnover*int64(max(work, nurseryCells)), h.limit/cellBytes)
}

// planMinor says when to collect next, and makes all cells old if that is to be a minor collection.
// There are none if full ones come often anyway, or memory is short.
func (h *Heap) planMinor() {
	s, nursery := &h.schedule, max(nurseryCells, cellsPerRoot*h.schedule.roots)
	h.setOld(0)
	s.top, h.collectAt = h.Top, s.fullAt
	switch {
	case h.stress:
		if s.turn != stressPause {
			h.setOld(h.Top)
		}
		s.turn = (s.turn + 1) % stressTurns
	case s.wait < 2*nursery || h.room() < s.work/2:
	case s.pause > 0:
		if end := h.Top + max(s.pause, nursery); end < s.fullAt {
			h.collectAt = end
		}
		// If the building has just stopped, a last trial saves the full collection.
		if last := s.fullAt - 2*nursery/trialShare; s.misses == 0 && h.Top < last {
			h.collectAt = min(h.collectAt, last)
		}
	default:
		if h.setOld(h.Top); !s.pays {
			nursery /= trialShare
		}
		h.collectAt = min(h.lastMinorTop(), h.Top+nursery)
	}
	h.Rearm()
}
