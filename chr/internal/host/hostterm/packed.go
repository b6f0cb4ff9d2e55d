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
	// These count what is taken of the chunk.
	words, others, terms int
	vars                 []packedVar
	atoms                map[heap.Word]engine.Term
}

type packedVar struct{ from, to heap.Word }

// The sizes of a chunk, and how much of it one call of Pack may take.
const (
	chunkWords, packWords   = 1536, 256
	chunkOthers, packOthers = 160, 32
	chunkTerms              = 384
)

// chunk holds terms. Small integers, permanent atoms and functors are the heap's own words. A compound
// points to its functor in words, a box to one of the others, and a variable has its number on the host.
type chunk struct {
	names     *Names
	others    [chunkOthers]engine.Term
	terms     [chunkTerms]engine.Term
	compounds [chunkTerms]packed
	words     [chunkWords]heap.Word
}

// Pack returns callable terms as terms of the host, or nil if they are too large.
func (p *Packer) Pack(names *Names, h *heap.Heap, words []heap.Word) []engine.Term {
	if p.chunk == nil || p.words+packWords > chunkWords || p.others+packOthers > chunkOthers || p.terms+len(words) > chunkTerms {
		p.chunk, p.words, p.others, p.terms = &chunk{names: names}, 0, 0, 0
	}
	c, end, others := p.chunk, p.words, p.others
	if len(words) > packWords {
		return nil
	}
	terms := c.terms[p.terms : p.terms+len(words) : p.terms+len(words)]
	p.vars = p.vars[:0]
	// The roots come first, and each compound that the scan meets is appended.
	for _, w := range words {
		c.words[end] = w
		end++
	}
	for at, cells := p.words, h.Cells; at < end; at++ {
		w := heap.Deref(cells, c.words[at])
		switch {
		case w.Tag() >= heap.TagHeader:
		case w.IsCompound():
			functor, args := h.FunctorOf(w), h.Args(w)
			if end+1+len(args) > p.words+packWords {
				return nil
			}
			functor.Name() // The host is going to keep it for good.
			w, c.words[end] = heap.Pointer(heap.TagStruct, end), functor
			end++
			for _, arg := range args {
				c.words[end] = arg
				end++
			}
		case w.IsVar():
			w = p.variable(w)
		case w.IsBox() || w.IsAtom() && w.LentAtom().Transient():
			if others == p.others+packOthers {
				return nil
			}
			if w.IsBox() {
				c.others[others] = FromConstant(names, h.Lend(w, nil))
			} else {
				c.others[others] = spelled{text: w.LentAtom().String()}
			}
			w = heap.Pointer(heap.TagBox, others)
			others++
		}
		c.words[at] = w
	}
	for i := range terms {
		if w := c.words[p.words+i]; w.IsStruct() {
			compound := &c.compounds[p.terms+i]
			compound.chunk, compound.at = c, w.Addr()
			terms[i] = compound
		} else {
			terms[i] = p.atom(w)
		}
	}
	p.words, p.others, p.terms = end, others, p.terms+len(terms)
	return terms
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
