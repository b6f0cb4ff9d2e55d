package load

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

var (
	assertions = traits.Indicators("assert/1 asserta/1 assertz/1 asserta/2 assertz/2 retractall/1")
	// sourceMarker names the CHR rule behind the generated goals that follow it.
	sourceMarker = term.NewIndicator("$source", 3)
)

// survey gathers the clause bodies of the files of one load, to find their calls of
// predicates that nothing defines.
type survey struct {
	bodies  []surveyedBody
	readers map[string]*syntax.Reader
	// faulted has the places of which the CHR compiler has had something to say.
	faulted []term.Position
}

type surveyedBody struct {
	site
	file *needs
	body term.Term
	pos  term.Position
}

// needs is what one file calls. It does not change once its load is over.
type needs struct {
	// calls holds the first call of each predicate that is in called.
	calls  []call
	called map[procKey]bool
	// asserted holds the predicates that come into being when the file's clauses run.
	asserted map[term.Indicator]bool
}

type call struct {
	procKey
	pos term.Position
}

func newSurvey() *survey { return &survey{readers: map[string]*syntax.Reader{}} }

// note keeps a clause body or directive for later, when all is defined.
func (s *session) note(at site, body term.Term, pos term.Position) {
	if s.survey == nil || s.isLibrary() || body == term.True {
		return
	}
	// The user cannot mend an installation's libraries, nor the files that they load.
	if s.config.Strict && slices.ContainsFunc(s.active, func(outer *session) bool { return outer.open[0].installed }) {
		return
	}
	if s.surveyed == nil {
		s.surveyed = &needs{called: map[procKey]bool{}, asserted: map[term.Indicator]bool{}}
		if s.config.Strict {
			s.file.needs = s.surveyed
			s.record()
		}
	}
	s.survey.bodies = append(s.survey.bodies, surveyedBody{at, s.surveyed, body, pos})
}

// reportUndefined reports whether there were calls of what nothing defines. A strict
// loader also looks at earlier files, since this load may have dropped what they call.
func (l *loader) reportUndefined(v *survey) (found bool) {
	var calls []call
	files := map[*needs]bool{}
	for _, b := range v.bodies {
		known := len(b.file.calls)
		b.file.visitBody(b.site, b.body, b.pos)
		files[b.file], calls = true, append(calls, b.file.calls[known:]...)
	}
	for _, f := range l.programFiles() {
		if f.needs != nil && !files[f.needs] {
			files[f.needs], calls = true, append(calls, f.needs.calls...)
		}
	}
	asserted := map[term.Indicator]bool{}
	for file := range files {
		maps.Copy(asserted, file.asserted)
	}
	reported := map[procKey]bool{}
	for _, c := range calls {
		module := l.m.Module(c.module)
		if reported[c.procKey] || asserted[c.Indicator] || l.m.Resolve(module, c.Indicator) != nil {
			continue
		}
		reported[c.procKey] = true
		d := Diagnostic{
			Pos: c.pos, Warning: !l.config.Strict, Ball: term.ExistenceError("procedure", c.Term()).Ball,
			Message: fmt.Sprintf("%s is called but not defined%s", c.procKey, suggest(l.m, module, c.Indicator)),
		}
		if reader := v.readers[c.pos.File]; reader != nil {
			d.Source = reader.Line(c.pos.Line)
		}
		l.report(d)
	}
	return len(reported) > 0
}

func (n *needs) visitBody(at site, body term.Term, pos term.Position) {
	at.rewriteGoals(body, func(at site, goal term.Term, _ []term.Term) (term.Term, bool) {
		pos = positionAfter(goal, pos)
		n.visit(at, goal, pos)
		return nil, false
	})
}

// positionAfter returns the place that a sourceMarker gives, and for any other goal pos.
func positionAfter(goal term.Term, pos term.Position) term.Position {
	if term.IndicatorOf(goal) == sourceMarker {
		if origin, ok := term.MarkedOrigin(term.Args(goal)); ok {
			pos = origin.Position
			pos.Column = max(pos.Column, 1)
		}
	}
	return pos
}

// visit records a goal, the closures that it takes and what it asserts.
func (n *needs) visit(at site, goal term.Term, pos term.Position) {
	pi := term.IndicatorOf(goal)
	if _, isControl := controlArguments[pi]; isControl || pi == term.NewIndicator("$", 0) {
		return
	}
	n.add(procKey{at.module.Name, pi}, pos)
	if assertions[pi] {
		n.asserted[clauseIndicator(argument(goal, 0))] = true
	}
	if pi.Name.String() == "call" && pi.Arity > 1 && !at.redefines(pi) {
		in, closure := at.strip(argument(goal, 0))
		n.visitClosure(in, closure, pi.Arity-1, pos)
	}
	for i, spec := range at.metaSpecifiers(pi) {
		extra, _ := spec.(term.Int)
		in, closure := at.strip(argument(goal, i))
		if spec == term.Intern("//") && isNonterminal(closure) {
			extra = 2
		}
		if extra > 0 {
			n.visitClosure(in, closure, int(extra), pos)
		}
	}
}

// visitClosure records a goal that is called with more arguments.
func (n *needs) visitClosure(at site, closure term.Term, extra int, pos term.Position) {
	for lambda := term.NewIndicator(">>", 2); term.IndicatorOf(closure) == lambda && !at.redefines(lambda); {
		params := argument(closure, 0)
		if parts, ok := term.Match(params, term.Slash, 2); ok {
			params = parts[1]
		}
		for cell, ok := term.Match(params, term.Cons, 2); ok; cell, ok = term.Match(params, term.Cons, 2) {
			params, extra = cell[1], max(extra-1, 0)
		}
		if at, closure = at.strip(argument(closure, 1)); params != term.Nil {
			return
		}
	}
	if extra == 0 {
		n.visitBody(at, closure, pos)
	} else if name, args, ok := term.Callable(closure); ok && name != term.Colon {
		n.add(procKey{at.module.Name, term.Indicator{Name: name, Arity: len(args) + extra}}, pos)
	}
}

// isNonterminal tells a grammar body that is one call from lists and control constructs.
func isNonterminal(body term.Term) bool {
	pi := term.IndicatorOf(body)
	_, isControl := controlArguments[pi]
	return !isControl && body != term.Nil && body != term.Cut && pi.Name != term.Cons && pi.Name.String() != "{}"
}

func (n *needs) add(key procKey, pos term.Position) {
	if !n.called[key] {
		n.called[key], n.calls = true, append(n.calls, call{key, pos})
	}
}
