package bridge

import (
	"context"
	"errors"
	"io"
	"maps"
	"strings"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/predicates/textio"
	"github.com/gochr/gochr/internal/term"
)

var (
	hostAlias      = engine.NewAtom("alias")
	hostUserInput  = engine.NewAtom("user_input")
	hostUserOutput = engine.NewAtom("user_output")
	hostRead       = engine.NewAtom("read")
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

// Stream implements textio.Host.
func (b *Bridge) Stream(name term.Atom) (textio.HostStream, bool) {
	s := b.stream(name)
	if s == nil {
		return textio.HostStream{}, false
	}
	vm := &b.Interpreter().VM
	properties := streamProperties(vm, s)
	h := textio.HostStream{
		Name: b.foreign.Name(s), File: s.Name(), Alias: properties["alias"], Mode: properties["mode"],
		Binary: properties["type"] == "binary", Closer: streamCloser{b, s},
	}
	switch {
	case h.Mode == "read":
		h.Reader = s
	case h.Binary:
		h.Writer = byteWriter{s}
	default:
		h.Writer = streamWriter{vm, s}
	}
	if properties["reposition"] == "true" {
		h.Seeker = s
	}
	return h, true
}

// Streams implements textio.Host.
func (b *Bridge) Streams() (names []term.Atom) {
	for _, s := range b.foreign.Streams() {
		names = append(names, b.foreign.Name(s))
	}
	return names
}

// stream returns the stream of the host that has this name or alias, or nil.
func (b *Bridge) stream(name term.Atom) *engine.Stream {
	// The host would keep the name for good.
	if name.Transient() {
		if b.pinAliases(); name.Transient() {
			return nil
		}
	}
	s, _ := b.foreign.Lookup(name).(*engine.Stream)
	if s == nil && len(b.aliases) > 0 {
		s = b.aliases[hostterm.FromAtom(name)]
	}
	if host := b.host.Load(); s == nil && host != nil {
		s = streamNamed(&host.VM, hostterm.FromAtom(name))
	}
	return s
}

// pinAliases makes the aliases of the host's streams permanent atoms of the core.
func (b *Bridge) pinAliases() {
	for alias := range b.aliases {
		hostterm.ToAtom(alias)
	}
	if host, alias := b.host.Load(), engine.NewVariable(); host != nil {
		// With these arguments it raises no error.
		_, _ = engine.StreamProperty(&host.VM, engine.NewVariable(), hostAlias.Apply(alias), func(env *engine.Env) *engine.Promise {
			hostterm.ToAtom(env.Resolve(alias).(engine.Atom))
			return engine.Bool(false)
		}, nil).Force(context.Background())
	}
}

// streamProperties returns the properties of s whose value is an atom.
func streamProperties(vm *engine.VM, s *engine.Stream) map[string]string {
	found, property := map[string]string{}, engine.NewVariable()
	// With these arguments it raises no error.
	_, _ = engine.StreamProperty(vm, s, property, func(env *engine.Env) *engine.Promise {
		if p, ok := env.Resolve(property).(engine.Compound); ok {
			if value, ok := p.Arg(0).(engine.Atom); ok {
				found[p.Functor().String()] = value.String()
			}
		}
		return engine.Bool(false)
	}, nil).Force(context.Background())
	return found
}

type streamCloser struct {
	b *Bridge
	s *engine.Stream
}

func (c streamCloser) Close() error {
	c.b.foreign.Forget(c.s)
	maps.DeleteFunc(c.b.aliases, func(_ engine.Atom, s *engine.Stream) bool { return s == c.s })
	return c.s.Close()
}

// byteWriter writes to a binary stream of the host.
type byteWriter struct{ s *engine.Stream }

func (w byteWriter) Write(p []byte) (int, error) {
	for i, b := range p {
		if err := w.s.WriteByte(b); err != nil {
			return i, err
		}
	}
	return len(p), nil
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
