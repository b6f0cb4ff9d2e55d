package core

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// compares reports whether two expressions differ by low to low+span. Of the
// comparisons only =\= holds for NaN, and only it takes both -1 and 1.
func (m *Machine) compares(a, b heap.Word, low, span uint64) bool {
	holds := func(difference int) bool { return uint64(difference)-low <= span }
	if order := m.Arith.Compare(&m.Heap, a, b); order != arith.Unordered {
		return holds(order)
	}
	return holds(-1) && holds(1)
}

var orderAtoms = [...]heap.Word{heap.Atom(term.Intern("<")), heap.Atom(term.Equals), heap.Atom(term.Intern(">"))}

// defineTests defines unification, type tests, comparison and evaluation. The
// compiler inlines most of them; these definitions serve meta-calls.
func (m *Machine) defineTests() {
	m.DefineTest("true", 0, func(*Machine, []heap.Word) bool { return true })
	m.DefineTest("fail", 0, func(*Machine, []heap.Word) bool { return false })
	m.DefineTest("false", 0, func(*Machine, []heap.Word) bool { return false })
	m.Define("=", 2, func(m *Machine, a []heap.Word) bool { return m.Unify(a[0], a[1]) })
	m.Define("copy_term", 2, func(m *Machine, a []heap.Word) bool { return m.Unify(m.Copy(a[0]), a[1]) })
	m.Define("is", 2, func(m *Machine, a []heap.Word) bool { return m.Unify(a[0], m.Arith.Eval(&m.Heap, a[1])) })
	for pi, tags := range bytecode.TagTests {
		if tags>>bytecode.AskTags == 0 {
			m.DefineTest(pi.Name.String(), 1, func(_ *Machine, a []heap.Word) bool { return tags>>a[0].Tag()&1 != 0 })
		}
	}
	for pi, r := range bytecode.Comparisons {
		m.DefineTest(pi.Name.String(), 2, func(m *Machine, a []heap.Word) bool {
			return m.compares(a[0], a[1], uint64(r.Low), uint64(r.High-r.Low))
		})
	}
	m.DefineTest("atom", 1, func(_ *Machine, a []heap.Word) bool { return a[0].IsAtom() && a[0] != heap.Nil })
	m.DefineTest("callable", 1, func(_ *Machine, a []heap.Word) bool { return a[0].IsCallable() && a[0] != heap.Nil })
	m.DefineTest("number", 1, func(m *Machine, a []heap.Word) bool { return m.IsNumber(a[0]) })
	m.DefineTest("integer", 1, func(m *Machine, a []heap.Word) bool { return m.IsInteger(a[0]) })
	m.DefineTest("float", 1, func(m *Machine, a []heap.Word) bool { return m.IsFloat(a[0]) })
	m.DefineTest("string", 1, func(m *Machine, a []heap.Word) bool { return m.IsString(a[0]) })
	m.DefineTest("ground", 1, func(m *Machine, a []heap.Word) bool {
		return m.EachVar(a[0], func(heap.Word) bool { return false })
	})
	m.DefineTest("is_list", 1, func(m *Machine, a []heap.Word) bool {
		_, tail := m.SkipList(a[0])
		return tail == heap.Nil
	})
	m.DefineTest("==", 2, func(m *Machine, a []heap.Word) bool { return m.Equal(a[0], a[1]) })
	m.DefineTest(`\==`, 2, func(m *Machine, a []heap.Word) bool { return !m.Equal(a[0], a[1]) })
	m.DefineTest("@<", 2, func(m *Machine, a []heap.Word) bool { return m.Compare(a[0], a[1]) < 0 })
	m.DefineTest("@=<", 2, func(m *Machine, a []heap.Word) bool { return m.Compare(a[0], a[1]) <= 0 })
	m.DefineTest("@>", 2, func(m *Machine, a []heap.Word) bool { return m.Compare(a[0], a[1]) > 0 })
	m.DefineTest("@>=", 2, func(m *Machine, a []heap.Word) bool { return m.Compare(a[0], a[1]) >= 0 })
	m.Define("compare", 3, func(m *Machine, a []heap.Word) bool {
		if order := a[0]; !order.IsVar() && order != orderAtoms[0] && order != orderAtoms[1] && order != orderAtoms[2] {
			m.NeedLentAtom(order)
			panic(m.DomainError("order", order))
		}
		return m.Unify(a[0], orderAtoms[m.Compare(a[1], a[2])+1])
	})
}
