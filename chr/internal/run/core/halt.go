package core

import (
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// haltHook is given a clause by at_halt/1. If it fails, so does halt/1.
var haltHook = term.NewIndicator("$halting", 0)

// commitAtHalt is given a clause by a command that saves the store when it ends.
var commitAtHalt = term.NewIndicator("$commit_at_halt", 0)

func (m *Machine) defineHalt() {
	m.SetDynamic(m.Proc(m.System(), commitAtHalt))
	m.SetDynamic(m.Proc(m.System(), haltHook))
	m.DefineReentrant("halt", 0, func(m *Machine, _ []heap.Word) bool { return m.halt(0) })
	m.DefineReentrant("halt", 1, func(m *Machine, a []heap.Word) bool { return m.halt(int(m.NeedInt(a[0]))) })
}

func (m *Machine) halt(code int) bool {
	if m.Proc(m.System(), haltHook).NumClauses() > 0 {
		_, ok, err := m.Solve(m.Ctx(), m.System(), haltHook.Name)
		if err != nil {
			Rethrow(err)
		}
		if !ok {
			return false
		}
	}
	panic(Abort{&Halt{code}})
}

// HaltCommits reports whether halt/1 ends a query as Commit does, and not as Close.
func (m *Machine) HaltCommits() bool { return m.Proc(m.System(), commitAtHalt).NumClauses() > 0 }
