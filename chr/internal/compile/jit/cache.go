package jit

// This file tracks, at compile time, which slots are also in the cached registers, and
// what is known of their words. After integer(X), say, X + 1 needs no load and no tag test.
// Every slot is written to the frame as soon as it is set, so Go can take over at any
// instruction, and a register can be reused without being saved.

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// tagSet has a bit for each tag.
type tagSet uint8

const (
	anyTag    tagSet = varTags | boundTags
	varTags          = tagSet(bytecode.VarTags)
	boundTags        = tagSet(bytecode.CompoundTags | bytecode.AtomicTags)
	intTag    tagSet = 1 << heap.TagInt
	boxTag    tagSet = 1 << heap.TagBox
	structTag tagSet = 1 << heap.TagStruct
	listTag   tagSet = 1 << heap.TagList
	// simpleTags are those of the words that equal only themselves.
	simpleTags tagSet = intTag | 1<<heap.TagAtom
)

// value is what is known of the word in a register.
type value struct {
	// functor is that of a struct, or 0.
	functor heap.Word
	// used orders the registers by their last use.
	used int32
	slot bytecode.Slot
	// tags is the set of tags that the word may have. It is empty if the register is free.
	tags tagSet
	// settled says that the word is dereferenced: if it is a variable, that is unbound.
	settled bool
}

func unknownValue(s bytecode.Slot) value { return value{slot: s, tags: anyTag} }

func (v value) holds(s bytecode.Slot) bool { return v.tags != 0 && v.slot == s }
func (v value) isBound() bool              { return v.within(boundTags) }
func (v value) within(t tagSet) bool       { return v.tags&^t == 0 }

// cursorRegister is the last to be reused, so that a search for partners can keep
// its cursor there.
const cursorRegister = len(cached) - 1

// cache is what is known at one place in the code.
type cache struct {
	held [len(cached)]value
	// room is how many cells are sure to fit in the heap.
	room int
	// calm says that nothing was bound since the last safe point, so the next need not
	// look for wake-ups.
	calm bool

	// clock counts the uses of registers.
	clock int32
	// pinned has a bit for each register that the present instruction is using.
	pinned uint8
}

// meet is for a place that two paths reach. It keeps only what is true on both.
func (c *cache) meet(other *cache) {
	for n := range c.held {
		v, w := &c.held[n], other.held[n]
		if !w.holds(v.slot) || v.tags == 0 {
			*v = value{}
			continue
		}
		v.settled = (v.settled || v.isBound()) && (w.settled || w.isBound())
		if v.tags |= w.tags; v.functor != w.functor {
			v.functor = 0
		}
	}
	c.room, c.calm, c.clock = min(c.room, other.room), c.calm && other.calm, max(c.clock, other.clock)
}

// find returns the index of the register that holds a slot, or -1.
func (c *cache) find(s bytecode.Slot) int {
	return slices.IndexFunc(c.held[:], func(v value) bool { return v.holds(s) })
}

// about returns what is known of a cached register.
func (c *cache) about(r Operand) *value { return &c.held[r.Base-cached[0].Base] }

// known returns what is known of any operand, such as a constant.
func (c *cache) known(o Operand) value {
	switch {
	case o.Kind == Immediate:
		return value{tags: 1 << heap.Word(o.Value).Tag()}
	case o.Kind == Register && o.Base >= cached[0].Base:
		return *c.about(o)
	}
	return value{tags: anyTag}
}

// narrow notes that a register has one of these tags.
func (c *cache) narrow(r Operand, tags tagSet) {
	// With no tag left the test always fails, but the code after it is written all the
	// same. An empty set would tell that code that the register is free.
	if v := c.about(r); v.tags&tags != 0 {
		v.tags &= tags
	}
}

// pin returns cached register n, and keeps it from being reused in this instruction.
func (c *cache) pin(n int) Operand {
	c.clock++
	c.held[n].used = c.clock
	c.pinned |= 1 << n
	return cached[n]
}

