package bridge

import (
	"sync"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/term"
)

// The host has no hook on unification and none at the end of a query. So that
// its bindings wake constraints sooner than its next call to the core, the
// standard predicates that are used to bind variables are wrapped. None of these
// reads the state of its interpreter.
var binders = []term.Indicator{
	indicator("=", 2), indicator("unify_with_occurs_check", 2), indicator("is", 2), indicator("succ", 2),
	indicator("between", 3), indicator("member", 2), indicator("select", 3), indicator("append", 3),
	indicator("length", 2), indicator("nth0", 3), indicator("nth1", 3), indicator("sort", 2), indicator("keysort", 2),
	indicator("functor", 3), indicator("arg", 3), indicator("=..", 2), indicator("copy_term", 2),
	indicator("atom_length", 2), indicator("atom_concat", 3), indicator("sub_atom", 5), indicator("char_code", 2),
	indicator("atom_chars", 2), indicator("atom_codes", 2), indicator("number_chars", 2), indicator("number_codes", 2),
}

// pristine is an interpreter that nothing changes, so all systems can share it.
var pristine = sync.OnceValue(func() *engine.VM {
	vm := &prolog.New(nil, nil).VM
	vm.Unknown = func(engine.Atom, []engine.Term, *engine.Env) {} // Else a call would set it.
	return vm
})

// wrapBinders makes the binders of vm wake constraints, apart from those that
// its owner has removed or redefined.
func wrapBinders(vm *engine.VM) {
	standard, actual := definitions(pristine(), binders), definitions(vm, binders)
	for _, pi := range binders {
		if actual[pi] == "" || actual[pi] != standard[pi] {
			continue
		}
		name := atomToHost(pi.Name)
		register(vm, name, pi.Arity, func(k engine.Cont, env *engine.Env, args ...engine.Term) *engine.Promise {
			s := sessionOf(env)
			if s == nil {
				return pristine().Arrive(name, args, k, env)
			}
			return pristine().Arrive(name, args, func(env *engine.Env) *engine.Promise { return s.wake(k, env) }, env)
		})
	}
}
