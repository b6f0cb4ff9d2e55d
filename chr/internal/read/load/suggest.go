package load

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/spelling"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

var (
	atomExistenceError = term.Intern("existence_error")
	atomProcedure      = term.Intern("procedure")
)

// Suggest returns what to add to the message of an unknown procedure, such as
// "; did you mean path/2?". For any other ball, or with no guess, it returns "".
func Suggest(m *core.Machine, ball term.Term) string {
	parts, ok := term.Match(ball, term.Error, 2)
	if ok {
		parts, ok = term.Match(parts[0], atomExistenceError, 2)
	}
	if !ok || parts[0] != atomProcedure {
		return ""
	}
	module, culprit := m.User(), parts[1]
	if qualified, ok := term.Match(culprit, term.Colon, 2); ok {
		name, _ := qualified[0].(term.Atom)
		module, culprit = m.FindModule(name), qualified[1]
	}
	if parts, ok = term.Match(culprit, term.Slash, 2); !ok || module == nil {
		return ""
	}
	name, isAtom := parts[0].(term.Atom)
	arity, isInt := parts[1].(term.Int)
	if !isAtom || !isInt {
		return ""
	}
	return suggest(m, module, term.Indicator{Name: name, Arity: int(arity)})
}

// suggest guesses what a call of pi in module was meant to be: the same name
// with another arity, the predicate of another module, or a near name.
func suggest(m *core.Machine, module *core.Module, pi term.Indicator) string {
	program, builtin := knownProcs(m, module)
	known, name := slices.Concat(program, builtin), pi.Name.String()
	guess := closest(known, name, pi.Arity)
	if guess == nil {
		// Among so many built-ins, almost any word is two slips from one.
		names := slices.DeleteFunc(namesOf(builtin, pi.Arity), func(other string) bool { return !spelling.OneSlip(name, other) })
		guess = closest(known, spelling.Nearest(name, append(namesOf(program, pi.Arity), names...)), pi.Arity)
	}
	if guess == nil || *guess == (procKey{term.User, pi}) {
		return ""
	}
	return fmt.Sprintf("; did you mean %s?", guess)
}

// closest returns the first predicate of that name whose arity is nearest, or nil.
func closest(known []procKey, name string, arity int) (best *procKey) {
	distance := func(k *procKey) int { return max(k.Arity-arity, arity-k.Arity) }
	for i := range known {
		if k := &known[i]; name != "" && k.Name.String() == name && (best == nil || distance(k) < distance(best)) {
			best = k
		}
	}
	return best
}

// namesOf returns the names of the unqualified predicates of an arity.
func namesOf(procs []procKey, arity int) (names []string) {
	for _, k := range procs {
		if k.Arity == arity && k.module == term.User {
			names = append(names, k.Name.String())
		}
	}
	return names
}

// callableNames gives the sorted names that the site's module can call unqualified.
func callableNames(at site, _ []term.Term) [][]term.Term {
	program, builtin := knownProcs(at.m, at.module)
	var names []term.Term
	for _, k := range slices.Concat(program, builtin) {
		if k.module == term.User {
			names = append(names, k.Name)
		}
	}
	slices.SortFunc(names, func(a, b term.Term) int { return cmp.Compare(a.(term.Atom).String(), b.(term.Atom).String()) })
	return only(term.List(slices.Compact(names)...))
}

// knownProcs returns the program's predicates, and the built-in and library
// ones. Those that module can call unqualified are given as in user.
func knownProcs(m *core.Machine, module *core.Module) (program, builtin []procKey) {
	for _, other := range m.Modules() {
		for _, p := range m.Procs(other) {
			switch {
			case p.Hidden || strings.HasPrefix(p.Name.String(), "$"):
			case other == m.System():
				builtin = append(builtin, procKey{term.User, p.Indicator})
			case other.Library:
			case m.Visible(module, p.Indicator) == p:
				program = append(program, procKey{term.User, p.Indicator})
			default:
				program = append(program, keyOf(p))
			}
		}
	}
	byName := func(a, b term.Indicator) int {
		return cmp.Or(cmp.Compare(a.Name.String(), b.Name.String()), cmp.Compare(a.Arity, b.Arity))
	}
	for _, pi := range slices.SortedFunc(slices.Values(libraryExports()), byName) {
		builtin = append(builtin, procKey{term.User, pi})
	}
	return program, builtin
}
