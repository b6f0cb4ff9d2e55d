package heap

import (
	"math"
	"slices"
)

// span is the part of one or two argument lists that a walk has yet to visit.
type span struct{ x, y, n int }

// pollSteps is how many compounds a walk visits between calls of Poll.
const pollSteps = 1 << 14

// cycleGuard keeps a walk finite, and its time in proportion to the size of its terms.
type cycleGuard struct {
	Odometer
	seen map[[2]Word]struct{}
}

// again counts a visit to a pair of compounds with n arguments each, and reports whether
// the walk may skip it as seen before.
func (g *cycleGuard) again(h *Heap, a, b Word, n int) bool {
	g.count += n
	return g.count > g.due && g.remember(h, a, b)
}

func (g *cycleGuard) remember(h *Heap, a, b Word) bool {
	if !g.check(h) {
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
	guard := cycleGuard{Odometer: h.NewOdometer(a, b)}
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
		default:
			if n := h.FunctorOf(a).Arity(); !guard.again(h, a, b, n) {
				if at.n > 0 {
					todo = append(todo, at)
				}
				at = span{argsAddr(a), argsAddr(b), n}
			}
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
	return h.walk(w, h.NewOdometer(w, Nil), visit)
}

// unguarded is for a walk that ends by itself, and must skip nothing.
var unguarded = Odometer{due: math.MaxInt}

func (h *Heap) walk(w Word, meter Odometer, visit func(Word) bool) bool {
	guard := cycleGuard{Odometer: meter}
	var buffer [16]span
	todo, at := buffer[:0], span{}
	for {
		if w = h.Deref(w); !visit(w) {
			return false
		}
		if w.IsCompound() {
			if n := h.FunctorOf(w).Arity(); !guard.again(h, w, 0, n) {
				if at.n > 0 {
					todo = append(todo, at)
				}
				at = span{x: argsAddr(w), n: n}
			}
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

// treeSize returns how many arguments the compounds of w have in all. If it has cycles
// or much sharing, isTree is false.
func (h *Heap) treeSize(w Word) (args int, isTree bool) {
	var buffer [16]Word
	meter := h.NewOdometer(w, Nil)
	for todo := append(buffer[:0], h.Deref(w)); len(todo) > 0; {
		inner := h.Args(todo[len(todo)-1])
		if todo = todo[:len(todo)-1]; meter.Repeats(h, len(inner)) || meter.count > h.Top {
			return meter.count, false
		}
		// The last argument waits, so that the elements of a list do not pile up.
		for _, arg := range slices.Backward(inner) {
			if arg = h.Deref(arg); arg.IsCompound() {
				todo = append(todo, arg)
			}
		}
	}
	return meter.count, true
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
	h.walk(w, unguarded, func(w Word) bool {
		hash = h.mixNode(hash, w)
		nodes--
		return nodes > 0
	})
	return hash
}

// HashPrefix folds the first nodes of w into hash. If one of them is a variable
// it returns that instead, since binding it would change the result.
func (h *Heap) HashPrefix(hash uint64, w Word, nodes int) (sum uint64, unbound Word) {
	h.walk(w, unguarded, func(w Word) bool {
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
