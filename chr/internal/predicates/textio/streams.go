package textio

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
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
	host    Host

	stdin          *input
	stdout, stderr *output
	// in and out are the current streams.
	in  *input
	out *output

	// open holds the other streams by name, and aliases their other names. Those
	// that the host opened are entered when they are first used.
	open    map[term.Atom]end
	aliases map[term.Atom]*alias
	// memoryFiles holds those of library(memfile) by name. Like streams, they are not cloned.
	memoryFiles map[term.Atom]*memoryFile
	// files holds the outputs that must be flushed when a query ends.
	files []*output
	// ending is the context of a call whose query is over, while its output is flushed.
	ending context.Context
	// recent is the stream that recentName was last found to stand for.
	recentName term.Atom
	recent     end
	// spareNames holds the names of closed streams, oldest first.
	spareNames []term.Atom
	namesMade  int

	scanner scanner
	// spare is an output in memory that is not in use, or nil.
	spare *output

	prompt term.Atom
	// nextPrompt, if not empty, is shown once instead.
	nextPrompt string
}

// alias leads to the name of a stream, and holds the atom that it is found by.
type alias struct {
	stream term.Atom
	holder term.Holder
}

// end is a stream of either direction, or none if both are nil.
type end struct {
	in  *input
	out *output
}

func (e end) stream() *stream {
	if e.in != nil {
		return &e.in.stream
	}
	return &e.out.stream
}

func (e end) at() position {
	if e.in != nil {
		_ = e.in.reclaim() // The next read reports a failure.
		return e.in.at()
	}
	return e.out.at()
}

func newStreams(m *core.Machine, c *console, host Host) *streams {
	s := &streams{m: m, console: c, host: host}
	s.scanner = scanner{m: m, streams: s}
	s.stdin = &input{stream: stream{name: userInput, origin: standard, mode: "read"}, shared: c.stdin, markDue: true, eofAction: "reset"}
	s.stdout = &output{stream: stream{name: userOutput, origin: standard, mode: "write"}, sink: c.stdout, buffering: lineBuffered}
	s.stderr = &output{stream: stream{name: userError, origin: standard, mode: "write"}, sink: c.stderr, buffering: unbuffered, follows: s.stdout}
	s.in, s.out, s.prompt = s.stdin, s.stdout, defaultPrompt
	return s
}

// Clone gives the twin the standard streams and no others. It numbers its own
// after those of s, whose names may be in its database.
func (s *streams) Clone(twin *core.Machine) core.Extension {
	clone := newStreams(twin, s.console, nil)
	clone.namesMade = s.namesMade
	return clone
}

// restingNames is how many streams are closed before a name is used again. Reuse
// bounds the atoms that streams take; the delay lets a program that closes a
// stream twice get an error, and not close another.
const restingNames = 1024

func (s *streams) newName() term.Atom {
	if len(s.spareNames) > restingNames {
		name := s.spareNames[0]
		s.spareNames = s.spareNames[1:]
		return name
	}
	s.namesMade++
	return term.Intern(fmt.Sprintf("<stream>(m%d)", s.namesMade))
}

// enter adds a stream to the open ones, and names it unless the host has.
func (s *streams) enter(e end) {
	if e.stream().origin != inHost {
		e.stream().name = s.newName()
	}
	if s.open == nil {
		s.open = map[term.Atom]end{}
	}
	s.open[e.stream().name] = e
	if e.in != nil {
		e.in.adjust()
	} else if e.out.origin != inMemory {
		s.files = append(s.files, e.out)
	}
}

// streamName returns the atom w, lent.
func streamName(m *core.Machine, w heap.Word) term.Atom {
	if w.IsAtom() {
		return w.LentAtom()
	}
	if w.IsVar() {
		panic(term.InstantiationError())
	}
	panic(m.DomainError("stream_or_alias", w))
}

// lookup returns the stream that has this name or alias, if there is one.
func (s *streams) lookup(name term.Atom) end {
	switch name {
	case userInput:
		return end{in: s.stdin}
	case userOutput:
		return end{out: s.stdout}
	case userError:
		return end{out: s.stderr}
	case currentInput:
		return end{in: s.in}
	case currentOutput:
		return end{out: s.out}
	}
	e, ok := s.open[name]
	if target, isAlias := s.aliases[name]; isAlias {
		e = s.lookup(target.stream)
	} else if !ok {
		e = s.borrow(name) // The host has pinned its names.
	}
	s.recentName, s.recent = name, e
	return e
}

func (s *streams) find(name term.Atom) end {
	e := s.lookup(name)
	if e == (end{}) {
		panic(s.m.Blame(heap.Atom(name), func(t term.Term) *term.Exception { return term.ExistenceError("stream", t) }))
	}
	return e
}

// output returns the stream of that name, ready to be written to.
func (s *streams) output(name term.Atom) *output {
	if name == s.recentName && s.recent.out != nil {
		return s.recent.out
	}
	if name == term.User {
		return s.stdout
	}
	e := s.find(name)
	if e.out == nil {
		panic(term.PermissionError("output", "stream", e.in.name))
	}
	return e.out
}

// input returns the stream of that name, ready to be read from.
func (s *streams) input(name term.Atom) *input {
	if name == s.recentName && s.recent.in != nil {
		return s.recent.in
	}
	if name == term.User {
		return s.stdin
	}
	e := s.find(name)
	if e.in == nil {
		panic(term.PermissionError("input", "stream", e.out.name))
	}
	return e.in
}

func (s *streams) setAlias(name, stream term.Atom) {
	if s.aliases == nil {
		s.aliases = map[term.Atom]*alias{}
	}
	a := &alias{stream: stream}
	a.holder.Hold(name)
	s.aliases[name], s.recent = a, end{}
}

// close closes a stream, even if its last text cannot be written. The standard
// ones are only flushed.
func (s *streams) close(e end) (err error) {
	if e.out != nil {
		err = e.out.flush()
	}
	closed := e.stream()
	if closed.origin == standard || s.open[closed.name] != e {
		return err
	}
	if s.in == e.in {
		s.in = s.stdin
	}
	if s.out == e.out {
		s.out = s.stdout
	}
	delete(s.open, closed.name)
	maps.DeleteFunc(s.aliases, func(_ term.Atom, a *alias) bool { return a.stream == closed.name })
	s.files = slices.DeleteFunc(s.files, func(out *output) bool { return out == e.out })
	s.m.Charge(-closed.charged)
	s.recent, closed.charged = end{}, 0
	if closed.origin != inHost {
		s.spareNames = append(s.spareNames, closed.name)
	}
	if closed.loan != nil {
		closed.loan.finish()
	}
	if closed.closer != nil {
		err = cmp.Or(err, closed.closer.Close())
	}
	return err
}

// flushFiles passes on what has been written to files, and returns the first failure.
func (s *streams) flushFiles() (err error) {
	for _, out := range s.files {
		if failed := out.flush(); failed != nil && err == nil {
			err = out.failure("write", failed)
		}
	}
	return err
}

// settleFiles is like flushFiles, for callers that cannot report a failure.
func (s *streams) settleFiles() {
	for _, out := range s.files {
		_ = out.tryFlush()
	}
}
