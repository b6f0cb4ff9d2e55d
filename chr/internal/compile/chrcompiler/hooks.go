package chrcompiler

import (
	"slices"
	"strings"

	"github.com/gochr/gochr/internal/term"
)

// This file has the calls by which observed code reports what it does. Package rulebook defines
// them. Ordinary code has none.
//
// Followed code also says when an activation or a body ends, and when a goal of a body fails:
//
//	c(X) :- '$chr_on_call'(c(X), new), 'c/1 active followed'(X, new), '$chr_on_exit'.
//
//	'$chr_on_match'(...), '$chr_on_goal'(G), ( G *-> true ; '$chr_on_fail' ), '$chr_on_exit'

var (
	hookActive   = term.Intern("$chr_on_active")
	hookTry      = term.Intern("$chr_on_try")
	hookFire     = term.Intern("$chr_on_fire")
	hookWithdraw = term.Intern("$chr_on_withdraw")

	hookCall    = term.Intern("$chr_on_call")
	hookStore   = term.Intern("$chr_on_store")
	hookMatch   = term.Intern("$chr_on_match")
	hookGoal    = term.Intern("$chr_on_goal")
	hookFail    = term.Intern("$chr_on_fail")
	hookExit    = term.Intern("$chr_on_exit")
	hookDerive  = term.Intern("$chr_on_derive")
	hookSupport = term.Intern("$chr_on_support")

	atomRule = term.Intern("rule")
)

// variant is what the names of the inner predicates end in.
func (o Options) variant() string {
	switch {
	case o.Follow:
		return " followed"
	case o.Instrument:
		return " traced"
	case o.ReportFirings:
		return " reported"
	}
	return ""
}

func (o Options) showsActivations() bool { return o.Instrument || o.Follow }
func (o Options) showsFirings() bool     { return o.showsActivations() || o.ReportFirings }

func goalIf(wanted bool, name term.Atom, args ...term.Term) term.Term {
	if !wanted {
		return term.True
	}
	return name.Of(args...)
}

// activeHook begins an activation, which exitHook ends.
func (e *emitter) activeHook(susp term.Term) term.Term {
	if e.Options.Follow {
		return hookCall.Of(e.self(), susp)
	}
	return goalIf(e.Options.Instrument, hookActive, e.self(), susp)
}

func (c *compiler) exitHook() term.Term { return goalIf(c.Options.Follow, hookExit) }

// deriveHook, supportHook and withdrawHook tell of a derived constraint that is new, that has
// been doubted and holds after all, or that has been removed.
func (c *compiler) deriveHook(constraint, handle term.Term) term.Term {
	if c.Options.Follow {
		return hookDerive.Of(constraint, handle)
	}
	return goalIf(c.Options.Instrument, hookActive, constraint, Unstored)
}

func (c *compiler) supportHook(handle term.Term) term.Term {
	return goalIf(c.Options.Follow, hookSupport, handle)
}

func (c *compiler) withdrawHook(handle term.Term) term.Term {
	return goalIf(c.Options.showsActivations(), hookWithdraw, handle)
}

// written returns the rule as the user wrote it, and the heads of r that stand for its heads. There
// are none if a match of r is no match of that rule.
func (r *rule) written() (*rule, []*head) {
	if r.isMade {
		return r.from, r.premises
	}
	return r, r.heads
}

func (r *rule) isShown() bool { return !r.isMade || r.shown != nil }

func (o *occurrenceEmitter) tryHook() term.Term {
	return goalIf(o.Options.Instrument && o.rule.isShown(), hookTry, term.Int(o.Options.ID), term.Int(o.rule.number))
}

// isFollowed reports whether the body runs between '$chr_on_match' and '$chr_on_exit'.
func (o *occurrenceEmitter) isFollowed() bool {
	_, heads := o.rule.written()
	return o.Options.Follow && len(heads) > 0
}

func (o *occurrenceEmitter) fireHook(active term.Term) term.Term {
	if !o.isFollowed() && !(o.Options.showsFirings() && o.rule.isShown()) {
		return term.True
	}
	r, heads := o.rule.written()
	var terms, susps []term.Term
	for _, h := range heads {
		terms, susps = append(terms, o.plan.heads[slices.Index(o.rule.heads, h)]), append(susps, o.suspOf(h, active))
	}
	id, number, kept := term.Int(o.Options.ID), term.Int(o.rule.number), term.Int(r.Kept())
	if !o.isFollowed() {
		hook := hookFire.Of(id, number, kept, atomTuple.Of(terms...))
		if o.Options.Instrument {
			return hook
		}
		// Backtracking frees the heads at once. The tracer would lose its names for variables.
		return term.Semicolon.Of(term.Comma.Of(hook, o.builtin(term.Fail)), term.True)
	}
	if !o.rule.isShown() {
		number = 0
	}
	var absences []term.Term
	names := term.Substitution{}
	names.Match(term.List(r.HeadTerms()...), term.List(terms...))
	for _, absence := range r.Absences {
		absences = append(absences, names.Rename(absence.Term))
	}
	end := r.Span(r.Whole()).End
	source := atomRule.Of(term.Intern(r.Label), term.Intern(r.Pos.File), term.Int(r.Pos.Line), term.Int(r.Pos.Column),
		term.Int(end.Line), term.Int(end.Column), term.Int(len(r.conclusions)))
	return hookMatch.Of(id, number, kept, atomTuple.Of(susps...), source, term.List(absences...))
}

// suspOf returns what stands for the constraint that has matched a head.
func (o *occurrenceEmitter) suspOf(h *head, active term.Term) term.Term {
	if i := slices.IndexFunc(o.plan.partners, func(p *partner) bool { return p.head == h }); i >= 0 {
		return o.plan.partners[i].susp
	}
	return active
}

// wholeBody returns the body with its hooks.
func (o *occurrenceEmitter) wholeBody() term.Term {
	body := o.plan.body
	if !o.isFollowed() {
		return o.run(body...)
	}
	// What settles after the user's goals is no part of the body.
	end := len(body)
	for end > 0 && term.IndicatorOf(body[end-1]).Name == primSettle {
		end--
	}
	var goals []term.Term
	r, _ := o.rule.written()
	for _, goal := range body[:end] {
		// A cut must stay outside any condition.
		isPlain := len(r.conclusions) > 0 || strings.HasPrefix(term.Name(goal), "$chr_") ||
			slices.Contains(term.LeafGoals(goal), term.Term(term.Cut))
		if isPlain {
			goals = append(goals, o.run(goal))
		} else {
			goals = append(goals, hookGoal.Of(goal), term.Semicolon.Of(term.SoftArrow.Of(o.run(goal), term.True), term.Comma.Of(hookFail, o.builtin(term.Fail))))
		}
	}
	return sequence(slices.Concat(goals, []term.Term{hookExit}, body[end:])...)
}
