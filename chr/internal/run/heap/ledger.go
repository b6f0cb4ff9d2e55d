package heap

import (
	"maps"
	"slices"
)

// Ledger is what a journal needs of the heap. A journal refers to a stored term by a number that
// stays the same on every machine, and the ledger says which term has which. The collector keeps
// it up to date. A heap without a journal has none.
type Ledger struct {
	// Variables and Others are in the order of their addresses, and of their numbers too. Others
	// are compounds and long strings.
	Variables, Others Numbered
	// Constraints has suspensions by their serial numbers. Only a replica fills it.
	Constraints Numbered
	// Assigned has the cells below NoteBelow that AssignForever has changed, since the trail does
	// not. It is true for one that was an unbound variable.
	Assigned map[int]bool
	// IsAssigned is set with each such change.
	IsAssigned bool
	// Held are roots.
	Held []Word
}

// Numbered is a list of terms with their numbers. It keeps no term alive: a dead one drops out.
type Numbered struct {
	Words   []Word
	Numbers []int64
}

// Add appends a term, whose number must be the highest.
func (n *Numbered) Add(w Word, number int64) {
	n.Words, n.Numbers = append(n.Words, w), append(n.Numbers, number)
}

// Find returns the term with a number, or 0.
func (n *Numbered) Find(number int64) Word {
	if at, found := slices.BinarySearch(n.Numbers, number); found {
		return n.Words[at]
	}
	return 0
}

// Truncate drops the terms whose numbers are above last.
func (n *Numbered) Truncate(last int64) {
	at, _ := slices.BinarySearch(n.Numbers, last+1)
	n.Words, n.Numbers = n.Words[:at], n.Numbers[:at]
}

func (n *Numbered) clone() Numbered { return Numbered{slices.Clone(n.Words), slices.Clone(n.Numbers)} }

// For returns the list to which a term belongs.
func (l *Ledger) For(w Word) *Numbered {
	if w.IsVar() {
		return &l.Variables
	}
	return &l.Others
}

// NumberOf returns the number of a term, or 0.
func (l *Ledger) NumberOf(w Word) int64 {
	list := l.For(w)
	if at, found := slices.BinarySearch(list.Words, w); found {
		return list.Numbers[at]
	}
	return 0
}

// Owner returns the numbered term that has a cell among its arguments, and which one that is. The
// attributes of an unbound variable count as its only argument. It returns 0 if there is none.
func (h *Heap) Owner(addr int) (owner Word, position int) {
	if v := Pointer(TagAttVar, max(addr-AttVarAttributes, 0)); h.Ledger.NumberOf(v) != 0 && h.Deref(v) == v {
		return v, 0
	}
	others := h.Ledger.Others.Words
	if after, _ := slices.BinarySearch(others, Pointer(0, addr+1)); after > 0 && others[after-1].IsCompound() {
		owner = others[after-1]
		if position = addr - argsAddr(owner); position >= 0 && position < len(h.Args(owner)) {
			return owner, position
		}
	}
	return 0, 0
}

func (l *Ledger) clone() *Ledger {
	if l == nil {
		return nil
	}
	return &Ledger{Variables: l.Variables.clone(), Others: l.Others.clone(), Assigned: maps.Clone(l.Assigned), Held: slices.Clone(l.Held)}
}

func (h *Heap) noteAssigned(addr int) {
	l := h.Ledger
	if l.IsAssigned = true; l.Assigned == nil {
		l.Assigned = map[int]bool{}
	}
	l.Assigned[addr] = l.Assigned[addr] || h.Cells[addr].IsVar() && h.Cells[addr].Addr() == addr
}

// moveLedger follows the cells that are about to slide.
func (c *collector) moveLedger(l *Ledger) {
	c.moveNumbered(&l.Constraints, 0)
	for _, list := range [...]*Numbered{&l.Variables, &l.Others} {
		from, _ := slices.BinarySearch(list.Words, Pointer(0, c.settled-1))
		c.moveNumbered(list, from)
	}
	assigned := make(map[int]bool, len(l.Assigned))
	for addr, wasUnbound := range l.Assigned {
		if c.keeps(addr) {
			assigned[c.address(addr)] = wasUnbound
		}
	}
	l.Assigned = assigned
	c.heap.NoteBelow = Pointer(0, c.address(c.heap.NoteBelow.Addr()))
}

// moveNumbered follows the terms of a list from a position on, and drops the dead ones.
func (c *collector) moveNumbered(list *Numbered, from int) {
	kept := Numbered{list.Words[:from], list.Numbers[:from]}
	for i, w := range list.Words[from:] {
		if c.keeps(w.Addr()) && (!w.IsList() || c.keeps(w.Addr()+1)) {
			kept.Add(c.move(w), list.Numbers[from+i])
		}
	}
	*list = kept
}
