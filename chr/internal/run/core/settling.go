package core

import (
	"math"
	"math/big"

	"github.com/gochr/gochr/chr/internal/run/agenda"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// This file has the primitives for programs with priorities, absences or derived constraints.
// docs/extensions.md describes them, and control.pl has the loops that use them.

// settling is what a machine knows of such programs.
type settling struct {
	// root is the global that holds the agenda during an outer call.
	root int
	// isUsed says that such a program has been loaded.
	isUsed bool
}

func (m *Machine) defineSettling() {
	m.settling.root = m.NewGlobal()
	do := func(name string, arity int, f func(m *Machine, a []heap.Word)) {
		m.Define(name, arity, func(m *Machine, a []heap.Word) bool { f(m, a); return true })
	}
	do("$chr_settling", 0, func(m *Machine, _ []heap.Word) { m.settling.isUsed = true })
	m.DefineTest("$chr_outside", 0, func(m *Machine, _ []heap.Word) bool { return m.Global(m.settling.root) == 0 })
	do("$chr_enter", 0, func(m *Machine, _ []heap.Word) { m.enterOuterCall(m.Store.Serial()) })
	do("$chr_enter_unsettled", 0, func(m *Machine, _ []heap.Word) { m.enterOuterCall(0) })
	do("$chr_leave", 0, func(m *Machine, _ []heap.Word) { m.SetGlobal(m.settling.root, 0) })
	do("$chr_task", 4, func(m *Machine, a []heap.Word) { m.agenda().Add(m.needRank(a), a[3]) })
	m.Define("$chr_take", 4, func(m *Machine, a []heap.Word) bool {
		return m.Unify(a[3], m.agenda().Take(m.needRank(a), m.Store.Serial()))
	})

	m.DefineTest("$chr_settled", 1, func(m *Machine, a []heap.Word) bool {
		return store.SerialOf(&m.Heap, m.needSuspension(a[0])) <= m.agenda().Settled()
	})
	m.DefineTest("$chr_marked", 1, func(m *Machine, a []heap.Word) bool { return store.Watched(&m.Heap, m.needSuspension(a[0])) })
	m.DefineTest("$chr_unmarked", 1, func(m *Machine, a []heap.Word) bool { return !store.Watched(&m.Heap, m.needSuspension(a[0])) })
	do("$chr_mark", 2, func(m *Machine, a []heap.Word) {
		store.Mark(&m.Heap, m.needSuspension(a[0]), a[1] == heap.Atom(term.True))
	})

	do("$chr_begin_walk", 4, func(m *Machine, a []heap.Word) {
		walk := m.agenda().BeginWalk(a[1], a[2], a[3])
		m.agenda().Add(agenda.Rank{Stage: heap.Int(agenda.Listing), Priority: heap.Int(0), Rule: a[0]}, m.walkGoal(walk))
	})
	m.Define("$chr_seed", 3, walkSeed)
	do("$chr_drop_seed", 1, func(m *Machine, a []heap.Word) { m.needWalk(a[0]).DropSeed() })
	do("$chr_stride", 1, func(m *Machine, a []heap.Word) { m.stride(m.needWalk(a[0])) })
	m.Define("$chr_spend", 1, func(m *Machine, a []heap.Word) bool {
		if !a[0].IsStruct() {
			return true
		}
		left := m.NeedInt(m.Arg(a[0], 0))
		m.SetArg(a[0], 0, heap.Int(left-1))
		return left > 0
	})
}

func (m *Machine) enterOuterCall(settled int64) {
	m.SetGlobal(m.settling.root, agenda.New(&m.Heap, settled))
}

var atomSettle, atomWalk, atomLeft = term.Intern("$chr_settle"), term.Intern("$chr_walk"), term.Intern("left")

// asOuterCall makes the wake-ups of one binding an outer call, unless they are part of one.
func (m *Machine) asOuterCall(goals []heap.Word) []heap.Word {
	for _, goal := range goals {
		if m.Global(m.settling.root) == 0 && store.IsSuspension(&m.Heap, goal) {
			m.enterOuterCall(m.Store.Serial())
			return append(goals, m.NewStruct(term.Colon, heap.Atom(term.System), heap.Atom(atomSettle)))
		}
	}
	return goals
}

func (m *Machine) agenda() agenda.Agenda {
	w := m.Global(m.settling.root)
	if w == 0 {
		panic(term.PermissionError("access", "chr_agenda", term.Intern("outside")))
	}
	return agenda.Agenda{Heap: &m.Heap, Numbers: &m.Arith, Word: w}
}

func (m *Machine) needSuspension(w heap.Word) heap.Word {
	if !store.IsSuspension(&m.Heap, w) {
		panic(m.TypeError("chr_suspension", w))
	}
	return w
}

func (m *Machine) needRank(a []heap.Word) agenda.Rank {
	return agenda.Rank{Stage: heap.Int(m.NeedInt(a[0])), Priority: m.priority(a[1]), Rule: heap.Int(m.NeedInt(a[2]))}
}

// priority evaluates that of a task. If that is an error, the task comes first, so that its rule
// raises the error at once if it has a match.
func (m *Machine) priority(w heap.Word) heap.Word {
	if !w.IsInt() && m.Attempt(func() { w = m.Arith.Eval(&m.Heap, w) }) != nil {
		return agenda.Urgent
	}
	return w
}

func (m *Machine) walkGoal(walk heap.Word) heap.Word {
	return m.NewStruct(term.Colon, heap.Atom(term.System), m.NewStruct(atomWalk, walk))
}

func (m *Machine) needWalk(w heap.Word) agenda.Walk {
	if !w.IsStruct() || m.FunctorOf(w).LentName() != atomWalk {
		panic(m.TypeError("chr_walk", w))
	}
	return agenda.Walk{Heap: &m.Heap, Word: w}
}

// walkSeed is '$chr_seed'(+Walk, -Seed, -Budget). The stride doubles while a walk passes over
// constraints, and starts again when its rule has removed the last.
func walkSeed(m *Machine, a []heap.Word) bool {
	walk := m.needWalk(a[0])
	stride, last := walk.Place()
	if !store.Alive(&m.Heap, last) {
		stride = agenda.FirstStride
		walk.SetPlace(stride, last)
	}
	return m.Unify(a[1], walk.Seed()) && m.Unify(a[2], m.NewStruct(atomLeft, heap.Int(int64(stride))))
}

// stride adds tasks for the next constraints of a walk, and one that goes on after them. The walk's
// order is order(Store, Pattern, Field, Sign, Value, Priority, Rule, Module:Fire). The Priority
// rises or falls, as Sign says, with the variable Value, which is the Field of Pattern. A task calls
// Fire with the constraint as one more argument.
func (m *Machine) stride(walk agenda.Walk) {
	h, order := &m.Heap, m.parts(walk.Order())
	t, field, value := m.storeType(order[0]), m.needNumberField(order[2]), order[4]
	add := func(number, goal heap.Word) {
		if h.Walk(number, func(w heap.Word) bool { return !w.IsVar() }) {
			h.Assign(value.Addr(), number)
			priority := m.priority(order[5])
			h.Assign(value.Addr(), value)
			m.agenda().Add(agenda.Rank{Stage: heap.Int(agenda.Firing), Priority: priority, Rule: order[6]}, goal)
		}
	}
	name, known := m.FunctorOf(m.Arg(order[7], 1)).LentName(), []heap.Word(nil)
	if goal := m.Arg(order[7], 1); goal.IsCompound() {
		known = m.parts(goal)
	}
	stride, last := walk.Place()
	next, others, bound := m.Store.Least(h, m.Marks(), t, order[1], field, order[3].Int() < 0, last, stride)
	for _, susp := range append(others, next...) {
		fire := m.NewStruct(name, append(known, susp)...)
		add(t.FieldOf(h, susp, field), m.NewStruct(term.Colon, m.Arg(order[7], 0), fire))
	}
	if len(next) == stride {
		walk.SetPlace(2*stride, next[stride-1])
		add(m.exactly(bound), m.walkGoal(walk.Word))
	}
}

// exactly returns the number that a float stands for, as one that arithmetic will not round.
func (m *Machine) exactly(x float64) heap.Word {
	switch {
	case math.IsInf(x, 0):
		return m.NewFloat(x)
	case x == math.Trunc(x) && math.Abs(x) < heap.MaxInt:
		return heap.Int(int64(x))
	}
	r := new(big.Rat).SetFloat64(x)
	if r.IsInt() {
		return m.NewBig(r.Num())
	}
	return m.NewFraction(r.Num(), r.Denom())
}
