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
		if _, ok := g.args[0].(term.Int); ok && argsOf(g.args[g.Arity-1]) != nil {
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
		return func(c *compiler, _ *goal, fail *instr) {
			cursor := c.temp()
			c.emit(instr{op: opLookup, typ: t, c: def(cursor)})
			c.emit(instr{op: opNotEqual, a: operand(heap.Nil), b: use(cursor), alt: fail})
		}
	case piRemove:
		return func(c *compiler, g *goal, _ *instr) {
			if susp := c.value(g.args[1]); !susp.isConst() {
				c.emit(instr{op: opRemove, typ: t, a: susp})
			}
		}
	case piIntegers:
		if position, ok := g.args[1].(term.Int); ok && position > 0 {
			return func(c *compiler, _ *goal, fail *instr) {
				c.emit(instr{op: opIntegers, typ: t, k: heap.Word(position - 1), alt: fail})
			}
		}
	case piInsert:
		if len(argsOf(g.args[2])) == t.Arity && c.areOutputs(g, g.args[3]) {
			return func(c *compiler, g *goal, _ *instr) {
				susp, args := c.value(g.args[1]), c.values(argsOf(g.args[2]))
				c.emit(instr{op: opInsert, typ: t, a: susp, args: args, c: c.define(c.fresh(g.args[3]))})
			}
		}
	case piLookup:
		index, ok := g.args[1].(term.Int)
		key := argsOf(g.args[2])
		ok = ok && (index == 0 && len(key) == 0 || index > 0 && int(index) <= len(t.Indexes) && len(key) == len(t.Indexes[index-1]))
		if ok && c.areOutputs(g, g.args[3]) {
			return func(c *compiler, g *goal, _ *instr) {
				args := c.values(key)
				c.emit(instr{op: opLookup, typ: t, k: heap.Word(index - 1), args: args, c: c.define(c.fresh(g.args[3]))})
			}
		}
	}
	return nil
}

func (c *compiler) values(terms []term.Term) []operand {
	operands := make([]operand, len(terms))
	for n, t := range terms {
		operands[n] = c.value(t)
	}
	return operands
}

func (c *compiler) match(g *goal, fail *instr) {
	pattern := g.args[1].(*term.Compound)
	i := instr{op: opMatch, a: c.value(g.args[0]), k: heap.Functor(pattern.Name, len(pattern.Args)), alt: fail}
	i.args, i.moves = c.loads(pattern.Args)
	c.emit(i)
}

func (c *compiler) history(g *goal, fail *instr) {
	i := instr{op: opRecord, k: heap.Int(int64(g.args[0].(term.Int))), args: c.values(argsOf(g.args[g.Arity-1]))}
	if g.Indicator == piNovel {
		i.op, i.a, i.alt = opNovel, c.value(g.args[1]), fail
	}
	c.emit(i)
}

// isMember reports whether g is a '$chr_member'/5 that can become a loop.
func (c *compiler) isMember(g *goal) bool {
	if g.kind != goalCall || g.builtin == nil || g.Indicator != piMember {
		return false
	}
	_, outputs, ok := term.Callable(g.args[4])
	return ok && c.areOutputs(g, g.args[2:4]...) && c.areOutputs(g, outputs...)
}

// member starts a loop over a cursor, and returns where to go for the next
// candidate.
func (c *compiler) member(g *goal, fail *instr) *instr {
	from, cursor := c.value(g.args[0]), c.slot()
	// A cursor that was just looked up for this loop alone can be written in place.
	name, _ := g.args[0].(*term.Var)
	if last := len(c.code) - 1; last >= 0 && c.code[last].op == opLookup && c.code[last].c == def(from.slot()) && c.vars[name].count == 2 {
		c.code[last].c = def(cursor)
	} else {
		c.emit(instr{op: opMove, a: from, c: def(cursor)})
	}
	i := instr{op: opMember, a: use(cursor), b: c.define(c.fresh(g.args[2])), alt: fail}
	i.args, i.moves = c.loads(argsOf(g.args[4]))
	loop := c.emit(i)
	c.assign(c.fresh(g.args[3]), use(cursor))
	c.endGoal()
	return loop
}
