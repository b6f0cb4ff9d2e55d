package heap

import "github.com/gochr/gochr/internal/term"

// What the parts of a tree take of Go's heap, in bytes.
const (
	treeNodeBytes     = 32
	treeArgumentBytes = 20
	treeVariableBytes = 128
	// smallTreeBytes is a size that is not worth avoiding.
	smallTreeBytes = 1 << 20
	// leastAllowance is about what the process takes in any case.
	leastAllowance = 16 << 20
)

// Allowance returns how many bytes a copy of a term may take outside the heap, for
// the short time that it is needed. So a process stays within twice its limit.
func (h *Heap) Allowance() int64 { return max(h.limit, leastAllowance) }

// allow raises a resource error for a copy that is beyond the allowance. A heap
// that is only a view of a record has no limit.
func (h *Heap) allow(bytes int64) {
	if bytes > h.Allowance() && h.limit > 0 {
		panic(term.ResourceError("memory"))
	}
}

// unfolder makes trees of the terms in a heap.
type unfolder struct {
	h        *Heap
	variable func(Word) *term.Var
}

// Fold is Lend for a tree with folded parts, which must be dropped before the
// machine next runs. That of a cyclic term is endless.
func (h *Heap) Fold(w Word, variable func(Word) *term.Var) term.Term {
	return (&unfolder{h, variable}).Unfold(uint64(w))
}

func (u *unfolder) Unfold(place uint64) term.Term {
	h := u.h
	w := h.Deref(Word(place))
	switch {
	case w.IsVar():
		return u.variable(w)
	case w.IsAtomic():
		return h.exportConstant(w)
	}
	h.Poll()
	args := h.Args(w)
	c := newTreeCompound(h, w)
	for i, arg := range args {
		if i%pollSteps == pollSteps-1 {
			h.Poll()
		}
		if arg.IsPointer() {
			c.Args[i] = term.Folded{Source: u, Place: uint64(h.Deref(arg))}
		} else {
			c.Args[i] = h.exportConstant(arg)
		}
	}
	return c
}

// newTreeCompound returns a compound like w, whose arguments are yet to be set.
func newTreeCompound(h *Heap, w Word) *term.Compound {
	functor := h.FunctorOf(w)
	if functor.Arity() == 2 {
		pair := new(struct {
			term.Compound
			args [2]term.Term
		})
		pair.Name, pair.Args = functor.LentName(), pair.args[:]
		return &pair.Compound
	}
	h.allow(int64(functor.Arity()) * treeArgumentBytes)
	return &term.Compound{Name: functor.LentName(), Args: make([]term.Term, functor.Arity())}
}

// Keeper exports terms that are to outlast the machine's next run, while it stands still.
type Keeper struct {
	// Atoms must be kept for as long as the trees are.
	Atoms term.Holder
	// frozen is a copy of the heap, which the large terms share.
	frozen *unfolder
	vars   map[Word]*term.Var
}

// Export is Heap.ExportFor. But if a copy of the whole heap is smaller than the tree
// would be, the tree is folded, and unfolds from that. vars must not be nil.
func (k *Keeper) Export(h *Heap, w Word, vars map[Word]*term.Var) term.Term {
	// Only a tree keeps shared subterms shared.
	nodes, isTree := h.treeSize(w)
	if !isTree || nodes*2*treeArgumentBytes < max(h.Top*cellBytes, smallTreeBytes) {
		return h.ExportFor(&k.Atoms, w, vars)
	}
	if k.frozen == nil {
		own := map[Word]*term.Var{}
		copy := &Heap{Cells: copied(make([]Word, h.Top), h.Cells[:h.Top], h.Poll), Top: h.Top}
		k.frozen, k.vars = &unfolder{copy, func(v Word) *term.Var { return own[v] }}, own
	}
	h.HoldAtoms(&k.Atoms, w)
	found := h.Vars(w)
	h.allow(int64(len(found)) * 2 * treeVariableBytes)
	for _, v := range found {
		h.Poll()
		k.vars[v] = treeVariable(v, vars)
	}
	return term.Folded{Source: k.frozen, Place: uint64(h.Deref(w))}
}
