package load

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/predicates/textio"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// The hooks that programs define to take part in loading.
var (
	termExpansion    = term.NewIndicator("term_expansion", 2)
	goalExpansion    = term.NewIndicator("goal_expansion", 2)
	fileSearchPath   = term.NewIndicator("file_search_path", 2)
	libraryDirectory = term.NewIndicator("library_directory", 1)
	exceptionHook    = term.NewIndicator("exception", 3)
	chrExpansion     = term.NewIndicator("$chr_expand", 3)
)

// withLayout returns the form of an expansion hook that also passes the layout
// of the term. The layout is always unbound, which means unknown.
func withLayout(hook term.Indicator) term.Indicator { return term.Indicator{Name: hook.Name, Arity: 4} }

// maxExpansions ends a goal_expansion/2 that makes ever new goals.
const maxExpansions = 256

func declareHooks(m *core.Machine) {
	for module, hooks := range map[*core.Module][]term.Indicator{
		m.User():   {termExpansion, goalExpansion, withLayout(termExpansion), withLayout(goalExpansion), fileSearchPath, libraryDirectory, exceptionHook},
		m.System(): {termExpansion, goalExpansion, withLayout(termExpansion), withLayout(goalExpansion), chrExpansion, unitFact, testFact, textio.FormatPredicates},
	} {
		for _, pi := range hooks {
			p := m.Proc(module, pi)
			m.SetDynamic(p)
			p.Multifile, p.Hidden = true, true
		}
	}
}

// hooks returns the definitions of a hook that apply here, in the order of use.
// Libraries are never expanded, so that no program can break them.
func (at site) hooks(pi term.Indicator) []*core.Proc {
	if at.module.Library || at.module == at.m.System() {
		return nil
	}
	modules := slices.Compact([]*core.Module{at.module, at.m.User(), at.m.System()})
	var procs []*core.Proc
	for _, module := range modules {
		procs = append(procs, at.m.Proc(module, withLayout(pi)), at.m.Proc(module, pi))
	}
	return procs
}

func hasClauses(p *core.Proc) bool { return p.NumClauses() > 0 }

// hookCache spares each clause of a file the search for hooks.
type hookCache struct {
	module       *core.Module
	terms, goals []*core.Proc
}

func (s *session) currentHooks() *hookCache {
	if s.cache.module != s.module {
		s.cache = hookCache{s.module, s.hooks(termExpansion), s.hooks(goalExpansion)}
	}
	return &s.cache
}

func (s *session) expands() bool {
	return !s.isLibrary() && slices.ContainsFunc(s.currentHooks().terms, hasClauses)
}

func (s *session) expandsGoals() bool { return slices.ContainsFunc(s.currentHooks().goals, hasClauses) }

// callHook calls a hook on t. The result has the variables of t where the
// hook left them unbound; bindings holds an equation for each of the others.
func (at site) callHook(hook *core.Proc, t term.Term) (result term.Term, bindings []term.Term, ok bool) {
	if !hasClauses(hook) {
		return nil, nil, false
	}
	vars := term.VarsPolling(at.m.Poll, t)
	list := make([]term.Term, len(vars))
	for i, v := range vars {
		list[i] = v
	}
	witness := term.Equals.Of(&term.Var{}, term.List(list...))
	call := hook.Indicator.General().(*term.Compound)
	call.Args[0] = t
	solved, ok := at.in(hook.Module).solve(term.Comma.Of(call, witness))
	if !ok {
		return nil, nil, false
	}
	values := needList(argument(argument(solved, 1), 1))
	restored := map[*term.Var]*term.Var{}
	for i, value := range values {
		if v, ok := value.(*term.Var); ok && restored[v] == nil {
			restored[v] = vars[i]
		}
	}
	restore := renamer(restored)
	for i, value := range values {
		at.m.Poll()
		if value = term.Substitute(value, restore); value != list[i] {
			bindings = append(bindings, term.Equals.Of(list[i], value))
		}
	}
	if result = argument(argument(solved, 0), hook.Arity/2); len(restored) > 0 {
		result = term.Substitute(result, restore)
	}
	return result, bindings, true
}

