package chrcompiler

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/agenda"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// Rules with a priority, an absence or a derived constraint are translated to ordinary ones. This
// file has what the three share, and absences. docs/extensions.md says what they mean.
//
// A made rule has a trigger as its only active head: a constraint of the compiler's own that is
// never stored. Its other heads are passive, and any may have a handle, a variable for the stored
// constraint. If the trigger has the same variable, that head is not searched for, but given.
//
// A hook is a trigger that is called with the handle of a user's constraint when that has been
// stored or woken, or is about to be removed. Its rules put tasks on the agenda, whose goals are
// other triggers. So
//
//	person(U), \+ banned(U) ==> welcome(U).
//
// becomes this, where both rules with the body share one history:
//
//	person(U) ==> absent(U) | welcome(U).
//	banned(U) \ absent(U) <=> fail.
//	leaves(S), banned(U)#S ==> task(retry(U)).
//	retry(U), person(U) ==> absent(U) | welcome(U), settle.

// The hooks of a constraint.
const (
	// offers has the rules with a priority look for the matches of a constraint that is new or woken.
	offers = "offers"
	// feeds does that for the deriving rules of higher layers.
	feeds  = "feeds"
	leaves = "leaves"
)

var (
	primSettling = term.Intern("$chr_settling")
	primOutside  = term.Intern("$chr_outside")
	primEnter    = term.Intern("$chr_enter")
	primSettle   = term.Intern("$chr_settle")
	primTask     = term.Intern("$chr_task")
)

// seed is what a search for the matches of a rule starts from.
type seed struct {
	// args are the handles and the variables that the trigger brings.
	args []term.Term
	// handles has the handle of each head of the rule that has one.
	handles map[*head]term.Term
	// bounds are comparisons of the args with the heads. A match for which one is false is left out.
	bounds []term.Term
}

func newHandle() term.Term { return &term.Var{Name: "Handle"} }

// givenHeads returns the seed that has these heads.
func givenHeads(heads ...*head) seed { return seed{}.with(heads...) }

// with returns the seed with some more heads.
func (s seed) with(heads ...*head) seed {
	more := seed{slices.Clone(s.args), map[*head]term.Term{}, s.bounds}
	maps.Copy(more.handles, s.handles)
	for _, h := range heads {
		more.handles[h] = newHandle()
		more.args = append(more.args, more.handles[h])
	}
	return more
}

func (s seed) known() term.VarSet {
	known := term.VarSet{}
	known.Add(s.args...)
	for h := range s.handles {
		known.Add(h.Term)
	}
	return known
}

// draft is a rule that is being made from a user's.
type draft struct {
	from    *rule
	trigger term.Term
	// commits ends the search at the first match.
	commits bool
	heads   []*head
	handles map[*head]term.Term
	// bounds are those of its seed.
	bounds []term.Term
	// fires says that a match is a firing of the user's rule: it removes what that does, keeps
	// its history, and is traced. shows says only the last.
	fires, shows bool
	// supports says that a match is a reason for a derived constraint.
	supports    bool
	guard, body []term.Term
}

func (c *compiler) headFor(t term.Term) *head {
	return &head{Head: rulemodel.Head{Part: rulemodel.Part{Term: t}}, constraint: c.declared[term.IndicatorOf(t)]}
}

// make adds the rule of a draft.
func (c *compiler) make(d draft) *rule {
	model := *d.from.Rule
	model.Heads, model.Absences, model.Priority, model.NoHistory = nil, nil, nil, true
	r := &rule{Rule: &model, number: d.from.number, guard: slices.Concat(c.unlessFalse(d.bounds), d.guard), bounds: d.bounds, body: d.body, isMade: true}
	copies := map[*head]*head{}
	for _, h := range d.heads {
		copies[h] = &head{Head: h.Head, constraint: h.constraint, handle: d.handles[h]}
		copies[h].Removed, copies[h].Passive = h.Removed && d.fires, d.trigger != nil
		r.heads = append(r.heads, copies[h])
	}
	if d.trigger != nil {
		trigger := c.headFor(d.trigger)
		trigger.Removed, r.heads = d.commits, append(r.heads, trigger)
	}
	kept := slices.DeleteFunc(slices.Clone(r.heads), func(h *head) bool { return h.Removed })
	r.heads = append(kept, slices.DeleteFunc(r.heads, func(h *head) bool { return !h.Removed })...)
	for _, h := range r.heads {
		model.Heads = append(model.Heads, h.Head)
	}
	copiesOf := func(heads []*head) []*head {
		all := []*head{}
		for _, h := range heads {
			all = append(all, copies[h])
		}
		return all
	}
	if r.from = d.from; d.fires || d.supports {
		r.premises = copiesOf(d.from.heads)
	}
	if d.fires || d.shows {
		r.shown = copiesOf(d.from.heads)
	}
	if d.fires && len(d.from.heads) > 0 && d.from.Propagates() {
		r.historyID, r.remembered = d.from.historyID, copiesOf(d.from.rememberedHeads())
	} else {
		model.History = nil
	}
	c.made = append(c.made, r)
	return r
}

