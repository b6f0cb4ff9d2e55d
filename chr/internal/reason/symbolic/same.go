package symbolic

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/reason/linear"
	"github.com/gochr/gochr/internal/term"
)

// Likeness says what must agree for two states to be the same.
type Likeness struct {
	// Globals are the terms whose variables can be seen from outside. Others may be renamed.
	Globals []term.Term
	// Remembered has the constraints whose propagation history counts. An old one of
	// these is like no other, since each has a past of its own.
	Remembered map[term.Indicator]bool
}

// comparison looks for a renaming that turns one state into another.
type comparison struct {
	*World
	Likeness
	a, b *State
	// renaming pairs variables of a with those of b, and partners has the place in b for each constraint of a so far.
	renaming [][2]*term.Var
	partners []int
}

// Same reports whether two states are certainly the same.
func (w *World) Same(a, b *State, by Likeness) bool {
	if w.Spend(1); a.Failed || b.Failed {
		return a.Failed == b.Failed
	}
	if len(a.Store) != len(b.Store) {
		return false
	}
	w.Spend(2 * len(a.Store))
	surplus := map[term.Indicator]int{}
	for i := range a.Store {
		surplus[term.IndicatorOf(a.Store[i].Term)]++
		surplus[term.IndicatorOf(b.Store[i].Term)]--
	}
	for _, n := range surplus {
		if n != 0 {
			return false
		}
	}
	c := &comparison{World: w, Likeness: by, a: a, b: b}
	return !slices.ContainsFunc(slices.Concat(by.Globals, w.results), func(t term.Term) bool { return !c.alike(t, t) }) && c.pairOff()
}

func (c *comparison) alike(x, y term.Term) bool {
	x, y = c.deref(c.a, x), c.deref(c.b, y)
	u, _ := x.(*term.Var)
	v, _ := y.(*term.Var)
	if u == nil && v == nil {
		return term.SameFunctor(x, y) && slices.EqualFunc(term.Args(x), term.Args(y), c.alike)
	}
	m, xIsInteger := c.integer(x)
	n, yIsInteger := c.integer(y)
	if u == nil || v == nil || xIsInteger || yIsInteger {
		return xIsInteger && yIsInteger && (x == y || c.decideEqual(m, n) == Yes)
	}
	if i := slices.IndexFunc(c.renaming, func(p [2]*term.Var) bool { return p[0] == u || p[1] == v }); i >= 0 {
		return c.renaming[i] == [2]*term.Var{u, v}
	}
	c.renaming = append(c.renaming, [2]*term.Var{u, v})
	return true
}

// integer returns the value of a term that either state knows to be an integer. Those are never renamed.
func (c *comparison) integer(t term.Term) (value linear.Expr, is bool) {
	for _, s := range []*State{c.a, c.b} {
		if v, ok := t.(*term.Var); ok && c.classOf(s, v) == integer {
			value, _ = c.valueOf(s, v)
			return value, true
		}
	}
	n, is := t.(term.Int)
	return linear.Constant(int64(n)), is
}

// pairOff finds partners for the remaining constraints.
func (c *comparison) pairOff() bool {
	done, renamed := len(c.partners), len(c.renaming)
	if done == len(c.a.Store) {
		return c.sameHistory()
	}
	x := c.a.Store[done]
	remembered := c.Remembered[term.IndicatorOf(x.Term)]
	for place, y := range c.b.Store {
		c.renaming, c.partners = c.renaming[:renamed], c.partners[:done]
		if slices.Contains(c.partners, place) || remembered && x.ID != y.ID && min(x.ID, y.ID) < c.a.Old || !c.alike(x.Term, y.Term) {
			continue
		}
		// If no variable had to be renamed, any other partner would be just like this one.
		onlyWay := !remembered && len(c.renaming) == renamed
		c.partners = append(c.partners, place)
		if paired := c.pairOff(); paired || onlyWay {
			return paired
		}
	}
	return false
}

func (c *comparison) sameHistory() bool {
	if len(c.Remembered) == 0 {
		return true
	}
	return len(c.a.history) == len(c.b.history) && !slices.ContainsFunc(c.a.history, func(f firing) bool {
		twin := firing{rule: f.rule}
		for _, id := range f.ids {
			place := slices.IndexFunc(c.a.Store, func(x Constraint) bool { return x.ID == id })
			twin.ids = append(twin.ids, c.b.Store[c.partners[place]].ID)
		}
		return !c.hasFired(c.b, twin)
	})
}
