package load

import (
	"github.com/gochr/gochr/internal/term"
)

var (
	moduleHeader       = term.NewIndicator("module", 2)
	dialectHeader      = term.NewIndicator("module", 3)
	directiveInclude   = term.NewIndicator("include", 1)
	directiveEncoding  = term.NewIndicator("encoding", 1)
	directiveDialect   = term.NewIndicator("expects_dialect", 1)
	directiveSetModule = term.NewIndicator("set_module", 1)
)

// advisoryDirectives inform tools and optimisers that gochr does not have. They
// are not predicates, so the names stay free.
var advisoryDirectives = wordSet(`public/1 non_terminal/1 noprofile/1 det/1 mode/1 index/1 require/1
	license/1 license/2 expects_dialect/1 set_module/1 predicate_options/3 no_style_check/1`)

// dryRunGoals are the goals, besides declarations, that shape how a program
// is read and so run even when its other goals do not.
var dryRunGoals = map[term.Indicator]bool{
	term.NewIndicator("set_prolog_flag", 2):    true,
	term.NewIndicator("create_prolog_flag", 3): true,
	term.NewIndicator("push_operators", 1):     true,
	term.NewIndicator("push_op", 3):            true,
	term.NewIndicator("pop_operators", 0):      true,
}

// compilerGoals only add clauses or instruct the compilation of the rules. So they
// run in a dry run too, and a listing, which shows their result, omits them.
var compilerGoals = map[term.Indicator]bool{term.NewIndicator("rrru", 1): true, term.NewIndicator("rrru", 2): true, term.NewIndicator("record", 1): true,
	term.NewIndicator("arithmetic_function", 1): true}

func (at site) isCompilerGoal(pi term.Indicator) bool { return compilerGoals[pi] && !at.redefines(pi) }

func (s *session) directive(goal term.Term) {
	name, args := needCallable(goal)
	pi := term.Indicator{Name: name, Arity: len(args)}
	if pi == directiveInclude {
		s.include(args[0])
		return
	}
	if pi == directiveEncoding {
		s.setEncoding(args[0])
		return
	}
	if s.delimitsTests(pi, args) {
		return
	}
	if !s.isCompilerGoal(pi) {
		s.listing.directive(goal, s.module.Ops)
	}
	if pi == moduleHeader || pi == dialectHeader {
		s.startModule(args[0], args[1])
		return
	}
	s.started = s.started || pi != directiveDialect
	if pi == directiveSetModule && !s.redefines(pi) {
		if name, base := optionOf(args[0]); name == "base" && base != term.User && base != term.System {
			panic(term.UnsupportedError("this option", args[0]))
		}
	}
	switch {
	case advisoryDirectives[pi.String()] && !s.redefines(pi):
	case s.dryRun && !s.isLibrary():
		s.note(s.site, goal, s.clause.Pos)
		s.declareOnly(goal)
	default:
		goal = s.expandGoals(goal)
		if s.survey != nil && name.String() == "initialization" {
			s.note(s.site, goal, s.clause.Pos)
		}
		s.runGoal(goal)
	}
}

// setEncoding has little to do: Unicode encodings are told from the bytes.
func (s *session) setEncoding(name term.Term) {
	switch needAtom(name).String() {
	case "iso_latin_1", "octet", "ISO-8859-1":
		s.readers[s.reading().name].AssumeLatin1()
	case "utf8", "UTF-8", "ascii", "text", "utf16le", "utf16be", "unicode_le", "unicode_be":
	default:
		panic(term.DomainError("encoding", name))
	}
}

// declareOnly runs the parts of a directive that a dry run must not leave out.
func (s *session) declareOnly(directive term.Term) {
	for _, goal := range term.Conjuncts(directive) {
		at, goal := s.strip(goal)
		if pi := term.IndicatorOf(goal); !at.declare(goal) && (dryRunGoals[pi] || at.isCompilerGoal(pi) || extendsSearchPath(goal)) {
			at.runGoal(goal)
		}
	}
}

// extendsSearchPath recognises the assertion of a fixed directory, without
// which the program's other files could not be found.
func extendsSearchPath(goal term.Term) bool {
	if !assertions[term.IndicatorOf(goal)] || len(term.Vars(goal)) > 0 {
		return false
	}
	pi := clauseIndicator(argument(goal, 0))
	return pi == fileSearchPath || pi == libraryDirectory
}

// declare obeys goal, and reports true, if it is a declaration. It needs no
// query, so a library can be loaded in the middle of a call.
func (at site) declare(goal term.Term) bool {
	pi := term.IndicatorOf(goal)
	declaration, ok := declarations[pi]
	if !ok || at.redefines(pi) {
		return false
	}
	_, args, _ := term.Callable(goal)
	declaration(at, args)
	return true
}

// runGoal runs the goal of a directive once. Like SWI-Prolog, it then undoes
// the goal's bindings and the constraints that it posted.
func (at site) runGoal(goal term.Term) {
	if at.declare(goal) {
		return
	}
	if _, ok := at.solve(goal); !ok {
		at.warnf("goal failed: %s", show(goal))
	}
}

// solve returns goal as its first solution leaves it, with new variables.
func (at site) solve(goal term.Term) (term.Term, bool) {
	solved, ok, err := at.m.Solve(at.ctx, at.module, goal)
	check(err)
	return solved, ok
}

// initialization is initialization/2.
func (at site) initialization(goal, when term.Term) {
	s := at.current()
	if s != nil && at.dryRun && !s.isLibrary() {
		return
	}
	switch needAtom(when).String() {
	case "main", "program":
		at.mainGoal = term.Colon.Of(at.module.Name, goal)
	case "after_load":
		if s != nil {
			s.afterwards = append(s.afterwards, deferredGoal{at, goal, s.clause.Pos})
			return
		}
		fallthrough
	case "now":
		at.runGoal(goal)
	case "restore", "restore_state", "prepare_state":
		// These belong to saved states, and SWI-Prolog runs them only there.
	default:
		panic(term.DomainError("initialization_type", when))
	}
}