// unlessFalse returns a test for each comparison, which fails only if that has numbers and is false.
func (c *compiler) unlessFalse(comparisons []term.Term) (tests []term.Term) {
	for _, comparison := range comparisons {
		var goals []term.Term
		for _, v := range term.Vars(comparison) {
			goals = append(goals, c.builtin(atomNumber, v))
		}
		tests = append(tests, term.Not.Of(term.Conjunction(append(goals, term.Not.Of(comparison))...)))
	}
	return tests
}

// newTrigger declares a trigger, and returns it as a goal with some arguments.
func (c *compiler) newTrigger(owner *constraint, role string, args ...term.Term) term.Term {
	pi := term.Indicator{Name: term.Intern(owner.String() + " " + role), Arity: len(args)}
	for n := 2; c.declared[pi] != nil; n++ {
		pi.Name = term.Intern(fmt.Sprintf("%s %s %d", owner, role, n))
	}
	k := &constraint{Indicator: pi, pos: owner.pos, args: make([]argument, pi.Arity), owner: owner}
	c.declared[pi], c.constraints = k, append(c.constraints, k)
	return pi.Name.Of(args...)
}

func (c *compiler) triggerOf(r *rule, role string, args ...term.Term) term.Term {
	return c.newTrigger(r.heads[0].constraint, fmt.Sprintf("rule %d %s", r.number, role), args...)
}

// hookOf returns a call of a hook of k, which it declares if need be.
func (c *compiler) hookOf(k *constraint, role string, args ...term.Term) term.Term {
	if k.hooks[role] == nil {
		if k.hooks == nil {
			k.hooks = map[string]term.Term{}
		}
		k.hooks[role] = c.newTrigger(k, role, args...)
	}
	return term.WithArgs(k.hooks[role], args)
}

// ifHooked returns a call of a hook of k, or true if there is none.
func (k *constraint) ifHooked(role string, handle term.Term) term.Term {
	if k.hooks[role] == nil {
		return term.True
	}
	return term.WithArgs(k.hooks[role], []term.Term{handle})
}

// onHook has a hook run some goals for the constraints that match a head of r.
func (c *compiler) onHook(r *rule, role string, h *head, handle term.Term, goals ...term.Term) {
	c.make(draft{from: r, trigger: c.hookOf(h.constraint, role, handle), heads: []*head{h}, handles: map[*head]term.Term{h: handle}, body: goals})
}

// onBlocker does that for each blocker, which is a constraint in an absence of r. start returns
// the goal for the matches that it may block. Their seed has the variables that it gives the heads.
func (c *compiler) onBlocker(r *rule, role string, start func(seed) term.Term) {
	for _, absence := range r.Absences {
		blockers := c.blockersOf(absence)
		for _, h := range blockers {
			heads, shared := r.leadToHeads(h, blockers)
			handle := newHandle()
			s, locals := c.blockedBy(r, absence, heads, shared)
			c.make(draft{
				from: r, trigger: c.hookOf(h.constraint, role, handle), heads: heads, handles: map[*head]term.Term{h: handle},
				body: []term.Term{locals.Apply(start(s))},
			})
		}
	}
}

