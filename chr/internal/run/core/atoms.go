package core

import (
	"github.com/gochr/gochr/chr/internal/compile/clausedb"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// EachRecord implements heap.RecordRoots. It visits the clauses, those that were dropped while a
// search still runs over them, the tables, and the solutions that findall/3 has collected.
//
// Other records need no visit. Compiled code pins its atoms. A term that is being thrown meets
// a collection only within a cleanup handler, and that runs as an inner query, which frees no
// atom that is older than itself.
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
	if m.tables != nil {
		m.tableRecords(visit)
	}
	for _, b := range m.bags {
		for _, chunk := range b.full {
			visit(chunk)
		}
		visit(b.chunk)
	}
}
