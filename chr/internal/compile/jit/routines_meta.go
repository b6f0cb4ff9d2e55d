package jit

// This file has the routines for meta-calls. They look a goal up in the cache
// that Runner.NoteGoal fills, and leave it to Go if it is not there.

import (
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// maxGoalArity is the most arguments that a meta-call passes in machine code.
const maxGoalArity = 32

var colonFunctor = heap.Functor(term.Colon, 2)

func goalField(entry Operand, field int) Operand { return At(entry, field).In(inGoals) }

// findGoal looks in the cache for the functor in t0 and the module in t1. If it answers yes,
// t2 points to their entry. It keeps t1.
func (e *emitter) findGoal() {
	missing := e.aside(func() { e.answer(no) })
	e.Push(r0)
	e.Move(t2, t0)
	e.Do(ShiftRight, t2, Imm(32))
	e.Address(t2, Indexed(t2, t2, 4, 0))
	e.Move(r0, t0)
	e.Do(ShiftRight, r0, Imm(4))
	e.Do(Add, t2, r0)
	e.Move(r0, t1)
	e.Do(ShiftRight, r0, tagBits)
	e.Do(Add, t2, r0)
	e.Pop(r0)
	e.Do(And, t2, Imm(goalCacheSize-1))
	e.element(t2, inGoals)
	e.Branch(NotEqual, t0, goalField(t2, goalFunctor), missing)
	e.Branch(NotEqual, t1, goalField(t2, goalModule), missing)
	e.answer(yes)
}

// The registers of metaCall.
var metaGoal, metaModule, metaCut, metaExtra, metaExit = r0, r1, r2, r3, r4

// metaCall is Machine.metaCall. Code jumps to it once it has made the frame of call/N or
// '$call'/3, and it turns that into the frame of the goal. For call(f(a), b, c) the slots
// f(a), b, c become a, b, c. metaExtra is the number of extra arguments, here 2. metaExit is
// the Exit to leave with, if Go has to make the call.
func (e *emitter) metaCall() {
	toGo := e.aside(func() {
		e.Move(t2, metaExit)
		e.Jump(e.routine(leave))
	})
	e.deref(metaModule, toGo)
	e.deref(metaCut, toGo)

	// This loop strips Module: prefixes. At found, t0 is the functor of the goal, and metaGoal
	// is the offset of its arguments.
	strip, found := e.here(), e.NewLabel()
	e.deref(metaGoal, toGo)
	e.branchTag(NotEqual, metaGoal, heap.TagStruct, e.aside(func() {
		e.branchTag(NotEqual, metaGoal, heap.TagAtom, toGo)
		e.Move(t0, metaGoal)
		e.Do(ShiftRight, t0, tagBits)
		e.Do(ShiftLeft, t0, Imm(32))
		e.Do(Or, t0, Imm(heap.TagHeader))
		e.Jump(found)
	}))
	e.Move(t0, cell(metaGoal, heap.TagStruct, 0))
	e.when(Equal, t0, word(colonFunctor), func() {
		e.work(toGo)
		e.Move(metaModule, cell(metaGoal, heap.TagStruct, 1))
		e.deref(metaModule, toGo)
		e.branchTag(NotEqual, metaModule, heap.TagAtom, toGo)
		e.Move(metaGoal, cell(metaGoal, heap.TagStruct, 2))
		e.Jump(strip)
	})
	e.Do(Add, metaGoal, Imm(wordBytes-heap.TagStruct))
	e.Place(found)

	// The predicate has the goal's name, and the extra arguments added to its arity.
	e.Move(t2, t0)
	e.arity(t2)
	e.Do(Add, t2, metaExtra)
	e.Branch(Greater, t2, Imm(maxGoalArity), toGo)
	e.Move(t2, metaExtra)
	e.Do(ShiftLeft, t2, Imm(4))
	e.Do(Add, t0, t2)
	e.Move(t1, metaModule)
	e.call(findGoal)
	e.Branch(NotEqual, t0, yes, toGo)

	// In call((a, 1)), the error must come before a runs. So an outermost control construct,
	// whose metaCut is still [], is checked as a whole. It then gets its cut barrier.
	checked := e.NewLabel()
	e.Branch(NotEqual, goalField(t2, goalKind), Imm(controlGoal), checked)
	e.Branch(NotEqual, metaCut, nilWord, checked)
	e.Branch(NotEqual, metaExtra, zero, toGo)
	e.Move(t0, goalField(t2, goalFunctor))
	e.arity(t0)
	e.Branch(Equal, t0, zero, toGo)
	e.Address(t0, At(metaGoal, int(heap.TagStruct)-wordBytes))
	e.Move(t1, t2)
	e.call(checkBody)
	e.Branch(NotEqual, t0, yes, toGo)
	e.Move(t2, t1)
	e.Move(metaCut, arrays[inChoices].length)
	e.intWord(metaCut, metaCut)
	e.Place(checked)

	entry, own := metaExit, t1
	e.Move(entry, t2)
	e.Move(own, goalField(entry, goalFunctor))
	e.arity(own)
	e.Do(Sub, own, metaExtra)
	e.moveExtraArguments(own)
	e.Move(t0, frame)
	e.repeat(own, func() {
		e.take(t2, metaGoal)
		e.Move(slotOf(t0, 0), t2)
		e.Do(Add, t0, one)
	})
	e.when(Equal, goalField(entry, goalKind), Imm(controlGoal), func() {
		e.Do(Add, t0, metaExtra)
		e.Move(slotOf(t0, 0), metaModule)
		e.Move(slotOf(t0, 1), metaCut)
	})

	// A simple built-in runs at once, unless it leaves constraints to wake.
	general := e.NewLabel()
	e.Branch(Greater, goalField(entry, goalKind), Imm(controlGoal), e.aside(func() {
		e.Move(t0, slot(0))
		e.Move(t1, slot(1))
		e.Move(t2, goalField(entry, goalKind))
		e.call(simpleGoal)
		e.Branch(Equal, t0, undecided, general)
		e.when(Equal, t0, yes, func() { e.Branch(Greater, top, alarm, general) })
		e.Do(Sub, fuel, Imm(callCost))
		e.Branch(Equal, t0, no, e.routine(backtrack))
		e.leaveFrame()
	}))
	e.Place(general)
	e.enterGoal(entry)
}

// checkBody answers yes if Machine.checkBody would find the term in t0 ready to
// run. It keeps t1.
func (e *emitter) checkBody() {
	out, next := e.beginWalk(), e.NewLabel()
	e.Move(remaining, zero)
	node, descend := e.here(), e.NewLabel()
	e.deref(t0, out.undecided)
	e.Branch(Equal, t0, word(heap.Atom(term.Intern("$"))), out.undecided)
	e.branchTag(Equal, t0, heap.TagAtom, next)
	e.branchTag(NotEqual, t0, heap.TagStruct, out.undecided)
	e.Move(right, cell(t0, heap.TagStruct, 0))
	for _, name := range []term.Atom{term.Comma, term.Semicolon, term.Arrow, term.SoftArrow, term.Bar} {
		e.Branch(Equal, right, word(heap.Functor(name, 2)), descend)
	}
	e.Branch(Equal, right, word(heap.Functor(term.Not, 1)), descend)
	e.Branch(NotEqual, right, word(colonFunctor), next)
	// A module is checked as if it were a goal, once it is known to be an atom.
	e.Move(right, cell(t0, heap.TagStruct, 1))
	e.deref(right, out.undecided)
	e.branchTag(NotEqual, right, heap.TagAtom, out.undecided)
	e.Place(descend)
	e.postpone(out.undecided)
	e.openCompound()
	e.Place(next)
	e.advance(out)
	e.take(t0, left)
	e.Jump(node)
}

// simpleGoal runs a goal of the kind in t2, whose arguments are in t0 and t1.
func (e *emitter) simpleGoal() {
	e.Branch(Equal, t2, Imm(unifyGoal), e.routine(unifyTerms))
	e.when(Less, t2, Imm(unifyGoal), func() {
		e.when(Equal, t2, Imm(trueGoal), func() { e.answer(yes) })
		e.answer(no)
	})
	other, kind := r0, r1
	out := e.newOutcomes(other, kind)
	evaluate := func(w Operand) {
		e.Move(t0, w)
		e.call(evaluateTerm)
		e.Branch(NotEqual, t0, yes, out.undecided)
	}
	e.Move(other, t0)
	e.Move(kind, t2)
	evaluate(t1)
	e.when(Equal, kind, Imm(isGoal), func() {
		e.Move(t0, other)
		e.Pop(kind)
		e.Pop(other)
		e.Jump(e.routine(unifyTerms))
	})

	e.Move(t0, other)
	e.Move(other, t1)
	evaluate(t0)
	ordered := e.NewLabel()
	e.Move(t0, t1)
	e.Move(t2, t1)
	e.Do(And, t2, other)
	e.branchTag(NotEqual, t2, heap.TagInt, e.aside(func() {
		e.Move(t1, other)
		e.call(compareNumbers)
		e.Branch(NotEqual, t0, yes, out.undecided)
		e.Jump(ordered)
	}))
	e.Move(t1, zero)
	e.Select(Less, t0, other, t1, Imm(-1))
	e.Select(Greater, t0, other, t1, one)
	e.Place(ordered)
	// The order -1, 0 or 1 picks bit 0, 1 or 2 of the outcomes that pass.
	e.Do(Add, t1, one)
	e.Do(Sub, kind, Imm(compareGoal))
	e.Do(ShiftRight, kind, t1)
	e.Branch(AnyBits, kind, one, out.yes)
	e.Jump(out.no)
}

// wakeSuspension is Machine.resume for a constraint, whose suspension is in r0. Code jumps to
// it as to metaCall.
func (e *emitter) wakeSuspension() {
	susp, entry, count := metaGoal, r1, r2
	toGo := e.aside(func() {
		e.Move(t2, metaExit)
		e.Jump(e.routine(leave))
	})
	e.deref(susp, toGo)
	e.branchTag(NotEqual, susp, heap.TagStruct, toGo)
	e.Move(t0, part(susp, 0))
	e.Move(t1, part(susp, store.SuspState))
	e.Do(And, t1, word(store.StateType))
	e.call(findGoal)
	e.Branch(NotEqual, t0, yes, toGo)
	e.when(NoBits, part(susp, store.SuspState), Imm(store.StateAlive), func() {
		e.Branch(Greater, top, alarm, toGo)
		e.leaveFrame()
	})
	e.Move(entry, t2)
	e.Move(count, goalField(entry, goalKind))
	e.Move(t0, frame)
	e.Address(t1, At(susp, store.SuspArgs*wordBytes-int(heap.TagStruct)))
	e.repeat(count, func() {
		e.take(t2, t1)
		e.Move(slotOf(t0, 0), t2)
		e.Do(Add, t0, one)
	})
	e.Move(slotOf(t0, 0), susp)
	e.enterGoal(entry)
}

// enterGoal calls the predicate of an entry of the cache, whose frame is current.
func (e *emitter) enterGoal(entry Operand) {
	e.Do(Sub, fuel, Imm(callCost))
	e.Move(t1, goalField(entry, goalID))
	e.Address(t2, Scaled(t1, wordBytes, int(MetaCalling)))
	e.passArguments()
	e.Move(t0, arrays[inCalls].data)
	e.JumpTo(Indexed(t0, t1, wordBytes, 0).In(inCalls))
}

// repeat runs body as often as a register says, and leaves that 0.
func (e *emitter) repeat(count Operand, body func()) {
	e.when(NotEqual, count, zero, func() {
		again := e.here()
		body()
		e.Do(Sub, count, one)
		e.Branch(NotEqual, count, zero, again)
	})
}

// moveExtraArguments moves the extra arguments, which start at slot 1, so that they start at
// the slot own. That register has the number of the goal's own arguments, and is kept.
func (e *emitter) moveExtraArguments(own Operand) {
	done, upward := e.NewLabel(), e.NewLabel()
	e.Branch(Equal, metaExtra, zero, done)
	e.Branch(Equal, own, one, done)
	e.Branch(Greater, own, one, upward)
	e.Move(t0, frame)
	e.Move(t2, metaExtra)
	e.repeat(t2, func() {
		e.Move(slotOf(t0, 0), slotOf(t0, 1))
		e.Do(Add, t0, one)
	})
	e.Jump(done)

	e.Place(upward)
	e.Address(t0, Indexed(frame, metaExtra, 1, 0))
	again := e.here()
	e.Address(t2, Indexed(t0, own, 1, -1))
	e.Move(slotOf(t2, 0), slotOf(t0, 0))
	e.Do(Sub, t0, one)
	e.Branch(NotEqual, t0, frame, again)
	e.Place(done)
}
