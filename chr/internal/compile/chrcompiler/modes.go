package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// A guard must not bind the variables of the heads that it mentions. SWI-Prolog
// takes an argument declared + to have none, and so does not protect it.
// Programs rely on that: they pass output variables there, for a guard to fill in.

// groundHeads returns the variables of the heads' arguments that are declared ground.
func (r *rule) groundHeads() term.VarSet {
	ground := term.VarSet{}
	for _, h := range r.heads {
		for i, arg := range term.Args(h.Term) {
			if h.constraint.args[i].ground {
				ground.Add(arg)
			}
		}
	}
	return ground
}

// lockedHeads returns the other variables of the heads.
func (r *rule) lockedHeads() term.VarSet {
	locked, ground := term.VarSet{}, r.groundHeads()
	for _, v := range term.Vars(r.HeadTerms()...) {
		locked[v] = !ground[v] && !slices.Contains(r.handles(), term.Term(v))
	}
	return locked
}

// protect returns goals that run the rest of a guard once, and fail rather than
// bind or constrain its locked variables.
func (c *compiler) protect(r *rule, guard []term.Term, locked term.VarSet) []term.Term {
	if len(guard) == 0 {
		return nil
	}
	if i := slices.IndexFunc(guard, c.isProbe); i >= 0 {
		return slices.Concat(c.protect(r, guard[:i], locked), guard[i:i+1], c.protect(r, guard[i+1:], locked))
	}
	goal, vars := term.Conjunction(guard...), locked.Among(guard...)
	switch {
	case c.guardsMayBind || len(vars) == 0:
		if slices.Contains(term.LeafGoals(guard...), term.Term(term.Cut)) {
			return []term.Term{c.builtin(atomOnce, goal)}
		}
		return guard
	case r.posts:
		serial := &term.Var{Name: "Serial"}
		checked := []term.Term{primSerial.Of(serial)}
		for _, step := range guard {
			if checked = append(checked, step); !c.isLogical([]term.Term{step}) {
				checked = append(checked, primUntouched.Of(serial, term.List(vars...)))
			}
		}
		goal = sequence(checked...)
	case c.isLogical(guard) && len(r.groundHeads().Among(r.guard...)) == 0:
		// It can reach no other variable that is older than itself.
		return []term.Term{primGuard.Of(goal)}
	}
	return []term.Term{primGuard.Of(term.List(vars...), goal)}
}

// trustModes settles the tests that a declaration answers, as SWI-Prolog does
// when it optimises.
func (c *compiler) trustModes(r *rule) {
	if !c.asksForSpeed {
		return
	}
	declared := map[term.Term]argument{}
	for _, h := range r.heads {
		for i, arg := range term.Args(h.Term) {
			if term.IsVar(arg) && h.constraint.args[i].ground {
				declared[arg] = h.constraint.args[i]
			}
		}
	}
	for i, goal := range r.guard {
		pi := term.IndicatorOf(goal)
		if pi.Arity != 1 || !c.isTest(goal) {
			continue
		}
		arg, name := declared[term.Args(goal)[0]], pi.Name.String()
		isInteger := arg.typ == term.Intern("int") || arg.typ == term.Intern("natural") || arg.typ == term.Intern("dense_int")
		switch {
		case !arg.ground:
		case name == "var":
			r.guard[i] = term.Fail
		case name == "nonvar", name == "ground", isInteger && (name == "integer" || name == "number"):
			r.guard[i] = term.True
		}
	}
	r.guard = term.Goals(term.Conjunction(r.guard...))
}
