package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// A guard must not bind the variables of the heads that it mentions. SWI-Prolog
// takes an argument declared + to have none, and so does not protect it.
// Programs rely on that: they pass output variables there, for a guard to fill in.

// groundHeads returns the variables of the heads' arguments that are declared ground.
func (r *rule) groundHeads() varSet {
	ground := varSet{}
	for _, h := range r.heads {
		for i, arg := range term.Args(h.term) {
			if h.constraint.args[i].ground {
				ground.add(arg)
			}
		}
	}
	return ground
}

// lockedHeads returns the other variables of the heads.
func (r *rule) lockedHeads() varSet {
	locked, ground := varSet{}, r.groundHeads()
	for _, v := range term.Vars(r.headTerms()...) {
		locked[v] = !ground[v]
	}
	return locked
}

// among returns the variables of the terms that are in the set.
func (s varSet) among(terms ...term.Term) (found []term.Term) {
	for _, v := range term.Vars(terms...) {
		if s[v] {
			found = append(found, v)
		}
	}
	return found
}

// protect returns goals that run the rest of a guard once, and fail rather than
// bind or constrain its locked variables.
func (c *compiler) protect(r *rule, guard []term.Term, locked varSet) []term.Term {
	if len(guard) == 0 {
		return nil
	}
	goal, vars := term.Conjunction(guard...), locked.among(guard...)
	switch {
	case c.guardsMayBind || len(vars) == 0:
		if slices.Contains(leafGoals(guard...), term.Term(term.Cut)) {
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
	case c.isLogical(guard) && len(r.groundHeads().among(r.guard...)) == 0:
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
		for i, arg := range term.Args(h.term) {
			if term.IsVar(arg) && h.constraint.args[i].ground {
				declared[arg] = h.constraint.args[i]
			}
		}
	}
	for i, goal := range r.guard {
		pi := term.IndicatorOf(goal)
		if pi.Arity != 1 || c.pureKind(pi) == notPure {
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
	r.guard = withoutTrue(r.guard)
}
