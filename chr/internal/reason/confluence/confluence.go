// Package confluence finds out whether the order in which rules fire can change a result.
//
// Two rules compete if they match the same constraint and one of them removes it. The smallest
// store in which they do, with the two states that they lead to, is a critical pair. A program that
// terminates is confluent if each pair joins: if its two states can reach the same one.
//
//	survey.go   finds what that argument does not cover
//	pairs.go    lists the pairs
//	join.go     tries to join one, for all values of its unknowns
//	witness.go  looks for a query that shows that one does not join, and runs it both ways
//	never.go    leaves out the stores that the user says cannot occur
//	sets.go     is a second try, for programs that drop the duplicates of what they propagate
package confluence

import (
	"context"
	"fmt"
	"slices"

	"github.com/gochr/gochr/chr/internal/reason/symbolic"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// The limits, in steps. Some millions take a second.
const (
	// totalSteps bounds a whole check.
	totalSteps = 20_000_000
	// pairSteps bounds one attempt on one pair, so that it leaves time for the others.
	pairSteps = 1_000_000
	// runSteps bounds the two runs of one query.
	runSteps = 50_000
)

// Report is the outcome of a check. With neither a witness nor doubts, the rules are confluent.
type Report struct {
	// Pairs counts the critical pairs that were looked at.
	Pairs   int
	Witness *Witness
	Doubts  []Doubt
}

// Doubt is something that keeps the rules from being proved confluent.
type Doubt struct {
	Program *symbolic.Program
	// Rules are the two of a pair, or one, or none.
	Rules  []*rulemodel.Rule
	Reason string
}

// checker checks one program.
type checker struct {
	symbolic.Setting
	*Report
	// rules has those that remove before those that propagate.
	rules []*rulemodel.Rule
	// remembered has the constraints in the heads of propagation rules.
	remembered map[term.Indicator]bool
	// fickle has the rules with a test that a later binding can overturn, such as var(X) or X \== Y.
	// binders has those that may bind a variable of their heads.
	fickle, binders []*rulemodel.Rule
	never           []*rulemodel.Rule
	// excluded is set once a case has been left out because it cannot occur.
	excluded bool
	samples  samples
	// progress is told how many of the pairs of rules are done.
	progress func(done int)
}

type cancelled struct{}

// Check checks the programs of a system. progress is called often, with a share from 0 to 1.
func Check(ctx context.Context, programs []*symbolic.Program, progress func(done float64)) (report Report, err error) {
	defer func() {
		if r := recover(); r == (cancelled{}) {
			report, err = Report{}, ctx.Err()
		} else if r != nil {
			panic(r)
		}
	}()
	budget, share := &symbolic.Budget{Left: totalSteps}, 0.0
	budget.Poll = func() {
		if ctx.Err() != nil {
			panic(cancelled{})
		}
		progress(min(1, max(share, 1-float64(budget.Left)/totalSteps)))
	}
	var checkers []*checker
	for i, p := range programs {
		c := &checker{Setting: symbolic.Setting{Program: p, Budget: budget}, Report: &report}
		c.progress = func(done int) {
			// The search for a witness, which may follow, is the other half.
			share = (float64(i) + float64(done)/float64(len(p.Rules)*(len(p.Rules)+1))) / float64(len(programs))
		}
		if err := c.readNever(); err != nil {
			return Report{}, err
		}
		checkers = append(checkers, c)
	}
	for _, c := range checkers {
		if c.survey() && !budget.Within(totalSteps, c.check) {
			c.doubt("the check reached its limit before it was through with all pairs")
		}
		if report.Witness != nil {
			return Report{Pairs: report.Pairs, Witness: report.Witness}, nil
		}
	}
	for _, c := range checkers {
		if i := slices.IndexFunc(checkers, func(d *checker) bool { return d != c && d.Changing }); i >= 0 && len(c.fickle) > 0 {
			c.doubt(overturned, c.fickle[0], checkers[i].binders[0])
		}
	}
	return report, nil
}

const overturned = "the first has a test whose answer may change when the second binds a variable"

// doubt notes a reason, unless there is one for these rules already.
func (c *checker) doubt(reason string, rules ...*rulemodel.Rule) {
	if !slices.ContainsFunc(c.Doubts, func(d Doubt) bool { return d.Program == c.Program && slices.Equal(d.Rules, rules) }) {
		c.Doubts = append(c.Doubts, Doubt{c.Program, rules, reason})
	}
}

// failure is a pair that has not joined.
type failure struct {
	pair
	reason string
	// leads are the cases in which it has not.
	leads []lead
	// overruns counts the queries that were tried for it and did not end.
	overruns int
}

// check takes the cheap steps for all pairs before the costly ones.
func (c *checker) check() {
	// If the survey has had doubts, a proof is out of reach, and only a witness is worth the effort.
	isSound := !slices.ContainsFunc(c.Doubts, func(d Doubt) bool { return d.Program == c.Program })
	var failures []failure
	defer func() {
		seen := map[[2]*rulemodel.Rule]bool{}
		for _, f := range failures {
			if !seen[f.rules] {
				seen[f.rules], c.Doubts = true, append(c.Doubts, Doubt{c.Program, f.rules[:], f.reason})
			}
		}
	}()
	for p := range c.pairs() {
		f, exists := c.join(p, strategy{rules: c.rules, meet: c.race})
		if exists {
			c.Pairs++
		}
		if f.reason != "" {
			if failures = append(failures, f); c.tryLeads(&failures[len(failures)-1]) {
				return
			}
		}
	}
	if len(failures) > 0 && isSound && c.joinsAsSets() {
		failures = nil
	}
	if c.Changing {
		for _, r := range c.fickle {
			// One binder is reason enough, but any may give a witness.
			for _, binder := range c.binders[:min(len(c.binders), maxBinders)] {
				p := sideBySide(r, binder)
				f, _ := c.join(p, strategy{meet: func(*trial) string { return overturned }})
				if f.reason != "" {
					failures = append(failures, f)
				}
			}
			if len(c.binders) > maxBinders {
				c.doubt(overturned, r, c.binders[maxBinders])
			}
		}
	}
	for round := range guessRounds {
		for i := 0; i < len(failures); i++ {
			if c.guess(&failures[i], round) {
				return
			}
			if round == 0 && isSound && failures[i].reason != overturned {
				if f, _ := c.join(failures[i].pair, strategy{rules: c.rules, meet: c.search}); f.reason == "" {
					failures, i = slices.Delete(failures, i, i+1), i-1
				}
			}
		}
	}
	if len(failures) > 0 {
		c.Within(pairSteps, func() { c.guessNumbers(failures) })
	}
	if c.excluded && c.Witness == nil {
		c.checkNeverIsKept()
	}
}

const maxBinders = 8

func (c *checker) cannotRun(goal term.Term) string {
	return fmt.Sprintf("the check cannot follow the goal %s", c.Show(goal))
}
