package core

import (
	"maps"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// nameTable finds the procs of a module by functor. An entry never changes, so clones share
// those that they start with.
type nameTable struct {
	shared, own map[heap.Word]bytecode.ProcID
}

func (t *nameTable) find(functor heap.Word) (id bytecode.ProcID, ok bool) {
	if id, ok = t.shared[functor]; !ok {
		id, ok = t.own[functor]
	}
	return id, ok
}

func (t *nameTable) add(functor heap.Word, id bytecode.ProcID) {
	if t.own == nil {
		t.own = map[heap.Word]bytecode.ProcID{}
	}
	t.own[functor] = id
}

// share returns the table for a clone.
func (t *nameTable) share() nameTable {
	if t.own != nil {
		maps.Copy(t.own, t.shared)
		t.shared, t.own = t.own, nil
	}
	return *t
}
