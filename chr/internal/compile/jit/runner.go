package jit

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// Quantum is the most work that machine code does before it returns to Go, in
// calls, returns, failures and visits to terms or constraints. Go cannot preempt
// it, so a collection or a cancellation waits that long: some microseconds.
const Quantum = 1 << 12

// MinWork is the least work that it is entered for.
const MinWork = 16

const (
	// roomCells is how much of the heap one test for room makes sure of.
	roomCells = 256
	// roomChanges is how much of the trail an operation on the store may take.
	roomChanges = 64
	// pendingWords bounds the depth of a walk over terms, at three words a level.
	pendingWords = 3 * 32
)

// Runner is a machine's state, with what its machine code needs besides. The
// code finds the fields by their offsets. The zero value has nothing installed.
type Runner struct {
	bytecode.State

	// calls has for each ProcID, and sites for each site, the address to go to:
	// machine code, or the routine that leaves for Go.
	calls, sites []uintptr
	goals        []goal
	// linked and installed list what those tables hold, for Forget.
	linked    []bytecode.ProcID
	installed []installation

	// edge is the highest Top that leaves roomCells.
	edge    int
	fuel    int64
	exit    Exit
	pending []heap.Word
}

// installation keeps code alive while the tables point into it.
type installation struct {
	unit *bytecode.Unit
	code *bytecode.Code
}

// Reason says why machine code has returned to Go.
type Reason uint8

// The reasons. Up to Calling, Exit.Unit and Exit.Number name an instruction.
const (
	// Interpret leaves the instruction, and what follows, to the interpreter. The
	// instruction may have been begun, but only as far as it can be done again.
	Interpret Reason = iota
	// CallOut asks Go for this one instruction. There is an entry at its successors.
	CallOut
	// Complete asks Go to finish the Insert, whose suspension is in its slot Z.
	Complete
	// Pause says that the work is used up. There is an entry at the instruction.
	Pause
	// Calling says that the frame of the instruction's callee is current.
	Calling
	// MetaCalling is the same for the predicate whose ProcID is Exit.Number.
	MetaCalling
	// Backtracking asks Go to backtrack.
	Backtracking
	// Resuming asks Go to go on at the site Exit.Number. It has the bits of an
	// integer's tag, so the low half of a frame's header is such an Exit.
	Resuming = Reason(heap.TagInt)
)

// Exit says where and why machine code has returned to Go.
type Exit uint64

func newExit(r Reason, unit, number int32) Exit {
	return Exit(unit)<<32 | Exit(number)<<heap.TagBits | Exit(r)
}

// Reason returns why.
func (e Exit) Reason() Reason { return Reason(e & heap.TagMask) }

// Unit returns the site of the first instruction of the unit.
func (e Exit) Unit() int32 { return int32(e >> 32) }

// Number returns the index of the instruction in its unit, or as the Reason says.
func (e Exit) Number() int32 { return int32(uint32(e) >> heap.TagBits) }

// The fuel register counts work down in its upper bits, and inferences up in its
// lower ones, so that a call does both with one subtraction.
const (
	workCost = 1 << 20
	callCost = workCost - 1
)

// Cover makes the tables large enough for so many predicates and sites. The code
// that runs must refer to no others.
func (c *Runner) Cover(procs, sites int) {
	if procs > len(c.calls) || sites > len(c.sites) {
		c.grow(procs, sites)
	}
}

func (c *Runner) grow(procs, sites int) {
	if c.goals == nil {
		c.goals, c.pending = make([]goal, goalCacheSize), make([]heap.Word, pendingWords)
	}
	leave := gates().leave
	for len(c.calls) < procs {
		c.calls = append(c.calls, leave)
	}
	for len(c.sites) < sites {
		c.sites = append(c.sites, leave)
	}
}

// Install makes returns and failures go straight into the code of a unit, whose
// sites must be covered.
func (c *Runner) Install(u *bytecode.Unit, code *bytecode.Code) {
	for i := range u.Resumed {
		if address := code.Entry(i); address != 0 {
			c.sites[i.Site] = address
		}
	}
	c.installed = append(c.installed, installation{u, code})
}

// Link makes calls of a predicate go straight to an address.
func (c *Runner) Link(id bytecode.ProcID, address uintptr) {
	if c.calls[id] != address {
		c.calls[id], c.linked = address, append(c.linked, id)
	}
}

// Address returns the installed machine code for a site, or 0.
func (c *Runner) Address(site int32) uintptr {
	if int(site) >= len(c.sites) || c.sites[site] == gate.leave {
		return 0
	}
	return c.sites[site]
}

// Forget undoes every Install and Link.
func (c *Runner) Forget() {
	for _, id := range c.linked {
		c.calls[id] = gate.leave
	}
	for _, in := range c.installed {
		for i := range in.unit.Resumed {
			c.sites[i.Site] = gate.leave
		}
	}
	clear(c.installed)
	clear(c.goals)
	c.linked, c.installed = c.linked[:0], c.installed[:0]
}

// Run runs installed code for at most so much work, of which each call is one
// unit. It returns where that ended, and the number of inferences.
func (c *Runner) Run(address uintptr, work int) (Exit, uint64) {
	if len(c.Cells)-c.Top < roomCells || cap(c.Trail)-len(c.Trail) < roomChanges {
		c.MakeRoom(roomCells, roomChanges)
	}
	c.edge, c.fuel = len(c.Cells)-roomCells, int64(work-1)*workCost
	enter(gate.arrive, address, c)
	return c.exit, uint64(c.fuel & (workCost - 1))
}
