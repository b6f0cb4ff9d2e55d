package snapshot

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/read/load"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// This file says which predicates and global variables are state. The others
// belong to the program, and are neither saved nor replaced.

// statefulLibraries are the built-in libraries whose dynamic predicates hold the
// user's data. That makes those predicates part of the format.
var statefulLibraries = []string{"broadcast", "gensym", "records"}

// savedPredicates returns the dynamic predicates that are state, by name.
func savedPredicates(m *core.Machine) (predicates []*core.Proc) {
	libraries := load.Libraries(m)
	for _, module := range m.Modules() {
		if name, builtIn := libraries[module.Name]; module == m.System() || builtIn && !slices.Contains(statefulLibraries, name) {
			continue
		}
		for _, p := range m.Procs(module) {
			if p.Dynamic && !staysOut(m, p) {
				predicates = append(predicates, p)
			}
		}
	}
	slices.SortFunc(predicates, func(a, b *core.Proc) int {
		return cmp.Or(byText(a.Module.Name, b.Module.Name), byText(a.Name, b.Name), cmp.Compare(a.Arity, b.Arity))
	})
	return predicates
}

// staysOut reports whether p is declared volatile, or is a hook of the loader.
func staysOut(m *core.Machine, p *core.Proc) bool { return p.Hidden || load.IsVolatile(m, p) }

func byText(a, b term.Atom) int { return strings.Compare(a.String(), b.String()) }

// savedGlobals returns the global variables that are state, by name.
func savedGlobals(m *core.Machine) []builtin.Global {
	return slices.DeleteFunc(builtin.Globals(m), func(g builtin.Global) bool { return isCache(g.Name) })
}

// isCache reports whether a global variable holds unfolded rules, which would be
// wrong for another version of their recursion.
func isCache(name term.Atom) bool { return strings.HasPrefix(name.String(), "$rrru") }
