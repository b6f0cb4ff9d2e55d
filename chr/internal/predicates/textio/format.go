package textio

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installFormat(m *core.Machine) {
	m.DefineReentrant("format", 1, func(m *core.Machine, a []heap.Word) bool {
		return formatTo(m, currentOutput, a[0], heap.Nil)
	})
	m.DefineReentrant("format", 2, func(m *core.Machine, a []heap.Word) bool {
		return formatTo(m, currentOutput, a[0], a[1])
	})
	m.DefineReentrant("format", 3, format3)
}

func formatTo(m *core.Machine, stream term.Atom, template, args heap.Word) bool {
	p := printer{m, of(m).output(stream)}
	defer p.done()
	return format(p, template, args)
}

func format3(m *core.Machine, a []heap.Word) bool {
	if !a[0].IsCompound() {
		return formatTo(m, streamName(m, a[0]), a[1], a[2])
	}
	checkSink(m, a[0])
	var ok bool
	text := render(m, func(p printer) { ok = format(p, a[1], a[2]) })
	return ok && unifySink(m, m.Argument(0), text)
}

// formatter is one call of format/2.
type formatter struct {
	columns
	template string // what is still to be done
	module   *core.Module
	// The arguments are pinned, because ~p and ~@ run queries. Those from
	// nextArg up to endArg are still to be used.
	nextArg, endArg int
}

// directive is a tilde and what follows it.
type directive struct {
	letter rune
	number int // absent if negative
}

func (d directive) numberOr(otherwise int) int {
	if d.number < 0 {
		return otherwise
	}
	return d.number
}

// format reports false if the goal of a ~@ fails.
func format(p printer, template, args heap.Word) bool {
	m := p.m
	f := formatter{columns: columns{printer: p, target: p}, template: needText(m, template)}
	defer f.drop()
	mark := m.Pin(heap.Nil)
	defer m.Unpin(mark)
	f.module, args = m.Strip(args)
	if _, tail := m.SkipList(args); tail != heap.Nil {
		m.Pin(args)
	} else {
		for ; args.IsList(); args = m.Tail(args) {
			m.Pin(m.Head(args))
		}
	}
	f.nextArg, f.endArg = mark+1, m.Pins()
	return f.run()
}

func (f *formatter) run() bool {
	defined := f.m.Proc(f.m.System(), FormatPredicates)
	for {
		text, rest, found := strings.Cut(f.template, "~")
		f.print(text)
		if f.template = rest; !found {
			break
		}
		d := f.directive()
		if module, pi := f.definitionOf(d, defined); module != nil {
			if !f.callDefinition(d, module, pi) {
				return false
			}
		} else if !f.perform(d) {
			return false
		}
	}
	if f.nextArg < f.endArg {
		panic(formatError("too many arguments"))
	}
	f.pad(0)
	return true
}

func formatError(problem string) *term.Exception {
	return term.Raise(term.New("format", term.Intern(problem)))
}

func (f *formatter) badArgument(d directive, w heap.Word) *term.Exception {
	return f.m.Blame(w, func(t term.Term) *term.Exception {
		return term.Raise(term.New("format_argument_type", term.Intern(string(d.letter)), t))
	})
}

func (f *formatter) argument() heap.Word {
	if f.nextArg == f.endArg {
		panic(formatError("not enough arguments"))
	}
	f.nextArg++
	return f.m.Deref(f.m.Pinned(f.nextArg - 1))
}

func (f *formatter) nextRune() rune {
	r, size := utf8.DecodeRuneInString(f.template)
	if size == 0 {
		panic(formatError("the format ends inside a directive"))
	}
	f.template = f.template[size:]
	return r
}

