package clausec

import (
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/isa"
	"github.com/gochr/gochr/chr/internal/term"
)

// This file writes out the code that no clause could express.

var (
	systemModule = operand(heap.Atom(term.System))
	// opaque is the cut barrier that keeps a goal's cuts to itself.
	opaque = operand(heap.Nil)
)

// Enter returns a safe point before '$call'/3.
func Enter(p Program) *isa.Instr {
	return assemble(p, 4, &step{op: isa.Tail, proc: p.ProcID(term.System, piCallIn), args: []operand{use(0), use(1), use(2)}})
}

// Recover returns the code that runs the recovery goal in the frame of a catch/3.
func Recover(p Program) *isa.Instr {
	recovery := []operand{use(isa.CatchRecovery), systemModule, opaque}
	return assemble(p, isa.CatchSlots, &step{op: isa.Tail, proc: p.ProcID(term.System, piCallIn), args: recovery})
}

// Catch returns the code of catch/3. begin fills the slot isa.CatchBags.
func Catch(p Program, begin isa.Func) *isa.Instr {
	// The failing instruction's operands keep those slots live for a throw.
	caught := &step{op: isa.Fail, args: []operand{use(isa.CatchCatcher), use(isa.CatchRecovery)}}
	return assemble(p, isa.CatchSlots,
		&step{op: isa.Builtin, Detail: &isa.Detail{Func: begin}},
		&step{op: isa.Try, k: heap.Word(isa.ChoiceCatch), c: def(isa.CatchChoice), alt: caught},
		&step{op: isa.Call, proc: p.ProcID(term.System, piCallIn), args: []operand{use(isa.CatchGoal), systemModule, opaque}},
		&step{op: isa.Exit, a: use(isa.CatchChoice)},
		&step{op: isa.Proceed}, caught)
}

// Cleanup returns the code of '$call_cleanup'(Cleanup, Goal).
func Cleanup(p Program) *isa.Instr {
	failed := &step{op: isa.Fail, a: use(0)}
	return assemble(p, 3,
		&step{op: isa.Try, k: heap.Word(isa.ChoiceCleanup), c: def(2), alt: failed},
		&step{op: isa.Call, proc: p.ProcID(term.System, piCallIn), args: []operand{use(1), systemModule, opaque}},
		&step{op: isa.Exit, a: use(2)},
		&step{op: isa.Proceed}, failed)
}
