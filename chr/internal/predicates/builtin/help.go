package builtin

import (
	"github.com/gochr/gochr/chr/internal/predicates/manual"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// installHelp defines what library(help) asks of the manual. Each takes an atom
// and gives a string, or fails if the manual has no answer.
func installHelp(m *core.Machine) {
	for name, answer := range map[string]func(string) string{
		"$help": manual.Help, "$apropos": manual.Apropos, "$nearest_topic": manual.Nearest,
	} {
		m.Define(name, 2, func(m *core.Machine, a []heap.Word) bool {
			text := answer(m.NeedLentAtom(a[0]).String())
			return text != "" && m.Unify(a[1], m.NewString(text))
		})
	}
	m.Define("$help", 1, func(m *core.Machine, a []heap.Word) bool { return m.Unify(a[0], m.NewString(manual.Overview())) })
}
