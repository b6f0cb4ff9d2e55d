package snapshot

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/clausedb"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// replayer reads the body of one record.
type replayer struct {
	*restorer
	j *journal
	// What the journal will know after it.
	serial, lastObject int64
	table              ruleTable
	hasRules           bool
	values             []keyValue
	exempt             []int64
	// differs says that the rules here have made constraints wait for more than the writer's.
	differs bool

	lastReference int64
}

type keyValue struct {
	key, value heap.Word
	initial    bool
}

// terms reads all the sections before the predicates. What it does can be undone.
func (r *replayer) terms(flags int) {
	j := r.j
	r.atomTable()
	if r.table, r.hasRules = j.rules, flags&hasRules != 0; r.hasRules {
		r.table = r.readRules(j.rules)
	}
	r.serial, r.lastObject = int64(r.below(store.MaxSerial/2)), int64(r.below(heap.MaxInt))
	require(r.serial >= j.serial && r.lastObject >= j.lastObject, "its numbers go back")
	kinds := r.kinds(r.table.met, IsBare(r.m))
	if IsBare(r.m) {
		for _, k := range kinds {
			j.wakes[qualified{k.Module, k.Indicator}] = k.past.Wakes
		}
	}
	r.objects()
	r.oldTerms()
	added := r.newConstraints(kinds)
	r.histories()
	// Exemptions that the writer has given go before those that these rules would.
	for _, a := range added {
		r.inherit(a)
	}
	r.newWatchers()
	r.readValues()
}

// after reads the gap from one of a rising list of numbers to the next, which must be above low
// and at most high.
func (r *replayer) after(last, low, high int64) int64 {
	next := last + int64(r.below(heap.MaxInt))
	require(next > max(last, low) && next <= high, "its numbers are out of order")
	return next
}

func (r *replayer) objects() {
	h, number, owed := r.h, int64(0), 0
	var made []heap.Word
	for range r.count() {
		h.Poll()
		number = r.after(number, r.j.lastObject, r.lastObject)
		var w heap.Word
		switch tag := r.below(tagShared); tag {
		case tagVariable:
			if w = h.NewVar(); r.flag() {
				w = h.AttVar(w)
			}
		case tagString:
			w = r.leaf(tag)
		case tagListCell:
			w = h.NewBlank(term.Cons, 2)
		default:
			name, arity := r.atom(), r.count()
			// Each argument takes a byte, so a small record cannot ask for much memory.
			owed += arity
			require(tag == tagCompound && arity > 0 && arity <= heap.MaxArity && owed <= len(r.rest), "a compound lacks its arguments")
			w = h.NewBlank(name, arity)
		}
		h.Ledger.For(w).Add(w, number)
		made = append(made, w)
	}
	for _, w := range made {
		h.Poll()
		for i := range argumentsOf(h, w) {
			r.assign(w, i, r.term())
		}
	}
}

func (r *replayer) assign(owner heap.Word, position int, value heap.Word) {
	if owner.IsVar() {
		r.h.SetAttrs(owner, value)
	} else {
		r.h.SetArg(owner, position, value)
	}
}

func (r *replayer) term() heap.Word {
	if tag := r.below(tagReference + 1); tag != tagReference {
		return r.leaf(tag)
	}
	return r.reference()
}

// reference returns an object. A variable of the writer's may be bound here, to one that has room
// for the constraints of other rules.
func (r *replayer) reference() heap.Word {
	r.lastReference += r.signed()
	w := r.h.Ledger.Others.Find(r.lastReference)
	if w == 0 {
		w = r.h.Ledger.Variables.Find(r.lastReference)
	}
	require(w != 0, "it refers to a term that this system does not have")
	return r.h.Deref(w)
}

// constraint returns the one with a serial number, or 0 if that is not in the store.
func (r *replayer) constraint(serial int64) heap.Word {
	if susp := r.h.Ledger.Constraints.Find(serial); susp != 0 && store.Alive(r.h, susp) {
		return susp
	}
	return 0
}

func (r *replayer) oldTerms() {
	h, s, serial := r.h, &r.m.Store, int64(0)
	for range r.count() {
		serial = r.after(serial, 0, r.j.serial)
		susp := r.constraint(serial)
		require(susp != 0, "it removes a constraint that this system does not have")
		s.Remove(h, s.TypeOf(h, susp), susp)
	}
	var bound []heap.Word
	for range r.count() {
		v, value := r.reference(), r.term()
		require(v.IsVar() && v != value, "it binds a variable that this system has bound")
		if h.Assign(v.Addr(), value); v.IsAttVar() {
			bound = append(bound, v)
		}
	}
	for range r.count() {
		owner := r.reference()
		position := r.below(len(argumentsOf(h, owner)))
		if r.assign(owner, position, r.term()); owner.IsCompound() {
			s.NoteChange(h, owner)
		}
	}
	for _, v := range bound {
		s.Rebind(h, v, nil)
	}
}

// newcomer is a constraint that the rules here watch, and how the writer's did.
type newcomer struct {
	susp heap.Word
	kind kind
}

