package jit

// This file has the routines for floats. Their operands are dereferenced. They hand big
// integers on to routines_big.go, and leave fractions and errors to Go.

import (
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
)

const (
	mantissaBits = 52
	exponentMask = 0x7ff << mantissaBits
)

// loadFloat puts the value of w in a floating-point register. An integer must be small
// enough to convert exactly. It destroys t2. Unless ifInteger is nil, its code runs first
// for an integer.
func (e *emitter) loadFloat(to Float, w Operand, toGo Label, ifInteger func()) {
	loaded, integer := e.NewLabel(), e.NewLabel()
	e.branchTag(NotEqual, w, heap.TagBox, integer)
	e.Branch(NotEqual, cell(w, heap.TagBox, 0), word(heap.FloatHeader), toGo)
	e.Move(t2, cell(w, heap.TagBox, 1))
	e.FloatFromBits(to, t2)
	e.Place(loaded)

	e.BeginAside()
	e.Place(integer)
	e.branchTag(NotEqual, w, heap.TagInt, toGo)
	if ifInteger != nil {
		ifInteger()
	}
	e.integer(t2, w)
	e.FloatFromInt(to, t2)
	// The bits above the mantissa must be all zeros or all ones.
	e.Do(ShiftRightSigned, t2, Imm(mantissaBits+1))
	e.Do(Add, t2, one)
	e.Branch(Above, t2, one, toGo)
	e.Jump(loaded)
	e.EndAside()
}

// answerFloat makes a term of floating-point register 0, puts it in t1, and answers yes. An
// infinite result or a NaN may be an error, so it goes to toGo.
func (e *emitter) answerFloat(toGo Label) {
	e.Branch(Greater, top, edge, toGo)
	e.FloatBits(t0, 0)
	e.Move(t2, Imm(exponentMask))
	e.Move(t1, t0)
	e.Do(And, t1, t2)
	e.Branch(Equal, t1, t2, toGo)
	e.Move(fresh(0), word(heap.FloatHeader))
	e.Move(fresh(1), t0)
	e.Address(t1, freshWord(heap.TagBox, 0))
	e.Do(Add, top, Imm(2))
	e.answer(yes)
}

// floatOperation applies op to t0 and t1, or if it takes one operand to t0. Unless
// onIntegers is 0, that routine gets two small integers, and whatever is no float either.
func (e *emitter) floatOperation(op FloatOp, onIntegers routine) {
	toGo := e.aside(func() { e.answer(undecided) })
	other := toGo
	if onIntegers != 0 {
		other = e.routine(onIntegers)
	}
	e.loadFloat(0, t0, other, func() {
		if onIntegers != 0 {
			e.branchTag(Equal, t1, heap.TagInt, other)
		}
	})
	if op == FloatSqrt {
		e.FloatDo(op, 0, 0)
	} else {
		e.loadFloat(1, t1, other, nil)
		e.FloatDo(op, 0, 1)
	}
	e.answerFloat(toGo)
}

// toFloat is float/1.
func (e *emitter) toFloat() {
	toGo := e.aside(func() { e.answer(undecided) })
	e.loadFloat(0, t0, toGo, nil)
	e.answerFloat(toGo)
}

// compareNumbers answers yes with the order of t0 and t1 in t1: -1, 0 or 1.
func (e *emitter) compareNumbers() {
	toGo := e.aside(func() { e.answer(undecided) })
	order := func(n int) {
		e.Move(t1, Imm(n))
		e.answer(yes)
	}
	e.loadFloat(0, t0, e.routine(compareIntegers), nil)
	e.loadFloat(1, t1, e.routine(compareIntegers), nil)
	e.FloatBranch(0, 1, e.aside(func() { order(-1) }), e.aside(func() { order(1) }), toGo)
	order(0)
}
