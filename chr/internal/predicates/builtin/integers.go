package builtin

import (
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installIntegers(m *core.Machine) {
	m.Define("succ", 2, succ)
	m.Define("plus", 3, plus)
	m.Define("divmod", 4, func(m *core.Machine, a []heap.Word) bool {
		needSize(m, a[0])
		needSize(m, a[1])
		return yields(m, arith.Div, a[0], a[1], a[2]) && yields(m, arith.Mod, a[0], a[1], a[3])
	})
	m.Define("nth_integer_root_and_remainder", 4, integerRoot)
	m.DefineTest("rational", 1, func(m *core.Machine, a []heap.Word) bool { return m.IsRational(a[0]) })
	m.Define("rational", 3, func(m *core.Machine, a []heap.Word) bool {
		if !m.IsRational(a[0]) {
			return false
		}
		num, den := m.Parts(a[0])
		return m.Unify(a[1], m.NewBig(num)) && m.Unify(a[2], m.NewBig(den))
	})
}

func integerRoot(m *core.Machine, a []heap.Word) bool {
	n := m.NeedInt(a[0])
	if n < 1 {
		panic(m.DomainError("not_less_than_one", a[0]))
	}
	needSize(m, a[1])
	root, rest := m.Arith.Root(&m.Heap, a[1], n)
	return m.Unify(a[2], root) && m.Unify(a[3], rest)
}

// yields unifies result with op(x, y).
func yields(m *core.Machine, op arith.Op, x, y, result heap.Word) bool {
	return m.Unify(result, m.Arith.Apply(&m.Heap, op, x, y))
}

func succ(m *core.Machine, a []heap.Word) bool {
	if a[0].IsVar() {
		return needNatural(m, a[1]) > 0 && yields(m, arith.Sub, a[1], integer(1), a[0])
	}
	needNatural(m, a[0])
	if !a[1].IsVar() {
		needNatural(m, a[1])
	}
	return yields(m, arith.Add, a[0], integer(1), a[1])
}

func plus(m *core.Machine, a []heap.Word) bool {
	unbound := 0
	for _, w := range a[:3] {
		if w.IsVar() {
			unbound++
		} else {
			needSize(m, w)
		}
	}
	switch {
	case unbound > 1:
		panic(term.InstantiationError())
	case a[0].IsVar():
		return yields(m, arith.Sub, a[2], a[1], a[0])
	case a[1].IsVar():
		return yields(m, arith.Sub, a[2], a[0], a[1])
	}
	return yields(m, arith.Add, a[0], a[1], a[2])
}
