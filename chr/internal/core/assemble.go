package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

// assemble turns the steps of a clause whose frame has size slots into
// instructions, and returns the first.
func (m *Machine) assemble(size int, steps ...*step) *instr {
	for n, s := range steps[:len(steps)-1] {
		if s.next == nil && s.op != opTail && s.op != opProceed && s.op != opFail {
			s.next = steps[n+1]
		}
	}
	for _, s := range steps {
		s.next, s.alt = follow(s.next), follow(s.alt)
	}
	entry := follow(steps[0])
	steps = slices.DeleteFunc(steps, func(s *step) bool { return s.op == opLabel || s.op == opJump })
	findLive(steps, size)

	code := make([]instr, len(steps))
	for n, s := range steps {
		s.code = &code[n]
	}
	for _, s := range steps {
		s.encode(size)
	}
	switchOnCascades(code)
	for _, s := range steps {
		switch s.op {
		case opCall:
			m.addSite(s.code.next)
		case opWake, opTail:
			m.addSite(s.code)
		}
	}
	return entry.code
}

// follow skips labels and jumps, and a failure that only jumps.
func follow(s *step) *step {
	for s != nil {
		switch {
		case s.op == opLabel || s.op == opJump:
			s = s.next
		case s.op == opFail && s.alt != nil:
			s = s.alt
		default:
			return s
		}
	}
	return nil
}

func (s *step) encode(size int) {
	i := s.code
	*i = instr{
		op: s.op, x: slot(s.a.slot()), y: slot(s.b.slot()), z: slot(s.c.slot()), k: s.k,
		proc: s.proc, size: int32(size), low: s.low, span: s.span, moves: s.moves, checks: s.checks,
		typ: s.typ, detail: s.detail, module: s.module, live: s.live, origin: s.origin,
	}
	if s.b.isConst() {
		i.k = heap.Word(s.b)
	}
	if s.next != nil {
		i.next = s.next.code
	}
	if s.alt != nil {
		i.alt = s.alt.code
	}
	i.args = make([]arg, len(s.args))
	for n, o := range s.args {
		if i.args[n] = o.arg(); s.op == opTemplate {
			i.args[n].place = s.places[n]
		}
	}
	switch s.op {
	case opPutStruct:
		if len(i.args) == 2 {
			i.op = opPutPair
		}
	case opGetStruct:
		if len(i.args) == 2 && i.args[0].kept && i.args[1].kept {
			i.op, i.y, i.z = opGetPair, i.args[0].slot, i.args[1].slot
		}
	case opCall:
		i.moves, i.sets = splitArguments(i.args)
	case opTail:
		i.moves, i.sets = placeArguments(i.args, slot(size-1))
	case opMember, opMatch:
		i.args = slices.DeleteFunc(i.args, func(a arg) bool { return a.fresh })
		i.moves = slices.DeleteFunc(i.moves, func(load move) bool { return !s.next.live.Has(int(load.to)) })
	}
}

// splitArguments returns the moves and the constants that put args in the first
// slots of a new frame.
func splitArguments(args []arg) (moves []move, sets []arg) {
	for n, a := range args {
		if a.k != 0 {
			sets = append(sets, arg{k: a.k, slot: slot(n)})
		} else {
			moves = append(moves, move{slot(n), a.slot})
		}
	}
	return moves, sets
}

// placeArguments is splitArguments for the frame that args come from, where the
// order of the moves matters. The spare slot breaks cycles.
func placeArguments(args []arg, spare slot) (moves []move, sets []arg) {
	todo, sets := splitArguments(args)
	todo = slices.DeleteFunc(todo, func(a move) bool { return a.to == a.from })
	for len(todo) > 0 {
		n := slices.IndexFunc(todo, func(a move) bool {
			return !slices.ContainsFunc(todo, func(b move) bool { return b.from == a.to })
		})
		if n >= 0 {
			moves, todo = append(moves, todo[n]), slices.Delete(todo, n, n+1)
			continue
		}
		saved := todo[0].to
		moves = append(moves, move{spare, saved})
		for n := range todo {
			if todo[n].from == saved {
				todo[n].from = spare
			}
		}
	}
	return moves, sets
}

func (m *Machine) addSite(i *instr) {
	if len(m.sites) == 1<<siteBits {
		panic(term.ResourceError("program_size"))
	}
	if i.site == stopSite {
		i.site, m.sites = int32(len(m.sites)), append(m.sites, i)
	}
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
	// An argument may use what an earlier one defined, but a and b are read first.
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
		if c.value.k == 0 {
			live.Add(int(c.value.slot))
		}
	}
	include(s.alt)
}
