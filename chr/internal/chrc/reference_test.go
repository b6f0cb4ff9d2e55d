package chrc_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/syntax"
	"github.com/gochr/gochr/chr/internal/term"
)

// reference is a deliberately naive interpreter of the refined operational
// semantics, for the programs of the generator. It shares no code with the
// compiler.
//
// The semantics leaves open which partners are chosen, and which constraints
// are woken in which order. So the interpreter does not produce an output: it
// searches those choices for a run that prints a given one.
type reference struct {
	rules     []naiveRule
	query     term.Term
	queryVars []term.Term
	output    []string
	// steps is what is left of the search's budget.
	steps int
}

type naiveRule struct {
	heads       []naiveHead
	guard, body term.Term
}

type naiveHead struct {
	pattern          term.Term
	removed, passive bool
}

// state is never modified, so that the search can return to it.
type state struct {
	store    map[int]term.Term
	bindings environment
	history  map[string]bool
	lastID   int
	printed  int
}

// then is the rest of a run. It reports whether that can print the output.
type then func(state) bool

// instance is a rule with a constraint for each head, whose guard holds.
type instance struct {
	rule int
	ids  []int
	env  environment
}

func (i instance) key() string { return fmt.Sprint(i.rule, i.ids) }

func split(t term.Term, operator string) ([]term.Term, bool) {
	return term.Match(t, term.Intern(operator), 2)
}

func newReference(clauses []term.Term) *reference {
	r := &reference{}
	for _, clause := range clauses {
		if named, ok := split(clause, "@"); ok {
			r.rules = append(r.rules, newNaiveRule(named[1].(*term.Compound)))
		} else if parts, ok := split(clause, ":-"); ok {
			r.queryVars, r.query = parts[0].(*term.Compound).Args, parts[1]
		}
	}
	return r
}

