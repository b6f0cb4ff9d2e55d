// Package arith evaluates arithmetic expressions as SWI-Prolog does, on
// unbounded integers and floats.
//
// An expression is first tried as a shallow one on machine integers, which is
// what nearly all are, and then as one of the simplest operations on floats and
// moderate big integers. Anything else is evaluated on a stack of reusable
// numbers, so that only the final result reaches the heap.
package arith

import (
	"math/big"
	"math/rand/v2"
	"unicode"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

const (
	// suspectDepth is the nesting at which an expression is checked for cycles.
	suspectDepth = 512
	// pollInterval is how many subexpressions are visited between looks at the
	// context. Shared subterms can make a small expression exponentially long.
	pollInterval = 1024
	// keptWords is the size of the largest scratch integer that is kept from
	// one evaluation to the next.
	keptWords = 1 << 14
	// bytesPerLevel is about what one level of nesting takes in Go memory.
	bytesPerLevel = 112
)

// Evaluator holds what evaluation reuses from call to call. The zero value is
// ready to use. It serves one machine and must not be copied after use.
type Evaluator struct {
	heap *heap.Heap
	// stack[:top] are the operands so far; the rest wait to be reused.
	stack []*number
	top   int
	// pending holds the functions whose arguments are being evaluated.
	pending []call
	// op is the function being applied, for the context of errors.
	op       Op
	rounding rounding
	// product and remainder receive results that cannot be computed in place.
	product, remainder big.Int
	// oversized notes that scratch space grew beyond what is worth keeping.
	oversized bool
	random    *rand.Rand
}

// call is a compound expression whose first `left` arguments are still to be
// evaluated. Arguments go right to left, which decides which of two errors is
// raised, and leaves the first on top of the stack.
type call struct {
	expr  heap.Word
	left  int
	op    Op
	outer rounding // the mode to restore after roundtoward/2
}

// Eval returns the value of expr. It panics with a *term.Exception if there is
// none.
func (e *Evaluator) Eval(h *heap.Heap, expr heap.Word) heap.Word {
	if n, ok := evalSmall(h, expr, smallDepth); ok {
		return heap.Int(n)
	}
	if expr = h.Deref(expr); h.IsNumber(expr) {
		return expr
	}
	if expr.IsStruct() {
		if value := evalDirect(h, expr); value != 0 {
			return value
		}
	}
	e.begin(h)
	e.evaluate(expr)
	return e.result()
}

// Apply returns the value of op(a, b), or of op(a) if op takes one argument.
// The arguments may be any expressions.
func (e *Evaluator) Apply(h *heap.Heap, op Op, a, b heap.Word) heap.Word {
	if value := applyDirect(h, op, h.Deref(a), h.Deref(b)); value != 0 {
		return value
	}
	e.begin(h)
	arity := functions[op].arity()
	if arity > 1 {
		e.evaluate(b)
	}
	if arity > 0 {
		e.evaluate(a)
	}
	e.apply(op)
	return e.result()
}

// begin discards whatever an evaluation that ended in an error left behind.
func (e *Evaluator) begin(h *heap.Heap) {
	e.trim()
	if e.heap != h {
		e.heap = h
	}
	e.top, e.pending, e.rounding = 0, e.pending[:0], toNearest
}

func (e *Evaluator) result() heap.Word {
	w := e.stack[0].word(e.heap)
	e.trim()
	return w
}

func (e *Evaluator) trim() {
	if e.oversized {
		*e = Evaluator{random: e.random}
	}
}

// push returns a new top of the stack, which holds a stale value.
func (e *Evaluator) push() *number {
	if e.top == len(e.stack) {
		e.stack = append(e.stack, new(number))
	}
	e.top++
	return e.stack[e.top-1]
}

// evaluate pushes the value of root.
func (e *Evaluator) evaluate(root heap.Word) {
	h := e.heap
	expr, nextCheck := h.Deref(root), suspectDepth
	for steps := 1; ; steps++ {
		if steps%pollInterval == 0 {
			h.Poll()
		}
		if !expr.IsStruct() {
			e.pushLeaf(expr)
		} else if e.enter(expr); len(e.pending) == nextCheck {
			e.checkDepth(root)
			nextCheck *= 2
		}
		c := e.reduce()
		if c == nil {
			return
		}
		c.left--
		expr = h.Arg(c.expr, c.left)
	}
}

// enter starts on a compound expression.
func (e *Evaluator) enter(expr heap.Word) {
	f := e.heap.FunctorOf(expr)
	c := call{expr: expr, left: f.Arity(), op: find(f.Name(), f.Arity())}
	if c.op == roundToward {
		c.left, c.outer = 1, e.rounding
		e.rounding = roundingMode(e.heap, e.heap.Arg(expr, 1))
	}
	e.pending = append(e.pending, c)
}

// reduce applies the functions that have all their arguments. It returns the
// innermost that does not, or nil if the expression is done.
func (e *Evaluator) reduce() *call {
	for n := len(e.pending); n > 0; n-- {
		c := &e.pending[n-1]
		switch {
		case c.left > 0:
			return c
		case c.op == unknown:
			f := e.heap.FunctorOf(c.expr)
			panic(notEvaluable(f.Name(), f.Arity()))
		case c.op == roundToward:
			e.rounding = c.outer
		default:
			e.apply(c.op)
		}
		e.pending = e.pending[:n-1]
	}
	return nil
}

// checkDepth is called each time the nesting doubles.
func (e *Evaluator) checkDepth(root heap.Word) {
	if len(e.pending) == suspectDepth && !e.heap.Acyclic(root) {
		panic(explain(e.heap.TypeError("expression", root), "cyclic term"))
	}
	e.oversized = true
	e.heap.Reserve(2 * bytesPerLevel * int64(len(e.pending)))
}

// apply replaces the arguments of op on the stack by its value.
func (e *Evaluator) apply(op Op) {
	e.op = op
	s, top := e.stack, e.top-1
	switch f := &functions[op]; {
	case f.binary != nil:
		x, y := s[top], s[top-1]
		f.binary(e, x, y)
		s[top-1], s[top], e.top = x, y, top
	case f.unary != nil:
		f.unary(e, s[top])
	case f.constant != nil:
		f.constant(e, e.push())
	default:
		f.ternary(e, s[top], s[top-1], s[top-2])
		s[top-2], s[top], e.top = s[top], s[top-2], top-1
	}
}

// pushLeaf pushes the value of anything but a function with arguments.
func (e *Evaluator) pushLeaf(w heap.Word) {
	switch h := e.heap; {
	case w.IsInt():
		e.push().setInt(w.Int())
	case h.IsBig(w):
		x := e.push()
		h.Big(w, &x.big)
		e.settle(x)
	case h.IsFloat(w):
		e.push().setFloat(h.Float(w))
	case w.IsVar():
		panic(term.InstantiationError())
	case w == heap.Nil:
		panic(term.TypeError("evaluable", term.Nil))
	case w.IsAtom():
		op := find(w.Atom(), 0)
		if op == unknown {
			panic(notEvaluable(w.Atom(), 0))
		}
		e.apply(op)
	default:
		e.push().setInt(characterCode(h, w))
	}
}

// characterCode evaluates "a" and [a], which stand for the character's code.
func characterCode(h *heap.Heap, w heap.Word) int64 {
	if h.IsString(w) {
		if r, ok := onlyRune(h.Text(w)); ok {
			return int64(r)
		}
	}
	if !w.IsList() || h.Tail(w) != heap.Nil {
		formal := term.New("type_error", term.Nil, h.Export(w, nil))
		panic(explain(term.Raise(formal), `"x" must hold one character`))
	}
	item := h.Head(w)
	switch {
	case item.IsVar():
		panic(term.InstantiationError())
	case item.IsInt() && 0 <= item.Int() && item.Int() <= unicode.MaxRune:
		return item.Int()
	case item.IsAtom():
		if r, ok := onlyRune(item.Atom().String()); ok {
			return int64(r)
		}
	}
	panic(h.TypeError("character", item))
}

func onlyRune(s string) (rune, bool) {
	r, size := utf8.DecodeRuneInString(s)
	return r, size > 0 && size == len(s)
}
