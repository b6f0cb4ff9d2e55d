package jit

// This file has the instructions that change the constraint store, and their
// routines. Each follows the function of package store that it names.

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
)

// The registers of these instructions: the suspension, the root of its type, and that one of
// its nodes which is being linked or unlinked. No slot is cached meanwhile.
var suspension, typeRoot, node = r4, r3, r2

// maxIndexes is the most indexes that a type may have for machine code to remove its
// constraints. Unlinking a node takes up to three changes, and all must fit in roomChanges.
const maxIndexes = roomChanges/3 - 2

// insert is Store.Insert. Until the suspension is in the list of its type, the code can leave
// the whole instruction to Go. After that it leaves with Complete, and Go does the rest.
func (c *compiler) insert(i *bytecode.Instr) bool {
	t := i.Type
	size := 1 + t.Functor().Arity()
	if size > roomCells {
		return c.giveUp(i)
	}
	c.fetch(t0, bytecode.Arg{Slot: i.X})
	c.branchTag(Equal, t0, heap.TagStruct, c.aside(func() {
		c.Move(slot(int(i.Z)), t0)
		c.Jump(c.to(i.Next))
	}))
	c.needRoom(size)
	c.needTrail(c.interpret())
	// The arguments may be in the cached registers, so the root waits in another.
	root := t1
	c.root(root)
	for n, a := range i.Args {
		c.storeArgument(a, n, root)
	}
	c.clobber()
	c.Move(typeRoot, root)
	c.Address(suspension, freshWord(heap.TagStruct, 0))
	c.Move(fresh(0), word(t.Functor()))
	c.Move(t0, serial)
	c.Do(Add, t0, Imm(store.SerialStep))
	c.Move(serial, t0)
	c.Do(Or, t0, word(t.NewState()))
	c.Move(fresh(store.SuspState), t0)
	c.Move(fresh(store.SuspHistory), nilWord)
	for n := store.SuspArgs + t.Arity; n < size; n++ {
		c.Move(fresh(n), nilWord)
	}
	c.Address(node, freshWord(heap.TagList, store.SuspAll))
	c.Do(Add, top, Imm(size))
	c.Move(slot(int(i.Z)), suspension)
	c.push(typeRoot, heap.TagStruct, store.RootAll, word(heap.Int(0)))

	complete := c.leaving(Complete)
	c.watchArguments(t, complete)
	c.index(t, complete)
	return true
}

// storeArgument writes argument n of the suspension being built. The root of a type remembers
// which of its arguments have ever been anything but an integer. If this is the first such
// value for argument n, the code leaves for Go, which notes that.
func (c *compiler) storeArgument(a bytecode.Arg, n int, root Operand) {
	argument := t0
	known, done := c.fetch(argument, a), c.NewLabel()
	if c.Move(fresh(store.SuspArgs+n), argument); known.within(intTag) {
		return
	}
	c.branchTag(Equal, argument, heap.TagInt, done)
	c.Branch(NoBits, part(root, store.RootSeen), word(store.NonIntegerBit(n)), c.aside(func() {
		c.branchTag(NotEqual, argument, heap.TagBox, c.interpret())
		c.branchBig(Equal, argument, done)
		c.Jump(c.interpret())
	}))
	c.Place(done)
}

// push makes the new node the first of the list in cell n of holder. previous is what the
// first node has in place of a link back. It destroys r0.
func (e *emitter) push(holder Operand, tag heap.Word, n int, previous Operand) {
	first := r0
	e.Move(first, cell(holder, tag, n))
	e.Move(stillFresh(link(node, store.NodeSusp)), suspension)
	e.Move(stillFresh(link(node, store.NodeNext)), first)
	e.Move(stillFresh(link(node, store.NodePrev)), previous)
	e.when(NotEqual, first, nilWord, func() { e.assign(first, store.NodePrev, node) })
	e.assign(holder, n, node)
}

// watchArguments is Store.watchArgs.
func (e *emitter) watchArguments(t *store.Type, toGo Label) {
	for n, watch := range t.Watch {
		if watch == store.WatchNone || watch == store.WatchGround {
			continue
		}
		e.Move(t0, part(suspension, store.SuspArgs+n))
		e.when(NoBits, t0, atomicBit, func() {
			done := e.NewLabel()
			if watch == store.WatchTop {
				e.Branch(AnyBits, t0, boundBits, done)
			} else if watch == store.WatchPrefix {
				// Hashing visits just the prefix, which seldom has a variable.
				e.when(AnyBits, t0, boundBits, func() {
					e.call(hashTerm)
					e.Branch(Equal, t0, yes, done)
					e.Jump(toGo)
				})
			}
			e.Move(t1, word(t.Number()+heap.Word(t.FirstNodes(n)-1)*nodeStep))
			e.call(watchTerm)
			e.Branch(NotEqual, t0, yes, toGo)
			e.Place(done)
		})
	}
}

// nodeStep is above every Type.Number.
const nodeStep = 1 << 20

