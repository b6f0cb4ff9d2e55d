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
	switches int
	// frame describes the arguments, and the cut barrier if there is one.
	frame *instr
}

// known maps the arguments that switches have found to be bound to their keys.
type known []heap.Word

func selectAmong(clauses []compiled, arity int, cuts bool) *instr {
	s := selector{arity: arity, frame: arguments(arity)}
	if !cuts {
		return s.pick(clauses, nil)
	}
	s.frame = arguments(arity + 1)
	return &instr{op: opMark, z: slot(arity), next: s.pick(clauses, nil)}
}

// pick selects among clauses by the arguments after those that are known.
func (s *selector) pick(clauses []compiled, keys known) *instr {
	for keys = slices.Clip(keys); len(keys) < s.arity && len(clauses) > 1 && s.switches < maxSwitches; keys = append(keys, 0) {
		arg := len(keys)
		first := clauses[0].key(arg)
		if slices.ContainsFunc(clauses, func(c compiled) bool { return c.key(arg) != first }) {
			return s.dispatch(clauses, slices.Clip(keys))
		}
	}
	rest := failInstr
	for _, c := range slices.Backward(clauses) {
		rest = s.attempt(c.code, rest, keys)
	}
	return rest
}

func (s *selector) dispatch(clauses []compiled, keys known) *instr {
	s.switches++
	arg := len(keys)
	matching := func(key heap.Word) *instr {
		return s.pick(slices.DeleteFunc(slices.Clone(clauses), func(c compiled) bool {
			return c.key(arg) != key && c.key(arg) != 0
		}), append(keys, key))
	}
	i := &instr{op: opSwitch, x: slot(arg), list: matching(heap.ConsFunctor), detail: &detail{}}
	if i.list.op == opMatchList && i.list.x == i.x && i.list.alt == nil {
		i.k, i.y, i.z, i.list = heap.ConsFunctor, i.list.y, i.list.z, i.list.next
	}
	i.alt = s.pick(clauses, append(keys, 0))
	for _, c := range clauses {
		if key := c.key(arg); key != 0 && key != heap.ConsFunctor && !slices.Contains(i.keys, key) {
			i.keys, i.targets = append(i.keys, key), append(i.targets, matching(key))
		}
	}
	i.next = matching(0)
	return i
}

// maxShallow bounds how much of a clause is copied for each way of reaching it.
const maxShallow = 12

// attempt returns code that runs a clause, and rest on backtracking. The start of
// the clause that binds nothing is copied ahead of the choice point and jumps to
// rest if it fails. If a cut follows, no choice point is made at all.
func (s *selector) attempt(code, rest *instr, keys known) *instr {
	start := &instr{}
	last := start
	for n := 0; n < maxShallow; n, code = n+1, code.next {
		if code.op == opWake || code.op == opGetConst && keys.has(code.x, code.k) {
			continue
		}
		if code.op == opCut && int(code.x) == s.arity {
			last.next = code.next
			return start.next
		}
		test := keys.asTest(code)
		if test == nil {
			break
		}
		// This may be where backtracking resumes, and any later clause may follow.
		if last == start {
			test.live = s.frame.live
		}
		if rest != failInstr && test.op != opMatchList {
			test.alt = rest
		}
		last.next, last = test, test
	}
	if last.next = code; rest != failInstr {
		last.next = &instr{op: opChoice, next: code, alt: rest, size: s.frame.size, live: s.frame.live}
	}
	return start.next
}

func (keys known) has(arg slot, key heap.Word) bool { return int(arg) < len(keys) && keys[arg] == key }

// asTest returns a copy of an instruction that binds nothing and has no branch
// of its own, or nil.
func (keys known) asTest(i *instr) *instr {
	test := *i
	switch i.op {
	case opGetList:
		if !keys.has(i.x, heap.ConsFunctor) || !i.args[0].kept || !i.args[1].kept {
			return nil
		}
		test.op, test.y, test.z = opMatchList, i.args[0].slot, i.args[1].slot
	case opGetStruct, opGetPair:
		if !keys.has(i.x, i.k) || slices.ContainsFunc(i.args, func(a arg) bool { return !a.fresh }) {
			return nil
		}
	case opTag, opEqual, opNotEqual, opCompare, opAdd, opSub, opMul, opIntDiv, opMod, opApply, opEval:
		if i.alt != nil {
			return nil
		}
	default:
		return nil
	}
	return &test
}
