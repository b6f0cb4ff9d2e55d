package rrru

import (
	"context"
	_ "embed"
	"errors"
	"math/big"

	"github.com/gochr/gochr/chr"
)

//go:embed watch.pl
var watchTool string

// Unfolding is what [Unfold] saw.
type Unfolding struct {
	// Rounds has an entry for each call that went through the unfolder.
	Rounds []Round
	// Solved reports whether the goal succeeded, and Answer how.
	Solved bool
	Answer chr.Answer
}

// Round is the work of the unfolder and the interpreter on one call.
type Round struct {
	Goal string
	// Rules has the most unfolded rule first. Base cases are among them only
	// if the templates are hand-written: the directive leaves them plain.
	Rules []Rule
	// Steps says for each of Rules how many steps of the plain recursion it takes at once:
	// mostly 1, 2, 4 and so on from the last upwards. A base case takes 0. So does the
	// one entry for a walk of a tree, which is a sentence, since no rule is unfolded there.
	Steps []*big.Int
}

// Rule is an unfolded rule, written as Head <=> Guard | Before, Call, After.
// Very long lists and conjunctions are cut short.
type Rule struct {
	Text    string
	Applied bool
}

// Applications returns how many times an unfolded rule was applied.
func (u Unfolding) Applications() int {
	count := 0
	for _, round := range u.Rounds {
		for _, rule := range round.Rules {
			if rule.Applied {
				count++
			}
		}
	}
	return count
}

// answerDepth abbreviates the answer as a top level would.
const answerDepth = 40

// Unfold runs a goal to its first solution and reports the rules that were
// unfolded for it, by the directive or by a hand-written scheme. Even calls
// that are too shallow to gain by it are unfolded. If the goal raises an error,
// the rounds up to then come with it.
func Unfold(ctx context.Context, program Program, goal string) (Unfolding, error) {
	var u Unfolding
	sys, err := program.system(ctx, unfoldWatched, watchTool)
	if err != nil {
		return u, err
	}
	if err := program.load(ctx, sys); err != nil {
		return u, err
	}
	if err := u.listen(ctx, sys); err != nil {
		return u, err
	}
	err = u.solve(ctx, sys, goal)
	return u, err
}

func (u *Unfolding) listen(ctx context.Context, sys *chr.System) error {
	return errors.Join(
		sys.Register("system:$rrru_round", func(goal string) int {
			u.Rounds = append(u.Rounds, Round{Goal: goal})
			return len(u.Rounds) - 1
		}),
		sys.Register("system:$rrru_rule", func(round int, text string, steps *big.Int) int {
			r := &u.Rounds[round]
			r.Rules, r.Steps = append(r.Rules, Rule{Text: text}), append(r.Steps, steps)
			return len(r.Rules) - 1
		}),
		sys.Register("system:$rrru_applied", func(round, rule int) { u.Rounds[round].Rules[rule].Applied = true }),
		sys.QuerySolution(ctx, "assertz(rrru_watch:showing)").Err(),
	)
}

func (u *Unfolding) solve(ctx context.Context, sys *chr.System, goal string) error {
	solutions, err := sys.QueryText(ctx, goal)
	if err != nil {
		return err
	}
	defer solutions.Close()
	if u.Solved = solutions.Next(); !u.Solved {
		return solutions.Err()
	}
	u.Answer, err = solutions.Answer(answerDepth)
	return err
}
