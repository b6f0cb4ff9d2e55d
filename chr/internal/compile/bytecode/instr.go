// Package bytecode is the instruction set of the machine: what the clause compiler
// emits, and what the interpreter and the machine-code compiler both run.
package bytecode

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// Slot indexes a frame. A frame is seen as an array that every slot fits, so
// that no access needs a bounds check; a clause that needs more slots than that
// is interpreted.
type (
	Slot  = uint8
	Frame = [MaxSlots]heap.Word
)

// MaxSlots is the most slots that a compiled clause can have.
const MaxSlots = 256

// Op is what an instruction does.
type Op uint8

// ProcID numbers a predicate. Code refers to predicates by it, and to modules by
// name, so that clones can share it.
type ProcID int32

// Func is the Go code of a built-in. The machine has the implementations.
type Func interface {
	// Deterministic reports whether it has at most one solution.
	Deterministic() bool
}

// The instruction set. The words in lower case are the fields of an Instr: x, y and z are
// slots, and k is a constant. Y stands for k, or for y if k is zero.
//
// An instruction that fails jumps to alt, or backtracks if there is none. A jump undoes no
// binding, so only instructions that bind nothing fail to an alt. The testdata of package
// clausecompiler shows clauses beside their instructions.
const (
	// Data.
	Move      Op = iota // z := Y
	NewVar              // z := a fresh variable
	PutList             // z := the list cell of the two args
	PutPair             // z := k(args), with two args
	PutStruct           // z := k(args)
	Template            // z := an instance of record
	Copy                // the second half of args := copies of the first half, made together
	Unify               // x = y
	GetConst            // x = k
	GetList             // x = the list cell of the two args
	GetPair             // x = k(y, z), where both are fresh; args says so too
	GetStruct           // x = k(args)

	// Tests.
	MatchList // x is a list cell; y, z := its head and tail
	MatchPair // x has the functor k; y, z := its two arguments
	Match     // x has the functor k; moves set slots to its arguments
	Tag       // the tag of x is in the set k, or is in k>>8 and the built-in Func accepts x
	Equal     // x == Y; low is set if Y is a constant and alt is MayUnify on the same two
	NotEqual  // x \== Y
	MayUnify  // x and Y may unify, to judge by their outermost nodes; if low is not 0, cell low-1 of x stands for x
	Argument  // x is a compound that has an argument Y; z := that
	Compare   // x - Y is in the range low..low+span, which wraps around

	// Arithmetic. Small integers are handled in place, the rest by arith.Op(low).
	Add    // z := x + Y
	Sub    // z := x - Y
	Mul    // z := x * Y
	IntDiv // z := x // Y
	Mod    // z := x mod Y
	Apply  // z := the operation applied to x and Y
	Eval   // z := the value of x

	// Control. The first four are safe points.
	Call    // call proc with the arguments that moves and sets give, and return to next
	Tail    // call proc with args as a last call; moves and sets do it in place
	Proceed // return
	Wake    // do nothing but be a safe point
	Fail
	// Switch goes to the target for the constant or functor of x, or to next if that is not
	// among the keys. For an unbound x it goes to alt. For a list cell it goes to list, and
	// if k is set, y, z := the head and tail. If low is not 0, cell low-1 of x stands for x.
	Switch
	Try     // z := the number of choice points; push one of kind k for alt
	Choice  // push a choice point for the clause at alt
	Mark    // z := the number of choice points
	Cut     // keep only x choice points
	SoftCut // disable choice point x
	Exit    // pop choice point x, of catch/3 or a cleanup, if it is the newest
	Retreat // backtrack if there are more than x choice points
	Stop    // the query has a solution

	// Entries of predicates, which find their arguments in the frame.
	Clauses // search the clauses of proc
	Native  // run the deterministic built-in Func
	Nondet  // run the nondeterministic built-in Func
	Tabled  // call the tabled predicate Func
	Answer  // not an entry, but what the clauses of a tabled predicate return to: store an answer, and fail
	Qualify // prefix the slots args with module, and go to next, which is in another unit
	Meta    // '$call'(Goal, Module, Cut)
	CallN   // call/N
	Control // marks a control construct; a meta-call of it runs proc, which interprets it
	Resume  // run a woken constraint or hook

	Builtin // run the deterministic built-in Func on args, in this frame
	Goal    // run the goal x in module Y if it is a built-in that needs no frame, or else go to alt

	Countdown // take one from countdown k, which must then be negative

	// The constraint store.
	All      // z := a cursor over type, which must not be empty if there is an alt
	Lookup   // z := a cursor for index k of type with key args
	Member   // y := the next suspension at cursor x that passes checks and is not args[0]; z := the rest; moves set slots to its arguments
	Sift     // advance the cursor x past what filter rejects
	Insert   // z := x if that is a suspension, and otherwise a new one of type with args
	Remove   // remove x from type
	Alive    // x has not been removed
	Distinct // x and Y are different suspensions
	Integers // argument k of type has always been an integer
	Grown    // type may have enough constraints for a sorted index
	Novel    // rule k has not fired for args, with x active
	Record   // rule k has fired for args

	// Label and Jump exist only while compiling.
	Label
	Jump

	// Ops is the number of operations.
	Ops
)

