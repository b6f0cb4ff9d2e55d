package textio

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// printer writes to a stream on behalf of a built-in. It raises its errors,
// keeps to the memory limit and lets the query be cancelled.
type printer struct {
	m *core.Machine
	*output
}

func (p printer) print(text string) {
	if len(p.buffer)+len(text) > p.room {
		p.overflow(text)
		return
	}
	p.buffer = append(p.buffer, text...)
}

func (p printer) printBytes(text []byte) {
	if len(p.buffer)+len(text) > p.room {
		p.overflow(string(text))
		return
	}
	p.buffer = append(p.buffer, text...)
}

func (p printer) Write(text []byte) (int, error) {
	p.printBytes(text)
	return len(text), nil
}

func (p printer) printRune(r rune) {
	if r < utf8.RuneSelf && len(p.buffer) < p.room {
		p.buffer = append(p.buffer, byte(r))
	} else {
		p.print(string(r))
	}
}

func (p printer) printInt(n int64) {
	var room [len("-9223372036854775808")]byte
	p.printBytes(strconv.AppendInt(room[:0], n, 10))
}

// overflow prints a text for which there is no room, and makes more.
func (p printer) overflow(text string) {
	p.m.Poll()
	if p.sink != nil {
		p.check(p.output.write(text, p.m.Poll))
		if p.coding == (coding{}) {
			p.room = p.capacity()
		}
		return
	}
	// While a buffer grows, the old one and the new are both there.
	if need := int64(len(p.buffer) + len(text)); need > bufferSize && 2*need > p.charged {
		p.m.Charge(3*need - p.charged)
		p.charged = 3 * need
	}
	p.buffer = append(p.buffer, text...)
	p.room = len(p.buffer) + bufferSize
}

// repeat prints r n times.
func (p printer) repeat(r rune, n int) {
	if p.sink == nil && n > 0 {
		p.m.Reserve(int64(n))
	}
	if n == 1 {
		p.printRune(r)
		return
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
		stopIfCancelled(p.m)
		panic(p.failure("write", err))
	}
}

// release gives back the memory of a stream that is no longer needed.
func (p printer) release() {
	p.m.Charge(-p.charged)
	p.charged = 0
}

// draft returns a printer into memory, which has no name and must be discarded.
func draft(m *core.Machine) printer {
	s := of(m)
	out := s.spare
	if s.spare = nil; out == nil {
		out = &output{room: bufferSize}
	}
	return printer{m, out}
}

// discard ends the use of a draft. A small one is kept for the next call of draft.
func (p printer) discard() {
	if p.release(); cap(p.buffer) <= bufferSize {
		p.buffer, p.reached, p.counted, p.room = p.buffer[:0], position{}, 0, bufferSize
		of(p.m).spare = p.output
	}
}

// render returns what write prints.
func render(m *core.Machine, write func(printer)) string {
	p := draft(m)
	defer p.discard()
	write(p)
	return string(p.buffer)
}

// writer is a built-in that writes to a stream, given without the stream.
type writer func(p printer, a []heap.Word)

// onCurrent makes the built-in that writes to the current output.
func (write writer) onCurrent(m *core.Machine, a []heap.Word) bool {
	return write.on(printer{m, of(m).out}, a)
}

// onNamed makes the built-in whose first argument is the stream.
func (write writer) onNamed(m *core.Machine, a []heap.Word) bool {
	return write.on(printer{m, of(m).output(streamName(m, a[0]))}, a[1:])
}

func (write writer) on(p printer, a []heap.Word) bool {
	if p.buffering != fullyBuffered {
		defer p.done()
	}
	write(p, a)
	return true
}

// needCharacter returns the character that w stands for: a code, or a text of
// length one.
func needCharacter(m *core.Machine, w heap.Word) rune {
	if r, ok := characterCode(w); ok {
		return r
	}
	if text, ok := textOf(m, w); ok && !w.IsList() {
		if r, size := utf8.DecodeRuneInString(text); size > 0 && size == len(text) {
			return r
		}
	}
	panic(m.TypeError("character", w))
}
