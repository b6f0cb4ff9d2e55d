package store

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// A watched variable has a chain of groups, one for each type of constraint on
// it, in order of id. These are the cells of a group.
const (
	groupType = 1 + iota
	groupList
	// groupCredit is how many more suspensions may join before the dead ones
	// are swept out. Removing a constraint does not visit its variables. The
	// bits are inverted while the group is jumbled: see alias.go.
	groupCredit
	groupNext

	minCredit = 8
)

var groupFunctor = heap.Functor(term.Intern("$chr_group"), groupNext)

// groupOn returns the address of a variable's group for a type, or 0.
func groupOn(h *heap.Heap, v heap.Word, t *Type) int {
	if !v.IsAttVar() {
		return 0
	}
	id := heap.Int(int64(t.id))
	for g := h.Cells[v.Addr()+heap.AttVarConstraints]; g != heap.Nil; g = h.Cells[g.Addr()+groupNext] {
		if h.Cells[g.Addr()+groupType] == id {
			return g.Addr()
		}
	}
	return 0
}

// watchers returns the list of such a group, newest first.
func watchers(h *heap.Heap, g int) heap.Word {
	if g == 0 {
		return heap.Nil
	}
	return orderedList(h, g)
}

// group returns the address of a variable's group for a type, creating it if
// need be.
func group(h *heap.Heap, v, id heap.Word) int {
	holder := h.AttVar(v).Addr() + heap.AttVarConstraints
	for g := h.Cells[holder]; g != heap.Nil && h.Cells[g.Addr()+groupType] <= id; g = h.Cells[holder] {
		if h.Cells[g.Addr()+groupType] == id {
			return g.Addr()
		}
		holder = g.Addr() + groupNext
	}
	g := h.Alloc(1 + groupNext)
	*(*[1 + groupNext]heap.Word)(h.Fresh(g, 1+groupNext)) = [...]heap.Word{groupFunctor, id, heap.Nil, heap.Int(minCredit), h.Cells[holder]}
	h.Assign(holder, heap.Pointer(heap.TagStruct, g))
	return g
}

// watchArgs puts a new suspension on the variables of its watched arguments.
func (s *Store) watchArgs(h *heap.Heap, t *Type, susp heap.Word) {
	visit := func(v heap.Word) bool {
		watchVar(h, t, susp, v)
		return true
	}
	for i, watch := range t.Watch {
		switch arg := h.Deref(h.Cells[susp.Addr()+SuspArgs+i]); {
		case watch == WatchNone || watch == WatchGround:
		case arg.IsVar():
			watchVar(h, t, susp, arg)
		case watch == WatchTop || !arg.IsCompound():
		case watch == WatchPrefix:
			eachVar(h, arg, prefixNodes, visit)
		case !t.hasParts(i):
			h.EachVar(arg, visit)
		case !eachVar(h, arg, smallNodes, visit):
			for _, part := range t.parts {
				if part.Position == i {
					eachVar(h, part.within(h, arg), part.Nodes, visit)
				}
			}
		}
	}
}

func watchVar(h *heap.Heap, t *Type, susp, v heap.Word) {
	g := group(h, v, heap.Int(int64(t.id)))
	list := h.Cells[g+groupList]
	if list != heap.Nil && h.Cells[list.Addr()+nodeSusp] == susp {
		return
	}
	markWatched(h, susp)
	if list != heap.Nil && !Alive(h, h.Cells[list.Addr()+nodeSusp]) {
		// One constraint replacing another: the list does not grow.
		h.Assign(g+groupList, h.NewCons(susp, h.Cells[list.Addr()+nodeNext]))
		return
	}
	h.Assign(g+groupList, h.NewCons(susp, list))
	spend(h, g, 1)
}

// markWatched sets stateWatching in a suspension that is still fresh.
func markWatched(h *heap.Heap, susp heap.Word) {
	h.Fill(susp.Addr()+suspState, state(h, susp)|stateWatching)
}

// spend takes the credit for n suspensions that have joined a group. If that runs out, it unlinks
// the dead ones, and gives new credit for each that is left.
func spend(h *heap.Heap, g int, n int64) {
	credit := h.Cells[g+groupCredit].Int()
	if credit < 0 {
		if ^credit < n {
			putInOrder(h, g)
		} else {
			h.Assign(g+groupCredit, heap.Int(credit+n))
		}
		return
	}
	if credit -= n; credit < 0 {
		credit = minCredit
		for holder := g + groupList; h.Cells[holder] != heap.Nil; {
			if cell := h.Cells[holder].Addr(); Alive(h, h.Cells[cell+nodeSusp]) {
				holder = cell + nodeNext
				credit++
			} else {
				h.Assign(holder, h.Cells[cell+nodeNext])
			}
		}
		noteSize(h, g, int(credit-minCredit))
	}
	h.Assign(g+groupCredit, heap.Int(credit))
}

