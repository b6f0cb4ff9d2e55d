package workbench

import (
	"fmt"
	"math/big"
	"regexp"
	"time"

	"github.com/gochr/gochr/rrru"
)

// Unfolding is an [rrru.Unfolding] that is short enough for a page.
type Unfolding struct {
	// Ladders are for the first of all the Calls that were unfolded.
	Ladders []Ladder `json:"ladders"`
	Calls   int      `json:"calls"`
	// Reasons say why recursions run plain, if no call was unfolded.
	Reasons []Problem `json:"reasons,omitzero"`
}

// Ladder is the unfolded rules of one call, the longest first.
type Ladder struct {
	Goal  string `json:"goal"`
	Rungs []Rung `json:"rungs"`
	// Omitted counts the rungs that are left out of the middle.
	Omitted int `json:"omitted"`
	// Applied counts the recursive rules that were applied, and Steps the plain steps that they took together.
	Applied int    `json:"applied"`
	Steps   string `json:"steps"`
}

// Rung is one rule of a ladder.
type Rung struct {
	Text string `json:"text"`
	// Steps is how many plain steps it takes at once, or "0" for a base case.
	Steps   string `json:"steps"`
	Applied bool   `json:"applied"`
	// Left is how many of the ladder's steps are yet to be taken when it is tried.
	Left string `json:"left"`
	// Share is Steps as a part of the ladder's steps.
	Share float64 `json:"share"`
}

const (
	maxLadders = 12
	maxRungs   = 40
)

func (j *job) program() rrru.Program {
	return rrru.Program{Files: []string{fileName}, Config: j.silent(), UnfoldAll: true}
}

func (j *job) unfold() error {
	found, err := rrru.Unfold(j.ctx, j.program(), j.Query)
	if found.Solved {
		j.result.Answer = newAnswer(found.Answer)
	}
	if len(found.Rounds) == 0 && err != nil {
		return j.unreported(err)
	}
	u := &Unfolding{Ladders: []Ladder{}, Calls: len(found.Rounds)}
	for _, round := range found.Rounds[:min(u.Calls, maxLadders)] {
		u.Ladders = append(u.Ladders, newLadder(round))
	}
	if j.result.Unfolding = u; u.Calls > 0 {
		return err
	}
	reasons, err := rrru.Explain(j.ctx, j.program())
	for _, f := range reasons {
		u.Reasons = append(u.Reasons, j.problem(severityNote, f.Pos, f.Message))
	}
	return err
}

func newLadder(round rrru.Round) Ladder {
	l, total := Ladder{Goal: shorten(round.Goal), Rungs: []Rung{}}, new(big.Int)
	for i, rule := range round.Rules {
		if rule.Applied && round.Steps[i].Sign() > 0 {
			l.Applied++
			total.Add(total, round.Steps[i])
		}
	}
	left := new(big.Int).Set(total)
	l.Steps, l.Omitted = count(total), max(len(round.Rules)-maxRungs, 0)
	for i, rule := range round.Rules {
		if i < maxRungs/2 || i >= maxRungs/2+l.Omitted {
			l.Rungs = append(l.Rungs, Rung{Text: shorten(rule.Text), Steps: count(round.Steps[i]), Applied: rule.Applied, Left: count(left), Share: share(round.Steps[i], total)})
		}
		if rule.Applied {
			left.Sub(left, round.Steps[i])
		}
	}
	return l
}

func share(part, whole *big.Int) float64 {
	if whole.Sign() == 0 {
		return 0
	}
	ratio, _ := new(big.Float).Quo(new(big.Float).SetInt(part), new(big.Float).SetInt(whole)).Float64()
	return ratio
}

var longNumber = regexp.MustCompile(`(\d{5})\d{15,}(\d{3})`)

// shorten takes the middle out of long numbers first, so that the shape of a rule stays in sight.
func shorten(text string) string { return clip(longNumber.ReplaceAllString(text, "$1…$2"), maxBrief) }

// count writes a number of any size in a few characters: 4096, 2^1599 or 1.00e+30.
func count(n *big.Int) string {
	const mostBits = 24
	switch bits := n.BitLen(); {
	case bits <= mostBits:
		return n.String()
	case n.TrailingZeroBits() == uint(bits-1):
		return fmt.Sprintf("2^%d", bits-1)
	}
	return new(big.Float).SetPrec(53).SetInt(n).Text('e', 2)
}

// Curve is the cost of one form of the program at growing sizes.
type Curve struct {
	Unfolded bool    `json:"unfolded"`
	Points   []Point `json:"points"`
	// StepGrowth and TimeGrowth are fits such as "n^1.02", or "".
	StepGrowth string `json:"stepGrowth"`
	TimeGrowth string `json:"timeGrowth"`
	// Stopped says why the curve ends early, as in "out of time at 32".
	Stopped string `json:"stopped,omitzero"`
}

// Point is the cost at one size.
type Point struct {
	Size    int64   `json:"size"`
	Steps   int64   `json:"steps"`
	Seconds float64 `json:"seconds"`
}

// sizes lie close together at first, since an exponential recursion gets no further.
var sizes = rrru.Series{Sizes: []string{"4", "8", "12", "16", "20", "64", "256", "1024", "4096", "16384", "65536"}}

// maxSizeTime is when a size is given up, and the larger ones with it.
const maxSizeTime = time.Second

// measure does what gochr bench does.
func (j *job) measure() error {
	benchmark := rrru.Benchmark{Program: j.program(), Setup: j.Setup, Goal: j.Query, Original: sizes, Unfolded: sizes, Limit: maxSizeTime}
	table, err := benchmark.Run(j.ctx, func(unfolded bool, size string) {
		form := "plain"
		if unfolded {
			form = "unfolded"
		}
		j.send(Reply{Progress: fmt.Sprintf("Measuring size %s, %s…", size, form)})
	})
	for i, timings := range [][]rrru.Timing{table.Original, table.Unfolded} {
		if len(timings) > 0 {
			j.result.Curves = append(j.result.Curves, newCurve(i == 1, timings))
		}
	}
	return j.unreported(err)
}

func newCurve(unfolded bool, timings []rrru.Timing) Curve {
	// At the small sizes, what every call costs would hide the growth.
	larger := timings[len(timings)/2:]
	c := Curve{Unfolded: unfolded, Points: []Point{}, StepGrowth: rrru.StepGrowth(larger), TimeGrowth: rrru.Growth(larger)}
	for _, t := range timings {
		if t.Stopped != "" {
			c.Stopped = t.Stopped + " at " + t.Size
		} else {
			c.Points = append(c.Points, Point{t.N.Int64(), t.Steps, t.Total.Seconds()})
		}
	}
	return c
}
