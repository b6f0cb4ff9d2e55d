package core

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

const (
	wordBytes = 8
	// choiceBytes allows for the extra that a choice point may have.
	choiceBytes = 96
	// spareEntries is how much unused stack is not worth giving back.
	spareEntries = 1 << 16

	// siteBits fills the lower half of a header, and maxStack fits the upper.
	siteBits = 32 - heap.TagBits
	maxStack = 1<<31 - 1
)

// header returns the word below a frame. It is tagged as an integer, so that the
// collector can visit it like a slot.
func header(caller int, site int32) heap.Word { return heap.Int(int64(caller)<<siteBits | int64(site)) }

// parent returns the frame and the instruction that a frame returns to. The
// first frame of a query has the parent 0.
func (m *Machine) parent(frame int) (int, *bytecode.Instr) {
	h := m.Stack[frame-1].Int()
	return int(h >> siteBits), m.sites[h&(1<<siteBits-1)]
}

func (m *Machine) initStacks() {
	m.Stack, m.Choices = make([]heap.Word, 2*m.maxFrame), make([]bytecode.ChoicePoint, 1, 32)
	m.LastFrame = len(m.Stack) - m.maxFrame
	m.Choices[0] = bytecode.ChoicePoint{Kind: bytecode.ChoiceBarrier, Site: bytecode.FailSite}
	m.pc, m.caller = failInstr, m.User().Name
	m.Charge(m.stackBytes())
}

func (m *Machine) stackBytes() int64 {
	return int64(len(m.Stack))*wordBytes + int64(cap(m.Choices))*choiceBytes
}

// pushFrame makes a frame current above the present one, of which size slots
// are in use, and above all that choice points protect.
func (m *Machine) pushFrame(size int32, header heap.Word) []heap.Word {
	at := max(m.Frame+int(size), m.Protected) + 1
	if at > m.LastFrame {
		m.growStack(at)
	}
	m.Stack[at-1], m.Frame = header, at
	return m.Stack[at:]
}

// slots returns the current frame.
func (m *Machine) slots() *bytecode.Frame {
	return (*bytecode.Frame)(m.Stack[m.Frame : m.Frame+bytecode.MaxSlots])
}

// ownFrame returns a frame with the current one's continuation, that may be
// overwritten.
func (m *Machine) ownFrame() []heap.Word {
	if m.Frame > m.Protected {
		return m.Stack[m.Frame:]
	}
	return m.pushFrame(0, m.Stack[m.Frame-1])
}

// needSlots makes every frame from now on have room for n slots.
func (m *Machine) needSlots(n int) {
	if n > m.maxFrame {
		m.LastFrame -= n - m.maxFrame
		m.maxFrame = n
	}
	if frame := max(m.Frame, m.Protected); frame > m.LastFrame {
		m.growStack(frame)
	}
}

// growth returns by how many entries to grow a stack that has n, which is at
// least need. Growing may copy, so the stacks get only half of the memory limit.
func (m *Machine) growth(n, need int, entryBytes int64) int {
	room := min(m.Limit()/2-m.stackBytes(), (m.Limit()-m.Used())/2) / entryBytes
	if room = min(room, maxStack-int64(n)); room < int64(max(need, n/4)) {
		panic(term.ResourceError("memory"))
	}
	// Fewer copies touch less memory, but unused room counts against the limit.
	return max(need, int(min(max(int64(n), min(3*int64(n), room/4)), room)))
}

//go:noinline
func (m *Machine) growStack(frame int) {
	m.resizeStack(len(m.Stack)+m.growth(len(m.Stack), frame-m.LastFrame, wordBytes), m.Poll)
}

func (m *Machine) resizeStack(n int, poll func()) {
	m.Charge(int64(n-len(m.Stack)) * wordBytes)
	// If the copying is cancelled, the stack keeps its size.
	defer func() { m.Charge(int64(len(m.Stack)-n) * wordBytes) }()
	m.Stack = m.stackArea.Resize(m.Stack[:min(n, len(m.Stack))], n, m.Limit()/2, poll)
	m.LastFrame = n - m.maxFrame
}

func (m *Machine) resizeChoices(n int) {
	m.Charge(int64(n-cap(m.Choices)) * choiceBytes)
	m.Choices = m.choiceArea.Resize(m.Choices, n, m.Limit()/2, nil)[:len(m.Choices)]
}

// shrinkStacks gives back the memory of a recursion that has ended.
func (m *Machine) shrinkStacks() {
	if used := max(m.Frame, m.Protected) + m.maxFrame; len(m.Stack) > 4*used+spareEntries {
		m.resizeStack(2*used, func() {})
	}
	if used := len(m.Choices); cap(m.Choices) > 4*used+spareEntries {
		m.resizeChoices(2 * used)
		m.extras = append([]extra(nil), m.extras...)
	}
}

var (
	stopInstr    = &bytecode.Instr{Op: bytecode.Stop, Site: bytecode.StopSite}
	failInstr    = &bytecode.Instr{Op: bytecode.Fail, Site: bytecode.FailSite}
	proceedInstr = &bytecode.Instr{Op: bytecode.Proceed}
)
