package term

import (
	"math"
	"slices"
)

// Contains reports whether t or one of its subterms passes a test.
func Contains(t Term, test func(Term) bool) (found bool) {
	Walk(t, func(t Term) bool {
		found = found || test(t)
		return !found
	})
	return found
}

// Walk visits t and its subterms depth-first, left to right. It skips the
// arguments of a compound for which visit returns false.
func Walk(t Term, visit func(Term) bool) {
	var buffer [16]Term
	for todo := append(buffer[:0], t); len(todo) > 0; {
		t, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if !visit(t) {
			continue
		}
		if c, ok := t.(*Compound); ok {
			todo = slices.Grow(todo, len(c.Args))
			for i := len(c.Args) - 1; i >= 0; i-- {
				todo = append(todo, c.Args[i])
			}
		}
	}
}

// fewVars is how many variables are searched in order before a map pays.
const fewVars = 32

// Vars returns the distinct variables of the terms in order of appearance.
func Vars(terms ...Term) []*Var { return VarsPolling(nil, terms...) }

// VarsPolling is Vars that calls poll, unless it is nil, for each subterm.
func VarsPolling(poll func(), terms ...Term) []*Var {
	var vars []*Var
	var later map[*Var]bool
	for _, t := range terms {
		Walk(t, func(t Term) bool {
			if poll != nil {
				poll()
			}
			v, ok := t.(*Var)
			if !ok || slices.Contains(vars[:min(len(vars), fewVars)], v) || later[v] {
				return true
			}
			if len(vars) == fewVars {
				later = map[*Var]bool{}
			}
			if vars = append(vars, v); later != nil {
				later[v] = true
			}
			return true
		})
	}
	return vars
}

// FreshVars returns n new variables.
func FreshVars(n int) []Term {
	vars := make([]Term, n)
	for i := range vars {
		vars[i] = &Var{}
	}
	return vars
}

// CountVars returns how often each variable occurs in the terms.
func CountVars(terms ...Term) map[*Var]int {
	counts := map[*Var]int{}
	for _, t := range terms {
		Walk(t, func(t Term) bool {
			if v, ok := t.(*Var); ok {
				counts[v]++
			}
			return true
		})
	}
	return counts
}

// Substitute returns a copy of t with each variable v replaced by with(v).
func Substitute(t Term, with func(*Var) Term) Term {
	if v, ok := t.(*Var); ok {
		return with(v)
	}
	var buffer [16]*Term
	root := t
	for todo := append(buffer[:0], &root); len(todo) > 0; {
		place := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch old := (*place).(type) {
		case *Var:
			*place = with(old)
		case *Compound:
			c := NewCompound(old.Name, len(old.Args))
			copy(c.Args, old.Args)
			*place = c
			for i := len(c.Args) - 1; i >= 0; i-- {
				todo = append(todo, &c.Args[i])
			}
		}
	}
	return root
}

// NewCompound returns a compound whose arguments are still to be filled in. The
// commonest ones take a single allocation.
func NewCompound(name Atom, arity int) *Compound {
	if arity > 2 {
		return &Compound{Name: name, Args: make([]Term, arity)}
	}
	both := &struct {
		Compound
		args [2]Term
	}{}
	both.Name, both.Args = name, both.args[:arity:arity]
	return &both.Compound
}

// Equal reports whether a and b are identical, as ==/2 does.
func Equal(a, b Term) bool {
	var buffer [8][2]Term
	for todo := append(buffer[:0], [2]Term{a, b}); len(todo) > 0; {
		a, b = todo[len(todo)-1][0], todo[len(todo)-1][1]
		todo = todo[:len(todo)-1]
		x, isCompound := a.(*Compound)
		if !isCompound {
			if !equalLeaves(a, b) {
				return false
			}
			continue
		}
		args, ok := Match(b, x.Name, len(x.Args))
		if !ok {
			return false
		}
		for i := len(args) - 1; i >= 0 && a != b; i-- {
			todo = append(todo, [2]Term{x.Args[i], args[i]})
		}
	}
	return true
}

func equalLeaves(a, b Term) bool {
	switch x := a.(type) {
	case *BigInt:
		y, ok := b.(*BigInt)
		return ok && x.Value().Cmp(y.Value()) == 0
	case Float:
		y, ok := b.(Float)
		return ok && math.Float64bits(float64(x)) == math.Float64bits(float64(y))
	}
	return a == b
}
