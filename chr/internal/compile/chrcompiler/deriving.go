package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/agenda"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// Derived constraints are kept up to date by deleting and deriving again, the method of Gupta,
// Mumick and Subrahmanian. Ordinary code records no reasons. Each layer goes through three phases:
//
//	Doubting     What followed from a premise that has gone, or from a match that is now blocked, is
//	             marked as doubted, unless it still follows from lower layers alone. So is what follows from that.
//	Deriving     A doubted constraint loses its mark if it follows from premises that have none. New
//	             premises, and matches that are no longer blocked, bring new constraints. Both spread.
//	Withdrawing  Those that are still doubted are removed.
//
// So one that keeps some support never leaves the store, and keeps its age and its history.
//
// The mark is the one that an ordinary constraint gets when a variable watches it.

// The hooks that only derived constraints have. The first two take its arguments, the others its handle.
const (
	derives  = "derives"
	suspects = "suspects"
	doubts   = "doubts"
	// shakes and spreads pass doubt and support on within the layer.
	shakes  = "shakes"
	spreads = "spreads"
	// lacks fails if it follows from lower layers alone. checks looks for support within the layer.
	lacks  = "lacks"
	checks = "checks"
	// renews finds again the support that made lacks fail, for followed code to record.
	renews = "renews"
)

var (
	primMarked   = term.Intern("$chr_marked")
	primUnmarked = term.Intern("$chr_unmarked")
	primMark     = term.Intern("$chr_mark")
	primSettled  = term.Intern("$chr_settled")
	primEach     = term.Intern("$chr_each")
	primRederive = term.Intern("$chr_rederive")
	atomThrow    = term.Intern("throw")
	atomCatch    = term.Intern("catch")
)

// deriving is a deriving rule with one of its conclusions.
type deriving struct {
	*compiler
	*rule
	conclusion term.Term
	k          *constraint
	// tests is the guard, and steps are the unifications and evaluations of the body.
	tests, steps []term.Term
	// isFirst says that this conclusion stands for the rule in a trace.
	isFirst bool
}

func (c *compiler) translateDeriving(r *rule) {
	c.sketch(r, r.heads, slices.Concat(r.guard, r.probes, []term.Term{term.Call.Of(term.List(r.body...))})...).warns = true
	steps, names := c.stepsOf(r)
	for i, conclusion := range r.conclusions {
		d := deriving{c, r, names.Resolve(conclusion), c.declared[term.IndicatorOf(conclusion)], c.determinate(r.guard), steps, i == 0}
		d.addRules()
	}
}

// stepsOf returns the goals of a body other than its conclusions, without those that only name a term.
func (c *compiler) stepsOf(r *rule) (steps []term.Term, names term.Substitution) {
	seen, names := r.headVars(), term.Substitution{}
	seen.Add(r.guard...)
steps:
	for _, goal := range r.body {
		if c.isDerivedGoal(goal) {
			continue
		}
		goal = names.Resolve(goal)
		sides, _ := term.Match(goal, term.Equals, 2)
		for i, side := range sides {
			if v, ok := side.(*term.Var); ok && !seen[v] && term.Count(v, sides[1-i]) == 0 {
				names[v] = sides[1-i]
				continue steps
			}
		}
		seen.Add(goal)
		steps = append(steps, goal)
	}
	return steps, names
}

// determinate returns a guard that gives only its first solution, whatever follows it.
func (c *compiler) determinate(guard []term.Term) []term.Term {
	i := slices.IndexFunc(guard, func(goal term.Term) bool {
		return slices.ContainsFunc(term.LeafGoals(goal), func(leaf term.Term) bool {
			set := c.traitsOf(leaf)
			return !set.Has(traits.Deterministic) || leaf != goal && !set.Has(traits.Test)
		})
	})
	if i < 0 {
		return guard
	}
	return append(slices.Clone(guard[:i]), c.builtin(atomOnce, term.Conjunction(guard[i:]...)))
}

func (d deriving) stage(phase int) int { return agenda.StageOf(d.k.layer, phase) }

func (d deriving) isInLayer(h *head) bool {
	return h.constraint.isDerived && h.constraint.layer == d.k.layer
}

