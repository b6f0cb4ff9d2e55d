package builtin

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

var (
	numberedVar = term.Intern("$VAR")
	underscore  = atom("_")
)

func installVariables(m *core.Machine) {
	m.Define("term_variables", 2, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], m.VarList(a[0], heap.Nil))
	})
	m.Define("term_variables", 3, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], m.VarList(a[0], a[2]))
	})
	m.Define("term_singletons", 2, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], m.NewList(singletons(m, a[0]), heap.Nil))
	})
	m.Define("nonground", 2, nonground)
	m.Define("copy_term_nat", 2, func(m *core.Machine, a []heap.Word) bool { return m.Unify(a[1], m.CopyPlain(a[0])) })
	m.Define("duplicate_term", 2, func(m *core.Machine, a []heap.Word) bool { return m.Unify(a[1], m.Duplicate(a[0])) })
	m.DefineTest("=@=", 2, func(m *core.Machine, a []heap.Word) bool { return m.Variant(a[0], a[1]) })
	m.DefineTest(`\=@=`, 2, func(m *core.Machine, a []heap.Word) bool { return !m.Variant(a[0], a[1]) })
	m.Define("unify_with_occurs_check", 2, func(m *core.Machine, a []heap.Word) bool {
		return m.UnifyOccursCheck(a[0], a[1])
	})
	m.DefineTest("?=", 2, func(m *core.Machine, a []heap.Word) bool {
		bindings, _ := m.Unifiable(a[0], a[1])
		return len(bindings) == 0
	})
	m.Define("unifiable", 3, unifiable)
	m.DefineReentrant("subsumes_term", 2, subsumesTerm)
	m.Define("numbervars", 1, func(m *core.Machine, a []heap.Word) bool {
		return numberVars(m, a[0], integer(0), m.NewVar(), heap.Nil)
	})
	m.Define("numbervars", 3, func(m *core.Machine, a []heap.Word) bool { return numberVars(m, a[0], a[1], a[2], heap.Nil) })
	m.Define("numbervars", 4, func(m *core.Machine, a []heap.Word) bool { return numberVars(m, a[0], a[1], a[2], a[3]) })
	m.Define("var_number", 2, func(m *core.Machine, a []heap.Word) bool {
		return m.HasFunctor(a[0], heap.Functor(numberedVar, 1)) && m.Unify(a[1], m.Arg(a[0], 0))
	})
}

// singletons returns the variables that occur once in w, in order.
func singletons(m *core.Machine, w heap.Word) []heap.Word {
	occurrences, entries := map[heap.Word]int{}, map[heap.Word]int{}
	for todo := []heap.Word{w}; len(todo) > 0; {
		w := m.Deref(todo[len(todo)-1])
		todo = todo[:len(todo)-1]
		switch m.Poll(); {
		case w.IsVar():
			occurrences[w]++
		case w.IsCompound() && entries[w] < 2:
			// After two visits no variable inside can be a singleton. Stopping there also
			// ends cycles.
			entries[w]++
			todo = append(todo, m.Args(w)...)
		}
	}
	return slices.DeleteFunc(m.Vars(w), func(v heap.Word) bool { return occurrences[v] > 1 })
}

func nonground(m *core.Machine, a []heap.Word) bool {
	v := m.FirstVar(a[0])
	return v != 0 && m.Unify(a[1], v)
}

func unifiable(m *core.Machine, a []heap.Word) bool {
	bindings, ok := m.Unifiable(a[0], a[1])
	list := heap.Nil
	for pair := range slices.Chunk(bindings, 2) {
		list = m.NewCons(m.NewStruct(term.Equals, pair[0], pair[1]), list)
	}
	return ok && m.Unify(a[2], list)
}

// subsumesTerm holds if unification would leave the variables of the specific
// term unbound and distinct.
func subsumesTerm(m *core.Machine, a []heap.Word) bool {
	vars, wakes := m.Vars(a[1]), false
	specific := m.NewList(vars, heap.Nil)
	holds := m.Trial(func() bool {
		before := len(m.Woken)
		unifies := m.Unify(a[0], a[1])
		wakes = slices.ContainsFunc(m.Woken[before:], func(v heap.Word) bool { return m.FormerAttrs(v) != heap.Nil })
		return unifies && !slices.ContainsFunc(vars, func(v heap.Word) bool { return !m.Deref(v).IsVar() }) &&
			(len(vars) < 2 || len(m.Vars(specific)) == len(vars))
	})
	if !holds || !wakes {
		return holds
	}
	// Attributes have their say on a copy, which no guard protects and no CHR constraint waits on.
	g, s, before, after := &term.Var{}, &term.Var{}, &term.Var{}, &term.Var{}
	goal := term.Conjunction(term.New("term_variables", s, before), term.Equals.Of(g, s),
		term.New("term_variables", before, after), term.New("==", before, after))
	pair := m.Copy(m.NewStruct(term.Minus, a[0], a[1]))
	query := m.Open(m.System(), m.Import(goal, map[*term.Var]heap.Word{g: m.Arg(pair, 0), s: m.Arg(pair, 1)}))
	defer query.Close()
	holds, err := query.Next(m.Ctx())
	if err != nil {
		core.Rethrow(err)
	}
	return holds
}

func numberVars(m *core.Machine, w, start, end, options heap.Word) bool {
	n, name := m.NeedInt(start), numberedVar
	if !start.IsInt() {
		panic(term.RepresentationError("tagged_integer"))
	}
	if value, ok := option(m, options, "functor_name"); ok {
		name = m.NeedLentAtom(value)
	}
	anonymous := map[heap.Word]bool{}
	if value, _ := option(m, options, "singletons"); value == heap.Atom(term.True) {
		for _, v := range singletons(m, w) {
			anonymous[v] = true
		}
	}
	for _, v := range varsToNumber(m, w, options) {
		label := underscore
		if m.Poll(); !anonymous[v] {
			label = m.NewInt(n)
			n++
		}
		if !m.Bind(v, m.NewStruct(name, label)) {
			return false
		}
	}
	return m.Unify(end, m.NewInt(n))
}

// varsToNumber returns the variables of w, treating those with attributes as
// the option attvar says.
func varsToNumber(m *core.Machine, w, options heap.Word) []heap.Word {
	vars := m.Vars(w)
	attributed := func(v heap.Word) bool { return isConstrained(m, v) }
	if !slices.ContainsFunc(vars, attributed) {
		return vars
	}
	switch action, _ := option(m, options, "attvar"); action {
	case atom("skip"):
		return slices.DeleteFunc(vars, attributed)
	case atom("bind"):
		return vars
	}
	panic(m.Blame(w, func(t term.Term) *term.Exception { return term.TypeError("free_of_attvar", t) }))
}
