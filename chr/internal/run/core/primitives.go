package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// defineStore defines the '$chr_...' primitives that compiled rules call, as
// ordinary built-ins for the host and for meta-calls. The clause compiler inlines
// them, and docs/chr.md describes them.
func (m *Machine) defineStore() {
	m.Define("$chr_store", 5, declareStore)
	m.Define("$chr_insert", 4, func(m *Machine, a []heap.Word) bool {
		if t := m.storeType(a[0]); !a[1].IsStruct() {
			return m.Unify(a[3], m.Store.Insert(&m.Heap, t, m.parts(a[2])[:t.Arity]))
		}
		return m.Unify(a[3], a[1])
	})
	m.Define("$chr_remove", 2, func(m *Machine, a []heap.Word) bool {
		t := m.storeType(a[0])
		if a[1].IsStruct() && m.FunctorOf(a[1]) != t.Functor() {
			panic(m.TypeError("chr_suspension", a[1]))
		}
		m.Store.Remove(&m.Heap, t, a[1])
		return true
	})
	m.Define("$chr_lookup", 4, func(m *Machine, a []heap.Word) bool {
		t, index := m.storeType(a[0]), int(m.NeedInt(a[1]))
		if index == 0 {
			return m.Unify(a[3], m.Store.All(&m.Heap, t))
		}
		return m.Unify(a[3], m.Store.Lookup(&m.Heap, m.Marks(), t, index-1, m.parts(a[2])))
	})
	m.DefineTest("$chr_long", 1, func(m *Machine, a []heap.Word) bool { return store.IsLong(&m.Heap, a[0]) })
	m.Define("$chr_narrow", 6, narrow)
	m.DefineTest("$chr_respite", 1, func(m *Machine, a []heap.Word) bool { return m.Store.TakesRespite(store.Site(a[0])) })
	m.DefineTest("$chr_grown", 1, func(m *Machine, a []heap.Word) bool { return m.Store.HasGrown(&m.Heap, m.storeType(a[0])) })
	m.Define("$chr_between", 8, candidatesBetween)
	m.Define("$chr_more", 4, moreCandidates)
	m.Define("$chr_args", 2, func(m *Machine, a []heap.Word) bool {
		return store.Alive(&m.Heap, a[0]) && m.unifyEach(m.Store.TypeOf(&m.Heap, a[0]).Args(&m.Heap, a[0]), m.Args(a[1]))
	})
	m.Define("$chr_match", 2, func(m *Machine, a []heap.Word) bool {
		return a[0].IsCompound() && m.FunctorOf(a[0]) == m.FunctorOf(a[1]) && m.Unify(a[1], a[0])
	})
	m.Define("$chr_record", 2, func(m *Machine, a []heap.Word) bool {
		susps := m.parts(a[1])
		if slices.ContainsFunc(susps, func(w heap.Word) bool { return !store.IsSuspension(&m.Heap, w) }) {
			panic(m.TypeError("chr_suspension", a[1]))
		}
		store.Record(&m.Heap, a[0], susps)
		return true
	})
	m.Define("$chr_serial", 1, func(m *Machine, a []heap.Word) bool { return m.Unify(a[0], heap.Int(m.Store.Serial())) })
	m.DefineTest("$chr_untouched", 2, func(m *Machine, a []heap.Word) bool { return !m.Store.WatchesSince(&m.Heap, m.NeedInt(a[0]), a[1]) })
	m.Define("$chr_cursors", 3, cursors)
	m.Define("$chr_skip", 3, skipMismatches)
	m.DefineTest("$chr_novel", 3, func(m *Machine, a []heap.Word) bool { return store.Novel(&m.Heap, a[0], a[1], m.parts(a[2])) })
	m.DefineTest("$chr_alive", 1, func(m *Machine, a []heap.Word) bool { return store.Alive(&m.Heap, a[0]) })
	m.DefineTest("$chr_distinct", 2, func(_ *Machine, a []heap.Word) bool { return a[0] != a[1] })
	m.DefineTest("$chr_any", 1, func(m *Machine, a []heap.Word) bool { return m.Store.All(&m.Heap, m.storeType(a[0])) != heap.Nil })
	m.DefineTest("$chr_integers", 2, func(m *Machine, a []heap.Word) bool {
		return m.Store.Integers(&m.Heap, m.storeType(a[0]), int(m.NeedInt(a[1]))-1)
	})
	m.DefineTest("$countdown", 1, func(m *Machine, a []heap.Word) bool { return m.CountDown(int(m.NeedInt(a[0]))) })
	m.DefineTest("$source", 3, func(*Machine, []heap.Word) bool { return true })
}

