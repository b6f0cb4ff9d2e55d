package term

import "slices"

// Fresh returns a new variable.
func Fresh() Term { return &Var{} }

// VarTerms is Vars in the form that arguments take.
func VarTerms(terms ...Term) []Term {
	var vars []Term
	for _, v := range Vars(terms...) {
		vars = append(vars, v)
	}
	return vars
}

// Occurrences returns the variables of the terms, each as often as it occurs.
func Occurrences(terms ...Term) []*Var {
	var vars []*Var
	for _, t := range terms {
		Walk(t, func(t Term) bool {
			if v, ok := t.(*Var); ok {
				vars = append(vars, v)
			}
			return true
		})
	}
	return vars
}

// Count returns how often the variables of v occur in the terms.
func Count(v Term, terms ...Term) int { return CountAll([]Term{v}, terms...) }

// CountAll returns how often the variables of among occur in the terms.
func CountAll(among []Term, terms ...Term) int {
	wanted := Vars(among...)
	return len(slices.DeleteFunc(Occurrences(terms...), func(v *Var) bool { return !slices.Contains(wanted, v) }))
}

// VarSet is a set of variables.
type VarSet map[*Var]bool

// Add puts in the variables of the terms.
func (s VarSet) Add(terms ...Term) {
	for _, t := range terms {
		Walk(t, func(t Term) bool {
			if v, ok := t.(*Var); ok {
				s[v] = true
			}
			return true
		})
	}
}

// Covers reports whether the set has every variable of the terms.
func (s VarSet) Covers(terms ...Term) bool {
	isMissing := func(t Term) bool {
		v, ok := t.(*Var)
		return ok && !s[v]
	}
	return !slices.ContainsFunc(terms, func(t Term) bool { return Contains(t, isMissing) })
}

// Among returns the variables of the terms that are in the set.
func (s VarSet) Among(terms ...Term) (found []Term) {
	for _, v := range Vars(terms...) {
		if s[v] {
			found = append(found, v)
		}
	}
	return found
}

// IsGround reports whether the terms have no variable.
func IsGround(terms ...Term) bool { return VarSet(nil).Covers(terms...) }

// Substitution maps variables to terms.
type Substitution map[*Var]Term

// Apply replaces the variables of t that s has.
func (s Substitution) Apply(t Term) Term {
	return Substitute(t, func(v *Var) Term {
		if value, ok := s[v]; ok {
			return value
		}
		return v
	})
}

// Resolve is Apply, also to what it puts in. It recurs once for each link in a chain
// of variables.
func (s Substitution) Resolve(t Term) Term {
	return Substitute(t, func(v *Var) Term {
		if value, ok := s[v]; ok {
			return s.Resolve(value)
		}
		return v
	})
}

// Rename is Apply, after giving s a new variable of the same name for each that it lacks.
func (s Substitution) Rename(t Term) Term {
	return Substitute(t, func(v *Var) Term {
		if s[v] == nil {
			s[v] = &Var{Name: v.Name}
		}
		return s[v]
	})
}

// RenameAll is Rename for each of the terms.
func (s Substitution) RenameAll(terms []Term) []Term {
	renamed := make([]Term, len(terms))
	for i, t := range terms {
		renamed[i] = s.Rename(t)
	}
	return renamed
}

// Match extends s so that it turns pattern into t, and reports whether it could.
func (s Substitution) Match(pattern, t Term) bool {
	for todo := [][2]Term{{pattern, t}}; len(todo) > 0; {
		pattern, t := todo[len(todo)-1][0], todo[len(todo)-1][1]
		todo = todo[:len(todo)-1]
		switch v, isVar := pattern.(*Var); {
		case isVar && s[v] == nil:
			s[v] = t
		case isVar:
			if !Equal(s[v], t) {
				return false
			}
		case !SameFunctor(pattern, t):
			return false
		default:
			for i, arg := range Args(pattern) {
				todo = append(todo, [2]Term{arg, Args(t)[i]})
			}
		}
	}
	return true
}

// Variants reports whether a and b differ only in their variables.
func Variants(a, b Term) bool {
	return Substitution{}.Match(a, b) && Substitution{}.Match(b, a)
}
