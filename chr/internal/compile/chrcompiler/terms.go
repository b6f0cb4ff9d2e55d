package chrcompiler

import (
	"cmp"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
)

// The syntax of CHR.
var (
	atomQuestion     = term.Intern("?")
	atomQuery        = term.Intern("?-")
	atomAlternatives = term.Intern("--->")
	atomDerived      = term.Intern("chr_derived")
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
	atomNumber       = term.Intern("number")
	atomGreater      = term.Intern(">")
	atomGround       = term.Intern("ground")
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
	primLong      = term.Intern("$chr_long")
	primNarrow    = term.Intern("$chr_narrow")
	primRespite   = term.Intern("$chr_respite")
	primGrown     = term.Intern("$chr_grown")
	primBetween   = term.Intern("$chr_between")
	primMember    = term.Intern("$chr_member")
	primIntegers  = term.Intern("$chr_integers")
	primNovel     = term.Intern("$chr_novel")
	primRecord    = term.Intern("$chr_record")
	primMatch     = term.Intern("$chr_match")
	primGuard     = term.Intern("$chr_guard")
	primSerial    = term.Intern("$chr_serial")
	primUntouched = term.Intern("$chr_untouched")
	primSource    = term.Intern("$source")
	atomKey       = term.Intern("k")
	atomSearch    = term.Intern("search")
	atomUnknown   = term.Intern("unknown")
	atomTuple     = term.Intern("t")
)

func ifThenElse(condition []term.Term, then, otherwise term.Term) term.Term {
	return term.If(term.Conjunction(condition...), then, otherwise)
}

// smallTerm bounds the terms that optional analyses look into, which keeps
// compile time linear and Go recursion shallow.
const smallTerm = 64

func isSmall(t term.Term) bool { return term.Within(t, smallTerm, smallTerm-1) }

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

// Unstored stands for an active constraint that is not in the store yet.
var Unstored = term.Intern("new")
