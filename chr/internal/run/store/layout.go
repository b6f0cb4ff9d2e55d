package store

import (
	"unsafe"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file shows the layout of the store to package jit, which writes the usual
// cases of Lookup, Insert, Remove, Novel and Record as machine code. A change to
// those functions must be made there too: jit's TestStore runs both on the same
// stores, and fails if a cell or the trail differs.

// Where machine code finds the private fields of a Store that it uses.
const (
	SerialOffset      = unsafe.Offsetof(Store{}.serial)
	RebuildDebtOffset = unsafe.Offsetof(Store{}.rebuildDebt)
	InsidesOffset     = unsafe.Offsetof(Store{}.insides) + unsafe.Offsetof(insides{}.count)
)

// The offsets, bits and sizes that the other files explain.
const (
	SuspState, SuspHistory, SuspAll                  = suspState, suspHistory, suspAll
	StateAlive, StateWatching                        = stateAlive, stateWatching
	StateType                                        = (maxTypes-1)<<typeShift | heap.TagInt
	SerialStep, SerialFiller                         = 1 << serialShift, serialFiller
	NodeSusp, NodeNext, NodePrev, NodeCells          = nodeSusp, nodeNext, nodePrev, nodeCells
	RootAll, RootSeen, RootTables                    = rootAll, rootSeen, rootTables
	RootShortUntil                                   = rootShortUntil
	TableTaken, TableSlots                           = tableTaken, tableSlots
	SlotHash, SlotHead, SlotCells                    = slotHash, slotHead, slotCells
	GroupType, GroupList, GroupCredit, GroupNext     = groupType, groupList, groupCredit, groupNext
	HistoryCount, HistoryChains                      = historyCount, historyChains
	FiringNext, FiringHash, FiringRule, FiringStates = firingNext, firingHash, firingRule, firingStates
	FewConstraints, PrefixNodes                      = fewConstraints, prefixNodes
	MinCredit, FiringsPerChain                       = minCredit, firingsPerChain
)

// Root returns the number of the global that holds the type's root.
func (t *Type) Root() int { return t.root }

// Number returns what stands for the type in a variable's groups.
func (t *Type) Number() heap.Word { return heap.Int(int64(t.id)) }

// Functor returns the functor of the type's suspensions.
func (t *Type) Functor() heap.Word { return t.functor }

// Node returns the offset in a suspension of its node for an index.
func (t *Type) Node(index int) int { return t.node(index) }

// NewState returns the state of a new suspension, without its serial number.
func (t *Type) NewState() heap.Word { return heap.Word(t.id)<<typeShift | stateAlive | heap.TagInt }

// NonIntegerBit returns the bit of RootSeen for an argument that was not an integer.
func NonIntegerBit(position int) heap.Word { return seenBit(min(position, seenOpenKey-1)) }

// LooseBit returns the bit of RootSeen for an index that cannot be trusted.
func LooseBit(index int) heap.Word { return looseBit(index) }

// OpenKeyBits returns the bits of RootSeen for a variable in a key of an index.
func OpenKeyBits(index int, w Watch) heap.Word {
	if w == WatchGround {
		return seenBit(seenOpenKey) | looseBit(index)
	}
	return seenBit(seenOpenKey)
}

// GroupFunctor returns the functor of a variable's groups.
func GroupFunctor() heap.Word { return groupFunctor }

// CrowdFunctor returns that of a group which may have sorted indexes.
func CrowdFunctor() heap.Word { return crowdFunctor }

// PlainHistoryName returns the name of a history that has no exemptions.
func PlainHistoryName() term.Atom { return historyName }

// NewHistoryFunctor returns the functor of a new history, which has two chains.
func NewHistoryFunctor() heap.Word { return heap.Functor(historyName, historyCount+2) }

// FiringFunctor returns the functor for a firing of a rule with so many heads.
func FiringFunctor(heads int) heap.Word { return heap.Functor(firingName, firingStates-1+heads) }
