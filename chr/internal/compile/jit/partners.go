package jit

// This file has the instructions that search the constraint store.

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
)

// part returns a cell of one of the store's structs.
func part(w Operand, n int) Operand { return cell(w, heap.TagStruct, n) }

// link returns a cell of a node, which is pointed to as a list cell.
func link(w Operand, n int) Operand { return cell(w, heap.TagList, n) }

// root loads the root of the instruction's type of constraint: the struct that has its list
// and its tables. If the type has none yet, it leaves for Go, which makes one.
func (c *compiler) root(to Operand) {
	c.Move(to, arrays[inGlobals].data)
	c.Move(to, At(to, c.i.Type.Root()*wordBytes).In(inGlobals))
	c.Branch(Equal, to, zero, c.interpret())
}

// found ends a lookup with the cursor in t0.
func (c *compiler) found(i *bytecode.Instr) bool {
	if i.Alt != nil {
		c.Branch(Equal, t0, nilWord, c.fail())
	}
	c.set(i.Z, t0, boundTags)
	return true
}

func (c *compiler) all(i *bytecode.Instr) bool {
	c.root(t0)
	c.Move(t0, part(t0, store.RootAll))
	return c.found(i)
}

// mixKey is store.mixKey: it folds the dereferenced part of a key in t0 into the hash in t1.
// If that part has a variable, it jumps to unbound with the variable in t1. first says that
// there is no hash yet, and simple that the part is known to be an atom or a small integer.
func (e *emitter) mixKey(first, simple bool, unbound, toGo Label) {
	mixed := e.NewLabel()
	if !simple {
		e.branchSimple(NotEqual, t0, e.aside(func() {
			if first {
				e.Move(t1, zero)
			}
			e.call(hashTerm)
			e.Branch(Equal, t0, yes, mixed)
			e.Branch(Equal, t0, no, unbound)
			e.Jump(toGo)
		}))
	}
	if first {
		e.Move(t1, t0)
	} else {
		e.Do(Mul, t1, Imm(uint64(heap.MixFactor)))
		e.Do(Add, t1, t0)
	}
	e.Place(mixed)
}

// lookup is Store.Lookup.
func (c *compiler) lookup(i *bytecode.Instr) bool {
	t, index, done := i.Type, int(i.K), c.NewLabel()
	everything := c.aside(func() {
		c.root(t0)
		c.Move(t0, part(t0, store.RootAll))
		c.Jump(done)
	})
	c.root(t0)
	c.Branch(Equal, part(t0, store.RootTables+index), nilWord, everything)
	c.Branch(AnyBits, part(t0, store.RootSeen), word(store.LooseBit(index)), everything)
	unusual := c.interpret()
	watched := c.aside(func() {
		c.watchers(t, unusual)
		c.Jump(done)
	})
	for n, a := range i.Args {
		unbound := watched
		if t.Watch[t.Indexes[index][n].Position] == store.WatchGround {
			unbound = everything
		}
		c.mixKey(n == 0, c.fetch(t0, a).within(simpleTags), unbound, c.interpret())
	}
	c.Do(Or, t1, intBits)
	c.root(t0)
	c.Move(t0, part(t0, store.RootTables+index))
	c.call(findSlot)
	c.Move(t0, cell(t2, 0, store.SlotHead))
	c.Place(done)
	return c.found(i)
}

// watchers puts in t0 the list of the constraints of a type on the variable in t1.
func (e *emitter) watchers(t *store.Type, toGo Label) {
	done := e.NewLabel()
	e.Move(t0, nilWord)
	e.Branch(NoBits, t1, Imm(heap.TagAttVar), done)
	e.Move(t0, cell(t1, heap.TagAttVar, heap.AttVarConstraints))
	again := e.here()
	e.Branch(Equal, t0, nilWord, done)
	e.when(NotEqual, part(t0, store.GroupType), word(t.Number()), func() {
		e.Move(t0, part(t0, store.GroupNext))
		e.Jump(again)
	})
	e.Branch(Less, part(t0, store.GroupCredit), zero, toGo)
	e.Branch(Equal, part(t0, 0), word(store.CrowdFunctor()), toGo)
	e.Move(t0, part(t0, store.GroupList))
	e.Place(done)
}