func (r *replayer) newConstraints(kinds []kind) (watched []newcomer) {
	h, serial := r.h, int64(0)
	var args []heap.Word
	for range r.count() {
		h.Poll()
		serial = r.after(serial, r.j.serial, r.serial)
		k := kinds[r.below(len(kinds))]
		k.past.Watched, k.past.Until = r.flag(), r.serial
		args = args[:0]
		for range k.Arity {
			args = append(args, r.term())
		}
		susp := r.m.Store.InsertAt(h, k.Type, args, serial)
		if h.Ledger.Constraints.Add(susp, serial); store.Watched(h, susp) {
			watched = append(watched, newcomer{susp, k})
		} else {
			k.Inherit(h, susp, k.past)
		}
	}
	return watched
}

func (r *replayer) inherit(c newcomer) {
	if c.kind.Inherit(r.h, c.susp, c.kind.past) {
		r.exempt, r.differs = append(r.exempt, store.SerialOf(r.h, c.susp)), true
	}
	r.differs = r.differs || !c.kind.past.Watched
}

func (r *replayer) histories() {
	h := r.h
	ourID := func(id int, susp heap.Word) int64 { return r.table.ourID(r.m.Store.TypeOf(h, susp).Module, int64(id)) }
	var susps []heap.Word
	for range r.count() {
		h.Poll()
		rule := r.below(heap.MaxInt)
		susps = susps[:0]
		for range r.below(maxHeads) {
			susps = append(susps, r.constraint(int64(r.below(store.MaxSerial))))
		}
		if require(rule > 0 && len(susps) > 0, "a firing is malformed"); !slices.Contains(susps, 0) {
			store.Replay(h, ourID(rule, susps[0]), susps)
		}
	}
	for range r.count() {
		rule, count, susp, until := r.below(heap.MaxInt), r.count(), r.constraint(int64(r.below(store.MaxSerial))), r.below(store.MaxSerial)
		require(rule > 0 && count == 2 && susp != 0, "an exemption is malformed")
		store.Exempt(h, susp, ourID(rule, susp), int64(until))
	}
}

func (r *replayer) newWatchers() {
	for range r.count() {
		v, serial := r.reference(), int64(0)
		var susps []heap.Word
		for range r.count() {
			r.h.Poll()
			serial = r.after(serial, r.j.serial, r.serial)
			susp := r.constraint(serial)
			require(v.IsVar() && susp != 0 && store.Watched(r.h, susp), "a variable lists the wrong constraints")
			susps = append(susps, susp)
		}
		r.m.Store.AddWatchers(r.h, v, susps)
	}
}

func (r *replayer) readValues() {
	for range r.count() {
		var v keyValue
		if tag := r.below(tagShared); tag == tagCompound {
			v.key = heap.Functor(r.atom(), r.below(heap.MaxArity+1))
		} else {
			v.key = r.leaf(tag)
		}
		action := r.below(initialDeleted + 1)
		if v.initial = action == initialDeleted; action == valueSet {
			v.value = r.term()
		}
		isCount := v.value == 0 || v.value.IsAtom() || r.m.IsNumber(v.value)
		require(v.key.IsAtom() && !isCache(v.key) || !v.key.IsAtom() && !v.key.IsPointer() && isCount && !v.initial, "a global variable or a counter is malformed")
		r.values = append(r.values, v)
	}
}

// predicates reads the last section. Unless it is to apply the changes, it makes sure that they can be.
func (r *replayer) predicates(apply bool) {
	m := r.m
	var room int64
	seen := map[*core.Proc]bool{}
	for range r.count() {
		p := m.Proc(m.Module(r.name()), r.indicator())
		require(!seen[p], "a predicate comes twice")
		seen[p] = true
		room += r.predicate(p, apply)
	}
	if !apply && len(seen)+len(r.values) > 0 {
		const valueBytes = 256
		m.Afford(max(room, 0) + valueBytes*int64(len(r.values)))
	}
}

// predicate returns the most memory that its changes take.
func (r *replayer) predicate(p *core.Proc, apply bool) (room int64) {
	m, name, action := r.m, nameOf(p), r.below(dropPredicate+1)
	numbers, known := r.j.known[name]
	wanted := action != dropPredicate && !staysOut(m, p)
	if wanted {
		r.needDynamic(p)
	}
	if action != editPredicate || !known || !p.Dynamic {
		numbers = clauseNumbers{}
		if room = -p.ClauseSet().Bytes(); apply && wanted {
			r.empty(p)
		}
	}
	number := int64(0)
	for range r.count() {
		if number = r.after(number, 0, heap.MaxInt); wanted {
			c := numbers.find(p, uint64(number))
			require(c.Exists(), "it erases a clause that this system does not have")
			if room -= clausedb.Cost(c.Record()); apply {
				m.Erase(p, c)
			}
		}
	}
	number = 0
	var largest int64
	for range r.count() {
		m.Poll()
		number = r.after(number, 0, heap.MaxInt)
		top, front, origin := m.Top, r.flag(), r.origin()
		if clause := r.clause(); wanted && apply {
			c := m.InsertClause(p, clause, front, origin)
			require(c.Exists(), "a clause is not of its predicate")
			numbers = numbers.withAdded(c.ID(), uint64(number))
		} else if wanted {
			cost := m.ClauseCost(p, clause)
			require(cost > 0, "a clause is not of its predicate")
			room, largest = room+cost, max(largest, cost)
		}
		m.Top = top
	}
	if apply {
		delete(r.j.predicates, name)
		if delete(r.j.known, name); wanted {
			r.j.known[name] = numbers.tidied(p)
		} else if known && p.Dynamic && !staysOut(m, p) {
			m.Abolish(p)
		}
	}
	// A clause is built on the heap before it is stored.
	return room + 2*largest
}
