package hostterm

import (
	"reflect"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/internal/term"
)

const (
	// MaxDepth bounds the nesting, list cells included, of a term given to
	// the host's own predicates. They recurse in Go, whose stack would overflow
	// at a few times this.
	MaxDepth = 1 << 20
	// Small is how many compounds are handled before sharing and cycles are
	// looked for, so that ordinary terms need no map.
	Small = 1 << 10
)

// Source is one of the three representations of terms: tree, heap or host.
type Source[S any] interface {
	// Open dereferences t and returns its arity, which is 0 for a leaf.
	Open(t S) (_ S, arity int)
	Arg(compound S, i int) S
	// Identity returns a key for the compound that t was opened to, or nil.
	// Every cycle passes through a compound that has one.
	Identity(t, compound S) any
}

// Rebuild translates a term bottom-up in linear time, without recursion, and
// also returns its depth. It raises an error if the term is cyclic. join must
// not keep args.
func Rebuild[S, D any](from Source[S], t S, leaf func(S) D, join func(compound S, args []D) D) (D, int) {
	t0, arity := from.Open(t)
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
			t := from.Arg(top.compound, top.next)
			child := pending{}
			if child.compound, child.arity = from.Open(t); child.arity == 0 {
				done, top.next = append(done, leaf(child.compound)), top.next+1
				continue
			}
			if compounds++; compounds == Small {
				known = map[any]result{}
			}
			if known != nil {
				child.key = from.Identity(t, child.compound)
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

// CheckDepth raises an error for a term that the host's predicates cannot take.
func CheckDepth(depth int) {
	if depth > MaxDepth {
		panic(term.ResourceError("host_term_depth"))
	}
}

// treeSource reads trees, which may have folded parts. It calls poll for each
// subterm, unless that is nil.
type treeSource struct{ poll func() }

func (s treeSource) Open(t term.Term) (term.Term, int) {
	if s.poll != nil {
		s.poll()
	}
	t = term.Unfold(t)
	name, args, ok := term.Callable(t)
	if ok && len(args) == 0 {
		return name, 0
	}
	return t, len(args)
}

func (treeSource) Arg(t term.Term, i int) term.Term { return t.(*term.Compound).Args[i] }

func (treeSource) Identity(t, _ term.Term) any { return t }

// HostSource reads terms of the host under the bindings in Env.
type HostSource struct{ Env *engine.Env }

func (h HostSource) Open(t engine.Term) (engine.Term, int) {
	t = h.Env.Resolve(t)
	c, ok := t.(engine.Compound)
	if !ok {
		return t, 0
	}
	if c.Arity() == 0 {
		return c.Functor(), 0
	}
	return t, c.Arity()
}

func (HostSource) Arg(t engine.Term, i int) engine.Term { return t.(engine.Compound).Arg(i) }

// Identity uses the variable that led to the compound, if there was one. The host's
// lists have no stable address: a packed list is a slice, and a partial list makes a
// new pointer for each tail.
func (HostSource) Identity(t, compound engine.Term) any {
	if v, ok := t.(engine.Variable); ok {
		return v
	}
	if reflect.TypeOf(compound).Kind() == reflect.Pointer {
		return compound
	}
	return nil
}
