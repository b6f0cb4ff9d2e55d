package naive

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// rule is a CHR rule as it was written.
type rule struct {
	heads       []head
	guard, body term.Term
	vars        []*term.Var
	// history names the record of its firings, which holds the constraints of the
	// heads in remembered. It is empty if there is no record.
	history    string
	remembered []int
}

type head struct {
	pattern, id      term.Term
	removed, passive bool
}

// occurrence is a head of a rule.
type occurrence struct {
	rule *rule
	head int
}

// newRule takes the two sides of Name @ Rule. The rule must have a guard.
func newRule(name, t term.Term) *rule {
	var pragmas []term.Term
	if inner, list, ok := split(t, "pragma"); ok {
		t, pragmas = inner, term.Conjuncts(list)
	}
	arrow := t.(*term.Compound)
	r := &rule{history: format(name)}
	r.guard, r.body, _ = split(arrow.Args[1], "|")
	if kept, removed, ok := split(arrow.Args[0], `\`); ok {
		r.addHeads(kept, false)
		r.addHeads(removed, true)
	} else {
		r.addHeads(arrow.Args[0], arrow.Name.String() == "<=>")
	}
	r.vars = term.Vars(arrow.Args[0], r.guard)
	for _, pragma := range pragmas {
		r.obey(pragma)
	}
	return r
}

func (r *rule) addHeads(heads term.Term, removed bool) {
	for _, t := range term.Conjuncts(heads) {
		h := head{pattern: t, removed: removed}
		if pattern, id, ok := split(t, "#"); ok {
			h.pattern, h.id, h.passive = pattern, id, !term.IsVar(id)
		}
		r.remembered, r.heads = append(r.remembered, len(r.heads)), append(r.heads, h)
	}
}

func (r *rule) obey(pragma term.Term) {
	name, args, _ := term.Callable(pragma)
	var heads []int
	for _, id := range term.Vars(args...) {
		heads = append(heads, slices.IndexFunc(r.heads, func(h head) bool { return h.id == term.Term(id) }))
	}
	switch name.String() {
	case "passive", "mpassive":
		for _, i := range heads {
			r.heads[i].passive = true
		}
	case "history":
		r.history, r.remembered = fmt.Sprint(format(args[0]), len(heads)), heads
	case "no_history":
		r.history = ""
	}
}

func (r *rule) hasPassive() bool {
	return slices.ContainsFunc(r.heads, func(h head) bool { return h.passive })
}

// occurrencesOf returns the heads that each constraint tries, in order.
func occurrencesOf(rules []*rule) map[term.Indicator][]occurrence {
	order := map[term.Indicator][]occurrence{}
	for _, r := range rules {
		for _, removed := range []bool{true, false} {
			for i, h := range r.heads {
				if pi := term.IndicatorOf(h.pattern); h.removed == removed && !h.passive {
					order[pi] = append(order[pi], occurrence{r, i})
				}
			}
		}
	}
	return order
}