// directive reads what follows a tilde.
func (f *formatter) directive() directive {
	d := directive{letter: f.nextRune(), number: -1}
	switch d.letter {
	case '`':
		d.number, d.letter = int(f.nextRune()), f.nextRune()
	case '*':
		w := f.argument()
		if !w.IsInt() || w.Int() < 0 {
			panic(formatError("no or negative integer for `*' argument"))
		}
		d.number, d.letter = int(w.Int()), f.nextRune()
	default:
		for ; '0' <= d.letter && d.letter <= '9' && d.number <= math.MaxInt32; d.letter = f.nextRune() {
			d.number = 10*max(d.number, 0) + int(d.letter-'0')
		}
	}
	if d.number > math.MaxInt32 {
		panic(formatError("argument overflow"))
	}
	if d.letter == ':' { // asks for the locale's digit grouping, and there is none
		d.letter = f.nextRune()
	}
	return d
}

func (f *formatter) perform(d directive) bool {
	switch d.letter {
	case 'w':
		f.write(f.argument())
	case 'q':
		f.data(f.argument(), quotedStyle)
	case 'p':
		f.portrayed(f.argument())
	case 'k':
		f.canonical(f.argument())
	case 'W':
		f.withOptions(f.argument(), f.argument())
	case 'a':
		f.atomic(d)
	case 's':
		f.text(d)
	case 'c':
		f.character(d)
	case 'd', 'D', 'I', 'r', 'R':
		f.integer(d)
	case 'e', 'E', 'f', 'g', 'G':
		f.float(d)
	case 'i':
		f.argument()
	case '~':
		f.print("~")
	case 'n':
		f.repeat('\n', d.numberOr(1))
	case 'N':
		f.repeat('\n', min(f.column(), 1))
	case 't':
		f.fill(rune(d.numberOr(' ')))
	case '|':
		f.stop(d.numberOr(f.column()))
	case '+':
		f.stop(f.lastStop + d.numberOr(tabWidth))
	case '@':
		return f.call(f.module, f.argument())
	default:
		panic(term.ExistenceError("format_character", term.Intern(string(d.letter))))
	}
	return true
}

func (f *formatter) atomic(d directive) {
	w := f.argument()
	if !w.IsAtomic() || w == heap.Nil {
		panic(f.badArgument(d, w))
	}
	f.write(w)
}

// text prints a text, or as many characters of it as the directive's number.
func (f *formatter) text(d directive) {
	w := f.argument()
	text, ok := textOf(f.m, w)
	if !ok {
		panic(f.badArgument(d, w))
	}
	if d.number >= 0 && d.number < utf8.RuneCountInString(text) {
		text = string([]rune(text)[:d.number])
	}
	f.print(text)
}

func (f *formatter) character(d directive) {
	w := f.argument()
	r, ok := characterCode(w)
	if !ok {
		panic(f.badArgument(d, w))
	}
	f.repeat(r, d.numberOr(1))
}

func (f *formatter) call(module *core.Module, goal heap.Word) bool {
	text, ok := capture(f.m, f.column(), func() bool { return runOnce(f.m, module, goal, false) })
	f.print(text)
	return ok
}

// FormatPredicates is the table in module system that format_predicate/2 fills. Its
// arguments are the code of a directive's letter, a module, and a head.
var FormatPredicates = term.NewIndicator("$format_predicate", 3)

// definitionOf returns the predicate that the program has given for a directive. The module is nil if there is none.
func (f *formatter) definitionOf(d directive, table *core.Proc) (*core.Module, term.Indicator) {
	if table.NumClauses() == 0 {
		return nil, term.Indicator{}
	}
	for _, fact := range f.m.Clauses(table) {
		if args, ok := term.Match(fact, FormatPredicates.Name, 3); ok && args[0] == term.Int(d.letter) {
			if module, ok := args[1].(term.Atom); ok && len(term.Args(args[2])) > 0 {
				return f.m.Module(module), term.IndicatorOf(args[2])
			}
		}
	}
	return nil, term.Indicator{}
}

// callDefinition passes the directive's number, and then arguments of the format.
func (f *formatter) callDefinition(d directive, module *core.Module, pi term.Indicator) bool {
	args := []heap.Word{heap.Int(int64(d.number))}
	if d.number < 0 {
		args[0] = heap.Atom(term.Intern("default"))
	}
	for len(args) < pi.Arity {
		args = append(args, f.argument())
	}
	return f.call(module, f.m.NewStruct(pi.Name, args...))
}
