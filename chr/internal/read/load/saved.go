package load

import (
	"context"
	"fmt"
	"strings"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// This file tells a snapshot what it needs to know of the loaded program.

// Revertible implements core.Revertible.
func (*loader) Revertible() {}

// Libraries returns the name of each built-in library that is loaded, by its module.
func Libraries(m *core.Machine) map[term.Atom]string {
	names := map[term.Atom]string{}
	for key, f := range loaderOf(m).files {
		if key.medium == inLibrary && f.declares != term.Nil {
			names[f.declares] = strings.TrimSuffix(key.path, ".pl")
		}
	}
	return names
}

// Library loads a built-in library, and imports nothing from it. If there is none
// of that name it does nothing: what it defined has then been built in.
func Library(ctx context.Context, m *core.Machine, name string) error {
	src, ok := findLibrary(name)
	if !ok {
		return nil
	}
	loaded := false
	err := enter(ctx, m, func(at site) { loaded = at.ensureLoaded(src).complete })
	if err == nil && !loaded {
		return fmt.Errorf("cannot load %s", src.name)
	}
	return err
}

// IsVolatile reports whether p is declared to stay out of snapshots.
func IsVolatile(m *core.Machine, p *core.Proc) bool { return loaderOf(m).volatile[keyOf(p)] }

func (at site) declareVolatile(p *core.Proc) {
	at.volatile[keyOf(p)] = true
	at.noteDeclared(p, isVolatile)
}
