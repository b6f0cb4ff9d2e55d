package syntax

import (
	"errors"
	"io"
	"strings"

	"github.com/gochr/gochr/internal/term"
)

const (
	// indentWidth is the step by which goals are indented.
	indentWidth = 4
	// lineWidth is the column past which a goal gets a line for each argument.
	lineWidth = 72
	// maxIndent bounds the layout's recursion: what starts further right is
	// written on one line.
	maxIndent = 400
)

var (
	dcgArrow = term.Intern("-->")
	ssuArrow = term.Intern("=>")
)

// goalArguments says which arguments of well-known predicates are laid out as goals.
var goalArguments = func() map[term.Indicator][]int {
	table := map[term.Indicator][]int{}
	add := func(arity int, names string, positions ...int) {
		for name := range strings.FieldsSeq(names) {
			table[term.Indicator{Name: term.Intern(name), Arity: arity}] = positions
		}
	}
	add(1, "call once ignore not time $chr_guard", 0)
	add(2, "forall call_cleanup", 0, 1)
	add(2, "freeze when $chr_guard", 1)
	add(3, "findall bagof setof aggregate_all", 1)
	add(3, "catch", 0, 2)
	add(3, "setup_call_cleanup", 0, 1, 2)
	add(4, "findall", 1)
	return table
}()

// PortrayClause writes a clause in the layout of listing/1, with its variables
// named A, B... and _ for those that appear once.
func PortrayClause(out io.Writer, clause term.Term, style WriteOptions) error {
	return portray(out, clause, style, nameVariables(clause, style.Poll, func(*term.Var, bool) bool { return false }))
}

// PortraySource is PortrayClause, except that variables keep the names they have.
func PortraySource(out io.Writer, clause term.Term, style WriteOptions) error {
	return portray(out, clause, style, nameVariables(clause, style.Poll, func(v *term.Var, single bool) bool {
		return !single && isVariableName(v.Name) && v.Name[0] != '_'
	}))
}

// PortrayNamed is PortrayClause, except that every variable that
// has a name keeps it, even if it appears once.
func PortrayNamed(out io.Writer, clause term.Term, style WriteOptions) error {
	return portray(out, clause, style, nameVariables(clause, style.Poll, func(v *term.Var, _ bool) bool { return v.Name != "" }))
}

// ClauseStyle returns the options with which clauses are written.
func ClauseStyle(ops *Ops) WriteOptions {
	return WriteOptions{Ops: ops, Quoted: true, NumberVars: true, SpaceArgs: true}
}

// CountVariables returns the variables of t in order of appearance. Their uses
// are counted only so far as to tell one from several. poll may be nil.
func CountVariables(t term.Term, poll func()) (vars []*term.Var, uses map[term.Term]int) {
	uses = map[term.Term]int{}
	term.Walk(t, func(t term.Term) bool {
		if poll != nil {
			poll()
		}
		switch t := t.(type) {
		case *term.Var:
			if uses[t]++; uses[t] == 1 {
				vars = append(vars, t)
			}
		case *term.Compound:
			// Two visits to a shared subterm show that its variables repeat.
			uses[t]++
			return uses[t] <= 2
		}
		return false
	})
	return vars, uses
}

// nameVariables gives each variable of t a name of its own: the one that it has,
// if keeps says so.
func nameVariables(t term.Term, poll func(), keeps func(v *term.Var, single bool) bool) map[*term.Var]string {
	vars, uses := CountVariables(t, poll)
	names, taken := map[*term.Var]string{}, map[string]bool{}
	for _, v := range vars {
		if poll != nil {
			poll()
		}
		if keeps(v, uses[v] == 1) && !taken[v.Name] {
			names[v], taken[v.Name] = v.Name, true
		} else if uses[v] == 1 {
			names[v] = "_"
		}
	}
	next := int64(0)
	for _, v := range vars {
		for ; names[v] == ""; next++ {
			if name := VariableName(next); !taken[name] {
				names[v] = name
			}
		}
	}
	return names
}

// portrayer lays out a clause, leaving single goals to the writer.
type portrayer struct{ writer }

func portray(out io.Writer, clause term.Term, style WriteOptions, names map[*term.Var]string) error {
	p := portrayer{writer{WriteOptions: style, out: out, names: names}}
	p.clause(clause)
	p.token(".")
	p.char('\n')
	p.flush()
	return p.err
}

func (p *portrayer) text(s string) {
	for i := range len(s) {
		p.char(s[i])
	}
}

func (p *portrayer) newline(indent int) { p.text("\n" + strings.Repeat(" ", indent)) }

// fits reports whether t fits on the current line, without writing all of a large term.
func (p *portrayer) fits(t term.Term) bool {
	trial := writer{WriteOptions: p.WriteOptions, out: fullWriter{}, names: p.names}
	trial.write(t)
	return trial.err == nil && p.column()+trial.column() <= lineWidth
}

