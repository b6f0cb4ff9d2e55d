package textio

import (
	"bytes"
	"fmt"
	"io"
)

// buffering says when an output is flushed, besides when its buffer is full and when a
// query ends.
type buffering uint8

const (
	fullyBuffered buffering = iota
	// lineBuffered flushes after a built-in that ends a line.
	lineBuffered
	// unbuffered flushes after every built-in.
	unbuffered
)

var bufferingNames = [...]string{"full", "line", "false"}

// escapes holds the values of the property representation_errors.
var escapes = [...]string{"error", "prolog", "xml", "unicode"}

// escaped returns how to write r in ASCII, or "" if that is an error.
func (o *output) escaped(r rune) string {
	switch mode := escapes[o.escape]; {
	case mode == "error":
		return ""
	case mode == "prolog":
		return fmt.Sprintf(`\x%X\`, r)
	case mode == "xml":
		return fmt.Sprintf("&#%d;", r)
	case r > 0xffff:
		return fmt.Sprintf(`\U%08X`, r)
	}
	return fmt.Sprintf(`\u%04X`, r)
}

// output is a stream that is written to.
type output struct {
	stream
	// sink is nil for a stream in memory, whose buffer keeps everything.
	sink      io.Writer
	buffering buffering
	// room is how long the buffer may grow by plain appending. Beyond it, text must
	// be flushed, charged for or converted.
	room int
	// searched is how much of the buffer is known to hold no newline.
	searched int
	// escape says how to write a character that the encoding lacks. It is a place in escapes.
	escape int
	// follows is flushed first, so that a terminal shows the two in order.
	follows *output
}

func (o *output) at() position { return o.countTo(len(o.buffer)) }

func (o *output) column() int { return o.at().column }

// add puts text in the buffer. It stops at a character that the encoding lacks.
func (o *output) add(text string) error {
	if o.coding == (coding{}) {
		o.buffer = append(o.buffer, text...)
		return nil
	}
	for _, r := range text {
		if err := o.addConverted(r); err != nil {
			return err
		}
	}
	return nil
}

func (o *output) addConverted(r rune) error {
	o.at()
	if o.dos && r == '\n' {
		o.buffer, _ = o.encoding.encode(o.buffer, '\r')
	}
	var ok bool
	if o.buffer, ok = o.encoding.encode(o.buffer, r); !ok {
		if text := o.escaped(r); text != "" {
			return o.add(text)
		}
		return errUnrepresentable
	}
	o.reached.advance(r, len(o.buffer)-o.counted)
	o.counted = len(o.buffer)
	return nil
}

// finish is called when a built-in has written all it will.
func (o *output) finish() error {
	fresh := o.buffer[o.searched:]
	o.searched = len(o.buffer)
	if o.buffering == unbuffered || o.buffering == lineBuffered && bytes.IndexByte(fresh, '\n') >= 0 {
		return o.flush()
	}
	return nil
}

// flush empties the buffer, even if that fails, so that a failure is reported once.
func (o *output) flush() error {
	err := o.tryFlush()
	if err != nil {
		o.drop(len(o.buffer))
	}
	return err
}

// tryFlush is like flush, for callers that cannot report a failure. What could not be
// written stays in the buffer, so that a later flush reports it.
func (o *output) tryFlush() error {
	if o.sink == nil || len(o.buffer) == 0 {
		return nil
	}
	if o.follows != nil {
		// Its failure must not keep an error message from being shown.
		_ = o.follows.tryFlush()
	}
	n, err := o.sink.Write(o.buffer)
	if err == nil {
		n = len(o.buffer)
	}
	o.drop(max(0, min(n, len(o.buffer))))
	return err
}

// drop takes the first n bytes out of the buffer.
func (o *output) drop(n int) {
	o.at()
	o.buffer = o.buffer[:copy(o.buffer, o.buffer[n:])]
	o.counted, o.searched = len(o.buffer), 0
}

// capacity is how much text is gathered for one write to the sink.
func (o *output) capacity() int {
	if o.origin == standard {
		return bufferSize
	}
	return fileBufferSize
}

// write adds text of any length to a stream that has a sink, and calls poll
// after each buffer of it.
func (o *output) write(text string, poll func()) error {
	for {
		piece := cutAtCharacter(text, o.capacity())
		if err := o.add(piece); err != nil {
			return err
		}
		if len(o.buffer) >= o.capacity() {
			if err := o.flush(); err != nil {
				return err
			}
		}
		if text = text[len(piece):]; text == "" {
			return nil
		}
		poll()
	}
}
