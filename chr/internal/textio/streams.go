package textio

import (
	"fmt"
	"io"
	"maps"

	"github.com/gochr/gochr/chr/internal/core"
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

var (
	userInput     = term.Intern("user_input")
	userOutput    = term.Intern("user_output")
	userError     = term.Intern("user_error")
	currentInput  = term.Intern("current_input")
	currentOutput = term.Intern("current_output")
)

// streams is the state of input and output of one machine.
type streams struct {
	m       *core.Machine
	console *console
	files   Files

	stdin          *input
	stdout, stderr *output
	// in and out are the current streams.
	in  *input
	out *output

	// The open streams in memory and the files used so far, by name.
	inputs  map[term.Atom]*input
	outputs map[term.Atom]*output
	// aliases holds those made by set_stream/2; the host knows those of open/4.
	aliases map[term.Atom]term.Atom
	// Atoms are never freed, so the names of streams in memory are reused.
	spareNames []term.Atom
	namesMade  int

	prompt term.Atom
	// nextPrompt, if not empty, is shown once instead.
	nextPrompt string
}

func newStreams(m *core.Machine, c *console, files Files) *streams {
	s := &streams{m: m, console: c, files: files, inputs: map[term.Atom]*input{}, outputs: map[term.Atom]*output{}}
	s.stdin = &input{name: userInput, source: c.stdin}
	s.stdout = &output{name: userOutput, sink: c.stdout, lineBuffered: true}
	s.stderr = &output{name: userError, sink: c.stderr, follows: s.stdout}
	s.in, s.out, s.prompt = s.stdin, s.stdout, defaultPrompt
	return s
}

// Clone gives the twin the standard streams and no others.
func (s *streams) Clone(twin *core.Machine) core.Extension { return newStreams(twin, s.console, nil) }

func (s *streams) newName() term.Atom {
	if last := len(s.spareNames) - 1; last >= 0 {
		name := s.spareNames[last]
		s.spareNames = s.spareNames[:last]
		return name
	}
	s.namesMade++
	return s.m.NewAtom(fmt.Sprintf("<stream>(m%d)", s.namesMade)).Atom()
}

// streamName returns the atom w.
func streamName(m *core.Machine, w heap.Word) term.Atom {
	if w.IsVar() {
		panic(term.InstantiationError())
	}
	if !w.IsAtom() {
		panic(m.DomainError("stream_or_alias", w))
	}
	return w.Atom()
}

// own finds a stream that is not a file. At most one result is not nil.
func (s *streams) own(name term.Atom) (*input, *output) {
	switch name {
	case userInput:
		return s.stdin, nil
	case userOutput:
		return nil, s.stdout
	case userError:
		return nil, s.stderr
	}
	if in := s.inputs[name]; in != nil && in.text != nil {
		return in, nil
	}
	if out := s.outputs[name]; out != nil && (out.sink == nil || out.sink == io.Discard) {
		return nil, out
	}
	return nil, nil
}

// resolve returns the one name of the stream that has this name or alias.
func (s *streams) resolve(name term.Atom) (term.Atom, error) {
	switch name {
	case currentInput:
		return s.in.name, nil
	case currentOutput:
		return s.out.name, nil
	}
	if stream, ok := s.aliases[name]; ok {
		return stream, nil
	}
	if in, out := s.own(name); in != nil || out != nil {
		return name, nil
	}
	if s.files == nil {
		return 0, term.ExistenceError("stream", name)
	}
	return s.files.Resolve(name)
}

func (s *streams) mustResolve(name term.Atom) term.Atom {
	resolved, err := s.resolve(name)
	if err != nil {
		panic(ioError("find", name, err))
	}
	return resolved
}

// output returns the stream of that name, ready to be written to.
func (s *streams) output(name term.Atom) *output {
	if name == term.User {
		return s.stdout
	}
	name = s.mustResolve(name)
	if in, out := s.own(name); out != nil {
		return out
	} else if in != nil {
		panic(term.PermissionError("output", "stream", name))
	}
	sink, err := s.files.Writer(name)
	if err != nil {
		panic(ioError("write", name, err))
	}
	if s.outputs[name] == nil {
		s.outputs[name] = &output{name: name}
	}
	s.outputs[name].sink = sink
	return s.outputs[name]
}

// input returns the stream of that name, ready to be read from.
func (s *streams) input(name term.Atom) *input {
	if name == term.User {
		return s.stdin
	}
	name = s.mustResolve(name)
	if in, out := s.own(name); in != nil {
		return in
	} else if out != nil {
		panic(term.PermissionError("input", "stream", name))
	}
	source, err := s.files.Reader(name)
	if err != nil {
		panic(ioError("read", name, err))
	}
	if s.inputs[name] == nil {
		s.inputs[name] = &input{name: name}
	}
	s.inputs[name].source = source
	return s.inputs[name]
}

// close closes a stream. The standard ones are only flushed.
func (s *streams) close(name term.Atom) error {
	name = s.mustResolve(name)
	in, out := s.own(name)
	if in == s.stdin {
		return nil
	}
	if out == s.stdout || out == s.stderr {
		return out.flush()
	}
	if s.in.name == name {
		s.in = s.stdin
	}
	if s.out.name == name {
		s.out = s.stdout
	}
	delete(s.inputs, name)
	delete(s.outputs, name)
	maps.DeleteFunc(s.aliases, func(_, stream term.Atom) bool { return stream == name })
	switch {
	case in != nil:
		s.m.Charge(-in.text.Size() - streamOverhead)
	case out == nil:
		return s.files.Close(name)
	case out.sink == io.Discard:
		s.m.Charge(-streamOverhead)
	}
	s.spareNames = append(s.spareNames, name)
	return nil
}
