package bridge

import (
	"maps"
	"reflect"
	"slices"
	"sync"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/internal/term"
)

// The host has no hook on unification, and none at the end of a query. Its bindings
// would thus wake constraints only at its next call to the core. To wake them sooner,
// its standard predicates are wrapped. These tables say which, and how.
var (
	// binders bind variables and read nothing of their interpreter's state, so their
	// wrappers can run the originals in any other interpreter.
	binders = slices.Concat(
		indicators(0, "true"),
		indicators(2, "=", "unify_with_occurs_check", "member", "length", "sort", "keysort", "=..", "copy_term", "term_variables"),
		indicators(3, "select", "append", "nth0", "nth1", "functor", "arg", "compare"),
	)
	// calculators are binders that cannot take big integers or strings. The core
	// answers the calls that have one.
	calculators = slices.Concat(
		indicators(1, "integer"),
		indicators(2, "is", "=:=", `=\=`, "<", "=<", ">", ">=", "succ"),
		indicators(2, "atom_length", "char_code", "atom_chars", "atom_codes", "number_chars", "number_codes"),
		indicators(3, "between", "atom_concat"),
		indicators(5, "sub_atom"),
	)
	// callers run goals or read clauses of their own interpreter.
	callers = map[term.Indicator]hostBuiltin{
		term.NewIndicator("call", 1):    builtin1(engine.Call),
		term.NewIndicator("call", 2):    builtin2(engine.Call1),
		term.NewIndicator("call", 3):    builtin3(engine.Call2),
		term.NewIndicator("retract", 1): builtin1(retract),
		term.NewIndicator("clause", 2):  builtin2(engine.Clause),
		term.NewIndicator("phrase", 3):  builtin3(engine.Phrase),
		term.NewIndicator("findall", 3): builtin3(engine.FindAll),
		term.NewIndicator("bagof", 3):   builtin3(engine.BagOf),
		term.NewIndicator("setof", 3):   builtin3(engine.SetOf),
	}
	// effects cannot be undone, so the woken constraints, which may fail, run before
	// them.
	effects = map[term.Indicator]hostBuiltin{
		term.NewIndicator("asserta", 1): builtin1(engine.Asserta),
		term.NewIndicator("assertz", 1): builtin1(engine.Assertz),
	}
	wrapped = slices.Concat(binders, calculators, keys(callers), keys(effects), keys(streamUsers), keys(streamInspectors))
)

func keys(table map[term.Indicator]hostBuiltin) []term.Indicator {
	return slices.Collect(maps.Keys(table))
}

// goPredicate is a Go predicate of any arity, for one interpreter.
type goPredicate func(engine.Cont, *engine.Env, ...engine.Term) *engine.Promise

// hostBuiltin is a Go predicate of any arity.
type hostBuiltin func(vm *engine.VM, a []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise

func builtin1(p engine.Predicate1) hostBuiltin {
	return func(vm *engine.VM, a []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return p(vm, a[0], k, env)
	}
}

func builtin2(p engine.Predicate2) hostBuiltin {
	return func(vm *engine.VM, a []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return p(vm, a[0], a[1], k, env)
	}
}

func builtin3(p engine.Predicate3) hostBuiltin {
	return func(vm *engine.VM, a []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return p(vm, a[0], a[1], a[2], k, env)
	}
}

// pristine is an interpreter that nothing changes, so all systems can share it.
var pristine = sync.OnceValue(func() *engine.VM {
	vm := &prolog.New(nil, nil).VM
	vm.Unknown = func(engine.Atom, []engine.Term, *engine.Env) {} // Else a call would set it.
	return vm
})

var standardDefinitions = sync.OnceValue(func() map[term.Indicator]string {
	return definitions(pristine(), func(term.Indicator) bool { return true })
})

// wrapStandard wraps the standard predicates of vm, apart from those that its
// owner has removed or redefined.
func (b *Bridge) wrapStandard(vm *engine.VM) {
	for pi, definition := range definitions(vm, func(pi term.Indicator) bool { return slices.Contains(wrapped, pi) }) {
		if definition == standardDefinitions()[pi] {
			register(vm, hostterm.FromAtom(pi.Name), pi.Arity, b.wrapper(vm, pi))
		}
	}
}

func (b *Bridge) wrapper(vm *engine.VM, pi term.Indicator) goPredicate {
	if p := b.onStream(vm, pi); p != nil {
		return p
	}
	name, caller, effect, calculates := hostterm.FromAtom(pi.Name), callers[pi], effects[pi], slices.Contains(calculators, pi)
	if effect != nil {
		effect = b.asserting(effect)
	}
	return func(k engine.Cont, env *engine.Env, args ...engine.Term) *engine.Promise {
		switch {
		case effect != nil:
			return afterWaking(func(env *engine.Env) *engine.Promise { return effect(vm, args, k, env) })(env)
		case caller != nil:
			return caller(vm, args, afterWaking(k), env)
		case calculates && hasCoreConstant(args, env):
			return b.visitSystem(name.Apply(args...), k, env)
		}
		return pristine().Arrive(name, args, afterWaking(k), env)
	}
}

// registered has the code addresses of the functions that register makes.
var registered = sync.OnceValue(func() (addresses []uintptr) {
	var vm engine.VM
	for arity := 0; register(&vm, hostterm.True, arity, nil); arity++ {
	}
	procedures(&vm, func(_ term.Indicator, p reflect.Value) { addresses = append(addresses, p.Pointer()) })
	return addresses
})

// wrapGoPredicates makes every Go predicate of vm wake constraints, where it does
// not yet. It waits until a query of the host's own has constrained a variable,
// so that it finds those registered after Attach.
func wrapGoPredicates(vm *engine.VM) {
	procedures(vm, func(pi term.Indicator, p reflect.Value) {
		if p.Kind() != reflect.Func || slices.Contains(registered(), p.Pointer()) {
			return
		}
		register(vm, hostterm.FromAtom(pi.Name), pi.Arity, func(k engine.Cont, env *engine.Env, args ...engine.Term) *engine.Promise {
			in := []reflect.Value{reflect.ValueOf(vm)}
			for i := range args {
				in = append(in, reflect.ValueOf(&args[i]).Elem())
			}
			return p.Call(append(in, reflect.ValueOf(afterWaking(k)), reflect.ValueOf(env)))[0].Interface().(*engine.Promise)
		})
	})
}

// afterWaking returns a continuation that runs what has been woken, and then k.
func afterWaking(k engine.Cont) engine.Cont {
	return func(env *engine.Env) *engine.Promise {
		if s := sessionOf(env); s != nil {
			return s.Wake(k, env)
		}
		return k(env)
	}
}

// hasCoreConstant reports whether a big integer, a fraction or a string is among
// the first nodes of terms. It looks no further, since they may be cyclic.
func hasCoreConstant(terms []engine.Term, env *engine.Env) bool {
	var buffer [16]engine.Term
	todo := append(buffer[:0], terms...)
	for i := 0; i < min(len(todo), hostterm.Small); i++ {
		switch t := env.Resolve(todo[i]).(type) {
		case hostterm.BigInt, hostterm.Fraction, hostterm.Text:
			return true
		case engine.Compound:
			for n := range min(t.Arity(), hostterm.Small) {
				todo = append(todo, t.Arg(n))
			}
		}
	}
	return false
}
