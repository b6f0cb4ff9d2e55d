package hostterm

import (
	"io"
	"math/big"
	"strings"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/bigmath"
	"github.com/gochr/gochr/internal/term"
)

// The host unifies custom atomic terms with Go's ==, so big integers, fractions
// and strings are Go strings there: equal values are equal without a table.
// It orders custom terms by the names of their types: BigInt, Fraction, QuotedNil, Text.
type (
	// BigInt is a sign, '+' or '-', and then the bytes of the magnitude.
	BigInt string
	// Fraction is a rational number that is no integer, in lowest terms.
	Fraction struct{ num, den BigInt }
	Text     string
)

func newBigInt(n *big.Int) engine.Term {
	if n.IsInt64() {
		return engine.Integer(n.Int64())
	}
	return pack(n)
}

func pack(n *big.Int) BigInt {
	if n.Sign() < 0 {
		return "-" + BigInt(n.Bytes())
	}
	return "+" + BigInt(n.Bytes())
}

// BigInt returns the value, which the caller may keep.
func (b BigInt) BigInt() *big.Int {
	n := new(big.Int).SetBytes([]byte(b[1:]))
	if b[0] == '-' {
		n.Neg(n)
	}
	return n
}

func (b BigInt) String() string { return bigmath.Unlimited().Text(b.BigInt(), 10) }

func (b BigInt) WriteTerm(w io.Writer, _ *engine.WriteOptions, _ *engine.Env) error {
	_, err := io.WriteString(w, b.String())
	return err
}

func (b BigInt) Compare(t engine.Term, env *engine.Env) int {
	return engine.CompareAtomic(b, t, func(x, y BigInt) int { return x.BigInt().Cmp(y.BigInt()) }, env)
}

// Rat returns the value, which the caller may keep.
func (f Fraction) Rat() *big.Rat { return term.Rat(f.num.BigInt(), f.den.BigInt()) }

// Len returns how many bytes it holds.
func (f Fraction) Len() int { return len(f.num) + len(f.den) }

func (f Fraction) String() string { return f.num.String() + "r" + f.den.String() }

func (f Fraction) WriteTerm(w io.Writer, _ *engine.WriteOptions, _ *engine.Env) error {
	_, err := io.WriteString(w, f.String())
	return err
}

func (f Fraction) Compare(t engine.Term, env *engine.Env) int {
	return engine.CompareAtomic(f, t, func(x, y Fraction) int { return x.Rat().Cmp(y.Rat()) }, env)
}

func (s Text) String() string { return string(s) }

func (s Text) WriteTerm(w io.Writer, opts *engine.WriteOptions, env *engine.Env) error {
	if quotes(opts, env) {
		return syntax.Write(w, term.String(s), syntax.WriteOptions{Quoted: true})
	}
	_, err := io.WriteString(w, string(s))
	return err
}

func (s Text) Compare(t engine.Term, env *engine.Env) int {
	return engine.CompareAtomic(s, t, func(x, y Text) int { return strings.Compare(string(x), string(y)) }, env)
}

// QuotedNil is the atom '[]', which the host would take for the empty list.
type QuotedNil struct{}

var atomQuotedNil = term.Intern("[]")

func (QuotedNil) String() string { return "[]" }

func (QuotedNil) WriteTerm(w io.Writer, opts *engine.WriteOptions, env *engine.Env) error {
	return syntax.Write(w, atomQuotedNil, syntax.WriteOptions{Quoted: quotes(opts, env)})
}

func (n QuotedNil) Compare(t engine.Term, env *engine.Env) int {
	return engine.CompareAtomic(n, t, func(QuotedNil, QuotedNil) int { return 0 }, env)
}

// quotes reports whether opts has quoted(true). The options are private, so it
// watches what they do to an atom that needs quotes.
func quotes(opts *engine.WriteOptions, env *engine.Env) bool {
	var probe strings.Builder
	_ = engine.Atom('A').WriteTerm(&probe, opts, env) // A Builder cannot fail.
	return strings.Contains(probe.String(), "'")
}

// Opaque makes a term of a pointer to the struct that embeds it. The bridge
// passes its own state through the host that way; programs never see it.
type Opaque struct{}

func (Opaque) WriteTerm(w io.Writer, _ *engine.WriteOptions, _ *engine.Env) error {
	_, err := io.WriteString(w, "<internal>")
	return err
}

func (o Opaque) Compare(t engine.Term, env *engine.Env) int {
	return engine.CompareAtomic(o, t, func(Opaque, Opaque) int { return 0 }, env)
}
