package core

// This file passes over the candidates of a partner search that a rule would
// reject at once, without dispatching an instruction for each.

import (
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/store"
)

// check requires the cell at an offset in a suspension to be identical to a value.
type check struct {
	offset int
	value  arg
}

// filter is the first comparison of a guard: (a op b) - c must be in the
// range low..low+span. A
// filter only rejects, and only on small integers; the guard's own instructions
// decide the rest.
type filter struct {
	op        opcode
	a, b, c   source
	low, span uint64
}

// source is the cell at an offset in a suspension, or with offset 0 a value.
type source check

// seek advances a cursor to a live suspension that passes the checks.
func (m *Machine) seek(cursor heap.Word, checks []check, f *frame) heap.Word {
	offset, first := checks[0].offset, m.Deref(checks[0].value.in(f))
	simple := !hasParts(first)
	if simple {
		checks = checks[1:]
	}
	for cells := m.Cells; cursor != heap.Nil; cursor = cells[cursor.Addr()+1] {
		susp := cells[cursor.Addr()]
		if simple && heap.Deref(cells, cells[susp.Addr()+offset]) != first {
			continue
		}
		if store.Alive(&m.Heap, susp) && (len(checks) == 0 || m.passes(susp, checks, f)) {
			break
		}
	}
	return cursor
}

func (m *Machine) passes(susp heap.Word, checks []check, f *frame) bool {
	for n := range checks {
		a, b := m.Deref(m.Cells[susp.Addr()+checks[n].offset]), m.Deref(checks[n].value.in(f))
		if a != b && (!hasParts(b) || !m.Equal(a, b)) {
			return false
		}
	}
	return true
}

// sift advances a cursor past the suspensions that the filter rejects.
func (m *Machine) sift(cursor heap.Word, t *filter, f *frame) heap.Word {
	a, b, c := m.Deref(t.a.value.in(f)), m.Deref(t.b.value.in(f)), m.Deref(t.c.value.in(f))
	for cells := m.Cells; cursor != heap.Nil; cursor = cells[cursor.Addr()+1] {
		susp := cells[cursor.Addr()].Addr()
		if t.a.offset != 0 {
			a = cells[susp+t.a.offset]
		}
		if t.b.offset != 0 {
			b = cells[susp+t.b.offset]
		}
		if t.c.offset != 0 {
			c = cells[susp+t.c.offset]
		}
		if !(a & b & c).IsInt() {
			break
		}
		x, y := a.Int(), b.Int()
		switch {
		case t.op == opAdd:
			x += y
		case t.op == opMod && y > 0:
			x = modulo(x, y)
		case t.op == opSub:
			x -= y
		case t.op == opMul && productFits(x, y):
			x *= y
		default:
			return cursor
		}
		if uint64(x-c.Int())-t.low <= t.span {
			break
		}
	}
	return cursor
}
