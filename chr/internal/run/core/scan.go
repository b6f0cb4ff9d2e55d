package core

// This file passes over the candidates of a partner search that a rule would
// reject at once, without dispatching an instruction for each.

import (
	"math"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
)

// seek returns the first suspension from susp on that passes the checks, and the rest of the list.
// It is for when glance was not sure.
func (m *Machine) seek(susp, rest heap.Word, checks []bytecode.Check, f *bytecode.Frame) (_, _ heap.Word) {
	for sure := false; !sure && !m.passes(susp, checks, f); {
		susp, rest, sure = glance(m.Cells, rest, checks, f)
	}
	return susp, rest
}

// glance is store.Next for the suspensions that pass the checks, as far as comparing words can tell. It calls
// nothing, so that all it needs stays in registers. Unless it is sure, the suspension may yet fail the checks.
func glance(cells []heap.Word, cursor heap.Word, checks []bytecode.Check, f *bytecode.Frame) (susp, rest heap.Word, sure bool) {
	offset, first := checks[0].Offset, heap.Deref(cells, checks[0].Value.In(f))
	// A word other than first can pass the first check only with one of these tags.
	var tags uint32
	if hasParts(first) {
		tags = 1 << first.Tag()
	}
	if checks[0].Loose {
		if tags |= uint32(bytecode.VarTags); first.IsVar() {
			tags = math.MaxUint32
		}
	}
candidates:
	for cursor != heap.Nil {
		node := cursor.Addr()
		cursor, susp = cells[node+store.NodeNext], cells[node+store.NodeSusp]
		w := heap.Deref(cells, cells[susp.Addr()+offset])
		if w != first && tags&(1<<w.Tag()) == 0 {
			continue
		}
		if cells[susp.Addr()+store.SuspState]&store.StateAlive == 0 {
			continue
		}
		sure = w == first
		for n := 1; n < len(checks); n++ {
			if a, b := cells[susp.Addr()+checks[n].Offset], checks[n].Value.In(f); a != b {
				if a, b = heap.Deref(cells, a), heap.Deref(cells, b); a != b {
					if sure = false; differ(a, b, checks[n].Loose) {
						continue candidates
					}
				}
			}
		}
		return susp, cursor, sure
	}
	return 0, heap.Nil, true
}

// differ reports whether two different dereferenced words surely fail a check.
func differ(a, b heap.Word, loose bool) bool {
	return !(hasParts(a) && hasParts(b) || loose && (a.IsVar() || b.IsVar()))
}

func (m *Machine) passes(susp heap.Word, checks []bytecode.Check, f *bytecode.Frame) bool {
	for n := range checks {
		a, b := m.Deref(m.Cells[susp.Addr()+checks[n].Offset]), m.Deref(checks[n].Value.In(f))
		if checks[n].Loose {
			if !mayUnify(m.Cells, a, b) {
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
func mayUnify(cells []heap.Word, a, b heap.Word) bool {
	switch {
	case a == b || a.IsVar() || b.IsVar():
		return true
	case (a^b)&heap.TagMask != 0:
		return false
	case a&heap.TagMask == heap.TagStruct:
		return cells[a>>heap.TagBits] == cells[b>>heap.TagBits]
	}
	return a&heap.TagMask <= heap.TagBox
}
