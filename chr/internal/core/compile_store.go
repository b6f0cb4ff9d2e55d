package core

import (
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/store"
	"github.com/gochr/gochr/chr/internal/term"
)

var (
	piAlive    = indicator("$chr_alive", 1)
	piAny      = indicator("$chr_any", 1)
	piDistinct = indicator("$chr_distinct", 2)
	piInsert   = indicator("$chr_insert", 4)
	piIntegers = indicator("$chr_integers", 2)
	piLookup   = indicator("$chr_lookup", 4)
	piMatch    = indicator("$chr_match", 2)
	piMember   = indicator("$chr_member", 5)
	piNovel    = indicator("$chr_novel", 3)
	piRecord   = indicator("$chr_record", 2)
	piRemove   = indicator("$chr_remove", 2)
)

func argsOf(t term.Term) []term.Term {
	_, args, _ := term.Callable(t)
	return args
}

// storeInliner is inliner for the store's primitives. Written in any other shape
// than the CHR compiler gives them, they stay calls.
func (c *compiler) storeInliner(g *goal) inliner {
	switch g.Indicator {
	case piAlive:
		return test(opAlive)
	case piDistinct:
		return test(opDistinct)
	case piMatch:
		if pattern, ok := g.args[1].(*term.Compound); ok && c.areOutputs(g, pattern.Args...) {
			return (*compiler).match
		}
	case piNovel, piRecord:
		if _, ok := g.args[0].(term.Int); ok && argsOf(g.args[g.Arity-1]) != nil && len(argsOf(g.args[g.Arity-1])) < maxSlots {
			return (*compiler).history
		}
	case piAny, piInsert, piIntegers, piLookup, piRemove:
		if name, ok := g.args[0].(term.Atom); ok && c.m.Store.Type(name) != nil {
			return c.typedInliner(g, c.m.Store.Type(name))
		}
	}
	return nil
}

func (c *compiler) typedInliner(g *goal, t *store.Type) inliner {
	switch g.Indicator {
	case piAny:
		return func(c *compiler, _ *goal, fail *step) {
			c.emit(step{op: opAll, typ: t, c: def(c.temp()), alt: orBacktrack(fail)})
		}
	case piRemove:
		return func(c *compiler, g *goal, _ *step) {
			if susp := c.value(g.args[1]); !susp.isConst() {
				c.emit(step{op: opRemove, typ: t, a: susp})
			}
		}
	case piIntegers:
		if position, ok := g.args[1].(term.Int); ok && position > 0 {
			return func(c *compiler, _ *goal, fail *step) {
				c.emit(step{op: opIntegers, typ: t, k: heap.Word(position - 1), alt: fail})
			}
		}
	case piInsert:
		if len(argsOf(g.args[2])) == t.Arity && t.Arity < maxSlots && c.areOutputs(g, g.args[3]) {
			return func(c *compiler, g *goal, _ *step) {
				susp, args := c.inSlot(c.value(g.args[1])), c.values(argsOf(g.args[2]))
				c.emit(step{op: opInsert, typ: t, a: susp, args: args, c: c.define(c.fresh(g.args[3]))})
			}
		}
	case piLookup:
		index, ok := g.args[1].(term.Int)
		key := argsOf(g.args[2])
		ok = ok && (index == 0 && len(key) == 0 || index > 0 && int(index) <= len(t.Indexes) && len(key) == len(t.Indexes[index-1]))
		if ok && c.areOutputs(g, g.args[3]) {
			return func(c *compiler, g *goal, _ *step) {
				s := step{op: opAll, typ: t}
				if index > 0 {
					s.op, s.k, s.args = opLookup, heap.Word(index-1), c.values(key)
				}
				s.c = c.define(c.fresh(g.args[3]))
				c.emit(s)
			}
		}
	}
	return nil
}

func (c *compiler) match(g *goal, fail *step) {
	pattern := g.args[1].(*term.Compound)
	c.emitMatch(c.value(g.args[0]), pattern.Name, c.outputs(pattern.Args), fail)
}

func (c *compiler) history(g *goal, fail *step) {
	i := step{op: opRecord, k: heap.Int(int64(g.args[0].(term.Int))), args: c.values(argsOf(g.args[g.Arity-1]))}
	if g.Indicator == piNovel {
		i.op, i.a, i.alt = opNovel, c.inSlot(c.value(g.args[1])), fail
	}
	c.emit(i)
}
