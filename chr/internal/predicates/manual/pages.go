// Package manual answers questions from the text of the manual, and from the
// comments of the libraries.
package manual

import (
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/gochr/gochr/docs"
)

// section is a heading and what stands before the next. The first of a page has its title.
type section struct {
	page, heading string
	passages      []passage
}

// passage is a paragraph, an item of a list, a row of a table or a block of code.
type passage struct {
	// text is Markdown, or for a block of code its lines.
	text   string
	isCode bool
	// cells and columns are those of a row, and of the head of its table.
	cells, columns []string
}

var sections = sync.OnceValue(func() (all []section) {
	paths, _ := fs.Glob(docs.Pages, "*.md") // fails only for a bad pattern
	for _, path := range paths {
		text, _ := docs.Pages.ReadFile(path) // the file is embedded
		all = append(all, parsePage(strings.TrimSuffix(path, ".md"), string(text))...)
	}
	return all
})

var listItem = regexp.MustCompile(`^(-|\d+\.) `)

func parsePage(page, text string) (found []section) {
	var columns []string
	var inCode, inParagraph bool
	add := func(p passage) { last := &found[len(found)-1]; last.passages = append(last.passages, p) }
	extend := func(text string) { last := found[len(found)-1].passages; last[len(last)-1].text += text }
	for line := range strings.Lines(text) {
		line = strings.TrimRight(line, "\r\n")
		continues := inParagraph && !listItem.MatchString(line)
		inParagraph = false
		switch {
		case len(found) == 0, !inCode && strings.HasPrefix(line, "#"):
			found = append(found, section{page: page, heading: plain(strings.TrimLeft(line, "# "))})
		case strings.HasPrefix(line, "```"):
			if inCode = !inCode; inCode {
				add(passage{isCode: true})
			}
		case inCode:
			extend(line + "\n")
		case line == "":
			columns = nil
		case strings.HasPrefix(line, "|---"):
		case line[0] == '|' && columns == nil:
			columns = cellsOf(line)
		case line[0] == '|':
			add(passage{text: line, cells: cellsOf(line), columns: columns})
		case continues:
			inParagraph = true
			extend(" " + strings.TrimSpace(line))
		default:
			inParagraph = true
			add(passage{text: line})
		}
	}
	return found
}

func cellsOf(row string) []string {
	const escapedBar = "\x00"
	cells := strings.Split(strings.ReplaceAll(row, `\|`, escapedBar), "|")
	cells = cells[1:max(1, len(cells)-1)]
	for i, cell := range cells {
		cells[i] = strings.ReplaceAll(strings.TrimSpace(cell), escapedBar, "|")
	}
	return cells
}

var (
	codeSpan = regexp.MustCompile("`` (.+?) ``|`([^`]+)`")
	markup   = regexp.MustCompile(codeSpan.String() + `|!?\[([^\]]*)\]\([^)]*\)|\*\*([^*]+)\*\*`)
)

// plain takes the marks of code, links and bold type out of Markdown.
func plain(text string) string {
	return markup.ReplaceAllStringFunc(text, func(marked string) string {
		parts := markup.FindStringSubmatch(marked)
		return parts[1] + parts[2] + strings.ReplaceAll(parts[3]+parts[4], "`", "")
	})
}

// spans returns what a text has in the type of code.
func spans(text string) (found []string) {
	for _, parts := range codeSpan.FindAllStringSubmatch(text, -1) {
		found = append(found, parts[1]+parts[2])
	}
	return found
}

const (
	lineWidth = 78
	indent    = "    "
)

// wrap breaks a text into lines that start with margin.
func wrap(text, margin string) string {
	var out strings.Builder
	line := margin
	for word := range strings.FieldsSeq(text) {
		if line != margin && utf8.RuneCountInString(line+word) > lineWidth {
			out.WriteString(strings.TrimRight(line, " ") + "\n")
			line = margin
		}
		line += word + " "
	}
	return out.String() + strings.TrimRight(line, " ") + "\n"
}

func indented(lines string) string {
	var out strings.Builder
	for line := range strings.Lines(lines) {
		if line != "\n" {
			out.WriteString(indent)
		}
		out.WriteString(line)
	}
	return out.String()
}

// String lays the passage out for a terminal. A row gives its first cell, and the
// others below it, under the names of their columns if there are several.
func (p passage) String() string {
	switch {
	case p.isCode:
		return indented(p.text)
	case len(p.cells) == 0:
		return wrap(plain(p.text), "")
	}
	labelled := len(p.cells) > 2 || slices.Contains(p.columns, "In gochr")
	text := ""
	for i, cell := range p.cells {
		if labelled && i < len(p.columns) && (i > 0 || len(p.cells) == 2) && cell != "" {
			cell = p.columns[i] + ": " + cell
		}
		if i == 0 {
			text = wrap(plain(cell), "")
		} else if cell != "" {
			text += wrap(plain(cell), indent)
		}
	}
	return text
}

// place says where the section is in the manual.
func (s section) place() string { return s.heading + " (docs/" + s.page + ".md)" }

// String lays the section out for a terminal.
func (s section) String() string {
	text := s.place() + "\n"
	for i, p := range s.passages {
		if i == 0 || len(p.cells) == 0 || !slices.Equal(s.passages[i-1].columns, p.columns) {
			text += "\n"
		}
		text += p.String()
	}
	return text
}
