package clausecompiler

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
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
		c.emit(step{op: bytecode.NewVar, c: c.define(v)})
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

// values returns a constant or a use for each of the terms.
func (c *compiler) values(terms []term.Term) []operand {
	operands := make([]operand, len(terms))
	for n, t := range terms {
		operands[n] = c.value(t)
	}
	return operands
}

// inSlot returns a use for a constant or a use.
func (c *compiler) inSlot(o operand) operand {
	if !o.isConst() {
		return o
	}
	slot := c.temp()
	c.emit(step{op: bytecode.Move, b: o, c: def(slot)})
	return use(slot)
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
		c.emit(step{op: bytecode.PutList, args: args, c: dst})
	} else {
		c.emit(step{op: bytecode.PutStruct, k: functor, args: args, c: dst})
	}
}

func (c *compiler) template(dst operand, t term.Term) {
	record, homes := heap.RecordTree(t)
	s := step{op: bytecode.Template, c: dst, Detail: &bytecode.Detail{Record: record}}
	// The cell that is a variable comes before the others that refer to it.
	for _, name := range term.Vars(t) {
		if o, _ := c.leaf(name); o != void {
			s.args, s.Places = append(s.args, o), append(s.Places, int32(homes[name]))
		} else {
			s.Pointers = append(s.Pointers, int32(homes[name]))
		}
	}
	names := make(map[int]*term.Var, len(homes))
	for name, home := range homes {
		names[home] = name
	}
	for place, w := range record.Pointers() {
		if !w.IsVar() && place > 0 {
			s.Pointers = append(s.Pointers, int32(place))
		} else if w.IsVar() && w.Addr() != place {
			s.args, s.Places = append(s.args, c.vars[names[w.Addr()]].at), append(s.Places, int32(place))
		}
	}
	c.emit(s)
}

// get unifies a constant or a use with t.
func (c *compiler) get(o operand, t term.Term) {
	o, c.bound = c.inSlot(o), true
	if !exceeds(t, maxBuilt) || exceeds(t, maxOpened) || c.program.ChecksOccurs() {
		c.open(o, t)
		return
	}
	// An unbound variable is best given the whole term at once.
	c.either(t, func(bound *step) {
		c.emit(step{op: bytecode.Tag, a: o, k: bytecode.VarTags, alt: bound})
		c.emit(step{op: bytecode.Unify, a: o, b: c.value(t)})
	}, func() { c.open(o, t) })
}

// either emits two ways to give the variables of t their values. The first may
// go to the second as long as it has bound nothing.
func (c *compiler) either(t term.Term, first func(giveUp *step), second func()) {
	var fresh []*variable
	for _, name := range term.Vars(t) {
		if v := c.fresh(name); v != nil && v.count > 1 {
			fresh = append(fresh, v)
		}
	}
	defer c.giveHomes(fresh)()
	giveUp, end, assigned := label(), label(), len(c.assigned)
	first(giveUp)
	c.emit(step{op: bytecode.Jump, next: end})
	c.forget(assigned)
	c.place(giveUp)
	second()
	c.place(end)
}

// output returns where a step is to put a result that must unify with t, and the
// function to call once the step has been emitted.
func (c *compiler) output(t term.Term) (dst operand, finish func()) {
	if v := c.fresh(t); v != nil {
		return c.define(v), func() {}
	}
	dst = def(c.temp())
	return dst, func() {
		c.open(use(dst.slot()), t)
		c.bound = true
	}
}

// open unifies a use with t, one compound at a time.
func (c *compiler) open(o operand, t term.Term) {
	if k, isConst := constant(t); isConst {
		c.emit(step{op: bytecode.GetConst, a: o, k: heap.Word(k)})
		return
	}
	if c.program.ChecksOccurs() && !c.isLinear(t) {
		unify := c.program.Callee(term.System, piUnify).Native
		c.emit(step{op: bytecode.Builtin, args: []operand{o, c.value(t)}, Detail: unify.Detail, module: term.System})
		return
	}
	compound, ok := t.(*term.Compound)
	if !ok || exceeds(t, maxOpened) {
		c.emit(step{op: bytecode.Unify, a: o, b: c.inSlot(c.value(t))})
		return
	}
	s := step{op: bytecode.GetStruct, a: o, k: heap.Functor(compound.Name, len(compound.Args)), args: make([]operand, len(compound.Args))}
	if s.k == heap.ConsFunctor {
		s.op = bytecode.GetList
	}
	var inner []int
	for n, arg := range compound.Args {
		if s.args[n], ok = c.leaf(arg); !ok {
			inner = append(inner, n)
		}
		// The instructions for two arguments have no case for a void one.
		if !ok || s.args[n] == void && len(s.args) == 2 {
			s.args[n] = def(c.temp())
		}
	}
	c.emit(s)
	for _, n := range inner {
		c.open(use(s.args[n].slot()), compound.Args[n])
	}
}

// isLinear reports whether the variables of t have no value yet and occur once in
// it, so that unifying t cannot make a cycle.
func (c *compiler) isLinear(t term.Term) bool {
	seen, linear := map[*variable]bool{}, true
	term.Walk(t, func(t term.Term) bool {
		if _, isVar := t.(*term.Var); isVar {
			v := c.fresh(t)
			linear, seen[v] = linear && v != nil && !seen[v], true
		}
		return linear
	})
	return linear
}

// unify compiles =/2.
func (c *compiler) unify(g *goal, _ *step) {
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

// outputs returns the defs for variables that have no value yet.
func (c *compiler) outputs(vars []term.Term) []operand {
	defs := make([]operand, len(vars))
	for n, t := range vars {
		defs[n] = c.define(c.fresh(t))
	}
	return defs
}

// loads returns the moves that set outputs from consecutive cells of a term.
func (c *compiler) loads(outputs []operand, first int) []bytecode.Transfer {
	c.tooComplex = c.tooComplex || first+len(outputs) > bytecode.MaxSlots
	moves := make([]bytecode.Transfer, len(outputs))
	for n, o := range outputs {
		moves[n] = bytecode.Transfer{To: bytecode.Slot(o.slot()), From: bytecode.Slot(first + n)}
	}
	return moves
}

// emitMatch takes a compound apart without binding anything, or goes to fail.
func (c *compiler) emitMatch(o operand, name term.Atom, outputs []operand, fail *step) {
	s := step{op: bytecode.MatchPair, a: c.inSlot(o), k: heap.Functor(name, len(outputs)), alt: fail}
	if len(outputs) != 2 {
		s.op, s.args, s.moves = bytecode.Match, outputs, c.loads(outputs, 1)
	} else if s.b, s.c = outputs[0], outputs[1]; name == term.Cons {
		s.op = bytecode.MatchList
	}
	c.emit(s)
}
