package textio

import (
	"cmp"
	"io/fs"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

var defaultPrompt = term.Intern("|: ")

func installPrompt(m *core.Machine) {
	m.Define("prompt", 2, func(m *core.Machine, a []heap.Word) bool {
		s := of(m)
		if !m.Unify(a[0], heap.Atom(s.prompt)) {
			return false
		}
		s.prompt = m.NeedAtom(a[1])
		return true
	})
	m.Define("prompt1", 1, func(m *core.Machine, a []heap.Word) bool {
		of(m).nextPrompt = needTextOrNumber(m, a[0])
		return true
	})
}

// file is the part of *os.File that tells what it is connected to.
type file interface{ Stat() (fs.FileInfo, error) }

func isTerminal(f file) bool {
	info, err := f.Stat()
	return err == nil && info.Mode()&fs.ModeCharDevice != 0
}

// showPrompt is called before waiting for a person to type. It prompts unless
// the program has left a prompt of its own on the line.
func (s *streams) showPrompt() error {
	prompt := s.nextPrompt
	if prompt == "" && s.stdout.column() == 0 {
		prompt = s.prompt.String()
	}
	s.nextPrompt = ""
	err := cmp.Or(s.stdout.add(prompt), s.stdout.flush())
	s.stdout.reached.column = 0 // the line that is typed ends this one
	return err
}
