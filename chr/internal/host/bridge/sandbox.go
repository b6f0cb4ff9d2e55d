package bridge

import (
	"embed"
	"errors"
	"io/fs"
	"path"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/internal/term"
)

// sandbox returns all the files that a sandboxed host may read.
func (b *Bridge) sandbox() fs.FS {
	if b.config.FS == nil {
		return embed.FS{}
	}
	return b.config.FS
}

// openInSandbox replaces the host's open/4, which ignores its FS.
func (b *Bridge) openInSandbox(_ *engine.VM, file, mode, stream, options engine.Term, k engine.Cont, env *engine.Env) *engine.Promise {
	opened, err := b.openFromFS(env.Resolve(file), env.Resolve(mode), options, env)
	if e, ok := err.(*term.Exception); ok {
		err = engine.NewException(b.ToHost(e.Ball, nil), nil)
	}
	if err != nil {
		return engine.Error(err)
	}
	return engine.Unify(nil, stream, opened, k, env)
}

func (b *Bridge) openFromFS(file, mode, options engine.Term, env *engine.Env) (*engine.Stream, error) {
	name, ok := file.(engine.Atom)
	switch {
	case hostterm.Is[engine.Variable](file), hostterm.Is[engine.Variable](mode):
		return nil, engine.InstantiationError(env)
	case !ok:
		return nil, engine.DomainError(engine.NewAtom("source_sink"), file, env)
	}
	denied, location := term.PermissionError("open", "source_sink", hostterm.ToAtom(name)), path.Clean(name.String())
	if mode != hostRead || !fs.ValidPath(location) {
		return nil, denied
	}
	binary, aliases, err := b.sandboxOptions(options, env)
	if err != nil {
		return nil, err
	}
	f, err := b.sandbox().Open(location)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, term.ExistenceError("source_sink", hostterm.ToAtom(name))
	case err != nil:
		return nil, denied
	}
	opened := engine.NewInputTextStream(f)
	if binary {
		opened = engine.NewInputBinaryStream(f)
	}
	for _, alias := range aliases {
		b.aliases[alias] = opened
	}
	return opened, nil
}

// sandboxOptions reads the options of open/4 that apply to a file of an FS.
func (b *Bridge) sandboxOptions(list engine.Term, env *engine.Env) (binary bool, aliases []engine.Atom, err error) {
	options, err := items(list, env)
	for _, o := range options {
		binary = binary || hostterm.Identical(o, hostType.Apply(hostBinary), env)
		named, ok := hostterm.Match(o, hostAlias, 1)
		if !ok {
			continue
		}
		alias, ok := env.Resolve(named.Arg(0)).(engine.Atom)
		if !ok {
			return false, nil, engine.DomainError(engine.NewAtom("stream_option"), o, env)
		}
		if b.stream(hostterm.ToAtom(alias)) != nil {
			return false, nil, term.PermissionError("open", "source_sink", term.New("alias", hostterm.ToAtom(alias)))
		}
		aliases = append(aliases, alias)
	}
	return binary, aliases, err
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
