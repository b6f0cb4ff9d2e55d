package rrru

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
	"github.com/gochr/gochr/rrru/internal/derive"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// RecursionProfile says what unfolding has done for one recursion.
type RecursionProfile struct {
	// Name is its Name/Arity, after its module unless that is user.
	Name string
	// Pos is where its first recursive rule starts.
	Pos chr.Position
	// Jumps counts the times that unfolded rules have taken the place of plain steps, and
	// Skipped those steps. With several recursive calls, a step is one level of them. In a
	// recursion that builds a list, it is an operation that was regrouped.
	Jumps   int64
	Skipped *big.Int
	// Why says why it has run plain. It is empty if there were jumps.
	Why string
}

// Profile returns an entry for each recursion that a directive names, and after [UnfoldAll]
// for each other one that has been called, in the order of the source. It needs
// [chr.Config.Profile]. A clone counts from zero.
func Profile(sys *chr.System) ([]RecursionProfile, error) {
	inside, err := open(sys)
	if err != nil {
		return nil, err
	}
	var all []RecursionProfile
	err = inside.ReportRecursions(func(report unfolding.Report) {
		r := rules.NewProgram(report.Module, rules.Options{}).NewRecursion(report.Request)
		p, pos := RecursionProfile{Jumps: report.Jumps, Skipped: report.Skipped}, report.Pos
		if rule := r.FirstReentry(r.Definition); rule != nil && (report.Called || r.IsDirected()) {
			pos = rule.Origin.Position
		} else if !r.IsDirected() && report.Jumps == 0 {
			return
		}
		name := report.Indicator.Term()
		if r.Name() != term.User {
			name = term.Colon.Of(r.Name(), name)
		}
		if p.Name, p.Pos = r.Text(name), chr.Position(pos); p.Jumps == 0 {
			p.Why = whyPlain(report)
		}
		all = append(all, p)
	})
	slices.SortStableFunc(all, func(a, b RecursionProfile) int {
		return cmp.Or(cmp.Compare(a.Pos.File, b.Pos.File), cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Name, b.Name))
	})
	return all, err
}

func whyPlain(report unfolding.Report) string {
	if !report.Called {
		return "it was not called"
	}
	// A plan that no directive has asked for is made in haste, and does not say why it fails.
	plan := unfolding.Plan{Warnings: report.Warnings}
	if !report.Unfolded && report.Pos == (term.Position{}) {
		plan = derive.Plan(report.Module, report.Request, rules.Options{Explained: true})
	}
	switch {
	case report.Unfolded:
		return "no call was long enough to gain, or had arguments that suit its unfolded rules"
	case len(plan.Front) > 0:
		return "it can be unfolded, but has not run long enough to pay for the analysis"
	case len(plan.Warnings) > 0:
		return plan.Warnings[0].Why
	}
	return "it takes no more steps than it must"
}
