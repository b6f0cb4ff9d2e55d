package naive

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// library has what is plainer in Prolog than in Go.
var library = load(`
fail :- 0 = 1.
garbage_collect.
\+ G :- ( G -> fail ; true ).
once(G) :- ( G -> true ).
ignore(G) :- ( G -> true ; true ).
forall(C, A) :- \+ ( C, \+ A ).
X \= Y :- \+ X = Y.
X \== Y :- \+ X == Y.
X @< Y :- compare(<, X, Y).
X @> Y :- compare(>, X, Y).
X @=< Y :- \+ compare(>, X, Y).
X @>= Y :- \+ compare(<, X, Y).
setup_call_cleanup(S, once(G), C) :- S, ( catch(G, E, ( C, throw(E) )) -> C ; C, fail ).
retractall(H) :- ( retract((H :- _)), fail ; true ).
phrase(G, L) :- phrase(G, L, []).
phrase(G, L, R) :- '$proper'(L), ( nonvar(R), R \== [], \+ functor(R, '[|]', 2) -> throw(error(type_error(list, R), _)) ; call(G, L, R) ).
member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).
memberchk(X, Xs) :- '$proper'(Xs), member(X, Xs), !.
append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).
select(X, [X|Xs], Xs).
select(X, [Y|Xs], [Y|Ys]) :- select(X, Xs, Ys).
reverse(Xs, Ys) :- '$proper'(Xs), '$reverse'(Xs, [], Zs), Ys = Zs.
'$reverse'([], Ys, Ys).
'$reverse'([X|Xs], Ys, Zs) :- '$reverse'(Xs, [X|Ys], Zs).
maplist(_, []).
maplist(G, [X|Xs]) :- call(G, X), maplist(G, Xs).
maplist(_, [], []).
maplist(G, [X|Xs], [Y|Ys]) :- call(G, X, Y), maplist(G, Xs, Ys).
between(L, H, X) :- var(X), !, '$count'(L, H, X).
between(L, H, X) :- integer(X), !, L =< X, X =< H.
between(_, _, X) :- throw(error(type_error(integer, X), _)).
'$count'(L, H, X) :- L =< H, ( X = L ; M is L+1, '$count'(M, H, X) ).
freeze(X, G) :- ( nonvar(X) -> G ; get_attr(X, freeze, Old) -> put_attr(X, freeze, (call(Old), call(G))) ; put_attr(X, freeze, G) ).
'$hook'(freeze, G, X) :- freeze(X, G).
'$hook'(user, Value, X) :- attr_unify_hook(Value, X).
`)

type builtin func(m *machine, args []term.Term, next then) *stop

var builtins = map[term.Indicator]builtin{}

func define(name string, arity int, run builtin) {
	builtins[term.Indicator{Name: term.Intern(name), Arity: arity}] = run
}

// defineTest defines a predicate that succeeds once if f holds.
func defineTest(name string, arity int, f func(m *machine, args []term.Term) bool) {
	define(name, arity, func(m *machine, args []term.Term, next then) *stop {
		if !f(m, args) {
			return nil
		}
		return next()
	})
}

// defineAction defines a predicate that always succeeds once.
func defineAction(name string, arity int, f func(m *machine, args []term.Term)) {
	defineTest(name, arity, func(m *machine, args []term.Term) bool { f(m, args); return true })
}

// defineFunction defines a predicate that unifies its last argument with a value.
func defineFunction(name string, arity int, f func(m *machine, args []term.Term) term.Term) {
	define(name, arity, func(m *machine, args []term.Term, next then) *stop { return m.equate(args[arity-1], f(m, args), next) })
}

func init() {
	defineControl()
	defineTypeTests()
	defineTerms()
	defineLists()
	defineArithmetic()
	defineDatabase()
	defineState()
}

