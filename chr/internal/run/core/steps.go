package core

import (
	"math"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

const (
	noStepLimit = math.MaxUint64
	// cleanupSteps is what the cleanup handlers of a query that is out of steps may
	// take together.
	cleanupSteps = 10_000
)

// LimitSteps allows n more steps from now on, or with 0 any number. A step is an
// inference, or another solution of a built-in. One step too many ends the query
// with a resource error that cannot be caught.
func (m *Machine) LimitSteps(n uint64) {
	m.spareSteps, m.nextCheck = cleanupSteps, 0
	if m.stepLimit = m.inferences + n; m.stepLimit <= m.inferences {
		m.stepLimit = noStepLimit
	}
}

// lendSteps lets a cleanup handler run although the steps are used up.
func (m *Machine) lendSteps() (takeBack func()) {
	m.stepLimit, m.spareSteps, m.nextCheck = m.inferences+m.spareSteps, 0, 0
	return func() { m.stepLimit, m.spareSteps, m.nextCheck = 0, m.stepLimit-min(m.inferences, m.stepLimit), 0 }
}

func (m *Machine) countCall() {
	if m.inferences++; m.inferences > m.nextCheck {
		m.checkSteps()
	}
}

//go:noinline
func (m *Machine) checkSteps() {
	if m.inferences > m.stepLimit {
		m.outOfSteps()
	}
	if limit := m.alarm.limit; m.inferences > m.alarm.at {
		m.alarm = noAlarm
		panic(&term.Exception{Ball: term.New("$exhausted", term.Int(limit))})
	}
	m.relinkIfDue()
	m.nextCheck = min(m.stepLimit, m.relinkAt, m.alarm.at)
}

// inferenceAlarm throws '$exhausted'(limit) once the count of inferences passes at. With it,
// call_with_inference_limit/3 stops the predicates that it does not look into.
type inferenceAlarm struct {
	at    uint64
	limit int64
}

var noAlarm = inferenceAlarm{at: noStepLimit}

// swapAlarm is '$inference_alarm'(-Old, +New). An alarm is At-Limit, or [] for none.
func swapAlarm(m *Machine, a []heap.Word) bool {
	old, alarm := heap.Nil, noAlarm
	if m.alarm != noAlarm {
		old = m.NewStruct(term.Minus, m.NewInt(int64(m.alarm.at)), m.NewInt(m.alarm.limit))
	}
	if m.HasFunctor(a[1], pairFunctor) {
		alarm = inferenceAlarm{uint64(m.NeedInt(m.Arg(a[1], 0))), m.NeedInt(m.Arg(a[1], 1))}
	}
	m.alarm, m.nextCheck = alarm, 0
	return m.Unify(a[0], old)
}

// RelinkAfter shows the calls to Linking again once n more inferences are made.
func (m *Machine) RelinkAfter(n uint64) {
	m.relinkAt, m.nextCheck = min(m.relinkAt, m.inferences+n), 0
}

func (m *Machine) relinkIfDue() {
	if m.inferences > m.relinkAt {
		m.relinkAt = noStepLimit
		m.relink()
	}
}

// countRedo takes a step that is no inference.
func (m *Machine) countRedo() {
	if m.stepLimit <= m.inferences {
		m.outOfSteps()
	}
	m.stepLimit--
	m.nextCheck = min(m.nextCheck, m.stepLimit)
	if m.alarm.at != noStepLimit {
		// While an alarm is set it counts as an inference, or a loop that makes no calls would never be stopped.
		m.stepLimit++
		m.countCall()
	}
}

// CountSteps takes n steps that are no inferences, for a built-in that works long.
func (m *Machine) CountSteps(n uint64) {
	if n > m.stepLimit-min(m.inferences, m.stepLimit) {
		m.stepLimit, m.nextCheck = min(m.inferences, m.stepLimit), 0
		m.outOfSteps()
	}
	m.stepLimit -= n
	m.nextCheck = min(m.nextCheck, m.stepLimit)
}

//go:noinline
func (m *Machine) outOfSteps() { panic(Abort{term.ResourceError("steps")}) }

// CountDown takes one from a countdown, and reports whether it has run out.
func (m *Machine) CountDown(number int) bool {
	left := &m.Countdowns[uint(number)%bytecode.Countdowns]
	*left--
	return *left < 0
}

// NextWithin is Next for a built-in, that gives up after so many steps. The query is then
// closed, and tooLong is set.
func (q *Query) NextWithin(steps uint64) (ok, tooLong bool, err error) {
	m := q.m
	outer, spare := m.stepLimit, m.spareSteps
	if m.inferences+steps >= outer {
		ok, err = q.Next(m.Ctx())
		return ok, false, err
	}
	m.stepLimit, m.spareSteps, m.nextCheck = m.inferences+steps, cleanupSteps, 0
	ok, err = q.Next(m.Ctx())
	tooLong = err != nil && m.inferences >= m.stepLimit && m.cancellation() == nil
	if m.stepLimit, m.spareSteps, m.nextCheck = outer, spare, 0; tooLong {
		err = nil
	}
	return ok, tooLong, err
}
