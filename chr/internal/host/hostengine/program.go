package hostengine

import (
	"context"
	"fmt"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/bridge"
	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// The predicates that lowered clauses call. A routine's clause reads
//
//	Name(Self) :- '$enter'(Self, Head, Last), '$call'(Site, Goal), !, ...
//
// where Self is an activation, Last says whether this is the last clause, and
// Site is the Go function that runs Goal.
var (
	hostEnter   = engine.NewAtom("$enter")
	hostSite    = engine.NewAtom("$call")
	hostBarrier = engine.NewAtom("$barrier")
	hostUnder   = engine.NewAtom("$under")
	hostCut     = engine.NewAtom("!")
	hostFalse   = engine.NewAtom("false")
)

// loweredProgram is the program as clauses of a VM of the host. That VM is not
// the one that users see, whose names and built-ins are theirs. Predicates are
// lowered when first called, and all anew once the program has changed.
type loweredProgram struct {
	m          *core.Machine
	vm         engine.VM
	generation uint64
	routines   int
	entries    map[*core.Proc]*entry
	targets    map[callee]target
}

// callee is a name as called from a module.
type callee struct {
	module *core.Module
	name   engine.Atom
	arity  int
}

// target is what runs a callee. The zero target is the core.
type target struct {
	entry  *entry
	native native
	// refused says that the callee changes a term in place. The host's terms
	// cannot change, and the core would change only its copy.
	refused bool
	// qualified lists the arguments that must carry the caller's module.
	qualified []int
}

var assigns = map[term.Indicator]bool{
	term.NewIndicator("setarg", 3): true, term.NewIndicator("nb_setarg", 3): true, term.NewIndicator("nb_linkarg", 3): true,
}

// entry is a routine that the VM has.
type entry struct {
	vm      *engine.VM
	name    engine.Atom
	barrier bool
}

// site runs one goal of a lowered clause.
type site struct {
	hostterm.Opaque
	run func(s *session, goal engine.Term, k engine.Cont, env *engine.Env) *engine.Promise
}

func newLoweredProgram(m *core.Machine) *loweredProgram {
	p := &loweredProgram{m: m, generation: m.Generation(), entries: map[*core.Proc]*entry{}, targets: map[callee]target{}}
	p.vm.Register3(hostEnter, enterClause)
	p.vm.Register1(hostUnder, underBarrier)
	p.vm.Register2(hostSite, func(_ *engine.VM, at, goal engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return at.(*site).run(sessionOf(env), goal, k, env)
	})
	self := engine.NewVariable()
	p.assert(hostBarrier.Apply(self), hostUnder.Apply(self), hostCut, hostBarrier.Apply(self))
	return p
}

func (p *loweredProgram) assert(head engine.Term, goals ...engine.Term) {
	if _, err := engine.Assertz(&p.vm, hostterm.Neck.Apply(head, hostterm.Chain(hostterm.Comma, goals)), engine.Success, nil).Force(context.Background()); err != nil {
		panic(bridge.Exception(p.m, err))
	}
}

// target finds what a call runs.
func (p *loweredProgram) target(c callee) target {
	t, known := p.targets[c]
	if known {
		return t
	}
	m := p.m
	proc := m.Resolve(c.module, term.Indicator{Name: hostterm.ToAtom(c.name), Arity: c.arity})
	if proc != nil && m.Linking != nil {
		proc, _ = m.Linking(m, proc, nil)
	}
	switch {
	case proc == nil:
	case runsOnHost(m, proc):
		t = target{entry: p.entry(proc), qualified: metaArguments(proc.Meta)}
	case proc.Module == m.System():
		t = target{native: natives[proc.Indicator], refused: assigns[proc.Indicator]}
	}
	p.targets[c] = t
	return t
}

// metaArguments returns the module-sensitive positions of a meta_predicate head.
func metaArguments(spec term.Term) []int {
	var positions []int
	_, args, _ := term.Callable(spec)
	for i, arg := range args {
		if _, closure := arg.(term.Int); closure || arg == term.Colon || arg == term.Intern("^") || arg == term.Intern("//") {
			positions = append(positions, i)
		}
	}
	return positions
}

// entry lowers proc and hands it to the VM, unless that has been done.
func (p *loweredProgram) entry(proc *core.Proc) *entry {
	if e := p.entries[proc]; e != nil {
		return e
	}
	routines := lower(p.m.Clauses(proc))
	entries := make(map[*routine]*entry, len(routines))
	for _, r := range routines {
		p.routines++
		entries[r] = &entry{vm: &p.vm, name: engine.NewAtom(fmt.Sprint("$routine", p.routines)), barrier: r.barrier}
	}
	for _, r := range routines {
		for i, c := range r.clauses {
			p.m.Poll()
			e := emitter{module: proc.Module, entries: entries, vars: map[*term.Var]engine.Variable{}}
			p.assert(entries[r].name.Apply(e.term(c.self)), e.body(c, i == len(r.clauses)-1)...)
		}
	}
	p.entries[proc] = entries[routines[0]]
	return p.entries[proc]
}

// emitter turns one lowered clause into goals of the host.
type emitter struct {
	module  *core.Module
	entries map[*routine]*entry
	vars    map[*term.Var]engine.Variable
}

func (e *emitter) term(t term.Term) engine.Term {
	converted, depth := hostterm.FromTree(nil, t, e.vars)
	hostterm.CheckDepth(depth)
	return converted
}

func (e *emitter) body(c *loweredClause, isLast bool) []engine.Term {
	last := hostFalse
	if isLast {
		last = hostterm.True
	}
	goals := []engine.Term{hostEnter.Apply(e.term(c.self), e.term(c.head), last)}
	for _, s := range c.body {
		goal := s.goal
		switch s.kind {
		case cutClause:
			goals = append(goals, hostCut)
		case callGuard:
			goal = term.Minus.Of(term.List(s.locals...), goal)
		}
		goals = append(goals, hostSite.Apply(e.site(s), e.term(goal)))
	}
	return goals
}

func (e *emitter) site(at step) *site {
	called, from := e.entries[at.routine], bridge.Caller{Module: e.module, Origin: at.origin}
	switch at.kind {
	case cutClause:
		return &site{run: (*session).afterCut}
	case cutToBarrier:
		return &site{run: (*session).cutToBarrier}
	case softCut:
		return &site{run: (*session).softCut}
	case callRoutine:
		return &site{run: func(s *session, goal engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
			return s.activate(called, hostterm.Arguments(goal), k, env)
		}}
	case callGuard:
		return &site{run: func(s *session, goal engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
			parts := hostterm.Arguments(goal)
			return s.guard(called, parts[0], hostterm.Arguments(parts[1]), k, env)
		}}
	}
	return &site{run: func(s *session, goal engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return s.call(from, goal, k, env)
	}}
}
