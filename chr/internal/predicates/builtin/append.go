package builtin

import (
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// appendForced is '$append'(Xs, Ys, Zs, XsRest, ZsRest): as much of append/3 as
// involves no choice, in any mode. If that is all of it, XsRest is []. If not,
// XsRest is unbound and append(XsRest, Ys, ZsRest) remains.
func appendForced(m *core.Machine, a []heap.Word) bool {
	xs, ys, zs, ok := a[0], a[1], a[2], true
	for budget := m.Top; xs.IsList() && zs.IsList(); xs, zs = m.Tail(xs), m.Tail(zs) {
		if budget--; budget < 0 {
			panic(blame("append", 3, m.TypeError("list", a[0])))
		}
		if !m.Unify(m.Head(xs), m.Head(zs)) {
			return false
		}
	}
	if xs.IsList() && zs.IsVar() {
		xs, zs, ok = copyPrefix(m, xs, zs)
	}
	// Unifying the elements may have bound either tail.
	if xs, ys, zs = m.Deref(xs), m.Deref(ys), m.Deref(zs); ok && xs.IsVar() {
		if count := impossibleSplits(m, ys, zs); count > 0 {
			zs, xs, ok = copyElements(m, zs, count, xs)
		}
		if ok && zs.IsAtomic() {
			ok = m.Unify(xs, heap.Nil)
		}
	}
	switch xs = m.Deref(xs); {
	case !ok:
		return false
	case xs == heap.Nil:
		return m.Unify(zs, ys) && m.Unify(a[3], heap.Nil)
	}
	return m.Unify(a[3], xs) && m.Unify(a[4], zs)
}

// copyPrefix binds v to the known elements of list, followed by a new variable.
// It returns what follows them in both.
func copyPrefix(m *core.Machine, list, v heap.Word) (listRest, vRest heap.Word, ok bool) {
	start := m.Top
	for listRest = list; listRest.IsList(); {
		if m.Top > 2*start {
			panic(blame("append", 3, m.TypeError("list", list)))
		}
		listRest = pushElements(m, listRest)
	}
	vRest = heap.Pointer(heap.TagRef, m.Top-1)
	return listRest, vRest, m.Bind(v, endList(m, start, vRest))
}

// pushElements is pushElement for a batch from the start of a list. It returns the rest.
func pushElements(m *core.Machine, list heap.Word) heap.Word {
	to, next := beginBatch(m)
	cells, n := m.Cells, 0
	for ; n+1 < len(to) && list.IsList(); n, next = n+2, next+listCell {
		to[n], to[n+1] = heap.Deref(cells, cells[list.Addr()]), next
		list = heap.Deref(cells, cells[list.Addr()+1])
	}
	m.Top -= len(to) - n
	return list
}

// copyElements is copyPrefix for the first count elements.
func copyElements(m *core.Machine, list heap.Word, count int, v heap.Word) (listRest, vRest heap.Word, ok bool) {
	start := m.Top
	for range count {
		pushElement(m, m.Head(list))
		list = m.Tail(list)
	}
	vRest = heap.Pointer(heap.TagRef, m.Top-1)
	return list, vRest, m.Bind(v, endList(m, start, vRest))
}

// impossibleSplits counts the leading cells of list at which suffix cannot begin, so
// that append/3 need not try them. For the suffix [c] and the list [a,b,c], that is 2.
func impossibleSplits(m *core.Machine, suffix, list heap.Word) (count int) {
	for rest := list; rest.IsList() && listsClash(m, suffix, rest); rest = m.Tail(rest) {
		if count++; count > m.Top {
			panic(blame("append", 3, m.TypeError("list", list)))
		}
	}
	return count
}

// glanceCells is how many cells listsClash compares. It may miss a mismatch further on,
// which unification then finds.
const glanceCells = 16

func listsClash(m *core.Machine, xs, ys heap.Word) bool {
	for n := 0; n < glanceCells && xs.IsList() && ys.IsList(); n++ {
		if clash(m, m.Head(xs), m.Head(ys)) {
			return true
		}
		xs, ys = m.Tail(xs), m.Tail(ys)
	}
	return clash(m, xs, ys)
}

// merge joins two lists that are in the standard order, keeping duplicates. The
// result shares what is left of one list when the other runs out.
func merge(m *core.Machine, a []heap.Word) bool {
	xs, ys, start := a[0], a[1], m.Top
	for xs.IsList() && ys.IsList() {
		if m.Top > 3*start {
			needPartialList(m, a[0])
			needPartialList(m, a[1])
		}
		if x, y := m.Head(xs), m.Head(ys); (x & y).IsInt() {
			xs, ys = mergeIntegers(m, xs, ys)
		} else if m.Compare(x, y) <= 0 {
			pushElement(m, x)
			xs = m.Tail(xs)
		} else {
			pushElement(m, y)
			ys = m.Tail(ys)
		}
	}
	if xs != heap.Nil && !xs.IsVar() {
		xs, ys = ys, xs
	}
	merged := endList(m, start, ys)
	return m.Unify(xs, heap.Nil) && m.Unify(a[2], merged)
}

// mergeIntegers is a batch of the steps of merge, for as long as it compares small integers.
// It returns the rests of the lists.
func mergeIntegers(m *core.Machine, xs, ys heap.Word) (_, _ heap.Word) {
	to, next := beginBatch(m)
	cells, n := m.Cells, 0
	for ; n+1 < len(to) && xs.IsList() && ys.IsList(); n, next = n+2, next+listCell {
		x, y := heap.Deref(cells, cells[xs.Addr()]), heap.Deref(cells, cells[ys.Addr()])
		if !(x & y).IsInt() {
			break
		}
		if to[n+1] = next; x.Int() <= y.Int() {
			to[n], xs = x, heap.Deref(cells, cells[xs.Addr()+1])
		} else {
			to[n], ys = y, heap.Deref(cells, cells[ys.Addr()+1])
		}
	}
	m.Top -= len(to) - n
	return xs, ys
}

// compare is the standard order, with its commonest case made quick. Only the
// sign of the result counts.
func compare(m *core.Machine, x, y heap.Word) int {
	if (x & y).IsInt() {
		return int(x.Int() - y.Int())
	}
	return m.Compare(x, y)
}
