package clausec

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/isa"
)

// maxSwitches bounds the code that selects among the clauses of one predicate.
const maxSwitches = 24

type compiled struct {
	head heap.Record
	code *isa.Instr
}

func (c compiled) key(arg int) heap.Word { return heap.Key(c.head, c.head.Args(c.head[0])[arg]) }

// selector builds the code that picks the clauses that a call may match: a switch
// on the first argument that tells them apart, more switches where that leaves
// several, and then a choice point for each but the last.
type selector struct {
	arity    int
	switches int
	// frame describes the arguments, and the cut barrier if there is one.
	frame *isa.Instr
	// failure is the code for no clause.
	failure *isa.Instr
}

// known maps the arguments that switches have found to be bound to their keys.
type known []heap.Word

func selectAmong(clauses []compiled, arity int, cuts bool) *isa.Instr {
	s := selector{arity: arity, frame: isa.Arguments(arity), failure: &isa.Instr{Op: isa.Fail}}
	if !cuts {
		return s.pick(clauses, nil)
	}
	s.frame = isa.Arguments(arity + 1)
	return &isa.Instr{Op: isa.Mark, Z: isa.Slot(arity), Next: s.pick(clauses, nil)}
}

// pick selects among clauses by the arguments after those that are known.
func (s *selector) pick(clauses []compiled, keys known) *isa.Instr {
	for keys = slices.Clip(keys); len(keys) < s.arity && len(clauses) > 1 && s.switches < maxSwitches; keys = append(keys, 0) {
		arg := len(keys)
		first := clauses[0].key(arg)
		if slices.ContainsFunc(clauses, func(c compiled) bool { return c.key(arg) != first }) {
			return s.dispatch(clauses, slices.Clip(keys))
		}
	}
	rest := s.failure
	for _, c := range slices.Backward(clauses) {
		rest = s.attempt(c.code, rest, keys)
	}
	return rest
}

func (s *selector) dispatch(clauses []compiled, keys known) *isa.Instr {
	s.switches++
	arg := len(keys)
	matching := func(key heap.Word) *isa.Instr {
		return s.pick(slices.DeleteFunc(slices.Clone(clauses), func(c compiled) bool {
			return c.key(arg) != key && c.key(arg) != 0
		}), append(keys, key))
	}
	i := &isa.Instr{Op: isa.Switch, X: isa.Slot(arg), List: matching(heap.ConsFunctor), Detail: &isa.Detail{}}
	if i.List.Op == isa.MatchList && i.List.X == i.X && i.List.Alt == nil {
		i.K, i.Y, i.Z, i.List = heap.ConsFunctor, i.List.Y, i.List.Z, i.List.Next
	}
	i.Alt = s.pick(clauses, append(keys, 0))
	for _, c := range clauses {
		if key := c.key(arg); key != 0 && key != heap.ConsFunctor && !slices.Contains(i.Keys, key) {
			i.Keys, i.Targets = append(i.Keys, key), append(i.Targets, matching(key))
		}
	}
	i.Next = matching(0)
	return i
}

// maxShallow bounds how much of a clause is copied for each way of reaching it.
const maxShallow = 12

// attempt returns code that runs a clause, and rest on backtracking. The start of
// the clause that binds nothing is copied ahead of the choice point and jumps to
// rest if it fails. If a cut follows, no choice point is made at all.
func (s *selector) attempt(code, rest *isa.Instr, keys known) *isa.Instr {
	start := &isa.Instr{}
	last := start
	for n := 0; n < maxShallow; n, code = n+1, code.Next {
		if code.Op == isa.Wake || code.Op == isa.GetConst && keys.has(code.X, code.K) {
			continue
		}
		if code.Op == isa.Cut && int(code.X) == s.arity {
			last.Next = code.Next
			return start.Next
		}
		test := keys.asTest(code)
		if test == nil {
			break
		}
		// This may be where backtracking resumes, and any later clause may follow.
		if last == start {
			test.Live = s.frame.Live
		}
		if rest != s.failure && test.Op != isa.MatchList {
			test.Alt = rest
		}
		last.Next, last = test, test
	}
	if last.Next = code; rest != s.failure {
		last.Next = &isa.Instr{Op: isa.Choice, Next: code, Alt: rest, Size: s.frame.Size, Live: s.frame.Live}
	}
	return start.Next
}

func (keys known) has(arg isa.Slot, key heap.Word) bool {
	return int(arg) < len(keys) && keys[arg] == key
}

// asTest returns a copy of an instruction that binds nothing and has no branch
// of its own, or nil.
func (keys known) asTest(i *isa.Instr) *isa.Instr {
	test := *i
	switch i.Op {
	case isa.GetList:
		if !keys.has(i.X, heap.ConsFunctor) || !i.Args[0].Kept || !i.Args[1].Kept {
			return nil
		}
		test.Op, test.Y, test.Z = isa.MatchList, i.Args[0].Slot, i.Args[1].Slot
	case isa.GetStruct, isa.GetPair:
		if !keys.has(i.X, i.K) || slices.ContainsFunc(i.Args, func(a isa.Arg) bool { return !a.Fresh }) {
			return nil
		}
	case isa.Tag, isa.Equal, isa.NotEqual, isa.Compare, isa.Add, isa.Sub, isa.Mul, isa.IntDiv, isa.Mod, isa.Apply, isa.Eval:
		if i.Alt != nil {
			return nil
		}
	default:
		return nil
	}
	return &test
}
