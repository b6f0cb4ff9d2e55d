// Package rulebook remembers the loaded CHR programs, and tells observers what their rules do.
//
// Ordinary compiled rules have no hooks at all. This package keeps the source of each program, so
// that it can put a variant with hooks in its place when tracing starts, and the ordinary one back
// when it stops. The hooks make the events of events.go. Those of followed code, the variant with
// the most, also record derivations: see follow.go.
package rulebook

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/predicates/textio"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

var stateKey = core.NewKey()

// state is what a machine knows about its CHR programs.
type state struct {
	// programs are in order of loading. The index of each is its ID.
	programs []program
	ledger
	// unsettled says that Settle has work to do.
	unsettled bool
	// derivedBy has the marks of the rules by which the stored constraints were derived. mayBeStale says
	// that other rules or another state have come since, and mustRederive that equal marks prove nothing. See derived.go.
	derivedBy                []chrcompiler.Propagation
	mayBeStale, mustRederive bool
	maxSteps                 uint64

	Observer
	// leash has a bit for each Kind at which the debugger is to stop.
	leash   uint8
	isMuted bool
	// roots is the first of the heap's globals that are listed below.
	roots int
	// These are the latest numbers of a variable's name, a constraint and an event, and that of the last event not undone.
	lastName, lastID, lastSeq, standing int64
	// failure is the LastFailure, and failures counts those since Begin.
	failure  *Proofs
	failures int
}

// The globals of the heap that a state has.
const (
	namesRoot = iota // see nameVariables
	clockRoot        // see reportUndo
	frameRoot
	removedRoot // see KeepRemoved
	rootCount
)

// program is the CHR part of one file.
type program struct {
	// These are never modified, and clones share them.
	unit           chrcompiler.Unit
	source         *rulemodel.Program
	rules          []term.Origin
	constraints    []term.Indicator
	propagations   []chrcompiler.Propagation
	expand         Expansion
	removers       map[term.Indicator]term.Atom
	rederivation   term.Term
	derivesByCalls bool
	// serial is higher for a program that was loaded later.
	serial uint64
	// counts has an entry for each rule if the loader asked for instrumented code.
	counts []count
	// swapped holds the predicates that the tracer added, which the loader does
	// not know of. It is replaced and never modified.
	swapped []term.Indicator
}

// Expansion does to the body of a generated clause what the loader does. Nil leaves it alone.
type Expansion func(m *core.Machine, module *core.Module, body term.Term) term.Term

type count struct{ tries, firings int64 }

// Clone implements core.Extension. The twin counts from zero.
func (s *state) Clone(*core.Machine) core.Extension {
	twin := *s
	twin.programs = slices.Clone(s.programs)
	for i := range twin.programs {
		twin.programs[i].counts = make([]count, len(s.programs[i].counts))
	}
	return &twin
}

// Revertible implements core.Revertible.
func (*state) Revertible() {}

// Backup returns a function that takes an idle machine back to now, with its profile. Observers hear
// what that undoes, and get no number twice.
func Backup(m *core.Machine) (revert func()) {
	backup, counts := m.Backup(), [][]count{}
	for _, p := range stateOf(m).programs {
		counts = append(counts, p.counts)
	}
	return func() {
		old := stateOf(m)
		m.Revert(backup)
		s := stateOf(m)
		for id := range s.programs {
			s.programs[id].counts = counts[id]
		}
		s.lastName, s.lastID, s.lastSeq, s.standing = old.lastName, old.lastID, old.lastSeq, old.standing
		_ = ReportUndo(m, true) // There is nothing left to stop.
	}
}

func stateOf(m *core.Machine) *state { return m.Extension(stateKey).(*state) }

// Install defines the built-ins behind chr_trace/0 and instrumented code.
func Install(m *core.Machine) {
	m.Define(chrcompiler.TypeTest.Name.String(), chrcompiler.TypeTest.Arity, testType)
	s := &state{ledger: ledger{last: map[term.Atom]int64{}}}
	for range rootCount {
		s.roots = m.NewGlobal() - (rootCount - 1)
	}
	m.SetExtension(stateKey, s)
	installFollowing(m)
	m.DefineReentrant("$chr_leash", 1, setLeash)
	textio.DefineListing(m, listRules)
	m.DefineReentrant("$chr_trace", 1, switchTracing)
	m.Define("$chr_on_active", 2, onActive)
	m.Define("$chr_on_try", 2, onTry)
	m.Define("$chr_on_withdraw", 1, onWithdraw)
	m.Define("$chr_on_fire", 4, onFire)
}