// fullWriter stops a writer as soon as its buffer fills.
type fullWriter struct{}

func (fullWriter) Write([]byte) (int, error) { return 0, errors.ErrUnsupported }

func (p *portrayer) plain(t term.Term, priority int) { p.run(task{writeTerm, int32(priority), 1, t}) }

func (p *portrayer) operand(t term.Term, priority int) {
	p.run(task{writeOperand, int32(priority), 1, t})
}

func (p *portrayer) clause(t term.Term) {
	name, args, _ := term.Callable(t)
	switch {
	case name == term.Neck && len(args) == 1:
		p.text(":- ")
		p.directive(args[0])
	case name == term.Neck && len(args) == 2 && args[1] == term.True:
		p.plain(args[0], maxPriority-1)
	case len(args) == 2 && (name == term.Neck || name == dcgArrow || name == ssuArrow):
		p.operand(args[0], maxPriority-1)
		p.text(" " + name.String())
		p.newline(indentWidth)
		p.body(args[1], indentWidth)
	default:
		p.plain(t, maxPriority)
	}
}

// directive writes dynamic p/1 and its like without parentheses.
func (p *portrayer) directive(goal term.Term) {
	if c, ok := goal.(*term.Compound); ok && len(c.Args) == 1 && p.priority(c) > argPriority {
		p.plain(goal, maxPriority-1)
	} else {
		p.body(goal, len(":- "))
	}
}

// body writes a conjunction, one goal to a line.
func (p *portrayer) body(t term.Term, indent int) {
	for i, goal := range term.Conjuncts(t) {
		if i > 0 {
			p.char(',')
			p.newline(indent)
		}
		p.goal(goal, indent)
	}
}

func isBranching(t term.Term) bool {
	name, args, _ := term.Callable(t)
	return len(args) == 2 && (name == term.Semicolon || name == term.Arrow || name == term.SoftArrow)
}

func isControl(t term.Term) bool {
	_, isConjunction := term.Match(t, term.Comma, 2)
	return isConjunction || isBranching(t)
}

// goal writes t as one goal, in parentheses if it is a control construct.
func (p *portrayer) goal(t term.Term, indent int) {
	c, ok := t.(*term.Compound)
	switch {
	case !ok || indent > maxIndent:
		p.operand(t, argPriority)
	case isBranching(t):
		p.text("(   ")
		p.branches(t, indent)
		p.newline(indent)
		p.char(')')
	case isControl(t):
		p.text("( ")
		p.body(t, indent+2)
		p.newline(indent)
		p.char(')')
	case c.Name == term.Not && len(c.Args) == 1:
		p.text(`\+ `)
		if inner, ok := c.Args[0].(*term.Compound); ok && !isControl(inner) && p.priority(inner) > 900 {
			p.plain(inner, 900)
		} else {
			p.goal(c.Args[0], indent+len(`\+ `))
		}
	default:
		p.call(c)
	}
}

// priority returns the priority of the operator with which c is written, or 0.
func (p *portrayer) priority(c *term.Compound) int {
	op, _, _ := p.Ops.operatorOf(c)
	return op.Priority
}

// branches writes the inside of a disjunction or if-then-else.
func (p *portrayer) branches(t term.Term, indent int) {
	for {
		pair, more := term.Match(t, term.Semicolon, 2)
		if more {
			t = pair[0]
		}
		if name, args, _ := term.Callable(t); isBranching(t) && name != term.Semicolon {
			p.body(args[0], indent+indentWidth)
			p.newline(indent)
			p.text((name.String() + "  ")[:indentWidth])
			t = args[1]
		}
		p.body(t, indent+indentWidth)
		if !more {
			return
		}
		p.newline(indent)
		p.text(";   ")
		t = pair[1]
	}
}

// call writes an ordinary goal, with a line for each argument if it is too
// long or has control constructs among them.
func (p *portrayer) call(c *term.Compound) {
	goals := map[int]bool{}
	for _, i := range goalArguments[term.Indicator{Name: c.Name, Arity: len(c.Args)}] {
		if isControl(c.Args[i]) {
			goals[i] = true
		}
	}
	if len(goals) == 0 && (len(c.Args) == 1 || p.priority(c) > 0 || c.Name == term.Cons || p.fits(c)) {
		p.plain(c, argPriority)
		return
	}
	p.atom(c.Name)
	p.char('(')
	indent := p.column()
	for i, arg := range c.Args {
		if i > 0 {
			p.char(',')
			p.newline(indent)
		}
		if goals[i] {
			p.goal(arg, indent)
		} else {
			p.plain(arg, argPriority)
		}
	}
	p.char(')')
}
