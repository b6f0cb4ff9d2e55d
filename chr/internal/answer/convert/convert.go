// Package convert turns Go values into terms and back, by reflection. The rules
// are documented for users at chr.TermOf, chr.ScanTerm and chr.System.Register.
package convert

import (
	"context"
	"iter"
	"maps"
	"reflect"
	"strings"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/bridge"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
)

// Converter turns Go values into trees and back, and remembers which
// engine.Variable stands for which variable.
type Converter struct {
	// Bridge and Ops are nil if the converter belongs to no system.
	Bridge *bridge.Bridge
	Ops    *syntax.Ops
	// Quotes says what a Go string becomes.
	Quotes syntax.Quotes
	// Atom is the string type whose values become atoms.
	Atom reflect.Type
	// Atoms makes the atoms. If it is nil, they are never freed.
	Atoms term.Lender
	// Limit is the system's memory limit. A term that shares subterms can be
	// exponentially larger as text or as a Go value, so both are held to it.
	Limit int64
	// Strict refuses to scan a solution into a field that names no variable.
	Strict bool

	incoming map[engine.Variable]*term.Var
	outgoing map[*term.Var]engine.Variable
}

// Fork returns a converter that starts with the variables c has been given.
func (c *Converter) Fork() Converter {
	fork := *c
	fork.incoming, fork.outgoing = maps.Clone(c.incoming), nil
	return fork
}

// Given returns the variables of the values that c has encoded.
func (c *Converter) Given() iter.Seq[*term.Var] { return maps.Values(c.incoming) }

func (c *Converter) fromHost(t engine.Term) (term.Term, error) {
	if c.incoming == nil {
		c.incoming = map[engine.Variable]*term.Var{}
	}
	addInverse(c.incoming, c.outgoing)
	return c.Bridge.FromHost(t, c.incoming, c.Atoms)
}

// ToHost returns t as ichiban's term.
func (c *Converter) ToHost(t term.Term) engine.Term { return c.Bridge.ToHost(t, c.hostVars()) }

// ToHostSparingly is ToHost for a term that the user may never look into. Until
// then it adds nothing to ichiban's atoms, which are never freed. poll may be nil.
func (c *Converter) ToHostSparingly(t term.Term, poll func()) engine.Term {
	return c.Bridge.ToHostSparingly(t, c.hostVars(), poll)
}

func (c *Converter) hostVars() map[*term.Var]engine.Variable {
	if c.outgoing == nil {
		c.outgoing = map[*term.Var]engine.Variable{}
	}
	addInverse(c.outgoing, c.incoming)
	return c.outgoing
}

// addInverse adds the inverse of from to to. Only one of the two grows at a time, so
// there is nothing to add unless from is the larger.
func addInverse[K, V comparable](to map[K]V, from map[V]K) {
	if len(to) < len(from) {
		for v, k := range from {
			to[k] = v
		}
	}
}

// Format writes t as writeq/1 does, with the given options.
func (c *Converter) Format(ctx context.Context, t term.Term, options syntax.WriteOptions) (string, error) {
	options.Ops, options.Quoted, options.NumberVars = c.Ops, true, true
	options.Room = c.Limit
	text := boundedText{ctx: ctx, limit: c.Limit}
	if err := syntax.Write(&text, t, options); err != nil {
		return "", err
	}
	return text.text.String(), nil
}

// briefDepth is how much of a term an error message shows.
const briefDepth = 8

func (c *Converter) brief(t term.Term) string {
	return syntax.Format(t, syntax.WriteOptions{Ops: c.Ops, Quoted: true, MaxDepth: briefDepth})
}

// boundedText collects text until it reaches a limit or its context is done.
type boundedText struct {
	ctx   context.Context
	limit int64
	text  strings.Builder
}

func (b *boundedText) Write(p []byte) (int, error) {
	if err := b.ctx.Err(); err != nil {
		return 0, err
	}
	if int64(b.text.Len()+len(p)) > b.limit {
		return 0, term.ResourceError("memory")
	}
	return b.text.Write(p)
}
