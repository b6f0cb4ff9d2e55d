package load

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gochr/gochr/chr/internal/read/spelling"
	"github.com/gochr/gochr/chr/internal/reason/mistakes"
	"github.com/gochr/gochr/chr/internal/reason/symbolic"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// Programs returns the CHR programs of the loaded files that are not libraries, oldest first.
// They can be used until the machine changes.
func Programs(m *core.Machine) (programs []*symbolic.Program) {
	l := loaderOf(m)
	for _, f := range l.programFiles() {
		if f.rules != nil {
			programs = append(programs, l.program(f))
		}
	}
	return programs
}

func (l *loader) program(f loadedFile) *symbolic.Program {
	at, answers := site{loader: l, module: l.m.Module(f.rules.Module)}, map[term.Indicator]bool{}
	return &symbolic.Program{Program: f.rules, Ops: at.module.Ops, Expanded: f.expandedRules, Redefined: func(pi term.Indicator) bool {
		if _, asked := answers[pi]; !asked {
			answers[pi] = at.redefines(pi)
		}
		return answers[pi]
	}, PreferRationals: l.m.Arith.PreferRationals}
}

// reportMistakes warns of what is wrong with the rules of the files that a survey has read.
func (at site) reportMistakes(v *survey) {
	var found []mistakes.Warning
	var declared []term.Indicator
	budget := &symbolic.Budget{Left: mistakes.Steps, Poll: func() { check(at.ctx.Err()) }}
	for _, f := range at.files {
		if f.rules != nil {
			declared = append(declared, f.rules.Constraints...)
		}
	}
	for _, f := range at.programFiles() {
		if f.rules != nil && v.readers[f.rules.Pos.File] != nil && !f.parts[0].installed {
			found = append(found, mistakes.Find(at.program(f), budget, v.faulted)...)
		}
	}
	found = append(found, v.searchesInVain(declared)...)
	slices.SortStableFunc(found, func(a, b mistakes.Warning) int {
		return cmp.Or(cmp.Compare(a.Pos.File, b.Pos.File), cmp.Compare(a.Pos.Line, b.Pos.Line))
	})
	for _, w := range slices.Compact(found) {
		d := Diagnostic{Pos: w.Pos, Warning: true, Message: w.Message}
		if reader := v.readers[w.Pos.File]; reader != nil {
			d.Source = reader.Line(w.Pos.Line)
		}
		at.report(d)
	}
}

// searchesInVain finds the goals, in rules and clauses, that look in the store for what is no constraint.
func (v *survey) searchesInVain(declared []term.Indicator) (found []mistakes.Warning) {
	if len(declared) == 0 {
		return nil // The rules must be in a file that was not named.
	}
	slices.SortFunc(declared, func(a, b term.Indicator) int { return cmp.Compare(a.String(), b.String()) })
	for _, b := range v.bodies {
		pos := b.pos
		b.rewriteGoals(b.body, func(at site, goal term.Term, _ []term.Term) (term.Term, bool) {
			pos = positionAfter(goal, pos)
			if pi := term.IndicatorOf(goal); storeSearches[pi] && !at.redefines(pi) {
				_, pattern := splitQualifier(argument(goal, 0))
				if sought := term.IndicatorOf(pattern); term.IsCallable(pattern) && sought.Name != term.Colon && !slices.Contains(declared, sought) {
					message := fmt.Sprintf("%s never finds %s: no such constraint is declared", pi, procKey{term.User, sought})
					found = append(found, mistakes.Warning{Pos: pos, Message: message + suggestConstraint(sought, declared)})
				}
			}
			return nil, false
		})
	}
	return found
}

var storeSearches = traits.Indicators("find_chr_constraint/1 current_chr_constraint/1")

// suggestConstraint offers a declared constraint with the same name, or else with a similar one.
func suggestConstraint(sought term.Indicator, declared []term.Indicator) string {
	var names []string
	for _, pi := range declared {
		names = append(names, pi.Name.String())
	}
	for _, name := range []string{sought.Name.String(), spelling.Nearest(sought.Name.String(), names)} {
		if i := slices.Index(names, name); i >= 0 {
			return fmt.Sprintf("; did you mean %s?", procKey{term.User, declared[i]})
		}
	}
	return ""
}
