package load

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/run/unfoldlink"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
)

// unfoldRequest is an rrru directive of the file being loaded.
type unfoldRequest struct {
	procKey
	pos term.Position
}

func init() {
	// '$rrru_ask'(+Goal, +Associative, +Scheme, +Inputs) has most general goals for names.
	declarations[term.NewIndicator("$rrru_ask", 4)] = func(at site, a []term.Term) {
		s := at.current()
		request := unfolding.Request{
			Indicator: term.IndicatorOf(a[0]), Associative: indicatorsOf(a[1]), Scheme: indicatorsOf(a[2]),
			Inputs: needList(a[3]), Pos: s.clause.Pos,
		}
		key := procKey{s.module.Name, request.Indicator}
		if !unfoldlink.Attached(at.m) {
			s.runsPlain(key, request.Pos, "the Go program has not called rrru.Install")
			return
		}
		unfoldlink.Ask(at.m, key.module, request)
		s.unfolds = slices.DeleteFunc(s.unfolds, func(r unfoldRequest) bool { return r.procKey == key })
		s.unfolds = append(s.unfolds, unfoldRequest{key, request.Pos})
	}
}

func indicatorsOf(goals term.Term) []term.Indicator {
	var all []term.Indicator
	for _, goal := range needList(goals) {
		all = append(all, term.IndicatorOf(goal))
	}
	return all
}

// noteRules keeps the CHR program of a file, for it to be checked or unfolded later.
func (s *session) noteRules(program chrcompiler.Program) {
	if s.file.rules, s.file.expandedRules = program.Source, s.expandedRules; s.expandedRules {
		program.Source = nil // What runs is not what the rules say.
	}
	if !s.isLibrary() {
		unfoldlink.NoteRules(s.m, s.module.Name, program)
	}
}

// noteNames keeps the names in a rule, for the messages that say why it is not unfolded.
func (s *session) noteNames(clause term.Term) {
	if _, isRule := term.Match(clause, term.Neck, 2); isRule && !s.isLibrary() && unfoldlink.Attached(s.m) {
		s.names.Add(clause, s.clause.Pos)
	}
}

// unfold obeys the file's rrru directives, now that it has all its clauses.
func (s *session) unfold() {
	unfoldlink.NoteNames(s.m, s.names)
	for _, request := range s.unfolds {
		s.clause.Pos = request.pos
		plan := unfoldlink.Derive(s.m, request.module, request.Indicator)
		switch pos, why := cmp.Or(plan.Warning.Pos, request.pos), plan.Warning.Why; {
		case why == "":
		case len(plan.Front) > 0:
			s.report(Diagnostic{Pos: pos, Warning: true, Message: fmt.Sprintf("%s is unfolded in part, and the rest runs plain: %s", procKey{term.User, request.Indicator}, why)})
		default:
			s.runsPlain(request.procKey, pos, why)
		}
		s.listPlan(request.Indicator, plan)
	}
}

func (s *session) runsPlain(key procKey, pos term.Position, why string) {
	message := fmt.Sprintf("%s runs plain, without unfolding: %s", procKey{term.User, key.Indicator}, why)
	s.report(Diagnostic{Pos: pos, Warning: true, Message: message})
}

// listPlan lists the clauses that run in front of a recursion under a name of
// their own, so that the listing still loads as the plain program.
func (s *session) listPlan(pi term.Indicator, plan unfolding.Plan) {
	for _, clause := range plan.Front {
		head, body := term.HeadAndBody(clause)
		head = term.New("$rrru in front of "+pi.String(), term.Args(head)...)
		s.listing.clause(term.Neck.Of(head, body), term.Origin{}, s.module.Ops)
	}
	for _, source := range plan.Support {
		s.listing.clause(source.Term, term.Origin{}, s.module.Ops)
	}
}
