package unfoldlink

import (
	"math"

	"github.com/gochr/gochr/chr/internal/run/heap"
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
	// leastWait spaces out the relinking, which has a cost of its own.
	leastWait = 1 << 20
)

// attempt is the number of plans that have been dropped for a recursion.
type attempt int

// allowances has the effort for each attempt. The last one goes on to the end.
var allowances = [...]int{1500, 6000, 24_000, 100_000, 500_000}

const lastAttempt = attempt(len(allowances) - 1)

// account is the effort that may go into planning.
type account struct {
	balance int
	// paidUpTo is the count of inferences that the balance includes.
	paidUpTo uint64
	// owes is set once a plan has had to wait.
	owes bool
}

// afford returns the attempt that a call justifies now, if there is one. If not,
// it has the calls linked again when the account can pay.
func (s *state) afford(n name, args []heap.Word) (attempt, bool) {
	earned := (s.m.Stats().Inferences - s.paidUpTo) / inferencesPerEffort
	s.balance, s.paidUpTo = s.balance+int(earned), s.paidUpTo+earned*inferencesPerEffort
	next, onCredit := s.dropped[n], attempt(-1)
	for _, arg := range args {
		onCredit = max(onCredit, s.creditFor(arg))
	}
	if lack := allowances[next] - s.balance; lack > 0 && onCredit < next {
		s.owes = true
		s.m.RelinkAfter(max(uint64(lack)*inferencesPerEffort, leastWait))
		return next, false
	}
	return max(next, onCredit), true
}

// creditFor returns the attempt that an argument is worth without payment, or -1.
// A call that deep may do most of its work on the way back, and be linked no more.
func (s *state) creditFor(arg heap.Word) attempt {
	// A recursion that keeps its frames runs out of memory near the last of these.
	const longList, largeInteger, hugeInteger, endlessInteger = 256, 1 << 12, 1 << 20, 1 << 25
	switch size := s.size(arg, longList); {
	case size >= endlessInteger:
		return lastAttempt
	case size >= hugeInteger:
		return 1
	case size >= largeInteger || size == longList && s.m.Deref(arg).IsList():
		return 0
	}
	return -1
}

// size returns the magnitude of an integer, or the length of a list up to most.
func (s *state) size(arg heap.Word, most int64) (size int64) {
	m := s.m
	switch arg = m.Deref(arg); {
	case arg.IsInt():
		return max(arg.Int(), -arg.Int())
	case m.IsBig(arg):
		return math.MaxInt64
	}
	for ; arg.IsList() && size < most; arg = m.Tail(arg) {
		size++
	}
	return size
}
