package rulebook

import (
	"strings"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// Kind says what an Event tells of.
type Kind uint8

// The kinds of event. Only followed code reports the last two.
const (
	Insert Kind = iota
	Wake
	Fire
	Remove
	Fail
	Undo
)

// Rule is a rule as its author knows it.
type Rule struct {
	// Label is "rule " and its name or number, or "" for no rule. Only followed code knows the End.
	Label string
	term.Span
}

// Name returns the rule's name, or else its number in its file.
func (r Rule) Name() string { return ruleName(r.Label) }

func ruleName(label string) string { return strings.TrimPrefix(label, "rule ") }

// Event is one thing that the rules have done. It and its words are valid during the call that gets it.
type Event struct {
	Kind Kind
	// Rule is the one that fires, removes or has failed. In followed code it is also the one whose
	// body has inserted or woken a constraint.
	Rule Rule
	// Terms are the constraints, or for Fail the goal. The first Kept of a firing stay in the store.
	Terms []heap.Word
	Kept  int
	// IsWithdrawal marks the removal of a derived constraint that has lost its support.
	IsWithdrawal bool

	// The rest is set by followed code. Seq counts events from 1, and an Undo takes back those
	// after BackTo. IDs identify the constraints, and Depth counts the bodies that are running.
	Seq, BackTo int64
	IDs         []int64
	Depth       int
	// IsLeashed says that chr_leash/1 has named its kind.
	IsLeashed bool
}

// Observer says who hears of the events of a machine and its clones. An error ends the query.
type Observer struct {
	// Trace says whether the trace is on, and Explain that derivations are kept.
	Trace, Explain bool
	// OnFire hears of each firing. It gets no Event, since making one would allocate.
	OnFire  func(m *core.Machine, rule string, start *term.Position, heads []heap.Word, kept int)
	OnEvent func(*core.Machine, *Event) error
	// Debugger takes the place of the trace once chr_leash/1 has named a kind of event.
	Debugger func(*core.Machine, *Event) error
	// QueryNames returns the variables of the running query that are unbound.
	QueryNames func(*core.Machine) map[heap.Word]*term.Var
}

// Configure sets the observer of a machine that has loaded no rules, and the steps that a call may take, or 0.
func Configure(m *core.Machine, o Observer, maxSteps uint64) {
	s := stateOf(m)
	s.Observer, s.maxSteps = o, maxSteps
}

func (s *state) debugs() bool { return s.Trace && s.leash != 0 && s.Debugger != nil }

// follows reports whether the rules are to run as followed code.
func (s *state) follows() bool { return s.Explain || s.OnEvent != nil || s.debugs() }

// publish passes an event to the trace and to OnFire, which do not need followed code.
func (s *state) publish(m *core.Machine, e *Event) {
	if s.Trace && !s.debugs() {
		trace(m, e)
	}
	if e.Kind == Fire && s.OnFire != nil {
		s.OnFire(m, e.Rule.Name(), &e.Rule.Start, e.Terms, e.Kept)
	}
}

// publishFiring passes a firing to publish, and then each of its removals.
func publishFiring(m *core.Machine, e *Event, publish func(*core.Machine, *Event)) {
	publish(m, e)
	for i := e.Kept; i < len(e.Terms); i++ {
		removal := Event{Kind: Remove, Rule: e.Rule, Terms: e.Terms[i : i+1], Depth: e.Depth + 1}
		if e.IDs != nil {
			removal.IDs = e.IDs[i : i+1]
		}
		publish(m, &removal)
	}
}

// announce is publish for followed code.
func (s *state) announce(m *core.Machine, e *Event) {
	if s.isMuted {
		return
	}
	s.publish(m, e)
	if s.OnEvent == nil && !s.debugs() {
		return
	}
	depth := e.Depth
	if e.Kind == Fail {
		depth++ // What the goal has done lies within the body.
	}
	err := s.reportUndo(m, depth, true)
	if err == nil {
		s.standing = s.lastSeq + 1
		m.SetGlobal(s.roots+clockRoot, heap.Int(s.standing))
		err = s.deliver(m, e, true)
	}
	if err != nil {
		panic(core.Abort{Err: err})
	}
}

func (s *state) deliver(m *core.Machine, e *Event, mayDebug bool) (err error) {
	s.lastSeq++
	e.Seq, e.IsLeashed = s.lastSeq, s.leash&(1<<e.Kind) != 0
	if s.OnEvent != nil {
		err = s.OnEvent(m, e)
	}
	if err == nil && mayDebug && s.debugs() {
		err = s.Debugger(m, e)
	}
	return err
}

// reportUndo sees whether events have been taken back. The number of the last one is kept twice: in
// a root, which backtracking resets, and in s.standing, which it does not.
func (s *state) reportUndo(m *core.Machine, depth int, mayDebug bool) error {
	clock := m.Global(s.roots + clockRoot).Int()
	if clock == s.standing {
		return nil
	}
	s.standing = clock
	return s.deliver(m, &Event{Kind: Undo, BackTo: clock, Depth: depth}, mayDebug)
}

// ReportUndo reports the backtracking that no later event has shown, when a query has stopped running.
// The debugger is not told of a query's end.
func ReportUndo(m *core.Machine, hasEnded bool) error { return stateOf(m).reportUndo(m, 0, !hasEnded) }

// onActive is '$chr_on_active'(+Constraint, +Susp). It reports a call as an
// insertion, as the semantics has it, however late the compiled code stores.
func onActive(m *core.Machine, a []heap.Word) bool {
	if s := stateOf(m); s.Trace {
		s.publish(m, &Event{Kind: activation(a[1]), Terms: a[:1]})
	}
	return true
}

func activation(susp heap.Word) Kind {
	if susp == store.Unstored {
		return Insert
	}
	return Wake
}

// onFire is '$chr_on_fire'(+Program, +Rule, +Kept, +Heads). Kept counts, and Heads is a compound.
// It is all that code which only reports firings calls, so without the trace it allocates nothing.
func onFire(m *core.Machine, a []heap.Word) bool {
	s := stateOf(m)
	origin, heads, kept := s.countFiring(m, a), m.Args(a[3]), int(m.NeedInt(a[2]))
	if s.Trace {
		rule := Rule{origin.Label, term.Span{Start: origin.Position}}
		publishFiring(m, &Event{Kind: Fire, Rule: rule, Terms: heads, Kept: kept}, s.publish)
	} else if s.OnFire != nil {
		s.OnFire(m, ruleName(origin.Label), &origin.Position, heads, kept)
	}
	return true
}

// onWithdraw is '$chr_on_withdraw'(+Susp).
func onWithdraw(m *core.Machine, a []heap.Word) bool {
	s, susp := stateOf(m), needSuspension(m, a[0])
	if s.follows() {
		s.removing(m, susp, true)
	} else {
		s.publish(m, &Event{Kind: Remove, Terms: []heap.Word{m.Store.Entry(&m.Heap, susp).Term}, IsWithdrawal: true})
	}
	return true
}

// Removing reports that Go removes a constraint.
func Removing(m *core.Machine, susp heap.Word) (err error) {
	if s := stateOf(m); s.follows() {
		defer catchAbort(&err)
		s.removing(m, susp, false)
	}
	return nil
}

// catchAbort is deferred by what may end with an Abort while the machine is not running.
func catchAbort(err *error) {
	switch p := recover().(type) {
	case nil:
	case core.Abort:
		*err = p.Err
	default:
		panic(p)
	}
}

// mute keeps events from everybody, while rules run only to answer a question.
func (s *state) mute() (unmute func()) {
	s.isMuted = true
	return func() { s.isMuted = false }
}

func needSuspension(m *core.Machine, w heap.Word) heap.Word {
	if !store.IsSuspension(&m.Heap, w) {
		panic(m.TypeError("chr_suspension", w))
	}
	return w
}
