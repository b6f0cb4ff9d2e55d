package core

// This file passes over the candidates of a partner search that a rule would
// reject at once, without dispatching an instruction for each.

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
)

// seek advances a cursor to a live suspension that passes the checks.
func (m *Machine) seek(cursor heap.Word, checks []bytecode.Check, f *bytecode.Frame) heap.Word {
	offset, first := checks[0].Offset, m.Deref(checks[0].Value.In(f))
	loose := checks[0].Loose
	simple := !hasParts(first) && !(loose && first.IsVar())
	if simple {
		checks = checks[1:]
	}
	for cells := m.Cells; cursor != heap.Nil; cursor = cells[cursor.Addr()+1] {
		susp := cells[cursor.Addr()]
		if simple {
			if w := heap.Deref(cells, cells[susp.Addr()+offset]); w != first && !(loose && w.IsVar()) {
				continue
			}
		}
		if store.Alive(&m.Heap, susp) && (len(checks) == 0 || m.passes(susp, checks, f)) {
			break
		}
	}
	return cursor
}

func (m *Machine) passes(susp heap.Word, checks []bytecode.Check, f *bytecode.Frame) bool {
	for n := range checks {
		a, b := m.Deref(m.Cells[susp.Addr()+checks[n].Offset]), m.Deref(checks[n].Value.In(f))
		if checks[n].Loose {
			if !m.mayUnify(a, b) {
				return false
			}
		} else if a != b && (!hasParts(b) || !m.Equal(a, b)) {
			return false
		}
	}
	return true
}

// sift advances a cursor past the suspensions that the filter rejects.
func (m *Machine) sift(cursor heap.Word, t *bytecode.Filter, f *bytecode.Frame) heap.Word {
	a, b, c := m.Deref(t.A.Value.In(f)), m.Deref(t.B.Value.In(f)), m.Deref(t.C.Value.In(f))
	for cells := m.Cells; cursor != heap.Nil; cursor = cells[cursor.Addr()+1] {
		susp := cells[cursor.Addr()].Addr()
		if t.A.Offset != 0 {
			a = cells[susp+t.A.Offset]
		}
		if t.B.Offset != 0 {
			b = cells[susp+t.B.Offset]
		}
		if t.C.Offset != 0 {
			c = cells[susp+t.C.Offset]
		}
		if !(a & b & c).IsInt() {
			break
		}
		x, y := a.Int(), b.Int()
		switch {
		case t.Op == arith.Add:
			x += y
		case t.Op == arith.Mod && y > 0:
			x = modulo(x, y)
		case t.Op == arith.Sub:
			x -= y
		default:
			w, ok := arith.ApplySmall(t.Op, x, y)
			if !ok || !heap.FitsInt(w) {
				return cursor
			}
			x = w
		}
		if uint64(x-c.Int())-t.Low <= t.Span {
			break
		}
	}
	return cursor
}

// mayUnify reports whether two dereferenced terms agree at first sight.
func (m *Machine) mayUnify(a, b heap.Word) bool {
	if a == b || a.IsVar() || b.IsVar() {
		return true
	}
	return a.Tag() == b.Tag() && hasParts(a) && (!a.IsStruct() || m.Cells[a.Addr()] == m.Cells[b.Addr()])
}
