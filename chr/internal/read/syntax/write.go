package syntax

import (
	"bytes"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/bigmath"
	"github.com/gochr/gochr/internal/term"
)

// WriteOptions are the options of write_term/2.
type WriteOptions struct {
	Ops *Ops
	// Quoted writes atoms and strings so that they read back.
	Quoted bool
	// IgnoreOps writes operators as ordinary compounds. Lists and {}/1 keep
	// their notation.
	IgnoreOps bool
	// PlainBraces writes {a} as {}(a).
	PlainBraces bool
	// NumberVars writes '$VAR'(0) as A and '$VAR'('Name') as Name.
	NumberVars bool
	// SpaceArgs puts a space after each comma.
	SpaceArgs bool
	// MaxDepth, if positive, abbreviates deeper terms and longer lists.
	MaxDepth int
	// Priority, if positive, is the highest that needs no parentheses.
	Priority int
	// After, if not 0, is a character just written, which the first token must not join.
	After rune
	// Portray, if not nil, may supply the text of any subterm but a variable
	// or the tail of a list.
	Portray func(term.Term) (text string, ok bool)
	// Digits, if not nil, converts big integers, which can take long.
	Digits func(*big.Int) string
	// Poll, if not nil, is called during long steps that write nothing. It may panic.
	Poll func()
	// Room, if positive, is the most bytes that the way back out of a deep term may
	// take. Past it, Write returns a resource error.
	Room int64
}

// Write writes t. A variable appears under its name, or as _G1, _G2... if it has none.
// The tree may have folded parts, unless Portray is set.
func Write(out io.Writer, t term.Term, options WriteOptions) error {
	w := newWriter(out, options)
	w.write(t)
	w.flush()
	return w.err
}

// Format returns what Write writes.
func Format(t term.Term, options WriteOptions) string {
	w := newWriter(nil, options)
	w.write(t)
	return string(w.buffer)
}

// flushSize is how much text is gathered before it is passed on.
const flushSize = 4096

const (
	// taskBytes is what a task may take, with the term that it keeps and the garbage
	// that Go's collector allows for both.
	taskBytes = 96
	// chunkTasks is how many tasks are set aside at a time, so that a long stack is never copied.
	chunkTasks = 1 << 11
)

var dollarVar = term.Intern("$VAR")

// writer keeps what remains to be written on a stack of tasks.
type writer struct {
	WriteOptions
	out    io.Writer // nil to keep everything in buffer
	buffer []byte
	// margin is the column at which buffer starts.
	margin int
	err    error
	todo   []task
	// older holds the tasks under todo.
	older [][]task
	// last is the last character written, and prefix the prefix operator that
	// it ended, if any: they decide whether the next token needs a space.
	last   rune
	prefix string
	// names overrides the names of variables, and records those made up.
	names map[*term.Var]string
}

// newWriter has room for a small term, which then takes one allocation.
func newWriter(out io.Writer, options WriteOptions) *writer {
	room := new(struct {
		writer
		tasks [8]task
		text  [64]byte
	})
	room.writer = writer{WriteOptions: options, out: out, last: options.After, todo: room.tasks[:0], buffer: room.text[:0]}
	return &room.writer
}

type taskKind uint8

const (
	writeTerm    taskKind = iota // term, at most of priority n
	writeOperand                 // the same, next to an operator
	writeArgs                    // the arguments of term from the nth
	writeTail                    // term, which follows an element of a list
	writeEntries                 // those of the dict term, from its nth argument
	writeInfix                   // the atom n
	writePostfix                 // the atom n
	writeClose                   // the bracket n
)

type task struct {
	kind     taskKind
	n, depth int32
	term     term.Term
}

func (w *writer) later(kind taskKind, t term.Term, n int, depth int32) {
	w.todo = append(w.todo, task{kind, int32(n), depth, t})
}

func (w *writer) write(t term.Term) {
	priority := maxPriority
	if w.Priority > 0 {
		priority = w.Priority
	}
	w.run(task{writeTerm, int32(priority), 1, t})
}

func (w *writer) run(first task) {
	w.do(first)
	for w.shelve(); len(w.todo) > 0 && w.err == nil; w.shelve() {
		next := w.todo[len(w.todo)-1]
		w.todo = w.todo[:len(w.todo)-1]
		w.do(next)
		if w.out != nil && len(w.buffer) >= flushSize {
			w.flush()
		}
	}
}

// shelve keeps todo short, and empty only if no task is left.
func (w *writer) shelve() {
	if last := len(w.older) - 1; len(w.todo) == 0 && last >= 0 {
		w.todo, w.older = append(w.todo, w.older[last]...), slices.Delete(w.older, last, last+1)
	} else if len(w.todo) >= 2*chunkTasks {
		w.older, w.todo = append(w.older, slices.Clone(w.todo[:chunkTasks])), slices.Delete(w.todo, 0, chunkTasks)
		if w.Room > 0 && int64(len(w.older))*chunkTasks*taskBytes > w.Room {
			w.err = term.ResourceError("memory")
		}
	}
}