// spare returns the index of the register to reuse, or -1 if all are pinned.
func (c *cache) spare() int {
	best := -1
	for n, v := range c.held {
		switch {
		case c.pinned>>n&1 != 0:
		case v.tags == 0:
			return n
		case best < 0 || v.used < c.held[best].used && n != cursorRegister:
			best = n
		}
	}
	return best
}

// drop forgets a slot that is being set.
func (c *cache) drop(s bytecode.Slot) {
	if n := c.find(s); n >= 0 {
		c.held[n] = value{}
	}
}

// define returns the register for a slot that is being set, or t0 if none is free.
// The caller fills it, and moves it to the frame.
func (c *cache) define(s bytecode.Slot, tags tagSet) Operand {
	c.drop(s)
	n := c.spare()
	if n < 0 {
		return t0
	}
	c.held[n] = value{slot: s, tags: tags}
	return c.pin(n)
}

// clobber forgets all registers.
func (c *cache) clobber() { c.held, c.pinned = [len(cached)]value{}, 0 }

// mayHaveBound forgets what a binding could make false.
func (c *cache) mayHaveBound() {
	for n := range c.held {
		if v := &c.held[n]; !v.isBound() {
			v.tags, v.settled = anyTag, false
		}
	}
	c.calm = false
}

// peek returns where a slot is, without loading it.
func (c *cache) peek(s bytecode.Slot) Operand {
	if n := c.find(s); n >= 0 {
		return cached[n]
	}
	return slot(int(s))
}

// operand is peek for an argument that is not fresh.
func (c *cache) operand(a bytecode.Arg) Operand {
	if a.K != 0 {
		return word(a.K)
	}
	return c.peek(a.Slot)
}

// load returns the register that holds a slot.
func (c *compiler) load(s bytecode.Slot) Operand {
	if n := c.find(s); n >= 0 {
		return c.pin(n)
	}
	r := c.define(s, anyTag)
	c.Move(r, slot(int(s)))
	return r
}

// right returns the operand Y, as a constant or in a register.
func (c *compiler) right(i *bytecode.Instr) Operand {
	if i.K != 0 {
		return word(i.K)
	}
	return c.load(i.Y)
}

// settle dereferences a cached register, and leaves a constant alone.
func (c *compiler) settle(r Operand) Operand {
	if v := c.known(r); !v.isBound() && !v.settled {
		c.deref(r, 0)
		*c.about(r) = value{slot: v.slot, used: v.used, tags: anyTag, settled: true}
	}
	return r
}

// needBound dereferences a cached register, and jumps if it finds a variable. The label
// comes from a function, so that its code is written only if it is needed.
func (c *compiler) needBound(r Operand, unbound func() Label) Operand {
	switch v := c.known(r); {
	case v.isBound():
		return r
	case v.settled:
		c.Branch(NoBits, r, boundBits, unbound())
	default:
		c.deref(r, unbound())
	}
	c.about(r).tags = boundTags
	return r
}

// fetch puts the dereferenced value of an argument in a register that is not cached.
func (c *compiler) fetch(to Operand, a bytecode.Arg) value {
	from := c.operand(a)
	v := c.known(from)
	if c.Move(to, from); !v.isBound() && !v.settled {
		c.deref(to, 0)
	}
	return v
}

// set gives a slot a value.
func (c *compiler) set(s bytecode.Slot, from Operand, tags tagSet) {
	r := c.define(s, tags)
	c.Move(r, from)
	c.Move(slot(int(s)), r)
}

// setAddress gives a slot a word that Address computes, such as a freshWord.
func (c *compiler) setAddress(s bytecode.Slot, address Operand, tags tagSet) Operand {
	r := c.define(s, tags)
	c.Address(r, address)
	c.Move(slot(int(s)), r)
	return r
}

// needRoom makes sure that n cells, at most roomCells, fit in the heap.
func (c *compiler) needRoom(n int) {
	if n > c.room {
		c.Branch(Greater, top, edge, c.interpret())
		c.room = roomCells
	}
	c.room -= n
}
