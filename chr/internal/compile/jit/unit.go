package jit

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	. "github.com/gochr/gochr/chr/internal/compile/jit/asm" //lint:ignore ST1001 this package is written in its operations
)

// compiler writes the code of one unit.
type compiler struct {
	emitter
	cache
	source  *bytecode.Unit
	options Options
	blocks  []block
	// start is where a call enters, with its arguments in registers.
	start     Label
	recursive []bytecode.ProcID

	// i is the instruction being compiled, and following the one whose code will come next.
	i, following *bytecode.Instr
	// exit is the label that leaves i to the interpreter, or 0 until one is needed.
	exit Label
}

// block is what the compiler knows of the place before an instruction.
type block struct {
	label Label
	// entry is where to come in with nothing in registers, if that can be done.
	entry Label
	// warm is a second way into a Member, which skips loading the cursor. It is for the
	// jumps back from failed tests, when the cursor is still in its register.
	warm Label
	// cache is what all the jumps here so far have in common.
	cache
	// visited and open belong to order: open is set while it is among the successors.
	// reached says that some code written so far leads here.
	visited, open, reached bool
	// bare says that nothing can be assumed of the registers here, because code arrives
	// from Go, from a return, from backtracking or by a jump backward.
	bare bool
}

func newCompiler(a Assembler, shared *[routineCount]uintptr, u *bytecode.Unit, o Options) *compiler {
	return &compiler{emitter: emitter{Assembler: a, addresses: shared}, source: u, options: o, blocks: make([]block, len(u.Instrs))}
}

// order returns the instructions in reverse postorder. Loops aside, each then comes after all
// that lead to it, so what its registers hold is known when it is written. Most come just
// after the one whose usual successor they are, which spares a jump.
func (c *compiler) order() []*bytecode.Instr {
	type visit struct {
		i    *bytecode.Instr
		done bool
	}
	order := make([]*bytecode.Instr, 0, len(c.blocks))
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
func (c *compiler) markEntries(i *bytecode.Instr) {
	switch {
	case i.Op == bytecode.Try || i.Op == bytecode.Choice:
		c.blocks[i.Alt.Index].bare = true
	case i.Op == bytecode.Member:
		c.blocks[i.Index].bare = true
	case i.Op == bytecode.Call || i.Op == bytecode.Insert:
		c.blocks[i.Next.Index].bare = true
	case mayCallOut(i):
		if c.blocks[i.Next.Index].bare = true; i.Alt != nil {
			c.blocks[i.Alt.Index].bare = true
		}
	}
}

// mayCallOut reports whether the code of an instruction may leave with CallOut.
func mayCallOut(i *bytecode.Instr) bool {
	switch i.Op {
	case bytecode.Builtin, bytecode.Copy, bytecode.Goal:
		return true
	case bytecode.Template:
		return len(i.Record) > maxTemplate
	case bytecode.Add, bytecode.Sub, bytecode.Mul, bytecode.IntDiv, bytecode.Mod, bytecode.Apply:
		return needsEvaluator(i)
	}
	return false
}

func (c *compiler) unit() {
	order := c.order()
	entry := c.here()
	for n := range min(c.source.Name.Arity, passed) {
		c.Move(cached[n], slot(n))
		c.held[n] = unknownValue(bytecode.Slot(n))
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

func (c *compiler) begin(i *bytecode.Instr, b *block) {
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
func skip(i *bytecode.Instr) *bytecode.Instr {
	for i != nil && (i.Op == bytecode.Sift || i.Op == bytecode.Fail) {
		if i.Op == bytecode.Sift {
			i = i.Next
		} else {
			i = i.Alt
		}
	}
	return i
}

// to returns the label for going to an instruction, or with nil for backtracking.
// The jump must be taken with the registers as they are now.
func (c *compiler) to(i *bytecode.Instr) Label {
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

func (c *compiler) goTo(i *bytecode.Instr) {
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
type generator func(c *compiler, i *bytecode.Instr) bool

// generators has the generator of each Op.
var generators [bytecode.Ops]generator

func init() {
	generators = [bytecode.Ops]generator{
		bytecode.Move: (*compiler).move, bytecode.NewVar: (*compiler).newVar, bytecode.Template: (*compiler).template,
		bytecode.PutList: (*compiler).put, bytecode.PutPair: (*compiler).put, bytecode.PutStruct: (*compiler).put, bytecode.Copy: (*compiler).copyArgs,
		bytecode.Unify: (*compiler).unify, bytecode.GetConst: (*compiler).getConst,
		bytecode.GetList: (*compiler).get, bytecode.GetPair: (*compiler).get, bytecode.GetStruct: (*compiler).get,

		bytecode.MatchList: (*compiler).match, bytecode.MatchPair: (*compiler).match, bytecode.Match: (*compiler).match,
		bytecode.Tag: (*compiler).tag, bytecode.Equal: (*compiler).equal, bytecode.NotEqual: (*compiler).equal,
		bytecode.MayUnify: (*compiler).mayUnify, bytecode.Argument: (*compiler).argument, bytecode.Compare: (*compiler).compare,

		bytecode.Add: (*compiler).apply, bytecode.Sub: (*compiler).apply, bytecode.Mul: (*compiler).apply, bytecode.IntDiv: (*compiler).apply,
		bytecode.Mod: (*compiler).apply, bytecode.Apply: (*compiler).apply, bytecode.Eval: (*compiler).eval,

		bytecode.Call: (*compiler).callProc, bytecode.Tail: (*compiler).tail, bytecode.Proceed: (*compiler).proceed, bytecode.Wake: (*compiler).wake,
		bytecode.Fail: (*compiler).failure, bytecode.Switch: (*compiler).choose, bytecode.Try: (*compiler).try, bytecode.Choice: (*compiler).try,
		bytecode.Mark: (*compiler).mark, bytecode.Cut: (*compiler).cut, bytecode.SoftCut: (*compiler).softCut, bytecode.Exit: (*compiler).exitChoice,
		bytecode.Retreat: (*compiler).retreat, bytecode.Qualify: (*compiler).qualify, bytecode.Builtin: (*compiler).builtin, bytecode.Goal: (*compiler).goal,
		bytecode.Countdown: (*compiler).countDown,

		bytecode.All: (*compiler).all, bytecode.Lookup: (*compiler).lookup, bytecode.Member: (*compiler).member,
		bytecode.Sift: func(*compiler, *bytecode.Instr) bool { return true }, bytecode.Insert: (*compiler).insert, bytecode.Remove: (*compiler).remove,
		bytecode.Grown: (*compiler).grown,
		bytecode.Alive: (*compiler).alive, bytecode.Distinct: (*compiler).distinct, bytecode.Integers: (*compiler).integers,
		bytecode.Novel: (*compiler).novel, bytecode.Record: (*compiler).record,
	}
	for op, g := range generators {
		if g == nil {
			generators[op] = (*compiler).giveUp
		}
	}
}

// giveUp is the generator for what only Go does.
func (c *compiler) giveUp(*bytecode.Instr) bool {
	c.Jump(c.interpret())
	return false
}
