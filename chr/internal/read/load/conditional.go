package load

import "github.com/gochr/gochr/internal/term"

var (
	directiveIf    = term.NewIndicator("if", 1)
	directiveElif  = term.NewIndicator("elif", 1)
	directiveElse  = term.NewIndicator("else", 0)
	directiveEndif = term.NewIndicator("endif", 0)
)

// conditional is an open :- if.
type conditional struct {
	pos term.Position
	// active is whether the current branch is loaded. Once settled, no later one is.
	active, settled bool
}

// skipping reports whether the clauses being read are to be left out.
func (s *session) skipping() bool {
	return len(s.conditionals) > 0 && !s.conditionals[len(s.conditionals)-1].active
}

// steer obeys t, and reports true, if it is a directive that selects what is loaded.
func (s *session) steer(t term.Term) bool {
	goal, ok := directiveOf(t)
	if !ok {
		return false
	}
	switch pi := term.IndicatorOf(goal); pi {
	case directiveIf:
		s.conditionals = append(s.conditionals, conditional{pos: s.clause.Pos, settled: s.skipping()})
		s.branch(argument(goal, 0))
	case directiveElif, directiveElse, directiveEndif:
		s.continueConditional(pi, goal)
	default:
		return false
	}
	return true
}

func (s *session) continueConditional(pi term.Indicator, goal term.Term) {
	switch {
	case len(s.conditionals) == 0:
		s.errorf(":- %s without :- if", pi.Name)
	case pi == directiveElif:
		s.branch(argument(goal, 0))
	case pi == directiveElse:
		s.branch(term.True)
	default:
		s.conditionals = s.conditionals[:len(s.conditionals)-1]
	}
}

// branch starts a branch of the innermost conditional. A condition that
// raises an error counts as false.
func (s *session) branch(condition term.Term) {
	c := &s.conditionals[len(s.conditionals)-1]
	c.active = false
	if !c.settled {
		_, c.active = s.solve(condition)
		c.settled = c.active
	}
}

func (s *session) closeConditionals() {
	for _, c := range s.conditionals {
		s.report(Diagnostic{Pos: c.pos, Message: "this :- if has no :- endif"})
	}
}
