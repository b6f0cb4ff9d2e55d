package fd

import (
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file makes propagators, queues them and runs them.

// propagator is the address of a term p(Dead, Kind, Operand, ...). Dead is a variable until the
// propagator has nothing more to do.
type propagator = int

const (
	propagatorDead = 1 + iota
	propagatorKind
	propagatorOperands
)

// kind says what a propagator does. Snapshots hold these numbers, so each keeps its meaning.
type kind uint8

// The kinds, with their operands. Truth is 0, 1 or a variable for one of them.
const (
	kindDiffer    kind = 0  // X, Y, C: X is not Y + C
	kindDifferent kind = 1  // X1, ...: all_different/1
	kindEqual     kind = 2  // Truth, C, A1, X1, ...: the sum of the Ai*Xi is C
	kindUnequal   kind = 3  // the same: it is not C
	kindAtMost    kind = 4  // the same: it is at most C
	kindAffine    kind = 5  // X, Y, C, A: X is A*Y + C
	kindFunction  kind = 6  // Defined, Z, X, Y, F: if the truth Defined is 1, Z is functions[F] of X and Y
	kindLogic     kind = 7  // Truth, P, Q, Table: a connective
	kindIn        kind = 8  // Truth, X, spans(Lo, Hi, ...)
	kindApart     kind = 9  // Start1, Duration1, Start2, Duration2: serialized/2
	kindDropped   kind = 10 // Count: a dead one that stands for so many which sweep has dropped

	// These take longer, and wait until no other is due.
	kindElement     kind = 32 // Index, Value, X1, ...
	kindTable       kind = 33 // rows(row(N1, ...), ...), X1, ...: the rows that are still possible
	kindLex         kind = 34 // X1, Y1, X2, Y2, ...
	kindDistinct    kind = 35 // X1, ...
	kindCircuit     kind = 36 // X1, ...
	kindCardinality kind = 37 // Strong, keys(Key1, ...), counts(Count1, ...), X1, ...; the keys rise
	kindCumulative  kind = 38 // Limit, Start1, Duration1, End1, Use1, ...
	kindCustom      kind = 39 // Constraint, for clpfd:run_propagator/2
)

var atomPropagator = term.Intern("p")

// newPropagator returns one with room for so many more operands, which the caller must fill.
func (s *solver) newPropagator(k kind, more int, operands ...word) propagator {
	n := propagatorOperands + len(operands) + more
	p := s.Alloc(n)
	cells := s.Fresh(p, n)
	cells[0], cells[propagatorDead], cells[propagatorKind] = heap.Functor(atomPropagator, n-1), heap.Pointer(heap.TagRef, p+propagatorDead), heap.Int(int64(k))
	copy(cells[propagatorOperands:], operands)
	return p
}

// post makes a propagator that is due now, and at an event on any variable among its operands.
func (s *solver) post(k kind, event int, operands ...word) propagator {
	p := s.newPropagator(k, 0, operands...)
	s.watch(p, event, operands...)
	s.schedule(p)
	return p
}

func (s *solver) kindOf(p propagator) kind { return kind(s.Cells[p+propagatorKind].Int()) }

// operands returns a view, which is not dereferenced.
func (s *solver) operands(p propagator) []word {
	return s.Cells[p+propagatorOperands : p+1+s.Cells[p].Arity()]
}

func (s *solver) isAlive(p propagator) bool {
	return heap.Deref(s.Cells, s.Cells[p+propagatorDead]).IsVar()
}

// kill returns true, so that it can be part of a result.
func (s *solver) kill(p propagator) bool {
	if dead := s.Deref(s.Cells[p+propagatorDead]); dead.IsVar() {
		s.Assign(dead.Addr(), one)
	}
	return true
}

// queue has the propagators that are due, from next on.
type queue struct {
	due  []propagator
	next int
}

func (q *queue) isEmpty() bool { return q.next == len(q.due) }

func (q *queue) pop() propagator {
	p := q.due[q.next]
	if q.next++; q.next == len(q.due) {
		q.due, q.next = q.due[:0], 0
	} else if q.next > 1024 && 2*q.next > len(q.due) {
		q.due, q.next = q.due[:copy(q.due, q.due[q.next:])], 0
	}
	return p
}

// binding has the propagators that wait for a variable's value, and that value.
type binding struct{ watchers, value word }

// mark puts an address in s.marks, and reports whether it was missing.
func (s *solver) mark(address int) bool {
	if address>>6 >= len(s.marks) {
		s.marks = append(s.marks, make(heap.Bitmap, s.Top>>6+1-len(s.marks))...)
	}
	return s.marks.Add(address)
}

func (s *solver) schedule(p propagator) {
	if p == s.settled || !s.mark(p) {
		return
	}
	if s.kindOf(p) < kindElement {
		s.quick.due = append(s.quick.due, p)
	} else {
		s.slow.due = append(s.slow.due, p)
	}
}

func (s *solver) wake(list word) {
	for c := s.Cells; list.IsList(); list = c[list.Addr()+1] {
		if p := c[list.Addr()].Addr(); heap.Deref(c, c[p+propagatorDead]).IsVar() {
			s.schedule(p)
		}
	}
}

// wakeAll is for a variable that has got a value.
func (s *solver) wakeAll(st state, value word) {
	c := s.Cells
	if s.settled = 0; c[st+onValue] != heap.Nil {
		s.bindings = append(s.bindings, binding{c[st+onValue], value})
	}
	s.wake(c[st+onBounds])
	s.wake(c[st+onDomain])
}

// changed is for a domain that has shrunk and still has several values.
func (s *solver) changed(st state, movedBound bool) {
	c := s.Cells
	if (isInfinite(c[st+stateMin]) || isInfinite(c[st+stateMax])) && !s.mayWakeAgain(st) {
		return
	}
	if watchers := c[st+onBounds]; movedBound && watchers != heap.Nil {
		s.wake(watchers)
	}
	if watchers := c[st+onDomain]; watchers != heap.Nil {
		s.wake(watchers)
	}
}

// mayWakeAgain makes propagation end on infinite domains, as in X #> Y, Y #> X, X #> 0. Within one
// built-in, such a variable wakes its propagators only seven times. To count those, each time
// puts one more of the seven cells of its state in s.marks.
func (s *solver) mayWakeAgain(st state) bool {
	for cell := st + stateVariable; cell <= st+onDomain; cell++ {
		if s.mark(cell) {
			s.spent = append(s.spent, cell)
			return true
		}
	}
	return false
}

// reset forgets what a failure or an error has left.
func (s *solver) reset() {
	for _, marked := range [...][]int{s.quick.due, s.slow.due, s.spent} {
		for _, address := range marked {
			s.marks.Remove(address)
		}
	}
	s.quick, s.slow = queue{due: s.quick.due[:0]}, queue{due: s.slow.due[:0]}
	s.spent, s.bindings, s.equations, s.settled, s.runs = s.spent[:0], s.bindings[:0], s.equations[:0], 0, 0
}

// runsPerPoll is how many propagators run between two looks at the deadline and the limit on steps.
const runsPerPoll = 256

func (s *solver) countRuns() {
	s.Poll()
	s.m.CountSteps(uint64(s.runs))
	s.runs = 0
}

// propagate runs propagators until none is due.
func (s *solver) propagate() bool {
	for ok := true; ok; {
		if s.settled = 0; s.runs >= runsPerPoll {
			s.countRuns()
		}
		switch {
		case len(s.bindings) > 0:
			last := len(s.bindings) - 1
			b := s.bindings[last]
			s.bindings = s.bindings[:last]
			ok = s.announce(b)
		case len(s.equations) > 0:
			last := len(s.equations) - 1
			e := s.equations[last]
			s.equations = s.equations[:last]
			ok = s.join(e[0], e[1])
		case !s.quick.isEmpty():
			ok = s.runNext(&s.quick)
		case !s.slow.isEmpty():
			ok = s.runNext(&s.slow)
		default:
			return true
		}
	}
	return false
}

// announce runs the propagators that wait for a value. The cheapest go without the queue.
func (s *solver) announce(b binding) bool {
	for list, ok := b.watchers, true; list.IsList(); list = s.Cells[list.Addr()+1] {
		p := s.Cells[list.Addr()].Addr()
		switch s.kindOf(p) {
		case kindDiffer:
			s.runs++
			ok = s.differ(p)
		case kindDifferent, kindDistinct, kindCircuit:
			s.runs++
			ok = s.exclude(p, b.value)
		default:
			if s.isAlive(p) {
				s.schedule(p)
			}
		}
		if !ok {
			return false
		}
	}
	return true
}

func (s *solver) runNext(q *queue) bool {
	p := q.pop()
	if s.marks.Remove(p); !s.isAlive(p) {
		return true
	}
	s.runs++
	return s.run(p)
}

func (s *solver) run(p propagator) bool {
	switch s.kindOf(p) {
	case kindDiffer:
		return s.differ(p)
	case kindEqual, kindUnequal:
		return s.linear(p)
	case kindAtMost:
		return s.precedence(p)
	case kindAffine:
		return s.affine(p)
	case kindFunction:
		return s.function(p)
	case kindLogic:
		return s.logic(p)
	case kindIn:
		return s.membership(p)
	case kindApart:
		return s.apart(p)
	case kindElement:
		return s.element(p)
	case kindTable:
		return s.table(p)
	case kindLex:
		return s.lex(p)
	case kindDistinct:
		return s.distinct(p)
	case kindCircuit:
		return s.circuit(p)
	case kindCardinality:
		return s.cardinality(p)
	case kindCumulative:
		return s.cumulative(p)
	case kindCustom:
		return s.callProlog(p)
	}
	return true
}

var atomCustom = atom("clpfd_custom")

// callProlog has the machine run a custom propagator at its next safe point. It binds a
// variable whose attribute's hook does that.
func (s *solver) callProlog(p propagator) bool {
	trigger := s.AttVar(s.NewVar())
	s.SetAttrs(trigger, s.NewStruct(attFunctor.LentName(), atomCustom, s.operands(p)[0], heap.Nil))
	return s.Bind(trigger, s.NewStruct(term.Minus, s.Cells[p+propagatorDead]))
}