func (m *Machine) storeType(name heap.Word) *store.Type {
	t := m.Store.Type(m.NeedAtom(name))
	if t == nil {
		panic(term.ExistenceError("chr_constraint", name.Atom()))
	}
	return t
}

// parts returns the dereferenced arguments of a term.
func (m *Machine) parts(w heap.Word) []heap.Word {
	parts := slices.Clone(m.Args(w))
	for n, part := range parts {
		parts[n] = m.Deref(part)
	}
	return parts
}

func (m *Machine) unifyEach(a, b []heap.Word) bool {
	for n := range a {
		if !m.Unify(a[n], b[n]) {
			return false
		}
	}
	return true
}

var watches = map[string]store.Watch{"no": store.WatchNone, "top": store.WatchTop, "ground": store.WatchGround, "yes": store.WatchAll}

// declareStore is '$chr_store'(Store, Module:Name/Arity, Wake, Watch, Indexes).
func declareStore(m *Machine, a []heap.Word) bool {
	var d store.Declaration
	m.readWake(&d, a[2])
	mod, pi := m.needIndicator(a[1])
	d.Module, d.Indicator = mod.Name, pi
	for _, watch := range m.Items(a[3]) {
		m.readWatch(&d, watch)
	}
	for _, index := range m.Items(a[4]) {
		var fields []store.Field
		for _, field := range m.Items(index) {
			fields = append(fields, m.needField(field))
		}
		d.Indexes = append(d.Indexes, fields)
	}
	old := m.Store.Type(m.NeedAtom(a[0]))
	if m.Store.Declare(&m.Heap, a[0].Atom(), d); old == nil || old == m.Store.Type(a[0].Atom()) {
		return true
	}
	// Compiled code holds the type that the name stood for.
	m.decompileAll(mod)
	return true
}

var pairFunctor = heap.Functor(term.Minus, 2)

// readWake reads the name of the predicate that wakes a constraint: Name, or Name-Meetings with a
// list of Position-Store. See store.Meeting.
func (m *Machine) readWake(d *store.Declaration, wake heap.Word) {
	if d.ListsMeetings = m.HasFunctor(wake, pairFunctor); d.ListsMeetings {
		for _, meeting := range m.Items(m.Arg(wake, 1)) {
			position, with := m.needPlace(meeting)
			d.Meetings = append(d.Meetings, store.Meeting{Position: position.Position, With: with})
		}
		wake = m.Arg(wake, 0)
	}
	d.Wake = m.NeedAtom(wake)
}

// readWatch reads the name of a watch, or a list of Field-top and Field-yes.
func (m *Machine) readWatch(d *store.Declaration, watch heap.Word) {
	if !watch.IsList() {
		d.Watch = append(d.Watch, watches[m.NeedAtom(watch).String()])
		return
	}
	for _, item := range m.Items(watch) {
		field, depth := m.needPlace(item)
		part := store.Part{Field: field, Nodes: store.AllNodes}
		if part.Position = len(d.Watch); watches[depth.String()] == store.WatchTop {
			part.Nodes = 1
		}
		d.Parts = append(d.Parts, part)
	}
	d.Watch = append(d.Watch, store.WatchAll)
}

// needPlace reads Field-Atom.
func (m *Machine) needPlace(w heap.Word) (store.Field, term.Atom) {
	if !m.HasFunctor(w, pairFunctor) {
		panic(m.TypeError("pair", w))
	}
	return m.needField(m.Arg(w, 0)), m.NeedAtom(m.Arg(w, 1))
}

