package jit

import . "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations

// checker is an Assembler for tests. Before every access to an array it writes a test of
// the bounds, which kills the process if it fails.
type checker struct{ Assembler }

// inCapacity has the regions that are written before their length is raised.
var inCapacity = [regions]bool{inChoices: true, inTrail: true, inWoken: true}

func (c checker) check(operands ...Operand) {
	for _, o := range operands {
		if o.Kind == Memory && o.Base != ctx.Base {
			c.checkBounds(o)
		}
	}
}

func (c checker) checkBounds(o Operand) {
	if o.Region == 0 {
		panic("jit: an address lies in no region")
	}
	a, array, wild := c.Assembler, arrays[o.Region], c.NewLabel()
	length := array.length
	if inCapacity[o.Region] {
		length = array.capacity
	} else if array == cellArray && o.Index != top.Base {
		// Only a new term may be above the top.
		length = top
	}
	a.Push(t0)
	a.Push(t1)
	a.Address(t0, o)
	a.Do(Sub, t0, array.data)
	a.Move(t1, length)
	a.Do(Mul, t1, Imm(array.elementBytes))
	a.Branch(AboveEqual, t0, t1, wild)
	if !o.Half {
		a.Branch(AnyBits, t0, Imm(wordBytes-1), wild)
	}
	a.Pop(t1)
	a.Pop(t0)
	a.BeginAside()
	a.Place(wild)
	a.Trap()
	a.EndAside()
}

func (c checker) checkWrite(to, from Operand) {
	if to.Region == inCells {
		panic("jit: a cell that is not fresh must be changed through change.go")
	}
	c.check(to, from)
}

func (c checker) Move(to, from Operand) {
	c.checkWrite(to, from)
	c.Assembler.Move(to, from)
}

func (c checker) Do(op Op, to, from Operand) {
	c.checkWrite(to, from)
	c.Assembler.Do(op, to, from)
}

func (c checker) DoChecked(op Op, to, from Operand, overflow Label) {
	c.checkWrite(to, from)
	c.Assembler.DoChecked(op, to, from, overflow)
}

// checkWords checks both ends of the numbers that AddWords or MultiplyWords work on.
func (c checker) checkWords(z Operand, others ...Operand) {
	for _, first := range others {
		c.checkWrite(z, first)
		c.check(At(Reg(int(z.Base)), -wordBytes).In(z.Region), At(Reg(int(first.Base)), -wordBytes).In(first.Region))
	}
}

func (c checker) AddWords(op Op, z, x, y Operand) {
	c.checkWords(z, x, y)
	c.Assembler.AddWords(op, z, x, y)
}

func (c checker) MultiplyWords(z, x, factor Operand, add bool) {
	c.checkWords(z, x)
	c.check(factor)
	c.Assembler.MultiplyWords(z, x, factor, add)
}

func (c checker) Select(cond Cond, a, b, to, from Operand) {
	c.check(a, b, from)
	c.Assembler.Select(cond, a, b, to, from)
}

func (c checker) Branch(cond Cond, a, b Operand, to Label) {
	c.check(a, b)
	c.Assembler.Branch(cond, a, b, to)
}

func (c checker) JumpTo(to Operand) {
	c.check(to)
	c.Assembler.JumpTo(to)
}
