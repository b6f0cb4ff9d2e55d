// Package store is the CHR constraint store.
//
// All of its contents live in the heap and change only through trailed
// assignments, so backtracking, garbage collection, cloning and the memory
// limit need to know nothing about it.
//
// A stored constraint is a suspension. Suspensions are threaded on ordinary
// list cells, newest first: one list for each type of constraint, one for each
// key of each hash index, and one for each type on each watched variable. A
// cursor is just the rest of such a list. Unlinking a cell leaves its tail
// alone, so a cursor stays good whatever happens to the store.
//
// A lookup yields a superset of the constraints with the key, since the
// compiled rule tests the match anyway. That is why hash tables keep no keys,
// and why no mode declaration is needed to use one.
package store

import (
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// The cells of a suspension, by offset from its functor. After the arguments
// comes a node for each index.
const (
	suspState   = 1 // serial number, type and flags, in one integer
	suspHistory = 2
	suspAll     = 3 // its node in the list of its type
	// SuspArgs is the offset of the first argument.
	SuspArgs = suspAll + nodeCells
)

// The bits of a suspension's state word, above its tag. The serial number is highest, so of two
// suspensions the younger has the larger word.
const (
	stateAlive    = 1 << 3
	stateWatching = 1 << 4 // it is on some variable's list
	typeShift     = 5
	maxTypes      = 1 << 16
	serialShift   = typeShift + 16
	// serialFiller covers all of a state word but its serial number.
	serialFiller = 1<<serialShift - 1
)

// A node is the place of a suspension in one doubly linked list, and lies inside the
// suspension. These are its cells. The first two are a list cell.
const (
	nodeSusp = iota
	nodeNext
	// nodePrev is the node before, or the key's hash if this is the first, or
	// Nil if the node is not linked.
	nodePrev
	nodeCells
)

// The root of a type is the struct from which its constraints are reached. These are its cells,
// by offset from its functor. It ends in a table for each index. Those are all Nil while the
// type has few constraints.
const (
	rootAll = 1
	// rootSeen is an integer whose bits say what the type has ever been given:
	//
	//	seenBit(i)            argument i was not an integer
	//	seenBit(seenOpenKey)  the key of some index had a variable
	//	looseBit(i)           the key of index i had one in an argument that is declared ground
	//
	// Arguments and indexes for which no bit is left share the last one.
	rootSeen = 2
	// rootSorted is the list of its sorted indexes. It needs none before the serial number in the
	// state word rootShortUntil is reached.
	rootSorted     = 3
	rootShortUntil = 4
	rootTables     = 5
	seenOpenKey    = 42
	looseBits      = 16
)

var (
	suspName = term.Intern("$chr_susp")
	rootName = term.Intern("$chr_root")
	// Unstored stands for an active constraint that has no suspension yet.
	Unstored = heap.Atom(term.Intern("new"))
)

// Watch says which variables of an argument wake the constraint.
type Watch uint8

// The kinds of watch.
const (
	WatchNone   Watch = iota
	WatchTop          // only the argument itself
	WatchPrefix       // those among its first prefixNodes, which an index hashes
	WatchAll
	// WatchGround is none, because the argument is declared ground. If it has
	// variables all the same, rules may unify them with anything, so no index on
	// it can be trusted.
	WatchGround
)

// Declaration describes one constraint of one module.
type Declaration struct {
	Module term.Atom
	term.Indicator
	// Wake names the predicate that reactivates a constraint, given its
	// arguments and its suspension, or is Nil.
	Wake  term.Atom
	Watch []Watch
	// Parts narrows WatchAll, for the arguments that have any: see parts.go.
	Parts []Part
	// ListsMeetings says that only in the Meetings can aliasing matter to its rules.
	ListsMeetings bool
	Meetings      []Meeting
	// Indexes lists the fields of each hash index.
	Indexes [][]Field
}

// Field is the argument of a constraint at Position, or with a Path, an argument
// of that, and so on. All count from 0.
type Field struct {
	Position int
	Path     []int
	// Formula, if not nil, takes the place of those two in the numbers of a sorted index.
	Formula *Formula
	// isFunctor says that a sorted index hashes only the name and arity of a compound there.
	isFunctor bool
	// isNegated says that it has the number there in falling order.
	isNegated bool
}

// within returns the field given the argument. Where the path leads nowhere it
// returns the term that it has reached, which no rule's head will match.
func (f *Field) within(h *heap.Heap, w heap.Word) heap.Word {
	for _, i := range f.Path {
		if w = h.Deref(w); !w.IsCompound() || i >= len(h.Args(w)) {
			break
		}
		w = h.Args(w)[i]
	}
	return w
}

// Type is a declared constraint. It is immutable, and shared by clones.
type Type struct {
	Declaration
	id, root int
	functor  heap.Word
	parts    []Part
}

// Store holds the declarations of one machine. The zero value is empty.
type Store struct {
	catalog
	serial heap.Word
	// Moves counts what changed rules have done to the stored constraints.
	Moves Moves
	// rebuildDebt delays the next table rebuild: see table.go.
	rebuildDebt int
	scratch     []heap.Word
	// These are for sorted indexes: see upkeep.go.
	sortCredit int
	// scans counts the searches that have lacked a sorted index since one was last built.
	scans    int
	respites map[Site]int
	// Sorted counts the searches that they have answered, and the constraints that they have taken in or yielded.
	Sorted  struct{ Searches, Work int }
	isEager bool
	insides insides
	search  search
}

// Clone returns the store for a copy of the heap.
func (s *Store) Clone() Store {
	return Store{catalog: s.catalog.clone(), serial: s.serial, Moves: s.Moves, isEager: s.isEager, insides: s.insides}
}

// TypeOf returns the type of a suspension.
func (s *Store) TypeOf(h *heap.Heap, susp heap.Word) *Type {
	return s.types[state(h, susp)>>typeShift%maxTypes]
}

// node returns the offset in a suspension of its node for index i, from 0.
func (t *Type) node(i int) int { return SuspArgs + t.Arity + i*nodeCells }

func state(h *heap.Heap, susp heap.Word) heap.Word { return h.Cells[susp.Addr()+suspState] }

// Alive reports whether susp is in the store, or is active and not yet stored.
func Alive(h *heap.Heap, susp heap.Word) bool {
	return !susp.IsStruct() || state(h, susp)&stateAlive != 0
}

// Args returns a view of the arguments of a suspension of this type.
func (t *Type) Args(h *heap.Heap, susp heap.Word) []heap.Word {
	return h.Cells[susp.Addr()+SuspArgs:][:t.Arity]
}

// IsSuspension reports whether w is a suspension.
func IsSuspension(h *heap.Heap, w heap.Word) bool {
	return w.IsStruct() && h.FunctorOf(w).LentName() == suspName
}

// IsHandle reports whether w is a suspension or a cursor that is not at its
// end. These are cyclic, and must not be copied or exported.
func IsHandle(h *heap.Heap, w heap.Word) bool {
	return IsSuspension(h, w) || w.IsList() && IsSuspension(h, h.Head(w))
}

// Next returns the first live suspension at a cursor, or 0, and the cursor
// after it.
func Next(h *heap.Heap, cursor heap.Word) (susp, rest heap.Word) {
	for cells := h.Cells; cursor != heap.Nil; {
		susp, cursor = cells[cursor.Addr()+nodeSusp], cells[cursor.Addr()+nodeNext]
		if cells[susp.Addr()+suspState]&stateAlive != 0 {
			return susp, cursor
		}
	}
	return 0, heap.Nil
}

// Entry is a constraint in the store. Term shares its variables.
type Entry struct {
	Module term.Atom
	Term   heap.Word
}

// Constraints returns the store's contents by type, each type's newest first.
func (s *Store) Constraints(h *heap.Heap) []Entry {
	var entries []Entry
	for _, t := range s.order {
		for susp, rest := Next(h, t.all(h)); susp != 0; susp, rest = Next(h, rest) {
			entries = append(entries, s.Entry(h, susp))
		}
	}
	return entries
}
