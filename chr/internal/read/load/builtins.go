package load

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// relation is a built-in with outputs. It returns the arguments of each solution.
type relation func(at site, args []term.Term) [][]term.Term

func defineBuiltins(m *core.Machine) {
	for pi, d := range declarations {
		m.DefineReentrant(pi.Name.String(), pi.Arity, func(m *core.Machine, a []heap.Word) bool {
			d(callSite(m, a, m.Export))
			return true
		})
	}
	for pi, r := range map[term.Indicator]relation{
		term.NewIndicator("expand_term", 2):         transformation(site.expandFully, site.expandClauseDots),
		term.NewIndicator("expand_goal", 2):         transformation(site.expandDots, site.expandGoals),
		term.NewIndicator("$expand_dots", 2):        transformation(site.expandDots),
		term.NewIndicator("dcg_translate_rule", 2):  dcgTranslateRule,
		term.NewIndicator("current_op", 3):          currentOp,
		term.NewIndicator("prolog_load_context", 2): loadContext,
		term.NewIndicator("source_location", 2):     sourceLocation,
		term.NewIndicator("source_file", 1):         sourceFiles,
		term.NewIndicator("source_file", 2):         sourceFileOf,
		term.NewIndicator("exists_source", 1):       existsSource,
		term.NewIndicator("getenv", 2):              getenv,
		term.NewIndicator("$load_position", 1):      loadPosition,
		term.NewIndicator("$load_diagnostic", 3):    loadDiagnostic,
		term.NewIndicator("$callable_names", 1):     callableNames,
		term.NewIndicator("$main_goal", 1):          mainGoal,
	} {
		m.DefineNondet(pi.Name.String(), pi.Arity, func(m *core.Machine, a []heap.Word) core.Redo {
			return r.solve(m, a)
		})
	}
}

// callSite returns the site of the running built-in, and its arguments as trees.
func callSite(m *core.Machine, a []heap.Word, export func(heap.Word, map[heap.Word]*term.Var) term.Term) (site, []term.Term) {
	args, vars := make([]term.Term, len(a)), map[heap.Word]*term.Var{}
	for i, w := range a {
		if !m.Acyclic(w) {
			panic(term.RepresentationError("acyclic_term"))
		}
		args[i] = export(w, vars)
	}
	return site{loaderOf(m), m.Ctx(), m.Context()}, args
}

// solve unifies the arguments with each solution in turn. Unifying an input with its
// own tree ties the tree's variables back to the caller's. The atoms of the inputs
// are held as long as the solutions, or an error, may show them.
func (r relation) solve(m *core.Machine, a []heap.Word) core.Redo {
	var atoms term.Holder
	at, args := callSite(m, a, func(w heap.Word, vars map[heap.Word]*term.Var) term.Term { return m.ExportFor(&atoms, w, vars) })
	defer func() {
		thrown := recover()
		if e, ok := thrown.(*term.Exception); ok && e.Atoms.Mark() == 0 {
			held := *e
			held.Atoms, thrown = atoms, &held
		}
		if thrown != nil {
			panic(thrown)
		}
	}()
	solutions := r(at, args)
	if len(solutions) == 0 {
		return nil
	}
	return func(m *core.Machine, a []heap.Word) (ok, more bool) {
		defer runtime.KeepAlive(&atoms)
		solution, vars := solutions[0], map[*term.Var]heap.Word{}
		solutions = solutions[1:]
		for i, t := range solution {
			if !m.Unify(a[i], m.Import(t, vars)) {
				return false, len(solutions) > 0
			}
		}
		return true, len(solutions) > 0
	}
}

func only(args ...term.Term) [][]term.Term { return [][]term.Term{args} }

// matching keeps the solutions that agree with the atomic arguments, so that
// the last that fits leaves no choice point.
func matching(args []term.Term, solutions [][]term.Term) [][]term.Term {
	return slices.DeleteFunc(solutions, func(solution []term.Term) bool {
		return !slices.EqualFunc(args, solution, func(arg, t term.Term) bool {
			_, isCompound := arg.(*term.Compound)
			return isCompound || term.IsVar(arg) || term.Equal(arg, t)
		})
	})
}

func transformation(steps ...func(site, term.Term) term.Term) relation {
	return func(at site, args []term.Term) [][]term.Term {
		t := args[0]
		for _, step := range steps {
			t = step(at.syntaxSite(), t)
		}
		return only(args[0], t)
	}
}

