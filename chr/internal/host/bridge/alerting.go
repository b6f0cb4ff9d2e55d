package bridge

import (
	"context"
	"reflect"
	"slices"
	"strings"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/internal/term"
)

// A query of the host's own may end with the head of one of its clauses binding
// a constrained variable, and the core would never hear of it. So once such a
// query has constrained a variable, the host's clauses are loaded again with
// calls of true/0, which is wrapped to wake constraints:
//
//	size(1).           size(1) :- true.
//	big(9) :- !, go.   big(9) :- true, !, go, true.
//
// Programs cannot tell: clause/2 gives a fact the body true anyway, and refuses static
// predicates. Dynamic rules are left alone, since clause/2 would show the added calls.
// A predicate that has been rewritten so is called "alerted".
var (
	hostSlash     = engine.NewAtom("/")
	hostDynamic   = engine.NewAtom("dynamic")
	hostNext      = engine.NewAtom("$chr_next_clause")
	termExpansion = term.NewIndicator("term_expansion", 2)
	// retractingVar is bound wherever a call of retract/1 may be resumed.
	retractingVar = engine.NewVariable()
)

// alertClauses makes the host's clauses wake constraints, where they do not yet.
func (b *Bridge) alertClauses(env *engine.Env) {
	vm := &b.Interpreter().VM
	if defines(vm, termExpansion) {
		return // load needs term_expansion/2, and the host's program has its own.
	}
	var texts []engine.Term
	b.forEachNewPredicate(vm, func(pi term.Indicator, p clauseList) bool {
		if p.dynamic() && !hostterm.IsUnbound(retractingVar, env) {
			return false // A retract/1 that may be resumed would still see the old clauses.
		}
		texts = append(texts, alerted(pi, p)...)
		return true
	})
	if len(texts) > 0 {
		load(vm, texts)
		b.forEachNewPredicate(vm, func(_ term.Indicator, p clauseList) bool {
			return !p.dynamic() || hostterm.IsUnbound(retractingVar, env)
		})
	}
}

// forEachNewPredicate calls visit for each predicate of vm that is made of clauses. It
// skips those for which visit has returned true before, unless they have changed since.
func (b *Bridge) forEachNewPredicate(vm *engine.VM, visit func(term.Indicator, clauseList) (done bool)) {
	if b.alerted == nil {
		b.alerted = map[term.Indicator]clauseList{}
	}
	procedures(vm, func(pi term.Indicator, p reflect.Value) {
		if list := (clauseList{p}); p.Kind() == reflect.Pointer && !list.is(b.alerted[pi]) && visit(pi, list) {
			b.alerted[pi] = list
		}
	})
}

// alerted returns the clauses of p with the calls of true/0 added, or nothing if p must
// stay as it is.
func alerted(pi term.Indicator, p clauseList) (source []engine.Term) {
	if standard, ok := standardDefinitions()[pi]; p.multifile() || ok && standard == describe(p.Value) {
		return nil
	}
	if p.dynamic() {
		source = append(source, hostterm.Neck.Apply(hostDynamic.Apply(hostIndicator(pi))))
	}
	for _, clause := range p.terms() {
		rule, isRule := hostterm.Match(clause, hostterm.Neck, 2)
		switch {
		case !isRule:
			source = append(source, hostterm.Neck.Apply(clause, hostterm.True))
		case p.dynamic():
			return nil
		default:
			source = append(source, hostterm.Neck.Apply(rule.Arg(0), alertedBody(rule.Arg(1))))
		}
	}
	if len(source) == 1 && p.dynamic() {
		return nil
	}
	return source
}

// alertedBody keeps the outer disjunction and conjunctions where they are, since
// those are the only places where the host's cuts reach their clause.
func alertedBody(body engine.Term) engine.Term {
	branches := operands(body, hostterm.Or, func(left engine.Term) bool {
		_, isCondition := hostterm.Match(left, hostterm.If, 2)
		return !isCondition
	})
	for i, branch := range branches {
		goals := operands(branch, hostterm.Comma, func(engine.Term) bool { return true })
		branches[i] = hostterm.Chain(hostterm.Comma, slices.Concat([]engine.Term{hostterm.True}, goals, []engine.Term{hostterm.True}))
	}
	return hostterm.Chain(hostterm.Or, branches)
}

// operands takes apart a chain of a right-associative operator, for as long as
// splits accepts the left operand.
func operands(t engine.Term, op engine.Atom, splits func(left engine.Term) bool) (all []engine.Term) {
	for {
		c, ok := hostterm.Match(t, op, 2)
		if !ok || !splits(c.Arg(0)) {
			return append(all, t)
		}
		all, t = append(all, c.Arg(0)), c.Arg(1)
	}
}

func hostIndicator(pi term.Indicator) engine.Term {
	return hostSlash.Apply(hostterm.FromAtom(pi.Name), engine.Integer(pi.Arity))
}

// load adds clauses to vm. The host's Compile takes only text, so it is given "a. a.
// ...", and a temporary term_expansion/2 replaces each "a" by the next clause. If that
// fails, nothing changes.
func load(vm *engine.VM, source []engine.Term) {
	ctx, dummies := context.Background(), strings.Repeat("a. ", len(source))
	vm.Register1(hostNext, func(vm *engine.VM, t engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		if len(source) == 0 {
			return engine.Bool(false)
		}
		next := source[0]
		source = source[1:]
		return engine.Unify(vm, t, next, k, env)
	})
	t := engine.NewVariable()
	hook := hostterm.Neck.Apply(hostterm.FromAtom(termExpansion.Name).Apply(engine.NewVariable(), t), hostNext.Apply(t))
	if ok, _ := engine.Assertz(vm, hook, engine.Success, nil).Force(ctx); ok {
		_ = vm.Compile(ctx, dummies)
		source = nil // The Go predicate cannot be removed, so it must not keep the clauses alive.
		_, _ = engine.Abolish(vm, hostIndicator(termExpansion), engine.Success, nil).Force(ctx)
	}
}

// asserting wraps assertz/1 or asserta/1. Once the host's clauses are alerted, it adds
// a fact as Fact :- true, so that new facts wake constraints too.
func (b *Bridge) asserting(assert hostBuiltin) hostBuiltin {
	return func(vm *engine.VM, a []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		fact, ok := env.Resolve(a[0]).(engine.Compound)
		if !ok || b.alerted == nil || fact.Functor() == hostterm.Neck {
			return assert(vm, a, k, env)
		}
		// The host would store a rule without its variables' current bindings.
		// NewException makes a copy that has them.
		copied := engine.NewException(fact, env).Term()
		return assert(vm, []engine.Term{hostterm.Neck.Apply(copied, hostterm.True)}, k, env)
	}
}

// retract is the host's retract/1, noting that it may be resumed.
func retract(vm *engine.VM, clause engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	return engine.Retract(vm, clause, k, hostterm.Bind(env, retractingVar, hostterm.True))
}
