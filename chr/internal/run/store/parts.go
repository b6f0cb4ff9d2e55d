package store

import (
	"math"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// Rules often look only at the top of an argument, such as the head of a list. A small argument
// is watched whole all the same. Of a large one, only the parts that they look at are searched.

// smallNodes is how much of such an argument is watched in any case.
const smallNodes = 32

// AllNodes is the Nodes of a part that rules look at to any depth.
const AllNodes = math.MaxInt

// Part is a field in which the variables among the first so many nodes are watched. So is a
// variable on the way to it.
type Part struct {
	Field
	Nodes int
}

func (d *Declaration) hasParts(position int) bool {
	return slices.ContainsFunc(d.Parts, func(p Part) bool { return p.Position == position })
}

// allParts returns all that the rules and the indexes look at.
func (d *Declaration) allParts() []Part {
	parts := slices.Clone(d.Parts)
	for i, watch := range d.Watch {
		if nodes := map[Watch]int{WatchTop: 1, WatchPrefix: prefixNodes, WatchAll: AllNodes}[watch]; nodes > 0 && !d.hasParts(i) {
			parts = append(parts, Part{Field{Position: i}, nodes})
		}
	}
	for _, field := range slices.Concat(d.Indexes...) {
		if d.hasParts(field.Position) {
			parts = append(parts, Part{field, prefixNodes})
		}
	}
	return parts
}

// FirstNodes returns how many nodes of a watched argument machine code searches, before it leaves the rest to Go.
func (t *Type) FirstNodes(position int) int {
	if t.hasParts(position) {
		return smallNodes
	}
	return prefixNodes
}

// eachVar visits the variables among the first nodes of w, and reports whether w has fewer nodes.
func eachVar(h *heap.Heap, w heap.Word, nodes int, visit func(heap.Word) bool) bool {
	if nodes == AllNodes {
		return h.EachVar(w, visit)
	}
	return h.Walk(w, func(w heap.Word) bool {
		nodes--
		return (!w.IsVar() || visit(w)) && nodes > 0
	})
}

func isSmall(h *heap.Heap, w heap.Word) bool {
	return eachVar(h, w, prefixNodes, func(heap.Word) bool { return true })
}

// estate is a compound to which a variable was bound. Its variables inherit that one's constraints.
type estate struct {
	value heap.Word
	// all has the variables of the value, if isListed.
	all      []heap.Word
	isListed bool
}

// heirs returns at least those of the variables that the rules for some suspensions could look at.
func (e *estate) heirs(h *heap.Heap, t *Type, susps []heap.Word) []heap.Word {
	switch {
	case e.isListed:
	case isSmall(h, e.value):
		e.all, e.isListed = h.Vars(e.value), true
	case t.watchesLargePart(h, susps):
		e.all, e.isListed = distinctVars(h, func(visit func(heap.Word) bool) { h.EachVar(e.value, visit) }), true
	default:
		// The value may lie anywhere on the way to a part.
		return distinctVars(h, func(visit func(heap.Word) bool) {
			for _, part := range t.parts {
				for from := range len(part.Path) + 1 {
					rest := Field{Path: part.Path[from:]}
					if w := rest.within(h, e.value); part.Nodes != AllNodes || isSmall(h, w) {
						eachVar(h, w, part.Nodes, visit)
					}
				}
			}
		})
	}
	return e.all
}

// watchesLargePart reports whether a part that is watched to any depth is large in one of the suspensions.
func (t *Type) watchesLargePart(h *heap.Heap, susps []heap.Word) bool {
	for _, part := range t.parts {
		isLarge := func(susp heap.Word) bool { return !isSmall(h, part.within(h, t.Args(h, susp)[part.Position])) }
		if part.Nodes == AllNodes && slices.ContainsFunc(susps, isLarge) {
			return true
		}
	}
	return false
}

// distinctVars returns the variables that search visits, in order and once each.
func distinctVars(h *heap.Heap, search func(visit func(heap.Word) bool)) (vars []heap.Word) {
	var seen heap.Visited
	search(func(v heap.Word) bool {
		if seen.Add(h, v) {
			vars = append(vars, v)
		}
		return true
	})
	return vars
}
