package rrru

import (
	"maps"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
)

// Most recursions cannot gain, and finding that out takes time. So planning that no
// directive has asked for is paid from an account, which the program fills by
// running. A plan that costs more than its allowance is dropped, and is tried
// again with a larger one if the recursion is still being called by then.
const (
	// openingBalance pays for a dozen ordinary plans.
	openingBalance = 4000
	// inferencesPerEffort keeps planning to a few percent of a long run.
	inferencesPerEffort = 3000
	// wordsPerEffort is for a call that keeps its frames. That is running deep in fact, and may
	// run out of memory long before its inferences have paid.
	wordsPerEffort = 64
	// leastWait spaces out the relinking, which has a cost of its own.
	leastWait = 1 << 15
)

// A call looks deep if it has an integer or a list of at least this size. Several
// recursive calls in each step make a counter as small as that worth unfolding.
const (
	deepInteger = 12
	deepList    = 32
	// watchedCalls bounds the calls that are watched, which slows them. Then a plan is
	// made anyway, in case a later call is deep.
	watchedCalls = 500
)

// allowances has the effort for each attempt at a plan. The last one goes on to the end.
var allowances = [...]int{1500, 6000, 24_000, 100_000, 500_000}

const lastAttempt = len(allowances) - 1

// watcher is the [unfolding.Watcher] of UnfoldAll.
type watcher struct {
	clock      unfolding.Clock
	recursions map[recursionName]watched
	// balance is the effort that may go into planning. It includes what the inferences
	// up to paidUpTo have earned.
	balance  int
	paidUpTo uint64
	// since is the count of inferences when the last plan was made.
	since uint64
	// deepest is the size of the stacks that has been paid for.
	deepest int
	// wait is how many inferences the last plan that could not be paid for has to wait.
	wait uint64
}

type recursionName struct {
	module term.Atom
	term.Indicator
}

// watched counts the calls of a recursion, and the plans that were dropped for it.
type watched struct{ calls, dropped int }

func newWatcher() *watcher {
	return &watcher{recursions: map[recursionName]watched{}, balance: openingBalance}
}

func (w *watcher) Clone(clock unfolding.Clock) unfolding.Watcher {
	twin := *w
	twin.clock, twin.recursions, twin.paidUpTo = clock, maps.Clone(w.recursions), clock.Inferences()
	if twin.since = twin.paidUpTo; w.wait > 0 {
		clock.RelinkAfter(leastWait)
	}
	return &twin
}

func (w *watcher) Watch(call unfolding.Call, plan func(early bool, allowance int) unfolding.Plan) unfolding.Verdict {
	name := recursionName{call.Module, call.Indicator}
	r := w.recursions[name]
	defer func() { w.recursions[name] = r }()
	r.calls++
	early, plain := r.calls < watchedCalls, unfolding.LookAway
	if early {
		if plain = unfolding.KeepWatching; call.Postponed || call.Integer < deepInteger && call.List < deepList {
			return plain
		}
	}
	for {
		attempt, ok := w.afford(r.dropped, creditFor(call))
		if !ok {
			return plain
		}
		allowance := allowances[attempt]
		if attempt == lastAttempt {
			allowance = 0
		}
		made := plan(early, allowance)
		w.since = w.paidUpTo
		switch w.balance = max(w.balance-made.Effort, 0); {
		case allowance > 0 && made.Effort > allowance:
			r.dropped = attempt + 1
		case made.Postponed:
			return plain
		default:
			return unfolding.Planned
		}
	}
}

// afford returns the attempt that can be made now, if there is one. If not, it has the
// calls shown again when the account can pay.
func (w *watcher) afford(next, onCredit int) (attempt int, ok bool) {
	earned := (w.clock.Inferences() - w.paidUpTo) / inferencesPerEffort
	w.balance, w.paidUpTo = w.balance+int(earned), w.paidUpTo+earned*inferencesPerEffort
	if words := w.clock.StackWords(); words > w.deepest {
		w.balance, w.deepest = w.balance+words/wordsPerEffort-w.deepest/wordsPerEffort, words
	}
	if lack := allowances[next] - w.balance; lack > 0 && onCredit < next {
		// Looking again after twice as long each time sees a stack grow before it is much larger.
		w.wait = max(min(w.clock.Inferences()-w.since, uint64(lack)*inferencesPerEffort), leastWait)
		w.clock.RelinkAfter(w.wait)
		return next, false
	}
	return max(next, onCredit), true
}

// creditFor returns the attempt that a very deep call gets even if the account is empty, or else -1.
// Such a call may do most of its work on the way back, where it is not watched.
func creditFor(call unfolding.Call) int {
	// A recursion that keeps its frames runs out of memory at a depth of about endlessInteger.
	const largeInteger, hugeInteger, endlessInteger = 1 << 12, 1 << 20, 1 << 25
	switch {
	case call.Integer >= endlessInteger:
		return lastAttempt
	case call.Integer >= hugeInteger:
		return 1
	case call.Integer >= largeInteger || call.List == unfolding.LongList:
		return 0
	}
	return -1
}
