// Package rrru adds runtime repeated recursion unfolding to a [chr.System].
//
// After [Install], a program that loads library(rrru) can ask for one of its
// recursions to be unfolded:
//
//	:- use_module(library(rrru)).
//	:- chr_constraint sum/2.
//	:- rrru(sum/2).
//
//	sum(1, S) <=> S = 1.
//	sum(N, S) <=> N > 1 | M is N-1, sum(M, T), S is N+T.
//
// A call that is 10^30 steps deep then takes about a hundred. [Unfold] shows the
// rules that a goal uses, [Check] tests hand-written schemes, and a [Benchmark]
// times a recursion with and without unfolding.
package rrru

import (
	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/rrru/internal/derive"
)

// Install lets the programs that sys loads from now on use the directives
// rrru/1 and rrru/2 of library(rrru). Clones of sys inherit that.
func Install(sys *chr.System) error { return install(sys, unfoldDeep) }

// mode says which calls the directive unfolds.
type mode int

const (
	unfoldDeep mode = iota // those for which it pays
	unfoldAll
	unfoldNone
)

func install(sys *chr.System, m mode) error {
	return sys.Register("system:$rrru_rewrite",
		func(module derive.Term, items []derive.Item, definitions []derive.Definition, request derive.Request) derive.Result {
			if m == unfoldNone {
				return derive.Result{}
			}
			program := derive.Program{Module: module, Items: items, Definitions: definitions, Eager: m == unfoldAll}
			return program.Rewrite(request)
		})
}
