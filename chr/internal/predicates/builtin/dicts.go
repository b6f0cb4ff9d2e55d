package builtin

import (
	"slices"
	"sort"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// term.Dict describes how a dict is stored. lib/dicts.pl has the functions on dicts.
func installDicts(m *core.Machine) {
	m.DefineTest("is_dict", 1, func(m *core.Machine, a []heap.Word) bool { return isDict(m, a[0]) })
	m.Define("is_dict", 2, func(m *core.Machine, a []heap.Word) bool { return isDict(m, a[0]) && m.Unify(a[1], m.Arg(a[0], 0)) })
	m.DefineNondet("get_dict", 3, getDict)
	m.Define("get_dict_ex", 3, getDictOrRaise)
	m.Define("put_dict", 3, putEntries)
	m.Define("put_dict", 4, putEntry)
	m.Define("del_dict", 4, deleteEntry)
	m.Define("dict_create", 3, dictCreate)
	m.Define("dict_pairs", 3, dictPairs)
	m.Define(":<", 2, func(m *core.Machine, a []heap.Word) bool {
		return unifyShared(m, asDict(m, a[0]), asDict(m, a[1]), true)
	})
	m.Define(">:<", 2, func(m *core.Machine, a []heap.Word) bool {
		return unifyShared(m, asDict(m, a[0]), asDict(m, a[1]), false)
	})
	m.Define("select_dict", 3, selectDict)
	m.Define("b_set_dict", 3, assignKey((*heap.Heap).SetArg))
	m.Define("nb_set_dict", 3, assignKey((*heap.Heap).SetArgForever))
	m.Define("nb_link_dict", 3, assignKey((*heap.Heap).LinkArg))
}

type entry struct{ key, value heap.Word }

func isDict(m *core.Machine, w heap.Word) bool {
	return w.IsStruct() && m.FunctorOf(w).LentName() == term.Dict && m.FunctorOf(w).Arity()%2 == 1
}

func needDict(m *core.Machine, w heap.Word) heap.Word {
	if !isDict(m, w) {
		panic(m.TypeError("dict", w))
	}
	return w
}

// asDict is needDict that also takes a list of pairs.
func asDict(m *core.Machine, w heap.Word) heap.Word {
	if w.IsList() || w == heap.Nil {
		return newDict(m, m.NewVar(), listedEntries(m, w))
	}
	return needDict(m, w)
}

func needKey(m *core.Machine, w heap.Word) heap.Word {
	if !w.IsAtom() && !w.IsInt() {
		panic(m.TypeError("dict-key", w))
	}
	return w
}

func dictSize(m *core.Machine, dict heap.Word) int { return m.FunctorOf(dict).Arity() / 2 }

func entryAt(m *core.Machine, dict heap.Word, i int) entry {
	return entry{m.Arg(dict, 2*i+2), m.Arg(dict, 2*i+1)}
}

func entriesOf(m *core.Machine, dict heap.Word) []entry {
	entries := make([]entry, dictSize(m, dict))
	for i := range entries {
		entries[i] = entryAt(m, dict, i)
	}
	return entries
}

// fewKeys is how many keys are quicker to pass over than to search by their text.
const fewKeys = 24

// findKey returns the number of the entry that has a key, or -1.
func findKey(m *core.Machine, dict, key heap.Word) int {
	from, to := 0, dictSize(m, dict)
	if to > fewKeys {
		from = placeOfKey(m, dict, key)
		to = min(to, from+1)
	}
	for i := from; i < to; i++ {
		if m.Arg(dict, 2*i+2) == key {
			return i
		}
	}
	return -1
}

// placeOfKey returns how many keys of a dict come before this one.
func placeOfKey(m *core.Machine, dict, key heap.Word) int {
	return sort.Search(dictSize(m, dict), func(i int) bool { return m.Compare(m.Arg(dict, 2*i+2), key) >= 0 })
}

func needEntry(m *core.Machine, dict, key heap.Word) int {
	i := findKey(m, dict, needKey(m, key))
	if i < 0 {
		panic(m.Blame(m.NewStruct(term.Intern("existence_error"), atom("key"), key, dict), term.Raise))
	}
	return i
}

// newDict takes entries that are in order.
func newDict(m *core.Machine, tag heap.Word, entries []entry) heap.Word {
	arity := 1 + 2*len(entries)
	dict := m.NewBlank(term.Dict, arity)
	args := m.Fresh(m.Top-arity, arity)
	args[0] = tag
	for i, e := range entries {
		args[2*i+1], args[2*i+2] = e.value, e.key
	}
	return dict
}

// spliced returns a dict that has others in place of the entries from one number to another.
func spliced(m *core.Machine, dict heap.Word, from, to int, others ...entry) heap.Word {
	arity := 1 + 2*(dictSize(m, dict)-(to-from)+len(others))
	result := m.NewBlank(term.Dict, arity)
	args, old := m.Fresh(m.Top-arity, arity), m.Args(dict)
	next := copy(args, old[:2*from+1])
	for _, e := range others {
		args[next], args[next+1] = e.value, e.key
		next += 2
	}
	copy(args[next:], old[2*to+1:])
	return result
}

// listedEntries sorts a list of Key-Value, Key=Value, Key:Value or Key(Value).
func listedEntries(m *core.Machine, list heap.Word) []entry {
	items := m.Items(list)
	entries := make([]entry, len(items))
	for i, item := range items {
		switch arity := len(m.Args(item)); {
		case arity == 1:
			entries[i] = entry{heap.Atom(m.FunctorOf(item).LentName()), m.Arg(item, 0)}
		case arity == 2 && slices.Contains([]term.Atom{term.Minus, term.Equals, term.Colon}, m.FunctorOf(item).LentName()):
			entries[i] = entry{needKey(m, m.Arg(item, 0)), m.Arg(item, 1)}
		default:
			panic(m.TypeError("pair", item))
		}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		m.Poll()
		return m.Compare(a.key, b.key)
	})
	for i := 1; i < len(entries); i++ {
		if entries[i].key == entries[i-1].key {
			panic(m.Blame(m.NewStruct(term.Intern("duplicate_key"), entries[i].key), term.Raise))
		}
	}
	return entries
}

