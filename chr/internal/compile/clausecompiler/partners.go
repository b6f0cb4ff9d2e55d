package clausecompiler

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// loop is a search for one partner, whose tests are being compiled.
type loop struct {
	member *step
	// again is where a failed test goes: to member, or to a Sift before it.
	again *step
	// closed is set after a goal that might raise an error or have an effect,
	// since no later test may move ahead of that.
	closed bool
	// unified is set after a unification, which may make a later == true.
	unified bool
}

// isMember reports whether g is a '$chr_member'/5 that can become a loop.
func (c *compiler) isMember(g *goal) bool {
	if g.kind != goalCall || g.builtin == nil || g.Indicator != piMember {
		return false
	}
	_, outputs, ok := term.Callable(g.args[4])
	return ok && c.areOutputs(g, g.args[2:4]...) && c.areOutputs(g, outputs...)
}

// member starts a loop over a cursor.
func (c *compiler) member(g *goal, fail *step) *loop {
	from := c.value(g.args[0])
	cursor := use(c.slot())
	// A cursor that was just looked up for this loop alone can be written in place,
	// and if it is empty the loop can be skipped.
	name, _ := g.args[0].(*term.Var)
	if last := len(c.code) - 1; last >= 0 && (c.code[last].op == bytecode.Lookup || c.code[last].op == bytecode.All) &&
		c.code[last].c == def(from.slot()) && c.vars[name].count == 2 {
		c.code[last].c, c.code[last].alt = def(cursor.slot()), fail
	} else {
		c.emit(step{op: bytecode.Move, b: from, c: def(cursor.slot())})
	}
	s := step{op: bytecode.Member, a: cursor, b: c.define(c.fresh(g.args[2])), c: def(cursor.slot()), alt: fail}
	s.args = c.outputs(term.Args(g.args[4]))
	s.moves = c.loads(s.args, store.SuspArgs)
	// The first candidate is often the right one, so only later ones are sifted.
	l := &loop{again: label()}
	l.member = c.emit(s)
	l.again.next = l.member
	c.assign(c.fresh(g.args[3]), cursor)
	c.endGoal()
	return l
}

// absorb lets the loop itself reject the candidates that would fail a test, if it can. It reports
// whether that replaces the test. A unification or a comparison must still be compiled.
func (c *compiler) absorb(l *loop, g *goal) bool {
	if l.closed || g.kind != goalCall || g.builtin == nil {
		l.closed = true
		return false
	}
	switch _, isComparison := bytecode.Comparisons[g.Indicator]; {
	case g.Indicator == piDistinct:
		return c.addDistinct(l, g)
	case g.Indicator == piEqual:
		return !l.unified && c.addCheck(l, g, false)
	case g.Indicator == piUnify:
		l.closed, l.unified = !c.addCheck(l, g, true), true
	case isComparison:
		c.addFilter(l, bytecode.Comparisons[g.Indicator], g.args[0], g.args[1])
		l.closed = true
	case g.Indicator == piIs:
		if _, isCompound := g.args[0].(*term.Compound); !isCompound {
			c.addFilter(l, bytecode.Range{}, g.args[0], g.args[1])
		}
		l.closed = true
	default:
		l.closed = g.Indicator != piNotEqual && bytecode.TagTests[g.Indicator] == 0
	}
	return false
}

// source returns where the loop finds a constant or a variable.
func (c *compiler) source(l *loop, t term.Term) (bytecode.Source, bool) {
	o, ok := constant(t)
	if name, isVar := t.(*term.Var); isVar {
		o = c.vars[name].at
		ok = o != void && o != l.member.a && o != use(l.member.b.slot())
	}
	for _, load := range l.member.moves {
		if o == use(int(load.To)) {
			return bytecode.Source{Offset: int(load.From), Value: operand(heap.Nil).arg()}, true
		}
	}
	return bytecode.Source{Value: o.arg()}, ok
}

func (c *compiler) addDistinct(l *loop, g *goal) bool {
	susp, _ := g.args[0].(*term.Var)
	other, ok := c.source(l, g.args[1])
	if !ok || susp == nil || c.vars[susp].at != use(l.member.b.slot()) || other.Offset != 0 || other.Value.K != 0 ||
		slices.ContainsFunc(l.member.args, operand.isUse) {
		return false
	}
	l.member.args = append(l.member.args, use(int(other.Value.Slot)))
	return true
}

// addCheck takes a test that one of the candidate's arguments is identical to
// something known before the loop, or if loose that it may unify with that.
func (c *compiler) addCheck(l *loop, g *goal, loose bool) bool {
	a, aOK := c.source(l, g.args[0])
	b, bOK := c.source(l, g.args[1])
	if a.Offset == 0 {
		a, b = b, a
	}
	if !aOK || !bOK || a.Offset == 0 || b.Offset != 0 {
		return false
	}
	l.member.checks = append(l.member.checks, bytecode.Check{Offset: a.Offset, Value: b.Value, Loose: loose})
	return true
}

// addFilter copies a comparison with at most one operation into the loop.
func (c *compiler) addFilter(l *loop, r bytecode.Range, left, right term.Term) {
	if _, isCompound := right.(*term.Compound); isCompound {
		left, right = right, left
		r = r.Mirror()
	}
	t, terms := bytecode.Filter{Op: arith.Add, Low: uint64(r.Low), Span: uint64(r.High - r.Low)}, []term.Term{left, term.Int(0), right}
	if op, args, ok := operation(left); ok && len(args) == 2 {
		t.Op, terms[0], terms[1] = op, args[0], args[1]
	}
	for n, to := range []*bytecode.Source{&t.A, &t.B, &t.C} {
		var ok bool
		if *to, ok = c.source(l, terms[n]); !ok {
			return
		}
	}
	// What the filter reads is live here anyway, for the test that it copies.
	l.again.op, l.again.a, l.again.Detail = bytecode.Sift, l.member.a, &bytecode.Detail{Filter: &t}
	c.aside = append(c.aside, l.again)
}
