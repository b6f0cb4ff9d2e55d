package arithmetic

import (
	"math/big"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// Paths that hand over at every step, on N mod 2 say, have no long runs to jump
// over. But a round of them, written one after the other, is a path too.

const (
	// A round may be as long as the period of the remainders and tags that steer
	// it, within these limits. Mere comparisons allow ever more sequences.
	shortRound, longRound = 3, 16
	// maxRounds bounds the search for rounds, and with it the time to load.
	maxRounds = 400
)

// turn is a path, and what became of it.
type turn struct {
	rules.Path
	why    *rules.Message
	jumped bool
	// joins is set if the path may be part of a round, and retags if it passes
	// on another atom than it takes.
	joins, retags bool
	// moduli are those of the remainders that it tests.
	moduli []*big.Int
}

// longestRound returns how many steps a round of these turns may have.
func longestRound(turns []turn) int {
	period, tags := big.NewInt(1), 0
	for _, t := range turns {
		for _, modulus := range t.moduli {
			// Only the small factors of a modulus can come round within a round.
			modulus = new(big.Int).GCD(nil, nil, modulus, new(big.Int).MulRange(1, longRound))
			period.Mul(period, new(big.Int).Quo(modulus, new(big.Int).GCD(nil, nil, period, modulus)))
		}
		if t.retags {
			tags++
		}
	}
	if period.Mul(period.Abs(period), big.NewInt(int64(max(tags, 1)))).Cmp(big.NewInt(longRound)) > 0 {
		return longRound
	}
	return max(shortRound, int(period.Int64()))
}

// round is a sequence of turns, by their numbers, as one path.
type round struct {
	rules.Path
	turns []int
}

// jumpRounds looks for rounds, the shortest first. Of turns that have jumps of
// their own it tries only pairs, which may settle into alternating.
func (r *recursion) jumpRounds(turns []turn) {
	var queue []round
	var joining []int
	for i, t := range turns {
		if t.joins {
			queue, joining = append(queue, round{t.Path, []int{i}}), append(joining, i)
		}
	}
	isStuck := func(i int) bool { return !turns[i].jumped }
	longest := 2
	if slices.ContainsFunc(joining, isStuck) {
		longest = longestRound(turns)
	}
	isWorthwhile := func(taken []int) bool {
		return isLeast(taken) && (slices.ContainsFunc(taken, isStuck) || len(taken) == 2 && taken[0] != taken[1])
	}
	for tried := 0; len(queue) > 0 && tried < maxRounds && !r.IsExhausted(); queue = queue[1:] {
		for _, i := range joining {
			taken := append(slices.Clip(queue[0].turns), i)
			if !mayBeLeast(taken) || len(taken) == longest && !isWorthwhile(taken) {
				continue
			}
			tried++
			p, ok := r.followedBy(queue[0].Path, turns[i].Path)
			switch {
			case !ok || !r.isPossible(p):
			case isWorthwhile(taken) && r.jumpPath(p).jumped:
				for _, i := range taken {
					turns[i].why = nil
				}
			case len(taken) < longest:
				queue = append(queue, round{p, taken})
			}
		}
	}
}

// isLeast reports whether no rotation of turns sorts before it. One start is
// enough for a round, since plain steps lead to it.
func isLeast(turns []int) bool { return mayBeLeast(slices.Concat(turns, turns)) }

// mayBeLeast reports whether isLeast holds for some continuation of turns.
func mayBeLeast(turns []int) bool {
	for i := range turns {
		if slices.Compare(turns[i:], turns[:len(turns)-i]) < 0 {
			return false
		}
	}
	return true
}

// followedBy returns p with its call replaced by next, for the case that no
// other rule takes that call.
func (r *recursion) followedBy(p, next rules.Path) (rules.Path, bool) {
	at := slices.IndexFunc(p.Goals, r.IsCall)
	call := p.Goals[at]
	unbound := slices.DeleteFunc(term.VarTerms(call), func(v Term) bool { return !p.IsNew(v, at) })
	mayBind := func(rival rules.Rival) bool {
		test := rules.Applied(rival.Head, rival.Test, call)
		return term.CountAll(unbound, test[len(test)-1]) > 0
	}
	own := rules.Rival{Head: next.Rule.Head(), Test: r.Test(next.Rule)}
	if r.IsConstraint() && (mayBind(own) || slices.ContainsFunc(next.Rivals, mayBind)) {
		return p, false // A guard could not bind them, but a goal of the path would.
	}
	var inner []Term
	for _, rival := range next.Rivals {
		inner = append(inner, rival.Excluded(call))
	}
	after := slices.IndexFunc(next.Goals, r.IsCall) + 1
	goals := term.And(term.And(next.Goals[:after]...), r.Signed(next.Rule, term.And(next.Goals[after:]...)))
	inner = append(inner, term.Goals(term.And(rules.Applied(next.Head, goals, call)...))...)
	p.Goals, p.CutsLate = slices.Concat(p.Goals[:at], inner, p.Goals[at+1:]), p.CutsLate || next.CutsLate
	return r.Specialised(p), true
}

// isPossible reports whether some call is known to take a path, whatever tags
// the path passes on.
func (r *recursion) isPossible(p rules.Path) bool {
	at := slices.IndexFunc(p.Goals, r.IsCall)
	args := slices.Clone(term.Args(p.Goals[at]))
	for i, own := range term.Args(p.Head) {
		if term.Key(own) != term.Key(args[i]) {
			args[i] = own
		}
	}
	p.Goals = slices.Clone(p.Goals)
	p.Goals[at] = term.WithArgs(p.Head, args)
	l := &loop{recursion: r, Path: p}
	return l.locate() == nil && len(l.where) > 0
}

// repeats reports whether a path with one call may follow itself.
func (r *recursion) repeats(p rules.Path) bool {
	twice, ok := r.followedBy(p, p)
	return !ok || r.isPossible(twice)
}