func (d deriving) addRules() {
	later := func(role string, phase int, s seed, add func(term.Term, seed)) term.Term {
		trigger := d.triggerOf(d.rule, role, s.args...)
		add(trigger, s)
		return d.task(d.stage(phase), term.Int(0), d.rule, trigger)
	}
	for _, h := range d.heads {
		s, k := givenHeads(h), h.constraint
		if d.isInLayer(h) {
			d.derive(d.hookOf(k, spreads, s.args...), s)
			d.doubt(d.hookOf(k, shakes, s.args...), s)
			continue
		}
		// Doubt is cast before a premise goes, while all that matched with it are still there.
		doubt := d.triggerOf(d.rule, "doubt", s.args...)
		d.doubt(doubt, s)
		d.onHook(d.rule, leaves, h, s.args[0], doubt)
		arrive := later("derive", agenda.Deriving, s, d.derive)
		if !k.isDerived && (len(d.probes) > 0 || slices.ContainsFunc(d.tests, d.mayLapse)) {
			arrive = sequence(ifThenElse([]term.Term{primMarked.Of(s.args[0])}, doubt, term.True), arrive)
		}
		d.onHook(d.rule, feeds, h, s.args[0], term.Goals(arrive)...)
	}
	d.onBlocker(d.rule, feeds, func(s seed) term.Term { return later("block", agenda.Doubting, s, d.doubt) })
	d.onBlocker(d.rule, leaves, func(s seed) term.Term { return later("free", agenda.Deriving, s, d.derive) })
	for _, absence := range d.Absences {
		for _, h := range d.blockersOf(absence) {
			if len(absence.Tests) > 0 && !h.constraint.isDerived {
				// A binding may have made a test false.
				handle, free := newHandle(), later("free", agenda.Deriving, seed{args: d.headVars().Among(h.Term)}, d.derive)
				d.onHook(d.rule, feeds, h, handle, ifThenElse([]term.Term{primMarked.Of(handle)}, free, term.True))
			}
		}
	}
	d.check()
}

// mayLapse reports whether a goal of the guard is a test that a binding can make false.
func (d deriving) mayLapse(goal term.Term) bool {
	pi, leaves := term.IndicatorOf(goal), term.LeafGoals(goal)
	if pi.IsConnective() {
		return pi.Name == term.Not || !slices.ContainsFunc(leaves, func(leaf term.Term) bool { return !d.isTest(leaf) })
	}
	return pi.Name == atomNotUnifiable || d.isTest(goal) && !d.traitsOf(goal).Has(traits.Lasting)
}

// premises returns the handles of a seed and of the other heads in the layer, and the tests that
// none of those is doubted.
func (d deriving) premises(s seed) (handles map[*head]term.Term, tests []term.Term) {
	for _, h := range d.heads {
		if d.isInLayer(h) && s.handles[h] == nil {
			s = s.with(h)
			tests = append(tests, primUnmarked.Of(s.handles[h]))
		}
	}
	return s.handles, tests
}

// derive adds the rule that draws the conclusion from the matches of a seed.
func (d deriving) derive(trigger term.Term, s seed) {
	handles, trusted := d.premises(s)
	var ground []term.Term
	for _, v := range term.Vars(d.conclusion) {
		ground = append(ground, d.builtin(atomGround, v))
	}
	body := d.hookOf(d.k, derives, term.Args(d.conclusion)...)
	if len(ground) > 0 {
		context := term.New("context", d.k.Term(), term.Intern("a derived constraint must be ground"))
		body = ifThenElse(ground, body, d.builtin(atomThrow, term.Error.Of(term.Intern("instantiation_error"), context)))
	}
	d.stopIfBlocked(d.rule, trigger, s)
	d.make(draft{
		from: d.rule, trigger: trigger, heads: d.heads, handles: handles, bounds: s.bounds, shows: d.isFirst, supports: true,
		guard: slices.Concat(trusted, d.tests, d.probes, d.steps), body: []term.Term{body},
	})
}

// doubt adds the rule that doubts whatever the matches of a seed may have given at the last settling.
func (d deriving) doubt(trigger term.Term, s seed) {
	var guard, bound []term.Term
	for _, h := range d.heads {
		if s.handles[h] == nil {
			s = s.with(h)
		}
		if guard = append(guard, primSettled.Of(s.handles[h])); !h.constraint.isDerived {
			bound = append(bound, primMarked.Of(s.handles[h]))
		}
	}
	for _, test := range d.tests {
		// It may have held before a variable was bound.
		if d.mayLapse(test) {
			for _, mayBe := range bound {
				test = term.Semicolon.Of(mayBe, test)
			}
		}
		guard = append(guard, test)
	}
	rule := draft{from: d.rule, trigger: trigger, heads: d.heads, handles: s.handles, bounds: s.bounds, guard: guard}
	if d.headVars().Covers(d.conclusion) {
		// There are often fewer conclusions than matches.
		h := d.headFor(d.conclusion)
		rule.heads, rule.handles = slices.Concat([]*head{h}, d.heads), s.with(h).handles
		rule.body = []term.Term{d.hookOf(d.k, doubts, rule.handles[h])}
	} else {
		steps := d.steps
		if len(d.probes) > 0 && len(steps) > 0 {
			// The match may have been blocked, so that these have never run.
			steps = []term.Term{d.builtin(atomCatch, term.Conjunction(steps...), term.Error.Of(term.FreshVars(2)...), term.Fail)}
		}
		rule.guard, rule.body = append(guard, steps...), []term.Term{d.hookOf(d.k, suspects, term.Args(d.conclusion)...)}
	}
	d.make(rule)
}

