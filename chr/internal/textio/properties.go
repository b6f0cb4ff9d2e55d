package textio

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/core"
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

func installProperties(m *core.Machine) {
	m.Define("line_count", 2, positionPart(func(p position) int { return p.line + 1 }))
	m.Define("line_position", 2, positionPart(func(p position) int { return p.column }))
	m.Define("character_count", 2, positionPart(func(p position) int { return p.characters }))
	m.Define("set_stream", 2, setStream)
	m.Define("$text_streams", 1, textStreams)
	m.Define("$stream_aliases", 1, streamAliases)
	m.Define("$stream_name", 2, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], heap.Atom(of(m).mustResolve(streamName(m, a[0]))))
	})
	m.Define("$is_terminal", 1, func(m *core.Machine, a []heap.Word) bool {
		s := of(m)
		name := s.mustResolve(streamName(m, a[0]))
		return name == userOutput && s.console.toTerminal || name == userInput && s.console.fromTerminal
	})
}

// setStream is set_stream(+Stream, +Property).
func setStream(m *core.Machine, a []heap.Word) bool {
	s := of(m)
	stream := s.mustResolve(streamName(m, a[0]))
	if len(m.Args(m.NeedCallable(a[1]))) != 1 {
		panic(m.DomainError("stream_attribute", a[1]))
	}
	property, value := m.FunctorOf(a[1]).Name().String(), m.NeedAtom(m.Arg(a[1], 0))
	switch setting := property + " " + value.String(); {
	case property == "alias":
		s.setAlias(value, stream)
	case setting == "buffer false", setting == "buffer line", setting == "buffer full":
		if stream == userOutput {
			s.stdout.lineBuffered = setting != "buffer false"
		}
	case property == "tty", property == "eof_action", setting == "newline posix":
	case setting != "encoding utf8" && setting != "encoding text" && setting != "type text":
		panic(m.DomainError("stream_attribute", a[1]))
	}
	return true
}

func (s *streams) setAlias(alias, stream term.Atom) {
	// Moving the name of a stream, unlike an alias, would put it out of reach.
	if named, err := s.resolve(alias); err == nil && named == alias || alias == currentInput || alias == currentOutput {
		panic(term.PermissionError("rename", "stream", alias))
	}
	if s.aliases == nil {
		s.aliases = map[term.Atom]term.Atom{}
	}
	s.aliases[alias] = stream
}

// streamAliases is '$stream_aliases'(-Pairs): Stream-Alias for each alias made
// by set_stream/2.
func streamAliases(m *core.Machine, a []heap.Word) bool {
	aliases := of(m).aliases
	var pairs []term.Term
	for _, alias := range slices.Sorted(maps.Keys(aliases)) {
		pairs = append(pairs, term.Minus.Of(aliases[alias], alias))
	}
	return m.Unify(a[0], m.Import(term.List(pairs...), nil))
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
