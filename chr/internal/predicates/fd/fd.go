// Package fd is the solver of library(clpfd): constraints on integers. lib/clp/clpfd.pl has the
// rest of that library.
//
// A constrained variable has the attribute clpfd, whose value is its state:
//
//	fd1(Var, Min, Max, Holes, OnValue, OnBounds, OnDomain)
//
// The first four give its domain (domain.go). The others list the propagators to run when that
// shrinks (watch.go). A propagator is a term too (propagate.go), and narrows the domains of its operands.
// Changes are trailed assignments, so backtracking, the collector, clones and snapshots need to know
// nothing of this package. Snapshots hold these terms, so a change to them needs a new name for fd1.
//
// A copy of a term shares its ground parts, and may repeat the others. So each term that changes in
// place has a variable in it, and a propagator must be right even if it is one of several twins.
//
// Nothing in Go that lasts from one built-in to the next has a bearing on the solutions.
package fd

import (
	"math/rand/v2"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// solver is the scratch space of one machine.
type solver struct {
	*heap.Heap
	m *core.Machine

	quick, slow queue
	bindings    []binding
	equations   [][2]word
	// marks has the propagators in the queues, and the cells in spent: see mayWakeAgain.
	marks heap.Bitmap
	spent []int
	// settled is the running propagator, if it need not run again for what it narrows itself.
	// It does run again if it binds a variable.
	settled propagator
	// runs counts propagators since the last countRuns, and parts counts for takeStep.
	runs, parts int
	// untilSweep counts down the calls of addWatcher, and dice varies their number.
	untilSweep int
	dice       rand.PCG

	reader reader
	// claims has what is left to post of the constraint claimed.
	claims   []claim
	claimed  word
	support  support
	matching matching
	// current and common belong to sets.go, and given to its callers.
	current, common, given []span
	sum, open              []addend
	items, values          []word
	moved                  []propagator
	places                 []int32
	tasks                  []task
	levels                 []level
}

var solverKey = core.NewKey()

// Clone implements core.Extension.
func (s *solver) Clone(*core.Machine) core.Extension {
	return &solver{untilSweep: s.untilSweep, dice: s.dice}
}

// Install defines '$fd_install'/0, by which the library defines the rest as it loads.
func Install(m *core.Machine) { m.DefineReentrant("$fd_install", 0, install) }

// native makes a built-in of a function that may leave propagators due.
func native(f func(s *solver, a []word) bool) core.Det {
	return func(m *core.Machine, a []word) bool {
		s := m.Extension(solverKey).(*solver)
		s.Heap, s.m, s.parts, s.claimed = &m.Heap, m, 0, 0
		s.reset()
		ok := f(s, a) && s.propagate()
		m.CountSteps(uint64(s.runs))
		return ok
	}
}

func install(m *core.Machine, _ []word) bool {
	library := m.Context()
	if library.Name != module.LentAtom() || !library.Library {
		panic(term.PermissionError("create", "module", module.LentAtom()))
	}
	m.SetExtension(solverKey, new(solver))
	// What programs call has its own name in errors. The rest is in module system, to be called without a frame.
	public := func(functor word, f func(*solver, []word) bool) { m.DefineIn(library, functor.Indicator(), native(f)) }
	private := func(name string, arity int, f func(*solver, []word) bool) { m.Define(name, arity, native(f)) }
	for i := range relations {
		public(relations[i].functor, func(s *solver, a []word) bool { return s.relate(&relations[i], a[0], a[1], one) })
	}
	for _, c := range connectives {
		public(c.functor, func(s *solver, a []word) bool { return s.holds(s.build(c.functor, a...)) })
	}
	public(inFunctor, func(s *solver, a []word) bool { return s.restrict(s.needOperand(a[0]), s.readDomain(a[1])) })
	public(functor("ins", 2), (*solver).restrictAll)
	public(functor("sum", 3), func(s *solver, a []word) bool { return s.scalarProduct(0, a[0], a[1], a[2]) })
	public(functor("scalar_product", 4), func(s *solver, a []word) bool { return s.scalarProduct(a[0], a[1], a[2], a[3]) })
	public(functor("all_different", 1), func(s *solver, a []word) bool { return s.postDifferent(kindDifferent, s.operandsIn(a[0])) })
	public(functor("all_distinct", 1), func(s *solver, a []word) bool { return s.postDifferent(kindDistinct, s.operandsIn(a[0])) })
	public(functor("circuit", 1), func(s *solver, a []word) bool { return s.postCircuit(s.operandsIn(a[0])) })
	public(functor("element", 3), (*solver).postElement)
	public(tuplesFunctor, (*solver).postTables)
	public(functor("attr_unify_hook", 2), (*solver).unified)
	public(functor("fd_var", 1), func(s *solver, a []word) bool { return s.findState(a[0]) != 0 })
	public(functor("fd_inf", 2), reflection(inf, func(s *solver, x word) word { return s.bounds(x).lo }))
	public(functor("fd_sup", 2), reflection(sup, func(s *solver, x word) word { return s.bounds(x).hi }))
	public(functor("fd_size", 2), reflection(sup, (*solver).sizeOf))
	public(functor("fd_degree", 2), reflection(zero, func(s *solver, x word) word {
		if _, st := s.look(x); st != 0 {
			return heap.Int(int64(s.degree(st)))
		}
		return zero
	}))
	public(functor("fd_dom", 2), func(s *solver, a []word) bool {
		if s.given = append(s.given[:0], span{inf, sup}); !s.isFree(a[0]) {
			s.given = s.appendDomain(s.given[:0], a[0])
		}
		return s.Unify(a[1], s.writeDomain(s.given))
	})
	public(functor("make_propagator", 2), func(s *solver, a []word) bool {
		return s.Unify(a[1], heap.Pointer(heap.TagStruct, s.newPropagator(kindCustom, 0, a[0])))
	})
	public(functor("init_propagator", 2), func(s *solver, a []word) bool {
		s.watch(s.needCustom(a[1]), onDomain, a[0])
		return true
	})
	public(functor("trigger_once", 1), func(s *solver, a []word) bool {
		s.schedule(s.needCustom(a[0]))
		return true
	})
	private("$fd_finite", 1, (*solver).areFinite)
	private("$fd_choose", 5, (*solver).choose)
	private("$fd_branch", 5, (*solver).branch)
	private("$fd_goals", 3, (*solver).goals)
	private("$fd_spans", 2, (*solver).listSpans)
	private("$fd_lex", 1, global(kindLex, onBounds))
	private("$fd_apart", 1, global(kindApart, onBounds))
	private("$fd_cumulative", 1, global(kindCumulative, onBounds))
	private("$fd_cardinality", 1, func(s *solver, a []word) bool {
		p := s.post(kindCardinality, onDomain, s.itemsIn(a[0])...)
		s.watch(p, onBounds, s.Args(s.operands(p)[2])...)
		return true
	})
	return true
}

// global posts a propagator whose operands the library has checked and put in a list.
func global(k kind, event int) func(*solver, []word) bool {
	return func(s *solver, a []word) bool {
		s.post(k, event, s.itemsIn(a[0])...)
		return true
	}
}

// isFree reports whether w is a variable that this solver has not met.
func (s *solver) isFree(w word) bool { return w.IsVar() && s.findState(w) == 0 }

// reflection reports on a domain, and leaves a free variable as it is.
func reflection(ifFree word, report func(*solver, word) word) func(*solver, []word) bool {
	return func(s *solver, a []word) bool {
		if s.isFree(a[0]) {
			return s.Unify(a[1], ifFree)
		}
		return s.Unify(a[1], report(s, a[0]))
	}
}

func (s *solver) needCustom(w word) propagator {
	if !s.HasFunctor(w, heap.Functor(atomPropagator, propagatorOperands)) || s.kindOf(w.Addr()) != kindCustom {
		panic(s.TypeError("propagator", w))
	}
	return w.Addr()
}

// itemsIn returns the dereferenced elements of a list, in the storage of s.items.
func (s *solver) itemsIn(list word) []word {
	if _, tail := s.SkipList(list); tail != heap.Nil {
		s.Items(list) // It raises the error.
	}
	for s.items, list = s.items[:0], s.Deref(list); list.IsList(); list = s.Tail(list) {
		s.items = append(s.items, s.Head(list))
	}
	return s.items
}

// operandsIn is itemsIn for a list of integers and variables.
func (s *solver) operandsIn(list word) []word {
	for _, w := range s.itemsIn(list) {
		s.needOperand(w)
	}
	return s.items
}

func (s *solver) restrictAll(a []word) bool {
	xs, set := s.operandsIn(a[0]), s.readDomain(a[1])
	for _, x := range xs {
		if s.Poll(); !s.restrict(x, set) {
			return false
		}
	}
	return true
}

// listSpans is '$fd_spans'(+Domain, -Spans), with a term Lo..Hi for each.
func (s *solver) listSpans(a []word) bool {
	s.items = s.items[:0]
	for _, r := range s.readDomain(a[0]) {
		s.items = append(s.items, s.build(rangeFunctor, r.lo, r.hi))
	}
	return s.Unify(a[1], s.NewList(s.items, heap.Nil))
}
