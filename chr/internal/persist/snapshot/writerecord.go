package snapshot

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// purpose says what a body is written for.
type purpose int

const (
	// changing is a record of what has changed.
	changing purpose = iota
	// rewriting is a record of the whole state, which numbers objects and clauses anew.
	rewriting
	// checkpointing is a snapshot, which keeps their numbers.
	checkpointing
	// fingerprinting is rewriting without what depends on the rules or their files. It is only hashed.
	fingerprinting
)

// What a record may say of a global variable or a counter.
const (
	valueDeleted = iota
	valueSet
	// initialDeleted is for a variable that the program makes as it loads.
	initialDeleted
)

// recordWriter writes one body.
type recordWriter struct {
	*saver
	changes
	objectWriter
	j       *journal
	purpose purpose
	// since is the serial number after which the constraints are new.
	since int64
	table ruleTable
	// hasContent says that the state is not empty.
	hasContent bool
}

func (j *journal) newWriter(foreign func(term.Atom) bool, why purpose) *recordWriter {
	m := j.m
	w := &recordWriter{saver: newSaver(m, foreign), j: j, purpose: why, table: j.rules}
	w.objectWriter = objectWriter{out: w.saver, ledger: &heap.Ledger{}}
	if why == changing {
		w.changes, w.since = j.allChanges(), j.serial
		w.ledger, w.lastObject, w.floor = m.Ledger, j.lastObject, m.NoteBelow.Addr()
	} else {
		w.changes = wholeState(m)
	}
	switch why {
	case checkpointing:
		w.ledger, w.lastObject, w.keepsNumbers = m.Ledger, j.lastObject, true
		w.predicates = slices.DeleteFunc(w.predicates, func(p predicateChange) bool {
			_, known := j.known[nameOf(p.Proc)]
			return !known
		})
	case fingerprinting:
		w.keys = slices.DeleteFunc(w.keys, func(key heap.Word) bool { return builtin.ValueOf(m, key) == 0 })
	}
	w.constraints = w.added
	return w
}

// write returns nil if it meets an old object that has no number.
func (w *recordWriter) write() [][]byte {
	if !w.markAll() {
		return nil
	}
	flags := w.rulesIfNew()
	if w.purpose != changing {
		flags |= isWhole
	}
	kinds := w.kinds()
	w.objects()
	w.oldTerms()
	w.newConstraints(kinds)
	if w.purpose != fingerprinting {
		w.histories()
		w.watchers()
	}
	w.values()
	w.clauses()

	var front output
	if front.number(flags); w.purpose != fingerprinting {
		w.libraries(&front)
	}
	w.atomTable(&front)
	return append(front.pieces(), w.pieces()...)
}

func (w *recordWriter) markAll() bool {
	m, h := w.m, &w.m.Heap
	w.beginMarking()
	for _, c := range w.added {
		t := m.Store.TypeOf(h, c.Susp)
		w.place = place{"the constraint", t.Module, t.Indicator}
		w.mark(t.Args(h, c.Susp)...)
	}
	for _, key := range w.keys {
		if w.place = placeOfKey(key); builtin.ValueOf(m, key) != 0 {
			w.mark(builtin.ValueOf(m, key))
		}
	}
	w.place = named("a stored", term.Intern("term"))
	w.mark(w.bound...)
	for _, a := range w.assigned {
		w.mark(argumentsOf(h, a.owner)[a.position])
	}
	return w.endMarking()
}

// rulesIfNew writes the table of rules unless the reader has it, and then the highest numbers.
func (w *recordWriter) rulesIfNew() (flags int) {
	j, serial := w.j, w.m.Store.Serial()
	before, rules := j.rules, j.seen
	if j.generation != w.m.Generation() || w.purpose != changing {
		rules = rulebook.Rules(w.m)
	}
	switch {
	case w.purpose == checkpointing:
		before, flags, serial = ruleTable{}, hasRules, j.serial
	case w.purpose != changing || before.unsent || !sameRules(rules, before.theirs) || !sameRules(rules, before.ours):
		w.table, flags = newRuleTable(rules, rules), hasRules
	}
	if w.purpose == rewriting {
		before = ruleTable{}
	}
	if flags != 0 && w.purpose != fingerprinting {
		w.writeRules(w.table, before)
	}
	w.number(int(serial))
	w.number(int(w.lastObject))
	return flags
}

