package clausec

import (
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/isa"
	"github.com/gochr/gochr/internal/term"
)

// This file writes out the code that no clause could express.

var (
	systemModule = operand(heap.Atom(term.System))
	// opaque is the cut barrier that keeps a goal's cuts to itself.
	opaque = operand(heap.Nil)
)

func handmade(p Program, arity, size int, steps ...*step) *isa.Instr {
	return finish(p, assemble(size, steps...), term.NewIndicator("$control", arity))
}

func last(call *step) *step {
	call.op = isa.Tail
	return call
}

// Enter returns a safe point before '$call'/3.
func Enter(p Program) *isa.Instr { return handmade(p, 3, 4, last(callIn(p, use(0), use(1), use(2)))) }

// Recover returns the code that runs the recovery goal in the frame of a catch/3.
func Recover(p Program) *isa.Instr {
	return handmade(p, 0, isa.CatchSlots, last(callIn(p, use(isa.CatchRecovery), systemModule, opaque)))
}

// Catch returns the code of catch/3.
func Catch(p Program) *isa.Instr {
	// The failing instruction's operands keep those slots live for a throw.
	caught := &step{op: isa.Fail, args: []operand{use(isa.CatchCatcher), use(isa.CatchRecovery)}}
	return handmade(p, 3, isa.CatchSlots,
		&step{op: isa.Try, k: heap.Word(isa.ChoiceCatch), c: def(isa.CatchChoice), alt: caught},
		callIn(p, use(isa.CatchGoal), systemModule, opaque),
		&step{op: isa.Exit, a: use(isa.CatchChoice)},
		&step{op: isa.Proceed}, caught)
}

// Cleanup returns the code of '$call_cleanup'(Cleanup, Goal).
func Cleanup(p Program) *isa.Instr {
	failed := &step{op: isa.Fail, a: use(0)}
	return handmade(p, 2, 3,
		&step{op: isa.Try, k: heap.Word(isa.ChoiceCleanup), c: def(2), alt: failed},
		callIn(p, use(1), systemModule, opaque),
		&step{op: isa.Exit, a: use(2)},
		&step{op: isa.Proceed}, failed)
}
