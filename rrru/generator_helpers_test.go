package rrru

import (
	"regexp"
	"slices"
	"strings"
)

// These generate a program's own append, insert and merge, and near misses.

// helperWordings have op(Left, Right, Result). LESS and MORE compare X with Y.
var helperWordings = map[string][][]string{
	"append": {
		{"op([];L;L)", "op([X|Xs];L;[X|R]) :- op(Xs;L;R)"},
		{"op(A;B;C) :- ( A = [X|Xs] -> C = [X|R], op(Xs;B;R) ; A = [], C = B )"},
		{"op([];L;R) :- !, R = L", "op([X|Xs];L;R) :- op(Xs;L;T), R = [X|T]"},
	},
	"insert": {
		{"op(X;[];[X])", "op(X;[Y|Ys];[X,Y|Ys]) :- LESS", "op(X;[Y|Ys];[Y|R]) :- MORE, op(X;Ys;R)"},
		{"op(X;[Y|Ys];[Y|R]) :- MORE, !, op(X;Ys;R)", "op(X;L;[X|L])"},
		{"op(X;[];[X])", "op(X;[Y|Ys];R) :- ( LESS -> R = [X,Y|Ys] ; X == Y -> R = [Y|Ys] ; R = [Y|T], op(X;Ys;T) )"},
		{"op(X;[];[X]) :- !", "op(X;[Y|Ys];[X,Y|Ys]) :- before(X, Y), !", "op(X;[Y|Ys];[Y|R]) :- op(X;Ys;R)", "before(X, Y) :- LESS"},
	},
	"merge": {
		{"op([];L;L)", "op([X|Xs];[];[X|Xs])", "op([X|Xs];[Y|Ys];[X|R]) :- LESS, op(Xs;[Y|Ys];R)", "op([X|Xs];[Y|Ys];[Y|R]) :- MORE, op([X|Xs];Ys;R)"},
		{"op([];L;L) :- !", "op(L;[];L) :- !", "op([X|Xs];[Y|Ys];[X|R]) :- LESS, !, op(Xs;[Y|Ys];R)", "op(L;[Y|Ys];[Y|R]) :- op(L;Ys;R)"},
		{"op([];L;L)", "op([X|Xs];Ys;R) :- on(Ys, X, Xs, R)", "on([], X, Xs, [X|Xs])",
			"on([Y|Ys], X, Xs, [Z|R]) :- ( LESS -> Z = X, op(Xs;[Y|Ys];R) ; Z = Y, on(Ys, X, Xs, R) )"},
		{"op([];L;L)", "op([X|Xs];Ys;R) :- on(Ys, X, Xs, R)", "on([], X, Xs, [X|Xs])",
			"on([Y|Ys], X, Xs, [Z|R]) :- ( LESS -> Z = X, on(Xs, Y, Ys, R) ; Z = Y, on(Ys, X, Xs, R) )"},
	},
}

var opCall = regexp.MustCompile(`op\(([^;()]*);([^;()]*);([^;()]*)\)`)

// helper returns the clauses of one wording, now and then with a slip.
func (g *generator) helper(kind, order string) string {
	clauses := slices.Clone(helperWordings[kind][g.IntN(len(helperWordings[kind]))])
	if g.chance(4) {
		g.shuffled(clauses)
	}
	if i := g.IntN(len(clauses)); g.chance(4) {
		slip := strings.Split(g.one("!/true", "[X|/[Y|", "[X,Y|/[Y,X|", "[Y|R]/R", "LESS/true", "MORE/true", ";L;L/;L;[]", ":- /:- write(o), ", "Ys;R/[];R"), "/")
		clauses[i] = strings.Replace(clauses[i], slip[0], slip[1], 1)
	}
	tests := strings.Split(g.one("X =< Y/X > Y", "X < Y/Y =< X", "X @=< Y/X @> Y", "X >= Y/X < Y", "X @< Y/\\+ X @< Y",
		"X =< Y/X >= Y", "X < Y/X > Y", "X =< Y/X @> Y", "compare(<, X, Y)/X @>= Y"), "/")
	text := strings.NewReplacer("LESS", tests[0], "MORE", tests[1]).Replace(strings.Join(clauses, ".\n") + ".\n")
	return opCall.ReplaceAllString(text, order)
}

func (g *generator) ownHelper() sample {
	kind, accumulates := g.one("append", "insert", "insert", "merge"), g.chance(3)
	order := "op(" + strings.Join(g.shuffled([]string{"$1", "$2", "$3"}), ", ") + ")"
	g.names = g.shuffled([]string{"L", "A", "R"})
	from, to, next := "T", "R", map[string]string{"L": "Xs", "R": "T"}
	if accumulates {
		from, to, next = "A", "B", map[string]string{"L": "Xs", "A": "B"}
	}
	operands, nested := []string{"X", from}, kind != "insert" && g.chance(3)
	if kind != "insert" && !nested {
		operands[0] = "[X]"
	}
	if kind == "append" || kind == "merge" && g.chance(2) {
		slices.Reverse(operands)
	}
	goals := []string{g.call(next), opCall.ReplaceAllString("op("+strings.Join(operands, ";")+";"+to+")", order)}
	if accumulates {
		slices.Reverse(goals)
	}
	s := sample{arity: len(g.names), rules: g.listRules(and(goals), "R = A"), helpers: g.helper(kind, order)}
	if g.chance(3) {
		s.redefined = g.helper(kind, order)
	}
	for _, length := range []int{0, 1, 2, 5, 17, 170 + g.IntN(130)} {
		s.goals = append(s.goals, g.listGoal(length, nested, "", ""))
	}
	for _, odd := range []string{"foo", "3.0", "1+1", "_"} {
		s.goals = append(s.goals, g.listGoal(40+g.IntN(130), nested, odd, ""))
	}
	s.goals = append(s.goals, "R = [_,_|_], "+g.listGoal(20, nested, "", ""), g.listGoal(9, nested, "", "|_"))
	return s
}
