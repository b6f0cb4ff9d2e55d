package workbench

import (
	"fmt"
	"strings"

	"github.com/gochr/gochr/chr"
)

// Confluence is a [chr.Confluence].
type Confluence struct {
	Verdict string `json:"verdict"`
	Pairs   int    `json:"pairs"`
	// Query and Orders are the counterexample, and Doubts say why there is no verdict.
	Query  string    `json:"query,omitzero"`
	Orders []Order   `json:"orders,omitzero"`
	Doubts []Problem `json:"doubts,omitzero"`
}

// Order is a [chr.Order]. Its Answer is nil if the query fails.
type Order struct {
	First  Rule    `json:"first"`
	On     string  `json:"on"`
	Answer *Answer `json:"answer,omitzero"`
}

func (j *job) confluence() error {
	if err := j.inspect(); err != nil || j.isFaulty() {
		return err
	}
	told := 0
	found, err := j.sys.Confluence(j.ctx, chr.ConfluenceOptions{Progress: func(done float64) {
		if percent := int(100 * done); percent > told {
			told = percent
			j.send(Reply{Progress: fmt.Sprintf("%d%% checked…", percent)})
		}
	}})
	if err != nil {
		return err
	}
	c := &Confluence{Verdict: found.Verdict.String(), Pairs: found.Pairs, Query: found.Query}
	if found.Verdict == chr.NotConfluent {
		for _, o := range found.Orders {
			order := Order{First: Rule{strings.TrimPrefix(o.First.Rule, "rule "), j.source.place(o.First.Pos, o.First.Pos)}, On: o.On}
			if !o.Failed {
				order.Answer = newAnswer(o.Answer)
			}
			c.Orders = append(c.Orders, order)
		}
	}
	for _, d := range found.Doubts[:min(len(found.Doubts), maxProblems)] {
		subject := ""
		if n := len(d.Rules); n == 1 {
			subject = d.Rules[0].Rule + ": "
		} else if n == 2 && d.Rules[0] == d.Rules[1] {
			subject = d.Rules[0].Rule + " and itself: "
		} else if n == 2 {
			subject = d.Rules[0].Rule + " and " + d.Rules[1].Rule + ": "
		}
		c.Doubts = append(c.Doubts, Problem{severityNote, subject + d.Reason, j.source.place(d.Pos, d.Pos)})
	}
	j.result.Confluence = c
	return nil
}
