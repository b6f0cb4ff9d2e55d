package jit

import (
	"strconv"
	"sync"

	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
)

// routine is a piece of code that all units share. Unless it says otherwise, it
// takes its operands in t0 and t1, and answers in t0.
type routine uint8

const (
	leave routine = iota
	backtrack
	trailCell
	trailVariable
	unifyTerms
	equalTerms
	mayUnifyTerms
	compareTerms
	groundTerm
	hashTerm
	copyWords
	floatAdd
	floatSub
	floatMul
	floatDiv
	floatSqrt
	toFloat
	compareNumbers
	addIntegers
	subtractIntegers
	multiplyIntegers
	compareIntegers
	evaluateTerm
	findGoal
	simpleGoal
	checkBody
	metaCall
	wakeSuspension
	findSlot
	linkNode
	removeSuspension
	watchTerm
	routineCount
)

// The answers of a routine.
var (
	yes = Imm(0)
	no  = Imm(1)
	// undecided leaves the case to Go, which starts again from the beginning. So a routine
	// that answers this may have done only what is harmless to repeat, such as some of
	// the bindings of a unification.
	undecided = Imm(2)
)

func (e *emitter) writeRoutines() {
	for r := range e.routines {
		e.routines[r] = e.NewLabel()
	}
	e.routines[leave] = e.Outside(gates().leave)
	for r, write := range [routineCount]func(){
		backtrack:        e.backtrack,
		trailCell:        e.trailCell,
		trailVariable:    e.trailVariable,
		unifyTerms:       e.unifyTerms,
		equalTerms:       e.equalTerms,
		mayUnifyTerms:    e.mayUnifyTerms,
		compareTerms:     e.compareTerms,
		groundTerm:       e.groundTerm,
		hashTerm:         e.hashTerm,
		copyWords:        e.copyWords,
		floatAdd:         func() { e.floatOperation(FloatAdd, addIntegers) },
		floatSub:         func() { e.floatOperation(FloatSub, subtractIntegers) },
		floatMul:         func() { e.floatOperation(FloatMul, multiplyIntegers) },
		floatDiv:         func() { e.floatOperation(FloatDiv, 0) },
		floatSqrt:        func() { e.floatOperation(FloatSqrt, 0) },
		toFloat:          e.toFloat,
		compareNumbers:   e.compareNumbers,
		addIntegers:      func() { e.addIntegers(false) },
		subtractIntegers: func() { e.addIntegers(true) },
		multiplyIntegers: e.multiplyIntegers,
		compareIntegers:  e.compareIntegers,
		evaluateTerm:     e.evaluateTerm,
		findGoal:         e.findGoal,
		simpleGoal:       e.simpleGoal,
		checkBody:        e.checkBody,
		metaCall:         e.metaCall,
		wakeSuspension:   e.wakeSuspension,
		findSlot:         e.findSlot,
		linkNode:         e.linkNode,
		removeSuspension: e.removeSuspension,
		watchTerm:        e.watchTerm,
	} {
		if write != nil {
			e.Place(e.routines[r])
			write()
		}
	}
}

// sharedRoutines returns the addresses of the routines, with or without checks.
var sharedRoutines = map[bool]func() (*[routineCount]uintptr, error){false: routinesOnce(false), true: routinesOnce(true)}

func routinesOnce(checked bool) func() (*[routineCount]uintptr, error) {
	return sync.OnceValues(func() (*[routineCount]uintptr, error) {
		var e emitter
		addresses := [routineCount]uintptr{leave: gates().leave}
		_, err := assemble(checked, func(a Assembler) {
			e.Assembler = a
			e.writeRoutines()
		}, func(a Assembler, address uintptr) {
			for r, end := routineCount-1, a.Size(); r > leave; r-- {
				start := a.Offset(e.routines[r])
				nameCode(address+uintptr(start), end-start, "routine "+strconv.Itoa(int(r)))
				addresses[r], end = address+uintptr(start), start
			}
		})
		return &addresses, err
	})
}

// gateway has the two doors between Go and machine code. Go calls arrive, which loads the
// registers from the State. Code jumps to leave, with an Exit in t2, which saves them again.
type gateway struct{ arrive, leave uintptr }

// gate is set once gateErr has returned nil.
var gate gateway

func gates() gateway {
	_ = gateErr() // nothing is compiled or run after an error
	return gate
}

// gateErr writes the gateway, and so finds out whether the system allows machine code.
var gateErr = sync.OnceValue(func() error {
	var arrive, depart Label
	_, err := assemble(false, func(a Assembler) {
		e := emitter{Assembler: a}
		arrive = e.here()
		e.Arrive()
		e.Move(cells, arrays[inCells].data)
		e.Move(stack, arrays[inStack].data)
		e.Move(top, savedTop)
		e.Move(frame, savedFrame)
		e.Move(fuel, savedFuel)
		e.JumpTo(t1)

		depart = e.here()
		e.Move(savedTop, top)
		e.Move(savedFrame, frame)
		e.Move(savedFuel, fuel)
		e.Move(savedExit, t2)
		e.Depart()
	}, func(a Assembler, address uintptr) {
		gate = gateway{address + uintptr(a.Offset(arrive)), address + uintptr(a.Offset(depart))}
	})
	return err
})

// backtrack is Machine.backtrack: it resumes the newest choice point. Code jumps to it, and
// it does not return. It leaves for Go if that choice point has an extra, or if more than
// a Quantum of changes must be undone.
func (e *emitter) backtrack() {
	choices, trail := arrays[inChoices], arrays[inTrail]
	choice, kept, change := r0, r1, r2
	of := func(field int) Operand { return At(choice, field).In(inChoices) }
	toGo := e.aside(func() { e.leave(Exit(Backtracking)) })
	e.work(toGo)
	e.Move(t0, choices.length)
	e.Do(Sub, t0, one)
	e.Branch(LessEqual, t0, extraAt, toGo)
	e.Move(choice, t0)
	e.element(choice, inChoices)

	e.Move(kept, of(choiceTrail))
	e.Move(t1, trail.length)
	e.when(Greater, t1, kept, func() {
		e.Address(t2, At(kept, Quantum))
		e.Branch(Greater, t1, t2, toGo)
		e.unwind(kept, change)
	})

	e.Move(top, of(choiceTop))
	e.rarely(Less, top, leastBar, func() {
		e.Select(Less, top, floor, top, floor)
		e.Move(leastBar, top)
		e.when(Less, top, oldTop, func() { e.Move(oldTop, top) })
	})
	e.Move(frame, of(choiceFrame))
	e.keepChoices()
	e.Move(t2, of(choiceSite).Low())
	e.Address(t2, Scaled(t2, wordBytes, int(Resuming)))
	e.resume()
}
