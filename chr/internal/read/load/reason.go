package load

import (
	"github.com/gochr/gochr/chr/internal/reason/symbolic"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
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
	}}
}
