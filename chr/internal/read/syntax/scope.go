package syntax

import (
	"strings"

	"github.com/gochr/gochr/internal/term"
)

// scanLimit is how many variables are searched in order before a map pays.
const scanLimit = 16

// scope holds the named variables of the clause being read.
type scope struct {
	uses  []variableUse
	index map[string]int
}

type variableUse struct {
	variable *term.Var
	first    int
	repeated bool
}

func (s *scope) reset() { s.uses, s.index = s.uses[:0], nil }

// use returns the variable of that name, noting an occurrence at offset.
func (s *scope) use(name string, offset int) *term.Var {
	if name == "_" {
		return &term.Var{}
	}
	if i, ok := s.find(name); ok {
		s.uses[i].repeated = true
		return s.uses[i].variable
	}
	v := &term.Var{Name: strings.Clone(name)}
	s.uses = append(s.uses, variableUse{variable: v, first: offset})
	if len(s.uses) > scanLimit {
		if s.index == nil {
			s.index = map[string]int{}
		}
		for i := len(s.index); i < len(s.uses); i++ {
			s.index[s.uses[i].variable.Name] = i
		}
	}
	return v
}

func (s *scope) find(name string) (int, bool) {
	if s.index != nil {
		i, ok := s.index[name]
		return i, ok
	}
	for i := range s.uses {
		if s.uses[i].variable.Name == name {
			return i, true
		}
	}
	return 0, false
}
