package store

import (
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Firings among constraints that cannot be woken are not recorded: see survey. But after a
// reload, new rules may watch a variable of such a constraint. Waking it would then fire the old
// propagation rules again, on the same partners.
//
// So the constraint gets an exemption from each of those rules, which says "this has fired with
// all partners up to serial number N". It covers only partners that are unwatched or exempt
// too, since a firing with any other would have been recorded.
//
// An exemption is stored as a firing of the negated rule, with N as its only serial number. A
// history that has any is named inheritedName, so that the others need not be searched for one.
var inheritedName = term.Intern("$chr_inherited")

// Rule is a propagation rule, as one of its heads sees it.
type Rule struct {
	ID int64
	// Alone says that there is no other head.
	Alone bool
}

// Past is how a constraint was stored under earlier rules.
type Past struct {
	// Watched is what Watched said of it, and Wakes whether its type had a Wake.
	Watched, Wakes bool
	Rules          []Rule
	// Until is the last serial number of that time.
	Until int64
}

// Watched reports whether a variable has ever watched the suspension.
func Watched(h *heap.Heap, susp heap.Word) bool { return state(h, susp)&stateWatching != 0 }

// Mark sets or clears what Watched reports, for a suspension that has no variable.
func Mark(h *heap.Heap, susp heap.Word, on bool) {
	marked := state(h, susp) | stateWatching
	if !on {
		marked &^= stateWatching
	}
	h.Assign(susp.Addr()+suspState, marked)
}

// Inherit keeps a constraint that was just stored under new rules from repeating old firings.
// If it is watched now, it gets exemptions from the rules whose firings went unrecorded. If it
// was watched only before, it stays marked as watched, so that its records are still consulted.
// It reports whether it has given an exemption.
func (t *Type) Inherit(h *heap.Heap, susp heap.Word, past Past) (exempted bool) {
	if Watched(h, susp) {
		for _, rule := range past.Rules {
			if !past.Watched || rule.Alone && !past.Wakes && t.Wake != term.Nil {
				exempted = Exempt(h, susp, rule.ID, past.Until) || exempted
			}
		}
	} else if past.Watched {
		markWatched(h, susp)
	}
	return exempted
}

func exemptionHash(rule heap.Word) heap.Word { return hashWord(heap.Mix(0, rule)) }

// Exempt gives a suspension an exemption, unless it has one from that rule.
func Exempt(h *heap.Heap, susp heap.Word, id int64, until int64) (given bool) {
	rule := heap.Int(-id)
	if exemption(h, susp, rule) >= 0 {
		return false
	}
	addFiring(h, susp, exemptionHash(rule), rule, 1)[0] = heap.Word(until)<<serialShift | serialFiller
	history := h.Cells[susp.Addr()+suspHistory].Addr()
	h.Assign(history, heap.Functor(inheritedName, h.Cells[history].Arity()))
	return true
}

// Prolong makes the exemptions of a suspension that end at one serial number end at a later one.
func Prolong(h *heap.Heap, susp heap.Word, from, to int64) {
	for _, f := range AppendFirings(nil, h, susp) {
		if f.Exemption && f.Serial(0) == from {
			h.Assign(f.addr+firingStates, heap.Word(to)<<serialShift|serialFiller)
		}
	}
}

// Inherits reports whether a suspension has any exemption.
func Inherits(h *heap.Heap, susp heap.Word) bool {
	history := h.Cells[susp.Addr()+suspHistory]
	return history != heap.Nil && h.Cells[history.Addr()].LentName() == inheritedName
}

// exemption returns the serial number in a suspension's exemption from a negated rule, or -1.
func exemption(h *heap.Heap, susp, rule heap.Word) int64 {
	if !Inherits(h, susp) {
		return -1
	}
	head := chain(h, h.Cells[susp.Addr()+suspHistory], exemptionHash(rule))
	for f := h.Cells[head]; f != heap.Nil; f = h.Cells[f.Addr()+firingNext] {
		if h.Cells[f.Addr()+firingRule] == rule {
			return int64(h.Cells[f.Addr()+firingStates] >> serialShift)
		}
	}
	return -1
}

// exempted reports whether exemptions stand for this firing of a rule.
func exempted(h *heap.Heap, rule, youngest heap.Word, susps []heap.Word) bool {
	for _, susp := range susps {
		if Watched(h, susp) && exemption(h, susp, heap.Int(-rule.Int())) < SerialOf(h, youngest) {
			return false
		}
	}
	return true
}
