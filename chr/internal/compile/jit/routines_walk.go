package jit

// This file has the routines that walk over terms. They give up on a term that
// is too deep for CodeState.Pending, or too large for the fuel that is left; that
// includes every cyclic one.

import (
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
)

// outcomes are the labels that end a routine with each answer.
type outcomes struct{ yes, no, undecided Label }

// newOutcomes saves some registers, and returns labels that restore them and answer.
func (e *emitter) newOutcomes(pushed ...Operand) outcomes {
	end := func(status Operand) Label {
		return e.aside(func() {
			for n := range pushed {
				e.Pop(pushed[len(pushed)-1-n])
			}
			e.answer(status)
		})
	}
	for _, r := range pushed {
		e.Push(r)
	}
	return outcomes{end(yes), end(no), end(undecided)}
}

// The registers of a walk. left is the offset of the next argument of the compound being
// visited, and right the same in the second term, if there are two. remaining counts the
// arguments that are left. Before the walk enters an inner compound, it saves those three on
// the stack Pending, whose top is in pendingTop.
var left, right, remaining, pendingTop = r0, r1, r2, r3

// beginWalk saves the registers of a walk, and any others.
func (e *emitter) beginWalk(others ...Operand) outcomes {
	out := e.newOutcomes(append([]Operand{left, right, remaining, pendingTop}, others...)...)
	e.Move(pendingTop, arrays[inPending].data)
	return out
}

func pendingAt(n int) Operand { return At(pendingTop, n*wordBytes).In(inPending) }

// postpone saves the arguments that are left, if there are any.
func (e *emitter) postpone(tooDeep Label) {
	e.when(NotEqual, remaining, zero, func() {
		e.Address(t2, At(pendingTop, -pendingWords*wordBytes))
		e.Branch(Equal, t2, arrays[inPending].data, tooDeep)
		e.Move(pendingAt(0), left)
		e.Move(pendingAt(1), right)
		e.Move(pendingAt(2), remaining)
		e.Do(Add, pendingTop, Imm(3*wordBytes))
	})
}

// advance takes one off remaining. If the compound has no argument left, it first goes back
// to the one that was postponed last, or with none ends the walk at out.yes.
func (e *emitter) advance(out outcomes) {
	e.when(Equal, remaining, zero, func() {
		e.Branch(Equal, pendingTop, arrays[inPending].data, out.yes)
		e.Do(Sub, pendingTop, Imm(3*wordBytes))
		e.Move(left, pendingAt(0))
		e.Move(right, pendingAt(1))
		e.Move(remaining, pendingAt(2))
	})
	e.work(out.undecided)
	e.Do(Sub, remaining, one)
}

// take loads the cell at an offset, and advances the offset to the next cell.
func (e *emitter) take(to, offset Operand) {
	e.Move(to, cell(offset, 0, 0))
	e.Do(Add, offset, Imm(wordBytes))
}

// openCompound points left at the arguments of the compound in t0, and counts them.
func (e *emitter) openCompound() {
	e.Address(left, At(t0, -int(heap.TagList)))
	e.Move(remaining, Imm(2))
	e.when(NoBits, t0, listBit, func() {
		e.Address(left, At(t0, wordBytes-int(heap.TagStruct)))
		e.Move(remaining, cell(t0, heap.TagStruct, 0))
		e.arity(remaining)
	})
}

// branchUnlessCompounds jumps unless both t0 and t1 are compounds.
func (e *emitter) branchUnlessCompounds(to Label) {
	e.Move(t2, t0)
	e.Do(And, t2, t1)
	e.Branch(NoBits, t2, Imm(heap.TagStruct), to)
	e.Move(t2, t0)
	e.Do(Or, t2, t1)
	e.Branch(AnyBits, t2, atomicBit, to)
}

