package textio

import (
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installControl(m *core.Machine) {
	m.Define("current_input", 1, func(m *core.Machine, a []heap.Word) bool { return isCurrent(m, a[0], of(m).in.name) })
	m.Define("current_output", 1, func(m *core.Machine, a []heap.Word) bool { return isCurrent(m, a[0], of(m).out.name) })
	m.Define("set_input", 1, setInput)
	m.Define("set_output", 1, setOutput)
	m.Define("close", 1, func(m *core.Machine, a []heap.Word) bool { return closeStream(m, a[0], heap.Nil) })
	m.Define("close", 2, func(m *core.Machine, a []heap.Word) bool { return closeStream(m, a[0], a[1]) })
	m.Define("is_stream", 1, isStream)
	m.Define("open_string", 2, openString)
	m.Define("open_null_stream", 1, openNullStream)
	m.DefineReentrant("with_output_to", 2, withOutputTo)
}

func isCurrent(m *core.Machine, w heap.Word, current term.Atom) bool {
	if w.IsVar() {
		return m.Unify(w, heap.Atom(current))
	}
	return of(m).find(streamName(m, w)).stream().name == current
}

func setInput(m *core.Machine, a []heap.Word) bool {
	of(m).in = of(m).input(streamName(m, a[0]))
	return true
}

func setOutput(m *core.Machine, a []heap.Word) bool {
	of(m).out = of(m).output(streamName(m, a[0]))
	return true
}

func closeStream(m *core.Machine, stream, options heap.Word) bool {
	force := false
	eachOption(m, options, func(name string, value heap.Word) {
		if name == "force" {
			force = needBool(m, value)
		}
	})
	e := of(m).find(streamName(m, stream))
	if err := of(m).close(e); err != nil && !force {
		stopIfCancelled(m)
		panic(e.stream().failure(choose(e.out != nil, "write", "close"), err))
	}
	return true
}

func isStream(m *core.Machine, a []heap.Word) bool {
	return a[0].IsAtom() && of(m).lookup(a[0].LentAtom()) != end{}
}
