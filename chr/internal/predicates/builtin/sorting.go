package builtin

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installSorting(m *core.Machine) {
	m.Define("sort", 2, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], ordering{unique: true}.sorted(m, a[0]))
	})
	m.Define("msort", 2, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], ordering{}.sorted(m, a[0]))
	})
	m.Define("keysort", 2, keySort)
	m.Define("sort", 4, sortOn)
}

// An ordering says how to sort. Sorting is always stable.
type ordering struct {
	// path leads to an element's key. A step is the key of a dict, or the number of an argument.
	path       []heap.Word
	descending bool
	// unique keeps only the first of the elements with the same key.
	unique bool
	// hasDicts says that the path passes through a dict in some element.
	hasDicts bool
}

var orderings = map[heap.Word]ordering{
	atom("@<"): {unique: true}, atom("<"): {unique: true},
	atom("@=<"): {}, atom("=<"): {},
	atom("@>"): {descending: true, unique: true}, atom(">"): {descending: true, unique: true},
	atom("@>="): {descending: true}, atom(">="): {descending: true},
}

var (
	pairFunctor = heap.Functor(term.Minus, 2)
	byFirst     = ordering{path: []heap.Word{heap.Int(1)}}
)

func keySort(m *core.Machine, a []heap.Word) bool {
	needLength(m, a[0])
	for list := a[0]; list.IsList(); list = m.Tail(list) {
		m.Poll()
		if pair := m.Head(list); !m.HasFunctor(pair, pairFunctor) {
			panic(m.TypeError("pair", pair))
		}
	}
	return m.Unify(a[1], byFirst.sorted(m, a[0]))
}

func sortOn(m *core.Machine, a []heap.Word) bool {
	o, ok := orderings[heap.Atom(m.NeedLentAtom(a[1]))]
	if !ok {
		panic(m.DomainError("order", a[1]))
	}
	o.path = keyPath(m, a[0])
	needLength(m, a[2])
	for list := a[2]; list.IsList(); list = m.Tail(list) {
		m.Poll()
		o.needKey(m, m.Head(list))
	}
	return m.Unify(a[3], o.sorted(m, a[2]))
}

func keyPath(m *core.Machine, key heap.Word) []heap.Word {
	steps := []heap.Word{key}
	switch {
	case key == integer(0):
		return nil
	case key.IsList():
		steps = m.Items(key)
	}
	for _, step := range steps {
		if !step.IsAtom() && needSize(m, step) < 1 {
			panic(m.DomainError("not_less_than_one", step))
		}
	}
	return steps
}

func (o *ordering) needKey(m *core.Machine, w heap.Word) {
	for _, step := range o.path {
		if step.IsAtom() || isDict(m, w) {
			needEntry(m, needDict(m, w), step)
			o.hasDicts = true
		} else if n := needSize(m, step); n > len(m.Args(needCompound(m, w))) {
			panic(m.Blame(w, func(t term.Term) *term.Exception {
				return term.Raise(term.New("existence_error", term.Intern("argument"), term.Int(n), t))
			}))
		}
		w = follow(m, w, step)
	}
}

// follow takes a step that needKey has checked.
func follow(m *core.Machine, w, step heap.Word) heap.Word {
	if isDict(m, w) {
		return entryAt(m, w, findKey(m, w, step)).value
	}
	return m.Arg(w, int(step.Int())-1)
}

func (o *ordering) key(m *core.Machine, w heap.Word) heap.Word {
	for _, step := range o.path {
		if o.hasDicts {
			w = follow(m, w, step)
		} else {
			w = m.Arg(w, int(step.Int())-1)
		}
	}
	return w
}

func (o *ordering) compare(m *core.Machine, x, y heap.Word) int {
	if o.descending {
		x, y = y, x
	}
	return compare(m, o.key(m, x), o.key(m, y))
}

// sorted works in the cells of its result: two for each element, which is room
// for the elements and for merging them. Sorting by digits takes a third.
func (o ordering) sorted(m *core.Machine, list heap.Word) heap.Word {
	n, width := needLength(m, list), 2
	if n >= minDigitSort && 3*8*int64(n) < m.Limit()-m.Used() {
		width = 3
	}
	start := m.Alloc(width * n)
	cells := m.Fresh(start, width*n)
	items := cells[:n]
	for i := range items {
		m.Poll()
		items[i], list = m.Head(list), m.Tail(list)
	}
	if width == 2 || !o.sortByDigits(m, items, cells[n:2*n], cells[2*n:]) {
		o.mergeSort(m, items, cells[n:])
	}
	if o.unique {
		n = len(slices.CompactFunc(items, func(x, y heap.Word) bool {
			m.Poll()
			return m.Equal(o.key(m, x), o.key(m, y))
		}))
	}
	for i := n - 1; i >= 0; i-- {
		cells[2*i], cells[2*i+1] = items[i], heap.Pointer(heap.TagList, start+2*i+2)
	}
	m.Top = start + 2*n
	return endList(m, start, heap.Nil)
}

// mergeSort is here because the stable sort of package slices works without
// spare room, at the price of a further logarithmic factor.
func (o *ordering) mergeSort(m *core.Machine, items, spare []heap.Word) {
	if len(items) < 2 {
		return
	}
	half := len(items) / 2
	o.mergeSort(m, items[:half], spare)
	o.mergeSort(m, items[half:], spare)
	if o.compare(m, items[half-1], items[half]) <= 0 {
		return
	}
	left, right := spare[:copy(spare, items[:half])], items[half:]
	for ; len(left) > 0 && len(right) > 0; items = items[1:] {
		if m.Poll(); o.compare(m, left[0], right[0]) <= 0 {
			items[0], left = left[0], left[1:]
		} else {
			items[0], right = right[0], right[1:]
		}
	}
	copy(items, left)
}
