package snapshot

import (
	"cmp"
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/clausedb"
	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/read/load"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/store"
)

// changes is what a record is to tell. Its words are valid until the machine next runs.
type changes struct {
	added   []store.Stored
	removed []int64
	// bound are numbered variables, and assigned the arguments of numbered objects.
	bound    []heap.Word
	assigned []argument
	// firings are those in the histories of older constraints.
	firings    []store.Firing
	keys       []heap.Word
	predicates []predicateChange
}

type argument struct {
	owner    heap.Word
	position int
}

// What a record may do to a predicate.
const (
	editPredicate = iota
	replacePredicate
	dropPredicate
)

type predicateChange struct {
	*core.Proc
	action int
	// erased has the numbers of clauses.
	erased []uint64
	added  []clausedb.Clause
}

func (c *changes) touchesTerms() bool {
	return len(c.added)+len(c.removed)+len(c.bound)+len(c.assigned)+len(c.firings) > 0
}

func (c *changes) isEmpty() bool { return !c.touchesTerms() && len(c.keys)+len(c.predicates) == 0 }

// termChanges finds what has happened to the store and the objects since the last record. The
// trail has only the changes of the running call, since a call that is not recorded is undone.
func (j *journal) termChanges() (c changes) {
	h, s := &j.m.Heap, &j.m.Store
	if s.Serial() > j.serial {
		c.added = s.Since(h, j.serial)
	}
	cell := func(addr int, wasUnbound bool) {
		if !wasUnbound {
			if owner, position := h.Owner(addr); owner != 0 {
				c.assigned = append(c.assigned, argument{owner, position})
			}
			return
		}
		for _, v := range [...]heap.Word{heap.Pointer(heap.TagRef, addr), heap.Pointer(heap.TagAttVar, addr)} {
			if h.Deref(v) != v && h.Ledger.NumberOf(v) != 0 {
				c.bound = append(c.bound, v)
			}
		}
	}
	for addr, wasUnbound := range h.Ledger.Assigned {
		cell(addr, wasUnbound)
	}
	if len(h.Trail) > 0 {
		for addr, old := range h.Changes() {
			if addr < h.NoteBelow.Addr() {
				cell(addr, old.IsVar() && old.Addr() == addr)
			}
		}
		for _, removed := range s.RemovedUpTo(h, j.serial) {
			c.removed = append(c.removed, removed.Serial)
		}
		c.removed = slices.Compact(c.removed)
		c.firings = slices.DeleteFunc(store.FiringsAbove(h, h.NoteBelow.Addr()), func(f store.Firing) bool {
			return f.Exemption || slices.Max(serialsOf(f)) > j.serial
		})
	}
	slices.Sort(c.bound)
	slices.SortFunc(c.assigned, func(a, b argument) int { return cmp.Or(cmp.Compare(a.owner, b.owner), a.position-b.position) })
	c.bound, c.assigned = slices.Compact(c.bound), slices.Compact(c.assigned)
	return c
}

func serialsOf(f store.Firing) []int64 {
	serials := make([]int64, f.Len())
	for i := range serials {
		serials[i] = f.Serial(i)
	}
	return serials
}

// allChanges is termChanges with those to the global variables and the clauses.
func (j *journal) allChanges() changes {
	m, c := j.m, j.termChanges()
	for key, held := range j.values {
		if !sameValue(&m.Heap, builtin.ValueOf(m, key), m.Ledger.Held[held]) {
			c.keys = append(c.keys, key)
		}
	}
	slices.SortFunc(c.keys, builtin.CompareKeys)
	if len(j.predicates) == 0 {
		return c
	}
	libraries := load.Libraries(m)
	for _, name := range slices.SortedFunc(maps.Keys(j.predicates), qualified.compare) {
		p, t := name.proc(m), j.predicates[name]
		numbers, known := j.known[name]
		switch {
		case !isState(m, p, libraries):
			if known {
				c.predicates = append(c.predicates, predicateChange{Proc: p, action: dropPredicate})
			}
		case !known && p.Module.Library && p.NumClauses() == 0: // A query has only loaded a library.
		case !known || t.cleared:
			c.predicates = append(c.predicates, wholePredicate(p))
		default:
			edit := predicateChange{Proc: p, added: slices.Collect(p.ClauseSet().Since(t.clock))}
			for _, id := range t.erased {
				edit.erased = append(edit.erased, numbers.numberOf(id))
			}
			if slices.Sort(edit.erased); len(edit.added)+len(edit.erased) > 0 {
				c.predicates = append(c.predicates, edit)
			}
		}
	}
	return c
}

// sameValue reports whether two values of a global variable, or 0, are the very same term.
func sameValue(h *heap.Heap, a, b heap.Word) bool {
	return a == b || a != 0 && b != 0 && h.Deref(a) == h.Deref(b)
}

func wholePredicate(p *core.Proc) predicateChange {
	return predicateChange{Proc: p, action: replacePredicate, added: slices.Collect(p.ClauseSet().Since(0))}
}

// wholeState returns the changes that lead from nothing to the state of a machine.
func wholeState(m *core.Machine) changes {
	c := changes{added: m.Store.Since(&m.Heap, 0), keys: savedKeys(m)}
	for _, p := range savedPredicates(m) {
		c.predicates = append(c.predicates, wholePredicate(p))
	}
	return c
}

// needsWholeRecord reports whether the state has changed in a way that only a whole record can tell.
func (j *journal) needsWholeRecord() bool {
	return j.mustRewrite || j.moves.Rewatched != j.m.Store.Moves.Rewatched || j.m.Store.HasRetired()
}

// hasNewRules reports whether the propagation rules have changed since the last record.
func (j *journal) hasNewRules() bool {
	return j.generation != j.m.Generation() && !sameRules(j.seen, rulebook.Rules(j.m))
}

// HasPlace reports whether the state of an idle machine is just what a record of a journal has left.
func HasPlace(m *core.Machine) bool {
	j := journalOf(m)
	if j == nil || j.needsWholeRecord() {
		return false
	}
	c := j.allChanges()
	return c.isEmpty()
}

// HasLastingChanges reports whether clauses, global variables or terms have been changed for good since
// NewDraft was last called.
func HasLastingChanges(m *core.Machine) bool {
	j := journalOf(m)
	return j != nil && (j.changedForGood || m.Ledger.IsAssigned)
}

// ForgetIfDiverged makes a replica give up its place in the journal if it has itself changed its store or a
// stored term, since no record can fit it again. Call it before a call commits, and after any call.
func ForgetIfDiverged(m *core.Machine) {
	j := journalOf(m)
	if j == nil {
		return
	}
	if c := j.termChanges(); c.touchesTerms() {
		Forget(m)
	} else if len(m.Choices) == 1 && !m.Store.HasRetired() {
		// Its queries have used up serial numbers that are the writer's to give.
		m.Store.SetSerial(j.serial)
	}
}
