package derive

import (
	"math/big"
	"slices"

	"github.com/gochr/gochr/rrru/internal/tree"
)

// Paths that hand over at every step, on N mod 2 say, have no long runs to jump
// over. But a round of them, written one after the other, is a path too.

const (
	// A round may be as long as the period of the remainders and tags that steer
	// it, within these limits. Mere comparisons allow ever more sequences.
	shortRound, longRound = 3, 16
	// maxRounds bounds the search for rounds, and with it the time to load.
	maxRounds = 100
)

// turn is a path, and what became of it.
type turn struct {
	path
	why    *Message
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
	path
	turns []int
}

// jumpRounds looks for rounds, the shortest first. Of turns that have jumps of
// their own it tries only pairs, which may settle into alternating.
func (r *recursion) jumpRounds(turns []turn) {
	var queue []round
	var joining []int
	for i, t := range turns {
		if t.joins {
			queue, joining = append(queue, round{t.path, []int{i}}), append(joining, i)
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
	for tried := 0; len(queue) > 0 && tried < maxRounds; queue = queue[1:] {
		for _, i := range joining {
			taken := append(slices.Clip(queue[0].turns), i)
			if !mayBeLeast(taken) || len(taken) == longest && !isWorthwhile(taken) {
				continue
			}
			tried++
			p, ok := r.followedBy(queue[0].path, turns[i].path)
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
// earlier rule takes that call.
func (r *recursion) followedBy(p, next path) (path, bool) {
	at := slices.IndexFunc(p.goals, r.isCall)
	call := p.goals[at]
	var unbound, inner []Term
	for _, v := range tree.Occurrences(call) {
		if p.isNew(v, at) {
			unbound = append(unbound, v)
		}
	}
	for _, rule := range append(slices.Clip(r.earlier(next.rule)), next.rule) {
		test := applied(rule.head(), r.spelledOut(rule.guard), call)
		if countAll(unbound, test[len(test)-1]) > 0 {
			return p, false // Outside a guard, it could bind them.
		}
		if rule != next.rule {
			inner = append(inner, tree.New(`\+`, tree.And(test...)))
		}
	}
	inner = append(inner, tree.Goals(tree.And(applied(next.head, tree.And(next.goals...), call)...))...)
	return r.specialised(path{p.rule, p.head, slices.Concat(p.goals[:at], inner, p.goals[at+1:])}), true
}

// applied returns the tests that call matches head, and then a copy of goals
// for that call.
func applied(head, goals, call Term) []Term {
	names := tree.Substitution{}
	tests := matchGoals(call, head, names)
	return append(tests, names.Rename(goals))
}

// isPossible reports whether some call is known to take a path, whatever tags
// the path passes on.
func (r *recursion) isPossible(p path) bool {
	at := slices.IndexFunc(p.goals, r.isCall)
	args := tree.Args(p.goals[at])
	for i, own := range tree.Args(p.head) {
		if tree.Key(own) != tree.Key(args[i]) {
			args[i] = own
		}
	}
	p.goals = slices.Clone(p.goals)
	p.goals[at] = tree.WithArgs(p.head, args)
	l := &loop{recursion: r, path: p}
	return l.locate() == nil && len(l.where) > 0
}

// repeats reports whether a path with one call may follow itself.
func (r *recursion) repeats(p path) bool {
	twice, ok := r.followedBy(p, p)
	return !ok || r.isPossible(twice)
}
