package clausecompiler

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file finds what tells clauses apart.

// compiled is the code of a clause, and what a call must unify with for it to apply.
type compiled struct {
	pattern heap.Record
	code    *bytecode.Instr
}

// position is a place in a call. In p(a, f(b, c)), a is at {0, 0}, f(b, c) at {1, 0} and c at {1, 2}.
type position struct{ arg, part int }

// maxParts is how many arguments of an argument are looked at.
const maxParts = 4

// next returns the following position that a switch can read.
func (at position) next(keys known) position {
	if key := keys[at.arg]; key != 0 && key.Tag() == heap.TagHeader && at.part < min(key.Arity(), maxParts) {
		return position{at.arg, at.part + 1}
	}
	return position{arg: at.arg + 1}
}

// key returns the constant or the functor that the clause needs at a position, or 0.
func (c compiled) key(at position) heap.Word {
	w := c.pattern.Args(c.pattern[0])[at.arg]
	if at.part > 0 {
		if !w.IsCompound() || at.part > len(c.pattern.Args(w)) {
			return 0
		}
		w = c.pattern.Args(w)[at.part-1]
	}
	return heap.Key(c.pattern, w)
}

// tellsApart reports whether a switch at a position is worth having: the clauses
// differ there, or in the parts that it makes readable.
func tellsApart(clauses []compiled, at position) bool {
	differ := func(at position) bool {
		return slices.ContainsFunc(clauses, func(c compiled) bool { return c.key(at) != clauses[0].key(at) })
	}
	if differ(at) {
		// A clause with a variable here is repeated under each key, which must not make the
		// code much larger.
		open := 0
		for _, c := range clauses {
			if c.key(at) == 0 {
				open++
			}
		}
		return open*(len(clauses)-open) <= 256+4*len(clauses)
	}
	for part := 1; part <= maxParts && at.part == 0 && clauses[0].key(at) != 0; part++ {
		if differ(position{at.arg, part}) {
			return true
		}
	}
	return false
}

// Pattern returns the head of a clause as the unifications at the start of its body
// instantiate it, two levels down. A call that does not unify with that fails.
func Pattern(head, body term.Term) term.Term {
	values := leadingBindings(body)
	if len(values) == 0 {
		return head
	}
	var instance func(t term.Term, depth int) term.Term
	instance = func(t term.Term, depth int) term.Term {
		for range len(values) {
			if v, ok := t.(*term.Var); ok && values[v] != nil {
				t = values[v]
			}
		}
		compound, ok := t.(*term.Compound)
		if !ok || depth == 0 {
			return t
		}
		args := make([]term.Term, len(compound.Args))
		for n, arg := range compound.Args {
			args[n] = instance(arg, depth-1)
		}
		return &term.Compound{Name: compound.Name, Args: args}
	}
	return instance(head, 2)
}

// maxLeading bounds the goals that leadingBindings looks at.
const maxLeading = 16

// leadingBindings returns the terms that the first goals of a body unify variables with.
func leadingBindings(body term.Term) map[*term.Var]term.Term {
	var values map[*term.Var]term.Term
	for todo, n := []term.Term{body}, 0; len(todo) > 0 && n < 2*maxLeading; n++ {
		g := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if parts, ok := term.Match(g, term.Comma, 2); ok {
			todo = append(todo, parts[1], parts[0])
			continue
		}
		sides, ok := term.Match(g, term.Equals, 2)
		if !ok && g != term.True && term.IndicatorOf(g) != piSource {
			break
		}
		for side := range sides {
			if v, ok := sides[side].(*term.Var); ok && values[v] == nil && sides[1-side] != v {
				if values == nil {
					values = map[*term.Var]term.Term{}
				}
				values[v] = sides[1-side]
				break
			}
		}
	}
	return values
}
