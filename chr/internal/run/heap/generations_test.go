package heap

import (
	"slices"
	"strings"
	"testing"

	"github.com/gochr/gochr/internal/term"
)

// mutator drives a heap as the machine does, and counts what its collections cost.
type mutator struct {
	*Heap
	testRoots
	t *testing.T
	// marked counts the cells that collections have marked, and visited the roots.
	fulls, minors, marked, visited, peak int
}

func newMutator(t *testing.T) *mutator { return &mutator{Heap: newHeap(), t: t} }

func (m *mutator) safePoint() {
	if m.peak = max(m.peak, m.Top); !m.WantsCollection() {
		return
	}
	if full := m.WantsFullCollection(); full || !m.SkipMinorCollection(len(m.words)) {
		if err := m.Collect(&m.testRoots); err != nil {
			m.t.Fatal(err)
		}
		if m.marked, m.visited = m.marked+m.gc.count(), m.visited+len(m.words); full {
			m.fulls++
		} else {
			m.minors++
		}
	}
	if m.Bar = m.LeastBar; len(m.marks) > 0 {
		m.Bar = max(m.Bar, m.marks[len(m.marks)-1].Top)
	}
}

// piece is a string of about a thousand cells.
var piece = strings.Repeat("x", 1<<10*cellBytes)

// build adds so many cells to the list in the first global, and calls after for each piece.
func (m *mutator) build(cells int, after func()) {
	if len(m.globals) == 0 {
		m.LinkGlobal(m.NewGlobal(), Nil)
	}
	for range cells >> 10 {
		m.globals[0] = m.NewCons(m.NewString(piece), m.globals[0])
		after()
	}
}

func (m *mutator) churn(cells int) {
	for range cells >> 10 {
		m.NewString(piece)
		m.safePoint()
	}
}

// withOldCell returns a heap with generations, whose first root is an old compound.
func withOldCell(t *testing.T) *mutator {
	m := newMutator(t)
	m.words = []Word{m.NewStruct(term.Plus, Nil)}
	m.build(2*nurseryCells, m.safePoint)
	for m.churn(nurseryCells); !m.schedule.pays; {
		m.churn(nurseryCells)
	}
	return m
}

func TestOldCellsKeepYoungOnes(t *testing.T) {
	for name, change := range map[string]func(m *mutator, young Word) (undo func()){
		"on the trail": func(m *mutator, young Word) func() { m.SetArg(m.words[0], 0, young); return nil },
		"for good":     func(m *mutator, young Word) func() { m.LinkArg(m.words[0], 0, young); return nil },
		"committed": func(m *mutator, young Word) func() {
			m.SetArg(m.words[0], 0, young)
			m.DropTrail()
			return nil
		},
		"twice": func(m *mutator, young Word) func() {
			m.SetArg(m.words[0], 0, young)
			m.LinkArg(m.words[0], 0, young)
			return nil
		},
		"hidden until backtracking": func(m *mutator, young Word) func() {
			m.SetArg(m.words[0], 0, young)
			m.marks, m.Bar = []Mark{m.Mark()}, m.Top
			m.SetArg(m.words[0], 0, Nil)
			return func() { m.Undo(m.marks[0]) }
		},
		"in a clone": func(m *mutator, young Word) func() {
			m.SetArg(m.words[0], 0, young)
			m.DropTrail()
			clone := &Heap{}
			clone.CopyFrom(m.Heap)
			m.Heap = clone
			return nil
		},
	} {
		m := withOldCell(t)
		fulls, minors := m.fulls, m.minors
		m.NewString("garbage")
		undo := change(m, m.NewString("young"))
		if m.churn(3 * nurseryCells); undo != nil {
			undo()
		}
		if w := m.Arg(m.words[0], 0); m.fulls != fulls || m.minors == minors || !w.IsBox() || m.Text(w) != "young" {
			t.Errorf("%s: the term is lost, or %d full and %d minor collections are the wrong ones", name, m.fulls-fulls, m.minors-minors)
		}
	}
}

func TestBacktrackingFreesOldCells(t *testing.T) {
	m := withOldCell(t)
	m.marks, m.Bar = []Mark{m.Mark()}, m.Top
	m.words = append(m.words, m.NewString(piece))
	if m.churn(2 * nurseryCells); m.Old <= m.marks[0].Top {
		t.Fatal("the string has not become old")
	}
	if m.Undo(m.marks[0]); m.Top != m.marks[0].Top || m.Old != m.Top || m.Bar != m.Top {
		t.Errorf("Top, Old and Bar are %d, %d and %d, want %d", m.Top, m.Old, m.Bar, m.marks[0].Top)
	}
}

func TestGarbageBesideLiveCellsIsCheap(t *testing.T) {
	for live := 4 * nurseryCells; live < 14*nurseryCells; live += 3 * nurseryCells / 2 {
		m := newMutator(t)
		if m.build(live, m.safePoint); m.marked > 2*live {
			t.Errorf("%d cells were marked to build %d", m.marked, live)
		}
		m.marked = 0
		if m.churn(2 * live); m.marked > nurseryCells || m.peak > live+4*nurseryCells {
			t.Errorf("beside %d live cells, %d were marked, and the peak is %d", live, m.marked, m.peak)
		}
	}
}

func TestManyRootsAreSeldomVisited(t *testing.T) {
	m := withOldCell(t)
	m.build(16*nurseryCells, m.safePoint)
	m.words = slices.Repeat(m.words, nurseryCells/2)
	const cells = 32 * nurseryCells
	if m.churn(cells); m.visited > cells/4 {
		t.Errorf("%d roots were visited for %d cells", m.visited, cells)
	}
}

func TestChangingOldCellsKeepsTheTrailShort(t *testing.T) {
	m := withOldCell(t)
	for n := range int64(16 * longTrail) {
		m.SetArg(m.words[0], 0, Int(n))
		if m.safePoint(); len(m.Trail) > 2*longTrail {
			t.Fatalf("the trail has %d entries", len(m.Trail))
		}
	}
}

func TestDeadOldCellsAreFreedBeforeMemoryRunsOut(t *testing.T) {
	m := newMutator(t)
	m.SetLimit(16 * nurseryCells * cellBytes)
	for range 3 {
		m.build(10*nurseryCells, m.safePoint)
		m.globals[0] = Nil
	}
}

func TestASurveyPutsOffOnlyNeedlessCollections(t *testing.T) {
	m := newMutator(t)
	call := func() { m.safePoint(); m.Survey(); m.schedule.hasRested = true }
	m.build(2*ampleCells, call)
	fulls := m.fulls
	if m.build(6*ampleCells, call); m.fulls > fulls {
		t.Errorf("a growing store had %d full collections", m.fulls-fulls)
	}
	for range 12 {
		m.globals[0] = Nil
		m.build(ampleCells, call)
	}
	if m.Top > 4*ampleCells {
		t.Errorf("%d cells are in use, of which %d are live", m.Top, ampleCells)
	}
}

func TestStressNoticesAChangeThatWasNotTrailed(t *testing.T) {
	m := newMutator(t)
	m.SetStress(true)
	m.words = []Word{m.NewStruct(term.Plus, Nil)}
	for range stressTurns + 1 {
		m.safePoint()
	}
	if m.fulls != 3 || m.minors != 2 {
		t.Errorf("there were %d full and %d minor collections", m.fulls, m.minors)
	}
	m.Cells[m.words[0].Addr()+1] = m.NewString("young")
	defer func() {
		if recover() == nil {
			t.Error("a cell was freed that an old one points to")
		}
	}()
	m.safePoint()
}