// kinds writes the table of the kinds of the new constraints, and returns the place of each in it.
func (w *recordWriter) kinds() map[*store.Type]int {
	var types []*store.Type
	places := map[*store.Type]int{}
	for _, c := range w.added {
		t := w.m.Store.TypeOf(&w.m.Heap, c.Susp)
		if _, listed := places[t]; !listed {
			places[t], types = len(types), append(types, t)
		}
	}
	w.number(len(types))
	for _, t := range types {
		w.atom(t.Module)
		w.indicator(t.Indicator)
		w.flag(w.purpose != fingerprinting && (t.Wakes() || w.j.wakes[qualified{t.Module, t.Indicator}]))
	}
	return places
}

// rising writes a list of rising numbers as their gaps.
func rising[N int64 | uint64](out *output, numbers []N) {
	out.number(len(numbers))
	var last N
	for _, n := range numbers {
		out.number(int(n - last))
		last = n
	}
}

// oldTerms writes what has happened to the constraints and the objects of earlier records.
func (w *recordWriter) oldTerms() {
	rising(&w.output, w.removed)
	w.number(len(w.bound))
	for _, v := range w.bound {
		w.reference(v)
		w.term(v)
	}
	w.number(len(w.assigned))
	for _, a := range w.assigned {
		w.reference(a.owner)
		w.number(a.position)
		w.term(argumentsOf(&w.m.Heap, a.owner)[a.position])
	}
}

func (w *recordWriter) newConstraints(kinds map[*store.Type]int) {
	h, last := &w.m.Heap, int64(0)
	w.number(len(w.added))
	for _, c := range w.added {
		h.Poll()
		t := w.m.Store.TypeOf(h, c.Susp)
		w.number(int(c.Serial - last))
		w.number(kinds[t])
		w.flag(w.purpose != fingerprinting && store.Watched(h, c.Susp))
		for _, arg := range t.Args(h, c.Susp) {
			w.term(arg)
		}
		last, w.hasContent = c.Serial, true
	}
}

// historyEntry is a firing with the serial numbers of its constraints, or an exemption with that
// of its constraint and the last that it covers.
type historyEntry struct {
	rule    int64
	serials []int64
}

// histories writes the new firings and exemptions. They are sorted, so that equal states give equal files.
func (w *recordWriter) histories() {
	h := &w.m.Heap
	var firings, exemptions []historyEntry
	add := func(rule int64, f store.Firing) {
		if serials := serialsOf(f); !slices.ContainsFunc(serials, w.isGone) {
			firings = append(firings, historyEntry{rule, serials})
		}
	}
	for _, f := range w.firings {
		add(f.Rule, f)
	}
	for _, c := range w.added {
		module := w.m.Store.TypeOf(h, c.Susp).Module
		for _, f := range store.AppendFirings(nil, h, c.Susp) {
			h.Poll()
			rule := f.Rule
			if place, found := w.table.byOurs[ruleKey{module, rule}]; found {
				rule = w.table.theirs[place].ID
			} else if rulebook.Forgotten(w.m, module, rule) {
				continue
			}
			if f.Exemption {
				exemptions = append(exemptions, historyEntry{rule, []int64{c.Serial, f.Serial(0)}})
			} else {
				add(rule, f)
			}
		}
	}
	for _, entries := range [...][]historyEntry{firings, exemptions} {
		slices.SortFunc(entries, func(a, b historyEntry) int {
			h.Poll()
			return cmp.Or(cmp.Compare(a.rule, b.rule), slices.Compare(a.serials, b.serials))
		})
		w.number(len(entries))
		for _, e := range entries {
			w.number(int(e.rule))
			w.number(len(e.serials))
			for _, serial := range e.serials {
				w.number(int(serial))
			}
		}
	}
}

// isGone reports whether a constraint is known to have been removed. The reader skips the
// firings of others that have been.
func (w *recordWriter) isGone(serial int64) bool {
	if serial > w.since {
		_, stored := w.numberOf(serial)
		return !stored
	}
	_, removed := slices.BinarySearch(w.removed, serial)
	return removed
}

