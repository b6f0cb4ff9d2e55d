package workbench

import (
	"errors"

	"github.com/gochr/gochr/chr"
)

// Premise is one node of a [chr.Derivation]. The first of a list is the constraint that was asked about.
type Premise struct {
	Text string `json:"text"`
	// Rule is nil if no rule has added it.
	Rule *Rule `json:"rule,omitzero"`
	// Premises are places in the list. IsCut says that it has some that are not in the list.
	Premises []int `json:"premises,omitzero"`
	IsCut    bool  `json:"isCut,omitzero"`
	Removed  bool  `json:"removed,omitzero"`
	Absent   bool  `json:"absent,omitzero"`
}

// maxPremises is about how many of a derivation's nodes the page gets, the nearest first.
const maxPremises = 500

// why repeats a recorded run as far as one step, since only there can the engine tell a derivation.
func (j *job) why() error {
	j.print = func(string) {}
	err := j.record(func(index int, _ Step, why func(int64) *chr.Derivation) error {
		if index < j.Step {
			return nil
		}
		if d := why(j.ID); d != nil {
			j.result.Why = j.premises(d)
		}
		return errEnough
	})
	if err != nil || j.result.Why != nil {
		return err
	}
	return errors.New("the run went another way when it was repeated, so this constraint cannot be explained")
}

func (j *job) premises(root *chr.Derivation) (list []Premise) {
	queue, places := []*chr.Derivation{root}, map[*chr.Derivation]int{root: 0}
	for i := 0; i < len(queue); i++ {
		d := queue[i]
		p := Premise{Text: clip(d.Text, maxBrief), Rule: j.rule(d.Rule, d.Pos, d.Pos), Removed: d.Removed, Absent: d.Absent}
		if p.IsCut = d.Incomplete || len(d.Premises) > 0 && len(queue) >= maxPremises; !p.IsCut {
			for _, premise := range d.Premises {
				if _, known := places[premise]; !known {
					places[premise], queue = len(queue), append(queue, premise)
				}
				p.Premises = append(p.Premises, places[premise])
			}
		}
		list = append(list, p)
	}
	return list
}
