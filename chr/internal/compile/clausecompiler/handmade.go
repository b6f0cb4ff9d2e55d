package clausecompiler

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file writes out the code that no clause could express.

var (
	systemModule = operand(heap.Atom(term.System))
	// opaque is the cut barrier that keeps a goal's cuts to itself.
	opaque = operand(heap.Nil)
)

func handmade(p Program, arity, size int, steps ...*step) *bytecode.Instr {
	return finish(p, assemble(size, steps...), term.NewIndicator("$control", arity))
}

func last(call *step) *step {
	call.op = bytecode.Tail
	return call
}

// Enter returns a safe point before '$call'/3.
func Enter(p Program) *bytecode.Instr {
	return handmade(p, 3, 4, last(callIn(p, use(0), use(1), use(2))))
}

// Recover returns the code that runs the recovery goal in the frame of a catch/3.
func Recover(p Program) *bytecode.Instr {
	return handmade(p, 0, bytecode.CatchSlots, last(callIn(p, use(bytecode.CatchRecovery), systemModule, opaque)))
}

// Catch returns the code of catch/3.
func Catch(p Program) *bytecode.Instr {
	// The failing instruction's operands keep those slots live for a throw.
	caught := &step{op: bytecode.Fail, args: []operand{use(bytecode.CatchCatcher), use(bytecode.CatchRecovery)}}
	return handmade(p, 3, bytecode.CatchSlots,
		&step{op: bytecode.Try, k: heap.Word(bytecode.ChoiceCatch), c: def(bytecode.CatchChoice), alt: caught},
		callIn(p, use(bytecode.CatchGoal), systemModule, opaque),
		&step{op: bytecode.Exit, a: use(bytecode.CatchChoice)},
		&step{op: bytecode.Proceed}, caught)
}

// Cleanup returns the code of '$call_cleanup'(Cleanup, Goal).
func Cleanup(p Program) *bytecode.Instr {
	failed := &step{op: bytecode.Fail, a: use(0)}
	return handmade(p, 2, 3,
		&step{op: bytecode.Try, k: heap.Word(bytecode.ChoiceCleanup), c: def(2), alt: failed},
		callIn(p, use(1), systemModule, opaque),
		&step{op: bytecode.Exit, a: use(2)},
		&step{op: bytecode.Proceed}, failed)
}