// zip writes a routine that walks the terms in t0 and t1 in step, and answers yes
// if it gets to their end. leaves writes the code for two different dereferenced words
// that are not both compounds, which jumps to same if the walk may go on. clash picks the
// answer for two compounds with different functors.
//
// leaves is written twice: first for two terms that need no walk, and so no saved registers.
func (e *emitter) zip(leaves func(same Label, out outcomes), clash func(outcomes) Label) {
	out, compounds, mixed := e.newOutcomes(), e.NewLabel(), e.NewLabel()
	e.deref(t0, 0)
	e.deref(t1, 0)
	e.Branch(Equal, t0, t1, out.yes)
	e.branchUnlessCompounds(mixed)
	e.Jump(compounds)
	e.Place(mixed)
	leaves(out.yes, out)

	e.Place(compounds)
	out, mixed = e.beginWalk(), e.NewLabel()
	e.Move(remaining, zero)
	descend := e.here()
	e.Move(t2, t0)
	e.Do(Xor, t2, t1)
	e.Branch(AnyBits, t2, listBit, clash(out))
	e.when(NoBits, t0, listBit, func() {
		e.Branch(NotEqual, cell(t0, heap.TagStruct, 0), cell(t1, heap.TagStruct, 0), clash(out))
	})
	e.postpone(out.undecided)
	e.openCompound()
	e.Address(right, Indexed(left, t1, 1, 0))
	e.Do(Sub, right, t0)

	next := e.here()
	e.advance(out)
	e.take(t0, left)
	e.take(t1, right)
	e.Branch(Equal, t0, t1, next)
	e.deref(t0, 0)
	e.deref(t1, 0)
	e.Branch(Equal, t0, t1, next)
	e.branchUnlessCompounds(mixed)
	e.Jump(descend)
	e.Place(mixed)
	leaves(next, out)
}

func isNo(out outcomes) Label { return out.no }

// constants jumps to same if the different words in t0 and t1 are equal boxes, and otherwise
// answers no.
func (e *emitter) constants(same Label, out outcomes) {
	e.branchTag(NotEqual, t0, heap.TagBox, out.no)
	e.branchTag(NotEqual, t1, heap.TagBox, out.no)
	e.Move(t2, cell(t0, heap.TagBox, 0))
	e.Branch(NotEqual, t2, cell(t1, heap.TagBox, 0), out.no)
	e.Do(ShiftRight, t2, Imm(heap.BoxKindBits))
	again := e.here()
	e.Branch(LessEqual, t2, zero, same)
	e.work(out.undecided)
	e.Do(Add, t0, Imm(wordBytes))
	e.Do(Add, t1, Imm(wordBytes))
	e.Do(Sub, t2, Imm(wordBytes))
	e.Branch(Equal, cell(t0, heap.TagBox, 0), cell(t1, heap.TagBox, 0), again)
	e.Jump(out.no)
}

// unifyTerms is Heap.Unify.
func (e *emitter) unifyTerms() {
	e.zip(func(same Label, out outcomes) {
		swap, bind, bound := e.NewLabel(), e.NewLabel(), e.NewLabel()
		e.Branch(AnyBits, t0, boundBits, bound)
		e.Branch(AnyBits, t1, boundBits, bind)
		// Of two variables the plain one is bound, or else the younger.
		e.Move(t2, t0)
		e.Do(Xor, t2, t1)
		e.when(AnyBits, t2, Imm(heap.TagAttVar), func() {
			e.Branch(AnyBits, t0, Imm(heap.TagAttVar), swap)
			e.Jump(bind)
		})
		e.Branch(Above, t0, t1, bind)
		e.Jump(swap)

		e.Place(bound)
		e.when(AnyBits, t1, boundBits, func() { e.constants(same, out) })
		e.Place(swap)
		e.Move(t2, t0)
		e.Move(t0, t1)
		e.Move(t1, t2)
		e.Place(bind)
		e.bind(t0, t1, out.undecided)
		e.Jump(same)
	}, isNo)
}

// equalTerms is Heap.Equal.
func (e *emitter) equalTerms() { e.zip(e.constants, isNo) }

// mayUnifyTerms answers no if the terms differ in a place where neither has a variable.
func (e *emitter) mayUnifyTerms() {
	e.zip(func(same Label, out outcomes) {
		e.Branch(NoBits, t0, boundBits, same)
		e.Branch(NoBits, t1, boundBits, same)
		e.constants(same, out)
	}, isNo)
}

