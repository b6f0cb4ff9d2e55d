package bridge

import (
	"fmt"
	"slices"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/term"
)

var (
	atomDot  = term.Intern(".")
	hostNil  = engine.NewAtom("[]")
	hostCons = engine.NewAtom(".")
	hostNeck = engine.NewAtom(":-")
)

// ToHost returns t as a term of the host. Variables are looked up in vars, and
// new ones added to it; it may be nil. It needs neither machine nor host,
// and b may be nil.
func (b *Bridge) ToHost(t term.Term, vars map[*term.Var]engine.Variable) engine.Term {
	converted, _ := treeToHost(b.names(), t, vars)
	return converted
}

func (b *Bridge) names() *foreignTerms {
	if b == nil {
		return nil
	}
	return &b.foreign
}

func treeToHost(names *foreignTerms, t term.Term, vars map[*term.Var]engine.Variable) (_ engine.Term, depth int) {
	leaf := func(t term.Term) engine.Term {
		v, ok := t.(*term.Var)
		if !ok {
			return constantToHost(names, t)
		}
		if _, ok := vars[v]; !ok {
			if vars == nil {
				vars = map[*term.Var]engine.Variable{}
			}
			vars[v] = engine.NewVariable()
		}
		return vars[v]
	}
	return rebuild(treeSource{}, t, leaf, func(t term.Term, args []engine.Term) engine.Term {
		return hostCompound(t.(*term.Compound).Name, args)
	})
}

// FromHost is the inverse of ToHost, under the bindings in env. It fails for a
// cyclic term, and for a custom term if there is no bridge to name it.
func (b *Bridge) FromHost(t engine.Term, env *engine.Env, vars map[engine.Variable]*term.Var) (tree term.Term, err error) {
	leaf := func(t engine.Term) term.Term {
		v, ok := t.(engine.Variable)
		if !ok {
			return constantFromHost(b.names(), t)
		}
		if vars[v] == nil {
			if vars == nil {
				vars = map[engine.Variable]*term.Var{}
			}
			vars[v] = &term.Var{}
		}
		return vars[v]
	}
	err = attempt(func() {
		tree, _ = rebuild(hostSource{env}, t, leaf, func(t engine.Term, args []term.Term) term.Term {
			return functorFromHost(t.(engine.Compound)).Of(slices.Clone(args)...)
		})
	})
	return tree, err
}

func constantToHost(names *foreignTerms, t term.Term) engine.Term {
	switch t := t.(type) {
	case term.Int:
		return engine.Integer(t)
	case term.Float:
		return engine.Float(t)
	case *term.BigInt:
		return newBigInt(t.Value())
	case term.String:
		return text(t)
	}
	if t == atomQuotedNil {
		return quotedNil{}
	}
	if foreign := names.lookup(t.(term.Atom)); foreign != nil {
		return foreign
	}
	return atomToHost(t.(term.Atom))
}

func constantFromHost(names *foreignTerms, t engine.Term) term.Term {
	switch t := t.(type) {
	case engine.Atom:
		return atomFromHost(t)
	case engine.Integer:
		return term.Int(t)
	case engine.Float:
		return term.Float(t)
	case bigInt:
		return term.Integer(t.BigInt())
	case text:
		return term.String(t)
	case quotedNil:
		return atomQuotedNil
	}
	if t == nil || names == nil {
		panic(term.TypeError("term", term.Intern(fmt.Sprintf("%T", t))))
	}
	return names.name(t)
}

func atomToHost(a term.Atom) engine.Atom { return engine.NewAtom(a.String()) }

func atomFromHost(a engine.Atom) term.Atom {
	if a == hostNil {
		return term.Nil
	}
	return term.Intern(a.String())
}

// hostCompound returns name(args...), with a copy of args.
func hostCompound(name term.Atom, args []engine.Term) engine.Term {
	return atomToHost(swapListFunctor(name, len(args))).Apply(slices.Clone(args)...)
}

func functorFromHost(c engine.Compound) term.Atom {
	return swapListFunctor(atomFromHost(c.Functor()), c.Arity())
}

// swapListFunctor exchanges the core's '[|]'/2 with the host's '.'/2.
func swapListFunctor(name term.Atom, arity int) term.Atom {
	switch {
	case arity == 2 && name == term.Cons:
		return atomDot
	case arity == 2 && name == atomDot:
		return term.Cons
	}
	return name
}

func indicator(name string, arity int) term.Indicator {
	return term.Indicator{Name: term.Intern(name), Arity: arity}
}

func indicators(arity int, names ...string) []term.Indicator {
	all := make([]term.Indicator, len(names))
	for i, name := range names {
		all[i] = indicator(name, arity)
	}
	return all
}

// match returns t as a compound if it has this name and arity.
func match(t engine.Term, name engine.Atom, arity int) (engine.Compound, bool) {
	c, ok := t.(engine.Compound)
	return c, ok && c.Functor() == name && c.Arity() == arity
}

// arguments returns the arguments of a compound, and nothing for other terms.
func arguments(t engine.Term) []engine.Term {
	c, ok := t.(engine.Compound)
	if !ok {
		return nil
	}
	args := make([]engine.Term, c.Arity())
	for i := range args {
		args[i] = c.Arg(i)
	}
	return args
}
