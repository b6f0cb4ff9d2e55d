package load

// This file obeys table/1 and untable/1.

import (
	"cmp"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// refusedTabling names the feature that each option after "as" would need.
var refusedTabling = map[string]string{
	"incremental": "incremental tabling", "opaque": "incremental tabling",
	"monotonic": "monotonic tabling", "lazy": "monotonic tabling",
	"subsumptive": "subsumptive tabling", "shared": "shared tabling",
	"max_answers": "tabling restraints", "subgoal_abstract": "tabling restraints", "answer_abstract": "tabling restraints",
}

var plainModes = map[string]core.Keep{
	"-": core.KeepFirst, "first": core.KeepFirst, "last": core.KeepLast, "min": core.KeepMin, "max": core.KeepMax, "sum": core.KeepSum,
}

// table tables each predicate, and then raises the first error. A predicate whose declaration has
// an error raises that when it is called, because without tables it might loop or give other answers.
func (at site) table(specs term.Term) {
	var first *term.Exception
	at.eachWithOptions(specs, func(at site, spec term.Term, options []term.Term) {
		problem := catch(func() {
			at, p, head := at.tabledProc(spec)
			how := &core.Tabling{Spec: p.Term()}
			refusal := catch(func() {
				if how.Modes = at.tableModes(head); len(how.Modes) > 0 {
					how.Spec = withoutVariables(head)
				}
				for _, option := range options {
					at.tableOption(p, option)
				}
			})
			if refusal != nil {
				how.Refusal, first = refusal.Ball, cmp.Or(first, refusal)
			}
			at.m.SetTabling(p, how)
			at.noteDeclared(p, isTabled)
		})
		first = cmp.Or(first, problem)
	})
	if first != nil {
		panic(first)
	}
}

// withoutVariables returns a head with + for each argument that is a variable.
func withoutVariables(head term.Term) term.Term {
	return term.MapArgs(head, func(_ int, arg term.Term) term.Term {
		if term.IsVar(arg) {
			return term.Plus
		}
		return arg
	})
}

func (at site) untable(spec term.Term) {
	at, p, _ := at.tabledProc(spec)
	at.m.SetTabling(cmp.Or(at.m.Visible(at.module, p.Indicator), p), nil)
}

// tabledProc returns the predicate that an indicator or a head names. For an indicator, head is just the name.
func (at site) tabledProc(spec term.Term) (_ site, p *core.Proc, head term.Term) {
	name, args := needCallable(spec)
	pi := term.Indicator{Name: name, Arity: len(args)}
	if head = spec; len(args) == 2 && (name == term.Slash || name == atomSlashes) {
		at, pi = at.needIndicator(spec)
		head = pi.Name
	}
	seen := at.m.Visible(at.module, pi)
	if seen != nil && (seen.IsControl() || seen.Module == at.module && seen.IsBuiltin()) || at.module == at.m.System() {
		panic(term.PermissionError("modify", "static_procedure", pi.Term()))
	}
	return at, at.m.Proc(at.module, pi), head
}

func (at site) tableOption(p *core.Proc, option term.Term) {
	name, args := needCallable(option)
	switch word := name.String(); {
	case refusedTabling[word] != "":
		panic(term.UnsupportedError(refusedTabling[word], p.Term()))
	case word == "dynamic" && len(args) == 0:
		at.declareDynamic(p)
	case word != "variant" && word != "private" || len(args) > 0:
		panic(term.DomainError("table_option", option))
	}
}

func (at site) tableModes(head term.Term) (modes []core.Mode) {
	for n, arg := range term.Args(head) {
		name, args, _ := term.Callable(arg)
		mode := core.Mode{Arg: n}
		keep, isPlain := plainModes[name.String()]
		switch {
		case term.IsVar(arg), arg == term.Plus, arg == term.Intern("index"):
			continue
		case isPlain && len(args) == 0:
			mode.Keep = keep
		case name.String() == "lattice" && len(args) == 1:
			mode.Keep = core.KeepJoin
			mode.Module, mode.Name = at.modePredicate(args[0], 3)
		case name.String() == "po" && len(args) == 1:
			mode.Keep = core.KeepPreferred
			mode.Module, mode.Name = at.modePredicate(args[0], 2)
		default:
			panic(term.DomainError("tabled_mode", arg))
		}
		modes = append(modes, mode)
	}
	return modes
}

// modePredicate reads Name, Name/Arity or a head.
func (at site) modePredicate(spec term.Term, arity int) (module, name term.Atom) {
	at, plain := at.strip(spec)
	name, args := needCallable(plain)
	pi := term.Indicator{Name: name, Arity: cmp.Or(len(args), arity)}
	if name == term.Slash && len(args) == 2 {
		at, pi = at.needIndicator(plain)
	}
	if pi.Arity != arity {
		panic(term.DomainError("tabled_mode", spec))
	}
	if s := at.current(); s != nil {
		s.note(at, pi.General(), s.clause.Pos)
	}
	return at.module.Name, pi.Name.Pin()
}
