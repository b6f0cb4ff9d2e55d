package rulebook

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// rememberedVariables bounds the work for each line of a trace, and the garbage
// that tracing keeps alive. A variable that is forgotten gets a new name.
const rememberedVariables = 1000

// nameVariables returns a name for each variable of the terms, the same from one
// line of a trace to the next. An address would not do: it changes when the
// variable is constrained, and at each collection.
//
// The names are a list of Variable-Number, newest first, in a root of the heap.
func (s *state) nameVariables(m *core.Machine, terms []heap.Word) map[heap.Word]*term.Var {
	names := map[heap.Word]*term.Var{}
	vars := m.Vars(m.NewList(terms, heap.Nil))
	if len(vars) == 0 {
		return names
	}
	list := cmp.Or(m.Global(s.roots+namesRoot), heap.Nil)
	numbers, lowest, highest, length := map[heap.Word]int64{}, slices.Min(vars), slices.Max(vars), 0
	for rest := list; rest != heap.Nil; rest, length = m.Arg(rest, 1), length+1 {
		// Of variables that were unified, the one named first gives its name.
		if entry := m.Arg(rest, 0); lowest <= m.Arg(entry, 0) && m.Arg(entry, 0) <= highest {
			numbers[m.Arg(entry, 0)] = m.Arg(entry, 1).Int()
		}
	}
	if length > 2*rememberedVariables {
		list = m.NewList(m.Items(list)[:rememberedVariables], heap.Nil)
	}
	for _, v := range vars {
		if numbers[v] == 0 {
			s.lastName++
			numbers[v] = s.lastName
			list = m.NewCons(m.NewStruct(term.Minus, v, heap.Int(s.lastName)), list)
		}
		names[v] = &term.Var{Name: "_" + strconv.FormatInt(numbers[v], 10)}
	}
	m.SetGlobal(s.roots+namesRoot, list)
	return names
}

// Names is nameVariables with the query's own names where it has any.
func Names(m *core.Machine, terms []heap.Word) map[heap.Word]*term.Var {
	s := stateOf(m)
	names := s.QueryNames(m)
	unnamed := slices.DeleteFunc(m.Vars(m.NewList(terms, heap.Nil)), func(v heap.Word) bool { return names[v] != nil })
	maps.Copy(names, s.nameVariables(m, unnamed))
	return names
}