// Rebind brings the store up to date after the attributed variable v was bound,
// and appends to woken the suspensions to reactivate: by type, oldest first.
func (s *Store) Rebind(h *heap.Heap, v heap.Word, woken []heap.Word) []heap.Word {
	value := shortenWayFrom(h, v)
	groups := h.Cells[v.Addr()+heap.AttVarConstraints]
	if groups == heap.Nil {
		return woken
	}
	if value.IsVar() {
		return s.alias(h, groups, value, woken)
	}
	start := len(woken)
	estate := estate{value: value}
	for g := groups; g != heap.Nil; g = h.Cells[g.Addr()+groupNext] {
		first := len(woken)
		if isJumbled(h, g.Addr()) {
			woken = append(woken, members(h, g.Addr(), s.scratch)...)
		} else {
			woken = live(h, h.Cells[g.Addr()+groupList], woken)
		}
		susps := woken[first:]
		if len(susps) == 0 {
			continue
		}
		id := h.Cells[g.Addr()+groupType]
		t := s.types[id.Int()]
		if value.IsCompound() {
			for _, heir := range estate.heirs(h, t, susps) {
				join(h, group(h, h.Deref(heir), id), susps)
			}
		}
		slices.Reverse(susps)
		if len(t.Indexes) > 0 {
			if root := h.Global(t.root).Addr(); h.Cells[root+rootTables] != heap.Nil {
				for _, susp := range susps {
					s.index(h, t, root, susp)
				}
			}
		}
		if !s.wakes(t) {
			woken = woken[:first]
		}
	}
	s.inOrder(h, woken[start:])
	return woken
}

func (s *Store) wakes(t *Type) bool {
	return t.Wakes() && !s.IsDormant(t)
}

// merge adds susps, newest first, to a group that is in order. It makes new cells instead of
// relinking, so that cursors into the old list see no change.
func merge(h *heap.Heap, g int, susps []heap.Word) {
	old, added := h.Cells[g+groupList], int64(len(susps))
	noteJoining(h, g, susps[len(susps)-1])
	holder := g + groupList
	for len(susps) > 0 {
		next := susps[0]
		if other, rest := Next(h, old); other != 0 && state(h, other) >= state(h, next) {
			next, old = other, rest
		}
		if next == susps[0] {
			susps = susps[1:]
		}
		cell := h.NewCons(next, old)
		h.Assign(holder, cell)
		holder = cell.Addr() + nodeNext
	}
	spend(h, g, added)
}

// IsWatched reports whether a live constraint watches the unbound variable v.
func IsWatched(h *heap.Heap, v heap.Word) bool {
	if !v.IsAttVar() {
		return false
	}
	for g := h.Cells[v.Addr()+heap.AttVarConstraints]; g != heap.Nil; g = h.Cells[g.Addr()+groupNext] {
		if susp, _ := Next(h, h.Cells[g.Addr()+groupList]); susp != 0 {
			return true
		}
	}
	return false
}

// Serial returns a number that is lower than that of any later constraint.
func (s *Store) Serial() int64 { return int64(s.serial >> serialShift) }

// WatchesSince reports whether a constraint that was stored after Serial was
// asked has a variable of w in an argument that wakes it.
func (s *Store) WatchesSince(h *heap.Heap, serial int64, w heap.Word) bool {
	if s.Serial() == serial {
		return false
	}
	vars := h.Vars(w)
	isOther := func(w heap.Word) bool { return !w.IsVar() || !slices.Contains(vars, w) }
	for _, t := range s.order {
		if len(vars) == 0 || !s.wakes(t) {
			continue
		}
		for susp, rest := Next(h, t.all(h)); susp != 0 && int64(state(h, susp)>>serialShift) > serial; susp, rest = Next(h, rest) {
			for i, arg := range t.Args(h, susp) {
				if watch := t.Watch[i]; watch != WatchNone && watch != WatchGround && !h.Walk(arg, isOther) {
					return true
				}
			}
		}
	}
	return false
}
