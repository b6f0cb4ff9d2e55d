//go:build unix

package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"
)

// asCommand makes the test binary behave as gochr.
const asCommand = "GOCHR_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	m.Run()
}

// patience only turns a hang into a failure.
const patience = time.Minute

const ctrlA, ctrlC, ctrlD, arrowUp = "\x01", "\x03", "\x04", "\x1b[A"

// terminal is gochr in a process of its own, on a pseudo-terminal.
type terminal struct {
	t        *testing.T
	process  *exec.Cmd
	keyboard *os.File
	device   *os.File
	mode     *term.State
	output   chan []byte
	unseen   []byte
}

func openTerminal(t *testing.T, kind string, args ...string) *terminal {
	t.Helper()
	keyboard, device, err := pty.Open()
	if err != nil {
		t.Skip("no pseudo-terminal:", err)
	}
	history, _ := filepath.Abs("history")
	tt := &terminal{t: t, process: selfCommand(args...), keyboard: keyboard, device: device, output: make(chan []byte, 1024)}
	tt.process.Env = append(os.Environ(), asCommand+"=1", "TERM="+kind, "GOCHR_HISTORY="+history)
	tt.process.Stdin, tt.process.Stdout, tt.process.Stderr = device, device, device
	tt.process.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	tt.mode, _ = term.GetState(int(keyboard.Fd()))
	if err := errors.Join(pty.Setsize(keyboard, &pty.Winsize{Rows: 24, Cols: 80}), tt.process.Start()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		tt.process.Process.Kill()
		device.Close()
		keyboard.Close()
	})
	go tt.watch()
	return tt
}

func (tt *terminal) watch() {
	for {
		chunk := make([]byte, 4096)
		n, err := tt.keyboard.Read(chunk)
		if err != nil {
			return
		}
		tt.output <- bytes.ReplaceAll(chunk[:n], []byte("\r"), nil)
	}
}

// press types keys, and waits until the text has appeared.
func (tt *terminal) press(keys, text string) {
	tt.t.Helper()
	tt.keyboard.WriteString(keys)
	for timeout := time.After(patience); ; {
		if _, rest, found := bytes.Cut(tt.unseen, []byte(text)); found {
			tt.unseen = rest
			return
		}
		select {
		case chunk := <-tt.output:
			tt.unseen = append(tt.unseen, chunk...)
		case <-timeout:
			tt.t.Fatalf("after %q the screen shows %q, without %q", keys, tt.unseen, text)
		}
	}
}

// abandon types some text, and then Ctrl-C. The echo shows that the editor has
// taken over the keyboard.
func (tt *terminal) abandon(text, then string) {
	tt.t.Helper()
	tt.press(text, text)
	tt.press(ctrlC, then)
}

// quit types keys that must end the process and leave the terminal as it was.
func (tt *terminal) quit(keys string, status int) {
	tt.t.Helper()
	tt.keyboard.WriteString(keys)
	defer time.AfterFunc(patience, func() { tt.process.Process.Kill() }).Stop()
	tt.process.Wait()
	if got := tt.process.ProcessState.ExitCode(); got != status {
		tt.t.Errorf("exit status %d, want %d", got, status)
	}
	if mode, _ := term.GetState(int(tt.keyboard.Fd())); !reflect.DeepEqual(mode, tt.mode) {
		tt.t.Errorf("the terminal was left in mode %v, not %v", mode, tt.mode)
	}
}

func TestTerminalAnswers(t *testing.T) {
	inFolderWith(t, programs)
	tt := openTerminal(t, "xterm", "leq.pl", "mistakes.pl")
	tt.press("", "Ctrl-D exits.\n\n?- ")
	tt.press("leq(A,\r", "|  ")
	tt.press("B).\r", "leq(A, B).\n\n?- ")
	tt.press("between(1, 5, X), numlist(1, 20, L).\r", "|...]")
	tt.press("w", "19, 20]")
	tt.press("h", "look for another answer")
	tt.press(";", " ;\nX = 2,")
	tt.press("\r", "|...].\n\n?- ")
	tt.quit(ctrlD, 0)
}

