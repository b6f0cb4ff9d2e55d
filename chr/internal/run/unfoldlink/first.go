package unfoldlink

import (
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// first is '$rrru_first'(:Goal, +Limit, -Outcome), for a goal whose only possible effect is to
// leave constraints waiting. It keeps the first solution if Outcome is
//
//	only       there is no other
//	first      there may be
//
// and otherwise leaves no trace:
//
//	failed     there is no solution
//	too_long   none was found in Limit steps
//	irregular  the goal has raised an error or left a constraint
func first(m *core.Machine, a []heap.Word) bool {
	limit, serial := m.NeedInt(a[1]), m.Store.Serial()
	q := m.Open(m.Context(), a[0])
	ok, tooLong, err := q.NextWithin(uint64(max(limit, 0)))
	if _, raised := err.(*term.Exception); err != nil && !raised {
		core.Rethrow(err)
	}
	outcome := "only"
	switch {
	case tooLong:
		outcome = "too_long"
	case err != nil || ok && m.Store.Serial() != serial:
		outcome = "irregular"
		q.Close()
	case !ok:
		outcome = "failed"
	case q.More():
		outcome = "first"
	}
	q.Commit()
	return m.Unify(m.Argument(2), heap.Atom(term.Intern(outcome)))
}
