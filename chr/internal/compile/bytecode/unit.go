package bytecode

import (
	"sync/atomic"

	"github.com/gochr/gochr/internal/term"
)

// Unit is the code of a predicate, or of one clause that is called on its own.
// No instruction leads out of its unit, other than by a call, a return or Qualify.
type Unit struct {
	// Instrs has each instruction at its Index, and the entry first.
	Instrs []*Instr
	Name   term.Indicator

	// Heat counts how often the interpreter has entered the unit, and Code is set
	// once that was often enough. Clones share both.
	Heat atomic.Int32
	Code atomic.Pointer[Code]
}

// The sites that every machine has.
const (
	// StopSite is where the first frame of a query returns to. As the Site of any
	// other instruction it means that there is none.
	StopSite = iota
	// FailSite backtracks.
	FailSite
	// AnswerSite stores an answer in a table. JoinedSite stores one that a predicate has joined with an older one.
	AnswerSite
	JoinedSite
)

// NewUnit numbers the instructions that entry leads to, which must be in no unit yet.
func NewUnit(entry *Instr, name term.Indicator) *Unit {
	u := &Unit{Name: name, Instrs: []*Instr{entry}}
	entry.Unit = u
	for n := 0; n < len(u.Instrs); n++ {
		for i := range u.Instrs[n].Successors {
			if i.Unit == nil {
				i.Unit, i.Index, u.Instrs = u, int32(len(u.Instrs)), append(u.Instrs, i)
			}
		}
	}
	return u
}

// Site returns the site of the entry, which also identifies the unit.
func (u *Unit) Site() int32 { return u.Instrs[0].Site }

// Resumed yields the instructions that need a Site: the entry, and those that a
// return, a built-in, a wake-up or backtracking goes on at. One may come more than once.
func (u *Unit) Resumed(yield func(*Instr) bool) {
	more := yield(u.Instrs[0])
	for _, i := range u.Instrs {
		switch i.Op {
		case Call, Builtin, Copy:
			more = more && yield(i.Next)
		case Wake, Tail:
			more = more && yield(i)
		case Try, Choice:
			more = more && yield(i.Alt)
		}
	}
}

// Successors yields the instructions of its unit that may run next, the most likely first.
func (i *Instr) Successors(yield func(*Instr) bool) {
	if i.Op == Qualify {
		return
	}
	more := (i.List == nil || yield(i.List)) && (i.Next == nil || yield(i.Next))
	if i.Op == Switch {
		for _, target := range i.Targets {
			more = more && yield(target)
		}
	}
	_ = more && i.Alt != nil && yield(i.Alt)
}

// Code is the machine code of a unit. It is immutable, and its memory is freed
// once it is unreachable.
type Code struct {
	// Start is where a call from machine code goes.
	Start uintptr
	// Recursive lists the predicates whose calls were compiled as jumps to Start. The code
	// suits a machine only if those calls do lead to this unit there.
	Recursive []ProcID

	Address uintptr
	// Entries has, for each instruction, 1 + the offset to enter it at, or 0.
	Entries []int32
}

// Entry returns the address at which to enter an instruction, or 0 if it has none.
func (c *Code) Entry(i *Instr) uintptr {
	if offset := c.Entries[i.Index]; offset != 0 {
		return c.Address + uintptr(offset-1)
	}
	return 0
}