// findSlot is store.slot. Given a table in t0 and a hash in t1, it puts in t2 the offset of
// the slot for that hash. It changes no other register.
func (e *emitter) findSlot() {
	table, hash, mask, position, step := t0, t1, r0, r1, r2
	// The number of a slot is kept times 8, so that masking the word of a hash gives one.
	// maskOf reads the number of slots from the table's arity, which is twice that plus 1.
	maskOf := func(to Operand) {
		e.Move(to, part(table, 0).Low())
		e.Do(ShiftRight, to, Imm(2))
		e.Do(And, to, Imm(^heap.TagMask))
		e.Do(Sub, to, Imm(wordBytes))
	}
	probe := func(found Label) {
		e.Address(t2, Indexed(table, t2, store.SlotCells, store.TableSlots*wordBytes-int(heap.TagStruct)))
		e.Branch(Equal, cell(t2, 0, store.SlotHash), hash, found)
		e.Branch(Equal, cell(t2, 0, store.SlotHash), nilWord, found)
	}
	first, later := e.NewLabel(), e.NewLabel()
	maskOf(t2)
	e.Do(And, t2, hash)
	probe(first)

	for _, r := range [...]Operand{mask, position, step} {
		e.Push(r)
	}
	maskOf(mask)
	e.Move(position, hash)
	e.Move(step, zero)
	e.mix(step, hash)
	e.Do(ShiftRight, step, Imm(32))
	e.Do(Or, step, one)
	again := e.here()
	e.Do(Sub, fuel, Imm(workCost))
	e.Address(position, Indexed(position, step, wordBytes, 0))
	e.Move(t2, position)
	e.Do(And, t2, mask)
	probe(later)
	e.Jump(again)
	e.Place(later)
	for _, r := range [...]Operand{step, position, mask} {
		e.Pop(r)
	}
	e.Place(first)
	e.Return()
}

// member writes the loop of a search for partners. It takes candidates from the cursor until
// one is alive and passes the checks. A later test that fails jumps back here.
func (c *compiler) member(i *bytecode.Instr) bool {
	cursor := c.pin(cursorRegister)
	c.held[cursorRegister] = value{slot: i.X, tags: boundTags}
	c.Move(cursor, slot(int(i.X)))
	c.deref(cursor, c.interpret())
	c.blocks[i.Index].warm = c.here()

	susp := c.define(i.Y, structTag)
	// inRegister loads a value before the loop, if there is a register for it.
	inRegister := func(a bytecode.Arg) Operand {
		if a.K == 0 && (c.spare() >= 0 || c.find(a.Slot) >= 0) {
			return c.settle(c.load(a.Slot))
		}
		return c.operand(a)
	}
	var other Operand
	if len(i.Args) > 0 {
		other = inRegister(i.Args[0])
	}
	wanted := make([]Operand, len(i.Checks))
	for n, check := range i.Checks {
		wanted[n] = inRegister(check.Value)
	}

	next := c.here()
	c.Branch(Equal, cursor, nilWord, c.fail())
	c.work(c.aside(func() {
		c.Move(slot(int(i.X)), cursor)
		c.leave(c.exitFor(Pause))
	}))
	c.Move(susp, link(cursor, store.NodeSusp))
	c.Move(cursor, link(cursor, store.NodeNext))
	for n, check := range i.Checks {
		c.check(part(susp, check.Offset), wanted[n], check.Loose, next)
	}
	c.Branch(NoBits, part(susp, store.SuspState), Imm(store.StateAlive), next)
	if len(i.Args) > 0 {
		c.Branch(Equal, susp, other, next)
	}

	c.Move(slot(int(i.X)), cursor)
	c.Move(slot(int(i.Y)), susp)
	c.pinned = 0
	c.pin(cursorRegister)
	c.load(i.Y)
	for _, load := range i.Moves {
		c.set(load.To, part(susp, int(load.From)), anyTag)
	}
	return true
}

// check jumps if a candidate's argument is not the wanted one, or with loose, if
// it cannot be unified with that.
func (c *compiler) check(argument, wanted Operand, loose bool, rejected Label) {
	passed := c.NewLabel()
	if wanted.Kind == Memory {
		c.Move(t1, wanted)
		c.deref(t1, 0)
		wanted = t1
	}
	c.Move(t0, argument)
	if c.Branch(Equal, t0, wanted, passed); loose && wanted.Kind != Immediate {
		c.Branch(NoBits, wanted, boundBits, passed)
	}
	c.branchSimple(Equal, t0, rejected)
	if loose {
		c.Move(t1, wanted)
		c.call(mayUnifyTerms)
	} else {
		c.deref(t0, c.aside(func() {
			c.Branch(NotEqual, t0, wanted, rejected)
			c.Jump(passed)
		}))
		c.Move(t1, wanted)
		c.call(equalTerms)
		c.Branch(Equal, t0, undecided, c.interpret())
	}
	c.Branch(Equal, t0, no, rejected)
	c.Place(passed)
}

func (c *compiler) alive(i *bytecode.Instr) bool {
	r, done := c.settle(c.load(i.X)), c.NewLabel()
	c.branchTag(NotEqual, r, heap.TagStruct, done)
	c.Branch(NoBits, part(r, store.SuspState), Imm(store.StateAlive), c.fail())
	c.Place(done)
	return true
}

func (c *compiler) distinct(i *bytecode.Instr) bool {
	a, b := c.settle(c.load(i.X)), c.settle(c.right(i))
	c.Branch(Equal, a, b, c.fail())
	return true
}

func (c *compiler) integers(i *bytecode.Instr) bool {
	c.root(t0)
	c.Branch(AnyBits, part(t0, store.RootSeen), word(store.NonIntegerBit(int(i.K))), c.fail())
	return true
}

// grown is Store.HasGrown.
func (c *compiler) grown(*bytecode.Instr) bool {
	c.root(t0)
	c.Move(t1, serial)
	c.Branch(Less, t1, part(t0, store.RootShortUntil), c.fail())
	return true
}
