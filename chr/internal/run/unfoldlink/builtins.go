package unfoldlink

import (
	"sync/atomic"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/traits"
)

// Install defines the built-ins by which generated code decides whether
// unfolding pays.
func Install(m *core.Machine) {
	m.Define("$rrru_work", 1, work)
	m.DefineTest("$rrru_inert", 2, inert)
}

// work is '$rrru_work'(-Work), a count that grows with each call and each cell
// that is built. A collection or backtracking sets it back. What the host engine
// does is not counted here, so there the work is taken to be large.
func work(m *core.Machine, a []heap.Word) bool {
	if m.Divert != nil {
		const large = 1 << 10
		return m.Unify(a[0], heap.Int(hostWork.Add(large)))
	}
	return m.Unify(a[0], heap.Int(int64(m.Stats().Inferences)+int64(m.Top)))
}

var hostWork atomic.Int64

// inert is '$rrru_inert'(@Term, +Nodes): Term has no more than so many nodes, and
// neither a variable nor a changeable function among them. So whatever is done
// with it once can be done again, with the same result.
func inert(m *core.Machine, a []heap.Word) bool {
	nodes := m.NeedInt(a[1])
	return m.Walk(a[0], func(w heap.Word) bool {
		nodes--
		return nodes >= 0 && !w.IsVar() && !(w.IsCallable() && traits.IsChangeable(m.FunctorOf(w).Indicator()))
	})
}
