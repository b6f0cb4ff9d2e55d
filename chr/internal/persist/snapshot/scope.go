package snapshot

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/predicates/builtin"
	"github.com/gochr/gochr/chr/internal/read/load"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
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
		for _, p := range m.Procs(module) {
			if isState(m, p, libraries) {
				predicates = append(predicates, p)
			}
		}
	}
	slices.SortFunc(predicates, func(a, b *core.Proc) int { return nameOf(a).compare(nameOf(b)) })
	return predicates
}

// isState reports whether p is one of those, given the libraries that are loaded.
func isState(m *core.Machine, p *core.Proc, libraries map[term.Atom]string) bool {
	name, builtIn := libraries[p.Module.Name]
	return p.Dynamic && p.Module != m.System() && (!builtIn || slices.Contains(statefulLibraries, name)) && !staysOut(m, p)
}

// qualified names a predicate or a constraint.
type qualified struct {
	module term.Atom
	term.Indicator
}

func nameOf(p *core.Proc) qualified { return qualified{p.Module.Name, p.Indicator} }

func (q qualified) proc(m *core.Machine) *core.Proc { return m.Proc(m.Module(q.module), q.Indicator) }

func (q qualified) compare(other qualified) int {
	return cmp.Or(byText(q.module, other.module), byText(q.Name, other.Name), cmp.Compare(q.Arity, other.Arity))
}

// staysOut reports whether p is declared volatile, or is a hook of the loader.
func staysOut(m *core.Machine, p *core.Proc) bool { return p.Hidden || load.IsVolatile(m, p) }

func byText(a, b term.Atom) int { return strings.Compare(a.String(), b.String()) }

// savedKeys returns the keys of the global variables and counters that are state, in order.
func savedKeys(m *core.Machine) []heap.Word { return slices.DeleteFunc(builtin.Keys(m), isCache) }

// isCache reports whether a global variable holds unfolded rules, which would be
// wrong for another version of their recursion.
func isCache(key heap.Word) bool {
	return key.IsAtom() && strings.HasPrefix(key.LentAtom().String(), "$rrru")
}
