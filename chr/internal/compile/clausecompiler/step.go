package clausecompiler

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// step is an instruction as the compiler emits it, in a form that shows which
// slots it reads and sets. assemble turns it into a bytecode.Instr: a, b and c become
// X, Y and Z.
type step struct {
	op        bytecode.Op
	a, b, c   operand
	k         heap.Word
	args      []operand
	next, alt *step

	low, span uint64
	proc      bytecode.ProcID
	via       bytecode.Op
	moves     []bytecode.Transfer
	checks    []bytecode.Check
	typ       *store.Type
	*bytecode.Detail
	module term.Atom
	origin *term.Origin

	live heap.Bitmap
	code *bytecode.Instr
}

// operand is an atom or small integer as its heap word, or else one of the forms
// below, which have tags that no such word has.
type operand heap.Word

const (
	// void is a variable that occurs only here.
	void   operand = 0
	useTag operand = 1 // the word in a slot
	defTag operand = 2 // the first occurrence of a variable, which sets a slot
)

// Comments call these two forms a use and a def.
func use(slot int) operand { return operand(slot)<<heap.TagBits | useTag }
func def(slot int) operand { return operand(slot)<<heap.TagBits | defTag }

func (o operand) isUse() bool   { return o&heap.TagMask == useTag }
func (o operand) isDef() bool   { return o&heap.TagMask == defTag }
func (o operand) isConst() bool { return o&4 != 0 }
func (o operand) slot() int     { return int(o >> heap.TagBits) }

// arg returns the operand as an instruction holds it.
func (o operand) arg() bytecode.Arg {
	if o.isConst() {
		return bytecode.Arg{K: heap.Word(o)}
	}
	return bytecode.Arg{Slot: bytecode.Slot(o.slot()), Fresh: !o.isUse(), Kept: o.isDef()}
}
