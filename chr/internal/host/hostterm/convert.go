package hostterm

import (
	"fmt"
	"slices"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/internal/term"
)

var atomDot = term.Intern(".")

// FromTree returns t as a term of the host, and its depth. Variables are looked up in
// vars, and new ones added to it. Both names and vars may be nil.
func FromTree(names *Names, t term.Term, vars map[*term.Var]engine.Variable) (_ engine.Term, depth int) {
	return Rebuild(treeSource{}, t, treeLeaves(names, vars), func(t term.Term, args []engine.Term) engine.Term {
		return Compound(t.(*term.Compound).Name, args)
	})
}

func treeLeaves(names *Names, vars map[*term.Var]engine.Variable) func(term.Term) engine.Term {
	return func(t term.Term) engine.Term {
		v, ok := t.(*term.Var)
		if !ok {
			return FromConstant(names, t)
		}
		if _, ok := vars[v]; !ok {
			if vars == nil {
				vars = map[*term.Var]engine.Variable{}
			}
			vars[v] = engine.NewVariable()
		}
		return vars[v]
	}
}

// ToTree is the inverse of FromTree, under the bindings in env. It raises an error for
// a cyclic term. Atoms that were kept as text (see sparing.go) are made by atoms, which
// may be nil.
func ToTree(names *Names, t engine.Term, env *engine.Env, vars map[engine.Variable]*term.Var, atoms term.Lender) term.Term {
	leaf := func(t engine.Term) term.Term {
		if atom, ok := t.(spelled); ok {
			return term.Borrow(atoms, atom.text)
		}
		v, ok := t.(engine.Variable)
		if !ok {
			return ToConstant(names, t)
		}
		if vars[v] == nil {
			if vars == nil {
				vars = map[engine.Variable]*term.Var{}
			}
			vars[v] = &term.Var{}
		}
		return vars[v]
	}
	tree, _ := Rebuild(spellingSource{HostSource{env}}, t, leaf, func(t engine.Term, args []term.Term) term.Term {
		return ToFunctor(t.(engine.Compound)).Of(slices.Clone(args)...)
	})
	return tree
}

// FromConstant returns an atomic tree as a term of the host. names may be nil.
func FromConstant(names *Names, t term.Term) engine.Term {
	switch t := t.(type) {
	case term.Int:
		return engine.Integer(t)
	case term.Float:
		return engine.Float(t)
	case *term.BigInt:
		return newBigInt(t.Value())
	case *term.Rational:
		return Fraction{pack(t.Value().Num()), pack(t.Value().Denom())}
	case term.String:
		return Text(t)
	}
	if t == atomQuotedNil {
		return QuotedNil{}
	}
	if foreign := names.Lookup(t.(term.Atom)); foreign != nil {
		return foreign
	}
	return FromAtom(t.(term.Atom))
}

// ToConstant is the inverse of FromConstant. Without names it raises an error
// for a custom term.
func ToConstant(names *Names, t engine.Term) term.Term {
	switch t := t.(type) {
	case engine.Atom:
		return ToAtom(t)
	case engine.Integer:
		return term.Int(t)
	case engine.Float:
		return term.Float(t)
	case BigInt:
		return term.Integer(t.BigInt())
	case Fraction:
		return (*term.Rational)(t.Rat())
	case Text:
		return term.String(t)
	case QuotedNil:
		return atomQuotedNil
	}
	if t == nil || names == nil {
		panic(term.TypeError("term", term.Intern(fmt.Sprintf("%T", t))))
	}
	return names.Name(t)
}

// FromAtom returns the host's atom of the same name.
func FromAtom(a term.Atom) engine.Atom { return engine.NewAtom(a.String()) }

// ToAtom returns the core's atom of the same name.
func ToAtom(a engine.Atom) term.Atom {
	if a == Nil {
		return term.Nil
	}
	return term.Intern(a.String())
}

// Compound returns name(args...), with a copy of args.
func Compound(name term.Atom, args []engine.Term) engine.Term {
	return FromAtom(swapListFunctor(name, len(args))).Apply(slices.Clone(args)...)
}

// ToFunctor returns the name that c has in the core.
func ToFunctor(c engine.Compound) term.Atom {
	return swapListFunctor(ToAtom(c.Functor()), c.Arity())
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
