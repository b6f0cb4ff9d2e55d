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
func (r *Recursion) IsPromising(rule *Rule) bool { return r.IsDirected() || r.Computes(rule) }

// IsHopeless reports whether a rule cannot even take turns with one that is.
func (r *Recursion) IsHopeless(rule *Rule) bool {
	return !r.IsDirected() && r.prospectOfRule(rule) == hopeless
}

// Computes reports whether some way through a rule seems to be arithmetic and nothing else.
func (r *Recursion) Computes(rule *Rule) bool { return r.prospectOfRule(rule) == computing }

// IsArithmetic is Computes for a goal.
func (p *Program) IsArithmetic(goal Term) bool { return p.prospectOf(goal) == computing }

func (r *Recursion) prospectOfRule(rule *Rule) prospect {
	if _, known := r.prospects[r.Definition]; !known {
		r.prospects[r.Definition] = idle
	}
	return r.prospectIn(r.Definition, rule)
}

// prospectIn judges a rule of d.
func (p *Program) prospectIn(d *Definition, rule *Rule) prospect {
	if slices.ContainsFunc(Leaves(rule.Body), func(goal Term) bool { return d.IsCall(goal) && rule.passesPart(goal) }) {
		return hopeless
	}
	return p.prospectOf(term.And(rule.Guard, rule.Body))
}

// blocks reports whether a goal of a path calls a predicate of the program that inlining has
// left, and that can be neither an inner loop nor a partner.
func (r *Recursion) blocks(goal Term) bool {
	d := r.Callee(goal)
	return len(d.Rules) > 0 && !r.IsCall(goal) && (r.prospectOfCalling(d) == hopeless || !d.CallsItself() && !r.Reaches(goal, r.Definition))
}

// passesPart reports whether a recursive call has a part of a structure where the head has
// the whole, as in the walk of a tree. The algebra only follows lists in that way.
func (r *Rule) passesPart(call Term) bool {
	if len(r.Heads) > 1 || !term.SameFunctor(r.Head(), call) {
		return false
	}
	for i, whole := range term.Args(r.Pattern()) {
		if part := term.Args(call)[i]; term.IsVar(part) && term.IndicatorOf(whole).Name != term.Cons && slices.Contains(term.Args(whole), part) {
			return true
		}
	}
	return false
}

// IsCrowded reports whether the store has too many constraints of a kind for a
// loop through it to be worth looking for.
func (r *Recursion) IsCrowded(d *Definition) bool {
	return !r.IsDirected() && !r.Explained && d.Stored == unfolding.Crowd
}

var moreTests = KeySet("compare/3 between/3 must_be/2 member/2 memberchk/2")

func (p *Program) prospectOf(goal Term) prospect {
	args := term.Args(goal)
	switch key := term.Key(goal); {
	case key == ";/2":
		return max(p.prospectOf(args[0]), p.prospectOf(args[1]))
	case key == `\+/1` || key == "not/1":
		return idle
	case IsControl(goal):
		first := p.prospectOf(args[0])
		if first == hopeless || len(args) == 1 {
			return first
		}
		return first.then(p.prospectOf(args[1]))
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
			// A helper that is not inlined is of use only as a loop that computes.
			best, isLoop := hopeless, !d.isSmallHelper()
			for _, rule := range d.Rules {
				if best == computing || isLoop && !p.reentersBy(rule, d) {
					continue
				}
				if own := p.prospectIn(d, rule); !isLoop || own == computing {
					best = max(best, own)
				}
			}
			p.prospects[d] = best
		}
	}
	return p.prospects[d]
}
