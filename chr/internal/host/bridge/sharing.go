package bridge

import (
	"context"
	"slices"
	"strings"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Most of the host's predicates are found when a call finds nothing else. This
// file shares what that would miss: operators, predicates named like the core's
// own, and the host's database. Module user imports the last two from hostModule,
// so that a program can still define those names for itself.
var (
	hostModule   = term.Intern("$host")
	atomHostOwns = term.Intern("$host_owns")
	atomOnHost   = term.Intern("$on_host")

	databaseBuiltins = append(indicators(1, "assert", "asserta", "assertz", "retract", "retractall"), term.NewIndicator("clause", 2))
)

// Refresh brings the core up to date with what the host's owner has defined. The
// machine must be idle.
func (b *Bridge) Refresh() error {
	host := b.host.Load()
	if host == nil || b.known == sizeOf(&host.VM) {
		return nil
	}
	return Attempt(func() {
		b.importOperators(&host.VM)
		for pi, dynamic := range predicates(&host.VM) {
			if b.published[pi] || pi == termExpansion || strings.HasPrefix(pi.Name.String(), "$") || defines(pristine(), pi) {
				continue
			}
			b.preferHost(pi)
			if dynamic {
				b.shareDatabase()
			}
		}
		b.known = sizeOf(&host.VM)
	})
}

// preferHost lets a predicate of the host hide a built-in or library predicate
// of the same name, as a consulted one would.
func (b *Bridge) preferHost(pi term.Indicator) {
	m := b.m
	hidden := m.Visible(m.System(), pi)
	if m.Visible(m.User(), pi) != hidden {
		return
	}
	if hidden == nil && m.Autoload != nil {
		hidden = m.Autoload(m, pi)
	}
	// The host's version of a meta-predicate could not run the core's goals.
	if hidden != nil && !hidden.IsControl() && hidden.Meta == nil {
		m.DefineNondetIn(b.sharedModule(), pi, hostPredicate(pi.Name))
		m.ImportProc(m.User(), b.sharedModule(), pi, pi)
	}
}

func (b *Bridge) sharedModule() *core.Module {
	module := b.m.Module(hostModule)
	module.Library = true
	return module
}

// shareDatabase makes assertz/1 and its kin act on the host when they are given
// one of its dynamic predicates:
//
//	assertz(M:C) :- ( '$host_owns'(M:C, Plain) -> '$on_host'(assertz(Plain)) ; system:assertz(M:C) ).
func (b *Bridge) shareDatabase() {
	m, module := b.m, b.sharedModule()
	owns := term.Indicator{Name: atomHostOwns, Arity: 2}
	if m.Visible(module, owns) != nil {
		return
	}
	m.DefineIn(module, owns, hostOwns)
	m.DefineNondetIn(module, term.Indicator{Name: atomOnHost, Arity: 1}, hostPredicate(term.Intern("call")))
	for _, pi := range databaseBuiltins {
		if m.Visible(m.User(), pi) != m.Visible(m.System(), pi) {
			continue
		}
		p, err := m.AddClause(module, routingClause(m, pi), term.Origin{})
		if err != nil {
			panic(core.Abort{Err: err})
		}
		m.SetMeta(p, pi.Name.Of([]term.Term{term.Colon, term.Intern("?")}[:pi.Arity]...))
		m.ImportProc(m.User(), module, pi, pi)
	}
}

func routingClause(m *core.Machine, pi term.Indicator) term.Term {
	qualified, plain, body := &term.Var{}, &term.Var{}, &term.Var{}
	goal := func(name term.Atom, subject term.Term) term.Term {
		return name.Of([]term.Term{subject, body}[:pi.Arity]...)
	}
	head, hostName := goal(pi.Name, qualified), pi.Name
	if hostName == term.Intern("assert") {
		hostName = term.Intern("assertz")
	}
	onHost := term.Arrow.Of(atomHostOwns.Of(qualified, plain), atomOnHost.Of(goal(hostName, plain)))
	return term.Neck.Of(head, term.Semicolon.Of(onHost, term.Colon.Of(m.System().Name, head)))
}

// hostOwns is '$host_owns'(+Module:Clause, -Clause): the clause is for a
// predicate that only the host has.
func hostOwns(m *core.Machine, a []heap.Word) bool {
	module, clause := m.Strip(a[0])
	head := clause
	if head.IsStruct() && m.FunctorOf(head) == heap.Functor(term.Neck, 2) {
		head = m.Arg(head, 0)
	}
	if !head.IsCallable() {
		return false
	}
	b, functor := of(m), m.FunctorOf(head)
	pi := term.Indicator{Name: functor.LentName(), Arity: functor.Arity()}
	if p := m.Visible(module, pi); p != nil && p.Module.Name != hostModule {
		return false
	}
	host := b.host.Load()
	return host != nil && !b.published[pi] && defines(&host.VM, pi) && m.Unify(a[1], clause)
}

// importOperators gives module user the operators that the host has been told
// of, unless it has a use for their names.
func (b *Bridge) importOperators(vm *engine.VM) {
	ops := b.m.User().Ops
	added := slices.DeleteFunc(operators(vm), func(op syntax.Op) bool { return ops.IsOp(op.Name) })
	for _, op := range added {
		_ = ops.Add(op.Priority, op.Kind, op.Name) // The host has checked it.
	}
}

// exportOperators gives the host the operators that name published predicates,
// unless it has a use for their names. Others could only upset its programs.
func (b *Bridge) exportOperators(vm *engine.VM) {
	taken := operators(vm)
	for _, op := range b.m.User().Ops.All() {
		if b.published[term.Indicator{Name: op.Name, Arity: len(op.Kind) - 1}] &&
			!slices.ContainsFunc(taken, func(t syntax.Op) bool { return t.Name == op.Name }) {
			engine.Op(vm, engine.Integer(op.Priority), engine.NewAtom(op.Kind), hostterm.FromAtom(op.Name), engine.Success, nil)
		}
	}
}

func operators(vm *engine.VM) (all []syntax.Op) {
	priority, kind, name := engine.NewVariable(), engine.NewVariable(), engine.NewVariable()
	_, _ = engine.CurrentOp(vm, priority, kind, name, func(env *engine.Env) *engine.Promise {
		all = append(all, syntax.Op{
			Priority: int(env.Resolve(priority).(engine.Integer)),
			Kind:     env.Resolve(kind).(engine.Atom).String(),
			Name:     hostterm.ToAtom(env.Resolve(name).(engine.Atom)),
		})
		return engine.Bool(false)
	}, nil).Force(context.Background()) // Unbound arguments cannot be in error.
	return all
}
