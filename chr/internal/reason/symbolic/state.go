package symbolic

import (
	"iter"
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/reason/linear"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// State is a store, with the bindings and the propagation history that go with it.
type State struct {
	// Store is in the order of the IDs.
	Store  []Constraint
	Failed bool
	// Old counts the constraints whose past is unknown. They have the lowest IDs. Any propagation
	// rule may have fired on them already, so none fires on them alone.
	Old int

	added   int
	history []firing
	bound   term.Substitution
	// classes has what arithmetic on the way to this state has shown of the unknowns.
	classes map[*term.Var]class
}

// Constraint is a constraint in a store.
type Constraint struct {
	Term term.Term
	ID   int
}

type firing struct {
	rule *rulemodel.Rule
	ids  []int
}

// NewState returns a state that holds these constraints.
func NewState(constraints ...term.Term) *State {
	s := &State{bound: term.Substitution{}, classes: map[*term.Var]class{}}
	for _, c := range constraints {
		s.Add(c)
	}
	return s
}

// Add stores a constraint.
func (s *State) Add(constraint term.Term) {
	s.Store, s.added = append(s.Store, Constraint{constraint, s.added}), s.added+1
}

// Copy returns a state that can be changed.
func (w *World) Copy(s *State) *State {
	w.Spend(10 + len(s.Store) + len(s.bound) + len(s.classes) + len(s.history))
	twin := *s
	twin.Store, twin.history, twin.bound, twin.classes = slices.Clone(s.Store), slices.Clone(s.history), maps.Clone(s.bound), maps.Clone(s.classes)
	return &twin
}

func (w *World) hasFired(s *State, f firing) bool {
	w.Spend(len(s.history) / 4)
	return slices.ContainsFunc(s.history, func(g firing) bool { return f.rule == g.rule && slices.Equal(f.ids, g.ids) })
}

// Match is a rule with a constraint for each head.
type Match struct {
	Rule *rulemodel.Rule
	// At has the place in the store of each of those.
	At []int
	// Values has the values of the rule's variables.
	Values term.Substitution
}

func (m Match) firing(s *State) firing {
	f := firing{m.Rule, make([]int, len(m.At))}
	for i, place := range m.At {
		f.ids[i] = s.Store[place].ID
	}
	return f
}

// Matches yields each way in which a rule may apply, with an answer other than No.
func (w *World) Matches(s *State, r *rulemodel.Rule) iter.Seq2[Match, Answer] {
	return func(yield func(Match, Answer) bool) {
		var extend func(at []int, known []binding, sofar Answer) bool
		extend = func(at []int, known []binding, sofar Answer) bool {
			if len(at) == len(r.Heads) {
				m := Match{Rule: r, At: slices.Clone(at)}
				if f := m.firing(s); r.Propagates() && (slices.Max(f.ids) < s.Old || w.hasFired(s, f)) {
					return true
				}
				if sofar == Yes {
					sofar = w.guard(s, &m, known)
				}
				return sofar == No || yield(m, sofar)
			}
			head := r.Heads[len(at)].Term
			w.Spend(1 + len(s.Store)/2)
			for place, c := range s.Store {
				if !term.SameFunctor(head, c.Term) || slices.Contains(at, place) {
					continue
				}
				more := known
				if a := w.match(s, head, c.Term, &more); a != No && !extend(append(at, place), more, max(a, sofar)) {
					return false
				}
			}
			return true
		}
		extend(nil, nil, Yes)
	}
}

type binding struct {
	variable *term.Var
	value    term.Term
}

// match matches a head one way.
func (w *World) match(s *State, pattern, t term.Term, known *[]binding) Answer {
	w.Spend(1)
	if v, ok := pattern.(*term.Var); ok {
		if i := slices.IndexFunc(*known, func(b binding) bool { return b.variable == v }); i >= 0 {
			return w.identical(s, (*known)[i].value, t)
		}
		*known = append(*known, binding{v, t})
		return Yes
	}
	switch t = w.deref(s, t); {
	case !term.IsCompound(pattern):
		return w.identical(s, pattern, t)
	case term.IsVar(t) && w.classOf(s, t)&compound != 0:
		return Maybe
	case !term.SameFunctor(pattern, t):
		return No
	}
	all := Yes
	for i, arg := range term.Args(pattern) {
		each := w.match(s, arg, term.Args(t)[i], known)
		if each == No {
			return No
		}
		all = max(all, each)
	}
	return all
}

// guard fills in the values of a match, and runs its guard.
func (w *World) guard(s *State, m *Match, known []binding) Answer {
	w.Spend(4 + len(known))
	m.Values = term.Substitution{}
	for _, b := range known {
		m.Values[b.variable] = b.value
	}
	w.wary = !w.assuming && slices.ContainsFunc(m.Rule.Heads, func(h rulemodel.Head) bool { return w.Mixed[term.IndicatorOf(h.Term)] })
	defer func() { w.wary = false; clear(w.open) }()
	// vague has the guard's own variables that a goal may or may not have bound.
	all, vague := Yes, term.VarSet{}
	for _, part := range m.Rule.Guard {
		for _, v := range term.Vars(part.Term) {
			if w.Spend(2); m.Values[v] == nil {
				w.open.Add(m.Values.Rename(v))
			}
		}
		goal, a := m.Values.Apply(part.Term), Maybe
		if len(vague) == 0 || len(vague.Among(w.Resolve(s, goal))) == 0 {
			a = w.test(s, goal)
		}
		if a == Maybe && w.assuming {
			vague.Add(w.open.Among(w.Resolve(s, goal))...)
			w.close(s, goal)
			all = Maybe
		} else if a != Yes {
			return a
		}
	}
	return all
}

// Assume returns the match of a rule with the constraints at these places, and narrows the
// case to one in which the heads match. The answer is that of the guard.
func (w *World) Assume(s *State, r *rulemodel.Rule, at []int) (Match, Answer) {
	m := Match{Rule: r, At: at}
	var known []binding
	if w.Domain == Concrete {
		for i, h := range r.Heads {
			if a := w.match(s, h.Term, s.Store[at[i]].Term, &known); a != Yes {
				return m, a
			}
		}
		a := w.guard(s, &m, known)
		return m, a
	}
	renamed := term.Substitution{}
	for i, h := range r.Heads {
		if w.Spend(10); !w.Identify(s, renamed.Rename(h.Term), s.Store[at[i]].Term) {
			return m, No
		}
	}
	for _, v := range term.Vars(r.HeadTerms()...) {
		known = append(known, binding{v, renamed[v]})
	}
	w.assuming = true
	defer func() { w.assuming = false }()
	a := w.guard(s, &m, known)
	return m, a
}

// Start returns a store in which a rule matches, and the answer of its guard.
func (w *World) Start(r *rulemodel.Rule) (*State, Match, Answer) {
	s, at := NewState((term.Substitution{}).RenameAll(r.HeadTerms())...), make([]int, len(r.Heads))
	for i := range at {
		at[i] = i
	}
	m, holds := w.Assume(s, r, at)
	if holds == Raises || holds != No && !w.Declare(s) {
		holds = No
	}
	return s, m, holds
}

// Fire returns the state after a rule has fired, or nil if its body has an Obstacle.
func (w *World) Fire(s *State, m Match) *State {
	defer func(was bool) { w.Splits = was }(w.Splits)
	w.Splits = true
	next := w.Remove(s, m)
	values := maps.Clone(m.Values)
	for _, part := range m.Rule.Body {
		w.Spend(10)
		if a := w.Run(next, values.Rename(part.Term)); a == No {
			next.Failed = true
			break
		} else if a != Yes {
			w.Obstacle = part.Term
			return nil
		}
	}
	return next
}

// Remove returns the state in which the body of a rule starts.
func (w *World) Remove(s *State, m Match) *State {
	next, f := w.Copy(s), m.firing(s)
	removed := func(id int) bool { return slices.Contains(f.ids[m.Rule.Kept():], id) }
	next.Store = slices.DeleteFunc(next.Store, func(c Constraint) bool { return removed(c.ID) })
	next.history = slices.DeleteFunc(next.history, func(f firing) bool { return slices.ContainsFunc(f.ids, removed) })
	if m.Rule.Propagates() {
		next.history = append(next.history, f)
	}
	return next
}

// Declare narrows the case to one in which the constraints have the integers that their declarations
// promise. It reports whether they can.
func (w *World) Declare(s *State) bool {
	for _, c := range s.Store {
		for i, declared := range w.Arguments[term.IndicatorOf(c.Term)] {
			arg, typ := w.deref(s, term.Args(c.Term)[i]), term.Key(declared.Type)
			v, _ := arg.(*term.Var)
			if typ != "int/0" && typ != "natural/0" && typ != "dense_int/0" || v == nil || !declared.Ground && w.classOf(s, v)&unbound != 0 {
				continue
			}
			if w.classOf(s, v)&integer == 0 {
				return false
			}
			w.classes[v] = integer
			if value, _ := w.valueOf(s, v); typ != "int/0" {
				w.facts = append(w.facts, linear.Fact{Expr: value})
			}
		}
	}
	return !w.refutes()
}
