package chr

import (
	"context"

	"github.com/gochr/gochr/chr/internal/run/unfoldlink"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
)

// These are the ways in which package rrru reaches a system's machine.
func init() {
	unfolding.Attach = func(system any, planner unfolding.Planner, scope unfolding.Scope) error {
		s := system.(*System)
		return s.whileIdle(func() { unfoldlink.Attach(s.m, planner, scope) })
	}
	unfolding.Visit = func(system any, visit func(unfolding.Module, term.Indicator)) error {
		s := system.(*System)
		return s.whileIdle(func() { unfoldlink.Visit(s.m, visit) })
	}
}

func (s *System) whileIdle(f func()) error {
	if err := s.enter(context.Background()); err != nil {
		return err
	}
	defer s.gate.leave(nil)
	f()
	return nil
}
