package load

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// typedPrefix starts the name of each source that [user] reads.
const typedPrefix = "user://"

func isTyped(name string) bool { return strings.HasPrefix(name, typedPrefix) }

// consultInput loads standard input, for [user].
func (at site) consultInput() {
	if !at.dryRun {
		at.use(textSource(typedPrefix+strconv.Itoa(at.loads), at.readTypedSource()), request{})
	}
}

// readTypedSource reads standard input as far as its end or the line
// "end_of_file.", and leaves what follows for the top level.
func (at site) readTypedSource() string {
	var text strings.Builder
	for {
		goal := term.New("read_string", term.Intern("user_input"), term.String("\n"), term.String(""), &term.Var{}, &term.Var{})
		solved, _ := at.in(at.m.System()).solve(goal)
		line := needText(argument(solved, 4))
		text.WriteString(line + "\n")
		if argument(solved, 3) == term.Int(-1) || strings.TrimSpace(line) == "end_of_file." {
			return text.String()
		}
		if text.Len() > maxSourceSize {
			panic(term.ResourceError("source_size"))
		}
	}
}

// extended returns the loaded program, and its file, that declares the first head
// which the typed items do not declare themselves.
func (s *session) extended(items []rulemodel.Item) (chrcompiler.Unit, loadedFile, bool) {
	for _, item := range items {
		for _, pi := range chrcompiler.Heads(item) {
			p := s.m.Visible(s.module, pi)
			if p == nil || declares(items, pi) {
				continue
			}
			if unit, ok := rulebook.Declaring(s.m, p); ok {
				for _, f := range s.programFiles() {
					if f.parts[0].location == s.owners[keyOf(p)].file && slices.Contains(f.procs, keyOf(p)) && f.complete {
						return unit, f, true
					}
				}
			}
		}
	}
	return chrcompiler.Unit{}, loadedFile{}, false
}

func declares(items []rulemodel.Item, pi term.Indicator) bool {
	return slices.ContainsFunc(items, func(item rulemodel.Item) bool {
		spec, _ := chrcompiler.Declaration(item, pi)
		return spec != nil
	})
}

// extend compiles a file's program again, with typed items after its own. They
// become a part of the file, like an include, and so last until it is reloaded.
func (s *session) extend(unit chrcompiler.Unit, file loadedFile, items []rulemodel.Item) {
	rulebook.Forget(s.m, unit.Module, file.wrote)
	file.parts, file.procs = slices.Concat(file.parts, s.file.parts), slices.Clone(file.procs)
	owner := &session{site: s.in(s.m.Module(unit.Module)), file: file, open: []source{file.parts[0].source}}
	defer owner.record()

	program := owner.compileItems(slices.Concat(unit.Items, items))
	program.Diagnostics = slices.DeleteFunc(program.Diagnostics, func(d chrcompiler.Diagnostic) bool { return d.Pos.File != s.open[0].name })
	for _, c := range program.Clauses {
		s.m.RemoveClauses(owner.procOf(c.Term), nil)
	}
	owner.install(program)
	for _, pi := range program.Constraints {
		if owner.module != s.module && declares(items, pi) {
			s.importAs(owner.module, pi, pi, false)
		}
	}
}
