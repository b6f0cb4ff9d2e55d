package why

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// effects has the names of built-ins that are sure to have a side effect. Of the others that
// are not pure, nothing is claimed.
var effects = rules.KeySet(`write/1 write/2 writeln/1 writeln/2 print/1 print/2 writeq/1 writeq/2 write_term/2 write_term/3
	write_canonical/1 nl/0 nl/1 tab/1 tab/2 format/1 format/2 put_char/1 put_char/2 put/1 portray_clause/1 print_message/2
	read/1 read/2 read_term/2 read_term/3 get_char/1 get_char/2 get_code/1 get_code/2 get0/1 get/1 read_line_to_string/2
	read_line_to_codes/2 assert/1 asserta/1 assertz/1 retract/1 retractall/1 abolish/1 recorda/2 recorda/3 recordz/2
	recordz/3 erase/1 flag/3 nb_setval/2 b_setval/2 setarg/3 nb_setarg/3 gensym/2 random/1 random_between/3 random_member/2`)

func (d *reading) hasEffect(goal Term) bool {
	key := d.Builtin(goal)
	return effects[key] || key != "" && traits.Of(term.IndicatorOf(goal)).Has(traits.Evaluates) && !traits.Repeatable(goal)
}

// maxLooks bounds the definitions that are read to find a goal.
const maxLooks = 40

// find returns the nearest goal that passes a test among those that a definition leads to.
// Without one, it reports whether it has seen them all.
func (d *reading) find(from *rules.Definition, test func(Term) bool) (found Term, complete bool) {
	seen := []*rules.Definition{from}
	for i := 0; i < len(seen); i++ {
		if i == maxLooks {
			return nil, false
		}
		for _, rule := range seen[i].Rules {
			for _, goal := range goalsOf(rule) {
				if test(goal) {
					return goal, true
				}
				if callee := d.Callee(goal); len(callee.Rules) > 0 && !slices.Contains(seen, callee) {
					seen = append(seen, callee)
				}
			}
		}
	}
	return nil, true
}

// culprit returns a goal that a definition leads to and that is not known to be pure, or nil.
func (d *reading) culprit(from *rules.Definition) Term {
	goal, complete := d.find(from, func(goal Term) bool {
		return !rules.IsCut(goal) && !d.Callee(goal).IsProcedure() && !d.Traits(goal).Has(traits.Pure)
	})
	if !complete {
		return from.Goal
	}
	return goal
}

// effect is for steps that write, assert, draw random numbers or add constraints.
func (d *reading) effect() (*rules.Rule, *rules.Message) {
	for _, s := range d.steps {
		for _, goal := range s.others() {
			if d.hasEffect(goal) {
				return s.rule, rules.Because("~w has a side effect, so its steps cannot be skipped", goal)
			}
			if callee := d.Callee(goal); d.tried != Store && callee.IsConstraint() && !callee.IsProcedure() {
				return s.rule, rules.Because("the constraint ~w works on the store, so its steps cannot be skipped", goal)
			}
		}
	}
	for _, s := range d.steps {
		for _, goal := range s.goals {
			if d.IsCall(goal) {
				continue
			}
			if inner, _ := d.find(d.Callee(goal), d.hasEffect); inner != nil && effects[term.Key(inner)] {
				return s.rule, rules.Because("~w can lead to ~w, which has a side effect", goal, term.IndicatorOf(inner).Term())
			}
		}
	}
	return nil, nil
}

var uneven = rules.KeySet("*/2 ///2 //2 div/2 mod/2 rem/2 >>/2 <</2 ^/2 **/2")

// unevenCounter is for a value that decides when the recursion ends, and is multiplied or divided.
func (d *reading) unevenCounter() (*rules.Rule, *rules.Message) {
	for _, s := range d.steps {
		for _, call := range slices.DeleteFunc(slices.Clone(s.calls), func(call Term) bool { return !d.IsCall(call) }) {
			for i, arg := range term.Args(call) {
				own, value := term.Args(s.head)[i], s.value(arg)
				scales := func(t Term) bool { return uneven[term.Key(t)] && term.Count(own, t) > 0 }
				if !term.IsVar(own) || value == arg || !d.isTested(s, i) || !has(value, scales) {
					continue
				}
				if rules.Every(d.steps, func(other step) bool { return d.divides(other, i) }) {
					return s.rule, rules.Because("it takes few steps already, since ~w divides ~w at each one", s.source(arg), own)
				}
				return s.rule, rules.Because("~w does not move ~w by a fixed amount, so unfolding cannot tell where many steps end", s.source(arg), own)
			}
		}
	}
	return nil, nil
}