func dcgTranslateRule(at site, args []term.Term) [][]term.Term {
	parts, ok := term.Match(args[0], atomDCG, 2)
	if !ok {
		return nil
	}
	return only(args[0], translateGrammarRule(&at.m.Heap, parts[0], parts[1]))
}

func currentOp(at site, args []term.Term) (solutions [][]term.Term) {
	at, name := at.syntaxSite().strip(args[2])
	if priority, ok := args[0].(term.Int); !term.IsVar(args[0]) && (!ok || priority < 0 || priority > 1200) {
		panic(term.DomainError("operator_priority", args[0]))
	}
	if !term.IsVar(args[1]) && !operatorKinds[show(args[1])] {
		panic(term.DomainError("operator_specifier", args[1]))
	}
	var ops []syntax.Op
	if term.IsVar(name) {
		ops = at.module.Ops.All()
	} else {
		ops = at.module.Ops.Named(needAtom(name))
	}
	for _, op := range ops {
		solutions = append(solutions, opArguments(op))
	}
	solutions = matching([]term.Term{args[0], args[1], name}, solutions)
	module, _ := splitQualifier(args[2])
	for _, solution := range solutions {
		solution[2] = qualify(module, solution[2])
	}
	return solutions
}

var operatorKinds = wordSet("fy fx xfx xfy yfx xf yf")

func loadContext(at site, args []term.Term) [][]term.Term {
	s := at.current()
	if s == nil {
		return nil
	}
	var solutions [][]term.Term
	add := func(key string, value term.Term) { solutions = append(solutions, []term.Term{term.Intern(key), value}) }
	add("module", s.module.Name)
	add("file", term.Intern(at.fileName(s.reading())))
	add("source", term.Intern(at.fileName(s.open[0])))
	add("directory", term.Intern(filepath.Dir(at.fileName(s.reading()))))
	add("dialect", term.Intern("swi"))
	if s.clause.Term != nil {
		add("term", s.clause.Term)
	}
	return matching(args, solutions)
}

func sourceLocation(at site, _ []term.Term) [][]term.Term {
	s := at.current()
	if s == nil {
		return nil
	}
	return only(term.Intern(s.reading().path), term.Int(s.clause.Pos.Line))
}

func sourceFiles(at site, args []term.Term) (solutions [][]term.Term) {
	for _, f := range at.programFiles() {
		solutions = append(solutions, []term.Term{term.Intern(f.parts[0].path)})
	}
	return matching(args, solutions)
}

func existsSource(at site, args []term.Term) [][]term.Term {
	if _, found := at.find(args[0]); !found && !isProvided(args[0]) {
		return nil
	}
	return only(args...)
}

// getenv is here because the loader knows whether this is a sandbox, which has
// no environment.
func getenv(at site, args []term.Term) [][]term.Term {
	value, ok := os.LookupEnv(needText(args[0]))
	if !ok || at.config.Sandbox {
		return nil
	}
	return only(args[0], term.Intern(value))
}

func loadPosition(at site, _ []term.Term) [][]term.Term {
	if at.current() == nil {
		return nil
	}
	return only(positionTerm(at.position()))
}

// loadDiagnostic is '$load_diagnostic'(+Kind, +Position, +Text).
func loadDiagnostic(at site, args []term.Term) [][]term.Term {
	at.report(Diagnostic{Pos: needPosition(args[1]), Warning: needAtom(args[0]) != term.Error, Message: needText(args[2])})
	return only(args...)
}

func mainGoal(at site, _ []term.Term) [][]term.Term {
	if at.mainGoal == nil {
		return nil
	}
	return only(at.mainGoal)
}

// sourceFileOf is source_file(?Head, ?File).
func sourceFileOf(at site, args []term.Term) (solutions [][]term.Term) {
	module, head := splitQualifier(args[0])
	for _, f := range at.programFiles() {
		for _, key := range f.procs {
			found := key.Indicator.General()
			switch {
			case at.proc(key).Hidden, !term.IsVar(head) && term.IndicatorOf(head) != key.Indicator:
				continue
			case module != nil, term.IsVar(head) && key.module != at.module.Name:
				found = term.Colon.Of(key.module, found)
			case at.m.Visible(at.module, key.Indicator) != at.proc(key):
				continue
			}
			solutions = append(solutions, []term.Term{found, term.Intern(at.fileName(f.parts[0].source))})
		}
	}
	return matching(args, solutions)
}