func defineControl() {
	defineAction("true", 0, func(*machine, []term.Term) {})
	define("catch", 3, (*machine).catch)
	define("throw", 1, func(m *machine, args []term.Term, _ then) *stop { return &stop{m.copy(args[0])} })
	define("findall", 3, func(m *machine, args []term.Term, next then) *stop {
		var found []term.Term
		mark := len(m.trail)
		if s := m.call(args[1], func() *stop { found = append(found, m.copy(args[0])); return nil }); s != nil {
			return s
		}
		m.undo(mark)
		return m.equate(args[2], term.List(found...), next)
	})
	defineAction("out", 1, func(m *machine, args []term.Term) {
		names := renaming{}
		m.print(format(m.rebuild(args[0], func(v *term.Var) term.Term {
			if names[v] == nil {
				names[v] = term.New("$VAR", term.Int(len(names)))
			}
			return names[v]
		})))
	})
}

func defineTypeTests() {
	for name, holds := range map[string]func(t term.Term) bool{
		"var":      term.IsVar,
		"nonvar":   func(t term.Term) bool { return !term.IsVar(t) },
		"number":   func(t term.Term) bool { return rank(t) == numberRank },
		"integer":  func(t term.Term) bool { return rank(t) == numberRank && !numberOf(t).isFloat() },
		"float":    func(t term.Term) bool { return rank(t) == numberRank && numberOf(t).isFloat() },
		"atom":     func(t term.Term) bool { return rank(t) == atomRank && t != term.Term(term.Nil) },
		"string":   func(t term.Term) bool { return rank(t) == stringRank },
		"atomic":   func(t term.Term) bool { return !term.IsVar(t) && rank(t) != compoundRank },
		"compound": func(t term.Term) bool { return rank(t) == compoundRank },
		"ground":   func(t term.Term) bool { return len(term.Vars(t)) == 0 },
		"is_list":  func(t term.Term) bool { _, tail := term.Items(t); return tail == term.Term(term.Nil) },
	} {
		defineTest(name, 1, func(m *machine, args []term.Term) bool { return holds(m.resolve(args[0])) })
	}
}

func defineTerms() {
	defineFunction("=", 2, func(_ *machine, args []term.Term) term.Term { return args[0] })
	defineTest("==", 2, func(m *machine, args []term.Term) bool { return m.identical(args[0], args[1]) })
	define("compare", 3, func(m *machine, args []term.Term, next then) *stop {
		switch given := m.resolve(args[0]).(type) {
		case *term.Var:
		case term.Atom:
			if name := given.String(); name != "<" && name != "=" && name != ">" {
				return throw("domain_error", term.New("order"), given)
			}
		default:
			return throw("type_error", term.New("atom"), m.copy(given))
		}
		order := compare(m.resolve(args[1]), m.resolve(args[2]))
		return m.equate(args[0], term.New([]string{"<", "=", ">"}[order+1]), next)
	})
	defineFunction("copy_term", 2, func(m *machine, args []term.Term) term.Term { return m.copy(args[0]) })
	defineFunction("term_variables", 2, func(m *machine, args []term.Term) term.Term {
		var vars []term.Term
		for _, v := range term.Vars(m.resolve(args[0])) {
			vars = append(vars, v)
		}
		return term.List(vars...)
	})
	define("functor", 3, (*machine).functor)
	define("arg", 3, (*machine).arg)
	define("=..", 2, func(m *machine, args []term.Term, next then) *stop {
		given := m.resolve(args[1])
		if _, tail := term.Items(given); tail != term.Term(term.Nil) && !term.IsVar(tail) {
			return throw("type_error", term.New("list"), m.copy(given))
		}
		switch t := m.deref(args[0]).(type) {
		case *term.Var:
			panic(surrender("building with =.."))
		case *term.Compound:
			return m.equate(args[1], term.Cons.Of(t.Name, term.List(t.Args...)), next)
		default:
			return m.equate(args[1], term.List(t), next)
		}
	})
}

func (m *machine) functor(args []term.Term, next then) *stop {
	pair := term.Slash.Of(args[1], args[2])
	switch t := m.deref(args[0]).(type) {
	case *term.Compound:
		return m.equate(pair, term.IndicatorOf(t).Term(), next)
	case *term.Var:
		name, isAtom := m.deref(args[1]).(term.Atom)
		arity, isInt := m.deref(args[2]).(term.Int)
		if term.IsVar(m.deref(args[1])) && term.IsVar(m.deref(args[2])) {
			return throw("instantiation_error")
		} else if !isAtom || !isInt || arity < 0 || arity > 9 {
			panic(surrender("building with functor/3"))
		}
		fresh := make([]term.Term, arity)
		for i := range fresh {
			fresh[i] = &term.Var{}
		}
		return m.equate(t, name.Of(fresh...), next)
	default:
		return m.equate(pair, term.Slash.Of(t, term.Int(0)), next)
	}
}

