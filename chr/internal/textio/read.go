package textio

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/core"
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/message"
	"github.com/gochr/gochr/chr/internal/syntax"
	"github.com/gochr/gochr/chr/internal/term"
)

func installRead(m *core.Machine) {
	defineReader(m, "read", 1, func(s *scanner, a []heap.Word) bool { return s.readTerm(a[0], heap.Nil) })
	defineReader(m, "read_term", 2, func(s *scanner, a []heap.Word) bool { return s.readTerm(a[0], a[1]) })
}

// treeBytesPerCharacter is about the most that a tree takes for a character of
// its text: `1,` is a list cell, its arguments and a parser entry.
const treeBytesPerCharacter = 48

// readRequest holds the options of read_term/2.
type readRequest struct {
	syntax.Options
	m *core.Machine
	// quotesGiven keeps the option double_quotes from giving way to a module's flag.
	quotesGiven bool
	// onError is error, fail, quiet or dec10.
	onError string
	// The terms to unify with facts about what was read; 0 if not asked for.
	variables, variableNames, singletons, position heap.Word
}

func newReadRequest(m *core.Machine, options heap.Word) *readRequest {
	r := &readRequest{Options: m.ReadOptions(m.Context()), m: m, onError: "error"}
	eachOption(m, options, r.set)
	return r
}

// set takes one option. Like SWI-Prolog, it ignores those it does not know.
func (r *readRequest) set(name string, value heap.Word) {
	switch m := r.m; name {
	case "variables":
		r.variables = value
	case "variable_names":
		r.variableNames = value
	case "singletons":
		r.singletons = value
	case "term_position":
		r.position = value
	case "module":
		module := m.Module(m.NeedAtom(value))
		if r.Ops = module.Ops; !r.quotesGiven {
			r.DoubleQuotes = module.DoubleQuotes
		}
	case "double_quotes":
		if r.DoubleQuotes, r.quotesGiven = syntax.ParseQuotes(m.NeedAtom(value).String()); !r.quotesGiven {
			panic(m.DomainError("double_quotes", value))
		}
	case "syntax_errors":
		switch r.onError = m.NeedAtom(value).String(); r.onError {
		case "error", "fail", "quiet", "dec10":
		default:
			panic(m.DomainError("syntax_errors", value))
		}
	}
}

// parse reads the first clause of text, whose full stop is optional. If there
// is only layout, the clause is end_of_file.
func (r *readRequest) parse(text string) (syntax.Clause, *syntax.Error) {
	r.m.Reserve(treeBytesPerCharacter * int64(len(text)))
	clause, err := syntax.Parse(text, r.Options)
	mistake, _ := errors.AsType[*syntax.Error](err)
	if mistake == nil {
		return clause, nil
	}
	// These cases are rare, so only a failure looks for them.
	switch first, err := syntax.ReadClauseText(strings.NewReader(text)); {
	case errors.Is(err, io.EOF):
		return syntax.Clause{Term: endOfFile}, nil
	case err == nil && len(first) < len(text):
		return r.parse(first)
	}
	return clause, mistake
}

// complain deals with a syntax error, and reports whether to read on.
func (r *readRequest) complain(exception *term.Exception) bool {
	if r.onError == "error" {
		panic(exception)
	}
	if r.onError != "quiet" {
		fmt.Fprintln(Errors(r.m), "ERROR:", message.Describe(exception.Ball, r.Ops))
	}
	return r.onError == "dec10"
}

// deliver unifies result with the clause, and the options with their facts.
func (r *readRequest) deliver(result heap.Word, clause syntax.Clause) bool {
	m, vars := r.m, map[*term.Var]heap.Word{}
	w := m.Import(clause.Term, vars)
	if r.variables != 0 && !m.Unify(r.variables, m.NewList(m.Vars(w), heap.Nil)) {
		return false
	}
	if r.variableNames != 0 && !m.Unify(r.variableNames, m.Import(bindings(clause.Vars), vars)) {
		return false
	}
	if r.singletons != 0 && !m.Unify(r.singletons, m.Import(bindings(singletons(m, clause)), vars)) {
		return false
	}
	return m.Unify(result, w)
}

// bindings returns the list of Name=Variable.
func bindings(vars []*term.Var) term.Term {
	items := make([]term.Term, len(vars))
	for i, v := range vars {
		items[i] = term.Equals.Of(term.Intern(v.Name), v)
	}
	return term.List(items...)
}

// singletons returns the named variables that appear once, underscored or not.
func singletons(m *core.Machine, clause syntax.Clause) []*term.Var {
	_, uses := syntax.CountVariables(clause.Term)
	return slices.DeleteFunc(slices.Clone(clause.Vars), func(v *term.Var) bool { return uses[v] > 1 })
}

func (s *scanner) readTerm(result, options heap.Word) bool {
	request := newReadRequest(s.m, options)
	for {
		start := s.skipLayout()
		clause, mistake := s.clause(request)
		if mistake == nil {
			return request.deliver(result, clause) &&
				(request.position == 0 || s.m.Unify(request.position, s.m.Import(start.term(), nil)))
		}
		if !request.complain(s.locate(mistake, start)) {
			return false
		}
	}
}

// skipLayout returns the position of the next visible character.
func (s *scanner) skipLayout() position {
	for r := s.peek(); 0 <= r && r <= ' '; r = s.peek() {
		s.next()
		s.consumed = 0
	}
	return s.position
}

func (s *scanner) clause(request *readRequest) (syntax.Clause, *syntax.Error) {
	text, err := syntax.ReadClauseText(s)
	if mistake, ok := errors.AsType[*syntax.Error](err); ok {
		return syntax.Clause{}, mistake
	}
	if text != "" && !strings.HasSuffix(text, ".") {
		s.putBack() // the layout after the full stop is left to be read
	}
	return request.parse(text)
}

// locate returns the exception for a mistake in a text that starts at start.
func (s *scanner) locate(mistake *syntax.Error, start position) *term.Exception {
	if mistake.Pos.Line == 1 {
		mistake.Pos.Column += start.column
	}
	mistake.Pos.Line += start.line
	mistake.Pos.File = s.name.String()
	located := *mistake
	located.Message = fmt.Sprintf("%s (line %d, column %d of %s)", mistake.Message, mistake.Pos.Line, mistake.Pos.Column, s.name)
	exception := located.Exception()
	exception.Cause = mistake
	return exception
}

func (p position) term() term.Term {
	characters := term.Int(p.characters)
	return term.New("$stream_position", characters, term.Int(p.line+1), term.Int(p.column), characters)
}
