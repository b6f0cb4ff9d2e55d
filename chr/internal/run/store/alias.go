package store

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Unifying two watched variables is called aliasing. This file keeps its cost independent of
// how many constraints and variables have been joined before, in three ways.
//
// The shorter list joins the longer. If its places in that are far from the front, it is put
// at the front all the same. The group is then jumbled: out of order, and perhaps with a
// constraint twice. It is put in order when somebody needs that.
//
// A large group is not woken if no rule could tell that the variables are now the same.
//
// The younger variable is always bound to the older, since programs can see which is left. That
// could make one long chain. So bound variables lead to the unbound one through cells called
// hubs, which form a balanced tree.

// fewWatchers is the size up to which a group is searched and woken without a second thought.
const fewWatchers = 16

// Meeting says that aliasing a variable in the argument at Position may let a rule fire, if a
// constraint of the type named With is on that variable.
type Meeting struct {
	Position int
	With     term.Atom
}

// alias is Rebind for a variable, with these groups, that was bound to another.
func (s *Store) alias(h *heap.Heap, groups, heir heap.Word, woken []heap.Word) []heap.Word {
	wakes := false
	for g := groups; g != heap.Nil; g = h.Cells[g.Addr()+groupNext] {
		list := h.Cells[g.Addr()+groupList]
		for list != heap.Nil && state(h, h.Cells[list.Addr()+nodeSusp])&stateAlive == 0 {
			list = h.Cells[list.Addr()+nodeNext]
		}
		if list == heap.Nil {
			continue
		}
		id := h.Cells[g.Addr()+groupType]
		t, to := s.types[id.Int()], group(h, heir, id)
		heir, wakes = h.Deref(heir), wakes || s.wakes(t)
		switch {
		case h.Cells[to+groupList] == heap.Nil && !isCrowd(h, g.Addr()) && annexOf(h, to) == 0:
			// The heir has none of the type, and takes the list as it is.
			h.Assign(to+groupList, list)
			h.Assign(to+groupCredit, h.Cells[g.Addr()+groupCredit])
		case !isJumbled(h, to) && (isFew(h, to) && isFew(h, g.Addr()) || s.wakes(t) && s.mayMeet(h, t, heir)):
			// They are few, or all about to be woken in order.
			s.scratch = members(h, g.Addr(), s.scratch)
			merge(h, to, s.scratch)
		default:
			s.absorb(h, to, g.Addr())
		}
	}
	if !wakes {
		return woken
	}
	start := len(woken)
	for g := h.Cells[heir.Addr()+heap.AttVarConstraints]; g != heap.Nil; g = h.Cells[g.Addr()+groupNext] {
		if h.Cells[g.Addr()+groupList] == heap.Nil {
			continue
		}
		if t := s.types[h.Cells[g.Addr()+groupType].Int()]; s.wakes(t) && (isFew(h, g.Addr()) || s.mayMeet(h, t, heir) || !holdsOver(h, g.Addr(), fewWatchers)) {
			first := len(woken)
			woken = live(h, orderedList(h, g.Addr()), woken)
			slices.Reverse(woken[first:])
		}
	}
	s.inOrder(h, woken[start:])
	return woken
}

// isFew is a quick test that a group has no more than fewWatchers.
func isFew(h *heap.Heap, g int) bool { return !hasAtLeast(h, h.Cells[g+groupList], fewWatchers) }

// mayMeet reports whether aliasing v may have given a rule for t a new match.
func (s *Store) mayMeet(h *heap.Heap, t *Type, v heap.Word) bool {
	if !t.ListsMeetings || s.HasRetired() {
		return true
	}
	for g := h.Cells[v.Addr()+heap.AttVarConstraints]; g != heap.Nil; g = h.Cells[g.Addr()+groupNext] {
		for _, m := range t.Meetings {
			other := s.byName[m.With]
			if other != nil && other.Number() == h.Cells[g.Addr()+groupType] && !s.Integers(h, t, m.Position) && holdsOver(h, g.Addr(), 0) {
				return true
			}
		}
	}
	return false
}

// holdsOver reports whether a group has more than n live entries. It unlinks the dead ones that it passes.
func holdsOver(h *heap.Heap, g, n int) bool {
	for holder := g + groupList; n >= 0 && h.Cells[holder] != heap.Nil; {
		if cell := h.Cells[holder].Addr(); Alive(h, h.Cells[cell+nodeSusp]) {
			holder, n = cell+nodeNext, n-1
		} else {
			h.Assign(holder, h.Cells[cell+nodeNext])
		}
	}
	return n < 0
}

// absorb adds to a group the constraints of another, which will not be used again.
func (s *Store) absorb(h *heap.Heap, g, other int) {
	ours, theirs := h.Cells[g+groupList], h.Cells[other+groupList]
	for ours != heap.Nil && theirs != heap.Nil {
		ours, theirs = h.Cells[ours.Addr()+nodeNext], h.Cells[theirs.Addr()+nodeNext]
	}
	if theirs == heap.Nil {
		s.scratch = members(h, other, s.scratch)
	} else {
		s.scratch = members(h, g, s.scratch)
		h.Assign(g+groupList, h.Cells[other+groupList])
		h.Assign(g+groupCredit, h.Cells[other+groupCredit])
		if isCrowd(h, other) {
			noteSize(h, g, manyConstraints)
		}
		putOffIndexes(h, g)
	}
	if len(s.scratch) > 0 {
		join(h, g, s.scratch)
	}
}

