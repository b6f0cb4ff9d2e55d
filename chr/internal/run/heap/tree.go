package heap

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/gochr/gochr/internal/term"
)

// ellipsis stands in a tree for the part of a cyclic term that repeats.
var ellipsis = term.Intern("...")

// sharedBoxCells is the size above which a string or integer that a term has
// many times is exported once.
const sharedBoxCells = 8

// Import builds a tree in the heap. Variables are looked up in vars, and new
// ones added to it; it may be nil.
func (h *Heap) Import(t term.Term, vars map[*term.Var]Word) Word {
	type job struct {
		dst int
		t   term.Term
	}
	var buffer [16]job
	// Many terms, such as errors, have one variable, and need no map.
	var only *term.Var
	var onlyWord Word
	root := h.Alloc(1)
	for todo := append(buffer[:0], job{root, t}); len(todo) > 0; {
		next := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		var w Word
		switch t := next.t.(type) {
		case term.Atom:
			w = Atom(h.holdAtom(t))
		case term.Int:
			w = h.NewInt(int64(t))
		case *term.BigInt:
			w = h.NewBig(t.Value())
		case *term.Rational:
			w = h.NewFraction(t.Value().Num(), t.Value().Denom())
		case term.Float:
			w = h.NewFloat(t.Canonical())
		case term.String:
			w = h.NewString(string(t))
		case *term.Var:
			if t == only {
				w = onlyWord
			} else if w = vars[t]; w == 0 {
				h.Poll()
				w = Pointer(TagRef, next.dst)
				switch {
				case vars != nil:
					vars[t] = w
				case only == nil:
					only, onlyWord = t, w
				default:
					vars = map[*term.Var]Word{t: w}
				}
			}
		case *term.Compound:
			if len(t.Args) == 0 {
				w = Atom(h.holdAtom(t.Name))
				break
			}
			var args int
			w, args = h.newCompound(h.holdAtom(t.Name), len(t.Args))
			h.Poll()
			todo = slices.Grow(todo, len(t.Args))
			for i := len(t.Args) - 1; i >= 0; i-- {
				todo = append(todo, job{args + i, t.Args[i]})
			}
		}
		h.Cells[next.dst] = w
	}
	h.affordAtoms()
	return h.Cells[root]
}

// Export returns w as a tree, without attributes. Variables are looked up in
// vars, and new ones added to it; it may be nil. Where a cyclic term would
// repeat, the tree has the atom '...'. Its atoms will never be freed. It raises
// an error if the tree would be beyond the Allowance.
func (h *Heap) Export(w Word, vars map[Word]*term.Var) term.Term {
	return h.export(w, vars, func(a term.Atom) { a.Pin() })
}

// Lend is Export for a tree that is dropped before the running built-in returns.
func (h *Heap) Lend(w Word, vars map[Word]*term.Var) term.Term {
	return h.export(w, vars, func(term.Atom) {})
}

// ExportFor is Export for a tree that is used no longer than the holder.
func (h *Heap) ExportFor(holder *term.Holder, w Word, vars map[Word]*term.Var) term.Term {
	return h.export(w, vars, func(a term.Atom) { holder.Hold(a) })
}

// export passes the atoms that may be transient to keep.
func (h *Heap) export(w Word, vars map[Word]*term.Var, keep func(term.Atom)) term.Term {
	if w = h.Deref(w); w.IsAtomic() {
		markTransient(w, keep)
		return h.exportConstant(w)
	}
	// Only a term too large to be a tree needs its compounds remembered.
	var done, boxes map[Word]term.Term
	if _, isTree := h.treeSize(w); !isTree {
		done = map[Word]term.Term{}
	}
	type job struct {
		dst      *term.Term
		w        Word
		finished bool
	}
	var root term.Term
	var bytes int64
	var buffer [16]job
	for todo := append(buffer[:0], job{dst: &root, w: w}); len(todo) > 0; {
		next := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch w := h.Deref(next.w); {
		case next.finished:
			done[w] = *next.dst
		case w.IsVar():
			if vars == nil {
				vars = map[Word]*term.Var{}
			}
			if vars[w] == nil {
				h.Poll()
				bytes += treeVariableBytes
				h.allow(bytes)
			}
			*next.dst = treeVariable(w, vars)
		case w.IsBox() && len(box(h.Cells, w)) > sharedBoxCells:
			if boxes == nil {
				boxes = map[Word]term.Term{}
			}
			if boxes[w] == nil {
				boxes[w] = h.exportConstant(w)
			}
			*next.dst = boxes[w]
		case w.IsAtomic():
			markTransient(w, keep)
			*next.dst = h.exportConstant(w)
		case done[w] != nil:
			*next.dst = done[w]
		default:
			h.Poll()
			args := h.Args(w)
			markTransient(h.FunctorOf(w), keep)
			bytes += treeNodeBytes + int64(len(args))*treeArgumentBytes
			h.allow(bytes + int64(len(todo)+len(args)+len(done))*treeNodeBytes)
			c := newTreeCompound(h, w)
			*next.dst = c
			if done != nil {
				done[w] = ellipsis
				todo = append(todo, job{next.dst, w, true})
			}
			todo = slices.Grow(todo, len(args))
			for i := len(args) - 1; i >= 0; i-- {
				todo = append(todo, job{dst: &c.Args[i], w: args[i]})
			}
		}
	}
	return root
}

// treeVariable looks v up in vars, or adds it.
func treeVariable(v Word, vars map[Word]*term.Var) *term.Var {
	if vars[v] == nil {
		vars[v] = &term.Var{Name: "_G" + strconv.Itoa(v.Addr())}
	}
	return vars[v]
}

func (h *Heap) exportConstant(w Word) term.Term {
	switch {
	case w.IsInt():
		return term.Int(w.Int())
	case w.IsAtom():
		return w.LentAtom()
	case h.IsFloat(w):
		return term.Float(h.Float(w))
	case h.IsString(w):
		return term.String(h.Text(w))
	case h.IsFraction(w):
		num, den := h.Parts(w)
		return term.Fraction(new(big.Int).Set(num), new(big.Int).Set(den))
	}
	return term.Integer(h.Big(w, new(big.Int)))
}
