package bridge

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/hostterm"
	"github.com/gochr/gochr/chr/internal/term"
)

var (
	hostAlias      = engine.NewAtom("alias")
	hostUserInput  = engine.NewAtom("user_input")
	hostUserOutput = engine.NewAtom("user_output")
	hostInput      = engine.NewAtom("input")
	hostType       = engine.NewAtom("type")
	hostBinary     = engine.NewAtom("binary")
)

// Output returns the user_output of an interpreter. If it has none, output is
// discarded.
func Output(host *prolog.Interpreter) io.Writer {
	if s := streamNamed(&host.VM, hostUserOutput); s != nil && !isUnconnected(s) {
		return streamWriter{&host.VM, hostUserOutput}
	}
	return io.Discard
}

// Input returns the user_input of an interpreter. It is an io.RuneScanner too,
// so that nothing need be read ahead of the interpreter's own programs.
func Input(host *prolog.Interpreter) io.Reader {
	if s := streamNamed(&host.VM, hostUserInput); s != nil && !isUnconnected(s) {
		return streamReader{s}
	}
	return strings.NewReader("")
}

// Resolve returns the one name of the stream that has this name or alias.
func (b *Bridge) Resolve(name term.Atom) (term.Atom, error) {
	s, err := b.stream(name)
	if err != nil {
		return 0, err
	}
	return b.foreign.Name(s), nil
}

// Writer returns an unbuffered writer for a text stream of the host.
func (b *Bridge) Writer(name term.Atom) (io.Writer, error) {
	s, binary, err := b.directedStream(name, "output")
	switch {
	case err != nil:
		return nil, err
	case binary:
		return binaryStream{name}, nil
	}
	return streamWriter{&b.Interpreter().VM, s}, nil
}

// Reader returns a reader for a text stream of the host.
func (b *Bridge) Reader(name term.Atom) (io.RuneScanner, error) {
	s, binary, err := b.directedStream(name, "input")
	switch {
	case err != nil:
		return nil, err
	case binary:
		return binaryStream{name}, nil
	}
	return s, nil
}

// Close closes a stream of the host.
func (b *Bridge) Close(name term.Atom) error {
	s, err := b.stream(name)
	if err != nil {
		return err
	}
	b.foreign.Forget(s)
	for alias, named := range b.aliases {
		if named == s {
			delete(b.aliases, alias)
		}
	}
	return s.Close()
}

func (b *Bridge) stream(name term.Atom) (*engine.Stream, error) {
	s, _ := b.foreign.Lookup(name).(*engine.Stream)
	if s == nil {
		s = b.aliases[hostterm.FromAtom(name)]
	}
	if host := b.host.Load(); s == nil && host != nil {
		s = streamNamed(&host.VM, hostterm.FromAtom(name))
	}
	if s == nil {
		return nil, term.ExistenceError("stream", name)
	}
	return s, nil
}

// directedStream finds a stream that goes in this direction, input or output.
func (b *Bridge) directedStream(name term.Atom, direction string) (s *engine.Stream, binary bool, err error) {
	if s, err = b.stream(name); err != nil {
		return nil, false, err
	}
	var input bool
	vm, property := &b.Interpreter().VM, engine.NewVariable()
	_, err = engine.StreamProperty(vm, s, property, func(env *engine.Env) *engine.Promise {
		input = input || hostterm.Identical(property, hostInput, env)
		binary = binary || hostterm.Identical(property, hostType.Apply(hostBinary), env)
		return engine.Bool(false)
	}, nil).Force(context.Background())
	if err == nil && input != (direction == "input") {
		err = term.PermissionError(direction, "stream", name)
	}
	return s, binary, err
}

// binaryStream may become the current stream, but refuses all text.
type binaryStream struct{ name term.Atom }

func (s binaryStream) Write([]byte) (int, error) {
	return 0, term.PermissionError("output", "binary_stream", s.name)
}

func (s binaryStream) ReadRune() (rune, int, error) { return 0, 0, s.UnreadRune() }

func (s binaryStream) UnreadRune() error {
	return term.PermissionError("input", "binary_stream", s.name)
}

// streamNamed returns the stream of vm that has this alias, or nil.
func streamNamed(vm *engine.VM, alias engine.Atom) (found *engine.Stream) {
	s := engine.NewVariable()
	// With these arguments it raises no error.
	_, _ = engine.StreamProperty(vm, s, hostAlias.Apply(alias), func(env *engine.Env) *engine.Promise {
		found, _ = env.Resolve(s).(*engine.Stream)
		return engine.Bool(false) // The last one to take an alias has it.
	}, nil).Force(context.Background())
	return found
}

// streamWriter writes to a stream of the host. A stream takes only one
// character at a time, but gives its whole writer to a term that is written.
type streamWriter struct {
	vm            *engine.VM
	streamOrAlias engine.Term
}

func (w streamWriter) Write(p []byte) (int, error) {
	written := engine.WriteTerm(w.vm, w.streamOrAlias, hostterm.Text(p), hostterm.Nil, engine.Success, nil)
	if _, err := written.Force(context.Background()); err != nil {
		return 0, err
	}
	return len(p), nil
}

// streamReader is a text stream of the host that is also an io.Reader.
type streamReader struct{ *engine.Stream }

// Read gives one character, so as never to wait for more than was asked for.
func (r streamReader) Read(p []byte) (int, error) {
	c, _, err := r.ReadRune()
	if err != nil {
		return 0, err
	}
	if len(string(c)) > len(p) {
		return 0, errors.Join(io.ErrShortBuffer, r.UnreadRune())
	}
	return copy(p, string(c)), nil
}
