package builtin

import (
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

var unknownFlag = term.Intern("unknown")

// allowUnknown checks a value for the flag unknown, and from then on has calls
// to undefined predicates consult that flag.
func allowUnknown(m *core.Machine, value heap.Word) {
	if value != atom("error") && value != atom("fail") && value != atom("warning") {
		panic(m.DomainError("unknown", value))
	}
	s := stateOf(m)
	if s.lastResort != nil {
		return
	}
	if s.lastResort = m.Unknown; s.lastResort == nil {
		s.lastResort = func(*core.Machine, *core.Module, term.Indicator) *core.Proc { return nil }
	}
	m.Unknown = func(m *core.Machine, mod *core.Module, pi term.Indicator) *core.Proc {
		if proc := stateOf(m).lastResort(m, mod, pi); proc != nil || mod.Library {
			return proc
		}
		return m.NewForeign(pi, func(m *core.Machine, _ []heap.Word) core.Redo {
			switch flagValue(m, unknownFlag) {
			case term.Error:
				panic(term.ExistenceError("procedure", pi.Term()))
			case term.Intern("warning"):
				warn(m, "unknown procedure "+pi.String())
			}
			return nil
		})
	}
}

// resolve is Machine.Resolve without the stand-ins that allowUnknown makes.
func resolve(m *core.Machine, mod *core.Module, pi term.Indicator) *core.Proc {
	if lastResort := stateOf(m).lastResort; lastResort != nil {
		unknown := m.Unknown
		defer func() { m.Unknown = unknown }()
		m.Unknown = lastResort
	}
	return m.Resolve(mod, pi)
}
