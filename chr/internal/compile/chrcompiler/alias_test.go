package chrcompiler_test

import (
	"testing"

	"github.com/gochr/gochr/chr"
)

// aliasing has goals that unify the variables of a list one after another, in different orders.
const aliasing = `
	in_order(forward, [V|Vs]) :- maplist(=(V), Vs).
	in_order(backward, Vs) :- reverse(Vs, Rs), in_order(forward, Rs).
	in_order(at_once, Vs) :- Vs = [_|Later], append(Earlier, [_], Vs), !, Earlier = Later.
	in_order(halves, Vs) :- ( Vs = [_] -> true ; pair_off(Vs, Half), in_order(halves, Half) ).
	pair_off([V, V|Vs], [V|Half]) :- !, pair_off(Vs, Half).
	pair_off(Vs, Vs).
`

func TestAliasingTakesFewStepsAndKeepsTheOrder(t *testing.T) {
	for _, rules := range []string{
		"post(X, I) :- tag(X, I). tag(X, I) <=> nonvar(X) | seen(I).",
		"post(X, I) :- tag(X, I). tag(go, I) <=> seen(I). tag(X, _) \\ ask(X) <=> true.",
		"post(X, I) :- tag(X, I). tag(X, I) <=> ground(X), call(atom, X) | seen(I). tag(_, I) \\ tag(_, I) <=> true.",
		"post(X, _) :- when(nonvar(X), seen(_)).",
		"post(X, _) :- freeze(X, seen(_)).",
	} {
		for _, order := range []string{"forward", "backward", "halves"} {
			text := useCHR + ":- chr_constraint tag/2, ask/1.\n" + rules + aliasing + `
				seen(I) :- b_getval(next, I), J is I+1, b_setval(next, J).
				main :- numlist(1, 3000, Is), maplist(post, Vs, Is), in_order(` + order + `, Vs),
					b_setval(next, 1), Vs = [go|_], b_getval(next, N), write(N).`
			if got, err := run(t, chr.Config{MaxSteps: 1_000_000}, text); err != nil || got != "3001" {
				t.Errorf("%s, %s: got %q, %v", rules, order, got, err)
			}
		}
	}
}

func TestAliasingWakesCrowdsThatCanTell(t *testing.T) {
	for _, rule := range []string{
		"tag(X, I), ask(X) # passive ==> write(I).",
		"tag(X, I), ask(X) ==> write(I).",
		"tag(X, I), ask(Y) ==> X == Y | write(I).",
		"tag(X, I), ask(Y) ==> L = X, same(L, Y) | write(I). same(A, B) :- A == B.",
	} {
		for _, order := range []string{"forward", "backward", "halves", "at_once"} {
			text := useCHR + ":- chr_constraint tag/2, ask/1.\n" + rule + aliasing + `
				main :- ask(W), numlist(1, 60, Is), maplist(tag, Vs, Is), in_order(` + order + `, Vs), Vs = [V|_],
					with_output_to(string(Got), V = W), spells(Is, Got).
				spells(Is, S) :- atomic_list_concat(Is, A), atom_string(A, T), S == T.`
			if _, err := run(t, chr.Config{}, text); err != nil {
				t.Errorf("%s, %s: %v", rule, order, err)
			}
		}
	}
}
