package store

import (
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// A firing of a propagation rule is recorded in the youngest of its constraints.
// So it is freed with that one, and a long-lived constraint does not collect an
// entry for each partner that comes and goes.
//
// A history is a struct: a count, then a power of two of chains. A firing is a
// struct too: the next in its chain, its hash, the rule, and the serial
// numbers of its constraints, which identify them without keeping them alive.
// A firing leaves out the sign of the rule's number, and the types of the constraints. Both may
// change when rules are reloaded, and the firing must still be found.
const (
	historyCount  = 1
	historyChains = 2

	firingNext   = 1
	firingHash   = 2
	firingRule   = 3
	firingStates = 4

	firingsPerChain = 2
)

var (
	historyName = term.Intern("$chr_history")
	firingName  = term.Intern("$chr_firing")
)

// survey returns the youngest of the suspensions, and the hash of the firing.
// The hash is 0 if the firing needs no record.
//
// The compiler gives a rule a positive number if it has no passive head and a pure guard. If,
// besides, none of the constraints can be woken, then the youngest is active just once while
// the others are there. The rule fires at that time only, and so needs no record.
func survey(h *heap.Heap, rule heap.Word, susps []heap.Word) (youngest, hash heap.Word) {
	var flags, newest heap.Word
	sum := uint64(RuleKey(rule))
	for _, susp := range susps {
		state := state(h, susp)
		if flags |= state; state > newest {
			youngest, newest = susp, state
		}
		sum = heap.Mix(sum, state|serialFiller)
	}
	if rule.Int() > 0 && flags&stateWatching == 0 {
		return youngest, 0
	}
	return youngest, hashWord(sum)
}

// RuleKey returns what stands for a rule in a firing.
func RuleKey(rule heap.Word) heap.Word { return heap.Int(max(rule.Int(), -rule.Int())) }

func chain(h *heap.Heap, history, hash heap.Word) int {
	chains := h.Cells[history.Addr()].Arity() - historyCount
	return history.Addr() + historyChains + int(hash>>32)&(chains-1)
}

// Novel reports whether the rule has yet to fire for these suspensions, one of
// which is the active one. All must be dereferenced.
func Novel(h *heap.Heap, rule, active heap.Word, susps []heap.Word) bool {
	if !active.IsStruct() {
		return true
	}
	youngest, hash := survey(h, rule, susps)
	if hash == 0 {
		return youngest == active
	}
	rule = RuleKey(rule)
	return !recorded(h, rule, hash, youngest, susps) && !(Inherits(h, active) && exempted(h, rule, youngest, susps))
}

func recorded(h *heap.Heap, rule, hash, youngest heap.Word, susps []heap.Word) bool {
	history := h.Cells[youngest.Addr()+suspHistory]
	if history == heap.Nil {
		return false
	}
firings:
	for f := h.Cells[chain(h, history, hash)]; f != heap.Nil; f = h.Cells[f.Addr()+firingNext] {
		firing := h.Cells[f.Addr():]
		if firing[firingHash] != hash || firing[firingRule] != rule {
			continue
		}
		for i, susp := range susps {
			if firing[firingStates+i] != state(h, susp)|serialFiller {
				continue firings
			}
		}
		return true
	}
	return false
}

// Record notes that the rule has fired for these dereferenced suspensions.
func Record(h *heap.Heap, rule heap.Word, susps []heap.Word) {
	youngest, hash := survey(h, rule, susps)
	if hash == 0 {
		return
	}
	serials := addFiring(h, youngest, hash, RuleKey(rule), len(susps))
	for i, susp := range susps {
		serials[i] = state(h, susp) | serialFiller
	}
}

// addFiring returns the n cells for its serial numbers, which the caller must fill.
func addFiring(h *heap.Heap, susp, hash, rule heap.Word, n int) []heap.Word {
	history := roomyHistory(h, susp.Addr()+suspHistory)
	head, addr := chain(h, history, hash), h.Alloc(firingStates+n)
	firing := h.Fresh(addr, firingStates+n)
	firing[0] = heap.Functor(firingName, firingStates-1+n)
	firing[firingNext], firing[firingHash], firing[firingRule] = h.Cells[head], hash, rule
	h.Assign(head, heap.Pointer(heap.TagStruct, addr))
	count := history.Addr() + historyCount
	h.Assign(count, heap.Int(h.Cells[count].Int()+1))
	return firing[firingStates:]
}

// roomyHistory returns the history in the cell holder, after creating or
// enlarging it if it has no room for another firing.
func roomyHistory(h *heap.Heap, holder int) heap.Word {
	old, name, count, chains := h.Cells[holder], historyName, heap.Int(0), 0
	if old != heap.Nil {
		count, chains = h.Cells[old.Addr()+historyCount], h.Cells[old.Addr()].Arity()-historyCount
		if int(count.Int()) < firingsPerChain*chains {
			return old
		}
		name = h.Cells[old.Addr()].LentName()
	}
	history := heap.Pointer(heap.TagStruct, newRecord(h, heap.Functor(name, historyCount+max(4*chains, 2))))
	h.Fill(history.Addr()+historyCount, count)
	for i := range chains {
		for f := h.Cells[old.Addr()+historyChains+i]; f != heap.Nil; {
			next, head := h.Cells[f.Addr()+firingNext], chain(h, history, h.Cells[f.Addr()+firingHash])
			h.Assign(f.Addr()+firingNext, h.Cells[head])
			h.Fill(head, f)
			f = next
		}
	}
	h.Assign(holder, history)
	return history
}
