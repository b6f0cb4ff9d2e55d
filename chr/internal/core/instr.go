package core

import (
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/store"
	"github.com/gochr/gochr/chr/internal/term"
)

type opcode uint8

// The instruction set. a, b, c and args are operands, and k is a constant. An
// instruction that fails goes to alt, or backtracks if there is none; only those
// that bind nothing have one.
const (
	// Data.
	opMove      opcode = iota // c := a
	opNewVar                  // c := a fresh variable
	opPutList                 // c := [a|b]
	opPutStruct               // c := k(args)
	opTemplate                // c := an instance of record, with args at places
	opUnify                   // a = b
	opGetConst                // a = k
	opGetList                 // a = [b|c]
	opGetStruct               // a = k(args)

	// Tests.
	opMatch    // a is a compound with functor k; args := its arguments
	opTag      // the tag of a is in the set k
	opEqual    // a == b
	opNotEqual // a \== b
	opCompare  // the arithmetic order of a and b is in the set k

	// Arithmetic. Small integers are handled in place, the rest by arith.Op(k).
	opAdd    // c := a + b
	opSub    // c := a - b
	opMul    // c := a * b
	opIntDiv // c := a // b
	opMod    // c := a mod b
	opApply  // c := k(a, b)
	opEval   // c := the value of a

	// Control. The first four are safe points.
	opCall    // call proc with args, and return to next
	opTail    // the same as a last call; moves does it in place
	opProceed // return
	opWake    // nothing
	opFail
	opSwitch  // go to the target for the key of a, next if none, alt if unbound
	opTry     // c := the number of choice points; push one of kind k for alt
	opMark    // c := the number of choice points
	opCut     // keep only a choice points
	opSoftCut // disable choice point a
	opExit    // pop the choice point of catch/3 or a cleanup, if it is the newest
	opStop    // the query has a solution

	// Entries of predicates, which find their arguments in the frame.
	opClauses // search the clauses of proc
	opNative  // run det
	opNondet  // run nondet
	opQualify // prefix the slots args with module, and go to next
	opMeta    // '$call'(Goal, Module, Cut)
	opCallN   // call/N
	opControl // a meta-called control construct: opMeta goes to proc instead
	opResume  // run a woken constraint or hook

	opBuiltin // run det on args

	// The constraint store.
	opLookup   // c := a cursor for index k of typ with key args
	opMember   // b := the next suspension at cursor a, which advances; args := its arguments
	opInsert   // c := a, or if that is unstored a new suspension of typ with args
	opRemove   // remove a from typ
	opAlive    // a has not been removed
	opDistinct // a and b are different suspensions
	opIntegers // argument k of typ has always been an integer
	opNovel    // rule k has not fired for args, with a active
	opRecord   // rule k has fired for args

	// opLabel and opJump exist only while compiling.
	opLabel
	opJump
)

// The arithmetic orders, as bits of a set: 1 << (arith's result + 1).
const (
	orderLess = 1 << iota
	orderEqual
	orderGreater
	orderNone
)

// operand is an atom or small integer as its heap word, or else one of the forms
// below, which have tags that no such word has.
type operand heap.Word

const (
	// void is a variable that occurs only here.
	void   operand = 0
	useTag operand = 1 // the word in a slot
	defTag operand = 2 // the first occurrence of a variable, which sets a slot
)

func use(slot int) operand { return operand(slot)<<heap.TagBits | useTag }
func def(slot int) operand { return operand(slot)<<heap.TagBits | defTag }

func (o operand) isUse() bool   { return o&heap.TagMask == useTag }
func (o operand) isDef() bool   { return o&heap.TagMask == defTag }
func (o operand) isConst() bool { return o&4 != 0 }
func (o operand) slot() int     { return int(o >> heap.TagBits) }

// in returns the value of a constant or a use.
func (o operand) in(frame []heap.Word) heap.Word {
	if o.isConst() {
		return heap.Word(o)
	}
	return frame[o>>heap.TagBits]
}

// instr is one instruction. Once compiled it is immutable, and clones share it.
type instr struct {
	op        opcode
	proc      procID
	next, alt *instr
	a, b, c   operand
	k         heap.Word
	// size is the number of slots in the frame.
	size int32
	// site is the index in program.sites of an instruction that is returned to.
	site  int32
	args  []operand
	moves []move
	typ   *store.Type
	*detail

	module term.Atom
	// live has the slots whose words this or a later instruction may read.
	live heap.Bitmap
	// origin is nil outside the user's program.
	origin *term.Origin
}

// detail holds what only a few kinds of instruction need.
type detail struct {
	det    Det
	nondet Nondet
	// name is the built-in to blame for an error.
	name term.Indicator
	// isTest marks a built-in that binds nothing, and reentrant one that needs a
	// frame of its own because it runs queries.
	isTest, reentrant bool

	record heap.Record
	places []int

	keys    []heap.Word
	targets []*instr
}

// move is a step in putting the arguments of a last call in place.
type move struct {
	to   int
	from operand
}

const stopSite = 0

var (
	stopInstr    = &instr{op: opStop, site: stopSite}
	failInstr    = &instr{op: opFail}
	proceedInstr = &instr{op: opProceed}
)

var smallArguments = func() (table [16]*instr) {
	for n := range table {
		table[n] = newArguments(n)
	}
	return table
}()

// arguments returns an instruction that describes a frame of n live slots. It
// stands in for one when a predicate is entered but runs no code of its own.
func arguments(n int) *instr {
	if n < len(smallArguments) {
		return smallArguments[n]
	}
	return newArguments(n)
}

func newArguments(n int) *instr {
	i := &instr{op: opFail, size: int32(n)}
	i.live.Reset(n)
	for slot := range n {
		i.live.Add(slot)
	}
	return i
}
