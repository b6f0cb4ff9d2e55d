package rulebook

import (
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// typed is a term, and the place in a table of the type that it must have.
type typed struct {
	value heap.Word
	place int
}

// testType is chrcompiler.TypeTest.
func testType(m *core.Machine, a []heap.Word) bool {
	table := m.Deref(a[1])
	// seen is made only for a term with cycles or many shared parts.
	var seen map[typed]bool
	todo := append(make([]typed, 0, 8), typed{m.Deref(a[0]), 1})
	for meter := m.NewOdometer(a[0], heap.Nil); len(todo) > 0; m.Poll() {
		t := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; t.place == 0 || t.value.IsVar() || seen[t] {
			continue
		}
		if seen != nil {
			seen[t] = true
		} else if meter.Repeats(&m.Heap, 1) {
			seen = map[typed]bool{}
		}
		if !table.IsCompound() || t.place < 0 || t.place > m.FunctorOf(table).Arity() || !m.HasFunctor(m.Arg(table, t.place-1), pairFunctor) {
			panic(m.DomainError("type_table", table))
		}
		entry := m.Arg(table, t.place-1)
		constructor, ok := admitting(m, m.Arg(entry, 1), t.value)
		if !ok {
			formal := term.New("type_error", m.Export(m.Arg(entry, 0), nil), m.Export(t.value, nil))
			// A variable with a name keeps this built-in's own name out of the message.
			panic(&term.Exception{Ball: term.Error.Of(formal, term.New("context", &term.Var{Name: "_"}, &term.Var{}))})
		}
		if constructor.IsCompound() {
			for i := m.FunctorOf(constructor).Arity() - 1; i >= 0; i-- {
				todo = append(todo, typed{m.Arg(t.value, i), int(m.NeedInt(m.Arg(constructor, i)))})
			}
		}
	}
	return true
}

var pairFunctor = heap.Functor(term.Minus, 2)

// admitting reports whether the top of a bound term is among the values of a type. It
// also returns the constructor that matches, or else an atom.
func admitting(m *core.Machine, values, w heap.Word) (constructor heap.Word, ok bool) {
	if values.IsAtom() {
		switch values.Atom().String() {
		case "int":
			ok = m.IsInteger(w)
		case "natural", "dense_int":
			ok = m.IsInteger(w) && m.Compare(w, heap.Int(0)) >= 0
		case "float":
			ok = m.IsFloat(w)
		case "number":
			ok = m.IsNumber(w)
		}
		return values, ok
	}
	for ; values.IsList(); values = m.Arg(values, 1) {
		m.Poll()
		if k := m.Arg(values, 0); k.IsCompound() && w.IsCompound() && m.FunctorOf(w) == m.FunctorOf(k) || !k.IsCompound() && m.Compare(k, w) == 0 {
			return k, true
		}
	}
	return heap.Nil, false
}