// watchTerm makes the variables of the term in t0 wake the suspension. In t1 is its Type.Number,
// plus nodeStep for each node that may be visited after the first. The rest is left to Go.
func (e *emitter) watchTerm() {
	// A walk over one term does not use the register right.
	number := right
	out := e.beginWalk()
	e.Move(number, t1)
	e.walk(out, func() {
		e.when(NoBits, t0, boundBits, func() {
			e.Branch(Greater, top, edge, out.undecided)
			e.needTrail(out.undecided)
			e.Push(left)
			e.Push(remaining)
			e.Push(number)
			e.Do(And, number, Imm(nodeStep-1))
			e.watchVariable(number, left, remaining, e.aside(func() {
				e.Pop(number)
				e.Pop(remaining)
				e.Pop(left)
				e.Jump(out.undecided)
			}))
			e.Pop(number)
			e.Pop(remaining)
			e.Pop(left)
			e.Move(t0, nilWord)
		})
		e.Do(Sub, number, Imm(nodeStep))
		e.Branch(Less, number, zero, out.undecided)
	})
}

// allocate puts in t1 the word for new cells with these contents.
func (e *emitter) allocate(tag heap.Word, contents ...Operand) {
	for n, w := range contents {
		e.Move(fresh(n), w)
	}
	e.Address(t1, freshWord(tag, 0))
	e.Do(Add, top, Imm(len(contents)))
}

// watchVariable is store.watchVar for the variable in t0. It destroys holder, the offset of the
// cell that leads to a group, and group. If the group is due to be swept, it jumps to toGo.
func (e *emitter) watchVariable(number, holder, group Operand, toGo Label) {
	e.Move(holder, t0)
	e.when(NoBits, holder, Imm(heap.TagAttVar), func() {
		e.Address(t1, freshWord(heap.TagAttVar, 0))
		e.allocate(heap.TagAttVar, t1, nilWord, nilWord)
		e.assign(holder, 0, t1)
		e.Move(holder, t1)
	})
	e.Do(Add, holder, Imm(heap.AttVarConstraints*wordBytes-heap.TagAttVar))
	again, create, found, done := e.here(), e.NewLabel(), e.NewLabel(), e.NewLabel()
	e.Move(group, cell(holder, 0, 0))
	e.Branch(Equal, group, nilWord, create)
	e.Branch(Equal, part(group, store.GroupType), number, found)
	e.Branch(Greater, part(group, store.GroupType), number, create)
	e.Address(holder, At(group, store.GroupNext*wordBytes-int(heap.TagStruct)))
	e.Jump(again)
	e.Place(create)
	e.allocate(heap.TagStruct, word(store.GroupFunctor()), number, nilWord, word(heap.Int(store.MinCredit)), group)
	e.assign(holder, 0, t1)
	e.Move(group, t1)
	e.Place(found)

	list, join := holder, e.NewLabel()
	e.Move(list, part(group, store.GroupList))
	e.when(NotEqual, list, nilWord, func() {
		e.Move(t0, link(list, store.NodeSusp))
		e.Branch(Equal, t0, suspension, done)
		e.when(NoBits, part(t0, store.SuspState), Imm(store.StateAlive), func() {
			e.Move(list, link(list, store.NodeNext))
			e.Jump(join)
		})
	})
	e.Move(t1, part(group, store.GroupCredit))
	e.Branch(LessEqual, t1, word(heap.Int(0)), toGo)
	e.Do(Sub, t1, Imm(intStep))
	e.assign(group, store.GroupCredit, t1)
	e.Place(join)
	e.Do(Or, stillFresh(part(suspension, store.SuspState)), Imm(store.StateWatching))
	e.allocate(heap.TagList, suspension, list)
	e.assign(group, store.GroupList, t1)
	e.Place(done)
}

// index is Store.enterInIndexes. It jumps to toGo for what happens only now and then: making
// the first tables, rebuilding one, or noting the first key that has a variable.
func (e *emitter) index(t *store.Type, toGo Label) {
	if len(t.Indexes) == 0 {
		return
	}
	done := e.NewLabel()
	e.Branch(Equal, part(typeRoot, store.RootTables), nilWord, e.aside(func() {
		e.Move(t0, node)
		for range store.FewConstraints {
			e.Move(t0, link(t0, store.NodeNext))
			e.Branch(Equal, t0, nilWord, done)
		}
		e.Jump(toGo)
	}))
	for n, fields := range t.Indexes {
		next := e.NewLabel()
		for place, field := range fields {
			noted := store.OpenKeyBits(n, t.Watch[field.Position])
			e.field(field)
			e.mixKey(place == 0, false, e.aside(func() {
				e.Move(t0, word(noted))
				e.Do(And, t0, part(typeRoot, store.RootSeen))
				e.Branch(Equal, t0, word(noted), next)
				e.Jump(toGo)
			}), toGo)
		}
		e.Do(Or, t1, intBits)
		e.Move(t0, part(typeRoot, store.RootTables+n))
		e.Address(node, At(suspension, t.Node(n)*wordBytes-int(heap.TagStruct)+int(heap.TagList)))
		e.call(linkNode)
		e.Branch(NotEqual, t0, yes, toGo)
		e.Place(next)
	}
	e.Place(done)
}

