package arith

// This file decides where big integers are kept. Operands are read where they lie
// in the heap, intermediate results go to storage that the evaluator reuses, and
// the final one is computed in the heap's free space.

import (
	"math/big"
	"math/bits"

	"github.com/gochr/gochr/chr/internal/run/bigmath"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

const (
	// keptWords is the size of the largest scratch integer that is kept from
	// one evaluation to the next.
	keptWords = 1 << 14
	wordBytes = bits.UintSize / 8
)

// calculator returns one that counts the evaluator's own memory as well as its
// scratch space, and besides those a result of so many words.
func (e *Evaluator) calculator(words int) bigmath.Calculator {
	c := bigmath.For(e.heap)
	if words <= keptWords && !e.oversized {
		return c
	}
	e.oversized = true
	e.heap.Poll()
	// Counting at each operation would take quadratic time in a deep expression.
	if e.uncounted += 1 + words; e.uncounted >= len(e.stack) {
		e.counted, e.uncounted = e.countWords(), words
	}
	return c.Holding(int64(e.counted+e.uncounted) * wordBytes)
}

// countWords returns the size of the evaluator's own integers.
func (e *Evaluator) countWords() int {
	words := cap(e.product.Bits()) + cap(e.remainder.Bits())
	for i := range e.spare {
		words += cap(e.spare[i].Bits())
	}
	for _, x := range e.stack {
		words += cap(x.big.Bits()) + cap(x.denominator.Bits())
	}
	return words
}

// destination returns where to compute an integer of up to so many words, for
// settleFrom. It is no operand's storage.
func (e *Evaluator) destination(words int) *big.Int {
	if words > keptWords {
		e.calculator(words)
	}
	if !e.final {
		return &e.product
	}
	e.final, e.viewing = false, true
	return e.placed.SetBits(e.heap.FreeLimbs(words))
}

// limit refuses to compute an integer that has at least this many bits, if they are too many.
func (e *Evaluator) limit(size int64) {
	if size > MaxBits {
		panic(e.tooLarge())
	}
}

// settle makes the integer that was computed in x.big the value of x.
func (e *Evaluator) settle(x *number) {
	x.inHeap = false
	e.classify(x, &x.big)
}

// settleFrom gives x the value of the scratch integer z, and z the storage of x.
func (e *Evaluator) settleFrom(x *number, z *big.Int) {
	if x.inHeap = z == &e.placed; x.inHeap {
		x.view = *z
		e.classify(x, z)
		return
	}
	x.big, *z = *z, x.big
	e.classify(x, &x.big)
}

func (e *Evaluator) classify(x *number, value *big.Int) {
	x.kind = bigKind
	if cap(value.Bits()) > keptWords {
		e.oversized = e.oversized || !x.inHeap
		e.limit(int64(value.BitLen()))
	}
	if value.IsInt64() {
		x.setInt(value.Int64())
	}
}

// pushView pushes a big integer of the heap.
func (e *Evaluator) pushView(w heap.Word) {
	x := e.push()
	x.inHeap, e.viewing = true, true
	e.classify(x, e.heap.View(w, &x.view))
}

// pushFraction pushes a fraction of the heap.
func (e *Evaluator) pushFraction(w heap.Word) {
	x := e.push()
	x.kind, x.inHeap, e.viewing = fractionKind, true, true
	e.heap.ViewFraction(w, &x.view, &x.denominatorView)
}

// finish ends an evaluation, whether or not it gave a value.
func (e *Evaluator) finish() {
	if e.oversized {
		*e = Evaluator{PreferRationals: e.PreferRationals, random: e.random}
	} else if e.viewing {
		for _, x := range e.stack[:e.reached] {
			x.view, x.denominatorView = big.Int{}, big.Int{}
		}
		e.placed, e.viewing = big.Int{}, false
	}
}

// Digits is n.Text(base), within the memory limit of h, and cancelled with it.
func Digits(h *heap.Heap, n *big.Int, base int) string {
	return bigmath.For(h).Text(n, base)
}
