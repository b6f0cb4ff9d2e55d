package core

import (
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/store"
	"github.com/gochr/gochr/chr/internal/term"
)

// slot indexes a frame. A frame is seen as an array that every slot fits, so
// that no access needs a bounds check; a clause that needs more slots than that
// is interpreted.
type (
	slot  = uint8
	frame = [maxSlots]heap.Word
)

const maxSlots = 256

type opcode uint8

// The instruction set. x, y and z are slots and k is a constant; Y is k, or y if
// k is zero. An instruction that fails goes to alt, or backtracks if there is
// none. Only those that bind nothing have one, and opGoal.
const (
	// Data.
	opMove      opcode = iota // z := Y
	opNewVar                  // z := a fresh variable
	opPutList                 // z := the list cell of the two args
	opPutPair                 // z := k(args), with two args
	opPutStruct               // z := k(args)
	opTemplate                // z := an instance of record
	opCopy                    // the second half of args := copies of the first half, made together
	opUnify                   // x = y
	opGetConst                // x = k
	opGetList                 // x = the list cell of the two args
	opGetPair                 // x = k(y, z), where both are fresh; args says so too
	opGetStruct               // x = k(args)

	// Tests.
	opMatchList // x is a list cell; y, z := its head and tail
	opMatchPair // x has the functor k; y, z := its two arguments
	opMatch     // x has the functor k; moves set slots to its arguments
	opTag       // the tag of x is in the set k, or is in k>>8 and det accepts x
	opEqual     // x == Y
	opNotEqual  // x \== Y
	opCompare   // x - Y is in the range low..low+span, which wraps around

	// Arithmetic. Small integers are handled in place, the rest by arith.Op(low).
	opAdd    // z := x + Y
	opSub    // z := x - Y
	opMul    // z := x * Y
	opIntDiv // z := x // Y
	opMod    // z := x mod Y
	opApply  // z := the operation applied to x and Y
	opEval   // z := the value of x

	// Control. The first four are safe points.
	opCall    // call proc with the arguments that moves and sets give, and return to next
	opTail    // call proc with args as a last call; moves and sets do it in place
	opProceed // return
	opWake    // nothing
	opFail
	opSwitch  // go to the target for the key of x, next if none, alt if unbound, list for a list cell, whose parts go to y and z if k is set
	opTry     // z := the number of choice points; push one of kind k for alt
	opChoice  // push a choice point for the clause at alt
	opMark    // z := the number of choice points
	opCut     // keep only x choice points
	opSoftCut // disable choice point x
	opExit    // pop choice point x, of catch/3 or a cleanup, if it is the newest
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
	opGoal    // run the goal x in module Y if it is a built-in that needs no frame, or else go to alt

	// The constraint store.
	opAll      // z := a cursor over typ, which must not be empty if there is an alt
	opLookup   // z := a cursor for index k of typ with key args
	opMember   // y := the next suspension at cursor x that passes checks and is not args[0]; z := the rest; moves set slots to its arguments
	opSift     // advance the cursor x past what filter rejects
	opInsert   // z := x, or if that is unstored a new suspension of typ with args
	opRemove   // remove x from typ
	opAlive    // x has not been removed
	opDistinct // x and Y are different suspensions
	opIntegers // argument k of typ has always been an integer
	opNovel    // rule k has not fired for args, with x active
	opRecord   // rule k has fired for args

	// opLabel and opJump exist only while compiling.
	opLabel
	opJump
)

// instr is one instruction. Once compiled it is immutable, and clones share it.
type instr struct {
	op        opcode
	x, y, z   slot
	proc      procID
	next, alt *instr
	k         heap.Word
	low, span uint64
	// size is the number of slots in the frame.
	size int32
	// site is the index in program.sites of an instruction that is returned to.
	site int32
	list *instr

	args   []arg
	moves  []move
	sets   []arg
	checks []check
	typ    *store.Type
	*detail

	module term.Atom
	// live has the slots whose words this or a later instruction may read.
	live heap.Bitmap
	// origin is nil outside the user's program.
	origin *term.Origin
}

// right returns the operand Y.
func (i *instr) right(f *frame) heap.Word {
	if i.k != 0 {
		return i.k
	}
	return f[i.y]
}

// arg is a constant if k is not zero, and otherwise the word in a slot or a
// fresh variable. A fresh variable that is kept goes into the slot.
type arg struct {
	k           heap.Word
	slot        slot
	fresh, kept bool
	// place is the cell of a template that the argument goes in.
	place int32
}

// in returns the value of an argument that is not fresh.
func (a *arg) in(f *frame) heap.Word {
	if a.k != 0 {
		return a.k
	}
	return f[a.slot]
}

// move copies to a slot from another, or from a cell at that offset in a term.
type move struct{ to, from slot }

// detail holds what only a few kinds of instruction need.
type detail struct {
	det    Det
	nondet Nondet
	// name is the built-in to blame for an error.
	name term.Indicator
	// isTest marks a built-in that binds nothing, and reentrant one that needs a
	// frame of its own because it runs queries.
	isTest, reentrant bool

	// record is a template. Its first word is the term, pointers lists its other
	// cells that hold addresses, and the instruction's args fill those at places.
	record           heap.Record
	pointers, places []int32

	keys    []heap.Word
	targets []*instr
	filter  *filter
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
