package heap

import (
	"math/big"

	"github.com/gochr/gochr/internal/term"
)

// TypeError returns the error for a culprit of the wrong type, which is an
// instantiation error if it is unbound.
func (h *Heap) TypeError(expected string, culprit Word) *term.Exception {
	if h.Deref(culprit).IsVar() {
		return term.InstantiationError()
	}
	return h.Blame(culprit, func(t term.Term) *term.Exception { return term.TypeError(expected, t) })
}

// DomainError returns the error for a culprit outside the domain.
func (h *Heap) DomainError(domain string, culprit Word) *term.Exception {
	return h.Blame(culprit, func(t term.Term) *term.Exception { return term.DomainError(domain, t) })
}

// Blame returns the exception that about makes of a copy of the culprit.
func (h *Heap) Blame(culprit Word, about func(term.Term) *term.Exception) *term.Exception {
	var atoms term.Holder
	e := about(h.ExportFor(&atoms, culprit, nil))
	e.Atoms = atoms
	return e
}

// NeedInt returns the integer w, or raises an error.
func (h *Heap) NeedInt(w Word) int64 {
	if w = h.Deref(w); w.IsInt() {
		return w.Int()
	}
	if !h.IsBig(w) {
		panic(h.TypeError("integer", w))
	}
	n := h.Big(w, new(big.Int))
	if !n.IsInt64() {
		panic(term.RepresentationError("int64_t"))
	}
	return n.Int64()
}

// NeedAtom returns the atom w, or raises an error.
func (h *Heap) NeedAtom(w Word) term.Atom { return h.NeedLentAtom(w).Pin() }

// NeedLentAtom is NeedAtom for a result that is needed no longer than w is valid.
func (h *Heap) NeedLentAtom(w Word) term.Atom {
	if w = h.Deref(w); !w.IsAtom() {
		panic(h.TypeError("atom", w))
	}
	return w.LentAtom()
}

// NeedCallable returns the atom or compound w dereferenced, or raises an error.
func (h *Heap) NeedCallable(w Word) Word {
	if w = h.Deref(w); !w.IsCallable() {
		panic(h.TypeError("callable", w))
	}
	return w
}
