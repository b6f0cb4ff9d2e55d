package chrcompiler

import (
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"strings"

	"github.com/gochr/gochr/internal/term"
)

// Propagation describes a propagation rule well enough to recognise it in
// another version of its program, so that it can keep its history there.
// Snapshots hold Name and Text: docs/snapshot.md defines them, for good.
type Propagation struct {
	// ID stands for the rule in the history. It is positive.
	ID     int64
	Module term.Atom
	// Name is empty if the rule has none.
	Name string
	// Text is a hash of the rule without its name and pragmas.
	Text uint64
	// Heads are the constraints that a firing remembers, in its order.
	Heads []term.Indicator
}

// identify numbers the histories of the rules.
func (c *compiler) identify() {
	var all []Propagation
	places, shared := map[*rule]int{}, map[term.Atom]int{}
	for _, r := range polled(c, c.rules) {
		if !r.Propagates() || len(r.conclusions) > 0 {
			continue
		}
		p := Propagation{ID: int64(r.number), Module: c.Module}
		p.Name, p.Text = r.nameAndText()
		if r.History != nil {
			if place, ok := shared[c.historyName(r)]; ok {
				places[r] = place
				continue
			}
			shared[c.historyName(r)] = len(all)
		}
		for _, h := range r.rememberedHeads() {
			p.Heads = append(p.Heads, h.constraint.Indicator)
		}
		places[r], all = len(all), append(all, p)
	}
	if all = append(all, c.derivedMarks()...); c.Identify != nil {
		c.Identify(all)
	}
	for r, place := range places {
		r.historyID = term.Int(all[place].ID)
	}
	c.out.Propagations = all
}

// rememberedHeads are sorted, so that a named rule may list them in another order.
func (r *rule) rememberedHeads() []*head {
	if r.remembered != nil {
		return r.remembered
	}
	if r.History != nil {
		var heads []*head
		for _, place := range r.History.Heads {
			heads = append(heads, r.heads[place])
		}
		return heads
	}
	return slices.SortedStableFunc(slices.Values(r.heads), func(a, b *head) int {
		return compareIndicators(a.constraint.Indicator, b.constraint.Indicator)
	})
}

func (r *rule) nameAndText() (name string, text uint64) {
	t := r.Bare.Term
	if r.History != nil {
		t = term.New("history", r.History.Name)
		name = canonical(t)
	} else if r.Name != nil {
		name = canonical(r.Name)
	}
	hash := fnv.New64a()
	hash.Write([]byte(canonical(t)))
	return name, hash.Sum64()
}

// canonical writes a term in a form that depends on neither the names of its
// variables nor the writer, which may change.
func canonical(t term.Term) string {
	var text strings.Builder
	vars := map[*term.Var]int{}
	term.Walk(t, func(t term.Term) bool {
		switch t := t.(type) {
		case *term.Var:
			if _, seen := vars[t]; !seen {
				vars[t] = len(vars)
			}
			fmt.Fprintf(&text, "v%d ", vars[t])
		case term.Atom:
			fmt.Fprintf(&text, "a%d:%s ", len(t.String()), t)
		case *term.Compound:
			fmt.Fprintf(&text, "c%d:%s/%d ", len(t.Name.String()), t.Name, len(t.Args))
		case term.String:
			fmt.Fprintf(&text, "s%d:%s ", len(t), t)
		case term.Float:
			fmt.Fprintf(&text, "f%d ", math.Float64bits(float64(t)))
		default:
			fmt.Fprintf(&text, "n%s ", show(t))
		}
		return true
	})
	return text.String()
}
