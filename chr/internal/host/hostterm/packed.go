package hostterm

import (
	"io"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/ichiban/prolog/engine"
)

// Packer copies small terms out of the heap at little cost, for a receiver that may never look into
// them. It copies their cells into a chunk, and makes each term of the host when Arg asks for it.
// What it has returned never changes, so any goroutine may keep and read that.
type Packer struct {
	chunk *chunk
	// words and others count what is taken of the chunk, and the ends say how far one call of Pack may go.
	words, others       int
	wordsEnd, othersEnd int
	// Results are cut from these, so that most calls allocate nothing. used counts what is taken of each.
	terms     *[batch]engine.Term
	compounds *[batch]packed
	used      int

	vars  []packedVar
	atoms map[heap.Word]engine.Term
}

type packedVar struct{ from, to heap.Word }

// The sizes of a chunk, and how much of it one call of Pack may take. Clearing and collecting
// memory is most of the cost, so chunks and batches just fill a size class of Go's allocator.
const (
	chunkWords, packWords   = 3069, 256
	chunkOthers, packOthers = 511, 32
	batch                   = 255
)

// chunk holds terms. Small integers, permanent atoms and functors are the heap's own words. A compound
// points to its functor in words, a box to one of the others, and a variable has its number on the host.
type chunk struct {
	names *Names
	// others is nil until there is one.
	others *[chunkOthers]engine.Term
	words  [chunkWords]heap.Word
}

// Pack returns callable terms as terms of the host, or nil if they are too large.
func (p *Packer) Pack(names *Names, h *heap.Heap, roots []heap.Word) []engine.Term {
	if len(roots) > batch {
		return nil
	}
	if p.chunk == nil || p.words+packWords > chunkWords || p.others+packOthers > chunkOthers {
		p.chunk, p.words, p.others = &chunk{names: names}, 0, 0
	}
	if p.terms == nil || p.used+len(roots) > batch {
		p.terms, p.compounds, p.used = new([batch]engine.Term), new([batch]packed), 0
	}
	c, words, others := p.chunk, p.words, p.others
	p.wordsEnd, p.othersEnd, p.vars = words+packWords, others+packOthers, p.vars[:0]
	terms, fits := p.terms[p.used:p.used+len(roots):p.used+len(roots)], true
	for i := 0; i < len(roots) && fits; i++ {
		var w heap.Word
		if w, fits = p.copy(h, roots[i]); fits && w.IsStruct() {
			compound := &p.compounds[p.used+i]
			compound.chunk, compound.at = c, w.Addr()
			terms[i] = compound
		} else if fits {
			terms[i] = p.atom(w)
		}
	}
	// Each compound that this scan meets is appended, and so is scanned in its turn.
	for at := words; at < p.words && fits; at++ {
		if w := c.words[at]; !w.IsInt() && w.Tag() < heap.TagHeader {
			c.words[at], fits = p.copy(h, w)
		}
	}
	if !fits {
		p.words, p.others = words, others
		return nil
	}
	p.used += len(roots)
	return terms
}

// copy returns what stands for a word in the chunk. It leaves the arguments of a compound as the heap has them.
func (p *Packer) copy(h *heap.Heap, w heap.Word) (_ heap.Word, fits bool) {
	c := p.chunk
	switch w = heap.Deref(h.Cells, w); {
	case w.IsCompound():
		functor, args, at := h.FunctorOf(w), h.Args(w), p.words
		if p.words += 1 + len(args); p.words > p.wordsEnd {
			return 0, false
		}
		functor.Name() // The host is going to keep it for good.
		c.words[at] = functor
		for i, arg := range args {
			c.words[at+1+i] = arg
		}
		return heap.Pointer(heap.TagStruct, at), true
	case w.IsVar():
		return p.variable(w), true
	case w.IsBox() || w.IsAtom() && w.LentAtom().Transient():
		if p.others == p.othersEnd {
			return 0, false
		}
		if c.others == nil {
			c.others = new([chunkOthers]engine.Term)
		}
		if w.IsBox() {
			c.others[p.others] = FromConstant(c.names, h.Lend(w, nil))
		} else {
			c.others[p.others] = spelled{text: w.LentAtom().String()}
		}
		p.others++
		return heap.Pointer(heap.TagBox, p.others-1), true
	}
	return w, true
}

func (p *Packer) variable(w heap.Word) heap.Word {
	for _, v := range p.vars {
		if v.from == w {
			return v.to
		}
	}
	p.vars = append(p.vars, packedVar{w, heap.Word(engine.NewVariable()) << heap.TagBits})
	return p.vars[len(p.vars)-1].to
}

// atom remembers the constraints without arguments, since the host is slow to look up a name.
func (p *Packer) atom(w heap.Word) engine.Term {
	t := p.atoms[w]
	if t == nil {
		if t = p.chunk.term(w); p.atoms == nil {
			p.atoms = map[heap.Word]engine.Term{}
		}
		if w.IsAtom() {
			p.atoms[w] = t
		}
	}
	return t
}

func (c *chunk) term(w heap.Word) engine.Term {
	switch {
	case w.IsInt():
		return engine.Integer(w.Int())
	case w.IsAtom():
		return FromConstant(c.names, w.LentAtom())
	case w.IsStruct():
		return &packed{c, w.Addr()}
	case w.IsBox():
		return unspelled(c.others[w.Addr()])
	}
	return engine.Variable(w >> heap.TagBits)
}

// packed is a compound in a chunk.
type packed struct {
	chunk *chunk
	at    int
}

func (c *packed) Functor() engine.Atom {
	return FromAtom(swapListFunctor(c.chunk.words[c.at].LentName(), c.Arity()))
}

func (c *packed) Arity() int { return c.chunk.words[c.at].Arity() }

func (c *packed) Arg(n int) engine.Term { return c.chunk.term(c.chunk.words[c.at+1:][:c.Arity()][n]) }

func (c *packed) WriteTerm(w io.Writer, opts *engine.WriteOptions, env *engine.Env) error {
	return engine.WriteCompound(w, c, opts, env)
}

func (c *packed) Compare(t engine.Term, env *engine.Env) int {
	return engine.CompareCompound(c, t, env)
}