func (w *writer) flush() {
	if w.err == nil && len(w.buffer) > 0 {
		_, w.err = w.out.Write(w.buffer)
	}
	w.margin, w.buffer = w.column(), w.buffer[:0]
}

func (w *writer) column() int {
	if i := bytes.LastIndexByte(w.buffer, '\n'); i >= 0 {
		return utf8.RuneCount(w.buffer[i+1:])
	}
	return w.margin + utf8.RuneCount(w.buffer)
}

func (w *writer) do(t task) {
	t.term = term.Unfold(t.term)
	switch t.kind {
	case writeTerm, writeOperand:
		w.term(t)
	case writeArgs:
		w.argument(t.term.(*term.Compound), int(t.n), t.depth)
	case writeEntries:
		w.entry(t.term.(*term.Compound), int(t.n), t.depth)
	case writeTail:
		w.tail(t.term, t.depth)
	case writeInfix:
		w.infixName(term.Atom(t.n))
	case writePostfix:
		w.atom(term.Atom(t.n))
	case writeClose:
		w.char(byte(t.n))
	}
}

func (w *writer) char(c byte) {
	w.buffer = append(w.buffer, c)
	w.last, w.prefix = rune(c), ""
}

// token writes text, after a space if it would otherwise join the last token.
// It reports whether it wrote that space.
func (w *writer) token(text string) (spaced bool) {
	if text == "" {
		return false
	}
	first, _ := utf8.DecodeRuneInString(text)
	if spaced = w.joins(first); spaced {
		w.buffer = append(w.buffer, ' ')
	}
	w.buffer = append(w.buffer, text...)
	w.last, _ = utf8.DecodeLastRuneInString(text)
	w.prefix = ""
	return spaced
}

func (w *writer) joins(next rune) bool {
	before, after := classOf(w.last), classOf(next)
	switch {
	case w.prefix != "" && (next == '(' || next == '{' && w.prefix != afterKey):
		return true
	case before.alphanumeric():
		return after.alphanumeric() || before == digit && next == '\''
	case before == quote:
		return next == w.last
	case before == symbol:
		return after == symbol || w.prefix == "-" && after == digit
	}
	return false
}

func (w *writer) atom(a term.Atom) (spaced bool) {
	if w.Quoted && needsQuotes(a) {
		return w.token(quoteText(a.String(), '\'', w.Poll))
	}
	return w.token(a.String())
}

func (w *writer) comma() {
	w.char(',')
	if w.SpaceArgs {
		w.char(' ')
	}
}

func (w *writer) tooDeep(depth int32) bool { return w.MaxDepth > 0 && int(depth) > w.MaxDepth }

func (w *writer) term(t task) {
	if w.tooDeep(t.depth) {
		w.token("...")
		return
	}
	if _, isVar := t.term.(*term.Var); w.Portray != nil && !isVar {
		if text, ok := w.Portray(t.term); ok {
			w.token(text)
			return
		}
	}
	switch x := t.term.(type) {
	case term.Atom:
		if t.kind == writeOperand && w.Ops.IsOp(x) {
			w.parenthesize()
		}
		if x == term.Curly && classOf(w.last) == symbol {
			w.prefix = "" // Only a pair of braces with a term in it is set off: -{} but - {a}.
		}
		w.atom(x)
	case term.Int:
		w.token(strconv.FormatInt(int64(x), 10))
	case *term.BigInt:
		w.token(w.digits(x.Value()))
	case *term.Rational:
		w.token(w.digits(x.Value().Num()) + "r" + w.digits(x.Value().Denom()))
	case term.Float:
		w.token(FormatFloat(float64(x)))
	case term.String:
		if w.Quoted {
			w.token(quoteText(string(x), '"', w.Poll))
		} else {
			w.token(string(x))
		}
	case *term.Var:
		w.token(w.variable(x))
	case *term.Compound:
		w.compound(x, int(t.n), t.depth)
	}
}

func (w *writer) digits(n *big.Int) string {
	if w.Digits != nil {
		return w.Digits(n)
	}
	return bigmath.Unlimited().Text(n, 10)
}

func (w *writer) variable(v *term.Var) string {
	name, ok := w.names[v]
	if ok {
		return name
	}
	if v.Name != "" {
		return v.Name
	}
	if w.names == nil {
		w.names = map[*term.Var]string{}
	}
	w.names[v] = "_G" + strconv.Itoa(len(w.names)+1)
	return w.names[v]
}

// VariableName returns the nth of A to Z, A1 to Z1 and so on, from 0.
func VariableName(n int64) string {
	name := string(rune('A' + n%26))
	if n >= 26 {
		name += strconv.FormatInt(n/26, 10)
	}
	return name
}