// field is Field.within: it puts a field of the suspension in t0. It destroys r0 and r1.
func (e *emitter) field(f store.Field) {
	e.Move(t0, part(suspension, store.SuspArgs+f.Position))
	if len(f.Path) == 0 {
		return
	}
	w, hash, reached := r0, r1, e.NewLabel()
	e.Move(w, t0)
	e.Move(hash, t1)
	for _, n := range f.Path {
		e.deref(w, reached)
		e.Branch(AnyBits, w, atomicBit, reached)
		e.Move(t1, word(heap.Int(int64(n+1))))
		e.locateArgument(w, reached)
		e.Move(w, cell(t0, 0, 0))
	}
	e.Place(reached)
	e.Move(t0, w)
	e.Move(t1, hash)
	e.deref(t0, 0)
}

// linkNode takes a table in t0 and a hash in t1, and puts the new node first in the list for
// that hash. It destroys r0 and r1.
func (e *emitter) linkNode() {
	table, hash, place := r0, t1, r1
	toGo := e.aside(func() { e.answer(undecided) })
	e.needTrail(toGo)
	e.Move(table, t0)
	e.call(findSlot)
	e.Move(place, t2)
	e.when(NotEqual, cell(place, 0, store.SlotHash), hash, func() {
		// Go decides when to rebuild a table that would be over half full.
		e.Move(t0, part(table, 0).Low())
		e.Do(ShiftRight, t0, Imm(3))
		e.Do(And, t0, Imm(^heap.TagMask))
		e.Branch(GreaterEqual, part(table, store.TableTaken), t0, toGo)
		e.Do(Sub, rebuildDebt, one)
		e.increment(table, store.TableTaken)
		e.assign(place, store.SlotHash, hash)
	})
	e.push(place, 0, store.SlotHead, hash)
	e.answer(yes)
}

func (c *compiler) remove(i *bytecode.Instr) bool {
	t := i.Type
	if len(t.Indexes) > maxIndexes {
		return c.giveUp(i)
	}
	r := c.settle(c.load(i.X))
	// Most removed constraints were never stored, and their rule goes on with its registers.
	c.branchTag(NotEqual, r, heap.TagStruct, c.to(i.Next))
	c.Branch(NoBits, part(r, store.SuspState), Imm(store.StateAlive), c.to(i.Next))
	c.Branch(NotEqual, part(r, 0), word(t.Functor()), c.interpret())
	c.Move(suspension, r)
	c.clobber()
	c.root(typeRoot)
	c.needTrail(c.interpret())
	c.Move(indexCount, Imm(len(t.Indexes)))
	c.Move(firstNodeOffset, Imm(t.Node(0)*wordBytes))
	c.call(removeSuspension)
	return true
}

// removeSuspension takes, besides suspension and typeRoot, the number of the type's indexes,
// and where in a suspension the node for the first of them is, in bytes.
var indexCount, firstNodeOffset = t1, r1

// removeSuspension is Store.Remove for a live suspension. It destroys all the cached registers.
func (e *emitter) removeSuspension() {
	next, previous := r0, t1
	// unlink takes the node out of its list. If it was the first, previous is no node but
	// the hash of its key, and setHead must make next the first.
	unlink := func(setHead func()) {
		inner, done := e.NewLabel(), e.NewLabel()
		e.Move(next, link(node, store.NodeNext))
		e.when(NotEqual, next, nilWord, func() { e.assign(next, store.NodePrev, previous) })
		e.Branch(NoBits, previous, atomicBit, inner)
		setHead()
		e.Jump(done)
		e.Place(inner)
		e.assign(previous, store.NodeNext, next)
		e.assign(node, store.NodePrev, nilWord)
		e.Place(done)
	}
	// A node lies inside its suspension, but has the tag of a list cell.
	retag := int(heap.TagList) - int(heap.TagStruct)
	e.Push(indexCount)
	state := t1
	e.Move(state, part(suspension, store.SuspState))
	e.Do(Sub, state, Imm(store.StateAlive))
	e.assign(suspension, store.SuspState, state)
	e.Address(node, At(suspension, store.SuspAll*wordBytes+retag))
	e.Move(previous, link(node, store.NodePrev))
	unlink(func() { e.assign(typeRoot, store.RootAll, next) })

	// Each round moves node on to the next index, and typeRoot on by a cell, so that its
	// "first" table is that of the next index.
	e.Address(node, Indexed(suspension, firstNodeOffset, 1, retag))
	count := suspension
	e.Pop(count)
	e.repeat(count, func() {
		e.Move(previous, link(node, store.NodePrev))
		e.when(NotEqual, previous, nilWord, func() {
			unlink(func() {
				e.Move(t0, part(typeRoot, store.RootTables))
				e.call(findSlot)
				e.assign(t2, store.SlotHead, next)
			})
		})
		e.Do(Add, node, Imm(store.NodeCells*wordBytes))
		e.Do(Add, typeRoot, Imm(wordBytes))
	})
	e.Return()
}
