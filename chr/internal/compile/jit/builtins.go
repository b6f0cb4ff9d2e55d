package jit

// This file has the usual cases of a few built-ins. For the others, the code leaves for Go
// with CallOut.

import (
	"sync"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// inlined returns the function that writes a built-in, or nil. Its code finds the arguments
// in r0 and up, may destroy every register, and jumps to c.interpret for an unusual case.
func inlined(pi term.Indicator) func(*compiler, *bytecode.Instr) {
	return inlinedBuiltins()[pi]
}

var inlinedBuiltins = sync.OnceValue(func() map[term.Indicator]func(*compiler, *bytecode.Instr) {
	pi := term.NewIndicator
	return map[term.Indicator]func(*compiler, *bytecode.Instr){
		pi("atom", 1): (*compiler).isAtom, pi("callable", 1): (*compiler).isCallable,
		pi("float", 1): (*compiler).isFloat, pi("is_list", 1): (*compiler).isList,
		pi("functor", 3): (*compiler).functor, pi("setarg", 3): (*compiler).setArg, pi("nb_setarg", 3): (*compiler).setArgForever,
		pi("compare", 3): (*compiler).compareTo,
		pi("@<", 2):      ordered(Less), pi("@=<", 2): ordered(LessEqual), pi("@>", 2): ordered(Greater), pi("@>=", 2): ordered(GreaterEqual),
	}
})

func (c *compiler) builtin(i *bytecode.Instr) bool {
	write := inlined(i.Name)
	if write == nil {
		c.leave(c.exitFor(CallOut))
		return false
	}
	moves := make([]transfer, len(i.Args))
	for n, a := range i.Args {
		moves[n] = transfer{cached[n], c.operand(a)}
	}
	c.transfer(moves)
	c.clobber()
	write(c, i)
	return true
}

func (c *compiler) isAtom(*bytecode.Instr) {
	c.deref(r0, c.fail())
	c.branchTag(NotEqual, r0, heap.TagAtom, c.fail())
	c.Branch(Equal, r0, nilWord, c.fail())
}

func (c *compiler) isCallable(i *bytecode.Instr) {
	c.deref(r0, c.fail())
	c.when(AnyBits, r0, atomicBit, func() { c.isAtom(i) })
}

func (c *compiler) isFloat(*bytecode.Instr) {
	c.deref(r0, c.fail())
	c.branchTag(NotEqual, r0, heap.TagBox, c.fail())
	c.Branch(NotEqual, cell(r0, heap.TagBox, 0), word(heap.FloatHeader), c.fail())
}

func (c *compiler) isList(*bytecode.Instr) {
	again, end := c.here(), c.NewLabel()
	c.deref(r0, c.fail())
	c.branchTag(NotEqual, r0, heap.TagList, end)
	c.Move(r0, cell(r0, heap.TagList, 1))
	c.work(c.interpret())
	c.Jump(again)
	c.Place(end)
	c.Branch(NotEqual, r0, nilWord, c.fail())
}

// functor takes a term apart, or builds a struct.
func (c *compiler) functor(*bytecode.Instr) {
	t, name, arity, foundName, foundArity := r0, r1, r2, r3, r4
	done := c.NewLabel()
	c.deref(t, c.aside(func() {
		c.newBlank(t, name, arity)
		c.Jump(done)
	}))
	c.Move(foundName, t)
	c.Move(foundArity, word(heap.Int(0)))
	c.when(NoBits, t, atomicBit, func() {
		c.functorOf(foundArity, t)
		c.Move(foundName, foundArity)
		c.Do(ShiftRight, foundName, Imm(32))
		c.Address(foundName, Scaled(foundName, wordBytes, int(heap.TagAtom)))
		c.arity(foundArity)
		c.intWord(foundArity, foundArity)
	})
	c.unifyWords(name, foundName)
	c.unifyWords(arity, foundArity)
	c.Place(done)
}

// newBlank binds an unbound variable to a struct of fresh variables.
func (c *compiler) newBlank(v, name, arity Operand) {
	toGo := c.interpret()
	c.deref(name, toGo)
	c.deref(arity, toGo)
	c.branchTag(NotEqual, name, heap.TagAtom, toGo)
	c.Branch(Equal, name, word(heap.Atom(term.Cons)), toGo)
	c.branchTag(NotEqual, arity, heap.TagInt, toGo)
	c.integer(arity, arity)
	// One unsigned test refuses both an arity below 1 and one that is too large.
	c.Address(t0, At(arity, -1))
	c.Branch(AboveEqual, t0, Imm(roomCells-1), toGo)
	c.Branch(Greater, top, edge, toGo)
	c.Address(t1, freshWord(heap.TagStruct, 0))
	c.bind(v, t1, toGo)

	// The functor is name<<32 + 16*arity + TagHeader.
	c.Do(ShiftRight, name, tagBits)
	c.Do(ShiftLeft, name, Imm(32))
	c.Address(t0, Indexed(arity, arity, 1, 0))
	c.Address(t0, Indexed(name, t0, 8, int(heap.TagHeader)))
	c.Move(fresh(0), t0)
	c.Do(Add, top, one)
	c.repeat(arity, func() {
		c.Address(t0, freshWord(heap.TagRef, 0))
		c.Move(fresh(0), t0)
		c.Do(Add, top, one)
	})
}

func (c *compiler) setArg(*bytecode.Instr) {
	n, t, value, toGo := r0, r1, r2, c.interpret()
	c.deref(n, toGo)
	c.deref(t, toGo)
	c.deref(value, 0)
	c.Branch(AnyBits, t, atomicBit, toGo)
	c.Branch(NotEqual, insides, zero, toGo) // The store must hear of it.
	c.rarely(Less, t, groundBelow, func() { c.Branch(NoBits, value, atomicBit, toGo) })
	c.needTrail(toGo)
	c.Move(t1, n)
	c.locateArgument(t, toGo)
	c.assign(t0, 0, value)
}

// setArgForever is nb_setarg/3 for a value that needs no copy.
func (c *compiler) setArgForever(*bytecode.Instr) {
	n, t, value, toGo := r0, r1, r2, c.interpret()
	c.deref(n, toGo)
	c.deref(t, toGo)
	c.deref(value, toGo)
	c.Branch(AnyBits, t, atomicBit, toGo)
	c.branchSimple(NotEqual, value, toGo)
	c.Branch(NotEqual, insides, zero, toGo)
	c.Branch(Less, t, noteBelow, toGo) // A journal must hear of it.
	c.Move(t1, n)
	c.locateArgument(t, toGo)
	c.assignForever(t0, value)
}

// standardOrder leaves in t1 the order of two terms: -1, 0 or 1.
func (c *compiler) standardOrder(a, b Operand) {
	c.Move(t0, a)
	c.Move(t1, b)
	c.call(compareTerms)
	c.Branch(Equal, t0, undecided, c.interpret())
	c.Select(Equal, t0, yes, t1, zero)
}

func ordered(cond Cond) func(*compiler, *bytecode.Instr) {
	return func(c *compiler, _ *bytecode.Instr) {
		c.standardOrder(r0, r1)
		c.Branch(cond.Not(), t1, zero, c.fail())
	}
}

// compareTo is compare/3.
func (c *compiler) compareTo(*bytecode.Instr) {
	order, found, done := r0, r1, c.NewLabel()
	c.standardOrder(r1, r2)
	c.Move(found, word(heap.Atom(term.Equals)))
	c.Select(Less, t1, zero, found, word(heap.Atom(term.Intern("<"))))
	c.Select(Greater, t1, zero, found, word(heap.Atom(term.Intern(">"))))
	// If the order is bound to anything else, Go decides between failure and an error.
	c.derefToVariable(order, c.aside(func() {
		c.Branch(Equal, order, found, done)
		c.Jump(c.interpret())
	}))
	c.bind(order, found, c.interpret())
	c.Place(done)
}
