// Package arithmetic unfolds recursions on integers.
//
// A path through the rules is run on unknowns (symbolic.go, expression.go). That
// gives the calls that take it (conditions.go) and polynomial updates of the
// arguments (layout.go, loop.go). bounds.go finds how long it repeats, doubling.go
// composes the updates with themselves into a template and its scheme, and jump.go
// writes the clause that runs them.
//
// The other files bring more recursions into that form, and say so at their top.
package arithmetic

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
	"github.com/gochr/gochr/rrru/internal/poly"
)

// Term is a Prolog term.
type Term = term.Term

// recursion is the work on one definition.
type recursion struct {
	*rules.Recursion
	*shared
	// own is the recursion of the program. If this one has been made up for it,
	// toOwn turns calls of this one into calls of that.
	own   *rules.Recursion
	toOwn func(call Term) Term
	// setting is nil unless the loop runs through the store.
	setting Setting
}

// shared is what the recursions of one plan have in common.
type shared struct {
	budget      poly.Budget
	closedForms map[*rules.Definition][]closedForm
}

func newRecursion(of *rules.Recursion) *recursion {
	return &recursion{
		Recursion: of, own: of, toOwn: func(call Term) Term { return call },
		shared: &shared{closedForms: map[*rules.Definition][]closedForm{}},
	}
}

// Unfold adds the jumps of a predicate, or of a constraint whose rules have one
// head, to its plan.
func Unfold(of *rules.Recursion) {
	r := newRecursion(of)
	if r.jumpMutual(r.callsBack); len(r.Front) > 0 {
		return
	}
	r.jumpOwn()
	// If that leaves a rule plain, these read it in other ways.
	for _, again := range []func(){r.jumpByRemainders, r.jumpWithInnerLoops} {
		if len(r.Front) > 0 {
			return
		}
		refusals := r.Refusals
		r.Refusals = nil
		if again(); len(r.Front) == 0 {
			r.Refusals = refusals
		}
	}
}

func (r *recursion) jumpOwn() {
	r.findEvaluated()
	if r.jumpPaths(r.RecursivePaths()); len(r.Front) > 0 {
		r.evaluateOnEntry()
	}
}

func (r *recursion) jumpByRemainders() {
	if r.ByRemainders = r.HasRemainders(); r.ByRemainders {
		r.jumpOwn()
	}
	r.ByRemainders = false
}

// Setting says how a made-up tail recursion stands for a loop of the program.
type Setting interface {
	// Enter has the loop run body where its state matches head and passes guard.
	Enter(head Term, guard []Term, body Term)
	// Leave returns the goals that go on from another state.
	Leave(from, to Term) Term
	// Spelled returns the constraints that a state stands for.
	Spelled(state Term) Term
	// Margin is how many more steps must be sure to follow a jump.
	Margin() int
}

// UnfoldIn adds the jumps for the paths of a made-up recursion to its plan.
func UnfoldIn(of *rules.Recursion, paths []rules.Path, setting Setting) {
	r := newRecursion(of)
	r.setting = setting
	r.jumpPaths(paths)
}

// jumpPaths handles each path on its own. Where one stops applying it hands back
// to the plain rules, so they can take turns.
func (r *recursion) jumpPaths(paths []rules.Path) {
	var turns []turn
	start := len(r.Front)
	for _, p := range paths {
		turns = append(turns, r.jumpPath(p))
	}
	// Rounds go first, or a short jump of their first turn would break them up.
	singles := len(r.Front)
	r.jumpRounds(turns)
	r.Front = slices.Concat(r.Front[:start], r.Front[singles:], r.Front[start:singles])
	for _, t := range turns {
		// A single step between jumps, like the swap in a gcd, is no loss.
		if t.why != nil && (!t.joins || len(r.Front) == 0 || r.repeats(t.Path)) {
			r.Warn(t.Rule, t.why)
		}
	}
}
