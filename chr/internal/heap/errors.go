package heap

import (
	"math/big"

	"github.com/gochr/gochr/chr/internal/term"
)

// TypeError returns the error for a culprit of the wrong type, which is an
// instantiation error if it is unbound.
func (h *Heap) TypeError(expected string, culprit Word) *term.Exception {
	if h.Deref(culprit).IsVar() {
		return term.InstantiationError()
	}
	return term.TypeError(expected, h.Export(culprit, nil))
}

// DomainError returns the error for a culprit outside the domain.
func (h *Heap) DomainError(domain string, culprit Word) *term.Exception {
	return term.DomainError(domain, h.Export(culprit, nil))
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
func (h *Heap) NeedAtom(w Word) term.Atom {
	if w = h.Deref(w); !w.IsAtom() {
		panic(h.TypeError("atom", w))
	}
	return w.Atom()
}

// NeedCallable returns the atom or compound w dereferenced, or raises an error.
func (h *Heap) NeedCallable(w Word) Word {
	if w = h.Deref(w); !w.IsCallable() {
		panic(h.TypeError("callable", w))
	}
	return w
}
