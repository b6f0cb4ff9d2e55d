package clausecompiler

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// assemble turns the steps of a clause whose frame has size slots into
// instructions, and returns the first.
func assemble(size int, steps ...*step) *bytecode.Instr {
	for n, s := range steps[:len(steps)-1] {
		if s.next == nil && s.op != bytecode.Tail && s.op != bytecode.Proceed && s.op != bytecode.Fail {
			s.next = steps[n+1]
		}
	}
	for _, s := range steps {
		s.next, s.alt = follow(s.next), follow(s.alt)
	}
	entry := follow(steps[0])
	steps = slices.DeleteFunc(steps, func(s *step) bool { return s.op == bytecode.Label || s.op == bytecode.Jump })
	findLive(steps, size)

	code := make([]bytecode.Instr, len(steps))
	for n, s := range steps {
		s.code = &code[n]
	}
	for _, s := range steps {
		s.encode(size)
	}
	markUnifications(code)
	switchOnCascades(code)
	return entry.code
}

// follow skips labels and jumps, and a failure that only jumps.
func follow(s *step) *step {
	for s != nil {
		switch {
		case s.op == bytecode.Label || s.op == bytecode.Jump:
			s = s.next
		case s.op == bytecode.Fail && s.alt != nil:
			s = s.alt
		default:
			return s
		}
	}
	return nil
}

func (s *step) encode(size int) {
	i := s.code
	*i = bytecode.Instr{
		Op: s.op, X: bytecode.Slot(s.a.slot()), Y: bytecode.Slot(s.b.slot()), Z: bytecode.Slot(s.c.slot()), K: s.k,
		Proc: s.proc, Size: int32(size), Low: s.low, Span: s.span, Moves: s.moves, Checks: s.checks,
		Type: s.typ, Detail: s.Detail, Via: s.via, Module: s.module, Live: s.live, Origin: s.origin,
	}
	if s.b.isConst() {
		i.K = heap.Word(s.b)
	}
	if s.next != nil {
		i.Next = s.next.code
	}
	if s.alt != nil {
		i.Alt = s.alt.code
	}
	i.Args = make([]bytecode.Arg, len(s.args))
	for n, o := range s.args {
		if i.Args[n] = o.arg(); s.op == bytecode.Template {
			i.Args[n].Place = s.Places[n]
		}
	}
	switch s.op {
	case bytecode.PutStruct:
		if len(i.Args) == 2 {
			i.Op = bytecode.PutPair
		}
	case bytecode.GetStruct:
		if len(i.Args) == 2 && i.Args[0].Kept && i.Args[1].Kept {
			i.Op, i.Y, i.Z = bytecode.GetPair, i.Args[0].Slot, i.Args[1].Slot
		}
	case bytecode.Call:
		i.Moves, i.Sets = splitArguments(i.Args)
	case bytecode.Tail:
		i.Moves, i.Sets = placeArguments(i.Args, bytecode.Slot(size-1))
	case bytecode.Member, bytecode.Match:
		i.Args = slices.DeleteFunc(i.Args, func(a bytecode.Arg) bool { return a.Fresh })
		i.Moves = slices.DeleteFunc(i.Moves, func(load bytecode.Transfer) bool { return !s.next.live.Has(int(load.To)) })
	}
}

// splitArguments returns the moves and the constants that put args in the first
// slots of a new frame.
func splitArguments(args []bytecode.Arg) (moves []bytecode.Transfer, sets []bytecode.Arg) {
	for n, a := range args {
		if a.K != 0 {
			sets = append(sets, bytecode.Arg{K: a.K, Slot: bytecode.Slot(n)})
		} else {
			moves = append(moves, bytecode.Transfer{To: bytecode.Slot(n), From: a.Slot})
		}
	}
	return moves, sets
}

// placeArguments is splitArguments for the frame that args come from, where the
// order of the moves matters. The spare slot breaks cycles.
func placeArguments(args []bytecode.Arg, spare bytecode.Slot) (moves []bytecode.Transfer, sets []bytecode.Arg) {
	todo, sets := splitArguments(args)
	todo = slices.DeleteFunc(todo, func(a bytecode.Transfer) bool { return a.To == a.From })
	for len(todo) > 0 {
		n := slices.IndexFunc(todo, func(a bytecode.Transfer) bool {
			return !slices.ContainsFunc(todo, func(b bytecode.Transfer) bool { return b.From == a.To })
		})
		if n >= 0 {
			moves, todo = append(moves, todo[n]), slices.Delete(todo, n, n+1)
			continue
		}
		saved := todo[0].To
		moves = append(moves, bytecode.Transfer{To: spare, From: saved})
		for n := range todo {
			if todo[n].From == saved {
				todo[n].From = spare
			}
		}
	}
	return moves, sets
}

// findLive computes the live slots before each step. Only a search for partners
// jumps backwards, so few passes are needed.
func findLive(steps []*step, size int) {
	width := size/64 + 1
	sets := make([]uint64, width*(len(steps)+1))
	for n, s := range steps {
		s.live = sets[(n+1)*width:][:width]
	}
	live := heap.Bitmap(sets[:width])
	for changed := true; changed; {
		changed = false
		for _, s := range slices.Backward(steps) {
			if s.liveBefore(live); !slices.Equal(live, s.live) {
				changed = true
				copy(s.live, live)
			}
		}
	}
}

func (s *step) liveBefore(live heap.Bitmap) {
	include := func(successor *step) {
		if successor != nil {
			for n, set := range successor.live {
				live[n] |= set
			}
		}
	}
	clear(live)
	include(s.next)
	for _, o := range s.args {
		if o.isUse() {
			live.Add(o.slot())
		}
	}
	// In f(X, X) the second argument uses the slot that the first sets, so that slot is not
	// live before. But a and b are read before anything is set.
	for _, group := range [...][]operand{s.args, {s.b, s.c}} {
		for _, o := range group {
			if o.isDef() {
				live.Remove(o.slot())
			}
		}
	}
	for _, o := range [...]operand{s.a, s.b} {
		if o.isUse() {
			live.Add(o.slot())
		}
	}
	for _, c := range s.checks {
		if c.Value.K == 0 {
			live.Add(int(c.Value.Slot))
		}
	}
	include(s.alt)
}
