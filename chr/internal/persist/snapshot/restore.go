package snapshot

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/read/load"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// restorer reads one body.
type restorer struct {
	termReader
	m *core.Machine
	// constraints are the suspensions so far, oldest first.
	constraints []heap.Word
}

// Restore replaces the state of an idle machine by what Read or Encode has returned. If
// it fails, or panics as an allocation may, the machine is left half changed, and
// the caller must revert it.
func Restore(ctx context.Context, m *core.Machine, f File) (err error) {
	defer catch(&err)
	r := newRestorer(m, f.body[0])
	if len(f.body) > 1 {
		r.rest = slices.Concat(f.body...)
	}
	Forget(m)
	m.AbolishTables()
	if f.version == journalVersion {
		r.restoreCheckpoint(ctx)
		return nil
	}
	r.libraries(ctx)
	r.replaceState(func() int {
		r.atomTable()
		r.liveTerms()
		variables := len(r.vars)
		r.database()
		r.end()
		return variables
	})
	return nil
}

func newRestorer(m *core.Machine, body []byte) *restorer {
	return &restorer{termReader: termReader{input: input{body}, h: &m.Heap}, m: m}
}

func (r *restorer) libraries(ctx context.Context) {
	for range r.count() {
		if err := load.Library(ctx, r.m, r.text()); err != nil {
			panic(failure{err})
		}
	}
}

func (r *restorer) atomTable() {
	r.atoms = []term.Atom{term.Nil}
	for range r.count() {
		r.m.Poll()
		r.atoms = append(r.atoms, r.m.NewAtom(r.text()).LentAtom())
	}
}

func (r *restorer) end() { require(len(r.rest) == 0, "other data follows its last section") }

// replaceState has build make a new state. Tables that grow leave garbage, and nothing can be
// collected meanwhile. So the memory limit is tripled until then, and only what is left must fit.
// build returns how many variables it has made.
func (r *restorer) replaceState(build func() (variables int)) {
	m := r.m
	extra, _ := m.Extension(allowanceKey).(allowance)
	limit := m.Limit() - int64(extra)
	r.discardState()
	m.SetLimit(limit + 2*min(limit, (math.MaxInt64-limit)/2))
	defer func() {
		m.SetExtension(allowanceKey, extra)
		m.SetLimit(limit + int64(extra))
	}()
	restoring := m.Open(m.User(), heap.Nil)
	defer restoring.Close()
	// Sharing constants takes time, and a file that is smaller than this is far from the limit.
	if int64(len(r.rest)) > limit/256 {
		r.constants = map[constant]heap.Word{}
	}
	variables := build()
	restoring.Commit()
	rulebook.Settle(m)
	if m.Used() > limit/2 {
		m.CollectNow()
	}
	// A sixteenth of the limit is room for a query.
	extra = allowance(max(0, min(variableBytes*int64(variables), m.Used()+limit/16-limit, limit)))
	if m.Used() > limit+int64(extra) {
		panic(failure{ErrTooLarge})
	}
}

// allowance is the number of bytes by which the last restore has raised the memory limit. An unbound
// variable that lay in an argument of a compound comes back with a cell of its own, so a state
// can need that much more than it did when it was saved.
type allowance int64

const variableBytes = 8

var allowanceKey = core.NewKey()

// Clone implements core.Extension.
func (a allowance) Clone(*core.Machine) core.Extension { return a }

// Revertible implements core.Revertible.
func (allowance) Revertible() {}

// discardState frees the old state first, so that the limit need not hold both.
// It spares what the program defines as it loads, which the snapshot may be too
// old to know of.
func (r *restorer) discardState() {
	m := r.m
	discarding := m.Open(m.User(), heap.Nil)
	defer discarding.Close()
	m.Store.Clear(r.h)
	m.Store.SetSerial(0)
	for _, key := range savedKeys(m) {
		if !builtin.IsInitial(m, key) {
			builtin.SetValue(m, key, 0)
		}
	}
	for _, p := range savedPredicates(m) {
		m.RemoveClauses(p, func(origin term.Origin) bool { return origin != term.Origin{} })
	}
	discarding.Commit()
	rulebook.Settle(m)
	m.CollectNow()
}

