package workbench

import (
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/gochr/gochr/chr"
)

// Place is a part of the program. From and To count as JavaScript does, in units of UTF-16.
type Place struct {
	Line int `json:"line"`
	From int `json:"from"`
	To   int `json:"to"`
}

// source is the program's lines, and the offset at which each starts.
type source struct {
	lines  []string
	starts []int
}

func newSource(program string) source {
	s, offset := source{lines: strings.SplitAfter(program, "\n")}, 0
	for _, line := range s.lines {
		s.starts, offset = append(s.starts, offset), offset+units(line, len(line))
	}
	return s
}

// units returns the length in UTF-16 of the first characters of a line.
func units(line string, characters int) (n int) {
	for _, r := range line {
		if characters--; characters < 0 {
			break
		}
		n += utf16.RuneLen(r)
	}
	return n
}

// place returns nil for a position in a library or in the query.
func (s source) place(start, end chr.Position) *Place {
	if start.File != fileName || start.Line < 1 {
		return nil
	}
	return &Place{start.Line, s.offset(start), max(s.offset(start), s.offset(end))}
}

func (s source) offset(pos chr.Position) int {
	line := min(max(pos.Line, 1), len(s.lines)) - 1
	return s.starts[line] + units(s.lines[line], pos.Column-1)
}

// How many characters the page gets of a value or a message, and of something that it shows in a row of many.
const (
	maxText  = 10_000
	maxBrief = 300
)

// clip cuts a text after so many characters, and says how many it had.
func clip(text string, most int) string {
	if len(text) <= most {
		return text
	}
	count := 0
	for i := range text {
		if count++; count > most {
			return fmt.Sprintf("%s… (%d characters)", text[:i], utf8.RuneCountInString(text))
		}
	}
	return text
}
