package textio

import (
	"errors"
	"io"
	"slices"
	"unicode/utf8"
)

// input is a stream that is read from.
type input struct {
	stream
	// source fills the buffer, of which the part from next is unread.
	source io.Reader
	next   int
	// shared stands in for source if others read the stream too. It is read a
	// character at a time, so that they miss nothing.
	shared io.RuneScanner
	// waiting is the source, if reading it may have to wait.
	waiting *cancellableReader
	// plain says that the buffer is UTF-8 that can be taken as it is.
	plain bool
	// markDue says that the first read must look for a byte-order mark. To look sooner
	// would wait for whoever writes to the pipe.
	markDue bool

	// lastSize and before let unread put the last character back. lastSize is its size
	// in the buffer, or 0 if it came from shared. before is its position, and is kept
	// only if the stream is not plain.
	lastSize int
	before   position

	// past says that the end of the stream has been read. eofAction says what a further
	// read does.
	past      bool
	eofAction string
}

// adjust works out plain again. Call it after changing coding, shared or loan.
func (in *input) adjust() {
	in.at()
	in.plain = in.coding == coding{} && in.shared == nil && !in.markDue && (in.loan == nil || !in.loan.used)
}

func (in *input) at() position { return in.countTo(in.next) }

// fill adds to the unread part of the buffer, which it may move.
func (in *input) fill() error {
	if in.shared != nil {
		r, _, err := in.direct().ReadRune()
		if err == nil {
			in.buffer, _ = in.encoding.encode(in.buffer, r)
		}
		return err
	}
	in.at()
	unread := in.buffer[in.next:]
	if cap(in.buffer) > fileBufferSize && len(unread) < bufferSize {
		in.buffer = make([]byte, fileBufferSize) // It has grown for one long clause.
	}
	in.buffer, in.next, in.counted = append(in.buffer[:0], unread...), 0, 0
	if len(in.buffer) == cap(in.buffer) {
		in.buffer = slices.Grow(in.buffer, max(len(in.buffer), bufferSize))
	}
	n, err := io.ReadAtLeast(in.source, in.buffer[len(in.buffer):cap(in.buffer)], 1)
	in.buffer = in.buffer[:len(in.buffer)+n]
	return err
}

// direct returns the shared source. If the encoding has one byte for each character, it
// reads bytes.
func (in *input) direct() io.RuneScanner {
	if bytes, ok := in.shared.(io.ByteScanner); ok && in.encoding.isBytes() {
		return byteCharacters{bytes}
	}
	return in.shared
}

type byteCharacters struct{ io.ByteScanner }

func (b byteCharacters) ReadRune() (rune, int, error) {
	c, err := b.ReadByte()
	return rune(c), 1, err
}

func (b byteCharacters) UnreadRune() error { return b.UnreadByte() }

// read returns the next character.
func (in *input) read() (rune, error) {
	for {
		r, size, err := in.decode()
		if err != nil || in.plain {
			return r, err
		}
		in.counted = in.next
		if in.dos && r == '\r' {
			in.reached.bytes += size
			continue
		}
		in.before = in.reached
		in.reached.advance(r, size)
		return r, nil
	}
}

func (in *input) decode() (r rune, size int, err error) {
	if in.shared != nil && in.next == len(in.buffer) {
		in.buffer, in.next, in.counted, in.lastSize = in.buffer[:0], 0, 0, 0
		return in.direct().ReadRune()
	}
	for r, size = in.encoding.decode(in.buffer[in.next:]); size == 0; r, size = in.encoding.decode(in.buffer[in.next:]) {
		if err := in.fill(); errors.Is(err, io.EOF) && in.next < len(in.buffer) {
			r, size = utf8.RuneError, len(in.buffer)-in.next // The file ends inside a character.
			break
		} else if err != nil {
			return 0, 0, err
		}
	}
	in.next, in.lastSize = in.next+size, size
	return r, size, nil
}

// unread puts back the character that read has just returned.
func (in *input) unread() error {
	in.next -= in.lastSize
	if !in.plain {
		in.reached, in.counted = in.before, in.next
	}
	if in.lastSize == 0 {
		return in.direct().UnreadRune()
	}
	return nil
}

// skipByteOrderMark takes the encoding from the mark, if the stream starts with one.
func (in *input) skipByteOrderMark() {
	for len(in.buffer) < utf8.UTFMax && in.fill() == nil { // The first read will meet any error again.
	}
	for _, e := range []encoding{utf8Encoding, utf16BigEndian, utf16LittleEndian} {
		if r, size := e.decode(in.buffer); r == byteOrderMark {
			in.encoding, in.bom = e, true
			in.next, in.counted, in.reached.bytes = size, size, size
			return
		}
	}
}
