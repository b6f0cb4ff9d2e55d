package jit

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/isa"
	. "github.com/gochr/gochr/chr/internal/jit/asm" //lint:ignore ST1001 this package is written in its operations
)

// compiler writes the code of one unit.
type compiler struct {
	emitter
	cache
	source  *isa.Unit
	options Options
	blocks  []block
	// start is where a call enters, with its arguments in registers.
	start     Label
	recursive []isa.ProcID

	// i is the instruction being compiled, and following the one that is next.
	i, following *isa.Instr
	// exit leaves i to the interpreter.
	exit Label
}

// block is what the compiler knows of the place before an instruction.
type block struct {
	label Label
	// entry is where to come in with nothing in registers, if that can be done.
	entry Label
	// warm is the top of a search for partners, for those who have its cursor in place.
	warm Label
	// cache is what all the jumps here so far have in common.
	cache
	visited, open, reached bool
	// bare is set if it is reached from Go, by a table or by a jump backward.
	bare bool
}

func newCompiler(a Assembler, shared *[routineCount]uintptr, u *isa.Unit, o Options) *compiler {
	return &compiler{emitter: emitter{Assembler: a, addresses: shared}, source: u, options: o, blocks: make([]block, len(u.Instrs))}
}

// order returns the instructions so that each comes after all that lead to it,
// other than in a loop, and if it can just after the one whose usual successor it is.
func (c *compiler) order() []*isa.Instr {
	type visit struct {
		i    *isa.Instr
		done bool
	}
	order := make([]*isa.Instr, 0, len(c.blocks))
	for todo := []visit{{i: c.source.Instrs[0]}}; len(todo) > 0; {
		v := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch b := &c.blocks[v.i.Index]; {
		case v.done:
			b.open, order = false, append(order, v.i)
		case b.open:
			b.bare = true
		case !b.visited:
			b.visited, b.open, todo = true, true, append(todo, visit{v.i, true})
			c.markEntries(v.i)
			for successor := range v.i.Successors {
				todo = append(todo, visit{i: successor})
			}
		}
	}
	slices.Reverse(order)
	return order
}

// markEntries notes where the code is entered after an instruction.
func (c *compiler) markEntries(i *isa.Instr) {
	switch {
	case i.Op == isa.Try || i.Op == isa.Choice:
		c.blocks[i.Alt.Index].bare = true
	case i.Op == isa.Member:
		c.blocks[i.Index].bare = true
	case i.Op == isa.Call || i.Op == isa.Insert:
		c.blocks[i.Next.Index].bare = true
	case mayCallOut(i):
		if c.blocks[i.Next.Index].bare = true; i.Alt != nil {
			c.blocks[i.Alt.Index].bare = true
		}
	}
}

// mayCallOut reports whether the code of an instruction may leave with CallOut.
func mayCallOut(i *isa.Instr) bool {
	switch i.Op {
	case isa.Builtin, isa.Copy, isa.Goal:
		return true
	case isa.Template:
		return len(i.Record) > maxTemplate
	case isa.Add, isa.Sub, isa.Mul, isa.IntDiv, isa.Mod, isa.Apply:
		return needsEvaluator(i)
	}
	return false
}

func (c *compiler) unit() {
	order := c.order()
	entry := c.here()
	for n := range min(c.source.Name.Arity, passed) {
		c.Move(cached[n], slot(n))
		c.held[n] = unknownValue(isa.Slot(n))
	}
	c.start, c.following = c.here(), order[0]
	c.goTo(order[0])
	for n, i := range order {
		if c.following = nil; n+1 < len(order) {
			c.following = order[n+1]
		}
		if b := &c.blocks[i.Index]; b.reached || b.bare {
			c.begin(i, b)
			if generators[i.Op](c, i) {
				c.goTo(i.Next)
			}
		}
	}
	c.blocks[0].entry = entry
}

func (c *compiler) begin(i *isa.Instr, b *block) {
	c.i, c.exit, c.cache = i, 0, b.cache
	if b.bare {
		c.cache, b.entry = cache{}, c.labelOf(b)
	}
	if c.pinned = 0; b.label != 0 {
		c.Place(b.label)
	}
}

func (c *compiler) labelOf(b *block) Label {
	if b.label == 0 {
		b.label = c.NewLabel()
	}
	return b.label
}

// skip passes over instructions that have no code. It returns nil for backtracking.
func skip(i *isa.Instr) *isa.Instr {
	for i != nil && (i.Op == isa.Sift || i.Op == isa.Fail) {
		if i.Op == isa.Sift {
			i = i.Next
		} else {
			i = i.Alt
		}
	}
	return i
}

