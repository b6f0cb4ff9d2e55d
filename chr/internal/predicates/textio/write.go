package textio

import (
	"cmp"
	"math"
	"math/big"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/plaindata"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installWrite(m *core.Machine) {
	// Each comes with and without a stream as an extra first argument.
	define := func(with func(string, int, core.Det), name string, arity int, write writer) {
		with(name, arity, write.onCurrent)
		with(name, arity+1, write.onNamed)
	}
	define(m.Define, "write", 1, func(p printer, a []heap.Word) { p.write(a[0]) })
	define(m.Define, "writeln", 1, func(p printer, a []heap.Word) { p.write(a[0]); p.print("\n") })
	define(m.Define, "writeq", 1, func(p printer, a []heap.Word) { p.data(a[0], quotedStyle) })
	define(m.Define, "write_canonical", 1, func(p printer, a []heap.Word) { p.canonical(a[0]) })
	define(m.Define, "display", 1, func(p printer, a []heap.Word) { p.term(a[0], canonicalStyle) })
	define(m.DefineReentrant, "print", 1, func(p printer, a []heap.Word) { p.portrayed(a[0]) })
	define(m.DefineReentrant, "write_term", 2, func(p printer, a []heap.Word) { p.withOptions(a[0], a[1]) })
	define(m.Define, "nl", 0, func(p printer, _ []heap.Word) { p.print("\n") })
	define(m.Define, "tab", 1, tab)
	define(m.Define, "flush_output", 0, func(p printer, _ []heap.Word) { p.check(p.flush()) })
	for _, name := range []string{"put_char", "put_code", "put"} {
		define(m.Define, name, 1, func(p printer, a []heap.Word) { p.printRune(needCharacter(p.m, a[0])) })
	}
	define(m.Define, "put_byte", 1, putByte)
	m.Define("ttyflush", 0, func(m *core.Machine, _ []heap.Word) bool {
		printer{m, of(m).stdout}.check(of(m).stdout.flush())
		return true
	})
}

var (
	plainStyle     = syntax.WriteOptions{NumberVars: true}
	quotedStyle    = syntax.WriteOptions{NumberVars: true, Quoted: true}
	canonicalStyle = syntax.WriteOptions{Quoted: true, IgnoreOps: true, PlainBraces: true}
)

func putByte(p printer, a []heap.Word) {
	b := needByte(p.m, a[0])
	if !p.encoding.isBytes() {
		panic(term.PermissionError("output", "text_stream", p.name))
	}
	p.printRune(rune(b))
}

func tab(p printer, a []heap.Word) {
	n := p.m.Arith.Eval(&p.m.Heap, a[0])
	if !p.m.IsInteger(n) {
		panic(p.m.TypeError("integer_expression", n))
	}
	p.repeat(' ', int(p.m.NeedInt(n)))
}

// write is write/1.
func (p printer) write(w heap.Word) {
	switch {
	case w.IsAtom():
		p.print(w.LentAtom().String())
	case p.m.IsString(w):
		p.print(p.m.ViewText(w))
	case w.IsInt():
		p.printInt(w.Int())
	default:
		p.data(w, plainStyle)
	}
}

// data writes w as p.term does, but first tries the quick way that builds no tree. The
// options must be ones that a plaindata.Style can express.
func (p printer) data(w heap.Word, options syntax.WriteOptions) {
	if !p.plain(w, options, false) {
		p.term(w, options)
	}
}

// plain writes w, and reports true, if that needs no tree. Most terms do not.
func (p printer) plain(w heap.Word, options syntax.WriteOptions, noVariables bool) bool {
	var room [256]byte
	text := plaindata.Write(&p.m.Heap, room[:], w, plaindata.Style{
		Ops: cmp.Or(options.Ops, p.m.User().Ops), Quoted: options.Quoted, IgnoreOps: options.IgnoreOps, NumberVars: options.NumberVars, NoVariables: noVariables,
	})
	p.printBytes(text)
	return text != nil
}

