package jit

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// Quantum is the most work that machine code does before it returns to Go, in
// calls, returns, failures and visits to terms or constraints. Go cannot preempt
// it, so a collection or a cancellation waits that long: some microseconds.
const Quantum = 1 << 12

// MinWork is the least work for which machine code is entered. Nearer than that to a
// limit of steps, the interpreter runs.
const MinWork = 16

const (
	// roomCells is how much of the heap one test for room makes sure of.
	roomCells = 256
	// roomChanges is how much of the trail an operation on the store may take.
	roomChanges = 64
	// pendingWords bounds the depth of a walk over terms, at three words a level.
	pendingWords = 3 * 32
)

// Runner runs machine code on the state of one machine, and keeps the tables up to
// date by which that code finds other code.
type Runner struct {
	state *bytecode.State
	// procs and sites are the lengths of the tables, kept here so that Cover can be inlined.
	procs, sites int
	// linked and installed list what the tables hold, for Forget.
	linked    []bytecode.ProcID
	installed []installation
}

// NewRunner returns a Runner that has nothing installed.
func NewRunner(s *bytecode.State) Runner { return Runner{state: s} }

// installation keeps code alive while the tables point into it.
type installation struct {
	unit *bytecode.Unit
	code *bytecode.Code
}

// Reason says why machine code has returned to Go.
type Reason uint8

// The reasons. For those up to Calling, Exit.Unit and Exit.Number name an instruction.
const (
	// Interpret leaves the instruction, and what follows, to the interpreter. The
	// instruction may have been begun, but only as far as it can be done again.
	Interpret Reason = iota
	// CallOut asks Go to run this one instruction. Machine code can go on after it.
	CallOut
	// Complete asks Go to finish the Insert, whose suspension is in its slot Z.
	Complete
	// Pause says that the fuel is used up. Machine code can go on at the instruction.
	Pause
	// Calling says that the instruction has made the frame for a call, but that the
	// predicate is not linked to machine code.
	Calling
	// MetaCalling is the same for the predicate whose ProcID is Exit.Number.
	MetaCalling
	// Backtracking asks Go to backtrack.
	Backtracking
	// Resuming asks Go to go on at the site Exit.Number. Its value is the tag of an
	// integer. So the low half of a frame's header, which is an integer that holds the
	// site to return to, can serve as an Exit unchanged.
	Resuming = Reason(heap.TagInt)
)

// Exit says where and why machine code has returned to Go.
type Exit uint64

func newExit(r Reason, unit, number int32) Exit {
	return Exit(unit)<<32 | Exit(number)<<heap.TagBits | Exit(r)
}

// Reason returns why.
func (e Exit) Reason() Reason { return Reason(e & heap.TagMask) }

// Unit returns the site of the first instruction of the unit, which identifies it.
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
func (r *Runner) Cover(procs, sites int) {
	if procs > r.procs || sites > r.sites {
		r.grow(procs, sites)
	}
}

func (r *Runner) grow(procs, sites int) {
	tables := &r.state.ForCode
	if tables.Goals == nil {
		tables.Goals, tables.Pending = make([]bytecode.CachedGoal, goalCacheSize), make([]heap.Word, pendingWords)
	}
	leave := gates().leave
	for len(tables.Calls) < procs {
		tables.Calls = append(tables.Calls, leave)
	}
	for len(tables.Sites) < sites {
		tables.Sites = append(tables.Sites, leave)
	}
	r.procs, r.sites = len(tables.Calls), len(tables.Sites)
}

// Install makes returns and failures go straight into the code of a unit, whose
// sites must be covered.
func (r *Runner) Install(u *bytecode.Unit, code *bytecode.Code) {
	for i := range u.Resumed {
		if address := code.Entry(i); address != 0 {
			r.state.ForCode.Sites[i.Site] = address
		}
	}
	r.installed = append(r.installed, installation{u, code})
}

// Link makes calls of a predicate go straight to an address.
func (r *Runner) Link(id bytecode.ProcID, address uintptr) {
	if calls := r.state.ForCode.Calls; calls[id] != address {
		calls[id], r.linked = address, append(r.linked, id)
	}
}

// Address returns the installed machine code for a site, or 0.
func (r *Runner) Address(site int32) uintptr {
	sites := r.state.ForCode.Sites
	if int(site) >= len(sites) || sites[site] == gate.leave {
		return 0
	}
	return sites[site]
}

// Forget undoes every Install and Link.
func (r *Runner) Forget() {
	tables := &r.state.ForCode
	for _, id := range r.linked {
		tables.Calls[id] = gate.leave
	}
	for _, in := range r.installed {
		for i := range in.unit.Resumed {
			tables.Sites[i.Site] = gate.leave
		}
	}
	clear(r.installed)
	clear(tables.Goals)
	r.linked, r.installed = r.linked[:0], r.installed[:0]
}

// Run runs installed code for at most so much work, of which each call is one
// unit. It returns where that ended, and the number of inferences.
func (r *Runner) Run(address uintptr, work int) (Exit, uint64) {
	s := r.state
	if len(s.Cells)-s.Top < roomCells || cap(s.Trail)-len(s.Trail) < roomChanges {
		s.MakeRoom(roomCells, roomChanges)
	}
	s.ForCode.Edge, s.ForCode.Fuel = len(s.Cells)-roomCells, int64(work-1)*workCost
	enter(gate.arrive, address, s)
	return Exit(s.ForCode.Exit), uint64(s.ForCode.Fuel & (workCost - 1))
}
