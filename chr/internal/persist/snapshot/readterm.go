package snapshot

import (
	"math"
	"math/big"

	"github.com/gochr/gochr/chr/internal/run/bigmath"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// termReader builds terms in the heap. Nothing is collected meanwhile, so their
// words stay valid.
type termReader struct {
	input
	h     *heap.Heap
	atoms []term.Atom
	// vars and shared belong to the current scope.
	vars, shared []heap.Word
	todo         []span
	// constants has the numbers and short strings so far, unless it is nil. A file repeats one at
	// each occurrence, though the state that was saved may have had it only once.
	constants map[constant]heap.Word
}

// constant is one as it stands in a file.
type constant struct {
	tag   int
	bytes string
}

// span is the arguments of a compound that are still to be read.
type span struct{ addr, n int }

func (t *termReader) atom() term.Atom { return t.atoms[t.below(len(t.atoms))] }

func (t *termReader) read() heap.Word {
	root, args := t.node(0)
	t.todo = append(t.todo[:0], args)
	for owed := args.n; owed > 0; {
		t.h.Poll()
		last := len(t.todo) - 1
		at := t.todo[last]
		if t.todo[last] = (span{at.addr + 1, at.n - 1}); at.n == 1 {
			t.todo = t.todo[:last]
		}
		w, args := t.node(owed - 1)
		t.h.Fill(at.addr, w)
		if owed += args.n - 1; args.n > 0 {
			t.todo = append(t.todo, args)
		}
	}
	return root
}

// node reads a term without its arguments. owed is how many arguments of the enclosing
// compounds are still to be read.
func (t *termReader) node(owed int) (w heap.Word, args span) {
	tag := t.below(tagReference + 1)
	shared := tag == tagShared
	if shared {
		tag = t.below(tagShared)
	}
	switch tag {
	case tagCompound:
		name := t.atom()
		arity := t.count()
		// Each argument takes a byte, so a small file cannot ask for much memory.
		require(arity > 0 && arity <= heap.MaxArity && owed+arity <= len(t.rest), "a compound lacks its arguments")
		w, args = t.compound(name, arity)
	case tagListCell:
		w, args = t.compound(term.Cons, 2)
	default:
		w = t.leaf(tag)
	}
	if shared {
		t.shared = append(t.shared, w)
	}
	return w, args
}

func (t *termReader) compound(name term.Atom, arity int) (heap.Word, span) {
	w := t.h.NewBlank(name, arity)
	return w, span{t.h.Top - arity, arity}
}

// leaf reads a term that has no arguments, or a reference.
func (t *termReader) leaf(tag int) heap.Word {
	top, from := t.h.Top, t.rest
	w := t.newLeaf(tag)
	if t.constants == nil || t.h.Top == top || isObject(t.h, w) {
		return w
	}
	key := constant{tag, string(from[:len(from)-len(t.rest)])}
	if same, found := t.constants[key]; found {
		t.h.Top = top
		return same
	}
	t.constants[key] = w
	return w
}

func (t *termReader) newLeaf(tag int) heap.Word {
	switch tag {
	case tagVariable:
		return t.vars[t.below(len(t.vars))]
	case tagReference:
		return t.shared[t.below(len(t.shared))]
	case tagAtom:
		return heap.Atom(t.atom())
	case tagEmptyList:
		return heap.Nil
	case tagInteger:
		return t.h.NewInt(t.signed())
	case tagBigInteger:
		return t.h.NewBig(t.big())
	case tagRational:
		num, den := t.big(), t.big()
		require(den.Sign() > 0 && bigmath.For(t.h).GCD(new(big.Int), num, den).BitLen() == 1, "a rational is not in lowest terms")
		return t.h.NewFraction(num, den)
	case tagFloat:
		return t.h.NewFloat(math.Float64frombits(t.fixed()))
	case tagString:
		return t.h.NewString(t.text())
	}
	panic(failure{damaged("a term is of no known kind")})
}

func (t *termReader) big() *big.Int {
	negative := t.flag()
	n := new(big.Int).SetBytes(t.take(t.count()))
	if negative {
		n.Neg(n)
	}
	return n
}
