package clausecompiler

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// selector builds the code that picks the clauses that a call may match: a switch
// on the first place that tells them apart, more switches where that leaves
// several, and then a choice point for each but the last.
type selector struct {
	arity int
	// budget is how many more clauses may be sorted under a second switch, which
	// bounds the size of the code.
	budget int
	// frame describes the arguments, and the cut barrier if there is one.
	frame *bytecode.Instr
	// failure is the code for no clause.
	failure *bytecode.Instr
}

// known has, for each argument that a switch has found to be bound, its key.
type known []heap.Word

func selectAmong(clauses []compiled, arity int, cuts bool) *bytecode.Instr {
	s := selector{arity: arity, budget: 64 + 8*len(clauses), frame: bytecode.Arguments(arity), failure: &bytecode.Instr{Op: bytecode.Fail}}
	if !cuts {
		return s.pick(clauses, make(known, arity), position{})
	}
	s.frame = bytecode.Arguments(arity + 1)
	return &bytecode.Instr{Op: bytecode.Mark, Z: bytecode.Slot(arity), Next: s.pick(clauses, make(known, arity), position{})}
}

// pick selects among clauses by the positions from at on.
func (s *selector) pick(clauses []compiled, keys known, at position) *bytecode.Instr {
	// Until a switch has found a bound argument, the budget does not apply: a call may bind
	// any one of them, and should get a switch on that.
	first := at.arg < maxFirstSwitch && !slices.ContainsFunc(keys, func(key heap.Word) bool { return key != 0 })
	for ; at.arg < s.arity && len(clauses) > 1 && (first || s.budget >= len(clauses)); at = at.next(keys) {
		if !tellsApart(clauses, at) {
			continue
		}
		if !first {
			s.budget -= len(clauses)
		}
		return s.dispatch(clauses, keys, at)
	}
	rest := s.failure
	for _, c := range slices.Backward(clauses) {
		rest = s.attempt(c.code, rest, keys)
	}
	return rest
}

// maxFirstSwitch is how many arguments are free of the budget.
const maxFirstSwitch = 8

func (s *selector) dispatch(clauses []compiled, keys known, at position) *bytecode.Instr {
	i := &bytecode.Instr{Op: bytecode.Switch, X: bytecode.Slot(at.arg), Detail: &bytecode.Detail{}}
	if at.part > 0 {
		if i.Low = uint64(at.part); keys[at.arg] != heap.ConsFunctor {
			i.Low++
		}
	}
	matching := func(key heap.Word) *bytecode.Instr {
		keys := keys
		if at.part == 0 {
			keys = slices.Clone(keys)
			keys[at.arg] = key
		}
		return s.pick(slices.DeleteFunc(slices.Clone(clauses), func(c compiled) bool {
			return c.key(at) != key && c.key(at) != 0
		}), keys, at.next(keys))
	}
	for _, c := range clauses {
		switch key := c.key(at); {
		case key == heap.ConsFunctor && i.List == nil:
			i.List = matching(key)
		case key != 0 && key != heap.ConsFunctor && !slices.Contains(i.Keys, key):
			i.Keys, i.Targets = append(i.Keys, key), append(i.Targets, matching(key))
		}
	}
	i.Next, i.Alt = matching(0), s.pick(clauses, keys, at.next(keys))
	if i.List == nil {
		i.List = i.Next
	} else if at.part == 0 && i.List.Op == bytecode.MatchList && i.List.X == i.X {
		i.K, i.Y, i.Z, i.List = heap.ConsFunctor, i.List.Y, i.List.Z, i.List.Next
	}
	i.SortKeys()
	return i
}

// maxShallow bounds how much of a clause is copied for each way of reaching it.
const maxShallow = 12