// join adds some suspensions, newest first, to a group, in a time that depends only on their number.
func join(h *heap.Heap, g int, susps []heap.Word) {
	list := h.Cells[g+groupList]
	if !isJumbled(h, g) {
		oldest := state(h, susps[len(susps)-1])
		for n, at := 2*len(susps)+fewWatchers, list; n > 0; n, at = n-1, h.Cells[at.Addr()+nodeNext] {
			if at == heap.Nil || state(h, h.Cells[at.Addr()+nodeSusp]) <= oldest {
				merge(h, g, susps)
				return
			}
		}
		h.Assign(g+groupCredit, heap.Int(^h.Cells[g+groupCredit].Int()))
	}
	putOffIndexes(h, g)
	h.Assign(g+groupList, h.NewList(susps, list))
	spend(h, g, int64(len(susps)))
}

func isJumbled(h *heap.Heap, g int) bool { return h.Cells[g+groupCredit].Int() < 0 }

// members returns the live constraints of a group, newest first, in the space of buffer.
func members(h *heap.Heap, g int, buffer []heap.Word) []heap.Word {
	susps := live(h, h.Cells[g+groupList], buffer[:0])
	if !isJumbled(h, g) {
		return susps
	}
	slices.SortFunc(susps, func(a, b heap.Word) int {
		h.Poll()
		return cmp.Compare(state(h, b), state(h, a))
	})
	return slices.Compact(susps)
}

// orderedList returns the list of a group, newest first.
func orderedList(h *heap.Heap, g int) heap.Word {
	if isJumbled(h, g) {
		putInOrder(h, g)
	}
	return h.Cells[g+groupList]
}

func putInOrder(h *heap.Heap, g int) {
	susps := members(h, g, nil)
	h.Assign(g+groupList, h.NewList(susps, heap.Nil))
	h.Assign(g+groupCredit, heap.Int(int64(minCredit+len(susps))))
	noteSize(h, g, len(susps))
}

// A variable to which others are bound ends its chain of groups in a hub. That looks like an
// empty group of no type, and has two more cells.
const (
	// hubRank bounds how many hubs lie on any way to this one.
	hubRank = groupNext + 1 + iota
	// hubLink leads to the variable, or to a hub of a higher rank.
	hubLink
)

// linksPerHub is about how long a chain grows before it gets a hub. Most never do.
const linksPerHub = 8

var hubFunctor, hubType = heap.Functor(term.Intern("$chr_hub"), hubLink), heap.Int(maxTypes)

// hubHolder returns the address of the cell that has the hub of an attributed variable, or Nil.
func hubHolder(h *heap.Heap, v heap.Word) int {
	holder := v.Addr() + heap.AttVarConstraints
	for g := h.Cells[holder]; g != heap.Nil && h.Cells[g.Addr()+groupType] != hubType; g = h.Cells[holder] {
		holder = g.Addr() + groupNext
	}
	return holder
}

func linkOf(hub heap.Word) heap.Word { return heap.Pointer(heap.TagRef, hub.Addr()+hubLink) }

// shortenWayFrom returns the value of an attributed variable that was just bound, and keeps
// the way there short.
func shortenWayFrom(h *heap.Heap, v heap.Word) heap.Word {
	next := h.Cells[v.Addr()]
	if !next.IsVar() {
		return next
	}
	value := h.Deref(next)
	target := value
	if value.IsAttVar() {
		own := h.Cells[hubHolder(h, v)]
		if own == heap.Nil && next == value && heap.Mix(0, v)>>32%linksPerHub != 0 {
			return value
		}
		if target = linkOf(unite(h, own, value)); own == heap.Nil && next == value {
			return value
		}
	}
	// One unification may have bound a whole chain.
	for v.IsAttVar() && v != value {
		next = h.Cells[v.Addr()]
		h.Assign(v.Addr(), target)
		v = next
	}
	return value
}

// unite returns the hub of the unbound variable v, after adding to its tree another hub, or Nil.
func unite(h *heap.Heap, other, v heap.Word) heap.Word {
	holder := hubHolder(h, v)
	hub := h.Cells[holder]
	rank := func(hub heap.Word) int64 {
		if hub == heap.Nil {
			return -1
		}
		return h.Cells[hub.Addr()+hubRank].Int()
	}
	switch {
	case rank(other) > rank(hub):
		hub, other = other, hub
		h.Assign(holder, hub)
		h.Assign(hub.Addr()+hubLink, v)
	case hub == heap.Nil:
		addr := newRecord(h, hubFunctor)
		h.Fill(addr+groupType, hubType)
		h.Fill(addr+groupCredit, heap.Int(0))
		h.Fill(addr+hubRank, heap.Int(0))
		h.Fill(addr+hubLink, v)
		hub = heap.Pointer(heap.TagStruct, addr)
		h.Assign(holder, hub)
	case rank(other) == rank(hub):
		h.Assign(hub.Addr()+hubRank, heap.Int(rank(hub)+1))
	}
	if other != heap.Nil {
		h.Assign(other.Addr()+hubLink, linkOf(hub))
	}
	return hub
}