// numberedVariable returns the name that a '$VAR' term stands for.
func numberedVariable(c *term.Compound) (string, bool) {
	if c.Name != dollarVar || len(c.Args) != 1 {
		return "", false
	}
	switch n := term.Unfold(c.Args[0]).(type) {
	case term.Int:
		if n < 0 {
			return "S_" + strings.TrimPrefix(strconv.FormatInt(int64(n), 10), "-"), true
		}
		return VariableName(int64(n)), true
	case term.Atom:
		return n.String(), isVariableName(n.String())
	}
	return "", false
}

// parenthesize opens a parenthesis, which closes after the tasks added next.
func (w *writer) parenthesize() {
	w.token("(")
	w.later(writeClose, nil, ')', 0)
}

func (w *writer) compound(c *term.Compound, priority int, depth int32) {
	if name, ok := numberedVariable(c); ok && w.NumberVars {
		w.token(name)
		return
	}
	switch {
	case c.Name == term.Cons && len(c.Args) == 2:
		w.token("[")
		w.later(writeClose, nil, ']', 0)
		w.element(c, depth+1)
	case c.Name == term.Curly && len(c.Args) == 1 && !w.PlainBraces:
		w.token("{")
		w.later(writeClose, nil, '}', 0)
		w.later(writeTerm, c.Args[0], maxPriority, depth+1)
	case c.Name == term.Dict && term.IsDict(c):
		w.dict(c, depth)
	case c.Name == term.Dot && len(c.Args) == 2:
		w.dot(c, depth+1)
	case w.IgnoreOps || !w.operation(c, priority, depth+1):
		w.atom(c.Name)
		w.char('(')
		w.later(writeArgs, c, 0, depth+1)
	}
}

func (w *writer) argument(c *term.Compound, i int, depth int32) {
	if len(c.Args) == 0 {
		w.char(')')
		return
	}
	if i > 0 {
		w.comma()
	}
	if i+1 < len(c.Args) {
		w.later(writeArgs, c, i+1, depth)
	} else {
		w.later(writeClose, nil, ')', 0)
	}
	w.later(writeTerm, c.Args[i], argPriority, depth)
}

func (w *writer) element(cell *term.Compound, depth int32) {
	w.later(writeTail, cell.Args[1], 0, depth)
	w.later(writeTerm, cell.Args[0], argPriority, depth)
}

func (w *writer) tail(t term.Term, depth int32) {
	_, isCell := term.Match(t, term.Cons, 2)
	switch {
	case t == term.Nil:
	case w.tooDeep(depth + 1):
		w.char('|')
		w.token("...")
	case isCell:
		w.comma()
		w.element(t.(*term.Compound), depth+1)
	default:
		w.char('|')
		w.later(writeTerm, t, argPriority, depth)
	}
}

// operatorOf returns the operator with which c is written, if any.
func (o *Ops) operatorOf(c *term.Compound) (Op, fixity, bool) {
	switch len(c.Args) {
	case 1:
		if op, ok := o.lookup(c.Name, prefix); ok {
			return op, prefix, true
		}
		op, ok := o.lookup(c.Name, postfix)
		return op, postfix, ok
	case 2:
		op, ok := o.lookup(c.Name, infix)
		return op, infix, ok
	}
	return Op{}, 0, false
}

// operation writes c in operator notation, if it has one.
func (w *writer) operation(c *term.Compound, priority int, depth int32) bool {
	op, f, ok := w.Ops.operatorOf(c)
	if !ok {
		return false
	}
	if op.Priority > priority {
		w.parenthesize()
	}
	switch f {
	case prefix:
		w.atom(c.Name)
		w.prefix = c.Name.String()
		w.later(writeOperand, c.Args[0], w.rightPriority(op, c.Args[0]), depth)
	case infix:
		w.later(writeOperand, c.Args[1], w.rightPriority(op, c.Args[1]), depth)
		w.later(writeInfix, nil, int(c.Name), 0)
		w.later(writeOperand, c.Args[0], op.left(), depth)
	case postfix:
		w.later(writePostfix, nil, int(c.Name), 0)
		w.later(writeOperand, c.Args[0], op.left(), depth)
	}
	return true
}

// rightPriority asks for parentheses around a left-associative operand of the
// same priority, which would otherwise take op for its own left operand.
func (w *writer) rightPriority(op Op, operand term.Term) int {
	if op.right() < op.Priority {
		return op.right()
	}
	if c, ok := term.Unfold(operand).(*term.Compound); ok {
		if inner, f, ok := w.Ops.operatorOf(c); ok && f != prefix && inner.left() == op.Priority {
			return op.Priority - 1
		}
	}
	return op.right()
}

func (w *writer) infixName(name term.Atom) {
	switch name {
	case term.Comma:
		w.comma()
	case term.Bar:
		w.char('|')
	default:
		if w.atom(name) {
			w.char(' ')
		}
	}
}
