package chr

import (
	"context"
	"maps"
	"strings"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/bridge"
	"github.com/gochr/gochr/chr/internal/syntax"
	"github.com/gochr/gochr/chr/internal/term"
)

// converter turns Go values into trees and back, and remembers which
// engine.Variable stands for which variable. The zero value belongs to no system.
type converter struct {
	bridge *bridge.Bridge
	ops    *syntax.Ops
	// quotes says what a Go string becomes.
	quotes syntax.Quotes
	// limit is the system's memory limit. A term that shares subterms can be
	// exponentially larger as text or as a Go value, so both are held to it.
	limit int64

	incoming map[engine.Variable]*term.Var
	outgoing map[*term.Var]engine.Variable
}

// fork returns a converter that starts with the variables c has been given.
func (c *converter) fork() converter {
	return converter{bridge: c.bridge, ops: c.ops, quotes: c.quotes, limit: c.limit, incoming: maps.Clone(c.incoming)}
}

func (c *converter) memoryLimit() int64 {
	if c.limit == 0 {
		return defaultMaxMemory
	}
	return c.limit
}

func (c *converter) fromHost(t engine.Term) (term.Term, error) {
	if c.incoming == nil {
		c.incoming = map[engine.Variable]*term.Var{}
	}
	addInverse(c.incoming, c.outgoing)
	return c.bridge.FromHost(t, nil, c.incoming)
}

func (c *converter) toHost(t term.Term) engine.Term {
	if c.outgoing == nil {
		c.outgoing = map[*term.Var]engine.Variable{}
	}
	addInverse(c.outgoing, c.incoming)
	return c.bridge.ToHost(t, c.outgoing)
}

// addInverse brings one map of variables up to date with the other. The
// smaller is always part of the inverse of the larger.
func addInverse[K, V comparable](to map[K]V, from map[V]K) {
	if len(to) < len(from) {
		for v, k := range from {
			to[k] = v
		}
	}
}

// format writes t as writeq/1 does, with the given options.
func (c *converter) format(ctx context.Context, t term.Term, options syntax.WriteOptions) (string, error) {
	options.Ops, options.Quoted, options.NumberVars = c.ops, true, true
	text := boundedText{ctx: ctx, limit: c.memoryLimit()}
	if err := syntax.Write(&text, t, options); err != nil {
		return "", err
	}
	return text.text.String(), nil
}

// briefDepth is how much of a term an error message shows.
const briefDepth = 8

func (c *converter) brief(t term.Term) string {
	return syntax.Format(t, syntax.WriteOptions{Ops: c.ops, Quoted: true, MaxDepth: briefDepth})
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