func (p printer) term(w heap.Word, options syntax.WriteOptions) {
	p.tree(folded(p.m, w, nil), options)
}

// cancellable lets the long steps of the writer be stopped.
func (p printer) cancellable(options syntax.WriteOptions) syntax.WriteOptions {
	options.Digits, options.Poll = func(n *big.Int) string { return arith.Digits(&p.m.Heap, n, 10) }, p.m.Poll
	return options
}

func (p printer) tree(t term.Term, options syntax.WriteOptions) {
	if options.Ops == nil {
		options.Ops = p.m.User().Ops
	}
	options.Room = p.m.Allowance()
	err := syntax.Write(p, t, p.cancellable(options))
	if tooDeep, ok := err.(*term.Exception); ok {
		panic(tooDeep)
	}
	p.check(err)
}

func termText(m *core.Machine, w heap.Word, options syntax.WriteOptions) string {
	return render(m, func(p printer) { p.data(w, options) })
}

// canonical is write_canonical/1: variables are A, B... or _ if they appear once.
func (p printer) canonical(w heap.Word) {
	if p.plain(w, canonicalStyle, true) {
		return
	}
	if p.m.Ground(w) && p.m.Acyclic(w) {
		p.term(w, canonicalStyle)
		return
	}
	t := export(p.m, w, map[heap.Word]*term.Var{})
	vars, uses := syntax.CountVariables(t, p.m.Poll)
	next := int64(0)
	for _, v := range vars {
		if v.Name = "_"; uses[v] > 1 {
			v.Name = syntax.VariableName(next)
			next++
		}
	}
	p.tree(t, canonicalStyle)
}

// portrayed is print/1. It may run a query.
func (p printer) portrayed(w heap.Word) {
	writeRequest{WriteOptions: quotedStyle, portray: true}.write(p, w, map[heap.Word]*term.Var{})
}

// withOptions is write_term/2. It may run a query.
func (p printer) withOptions(w, options heap.Word) {
	var request writeRequest
	vars := map[heap.Word]*term.Var{}
	eachOption(p.m, options, func(name string, value heap.Word) { request.set(p.m, name, value, vars) })
	if request.partial {
		request.After = p.countTo(len(p.buffer)).last
	}
	request.showAttributes(p.m, w, vars)
	request.write(p, w, vars)
}

// writeRequest holds the options of write_term/2.
type writeRequest struct {
	syntax.WriteOptions
	portray, fullStop, newline, partial bool
	// attributes is dots, write or portray, or 0 to ignore them.
	attributes heap.Word
}

// set takes one option. Like SWI-Prolog, it ignores those it does not know.
func (r *writeRequest) set(m *core.Machine, name string, value heap.Word, vars map[heap.Word]*term.Var) {
	switch name {
	case "quoted":
		r.Quoted = needBool(m, value)
	case "ignore_ops":
		r.IgnoreOps = needBool(m, value)
	case "numbervars":
		r.NumberVars = needBool(m, value)
	case "portray", "portrayed":
		r.portray = needBool(m, value)
		r.NumberVars = r.NumberVars || r.portray
	case "fullstop":
		r.fullStop = needBool(m, value)
	case "nl":
		r.newline = needBool(m, value)
	case "partial":
		r.partial = needBool(m, value)
	case "attributes":
		switch m.NeedLentAtom(value).String() {
		case "ignore":
			r.attributes = 0
		case "dots", "write", "portray":
			r.attributes = value
		default:
			panic(m.DomainError("write_option", m.NewStruct(term.Intern(name), value)))
		}
	case "max_depth":
		r.MaxDepth = int(min(m.NeedInt(value), math.MaxInt32))
	case "priority":
		r.Priority = needPriority(m, value)
	case "spacing":
		r.SpaceArgs = needSpacing(m, value)
	case "module":
		r.Ops = m.Module(m.NeedAtom(value)).Ops
	case "variable_names":
		nameVariables(m, value, vars)
	case "portray_goal":
		refuseOption(m, name, value)
	default:
		checkOnlyValue(m, name, value)
	}
}

