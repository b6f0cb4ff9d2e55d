package textio

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gochr/gochr/chr/internal/read/message"
	"github.com/gochr/gochr/chr/internal/read/plaindata"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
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
	variables, variableNames, singletons, position, subterms, comments heap.Word
}

func newReadRequest(m *core.Machine, options heap.Word) *readRequest {
	r := &readRequest{Options: m.ReadOptions(m.Context()), m: m, onError: "error"}
	r.Atoms, r.Host = m, &m.Heap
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
	case "subterm_positions":
		r.subterms = value
	case "comments":
		r.comments = value
	case "module":
		module := m.Module(m.NeedAtom(value))
		if r.Ops = module.Ops; !r.quotesGiven {
			r.DoubleQuotes = module.DoubleQuotes
		}
	case "double_quotes":
		if r.DoubleQuotes, r.quotesGiven = syntax.ParseQuotes(m.NeedLentAtom(value).String()); !r.quotesGiven {
			panic(m.DomainError("double_quotes", value))
		}
	case "syntax_errors":
		switch r.onError = m.NeedLentAtom(value).String(); r.onError {
		case "error", "fail", "quiet", "dec10":
		default:
			panic(m.DomainError("syntax_errors", value))
		}
	case "cycles":
		if needBool(m, value) {
			refuseOption(m, name, value)
		}
	case "quasi_quotations":
		// Any would be a syntax error.
		m.Unify(value, heap.Nil)
	default:
		checkOnlyValue(m, name, value)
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
	// The text may be only layout, or go on after its first clause. Both are rare, so
	// they are checked only after parsing has failed.
	switch extent := syntax.ScanClause([]byte(text), nil, false); {
	case extent.First == len(text):
		return syntax.Clause{Term: endOfFile}, nil
	case extent.End < len(text):
		return r.parse(text[:extent.End])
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

// deliver unifies result with the clause, and fills in options such as
// variable_names(Names).
func (r *readRequest) deliver(result heap.Word, clause syntax.Clause) bool {
	m, vars := r.m, map[*term.Var]heap.Word{}
	w := m.Import(clause.Term, vars)
	if r.variables != 0 && !m.Unify(r.variables, m.NewList(m.Vars(w), heap.Nil)) {
		return false
	}
	if r.variableNames != 0 && !m.Unify(r.variableNames, m.Import(bindings(m, clause.Vars), vars)) {
		return false
	}
	if r.singletons != 0 && !m.Unify(r.singletons, m.Import(bindings(m, singletons(m, clause)), vars)) {
		return false
	}
	return m.Unify(result, w)
}

// bindings returns the list of Name=Variable.
func bindings(m *core.Machine, vars []*term.Var) term.Term {
	items := make([]term.Term, len(vars))
	for i, v := range vars {
		items[i] = term.Equals.Of(m.LendAtom(v.Name), v)
	}
	return term.List(items...)
}

// singletons returns the named variables that appear once, underscored or not.
func singletons(m *core.Machine, clause syntax.Clause) []*term.Var {
	_, uses := syntax.CountVariables(clause.Term, m.Poll)
	return slices.DeleteFunc(slices.Clone(clause.Vars), func(v *term.Var) bool { return uses[v] > 1 })
}

func (r *readRequest) wantsPlaces() bool {
	return r.position != 0 || r.subterms != 0 || r.comments != 0
}

// deliverPlaces unifies the options that say where things stood in a text that
// starts at start.
func (r *readRequest) deliverPlaces(text string, start position) bool {
	m, data := r.m, []byte(text)
	extent, first := syntax.ScanClause(data, nil, true), start
	first.pass(data[:extent.First])
	if r.position != 0 && !m.Unify(r.position, m.Import(first.term(), nil)) {
		return false
	}
	if r.subterms != 0 && !m.Unify(r.subterms, m.Import(syntax.Positions(text, r.Options, start.characters), nil)) {
		return false
	}
	var comments []term.Term
	passed := 0
	for _, span := range joinLineComments(text, extent.Comments) {
		start.pass(data[passed:span[0]])
		comments, passed = append(comments, term.Minus.Of(start.term(), term.String(text[span[0]:span[1]]))), span[0]
	}
	return r.comments == 0 || m.Unify(r.comments, m.Import(term.List(comments...), nil))
}

// joinLineComments makes one comment of those that fill consecutive lines.
func joinLineComments(text string, spans [][2]int) (joined [][2]int) {
	for _, span := range spans {
		if last := len(joined) - 1; last >= 0 && text[joined[last][0]] == '%' && text[joined[last][1]:span[0]+1] == "\n%" {
			joined[last][1] = span[1]
		} else {
			joined = append(joined, span)
		}
	}
	return joined
}

func (s *scanner) readTerm(result, options heap.Word) bool {
	if options == heap.Nil {
		if w, length := plaindata.Read(&s.m.Heap, s.ready(), s.m.ReadOptions(s.m.Context())); length > 0 {
			s.input.next += length
			return s.m.Unify(result, w)
		}
	}
	request := newReadRequest(s.m, options)
	for {
		// Skipped first, so that endless layout takes no memory.
		for r := s.peek(); 0 <= r && r <= ' '; r = s.peek() {
			s.next()
		}
		text, extent := s.clauseText()
		var clause syntax.Clause
		var mistake *syntax.Error
		switch {
		case extent.Complete:
			clause, mistake = request.parse(text)
		case extent.First < extent.End:
			mistake = syntax.Unfinished(text)
		default:
			s.passEnd()
			clause.Term = endOfFile
		}
		if mistake == nil {
			return request.deliver(result, clause) && (!request.wantsPlaces() || request.deliverPlaces(text, s.clauseStart(text)))
		}
		if !request.complain(s.locate(mistake, s.clauseStart(text))) {
			return false
		}
	}
}

// clauseText consumes the next clause, and leaves the layout after its full stop
// to be read.
func (s *scanner) clauseText() (string, syntax.Extent) {
	if s.plain {
		extent := syntax.ScanClause(s.ready(), s.readyWithMore, false)
		text := s.ready()[:extent.End]
		s.input.next += extent.End
		return string(text), extent
	}
	text := s.text[:0]
	s.start = s.at()
	extent := syntax.ScanClause(nil, func() []byte {
		if r := s.fetch(); r != endOfInput {
			text = s.keep(text, r)
		}
		return text
	}, false)
	if extent.End < len(text) {
		s.check(s.unread())
	}
	s.recycle(text)
	return string(text[:extent.End]), extent
}

func (s *scanner) readyWithMore() []byte {
	s.more()
	return s.ready()
}

// clauseStart returns where the text that clauseText has just consumed began.
func (s *scanner) clauseStart(text string) position {
	if s.plain {
		return s.countTo(s.input.next - len(text))
	}
	return s.start
}

// locate returns the exception for a mistake in a text that starts at start.
func (s *scanner) locate(mistake *syntax.Error, start position) *term.Exception {
	if mistake.Pos.Line == 1 {
		mistake.Pos.Column += start.column
	}
	mistake.Pos.Line += start.line
	mistake.Pos.File = s.label()
	located := *mistake
	located.Message = fmt.Sprintf("%s (line %d, column %d of %s)", mistake.Message, mistake.Pos.Line, mistake.Pos.Column, s.label())
	exception := located.Exception()
	exception.Cause = mistake
	return exception
}