// needField reads an argument position, or a list of them that leads into an argument.
func (m *Machine) needField(w heap.Word) store.Field {
	if !w.IsList() {
		return store.Field{Position: int(m.NeedInt(w)) - 1}
	}
	steps := m.Items(w)
	path := make([]int, len(steps))
	for n, step := range steps {
		path[n] = int(m.NeedInt(step)) - 1
	}
	return store.Field{Position: path[0], Path: path[1:]}
}

// narrow is '$chr_narrow'(+Search, +Found, +Lasts, -Cursor, -More, +Site). Search is a store.Search as
// search(Budget, Rest, Before, Tried), and More is another or []. Found is a list, or unknown.
func narrow(m *Machine, a []heap.Word) bool {
	search := m.needSearch(a[0])
	var cursor heap.Word
	if a[1].IsList() || a[1] == heap.Nil {
		cursor = m.Store.Narrow(&m.Heap, store.Site(a[5]), &search, a[1], a[2] == heap.Atom(term.True))
	} else {
		cursor = m.Store.Advance(&m.Heap, store.Site(a[5]), &search)
	}
	return m.Unify(a[3], cursor) && m.Unify(a[4], m.searchTerm(search))
}

func (m *Machine) needSearch(w heap.Word) store.Search {
	return store.Search{Budget: int(m.NeedInt(m.Arg(w, 0))), Rest: m.Arg(w, 1), Before: m.Arg(w, 2), Tried: m.Arg(w, 3)}
}

func (m *Machine) searchTerm(search store.Search) heap.Word {
	if search.Rest == heap.Nil {
		return heap.Nil
	}
	return m.NewStruct(atomSearch, heap.Int(int64(search.Budget)), search.Rest, search.Before, search.Tried)
}

var atomCursor, atomSearch = term.Intern("cursor"), term.Intern("search")

// cursors is '$chr_cursors'(?Module, ?Constraint, -Cursors), which lists a
// cursor(Module, Skeleton, Cursor, Search) for each type that has candidates. Search is [] if
// the cursor has them all.
func cursors(m *Machine, a []heap.Word) bool {
	var found []heap.Word
	for _, t := range m.Store.Types() {
		wanted := a[1].IsVar() || a[1].IsCallable() && m.FunctorOf(a[1]) == heap.Functor(t.Name, t.Arity)
		if !wanted || !a[0].IsVar() && a[0] != heap.Atom(t.Module) {
			continue
		}
		var search store.Search
		if cursor := m.Store.Find(&m.Heap, m.Marks(), t, a[1], &search); cursor != heap.Nil {
			found = append(found, m.NewStruct(atomCursor, heap.Atom(t.Module), m.NewBlank(t.Name, t.Arity), cursor, m.searchTerm(search)))
		}
	}
	return m.Unify(a[2], m.NewList(found, heap.Nil))
}

// moreCandidates is '$chr_more'(+Search, +Constraint, -Cursor, -More), the next turn of such a search.
func moreCandidates(m *Machine, a []heap.Word) bool {
	search := m.needSearch(a[0])
	cursor := m.Store.Find(&m.Heap, m.Marks(), m.Store.TypeOf(&m.Heap, search.Rest), a[1], &search)
	return m.Unify(a[2], cursor) && m.Unify(a[3], m.searchTerm(search))
}

// skipMismatches is '$chr_skip'(+Cursor, ?Constraint, -Rest), which passes over
// the suspensions that differ from Constraint in an atom or a small integer.
func skipMismatches(m *Machine, a []heap.Word) bool {
	type constant struct {
		offset int
		value  heap.Word
	}
	var buffer [8]constant
	cursor, cells, constants := a[0], m.Cells, buffer[:0]
	for n, w := range m.Args(a[1]) {
		if w = m.Deref(w); !w.IsPointer() {
			constants = append(constants, constant{store.SuspArgs + n, w})
		}
	}
candidates:
	for ; cursor != heap.Nil; cursor = cells[cursor.Addr()+1] {
		susp := cells[cursor.Addr()].Addr()
		for _, wanted := range constants {
			if found := cells[susp+wanted.offset]; found != wanted.value {
				if found = heap.Deref(cells, found); found != wanted.value && !found.IsVar() {
					continue candidates
				}
			}
		}
		break
	}
	return m.Unify(a[2], cursor)
}
