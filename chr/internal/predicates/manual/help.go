package manual

import (
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/gochr/gochr/chr/internal/read/spelling"
	"github.com/gochr/gochr/lib"
)

// maxPassages keeps the answer for a much-mentioned name to about a screen.
const maxPassages = 5

// Overview is the answer to help/0.
func Overview() string {
	var pages []string
	for _, s := range sections() {
		pages = append(pages, s.page)
	}
	return sectionsCalled("The top level") + "\n" + wrap("help(Page) lists the sections of a page of the manual: "+strings.Join(slices.Compact(pages), ", ")+".", "")
}

// Help describes a predicate or other name in code, a section or a page, or failing that a
// word of the text. It returns "" if the manual has nothing on it.
func Help(topic string) string {
	if text := page(topic); text != "" || topic == "" {
		return text
	}
	parts := slices.Concat(libraryComments(topic), []string{sectionsCalled(topic)}, mentions(topic, inCode))
	if parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" }); len(parts) == 0 {
		parts = mentions(topic, asWord(topic))
	}
	return strings.Join(parts, "\n")
}

// Nearest returns the documented predicate that a mistyped name may stand for, or "".
func Nearest(name string) string {
	return spelling.Nearest(name, slices.Sorted(maps.Keys(predicates())))
}

func sameWords(a, b string) bool {
	spaced := strings.NewReplacer("_", " ", "-", " ")
	return strings.EqualFold(spaced.Replace(a), spaced.Replace(b))
}

// isTitle reports whether the ith section is the first of its page.
func isTitle(i int) bool { return i == 0 || sections()[i-1].page != sections()[i].page }

func sectionsCalled(heading string) string {
	var texts []string
	for _, s := range sections() {
		if sameWords(s.heading, heading) {
			texts = append(texts, s.String())
		}
	}
	return strings.Join(texts, "\n")
}

// page returns the opening of a page, and how to ask for its sections.
func page(name string) (text string) {
	for i, s := range sections() {
		switch {
		case !sameWords(s.page, name):
		case isTitle(i):
			text = s.String() + "\n"
		default:
			text += indent + request(s) + "\n"
		}
	}
	return text
}

func request(s section) string {
	return fmt.Sprintf("help('%s').", strings.ReplaceAll(s.heading, "'", "''"))
}

// names reports whether a piece of code is the name, its indicator, or a use of it.
func names(code, name string) bool {
	rest, ok := strings.CutPrefix(strings.TrimPrefix(code, ":- "), name)
	if found := indicator.FindStringSubmatch(code); found != nil {
		return found[1] == name
	}
	return ok && (rest == "" || rest == "." || rest[0] == '(' || rest[0] == ' ')
}

// indicator matches such as append/3, foldl/4..7 and sequence//2,3.
var indicator = regexp.MustCompile(`^(\S+?)//?\d+(?:(?:,|\.\.)[\dN]+)*$`)

func mentionIn(text, name string) (code string, ok bool) {
	found := spans(text)
	if i := slices.IndexFunc(found, func(code string) bool { return names(code, name) }); i >= 0 {
		return found[i], true
	}
	return "", false
}

// A finder reports whether a passage has a name, how it is written there, and whether the passage is about it.
type finder func(p passage, name string) (code string, found, isSubject bool)

// inCode finds a name in code. A row is about its first cell, and about the operators of its form,
// and a paragraph is about the word in bold type that opens it.
func inCode(p passage, name string) (code string, found, isSubject bool) {
	if i := slices.Index(p.columns, "Form"); i >= 0 && i < len(p.cells) && !strings.ContainsFunc(name, unicode.IsLetter) &&
		slices.Contains(strings.Fields(strings.Join(spans(p.cells[i]), " ")), name) {
		return name, true, true
	}
	if lower := strings.ToLower(p.text); strings.HasPrefix(lower, "**"+name+"**") || strings.HasPrefix(lower, "**"+name+"s**") {
		return name, true, true
	}
	code, found = mentionIn(p.text, name)
	_, isSubject = mentionIn(p.firstCell(), name)
	return code, found, isSubject
}

// asWord finds a word or its plural. A passage is about the words in its first cell, and those that it stresses.
func asWord(word string) finder {
	pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(word, "\x00")), "_", "[_ ]") + "s?"
	anywhere, stressed := regexp.MustCompile(`(?i)\b`+pattern+`\b`), regexp.MustCompile(`(?i)\*`+pattern+`\*`)
	return func(p passage, name string) (string, bool, bool) {
		return name, !p.isIndex() && anywhere.MatchString(plain(p.text)), stressed.MatchString(p.text) || anywhere.MatchString(p.firstCell())
	}
}

func (p passage) firstCell() string { return strings.Join(p.cells[:min(1, len(p.cells))], "") }