// name reads an atom that is kept outside the heap.
func (r *restorer) name() term.Atom { return r.atom().Pin() }

func (r *restorer) indicator() term.Indicator {
	return term.Indicator{Name: r.name(), Arity: r.below(heap.MaxArity + 1)}
}

func (r *restorer) liveTerms() {
	m := r.m
	for range r.count() {
		if r.flag() {
			r.vars = append(r.vars, m.AttVar(m.NewVar()))
		} else {
			r.vars = append(r.vars, m.NewVar())
		}
	}
	r.store()
	for _, v := range r.vars {
		if v.IsAttVar() {
			r.attributes(v)
			r.watchers(v)
		}
	}
	for range r.count() {
		name, value := heap.Atom(r.atom()), heap.Word(0)
		if r.flag() {
			value = r.read()
		}
		if !isCache(name) {
			builtin.SetValue(m, name, value)
		}
	}
	for range r.count() {
		key, value := m.Deref(r.read()), m.Deref(r.read())
		require((key.IsCallable() || key.IsInt()) && (value.IsAtom() || m.IsNumber(value)), "a counter is malformed")
		builtin.SetCounter(m, key, value)
	}
}

func (r *restorer) attributes(v heap.Word) {
	var last heap.Word
	for range r.count() {
		att := r.m.NewStruct(attFunctor.Name(), heap.Atom(r.atom()), r.read(), heap.Nil)
		if last == 0 {
			r.m.SetAttrs(v, att)
		} else {
			r.m.SetArg(last, 2, att)
		}
		last = att
	}
}

func (r *restorer) watchers(v heap.Word) {
	var susps []heap.Word
	previous := -1
	for range r.count() {
		r.m.Poll()
		number := r.below(len(r.constraints))
		require(number > previous && store.Watched(r.h, r.constraints[number]), "a variable lists the wrong constraints")
		susps, previous = append(susps, r.constraints[number]), number
	}
	r.m.Store.AddWatchers(r.h, v, susps)
}

func (r *restorer) database() {
	m := r.m
	for range r.count() {
		p := m.Proc(m.Module(r.name()), r.indicator())
		wanted := !staysOut(m, p)
		if wanted {
			r.empty(p)
		}
		for range r.count() {
			m.Poll()
			top, origin := m.Top, r.origin()
			if clause := r.clause(); wanted {
				require(m.InsertClause(p, clause, false, origin).Exists(), "a clause is not of its predicate")
			}
			m.Top = top
		}
	}
}

// empty makes p a dynamic predicate without clauses.
func (r *restorer) empty(p *core.Proc) {
	r.needDynamic(p)
	r.m.SetDynamic(p)
	r.m.RemoveClauses(p, nil)
}

// needDynamic refuses a predicate that cannot be made dynamic.
func (r *restorer) needDynamic(p *core.Proc) {
	hidden := r.m.Visible(r.m.System(), p.Indicator)
	if !p.Dynamic && (p.NumClauses() > 0 || p.IsBuiltin() || hidden != nil && hidden.IsControl()) {
		panic(failure{fmt.Errorf("the snapshot holds %s, which is no longer dynamic", place{"the predicate", p.Module.Name, p.Indicator})})
	}
}

func (r *restorer) origin() (origin term.Origin) {
	if r.flag() {
		origin.File, origin.Line, origin.Column = r.atom().String(), r.below(math.MaxInt32), r.below(math.MaxInt32)
		origin.Label = r.atom().String()
	}
	return origin
}

// clause reads a term that has a scope to itself.
func (r *restorer) clause() heap.Word {
	r.constants = nil // The cells of a clause are used again for the next.
	r.vars, r.shared = r.vars[:0], r.shared[:0]
	left, count := len(r.rest), r.count()
	for range count {
		r.vars = append(r.vars, r.m.NewVar())
	}
	clause := r.read()
	require(count <= left-len(r.rest), "a clause lacks its variables")
	return clause
}
