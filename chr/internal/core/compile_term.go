package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

const (
	// maxBuilt is the most compounds that a term is built from one by one. A
	// larger term is copied from a template.
	maxBuilt = 2
	// maxOpened is the most compounds that unification or arithmetic takes apart
	// in line. It also bounds the compiler's recursion.
	maxOpened = 64
)

// exceeds reports whether t has more than limit compounds.
func exceeds(t term.Term, limit int) bool {
	term.Walk(t, func(t term.Term) bool {
		if _, ok := t.(*term.Compound); ok {
			limit--
		}
		return limit >= 0
	})
	return limit < 0
}

// leaf returns the operand for a constant, or for a variable, which it defines
// at its first occurrence.
func (c *compiler) leaf(t term.Term) (operand, bool) {
	name, ok := t.(*term.Var)
	if !ok {
		return constant(t)
	}
	v := c.vars[name]
	if v.at == void && v.count > 1 {
		return c.define(v), true
	}
	return v.at, true
}

// value returns a constant or a use for t, building it if need be.
func (c *compiler) value(t term.Term) operand {
	if v := c.fresh(t); v != nil {
		c.emit(instr{op: opNewVar, c: c.define(v)})
	}
	if o, ok := c.leaf(t); ok {
		return o
	}
	slot := c.temp()
	c.put(def(slot), t)
	return use(slot)
}

// parts returns the operands for the arguments of one instruction. It builds the
// inner terms first, since the instruction defines its own variables in order.
func (c *compiler) parts(terms []term.Term) []operand {
	operands := make([]operand, len(terms))
	for n, t := range terms {
		if _, isVar := t.(*term.Var); !isVar {
			operands[n] = c.value(t)
		}
	}
	for n, t := range terms {
		if operands[n] == void {
			operands[n], _ = c.leaf(t)
		}
	}
	return operands
}

// arguments is parts for a call, where even a singleton needs a slot.
func (c *compiler) arguments(terms []term.Term) []operand {
	operands := c.parts(terms)
	for n, o := range operands {
		if o == void {
			operands[n] = def(c.temp())
		}
	}
	return operands
}

// put builds t, which is no leaf, in the slot that dst defines.
func (c *compiler) put(dst operand, t term.Term) {
	compound, ok := t.(*term.Compound)
	if !ok || exceeds(t, maxBuilt) {
		c.template(dst, t)
		return
	}
	args, functor := c.parts(compound.Args), heap.Functor(compound.Name, len(compound.Args))
	if functor == heap.ConsFunctor {
		c.emit(instr{op: opPutList, a: args[0], b: args[1], c: dst})
	} else {
		c.emit(instr{op: opPutStruct, k: functor, args: args, c: dst})
	}
}

func (c *compiler) template(dst operand, t term.Term) {
	record, places := heap.RecordTree(t)
	i := instr{op: opTemplate, c: dst, detail: &detail{record: record}}
	for _, v := range term.Vars(t) {
		if o, _ := c.leaf(v); o != void {
			i.args, i.places = append(i.args, o), append(i.places, places[v])
		}
	}
	c.emit(i)
}

// get unifies a constant or a use with t.
func (c *compiler) get(o operand, t term.Term) {
	compound, ok := t.(*term.Compound)
	c.bound = true
	if k, isConst := constant(t); isConst {
		c.emit(instr{op: opGetConst, a: o, k: heap.Word(k)})
		return
	}
	if !ok || exceeds(t, maxOpened) {
		c.emit(instr{op: opUnify, a: o, b: c.value(t)})
		return
	}
	args := make([]operand, len(compound.Args))
	var inner []int
	for n, arg := range compound.Args {
		if args[n], ok = c.leaf(arg); !ok {
			args[n], inner = def(c.temp()), append(inner, n)
		}
	}
	if functor := heap.Functor(compound.Name, len(args)); functor == heap.ConsFunctor {
		c.emit(instr{op: opGetList, a: o, b: args[0], c: args[1]})
	} else {
		c.emit(instr{op: opGetStruct, a: o, k: functor, args: args})
	}
	for _, n := range inner {
		c.get(use(args[n].slot()), compound.Args[n])
	}
}

// unify compiles =/2.
func (c *compiler) unify(g *goal, _ *instr) {
	left, right := g.args[0], g.args[1]
	if _, isVar := left.(*term.Var); !c.areOutputs(g, left) && (!isVar || c.areOutputs(g, right)) {
		left, right = right, left
	}
	if !c.areOutputs(g, left) {
		c.get(c.value(left), right)
		return
	}
	_, isVar := right.(*term.Var)
	if _, isConst := constant(right); isVar || isConst {
		c.assign(c.fresh(left), c.value(right))
	} else {
		c.put(c.define(c.fresh(left)), right)
	}
}

// loads returns the defs for variables that are outputs, and the moves that set
// them from the arguments of a term.
func (c *compiler) loads(outputs []term.Term) (defs []operand, moves []move) {
	for n, t := range outputs {
		if o, _ := c.leaf(t); o != void {
			defs, moves = append(defs, o), append(moves, move{o.slot(), use(n)})
		}
	}
	return slices.Clip(defs), moves
}
