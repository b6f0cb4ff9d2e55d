package core

import (
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

// tagTests has, for each type test that a tag decides, the set of tags that pass.
var tagTests = map[term.Indicator]heap.Word{
	indicator("var", 1):      varTags,
	indicator("nonvar", 1):   ^varTags,
	indicator("compound", 1): compoundTags,
	indicator("atomic", 1):   ^(varTags | compoundTags),
}

const (
	varTags      heap.Word = 1<<heap.TagRef | 1<<heap.TagAttVar
	compoundTags heap.Word = 1<<heap.TagStruct | 1<<heap.TagList
)

// comparisons has, for each arithmetic comparison, the set of orders that pass.
var comparisons = map[term.Indicator]heap.Word{
	indicator("<", 2):   orderLess,
	indicator("=<", 2):  orderLess | orderEqual,
	indicator("=:=", 2): orderEqual,
	indicator(">=", 2):  orderEqual | orderGreater,
	indicator(">", 2):   orderGreater,
	indicator(`=\=`, 2): orderLess | orderGreater | orderNone,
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
	for pi, tags := range tagTests {
		m.DefineTest(pi.Name.String(), 1, func(_ *Machine, a []heap.Word) bool { return tags>>a[0].Tag()&1 != 0 })
	}
	for pi, orders := range comparisons {
		m.DefineTest(pi.Name.String(), 2, func(m *Machine, a []heap.Word) bool {
			return orders>>(m.Arith.Compare(&m.Heap, a[0], a[1])+1)&1 != 0
		})
	}
	m.DefineTest("atom", 1, func(_ *Machine, a []heap.Word) bool { return a[0].IsAtom() && a[0] != heap.Nil })
	m.DefineTest("callable", 1, func(_ *Machine, a []heap.Word) bool { return a[0].IsCallable() && a[0] != heap.Nil })
	m.DefineTest("number", 1, func(m *Machine, a []heap.Word) bool { return m.IsNumber(a[0]) })
	m.DefineTest("integer", 1, func(m *Machine, a []heap.Word) bool { return m.IsInteger(a[0]) })
	m.DefineTest("float", 1, func(m *Machine, a []heap.Word) bool { return m.IsFloat(a[0]) })
	m.DefineTest("string", 1, func(m *Machine, a []heap.Word) bool { return m.IsString(a[0]) })
	m.DefineTest("ground", 1, func(m *Machine, a []heap.Word) bool { return m.Ground(a[0]) })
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
			m.NeedAtom(order)
			panic(m.DomainError("order", order))
		}
		return m.Unify(a[0], orderAtoms[m.Compare(a[1], a[2])+1])
	})
}