// compareTerms is Heap.Compare. It answers yes if the terms are identical. If it answers no,
// t1 is -1 or 1. It leaves to Go two different names, and a box.
func (e *emitter) compareTerms() {
	e.zip(func(_ Label, out outcomes) {
		// classes has four bits for each tag, with its place in the standard order: variables,
		// then small integers, atoms and compounds.
		const classes = 1<<(4*heap.TagInt) | 2<<(4*heap.TagAtom) | 3<<(4*heap.TagStruct) | 3<<(4*heap.TagList)
		byValue := e.NewLabel()
		e.Move(t2, t0)
		e.Do(And, t2, t1)
		e.branchTag(Equal, t2, heap.TagInt, byValue)
		e.branchTag(Equal, t0, heap.TagBox, out.undecided)
		e.branchTag(Equal, t1, heap.TagBox, out.undecided)
		e.Move(t2, t0)
		e.Do(Or, t2, t1)
		e.Branch(NoBits, t2, boundBits, byValue)
		// Each round replaces t1 by its class, and swaps t0 and t1.
		for range 2 {
			e.Do(And, t1, tagMask)
			e.Do(ShiftLeft, t1, Imm(2))
			e.Move(t2, Imm(classes))
			e.Do(ShiftRight, t2, t1)
			e.Do(And, t2, Imm(15))
			e.Move(t1, t0)
			e.Move(t0, t2)
		}
		e.Branch(Equal, t0, t1, out.undecided)
		e.Place(byValue)
		e.Move(t2, one)
		e.Select(Less, t0, t1, t2, Imm(-1))
		e.Move(t1, t2)
		e.Jump(out.no)
	}, func(out outcomes) Label { return out.undecided })
}

// walk visits the term in t0 and its subterms in order, each dereferenced in t0,
// and goes to out.yes at the end. visit must keep t0 and the walk's registers.
func (e *emitter) walk(out outcomes, visit func()) {
	next, node := e.NewLabel(), e.NewLabel()
	e.Move(remaining, zero)
	e.Jump(node)
	e.Place(next)
	e.advance(out)
	e.take(t0, left)
	e.Place(node)
	e.deref(t0, 0)
	visit()
	e.Branch(AnyBits, t0, atomicBit, next)
	e.Branch(NoBits, t0, boundBits, next)
	e.postpone(out.undecided)
	e.openCompound()
	e.Jump(next)
}

// maxGroundNodes bounds a test of groundness. Go's own loop is as fast, and
// would have to start again on a term that outlasts the fuel.
const maxGroundNodes = 128

// groundTerm is Heap.Ground.
func (e *emitter) groundTerm() {
	out, nodes := e.beginWalk(), right
	e.Move(nodes, Imm(maxGroundNodes))
	e.walk(out, func() {
		e.Branch(NoBits, t0, boundBits, out.no)
		e.Do(Sub, nodes, one)
		e.Branch(Equal, nodes, zero, out.undecided)
	})
}

// mix is heap.Mix. It destroys t2.
func (e *emitter) mix(hash, w Operand) {
	e.Do(Xor, hash, w)
	e.Do(Mul, hash, Imm(uint64(heap.MixFactor)))
	e.Move(t2, hash)
	e.Do(ShiftRight, t2, Imm(32))
	e.Do(Xor, hash, t2)
}

// hashTerm is Heap.HashPrefix for a key of the store: it folds the term in t0
// into the hash in t1. If it answers no, t1 is a variable of the term instead.
func (e *emitter) hashTerm() {
	nodes := r4
	out := e.beginWalk(nodes)
	e.Move(nodes, Imm(store.PrefixNodes))
	e.walk(out, func() {
		mixed, compound := e.NewLabel(), e.NewLabel()
		e.Branch(NoBits, t0, boundBits, e.aside(func() {
			e.Move(t1, t0)
			e.Jump(out.no)
		}))
		e.Branch(NoBits, t0, atomicBit, compound)
		e.branchTag(Equal, t0, heap.TagBox, e.aside(func() {
			// Floats, and whatever else takes one cell.
			e.Move(t2, cell(t0, heap.TagBox, 0))
			e.Do(ShiftRight, t2, Imm(heap.BoxKindBits))
			e.Do(Sub, t2, one)
			e.Branch(AboveEqual, t2, Imm(wordBytes), out.undecided)
			e.mix(t1, cell(t0, heap.TagBox, 0))
			e.mix(t1, cell(t0, heap.TagBox, 1))
			e.Jump(mixed)
		}))
		e.mix(t1, t0)
		e.Jump(mixed)
		e.Place(compound)
		e.functorOf(t2, t0)
		e.mix(t1, t2)
		e.Place(mixed)
		e.Do(Sub, nodes, one)
		e.Branch(Equal, nodes, zero, out.yes)
	})
}

// functorOf loads the functor of a compound into another register.
func (e *emitter) functorOf(to, compound Operand) {
	e.Move(to, word(heap.ConsFunctor))
	e.when(NoBits, compound, listBit, func() { e.Move(to, cell(compound, heap.TagStruct, 0)) })
}
