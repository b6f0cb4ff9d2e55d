package load

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// controlArguments says which arguments are goals, for the built-ins that
// have no meta_predicate declaration to say so.
var controlArguments = func() map[term.Indicator][]int {
	table := map[term.Indicator][]int{}
	add := func(names string, arity int, positions ...int) {
		for name := range wordSet(names) {
			table[term.NewIndicator(name, arity)] = positions
		}
	}
	add(`\+ not call once ignore initialization $chr_guard`, 1, 0)
	add(", ; | -> *-> forall call_cleanup", 2, 0, 1)
	add("^ $chr_guard", 2, 1)
	add("initialization", 2, 0)
	add("findall", 3, 1)
	add("findall", 4, 1)
	add("catch", 3, 0, 2)
	add("setup_call_cleanup", 3, 0, 1, 2)
	return table
}()

// goalArguments returns the positions at which a goal has goals as arguments.
func (at site) goalArguments(pi term.Indicator) (positions []int) {
	if positions, ok := controlArguments[pi]; ok && !at.redefines(pi) {
		return positions
	}
	for i, spec := range at.metaSpecifiers(pi) {
		if spec == term.Int(0) || spec == atomCaret {
			positions = append(positions, i)
		}
	}
	return positions
}

// metaSpecifiers returns the arguments of a predicate's meta_predicate declaration.
func (at site) metaSpecifiers(pi term.Indicator) []term.Term {
	// The declaration may have come before the clauses.
	p := at.m.Proc(at.module, pi)
	if p.Meta == nil {
		p = at.m.Resolve(at.module, pi)
	}
	if p == nil {
		return nil
	}
	_, specs, _ := term.Callable(p.Meta)
	return specs
}

func isIfThen(goal term.Term) bool {
	pi := term.IndicatorOf(goal)
	return pi.Arity == 2 && (pi.Name == term.Arrow || pi.Name == term.SoftArrow)
}

// rewriter may replace a goal. The ancestors are the goals that were replaced
// on the way to this one.
type rewriter func(at site, goal term.Term, ancestors []term.Term) (term.Term, bool)

// rewriteGoals offers rewrite every goal of a body, from left to right, also
// those within control constructs, meta-arguments and replacements.
func (at site) rewriteGoals(body term.Term, rewrite rewriter) term.Term {
	type job struct {
		at        site
		place     *term.Term
		ancestors []term.Term
		// isBranch marks the left side of a disjunction.
		isBranch bool
	}
	for todo := []job{{at, &body, nil, false}}; len(todo) > 0; {
		j := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		check(at.ctx.Err())
		name, args, ok := term.Callable(*j.place)
		if !ok {
			continue
		}
		var positions []int
		switch pi := term.IndicatorOf(*j.place); {
		case name == term.Colon && len(args) == 2 && (term.IsAtomic(args[0]) || !hasDots(*j.place)):
			if module, ok := args[0].(term.Atom); ok {
				j.at.module, positions = at.m.Module(module), []int{1}
			}
		case name == term.Comma && len(args) == 2:
			positions = controlArguments[pi]
		default:
			if replacement, ok := rewrite(j.at, *j.place, j.ancestors); ok {
				todo = append(todo, job{j.at, j.place, append(slices.Clip(j.ancestors), *j.place), j.isBranch})
				if j.isBranch && isIfThen(replacement) {
					// It must not take the other branch for its else.
					replacement = term.Comma.Of(replacement, term.True)
				}
				*j.place = replacement
				continue
			}
			positions = j.at.goalArguments(pi)
		}
		if len(positions) > 0 {
			copied := *(*j.place).(*term.Compound)
			copied.Args = slices.Clone(args)
			*j.place = &copied
			for _, i := range slices.Backward(positions) {
				todo = append(todo, job{j.at, &copied.Args[i], j.ancestors, i == 0 && (name == term.Semicolon || name == term.Bar)})
			}
		}
	}
	return body
}
