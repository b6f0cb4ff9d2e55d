// Package agenda holds the work that is put off until an outer call ends: bringing derived
// constraints up to date, trying rules again after a removal, and firing rules by priority.
// docs/extensions.md defines those words.
//
// An agenda exists only during an outer call, so no snapshot has one. It is made of heap cells that
// change by trailed assignment, and backtracking takes it back as it does the store.
package agenda

import (
	"cmp"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// A task is a goal. Tasks run by stage, then by priority, then by the number of their rule, and
// last in the order in which they came. These are the stages. Those below Activating are for
// derived constraints: see StageOf.
const (
	// Activating runs the rules for new derived constraints, all of them before any other task.
	Activating = 1<<30 + iota
	// Retrying tries the rules that a removal may have enabled.
	Retrying
	// Listing looks for the matches of rules with a priority.
	Listing
	// Firing fires them.
	Firing
	// Never comes after every task.
	Never
)

// The phases in which one layer of derived constraints is brought up to date.
const (
	Doubting = iota
	Deriving
	Withdrawing
	phases
)

// StageOf returns the stage for a phase of a layer.
func StageOf(layer, phase int) int { return layer*phases + phase }

// The cells of an agenda.
const (
	// agendaTasks is the first task, or Nil.
	agendaTasks = 1 + iota
	// agendaSettled is the highest serial number that the derived constraints have taken in.
	agendaSettled
	// agendaWalks is Nil, or a table of the latest walks: see walk.go.
	agendaWalks
)

// The cells of a task. The tasks are a pairing heap: each comes before all those in the list of
// its children.
const (
	taskStage = 1 + iota
	taskPriority
	taskRule
	taskGoal
	taskChild
	taskSibling
)

var agendaName, taskName = term.Intern("$chr_agenda"), term.Intern("$chr_task")

// Numbers compares priorities.
type Numbers interface {
	Compare(h *heap.Heap, a, b heap.Word) int
}

// Agenda is a view of one.
type Agenda struct {
	*heap.Heap
	Numbers Numbers
	Word    heap.Word
}

// New returns the word for an empty agenda.
func New(h *heap.Heap, settled int64) heap.Word {
	return h.NewStruct(agendaName, heap.Nil, heap.Int(settled), heap.Nil)
}

// Urgent is a priority that comes before every number.
const Urgent = heap.Nil

// Rank is what orders tasks.
type Rank struct{ Stage, Priority, Rule heap.Word }

func (a Agenda) cell(w heap.Word, n int) heap.Word { return a.Cells[w.Addr()+n] }

func (a Agenda) rankOf(task heap.Word) Rank {
	return Rank{a.cell(task, taskStage), a.cell(task, taskPriority), a.cell(task, taskRule)}
}

func (a Agenda) compare(x, y Rank) (order int) {
	switch p, q := x.Priority, y.Priority; {
	case x.Stage != y.Stage:
		return cmp.Compare(x.Stage, y.Stage)
	case p == q:
	case (p & q).IsInt():
		return cmp.Compare(p.Int(), q.Int())
	case p == Urgent:
		return -1
	case q == Urgent:
		return 1
	default:
		order = a.Numbers.Compare(a.Heap, p, q)
	}
	return cmp.Or(order, cmp.Compare(x.Rule, y.Rule))
}

// meld makes the later of two tasks a child of the other, which it returns.
func (a Agenda) meld(x, y heap.Word) heap.Word {
	if x == heap.Nil {
		return y
	} else if y == heap.Nil {
		return x
	}
	// The older task has the lower address.
	if order := a.compare(a.rankOf(x), a.rankOf(y)); order > 0 || order == 0 && x > y {
		x, y = y, x
	}
	a.Assign(y.Addr()+taskSibling, a.cell(x, taskChild))
	a.Assign(x.Addr()+taskChild, y)
	return x
}

// Add adds a task.
func (a Agenda) Add(rank Rank, goal heap.Word) {
	task := a.NewStruct(taskName, rank.Stage, rank.Priority, rank.Rule, goal, heap.Nil, heap.Nil)
	a.Assign(a.Word.Addr()+agendaTasks, a.meld(a.cell(a.Word, agendaTasks), task))
}

// takeFirst melds the children of the first task in pairs, and then the pairs from the last on.
func (a Agenda) takeFirst() (goal heap.Word) {
	first, pairs := a.cell(a.Word, agendaTasks), heap.Nil
	for x := a.cell(first, taskChild); x != heap.Nil; a.Poll() {
		y, next := a.cell(x, taskSibling), heap.Nil
		if y != heap.Nil {
			next = a.cell(y, taskSibling)
		}
		pair := a.meld(x, y)
		a.Assign(pair.Addr()+taskSibling, pairs)
		x, pairs = next, pair
	}
	rest := heap.Nil
	for pairs != heap.Nil {
		pair := pairs
		pairs = a.cell(pair, taskSibling)
		rest = a.meld(rest, pair)
	}
	if a.Assign(a.Word.Addr()+agendaTasks, rest); rest != heap.Nil {
		a.Assign(rest.Addr()+taskSibling, heap.Nil)
	}
	return a.cell(first, taskGoal)
}

func (a Agenda) firstStage() int64 {
	if first := a.cell(a.Word, agendaTasks); first != heap.Nil {
		return a.cell(first, taskStage).Int()
	}
	return Never
}

// Take takes off the first task and returns its goal, or Nil unless it comes before limit. serial is
// the store's highest serial number.
func (a Agenda) Take(limit Rank, serial int64) heap.Word {
	stage := a.firstStage()
	if stage >= Activating && a.Settled() != serial {
		a.Assign(a.Word.Addr()+agendaSettled, heap.Int(serial))
	}
	if stage == Never || a.compare(a.rankOf(a.cell(a.Word, agendaTasks)), limit) >= 0 {
		return heap.Nil
	}
	if stage != Activating {
		return a.takeFirst()
	}
	var goals []heap.Word
	for a.firstStage() == Activating {
		goals = append(goals, a.takeFirst())
	}
	all := goals[len(goals)-1]
	for i := len(goals) - 2; i >= 0; i-- {
		all = a.NewStruct(term.Comma, goals[i], all)
	}
	return all
}

// Settled returns the highest serial number of a constraint from which anything can have been derived.
func (a Agenda) Settled() int64 { return a.cell(a.Word, agendaSettled).Int() }
