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

// filter is a comparison from the start of a guard: (a op b) - c must be in the
// range low..low+span. Without an operation, op is opMove and b is unused. A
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

// sift advances a cursor past the suspensions that one of the filters rejects.
func (m *Machine) sift(cursor heap.Word, filters []filter, f *frame) heap.Word {
	cells := m.Cells
candidates:
	for ; cursor != heap.Nil; cursor = cells[cursor.Addr()+1] {
		susp := cells[cursor.Addr()].Addr()
		for n := range filters {
			t := &filters[n]
			a, b, c := t.a.in(cells, susp, f), t.b.in(cells, susp, f), t.c.in(cells, susp, f)
			if !(a & b & c).IsInt() {
				return cursor
			}
			x, y := a.Int(), b.Int()
			switch {
			case t.op == opMove:
			case t.op == opAdd:
				x += y
			case t.op == opSub:
				x -= y
			case t.op == opMul && productFits(x, y):
				x *= y
			case t.op == opMod && y > 0:
				x = modulo(x, y)
			default:
				return cursor
			}
			if uint64(x-c.Int())-t.low > t.span {
				continue candidates
			}
		}
		break
	}
	return cursor
}

func (s *source) in(cells []heap.Word, susp int, f *frame) heap.Word {
	if s.offset == 0 {
		return heap.Deref(cells, s.value.in(f))
	}
	return heap.Deref(cells, cells[susp+s.offset])
}
