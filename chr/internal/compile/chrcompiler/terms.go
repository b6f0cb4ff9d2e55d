package chrcompiler

import (
	"cmp"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
)

// The syntax of CHR.
var (
	atomAt           = term.Intern("@")
	atomPragma       = term.Intern("pragma")
	atomSimplify     = term.Intern("<=>")
	atomPropagate    = term.Intern("==>")
	atomBackslash    = term.Intern(`\`)
	atomHash         = term.Intern("#")
	atomQuestion     = term.Intern("?")
	atomQuery        = term.Intern("?-")
	atomAlternatives = term.Intern("--->")
	atomPassive      = term.Intern("passive")
	atomAny          = term.Intern("any")
)

// Built-ins that the compiler reasons about or calls.
var (
	atomIdentical    = term.Intern("==")
	atomNotIdentical = term.Intern(`\==`)
	atomNotUnifiable = term.Intern(`\=`)
	atomIs           = term.Intern("is")
	atomEqual        = term.Intern("=:=")
	atomTimes        = term.Intern("*")
	atomIntDiv       = term.Intern("//")
	atomInteger      = term.Intern("integer")
	atomOnce         = term.Intern("once")
)

// The store primitives and the atoms that they take.
var (
	primStore     = term.Intern("$chr_store")
	primInsert    = term.Intern("$chr_insert")
	primRemove    = term.Intern("$chr_remove")
	primAlive     = term.Intern("$chr_alive")
	primDistinct  = term.Intern("$chr_distinct")
	primAny       = term.Intern("$chr_any")
	primLookup    = term.Intern("$chr_lookup")
	primMember    = term.Intern("$chr_member")
	primIntegers  = term.Intern("$chr_integers")
	primNovel     = term.Intern("$chr_novel")
	primRecord    = term.Intern("$chr_record")
	primMatch     = term.Intern("$chr_match")
	primGuard     = term.Intern("$chr_guard")
	primSerial    = term.Intern("$chr_serial")
	primUntouched = term.Intern("$chr_untouched")
	primSource    = term.Intern("$source")
	atomNew       = term.Intern("new")
	atomKey       = term.Intern("k")
	atomTuple     = term.Intern("t")
)

// The calls that instrumented code makes.
var (
	hookActive = term.Intern("$chr_on_active")
	hookTry    = term.Intern("$chr_on_try")
	hookFire   = term.Intern("$chr_on_fire")
)

func isCompound(t term.Term) bool {
	_, ok := t.(*term.Compound)
	return ok
}

func isAtomic(t term.Term) bool { return !term.IsVar(t) && !isCompound(t) }

func isCallable(t term.Term) bool {
	_, _, ok := term.Callable(t)
	return ok && t != term.Nil
}

func ifThenElse(condition []term.Term, then, otherwise term.Term) term.Term {
	return term.Semicolon.Of(term.Arrow.Of(term.Conjunction(condition...), then), otherwise)
}

// varSet is a set of variables.
type varSet map[*term.Var]bool

func (s varSet) add(terms ...term.Term) {
	for _, t := range terms {
		term.Walk(t, func(t term.Term) bool {
			if v, ok := t.(*term.Var); ok {
				s[v] = true
			}
			return true
		})
	}
}

// covers reports whether the set has every variable of the terms.
func (s varSet) covers(terms ...term.Term) bool {
	all := true
	for _, t := range terms {
		term.Walk(t, func(t term.Term) bool {
			v, ok := t.(*term.Var)
			all = all && (!ok || s[v])
			return all
		})
	}
	return all
}

// smallTerm bounds the terms that optional analyses look into, which keeps
// compile time linear and Go recursion shallow.
const smallTerm = 64

func isSmall(t term.Term) bool {
	size := 0
	term.Walk(t, func(t term.Term) bool {
		size += len(term.Args(t))
		return size < smallTerm
	})
	return size < smallTerm
}

// messageDepth is how much of a term a diagnostic shows.
const messageDepth = 10

var messageOps = syntax.DefaultOps()

// show writes a term for a diagnostic, with the user's variable names.
func show(t term.Term) string {
	return syntax.Format(t, syntax.WriteOptions{Ops: messageOps, Quoted: true, MaxDepth: messageDepth})
}

func showIndicator(pi term.Indicator) string { return show(pi.Term()) }

func compareIndicators(a, b term.Indicator) int {
	return cmp.Or(cmp.Compare(a.Name.String(), b.Name.String()), cmp.Compare(a.Arity, b.Arity))
}

// sameFunctor reports whether two terms agree if their arguments are ignored.
func sameFunctor(a, b term.Term) bool {
	if isCompound(a) && isCompound(b) {
		return term.IndicatorOf(a) == term.IndicatorOf(b)
	}
	return term.Equal(a, b)
}
