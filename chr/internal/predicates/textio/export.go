package textio

import (
	"strconv"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// export returns the tree that is written for w. Variables that are not in vars
// get names such as _123. A cyclic term becomes @(Skeleton, [S_1=Value, ...]).
func export(m *core.Machine, w heap.Word, vars map[heap.Word]*term.Var) term.Term {
	if w = m.Deref(w); w.IsAtomic() {
		return m.Lend(w, nil)
	}
	nameByAddress(m, w, vars)
	if m.Acyclic(w) {
		return m.Lend(w, vars)
	}
	return exportCyclic(m, w, vars)
}

// folded is export for a tree that is written before the machine next runs. vars may be nil.
func folded(m *core.Machine, w heap.Word, vars map[heap.Word]*term.Var) term.Term {
	if w = m.Deref(w); !w.IsCompound() || m.Acyclic(w) {
		return m.Fold(w, namer(vars))
	}
	if vars == nil {
		vars = map[heap.Word]*term.Var{}
	}
	return export(m, w, vars)
}

// namer returns what is written for a variable: its entry in vars, or its address.
func namer(vars map[heap.Word]*term.Var) func(heap.Word) *term.Var {
	return func(v heap.Word) *term.Var {
		if named := vars[v]; named != nil {
			return named
		}
		return &term.Var{Name: "_" + strconv.Itoa(v.Addr())}
	}
}

func nameByAddress(m *core.Machine, w heap.Word, vars map[heap.Word]*term.Var) {
	name := namer(vars)
	for _, v := range m.Vars(w) {
		m.Poll()
		vars[v] = name(v)
	}
}

func exportCyclic(m *core.Machine, root heap.Word, vars map[heap.Word]*term.Var) term.Term {
	compounds, knots := findKnots(m, root)
	// trees holds what stands for each compound. For a knot, which is a compound that
	// contains itself, that is its variable S_N.
	trees := make(map[heap.Word]term.Term, len(compounds))
	for i, knot := range knots {
		trees[knot] = &term.Var{Name: "S_" + strconv.Itoa(i+1)}
	}
	values := make(map[heap.Word]term.Term, len(knots))
	for _, w := range compounds {
		c := &term.Compound{Name: m.FunctorOf(w).LentName(), Args: make([]term.Term, len(m.Args(w)))}
		for i := range c.Args {
			if c.Args[i] = trees[m.Arg(w, i)]; c.Args[i] == nil {
				c.Args[i] = m.Lend(m.Arg(w, i), vars)
			}
		}
		if trees[w] == nil {
			trees[w] = c
		} else {
			values[w] = c
		}
	}
	equations := make([]term.Term, len(knots))
	for i, knot := range knots {
		equations[i] = term.Equals.Of(trees[knot], values[knot])
	}
	return term.New("@", trees[root], term.List(equations...))
}

// findKnots searches root depth-first. It returns the compounds in the order in
// which it left them, and those that it met again inside themselves.
func findKnots(m *core.Machine, root heap.Word) (compounds, knots []heap.Word) {
	type frame struct {
		w    heap.Word
		next int
	}
	// mayKnot has an entry for each compound seen, true while the search is
	// inside it and it is not yet known to be a knot.
	mayKnot := map[heap.Word]bool{root: true}
	for path := []frame{{w: root}}; len(path) > 0; {
		m.Poll()
		top := &path[len(path)-1]
		if top.next == len(m.Args(top.w)) {
			mayKnot[top.w], compounds, path = false, append(compounds, top.w), path[:len(path)-1]
			continue
		}
		arg := m.Arg(top.w, top.next)
		top.next++
		if inside, seen := mayKnot[arg]; inside {
			mayKnot[arg], knots = false, append(knots, arg)
		} else if !seen && arg.IsCompound() {
			mayKnot[arg], path = true, append(path, frame{w: arg})
		}
	}
	return compounds, knots
}
