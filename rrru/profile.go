package rrru

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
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
	err = inside.ReportProfile(func(reports []unfolding.Report) {
		ps := programs{}
		var unexplained []*verdict
		var places []int
		// A loop through the store is one recursion, whichever of its constraints drives it.
		drivers := map[*rules.Rule]string{}
		for _, report := range reports {
			directed := report.Pos != term.Position{}
			if !report.InScope || !directed && !report.Called {
				continue
			}
			v := ps.recursion(report.Module, report.Request)
			p := RecursionProfile{Name: v.name(), Pos: chr.Position(report.Pos), Jumps: report.Jumps, Skipped: report.Skipped}
			if v.rule != nil {
				p.Pos = chr.Position(v.rule.Origin.Position)
			} else if !directed && report.Jumps == 0 {
				continue
			}
			if module := report.Module; module.Name() != term.User {
				p.Name = module.Text(term.Colon.Of(module.Name(), report.Indicator.Term()))
			}
			switch {
			case p.Jumps > 0:
				drivers[v.rule] = p.Name
			case !report.Called:
				p.Why = "it was not called"
			case report.Unfolded:
				p.Why = "no call was long enough to gain, or had arguments that suit its unfolded rules"
			default:
				unexplained, places = append(unexplained, v), append(places, len(all))
			}
			all = append(all, p)
		}
		decide(context.Background(), unexplained)
		for i, v := range unexplained {
			all[places[i]].Why = v.whyPlain(drivers[v.rule])
		}
	})
	slices.SortStableFunc(all, func(a, b RecursionProfile) int {
		return cmp.Or(cmp.Compare(a.Pos.File, b.Pos.File), cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Name, b.Name))
	})
	return all, err
}

func (v *verdict) whyPlain(driver string) string {
	const driven = "its loop jumps at the calls of "
	switch {
	case driver != "" && v.rule != nil:
		return driven + driver
	case !v.decided:
		return tooTangled
	case len(v.plan.Front) > 0:
		return "it can be unfolded, but has not run long enough to pay for the analysis"
	case len(v.plan.Partners) > 0:
		return driven + v.program.Text(v.plan.Partners[0].Term())
	}
	return v.plan.Warning.Why
}
