package textio

import (
	"io"
	"strings"

	"github.com/gochr/gochr/chr/internal/core"
	"github.com/gochr/gochr/chr/internal/heap"
)

// streamOverhead is about what an open stream takes besides its text.
const streamOverhead = 256

// openString is open_string(+Text, -Stream).
func openString(m *core.Machine, a []heap.Word) bool {
	s, text := of(m), strings.NewReader(needTextOrNumber(m, a[0]))
	in := &input{name: s.newName(), source: text, text: text}
	m.Charge(text.Size() + streamOverhead)
	s.inputs[in.name] = in
	return m.Unify(a[1], heap.Atom(in.name))
}

// openNullStream is open_null_stream(-Stream).
func openNullStream(m *core.Machine, a []heap.Word) bool {
	s := of(m)
	out := &output{name: s.newName(), sink: io.Discard}
	m.Charge(streamOverhead)
	s.outputs[out.name] = out
	return m.Unify(a[0], heap.Atom(out.name))
}

// runOnce runs goal like once/1, raising whatever it raises. Words that were
// not pinned are stale afterwards.
func runOnce(m *core.Machine, module *core.Module, goal heap.Word, keepBindings bool) bool {
	query := m.Open(module, goal)
	ok, err := query.Next(m.Ctx())
	if ok && keepBindings {
		query.Commit()
	} else {
		query.Close()
	}
	if err != nil {
		core.Rethrow(err)
	}
	return ok
}

// redirect calls run with out as the current output.
func (s *streams) redirect(out *output, run func() bool) bool {
	previous := s.out
	defer func() {
		// The goal may have closed the stream that was current.
		if s.out = previous; previous != s.stderr && s.outputs[previous.name] != previous {
			s.out = s.stdout
		}
	}()
	s.out = out
	return run()
}

// capture returns what run writes to the current output, which starts at column.
func capture(m *core.Machine, column int, run func() bool) (string, bool) {
	s := of(m)
	p := printer{m, &output{name: s.newName(), position: position{column: column}}}
	s.outputs[p.name] = p.output
	defer func() {
		if p.release(); s.outputs[p.name] == p.output {
			_ = s.close(p.name) // only files fail to close
		}
	}()
	ok := s.redirect(p.output, run)
	return string(p.buffer), ok
}

// withOutputTo is with_output_to(+Sink, :Goal).
func withOutputTo(m *core.Machine, a []heap.Word) bool {
	module, goal := m.Context(), a[1]
	run := func() bool { return runOnce(m, module, goal, true) }
	if !a[0].IsCompound() {
		return of(m).redirect(of(m).output(streamName(m, a[0])), run)
	}
	checkSink(m, a[0])
	text, ok := capture(m, 0, run)
	return ok && unifySink(m, m.Argument(0), text)
}

// checkSink accepts atom(_), string(_), codes(_), codes(_,_), chars(_) and chars(_,_).
func checkSink(m *core.Machine, sink heap.Word) {
	switch m.FunctorOf(sink).Indicator().String() {
	case "atom/1", "string/1", "codes/1", "codes/2", "chars/1", "chars/2":
	default:
		panic(m.TypeError("output", sink))
	}
}

func unifySink(m *core.Machine, sink heap.Word, text string) bool {
	sink = m.Deref(sink)
	functor, tail := m.FunctorOf(sink), heap.Nil
	if functor.Arity() == 2 {
		tail = m.Arg(sink, 1)
	}
	var value heap.Word
	switch functor.Name().String() {
	case "atom":
		value = m.NewAtom(text)
	case "string":
		value = m.NewString(text)
	case "codes":
		value = characterList(m, text, asCode, tail)
	default:
		value = characterList(m, text, asChar, tail)
	}
	return m.Unify(m.Arg(sink, 0), value)
}