// expandTerm passes t through the term_expansion/2 of each module in turn.
func (at site) expandTerm(t term.Term) []term.Term {
	terms := term.ListOrOne(t)
	if term.IsVar(t) {
		return terms
	}
	for _, hook := range at.hooks(termExpansion) {
		var expanded []term.Term
		for _, t := range terms {
			if result, _, ok := at.callHook(hook, t); ok {
				expanded = append(expanded, term.ListOrOne(result)...)
			} else {
				expanded = append(expanded, t)
			}
		}
		terms = expanded
	}
	return terms
}

// expandGoals applies goal_expansion/2 to the goals of a body until none changes.
func (at site) expandGoals(body term.Term) term.Term {
	if !slices.ContainsFunc(at.hooks(goalExpansion), hasClauses) {
		return body
	}
	return at.rewriteGoals(body, func(at site, goal term.Term, ancestors []term.Term) (term.Term, bool) {
		// A goal may appear in its own expansion, as when a call is wrapped.
		if slices.ContainsFunc(ancestors, func(a term.Term) bool { return term.Equal(a, goal) }) {
			return nil, false
		}
		if len(ancestors) >= maxExpansions {
			panic(term.ResourceError("goal_expansion"))
		}
		for _, hook := range at.hooks(goalExpansion) {
			if result, bindings, ok := at.callHook(hook, goal); ok {
				return term.Conjunction(append(bindings, result)...), true
			}
		}
		return at.expandClosures(goal)
	})
}

var atomLambda = term.Intern(">>")

// expandClosures expands the closures that a goal takes, as in maplist(p, List).
// It leaves alone those that can be called as they are, which is cheaper.
func (at site) expandClosures(goal term.Term) (term.Term, bool) {
	name, args, _ := term.Callable(goal)
	specifiers, changed := at.metaSpecifiers(term.IndicatorOf(goal)), false
	if name == term.Call && len(args) > 1 {
		specifiers = []term.Term{term.Int(len(args) - 1)}
	}
	for i, spec := range specifiers {
		extra, _ := spec.(term.Int)
		closure, given, ok := term.Callable(args[i])
		pi := term.Indicator{Name: closure, Arity: len(given) + int(extra)}
		if !ok || extra == 0 || closure == term.Colon || at.m.Resolve(at.module, pi) != nil {
			continue
		}
		parameters := term.Args(term.Indicator{Name: closure, Arity: int(extra)}.General())
		call := closure.Of(slices.Concat(given, parameters)...)
		if body := at.expandGoals(call); !term.Equal(body, call) {
			shared := term.Curly.Of(term.List(given...))
			args, changed = slices.Clone(args), true
			args[i] = atomLambda.Of(term.Slash.Of(shared, term.List(parameters...)), body)
		}
	}
	return name.Of(args...), changed
}

// expandFully is expand_term/2.
func (at site) expandFully(t term.Term) term.Term {
	terms := at.expandTerm(t)
	if s := at.current(); s != nil && !s.wholeRead {
		terms = slices.DeleteFunc(terms, s.intercept)
	}
	for i, t := range terms {
		if parts, ok := term.Match(t, atomDCG, 2); ok {
			t = translateGrammarRule(&at.m.Heap, parts[0], parts[1])
		}
		if goal, ok := directiveOf(t); ok {
			t = term.IndicatorOf(t).Name.Of(at.expandGoals(goal))
		} else if head, body := term.HeadAndBody(t); body != term.True {
			t = term.Neck.Of(head, at.expandGoals(body))
		}
		terms[i] = t
	}
	if len(terms) == 1 {
		return terms[0]
	}
	return term.List(terms...)
}