// Instr is one instruction. Once compiled it is immutable, and clones share it.
type Instr struct {
	Op        Op
	X, Y, Z   Slot
	Proc      ProcID
	Next, Alt *Instr
	K         heap.Word
	Low, Span uint64
	// Size is the number of slots in the frame.
	Size int32
	// Site is the number by which frames and choice points refer to this instruction, if
	// they do. A number keeps Go pointers out of the stacks.
	Site int32
	List *Instr

	Args   []Arg
	Moves  []Transfer
	Sets   []Arg
	Checks []Check
	Type   *store.Type
	*Detail

	// Unit is nil for the entry of a built-in.
	Unit  *Unit
	Index int32
	// Via is set in a call of call/N, '$call'/3 or '$resume'/1, to CallN, Meta or Resume.
	// Machine code has routines for those.
	Via Op

	Module term.Atom
	// Live has the slots whose words this or a later instruction may read.
	Live heap.Bitmap
	// Origin is nil outside the user's program.
	Origin *term.Origin
}

// Right returns the operand Y.
func (i *Instr) Right(f *Frame) heap.Word {
	if i.K != 0 {
		return i.K
	}
	return f[i.Y]
}

// Arg is an argument of an instruction. It is the constant K if that is not zero. Otherwise it is
// the word in Slot, or if Fresh is set the first occurrence of a variable. Kept says that
// such a variable occurs again, and so goes into Slot.
type Arg struct {
	K           heap.Word
	Slot        Slot
	Fresh, Kept bool
	// Place is the cell of a template that the argument goes in.
	Place int32
}

// In returns the value of an argument that is not fresh.
func (a *Arg) In(f *Frame) heap.Word {
	if a.K != 0 {
		return a.K
	}
	return f[a.Slot]
}

// Transfer copies to a slot from another, or from a cell at that offset in a term.
type Transfer struct{ To, From Slot }

// Detail holds what only a few kinds of instruction need.
type Detail struct {
	Func Func
	// Name is the built-in to blame for an error.
	Name term.Indicator
	// IsTest marks a built-in that binds nothing, and Reentrant one that needs a
	// frame of its own because it runs queries.
	IsTest, Reentrant bool

	// Record is a template. Its first word is the term, Pointers lists its other
	// cells that hold addresses, and the instruction's Args fill those at Places.
	Record           heap.Record
	Pointers, Places []int32

	Keys    []heap.Word
	Targets []*Instr
	Filter  *Filter
}

var smallArguments = func() (table [16]*Instr) {
	for n := range table {
		table[n] = newArguments(n)
	}
	return table
}()

// Arguments returns an instruction that describes a frame of n live slots. It
// stands in for one when a predicate is entered but runs no code of its own.
func Arguments(n int) *Instr {
	if n < len(smallArguments) {
		return smallArguments[n]
	}
	return newArguments(n)
}

func newArguments(n int) *Instr {
	i := &Instr{Op: Fail, Size: int32(n)}
	i.Live.Reset(n)
	for slot := range n {
		i.Live.Add(slot)
	}
	return i
}

// Build returns the word for an argument in the new cell at addr, which becomes
// the variable if it is fresh.
func (a *Arg) Build(f *Frame, addr int) heap.Word {
	if !a.Fresh {
		return a.In(f)
	}
	w := heap.Pointer(heap.TagRef, addr)
	if a.Kept {
		f[a.Slot] = w
	}
	return w
}

// Scan returns where a Switch goes for a key.
func (i *Instr) Scan(key heap.Word) *Instr {
	for n, k := range i.Keys {
		if k == key {
			return i.Targets[n]
		}
	}
	return i.Next
}

// Search is Scan for a Switch with more than MaxLinearKeys.
func (i *Instr) Search(key heap.Word) *Instr {
	if n, ok := slices.BinarySearch(i.Keys, key); ok {
		return i.Targets[n]
	}
	return i.Next
}

// MaxLinearKeys is the most keys that a Switch tries one by one.
const MaxLinearKeys = 16

// SortKeys prepares a Switch for Search.
func (i *Instr) SortKeys() {
	if len(i.Keys) <= MaxLinearKeys {
		return
	}
	targets := make(map[heap.Word]*Instr, len(i.Keys))
	for n, key := range i.Keys {
		targets[key] = i.Targets[n]
	}
	slices.Sort(i.Keys)
	for n, key := range i.Keys {
		i.Targets[n] = targets[key]
	}
}
