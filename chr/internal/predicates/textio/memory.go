package textio

import (
	"io"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// openString is open_string(+Text, -Stream).
func openString(m *core.Machine, a []heap.Word) bool {
	s, text := of(m), strings.NewReader(needTextOrNumber(m, a[0]))
	in := &input{stream: stream{mode: "read", seeker: text}, source: text, eofAction: "eof_code"}
	in.buffer = make([]byte, 0, min(text.Len()+1, bufferSize))
	in.charged = text.Size() + int64(cap(in.buffer)) + streamOverhead
	m.Charge(in.charged)
	s.enter(end{in: in})
	s.lend(end{in: in})
	return m.Unify(a[1], heap.Atom(in.name))
}

// openNullStream is open_null_stream(-Stream).
func openNullStream(m *core.Machine, a []heap.Word) bool {
	out := &output{stream: stream{mode: "write", charged: fileBufferSize + streamOverhead}, sink: io.Discard}
	m.Charge(out.charged)
	of(m).enter(end{out: out})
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
		if s.out = previous; previous != s.stderr && s.open[previous.name].out != previous {
			s.out = s.stdout
		}
	}()
	s.out = out
	return run()
}

// capture returns what run writes to the current output, which starts at column.
func capture(m *core.Machine, column int, run func() bool) (string, bool) {
	s := of(m)
	p := printer{m, &output{stream: stream{mode: "write", reached: position{column: column}}}}
	s.enter(end{out: p.output})
	defer func() {
		_ = s.close(end{out: p.output}) // only files fail to close
		p.release()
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
	if !slices.Contains(sinks, m.FunctorOf(sink)) {
		panic(m.TypeError("output", sink))
	}
}

var (
	atomCodes, atomChars = term.Intern("codes"), term.Intern("chars")

	sinks = []heap.Word{
		heap.Functor(term.Intern("atom"), 1), heap.Functor(atomString, 1),
		heap.Functor(atomCodes, 1), heap.Functor(atomCodes, 2), heap.Functor(atomChars, 1), heap.Functor(atomChars, 2),
	}
)

func unifySink(m *core.Machine, sink heap.Word, text string) bool {
	sink = m.Deref(sink)
	functor, tail := m.FunctorOf(sink), heap.Nil
	if functor.Arity() == 2 {
		tail = m.Arg(sink, 1)
	}
	var value heap.Word
	switch functor.LentName().String() {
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
