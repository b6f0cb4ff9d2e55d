package builtin

import (
	"math"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// huge replaces any size that no memory could hold. It is small enough that multiplying
// it by a few bytes cannot overflow.
const huge = math.MaxInt / 64

// needSize returns the integer w, clamped to the range from -huge to huge.
func needSize(m *core.Machine, w heap.Word) int {
	switch {
	case w.IsInt():
		return int(max(-huge, min(w.Int(), huge)))
	case !m.IsBig(w):
		panic(m.TypeError("integer", w))
	}
	if _, negative := m.Limbs(w); negative {
		return -huge
	}
	return huge
}

// needNatural is needSize for an integer that may not be negative.
func needNatural(m *core.Machine, w heap.Word) int {
	n := needSize(m, w)
	if n < 0 {
		panic(m.DomainError("not_less_than_zero", w))
	}
	return n
}

// needCompound returns w, or raises an error if it is not a compound.
func needCompound(m *core.Machine, w heap.Word) heap.Word {
	if !w.IsCompound() {
		panic(m.TypeError("compound", w))
	}
	return w
}

// needLength returns the length of a proper list, or raises an error.
func needLength(m *core.Machine, list heap.Word) int {
	n, tail := m.SkipList(list)
	switch {
	case tail.IsVar():
		panic(term.InstantiationError())
	case tail != heap.Nil:
		panic(m.TypeError("list", list))
	}
	return n
}

// needPartialList raises an error unless w is a list or could become one.
func needPartialList(m *core.Machine, w heap.Word) {
	if _, tail := m.SkipList(w); tail != heap.Nil && !tail.IsVar() {
		panic(m.TypeError("list", w))
	}
}

// option returns the value of name(Value) or name = Value in a list of options, or that of name in a dict.
func option(m *core.Machine, options heap.Word, name string) (heap.Word, bool) {
	functor := heap.Functor(term.Intern(name), 1)
	if isDict(m, options) {
		if i := findKey(m, options, heap.Atom(functor.Name())); i >= 0 {
			return entryAt(m, options, i).value, true
		}
		return 0, false
	}
	for _, item := range m.Items(options) {
		if m.HasFunctor(item, functor) {
			return m.Arg(item, 0), true
		}
		if m.HasFunctor(item, heap.Functor(term.Equals, 2)) && m.Arg(item, 0) == heap.Atom(functor.Name()) {
			return m.Arg(item, 1), true
		}
	}
	return 0, false
}

// blame makes an error name a predicate of boot.pl, such as append/3, in place of the
// helper that raised it.
func blame(name string, arity int, e *term.Exception) *term.Exception {
	pi := term.Indicator{Name: term.Intern(name), Arity: arity}
	args, _ := term.Match(e.Ball, term.Error, 2)
	context := term.New("context", term.Colon.Of(term.System, pi.Term()), &term.Var{})
	return &term.Exception{Ball: term.Error.Of(args[0], context)}
}
