package load

import (
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

var (
	directiveBeginTests = term.NewIndicator("begin_tests", 1)
	directiveBeginWith  = term.NewIndicator("begin_tests", 2)
	directiveEndTests   = term.NewIndicator("end_tests", 1)

	atomTest = term.Intern("test")
	// unitFact and testFact are what library(plunit) runs.
	unitFact = term.NewIndicator("$test_unit", 3)
	testFact = term.NewIndicator("$test", 5)
)

// testUnits follows the sections between begin_tests and end_tests. Each is
// loaded into a module of its own, so that two may have helpers of one name.
type testUnits struct {
	// outer is the module of the file while a unit is open, and otherwise nil.
	outer *core.Module
	name  term.Atom
	start term.Position
	// skipped is set within a unit that is not to be loaded.
	skipped bool
	// modules holds those of all the units so far.
	modules []*core.Module
}

// delimitsTests obeys a directive, and reports true, if it opens or closes a unit.
func (s *session) delimitsTests(pi term.Indicator, args []term.Term) bool {
	switch {
	case pi != directiveBeginTests && pi != directiveBeginWith && pi != directiveEndTests, s.redefines(pi):
		return false
	case pi == directiveBeginTests:
		s.beginTests(needAtom(args[0]), term.Nil)
	case pi == directiveBeginWith:
		s.beginTests(needAtom(args[0]), args[1])
	case s.tests.outer == nil:
		s.errorf(":- end_tests without :- begin_tests")
	default:
		s.module, s.tests.outer = s.tests.outer, nil
		s.shareWithTests()
	}
	return true
}

func (s *session) beginTests(name term.Atom, options term.Term) {
	s.closeTests()
	if _, s.tests.skipped = s.in(s.m.System()).solve(term.New("current_prolog_flag", term.Intern("load_tests"), term.Intern("never"))); s.tests.skipped {
		return
	}
	outer, unit := s.module, s.m.Module(term.Intern("plunit_"+name.String()))
	unit.Ops, unit.DoubleQuotes = outer.Ops.Clone(s.m.User().Ops), outer.DoubleQuotes
	s.tests = testUnits{outer: outer, name: name, start: s.clause.Pos, modules: append(s.tests.modules, unit)}
	s.module = unit
	s.addSourceClause(term.Colon.Of(term.System, unitFact.Name.Of(name, unit.Name, options)))
}

// skipsTest reports whether a term belongs to a unit that is not to be loaded.
func (s *session) skipsTest(t term.Term) bool {
	if !s.tests.skipped {
		return false
	}
	goal, _ := directiveOf(t)
	s.tests.skipped = term.IndicatorOf(goal) != directiveEndTests
	return true
}

// closeTests ends a unit that was left open.
func (s *session) closeTests() {
	if s.tests.outer != nil {
		s.report(Diagnostic{Pos: s.tests.start, Warning: true, Message: "this :- begin_tests has no :- end_tests"})
		s.module, s.tests.outer = s.tests.outer, nil
	}
}

// asTest turns a clause of test/1,2 within a unit into a fact for
// library(plunit). Other clauses stay as they are.
func (s *session) asTest(clause term.Term) term.Term {
	head, body := term.HeadAndBody(clause)
	name, args, _ := term.Callable(head)
	if s.tests.outer == nil || name != atomTest || len(args) == 0 || len(args) > 2 {
		return clause
	}
	var options term.Term = term.Nil
	if len(args) == 2 {
		options = args[1]
	}
	fact := testFact.Name.Of(s.tests.name, args[0], options, s.expandGoals(body), positionTerm(s.clause.Pos))
	return term.Colon.Of(term.System, fact)
}

// shareWithTests lets the units call what their file defines or imports. It is
// repeated at the end of the file, when the constraints exist.
func (s *session) shareWithTests() {
	if len(s.tests.modules) == 0 {
		return
	}
	var names []term.Indicator
	for _, p := range s.m.Procs(s.module) {
		names = append(names, p.Indicator)
	}
	for key := range s.imports {
		if key.module == s.module.Name {
			names = append(names, key.Indicator)
		}
	}
	for _, unit := range s.tests.modules {
		for _, pi := range names {
			if at := s.in(unit); !at.redefines(pi) {
				at.importAs(s.module, pi, pi, false)
			}
		}
	}
}
