package hostterm

import (
	"io"
	"slices"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/internal/term"
)

// The host never frees an atom. So in a term that a user may never look into, such as
// the ball of an error, an atom that the core could free is kept as text. It becomes an
// atom of the host only when Arg returns it.

// spelled is an atom kept as text. It occurs only as an argument of a sparing compound.
type spelled struct {
	Opaque
	text string
}

// sparing is a compound with arguments that are spelled.
type sparing struct {
	name engine.Atom
	args []engine.Term
}

func (c *sparing) Functor() engine.Atom { return c.name }
func (c *sparing) Arity() int           { return len(c.args) }

func (c *sparing) Arg(n int) engine.Term { return unspelled(c.args[n]) }

func (c *sparing) WriteTerm(w io.Writer, opts *engine.WriteOptions, env *engine.Env) error {
	return engine.WriteCompound(w, c, opts, env)
}

func (c *sparing) Compare(t engine.Term, env *engine.Env) int {
	return engine.CompareCompound(c, t, env)
}

func isSpelled(t engine.Term) bool {
	_, ok := t.(spelled)
	return ok
}

func unspelled(t engine.Term) engine.Term {
	if atom, ok := t.(spelled); ok {
		return engine.NewAtom(atom.text)
	}
	return t
}

// FromTreeSparingly is like FromTree, but keeps as text the arguments that are atoms
// which the core may free. poll may be nil, and may panic.
func FromTreeSparingly(names *Names, t term.Term, vars map[*term.Var]engine.Variable, poll func()) engine.Term {
	plain := treeLeaves(names, vars)
	leaf := func(t term.Term) engine.Term {
		if atom, ok := t.(term.Atom); ok && atom.Transient() {
			return spelled{text: atom.String()}
		}
		return plain(t)
	}
	converted, _ := Rebuild(treeSource{poll}, t, leaf, func(t term.Term, args []engine.Term) engine.Term {
		name := t.(*term.Compound).Name
		if slices.ContainsFunc(args, isSpelled) {
			return &sparing{FromAtom(swapListFunctor(name, len(args))), slices.Clone(args)}
		}
		return Compound(name, args)
	})
	return unspelled(converted)
}

// spellingSource is a HostSource that leaves atoms spelled.
type spellingSource struct{ HostSource }

func (s spellingSource) Arg(t engine.Term, i int) engine.Term {
	if c, ok := t.(*sparing); ok {
		return c.args[i]
	}
	return s.HostSource.Arg(t, i)
}