// isIndex reports whether a passage is a row that only lists predicates.
func (p passage) isIndex() bool { return len(p.columns) == 2 && p.columns[1] == "Predicates" }

// The ranks of a mention, the most telling first.
const (
	inIndex = iota
	asSubject
	inParagraph
	inRow
	// inPassing is on a page that is no reference for predicates.
	inPassing
)

// mentions returns the passages that name something.
func mentions(name string, find finder) []string {
	type mention struct {
		rank int
		text string
	}
	var found []mention
	for _, s := range sections() {
		for _, p := range s.passages {
			code, ok, isSubject := find(p, name)
			if !ok || p.isCode || sameWords(s.heading, name) || s.page == "architecture" || s.page == "performance" {
				continue
			}
			m := mention{inRow, "From " + s.place() + ":\n" + indented(p.String())}
			if p.isIndex() {
				m = mention{inIndex, indexEntry(p, code, isSubject)}
			} else if isSubject && !slices.Contains(p.columns, "In gochr") {
				m.rank = asSubject
			} else if len(p.cells) == 0 {
				m.rank = inParagraph
			}
			if slices.Contains([]string{"embedding", "host", "limits", "tutorial"}, s.page) {
				m.rank = inPassing
			}
			found = append(found, m)
		}
	}
	slices.SortStableFunc(found, func(a, b mention) int { return cmp.Compare(a.rank, b.rank) })
	var texts []string
	for _, m := range found[:min(len(found), maxPassages)] {
		if m.rank < inPassing || len(texts) == 0 {
			texts = append(texts, m.text)
		}
	}
	return texts
}

func indexEntry(row passage, code string, isSubject bool) string {
	group := strings.TrimSuffix(plain(row.cells[0]), " *")
	lead := fmt.Sprintf("%s is built in, and works as in SWI-Prolog. Under %q are:", code, group)
	if isSubject {
		lead = fmt.Sprintf("library(%s) has:", code)
	} else if row.columns[0] == "Library" {
		lead = fmt.Sprintf("%s works as in SWI-Prolog. It is in library(%s), which has:", code, group)
	}
	return wrap(lead, "") + wrap(plain(row.cells[1]), indent)
}

// comment matches the lines that give the modes of predicates, and what is said of them.
var comment = regexp.MustCompile(`(?m)(^%!.*\n)+(^%( .*)?\n)*`)

var commentMark = regexp.MustCompile(`(?m)^%(!  | {0,3})`)

func libraryComments(name string) (texts []string) {
	subject, err := regexp.Compile(`(?m)^%! +` + regexp.QuoteMeta(name) + `([(/ ]|$)`)
	if err != nil {
		return nil
	}
	_ = fs.WalkDir(lib.Files, ".", func(path string, _ fs.DirEntry, _ error) error {
		source, _ := lib.Files.ReadFile(path) // a folder has none
		for _, block := range comment.FindAllString(string(source), -1) {
			if subject.MatchString(block) {
				texts = append(texts, commentMark.ReplaceAllStringFunc(block, func(mark string) string {
					if mark == "%   " {
						return indent
					}
					return ""
				}))
			}
		}
		return nil
	})
	return texts
}

var call = regexp.MustCompile(`^([a-z]\w*)\([-+?:@A-Z].*\)$`)

// predicates gives, by name, the code in which the manual first lists each predicate.
func predicates() map[string]string {
	found := map[string]string{}
	for _, pattern := range []*regexp.Regexp{indicator, call} {
		for _, s := range sections() {
			for _, p := range s.passages {
				if len(p.columns) == 0 || !p.isIndex() && !slices.Contains([]string{"Predicate", "Goal", "Directive"}, p.columns[0]) {
					continue
				}
				listed := p.cells[0]
				if p.isIndex() {
					listed = p.text
				}
				for _, code := range spans(listed) {
					if parts := pattern.FindStringSubmatch(code); parts != nil && found[parts[1]] == "" {
						found[parts[1]] = code
					}
				}
			}
		}
	}
	return found
}

// Apropos lists the predicates whose names have a word in them, and the sections
// that speak of it. It returns "" if there are none.
func Apropos(word string) string {
	has := func(text string) bool { return strings.Contains(strings.ToLower(text), strings.ToLower(word)) }
	var matches []string
	for name, code := range predicates() {
		if has(name) {
			matches = append(matches, code)
		}
	}
	slices.Sort(matches)
	text := ""
	if len(matches) > 0 {
		text = "Predicates:\n" + wrap(strings.Join(matches, " "), indent)
	}
	lead := "Sections:\n"
	for _, s := range sections() {
		if has(s.heading) || slices.ContainsFunc(s.passages, func(p passage) bool { return !p.isIndex() && has(p.text) }) {
			text += fmt.Sprintf("%s%s%-46s docs/%s.md\n", lead, indent, request(s), s.page)
			lead = ""
		}
	}
	return text
}
