package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
)

// plainSource reads lines from a pipe, a file or a terminal that cannot edit them.
type plainSource struct {
	from *bufio.Reader
	// screen shows the prompts, and is nil if nobody is there to see them.
	screen *output
	// reading delivers the result of a read that was cancelled, to the next readLine.
	reading chan lineRead
	// interrupts has each Ctrl-C of a person, which must not end the process.
	interrupts chan os.Signal
}

type lineRead struct {
	line string
	err  error
}

func newPlainSource(stdin io.Reader, stdout *output, person bool) *plainSource {
	p := &plainSource{from: bufio.NewReader(stdin)}
	if person {
		p.screen, p.interrupts = stdout, make(chan os.Signal, 1)
		signal.Notify(p.interrupts, os.Interrupt)
	}
	return p
}

func (p *plainSource) readLine(ctx context.Context, prompt string) (string, error) {
	if len(p.interrupts) > 0 {
		<-p.interrupts // It has stopped a query.
	}
	if p.screen != nil && len(p.screen.unfinished) == 0 {
		io.WriteString(p.screen, prompt)
		defer p.screen.lineEnded()
	}
	if p.reading == nil {
		// A line that has already come needs no goroutine to wait for it.
		if buffered, _ := p.from.Peek(p.from.Buffered()); bytes.IndexByte(buffered, '\n') >= 0 {
			return p.from.ReadString('\n')
		}
		p.reading = make(chan lineRead, 1)
		go func(result chan<- lineRead) {
			line, err := p.from.ReadString('\n')
			if line != "" {
				err = nil
			}
			result <- lineRead{line, err}
		}(p.reading)
	}
	select {
	case read := <-p.reading:
		p.reading = nil
		return read.line, read.err
	case <-p.interrupts:
		io.WriteString(p.screen, "\n")
		return "", errInterrupted
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

func (*plainSource) readKey() (byte, error) { return 0, errors.ErrUnsupported }
func (*plainSource) remember(string)        {}
func (p *plainSource) close()               { signal.Stop(p.interrupts) }
