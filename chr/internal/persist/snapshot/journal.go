package snapshot

import (
	"context"
	"hash/crc64"
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/compile/clausedb"
	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// A journal is a chain of records. Each is the net change of one call, or else the whole state.
// The machine that writes them is the writer, and one that replays them is a replica.
//
// A record refers to what is stored already by numbers that are the same on all these machines:
//
//   - a constraint by its serial number;
//   - an object by its number in the heap's Ledger. An object is a variable, a compound or a long
//     string. So a record says only what is new, however large the terms are that it builds on;
//   - a clause by a number within its predicate.
//
// Between calls, a program can reach no object except through the state. So whatever a record
// mentions, the replica still has.
//
// What a call has changed is read from the trail, and from what the journal has observed: see
// changes.go. Where those do not tell it all, the record has the whole state.

// Position is a place in a journal.
type Position struct {
	// Number counts the records so far. sum is the checksum of the last, or before the first that
	// of the state.
	Number uint64
	sum    uint64
}

// journal is what a machine knows of the journal that it writes or follows.
type journal struct {
	m *core.Machine
	Position
	// serial and lastObject are the highest numbers so far of a constraint and of an object.
	serial, lastObject int64
	// rules are the writer's. seen is what rulebook.Rules gave at the last record, and generation
	// what Machine.Generation did.
	rules      ruleTable
	seen       []chrcompiler.Propagation
	generation uint64
	// known has the predicates of which the journal has told.
	known map[qualified]clauseNumbers

	// The changes since the last record. values has, for each key, the place in Ledger.Held of its
	// value at that time. changedForGood says that some have come since a record was last attempted.
	predicates     map[qualified]touched
	values         map[heap.Word]int
	moves          store.Moves
	changedForGood bool
	// mustRewrite says that the next record must have the whole state.
	mustRewrite bool

	// The rest is for replicas. listed says that Ledger.Constraints is complete. frozen has known
	// predicates as they were before the replica loaded a file.
	listed bool
	frozen map[qualified]*clausedb.Set
	// exempt has the serial numbers of the constraints that can be woken here but not on the writer.
	// Each has an exemption: see "The history" in docs/snapshot.md.
	exempt []int64
	// wakes is for a bare machine. It has what the writer last said of each kind.
	wakes map[qualified]bool
}

// clauseNumbers pairs the IDs of a predicate's clauses with their numbers in the journal. Both
// rise. Those of erased clauses stay for a while.
type clauseNumbers struct{ ids, numbers []uint64 }

// touched is what has happened to a predicate whose Clock had a certain value at the last record.
type touched struct {
	clock   uint64
	erased  []uint64
	cleared bool
	// isLoaded says that a replica has got it from its program, and not from a query.
	isLoaded bool
}

var journalKey, bareKey = core.NewKey(), core.NewKey()

func journalOf(m *core.Machine) *journal {
	j, _ := m.Extension(journalKey).(*journal)
	return j
}

// attach gives a machine a new journal that knows nothing of its state.
func attach(m *core.Machine, at Position) *journal {
	j := &journal{m: m, Position: at, known: map[qualified]clauseNumbers{}, wakes: map[qualified]bool{}}
	m.SetExtension(journalKey, j)
	m.Observer, m.Ledger = j, &heap.Ledger{}
	j.caughtUp()
	return j
}

// caughtUp notes that the journal has heard of every change.
func (j *journal) caughtUp() {
	m := j.m
	j.predicates, j.values, j.frozen, j.changedForGood, j.mustRewrite = nil, nil, nil, false, false
	m.Ledger.Assigned, m.Ledger.Held = nil, m.Ledger.Held[:0]
	j.notePlace()
}

func (j *journal) notePlace() {
	m := j.m
	if j.generation != m.Generation() {
		j.seen, j.generation = rulebook.Rules(m), m.Generation()
	}
	j.listed = j.listed && j.moves == m.Store.Moves
	m.NoteBelow, j.moves = heap.Pointer(0, m.Top), m.Store.Moves
}

// Forget makes a machine give up its place in a journal.
func Forget(m *core.Machine) {
	m.SetExtension(journalKey, nil)
	m.Observer, m.Ledger, m.NoteBelow = nil, nil, 0
}

// PositionOf returns the place of a machine in a journal, if it has one.
func PositionOf(m *core.Machine) (at Position, ok bool) {
	if j := journalOf(m); j != nil {
		return j.Position, true
	}
	return Position{}, false
}

// Resume gives a place in a journal back to a machine whose state has been replaced.
func Resume(m *core.Machine, at Position) { attach(m, at).mustRewrite = true }

// Begin starts a journal at the present state of an idle machine. Two machines in the same state
// must give everything the same number, whatever their past. So the state is saved and restored
// first. If Begin fails, the caller must revert the machine.
func Begin(ctx context.Context, m *core.Machine, foreign func(term.Atom) bool) (err error) {
	Forget(m)
	file, err := Encode(m, foreign)
	if err == nil {
		err = Restore(ctx, m, file)
	}
	if err != nil {
		return err
	}
	defer catch(&err)
	j := attach(m, Position{})
	w := j.newWriter(foreign, fingerprinting)
	sum := crc64.New(crcTable)
	for _, piece := range w.write() {
		sum.Write(piece)
	}
	if w.accept(); w.hasContent {
		j.sum = sum.Sum64()
	}
	j.rules.unsent = true
	return nil
}

// bare marks a machine that has no rules, and takes whatever constraints a journal has.
type bare struct{}

// MakeBare turns a new machine into one that only merges a snapshot and records into a snapshot.
func MakeBare(m *core.Machine) { m.SetExtension(bareKey, bare{}) }

// IsBare reports whether MakeBare has done that.
func IsBare(m *core.Machine) bool { return m.Extension(bareKey) != nil }

// Clone implements core.Extension.
func (b bare) Clone(*core.Machine) core.Extension { return b }

// Clone implements core.Extension. Slices are shared, so appending to one must copy it.
func (j *journal) Clone(m *core.Machine) core.Extension {
	twin := *j
	twin.m, twin.listed, twin.exempt, m.Observer = m, false, slices.Clip(j.exempt), &twin
	twin.known, twin.predicates = maps.Clone(j.known), maps.Clone(j.predicates)
	twin.values, twin.frozen, twin.wakes = maps.Clone(j.values), maps.Clone(j.frozen), maps.Clone(j.wakes)
	for name, c := range twin.known {
		twin.known[name] = clauseNumbers{slices.Clip(c.ids), slices.Clip(c.numbers)}
	}
	for name, t := range twin.predicates {
		t.erased = slices.Clip(t.erased)
		twin.predicates[name] = t
	}
	return &twin
}

// Revertible implements core.Revertible.
func (*journal) Revertible() {}

// ChangingClauses implements core.Observer.
func (j *journal) ChangingClauses(p *core.Proc, erased uint64) {
	t, wasTouched := j.predicates[nameOf(p)]
	if j.changedForGood = true; !wasTouched {
		t.clock = p.Clock()
	}
	switch {
	case erased == core.AllClauses:
		t.cleared, t.erased = true, nil
	case erased != 0 && erased <= t.clock:
		t.erased = append(t.erased, erased)
	case wasTouched:
		return
	}
	if j.predicates == nil {
		j.predicates = map[qualified]touched{}
	}
	j.predicates[nameOf(p)] = t
}

// ChangingValue implements core.Observer.
func (j *journal) ChangingValue(key heap.Word) {
	if !isCache(key) {
		j.changedForGood = true
		j.hold(key, builtin.ValueOf(j.m, key))
	}
}

// hold remembers the value that the journal has for a key, unless it does so already.
func (j *journal) hold(key, value heap.Word) {
	if _, held := j.values[key]; held {
		return
	}
	if j.values == nil {
		j.values = map[heap.Word]int{}
	}
	// The key is held too, or its atom might be freed.
	l := j.m.Ledger
	l.Held = append(l.Held, key, value)
	j.values[key] = len(l.Held) - 1
}

// withAdded returns the pairs with one more. A writer uses a number again once all higher ones
// are gone, so those are dropped.
func (c clauseNumbers) withAdded(id, number uint64) clauseNumbers {
	if at, _ := slices.BinarySearch(c.numbers, number); at < len(c.numbers) {
		c = clauseNumbers{slices.Clone(c.ids[:at]), slices.Clone(c.numbers[:at])}
	}
	return clauseNumbers{append(c.ids, id), append(c.numbers, number)}
}

func (c clauseNumbers) last() uint64 {
	if len(c.numbers) == 0 {
		return 0
	}
	return c.numbers[len(c.numbers)-1]
}

func (c clauseNumbers) numberOf(id uint64) uint64 {
	if at, found := slices.BinarySearch(c.ids, id); found {
		return c.numbers[at]
	}
	return 0
}

// find returns the clause of p that has a number, if it has not been erased.
func (c clauseNumbers) find(p *core.Proc, number uint64) clausedb.Clause {
	if at, found := slices.BinarySearch(c.numbers, number); found {
		return p.ClauseSet().Find(c.ids[at])
	}
	return clausedb.Clause{}
}

// tidied drops the pairs of erased clauses, once they are the most.
func (c clauseNumbers) tidied(p *core.Proc) (kept clauseNumbers) {
	if len(c.ids) <= 2*p.NumClauses()+16 {
		return c
	}
	for clause := range p.ClauseSet().Since(0) {
		kept = kept.withAdded(clause.ID(), c.numberOf(clause.ID()))
	}
	return kept
}
