package difftest

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/verify/difftest/generate"
)

// fact is a predicate and its arguments.
type fact [3]int

// eachInstance calls visit for each way to give the variables values. Its argument makes a literal a fact.
func eachInstance(size int, visit func(func(generate.Literal) fact)) {
	var values [generate.DatalogVars]int
	instance := func(l generate.Literal) fact {
		f := fact{l.Predicate}
		for n, arg := range l.Args {
			if f[1+n] = arg; arg < 0 {
				f[1+n] = values[-1-arg]
			}
		}
		return f
	}
	for n := range size * size * size {
		values = [...]int{n % size, n / size % size, n / size / size}
		visit(instance)
	}
}

// fixpoint applies every instance of every rule of a stratum until nothing changes, and then goes on to the next.
func fixpoint(p generate.Datalog) map[fact]int {
	known := map[fact]int{}
	for stratum, changed := 0, false; stratum <= slices.Max(p.Strata); changed = false {
		eachInstance(p.Size, func(instance func(generate.Literal) fact) {
			for _, r := range p.Rules {
				holds, sum, bits := p.Strata[r.Head.Predicate] == stratum, r.Weight, r.Weight
				for n := 0; holds && n < len(r.Body); n++ {
					value, found := known[instance(r.Body[n])]
					holds, sum, bits = found != r.Body[n].Negated, min(sum+value, generate.MaxValue), bits|value
				}
				if !holds {
					continue
				}
				old, found := known[instance(r.Head)]
				switch {
				case p.Mode == "lattice":
					sum = bits | old
				case found && p.Mode == "max":
					sum = max(sum, old)
				case found:
					sum = min(sum, old)
				}
				known[instance(r.Head)], changed = sum, changed || !found || sum != old
			}
		})
		if !changed {
			stratum++
		}
	}
	return known
}

func fixpointOutput(p generate.Datalog) (output string) {
	known := fixpoint(p)
	for _, query := range p.Queries {
		rows := map[fact]bool{}
		eachInstance(p.Size, func(instance func(generate.Literal) fact) {
			if _, found := known[instance(query)]; found {
				rows[instance(query)] = true
			}
		})
		var texts []string
		for f := range rows {
			row := slices.Clone(f[1:][:len(query.Args)])
			if p.Mode != "" {
				row = append(row, known[f])
			}
			texts = append(texts, strings.ReplaceAll(fmt.Sprint(row), " ", ","))
		}
		slices.Sort(texts)
		output += "[" + strings.Join(texts, ",") + "]\n"
	}
	return output
}

func TestTablingReachesTheFixpoint(t *testing.T) {
	benches := make([]bench, len(variants))
	for n, v := range variants {
		v.config.MaxMemory = 16 << 20
		benches[n] = newBench(t, v.config, "show(1, [_], true)", generate.TabledHarness)
	}
	var failures uint64
	for seed := range seeds() {
		p := generate.Tabled(seed)
		want := fixpointOutput(p)
		for _, n := range variantsFor(dice(seed), p.Text) {
			got, err := benches[n].run(t.Context(), p.Text, "main", variants[n])
			if err == nil && got == want {
				continue
			}
			t.Errorf("seed %d, %s: %v, %s\n%s", seed, variants[n].name, err, difference(got, want), p.Text)
			if failures++; failures == *maxFailures {
				return
			}
		}
	}
}
