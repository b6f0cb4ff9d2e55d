package builtin

import (
	"fmt"
	"math/big"

	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// The list built-ins write straight into heap cells and allocate nothing in Go.
// Those that walk a list only once tell that it is cyclic by counting: no list
// has as many elements as the heap had cells when they began.

func installLists(m *core.Machine) {
	m.Define("$append", 5, appendForced)
	m.Define("merge", 3, merge)
	m.DefineNondet("length", 2, length)
	m.Define("$memberchk", 3, memberCheck)
	m.DefineNondet("reverse", 2, reverse)
	m.Define("$nth", 4, nth)
	m.Define("numlist", 3, numList)
	m.Define("sum_list", 2, sumList)
	m.Define("sumlist", 2, sumList)
	m.Define("max_list", 2, extremeOfList(arith.Max))
	m.Define("min_list", 2, extremeOfList(arith.Min))
	m.Define("$skip_list", 3, func(m *core.Machine, a []heap.Word) bool {
		n, tail := m.SkipList(a[1])
		return m.Unify(a[0], integer(n)) && m.Unify(a[2], tail)
	})
}

// newList returns a list of n elements that ends in tail. The caller must store
// element i in cells[2*i] before allocating again.
func newList(m *core.Machine, n int, tail heap.Word) (list heap.Word, cells []heap.Word) {
	addr := m.Alloc(2 * n)
	cells = m.Fresh(addr, 2*n)
	for i := 1; i < len(cells); i += 2 {
		m.Poll()
		cells[i] = heap.Pointer(heap.TagList, addr+i+1)
	}
	return endList(m, addr, tail), cells
}

// pushElement adds to a list that is growing at the top of the heap.
func pushElement(m *core.Machine, element heap.Word) {
	addr := m.Alloc(2)
	pair := m.Fresh(addr, 2)
	pair[0], pair[1] = element, heap.Pointer(heap.TagList, addr+2)
}

// beginBatch is pushElement for a loop that calls nothing. It allocates the cells of up to 64 elements,
// and grows the heap only if not even one fits. next is the tail of the first of them, and each
// further tail is listCell more. The caller takes the cells that it has not filled off the top again.
func beginBatch(m *core.Machine) (cells []heap.Word, next heap.Word) {
	n := 2 * max(min(64, (len(m.Cells)-m.Top)/2), 1)
	addr := m.Alloc(n)
	return m.Fresh(addr, n), heap.Pointer(heap.TagList, addr+2)
}

const listCell = 2 << heap.TagBits

// endList ends in tail the list that has grown from start, and returns it.
func endList(m *core.Machine, start int, tail heap.Word) heap.Word {
	if m.Top == start {
		return tail
	}
	m.Fill(m.Top-1, tail)
	return heap.Pointer(heap.TagList, start)
}

// freshList returns a list of n new variables that ends in tail.
func freshList(m *core.Machine, n int, tail heap.Word) heap.Word {
	list, cells := newList(m, n, tail)
	for i := 0; i < len(cells); i += 2 {
		cells[i] = heap.Pointer(heap.TagRef, list.Addr()+i)
	}
	return list
}

func length(m *core.Machine, a []heap.Word) core.Redo {
	n, tail := m.SkipList(a[0])
	if tail != heap.Nil && !tail.IsVar() {
		panic(m.TypeError("list", a[0]))
	}
	switch {
	case !a[1].IsVar():
		missing := needNatural(m, a[1]) - n
		if tail == heap.Nil {
			return m.Done(missing == 0)
		}
		return m.Done(missing >= 0 && m.Unify(tail, freshList(m, missing, heap.Nil)))
	case tail == heap.Nil:
		return m.Done(m.Unify(a[1], integer(n)))
	case tail == a[1]:
		return nil
	}
	return eachLength(func(m *core.Machine, a []heap.Word, n int) bool { return m.Unify(a[1], integer(n)) })
}

// eachLength closes the partial list in the first argument with ever more
// elements, and calls try with its length.
func eachLength(try func(m *core.Machine, a []heap.Word, n int) bool) core.Redo {
	added := -1
	return func(m *core.Machine, a []heap.Word) (ok, more bool) {
		added++
		n, tail := m.SkipList(a[0])
		return m.Unify(tail, freshList(m, added, heap.Nil)) && try(m, a, n+added), true
	}
}

// memberCheck is '$memberchk'(X, List, Rest). It binds Rest to [] once X is
// unified with an element. If a woken goal or a guard might yet forbid that, it
// leaves the search from there on to its caller, in Rest.
func memberCheck(m *core.Machine, a []heap.Word) bool {
	x, list := a[0], a[1]
	for budget := m.Top; list.IsList() && budget > 0; list, budget = m.Tail(list), budget-1 {
		element := m.Head(list)
		if element == x {
			return m.Unify(a[2], heap.Nil)
		}
		if clash(m, x, element) || firstArgumentsClash(m, x, element) {
			continue
		}
		wakes := false
		unifies := m.Trial(func() bool {
			woken := len(m.Woken)
			ok := m.Unify(x, element)
			wakes = len(m.Woken) > woken
			return ok
		})
		switch {
		case unifies && (wakes || m.Lock > 0):
			return m.Unify(a[2], list)
		case unifies:
			return m.Unify(x, element) && m.Unify(a[2], heap.Nil)
		}
	}
	if list != heap.Nil && !list.IsVar() {
		panic(blame("memberchk", 2, m.TypeError("list", list)))
	}
	return list != heap.Nil && m.Unify(a[2], list)
}

// clash reports whether x and y cannot unify, judging by their outermost cells alone.
func clash(m *core.Machine, x, y heap.Word) bool {
	switch {
	case x.IsVar() || y.IsVar():
		return false
	case !x.IsPointer():
		return x != y
	}
	return x.Tag() != y.Tag() || x.IsStruct() && m.FunctorOf(x) != m.FunctorOf(y)
}

// firstArgumentsClash applies clash to the first arguments of two compounds. That tells
// a-1 from b-1 without unifying them.
func firstArgumentsClash(m *core.Machine, x, y heap.Word) bool {
	return x.IsCompound() && y.IsCompound() && clash(m, m.Arg(x, 0), m.Arg(y, 0))
}

func reverse(m *core.Machine, a []heap.Word) core.Redo {
	for _, from := range [...]int{0, 1} {
		switch n, tail := m.SkipList(a[from]); {
		case tail == heap.Nil:
			return m.Done(m.Unify(a[1-from], reversed(m, a[from], n)))
		case tail.IsList():
			panic(m.TypeError("list", a[from]))
		case !tail.IsVar():
			return nil
		}
	}
	return eachLength(func(m *core.Machine, a []heap.Word, n int) bool {
		return m.Unify(a[1], reversed(m, m.Deref(a[0]), n))
	})
}

func reversed(m *core.Machine, list heap.Word, n int) heap.Word {
	result, cells := newList(m, n, heap.Nil)
	for i := len(cells) - 2; i >= 0; i -= 2 {
		cells[i], list = m.Head(list), m.Tail(list)
	}
	return result
}

// nth is '$nth'(Base, Index, List, X), which extends a partial list as needed.
func nth(m *core.Machine, a []heap.Word) bool {
	base, list := needSize(m, a[0]), a[2]
	if !m.IsInteger(a[1]) {
		panic(blame(fmt.Sprint("nth", base), 3, m.TypeError("integer", a[1])))
	}
	skip := needSize(m, a[1]) - base
	if skip > m.Top {
		if _, tail := m.SkipList(list); tail.IsList() {
			panic(blame(fmt.Sprint("nth", base), 3, m.TypeError("list", list)))
		}
	}
	for ; skip > 0 && list.IsList(); skip-- {
		list = m.Tail(list)
	}
	switch {
	case skip < 0:
		return false
	case list.IsVar():
		return m.Unify(list, freshList(m, skip, m.NewCons(a[3], m.NewVar())))
	}
	return list.IsList() && m.Unify(a[3], m.Head(list))
}

func numList(m *core.Machine, a []heap.Word) bool {
	needSize(m, a[0])
	needSize(m, a[1])
	n := needSize(m, m.Arith.Apply(&m.Heap, arith.Sub, a[1], a[0])) + 1
	if n <= 0 {
		return false
	}
	list, cells := newList(m, n, heap.Nil)
	if a[0].IsInt() && a[1].IsInt() {
		for i := range n {
			cells[2*i] = heap.Int(a[0].Int() + int64(i))
		}
		return m.Unify(a[2], list)
	}
	next, one := m.Big(a[0], new(big.Int)), big.NewInt(1)
	for i := range n {
		m.Fill(list.Addr()+2*i, m.NewBig(next))
		next.Add(next, one)
	}
	return m.Unify(a[2], list)
}

func sumList(m *core.Machine, a []heap.Word) bool {
	needLength(m, a[0])
	return m.Unify(a[1], foldNumbers(m, arith.Add, integer(0), a[0]))
}

func extremeOfList(op arith.Op) core.Det {
	return func(m *core.Machine, a []heap.Word) bool {
		return needLength(m, a[0]) > 0 && m.Unify(a[1], foldNumbers(m, op, m.Head(a[0]), m.Tail(a[0])))
	}
}

func foldNumbers(m *core.Machine, op arith.Op, result, list heap.Word) heap.Word {
	for ; list.IsList(); list = m.Tail(list) {
		m.Poll()
		result = m.Arith.Apply(&m.Heap, op, result, m.Head(list))
	}
	return result
}
