package chrcompiler_test

import (
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/verify/difftest/generate"
	"github.com/gochr/gochr/internal/term"
)

// FuzzCompile checks that any text compiles, under any options, to code that
// is repeatable and calls only helpers that it defines.
func FuzzCompile(f *testing.F) {
	for seed := range uint64(8) {
		f.Add(generate.Rules(seed), uint16(seed*seed*seed))
	}
	for _, script := range diagnosticScripts {
		f.Add(script, uint16(0))
	}
	f.Fuzz(func(t *testing.T, text string, options uint16) {
		clauses, _ := read(text)
		unit := unitOf(clauses)
		unit.Options = chrcompiler.Options{Disable: chrcompiler.Optimization(options) & chrcompiler.All, Instrument: options >= 1<<15}
		program := chrcompiler.Compile(unit)
		if listing(program) != listing(chrcompiler.Compile(unit)) {
			t.Error("a second compilation gives other code")
		}
		checkHelpers(t, program)
	})
}

func checkHelpers(t *testing.T, program chrcompiler.Program) {
	defined := map[term.Indicator]int{}
	for _, clause := range program.Clauses {
		parts, _ := split(clause.Term, ":-")
		name, args, _ := term.Callable(parts[0])
		defined[term.Indicator{Name: name, Arity: len(args)}]++
	}
	for _, pi := range program.Constraints {
		if defined[pi] != 1 {
			t.Errorf("constraint %v has %d clauses", pi, defined[pi])
		}
	}
	written := map[term.Atom]bool{}
	for _, r := range program.Source.Rules {
		term.Walk(r.Term, func(t term.Term) bool {
			written[term.IndicatorOf(t).Name] = true
			return true
		})
	}
	for _, clause := range program.Clauses {
		term.Walk(clause.Term, func(goal term.Term) bool {
			if c, ok := goal.(*term.Compound); ok && !written[c.Name] && strings.Contains(c.Name.String(), " partner ") {
				if pi := (term.Indicator{Name: c.Name, Arity: len(c.Args)}); defined[pi] != 1 {
					t.Errorf("helper %v has %d clauses", pi, defined[pi])
				}
			}
			return true
		})
	}
}