func newNaiveRule(t *term.Compound) naiveRule {
	goals, _ := split(t.Args[1], "|")
	rule := naiveRule{guard: goals[0], body: goals[1]}
	add := func(heads term.Term, removed bool) {
		for _, h := range term.Conjuncts(heads) {
			marked, passive := split(h, "#")
			if passive {
				h = marked[0]
			}
			rule.heads = append(rule.heads, naiveHead{h, removed, passive})
		}
	}
	if parts, ok := split(t.Args[0], `\`); ok {
		add(parts[0], false)
		add(parts[1], true)
	} else {
		add(t.Args[0], t.Name.String() == "<=>")
	}
	return rule
}

// allows reports whether some run prints the output. If the search ran out of
// steps, it is not sure.
func (r *reference) allows(output string, steps int) (allowed, sure bool) {
	r.output, r.steps = strings.Fields(output), steps
	start := state{store: map[int]term.Term{}, bindings: environment{}, history: map[string]bool{}}
	allowed = r.run(term.Conjuncts(r.query), environment{}, start, func(s state) bool { return s.printed == len(r.output) })
	return allowed, allowed || r.steps > 0
}

// run executes goals from left to right.
func (r *reference) run(goals []term.Term, env environment, s state, done then) bool {
	if len(goals) == 0 {
		return done(s)
	}
	rest := func(s state) bool { return r.run(goals[1:], env, s, done) }
	goal := s.bindings.apply(env.apply(goals[0]))
	switch name, args, _ := term.Callable(goal); name.String() {
	case "true":
		return rest(s)
	case "log":
		return r.print(r.named(args[0], s), s, rest)
	case "store":
		return r.print(r.storeText(s), s, rest)
	case "is":
		return r.run(goals[1:], env.with(args[0].(*term.Var), evaluate(args[1])), s, done)
	case `\+`:
		return r.run(term.Conjuncts(args[0].(*term.Compound).Args[0]), env, s, func(inner state) bool {
			undone := s
			undone.printed = inner.printed
			return rest(undone)
		})
	case ";":
		branch, _ := split(args[0], "->")
		if _, ok := r.holds(branch[0], environment{}); !ok {
			return rest(s)
		}
		sides, _ := split(branch[1], "=")
		return r.bind(sides[0].(*term.Var), sides[1], s, rest)
	}
	s.lastID++
	s.store = maps.Clone(s.store)
	s.store[s.lastID] = goal
	return r.activate(s.lastID, r.occurrences(), s, rest)
}

func (r *reference) print(line string, s state, done then) bool {
	s.printed++
	return s.printed <= len(r.output) && r.output[s.printed-1] == line && done(s)
}

// occurrences returns each (rule, head) in the order in which it is tried.
func (r *reference) occurrences() (order [][2]int) {
	for i, rule := range r.rules {
		for _, removed := range []bool{true, false} {
			for j, h := range rule.heads {
				if h.removed == removed && !h.passive {
					order = append(order, [2]int{i, j})
				}
			}
		}
	}
	return order
}

// activate takes a constraint through the occurrences.
func (r *reference) activate(id int, order [][2]int, s state, done then) bool {
	if len(order) == 0 || s.store[id] == nil {
		return done(s)
	}
	// Matches that arise while the occurrence is being tried are the duty of
	// the constraint that brings them about, but may also be found here.
	due := r.instancesAt(id, order[0], s)
	var try then
	try = func(s state) bool {
		found := r.instancesAt(id, order[0], s)
		if slices.ContainsFunc(found, func(i instance) bool { return r.fire(i, s, try) }) {
			return true
		}
		return !overlap(found, due) && r.activate(id, order[1:], s, done)
	}
	return try(s)
}

func overlap(a, b []instance) bool {
	return slices.ContainsFunc(a, func(i instance) bool { return includes(b, i) })
}

func includes(instances []instance, i instance) bool {
	return slices.ContainsFunc(instances, func(j instance) bool { return i.rule == j.rule && slices.Equal(i.ids, j.ids) })
}

func (r *reference) fire(i instance, s state, done then) bool {
	if r.steps--; r.steps <= 0 {
		return false
	}
	s.store, s.history = maps.Clone(s.store), maps.Clone(s.history)
	s.history[i.key()] = true
	for j, h := range r.rules[i.rule].heads {
		if h.removed {
			delete(s.store, i.ids[j])
		}
	}
	return r.run(term.Conjuncts(r.rules[i.rule].body), i.env, s, done)
}

// bind wakes constraints on the variables in any order. It may leave some
// asleep, provided that no match is left which this binding has brought about.
func (r *reference) bind(v *term.Var, value term.Term, s state, done then) bool {
	if value == term.Term(v) {
		return done(s)
	}
	var sleepers []int
	for _, id := range slices.Sorted(maps.Keys(s.store)) {
		if slices.ContainsFunc(term.Vars(s.bindings.apply(s.store[id])), func(w *term.Var) bool { return w == v || w == value }) {
			sleepers = append(sleepers, id)
		}
	}
	before := r.unmissable(s)
	s.bindings = s.bindings.with(v, value)
	due := slices.DeleteFunc(r.unmissable(s), func(i instance) bool { return includes(before, i) })
	var wake func(sleepers []int, s state) bool
	wake = func(sleepers []int, s state) bool {
		for i, id := range sleepers {
			others := slices.Concat(sleepers[:i], sleepers[i+1:])
			hasWork := slices.ContainsFunc(r.occurrences(), func(o [2]int) bool { return len(r.instancesAt(id, o, s)) > 0 })
			if hasWork && r.activate(id, r.occurrences(), s, func(s state) bool { return wake(others, s) }) {
				return true
			}
		}
		return !overlap(due, r.unmissable(s)) && done(s)
	}
	return wake(sleepers, s)
}

// unmissable returns the instances of the rules that have no passive head.
func (r *reference) unmissable(s state) (found []instance) {
	for i, rule := range r.rules {
		if !slices.ContainsFunc(rule.heads, func(h naiveHead) bool { return h.passive }) {
			found = append(found, r.instances(instance{rule: i, env: environment{}}, func(int, int) bool { return true }, s)...)
		}
	}
	return found
}

func (r *reference) instancesAt(id int, occurrence [2]int, s state) []instance {
	fits := func(head, candidate int) bool { return (head == occurrence[1]) == (candidate == id) }
	return r.instances(instance{rule: occurrence[0], env: environment{}}, fits, s)
}

// instances completes a partial instance in every way, newest partners first.
func (r *reference) instances(i instance, fits func(head, id int) bool, s state) (found []instance) {
	rule, head := r.rules[i.rule], len(i.ids)
	if head == len(rule.heads) {
		var ok bool
		if i.env, ok = r.holds(rule.guard, i.env); !ok || s.history[i.key()] {
			return nil
		}
		return []instance{i}
	}
	for id := s.lastID; id > 0; id-- {
		if s.store[id] == nil || !fits(head, id) || slices.Contains(i.ids, id) {
			continue
		}
		if env, ok := r.match(rule.heads[head].pattern, s.bindings.apply(s.store[id]), i.env); ok {
			found = append(found, r.instances(instance{i.rule, append(slices.Clip(i.ids), id), env}, fits, s)...)
		}
	}
	return found
}

func format(t term.Term) string { return syntax.Format(t, syntax.WriteOptions{Quoted: true}) }

// named writes t with each variable as the first query variable that it equals.
func (r *reference) named(t term.Term, s state) string {
	return format(term.Substitute(s.bindings.apply(t), func(v *term.Var) term.Term {
		i := slices.IndexFunc(r.queryVars, func(q term.Term) bool { return s.bindings.apply(q) == term.Term(v) })
		return term.Intern(strings.ToLower(queryVars[i]))
	}))
}

func (r *reference) storeText(s state) string {
	var constraints []string
	for _, c := range s.store {
		constraints = append(constraints, r.named(c, s))
	}
	slices.Sort(constraints)
	return "store:" + strings.Join(constraints, ";")
}
