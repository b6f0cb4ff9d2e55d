package snapshot

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/read/load"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// saver writes one body. The tables at its start are known only at the end.
type saver struct {
	output
	m *core.Machine
	// foreign reports whether an atom stands for something outside the machine.
	foreign func(term.Atom) bool
	terms   termWriter

	atoms       []term.Atom
	atomNumbers map[term.Atom]int
	constraints []store.Stored
	// record shows a clause as a heap.
	record *heap.Heap
	// place is what is being written, for messages.
	place place
}

// place names a part of the state. Arity is negative if it has none.
type place struct {
	kind   string
	module term.Atom
	term.Indicator
}

func (p place) String() string {
	name := p.Name.String()
	if p.Arity >= 0 {
		name = p.Indicator.String()
	}
	if p.module != term.User {
		name = p.module.String() + ":" + name
	}
	return p.kind + " " + name
}

func named(kind string, name term.Atom) place {
	return place{kind, term.User, term.Indicator{Name: name, Arity: -1}}
}

var counterPlace = named("a counter of", term.Intern("flag/3"))

func placeOfKey(key heap.Word) place {
	if key.IsAtom() {
		return named("the global variable", key.LentAtom())
	}
	return counterPlace
}

// Encode returns a snapshot, for Write. The machine must be idle and
// settled. Like an allocation, it panics if it is interrupted.
func Encode(m *core.Machine, foreign func(term.Atom) bool) (file File, err error) {
	defer catch(&err)
	if j := journalOf(m); j != nil {
		if body := j.checkpoint(foreign); body != nil {
			return File{journalVersion, body}, nil
		}
	}
	defer m.Open(m.User(), heap.Nil).Close()
	s := newSaver(m, foreign)
	s.liveTerms()
	s.database()
	var tables output
	s.libraries(&tables)
	s.atomTable(&tables)
	return File{plainVersion, append(tables.pieces(), s.pieces()...)}, nil
}

func newSaver(m *core.Machine, foreign func(term.Atom) bool) *saver {
	s := &saver{m: m, foreign: foreign, atomNumbers: map[term.Atom]int{}}
	s.terms.saver, s.terms.h = s, &m.Heap
	return s
}

func (s *saver) atomTable(out *output) {
	out.number(len(s.atoms))
	for _, atom := range s.atoms {
		out.text(atom.String())
	}
}

func (s *saver) refuse(what string) {
	panic(failure{fmt.Errorf("%s holds %s, which means nothing outside this system", s.place, what)})
}

func (s *saver) atom(atom term.Atom) { s.number(s.atomNumber(atom)) }

// atomNumber gives 0 for the empty list, which can name a compound too.
func (s *saver) atomNumber(atom term.Atom) int {
	number, known := s.atomNumbers[atom]
	if !known && atom != term.Nil {
		if s.foreign(atom) {
			s.refuse(atom.String())
		}
		s.atoms = append(s.atoms, atom)
		number = len(s.atoms)
		s.atomNumbers[atom] = number
	}
	return number
}

func (s *saver) indicator(pi term.Indicator) {
	s.atom(pi.Name)
	s.number(pi.Arity)
}

// libraries lists those that the state mentions. A goal that waits in freeze/2
// needs that library loaded, though nothing has called it yet.
func (s *saver) libraries(out *output) {
	libraries := load.Libraries(s.m)
	maps.DeleteFunc(libraries, func(module term.Atom, _ string) bool { return s.atomNumbers[module] == 0 })
	out.number(len(libraries))
	for _, name := range slices.Sorted(maps.Values(libraries)) {
		out.text(name)
	}
}

// liveTerms writes the sections whose terms may share variables.
func (s *saver) liveTerms() {
	m, h := s.m, &s.m.Heap
	s.constraints = m.Store.Since(h, 0)
	var globals, counters []heap.Word
	for _, key := range savedKeys(m) {
		switch {
		case key.IsAtom():
			globals = append(globals, key)
		case key.IsInt():
			counters = append(counters, key, builtin.ValueOf(m, key))
		default:
			counters = append(counters, m.NewBlank(key.LentName(), key.Arity()), builtin.ValueOf(m, key))
		}
	}

	s.terms.begin(h)
	for _, c := range s.constraints {
		for _, arg := range m.Store.TypeOf(h, c.Susp).Args(h, c.Susp) {
			s.terms.mark(arg)
		}
	}
	for _, name := range globals {
		if value := builtin.ValueOf(m, name); value != 0 {
			s.terms.mark(value)
		}
	}
	for _, w := range counters {
		s.terms.mark(w)
	}
	s.number(s.terms.numberVariables())
	for v := range s.terms.variables {
		s.flag(v.IsAttVar())
	}

	s.store()
	s.waiting()
	s.number(len(globals))
	for _, name := range globals {
		s.place = placeOfKey(name)
		s.atom(name.LentAtom())
		value := builtin.ValueOf(m, name)
		if s.flag(value != 0); value != 0 {
			s.terms.write(value)
		}
	}
	s.place = counterPlace
	s.number(len(counters) / 2)
	for _, w := range counters {
		s.terms.write(w)
	}
}

// waiting writes what waits for each attributed variable.
func (s *saver) waiting() {
	h := &s.m.Heap
	var watchers []int
	for v := range s.terms.variables {
		if !v.IsAttVar() {
			continue
		}
		count := 0
		for range attributes(h, v) {
			count++
		}
		s.number(count)
		for module, value := range attributes(h, v) {
			s.place = named("a waiting goal or attribute of module", module)
			s.atom(module)
			s.terms.write(value)
		}
		watchers = watchers[:0]
		for susp := range store.Watchers(h, v, 0) {
			h.Poll()
			number, _ := s.numberOf(store.SerialOf(h, susp))
			watchers = append(watchers, number)
		}
		slices.Sort(watchers)
		watchers = slices.Compact(watchers)
		s.number(len(watchers))
		for _, number := range watchers {
			s.number(number)
		}
	}
}

// numberOf returns how many of the constraints are older than a serial number,
// and whether one has it.
func (s *saver) numberOf(serial int64) (int, bool) {
	return slices.BinarySearchFunc(s.constraints, serial, func(c store.Stored, serial int64) int {
		return cmp.Compare(c.Serial, serial)
	})
}

func (s *saver) database() {
	predicates := savedPredicates(s.m)
	s.number(len(predicates))
	for _, p := range predicates {
		s.place = place{"a clause of", p.Module.Name, p.Indicator}
		s.atom(p.Module.Name)
		s.indicator(p.Indicator)
		s.number(p.NumClauses())
		for clause, origin := range p.Records() {
			s.clause(clause, origin)
		}
	}
}

// clause writes a term that has a scope to itself.
func (s *saver) clause(clause heap.Record, origin term.Origin) {
	s.origin(origin)
	if s.record == nil {
		s.record = new(heap.Heap)
	}
	s.record.Cells, s.record.Top = clause, len(clause)
	s.terms.begin(s.record)
	s.terms.mark(clause[0])
	s.number(s.terms.numberVariables())
	s.terms.write(clause[0])
}

func (s *saver) origin(origin term.Origin) {
	if s.flag(origin != term.Origin{}); origin != (term.Origin{}) {
		s.atom(term.Intern(origin.File))
		s.number(origin.Line)
		s.number(origin.Column)
		s.atom(term.Intern(origin.Label))
	}
}
