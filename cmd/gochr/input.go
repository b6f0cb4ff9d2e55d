package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gochr/gochr/chr"
)

const (
	queryPrompt        = "?- "
	continuationPrompt = "|  "
	programPrompt      = "|: "
)

// source is where the top level's input comes from.
type source interface {
	// readLine returns the next line with its newline, io.EOF, or errInterrupted
	// if Ctrl-C was typed. It prompts only if nothing else is on the line.
	readLine(ctx context.Context, prompt string) (string, error)
	// readKey waits for one key. It returns errors.ErrUnsupported if input only
	// comes in lines.
	readKey() (byte, error)
	// remember adds a query to the history.
	remember(query string)
	close()
}

// input is standard input, shared between the top level and the program so that
// neither reads ahead of the other.
type input struct {
	source source
	// pending is the unread part of the current line, and before is what it was
	// until the last ReadRune.
	pending, before string

	// ctx governs the running program, and interrupt ends it.
	ctx       context.Context
	interrupt context.CancelFunc
}

// ReadRune reads for the program.
func (in *input) ReadRune() (r rune, size int, err error) {
	if in.before = ""; in.pending == "" {
		if in.pending, err = in.source.readLine(in.ctx, programPrompt); err != nil {
			if err == errInterrupted {
				in.interrupt()
			}
			return 0, 0, err
		}
	}
	r, size = utf8.DecodeRuneInString(in.pending)
	in.before, in.pending = in.pending, in.pending[size:]
	return r, size, nil
}

// UnreadRune takes back the last ReadRune.
func (in *input) UnreadRune() error {
	if in.before == "" {
		return bufio.ErrInvalidUnreadRune
	}
	in.pending, in.before = in.before, ""
	return nil
}

// Read reads bytes for the program.
func (in *input) Read(p []byte) (int, error) {
	if _, _, err := in.ReadRune(); err != nil {
		return 0, err
	}
	n := copy(p, in.before)
	in.pending, in.before = in.before[n:], ""
	return n, nil
}

// takeLine returns the rest of the current line, or else the next one.
func (in *input) takeLine(prompt string) (line string, err error) {
	if line, in.pending = in.pending, ""; line != "" {
		return line, nil
	}
	return in.source.readLine(context.Background(), prompt)
}

// readQuery reads up to the next full stop, or to the end of the input.
func (in *input) readQuery() (string, error) {
	var text strings.Builder
	for prompt := queryPrompt; ; {
		line, err := in.takeLine(prompt)
		switch {
		case err == errInterrupted:
			text.Reset()
			prompt = queryPrompt
			continue
		case err == io.EOF && skipLayout(text.String()) != "":
			return in.accept(text.String()), nil
		case err != nil:
			return "", err
		case prompt == queryPrompt && (skipLayout(line) == "" || isReply(line)):
			// A script cannot know which answer is the last, and may ask for one too many.
			continue
		}
		text.WriteString(line)
		prompt = continuationPrompt
		if !strings.Contains(line, ".") {
			continue
		}
		if query, rest, found := chr.CutQuery(text.String()); found {
			in.pending = skipLayout(rest)
			return in.accept(query), nil
		}
	}
}

// accept remembers a query. One that was pasted may start with ?- or :-. One that was
// typed may start with a semicolon too many for the answers before it.
func (in *input) accept(query string) string {
	for query = skipLayout(query); strings.HasPrefix(query, ";") && !strings.HasPrefix(query, ";("); {
		query = skipLayout(query[1:])
	}
	query = strings.TrimSpace(strings.TrimPrefix(strings.TrimPrefix(query, "?-"), ":-"))
	in.source.remember(query)
	return query
}

// skipLayout returns text without its leading white space and closed comments.
func skipLayout(text string) string {
	for {
		text = strings.TrimLeftFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' })
		if strings.HasPrefix(text, "%") {
			_, text, _ = strings.Cut(text, "\n")
			continue
		}
		comment, opened := strings.CutPrefix(text, "/*")
		if !opened {
			return text
		}
		comment, rest, closed := strings.Cut(comment, "*/")
		if !closed || strings.Contains(comment, "/*") {
			return text
		}
		text = rest
	}
}

// choice is what is wanted after an answer that may not be the last.
type choice int

const (
	chooseStop choice = iota
	chooseNext
	chooseFull
	chooseShort
	chooseHelp
)

// readChoice takes one key from a terminal. From anything else it takes a
// semicolon if that comes next, and otherwise leaves the line for the next query.
func (in *input) readChoice() choice {
	if in.pending == "" {
		if key, err := in.source.readKey(); err == nil {
			return choiceOf(key)
		} else if !errors.Is(err, errors.ErrUnsupported) {
			return chooseStop
		}
	}
	line, _ := in.takeLine("") // an error comes again when the next query is read
	if line = skipLayout(line); !isReply(line) {
		in.pending = line
		return chooseStop
	}
	in.pending = skipLayout(line[1:])
	return choiceOf(line[0])
}

// isReply reports whether a line is semicolons or a full stop, and nothing else.
func isReply(line string) bool {
	line = strings.TrimSpace(line)
	return line != "" && strings.Trim(line, ";. \t") == ""
}

// choiceOf gives keys the meanings that they have in SWI-Prolog.
func choiceOf(key byte) choice {
	const ctrlC, ctrlD = 3, 4
	switch key {
	case ';', ' ', '\t', 'n', 'r':
		return chooseNext
	case '.', '\r', '\n', 'c', 'a', 'q', ctrlC, ctrlD:
		return chooseStop
	case 'w':
		return chooseFull
	case 'p':
		return chooseShort
	}
	return chooseHelp
}
