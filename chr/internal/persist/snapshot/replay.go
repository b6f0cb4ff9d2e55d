package snapshot

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/clausedb"
	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/read/load"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// Replay applies a record to an idle machine. Once the record is known to fit, it calls take, whose
// error ends it. After an error, or a panic as from an allocation, the state is as it was, unless
// the record IsLarge: then the caller must revert the machine. It must not be interrupted.
func Replay(ctx context.Context, m *core.Machine, record Record, foreign func(term.Atom) bool, take func() error) (err error) {
	defer blameRecord(&err)
	defer catch(&err)
	ForgetIfDiverged(m)
	j := journalFor(ctx, m, record, foreign)
	r := &replayer{restorer: newRestorer(m, record.body), j: j}
	flags := r.below(2 * hasRules)
	if flags&isWhole != 0 {
		r.wholeState(ctx, record.Position, flags)
		for name := range j.known {
			if _, still := r.j.known[name]; !still && isState(m, name.proc(m), load.Libraries(m)) {
				m.Abolish(name.proc(m))
			}
		}
		return take()
	}
	j.takeBackOwnChanges()
	r.libraries(ctx)
	m.CollectIfDue()
	j.listConstraints()

	replaying := m.Open(m.User(), heap.Nil)
	defer replaying.Close()
	defer func() {
		// What a failed record has numbered is about to be freed.
		m.Ledger.Variables.Truncate(j.lastObject)
		m.Ledger.Others.Truncate(j.lastObject)
		m.Ledger.Constraints.Truncate(j.serial)
	}()
	r.terms(flags)
	// Changes to clauses and global variables cannot be undone, so they are tried out first.
	rest := r.rest
	r.predicates(false)
	r.end()
	if err := take(); err != nil {
		return err
	}
	r.rest = rest
	r.finish(record.Position)
	replaying.Commit()
	return nil
}

// journalFor returns the journal of a machine, if a record is the next for it.
func journalFor(ctx context.Context, m *core.Machine, record Record, foreign func(term.Atom) bool) *journal {
	refuse := func(why string, args ...any) {
		panic(failure{fmt.Errorf("record %d "+why, append([]any{record.Position.Number}, args...)...)})
	}
	if journalOf(m) == nil {
		if record.after.Number > 0 {
			refuse("is out of order: this system has replayed none, or has changed its store since")
		}
		if err := Begin(ctx, m, foreign); err != nil {
			panic(failure{err})
		}
	}
	j := journalOf(m)
	switch {
	case record.after == j.Position:
	case record.after.Number < j.Number:
		refuse("is repeated: this system has had %d already", j.Number)
	case record.after.Number > j.Number:
		refuse("is out of order: the next for this system is %d", j.Number+1)
	case j.Number > 0:
		refuse("belongs to another journal, or to another branch of this one")
	case record.after.sum != 0 || len(m.Store.Since(&m.Heap, 0)) > 0:
		refuse("begins at another state: restore a snapshot of the writer first")
	default:
		// The writer began with nothing. What this program has loaded stays until a record replaces it.
		j = attach(m, record.after)
		j.noteUntold(nil)
	}
	return j
}

func (r *restorer) restoreCheckpoint(ctx context.Context) {
	at := Position{uint64(r.below(math.MaxInt)), r.fixed()}
	replay := &replayer{restorer: r}
	replay.wholeState(ctx, at, r.below(2*hasRules))
	// A replica that has begun by itself has its own table, to which the first record cannot refer.
	replay.j.rules.unsent = at.Number == 0
}

func (r *replayer) wholeState(ctx context.Context, at Position, flags int) {
	require(flags == isWhole|hasRules, "a whole state lacks its rules")
	Forget(r.m)
	r.libraries(ctx)
	r.replaceState(func() int {
		r.j = attach(r.m, Position{})
		r.j.listed = true
		r.terms(flags)
		r.finish(at)
		r.end()
		r.j.noteUntold(r.values)
		// A writer has no use for the list, and a replica makes it again.
		r.m.Ledger.Constraints, r.j.listed = heap.Numbered{}, false
		return len(r.m.Ledger.Variables.Words)
	})
}

