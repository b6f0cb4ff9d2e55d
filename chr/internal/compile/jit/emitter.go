package jit

import (
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// emitter has the small steps that instructions and routines are made of.
type emitter struct {
	Assembler
	// routines has the labels made so far for the routines at addresses.
	routines  [routineCount]Label
	addresses *[routineCount]uintptr
}

func (e *emitter) routine(r routine) Label {
	if e.routines[r] == 0 {
		e.routines[r] = e.Outside(e.addresses[r])
	}
	return e.routines[r]
}

func (e *emitter) call(r routine) { e.Call(e.routine(r)) }

// here returns a label for the present place.
func (e *emitter) here() Label {
	l := e.NewLabel()
	e.Place(l)
	return l
}

// aside returns the label of code that is out of the main line. It must end in a jump.
func (e *emitter) aside(body func()) Label {
	e.BeginAside()
	l := e.here()
	body()
	e.EndAside()
	return l
}

// when runs body if a condition holds.
func (e *emitter) when(c Cond, a, b Operand, body func()) {
	end := e.NewLabel()
	e.Branch(c.Not(), a, b, end)
	body()
	e.Place(end)
}

// rarely is when for a body that is better out of the main line.
func (e *emitter) rarely(c Cond, a, b Operand, body func()) {
	back := e.NewLabel()
	e.Branch(c, a, b, e.aside(func() {
		body()
		e.Jump(back)
	}))
	e.Place(back)
}

// work counts a step, and jumps if there is no fuel left.
func (e *emitter) work(exhausted Label) {
	e.Do(Sub, fuel, Imm(workCost))
	e.Branch(Less, fuel, zero, exhausted)
}

// branchTag jumps if the tag of w is Equal or NotEqual to tag. It destroys t2.
func (e *emitter) branchTag(c Cond, w Operand, tag heap.Word, to Label) {
	e.Address(t2, At(w, -int(tag)))
	e.Branch(NoBits+c, t2, tagMask, to)
}

// branchSimple jumps if w is, or with NotEqual is not, an atom or a small
// integer: a word that equals only itself. It destroys t2.
func (e *emitter) branchSimple(c Cond, w Operand, to Label) {
	e.Address(t2, At(w, -int(heap.TagAtom)))
	e.Branch(NoBits+c, t2, Imm(heap.TagAtom), to)
}

// follow looks at the variable in w. If that is bound, it puts the value in w and jumps to
// again. It destroys t2.
func (e *emitter) follow(w Operand, again Label) {
	e.Move(t2, w)
	e.Do(And, t2, Imm(^heap.TagMask))
	e.Move(t2, cell(t2, 0, 0))
	e.Branch(NotEqual, t2, w, e.aside(func() {
		e.Move(w, t2)
		e.Do(Sub, fuel, Imm(workCost))
		e.Jump(again)
	}))
}

// deref dereferences w. If it finds an unbound variable it jumps to unbound, unless that
// is 0. It destroys t2.
func (e *emitter) deref(w Operand, unbound Label) {
	done := e.NewLabel()
	if unbound == 0 {
		unbound = done
	}
	e.BeginAside()
	again := e.here()
	e.Move(t2, w)
	e.Do(And, t2, Imm(^heap.TagMask))
	e.Move(t2, cell(t2, 0, 0))
	e.Branch(Equal, t2, w, unbound)
	e.Move(w, t2)
	e.Branch(AnyBits, w, boundBits, done)
	e.Do(Sub, fuel, Imm(workCost))
	e.Jump(again)
	e.EndAside()
	e.Branch(NoBits, w, boundBits, again)
	e.Place(done)
}

// derefToVariable dereferences w, and jumps unless it finds an unbound variable.
func (e *emitter) derefToVariable(w Operand, bound Label) {
	again := e.here()
	e.Branch(AnyBits, w, boundBits, bound)
	e.follow(w, again)
}

// arity replaces the functor in a register by its arity.
func (e *emitter) arity(functor Operand) {
	e.Do(ShiftRight, functor, Imm(4))
	e.Do(And, functor, Imm(heap.MaxArity))
}

// element replaces the index in a register by the address of that element of a region.
func (e *emitter) element(index Operand, region uint8) {
	switch size := arrays[region].elementBytes; size {
	case 16:
		e.Do(ShiftLeft, index, Imm(4))
	case 48:
		e.Address(index, Indexed(index, index, 2, 0))
		e.Do(ShiftLeft, index, Imm(4))
	default:
		e.Do(Mul, index, Imm(size))
	}
	e.Do(Add, index, arrays[region].data)
}

// keepChoices is Machine.truncate: it keeps as many choice points as t0 says. It destroys
// t2, and leaves t0 pointing to the oldest choice point that was dropped.
func (e *emitter) keepChoices() {
	newest := func(field int) Operand { return At(t0, field-arrays[inChoices].elementBytes).In(inChoices) }
	e.Move(arrays[inChoices].length, t0)
	e.element(t0, inChoices)
	e.Move(protected, newest(choiceProtected))
	e.Move(lock, newest(choiceLock))
	e.Move(t2, newest(choiceTop))
	e.Select(Less, t2, leastBar, t2, leastBar)
	e.Move(bar, t2)
}

// resume jumps to a site, given in t2 as an Exit of the reason Resuming. If the site has no
// machine code, its table leads to Go, with that Exit.
func (e *emitter) resume() {
	e.Move(t0, arrays[inSites].data)
	e.JumpTo(Indexed(t0, t2, 1, -int(Resuming)).In(inSites))
}

// passArguments loads the registers that a predicate is entered with.
func (e *emitter) passArguments() {
	for n := range passed {
		e.Move(cached[n], slot(n))
	}
}

// leave returns to Go.
func (e *emitter) leave(exit Exit) {
	e.Move(t2, Imm(exit))
	e.Jump(e.routine(leave))
}

// answer returns from a routine.
func (e *emitter) answer(status Operand) {
	e.Move(t0, status)
	e.Return()
}

// dispatch follows the call of a routine, and jumps unless that has answered yes.
func (e *emitter) dispatch(ifNo, ifUndecided Label) {
	e.Branch(Equal, t0, no, ifNo)
	e.Branch(Greater, t0, no, ifUndecided)
}
