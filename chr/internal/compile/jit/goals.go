package jit

// This file has the cache from which machine code learns what a meta-call runs.

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

const goalCacheSize = 256

// goal says what a meta-call of a functor in a module runs. For a woken
// suspension, module is the bits of its type, and kind is its arity.
type goal struct {
	functor, module heap.Word
	id, kind        int64
}

// The kinds of goal. Those after controlGoal are run by the routine simpleGoal.
const (
	// plainGoal takes the goal's arguments.
	plainGoal int64 = iota
	// controlGoal takes the module and the cut barrier after them.
	controlGoal
	trueGoal
	failGoal
	unifyGoal
	isGoal
	// compareGoal has the set of orders that pass added to it.
	compareGoal
)

var simpleGoals = map[term.Indicator]int64{
	term.NewIndicator("true", 0): trueGoal, term.NewIndicator("fail", 0): failGoal,
	term.NewIndicator("=", 2): unifyGoal, term.NewIndicator("is", 2): isGoal,
}

func kindOf(entry *bytecode.Instr) int64 {
	if entry.Op == bytecode.Control {
		return controlGoal
	}
	if entry.Op != bytecode.Native || entry.Reentrant {
		return plainGoal
	}
	if r, ok := bytecode.Comparisons[entry.Name]; ok {
		return compareGoal + int64(passingOrders(uint64(r.Low), uint64(r.High-r.Low)))
	}
	return simpleGoals[entry.Name]
}

// goalIndex is the place in the cache that the routine findGoal computes too.
func goalIndex(functor, module heap.Word) heap.Word {
	return (functor>>32*5 + functor>>4 + module>>heap.TagBits) % goalCacheSize
}

// NoteGoal tells machine code that a meta-call leads to a predicate with this entry.
func (c *Runner) NoteGoal(module term.Atom, functor heap.Word, id bytecode.ProcID, entry *bytecode.Instr) {
	if entry.Op == bytecode.Control {
		id = entry.Proc
	}
	if int(id) >= len(c.calls) {
		return
	}
	if g := &c.goals[goalIndex(functor, heap.Atom(module))]; g.functor != functor || g.module != heap.Atom(module) {
		*g = goal{functor, heap.Atom(module), int64(id), kindOf(entry)}
	}
}

// NoteWaking tells machine code what a woken constraint of a type leads to.
func (c *Runner) NoteWaking(t *store.Type, id bytecode.ProcID) {
	if bits := t.NewState() & store.StateType; int(id) < len(c.calls) && t.Arity < maxGoalArity {
		c.goals[goalIndex(t.Functor(), bits)] = goal{t.Functor(), bits, int64(id), int64(t.Arity)}
	}
}