// finish makes the changes that cannot be undone.
func (r *replayer) finish(at Position) {
	m, j := r.m, r.j
	m.Observer = nil
	defer func() { m.Observer = j }()
	// The writer's own calls of abolish_all_tables/0 are in no record.
	m.AbolishTables()
	r.predicates(true)
	var initial []heap.Word
	for _, v := range r.values {
		builtin.SetValue(m, v.key, v.value)
		if delete(j.values, v.key); v.initial && !builtin.IsInitial(m, v.key) {
			initial = append(initial, v.key)
		}
	}
	if initial != nil {
		builtin.SetInitial(m, initial...)
	}
	for _, serial := range j.exempt {
		if susp := r.constraint(serial); susp != 0 {
			store.Prolong(r.h, susp, j.serial, r.serial)
		}
	}
	j.exempt = append(j.exempt, r.exempt...)
	j.mustRewrite = j.needsWholeRecord() || r.differs
	j.Position, j.serial, j.lastObject, j.rules = at, r.serial, r.lastObject, r.table
	m.Store.SetSerial(j.serial)
	j.notePlace()
	if r.hasRules {
		j.seen = rulebook.Rules(m)
	}
}

// noteUntold counts as changes the predicates that the journal does not know, and the global variables
// that are not in told. Say that this machine's program declares :- dynamic seen/1, and the writer's did
// not. If this machine becomes the writer, seen/1 then goes into its first record.
func (j *journal) noteUntold(told []keyValue) {
	for _, p := range savedPredicates(j.m) {
		if _, known := j.known[nameOf(p)]; !known {
			j.ChangingClauses(p, 0)
		}
	}
	j.noteLoaded()
	isTold := map[heap.Word]bool{}
	for _, v := range told {
		isTold[v.key] = true
	}
	for _, key := range savedKeys(j.m) {
		if !isTold[key] {
			j.hold(key, 0)
		}
	}
	j.changedForGood = false
}

func (j *journal) noteLoaded() {
	for name, t := range j.predicates {
		t.isLoaded = true
		j.predicates[name] = t
	}
}

// NoteLoad is called before a machine that writes no journal loads a file, and its result
// afterwards. It lets a replica take back what the load does to known predicates.
func NoteLoad(m *core.Machine) (done func()) {
	j := journalOf(m)
	if j == nil {
		return func() {}
	}
	if j.frozen == nil {
		j.frozen = map[qualified]*clausedb.Set{}
	}
	for name := range j.known {
		if t := j.predicates[name]; j.frozen[name] == nil && !t.cleared && len(t.erased) == 0 {
			j.frozen[name] = name.proc(m).Freeze()
		}
	}
	return func() {
		j.noteLoaded()
		ForgetIfDiverged(m)
	}
}

// takeBackOwnChanges undoes what a replica's own loads and queries have done to global variables
// and clauses. Only those stay that its program has brought, and that the journal does not know.
func (j *journal) takeBackOwnChanges() {
	m := j.m
	for name, t := range j.predicates {
		if _, known := j.known[name]; known && j.frozen[name] == nil && (t.cleared || len(t.erased) > 0) {
			panic(failure{fmt.Errorf("this system has itself retracted clauses of %s: restore a snapshot of the writer first", place{"the predicate", name.module, name.Indicator})})
		}
	}
	m.Observer = nil
	defer func() { m.Observer = j }()
	for name, t := range j.predicates {
		p := name.proc(m)
		if _, known := j.known[name]; !known {
			if !t.isLoaded && isState(m, p, load.Libraries(m)) {
				m.Abolish(p)
				delete(j.predicates, name)
			}
		} else if p.Dynamic {
			if frozen := j.frozen[name]; frozen != nil {
				m.PutBack(p, frozen)
			}
			for _, c := range slices.Collect(p.ClauseSet().Since(t.clock)) {
				m.Erase(p, p.ClauseSet().Find(c.ID()))
			}
			delete(j.predicates, name)
		}
	}
	values, held := j.values, slices.Clone(m.Ledger.Held)
	j.values, j.frozen, m.Ledger.Held = nil, nil, m.Ledger.Held[:0]
	for key, at := range values {
		if held[at] != 0 || !builtin.IsInitial(m, key) {
			builtin.SetValue(m, key, held[at])
		} else if builtin.ValueOf(m, key) != 0 {
			j.hold(key, 0)
		}
	}
}

// listConstraints makes sure that constraints can be found by their serial numbers.
func (j *journal) listConstraints() {
	m := j.m
	if j.listed && j.moves == m.Store.Moves {
		return
	}
	exempted := j.moves.Exempted != m.Store.Moves.Exempted
	if m.Ledger.Constraints = (heap.Numbered{}); exempted {
		j.exempt = nil
	}
	for _, c := range m.Store.Since(&m.Heap, 0) {
		if m.Ledger.Constraints.Add(c.Susp, c.Serial); exempted && store.Inherits(&m.Heap, c.Susp) {
			j.exempt = append(j.exempt, c.Serial)
		}
	}
	j.mustRewrite = j.needsWholeRecord()
	j.listed, j.moves = true, m.Store.Moves
}
