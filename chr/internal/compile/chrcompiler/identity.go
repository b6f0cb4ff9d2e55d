package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// identity is a guess at the arguments that tell the constraints of one kind
// apart: the address of cell(Address, Value), and nothing for counter(N), of
// which there is one. It guides the choice of routes and of the join order, so a wrong guess costs only time.
type identity struct {
	known bool
	// positions count from 1.
	positions []int
	// several says that some rule expects more than one of the kind.
	several bool
}

// guessIdentities takes as evidence the rules that update a constraint, and
// those that leave one of any two that agree in some arguments.
func (c *compiler) guessIdentities() {
	for _, r := range polled(c, c.rules) {
		if r.isMade {
			continue
		}
		heads, removed, calls := c.byConstraint(r.HeadTerms()), c.byConstraint(r.removedTerms()), c.byConstraint(term.LeafGoals(r.body...))
		for k, matched := range heads {
			merges := len(matched) == 2 && len(r.heads) == 2 && len(removed[k]) > 0
			if merges {
				k.identity.include(matched[0], matched[1])
			} else if len(calls[k]) == 1 {
				for _, replaced := range removed[k] {
					k.identity.include(replaced, calls[k][0])
				}
			}
			if len(calls[k]) > 1 || len(matched) > 1 && (!merges || len(r.guard) > 0) {
				k.identity.several = true
			}
		}
	}
}

func (c *compiler) byConstraint(goals []term.Term) map[*constraint][]term.Term {
	groups := map[*constraint][]term.Term{}
	for _, goal := range goals {
		if k := c.declared[term.IndicatorOf(goal)]; k != nil {
			groups[k] = append(groups[k], goal)
		}
	}
	return groups
}

// include adds the positions in which two constraints agree.
func (id *identity) include(a, b term.Term) {
	id.known = true
	for i, arg := range term.Args(a) {
		if term.Equal(arg, term.Args(b)[i]) && !slices.Contains(id.positions, i+1) {
			id.positions = append(id.positions, i+1)
		}
	}
}

// rank orders look-ups by how few constraints they are likely to find.
type rank int

const (
	unkeyed rank = iota
	keyedByConstants
	// keyedByValue has variables, but misses the identity: the cells that hold V.
	keyedByValue
	// keyedByVariables includes a constraint of which there seems to be one.
	keyedByVariables
	// unique includes a constraint without arguments.
	unique
)

func (k *constraint) rankOf(by key) rank {
	whole := by.without(keyPart.isNested).positions()
	covered := 0
	for _, position := range k.identity.positions {
		if slices.Contains(whole, position) {
			covered++
		}
	}
	single := k.identity.known && !k.identity.several && len(k.identity.positions) == 0
	hasVariables := len(by.without(keyPart.isConstant)) > 0
	switch {
	case len(whole) == k.Arity, covered > 0 && covered == len(k.identity.positions):
		return unique
	case single, hasVariables && (covered > 0 || len(k.identity.positions) == 0):
		return keyedByVariables
	case hasVariables:
		return keyedByValue
	case len(by) > 0:
		return keyedByConstants
	}
	return unkeyed
}
