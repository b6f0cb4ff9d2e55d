package core

import (
	"github.com/gochr/gochr/chr/internal/compile/clausedb"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// EachRecord implements heap.RecordRoots. Other records pin their atoms, and so
// does the clause compiler. A ball is in flight only while handlers run as queries
// of their own, which free no atom that is older than they are.
func (r roots) EachRecord(visit func([]heap.Word)) {
	m := r.m
	for _, p := range m.procs {
		if p.clauses != nil {
			p.clauses.Records(visit)
		}
	}
	clausedb.Dropped(func(yield func(*clausedb.Cursor) bool) {
		for n := 0; n < len(m.extras) && yield(&m.extras[n].clauses); n++ {
		}
	}, visit)
	for _, b := range m.bags {
		for _, chunk := range b.full {
			visit(chunk)
		}
		visit(b.chunk)
	}
}
