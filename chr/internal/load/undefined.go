package load

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/chr/internal/term"
)

var assertions = map[term.Indicator]bool{
	indicator("assert", 1): true, indicator("asserta", 1): true, indicator("assertz", 1): true,
	indicator("asserta", 2): true, indicator("assertz", 2): true, indicator("retractall", 1): true,
}

// survey gathers what the clauses of a dry run call and assert.
type survey struct {
	bodies []surveyedBody
	// asserted holds the predicates that come into being when the program runs.
	asserted map[term.Indicator]bool
}

type surveyedBody struct {
	site
	body term.Term
	// Diagnostic has the place and line for a warning.
	Diagnostic
}

// note keeps a clause body or directive for later, when all is defined.
func (s *session) note(at site, body term.Term, pos term.Position) {
	if s.survey == nil || s.isLibrary() || body == term.True {
		return
	}
	d := Diagnostic{Pos: pos, Warning: true}
	if reader := s.readers[pos.File]; reader != nil {
		d.Source = reader.Line(pos.Line)
	}
	s.survey.bodies = append(s.survey.bodies, surveyedBody{at, body, d})
}

// warnUndefined reports the first call of each predicate that nothing defines.
func (l *loader) warnUndefined(v *survey) {
	type call struct {
		procKey
		Diagnostic
	}
	var calls []call
	seen := map[procKey]bool{}
	for _, b := range v.bodies {
		b.rewriteGoals(b.body, func(at site, goal term.Term, _ []term.Term) (term.Term, bool) {
			v.noteAssertion(goal)
			key := procKey{at.module.Name, indicatorOf(goal)}
			if _, control := controlArguments[key.Indicator]; !control && !seen[key] && l.m.Resolve(at.module, key.Indicator) == nil {
				calls = append(calls, call{key, b.Diagnostic})
			}
			seen[key] = true
			return nil, false
		})
	}
	for _, c := range slices.DeleteFunc(calls, func(c call) bool { return v.asserted[c.Indicator] }) {
		c.Message = fmt.Sprintf("%s is called but not defined%s", c.procKey, l.otherArity(c.procKey))
		l.report(c.Diagnostic)
	}
}

func (v *survey) noteAssertion(goal term.Term) {
	if assertions[indicatorOf(goal)] {
		_, clause := splitQualifier(argument(goal, 0))
		head, _ := headAndBody(clause)
		_, head = splitQualifier(head)
		v.asserted[indicatorOf(head)] = true
	}
}

// otherArity suggests a predicate of the same name.
func (l *loader) otherArity(key procKey) string {
	for _, p := range l.m.Procs(l.m.Module(key.module)) {
		if p.Name == key.Name && p.IsDefined() {
			return fmt.Sprintf("; did you mean %s?", keyOf(p))
		}
	}
	return ""
}