// attempt returns code that runs a clause, and rest on backtracking. The start of
// the clause that binds nothing is copied ahead of the choice point and jumps to
// rest if it fails. If a cut follows, no choice point is made at all.
func (s *selector) attempt(code, rest *bytecode.Instr, keys known) *bytecode.Instr {
	start := &bytecode.Instr{}
	last := start
	for n := 0; n < maxShallow; n, code = n+1, code.Next {
		if code.Op == bytecode.Wake || code.Op == bytecode.GetConst && keys.has(code.X, code.K) {
			continue
		}
		if code.Op == bytecode.Cut && int(code.X) == s.arity {
			last.Next = code.Next
			return start.Next
		}
		test := keys.asTest(code)
		// A shortCut needs the choice point only if it has no small integers.
		isShortCut := code.Op == bytecode.Tag && code.K == smallTags && code.Alt != nil && rest != s.failure
		if isShortCut {
			test = new(*code)
		} else if test == nil {
			break
		}
		// Backtracking may resume at the first test, and go on from there to any later clause.
		// So all the arguments must be live.
		if last == start {
			test.Live = s.frame.Live
		}
		if isShortCut {
			test.Alt = s.choice(code.Alt, rest)
		} else if rest != s.failure {
			test.Alt = rest
		}
		last.Next, last = test, test
	}
	if last.Next = code; rest == s.failure {
		return start.Next
	}
	for _, test := range keys.foresee(code) {
		test.Size, test.Live, test.Alt = s.frame.Size, s.frame.Live, rest
		last.Next, last = test, test
	}
	last.Next = s.choice(code, rest)
	return start.Next
}

func (s *selector) choice(code, rest *bytecode.Instr) *bytecode.Instr {
	return &bytecode.Instr{Op: bytecode.Choice, Next: code, Alt: rest, Size: s.frame.Size, Live: s.frame.Live}
}

func (keys known) has(arg bytecode.Slot, key heap.Word) bool {
	return int(arg) < len(keys) && keys[arg] == key
}

// asTest returns a copy of an instruction that binds nothing and has no branch
// of its own, or nil.
func (keys known) asTest(i *bytecode.Instr) *bytecode.Instr {
	test := *i
	switch i.Op {
	case bytecode.GetList:
		if !keys.has(i.X, heap.ConsFunctor) || !i.Args[0].Kept || !i.Args[1].Kept {
			return nil
		}
		test.Op, test.Y, test.Z = bytecode.MatchList, i.Args[0].Slot, i.Args[1].Slot
	case bytecode.GetStruct, bytecode.GetPair:
		if !keys.has(i.X, i.K) || slices.ContainsFunc(i.Args, func(a bytecode.Arg) bool { return !a.Fresh }) {
			return nil
		}
	case bytecode.MatchList, bytecode.MatchPair, bytecode.Match, bytecode.Tag, bytecode.Equal, bytecode.NotEqual, bytecode.Compare, bytecode.Add, bytecode.Sub, bytecode.Mul, bytecode.IntDiv, bytecode.Mod, bytecode.Apply, bytecode.Eval,
		bytecode.Countdown:
		if i.Alt != nil {
			return nil
		}
	default:
		return nil
	}
	return &test
}

// maxForeseen bounds the tests that are made twice for a clause that applies.
const maxForeseen = 2

// foresee returns tests that fail only if the unifications at the start of code
// would. They are much cheaper than a choice point and backtracking to it.
func (keys known) foresee(code *bytecode.Instr) (tests []*bytecode.Instr) {
	var set [bytecode.MaxSlots]bool
	add := func(x bytecode.Slot, cell int, y bytecode.Arg) {
		if len(tests) < maxForeseen && !set[x] && (y.K != 0 || !set[y.Slot]) {
			tests = append(tests, &bytecode.Instr{Op: bytecode.MayUnify, X: x, Low: uint64(cell), Y: y.Slot, K: y.K})
		}
	}
	for i := code; ; i = i.Next {
		switch i.Op {
		case bytecode.Unify:
			add(i.X, 0, bytecode.Arg{Slot: i.Y})
		case bytecode.GetConst:
			// On an argument, a switch has done what can be done.
			if int(i.X) >= len(keys) {
				add(i.X, 0, bytecode.Arg{K: i.K})
			}
		case bytecode.GetList, bytecode.GetPair, bytecode.GetStruct:
			first := 2
			if i.Op == bytecode.GetList {
				first = 1
			}
			for n, a := range i.Args {
				if a.Kept {
					set[a.Slot] = true
				} else if !a.Fresh && keys.has(i.X, i.K) {
					add(i.X, first+n, a)
				}
			}
		default:
			return tests
		}
	}
}
