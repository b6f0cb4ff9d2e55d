package textio

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/core"
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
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
	m.DefineReentrant("with_output_to", 2, withOutputTo)
	m.Define("line_count", 2, positionPart(func(p position) int { return p.line + 1 }))
	m.Define("line_position", 2, positionPart(func(p position) int { return p.column }))
	m.Define("character_count", 2, positionPart(func(p position) int { return p.characters }))
	m.Define("$text_streams", 1, textStreams)
}

func isCurrent(m *core.Machine, w heap.Word, current term.Atom) bool {
	if w.IsVar() {
		return m.Unify(w, heap.Atom(current))
	}
	return of(m).mustResolve(streamName(m, w)) == current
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
	name := streamName(m, stream)
	if err := of(m).close(name); err != nil && !force {
		panic(ioError("close", name, err))
	}
	return true
}

func isStream(m *core.Machine, a []heap.Word) bool {
	if !a[0].IsAtom() {
		return false
	}
	_, err := of(m).resolve(a[0].Atom())
	return err == nil
}

func positionPart(part func(position) int) core.Det {
	return func(m *core.Machine, a []heap.Word) bool {
		s := of(m)
		name := s.mustResolve(streamName(m, a[0]))
		in, out := s.own(name)
		if in == nil && out == nil {
			in, out = s.inputs[name], s.outputs[name]
		}
		var at position // where a file that was never used is
		if in != nil {
			at = in.position
		} else if out != nil {
			at = out.position
		}
		return m.Unify(a[1], heap.Int(int64(part(at))))
	}
}

// textStreams is '$text_streams'(-Pairs): Stream-Mode for each stream that is
// not a file.
func textStreams(m *core.Machine, a []heap.Word) bool {
	s := of(m)
	names := slices.AppendSeq(slices.Collect(maps.Keys(s.inputs)), maps.Keys(s.outputs))
	slices.Sort(names)
	var pairs []term.Term
	for _, name := range append([]term.Atom{userInput, userOutput, userError}, names...) {
		if in, out := s.own(name); in != nil {
			pairs = append(pairs, term.Minus.Of(name, term.Intern("read")))
		} else if out != nil {
			pairs = append(pairs, term.Minus.Of(name, term.Intern("write")))
		}
	}
	return m.Unify(a[0], m.Import(term.List(pairs...), nil))
}
