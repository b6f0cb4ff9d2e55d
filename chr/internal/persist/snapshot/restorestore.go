package snapshot

import (
	"fmt"
	"strings"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// maxHeads is more than any rule has. Without a bound, a damaged file could make it
// slow to match its rules with the loaded ones.
const maxHeads = 1000

// kind is a kind of constraint: its type under the loaded rules, and how it was stored
// under the rules of the snapshot.
type kind struct {
	*store.Type
	past store.Past
}

func (r *restorer) store() {
	rules := r.rules()
	kinds := r.kinds(rulebook.ByConstraint(rules), false)
	count, base := r.count(), r.m.Store.Serial()
	var args []heap.Word
	for number := range count {
		r.m.Poll()
		k := kinds[r.below(len(kinds))]
		k.past.Watched, k.past.Until = r.flag(), base+int64(count)
		args = args[:0]
		for range k.Arity {
			args = append(args, r.read())
		}
		susp := r.m.Store.InsertAt(r.h, k.Type, args, base+int64(number+1))
		r.constraints = append(r.constraints, susp)
		r.firings(rules)
		for range r.count() {
			rule := r.ruleID(rules)
			require(r.count() == 1, "an exemption is malformed")
			store.Exempt(r.h, susp, rule, base+int64(r.below(count+1)))
		}
		k.Inherit(r.h, susp, k.past)
	}
}

// rules returns those of the snapshot, with the IDs that they have here.
func (r *restorer) rules() (rules []chrcompiler.Propagation) {
	for range r.count() {
		r.m.Poll()
		rules = append(rules, r.rule())
	}
	rulebook.AdoptRules(r.m, rules)
	return rules
}

func (r *restorer) rule() chrcompiler.Propagation {
	rule := chrcompiler.Propagation{Module: r.name(), Name: r.text(), Text: r.fixed()}
	for range r.below(maxHeads) {
		rule.Heads = append(rule.Heads, r.indicator())
	}
	return rule
}

// kinds reads the table of the kinds of constraint. met has the saved propagation rules in whose heads each
// is. A kind that is not declared here is an error, unless takeAll is set.
func (r *restorer) kinds(met map[term.Atom][]store.Rule, takeAll bool) (kinds []kind) {
	var undeclared []string
	for range r.count() {
		r.m.Poll()
		module, pi, wakes := r.name(), r.indicator(), r.flag()
		if takeAll || rulebook.IsDeclared(r.m, module, pi) || rulebook.WasDerived(r.m, module, pi) {
			past := store.Past{Wakes: wakes, Rules: met[chrcompiler.StoreName(module, pi)]}
			kinds = append(kinds, kind{rulebook.TypeOf(r.m, module, pi), past})
		} else {
			undeclared = append(undeclared, strings.TrimSpace(place{"", module, pi}.String()))
		}
	}
	if len(undeclared) > 0 {
		panic(failure{fmt.Errorf("the snapshot holds constraints that are not declared: %s", strings.Join(undeclared, ", "))})
	}
	return kinds
}

func (r *restorer) ruleID(rules []chrcompiler.Propagation) int64 {
	number := r.signed()
	require(number < int64(len(rules)) && number >= -heap.MaxInt, "the history names an unknown rule")
	if number < 0 {
		return -number
	}
	return rules[number].ID
}

func (r *restorer) firings(rules []chrcompiler.Propagation) {
	var buffer [4]heap.Word
	for range r.count() {
		r.m.Poll()
		rule, susps := r.ruleID(rules), buffer[:0]
		for range r.below(maxHeads) {
			susps = append(susps, r.constraints[r.below(len(r.constraints))])
		}
		require(len(susps) > 0, "a firing has no constraints")
		store.Replay(r.h, rule, susps)
	}
}