// check adds the rule that looks for other support for a doubted constraint.
func (d deriving) check() {
	own, names, same := d.headVars(), term.Substitution{}, []term.Term(nil)
	for _, v := range term.Vars(d.conclusion) {
		if !own[v] {
			names[v] = &term.Var{Name: v.Name}
			same = append(same, d.builtin(atomIdentical, v, names[v]))
		}
	}
	h := d.headFor(names.Apply(d.conclusion))
	s := givenHeads(h)
	handles, trusted := d.premises(s)
	// When the rules have changed nothing is settled, and all is doubted so that it spreads again.
	role, applies, body := lacks, primSettled, []term.Term{term.Fail}
	if slices.ContainsFunc(d.heads, d.isInLayer) {
		role, applies, body = checks, primMarked, []term.Term{primMark.Of(s.args[0], term.False), d.supportHook(s.args[0]), d.hookOf(d.k, spreads, s.args...)}
	}
	rule := draft{
		from: d.rule, trigger: d.hookOf(d.k, role, s.args...), commits: true, supports: role == checks, heads: slices.Concat([]*head{h}, d.heads), handles: handles,
		guard: slices.Concat([]term.Term{applies.Of(s.args[0])}, trusted, d.tests, d.probes, d.steps, same), body: body,
	}
	if d.make(rule); role == lacks && d.Options.Follow {
		rule.trigger, rule.supports, rule.body = d.hookOf(d.k, renews, s.args...), true, []term.Term{d.supportHook(s.args[0])}
		d.make(rule)
	}
}

// maintain adds the rules that a derived constraint has whatever derives it. own stands for their source.
func (c *compiler) maintain(k *constraint, own *rule) {
	h, handle := c.headFor(k.General()), newHandle()
	args, stored := term.Args(h.Term), []*head{h}
	add := func(trigger term.Term, heads []*head, guard term.Term, body ...term.Term) {
		c.make(draft{from: own, trigger: trigger, commits: true, heads: heads, handles: map[*head]term.Term{h: handle},
			guard: term.Goals(guard), body: term.Goals(sequence(body...))})
	}
	later := func(phase int, goal term.Term) term.Term {
		return c.task(agenda.StageOf(k.layer, phase), term.Int(0), own, goal)
	}
	e := &emitter{compiler: c, k: k}
	spread, activate := k.ifHooked(spreads, handle), term.Term(term.True)
	if k.hooks[offers] != nil || slices.ContainsFunc(c.rules, func(r *rule) bool { return r.HasHead(k.Indicator) }) {
		activate = c.task(agenda.Activating, term.Int(0), own, e.helper("active").Of(append(slices.Clip(args), handle)...))
	}
	derive := c.hookOf(k, derives, args...)
	add(derive, stored, term.True, ifThenElse([]term.Term{primMarked.Of(handle)}, sequence(primMark.Of(handle, term.False), c.supportHook(handle), spread), term.True))
	add(derive, nil, term.True, e.typeTests(args), primInsert.Of(c.storeOf(k), Unstored, h.Term, handle), c.deriveHook(h.Term, handle),
		k.ifHooked(feeds, handle), activate, spread)

	doubt, mark, withdraw := c.hookOf(k, doubts, handle), c.newTrigger(k, "marks", handle), c.newTrigger(k, "withdraws", handle)
	if k.hooks[suspects] != nil {
		add(c.hookOf(k, suspects, args...), stored, term.True, doubt)
	}
	add(doubt, nil, primUnmarked.Of(handle), later(agenda.Doubting, mark))
	add(mark, stored, sequence(primUnmarked.Of(handle), k.ifHooked(lacks, handle)), primMark.Of(handle, term.True), k.ifHooked(shakes, handle),
		later(agenda.Deriving, k.ifHooked(checks, handle)), later(agenda.Withdrawing, withdraw))
	if k.hooks[renews] != nil {
		add(mark, stored, primUnmarked.Of(handle), k.ifHooked(renews, handle))
	}
	add(withdraw, stored, primMarked.Of(handle), primMark.Of(handle, term.False), k.ifHooked(leaves, handle),
		primRemove.Of(c.storeOf(k), handle), c.withdrawHook(handle))
	k.removable = true
}

// rederivation returns the goal that makes the derived constraints those of these rules, whatever
// they were, or nil.
func (c *compiler) rederivation() term.Term {
	var goals []term.Term
	for _, k := range c.constraints {
		for _, role := range [...]string{doubts, feeds} {
			if hook := k.hooks[role]; hook != nil && !k.neverStored {
				goals = append(goals, primEach.Of(c.storeOf(k), term.Colon.Of(c.Module, term.IndicatorOf(hook).Name)))
			}
		}
	}
	if len(goals) == 0 {
		return nil
	}
	return primRederive.Of(term.Conjunction(goals...), term.Int(agenda.Activating))
}
