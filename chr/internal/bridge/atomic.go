package bridge

import (
	"fmt"
	"io"
	"maps"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/syntax"
	"github.com/gochr/gochr/chr/internal/term"
)

// The host unifies custom atomic terms with Go's ==, so big integers and
// strings are Go strings there: equal values are equal without a table.
type (
	// bigInt is a sign, '+' or '-', and then the bytes of the magnitude.
	bigInt string
	text   string
)

func newBigInt(n *big.Int) engine.Term {
	switch {
	case n.IsInt64():
		return engine.Integer(n.Int64())
	case n.Sign() < 0:
		return "-" + bigInt(n.Bytes())
	}
	return "+" + bigInt(n.Bytes())
}

// BigInt returns the value, which the caller may keep.
func (b bigInt) BigInt() *big.Int {
	n := new(big.Int).SetBytes([]byte(b[1:]))
	if b[0] == '-' {
		n.Neg(n)
	}
	return n
}

func (b bigInt) String() string { return b.BigInt().String() }

func (b bigInt) WriteTerm(w io.Writer, _ *engine.WriteOptions, _ *engine.Env) error {
	_, err := io.WriteString(w, b.String())
	return err
}

func (b bigInt) Compare(t engine.Term, env *engine.Env) int {
	return engine.CompareAtomic(b, t, func(x, y bigInt) int { return x.BigInt().Cmp(y.BigInt()) }, env)
}

func (s text) String() string { return string(s) }

func (s text) WriteTerm(w io.Writer, opts *engine.WriteOptions, env *engine.Env) error {
	if quotes(opts, env) {
		return syntax.Write(w, term.String(s), syntax.WriteOptions{Quoted: true})
	}
	_, err := io.WriteString(w, string(s))
	return err
}

func (s text) Compare(t engine.Term, env *engine.Env) int {
	return engine.CompareAtomic(s, t, func(x, y text) int { return strings.Compare(string(x), string(y)) }, env)
}

// quotedNil is the atom '[]', which the host would take for the empty list.
type quotedNil struct{}

var atomQuotedNil = term.Intern("[]")

func (quotedNil) String() string { return "[]" }

func (quotedNil) WriteTerm(w io.Writer, opts *engine.WriteOptions, env *engine.Env) error {
	return syntax.Write(w, atomQuotedNil, syntax.WriteOptions{Quoted: quotes(opts, env)})
}

func (n quotedNil) Compare(t engine.Term, env *engine.Env) int {
	return engine.CompareAtomic(n, t, func(quotedNil, quotedNil) int { return 0 }, env)
}

// quotes reports whether opts has quoted(true). The options are private, so it
// watches what they do to an atom that needs quotes.
func quotes(opts *engine.WriteOptions, env *engine.Env) bool {
	var probe strings.Builder
	_ = engine.Atom('A').WriteTerm(&probe, opts, env) // A Builder cannot fail.
	return strings.Contains(probe.String(), "'")
}

// opaque makes a term of a pointer to the struct that embeds it. The bridge
// passes its own state through the host that way; programs never see it.
type opaque struct{}

func (opaque) WriteTerm(w io.Writer, _ *engine.WriteOptions, _ *engine.Env) error {
	_, err := io.WriteString(w, "<internal>")
	return err
}

func (o opaque) Compare(t engine.Term, env *engine.Env) int {
	return engine.CompareAtomic(o, t, func(opaque, opaque) int { return 0 }, env)
}

// foreignTerms names the host's streams and custom terms, which the core cannot
// hold, with atoms such as '<stream>(3)'. It has a lock because solutions may
// be converted while the machine is at work on something else.
type foreignTerms struct {
	mu    sync.Mutex
	terms map[term.Atom]engine.Term
	names map[engine.Term]term.Atom
	last  int
}

// name returns the atom that stands for t.
func (f *foreignTerms) name(t engine.Term) term.Atom {
	f.mu.Lock()
	defer f.mu.Unlock()
	hasIdentity := reflect.ValueOf(t).Comparable()
	if hasIdentity {
		if name, ok := f.names[t]; ok {
			return name
		}
	}
	if f.terms == nil {
		f.terms, f.names = map[term.Atom]engine.Term{}, map[engine.Term]term.Atom{}
	}
	kind := "term"
	if _, ok := t.(*engine.Stream); ok {
		kind = "stream"
	}
	f.last++
	name := term.Intern(fmt.Sprintf("<%s>(%d)", kind, f.last))
	f.terms[name] = t
	if hasIdentity {
		f.names[t] = name
	}
	return name
}

// lookup returns the term that name stands for, or nil. f may be nil.
func (f *foreignTerms) lookup(name term.Atom) engine.Term {
	if f == nil || !strings.HasPrefix(name.String(), "<") {
		return nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.terms[name]
}

// forget makes the name of a closed stream an ordinary atom again.
func (f *foreignTerms) forget(s *engine.Stream) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if name, ok := f.names[s]; ok {
		delete(f.terms, name)
		delete(f.names, s)
	}
}

// copyTo gives a clone the custom terms. Streams stay with their own host.
func (f *foreignTerms) copyTo(twin *foreignTerms) {
	f.mu.Lock()
	defer f.mu.Unlock()
	twin.terms, twin.names, twin.last = maps.Clone(f.terms), maps.Clone(f.names), f.last
	for t := range f.names {
		if s, ok := t.(*engine.Stream); ok {
			twin.forget(s)
		}
	}
}

// streams returns the streams that have a name, in a fixed order.
func (f *foreignTerms) streams() []*engine.Stream {
	f.mu.Lock()
	defer f.mu.Unlock()
	var streams []*engine.Stream
	for _, name := range slices.Sorted(maps.Keys(f.terms)) {
		if s, ok := f.terms[name].(*engine.Stream); ok {
			streams = append(streams, s)
		}
	}
	return streams
}
