package fd_test

import (
	"flag"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
	"github.com/gochr/gochr/internal/testsize"
)

var (
	models    = flag.Int("models", testsize.Pick(1500, 20_000), "how many models to compare with brute force")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first model")
)

// Each way hands the constrained variables on to those that are labeled.
const ways = `
same(Xs, Xs).
copied(Xs, Ys) :- copy_term(Xs, Ys).
collected(Xs, Ys) :- findall(Xs, true, [Ys]).
replayed(Xs, Ys) :- copy_term(Xs, Ys, Goals), maplist(call, Goals).
solutions(Text, Found) :-
    term_string(Xs-Goal, Text), findall(Xs, Goal, All), format(string(Found), "~w", [All]).
`

func TestModelsAgainstBruteForce(t *testing.T) {
	config := chr.Config{MaxSteps: 2_000_000}
	plain, stressed := newSystem(t, config, ways), newSystem(t, config, ways)
	private.Open(stressed).Stress()
	solved := 0
	for seed := *firstSeed; seed < *firstSeed+uint64(*models) && !t.Failed(); seed++ {
		sys := plain
		if seed%16 == 0 {
			sys = stressed
		}
		if checkModel(t, sys, seed) {
			solved++
		}
	}
	if t.Logf("%d of %d models have a solution", solved, *models); !t.Failed() && *models > 100 && 4*solved < *models {
		t.Error("too few to test the search")
	}
}

func checkModel(t *testing.T, sys *chr.System, seed uint64) (hasSolution bool) {
	g := newGenerator(seed)
	constraints := several(1+g.IntN(3), func() constraint { return pick(g, g.global, func() constraint { return g.formula(2) })() })
	var goals, domains []string
	var xs, ys []expression
	for i, domain := range g.domains {
		xs, ys = append(xs, variable(i)), append(ys, expression{text: fmt.Sprint("Y", i)})
		domains = append(domains, fmt.Sprintf("X%d in %s", i, join(domain, `\/`, func(n *big.Int) string { return constant(n).text })))
		if g.IntN(10) == 0 {
			domains = append(domains, fmt.Sprintf("freeze(X%d, true)", i))
		}
	}
	for _, c := range constraints {
		goals = append(goals, c.text)
	}
	// Constraints that come before the domains must cope with infinite ones.
	needsDomains := strings.Contains(strings.Join(goals, ""), "cumulative")
	if goals = append(domains, goals...); g.isSmall && !needsDomains && g.IntN(2) == 0 {
		g.Shuffle(len(goals), func(i, j int) { goals[i], goals[j] = goals[j], goals[i] })
	}
	selection, order := pick(g, "leftmost", "leftmost", "ff", "ffc", "min", "max"), pick(g, "up", "down")
	options, aim := []string{selection, order, pick(g, "step", "enum", "bisect")}, pick(g, "", "", "", "min", "max")
	if aim != "" {
		options = append(options, aim+"(Y0-Y1)")
	}
	text := fmt.Sprintf("%s-(%s, %s(%s,%[1]s), labeling([%[5]s],%[1]s))", list(ys), strings.Join(goals, ", "),
		pick(g, "same", "same", "same", "copied", "collected", "replayed"), list(xs), strings.Join(options, ","))

	var found struct{ Found string }
	if err := sys.QuerySolution(t.Context(), "solutions(?, Found).", text).Scan(&found); err != nil {
		t.Fatalf("seed %d: %s\n%v", seed, text, err)
	}
	got, want := readPoints(found.Found, len(xs)), bruteForce(g.domains, constraints)
	costs := func(a, b point) int { return apply("-", a[0], a[1]).Cmp(apply("-", b[0], b[1])) }
	if aim == "min" && !slices.IsSortedFunc(got, costs) || aim == "max" && !slices.IsSortedFunc(got, func(a, b point) int { return costs(b, a) }) {
		t.Errorf("seed %d: %s\nthe best do not come first: %v", seed, text, got)
	}
	if selection != "leftmost" || aim != "" {
		slices.SortFunc(got, func(a, b point) int { return slices.CompareFunc(a, b, (*big.Int).Cmp) })
	} else if order == "down" {
		slices.Reverse(got)
	}
	if !slices.EqualFunc(got, want, func(a, b point) bool { return slices.CompareFunc(a, b, (*big.Int).Cmp) == 0 }) {
		t.Errorf("seed %d: %s\ngot  %v\nwant %v", seed, text, got, want)
	}
	return len(want) > 0
}

func readPoints(text string, size int) []point {
	var all point
	for field := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune("[],", r) }) {
		n, _ := new(big.Int).SetString(field, 10)
		all = append(all, n)
	}
	return slices.Collect(slices.Chunk(all, size))
}

// bruteForce returns the solutions in rising order.
func bruteForce(domains [][]*big.Int, constraints []constraint) (solutions []point) {
	var try func(p point)
	try = func(p point) {
		if len(p) < len(domains) {
			for _, value := range domains[len(p)] {
				try(append(p, value))
			}
		} else if !slices.ContainsFunc(constraints, func(c constraint) bool { return !c.holds(p) }) {
			solutions = append(solutions, slices.Clone(p))
		}
	}
	try(make(point, 0, len(domains)))
	return solutions
}
