package rulebook

import (
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// Declaring returns the loaded program of which p is a constraint.
func Declaring(m *core.Machine, p *core.Proc) (chrcompiler.Unit, bool) {
	if id := stateOf(m).declaring(p); id >= 0 {
		return stateOf(m).programs[id].unit, true
	}
	return chrcompiler.Unit{}, false
}

// declaring returns the ID of that program, or -1. Of several that declare the
// name, the last to be loaded counts.
func (s *state) declaring(p *core.Proc) (found int) {
	found = -1
	for id, program := range s.programs {
		if program.unit.Module == p.Module.Name && slices.Contains(program.constraints, p.Indicator) && (found < 0 || program.serial > s.programs[found].serial) {
			found = id
		}
	}
	return found
}

// listRules is a textio.Sources. It gives the declarations of the constraints,
// and once each rule that has any of them in its heads.
func listRules(m *core.Machine, procs []*core.Proc) (text string, others []*core.Proc) {
	s := stateOf(m)
	wanted := make([][]term.Indicator, len(s.programs))
	for _, p := range procs {
		if id := s.declaring(p); id >= 0 {
			wanted[id] = append(wanted[id], p.Indicator)
		} else {
			others = append(others, p)
		}
	}
	for id, constraints := range wanted {
		if unit := s.programs[id].unit; len(constraints) > 0 {
			text += excerpt(unit.Items, constraints, m.Module(unit.Module).Ops)
		}
	}
	return text, others
}

func excerpt(items []rulemodel.Item, constraints []term.Indicator, ops *syntax.Ops) string {
	specifications := map[bool][]string{}
	var rules strings.Builder
	for _, item := range items {
		for _, pi := range constraints {
			if spec, isDerived := chrcompiler.Declaration(item, pi); spec != nil {
				specifications[isDerived] = append(specifications[isDerived], syntax.Format(spec, syntax.ClauseStyle(ops)))
			}
		}
		switch {
		case !slices.ContainsFunc(chrcompiler.Heads(item), func(pi term.Indicator) bool { return slices.Contains(constraints, pi) }):
		case item.Text != "":
			rules.WriteString(item.Text + "\n")
		default:
			_ = syntax.PortraySource(&rules, item.Term, syntax.ClauseStyle(ops)) // a Builder cannot fail
		}
	}
	if rules.Len() > 0 {
		rules.WriteString("\n")
	}
	var declarations string
	for i, directive := range [...]string{"chr_constraint", "chr_derived"} {
		if specs := specifications[i == 1]; len(specs) > 0 {
			declarations += ":- " + directive + " " + strings.Join(specs, ", ") + ".\n"
		}
	}
	return declarations + "\n" + rules.String()
}
