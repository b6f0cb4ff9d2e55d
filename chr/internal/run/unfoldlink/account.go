package unfoldlink

import (
	"math"
	"math/big"
	"sync/atomic"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// Each recursion has an account, which keeps the search for jumps from costing more than a
// small share of the plain steps. It is one of the machine's countdowns. A plain step takes one
// from it, and the plan looks for a jump only when it has run out. Whatever that costs is
// added, so plain steps pay it off before the next look; and the steps that a jump skips pay
// for the looks after it.

const (
	// mostCredit is how far skipped steps pay ahead.
	mostCredit = 4096
	// nodeCost is what looking at one node of an argument is charged, beyond the first freeNodes.
	nodeCost, freeNodes = 8, 64
)

// tally counts the jumps of a recursion.
type tally struct {
	jumps, skipped int64
	// more has the steps that did not fit in skipped. It is replaced and never modified.
	more *big.Int
}

func (t tally) allSkipped() *big.Int {
	total := big.NewInt(t.skipped)
	if t.more != nil {
		total.Add(total, t.more)
	}
	return total
}

// Install defines the built-ins that the code of a plan calls.
func Install(m *core.Machine) {
	m.DefineTest("$rrru_charge", 2, func(m *core.Machine, a []heap.Word) bool {
		charge(m, a[0], m.NeedInt(a[1]))
		return true
	})
	m.DefineTest("$rrru_jumped", 2, jumped)
	m.DefineTest("$rrru_look", 3, look)
	m.DefineTest("$rrru_within", 3, within)
	m.DefineReentrant("$rrru_first", 3, first)
	m.Define("$rrru_work", 1, work)
	m.Define("$rrru_kept", 3, kept)
	m.Define("$rrru_keep", 2, keep)
}

func countdown(m *core.Machine, account heap.Word) *int64 {
	return &m.Countdowns[uint64(m.NeedInt(account))%bytecode.Countdowns]
}

// charge is '$rrru_charge'(+Account, +Steps).
func charge(m *core.Machine, account heap.Word, steps int64) {
	left := countdown(m, account)
	*left = max(max(*left, -mostCredit)+steps, -mostCredit)
}

// jumped is '$rrru_jumped'(+Account, +Steps), for a jump over so many steps.
func jumped(m *core.Machine, a []heap.Word) bool {
	s, account := stateOf(m), m.NeedInt(a[0])
	if s == nil || account < 0 || account >= int64(len(s.tallies)) || !m.IsInteger(a[1]) {
		return false
	}
	t, steps := &s.tallies[account], int64(heap.MaxInt)
	if t.jumps++; a[1].IsInt() && t.skipped < heap.MaxInt {
		steps = a[1].Int()
		t.skipped += steps
	} else {
		more := t.allSkipped()
		t.skipped, t.more = 0, more.Add(more, m.Big(a[1], new(big.Int)))
	}
	charge(m, a[0], -steps)
	return true
}

// properties are what a plan may ask of each node of a term.
var properties = map[term.Atom]func(*core.Machine, heap.Word) bool{
	// No binding in a quiet term wakes a goal.
	term.Intern("quiet"): func(_ *core.Machine, w heap.Word) bool { return !w.IsAttVar() },
	// Whatever is done with an inert term can be done again, with the same result.
	term.Intern("inert"): isInert,
	// An integral term has only integers for leaves, and evaluates the same each time.
	term.Intern("integral"): func(m *core.Machine, w heap.Word) bool {
		return w.IsInt() || m.IsBig(w) || w.IsCompound() && isInert(m, w)
	},
}

func isInert(m *core.Machine, w heap.Word) bool {
	return !w.IsVar() && !(w.IsCallable() && traits.IsChangeable(m.FunctorOf(w).Indicator()))
}

// look is '$rrru_look'(+Account, +Property, @Term). It takes time in the size of the term,
// which it charges. So it also fails while the account is in debt, as one step of paying that.
func look(m *core.Machine, a []heap.Word) bool {
	if left := countdown(m, a[0]); *left > 0 {
		*left--
		return false
	}
	has, nodes := inspect(m, a[1], a[2], math.MaxInt64)
	charge(m, a[0], nodeCost*max(nodes-freeNodes, 0))
	return has
}

// within is '$rrru_within'(+Nodes, +Property, @Term). It fails for a term with more nodes than
// that. The property list says that Term is a proper list, and counts only its cells.
func within(m *core.Machine, a []heap.Word) bool {
	most := m.NeedInt(a[0])
	if a[1] == propertyList {
		list := a[2]
		for ; list.IsList() && most > 0; list, most = m.Tail(list), most-1 {
		}
		return list == heap.Nil
	}
	has, _ := inspect(m, a[1], a[2], most)
	return has
}

var propertyList = heap.Atom(term.Intern("list"))

func inspect(m *core.Machine, property, t heap.Word, most int64) (has bool, nodes int64) {
	test := properties[m.NeedAtom(property)]
	has = test != nil && m.Walk(t, func(w heap.Word) bool {
		nodes++
		return nodes <= most && test(m, w)
	})
	return has, nodes
}

// work is '$rrru_work'(-Work), a count that grows with each call and each cell
// that is built. A collection or backtracking sets it back. What the host engine
// does is not counted here, so there the work is taken to be large.
func work(m *core.Machine, a []heap.Word) bool {
	if m.Divert != nil {
		const large = 1 << 10
		return m.Unify(a[0], heap.Int(hostWork.Add(large)))
	}
	return m.Unify(a[0], heap.Int(int64(m.Stats().Inferences)+int64(m.Top)))
}

var hostWork atomic.Int64