// watchers writes which variables the new constraints wait for. Older constraints come to wait
// for others only through bindings, and the reader follows those by itself.
func (w *recordWriter) watchers() {
	h := &w.m.Heap
	variables := w.fresh
	if w.purpose == changing {
		variables = nil
		seen := map[heap.Word]bool{}
		for _, c := range w.added {
			if store.Watched(h, c.Susp) {
				variables = appendVariables(variables, h, seen, w.m.Store.TypeOf(h, c.Susp).Args(h, c.Susp))
			}
		}
		slices.Sort(variables)
	}
	var watched []heap.Word
	var lists [][]int64
	for _, v := range variables {
		var serials []int64
		for susp := range store.Watchers(h, v, w.since) {
			h.Poll()
			serials = append(serials, store.SerialOf(h, susp))
		}
		if slices.Sort(serials); len(serials) > 0 {
			watched, lists = append(watched, v), append(lists, slices.Compact(serials))
		}
	}
	w.number(len(watched))
	for i, v := range watched {
		w.reference(v)
		rising(&w.output, lists[i])
	}
}

// appendVariables appends the variables of terms, apart from those in subterms that have been seen.
func appendVariables(variables []heap.Word, h *heap.Heap, seen map[heap.Word]bool, terms []heap.Word) []heap.Word {
	for todo := slices.Clone(terms); len(todo) > 0; h.Poll() {
		w := h.Deref(todo[len(todo)-1])
		if todo = todo[:len(todo)-1]; w.IsAtomic() || seen[w] {
			continue
		}
		if seen[w], todo = true, append(todo, h.Args(w)...); w.IsVar() {
			variables = append(variables, w)
		}
	}
	return variables
}

func (w *recordWriter) values() {
	w.number(len(w.keys))
	for _, key := range w.keys {
		w.place, w.hasContent = placeOfKey(key), true
		if key.Tag() == heap.TagHeader {
			w.number(tagCompound)
			w.atom(key.LentName())
			w.number(key.Arity())
		} else {
			w.term(key)
		}
		switch value := builtin.ValueOf(w.m, key); {
		case value != 0:
			w.number(valueSet)
			w.term(value)
		case builtin.IsInitial(w.m, key):
			w.number(initialDeleted)
		default:
			w.number(valueDeleted)
		}
	}
}

// numbersBefore returns the numbers that a predicate's clauses have had so far, or none if they are numbered anew.
func (w *recordWriter) numbersBefore(p predicateChange) clauseNumbers {
	if p.action == editPredicate || w.purpose == checkpointing {
		return w.j.known[nameOf(p.Proc)]
	}
	return clauseNumbers{}
}

func (w *recordWriter) clauses() {
	predicates := w.predicates
	if w.purpose == fingerprinting {
		predicates = slices.DeleteFunc(slices.Clone(predicates), func(p predicateChange) bool { return len(p.added) == 0 })
	}
	w.number(len(predicates))
	for _, p := range predicates {
		w.place, w.hasContent = place{"a clause of", p.Module.Name, p.Indicator}, true
		w.atom(p.Module.Name)
		w.indicator(p.Indicator)
		w.number(p.action)
		rising(&w.output, p.erased)
		w.number(len(p.added))
		known, last := w.numbersBefore(p), uint64(0)
		for i, c := range p.added {
			number, origin := cmp.Or(known.numberOf(c.ID()), known.last()+uint64(i)+1), c.Origin()
			if w.purpose == fingerprinting {
				origin = term.Origin{}
			}
			w.number(int(number - last))
			w.flag(c.IsFront())
			w.clause(c.Record(), origin)
			last = number
		}
	}
}

// accept gives what was written the numbers that it has there.
func (w *recordWriter) accept() {
	j := w.j
	if w.purpose != changing {
		j.known, j.exempt = map[qualified]clauseNumbers{}, nil
	}
	for _, p := range w.predicates {
		numbers := w.numbersBefore(p)
		for _, c := range p.added {
			numbers = numbers.withAdded(c.ID(), numbers.last()+1)
		}
		if delete(j.known, nameOf(p.Proc)); p.action != dropPredicate {
			j.known[nameOf(p.Proc)] = numbers.tidied(p.Proc)
		}
	}
	for i, object := range w.fresh {
		w.ledger.For(object).Add(object, w.numberAt(i))
	}
	w.ledger.Constraints, j.listed = heap.Numbered{}, false
	j.m.Ledger, j.rules, j.serial, j.lastObject = w.ledger, w.table, j.m.Store.Serial(), w.lastObject
	j.caughtUp()
}