// blockedBy returns the seed for the matches that some blockers of an absence may block. In
// ask(T), \+ (reply(U), U >= T, U < T+5)  a reply blocks only the asks that those comparisons allow.
//
// The rest of the rule may have a U of its own. So the seed has a new variable, which locals maps to U.
func (c *compiler) blockedBy(r *rule, absence rulemodel.Absence, blockers []*head, shared []term.Term) (s seed, locals term.Substitution) {
	own, given, fresh := r.headVars(), r.headVars(), term.Substitution{}
	for _, h := range blockers {
		given.Add(h.Term)
	}
	s.args, locals = slices.Clone(shared), term.Substitution{}
	for _, test := range rulemodel.Terms(absence.Tests) {
		if !c.traitsOf(test).Has(traits.Comparison) || !given.Covers(test) || own.Covers(test) || !isFormula(term.Args(test)[0]) || !isFormula(term.Args(test)[1]) {
			continue
		}
		for _, v := range term.Vars(test) {
			if !own[v] && fresh[v] == nil {
				twin := &term.Var{Name: v.Name}
				fresh[v], locals[twin], s.args = twin, v, append(s.args, twin)
			}
		}
		s.bounds = append(s.bounds, fresh.Apply(test))
	}
	return s, locals
}

// leadToHeads returns a blocker with those of its absence that lead from it to more variables of the
// heads, and all those variables. In  user(U), \+ (in(U, G), banned(G))  a ban leads by in/2 to U.
func (r *rule) leadToHeads(first *head, blockers []*head) (heads []*head, shared []term.Term) {
	heads, terms, needed := []*head{first}, []term.Term{first.Term}, 1
	shared = r.headVars().Among(first.Term)
	for {
		known := term.VarSet{}
		known.Add(terms...)
		i := slices.IndexFunc(blockers, func(h *head) bool { return !slices.Contains(heads, h) && len(known.Among(h.Term)) > 0 })
		if i < 0 {
			return heads[:needed], shared
		}
		heads, terms = append(heads, blockers[i]), append(terms, blockers[i].Term)
		if more := r.headVars().Among(terms...); len(more) > len(shared) {
			shared, needed = more, len(heads)
		}
	}
}

func (r *rule) headVars() term.VarSet {
	vars := term.VarSet{}
	vars.Add(r.HeadTerms()...)
	return vars
}

func (c *compiler) task(stage int, priority term.Term, r *rule, goal term.Term) term.Term {
	return primTask.Of(term.Int(stage), priority, term.Int(r.number), term.Colon.Of(c.Module, goal))
}

// settles reports whether the program has any of the three.
func (c *compiler) settles() bool {
	return slices.ContainsFunc(c.constraints, func(k *constraint) bool { return k.isDerived }) ||
		slices.ContainsFunc(c.rules, func(r *rule) bool { return r.Priority != nil || len(r.Absences) > 0 })
}

// translate replaces the rules that are not ordinary. The made rules come last.
func (c *compiler) translate() {
	if !c.out.Source.Settles {
		return
	}
	c.out.Directives = append(c.out.Directives, primSettling)
	own := slices.Clone(c.constraints)
	var ordinary []*rule
	for _, r := range polled(c, c.rules) {
		c.addProbes(r)
		switch {
		case len(r.conclusions) > 0:
			c.translateDeriving(r)
		case r.Priority != nil:
			c.translatePriority(r)
		default:
			c.translateAbsences(r)
			ordinary = append(ordinary, r)
		}
	}
	c.rules = ordinary
	for _, k := range own {
		c.finishHooks(k)
	}
	c.rules = append(c.rules, c.made...)
}

// addProbes gives each absence of a rule a probe: a goal that fails if stored constraints fit it.
func (c *compiler) addProbes(r *rule) {
	for _, absence := range r.Absences {
		probe := c.triggerOf(r, "absent", r.headVars().Among(absence.Term)...)
		c.make(draft{from: r, trigger: probe, commits: true, heads: c.blockersOf(absence), guard: rulemodel.Terms(absence.Tests), body: []term.Term{term.Fail}})
		r.probes = append(r.probes, probe)
		if len(r.conclusions)+len(absence.Tests) > 0 {
			// A binding may make a constraint block a match, or cease to.
			c.sketch(r, slices.Concat(r.heads, c.blockersOf(absence)), term.Call.Of(absence.Term))
		}
	}
}

// blockersOf returns the constraints of an absence, as heads.
func (c *compiler) blockersOf(absence rulemodel.Absence) (heads []*head) {
	for _, blocker := range absence.Heads {
		heads = append(heads, c.headFor(blocker.Term))
	}
	return heads
}

