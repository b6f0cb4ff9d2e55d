package chr

import (
	"context"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/unfoldlink"
	"github.com/gochr/gochr/internal/private"
	"github.com/gochr/gochr/internal/unfolding"
)

// door has a name of its own so that the field which embeds it is not exported.
type door = private.Door

// inside implements [private.Inside].
type inside struct{ s *System }

func (in inside) AttachPlanner(planner unfolding.Planner, scope unfolding.Scope, watcher unfolding.Watcher) error {
	return in.s.whileIdle(func() { unfoldlink.Attach(in.s.m, planner, scope, watcher, in.s.config.Profile) })
}

func (in inside) ReportDefinitions(read func([]unfolding.Report)) error {
	return in.s.whileIdle(func() { read(unfoldlink.Reports(in.s.m)) })
}

func (in inside) ReportProfile(read func([]unfolding.Report)) error {
	if !in.s.config.Profile {
		return errNoProfile
	}
	return in.ReportDefinitions(read)
}

func (in inside) Stress()               { in.s.m.SetStress(true) }
func (in inside) SortEagerly()          { in.s.m.Store.Eager() }
func (in inside) CheckAccesses()        { in.s.m.SetJIT(core.JITChecked) }
func (in inside) UsesMachineCode() bool { return in.s.m.UsesMachineCode() }

func (s *System) whileIdle(f func()) error {
	if err := s.enter(context.Background()); err != nil {
		return err
	}
	defer s.gate.leave(nil)
	f()
	return nil
}

func (in inside) SortedWork() (constraints, searches int) {
	return in.s.m.Store.Sorted.Work, in.s.m.Store.Sorted.Searches
}
