package store

import (
	"slices"
	"sort"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// A sorted index serves the searches that the hash indexes cannot: by a range of numbers, by a
// pattern that no rule has, or among the constraints of one variable. It is built when a few searches
// of a long list have needed it, and later searches bring it up to date. Insert and Remove
// know nothing of it, so it costs nothing until then.
//
// It is a chain of runs, the newest first. A run has the constraints that were stored in some
// span of time, sorted by their keys. A new run is merged with those before it until the next is
// over twice as large, so there are few runs, and each constraint is moved only a few times.
//
// Searches want the newest constraints of a range. So a run of n constraints is a tournament: a
// tree whose node i has the children 2i and 2i+1, and whose leaves n to 2n-1 are the constraints
// in the order of their keys. Each other node holds the newer of its children. Of two
// suspensions of a type, the newer has the higher address, and so the larger word. A search
// that meets a removed constraint takes it out of the tree.
//
// These are the cells of a run.
const (
	runShape = 1 + iota
	runOlder
	// runUpTo is the highest serial number that the run and the older ones have taken in.
	runUpTo
	// runKeys is a box with the hash and the first number of each leaf. If the shape has a second
	// number, the least and the greatest of those below each node follow.
	runKeys
	// runTree+i is node i, from 1.
	runTree = runKeys
)

var runName = term.Intern("$chr_run")

// vacant is a node that has no constraint. It is smaller than any suspension.
const vacant = heap.TagInt

// run is a view of one. It is valid until the next allocation.
type run struct {
	addr, size int
	keys, tree []heap.Word
}

func viewRun(h *heap.Heap, w heap.Word) run {
	addr, size := w.Addr(), (h.FunctorOf(w).Arity()-runTree+1)/2
	return run{addr, size, h.Bits(h.Cells[addr+runKeys]), h.Cells[addr+runTree:][:2*size]}
}

func olderRun(h *heap.Heap, w heap.Word) heap.Word { return h.Cells[w.Addr()+runOlder] }

// upTo returns the highest serial number that an index, which may be Nil, has taken in.
func upTo(h *heap.Heap, index heap.Word) int64 {
	if index == heap.Nil {
		return 0
	}
	return h.Cells[index.Addr()+runUpTo].Int()
}

// sizeOf counts the leaves of an index.
func sizeOf(h *heap.Heap, index heap.Word) (size int) {
	for ; index != heap.Nil; index = olderRun(h, index) {
		size += viewRun(h, index).size
	}
	return size
}

func (r *run) keyAt(i int) key {
	return key{uint64(r.keys[2*i]), [mostNumbers]int64{int64(r.keys[2*i+1])}}
}

// seconds returns the least and the greatest second number below a node.
func (r *run) seconds(node int) (least, greatest int64) {
	if at := 2 * (r.size + node); at < len(r.keys) {
		return int64(r.keys[at]), int64(r.keys[at+1])
	}
	return 0, 0
}

// span returns the leaves from, and not including to, that have a hash and a first number in a range.
func (r *run) span(hash uint64, low, high int64) (from, to int) {
	least, most := key{hash, [mostNumbers]int64{low}}, key{hash, [mostNumbers]int64{high}}
	if r.size == 0 || most.isBefore(r.keyAt(0)) || r.keyAt(r.size-1).isBefore(least) {
		return r.size, r.size
	}
	if r.keyAt(0).isBefore(least) {
		from = sort.Search(r.size, func(i int) bool { return !r.keyAt(i).isBefore(least) })
	}
	if to = r.size; most.isBefore(r.keyAt(r.size - 1)) {
		// A span with two ends is most often short.
		if near := from + samples; near < to && most.isBefore(r.keyAt(near)) {
			to = near
		}
		to = from + sort.Search(to-from, func(i int) bool { return most.isBefore(r.keyAt(from + i)) })
	}
	return r.size + from, r.size + to
}

// vacate takes a leaf's constraint out of the tree.
func (r *run) vacate(h *heap.Heap, node int) {
	for w := vacant; node > 0 && r.tree[node] != w; node /= 2 {
		h.Assign(r.addr+runTree+node, w)
		w = max(w, r.tree[node^1])
	}
}

// entry is a constraint on its way into a run.
type entry struct {
	key
	susp heap.Word
}

func sortEntries(h *heap.Heap, entries []entry) {
	slices.SortFunc(entries, func(a, b entry) int {
		h.Poll()
		return a.compare(b)
	})
}

// mergeRun returns sorted entries together with the live constraints of a run. Those that were open
// get their keys anew.
func (s *Store) mergeRun(h *heap.Heap, q *search, entries []entry, r run) []entry {
	from, to := r.span(open, 0, 0)
	for _, susp := range r.tree[from:to] {
		if susp != vacant && Alive(h, susp) {
			s.insides.note(h, &q.shape, q.t.Args(h, susp))
			entries = append(entries, entry{q.keyOf(h, q.t.Args(h, susp)), susp})
		}
	}
	if to > from {
		sortEntries(h, entries)
	}
	merged := make([]entry, 0, len(entries)+r.size)
	for i := to - from; i < r.size; i++ {
		if susp := r.tree[r.size+i]; susp != vacant && Alive(h, susp) {
			e := entry{r.keyAt(i), susp}
			e.numbers[1], _ = r.seconds(r.size + i)
			for len(entries) > 0 && entries[0].compare(e) < 0 {
				merged, entries = append(merged, entries[0]), entries[1:]
			}
			merged = append(merged, e)
		}
	}
	h.Poll()
	return append(merged, entries...)
}

// cellsPerLeaf is the most that a run takes for each constraint.
const cellsPerLeaf = 8

// newRun returns Nil if memory is short. A search does not need an index to be right.
func (q *search) newRun(h *heap.Heap, entries []entry, older heap.Word, upTo int64) heap.Word {
	n, words := len(entries), 2*len(entries)
	if 2*n+runTree > heap.MaxArity || !hasRoomFor(h, n) {
		return heap.Nil
	}
	if len(q.numbers) == mostNumbers {
		words *= 3
	}
	shape, box := h.NewBits(len(q.code)), h.NewBits(words)
	copy(h.Bits(shape), q.code)
	addr := h.Alloc(runTree + max(2*n, 1))
	cells, keys := h.Fresh(addr, runTree+max(2*n, 1)), h.Bits(box)
	tree, seconds := cells[runTree:], keys[2*n:]
	for i, e := range entries {
		keys[2*i], keys[2*i+1], tree[n+i] = heap.Word(e.hash), heap.Word(e.numbers[0]), e.susp
		if len(seconds) > 0 {
			seconds[2*(n+i)], seconds[2*(n+i)+1] = heap.Word(e.numbers[1]), heap.Word(e.numbers[1])
		}
	}
	for i := n - 1; i > 0; i-- {
		if tree[i] = max(tree[2*i], tree[2*i+1]); len(seconds) > 0 {
			seconds[2*i] = heap.Word(min(int64(seconds[4*i]), int64(seconds[4*i+2])))
			seconds[2*i+1] = heap.Word(max(int64(seconds[4*i+1]), int64(seconds[4*i+3])))
		}
	}
	cells[0], cells[runShape], cells[runOlder] = heap.Functor(runName, len(cells)-1), shape, older
	cells[runUpTo], cells[runKeys] = heap.Int(upTo), box
	return heap.Pointer(heap.TagStruct, addr)
}

func hasRoomFor(h *heap.Heap, leaves int) bool {
	const cellBytes = 8
	return int64(leaves)*cellsPerLeaf*cellBytes < h.Limit()-h.Limit()/4-h.Used()
}

// contender is a node of a tournament, with what it holds.
type contender struct {
	node   int
	newest heap.Word
}

// contenders is a binary heap, with the newest on top.
type contenders []contender

func (c *contenders) push(x contender) {
	list := append(*c, x)
	for i := len(list) - 1; i > 0 && list[(i-1)/2].newest < x.newest; i = (i - 1) / 2 {
		list[i], list[(i-1)/2] = list[(i-1)/2], x
	}
	*c = list
}

func (c *contenders) pop() contender {
	list, top := *c, (*c)[0]
	list[0], list = list[len(list)-1], list[:len(list)-1]
	for i, child := 0, 1; child < len(list); i, child = child, 2*child+1 {
		if child+1 < len(list) && list[child+1].newest > list[child].newest {
			child++
		}
		if list[i].newest >= list[child].newest {
			break
		}
		list[i], list[child] = list[child], list[i]
	}
	*c = list
	return top
}

// searchRun adds the newest matches in a run to those found, until there are enough.
func (q *search) searchRun(h *heap.Heap, r run) {
	if r.size == 0 || r.tree[1] == vacant {
		return
	}
	todo := q.todo[:0]
	enter := func(node int, isOpen bool) {
		if r.tree[node] == vacant {
			return
		}
		if least, greatest := r.seconds(node); isOpen || greatest >= q.ranges[1].low && least <= q.ranges[1].high {
			todo.push(contender{node, r.tree[node]})
		}
	}
	// The nodes below these are all open, or none is.
	cover := func(from, to int, isOpen bool) {
		for ; from < to; from, to = (from+1)/2, to/2 {
			if from&1 == 1 {
				enter(from, isOpen)
			}
			if to&1 == 1 {
				enter(to-1, isOpen)
			}
		}
	}
	from, to := r.span(q.hash, q.ranges[0].low, q.ranges[0].high)
	cover(from, to, false)
	from, firstClosed := r.span(open, 0, 0)
	cover(from, firstClosed, true)
	for isPlain := len(q.numbers) < mostNumbers; len(todo) > 0 && len(q.found) < q.enough; {
		h.Poll()
		node := todo.pop().node
		// Unless a second number rules it out, the newest lies straight below.
		for isPlain && node < r.size {
			if node *= 2; r.tree[node] < r.tree[node+1] {
				node++
			}
			if other := r.tree[node^1]; other != vacant {
				todo.push(contender{node ^ 1, other})
			}
		}
		if node < r.size {
			leaf := node
			for from < firstClosed && leaf < r.size {
				leaf *= 2
			}
			isOpen := from < firstClosed && leaf < firstClosed
			enter(2*node, isOpen)
			enter(2*node+1, isOpen)
			continue
		}
		switch susp := r.tree[node]; {
		case !Alive(h, susp):
			r.vacate(h, node)
			q.dead++
		case node < firstClosed:
			q.opens++
			q.consider(h, susp)
		case serialOf(h, susp) < q.before:
			q.found = append(q.found, susp)
		}
	}
	q.todo = todo
}

// samples is how many leaves of a span are looked at to estimate what it holds.
const samples = 16

// estimate returns about how many constraints of a span pass a test.
func (r *run) estimate(h *heap.Heap, from, to int, passes func(susp heap.Word) bool) (count int) {
	step := max((to-from)/samples, 1)
	for node := from + step/2; node < to; node += step {
		if susp := r.tree[node]; susp != vacant && Alive(h, susp) && passes(susp) {
			count += step
		}
	}
	return count
}
