// Package arith evaluates arithmetic expressions as SWI-Prolog does, on
// unbounded integers, rationals and floats.
//
// An expression is first tried on machine integers, which is
// what nearly all are, and then as one of the simplest operations on floats and
// moderate big integers. Anything else is evaluated on a stack of reusable
// numbers, so that only the final result reaches the heap.
package arith

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

const (
	// suspectDepth is the nesting from which an expression is checked for cycles.
	suspectDepth = 1 << 12
	// pollInterval is how many subexpressions are visited between looks at the
	// context. Shared subterms can make a small expression exponentially long.
	pollInterval = 1024
	// bytesPerLevel is about what one level of nesting takes in Go memory.
	bytesPerLevel = 224
)

// Evaluator holds what evaluation reuses from call to call. The zero value is
// ready to use. It serves one machine and must not be copied after use.
type Evaluator struct {
	// PreferRationals makes / and negative powers exact on integers.
	PreferRationals bool

	heap *heap.Heap
	// stack[:top] are the operands so far, and stack[:reached] all that this
	// evaluation has used. The rest wait to be reused.
	stack        []*number
	top, reached int
	// pending holds the functions whose arguments are being evaluated.
	pending []call
	// waiting is the stack of evalSmall.
	waiting []smallCall
	// op is the function being applied, for the context of errors.
	op       Op
	rounding rounding
	// product and remainder receive results that cannot be computed in place.
	product, remainder big.Int
	// spare holds the steps of an operation on fractions.
	spare [4]big.Int
	// final says that the value of the function being applied is the result,
	// which may be computed in placed, in the heap.
	final  bool
	placed big.Int
	// viewing notes that some integer refers to the heap.
	viewing bool
	// oversized notes that scratch space grew beyond what is worth keeping.
	oversized bool
	// counted is how many words that space had at the last count, and uncounted
	// how many it may have gained since.
	counted, uncounted int
	random             *rand.Rand
	lastError          struct {
		what string
		op   Op
		err  *term.Exception
	}
}

// call is a compound expression whose first `left` arguments are still to be
// evaluated. Arguments go right to left, which decides which of two errors is
// raised, and leaves the first on top of the stack.
type call struct {
	expr  heap.Word
	left  int
	op    Op
	outer rounding // the mode to restore after roundtoward/2
	// postponed says that the second argument is a number, and is pushed only after
	// the first. A long chain such as 1+2+...+n then needs two places on the stack.
	postponed bool
}

// Eval returns the value of expr. It panics with a *term.Exception if there is
// none.
func (e *Evaluator) Eval(h *heap.Heap, expr heap.Word) heap.Word {
	if n, ok := e.evalSmall(h, expr); ok {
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
	return e.evalGeneral(h, expr)
}

func (e *Evaluator) evalGeneral(h *heap.Heap, expr heap.Word) heap.Word {
	e.begin(h)
	defer e.finish()
	e.evaluate(expr, true)
	return e.stack[0].word(h)
}

// Apply returns the value of op(a, b), or of op(a) if op takes one argument.
// The arguments may be any expressions.
func (e *Evaluator) Apply(h *heap.Heap, op Op, a, b heap.Word) heap.Word {
	if value := applyDirect(h, op, h.Deref(a), h.Deref(b)); value != 0 {
		return value
	}
	return e.applyGeneral(h, op, a, b)
}

func (e *Evaluator) applyGeneral(h *heap.Heap, op Op, a, b heap.Word) heap.Word {
	e.begin(h)
	defer e.finish()
	arity := functions[op].arity()
	if arity > 1 {
		e.evaluate(b, false)
	}
	if arity > 0 {
		e.evaluate(a, false)
	}
	e.final = true
	e.apply(op)
	return e.stack[0].word(h)
}

// begin starts an evaluation, which finish must end.
func (e *Evaluator) begin(h *heap.Heap) {
	e.heap = h
	e.top, e.reached, e.pending, e.rounding, e.final = 0, 0, e.pending[:0], toNearest, false
}

// push returns a new top of the stack, which holds a stale value.
func (e *Evaluator) push() *number {
	if e.top == len(e.stack) {
		more := make([]number, min(2+e.top, pollInterval))
		for i := range more {
			e.stack = append(e.stack, &more[i])
		}
	}
	e.top++
	e.reached = max(e.reached, e.top)
	return e.stack[e.top-1]
}

// evaluate pushes the value of root, which may be the final result.
func (e *Evaluator) evaluate(root heap.Word, final bool) {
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
		c := e.reduce(final)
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
	c := call{expr: expr, left: f.Arity(), op: find(f.LentName(), f.Arity())}
	if c.op == roundToward {
		c.left, c.outer = 1, e.rounding
		e.rounding = roundingMode(e.heap, e.heap.Arg(expr, 1))
	} else if c.left == 2 && e.heap.Arg(expr, 0).IsStruct() && e.heap.IsNumber(e.heap.Arg(expr, 1)) {
		c.left, c.postponed = 1, true
	}
	e.pending = append(e.pending, c)
}

// reduce applies the functions that have all their arguments. It returns the
// innermost that does not, or nil if the expression is done.
func (e *Evaluator) reduce(final bool) *call {
	for n := len(e.pending); n > 0; n-- {
		c := &e.pending[n-1]
		switch {
		case c.left > 0:
			return c
		case c.op == unknown:
			f := e.heap.FunctorOf(c.expr)
			panic(notEvaluable(f.LentName(), f.Arity()))
		case c.op == roundToward:
			e.rounding = c.outer
		default:
			if c.postponed {
				e.pushLeaf(e.heap.Arg(c.expr, 1))
				e.stack[e.top-1], e.stack[e.top-2] = e.stack[e.top-2], e.stack[e.top-1]
			}
			e.final = final && n == 1
			e.apply(c.op)
		}
		e.pending = e.pending[:n-1]
	}
	return nil
}

// checkDepth is called each time the nesting doubles.
func (e *Evaluator) checkDepth(root heap.Word) {
	if recurs(e.pending, func(c call) heap.Word { return c.expr }) {
		panic(explain(e.heap.TypeError("expression", root), "cyclic term"))
	}
	e.oversized = true
	e.heap.Reserve(2 * bytesPerLevel * int64(len(e.pending)))
}

// recurs reports whether the call in the middle of a stack is also further down.
// A descent into a cyclic term comes to that once it is deep enough.
func recurs[Call any, ID comparable](stack []Call, id func(Call) ID) bool {
	middle := id(stack[len(stack)/2])
	return slices.ContainsFunc(stack[:len(stack)/2], func(c Call) bool { return id(c) == middle })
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
		e.pushView(w)
	case h.IsFloat(w):
		e.push().setFloat(h.Float(w))
	case h.IsFraction(w):
		e.pushFraction(w)
	case w.IsVar():
		panic(term.InstantiationError())
	case w == heap.Nil:
		panic(term.TypeError("evaluable", term.Nil))
	case w.IsAtom():
		op := find(w.LentAtom(), 0)
		if op == unknown {
			panic(notEvaluable(w.LentAtom(), 0))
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
		if r, ok := onlyRune(item.LentAtom().String()); ok {
			return int64(r)
		}
	}
	panic(h.TypeError("character", item))
}

func onlyRune(s string) (rune, bool) {
	r, size := utf8.DecodeRuneInString(s)
	return r, size > 0 && size == len(s)
}
