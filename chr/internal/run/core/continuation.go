package core

// This file saves what is to follow a tabled call, and later runs it again.

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// continuation is a copy of the frames from a consumer up to the generator whose clause it is in.
type continuation struct {
	// frames has the outermost first.
	frames []*frameShape
	// values is a term with the consumer's template, and then the terms in the slots of the frames.
	values heap.Record
	marks  []savedMark
}

// frameShape describes a frame that waits for a call to return to an instruction.
type frameShape struct {
	at *bytecode.Instr
	// terms and marks divide the live slots. A mark is a number of choice points, to cut back to.
	terms, marks []bytecode.Slot
	// catch is set for the frame of catch/3, to where its choice point goes on.
	catch *bytecode.Instr
	// obstacle says why the frame cannot be copied, or is "".
	obstacle string
}

// savedMark is a mark in one of the frames. Its choice point is gone when the continuation is resumed, so it
// gets a new one, and a cut reaches no further back than that. Marks that were equal get the same.
type savedMark struct {
	choice int
	// offset is the distance of the frame from the outermost, once they are rebuilt.
	offset int
	slot   bytecode.Slot
	shape  *frameShape
}

func (c *continuation) bytes() int {
	const consumerBytes, markBytes = 112, 32
	return consumerBytes + (len(c.frames)+len(c.values))*wordBytes + len(c.marks)*markBytes
}

// shapeAt returns the shape of the frames that return to an instruction.
func (m *Machine) shapeAt(at *bytecode.Instr) *frameShape {
	s := m.tables
	if shape := s.shapes[at]; shape != nil {
		return shape
	}
	shape := &frameShape{at: at}
	switch {
	case at == stopInstr:
		shape.obstacle = "Go code, the host engine or a built-in such as with_output_to/2"
	case at == joinedInstr:
		shape.obstacle = "the predicate of a lattice or po mode"
	case at.Op == bytecode.Exit && bytecode.ChoiceKind(at.Unit.Instrs[0].K) == bytecode.ChoiceCatch:
		shape.catch, shape.terms = at.Unit.Instrs[0].Alt, []bytecode.Slot{bytecode.CatchCatcher, bytecode.CatchRecovery}
	}
	var isMark, getsMark, isCompared [bytecode.MaxSlots]bool
	seen := map[*bytecode.Instr]bool{at: true}
	for todo := []*bytecode.Instr{at}; len(todo) > 0; todo = todo[1:] {
		i := todo[0]
		calls := i.Op == bytecode.Call || i.Op == bytecode.Tail
		switch {
		case i.Op == bytecode.Cut || i.Op == bytecode.SoftCut || i.Op == bytecode.Exit || i.Op == bytecode.Retreat:
			isMark[i.X] = true
		case i.Op == bytecode.Mark:
			getsMark[i.Z] = true
		case i.Op == bytecode.Equal && i.K == 0:
			isCompared[i.X], isCompared[i.Y] = true, true
		case calls && i.Via == bytecode.Meta && i.Args[2].K == 0:
			isMark[i.Args[2].Slot] = true
		case i.Op >= bytecode.All && i.Op <= bytecode.Record,
			calls && (i.Proc == m.boot.wake || m.procs[i.Proc].Generated && m.procs[i.Proc].Hidden):
			// The frame may hold parts of the constraint store.
			shape.obstacle = "a CHR rule or a woken goal"
		}
		for next := range i.Successors {
			if !seen[next] {
				seen[next], todo = true, append(todo, next)
			}
		}
	}
	for slot := range bytecode.MaxSlots {
		if getsMark[slot] && isCompared[slot] && !isMark[slot] {
			// The clause counts choice points with '$choices'/1, and may have passed the count on.
			shape.obstacle = "$/1, or a depth or inference limit"
		}
		switch {
		case slot >= 64*len(at.Live) || !at.Live.Has(slot):
		case isMark[slot]:
			shape.marks = append(shape.marks, bytecode.Slot(slot))
		default:
			shape.terms = append(shape.terms, bytecode.Slot(slot))
		}
	}
	if s.shapes == nil {
		s.shapes = map[*bytecode.Instr]*frameShape{}
	}
	s.shapes[at] = shape
	return shape
}

// capture saves in c the continuation of the current frame, which is a call of t. It returns the
// depth of the table for which the continuation finds answers.
func (m *Machine) capture(c *continuation, t *table, template heap.Word) (owner int64) {
	s := m.tables
	// The walk goes outwards, so all is collected in reverse.
	frames, values, frame, size := s.frames[:0], s.terms[:0], m.Frame, 0
	for at := failInstr; at != answerInstr; m.Poll() {
		frame, at = m.parent(frame)
		shape := m.shapeAt(at)
		if shape.obstacle != "" {
			panic(cannotWait(t, shape.obstacle))
		}
		frames, size = append(frames, shape), size+int(at.Size)+1
		for _, slot := range slices.Backward(shape.terms) {
			values = append(values, m.Stack[frame+int(slot)])
		}
		for _, slot := range shape.marks {
			// '$call'/3 may have [] in place of a number.
			choice := -1
			if w := m.Deref(m.Stack[frame+int(slot)]); w.IsInt() {
				choice = int(w.Int())
			}
			c.marks = append(c.marks, savedMark{choice, -size, slot, shape})
		}
	}
	values = append(values, template)
	slices.Reverse(values)
	slices.Reverse(frames)
	for n := range c.marks {
		c.marks[n].offset += size
	}
	// Among equal marks the innermost stays first. If one belongs to a catch/3, it is that one.
	slices.SortStableFunc(c.marks, func(a, b savedMark) int { return cmp.Compare(a.choice, b.choice) })
	s.frames, s.terms = frames, values
	s.variant.Words = m.AppendRecord(s.variant.Words[:0], m.NewStruct(atomAnswer, values...), true)
	c.frames, c.values = slices.Clone(frames), slices.Clone(s.variant.Words)
	return m.Deref(m.Stack[frame+slotDepth]).Int()
}

// resumeFrames rebuilds a continuation on the frame of the newest generator, and returns into it.
func (m *Machine) resumeFrames(c *continuation, values []heap.Word) *bytecode.Instr {
	generator := m.Frame
	f := m.pushFrame(tableSlots, header(generator, bytecode.FailSite))
	outermost := m.Frame
	for _, shape := range c.frames {
		for n, slot := range shape.terms {
			f[slot] = values[n]
		}
		values = values[len(shape.terms):]
		f = m.pushFrame(shape.at.Size, header(m.Frame, shape.at.Site))
	}
	innermost := m.Frame
	for n, mark := range c.marks {
		switch {
		case mark.choice < 0:
			m.Stack[outermost+mark.offset+int(mark.slot)] = heap.Nil
			continue
		case n > 0 && mark.choice == c.marks[n-1].choice:
		case mark.shape.catch != nil:
			m.Frame = outermost + mark.offset
			m.pushChoice(bytecode.ChoiceCatch, mark.shape.catch.Site, bytecode.CatchSlots)
		default:
			m.Frame = generator
			m.pushChoice(bytecode.ChoiceBranch, bytecode.FailSite, tableSlots)
		}
		m.Stack[outermost+mark.offset+int(mark.slot)] = heap.Int(int64(len(m.Choices) - 1))
	}
	m.Frame = innermost
	return m.proceed()
}
