package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/isa"
	"github.com/gochr/gochr/chr/internal/term"
)

// clauseOverhead is what a clause costs in bytes besides its record.
const clauseOverhead = 128

// clause is a stored clause. A call sees those that existed when it began.
type clause struct {
	record heap.Record
	// head and body are words of the record. A fact has the body 0.
	head, body heap.Word
	// born and died are times on the program's clock. died is 0 until it is erased.
	born, died uint64
	code       *isa.Instr
	origin     *term.Origin
	owner      *owner
	// runs counts the calls of a rule that has no code yet.
	runs int
	// alone is the buffer of a list that has only this clause.
	alone [1]*clause
}

func (c *clause) visibleAt(clock uint64) bool { return c.born <= clock && c.died-1 >= clock }

// clauseList is a sequence of clauses that calls take slices of. Appending
// leaves those alone, and erased clauses are dropped only by copying the rest.
type clauseList struct {
	buffer      []*clause
	start, dead int32
}

func (l *clauseList) items() []*clause { return l.buffer[l.start:] }
func (l *clauseList) len() int         { return len(l.items()) - int(l.dead) }

func (l *clauseList) add(c *clause, first bool) {
	if len(l.items()) == 0 {
		c.alone[0] = c
		*l = clauseList{buffer: c.alone[:]}
		return
	}
	if !first {
		l.buffer = append(l.buffer, c)
		return
	}
	if l.start == 0 {
		l.start = int32(len(l.buffer))
		l.buffer = append(make([]*clause, l.start, 2*l.start), l.buffer...)
	}
	l.start--
	l.buffer[l.start] = c
}

// erased notes that one of the clauses has died.
func (l *clauseList) erased() {
	for l.dead++; l.dead > 0 && l.buffer[l.start].died != 0; l.dead-- {
		l.start++
	}
	if live := l.len(); int(l.dead) > live || int(l.start) > 4*live+8 {
		*l = clauseList{buffer: slices.DeleteFunc(slices.Clone(l.items()), func(c *clause) bool { return c.died != 0 })}
	}
}

// owner identifies the machine that may change a clause or a set. It has a size so
// that each has its own address.
type owner struct{ _ byte }

// clauseSet is the clauses of a predicate, with the indexes that calls have asked for.
type clauseSet struct {
	owner   *owner
	all     clauseList
	indexes []*clauseIndex
	// references has the clauses that the program was given references to.
	references map[uint64]*clause
}

// own returns the clause set of proc, first copying it if a clone shares it.
func (p *program) own(proc *Proc) *clauseSet {
	old := proc.clauses
	if old != nil && old.owner == p.owner {
		return old
	}
	set := &clauseSet{owner: p.owner}
	if proc.clauses = set; old == nil {
		return set
	}
	for _, c := range old.all.items() {
		if c.died == 0 {
			twin := *c
			twin.owner = p.owner
			set.all.add(&twin, false)
			if old.references[c.born] != nil {
				set.refer(&twin)
			}
		}
	}
	return set
}

func (s *clauseSet) refer(c *clause) {
	if s.references == nil {
		s.references = map[uint64]*clause{}
	}
	s.references[c.born] = c
}

func (m *Machine) insertClause(p *Proc, c *clause, first bool) {
	m.Charge(c.record.Bytes() + clauseOverhead)
	if !p.Dynamic {
		m.changing(p)
	}
	set := m.own(p)
	m.clock++
	c.born, c.owner = m.clock, m.owner
	set.all.add(c, first)
	for _, index := range set.indexes {
		index.add(c, first)
	}
}

// eraseClause removes a clause of a set that the machine owns.
func (m *Machine) eraseClause(set *clauseSet, c *clause) {
	m.Charge(-c.record.Bytes() - clauseOverhead)
	m.clock++
	c.died = m.clock
	delete(set.references, c.born)
	if set.all.erased(); set.all.len() == 0 {
		set.indexes = nil
	}
	for _, index := range set.indexes {
		index.erased(c)
	}
}

// firstMatch returns clauses from the first on that is visible and whose head
// may unify with the dereferenced args.
func (m *Machine) firstMatch(clauses []*clause, args []heap.Word, clock uint64) []*clause {
next:
	for at, c := range clauses {
		if !c.visibleAt(clock) {
			continue
		}
		for n, formal := range c.record.Args(c.head) {
			if actual := args[n]; !formal.IsVar() && !actual.IsVar() && heap.Key(c.record, formal) != heap.Key(m.Cells, actual) {
				continue next
			}
		}
		return clauses[at:]
	}
	return nil
}

// unifyClause unifies args with the head of a fresh instance of c, and returns
// its body, or 0 if they do not unify.
func (m *Machine) unifyClause(c *clause, args []heap.Word) heap.Word {
	var instance heap.Word // what turns an address in the record into one in the heap
	load := func(w heap.Word) heap.Word {
		if !w.IsPointer() {
			return w
		}
		if instance == 0 {
			instance = heap.Pointer(0, m.Top)
			m.Load(c.record)
		}
		return w + instance
	}
	for n, formal := range c.record.Args(c.head) {
		if formal != args[n] || formal.IsPointer() {
			if !m.Unify(load(formal), args[n]) {
				return 0
			}
		}
	}
	if c.body == 0 {
		return heap.Atom(term.True)
	}
	return load(c.body)
}