func TestTerminalEditingAndHistory(t *testing.T) {
	inFolderWith(t, programs)
	tt := openTerminal(t, "xterm", "-q")
	tt.press("", "?- ")
	tt.press("atom_leng\t(abc,\r", "|  ")
	tt.press("N)."+ctrlA+" \r", "N = 3.\n\n?- ")
	tt.quit("halt(3).\r", 3)

	tt = openTerminal(t, "xterm", "-q")
	tt.press("", "?- ")
	tt.press(arrowUp+arrowUp+"\r", "N = 3.\n\n?- ")
	tt.quit(ctrlD, 0)
	if got := readFile(t, "history"); !regexp.MustCompile(`(?m)^atom_length\(abc, N\)\.$`).MatchString(got) {
		t.Errorf("the history holds %q", got)
	}
}

func TestTerminalInterrupts(t *testing.T) {
	inFolderWith(t, map[string]string{"loop.pl": ":- initialization((X is 6*7, writeln(X), repeat, fail)).\np(1).\n"})
	tt := openTerminal(t, "xterm", "-q", "loop.pl")
	tt.press("", "42\n")
	tt.press(ctrlC, "interrupted\n?- ")
	tt.press("X is 7*8, writeln(X), catch((repeat, fail), _, true).\r", "56\n")
	tt.press(ctrlC, "interrupted\n\n?- ")
	tt.press("unfinished(\r", "|  ")
	tt.abandon("text", "?- ")
	tt.press("read(X).\r", "|: ")
	tt.abandon("text", "interrupted\n\n?- ")
	tt.press("p(X).\r", "X = 1.\n\n?- ")
	tt.quit(ctrlD, 0)

	tt = openTerminal(t, "xterm", "-g", "true", "loop.pl")
	tt.press("", "42\n")
	tt.quit(ctrlC, exitInterrupted)
}

func TestTerminalProgramReads(t *testing.T) {
	inFolderWith(t, nil)
	tt := openTerminal(t, "xterm", "-q")
	tt.press("", "?- ")
	tt.press("format(\"~w? \", [name]), read(X).\r", "name? name? ") // written, then redrawn by the editor
	tt.press("ada.\r", "X = ada.\n\n?- ")
	tt.quit(ctrlD, 0)
}

func TestTerminalWithoutEditing(t *testing.T) {
	inFolderWith(t, nil)
	tt := openTerminal(t, "dumb", "-q")
	tt.press("", "?- ")
	tt.press("between(1, 2, X).\n", "X = 1")
	tt.press(";\n", "X = 2.\n\n?- ")
	tt.quit(ctrlD, 0)
}

func TestTerminalWithoutEditingSurvivesCtrlC(t *testing.T) {
	inFolderWith(t, nil)
	tt := openTerminal(t, "dumb", "-q", "--state", "state")
	tt.press("", "?- ")
	tt.press("assertz(kept(1)).\n", "true.\n\n?- ")
	tt.press(ctrlC, "\n?- ")
	tt.quit(ctrlD, 0)
	gochr(t, "", "--state", "state", "-g", "kept(X), print(X)").expect(t, result{stdout: "1"})
}

func TestTerminalKeysTypedAhead(t *testing.T) {
	inFolderWith(t, nil)
	tt := openTerminal(t, "xterm", "-q")
	tt.press("", "?- ")
	tt.press("between(1, 3, X).\r;;;", "X = 3.\n\n?- ")
	tt.press("Y is 6*7.\r", "Y = 42.\n\n?- ")
	tt.press("between(1, 3, X).\rY is 7*8.\r", "Y = 56.\n\n?- ")
	tt.quit(ctrlD, 0)
}

func TestTerminalIsRestoredAtSIGTERM(t *testing.T) {
	inFolderWith(t, nil)
	tt := openTerminal(t, "xterm", "-q")
	tt.press("", "?- ")
	tt.press("text", "text")
	tt.process.Process.Signal(syscall.SIGTERM)
	tt.quit("", -1)
}

func TestTerminalDebugger(t *testing.T) {
	inFolderWith(t, debugged)
	tt := openTerminal(t, "xterm", "-q", "r.pl")
	tt.press("", "?- ")
	tt.press("b(X), chr_leash([fire]), chr_trace, X = 2.\r", "[1] wake   b(2)\n[2] fire   rule check (line 4): b(2)\ndebug> ")
	tt.press("why\r", "b(2)  origin not recorded\ndebug> ")
	tt.press("c\r", "X = 2.\n\n?- ")
	tt.press("chr_leash(none), c(1), chr_notrace.\r", "CHR: insert c(1)\nc(1).\n\n?- ")
	tt.quit(ctrlD, 0)
}
