// Package private lets the other packages of this module do things with a *chr.System
// that its users should not see.
//
// A chr.System embeds a Door, which has no exported field or method, and so adds nothing
// to the public API. Only code that may import this package can open it.
package private

import (
	"github.com/gochr/gochr/internal/unfolding"
)

// Inside is what lies behind the door.
type Inside interface {
	// AttachPlanner has the system ask a planner for the plans of its recursions.
	AttachPlanner(unfolding.Planner, unfolding.Scope, unfolding.Watcher) error
	// ReportDefinitions shows the predicates and constraints of the program. They can be looked
	// up until read returns.
	ReportDefinitions(read func([]unfolding.Report)) error
	// ReportProfile is the same, but fails unless the system counts their calls and jumps.
	ReportProfile(read func([]unfolding.Report)) error

	// The rest is for tests. Later clones inherit the settings.

	// Stress makes the system collect garbage at every chance.
	Stress()
	// SortEagerly gives even a store of a few constraints its sorted indexes.
	SortEagerly()
	// SortedWork counts the constraints that those have taken in or yielded, and the searches that they have answered.
	SortedWork() (constraints, searches int)
	// CheckAccesses makes it compile all code at its first call, to machine code that
	// tests the bounds of each access to memory.
	CheckAccesses()
	// UsesMachineCode reports whether it still compiles to machine code.
	UsesMachineCode() bool
}

// Door leads to the inside of one system.
type Door struct{ inside Inside }

// NewDoor is for package chr.
func NewDoor(inside Inside) Door { return Door{inside} }

func (d *Door) open() Inside { return d.inside }

// System is a *chr.System, which cannot be named here.
type System interface{ open() Inside }

// Open returns the inside of a system.
func Open(s System) Inside { return s.open() }
