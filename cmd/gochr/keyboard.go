package main

import (
	"bytes"
	"os"
	"strings"
	"unicode/utf8"
)

// keyboard holds the keys that were typed ahead. The line editor would keep for its next
// line whatever it had read past this one, so it is given one line at a time, through a pipe.
type keyboard struct {
	terminal *os.File
	// The editor reads from lines what is written to feed.
	lines, feed *os.File
	typed       []byte
	err         error
	// reading delivers the result of the read that is under way, if there is one.
	reading chan keysRead
}

type keysRead struct {
	keys []byte
	err  error
}

func newKeyboard(terminal *os.File) (*keyboard, error) {
	lines, feed, err := os.Pipe()
	return &keyboard{terminal: terminal, lines: lines, feed: feed}, err
}

// await waits until a key has been typed. It reports false at an error, or once stop is closed.
func (k *keyboard) await(stop <-chan struct{}) bool {
	for len(k.typed) == 0 && k.err == nil {
		if k.reading == nil {
			k.reading = make(chan keysRead, 1)
			go func(result chan<- keysRead) {
				keys := make([]byte, 1024)
				n, err := k.terminal.Read(keys)
				result <- keysRead{keys[:n], err}
			}(k.reading)
		}
		select {
		case read := <-k.reading:
			k.typed, k.err, k.reading = read.keys, read.err, nil
		case <-stop:
			return false
		}
	}
	return len(k.typed) > 0
}

// passLine gives the editor the keys up to the end of a line, or until stop is called.
func (k *keyboard) passLine() (stop func()) {
	stopping, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for k.await(stopping) {
			if end := bytes.IndexAny(k.typed, "\r\n"); end >= 0 {
				k.feed.Write(k.typed[:end+1])
				k.typed = k.typed[end+1:]
				return
			}
			k.feed.Write(k.typed)
			k.typed = nil
		}
		if k.err != nil {
			k.feed.Close()
		}
	}()
	return func() {
		close(stopping)
		<-stopped
	}
}

// reply returns the key that says what to do after an answer. If the next query has been
// pasted instead, it leaves that and returns a full stop.
func (k *keyboard) reply() (byte, error) {
	if !k.await(nil) {
		return 0, k.err
	}
	const escape = 27
	key, size := k.typed[0], 1
	switch {
	case !strings.ContainsRune(";. \t\r\n", rune(key)) && bytes.Contains(k.typed, []byte(".")) && bytes.ContainsAny(k.typed, "\r\n"):
		return '.', nil
	case key == escape || key >= utf8.RuneSelf:
		// An arrow key or a letter beyond ASCII has more bytes, which come at once.
		size = len(k.typed)
	}
	k.typed = k.typed[size:]
	return key, nil
}