// Compile is chrcompiler.Compile for a unit that is about to be loaded into m. With
// Options.Instrument, its rules are profiled.
func Compile(m *core.Machine, unit chrcompiler.Unit, expand Expansion) chrcompiler.Program {
	s := stateOf(m)
	id := slices.IndexFunc(s.programs, program.isForgotten)
	if id < 0 {
		id = len(s.programs)
		s.programs = append(s.programs, program{})
	}
	unit.Options.ID = id

	// A later compilation must get the same answers, and in a clone it must not
	// ask this machine for them.
	defined, bodies := answers[bool]{}, answers[[]term.Term]{}
	unit.Defined, unit.Bodies = defined.recording(unit.Defined), bodies.recording(bodiesIn(m, m.Module(unit.Module)))
	unit.Identify, s.unsettled = s.identify, true
	// If it is cancelled, the history must still be there for the next attempt.
	ledger := s.ledger
	defer func() { s.ledger = ledger }()
	held := answers[chrcompiler.Holding]{}
	unit.Held = held.recording(func(pi term.Indicator) chrcompiler.Holding { return holdingOf(m, unit.Module, pi) })
	compiled := s.variant(unit)
	ledger = s.ledger
	unit.Defined, unit.Bodies, unit.Held, unit.Poll = defined.replay, bodies.replay, held.replay, nil
	propagations := compiled.Propagations
	unit.Identify = func(rules []chrcompiler.Propagation) { copy(rules, propagations) }

	s.programs[id] = program{
		unit: unit, source: compiled.Source, rules: compiled.Rules, constraints: compiled.Constraints, propagations: propagations, expand: expand,
		removers: compiled.Removers, rederivation: compiled.Rederivation, derivesByCalls: compiled.DerivesByCalls, serial: m.Generation(),
	}
	if compiled.Rederivation != nil {
		// Derivations are to have the new names and places of the rules, which the marks do not cover.
		s.mayBeStale, s.mustRederive = true, s.mustRederive || s.follows()
	}
	DoubtCalls(m)
	if unit.Options.Instrument {
		s.programs[id].counts = make([]count, len(compiled.Rules))
	}
	return compiled
}

// answers are what the compiler was told about predicates.
type answers[T any] map[term.Indicator]T

func (a answers[T]) recording(ask func(term.Indicator) T) func(term.Indicator) T {
	return func(pi term.Indicator) T {
		if _, asked := a[pi]; !asked && ask != nil {
			a[pi] = ask(pi)
		}
		return a[pi]
	}
}

func (a answers[T]) replay(pi term.Indicator) T { return a[pi] }

// largestInspected is how many clauses a predicate may have before it is taken
// for a table of facts.
const largestInspected = 256

// bodiesIn returns the clause bodies of the user's predicates as a module sees them.
func bodiesIn(m *core.Machine, module *core.Module) func(term.Indicator) []term.Term {
	return func(pi term.Indicator) (bodies []term.Term) {
		p := m.Visible(module, pi)
		if p == nil || p.IsBuiltin() || p.Module.Library || p.NumClauses() > largestInspected {
			return nil
		}
		for _, clause := range m.Clauses(p) {
			if parts, ok := term.Match(clause, term.Neck, 2); ok {
				bodies = append(bodies, parts[1])
			}
		}
		return bodies
	}
}

// Forget drops the program that a file loaded into a module, when the file is
// unloaded. The function wrote recognises the file's positions.
func Forget(m *core.Machine, module term.Atom, wrote func(term.Origin) bool) {
	s := stateOf(m)
	for id, p := range s.programs {
		if p.isForgotten() || p.unit.Module != module || !wrote(term.Origin{Position: p.unit.Items[0].Pos}) {
			continue
		}
		for _, pi := range p.swapped {
			m.RemoveClauses(m.Proc(m.Module(module), pi), func(origin term.Origin) bool { return !wrote(origin) })
		}
		s.programs[id], s.unloaded, s.unsettled = program{}, slices.DeleteFunc(slices.Concat(p.propagations, s.unloaded), isMark), true
		s.mayBeStale = s.mayBeStale || p.rederivation != nil
		for _, pi := range p.constraints {
			if !s.declares(module, pi) {
				m.Store.MakeDormant(chrcompiler.StoreName(module, pi))
			}
		}
	}
}

// isForgotten reports whether the program's ID is free for another.
func (p program) isForgotten() bool { return len(p.unit.Items) == 0 }

// variant compiles a unit to suit the present observers.
func (s *state) variant(unit chrcompiler.Unit) chrcompiler.Program {
	unit.Options = s.withHooks(unit.Options)
	return chrcompiler.Compile(unit)
}

// recompile is variant for a program that has been loaded. It expands goals as the loader did, so it may run queries.
func (s *state) recompile(m *core.Machine, p program) chrcompiler.Program {
	compiled := s.variant(p.unit)
	if p.expand == nil {
		return compiled
	}
	for i, c := range compiled.Clauses {
		head, body := term.HeadAndBody(c.Term)
		err := m.Attempt(func() { compiled.Clauses[i].Term = term.Neck.Of(head, p.expand(m, m.Module(p.unit.Module), body)) })
		// What only a load may do, such as compile_aux_clauses/1, is refused now. That body stays as it was written.
		if err != nil && !isRefusal(err) {
			core.Rethrow(err)
		}
	}
	return compiled
}

func isRefusal(err error) bool {
	e, isThrown := err.(*term.Exception)
	return isThrown && term.Key(e.Ball) == "error/2" && term.Key(term.Args(e.Ball)[0]) == "permission_error/3"
}

func (s *state) withHooks(o chrcompiler.Options) chrcompiler.Options {
	o.Follow, o.ReportFirings = s.follows(), s.OnFire != nil
	o.Instrument = o.Instrument || s.Trace && !o.Follow
	return o
}

// IsDeclaration reports whether an origin is that of a constraint's own predicates, outside any rule.
func IsDeclaration(m *core.Machine, origin term.Origin) bool {
	return slices.ContainsFunc(stateOf(m).programs, func(p program) bool {
		return slices.ContainsFunc(p.constraints, func(pi term.Indicator) bool { return pi.String() == origin.Label }) &&
			slices.ContainsFunc(p.unit.Items, func(item rulemodel.Item) bool { return item.Pos.File == origin.File })
	})
}
