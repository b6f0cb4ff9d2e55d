package unfoldlink

import (
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// Names keeps the names of the variables in the clauses of one file. A stored clause has
// lost them, and the messages about a recursion quote its goals. The zero value is empty.
type Names struct {
	first term.Position
	// at has, for the clause at each place, the name at each occurrence of a variable, with
	// a space after each.
	at map[term.Position]string
}

// Add notes the names in a clause.
func (n *Names) Add(clause term.Term, pos term.Position) {
	if n.at == nil {
		n.first, n.at = pos, map[term.Position]string{}
	}
	text := make([]byte, 0, 256)
	term.Walk(clause, func(t term.Term) bool {
		if v, ok := t.(*term.Var); ok {
			text = append(append(text, v.Name...), ' ')
		}
		return true
	})
	n.at[pos] = string(text)
}

// NoteNames takes over the names of a file that has been read.
func NoteNames(m *core.Machine, names Names) {
	if s := stateOf(m); s != nil && names.at != nil {
		s.names = append(slices.Clip(s.names), names)
	}
}

func (s *state) namesAt(pos term.Position) (string, bool) {
	for _, file := range slices.Backward(s.names) {
		if text, ok := file.at[pos]; ok {
			return text, true
		}
	}
	return "", false
}

// restoreNames names the variables in a copy of a stored clause.
func (s *state) restoreNames(clause term.Term, pos term.Position) {
	text, _ := s.namesAt(pos)
	// Term expansion may have made several clauses at one place.
	if vars := term.Occurrences(clause); len(vars) == strings.Count(text, " ") {
		for _, v := range vars {
			v.Name, text, _ = strings.Cut(text, " ")
		}
	}
}
