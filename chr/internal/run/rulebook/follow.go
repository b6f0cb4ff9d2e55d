package rulebook

import (
	"cmp"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// This file has the hooks of followed code. What they record is terms on the heap, so backtracking,
// collection, cloning and the memory limit cover it.
//
// Each constraint has a node, which is the note of its suspension once it is stored. Each firing
// has a reason, which leads to the nodes of its heads. Nothing leads from a premise to its
// consequences, so a derivation is freed with what it explains.
//
// The frames are a stack of the activations and bodies that are running.

// The arguments of a node.
const (
	nodeID = iota
	nodeTerm
	// nodeReason is a reason, or posted, or unknown. That of a derived constraint changes with its support.
	nodeReason
	// nodeFate is one of the three below.
	nodeFate
)

var (
	fateActive, fateStored, fateRemoved = heap.Int(0), heap.Int(1), heap.Int(2)
	posted, unknown                     = heap.Nil, heap.Int(0)
)

// The arguments of a reason. For each head there follow its node, and the reason which that had then.
const (
	// reasonRule is rule(Label, File, Line, Column, EndLine, EndColumn, Conclusions). It outlives a reload.
	reasonRule = iota
	reasonAbsences
	reasonHeads

	ruleConclusions = 6
)

// The arguments of a frame.
const (
	frameParent = iota
	// frameDepth counts the bodies, this one included.
	frameDepth
	// frameNode is the active constraint, and frameReason the firing whose body is running or Nil.
	frameNode
	frameReason
	// frameGoal is the goal of that body which is running.
	frameGoal
	frameKind
)

var (
	nodeFunctor  = heap.Functor(term.Intern("$chr_node"), nodeFate+1)
	atomReason   = term.Intern("$chr_reason")
	frameFunctor = heap.Functor(term.Intern("$chr_frame"), frameKind+1)
	ruleFunctor  = heap.Functor(term.Intern("rule"), ruleConclusions+1)
)

func installFollowing(m *core.Machine) {
	m.Define("$chr_on_call", 2, onCall)
	m.Define("$chr_on_store", 2, onStore)
	m.Define("$chr_on_match", 6, onMatch)
	m.Define("$chr_on_goal", 1, onGoal)
	m.Define("$chr_on_fail", 0, onFail)
	m.Define("$chr_on_exit", 0, onExit)
	m.Define("$chr_on_derive", 2, onDerive)
	m.Define("$chr_on_support", 1, onSupport)
}

func set(m *core.Machine, record heap.Word, argument int, value heap.Word) {
	m.Assign(record.Addr()+1+argument, value)
}

// frame returns the innermost frame, or Nil.
func (s *state) frame(m *core.Machine) heap.Word {
	return cmp.Or(m.Global(s.roots+frameRoot), heap.Nil)
}

// needFrame is for the hooks that followed code calls only within a frame.
func (s *state) needFrame(m *core.Machine) heap.Word {
	frame := s.frame(m)
	if frame == heap.Nil {
		panic(term.PermissionError("access", "chr_frame", term.Intern("outside")))
	}
	return frame
}

// cause returns the firing whose body is running, or posted, and the number of such bodies.
func (s *state) cause(m *core.Machine) (reason heap.Word, depth int) {
	frame := s.frame(m)
	if frame == heap.Nil {
		return posted, 0
	}
	return m.Arg(frame, frameReason), int(m.Arg(frame, frameDepth).Int())
}

func (s *state) push(m *core.Machine, kind Kind, depth int, node, reason heap.Word) {
	m.SetGlobal(s.roots+frameRoot, m.NewStruct(frameFunctor.Name(), s.frame(m), heap.Int(int64(depth)), node, reason, heap.Nil, heap.Int(int64(kind))))
	s.failure = nil
}

func (s *state) newNode(m *core.Machine, constraint, reason, fate heap.Word) heap.Word {
	s.lastID++
	return m.NewStruct(nodeFunctor.Name(), heap.Int(s.lastID), constraint, reason, fate)
}

// nodeOf returns the node of a suspension. One that has come from a snapshot gets it now.
func (s *state) nodeOf(m *core.Machine, susp heap.Word) heap.Word {
	node := store.Note(&m.Heap, needSuspension(m, susp))
	if node == 0 {
		node = s.newNode(m, m.Store.Entry(&m.Heap, susp).Term, unknown, fateStored)
		store.AddNote(&m.Heap, susp, node)
	}
	return node
}

func ruleOf(m *core.Machine, reason heap.Word) Rule {
	if !reason.IsStruct() {
		return Rule{}
	}
	rule := m.Arg(reason, reasonRule)
	at := func(i int) term.Position {
		return term.Position{File: m.NeedAtom(m.Arg(rule, 1)).String(), Line: int(m.Arg(rule, i).Int()), Column: int(m.Arg(rule, i+1).Int())}
	}
	return Rule{m.NeedAtom(m.Arg(rule, 0)).String(), term.Span{Start: at(2), End: at(4)}}
}

// isHeard reports whether anybody listens to more than firings. If not, no event need be made.
func (s *state) isHeard() bool { return s.Trace || s.OnEvent != nil }

func eventOf(m *core.Machine, kind Kind, reason heap.Word, depth int, nodes ...heap.Word) *Event {
	e := &Event{Kind: kind, Rule: ruleOf(m, reason), Depth: depth}
	for _, node := range nodes {
		e.Terms, e.IDs = append(e.Terms, m.Arg(node, nodeTerm)), append(e.IDs, m.Arg(node, nodeID).Int())
	}
	return e
}

// onCall is '$chr_on_call'(+Constraint, +Susp).
func onCall(m *core.Machine, a []heap.Word) bool {
	s, kind := stateOf(m), activation(a[1])
	reason, depth := s.cause(m)
	var node heap.Word
	if kind == Insert {
		node = s.newNode(m, a[0], reason, fateActive)
	} else {
		node = s.nodeOf(m, a[1])
	}
	if s.push(m, kind, depth, node, reason); s.isHeard() {
		s.announce(m, eventOf(m, kind, reason, depth, node))
	}
	return true
}

// onStore is '$chr_on_store'(+Before, +Susp).
func onStore(m *core.Machine, a []heap.Word) bool {
	if a[0] == store.Unstored {
		node := stateOf(m).active(m)
		set(m, node, nodeFate, fateStored)
		store.AddNote(&m.Heap, needSuspension(m, a[1]), node)
	}
	return true
}

// active returns the node of the active constraint.
func (s *state) active(m *core.Machine) heap.Word {
	node := m.Arg(s.needFrame(m), frameNode)
	if node == heap.Nil {
		panic(term.ExistenceError("chr_constraint", term.Intern("active")))
	}
	return node
}

// onMatch is '$chr_on_match'(+Program, +Rule, +Kept, +Susps, +Source, +Absences). Rule is 0 if the
// match only supports a derived constraint, and is not to be shown as a firing.
func onMatch(m *core.Machine, a []heap.Word) bool {
	s, kept, active := stateOf(m), int(m.NeedInt(a[2])), heap.Nil
	if !m.HasFunctor(a[4], ruleFunctor) {
		panic(m.TypeError("chr_rule", a[4]))
	}
	nodes, parts := make([]heap.Word, 0, 4), append(make([]heap.Word, 0, 10), a[4], a[5])
	for i := range len(m.Args(a[3])) {
		var node heap.Word
		if susp := m.Arg(a[3], i); susp == store.Unstored {
			node = s.active(m)
			active = node
		} else {
			node = s.nodeOf(m, susp)
		}
		nodes, parts = append(nodes, node), append(parts, node, m.Arg(node, nodeReason))
	}
	reason := m.NewStruct(atomReason, parts...)
	_, depth := s.cause(m)
	if s.push(m, Fire, depth+1, active, reason); a[1] == heap.Int(0) {
		return true
	}
	if s.countFiring(m, a); s.isHeard() || s.OnFire != nil {
		e := eventOf(m, Fire, reason, depth, nodes...)
		e.Kept = kept
		leaving := nodes[kept:]
		publishFiring(m, e, func(m *core.Machine, e *Event) {
			// Whoever looks at the store sees each constraint go with its own event.
			if e.Kind == Remove {
				set(m, leaving[0], nodeFate, fateRemoved)
				leaving = leaving[1:]
			}
			s.announce(m, e)
		})
	}
	for _, node := range nodes[kept:] {
		set(m, node, nodeFate, fateRemoved)
		s.logRemoval(m, node, m.Arg(a[4], 0))
	}
	return true
}

// onGoal is '$chr_on_goal'(+Goal).
func onGoal(m *core.Machine, a []heap.Word) bool {
	s := stateOf(m)
	set(m, s.needFrame(m), frameGoal, a[0])
	s.failure = nil
	return true
}

// onFail is '$chr_on_fail'. If nothing has run since another goal failed, that one is the cause.
func onFail(m *core.Machine, _ []heap.Word) bool {
	s := stateOf(m)
	frame := s.needFrame(m)
	if s.failure == nil && s.Explain {
		s.failure = s.explainFailure(m, frame)
	}
	if reason, depth := s.cause(m); s.isHeard() {
		s.announce(m, &Event{Kind: Fail, Rule: ruleOf(m, reason), Terms: []heap.Word{m.Arg(frame, frameGoal)}, Depth: depth - 1})
	}
	return true
}

// onExit is '$chr_on_exit'.
func onExit(m *core.Machine, _ []heap.Word) bool {
	s := stateOf(m)
	m.SetGlobal(s.roots+frameRoot, m.Arg(s.needFrame(m), frameParent))
	s.failure = nil
	return true
}

// onDerive is '$chr_on_derive'(+Constraint, +Susp).
func onDerive(m *core.Machine, a []heap.Word) bool {
	s := stateOf(m)
	reason, depth := s.cause(m)
	node := s.newNode(m, a[0], reason, fateStored)
	if store.AddNote(&m.Heap, needSuspension(m, a[1]), node); s.isHeard() {
		s.announce(m, eventOf(m, Insert, reason, depth, node))
	}
	return true
}

// onSupport is '$chr_on_support'(+Susp). The running firing becomes the reason of a derived constraint
// that has lost its old one. Its premises are known to hold without this constraint, so no cycle arises.
func onSupport(m *core.Machine, a []heap.Word) bool {
	s := stateOf(m)
	reason, _ := s.cause(m)
	set(m, s.nodeOf(m, a[0]), nodeReason, reason)
	return true
}

// removing is for a removal by no rule.
func (s *state) removing(m *core.Machine, susp heap.Word, isWithdrawal bool) {
	node := s.nodeOf(m, susp)
	if set(m, node, nodeFate, fateRemoved); s.isHeard() {
		_, depth := s.cause(m)
		e := eventOf(m, Remove, posted, depth, node)
		e.IsWithdrawal = isWithdrawal
		s.announce(m, e)
	}
}

// Begin prepares for a call from Go, or for its next solution.
func Begin(m *core.Machine) {
	s := stateOf(m)
	s.failure, s.failures = nil, 0
}

// End drops what only a query needs, before that is committed. Frames are left if it has halted.
func End(m *core.Machine) {
	s := stateOf(m)
	for _, root := range [...]int{s.roots + frameRoot, s.roots + removedRoot} {
		if m.Global(root) != 0 {
			m.SetGlobal(root, 0)
		}
	}
}
