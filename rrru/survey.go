package rrru

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
	"github.com/gochr/gochr/rrru/internal/derive"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/derive/why"
)

// The effort that goes into a survey, in units of about a microsecond. Each recursion gets a
// glance. Those that need more share the rest, so that a few tangled ones cannot make it slow.
// One alone gets as much as under UnfoldAll.
const (
	glance       = 2000
	secondLook   = 16_000
	surveyEffort = 560_000
)

// verdict is what unfolding makes of one recursion.
type verdict struct {
	program *rules.Program
	request unfolding.Request
	// rule is the first by which it calls itself.
	rule *rules.Rule
	// plan is empty unless it is decided.
	plan    unfolding.Plan
	decided bool
}

// programs reads each module once, for all its recursions.
type programs map[term.Atom]*rules.Program

// recursion returns a verdict that is still to be decided. It has no rule unless the definition is recursive.
func (ps programs) recursion(module unfolding.Module, request unfolding.Request) *verdict {
	if ps[module.Name()] == nil {
		ps[module.Name()] = rules.NewProgram(module, rules.Options{Explained: true})
	}
	p := ps[module.Name()]
	return &verdict{program: p, request: request, rule: why.FirstRule(p, p.Callee(request.General()))}
}

// decide plans the recursions, in rounds that give more effort to fewer of them.
func decide(ctx context.Context, all []*verdict) {
	open, left := slices.Clone(all), surveyEffort
	for _, most := range []int{glance, secondLook, surveyEffort} {
		waiting := len(open)
		open = slices.DeleteFunc(open, func(v *verdict) bool {
			// What a quick one leaves of its share goes to those after it.
			allowance := max(min(most, left/waiting), glance)
			if waiting--; allowance <= v.request.Allowance || ctx.Err() != nil {
				return false
			}
			v.request.Allowance = allowance
			v.plan = derive.Plan(v.program, v.request)
			if v.decided = v.plan.Effort <= allowance; most > glance {
				left -= v.plan.Effort
			}
			return v.decided
		})
	}
}

// tooTangled is the reason for a verdict that is not decided.
const tooTangled = "it has too many cases to analyse in the time that this report may take"

// survey has the verdicts on the recursions that no directive names.
type survey struct {
	verdicts []*verdict
	// hasPromises is set if the program has a scheme of its own, or declares an operation associative.
	hasPromises bool
}

func newSurvey(ctx context.Context, sys *chr.System) (survey, error) {
	var s survey
	inside, err := open(sys)
	if err != nil {
		return s, err
	}
	ps := programs{}
	err = inside.ReportDefinitions(func(reports []unfolding.Report) {
		for _, report := range reports {
			if isTool(report.Module) {
				continue
			}
			s.hasPromises = s.hasPromises || len(report.Scheme)+len(report.Associative) > 0 || report.Indicator.String() == "simp_unf/2"
			if v := ps.recursion(report.Module, report.Request); v.rule != nil && report.Pos == (term.Position{}) {
				s.verdicts = append(s.verdicts, v)
			}
		}
		decide(ctx, s.verdicts)
	})
	return s, cmp.Or(err, ctx.Err())
}

func (v *verdict) name() string { return v.program.Text(v.request.Indicator.Term()) }

// gaining returns a note for each recursion that can be unfolded.
func (s survey) gaining() []Finding {
	var notes []Finding
	for _, v := range s.verdicts {
		switch rest := v.plan.Warning; {
		case len(v.plan.Front) == 0:
		case rest.Why == "":
			notes = append(notes, noteAt(v.rule.Origin.Position, "this recursion can be unfolded: add :- rrru("+v.name()+")."))
		default:
			notes = append(notes, noteAt(v.rule.Origin.Position, fmt.Sprintf("this recursion can be unfolded in part, by :- rrru(%s); a step at line %d stays plain: %s",
				v.name(), cmp.Or(rest.Pos, v.rule.Origin.Position).Line, rest.Why)))
		}
	}
	return inOrder(notes)
}

// plain returns a note for each of the others.
func (s survey) plain() []Finding {
	// A loop through the store is one recursion, whichever of its constraints drives it.
	jumping := map[*rules.Rule]bool{}
	for _, v := range s.verdicts {
		jumping[v.rule] = jumping[v.rule] || len(v.plan.Front) > 0
	}
	var notes []Finding
	for _, v := range s.verdicts {
		pos := cmp.Or(v.plan.Warning.Pos, v.rule.Origin.Position)
		if !v.decided {
			notes = append(notes, noteAt(pos, v.name()+" is undecided: "+tooTangled))
		} else if !jumping[v.rule] {
			notes = append(notes, noteAt(pos, v.name()+" runs plain: "+v.plan.Warning.Why))
		}
	}
	return inOrder(notes)
}

func noteAt(pos term.Position, message string) Finding {
	return Finding{Pos: chr.Position(pos), Message: message}
}

func inOrder(notes []Finding) []Finding {
	slices.SortStableFunc(notes, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Pos.File, b.Pos.File), a.Pos.Line-b.Pos.Line, cmp.Compare(a.Message, b.Message))
	})
	return notes
}
