package plaindata

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// operation writes a prefix or infix operator with its operands.
func (p *writer) operation(text []byte, w heap.Word, allowed, depth int) []byte {
	name, last := p.FunctorOf(w).LentName(), len(p.Args(w))-1
	priority, left, right := p.Ops.Infix(name)
	if last == 0 {
		priority, right = p.Ops.Prefix(name)
	}
	if priority == 0 || name == term.Bar {
		return nil
	}
	if priority > allowed {
		return then(p.operation(append(text, '('), w, maxPriority, depth), ')')
	}
	// Another operator of this priority may need parentheses all the same.
	operand := p.Arg(w, last)
	if right == priority && operand.IsStruct() && p.FunctorOf(operand) != p.FunctorOf(w) && p.hasPriority(p.FunctorOf(operand), priority) {
		return nil
	}
	if last == 0 {
		return p.rightOperand(p.atom(text, name), operand, right, depth, name)
	}
	if text = p.operand(text, p.Arg(w, 0), left, depth); text == nil {
		return nil
	}
	if name == term.Comma {
		return p.operand(append(text, ','), operand, right, depth)
	}
	start := len(text)
	if text = p.atom(text, name); !isPlainSeam(text, start) {
		return nil
	}
	if joins(text[start-1], text[start]) {
		text = append(slices.Insert(text, start, ' '), ' ')
	}
	return p.rightOperand(text, operand, right, depth, term.Nil)
}

// hasPriority reports whether a functor may be an infix or postfix operator of that priority.
func (p *writer) hasPriority(functor heap.Word, priority int) bool {
	name := functor.LentName()
	if functor.Arity() == 1 {
		before, _ := p.Ops.Prefix(name)
		return before == 0 && p.Ops.IsOp(name)
	}
	between, _, _ := p.Ops.Infix(name)
	return between == priority
}

// operand gives up if the operand has no text.
func (p *writer) operand(text []byte, w heap.Word, priority, depth int) []byte {
	start := len(text)
	if w.IsAtom() && p.Ops.IsOp(w.LentAtom()) {
		return nil
	}
	if text = p.term(text, w, priority, depth); len(text) <= start {
		return nil
	}
	return text
}

// rightOperand sets an operand off from the operator before it, where it must. That is
// prefix, or with Nil an infix one.
func (p *writer) rightOperand(text []byte, w heap.Word, priority, depth int, prefix term.Atom) []byte {
	start := len(text)
	if text = p.operand(text, w, priority, depth); !isPlainSeam(text, start) || text[start] == '{' {
		return nil
	}
	next := text[start]
	if joins(text[start-1], next) || prefix != term.Nil && next == '(' || prefix == term.Minus && classes[next] == digit {
		return slices.Insert(text, start, ' ')
	}
	return text
}

// isPlainSeam reports whether there is ASCII on both sides of a position.
func isPlainSeam(text []byte, at int) bool {
	return 0 < at && at < len(text) && text[at-1] <= '~' && text[at] <= '~'
}

// joins reports whether two characters of different tokens would read as one token.
func joins(last, next byte) bool {
	before, after := classes[last], classes[next]
	switch {
	case before >= lower:
		return after >= lower || before == digit && next == '\''
	case before == symbol:
		return after == symbol
	}
	return last == next && (last == '\'' || last == '"' || last == '`')
}
