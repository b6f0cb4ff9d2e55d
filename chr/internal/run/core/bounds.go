package core

import (
	"math"
	"math/big"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// This file solves the comparisons of a guard for a partner's argument, to give a sorted index its
// range. The range may be too wide, since the guard still runs, but never too narrow.

// atomField stands for that argument in a comparison: T2-T1 < 10 comes as '$field'-T1 < 10.
var atomField = heap.Atom(term.Intern("$field"))

func functorOf(name string, arity int) heap.Word { return heap.Functor(term.Intern(name), arity) }

var (
	lessFunctor, atMostFunctor     = functorOf("<", 2), functorOf("=<", 2)
	greaterFunctor, atLeastFunctor = functorOf(">", 2), functorOf(">=", 2)
	sumFunctor, differenceFunctor  = functorOf("+", 2), functorOf("-", 2)
	productFunctor, ratioFunctor   = functorOf("*", 2), functorOf("/", 2)
	negationFunctor, absFunctor    = functorOf("-", 1), functorOf("abs", 1)
	nearFunctor, placeFunctor      = functorOf("$near", 1), functorOf("$field", 1)
)

// interval has the values that an expression may take. An open end is not one of them.
type interval struct {
	low, high             float64
	isLowOpen, isHighOpen bool
}

func (v interval) negated() interval { return interval{-v.high, -v.low, v.isHighOpen, v.isLowOpen} }

// widened allows for rounding in an operation on the interval's ends and another number.
func (v interval) widened(other float64) interval {
	slack := func(x float64) float64 { return 0x1p-50*max(math.Abs(x), math.Abs(other)) + 0x1p-1000 }
	return interval{low: v.low - slack(v.low), high: v.high + slack(v.high)}
}

// isWhole reports whether floats add and subtract x without rounding.
func isWhole(x float64) bool { return math.IsInf(x, 0) || x == math.Trunc(x) && math.Abs(x) < 1<<50 }

// operand evaluates a part of a comparison. If that is an error, ok is false: the guard will raise it.
func (m *Machine) operand(w heap.Word) (x float64, isExact, isInteger, ok bool) {
	if w = m.Deref(w); !m.IsNumber(w) && m.Attempt(func() { w = m.Arith.Eval(&m.Heap, w) }) != nil {
		return 0, false, false, false
	}
	x, side, ok := store.Approximate(&m.Heap, w)
	return x, side == big.Exact, w.IsInt(), ok && !math.IsInf(x, 0)
}

// near adds up a list of terms that the guard adds in another order, and among others. The slack
// allows for that: see the CHR compiler's sums.go.
func (m *Machine) near(f *store.Field, terms heap.Word) (sum, slack float64, ok bool) {
	size := 0.0
	if f.Formula != nil {
		size = store.LargestTerm
	}
	for ; terms.IsList(); terms = m.Tail(terms) {
		x, _, _, ok := m.operand(m.Head(terms))
		if !ok {
			return 0, 0, false
		}
		sum, size = sum+x, size+math.Abs(x)
	}
	return sum, 0x1p-44*size + 0x1p-1000, size < 0x1p1000
}

// needNumberField is needField for one that may be a formula, with '$field'(Place) for each variable.
func (m *Machine) needNumberField(w heap.Word) store.Field {
	if !w.IsStruct() {
		return m.needField(w)
	}
	room := store.MostFormulaNodes
	return m.needFormula(w, &room)
}

func (m *Machine) needFormula(w heap.Word, room *int) store.Field {
	switch *room--; {
	case m.IsNumber(w):
		return store.Field{Formula: &store.Formula{Constant: w}}
	case m.HasFunctor(w, placeFunctor):
		return m.needField(m.Arg(w, 0))
	case !w.IsStruct() || *room < 0 || !store.IsOperation(term.Indicator{Name: m.FunctorOf(w).LentName(), Arity: len(m.Args(w))}):
		panic(m.TypeError("chr_formula", w))
	}
	f := &store.Formula{Functor: m.FunctorOf(w), Operands: make([]store.Field, len(m.Args(w)))}
	for i := range f.Operands {
		f.Operands[i] = m.needFormula(m.Arg(w, i), room)
	}
	return store.Field{Formula: f}
}

// solve narrows a range to what satisfies a comparison. That has the field on its left, where each
// operation has it in its first argument, or in the second of a difference. allIntegers says that the
// field has only ever held integers.
func (m *Machine) solve(r *store.Range, comparison heap.Word, allIntegers bool) {
	var bound, slack float64
	isExact, ok := true, false
	if right := m.Arg(comparison, 1); m.HasFunctor(right, nearFunctor) {
		bound, slack, ok = m.near(&r.Field, m.Arg(right, 0))
	} else {
		bound, isExact, _, ok = m.operand(right)
	}
	v, name := interval{low: bound - slack, high: bound + slack}, m.FunctorOf(comparison)
	switch name {
	case lessFunctor, atMostFunctor:
		v.low, v.isHighOpen = math.Inf(-1), name == lessFunctor
	case greaterFunctor, atLeastFunctor:
		v.high, v.isLowOpen = math.Inf(1), name == greaterFunctor
	}
	if !isExact {
		v = v.widened(0)
	}
	for side := m.Arg(comparison, 0); ok && side != atomField; {
		if !side.IsStruct() {
			return
		}
		name, inner, x, isInteger := m.FunctorOf(side), 0, 0.0, false
		if name == differenceFunctor && m.Walk(m.Arg(side, 0), func(w heap.Word) bool { return w != atomField }) {
			inner = 1
		}
		if name.Arity() == 2 {
			x, _, isInteger, ok = m.operand(m.Arg(side, 1-inner))
		}
		switch side = m.Arg(side, inner); name {
		case negationFunctor:
			v = v.negated()
		case absFunctor:
			v.low, v.isLowOpen = -v.high, v.isHighOpen
		case sumFunctor, differenceFunctor:
			if inner == 1 {
				v = v.negated()
			} else if name == sumFunctor {
				x = -x
			}
			if !allIntegers || !isInteger || side != atomField || !isWhole(x) || !isWhole(v.low) || !isWhole(v.high) {
				v = v.widened(x)
			}
			v.low, v.high = v.low+x, v.high+x
		case productFunctor, ratioFunctor:
			if v, ok = v.widened(0), ok && 0x1p-500 < math.Abs(x) && math.Abs(x) < 0x1p500; x < 0 {
				v, x = v.negated(), -x
			}
			if name == productFunctor {
				x = 1 / x
			} else {
				// With some flags, a quotient of integers is cut to an integer.
				v.low, v.high = v.low-1, v.high+1
			}
			v = interval{low: v.low * x, high: v.high * x}.widened(0)
		default:
			return
		}
	}
	// An end that has overflowed is no bound.
	if ok && !math.IsInf(v.low, 0) && !math.IsNaN(v.low) {
		r.Above(v.low, v.isLowOpen)
	}
	if ok && !math.IsInf(v.high, 0) && !math.IsNaN(v.high) {
		r.Below(v.high, v.isHighOpen)
	}
}

// candidatesBetween is '$chr_between'(+Store, +Index, +Key, +Ranges, +Search, -Cursor, -More, +Site), one turn of
// Store.Between. Ranges lists Field-Comparisons, and Site is an atom. Search and More are as for '$chr_narrow'/6.
func candidatesBetween(m *Machine, a []heap.Word) bool {
	t, search, site := m.storeType(a[0]), m.needSearch(a[4]), store.Site(a[7])
	if search.Before == heap.Nil && (m.Store.TakesRespite(site) || m.Store.IsShort(&m.Heap, t, search.Rest)) {
		return m.Unify(a[5], search.Rest) && m.Unify(a[6], heap.Nil)
	}
	var buffer [2]store.Range
	ranges := buffer[:0]
	for list := a[3]; list.IsList(); list = m.Tail(list) {
		r := store.AnyNumber(m.needNumberField(m.Arg(m.Head(list), 0)))
		allIntegers := len(r.Path) == 0 && r.Formula == nil && m.Store.Integers(&m.Heap, t, r.Position)
		for rest := m.Arg(m.Head(list), 1); rest.IsList(); rest = m.Tail(rest) {
			m.solve(&r, m.Head(rest), allIntegers)
		}
		ranges = append(ranges, r)
	}
	cursor := m.Store.Between(&m.Heap, m.Marks(), site, t, int(m.NeedInt(a[1]))-1, m.Args(a[2]), ranges, &search)
	return m.Unify(a[5], cursor) && m.Unify(a[6], m.searchTerm(search))
}