// to returns the label for going to an instruction, or with nil for backtracking.
// The jump must be taken with the registers as they are now.
func (c *compiler) to(i *isa.Instr) Label {
	if i = skip(i); i == nil {
		return c.routine(backtrack)
	}
	b := &c.blocks[i.Index]
	if b.warm != 0 && c.held[cursorRegister].holds(i.X) && c.held[cursorRegister].isBound() {
		return b.warm
	}
	c.reach(b)
	return c.labelOf(b)
}

func (c *compiler) reach(b *block) {
	if b.reached {
		b.cache.meet(&c.cache)
	} else {
		b.cache, b.reached = c.cache, true
	}
}

func (c *compiler) goTo(i *isa.Instr) {
	if i != nil && i == c.following {
		c.reach(&c.blocks[i.Index])
	} else {
		c.Jump(c.to(i))
	}
}

// fail returns the label for the failure of the present instruction.
func (c *compiler) fail() Label { return c.to(c.i.Alt) }

func (c *compiler) exitFor(r Reason) Exit { return newExit(r, c.source.Site(), c.i.Index) }

// leaving returns the label of code that leaves for Go at the present instruction.
func (c *compiler) leaving(r Reason) Label { return c.aside(func() { c.leave(c.exitFor(r)) }) }

// interpret returns the label that leaves the present instruction to Go.
func (c *compiler) interpret() Label {
	if c.exit == 0 && mayCallOut(c.i) {
		c.exit = c.leaving(CallOut)
	} else if c.exit == 0 {
		c.exit = c.leaving(Interpret)
	}
	return c.exit
}

// generator writes an instruction, and reports whether its code runs on to Next.
type generator func(c *compiler, i *isa.Instr) bool

// generators has the generator of each Op.
var generators [isa.Ops]generator

func init() {
	generators = [isa.Ops]generator{
		isa.Move: (*compiler).move, isa.NewVar: (*compiler).newVar, isa.Template: (*compiler).template,
		isa.PutList: (*compiler).put, isa.PutPair: (*compiler).put, isa.PutStruct: (*compiler).put,
		isa.Unify: (*compiler).unify, isa.GetConst: (*compiler).getConst,
		isa.GetList: (*compiler).get, isa.GetPair: (*compiler).get, isa.GetStruct: (*compiler).get,

		isa.MatchList: (*compiler).match, isa.MatchPair: (*compiler).match, isa.Match: (*compiler).match,
		isa.Tag: (*compiler).tag, isa.Equal: (*compiler).equal, isa.NotEqual: (*compiler).equal,
		isa.MayUnify: (*compiler).mayUnify, isa.Argument: (*compiler).argument, isa.Compare: (*compiler).compare,

		isa.Add: (*compiler).apply, isa.Sub: (*compiler).apply, isa.Mul: (*compiler).apply, isa.IntDiv: (*compiler).apply,
		isa.Mod: (*compiler).apply, isa.Apply: (*compiler).apply, isa.Eval: (*compiler).eval,

		isa.Call: (*compiler).callProc, isa.Tail: (*compiler).tail, isa.Proceed: (*compiler).proceed, isa.Wake: (*compiler).wake,
		isa.Fail: (*compiler).failure, isa.Switch: (*compiler).choose, isa.Try: (*compiler).try, isa.Choice: (*compiler).try,
		isa.Mark: (*compiler).mark, isa.Cut: (*compiler).cut, isa.SoftCut: (*compiler).softCut, isa.Exit: (*compiler).exitChoice,
		isa.Retreat: (*compiler).retreat, isa.Qualify: (*compiler).qualify, isa.Builtin: (*compiler).builtin, isa.Goal: (*compiler).goal,

		isa.All: (*compiler).all, isa.Lookup: (*compiler).lookup, isa.Member: (*compiler).member,
		isa.Sift: func(*compiler, *isa.Instr) bool { return true }, isa.Insert: (*compiler).insert, isa.Remove: (*compiler).remove,
		isa.Alive: (*compiler).alive, isa.Distinct: (*compiler).distinct, isa.Integers: (*compiler).integers,
		isa.Novel: (*compiler).novel, isa.Record: (*compiler).record,
	}
	for op, g := range generators {
		if g == nil {
			generators[op] = (*compiler).giveUp
		}
	}
}

// giveUp is the generator for what only Go does.
func (c *compiler) giveUp(*isa.Instr) bool {
	c.Jump(c.interpret())
	return false
}
