package confluence

import (
	"math/rand/v2"
	"slices"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/reason/symbolic"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// Witness is a query whose result depends on which of two rules fires first.
type Witness struct {
	Program *symbolic.Program
	// Query has constraints, whose variables have names.
	Query    []term.Term
	Outcomes [2]Outcome
}

// Outcome is a state in which no rule applies any more.
type Outcome struct {
	// First is the rule that fired first, and Heads are the constraints that it matched.
	First  *rulemodel.Rule
	Heads  []term.Term
	Failed bool
	// Values has the value of each variable of the query, in the order of [term.Vars].
	Values, Store []term.Term
}

// lead is a case of a pair, from which queries can be made.
type lead struct {
	store    []term.Term
	unknowns []*term.Var
	// integers has values that fit the case, and outputs are the unknowns that a rule has bound.
	integers term.Substitution
	outputs  term.VarSet
}

func (t *trial) lead() lead {
	l := lead{outputs: term.VarSet{}}
	for _, c := range t.start.Store {
		l.store = append(l.store, t.Resolve(t.start, c.Term))
	}
	l.unknowns = term.Vars(l.store...)
	l.integers = t.Example(l.unknowns)
	for _, v := range l.unknowns {
		l.outputs[v] = slices.ContainsFunc(t.sides[:], func(s *symbolic.State) bool { return s != nil && t.Resolve(s, v) != v })
	}
	return l
}

// samples are values to try.
type samples struct {
	// atoms are not in the program. integers and others are, or lie next to one that is.
	atoms, integers, others []term.Term
	// floats has the program's numbers as floats, and one between each two of them.
	floats []term.Term
}

func (c *checker) collectSamples() {
	seen := map[term.Term]bool{}
	add := func(to *[]term.Term, values ...term.Term) {
		for _, t := range values {
			if !seen[t] {
				seen[t], *to = true, append(*to, t)
			}
		}
	}
	add(&c.samples.integers, term.Int(0), term.Int(1), term.Int(2), term.Int(3))
	add(&c.samples.others, term.Nil)
	add(&c.samples.others, c.Constructors...)
	for _, r := range c.Rules {
		for _, goal := range term.LeafGoals(slices.Concat(r.HeadTerms(), rulemodel.Terms(r.Guard), rulemodel.Terms(r.Body))...) {
			for _, arg := range term.Args(goal) {
				term.Walk(arg, func(t term.Term) bool {
					if n, ok := t.(term.Int); ok {
						add(&c.samples.integers, n, n-1, n+1)
					} else if !term.IsVar(t) && !c.Writes(goal) && (term.IsAtomic(t) || t == arg && c.IsConstraint(goal)) {
						add(&c.samples.others, t)
					}
					return true
				})
			}
		}
	}
	var points []float64
	for _, t := range slices.Concat(c.samples.integers, c.samples.others) {
		switch n := t.(type) {
		case term.Int:
			points = append(points, float64(n))
		case term.Float:
			points = append(points, float64(n))
		}
	}
	slices.Sort(points)
	for i, x := range points {
		c.samples.floats = append(c.samples.floats, term.Float(x), term.Float(x/2+points[max(i-1, 0)]/2))
	}
	for letter := 'a'; letter <= 'z'; letter++ {
		add(&c.samples.atoms, term.Intern(string(letter)))
	}
	add(&c.samples.atoms, term.Intern("some atom"))
}

// query gives each unknown a value.
func (l lead) query(value func(*term.Var) term.Term) (query []term.Term) {
	values := term.Substitution{}
	for _, v := range l.unknowns {
		values[v] = value(v)
	}
	for _, constraint := range l.store {
		query = append(query, values.Apply(constraint))
	}
	return query
}

// tryLeads tries the plainest queries for a pair, and reports whether one is a witness.
func (c *checker) tryLeads(f *failure) bool {
	for _, l := range f.leads {
		tails := term.VarSet{}
		for _, constraint := range l.store {
			term.Walk(constraint, func(t term.Term) bool {
				if cell, ok := term.Match(t, term.Cons, 2); ok && term.IsVar(cell[1]) {
					tails.Add(cell[1])
				}
				return true
			})
		}
		for _, filler := range []func(n int) term.Term{
			func(n int) term.Term { return c.samples.atoms[n%len(c.samples.atoms)] },
			func(n int) term.Term { return term.Int(n + 1) },
			func(int) term.Term { return term.Fresh() },
		} {
			filled := 0
			if c.tryQuery(f, nil, l.query(func(v *term.Var) term.Term {
				switch {
				case l.integers[v] != nil:
					return l.integers[v]
				case l.outputs[v]:
					return v
				case tails[v]:
					return term.Nil
				}
				filled++
				return filler(filled - 1)
			})) {
				return true
			}
		}
	}
	return false
}

// Each failure gets so many guesses in each of so many rounds, unless so many have not ended.
const guesses, guessRounds, maxOverruns = 24, 12, 6

// guess tries other values and other orders. Its choices are the same in each check.
func (c *checker) guess(f *failure, round int) bool {
	random := rand.New(rand.NewPCG(uint64(round), 0))
	pick := func(from []term.Term) term.Term { return from[random.IntN(len(from))] }
	for i := 0; i < guesses && len(f.leads) > 0 && f.overruns < maxOverruns; i++ {
		// The style makes the unknowns of a query alike: 0 takes integers, 1 mixes some in, 2 mostly
		// shares variables, and 3 mostly takes the program's own terms.
		l, style := f.leads[random.IntN(len(f.leads))], random.IntN(4)
		query := l.query(func(v *term.Var) term.Term {
			switch n := random.IntN(6); {
			case l.integers[v] != nil && n < 3:
				return l.integers[v]
			case l.outputs[v] && n > 0:
				return v
			case l.integers[v] != nil || style == 0 || style == 1 && n < 2:
				return pick(c.samples.integers)
			case style == 2 && n > 0 || n == 2:
				return l.unknowns[random.IntN(len(l.unknowns))]
			case n == 3:
				return pick(c.samples.atoms)
			}
			return term.Substitute(pick(c.samples.others), func(*term.Var) term.Term { return pick(c.samples.integers) })
		})
		if c.tryQuery(f, random, query) {
			return true
		}
	}
	return false
}

// guessNumbers is for arithmetic that the check cannot solve, such as X*X =:= 49. It tries integers
// ever further from 0, and floats if the rules may have those.
func (c *checker) guessNumbers(failures []failure) {
	const rounds, roundsPerInteger = 3000, 30
	random, hasFloats := rand.New(rand.NewPCG(0, 1)), c.Domain == symbolic.Numbers
	for round := range rounds {
		reach := 2 + round/roundsPerInteger
		for i := range failures {
			f := &failures[i]
			if c.Spend(1); len(f.leads) == 0 || f.overruns >= maxOverruns {
				continue
			}
			l := f.leads[random.IntN(len(f.leads))]
			if (hasFloats || len(l.integers) > 0) && c.tryQuery(f, random, l.query(func(v *term.Var) term.Term {
				switch isNumber := l.integers[v] != nil; {
				case !isNumber && l.outputs[v]:
					return v
				case hasFloats && random.IntN(2) == 0:
					return c.samples.floats[random.IntN(len(c.samples.floats))]
				case isNumber && random.IntN(4) == 0:
					return l.integers[v]
				}
				return term.Int(random.IntN(2*reach+1) - reach)
			})) {
				return
			}
		}
	}
}

// tryQuery runs a query in both ways, and keeps it as the witness if the results differ.
// With a source of chance, the rules after the first fire in any order.
func (c *checker) tryQuery(f *failure, random *rand.Rand, query []term.Term) bool {
	query = (term.Substitution{}).RenameAll(query)
	variables := term.VarTerms(query...)
	for i, v := range variables {
		v.(*term.Var).Name = syntax.VariableName(int64(i))
	}
	concrete := c.Setting
	concrete.Domain = symbolic.Concrete
	finished := c.Within(runSteps, func() {
		if c.Spend(20 * len(query)); !c.mayOccur(query) {
			return
		}
		concrete.Cases(func(w *symbolic.World) bool {
			start, witness := symbolic.NewState(query...), &Witness{Program: c.Program, Query: query}
			var ends [2]*symbolic.State
			for side, r := range f.rules {
				m, holds := w.Assume(start, r, f.at[side])
				if holds != symbolic.Yes {
					return false
				}
				if ends[side] = c.finish(w, w.Fire(start, m), random); ends[side] == nil {
					return false
				}
				o := &witness.Outcomes[side]
				o.First, o.Failed = r, ends[side].Failed
				for _, place := range m.At {
					o.Heads = append(o.Heads, query[place])
				}
				for _, v := range variables {
					o.Values = append(o.Values, w.Resolve(ends[side], v))
				}
				for _, left := range ends[side].Store {
					o.Store = append(o.Store, w.Resolve(ends[side], left.Term))
				}
			}
			if !w.Same(ends[0], ends[1], symbolic.Likeness{Globals: variables}) {
				c.Witness = witness
			}
			return false
		})
	})
	c.Spend(0) // which ends the whole check, if that is the limit that was reached
	if !finished {
		f.overruns++
	}
	return c.Witness != nil
}

// finish fires rules until none applies. It returns nil if a goal raises an error or cannot be followed.
func (c *checker) finish(w *symbolic.World, s *symbolic.State, random *rand.Rand) *symbolic.State {
	for s != nil && !s.Failed {
		var chosen symbolic.Match
		found, unsure := 0, false
		for _, r := range c.rules {
			for m, holds := range w.Matches(s, r) {
				if holds != symbolic.Yes {
					unsure = true
				} else if found++; found == 1 || random != nil && random.IntN(found) == 0 {
					chosen = m
				}
			}
			if found > 0 && (random == nil || random.IntN(2) == 0) {
				break
			}
		}
		if found == 0 && unsure {
			return nil
		} else if found == 0 {
			break
		}
		s = w.Fire(s, chosen)
	}
	return s
}
