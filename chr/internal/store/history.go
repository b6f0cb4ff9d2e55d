package store

import (
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

// A firing of a propagation rule is recorded in the youngest of its constraints.
// So it is freed with that one, and a long-lived constraint does not collect an
// entry for each partner that comes and goes.
//
// A history is a struct: a count, then a power of two of chains. A firing is a
// struct too: the next in its chain, its hash, the rule, and the state words
// that its constraints had, which identify them without keeping them alive.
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
// It needs none if the rule is positive, which says that it has no passive head
// and a pure guard, and no constraint can be woken. The youngest constraint then
// meets the others exactly once, so the rule fires when that one is active.
func survey(h *heap.Heap, rule heap.Word, susps []heap.Word) (youngest, hash heap.Word) {
	var flags, newest heap.Word
	sum := uint64(rule)
	for _, susp := range susps {
		state := state(h, susp)
		if flags |= state; state > newest {
			youngest, newest = susp, state
		}
		sum = heap.Mix(sum, state|stateAlive)
	}
	if rule.Int() > 0 && flags&stateWatching == 0 {
		return youngest, 0
	}
	return youngest, hashWord(sum)
}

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
	history := h.Cells[youngest.Addr()+suspHistory]
	if history == heap.Nil {
		return true
	}
firings:
	for f := h.Cells[chain(h, history, hash)]; f != heap.Nil; f = h.Cells[f.Addr()+firingNext] {
		firing := h.Cells[f.Addr():]
		if firing[firingHash] != hash || firing[firingRule] != rule {
			continue
		}
		for i, susp := range susps {
			if firing[firingStates+i] != state(h, susp)|stateAlive {
				continue firings
			}
		}
		return false
	}
	return true
}

// Record notes that the rule has fired for these dereferenced suspensions.
func Record(h *heap.Heap, rule heap.Word, susps []heap.Word) {
	youngest, hash := survey(h, rule, susps)
	if hash == 0 {
		return
	}
	history := roomyHistory(h, youngest.Addr()+suspHistory)
	head, addr := chain(h, history, hash), h.Alloc(firingStates+len(susps))
	firing := h.Cells[addr:]
	firing[0] = heap.Functor(firingName, firingStates-1+len(susps))
	firing[firingNext], firing[firingHash], firing[firingRule] = h.Cells[head], hash, rule
	for i, susp := range susps {
		firing[firingStates+i] = state(h, susp) | stateAlive
	}
	h.Assign(head, heap.Pointer(heap.TagStruct, addr))
	count := history.Addr() + historyCount
	h.Assign(count, heap.Int(h.Cells[count].Int()+1))
}

// roomyHistory returns the history in the cell holder, after creating or
// enlarging it if it has no room for another firing.
func roomyHistory(h *heap.Heap, holder int) heap.Word {
	old, count, chains := h.Cells[holder], heap.Int(0), 0
	if old != heap.Nil {
		count, chains = h.Cells[old.Addr()+historyCount], h.Cells[old.Addr()].Arity()-historyCount
		if int(count.Int()) < firingsPerChain*chains {
			return old
		}
	}
	history := heap.Pointer(heap.TagStruct, newRecord(h, heap.Functor(historyName, historyCount+max(4*chains, 2))))
	h.Cells[history.Addr()+historyCount] = count
	for i := range chains {
		for f := h.Cells[old.Addr()+historyChains+i]; f != heap.Nil; {
			next, head := h.Cells[f.Addr()+firingNext], chain(h, history, h.Cells[f.Addr()+firingHash])
			h.Assign(f.Addr()+firingNext, h.Cells[head])
			h.Cells[head], f = f, next
		}
	}
	h.Assign(holder, history)
	return history
}
