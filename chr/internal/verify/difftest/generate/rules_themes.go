package generate

import (
	"slices"
	"strconv"
	"strings"
)

// theme keeps a program to a few features, so that its rules fire often and get
// in each other's way. The numbers are percentages, but for crowd.
type theme struct {
	// With no tests, guards compare integer expressions, unprotected.
	tests, constants []string
	// Of heads.
	passive, structured int
	// Of rules, and of goals in a body or the query.
	guarded, propagating, binding int
	// Of arguments in the query.
	unbound int
	// crowd is how many more constraints the query posts, to make tables grow.
	crowd int
	// heads, if not 0, is how many heads most rules have.
	heads int
	// joined is the percentage of later heads that must share a variable with an
	// earlier one. That keeps the firings of a crowd few.
	joined int
	// dense makes a program of three unary constraints, in which the bodies call what
	// other rules wait for, and the same heads recur.
	dense bool
	// open, if set, has the arguments in the query that are not ground.
	open []string
}

// In a test, A and B are variables of the heads, K is a constant and L is local.
// Type tests protect the arithmetic.
var (
	termTests = []string{
		"nonvar(A)", "ground(A)", "integer(A)", "A == B", "A == K", "A = K", "A = B", "A = f(L)", "L = f(A)", "A = [L|_]",
		"A == f(K)", "( A == K ; A == B )", "member(A, [0, f(1), K])", "same(A, K)", "garbage_collect, same(L, f(A))", "is_list(A)", "compound(A)",
		`member(L, [K, 1, 2]), L \== A`, "( nonvar(A) -> A == K ; nonvar(B) )", "ground(A), ground(B), A @< B",
	}
	fleetingTests   = []string{"var(A)", "var(A)", `A \== B`, `A \= K`, `\+ A = f(_)`, `A \= f(_)`, `\+ same(A, K)`}
	arithmeticTests = []string{
		"number(A), A > 1", "number(A), number(B), A < B", "number(A), number(B), A >= B", "number(A), number(B), A =:= B",
		"number(A), number(B), A =:= B + 1", "number(A), number(B), A - 1 =:= 2 * B", "number(A), B is A + 1",
		"number(A), L is 3 - A, L == B", "number(A), number(B), L is A + B, L < 4", "integer(A), A mod 2 =:= 1",
		"number(A), number(B), A < B + 1",
	}
	equations    = []string{"A =:= B", "A =:= B + 1", "A - 1 =:= B", "A + B =:= 4"}
	bindingTests = []string{"nonvar(A)", "ground(A)", "A == B", "A == K", "integer(A)"}
	allTests     = slices.Concat(termTests, fleetingTests, arithmeticTests)

	// Neighbours on each side of the largest and the least small integer.
	largeIntegers = []string{
		"1", "-1", "2", "1152921504606846975", "1152921504606846976", "1152921504606846977",
		"-1152921504606846976", "-1152921504606846977", "2305843009213693952", "4294967296",
	}
	manyIntegers = integers(-14, 30)
	manyTerms    = append(integers(0, 24), "a", "b", "2.0", `"s"`, "f(1)", "f(2)", "[1, 2]", "1152921504606846976")
)

func integers(from, to int) (texts []string) {
	for n := from; n <= to; n++ {
		texts = append(texts, strconv.Itoa(n))
	}
	return texts
}

// long returns a list whose last element lies beyond what an index hashes.
func long(last string) string { return "[" + strings.Repeat("0,", 66) + last + "]" }

