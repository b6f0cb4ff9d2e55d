package chr

import (
	"strings"
	"unicode"
)

// Diagnostic is an error or a warning about a source file.
type Diagnostic struct {
	// Pos is the place in the source. It is zero if there is none, as for a
	// missing file.
	Pos Position
	// Warning is false for an error.
	Warning bool
	// Message says what is wrong, without Pos.
	Message string
	// Source is the line that Pos points into, if it is known.
	Source string
}

// String returns "file:line:column: message", followed by the source line and
// a caret under the column. It does not end in a newline.
func (d Diagnostic) String() string {
	text := d.Message
	if d.Warning {
		text = "warning: " + text
	}
	if d.Pos != (Position{}) {
		text = d.Pos.String() + ": " + text
	}
	if strings.TrimSpace(d.Source) != "" {
		text += excerpt([]rune(d.Source), d.Pos.Column)
	}
	return text
}

// excerptWidth keeps a generated file's one long line from filling the screen.
const excerptWidth = 120

// excerpt returns the part of a line around a column, and a caret under it.
func excerpt(line []rune, column int) string {
	const indent, ellipsis = "\n    ", "..."
	at := min(max(column-1, 0), len(line))
	start := max(0, min(at-excerptWidth/2, len(line)-excerptWidth))
	end := min(len(line), start+excerptWidth)
	before, after := string(line[start:at]), string(line[at:end])
	if start > 0 {
		before = ellipsis + before
	}
	if end < len(line) {
		after += ellipsis
	}
	text := indent + strings.Map(printable, before+after)
	if column > 0 {
		text += indent + strings.Map(blank, before) + "^"
	}
	return text
}

// printable keeps the control characters of a file away from the terminal.
func printable(r rune) rune {
	if r != '\t' && unicode.IsControl(r) {
		return unicode.ReplacementChar
	}
	return r
}

// blank keeps tabs, so that the caret lines up whatever their width.
func blank(r rune) rune {
	if r == '\t' {
		return r
	}
	return ' '
}