func getDict(m *core.Machine, a []heap.Word) core.Redo {
	size := dictSize(m, needDict(m, a[1]))
	if !a[0].IsVar() {
		i := findKey(m, a[1], needKey(m, a[0]))
		return m.Done(i >= 0 && m.Unify(a[2], entryAt(m, a[1], i).value))
	}
	if size == 0 {
		return nil
	}
	return eachEntry(size)
}

func eachEntry(size int) core.Redo {
	n := 0
	return func(m *core.Machine, a []heap.Word) (ok, more bool) {
		e := entryAt(m, a[1], n)
		n++
		return m.Unify(a[0], e.key) && m.Unify(a[2], e.value), n < size
	}
}

func getDictOrRaise(m *core.Machine, a []heap.Word) bool {
	dict := asDict(m, a[1])
	return m.Unify(a[2], entryAt(m, dict, needEntry(m, dict, a[0])).value)
}

// putEntry is put_dict(+Key, +Dict, +Value, -New).
func putEntry(m *core.Machine, a []heap.Word) bool {
	dict := asDict(m, a[1])
	from := findKey(m, dict, needKey(m, a[0]))
	to := from + 1
	if from < 0 {
		from = placeOfKey(m, dict, a[0])
		to = from
	}
	return m.Unify(a[3], spliced(m, dict, from, to, entry{a[0], a[2]}))
}

// putEntries is put_dict(+Entries, +Dict, -New).
func putEntries(m *core.Machine, a []heap.Word) bool {
	dict := asDict(m, a[1])
	old, added := entriesOf(m, dict), entriesOf(m, asDict(m, a[0]))
	merged := make([]entry, 0, len(old)+len(added))
	for _, e := range added {
		for ; len(old) > 0 && m.Compare(old[0].key, e.key) <= 0; old = old[1:] {
			if old[0].key != e.key {
				merged = append(merged, old[0])
			}
		}
		merged = append(merged, e)
	}
	return m.Unify(a[2], newDict(m, m.Arg(dict, 0), append(merged, old...)))
}

// deleteEntry is del_dict(+Key, +Dict, ?Value, -New).
func deleteEntry(m *core.Machine, a []heap.Word) bool {
	dict := asDict(m, a[1])
	i := findKey(m, dict, needKey(m, a[0]))
	return i >= 0 && m.Unify(a[2], entryAt(m, dict, i).value) && m.Unify(a[3], spliced(m, dict, i, i+1))
}

func dictCreate(m *core.Machine, a []heap.Word) bool {
	if isDict(m, a[2]) {
		return m.Unify(a[0], a[2])
	}
	return m.Unify(a[0], newDict(m, a[1], listedEntries(m, a[2])))
}

func dictPairs(m *core.Machine, a []heap.Word) bool {
	if a[0].IsVar() {
		return dictCreate(m, a)
	}
	dict, pairs := asDict(m, a[0]), heap.Nil
	for i := dictSize(m, dict) - 1; i >= 0; i-- {
		e := entryAt(m, dict, i)
		pairs = m.NewCons(m.NewStruct(term.Minus, e.key, e.value), pairs)
	}
	return m.Unify(a[1], m.Arg(dict, 0)) && m.Unify(a[2], pairs)
}

// unifyShared unifies the tags of two dicts, and the values of the keys that both have.
// With all, it fails if the second lacks a key of the first.
func unifyShared(m *core.Machine, first, second heap.Word, all bool) bool {
	for i := range dictSize(m, first) {
		e := entryAt(m, first, i)
		if j := findKey(m, second, e.key); j < 0 && all || j >= 0 && !m.Unify(e.value, entryAt(m, second, j).value) {
			return false
		}
	}
	return m.Unify(m.Arg(first, 0), m.Arg(second, 0))
}

func selectDict(m *core.Machine, a []heap.Word) bool {
	selected, from := asDict(m, a[0]), asDict(m, a[1])
	if !unifyShared(m, selected, from, true) {
		return false
	}
	rest := slices.DeleteFunc(entriesOf(m, from), func(e entry) bool { return findKey(m, selected, e.key) >= 0 })
	return m.Unify(a[2], newDict(m, m.NewVar(), rest))
}

func assignKey(assign func(h *heap.Heap, compound heap.Word, i int, value heap.Word)) core.Det {
	return func(m *core.Machine, a []heap.Word) bool {
		i := needEntry(m, needDict(m, a[1]), a[0])
		m.Store.NoteChange(&m.Heap, a[1])
		assign(&m.Heap, a[1], 2*i+1, a[2])
		return true
	}
}
