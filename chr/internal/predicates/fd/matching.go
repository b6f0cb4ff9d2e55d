package fd

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// matching assigns keys to variables so that each key is used between its least and its most
// times. It then finds which other assignments are possible, by Régin's method.
type matching struct {
	variables, values, keys []word
	// domains leads from each variable to the places of its values among the keys.
	domains           graph
	least, most, uses []int32
	// chosen has the key of each variable, or -1. The variables of a key are a list, which
	// starts at first and goes on by next. Those two count from 1.
	chosen, first, next []int32
	// A search notes in seen that it has reached a key, and in from by which variable.
	seen, from, frontier []int32
	search               int32
	// residual has the variables, then the keys, and last a node for the spare uses.
	residual graph
}

func (g *matching) begin() {
	g.variables, g.values, g.keys = g.variables[:0], g.values[:0], g.keys[:0]
	g.domains.begin()
}

// edgeBytes is about what a value of a variable takes in a matching.
const edgeBytes = 16

func (s *solver) addVariable(x word) {
	g := &s.matching
	if len(g.values) > maxBits {
		s.Poll()
		s.Reserve(int64(len(g.values)) * edgeBytes)
	}
	g.variables, g.values = append(g.variables, x), s.appendValues(g.values, x)
	g.domains.starts = append(g.domains.starts, int32(len(g.values)))
}

// keysFromDomains makes a key of each value, and of those between if they are few.
func (s *solver) keysFromDomains() {
	g, r := &s.matching, nothing
	for _, x := range g.variables {
		r = s.hull(r, s.bounds(x))
	}
	if (r.lo & r.hi).IsInt() && r.hi.Int()-r.lo.Int() < int64(2*len(g.values)) {
		for n := r.lo.Int(); n <= r.hi.Int(); n++ {
			g.keys = append(g.keys, heap.Int(n))
		}
	} else {
		g.keys = append(g.keys, g.values...)
		slices.SortFunc(g.keys, s.compare)
		g.keys = slices.CompactFunc(g.keys, s.same)
	}
	s.numberValues()
}

// numberValues reports whether every value is a key.
func (s *solver) numberValues() bool {
	g := &s.matching
	g.least, g.most = resized(g.least, len(g.keys)), resized(g.most, len(g.keys))
	for _, value := range g.values {
		at := int(value.Int() - g.keys[0].Int())
		if found := uint(at) < uint(len(g.keys)) && g.keys[at] == value; !found {
			if at, found = slices.BinarySearchFunc(g.keys, value, s.compare); !found {
				return false
			}
		}
		g.domains.targets = append(g.domains.targets, int32(at))
	}
	return true
}

// match removes the values that no assignment has, and fails if there is none.
func (s *solver) match() bool {
	g := &s.matching
	n, keys := len(g.variables), len(g.keys)
	g.chosen, g.next, g.search = resized(g.chosen, n), resized(g.next, n), 0
	g.uses, g.first, g.seen, g.from = resized(g.uses, keys), resized(g.first, keys), resized(g.seen, keys), resized(g.from, keys)
	needed := int32(0)
	for _, least := range g.least {
		needed += least
	}
	// No step takes a use from a key, so the least uses can be provided for first.
	for v := range n {
		if g.chosen[v] = -1; needed > 0 && g.place(int32(v), g.least) {
			needed--
		}
		s.Poll()
	}
	for v := range n {
		if s.Poll(); needed > 0 || g.chosen[v] < 0 && !g.place(int32(v), g.most) {
			return false
		}
	}
	g.findAlternatives()
	for v, x := range g.variables {
		for _, key := range g.domains.edges(v) {
			if key != g.chosen[v] && g.residual.component[v] != g.residual.component[n+int(key)] && !s.remove(x, g.keys[key]) {
				return false
			}
		}
	}
	return needed == 0
}

