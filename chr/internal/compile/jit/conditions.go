package jit

// This file has the instructions that test terms, and bind nothing.

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func (c *compiler) match(i *bytecode.Instr) bool {
	r := c.needBound(c.load(i.X), c.fail)
	c.needShape(i, r, c.fail)
	c.noteShape(i, r)
	tag, first := shape(i)
	if i.Op != bytecode.Match {
		c.set(i.Y, cell(r, tag, first), anyTag)
		c.set(i.Z, cell(r, tag, first+1), anyTag)
	}
	for _, load := range i.Moves {
		c.set(load.To, cell(r, tag, int(load.From)), anyTag)
	}
	return true
}

// branchTags jumps if the tag of the bound term in r is in a set, or with NotEqual if it is
// not. Equal is 0 and NotEqual 1, so AnyBits-cond is AnyBits or its negation.
func (c *compiler) branchTags(cond Cond, r Operand, tags tagSet, to Label) {
	switch possible := c.known(r).tags & boundTags; {
	case possible&^tags == 0 || possible&tags == 0:
		if (possible&tags != 0) == (cond == Equal) {
			c.Jump(to)
		}
	case tags&boundTags == tagSet(bytecode.AtomicTags):
		c.Branch(AnyBits-cond, r, atomicBit, to)
	case tags&boundTags == tagSet(bytecode.CompoundTags):
		c.Branch(NoBits+cond, r, atomicBit, to)
	case bits.OnesCount8(uint8(tags)) == 1:
		c.branchTag(cond, r, heap.Word(bits.TrailingZeros8(uint8(tags))), to)
	default:
		c.Move(t1, r)
		c.Do(And, t1, tagMask)
		c.Move(t2, Imm(uint8(tags)))
		c.Do(ShiftRight, t2, t1)
		c.Branch(AnyBits-cond, t2, one, to)
	}
}

func (c *compiler) tag(i *bytecode.Instr) bool {
	r, pass, ask := c.load(i.X), tagSet(i.K), tagSet(i.K>>bytecode.AskTags)
	if pass == varTags {
		c.settle(r)
		c.Branch(AnyBits, r, boundBits, c.fail())
		c.narrow(r, varTags)
		return true
	}
	if pass&varTags != 0 {
		return c.giveUp(i)
	}
	c.needBound(r, c.fail)
	if ask == 0 {
		c.branchTags(NotEqual, r, pass, c.fail())
	} else {
		passed := c.NewLabel()
		c.branchTags(NotEqual, r, pass, c.aside(func() {
			c.branchTags(NotEqual, r, ask, c.fail())
			c.ask(i, r)
			c.Jump(passed)
		}))
		c.Place(passed)
	}
	c.narrow(r, pass|ask)
	return true
}

var (
	piGround  = term.NewIndicator("ground", 1)
	piInteger = term.NewIndicator("integer", 1)
	piNumber  = term.NewIndicator("number", 1)
)

// ask finishes a type test that the tag alone does not decide, such as integer/1 for a box.
func (c *compiler) ask(i *bytecode.Instr, r Operand) {
	switch i.Name {
	case piGround:
		c.Move(t0, r)
		c.call(groundTerm)
		c.dispatch(c.fail(), c.interpret())
	case piInteger:
		c.branchBig(NotEqual, r, c.fail())
	case piNumber:
		c.boxKind(r)
		c.Branch(Equal, t2, Imm(heap.StringBox), c.fail())
	default:
		c.Jump(c.interpret())
	}
}

// boxKind loads the kind of the box in r into t2.
func (e *emitter) boxKind(r Operand) {
	e.Move(t2, cell(r, heap.TagBox, 0))
	e.Do(And, t2, Imm(1<<heap.BoxKindBits-1))
}

// branchBig jumps if the box in r is, or with NotEqual is not, an integer. It destroys t2.
func (e *emitter) branchBig(c Cond, r Operand, to Label) {
	e.boxKind(r)
	e.Branch(GreaterEqual-c, t2, Imm(heap.PositiveBox), to)
}

// equal writes Equal and NotEqual.
func (c *compiler) equal(i *bytecode.Instr) bool {
	a, b := c.settle(c.load(i.X)), c.settle(c.right(i))
	cond := NotEqual
	if i.Op == bytecode.NotEqual {
		cond = Equal
	}
	if c.known(a).within(simpleTags|varTags) || c.known(b).within(simpleTags|varTags) {
		if c.Branch(cond, a, b, c.fail()); i.Op == bytecode.Equal && i.K != 0 {
			c.narrow(a, c.known(b).tags)
		}
		return true
	}
	passed := c.NewLabel()
	same, different := passed, c.fail()
	if i.Op == bytecode.NotEqual {
		same, different = different, same
	}
	c.Branch(Equal, a, b, same)
	// Only compounds and boxes can equal another word.
	c.Address(t2, At(b, -int(heap.TagStruct)))
	c.Do(And, t2, tagMask)
	c.Branch(BelowEqual, t2, Imm(heap.TagBox-heap.TagStruct), c.aside(func() {
		c.Move(t0, a)
		c.Move(t1, b)
		c.call(equalTerms)
		c.dispatch(different, c.interpret())
		c.Jump(same)
	}))
	if different != passed {
		c.Jump(different)
	}
	c.Place(passed)
	return true
}

