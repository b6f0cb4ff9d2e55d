package jit

// This file has the instructions for the history of propagation rules. store/history.go
// describes a history and its firings.

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
)

// The registers of these instructions.
var youngest, firingHash, history, firing = r0, r1, r2, r3

// stateOf puts a suspension in t0, and its state in t1.
func (c *compiler) stateOf(a bytecode.Arg) {
	c.fetch(t0, a)
	c.branchTag(NotEqual, t0, heap.TagStruct, c.interpret())
	c.Move(t1, part(t0, store.SuspState))
}

// serialOf puts in t1 the word by which a firing names a suspension: its serial number,
// with all other bits of its state set.
func (c *compiler) serialOf(a bytecode.Arg) {
	c.stateOf(a)
	c.Do(Or, t1, Imm(store.SerialFiller))
}

// survey is store.survey. It sets the register youngest, and jumps if the firing needs no
// record. Otherwise it also sets firingHash, and history to that of the youngest.
func (c *compiler) survey(i *bytecode.Instr, unrecorded Label) {
	newest, flags := r1, r2
	c.clobber()
	c.Move(newest, zero)
	c.Move(flags, zero)
	for _, a := range i.Args {
		c.stateOf(a)
		c.Do(Or, flags, t1)
		c.Select(Above, t1, newest, youngest, t0)
		c.Select(Above, t1, newest, newest, t1)
	}
	if i.K.Int() > 0 {
		c.Branch(NoBits, flags, Imm(store.StateWatching), unrecorded)
	}
	c.Move(firingHash, word(store.RuleKey(i.K)))
	for _, a := range i.Args {
		c.serialOf(a)
		c.mix(firingHash, t1)
	}
	c.Do(Or, firingHash, intBits)
	c.Move(history, part(youngest, store.SuspHistory))
}

// chain puts in a register the offset of the cell of history at which the chain for
// firingHash starts. It destroys t0.
func (e *emitter) chain(to Operand) {
	e.Move(t0, part(history, 0))
	e.arity(t0)
	e.Do(Sub, t0, Imm(store.HistoryCount+1))
	e.Move(to, firingHash)
	e.Do(ShiftRight, to, Imm(32))
	e.Do(And, to, t0)
	e.Address(to, Indexed(history, to, wordBytes, store.HistoryChains*wordBytes-int(heap.TagStruct)))
}

// novel is store.Novel.
func (c *compiler) novel(i *bytecode.Instr) bool {
	r := c.settle(c.load(i.X))
	c.branchTag(NotEqual, r, heap.TagStruct, c.to(i.Next))
	active, unrecorded, unseen := r4, c.NewLabel(), c.NewLabel()
	c.Move(active, r)
	c.survey(i, unrecorded)

	c.Branch(Equal, history, nilWord, unseen)
	c.chain(firing)
	c.Move(firing, cell(firing, 0, 0))
	again, other := c.here(), c.NewLabel()
	c.Branch(Equal, firing, nilWord, unseen)
	c.Branch(NotEqual, part(firing, store.FiringHash), firingHash, other)
	c.Branch(NotEqual, part(firing, store.FiringRule), word(store.RuleKey(i.K)), other)
	for n, a := range i.Args {
		c.serialOf(a)
		c.Branch(NotEqual, part(firing, store.FiringStates+n), t1, other)
	}
	c.Jump(c.fail())
	c.Place(other)
	c.Move(firing, part(firing, store.FiringNext))
	c.work(c.interpret())
	c.Jump(again)

	// The firing is not recorded. But a history with another name has exemptions, which
	// Go must look at: see store/inherit.go.
	c.Place(unseen)
	c.Move(t0, part(active, store.SuspHistory))
	c.Branch(Equal, t0, nilWord, c.to(i.Next))
	c.Move(t0, part(t0, 0).High())
	c.Branch(Equal, t0, Imm(uint32(store.PlainHistoryName())), c.to(i.Next))
	c.Jump(c.interpret())

	// If nothing is recorded, the rule fires only when its youngest constraint is active.
	c.Place(unrecorded)
	c.Branch(NotEqual, youngest, active, c.fail())
	return true
}

// record is store.Record.
func (c *compiler) record(i *bytecode.Instr) bool {
	size := store.FiringStates + len(i.Args)
	if size > roomCells/2 {
		return c.giveUp(i)
	}
	done := c.NewLabel()
	c.survey(i, done)
	c.Branch(Greater, top, edge, c.interpret())
	c.needTrail(c.interpret())
	c.when(Equal, history, nilWord, func() {
		c.allocate(heap.TagStruct, word(store.NewHistoryFunctor()), word(heap.Int(0)), nilWord, nilWord)
		c.assign(youngest, store.SuspHistory, t1)
		c.Move(history, t1)
	})
	// Go enlarges a history that is full.
	c.Move(t0, part(history, 0))
	c.arity(t0)
	c.Do(Sub, t0, Imm(store.HistoryCount))
	c.Do(Mul, t0, Imm(store.FiringsPerChain*wordBytes))
	c.Branch(Greater, part(history, store.HistoryCount), t0, c.interpret())

	head := r4
	c.chain(head)
	for n, a := range i.Args {
		c.serialOf(a)
		c.Move(fresh(store.FiringStates+n), t1)
	}
	c.allocate(heap.TagStruct, word(store.FiringFunctor(len(i.Args))), cell(head, 0, 0), firingHash, word(store.RuleKey(i.K)))
	c.Do(Add, top, Imm(len(i.Args)))
	c.assign(head, 0, t1)
	c.increment(history, store.HistoryCount)
	c.Place(done)
	c.room = 0
	return true
}
