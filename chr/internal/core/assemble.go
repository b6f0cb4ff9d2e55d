package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

// assemble finishes the code of a clause whose frame has size slots, and returns
// its entry: it links the instructions, numbers the return sites and finds the
// live slots.
func (m *Machine) assemble(size int, code ...*instr) *instr {
	m.needSlots(size + 1)
	for n, i := range code[:len(code)-1] {
		if i.next == nil && i.op != opTail && i.op != opProceed && i.op != opFail {
			i.next = code[n+1]
		}
	}
	for _, i := range code {
		i.next, i.alt, i.size = follow(i.next), follow(i.alt), int32(size)
	}
	entry := follow(code[0])
	code = slices.DeleteFunc(code, func(i *instr) bool { return i.op == opLabel || i.op == opJump })
	for _, i := range code {
		switch i.op {
		case opCall:
			m.addSite(i.next)
		case opWake, opTail:
			m.addSite(i)
		}
	}
	findLive(code, size)
	return entry
}

// follow skips labels and jumps.
func follow(i *instr) *instr {
	for i != nil && (i.op == opLabel || i.op == opJump) {
		i = i.next
	}
	return i
}

func (m *Machine) addSite(i *instr) {
	if len(m.sites) == 1<<siteBits {
		panic(term.ResourceError("program_size"))
	}
	if i.site == stopSite {
		i.site, m.sites = int32(len(m.sites)), append(m.sites, i)
	}
}

// findLive computes the live slots before each instruction. Only a search for
// partners jumps backwards, so few passes are needed.
func findLive(code []*instr, size int) {
	width := size/64 + 1
	sets := make([]uint64, width*(len(code)+1))
	for n, i := range code {
		i.live = sets[(n+1)*width:][:width]
	}
	live := heap.Bitmap(sets[:width])
	for changed := true; changed; {
		changed = false
		for _, i := range slices.Backward(code) {
			clear(live)
			include(live, i.next)
			operands := [...][]operand{{i.a, i.b, i.c}, i.args}
			for _, group := range operands {
				for _, o := range group {
					if o.isUse() {
						live.Add(o.slot())
					}
				}
			}
			// An instruction may use a slot after it has defined it, never before.
			for _, group := range operands {
				for _, o := range group {
					if o.isDef() {
						live.Remove(o.slot())
					}
				}
			}
			include(live, i.alt)
			if !slices.Equal(live, i.live) {
				changed = true
				copy(i.live, live)
			}
		}
	}
}

func include(live heap.Bitmap, i *instr) {
	if i != nil {
		for n, set := range i.live {
			live[n] |= set
		}
	}
}
