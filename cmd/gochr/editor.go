package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"unicode"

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
	// endings catches the signals that end the process.
	endings chan os.Signal
	keys    *keyboard
}

func editingSupported() bool { return liner.TerminalSupported() }

func newEditor(screen *output, complete func(line string) (head string, words []string)) *editor {
	return &editor{screen: screen, complete: complete}
}

func (e *editor) open() (err error) {
	if e.keys, err = newKeyboard(os.Stdin); err != nil {
		return err
	}
	e.restoreAtSignal()
	e.interrupts = make(chan os.Signal, 1)
	signal.Notify(e.interrupts, os.Interrupt)
	// This is the only way to tell liner what to read.
	os.Stdin = e.keys.lines
	e.state, os.Stdin = liner.NewLiner(), e.keys.terminal
	e.state.SetCtrlCAborts(true)
	e.state.SetMultiLineMode(true)
	e.state.SetTabCompletionStyle(liner.TabPrints)
	e.state.SetWordCompleter(e.completeWord)
	e.history = userHistory()
	for _, entry := range e.history.load(liner.HistoryLimit) {
		e.state.AppendHistory(entry)
	}
	return nil
}

// restoreAtSignal has a signal that ends the process first put the terminal back as it is now.
func (e *editor) restoreAtSignal() {
	fd := int(os.Stdin.Fd())
	mode, err := term.GetState(fd)
	e.endings = make(chan os.Signal, 1)
	for _, ending := range []os.Signal{syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT} {
		if err == nil && !signal.Ignored(ending) {
			signal.Notify(e.endings, ending)
		}
	}
	go func() {
		if ending, ok := <-e.endings; ok {
			term.Restore(fd, mode)
			signal.Reset(ending)
			if self, err := os.FindProcess(os.Getpid()); err != nil || self.Signal(ending) != nil {
				os.Exit(exitError)
			}
		}
	}()
}

func (e *editor) close() {
	if e.state != nil {
		e.state.Close()
		signal.Stop(e.interrupts)
		signal.Stop(e.endings)
		close(e.endings)
	}
}

func (e *editor) readLine(_ context.Context, prompt string) (string, error) {
	if e.state == nil {
		if err := e.open(); err != nil {
			return "", err
		}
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
	stop := e.keys.passLine()
	line, err := e.state.Prompt(prompt)
	stop()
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
	return e.keys.reply()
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
