package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/heap"
)

// maxSwitches bounds the code that selects among the clauses of one predicate.
const maxSwitches = 24

type compiled struct {
	*clause
	code *instr
}

func (c compiled) key(arg int) heap.Word { return heap.Key(c.record, c.record.Args(c.head)[arg]) }

// selector builds the code that picks the clauses that a call may match: a switch
// on the first argument that tells them apart, more switches where that leaves
// several, and then a choice point for each but the last.
type selector struct {
	arity    int
	clauses  []compiled
	switches int
	// frame describes the arguments, and the cut barrier if there is one.
	frame *instr
}

func (s *selector) entry(cuts bool) *instr {
	if s.frame = arguments(s.arity); !cuts {
		return s.pick(s.clauses, 0)
	}
	s.frame = arguments(s.arity + 1)
	return &instr{op: opMark, c: def(s.arity), next: s.pick(s.clauses, 0)}
}

// pick selects among clauses by the arguments from arg on.
func (s *selector) pick(clauses []compiled, arg int) *instr {
	for ; arg < s.arity && len(clauses) > 1 && s.switches < maxSwitches; arg++ {
		first := clauses[0].key(arg)
		if slices.ContainsFunc(clauses, func(c compiled) bool { return c.key(arg) != first }) {
			return s.dispatch(clauses, arg)
		}
	}
	return s.chain(clauses)
}

func (s *selector) dispatch(clauses []compiled, arg int) *instr {
	s.switches++
	matching := func(key heap.Word) *instr {
		return s.pick(slices.DeleteFunc(slices.Clone(clauses), func(c compiled) bool {
			return c.key(arg) != key && c.key(arg) != 0
		}), arg+1)
	}
	i := &instr{op: opSwitch, a: use(arg), detail: &detail{keys: []heap.Word{heap.ConsFunctor}}}
	for _, c := range clauses {
		if key := c.key(arg); key != 0 && !slices.Contains(i.keys, key) {
			i.keys = append(i.keys, key)
		}
	}
	i.alt = s.pick(clauses, arg+1)
	for _, key := range i.keys {
		i.targets = append(i.targets, matching(key))
	}
	i.next = matching(0)
	return i
}

// chain tries each of the clauses in turn.
func (s *selector) chain(clauses []compiled) *instr {
	if len(clauses) == 0 {
		return failInstr
	}
	rest := clauses[len(clauses)-1].code
	for _, c := range slices.Backward(clauses[:len(clauses)-1]) {
		// The clause's own first slot takes the mark, which nobody reads.
		rest = &instr{op: opTry, c: def(s.arity + 1), next: c.code, alt: rest, size: s.frame.size, live: s.frame.live}
	}
	return rest
}
