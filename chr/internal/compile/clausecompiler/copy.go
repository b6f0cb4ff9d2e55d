package clausecompiler

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/internal/term"
)

// copyTerm compiles copy_term/2. For copy_term(R, rule(G, B)), if R is a rule/2, it copies just the
// two arguments and never builds the outer term. G and B are the holes of that pattern.
func (c *compiler) copyTerm(g *goal, _ *step) {
	original, pattern := g.args[0], g.args[1]
	whole := func() { c.copyParts([]operand{c.value(original)}, []term.Term{pattern}) }
	if !exceeds(pattern, 0) || exceeds(pattern, maxOpened) {
		whole()
		return
	}
	for _, v := range term.Vars(original) {
		c.value(v)
	}
	c.either(pattern, func(giveUp *step) {
		d := dissection{compiler: c, giveUp: giveUp}
		d.term(original, pattern)
		c.copyParts(d.parts, d.holes)
	}, whole)
}

func (c *compiler) copyParts(parts []operand, holes []term.Term) {
	finishes := make([]func(), len(holes))
	for n, hole := range holes {
		var dst operand
		dst, finishes[n] = c.output(hole)
		parts = append(parts, dst)
	}
	c.emit(step{op: bytecode.Copy, args: parts})
	for _, finish := range finishes {
		finish()
	}
}

// dissection takes a term apart as far as a pattern's compounds reach.
type dissection struct {
	*compiler
	giveUp *step
	parts  []operand
	holes  []term.Term
}

func (d *dissection) term(t, pattern term.Term) {
	if p, ok := pattern.(*term.Compound); ok {
		if args, ok := term.Match(t, p.Name, len(p.Args)); ok {
			for n, arg := range args {
				d.term(arg, p.Args[n])
			}
			return
		}
	}
	d.operand(d.value(t), pattern)
}

func (d *dissection) operand(o operand, pattern term.Term) {
	p, ok := pattern.(*term.Compound)
	if !ok {
		d.parts, d.holes = append(d.parts, o), append(d.holes, pattern)
		return
	}
	outputs := make([]operand, len(p.Args))
	for n := range outputs {
		outputs[n] = def(d.temp())
	}
	d.emitMatch(o, p.Name, outputs, d.giveUp)
	for n, output := range outputs {
		d.operand(use(output.slot()), p.Args[n])
	}
}
