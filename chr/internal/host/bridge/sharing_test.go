package bridge_test

import (
	"errors"
	"testing"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/chr/internal/host/bridge/bridgetest"
)

func TestHostPredicatesHideLibraries(t *testing.T) {
	const clauses = `last(_, host). sum_list(_, host). max_list(_, host). delete(_, _, host). foldl(_, _, _, host).`
	for _, onHost := range []bool{false, true} {
		f := bridgetest.Attach(t, chr.Config{HostEngine: onHost}, clauses, `
			:- chr_constraint sum/1, delete/3.
			sum(X) <=> sum_list([1], X).
			delete(_, _, X) <=> X = rule.
			max_list(_, consulted).`)
		bridgetest.Expect(t, f.Answers, []bridgetest.Example{
			{"last([1], X)", "[host]"},
			{"sum(X)", "[host]"},
			{"max_list([1], X)", "[consulted]"},
			{"delete([], a, X)", "[rule]"},
			{"lists:last([1], X)", "[1]"},
			{"foldl(plus, [1, 2], 0, X)", "[3]"},
		})
		f.Interpreter.Register3(engine.NewAtom("plus"), func(vm *engine.VM, _, _, sum engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
			return engine.Unify(vm, sum, engine.NewAtom("go"), k, env)
		})
		bridgetest.Expect(t, f.Answers, []bridgetest.Example{{"plus(1, 2, X)", "[go]"}})
	}
}

func TestRulesUseTheHostsDatabase(t *testing.T) {
	for _, onHost := range []bool{false, true} {
		f := bridgetest.Attach(t, chr.Config{HostEngine: onHost}, ":- dynamic(stock/1). stock(1). fixed(1).", `
			:- chr_constraint restock/1.
			:- dynamic own/1.
			restock(N) <=> retract(stock(M)), T is M + N, assertz(stock(T)), assertz(own(T)).`)
		bridgetest.Expect(t, f.Answers, []bridgetest.Example{
			{"once(restock(2)), own(X)", "[3]"},
			{"clause(stock(X), true)", "[3]"},
			{"assert(stock(4)), asserta(stock(0)), stock(X)", "[0,3,4]"},
			{"retractall(stock(3)), retractall(own(_)), own(X)", "[]"},
			{"assertz(m:fresh(1)), m:fresh(X)", "[1]"},
			{"assertz(fixed(2))", "permission_error(modify,static_procedure,fixed/1)"},
			{"assertz(_)", "instantiation_error"},
		})
		bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{{"stock(X)", "[0,4]"}, {"user:assertz(later(1)), later(X)", "[1]"}})
		twin, err := f.Clone()
		bridgetest.Check(t, err)
		bridgetest.Check(t, twin.QuerySolution(t.Context(), "assertz(stock(9)), findall(X, stock(X), [9]).").Err())
	}
}

func TestOperatorsAreShared(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, ":- op(700, xfx, likes). ann likes bob.", `
		:- op(700, xfx, leq), op(700, xfx, unused).
		:- chr_constraint (leq)/2.
		A leq B, B leq A <=> A = B.
		liked(X) :- _ likes X.`)
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{{"liked(X)", "[bob]"}})
	bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{{"X leq 1, 1 leq X", "[1]"}, {"X = unused", "[unused]"}, {"X = rules", "[rules]"}})
}

func TestEachSideExpandsItsOwnPrograms(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, "term_expansion(a(1), a(host)).", "a(1).")
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{{"a(X)", "[1]"}})
	f = bridgetest.Attach(t, chr.Config{}, "", "term_expansion(a(1), a(core)).")
	bridgetest.Check(t, f.Interpreter.Exec("a(1)."))
	bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{{"a(X)", "[1]"}})
}

func TestHostCalculatesWithCoreConstants(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, "", `big(N) :- N is 2 ** 100. text("abc").`)
	bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{
		{"big(N), integer(N), N > 1, X is 1 + N mod 10", "[7]"},
		{"text(S), atom_length(S, X)", "[3]"},
	})
}

func TestHostClausesWakeConstraints(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, `
		:- dynamic(d/1). :- dynamic(r/1). :- dynamic(queue/1).
		n(1). n(2). n(4).
		d(1). d(2).
		r(X) :- n(X).
		queue(1). queue(2).
		first(1) :- !.
		first(2) :- !.
		first(4).
		either(X) :- n(X), X > 1, ! ; X = 6.
		choose(X) :- n(X) -> true ; X = 8.
		shapes([2|T], T, "ab", 1.5, f([_])).
		digit(1) --> [].
		digit(2) --> [].`, solver)
	bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{
		{"retract(queue(X)), even(_)", "[1,2]"},
		{"queue(X)", "[]"},
		{"even(X), n(X)", "[2,4]"},
		{"even(X), d(X)", "[2]"},
		{"even(X), r(X)", "[2,4]"},
		{"even(X), first(X)", "[2]"},
		{"even(X), either(X)", "[2]"},
		{"even(X), choose(X)", "[2]"},
		{"even(X), digit(X, [], _)", "[2]"},
		{"even(X), findall(1, true, [X])", "[]"},
		{"even(X), shapes([X, a], [a], [a, b], 1.5, f([z]))", "[2]"},
		{"N = 3, assertz(d(N)), assertz(d(6)), even(X), d(X)", "[2,6]"},

		// The clauses mean what they did.
		{"first(X)", "[1]"},
		{"either(X)", "[2]"},
		{"retract(d(3)), clause(d(X), true)", "[1,2,6]"},
		{"clause(r(1), X)", "[n(1)]"},
		{"catch(assertz(n(5)), error(X, _), true)", "[permission_error(modify,static_procedure,n/1)]"},
		{"current_predicate(term_expansion/2)", "[]"},
	})
	bridgetest.Check(t, f.Interpreter.Exec("n(5). n(6)."))
	bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{{"even(X), n(X)", "[6]"}})
}

func TestGoPredicatesWakeConstraints(t *testing.T) {
	f := bridgetest.Attach(t, chr.Config{}, "", solver)
	defineGoPredicates(f)
	bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{
		{"even(X), digit(X)", "[2]"},
		{"even(X), digit(X), !", "[2]"},
		{"even(X), answer(X)", "[42]"},
		{"even(X), catch(throw(3), X, true)", "[]"},
		{"even(X), current_prolog_flag(max_integer, X)", "[]"},
	})
	// A later definition counts, and the core still calls the earlier ones.
	bridgetest.Define(f, "answer", func(x engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return engine.Unify(nil, x, engine.Integer(43), k, env)
	})
	bridgetest.Expect(t, f.HostAnswers, []bridgetest.Example{{"even(X), answer(X)", "[]"}})
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{
		{"even(X), digit(X)", "[2]"},
		{"broken(X)", `system_error("broken")`},
		{"panics(X)", `system_error("panic: oops")`},
		{"returns_nil(X)", `system_error("a Go predicate returned a nil promise")`},
	})
}

func TestWrappedExceptionOfAGoPredicateKeepsItsCause(t *testing.T) {
	f, cause := bridgetest.Attach(t, chr.Config{}, "", ""), errors.New("cause")
	bridgetest.Define(f, "fails", func(_ engine.Term, _ engine.Cont, env *engine.Env) *engine.Promise {
		return engine.Error(errors.Join(cause, engine.NewException(engine.NewAtom("oops"), env)))
	})
	bridgetest.Expect(t, f.Answers, []bridgetest.Example{{"fails(X)", "oops"}})
	if _, err := f.Run("fails(_)"); !errors.Is(err, cause) {
		t.Errorf("got %v", err)
	}
}