var themes = []theme{
	{tests: arithmeticTests, constants: integers(0, 3), guarded: 90, propagating: 60},
	{tests: arithmeticTests, constants: []string{"1", "2", "3", "2.0", "a"}, guarded: 90, propagating: 60, binding: 15, unbound: 15},
	{tests: fleetingTests, constants: []string{"1", "2"}, guarded: 90, propagating: 80, binding: 50, unbound: 70},
	{tests: termTests, constants: []string{"1", "f(1)", "[]"}, guarded: 70, propagating: 50, binding: 35, unbound: 60, structured: 10},
	{tests: termTests, constants: []string{"1", "2"}, guarded: 10, propagating: 50, binding: 20, unbound: 30, structured: 45},
	{tests: termTests, constants: []string{"1", "[]", "[1]", "[1, 1]"}, guarded: 20, propagating: 40, structured: 35},
	{tests: allTests, constants: integers(0, 1), guarded: 10, propagating: 50},
	{tests: allTests, constants: integers(0, 1), guarded: 10, propagating: 60, passive: 35},
	{tests: allTests, constants: []string{"0", "1", "2", "a"}, guarded: 50, propagating: 35, passive: 10, binding: 20, unbound: 30, structured: 5},
	{tests: allTests, constants: []string{"1.5", `"s"`, "1152921504606846976"}, guarded: 20, propagating: 50, binding: 15, unbound: 20},
	{constants: integers(-4, 4), guarded: 95, propagating: 60, crowd: 6},
	{constants: integers(-7, 7), guarded: 95, propagating: 70, crowd: 12},
	{constants: largeIntegers, guarded: 95, propagating: 60, crowd: 6},
	{constants: manyIntegers, guarded: 60, propagating: 40, crowd: 45, joined: 90},
	{tests: allTests, constants: manyTerms, guarded: 10, propagating: 30, binding: 15, unbound: 8, crowd: 50, joined: 90},
	{tests: bindingTests, constants: integers(1, 3), guarded: 70, propagating: 90, binding: 60, unbound: 35, crowd: 10},
	{tests: bindingTests, constants: integers(1, 4), guarded: 10, propagating: 50, binding: 50, unbound: 30, structured: 15, crowd: 16},
	{tests: equations, constants: []string{"1", "2", "3", "4", "5", "2.0"}, guarded: 95, propagating: 70, crowd: 10},
	{tests: allTests, constants: integers(0, 1), propagating: 100, heads: 3},
	{tests: bindingTests, constants: integers(1, 2), propagating: 70, passive: 45, binding: 30, unbound: 50, structured: 70, crowd: 8, heads: 2, joined: 90},
	{tests: bindingTests, constants: integers(1, 2), guarded: 40, binding: 5, unbound: 80, crowd: 24},
	{tests: bindingTests, constants: integers(1, 2), open: []string{"X", "X", "Y", "Z"}, guarded: 95, propagating: 70, binding: 12, unbound: 95, crowd: 60, heads: 1},
	{tests: []string{"ground(A)", "A == f(K)", "A == B"}, constants: integers(1, 1), guarded: 95, propagating: 60, binding: 70, unbound: 90, heads: 1},
	{tests: allTests, constants: integers(0, 40), propagating: 60, crowd: 44, heads: 2, joined: 100},
	{tests: allTests, constants: integers(0, 9), propagating: 80, dense: true},
	{tests: allTests, constants: integers(0, 2), propagating: 50, passive: 30, dense: true},
	{tests: allTests, constants: integers(0, 2), propagating: 20, passive: 40, dense: true},
	{
		tests: []string{"ground(A)", "A == B", "A == K"}, constants: []string{"1", long("1")}, open: []string{"X", long("X"), long("Y")},
		guarded: 80, propagating: 50, binding: 50, unbound: 60, heads: 1,
	},
	{
		tests: []string{"ground(A)", "nonvar(A)", "A == B", "A == K", "A = g(_, L), nonvar(L)"}, constants: []string{"1", "1", long("1")},
		open:    []string{"X", "Y", "g(" + long("Z") + ", X)", "g(" + long("1") + ", g(Y, X))", "g(Y, " + long("X") + ")"},
		guarded: 80, propagating: 70, binding: 50, unbound: 70, structured: 45, heads: 1,
	},
}
