// Package rrru adds runtime repeated recursion unfolding to a [chr.System].
//
// After [UnfoldAll], the recursions of an unchanged program skip their steps
// wherever that pays:
//
//	sum(1, 1).
//	sum(N, S) :- N > 1, M is N-1, sum(M, T), S is N+T.
//
// A call that is 10^30 steps deep then takes about a hundred. After [Install]
// only those do that the program names, as in :- rrru(sum/2).
//
// [Profile] says what a run has skipped. [Unfold] shows the rules that a goal uses, [Check] lists the recursions that can
// gain and tests hand-written schemes, and a [Benchmark] times a recursion with and
// without unfolding.
package rrru

import (
	"errors"
	"strings"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
	"github.com/gochr/gochr/internal/unfolding"
	"github.com/gochr/gochr/rrru/internal/derive"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// Install lets the programs that sys loads from now on use the directives
// rrru/1 and rrru/2 of library(rrru). Clones of sys inherit that.
func Install(sys *chr.System) error { return install(sys, unfoldDeep, false) }

// UnfoldAll is [Install], and also unfolds the recursions that no directive
// names, without a warning for those that stay plain. A scheme is derived when a
// call first goes deep, or after some hundred shallow ones.
func UnfoldAll(sys *chr.System) error { return install(sys, unfoldDeep, true) }

// mode says which calls of a recursion are unfolded.
type mode int

const (
	unfoldDeep    mode = iota // those for which it pays
	unfoldEager               // all
	unfoldWatched             // all, under the eyes of watch.pl
	unfoldNone
)

func install(sys *chr.System, m mode, unnamed bool) error {
	scope := unfolding.Requested
	switch {
	case unnamed && m == unfoldDeep:
		scope = unfolding.Watched
	case unnamed:
		scope = unfolding.Called
	}
	inside, err := open(sys)
	if err != nil {
		return err
	}
	return inside.AttachPlanner(m.plan, scope, newWatcher())
}

func open(sys *chr.System) (private.Inside, error) {
	if sys == nil || private.Open(sys) == nil {
		return nil, errors.New("rrru: the system must come from chr.New, chr.Attach or Clone")
	}
	return private.Open(sys), nil
}

func (m mode) plan(module unfolding.Module, request unfolding.Request) unfolding.Plan {
	if m == unfoldNone || isTool(module) {
		return unfolding.Plan{}
	}
	return derive.Plan(rules.NewProgram(module, rules.Options{Eager: m != unfoldDeep, Watched: m == unfoldWatched}), request)
}

// isTool reports whether a module is the Prolog side of one of this package's tools.
func isTool(module unfolding.Module) bool { return strings.HasPrefix(module.Name().String(), "rrru_") }
