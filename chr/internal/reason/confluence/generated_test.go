package confluence_test

import (
	"cmp"
	"flag"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/testsize"
)

var (
	programs  = flag.Int("programs", testsize.Pick(150, 2000), "how many programs to generate")
	firstSeed = flag.Int("seed", 0, "the seed of the first")
)

type generator struct {
	*rand.Rand
	// constants and tests are those that this program may use.
	constants, tests []string
	binds            bool
}

var kinds = []goal{{"p", []string{""}}, {"q", []string{"", ""}}, {"r", []string{""}}, {"s", nil}, {"t", []string{""}}}

func (g generator) pick(from ...string) string { return from[g.IntN(len(from))] }

func (g generator) value(variables ...string) string {
	if len(variables) == 0 || g.IntN(5) == 0 {
		return g.pick(g.constants...)
	}
	return g.pick(variables...)
}

// rule makes a rule whose body mostly has later kinds than its heads, so that most programs terminate.
func (g generator) rule() (r rule) {
	var known []string
	last := 0
	for range 1 + g.IntN(2) + g.IntN(8)/7 {
		kind := g.IntN(3) + g.IntN(5)/4
		head := kinds[kind].with(func(string) string { return g.value("X", "Y", "Z") })
		r.heads, last = append(r.heads, head), max(last, kind)
		known = append(known, slices.DeleteFunc(slices.Clone(head.args), func(arg string) bool { return !isVariable(arg) })...)
	}
	r.kept = g.IntN(len(r.heads) + 1)
	for n := g.IntN(3); n > 0 && len(known) > 0 && len(g.tests) > 0; n-- {
		test := goal{g.pick(g.tests...), []string{g.pick(known...), g.value(known...)}}
		if test.name[0] >= 'a' {
			test.args = test.args[:1]
		}
		r.guard = append(r.guard, test)
	}
	for range g.IntN(3) {
		switch n := g.IntN(20); {
		case n == 0:
			r.body = append(r.body, goal{name: "fail"})
		case n < 6 && g.binds:
			r.body = append(r.body, goal{"=", []string{g.value(known...), g.value(known...)}})
		case n < 8 && len(known) > 0 && len(g.tests) > 0:
			r.body = append(r.body, goal{g.pick("sum", "max"), []string{"W", g.pick(known...), g.pick(append(known, "1", "-1")...)}})
			known = append(known, "W")
		case n == 8:
			known = append(known, "L")
		}
		kind := last + 1 + g.IntN(len(kinds)-last-1)
		if r.kept < len(r.heads) && g.IntN(4) == 0 {
			kind = last
		}
		if g.IntN(4) > 0 {
			r.body = append(r.body, kinds[kind].with(func(string) string { return g.value(known...) }))
		}
	}
	return r
}

func generate(seed int) (g generator, rules []rule) {
	g = generator{Rand: rand.New(rand.NewPCG(uint64(seed), 1))}
	g.constants = []string{"0", "1", "2", "a"}[:3+g.IntN(2)]
	g.tests, g.binds = [][]string{nil, {"<", "=<", `=\=`, "even"}, {"<", "=<", "==", `\==`, "var", "integer"}}[g.IntN(3)], g.IntN(2) == 0
	dropsDuplicates := g.IntN(4) == 0
	for range 1 + g.IntN(3) {
		r := g.rule()
		if dropsDuplicates && g.IntN(2) == 0 {
			r.kept = len(r.heads)
		}
		rules = append(rules, r)
		// Rules that are nearly the same make the pairs that are hard to judge.
		if twin := r; g.IntN(4) == 0 {
			twin.kept, twin.guard = g.IntN(len(r.heads)+1), r.guard[:g.IntN(len(r.guard)+1)]
			rules = append(rules, twin)
		}
	}
	for _, kind := range kinds {
		if dropsDuplicates && g.IntN(6) > 0 {
			head := goal{kind.name, []string{"X", "Y"}[:len(kind.args)]}
			rules = append(rules, rule{kept: 1, heads: []goal{head, head}})
		}
	}
	return g, rules
}

func conjunction(goals []goal) string {
	var texts []string
	for _, g := range goals {
		format := map[string]string{"even": "%s mod 2 =:= 0", "sum": "%s is %s + %s", "max": "%s is max(%s, %s)"}[g.name]
		if format == "" {
			texts = append(texts, g.String())
			continue
		}
		for _, arg := range g.args {
			format = strings.Replace(format, "%s", arg, 1)
		}
		texts = append(texts, format)
	}
	return cmp.Or(strings.Join(texts, ", "), "true")
}

func source(rules []rule) string {
	text := ":- chr_constraint p/1, q/2, r/1, s/0, t/1.\n"
	for _, r := range rules {
		heads := conjunction(r.heads) + " ==> "
		if r.kept < len(r.heads) {
			heads = strings.TrimPrefix(conjunction(r.heads[:r.kept])+` \ `, `true \ `) + conjunction(r.heads[r.kept:]) + " <=> "
		}
		text += heads + conjunction(r.guard) + " | " + conjunction(r.body) + ".\n"
	}
	return text
}

// query joins the heads of two rules, so that something fires.
func (g generator) query(rules []rule) (query []goal) {
	values := [][]string{{"0", "1"}, {"-1", "0", "1", "2", "3"}, {"0", "1", "a", "A", "B"}, {"A", "B", "C"}}[g.IntN(4)]
	for range 2 {
		chosen := map[string]string{"X": g.pick(values...), "Y": g.pick(values...), "Z": g.pick(values...)}
		for _, head := range rules[g.IntN(len(rules))].heads {
			if len(query) < 2 || len(query) < 4 && g.IntN(3) > 0 {
				query = append(query, head.with(func(arg string) string { return cmp.Or(chosen[arg], arg) }))
			}
		}
	}
	return query
}

var flatGoal = regexp.MustCompile(`(\w+)(?:\((.*?)\))?`)

func parse(query string) (goals []goal) {
	for _, parts := range flatGoal.FindAllStringSubmatch(query, -1) {
		goals = append(goals, goal{parts[1], strings.Fields(strings.ReplaceAll(parts[2], ",", " "))})
	}
	return goals
}

func TestVerdictsAgreeWithAllOrders(t *testing.T) {
	counts := map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*programs; seed++ {
		g, rules := generate(seed)
		found := check(t, source(rules))
		counts[found.Verdict.String()]++
		wrong := func(query string, x *search) {
			t.Errorf("seed %d:\n%s\n%v\n\nBut %s has the results %v", seed, source(rules), found, query, x.results)
		}
		switch found.Verdict {
		case chr.Confluent:
			for range 20 {
				query := g.query(rules)
				if x := allOrders(rules, query, 150); !x.gaveUp {
					if counts["queries with one result"]++; len(x.results) != 1 {
						wrong(conjunction(query), x)
						break
					}
				}
			}
			counts["confluent with pairs"] += min(found.Pairs, 1)
		case chr.NotConfluent:
			if x := allOrders(rules, parse(found.Query), 1000); len(x.results) > 1 {
				counts["counterexamples confirmed"]++
			} else if !x.gaveUp {
				wrong(found.Query, x)
			}
		}
	}
	t.Log(counts)
	if *programs >= 100 && (counts["undecided"] > *programs/6 || counts["confluent with pairs"] < *programs/10 || counts["counterexamples confirmed"] < *programs/5) {
		t.Errorf("too little was decided or confirmed: %v", counts)
	}
}