// divides reports whether a step has one call, for which it divides an argument by a number above 1.
func (d *reading) divides(s step, position int) bool {
	if len(s.calls) > 1 || !d.IsCall(s.calls[0]) || len(s.rule.Heads) > 1 {
		return false
	}
	value := s.value(term.Args(s.calls[0])[position])
	if !quotients[term.Key(value)] || term.Args(value)[0] != term.Args(s.head)[position] {
		return false
	}
	by, _ := term.Args(value)[1].(term.Int)
	return by > 1 || by == 1 && term.Key(value) == ">>/2"
}

// isTested reports whether an argument is compared before the call, or some rule asks for a number there.
func (d *reading) isTested(s step, position int) bool {
	compares := func(arg Term, goals []Term) bool {
		return slices.ContainsFunc(goals, func(goal Term) bool { return d.IsComparison(goal) && term.Count(arg, goal) > 0 })
	}
	return compares(term.Args(s.head)[position], s.before(s.calls[0])) || slices.ContainsFunc(d.Rules, func(rule *rules.Rule) bool {
		if len(rule.Heads) > 1 || slices.ContainsFunc(d.steps, func(other step) bool { return other.rule == rule }) {
			return false
		}
		arg := term.Args(rule.Pattern())[position]
		return term.IsInteger(arg) || compares(arg, goalsOf(rule))
	})
}

// nested is for a call that is given what another has computed.
func (d *reading) nested() (*rules.Rule, *rules.Message) {
	for _, s := range d.steps {
		for _, call := range s.calls {
			for _, v := range term.VarTerms(call) {
				if goal := s.source(v); goal != nil && goal != call && d.IsCall(goal) && d.IsCall(call) {
					return s.rule, rules.Because("one recursive call feeds another: ~w takes ~w from ~w", call, v, goal)
				}
			}
		}
	}
	return nil, nil
}

// foreignGoal is for steps with a goal that is neither a test nor arithmetic.
func (d *reading) foreignGoal() (*rules.Rule, *rules.Message) {
	isForeign := func(goal Term) bool {
		return !rules.IsCut(goal) && !d.isCheap(goal) && !d.IsArithmetic(goal) && (d.tried != Store || !d.Callee(goal).IsConstraint())
	}
	for _, s := range d.steps {
		for _, call := range s.calls {
			for _, v := range term.VarTerms(call) {
				if goal := s.source(v); goal != nil && !slices.Contains(s.calls, goal) && isForeign(goal) {
					return s.rule, rules.Because("its next call, ~w, takes ~w from ~w, which is not arithmetic that unfolding can follow", call, v, goal)
				}
			}
		}
	}
	for _, s := range d.steps {
		if i := slices.IndexFunc(s.others(), isForeign); i >= 0 {
			return s.rule, rules.Because("unfolding cannot skip the call of ~w in its step", s.others()[i])
		}
	}
	return nil, nil
}

// noCounter is for steps that compute no number for their calls.
func (d *reading) noCounter() (*rules.Rule, *rules.Message) {
	for _, s := range d.steps {
		computes := func(goal Term) bool { return d.IsArithmetic(goal) && !slices.Contains(s.calls, goal) }
		if slices.ContainsFunc(s.goals, computes) {
			continue
		}
		switch call := s.calls[0]; {
		case len(s.rule.Heads) > 1:
			return s.rule, rules.Because("it fires for as long as the store matches ~w, and counts no integer up or down", term.And(s.rule.Heads...))
		case !d.IsCall(call):
			return s.rule, rules.Because("it calls itself by way of ~w, in a step that counts no integer up or down", call)
		case term.Equal(call, s.head):
			return s.rule, rules.Because("it calls ~w again just as it was called", call)
		default:
			return s.rule, rules.Because("its step from ~w to ~w counts no integer up or down", s.head, call)
		}
	}
	return nil, nil
}