func (c *compiler) mayUnify(i *bytecode.Instr) bool {
	a, b, passed := c.settle(c.load(i.X)), c.settle(c.right(i)), c.NewLabel()
	if !c.known(b).isBound() {
		c.Branch(NoBits, b, boundBits, passed)
	}
	if i.Low != 0 {
		c.loadPart(t0, a, i)
		c.deref(t0, passed)
		a = t0
	} else if !c.known(a).isBound() {
		c.Branch(NoBits, a, boundBits, passed)
	}
	if c.known(a).within(simpleTags) || c.known(b).within(simpleTags) {
		c.Branch(NotEqual, a, b, c.fail())
	} else {
		c.Branch(Equal, a, b, passed)
		c.branchSimple(Equal, b, c.fail())
		c.Move(t0, a)
		c.Move(t1, b)
		c.call(mayUnifyTerms)
		c.Branch(Equal, t0, no, c.fail())
	}
	c.Place(passed)
	return true
}

// loadPart loads the cell of a compound that an instruction's Low names.
func (e *emitter) loadPart(to, compound Operand, i *bytecode.Instr) {
	e.Move(to, compound)
	e.Do(And, to, Imm(^heap.TagMask))
	e.Move(to, cell(to, 0, int(i.Low-1)))
}

func (c *compiler) argument(i *bytecode.Instr) bool {
	r, n := c.load(i.X), c.right(i)
	c.needBound(r, c.fail)
	c.needBound(n, c.fail)
	c.branchTags(NotEqual, r, tagSet(bytecode.CompoundTags), c.fail())
	c.Move(t1, n)
	c.locateArgument(r, c.fail())
	c.set(i.Z, cell(t0, 0, 0), anyTag)
	return true
}

// locateArgument takes in t1 the word for an argument's number, from 1, and puts in t0 the
// offset of that argument of a compound. It jumps if there is no such argument. It destroys
// t1 and t2.
func (e *emitter) locateArgument(compound Operand, none Label) {
	e.branchTag(NotEqual, t1, heap.TagInt, none)
	e.Do(Sub, t1, word(heap.Int(1)))
	e.Address(t0, Indexed(compound, t1, 1, wordBytes-int(heap.TagStruct)))
	e.Do(ShiftRight, t1, tagBits)
	counted := e.NewLabel()
	e.Branch(AnyBits, compound, listBit, e.aside(func() {
		// A list cell has no functor before its arguments, and a tag that is one higher.
		e.Do(Sub, t0, Imm(wordBytes+1))
		e.Move(t2, Imm(2))
		e.Jump(counted)
	}))
	e.Move(t2, cell(compound, heap.TagStruct, 0))
	e.arity(t2)
	e.Place(counted)
	e.Branch(AboveEqual, t1, t2, none)
}

// choose writes Switch.
func (c *compiler) choose(i *bytecode.Instr) bool {
	r := c.load(i.X)
	if i.Low != 0 {
		c.needBound(r, c.interpret)
		c.loadPart(t1, r, i)
		c.deref(t1, c.to(i.Alt))
		r = t1
	} else {
		c.needBound(r, c.fail)
	}
	before := c.cache
	// knowing returns the label of a target, whose code may rely on x having these tags and
	// this functor.
	knowing := func(target *bytecode.Instr, tags tagSet, functor heap.Word) Label {
		if i.Low == 0 {
			c.about(r).tags, c.about(r).functor = tags, functor
		}
		l := c.to(target)
		c.cache = before
		return l
	}
	if i.List == i.Next && i.K == 0 {
		c.chooseKey(i, r, knowing)
		return false
	}
	c.branchTag(NotEqual, r, heap.TagList, c.aside(func() { c.chooseKey(i, r, knowing) }))
	if i.Low == 0 {
		c.about(r).tags = listTag
	}
	if i.K != 0 {
		c.set(i.Y, cell(r, heap.TagList, 0), anyTag)
		c.set(i.Z, cell(r, heap.TagList, 1), anyTag)
	}
	c.goTo(i.List)
	return false
}

// choice is a key of a Switch, and where it leads.
type choice struct {
	key heap.Word
	to  Label
}

// chooseKey switches on a term that is no list cell.
func (c *compiler) chooseKey(i *bytecode.Instr, r Operand, knowing func(*bytecode.Instr, tagSet, heap.Word) Label) {
	var constants, functors []choice
	boxes := false
	for n, key := range i.Keys {
		switch key.Tag() {
		case heap.TagHeader:
			functors = append(functors, choice{key, knowing(i.Targets[n], structTag, key)})
		case heap.TagBox:
			boxes = true
		default:
			constants = append(constants, choice{key, knowing(i.Targets[n], 1<<key.Tag(), 0)})
		}
	}
	other := c.to(i.Next)
	if len(functors) > 0 {
		constant := c.NewLabel()
		c.branchTag(NotEqual, r, heap.TagStruct, constant)
		c.Move(t0, cell(r, heap.TagStruct, 0))
		c.search(t0, functors, other)
		c.Place(constant)
	}
	if boxes {
		c.branchTag(Equal, r, heap.TagBox, c.interpret())
	}
	c.search(r, constants, other)
}

// maxLinearSearch is how many keys are compared one by one rather than halved.
const maxLinearSearch = 5

// search jumps to the choice whose key is in a register, or else to other.
func (e *emitter) search(key Operand, choices []choice, other Label) {
	if len(choices) <= maxLinearSearch {
		for _, c := range choices {
			e.Branch(Equal, key, word(c.key), c.to)
		}
		e.Jump(other)
		return
	}
	slices.SortFunc(choices, func(a, b choice) int { return cmp.Compare(a.key, b.key) })
	middle, upper := len(choices)/2, e.NewLabel()
	e.Branch(AboveEqual, key, word(choices[middle].key), upper)
	e.search(key, choices[:middle], other)
	e.Place(upper)
	e.search(key, choices[middle:], other)
}

func (c *compiler) countDown(i *bytecode.Instr) bool {
	left := countdown(int(i.K))
	c.Do(Sub, left, Imm(1))
	c.Branch(GreaterEqual, left, Imm(0), c.fail())
	return true
}
