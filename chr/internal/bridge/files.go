package bridge

import (
	"context"
	"errors"
	"os"
	"slices"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/core"
	"github.com/gochr/gochr/chr/internal/filesys"
	"github.com/gochr/gochr/chr/internal/hostterm"
	"github.com/gochr/gochr/chr/internal/term"
)

var (
	hostRead  = engine.NewAtom("read")
	hostWrite = engine.NewAtom("write")
	// ignoredOptions are options of SWI-Prolog's open/4 that the host would
	// refuse, and that ask for nothing but speed or what it does anyway.
	ignoredOptions = []engine.Term{
		option("encoding", "utf8"), option("encoding", "text"), option("encoding", "ascii"), option("bom", "false"),
		option("buffer", "full"), option("buffer", "line"), option("buffer", "false"), option("newline", "posix"),
	}
)

func option(name, value string) engine.Term { return engine.NewAtom(name).Apply(engine.NewAtom(value)) }

// installFiles defines the built-ins for files that are not about text.
func installFiles(m *core.Machine) {
	define := func(name string, arity int, start Starter) { m.DefineNondet(name, arity, callHost(false, start)) }
	define("open", 3, func(s *Session, a []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		return open(s, append(a, hostterm.Nil), k, env)
	})
	define("open", 4, open)
	define("$file_property", 2, fileProperty)
	define("set_stream_position", 2, onStream(engine.SetStreamPosition))
	for _, p := range []struct {
		name, current string
		builtin       engine.Predicate2
	}{
		{"get_byte", "current_input", engine.GetByte},
		{"peek_byte", "current_input", engine.PeekByte},
		{"put_byte", "current_output", engine.PutByte},
	} {
		define(p.name, 2, onStream(p.builtin))
		define(p.name, 1, onCurrent(engine.NewAtom(p.current), onStream(p.builtin)))
	}
}

// onStream runs a built-in of the host whose first argument is a stream.
func onStream(builtin engine.Predicate2) Starter {
	return func(s *Session, a []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		stream := env.Resolve(a[0])
		if alias, ok := stream.(engine.Atom); ok && s.b.aliases[alias] != nil {
			stream = s.b.aliases[alias]
		}
		return builtin(&s.b.Interpreter().VM, stream, a[1], k, env)
	}
}

// onCurrent gives start a current stream of the core as its first argument.
func onCurrent(current engine.Atom, start Starter) Starter {
	return func(s *Session, a []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
		s.counted = true
		stream := engine.NewVariable()
		return s.CallCore(Caller{Module: s.b.m.System()}, current.Apply(stream), func(env *engine.Env) *engine.Promise {
			return start(s, []engine.Term{stream, a[0]}, k, env)
		}, env)
	}
}

// fileProperty is '$file_property'(?Stream, ?Property).
func fileProperty(s *Session, a []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	streams := s.b.foreign.Streams()
	stream := a[0]
	if alias, ok := stream.(engine.Atom); ok {
		if named, err := s.b.stream(hostterm.ToAtom(alias)); err == nil {
			stream = named
		}
	}
	// The host would raise an error for a property that it does not know.
	property := engine.NewVariable()
	tries := make([]func(context.Context) *engine.Promise, len(streams))
	for i, candidate := range streams {
		tries[i] = func(context.Context) *engine.Promise {
			env, ok := env.Unify(stream, candidate)
			if !ok {
				return engine.Bool(false)
			}
			return engine.StreamProperty(&s.b.Interpreter().VM, candidate, property, func(env *engine.Env) *engine.Promise {
				return engine.Unify(nil, property, a[1], k, env)
			}, env)
		}
	}
	return engine.Delay(tries...)
}

// open is open/4, with the habits of SWI-Prolog that the host lacks.
func open(s *Session, a []engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	file, mode, stream := a[0], a[1], a[2]
	if name, ok := file.(hostterm.Text); ok {
		file = engine.NewAtom(string(name))
	}
	if !hostterm.Is[engine.Variable](stream) {
		culprit, _ := s.b.FromHost(stream, env, nil) // It came from the core, so it converts.
		return s.Fail(term.Raise(term.New("uninstantiation_error", culprit)))
	}
	options, err := items(a[3], env)
	if err != nil {
		return engine.Error(err)
	}
	options = slices.DeleteFunc(options, func(o engine.Term) bool {
		return slices.ContainsFunc(ignoredOptions, func(ignored engine.Term) bool { return hostterm.Identical(o, ignored, env) })
	})
	vm := &s.b.Interpreter().VM
	if s.b.config.Sandbox {
		return s.b.openInSandbox(vm, file, mode, stream, engine.List(options...), k, env)
	}
	if name, ok := file.(engine.Atom); ok {
		file = engine.NewAtom(filesys.Of(s.b.m).ToProcess(name.String()))
	}
	return engine.Open(vm, file, mode, stream, engine.List(options...), func(env *engine.Env) *engine.Promise {
		if mode == hostWrite {
			opened := env.Resolve(stream).(*engine.Stream)
			if err := truncate(opened.Name()); err != nil {
				return engine.Error(errors.Join(err, opened.Close()))
			}
		}
		return k(env)
	}, env)
}

// truncate empties a file, which the host writes over instead.
func truncate(name string) error {
	info, err := os.Stat(name)
	if err != nil || !info.Mode().IsRegular() {
		return err
	}
	return os.Truncate(name, 0)
}

// items returns the dereferenced elements of a proper list.
func items(list engine.Term, env *engine.Env) ([]engine.Term, error) {
	var elements []engine.Term
	each := engine.ListIterator{List: list, Env: env}
	for each.Next() {
		elements = append(elements, env.Resolve(each.Current()))
	}
	return elements, each.Err()
}
