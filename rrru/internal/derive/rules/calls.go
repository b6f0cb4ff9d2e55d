package rules

import "slices"

// maxCycle is how many predicates a mutual recursion may pass through, and still be unfolded.
const maxCycle = 4

// Reaches reports whether a goal calls d, or soon leads to a goal that does.
func (p *Program) Reaches(goal Term, d *Definition) bool {
	return d.IsCall(goal) || p.near(p.Callee(goal))[d]
}

// near returns the definitions to which d leads by fewer than maxCycle calls.
func (p *Program) near(d *Definition) map[*Definition]bool {
	if d.near != nil || len(d.Rules) == 0 {
		return d.near
	}
	found, level := map[*Definition]bool{}, []*Definition{d}
	for range maxCycle - 1 {
		var next []*Definition
		for _, caller := range level {
			for _, callee := range p.Callees(caller) {
				if !found[callee] {
					found[callee], next = true, append(next, callee)
				}
			}
		}
		level = next
	}
	d.near = found
	p.Spend(len(found) / nodesPerEffort)
	return found
}

// Callees returns what the bodies of the rules of d call.
func (p *Program) Callees(d *Definition) []*Definition {
	if d.callees == nil {
		var all []*Definition
		for _, rule := range d.Rules {
			for _, goal := range Leaves(rule.Body) {
				all = append(all, p.Callee(goal))
			}
		}
		d.callees = all
	}
	return d.callees
}

// Reenters reports whether d calls itself, directly or through a few others.
func (p *Program) Reenters(d *Definition) bool {
	return slices.ContainsFunc(d.Rules, func(rule *Rule) bool { return p.reentersBy(rule, d) })
}

func (p *Program) reentersBy(rule *Rule, d *Definition) bool {
	return slices.ContainsFunc(Leaves(rule.Body), func(goal Term) bool { return p.Reaches(goal, d) })
}

// ReentersBy reports whether a rule leads to a recursive call.
func (r *Recursion) ReentersBy(rule *Rule) bool { return r.reentersBy(rule, r.Definition) }

// InCycle reports whether two definitions are the same, or lead to each other by any number
// of calls. It reads all that they lead to, so it is for explanations and not for plans.
func (p *Program) InCycle(a, b *Definition) bool {
	if a.cycle == nil {
		p.findCycles(a, new([]*Definition))
	}
	return a.cycle == b.cycle
}

// findCycles is Tarjan's search for strongly connected components. It returns the earliest
// visit of an open definition that d leads back to.
func (p *Program) findCycles(d *Definition, open *[]*Definition) (earliest int) {
	p.visits++
	d.visit, earliest = p.visits, p.visits
	start := len(*open)
	*open = append(*open, d)
	for _, callee := range p.Callees(d) {
		if callee.visit == 0 {
			earliest = min(earliest, p.findCycles(callee, open))
		} else if callee.cycle == nil {
			earliest = min(earliest, callee.visit)
		}
	}
	if earliest == d.visit {
		for _, member := range (*open)[start:] {
			member.cycle = d
		}
		*open = (*open)[:start]
	}
	return earliest
}
