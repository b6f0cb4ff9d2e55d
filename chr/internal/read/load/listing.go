package load

import (
	"fmt"
	"io"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
)

// listing writes a file as it is loaded. A nil *listing writes nothing.
type listing struct {
	out io.Writer
	// group is the predicate of the last clause, or (:-)/1 after a
	// directive. A blank line goes between groups.
	group term.Indicator
	label string
}

func (l *listing) directive(goal term.Term, ops *syntax.Ops) {
	if l == nil {
		return
	}
	l.startGroup(term.Indicator{Name: term.Neck, Arity: 1})
	check(syntax.PortraySource(l.out, term.Neck.Of(goal), syntax.ClauseStyle(ops)))
}

// clause says where a clause came from, unless that is its own predicate.
func (l *listing) clause(clause term.Term, origin term.Origin, ops *syntax.Ops) {
	if l == nil {
		return
	}
	pi := clauseIndicator(clause)
	l.startGroup(pi)
	if origin.Label != l.label && origin.Label != "" && !strings.HasSuffix(origin.Label, procKey{term.User, pi}.String()) {
		comment := fmt.Sprintf("%s, %s:%d", origin.Label, origin.File, origin.Line)
		l.write("% " + strings.Join(strings.Fields(comment), " ") + "\n")
	}
	l.label = origin.Label
	check(syntax.PortraySource(l.out, clause, syntax.ClauseStyle(ops)))
}

func (l *listing) startGroup(group term.Indicator) {
	if l.group != group && l.group != (term.Indicator{}) {
		l.write("\n")
		l.label = ""
	}
	l.group = group
}

func (l *listing) write(text string) {
	_, err := io.WriteString(l.out, text)
	check(err)
}
