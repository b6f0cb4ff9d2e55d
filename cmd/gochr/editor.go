package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/peterh/liner"
	"golang.org/x/term"
)

// editor reads from the terminal of the process, with line editing and history.
type editor struct {
	screen   *output
	complete func(line string) (head string, words []string)
	// state is nil until the first line is wanted, so that a script which reads
	// nothing leaves the terminal and the history alone.
	state   *liner.State
	history history
	// interrupts catches a Ctrl-C that comes between a query and a prompt.
	interrupts chan os.Signal
}

func editingSupported() bool { return liner.TerminalSupported() }

func newEditor(screen *output, complete func(line string) (head string, words []string)) *editor {
	return &editor{screen: screen, complete: complete}
}

func (e *editor) open() {
	e.interrupts = make(chan os.Signal, 1)
	signal.Notify(e.interrupts, os.Interrupt)
	e.state = liner.NewLiner()
	e.state.SetCtrlCAborts(true)
	e.state.SetMultiLineMode(true)
	e.state.SetTabCompletionStyle(liner.TabPrints)
	e.state.SetWordCompleter(e.completeWord)
	e.history = userHistory()
	for _, entry := range e.history.load(liner.HistoryLimit) {
		e.state.AppendHistory(entry)
	}
}

func (e *editor) close() {
	if e.state != nil {
		e.state.Close()
		signal.Stop(e.interrupts)
	}
}

func (e *editor) readLine(_ context.Context, prompt string) (string, error) {
	if e.state == nil {
		e.open()
	}
	// The editor redraws the whole line, so text that the program has left there must
	// become the prompt.
	if own := string(e.screen.unfinished); own != "" {
		if e.fitsAsPrompt(own) {
			prompt = own
			io.WriteString(e.screen, "\r")
		} else {
			e.screen.begin("")
		}
	}
	line, err := e.state.Prompt(prompt)
	e.screen.lineEnded()
	switch err {
	case nil:
		return line + "\n", nil
	case liner.ErrPromptAborted:
		return "", errInterrupted
	case io.EOF:
		e.screen.line("")
	}
	return "", err
}

// fitsAsPrompt reports whether the editor can draw text and leave room to type.
func (e *editor) fitsAsPrompt(text string) bool {
	const room = 10
	width, _, err := term.GetSize(int(os.Stdout.Fd()))
	return err == nil && len(text)+room <= min(width, maxUnfinished) &&
		!strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.C, r) })
}

func (e *editor) readKey() (byte, error) {
	fd := int(os.Stdin.Fd())
	mode, err := term.MakeRaw(fd)
	if err != nil {
		return 0, err
	}
	defer term.Restore(fd, mode)
	const escape = 27
	var key [8]byte
	if _, err = os.Stdin.Read(key[:1]); err == nil && (key[0] == escape || key[0] >= utf8.RuneSelf) {
		// An arrow key or a letter beyond ASCII has more bytes, which come at once.
		_, err = os.Stdin.Read(key[1:])
	}
	return key[0], err
}

func (e *editor) remember(query string) {
	entries := strings.Split(query, "\n")
	if !strings.Contains(query, "%") { // a comment would swallow the lines after it
		for i, line := range entries {
			entries[i] = strings.TrimSpace(line)
		}
		entries = []string{strings.Join(entries, " ")}
	}
	for _, entry := range entries {
		e.state.AppendHistory(entry)
		e.history.add(entry)
	}
}

func (e *editor) completeWord(line string, cursor int) (head string, words []string, tail string) {
	runes := []rune(line)
	head, words = e.complete(string(runes[:cursor]))
	return head, words, string(runes[cursor:])
}
