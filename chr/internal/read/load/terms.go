package load

import (
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

var (
	atomBeginOfFile = term.Intern("begin_of_file")
	atomEndOfFile   = term.Intern("end_of_file")
	atomQuery       = term.Intern("?-")
	atomDCG         = term.Intern("-->")
	atomSSU         = term.Intern("=>")
	atomSlashes     = term.Intern("//")
	atomCaret       = term.Intern("^")
	atomAs          = term.Intern("as")
	atomOp          = term.Intern("op")
	atomLibrary     = term.Intern("library")
)

// directiveOf returns the goal of :- Goal or ?- Goal.
func directiveOf(t term.Term) (term.Term, bool) {
	if c, ok := t.(*term.Compound); ok && len(c.Args) == 1 && (c.Name == term.Neck || c.Name == atomQuery) {
		return c.Args[0], true
	}
	return nil, false
}

// strip removes the Module: prefixes of t and moves to the innermost.
func (at site) strip(t term.Term) (site, term.Term) {
	for {
		parts, ok := term.Match(t, term.Colon, 2)
		if !ok {
			return at, t
		}
		name, ok := parts[0].(term.Atom)
		if !ok {
			return at, t
		}
		at.module, t = at.m.Module(name), parts[1]
	}
}

// each visits the members of nested lists and conjunctions, each in the
// module that qualifies it. It passes over the options of "Spec as Options".
func (at site) each(t term.Term, visit func(site, term.Term)) {
	at.eachWithOptions(t, func(at site, t term.Term, _ []term.Term) { visit(at, t) })
}

// eachWithOptions is each, that also gives the options that apply to a member.
func (at site) eachWithOptions(t term.Term, visit func(site, term.Term, []term.Term)) {
	type job struct {
		at      site
		t       term.Term
		options []term.Term
	}
	for todo := []job{{at, t, nil}}; len(todo) > 0; {
		next := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		at, t := next.at.strip(next.t)
		switch name, args, _ := term.Callable(t); {
		case t == term.Nil:
		case len(args) == 2 && (name == term.Cons || name == term.Comma):
			todo = append(todo, job{at, args[1], next.options}, job{at, args[0], next.options})
		case len(args) == 2 && name == atomAs:
			todo = append(todo, job{at, args[0], append(term.Conjuncts(args[1]), next.options...)})
		default:
			visit(at, t, next.options)
		}
	}
}

func needAtom(t term.Term) term.Atom {
	a, ok := t.(term.Atom)
	if !ok {
		panic(typeError("atom", t))
	}
	return a
}

func needInt(t term.Term) int64 {
	n, ok := t.(term.Int)
	if !ok {
		panic(typeError("integer", t))
	}
	return int64(n)
}

func needCallable(t term.Term) (term.Atom, []term.Term) {
	name, args, ok := term.Callable(t)
	if !ok {
		panic(typeError("callable", t))
	}
	return name, args
}

func needList(t term.Term) []term.Term {
	items, tail := term.Items(t)
	if term.IsVar(tail) {
		panic(term.InstantiationError())
	}
	if tail != term.Nil {
		panic(term.TypeError("list", t))
	}
	return items
}

// needIndicator reads Name/Arity or Name//Arity, whose name may be qualified.
func (at site) needIndicator(t term.Term) (site, term.Indicator) {
	at, t = at.strip(t)
	slash, args, _ := term.Callable(t)
	if len(args) != 2 || slash != term.Slash && slash != atomSlashes {
		panic(typeError("predicate_indicator", t))
	}
	at, name := at.strip(args[0])
	arity := needInt(args[1])
	switch {
	case arity < 0:
		panic(term.DomainError("not_less_than_zero", args[1]))
	case arity > heap.MaxArity-2:
		panic(term.RepresentationError("max_procedure_arity"))
	case slash == atomSlashes:
		arity += 2
	}
	return at, term.Indicator{Name: needAtom(name), Arity: int(arity)}
}

func positionTerm(p term.Position) term.Term {
	return term.New("pos", term.Intern(p.File), term.Int(p.Line), term.Int(p.Column))
}

func needPosition(t term.Term) term.Position {
	args, ok := term.Match(t, term.Intern("pos"), 3)
	if !ok {
		panic(typeError("position", t))
	}
	return term.Position{File: needAtom(args[0]).String(), Line: int(needInt(args[1])), Column: int(needInt(args[2]))}
}

// needText returns the text of an atom or string.
func needText(t term.Term) string {
	if s, ok := t.(term.String); ok {
		return string(s)
	}
	return needAtom(t).String()
}

// needGoal returns t if it is callable.
func needGoal(t term.Term) term.Term {
	needCallable(t)
	return t
}

// splitQualifier returns the innermost module that qualifies t, or nil, and the rest.
func splitQualifier(t term.Term) (module, plain term.Term) {
	for {
		parts, ok := term.Match(t, term.Colon, 2)
		if !ok {
			return module, t
		}
		module, t = parts[0], parts[1]
	}
}

// qualify is the inverse of splitQualifier.
func qualify(module, t term.Term) term.Term {
	if module == nil {
		return t
	}
	return term.Colon.Of(module, t)
}

// argument returns the ith argument, from 0, of a term known to have it.
func argument(t term.Term, i int) term.Term { return t.(*term.Compound).Args[i] }

// renamer returns a substitution that follows names, and adds to it a new
// anonymous variable for each that it lacks.
func renamer(names map[*term.Var]*term.Var) func(*term.Var) term.Term {
	return func(v *term.Var) term.Term {
		if names[v] == nil {
			names[v] = &term.Var{}
		}
		return names[v]
	}
}

// clauseIndicator returns the name and arity of a clause's head, in whatever module.
func clauseIndicator(clause term.Term) term.Indicator {
	_, clause = splitQualifier(clause)
	head, _ := term.HeadAndBody(clause)
	_, head = splitQualifier(head)
	return term.IndicatorOf(head)
}