// stopIfBlocked has a trigger do nothing while one of r's absences blocks all the matches of its
// seed at once. It reports whether any can.
func (c *compiler) stopIfBlocked(r *rule, trigger term.Term, s seed) (can bool) {
	known := term.VarSet{}
	known.Add(s.args...)
	for _, absence := range r.Absences {
		if len(s.handles) == 0 && len(absence.Tests) == 0 && known.Covers(term.List(r.headVars().Among(absence.Term)...)) {
			c.make(draft{from: r, trigger: trigger, commits: true, heads: c.blockersOf(absence)})
			can = true
		}
	}
	return can
}

// makeUnblocked adds the rule of a draft that goes through the matches of a seed, unless they are
// blocked. The first to fire often blocks the others, as one that takes a lock does.
func (c *compiler) makeUnblocked(s seed, d draft) {
	if c.stopIfBlocked(d.from, d.trigger, s) && !d.from.Propagates() {
		first := d
		d.trigger = c.triggerOf(d.from, "again", s.args...)
		first.commits, first.body = true, append(slices.Clip(d.body), d.trigger)
		c.make(first)
		c.stopIfBlocked(d.from, d.trigger, s)
	}
	c.make(d)
}

func (c *compiler) isProbe(goal term.Term) bool {
	k := c.declared[term.IndicatorOf(goal)]
	return k != nil && k.isTrigger()
}

// translateAbsences is for a rule that fires at once. It may have none.
func (c *compiler) translateAbsences(r *rule) {
	// Its constraints may be tried together more than once, or not in the order of their age.
	if r.Propagates() && (len(r.probes) > 0 || slices.ContainsFunc(r.heads, func(h *head) bool { return h.constraint.isDerived })) {
		r.remembered = append([]*head{}, r.rememberedHeads()...)
	}
	r.guard = slices.Concat(r.guard, r.probes)
	c.onBlocker(r, leaves, func(s seed) term.Term {
		retry, settle := c.triggerOf(r, "retry", s.args...), primSettle.Of(term.Int(agenda.Retrying), term.Int(0), term.Int(0))
		c.makeUnblocked(s, draft{from: r, trigger: retry, heads: r.heads, bounds: s.bounds, fires: true, guard: r.guard, body: append(slices.Clip(r.body), settle)})
		return c.task(agenda.Retrying, term.Int(0), r, retry)
	})
}

// sketch adds a rule that never runs, but says what bindings must wake some heads: those that
// matter to the guard.
func (c *compiler) sketch(r *rule, heads []*head, guard ...term.Term) *rule {
	made := c.make(draft{from: r, heads: heads, guard: guard})
	made.isSketch = true
	return made
}

// finishHooks has a constraint call its hooks after its last occurrence.
func (c *compiler) finishHooks(k *constraint) {
	h, handle := c.headFor(k.General()), newHandle()
	own := &rule{Rule: &rulemodel.Rule{Item: rulemodel.Item{Pos: k.pos}, Label: showIndicator(k.Indicator)}}
	arrive := k.ifHooked(offers, handle)
	if k.isDerived {
		c.maintain(k, own)
	} else if arrive = sequence(k.ifHooked(feeds, handle), arrive); k.hooks[leaves] != nil {
		remove := c.hookOf(k, removes, handle)
		h.Removed = true
		c.make(draft{from: own, trigger: remove, commits: true, heads: []*head{h}, handles: map[*head]term.Term{h: handle}, fires: true}).shown = nil
		c.out.Removers[k.Indicator] = term.IndicatorOf(remove).Name
	}
	if arrive != term.True {
		c.make(draft{from: own, heads: []*head{h}, handles: map[*head]term.Term{h: handle}, body: term.Goals(arrive)})
	}
}

// removes is the hook by which Go removes a constraint.
const removes = "removes"

// outerCall returns the body of a constraint's own predicate in a program that settles.
func (e *emitter) outerCall(activation term.Term) term.Term {
	if e.k.isDerived {
		refusal := term.PermissionError("call", "derived_constraint", e.k.Term())
		return e.builtin(atomThrow, refusal.Ball)
	}
	return ifThenElse([]term.Term{primOutside}, sequence(primEnter, activation, primSettle), activation)
}
