package bridge

import (
	"reflect"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/store"
	"github.com/gochr/gochr/chr/internal/term"
)

const (
	// maxHostDepth bounds the nesting, list cells included, of a term given to
	// the host's own predicates. They recurse in Go, whose stack would overflow
	// at a few times this.
	maxHostDepth = 1 << 20
	// smallTerm is how many compounds are handled before sharing and cycles are
	// looked for, so that ordinary terms need no map.
	smallTerm = 1 << 10
)

// source is one of the three representations of terms: tree, heap or host.
type source[S any] interface {
	// open dereferences t and returns its arity, which is 0 for a leaf.
	open(t S) (_ S, arity int)
	arg(compound S, i int) S
	// identity returns a key for the compound that t was opened to, or nil.
	// Every cycle passes through a compound that has one.
	identity(t, compound S) any
}

// rebuild translates a term bottom-up in linear time, without recursion, and
// also returns its depth. It raises an error if the term is cyclic. join must
// not keep args.
func rebuild[S, D any](from source[S], t S, leaf func(S) D, join func(compound S, args []D) D) (D, int) {
	t0, arity := from.open(t)
	if arity == 0 {
		return leaf(t0), 0
	}
	type pending struct {
		compound           S
		key                any
		arity, next, depth int
	}
	type result struct {
		value D
		depth int // 0 while the compound is still being rebuilt
	}
	var known map[any]result
	done := make([]D, 0, 8)
	stack := append(make([]pending, 0, 4), pending{compound: t0, arity: arity})
	for compounds := 0; ; {
		top := &stack[len(stack)-1]
		var r result
		if top.next == top.arity {
			args := len(done) - top.arity
			r = result{join(top.compound, done[args:]), top.depth + 1}
			if top.key != nil {
				known[top.key] = r
			}
			if done, stack = done[:args], stack[:len(stack)-1]; len(stack) == 0 {
				return r.value, r.depth
			}
			top = &stack[len(stack)-1]
		} else {
			t := from.arg(top.compound, top.next)
			child := pending{}
			if child.compound, child.arity = from.open(t); child.arity == 0 {
				done, top.next = append(done, leaf(child.compound)), top.next+1
				continue
			}
			if compounds++; compounds == smallTerm {
				known = map[any]result{}
			}
			if known != nil {
				child.key = from.identity(t, child.compound)
			}
			var seen bool
			if r, seen = known[child.key]; !seen {
				if child.key != nil {
					known[child.key] = result{}
				}
				stack = append(stack, child)
				continue
			}
			if r.depth == 0 {
				panic(term.RepresentationError("acyclic_term"))
			}
		}
		done, top.next, top.depth = append(done, r.value), top.next+1, max(top.depth, r.depth)
	}
}

// checkDepth raises an error for a term that the host's predicates cannot take.
func checkDepth(depth int) {
	if depth > maxHostDepth {
		panic(term.ResourceError("host_term_depth"))
	}
}

type treeSource struct{}

func (treeSource) open(t term.Term) (term.Term, int) {
	name, args, ok := term.Callable(t)
	if ok && len(args) == 0 {
		return name, 0
	}
	return t, len(args)
}

func (treeSource) arg(t term.Term, i int) term.Term { return t.(*term.Compound).Args[i] }

func (treeSource) identity(_, compound term.Term) any { return compound }

// heapSource treats the store's handles as leaves.
type heapSource struct {
	*heap.Heap
	watch *watch
}

func (h heapSource) open(w heap.Word) (heap.Word, int) {
	if w = h.Deref(w); !w.IsCompound() || store.IsHandle(h.Heap, w) {
		return w, 0
	}
	return w, h.FunctorOf(w).Arity()
}

func (h heapSource) arg(w heap.Word, i int) heap.Word {
	h.Poll()
	h.watch.spend(nodeBytes)
	return h.Arg(w, i)
}

func (heapSource) identity(_, compound heap.Word) any { return compound }

type hostSource struct{ env *engine.Env }

func (h hostSource) open(t engine.Term) (engine.Term, int) {
	t = h.env.Resolve(t)
	c, ok := t.(engine.Compound)
	if !ok {
		return t, 0
	}
	if c.Arity() == 0 {
		return c.Functor(), 0
	}
	return t, c.Arity()
}

func (hostSource) arg(t engine.Term, i int) engine.Term { return t.(engine.Compound).Arg(i) }

// identity prefers the variable, because the host's packed lists are slices and
// its partial lists make a new pointer for each tail.
func (hostSource) identity(t, compound engine.Term) any {
	if v, ok := t.(engine.Variable); ok {
		return v
	}
	if reflect.TypeOf(compound).Kind() == reflect.Pointer {
		return compound
	}
	return nil
}
