package load

import (
	"fmt"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
)

var (
	assertions = map[term.Indicator]bool{
		term.NewIndicator("assert", 1): true, term.NewIndicator("asserta", 1): true, term.NewIndicator("assertz", 1): true,
		term.NewIndicator("asserta", 2): true, term.NewIndicator("assertz", 2): true, term.NewIndicator("retractall", 1): true,
	}
	// sourceMarker names the CHR rule behind the generated goals that follow it.
	sourceMarker = term.NewIndicator("$source", 3)
)

// survey finds the calls of a program to predicates that nothing defines.
type survey struct {
	bodies  []surveyedBody
	readers map[string]*syntax.Reader
	// asserted holds the predicates that come into being when the program runs.
	asserted map[term.Indicator]bool
	// calls holds the first call of each predicate that is in called.
	calls  []call
	called map[procKey]bool
}

type surveyedBody struct {
	site
	body term.Term
	pos  term.Position
}

type call struct {
	procKey
	pos term.Position
}

func newSurvey() *survey {
	return &survey{readers: map[string]*syntax.Reader{}, asserted: map[term.Indicator]bool{}, called: map[procKey]bool{}}
}

// note keeps a clause body or directive for later, when all is defined.
func (s *session) note(at site, body term.Term, pos term.Position) {
	if s.survey != nil && !s.isLibrary() && body != term.True {
		s.survey.bodies = append(s.survey.bodies, surveyedBody{at, body, pos})
	}
}

func (l *loader) warnUndefined(v *survey) {
	for _, b := range v.bodies {
		pos := b.pos
		b.rewriteGoals(b.body, func(at site, goal term.Term, _ []term.Term) (term.Term, bool) {
			if term.IndicatorOf(goal) == sourceMarker {
				pos = term.Position{File: needText(argument(goal, 1)), Line: int(needInt(argument(goal, 2))), Column: 1}
			}
			v.visit(at, goal, pos)
			return nil, false
		})
	}
	for _, c := range v.calls {
		if v.asserted[c.Indicator] || l.m.Resolve(l.m.Module(c.module), c.Indicator) != nil {
			continue
		}
		d := Diagnostic{Pos: c.pos, Warning: true, Message: fmt.Sprintf("%s is called but not defined%s", c.procKey, suggest(l.m, l.m.Module(c.module), c.Indicator))}
		if reader := v.readers[c.pos.File]; reader != nil {
			d.Source = reader.Line(c.pos.Line)
		}
		l.report(d)
	}
}

// visit records a goal, the closures that it takes and what it asserts.
func (v *survey) visit(at site, goal term.Term, pos term.Position) {
	pi := term.IndicatorOf(goal)
	if _, isControl := controlArguments[pi]; isControl || pi == term.NewIndicator("$", 0) {
		return
	}
	v.add(procKey{at.module.Name, pi}, pos)
	if assertions[pi] {
		v.asserted[clauseIndicator(argument(goal, 0))] = true
	}
	for i, spec := range at.metaSpecifiers(pi) {
		extra, _ := spec.(term.Int)
		in, closure := at.strip(argument(goal, i))
		if name, args, ok := term.Callable(closure); ok && extra > 0 && name != term.Colon {
			v.add(procKey{in.module.Name, term.Indicator{Name: name, Arity: len(args) + int(extra)}}, pos)
		}
	}
}

func (v *survey) add(key procKey, pos term.Position) {
	if !v.called[key] {
		v.called[key], v.calls = true, append(v.calls, call{key, pos})
	}
}
