package rules

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
)

// Without a directive every busy recursion is looked at, and few can gain. So the
// algebra is only tried on those that seem to do nothing but compute.

// prospect is the best that some way through a goal has to offer.
type prospect int

const (
	hopeless  prospect = iota // each way has a goal that the algebra does not know
	idle                      // one way has tests at most
	computing                 // one way computes, too
)

func (a prospect) then(b prospect) prospect {
	if a == hopeless || b == hopeless {
		return hopeless
	}
	return max(a, b)
}

// IsPromising reports whether a rule is worth the algebra.
func (r *Recursion) IsPromising(rule *Rule) bool { return r.prospectOfRule(rule) == computing }

// IsHopeless reports whether a rule cannot even take turns with one that is.
func (r *Recursion) IsHopeless(rule *Rule) bool { return r.prospectOfRule(rule) == hopeless }

func (r *Recursion) prospectOfRule(rule *Rule) prospect {
	if r.isThorough() {
		return computing
	}
	if _, known := r.prospects[r.Definition]; !known {
		r.prospects[r.Definition] = idle
	}
	return r.prospectOf(term.And(rule.Guard, rule.Body))
}

// IsCrowded reports whether the store has too many constraints of a kind for a
// loop through it to be worth looking for.
func (r *Recursion) IsCrowded(d *Definition) bool {
	return !r.isThorough() && d.Stored == unfolding.Crowd
}

func (r *Recursion) isThorough() bool { return r.IsDirected() || r.Explained }

var moreTests = KeySet("compare/3 between/3 must_be/2 member/2 memberchk/2")

func (p *Program) prospectOf(goal Term) prospect {
	args := term.Args(goal)
	switch key := term.Key(goal); {
	case key == ";/2":
		return max(p.prospectOf(args[0]), p.prospectOf(args[1]))
	case key == `\+/1` || key == "not/1":
		return idle
	case IsControl(goal):
		return p.prospectOf(args[0]).then(p.prospectOf(args[len(args)-1]))
	}
	switch key, d := p.Builtin(goal), p.Callee(goal); {
	case assignments[key]:
		return computing
	case p.IsTest(goal) || p.RaisesNothing(goal) || moreTests[key]:
		return idle
	case d.Kind == unfolding.Foreign || d.Kind == unfolding.Opaque:
		return hopeless
	case slices.ContainsFunc(args, isSum):
		return p.prospectOfCalling(d).then(computing)
	default:
		return p.prospectOfCalling(d)
	}
}

func isSum(t Term) bool {
	key := term.Key(t)
	return (key == "+/2" || key == "-/2") && slices.ContainsFunc(term.Args(t), func(arg Term) bool { _, ok := term.IntegerValue(arg); return ok })
}

func (p *Program) prospectOfCalling(d *Definition) prospect {
	if _, known := p.prospects[d]; !known {
		p.prospects[d] = idle // for its recursive calls, and for a constraint that is only stored
		if d.IsProcedure() {
			best := hopeless
			for _, rule := range d.Rules {
				best = max(best, p.prospectOf(term.And(rule.Guard, rule.Body)))
			}
			p.prospects[d] = best
		}
	}
	return p.prospects[d]
}
