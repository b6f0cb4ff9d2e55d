package chrcompiler_test

import (
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
)

// Watching every variable of the list at each step would not fit in the memory.
func TestOnlyWhatRulesLookAtIsWatched(t *testing.T) {
	for _, rule := range []string{
		"log(_, [_, f(X)|_]) <=> X == stop | write(stopped).",
		"log(_, L) <=> L = [_|T], T = [f(X)|_], nonvar(X) | write(stopped).",
		"log(K, [_, f(X)|_]) <=> K == X | write(stopped).",
	} {
		for _, post := range []string{"log(stop, [f(X)|L])", "log(stop, Later), Later = [f(X)|L]"} {
			text := useCHR + ":- chr_constraint log/2.\n" + rule + `
				go(0, [_, f(stop)|_]) :- !.
				go(N, L) :- ` + post + `, M is N-1, go(M, [f(X)|L]).
				main :- go(3000, []).`
			if got, err := run(t, chr.Config{MaxMemory: 16 << 20}, text); err != nil || got != "stopped" {
				t.Errorf("%s, %s: got %q, %v", rule, post, got, err)
			}
		}
	}
}

func TestAGroundTermMayGetAVariableAgain(t *testing.T) {
	for _, change := range []string{"setarg(1, T, X)", "nb_setarg(1, T, f(_)), T = t(f(X))", "T = t(X)"} {
		text := useCHR + `:- chr_constraint c/1.
			c(L) <=> ground(L) | write(g).
			try :- numlist(1, 300, Ns), append(Ns, [T], L), T = t(A),
				( A = 1, c(L), change(T, X), var(X) -> true ; X = A ), c(L), write(-), X = 1.
			change(T, X) :- ` + change + `.
			main :- forall(between(1, 1000, _), try).`
		if got, err := run(t, chr.Config{}, text); err != nil || got != strings.Repeat("g-g", 1000) {
			t.Errorf("%s: got %.30q, %v", change, got, err)
		}
	}
}