// showAttributes adds {...} to the name of each variable of w that has attributes. It refuses
// to show more, but only if there is such a variable.
func (r *writeRequest) showAttributes(m *core.Machine, w heap.Word, vars map[heap.Word]*term.Var) {
	if r.attributes == 0 {
		return
	}
	for _, v := range m.Vars(w) {
		if !v.IsAttVar() || m.Attrs(v) == heap.Nil {
			continue
		}
		if r.attributes.LentAtom().String() != "dots" {
			refuseOption(m, "attributes", r.attributes)
		}
		vars[v] = &term.Var{Name: namer(vars)(v).Name + "{...}"}
	}
}

func needPriority(m *core.Machine, w heap.Word) int {
	const highest = 1200
	if n := m.NeedInt(w); 0 <= n && n <= highest {
		return max(int(n), 1) // to the writer, 0 means no bound
	}
	panic(m.DomainError("operator_priority", w))
}

func needSpacing(m *core.Machine, w heap.Word) (spaced bool) {
	spacing := m.NeedLentAtom(w).String()
	if spacing != "standard" && spacing != "next_argument" {
		panic(m.DomainError("spacing", w))
	}
	return spacing == "next_argument"
}

// nameVariables enters a list of Name=Variable into vars. The first name wins.
func nameVariables(m *core.Machine, bindings heap.Word, vars map[heap.Word]*term.Var) {
	for _, binding := range m.Items(bindings) {
		if !m.HasFunctor(binding, equalsFunctor) {
			panic(m.TypeError("variable_assignment", binding))
		}
		name := m.NeedLentAtom(m.Arg(binding, 0))
		if v := m.Arg(binding, 1); v.IsVar() && vars[v] == nil {
			vars[v] = &term.Var{Name: name.String()}
		}
	}
}

func (r writeRequest) write(p printer, w heap.Word, vars map[heap.Word]*term.Var) {
	if r.portray {
		r.Portray = portrayHook(p.m)
	}
	isPlain := r.Portray == nil && r.MaxDepth <= 0 && r.Priority == 0 && r.After == 0 && !r.SpaceArgs && !r.fullStop && !r.newline
	if isPlain && p.plain(w, r.WriteOptions, len(vars) > 0) {
		return
	}
	// With max_depth, a cyclic term is cut off like any deep one. The portray hook runs
	// the machine, which may move terms, so with it the whole term is copied first.
	var t term.Term
	switch hooked := r.Portray != nil; {
	case hooked && r.MaxDepth > 0:
		nameByAddress(p.m, w, vars)
		t = p.m.Lend(w, vars)
	case hooked:
		t = export(p.m, w, vars)
	case r.MaxDepth > 0:
		t = p.m.Fold(w, namer(vars))
	default:
		t = folded(p.m, w, vars)
	}
	if !r.fullStop {
		p.tree(t, r.WriteOptions)
	} else {
		p.print(withFullStop(render(p.m, func(p printer) { p.tree(t, r.WriteOptions) })))
	}
	if r.newline {
		p.print("\n")
	} else if r.fullStop {
		p.print(" ")
	}
}

// withFullStop keeps the stop from joining a symbol at the end of text.
func withFullStop(text string) string {
	if text != "" && strings.ContainsAny(text[len(text)-1:], `+-*/\^<>=~:.?@#&$`) {
		return text + " ."
	}
	return text + "."
}

var portray = term.Indicator{Name: term.Intern("portray"), Arity: 1}

// portrayHook returns a function that asks user:portray/1 how to show a term,
// or nil if the program has no such predicate.
func portrayHook(m *core.Machine) func(term.Term) (string, bool) {
	if hook := m.Visible(m.User(), portray); hook == nil || hook.NumClauses() == 0 {
		return nil
	}
	return func(t term.Term) (string, bool) {
		return capture(m, 0, func() bool { return runOnce(m, m.User(), m.Import(portray.Name.Of(t), nil), false) })
	}
}
