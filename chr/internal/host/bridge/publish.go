package bridge

import (
	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// IsProgram reports whether a module is part of the user's program. Libraries of
// plain Prolog count as built-ins.
func IsProgram(m *core.Machine, module *core.Module) bool {
	return !module.Library || module != m.System() && m.Store.Declares(module.Name)
}

// alwaysPublished are the core's predicates that the host gets besides the
// program's own. Module:Goal reaches all the rest, without taking names that the
// host's programs may want for themselves.
var alwaysPublished = []term.Indicator{
	term.NewIndicator(":", 2),
	term.NewIndicator("find_chr_constraint", 1),
	term.NewIndicator("current_chr_constraint", 1),
	term.NewIndicator("chr_show_store", 1),
}

// adopted is the predicate by which a host shows that it has a bridge.
var adopted = term.NewIndicator("$chr_host", 0)

// IsHost reports whether an interpreter is some machine's host already. It
// cannot serve two, since each name that it publishes leads to one machine.
func IsHost(interpreter *prolog.Interpreter) bool { return defines(&interpreter.VM, adopted) }

// adopt makes host the bridge's own. It replaces only built-ins that host has,
// so an interpreter that was stripped down stays so.
func (b *Bridge) adopt(host *prolog.Interpreter) {
	has := func(name string, arity int) bool { return defines(&host.VM, term.NewIndicator(name, arity)) }
	if has("halt", 1) {
		host.Register1(engine.NewAtom("halt"), b.halt)
	}
	b.wrapStandard(&host.VM)
	host.Register0(hostterm.FromAtom(adopted.Name), func(_ *engine.VM, k engine.Cont, env *engine.Env) *engine.Promise { return k(env) })
	if b.config.Sandbox {
		host.FS = b.sandbox()
		if has("open", 4) {
			host.Register4(engine.NewAtom("open"), b.openInSandbox)
		}
	}
}

// halt replaces the host's halt/1, which would exit the process.
func (b *Bridge) halt(_ *engine.VM, code engine.Term, _ engine.Cont, env *engine.Env) *engine.Promise {
	switch code := env.Resolve(code).(type) {
	case engine.Variable:
		return engine.Error(engine.InstantiationError(env))
	case engine.Integer:
		err := &core.Halt{Code: int(code)}
		if s := sessionOf(env); s != nil {
			return s.Fail(err)
		}
		return engine.Error(b.halted(err))
	default:
		return engine.Error(engine.TypeError(engine.NewAtom("integer"), code, env))
	}
}

// Publish makes the predicates and constraints that are visible in module user
// callable on the host, if there is one yet. Names that the host has stay its own.
func (b *Bridge) Publish() {
	if b.host.Load() == nil {
		return
	}
	for _, pi := range alwaysPublished {
		b.publish(pi)
	}
	m := b.m
	for _, p := range m.Procs(m.User()) {
		// term_expansion/2 is not published: the core's hook must not rewrite the host's
		// programs.
		if !p.Hidden && p.Indicator != termExpansion {
			b.publish(p.Indicator)
		}
	}
	for _, module := range m.Modules() {
		for _, pi := range module.Exports {
			if p := m.Visible(m.User(), pi); p != nil && IsProgram(m, p.Module) {
				b.publish(pi)
			}
		}
	}
	b.exportOperators(&b.Interpreter().VM)
}

func (b *Bridge) publish(pi term.Indicator) {
	vm := &b.Interpreter().VM
	if b.published[pi] || defines(vm, pi) {
		return
	}
	b.published[pi] = true
	name := hostterm.FromAtom(pi.Name)
	proxy := func(k engine.Cont, env *engine.Env, args ...engine.Term) *engine.Promise {
		return b.visit(name.Apply(args...), k, env)
	}
	if register(vm, name, pi.Arity, proxy) {
		return
	}
	// The host's Go predicates take only so many arguments. Past that, a clause packs
	// them into one term.
	packed, head := engine.NewAtom("$core "+pi.String()), mostGeneral(pi)
	vm.Register1(packed, func(_ *engine.VM, goal engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return b.visit(goal, k, env)
	})
	engine.Assertz(vm, hostterm.Neck.Apply(head, packed.Apply(head)), engine.Success, nil)
}

// visit solves a goal of the host in module user of the core.
func (b *Bridge) visit(goal engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	s := sessionOf(env)
	if s == nil {
		s = &Session{b: b}
	}
	if s.b != b {
		return engine.Error(errTwoSystems)
	}
	return s.CallCore(Caller{Module: b.m.User()}, goal, k, env)
}

// visitSystem is visit for a built-in, which the program may have redefined.
func (b *Bridge) visitSystem(goal engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	return b.visit(hostterm.Colon.Apply(hostterm.FromAtom(b.m.System().Name), goal), k, env)
}

// register defines a Go predicate on the host, unless its arity is too large.
func register(vm *engine.VM, name engine.Atom, arity int, p goPredicate) bool {
	type (
		host    = *engine.VM
		arg     = engine.Term
		cont    = engine.Cont
		env     = *engine.Env
		promise = *engine.Promise
	)
	switch arity {
	case 0:
		vm.Register0(name, func(_ host, k cont, at env) promise { return p(k, at) })
	case 1:
		vm.Register1(name, func(_ host, a arg, k cont, at env) promise { return p(k, at, a) })
	case 2:
		vm.Register2(name, func(_ host, a, b arg, k cont, at env) promise { return p(k, at, a, b) })
	case 3:
		vm.Register3(name, func(_ host, a, b, c arg, k cont, at env) promise { return p(k, at, a, b, c) })
	case 4:
		vm.Register4(name, func(_ host, a, b, c, d arg, k cont, at env) promise { return p(k, at, a, b, c, d) })
	case 5:
		vm.Register5(name, func(_ host, a, b, c, d, e arg, k cont, at env) promise { return p(k, at, a, b, c, d, e) })
	case 6:
		vm.Register6(name, func(_ host, a, b, c, d, e, f arg, k cont, at env) promise { return p(k, at, a, b, c, d, e, f) })
	case 7:
		vm.Register7(name, func(_ host, a, b, c, d, e, f, g arg, k cont, at env) promise {
			return p(k, at, a, b, c, d, e, f, g)
		})
	case 8:
		vm.Register8(name, func(_ host, a, b, c, d, e, f, g, h arg, k cont, at env) promise {
			return p(k, at, a, b, c, d, e, f, g, h)
		})
	default:
		return false
	}
	return true
}
