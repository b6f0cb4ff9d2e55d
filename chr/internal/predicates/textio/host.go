package textio

import (
	"context"
	"io"
	"io/fs"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// Host is the other Prolog, with which streams are shared in both directions.
type Host interface {
	// Stream returns the stream of the host that has this name or alias.
	Stream(name term.Atom) (HostStream, bool)
	// Streams returns the names of the host's streams that the core has been given.
	Streams() []term.Atom
	// Borrow lets the host use a stream of the core by its name.
	Borrow(name term.Atom, loan *Loan) Borrower
}

// HostStream is a stream that the host has opened.
type HostStream struct {
	Name term.Atom
	// File and Alias may be empty.
	File, Alias, Mode string
	Binary            bool
	// One of the two is nil. A binary Reader is an io.ByteScanner too.
	Reader io.RuneScanner
	Writer io.Writer
	// Seeker may be nil.
	Seeker io.Seeker
	Closer io.Closer
}

// Borrower is the host's side of a Loan.
type Borrower interface {
	// Drain reads what the host has peeked at, and reports whether there was any.
	Drain() bool
	// Forget is called when the stream has been closed.
	Forget()
}

// borrow enters a stream of the host among the open ones, if there is one.
func (s *streams) borrow(name term.Atom) end {
	if s.host == nil {
		return end{}
	}
	h, ok := s.host.Stream(name)
	if e, known := s.open[h.Name]; known || !ok {
		return e
	}
	common := stream{name: h.Name, origin: inHost, file: h.File, mode: h.Mode, seeker: h.Seeker, closer: h.Closer}
	common.setBinary(h.Binary)
	var e end
	if h.Reader != nil {
		e.in = &input{stream: common, shared: h.Reader, eofAction: "eof_code"}
	} else {
		e.out = &output{stream: common, sink: h.Writer}
	}
	s.enter(e)
	return e
}

// Loan is a stream of the core as the host reads or writes it. The host buffers
// what it reads, so it is given one character at a time, and the core takes that
// back if the host has only peeked.
type Loan struct {
	streams *streams
	of      end
	to      Borrower
	// used says that the host has read from the stream. pending says that it has done so
	// since the core's last read.
	used, pending bool
	draining      bool
	closed        bool
}

func (s *streams) lend(e end) {
	if s.host == nil {
		return
	}
	loan := &Loan{streams: s, of: e}
	e.stream().loan, loan.to = loan, s.host.Borrow(e.stream().name, loan)
}

func (l *Loan) finish() {
	l.closed = true
	l.to.Forget()
}

// IsInput reports whether the stream is read from.
func (l *Loan) IsInput() bool { return l.of.in != nil }

// IsBinary reports whether the stream was opened for bytes.
func (l *Loan) IsBinary() bool { return l.of.stream().binary }

// Name returns the name of the file, or "".
func (l *Loan) Name() string { return l.of.stream().file }

func (l *Loan) Read(p []byte) (int, error) {
	in := l.of.in
	switch {
	case l.draining:
		return 0, io.EOF
	case l.closed:
		return 0, fs.ErrClosed
	case len(p) < utf8.UTFMax:
		return 0, io.ErrShortBuffer
	}
	l.used = true
	if in.adjust(); in.waiting != nil {
		in.waiting.ctx = context.Background()
	}
	r, err := in.read()
	if l.pending = err == nil; err != nil {
		return 0, err
	}
	if in.binary {
		p[0] = byte(r)
		return 1, nil
	}
	return utf8.EncodeRune(p, r), nil
}

// reclaim puts back a character that the host has been given but has not consumed.
func (in *input) reclaim() error {
	l := in.loan
	if l == nil || !l.pending {
		return nil
	}
	l.pending, l.draining = false, true
	unconsumed := l.to.Drain()
	if l.draining = false; unconsumed {
		return in.unread()
	}
	return nil
}

// Write flushes at once, because the host does not say when its query has ended.
func (l *Loan) Write(p []byte) (int, error) {
	if l.closed {
		return 0, fs.ErrClosed
	}
	out, text := l.of.out, string(p)
	if out.binary {
		characters := make([]rune, len(p))
		for i, b := range p {
			characters[i] = rune(b)
		}
		text = string(characters)
	}
	if err := out.write(text, func() {}); err != nil {
		return 0, err
	}
	return len(p), out.flush()
}

// Close closes the stream for both sides.
func (l *Loan) Close() error { return l.streams.close(l.of) }

// Lent returns the name of the stream that has this name or alias, if the core
// has opened it and lent it to the host.
func Lent(m *core.Machine, name term.Atom) (term.Atom, bool) {
	s := of(m)
	if target, ok := s.aliases[name]; ok {
		name = target.stream
	}
	e, ok := s.open[name]
	return name, ok && e.stream().loan != nil
}
