package textio

import (
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/core"
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

// printer writes to a stream on behalf of a built-in. It raises its errors,
// keeps to the memory limit and lets the query be cancelled.
type printer struct {
	m *core.Machine
	*output
}

func (p printer) print(text string) {
	p.m.Poll()
	if need := int64(len(p.buffer) + len(text)); p.sink == nil && need > p.charged+bufferSize {
		p.m.Charge(2*need - p.charged)
		p.charged = 2 * need
	}
	if p.add(text); len(p.buffer) >= bufferSize {
		p.check(p.flush())
	}
}

func (p printer) Write(text []byte) (int, error) {
	p.print(string(text))
	return len(text), nil
}

// repeat prints r n times.
func (p printer) repeat(r rune, n int) {
	if p.sink == nil && n > 0 {
		p.m.Reserve(int64(n))
	}
	for ; n > 0; n -= bufferSize {
		p.print(strings.Repeat(string(r), min(n, bufferSize)))
	}
}

// done ends a built-in's writing. It is meant to be deferred: what was written
// before an error stays written.
func (p printer) done() { p.check(p.finish()) }

func (p printer) check(err error) {
	if err != nil {
		panic(ioError("write", p.name, err))
	}
}

// release gives back the memory of a stream that is no longer needed.
func (p printer) release() {
	p.m.Charge(-p.charged)
	p.charged, p.buffer = 0, nil
}

// render returns what write prints.
func render(m *core.Machine, write func(printer)) string {
	p := printer{m, &output{}}
	defer p.release()
	write(p)
	return string(p.buffer)
}

// writer is a built-in that writes to a stream, given without the stream.
type writer func(p printer, a []heap.Word)

// onCurrent makes the built-in that writes to the current output.
func (write writer) onCurrent(m *core.Machine, a []heap.Word) bool {
	return write.on(m, currentOutput, a)
}

// onNamed makes the built-in whose first argument is the stream.
func (write writer) onNamed(m *core.Machine, a []heap.Word) bool {
	return write.on(m, streamName(m, a[0]), a[1:])
}

func (write writer) on(m *core.Machine, stream term.Atom, a []heap.Word) bool {
	p := printer{m, of(m).output(stream)}
	defer p.done()
	write(p, a)
	return true
}

// needCharacter returns the character that w stands for: a code, or a text of
// length one.
func needCharacter(m *core.Machine, w heap.Word) rune {
	if r, ok := characterCode(w); ok {
		return r
	}
	if text, ok := textOf(m, w); ok && !w.IsList() && utf8.RuneCountInString(text) == 1 {
		r, _ := utf8.DecodeRuneInString(text)
		return r
	}
	panic(m.TypeError("character", w))
}
