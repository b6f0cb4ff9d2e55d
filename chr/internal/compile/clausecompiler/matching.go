package clausecompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

var piSubsumes = term.NewIndicator("subsumes_term", 2)

// matching returns tests that do what the first two goals do, if those are
// subsumes_term(P, T), P = T and the variables of P are new. A clause with => starts
// so. The tests look no deeper into T than P goes.
func (p *parser) matching(goals []term.Term, at place) (term.Term, bool) {
	sides, ok := term.Match(goals[0], piSubsumes.Name, 2)
	if !ok || len(goals) < 2 || exceeds(goals[0], maxOpened) || !term.Equal(goals[1], term.Equals.Of(sides...)) {
		return nil, false
	}
	subject := term.Vars(sides[1])
	isOld := func(v *term.Var) bool { return p.vars[v] != nil || slices.Contains(subject, v) }
	if callee := p.program.Callee(at.module, piSubsumes); callee == nil || !callee.System || slices.ContainsFunc(term.Vars(sides[0]), isOld) {
		return nil, false
	}
	m := matcher{seen: map[*term.Var]bool{}}
	m.match(sides[0], sides[1])
	return term.Conjunction(m.tests...), true
}

type matcher struct {
	tests []term.Term
	seen  map[*term.Var]bool
}

func (m *matcher) add(pi term.Indicator, args ...term.Term) {
	m.tests = append(m.tests, system(pi.Name.Of(args...)))
}

func (m *matcher) match(pattern, subject term.Term) {
	if v, ok := pattern.(*term.Var); ok && !m.seen[v] {
		m.seen[v] = true
		m.add(piUnify, v, subject)
		return
	}
	compound, ok := pattern.(*term.Compound)
	if !ok || len(compound.Args) == 0 {
		m.add(piEqual, subject, pattern)
		return
	}
	parts, ok := term.Match(subject, compound.Name, len(compound.Args))
	if !ok {
		parts = make([]term.Term, len(compound.Args))
		for n := range parts {
			parts[n] = &term.Var{}
		}
		m.add(piMatch, subject, compound.Name.Of(parts...))
	}
	for n, part := range parts {
		m.match(compound.Args[n], part)
	}
}
