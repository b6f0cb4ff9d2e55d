package load

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// The machine has no context module to pass down. But module_transparent is
// nearly always the older way to say meta_predicate, and the clauses show which
// arguments are meant.

// transparentProc is a predicate that was declared module_transparent.
type transparentProc struct {
	*core.Proc
	pos term.Position
}

// moduleSensitive names the built-ins whose first argument may be qualified,
// and that have no meta_predicate declaration to say so.
var moduleSensitive = wordSet("call assert asserta assertz retract retractall clause strip_module predicate_property")

var atomQuestion = term.Intern("?")

func (at site) declareTransparent(p *core.Proc) {
	if s := at.current(); s != nil {
		s.transparent = append(s.transparent, transparentProc{p, s.clause.Pos})
	}
}

// inferMetaArguments makes meta-predicates of the file's transparent predicates.
// It goes on while that changes anything, since they may call each other.
func (s *session) inferMetaArguments() {
	for pending := -1; pending != len(s.transparent); {
		pending = len(s.transparent)
		s.transparent = slices.DeleteFunc(s.transparent, func(p transparentProc) bool {
			return p.Meta != nil || s.in(p.Module).inferMeta(p.Proc)
		})
	}
	for _, p := range s.transparent {
		s.report(Diagnostic{Pos: p.pos, Warning: true, Message: "module_transparent has no effect on " +
			keyOf(p.Proc).String() + "; declare its goal arguments with meta_predicate"})
	}
}

// inferMeta qualifies the arguments that p only ever passes on as goals, and
// reports whether there are any.
func (at site) inferMeta(p *core.Proc) bool {
	clauses, specifiers := at.m.Clauses(p), make([]term.Term, p.Arity)
	for i := range specifiers {
		passed, others := 0, 0
		for _, clause := range clauses {
			asGoal, otherwise := at.usesOfArgument(clause, i)
			passed, others = passed+asGoal, others+otherwise
		}
		if specifiers[i] = atomQuestion; passed > 0 && others == 0 {
			specifiers[i] = term.Colon
		}
	}
	found := slices.Contains(specifiers, term.Term(term.Colon))
	if found {
		at.m.SetMeta(p, p.Name.Of(specifiers...))
	}
	return found
}

// usesOfArgument counts the places where a clause uses an argument of its head.
// Passing it on to the same place of a recursive call is neither kind.
func (at site) usesOfArgument(clause term.Term, position int) (asGoal, otherwise int) {
	head, body := term.HeadAndBody(clause)
	v := argument(head, position)
	if !term.IsVar(v) {
		return 0, 1
	}
	if body == v {
		asGoal++
	}
	term.Walk(clause, func(t term.Term) bool {
		_, args, _ := term.Callable(t)
		for i, arg := range args {
			switch pi := term.IndicatorOf(t); {
			case arg != v, t == clause, pi == term.IndicatorOf(head) && i == position:
			case at.takesGoal(pi, i):
				asGoal++
			default:
				otherwise++
			}
		}
		return true
	})
	return asGoal, otherwise
}

// takesGoal reports whether an argument of a predicate may carry a module.
func (at site) takesGoal(pi term.Indicator, position int) bool {
	if position == 0 && moduleSensitive[pi.Name.String()] || slices.Contains(at.goalArguments(pi), position) {
		return true
	}
	specifiers := at.metaSpecifiers(pi)
	if position >= len(specifiers) {
		return false
	}
	_, isClosure := specifiers[position].(term.Int)
	return isClosure || specifiers[position] == term.Colon || specifiers[position] == atomSlashes
}
