package bridge

import (
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/predicates/textio"
	"github.com/gochr/gochr/internal/term"
)

// Borrow implements textio.Host. It works without an interpreter, so opening a file
// does not force one to be made.
func (b *Bridge) Borrow(name term.Atom, loan *textio.Loan) textio.Borrower {
	var s *engine.Stream
	switch {
	case loan.IsInput() && loan.IsBinary():
		s = engine.NewInputBinaryStream(loan)
	case loan.IsInput():
		s = engine.NewInputTextStream(loan)
	case loan.IsBinary():
		s = engine.NewOutputBinaryStream(loan)
	default:
		s = engine.NewOutputTextStream(loan)
	}
	b.foreign.Add(name, s)
	return borrowed{b, s, loan.IsBinary()}
}

// borrowed is a stream of the core, as the host has it.
type borrowed struct {
	b      *Bridge
	s      *engine.Stream
	binary bool
}

func (b borrowed) Drain() bool {
	if b.binary {
		_, err := b.s.ReadByte()
		return err == nil
	}
	_, _, err := b.s.ReadRune()
	return err == nil
}

func (b borrowed) Forget() { b.b.foreign.Forget(b.s) }

// The host's predicates whose first argument is a stream. They are wrapped, since
// the host can give an alias or a position only to a stream that it opened itself.
var (
	streamUsers = map[term.Indicator]hostBuiltin{
		term.NewIndicator("set_input", 1):    builtin1(engine.SetInput),
		term.NewIndicator("set_output", 1):   builtin1(engine.SetOutput),
		term.NewIndicator("flush_output", 1): builtin1(engine.FlushOutput),
		term.NewIndicator("close", 2):        builtin2(engine.Close),
		term.NewIndicator("get_char", 2):     builtin2(engine.GetChar),
		term.NewIndicator("peek_char", 2):    builtin2(engine.PeekChar),
		term.NewIndicator("put_char", 2):     builtin2(engine.PutChar),
		term.NewIndicator("get_byte", 2):     builtin2(engine.GetByte),
		term.NewIndicator("peek_byte", 2):    builtin2(engine.PeekByte),
		term.NewIndicator("put_byte", 2):     builtin2(engine.PutByte),
		term.NewIndicator("read_term", 3):    builtin3(engine.ReadTerm),
		term.NewIndicator("write_term", 3):   builtin3(engine.WriteTerm),
	}
	// If the stream was opened by the core, these calls go to the core.
	streamInspectors = map[term.Indicator]hostBuiltin{
		term.NewIndicator("stream_property", 2):     builtin2(engine.StreamProperty),
		term.NewIndicator("set_stream_position", 2): builtin2(engine.SetStreamPosition),
	}
)

// onStream returns the wrapper of one of those predicates, or nil.
func (b *Bridge) onStream(vm *engine.VM, pi term.Indicator) goPredicate {
	use, inspect := streamUsers[pi], streamInspectors[pi]
	if use == nil && inspect == nil {
		return nil
	}
	return func(k engine.Cont, env *engine.Env, args ...engine.Term) *engine.Promise {
		lent := b.lent(env.Resolve(args[0]))
		switch {
		case inspect != nil && lent != nil:
			return b.visitSystem(hostterm.FromAtom(pi.Name).Apply(args...), k, env)
		case inspect != nil:
			return inspect(vm, args, afterWaking(k), env)
		case lent != nil:
			args[0] = lent
		}
		// Input and output cannot be undone, so first run the woken constraints, which
		// may fail.
		return afterWaking(func(env *engine.Env) *engine.Promise { return use(vm, args, afterWaking(k), env) })(env)
	}
}

// lent returns the stream of the core that t stands for, or nil.
func (b *Bridge) lent(t engine.Term) engine.Term {
	var name term.Atom
	var known bool
	switch t := t.(type) {
	case engine.Atom:
		name, known = term.Lookup(t.String())
	case *engine.Stream:
		name, known = b.foreign.Find(t)
	}
	if known {
		if name, ok := textio.Lent(b.m, name); ok {
			return b.foreign.Lookup(name)
		}
	}
	return nil
}
