package jit

// This file has the instructions that build and unify terms.

import (
	"math/bits"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// maxTemplate is the most cells that a template is written out for.
const maxTemplate = roomCells / 2

func (c *compiler) move(i *bytecode.Instr) bool {
	if from := c.operand(bytecode.Arg{K: i.K, Slot: i.Y}); i.K != 0 || i.Y != i.Z {
		c.set(i.Z, from, c.known(from).tags)
	}
	return true
}

func (c *compiler) newVar(i *bytecode.Instr) bool {
	c.needRoom(1)
	c.Move(fresh(0), c.setAddress(i.Z, freshWord(heap.TagRef, 0), anyTag))
	c.Do(Add, top, one)
	return true
}

// shape returns the tag of the compound that an instruction is about, and the
// cell of its first argument.
func shape(i *bytecode.Instr) (tag heap.Word, first int) {
	if i.Op == bytecode.PutList || i.Op == bytecode.GetList || i.Op == bytecode.MatchList {
		return heap.TagList, 0
	}
	return heap.TagStruct, 1
}

// defineKept gives registers to the variables that first occur in args and are used later.
// It leaves one register free for the result.
func (c *compiler) defineKept(args []bytecode.Arg) {
	for _, a := range args {
		if a.Kept && bits.OnesCount8(c.pinned) < len(cached)-1 {
			c.define(a.Slot, anyTag)
		} else if a.Kept {
			c.drop(a.Slot)
		}
	}
}

// keptRegister returns the register that defineKept chose for an argument, or t0.
func (c *compiler) keptRegister(a bytecode.Arg) Operand {
	if n := c.find(a.Slot); a.Kept && n >= 0 {
		return cached[n]
	}
	return t0
}

// build is Arg.Build for the cell fresh(n).
func (c *compiler) build(a bytecode.Arg, n int) {
	if !a.Fresh {
		c.Move(fresh(n), c.operand(a))
		return
	}
	r := c.keptRegister(a)
	c.Address(r, freshWord(heap.TagRef, n))
	if c.Move(fresh(n), r); a.Kept {
		c.Move(slot(int(a.Slot)), r)
	}
}

// buildCompound fills the cells of an instruction's compound, and returns their number.
func (c *compiler) buildCompound(i *bytecode.Instr) int {
	tag, first := shape(i)
	if tag == heap.TagStruct {
		c.Move(fresh(0), word(i.K))
	}
	for n, a := range i.Args {
		c.build(a, first+n)
	}
	return first + len(i.Args)
}

// pinOperands keeps the registers that hold args from being reused, but leaves two free.
func (c *compiler) pinOperands(args []bytecode.Arg) {
	for _, a := range args {
		if n := c.find(a.Slot); !a.Fresh && a.K == 0 && n >= 0 && bits.OnesCount8(c.pinned) < len(cached)-2 {
			c.pin(n)
		}
	}
}

func (c *compiler) put(i *bytecode.Instr) bool {
	tag, first := shape(i)
	if first+len(i.Args) > roomCells {
		return c.giveUp(i)
	}
	c.needRoom(first + len(i.Args))
	c.pinOperands(i.Args)
	c.defineKept(i.Args)
	size := c.buildCompound(i)
	c.setAddress(i.Z, freshWord(tag, 0), 1<<tag)
	c.Do(Add, top, Imm(size))
	return true
}

func (c *compiler) template(i *bytecode.Instr) bool {
	if len(i.Record) > maxTemplate {
		return c.giveUp(i)
	}
	c.needRoom(len(i.Record))
	var written [maxTemplate]bool
	for _, place := range i.Pointers {
		c.Address(t0, freshWord(i.Record[place].Tag(), i.Record[place].Addr()))
		c.Move(fresh(int(place)), t0)
		written[place] = true
	}
	c.pinOperands(i.Args)
	c.defineKept(i.Args)
	for _, a := range i.Args {
		c.build(a, int(a.Place))
		written[a.Place] = true
	}
	for place, w := range i.Record {
		if !written[place] {
			c.Move(fresh(place), word(w))
		}
	}
	root := i.Record[0]
	c.setAddress(i.Z, freshWord(root.Tag(), root.Addr()), 1<<root.Tag())
	c.Do(Add, top, Imm(len(i.Record)))
	return true
}

// unifyWords unifies two operands, or backtracks. b must not be t0.
func (c *compiler) unifyWords(a, b Operand) {
	if a.Kind == Immediate {
		a, b = b, a
	}
	c.Move(t0, a)
	c.Move(t1, b)
	c.when(NotEqual, t0, t1, func() {
		c.call(unifyTerms)
		c.Branch(NotEqual, t0, yes, c.aside(func() {
			c.Branch(Equal, t0, no, c.routine(backtrack))
			c.Jump(c.interpret())
		}))
	})
	c.mayHaveBound()
}

// unifyBound unifies a cached register with a value that is not a variable.
func (c *compiler) unifyBound(r, value Operand) {
	done := c.NewLabel()
	compare := func() {
		if c.known(value).within(simpleTags) {
			c.Branch(NotEqual, r, value, c.routine(backtrack))
		} else {
			c.unifyWords(r, value)
		}
	}
	if c.known(r).isBound() {
		compare()
		return
	}
	bound := c.NewLabel()
	c.derefToVariable(r, bound)
	c.bind(r, value, c.interpret())
	c.Jump(done)
	c.Place(bound)
	compare()
	c.Place(done)
	c.mayHaveBound()
}

func (c *compiler) getConst(i *bytecode.Instr) bool {
	c.unifyBound(c.load(i.X), word(i.K))
	return true
}

func (c *compiler) unify(i *bytecode.Instr) bool {
	switch a, b := c.load(i.X), c.load(i.Y); {
	case c.known(b).isBound():
		c.unifyBound(a, b)
	case c.known(a).isBound():
		c.unifyBound(b, a)
	default:
		c.unifyWords(a, b)
	}
	return true
}

// needShape jumps unless the bound term in r is the instruction's compound.
func (c *compiler) needShape(i *bytecode.Instr, r Operand, other func() Label) {
	tag, _ := shape(i)
	if !c.known(r).within(1 << tag) {
		c.branchTag(NotEqual, r, tag, other())
	}
	if tag == heap.TagStruct && c.known(r).functor != i.K {
		c.Branch(NotEqual, cell(r, tag, 0), word(i.K), other())
	}
}

func (c *compiler) noteShape(i *bytecode.Instr, r Operand) {
	tag, _ := shape(i)
	if c.about(r).tags = 1 << tag; tag == heap.TagStruct {
		c.about(r).functor = i.K
	}
}

// get reads a compound, or builds it for an unbound variable.
func (c *compiler) get(i *bytecode.Instr) bool {
	tag, first := shape(i)
	if first+len(i.Args) > roomCells {
		return c.giveUp(i)
	}
	r, done := c.load(i.X), c.NewLabel()
	c.pinOperands(i.Args)
	c.defineKept(i.Args)
	if !c.known(r).isBound() {
		bound := c.NewLabel()
		c.needRoom(first + len(i.Args))
		c.derefToVariable(r, bound)
		size := c.buildCompound(i)
		c.Address(t1, freshWord(tag, 0))
		c.bind(r, t1, c.interpret())
		c.Do(Add, top, Imm(size))
		c.Move(r, t1)
		c.Jump(done)
		c.Place(bound)
		c.mayHaveBound()
	}
	c.needShape(i, r, func() Label { return c.routine(backtrack) })
	for n, a := range i.Args {
		if part := cell(r, tag, first+n); a.Kept {
			c.Move(c.keptRegister(a), part)
			c.Move(slot(int(a.Slot)), c.keptRegister(a))
		} else if !a.Fresh {
			c.unifyWords(part, c.operand(a))
		}
	}
	c.Place(done)
	c.noteShape(i, r)
	return true
}
