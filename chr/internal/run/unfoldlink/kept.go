package unfoldlink

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Unfolded rules that do not depend on the call are kept for later calls. They are a chain:
// a struct with the parameters of the longest rule, whose last argument is the chain of the
// shorter ones. All of a machine's chains are in one root of the heap, where the program does
// not see them, as a list of kept(Key, Levels, Chain).

// mostKept is the cells that one chain may take: 2 MiB, or all the rules of a sum up to 2^2000.
const mostKept = 1 << 18

var atomKept = term.Intern("kept")

// find returns a chain and its length, or else 0.
func (s *state) find(key heap.Word) (chain heap.Word, levels int64) {
	for list := s.m.Global(s.keptRoot); list.IsList(); list = s.m.Tail(list) {
		if entry := s.m.Head(list); s.m.Arg(entry, 0) == key {
			return s.m.Arg(entry, 2), s.m.Arg(entry, 1).Int()
		}
	}
	return 0, 0
}

func shorter(m *core.Machine, chain heap.Word) heap.Word { return m.Arg(chain, len(m.Args(chain))-1) }

// kept is '$rrru_kept'(+Key, +Levels, -Chain), which has up to so many of the shortest rules.
func kept(m *core.Machine, a []heap.Word) bool {
	s := stateOf(m)
	if s == nil {
		return false
	}
	chain, levels := s.find(a[0])
	for wanted := max(m.NeedInt(a[1]), 1); levels > wanted; levels-- {
		chain = shorter(m, chain)
	}
	return levels > 0 && m.Unify(a[2], chain)
}

// keep is '$rrru_keep'(+Key, +Chain). It keeps as many of the shortest rules as fit, if those
// are more than it has.
func keep(m *core.Machine, a []heap.Word) bool {
	s := stateOf(m)
	if s == nil || !m.Acyclic(a[1]) {
		return false
	}
	var links []heap.Word
	for chain := a[1]; chain.IsStruct(); chain = shorter(m, chain) {
		links = append(links, chain)
	}
	slices.Reverse(links)
	levels := 0
	for cells := 0; levels < len(links); levels++ {
		for _, parameter := range m.Args(links[levels]) {
			cells++
			if limbs, _ := m.Magnitude(m.Deref(parameter)); limbs != nil {
				cells += 1 + len(limbs)
			}
		}
		if cells > mostKept {
			break
		}
	}
	if _, known := s.find(a[0]); int64(levels) > known {
		entries := []heap.Word{m.NewStruct(atomKept, a[0], heap.Int(int64(levels)), links[levels-1])}
		for list := m.Global(s.keptRoot); list.IsList(); list = m.Tail(list) {
			if m.Arg(m.Head(list), 0) != a[0] {
				entries = append(entries, m.Head(list))
			}
		}
		m.LinkGlobal(s.keptRoot, m.Keep(m.NewList(entries, heap.Nil)))
	}
	return true
}