func (m *machine) arg(args []term.Term, next then) *stop {
	c, ok := m.deref(args[1]).(*term.Compound)
	n, isInt := m.deref(args[0]).(term.Int)
	switch {
	case term.IsVar(m.deref(args[1])):
		return throw("instantiation_error")
	case !ok:
		return throw("type_error", term.New("compound"), m.copy(args[1]))
	case !term.IsVar(m.deref(args[0])) && (!isInt || n < 0):
		panic(surrender("an odd position"))
	}
	var pairs []term.Term
	for i, arg := range c.Args {
		pairs = append(pairs, term.Minus.Of(term.Int(i+1), arg))
	}
	return each(m, pairs, func(pair term.Term) *stop { return m.equate(term.Minus.Of(args[0], args[2]), pair, next) })
}

func defineLists() {
	defineAction("$proper", 1, func(m *machine, args []term.Term) { m.items(args[0]) })
	define("length", 2, func(m *machine, args []term.Term, next then) *stop {
		length := term.Int(len(m.items(args[0])))
		switch given := m.resolve(args[1]); {
		case term.IsVar(given):
		case rank(given) != numberRank || numberOf(given).isFloat():
			return throw("type_error", term.New("integer"), m.copy(given))
		case numberOf(given).integer.Sign() < 0:
			return throw("domain_error", term.New("not_less_than_zero"), given)
		}
		return m.equate(args[1], length, next)
	})
	sorted := func(m *machine, list term.Term) []term.Term {
		return slices.SortedStableFunc(slices.Values(m.items(list)), compare)
	}
	defineFunction("msort", 2, func(m *machine, args []term.Term) term.Term { return term.List(sorted(m, args[0])...) })
	defineFunction("sort", 2, func(m *machine, args []term.Term) term.Term {
		return term.List(slices.CompactFunc(sorted(m, args[0]), term.Equal)...)
	})
}

func defineState() {
	defineAction("setarg", 3, func(m *machine, args []term.Term) {
		set(m, &m.deref(args[1]).(*term.Compound).Args[args[0].(term.Int)-1], m.deref(args[2]))
	})
	defineAction("b_setval", 2, func(m *machine, args []term.Term) { put(m, m.globals, args[0], args[1]) })
	defineAction("nb_setval", 2, func(m *machine, args []term.Term) { m.globals[args[0]] = m.copy(args[1]) })
	for _, name := range []string{"b_getval", "nb_getval"} {
		defineFunction(name, 2, func(m *machine, args []term.Term) term.Term { return m.globals[args[0]] })
	}
	defineTest("dif", 2, func(m *machine, args []term.Term) bool {
		set(m, &m.different, append(slices.Clip(m.different), [2]term.Term(args)))
		return !m.identical(args[0], args[1])
	})
	define("put_attr", 3, func(m *machine, args []term.Term, next then) *stop {
		v, ok := m.deref(args[0]).(*term.Var)
		if !ok {
			return throw("uninstantiation_error", m.copy(args[0]))
		}
		m.putAttribute(v, args[1], args[2])
		return next()
	})
	define("get_attr", 3, func(m *machine, args []term.Term, next then) *stop {
		v, _ := m.deref(args[0]).(*term.Var)
		if m.attributes[v] == nil {
			return nil
		}
		return m.equate(args[2], m.attributes[v].value, next)
	})
}

// putAttribute gives a variable its only attribute: a program uses one module.
func (m *machine) putAttribute(v *term.Var, module, value term.Term) {
	m.ages++
	a := &attribute{module, value, m.ages}
	if old := m.attributes[v]; old != nil {
		a.age = old.age
	}
	put(m, m.attributes, v, a)
}
