package jit

// This file has the cache from which machine code learns what a meta-call runs.

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

const goalCacheSize = 256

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
	// The kind of a comparison is compareGoal plus its passingOrders.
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

// goalIndex returns the place of a goal in the cache. The routine findGoal computes the same.
func goalIndex(functor, module heap.Word) heap.Word {
	return (functor>>32*5 + functor>>4 + module>>heap.TagBits) % goalCacheSize
}

// NoteGoal tells machine code that a meta-call leads to a predicate with this entry.
func (r *Runner) NoteGoal(module term.Atom, functor heap.Word, id bytecode.ProcID, entry *bytecode.Instr) {
	if entry.Op == bytecode.Control {
		id = entry.Proc
	}
	tables := &r.state.ForCode
	if int(id) >= len(tables.Calls) {
		return
	}
	if g := &tables.Goals[goalIndex(functor, heap.Atom(module))]; g.Functor != functor || g.Module != heap.Atom(module) {
		*g = bytecode.CachedGoal{Functor: functor, Module: heap.Atom(module), Proc: int64(id), Kind: kindOf(entry)}
	}
}

// NoteWaking tells machine code what a woken constraint of a type leads to.
func (r *Runner) NoteWaking(t *store.Type, id bytecode.ProcID) {
	tables := &r.state.ForCode
	if bits := t.NewState() & store.StateType; int(id) < len(tables.Calls) && t.Arity < maxGoalArity {
		tables.Goals[goalIndex(t.Functor(), bits)] = bytecode.CachedGoal{Functor: t.Functor(), Module: bits, Proc: int64(id), Kind: int64(t.Arity)}
	}
}
