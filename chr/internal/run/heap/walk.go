package heap

import "slices"

// span is the part of one or two argument lists that a walk has yet to visit.
type span struct{ x, y, n int }

// pollSteps is how many compounds a walk visits between calls of Poll.
const pollSteps = 1 << 14

// cycleGuard keeps a walk finite. No tree has more compounds than the heap has
// cells, so a walk that gets that far is in a cycle or in shared subterms, and
// only then pays for remembering where it has been. It waits hashNodes steps longer, so that
// Hash never skips anything: otherwise its result would depend on the size of the heap.
type cycleGuard struct {
	steps int
	seen  map[[2]Word]struct{}
}

// again counts a visit to a pair of compounds, and reports whether the walk
// may skip it as seen before.
func (g *cycleGuard) again(h *Heap, a, b Word) bool {
	g.steps++
	return (g.steps > h.Top+hashNodes || g.steps%pollSteps == 0) && g.remember(h, a, b)
}

func (g *cycleGuard) remember(h *Heap, a, b Word) bool {
	h.Poll()
	if g.steps <= h.Top+hashNodes {
		return false
	}
	if g.seen == nil {
		g.seen = map[[2]Word]struct{}{}
	}
	before := len(g.seen)
	g.seen[[2]Word{a, b}] = struct{}{}
	return len(g.seen) == before
}

// zip walks two terms in step, left to right, descending into compounds with
// the same functor. It stops at the first other pair for which leaf is not 0,
// and returns that result. With skipSame it does not look into identical words.
func (h *Heap) zip(a, b Word, skipSame bool, leaf func(a, b Word) int) int {
	var guard cycleGuard
	var buffer [16]span
	todo, at := buffer[:0], span{}
	for {
		a, b = h.Deref(a), h.Deref(b)
		switch {
		case skipSame && a == b:
		case !a.IsCompound() || !b.IsCompound() || h.FunctorOf(a) != h.FunctorOf(b):
			if result := leaf(a, b); result != 0 {
				return result
			}
		case !guard.again(h, a, b):
			if at.n > 0 {
				todo = append(todo, at)
			}
			at = span{argsAddr(a), argsAddr(b), h.FunctorOf(a).Arity()}
		}
		if at.n == 0 {
			if len(todo) == 0 {
				return 0
			}
			at, todo = todo[len(todo)-1], todo[:len(todo)-1]
		}
		a, b = h.Cells[at.x], h.Cells[at.y]
		at = span{at.x + 1, at.y + 1, at.n - 1}
	}
}

// Walk visits w and its subterms, dereferenced, depth-first and left to right,
// until visit returns false, and reports whether it got to the end. Shared
// compounds may be entered once or several times. Visit may allocate.
func (h *Heap) Walk(w Word, visit func(Word) bool) bool {
	var guard cycleGuard
	var buffer [16]span
	todo, at := buffer[:0], span{}
	for {
		if w = h.Deref(w); !visit(w) {
			return false
		}
		if w.IsCompound() && !guard.again(h, w, 0) {
			if at.n > 0 {
				todo = append(todo, at)
			}
			at = span{x: argsAddr(w), n: h.FunctorOf(w).Arity()}
		}
		if at.n == 0 {
			if len(todo) == 0 {
				return true
			}
			at, todo = todo[len(todo)-1], todo[:len(todo)-1]
		}
		w = h.Cells[at.x]
		at.x++
		at.n--
	}
}

// treeSize returns how many arguments the compounds of w have in all. If those are
// more than the heap has cells, w has cycles or much sharing, and isTree is false.
func (h *Heap) treeSize(w Word) (args int, isTree bool) {
	var buffer [16]Word
	for todo := append(buffer[:0], h.Deref(w)); len(todo) > 0 && args <= h.Top; h.Poll() {
		inner := h.Args(todo[len(todo)-1])
		todo, args = todo[:len(todo)-1], args+len(inner)
		// The last argument waits, so that the elements of a list do not pile up.
		for _, arg := range slices.Backward(inner) {
			if arg = h.Deref(arg); arg.IsCompound() {
				todo = append(todo, arg)
			}
		}
	}
	return args, args <= h.Top
}

// Acyclic reports whether w is a finite tree.
func (h *Heap) Acyclic(w Word) bool {
	if _, isTree := h.treeSize(w); isTree {
		return true
	}
	const onPath, finished = 1, 2
	state := map[Word]uint8{}
	type visit struct {
		w     Word
		leave bool
	}
	for todo := []visit{{w: h.Deref(w)}}; len(todo) > 0; {
		v := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch {
		case v.leave:
			state[v.w] = finished
		case state[v.w] == onPath:
			return false
		case v.w.IsCompound() && state[v.w] != finished:
			h.Poll()
			state[v.w] = onPath
			todo = append(todo, visit{v.w, true})
			for _, arg := range h.Args(v.w) {
				todo = append(todo, visit{w: h.Deref(arg)})
			}
		}
	}
	return true
}

// Mix folds a word into a hash.
func Mix(hash uint64, w Word) uint64 {
	hash = (hash ^ uint64(w)) * 0x9e3779b97f4a7c15
	return hash ^ hash>>32
}

// mixNode folds in what a term is, apart from its arguments and its address.
func (h *Heap) mixNode(hash uint64, w Word) uint64 {
	switch {
	case w.IsVar():
		return Mix(hash, 1)
	case w.IsCompound():
		return Mix(hash, h.FunctorOf(w))
	case w.IsBox():
		for _, cell := range box(h.Cells, w) {
			hash = Mix(hash, cell)
		}
		return hash
	}
	return Mix(hash, w)
}

// hashNodes bounds the work of Hash, and makes it finite on cyclic terms.
const hashNodes = 1024

// Hash returns a number that is the same for terms that are variants.
func (h *Heap) Hash(w Word) uint64 {
	hash, nodes := uint64(0), hashNodes
	h.Walk(w, func(w Word) bool {
		hash = h.mixNode(hash, w)
		nodes--
		return nodes > 0
	})
	return hash
}

// HashPrefix folds the first nodes of w into hash. If one of them is a variable
// it returns that instead, since binding it would change the result.
func (h *Heap) HashPrefix(hash uint64, w Word, nodes int) (sum uint64, unbound Word) {
	h.Walk(w, func(w Word) bool {
		if w.IsVar() {
			unbound = w
			return false
		}
		hash = h.mixNode(hash, w)
		nodes--
		return nodes > 0
	})
	return hash, unbound
}