// place finds a key for a variable within the limits, and moves other variables if it must.
func (g *matching) place(start int32, limits []int32) bool {
	g.search++
	g.frontier = append(g.frontier[:0], start)
	for i := 0; i < len(g.frontier); i++ {
		v := g.frontier[i]
		for _, key := range g.domains.edges(int(v)) {
			if g.seen[key] == g.search {
				continue
			}
			if g.seen[key], g.from[key] = g.search, v; g.uses[key] < limits[key] {
				for g.uses[key]++; key >= 0; {
					key = g.move(g.from[key], key)
				}
				return true
			}
			for user := g.first[key]; user != 0; user = g.next[user-1] {
				g.frontier = append(g.frontier, user-1)
			}
		}
	}
	return false
}

// move gives a variable a key, and returns the one that it had.
func (g *matching) move(v, key int32) (old int32) {
	if old = g.chosen[v]; old >= 0 {
		link := &g.first[old]
		for *link != v+1 {
			link = &g.next[*link-1]
		}
		*link = g.next[v]
	}
	g.chosen[v], g.next[v], g.first[key] = key, g.first[key], v+1
	return old
}

// findAlternatives puts a variable and another key in one component if some assignment has that pair.
func (g *matching) findAlternatives() {
	r, n := &g.residual, int32(len(g.variables))
	r.begin()
	for v, chosen := range g.chosen {
		for _, key := range g.domains.edges(v) {
			if key != chosen {
				r.targets = append(r.targets, n+key)
			}
		}
		r.endNode()
	}
	for key, uses := range g.uses {
		for user := g.first[key]; user != 0; user = g.next[user-1] {
			r.targets = append(r.targets, user-1)
		}
		if uses < g.most[key] {
			r.targets = append(r.targets, n+int32(len(g.keys)))
		}
		r.endNode()
	}
	for key, uses := range g.uses {
		if uses > g.least[key] {
			r.targets = append(r.targets, n+int32(key))
		}
	}
	r.endNode()
	r.findComponents()
}

// isUsedUp reports whether every assignment uses a key.
func (g *matching) isUsedUp(key int) bool {
	component := g.residual.component[len(g.variables):]
	return g.uses[key] > 0 && component[key] != component[len(g.keys)]
}

// graph is a directed one. The edges of node i are targets[starts[i]:starts[i+1]].
type graph struct {
	starts, targets []int32
	// component has a number for each node, from 1. Nodes that reach each other have the same.
	component []int32

	order, low, cursor, path, open []int32
}

func (g *graph) begin()   { g.starts, g.targets = append(g.starts[:0], 0), g.targets[:0] }
func (g *graph) endNode() { g.starts = append(g.starts, int32(len(g.targets))) }

func (g *graph) edges(node int) []int32 { return g.targets[g.starts[node]:g.starts[node+1]] }

// findComponents is Tarjan's algorithm. It returns how many there are.
func (g *graph) findComponents() (count int32) {
	n := len(g.starts) - 1
	g.component, g.order, g.low, g.cursor = resized(g.component, n), resized(g.order, n), resized(g.low, n), append(g.cursor[:0], g.starts...)
	path, open, visited := g.path[:0], g.open[:0], int32(0)
	for root := range int32(n) {
		if g.order[root] == 0 {
			path = append(path, root)
		}
	walk:
		for len(path) > 0 {
			v := path[len(path)-1]
			if g.order[v] == 0 {
				visited++
				g.order[v], g.low[v], open = visited, visited, append(open, v)
			}
			for at := g.cursor[v]; at < g.starts[v+1]; at++ {
				if w := g.targets[at]; g.order[w] == 0 {
					g.cursor[v], path = at, append(path, w)
					continue walk
				} else if g.component[w] == 0 {
					g.low[v] = min(g.low[v], g.low[w])
				}
			}
			if path = path[:len(path)-1]; g.low[v] == g.order[v] {
				for count++; g.component[v] == 0; open = open[:len(open)-1] {
					g.component[open[len(open)-1]] = count
				}
			}
		}
	}
	g.path, g.open = path, open
	return count
}
