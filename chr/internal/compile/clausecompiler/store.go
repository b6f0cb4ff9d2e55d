package clausecompiler

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

var (
	piAlive    = term.NewIndicator("$chr_alive", 1)
	piAny      = term.NewIndicator("$chr_any", 1)
	piDistinct = term.NewIndicator("$chr_distinct", 2)
	piGrown    = term.NewIndicator("$chr_grown", 1)
	piInsert   = term.NewIndicator("$chr_insert", 4)
	piIntegers = term.NewIndicator("$chr_integers", 2)
	piLong     = term.NewIndicator("$chr_long", 1)
	piLookup   = term.NewIndicator("$chr_lookup", 4)
	piMatch    = term.NewIndicator("$chr_match", 2)
	piMember   = term.NewIndicator("$chr_member", 5)
	piNovel    = term.NewIndicator("$chr_novel", 3)
	piRecord   = term.NewIndicator("$chr_record", 2)
	piRemove   = term.NewIndicator("$chr_remove", 2)
)

// storeInliner is inliner for the store's primitives. Written in any other shape
// than the CHR compiler gives them, they stay calls.
func (c *compiler) storeInliner(g *goal) inliner {
	switch g.Indicator {
	case piAlive:
		return test(bytecode.Alive)
	case piDistinct:
		return test(bytecode.Distinct)
	case piMatch:
		if pattern, ok := g.args[1].(*term.Compound); ok && c.areOutputs(g, pattern.Args...) {
			return (*compiler).match
		}
	case piLong:
		return (*compiler).long
	case piNovel, piRecord:
		if _, ok := g.args[0].(term.Int); ok && term.Args(g.args[g.Arity-1]) != nil && len(term.Args(g.args[g.Arity-1])) < bytecode.MaxSlots {
			return (*compiler).history
		}
	case piAny, piGrown, piInsert, piIntegers, piLookup, piRemove:
		if name, ok := g.args[0].(term.Atom); ok && c.program.StoreType(name) != nil {
			return c.typedInliner(g, c.program.StoreType(name))
		}
	}
	return nil
}

func (c *compiler) typedInliner(g *goal, t *store.Type) inliner {
	switch g.Indicator {
	case piAny:
		return func(c *compiler, _ *goal, fail *step) {
			c.emit(step{op: bytecode.All, typ: t, c: def(c.temp()), alt: orBacktrack(fail)})
		}
	case piGrown:
		return func(c *compiler, _ *goal, fail *step) { c.emit(step{op: bytecode.Grown, typ: t, alt: fail}) }
	case piRemove:
		return func(c *compiler, g *goal, _ *step) {
			if susp := c.value(g.args[1]); !susp.isConst() {
				c.emit(step{op: bytecode.Remove, typ: t, a: susp})
			}
		}
	case piIntegers:
		if position, ok := g.args[1].(term.Int); ok && position > 0 {
			return func(c *compiler, _ *goal, fail *step) {
				c.emit(step{op: bytecode.Integers, typ: t, k: heap.Word(position - 1), alt: fail})
			}
		}
	case piInsert:
		if len(term.Args(g.args[2])) == t.Arity && t.Arity < bytecode.MaxSlots && c.areOutputs(g, g.args[3]) {
			return func(c *compiler, g *goal, _ *step) {
				susp, args := c.inSlot(c.value(g.args[1])), c.values(term.Args(g.args[2]))
				c.emit(step{op: bytecode.Insert, typ: t, a: susp, args: args, c: c.define(c.fresh(g.args[3]))})
			}
		}
	case piLookup:
		index, ok := g.args[1].(term.Int)
		key := term.Args(g.args[2])
		ok = ok && (index == 0 && len(key) == 0 || index > 0 && int(index) <= len(t.Indexes) && len(key) == len(t.Indexes[index-1]))
		if ok && c.areOutputs(g, g.args[3]) {
			return func(c *compiler, g *goal, _ *step) {
				s := step{op: bytecode.All, typ: t}
				if index > 0 {
					s.op, s.k, s.args = bytecode.Lookup, heap.Word(index-1), c.values(key)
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
	i := step{op: bytecode.Record, k: heap.Int(int64(g.args[0].(term.Int))), args: c.values(term.Args(g.args[g.Arity-1]))}
	if g.Indicator == piNovel {
		i.op, i.a, i.alt = bytecode.Novel, c.inSlot(c.value(g.args[1])), fail
	}
	c.emit(i)
}

// long is store.IsLong, as a match of that many list cells.
func (c *compiler) long(g *goal, fail *step) {
	from, head, rest := c.inSlot(c.value(g.args[0])), c.slot(), c.slot()
	for range store.LongCursor {
		c.emitMatch(from, term.Cons, []operand{def(head), def(rest)}, fail)
		from = use(rest)
	}
}
