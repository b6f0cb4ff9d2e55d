// Package poly has polynomials in several symbols with integer coefficients.
package poly

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
)

// Symbol is an unknown. Symbols are numbered from 0 up to MaxSymbol.
type Symbol = rune

// MaxSymbol is the last Symbol: a Monomial spells its symbols in UTF-8, which
// has a gap after it.
const MaxSymbol Symbol = 0xD7FF

// Monomial is a product of symbols, in order and repeated for powers. The
// empty Monomial is 1.
type Monomial string

// Times returns the product of two monomials.
func (m Monomial) Times(n Monomial) Monomial {
	symbols := []Symbol(m + n)
	slices.Sort(symbols)
	return Monomial(symbols)
}

// Split returns the factors of m for which pick holds, and the others.
func (m Monomial) Split(pick func(Symbol) bool) (picked, others Monomial) {
	for _, s := range m {
		if pick(s) {
			picked += Monomial(s)
		} else {
			others += Monomial(s)
		}
	}
	return picked, others
}

// Degree returns the number of factors.
func (m Monomial) Degree() int { return len([]Symbol(m)) }

// Poly maps monomials to coefficients, none of which is zero. A Poly is never
// changed once made, and nil is the polynomial 0.
type Poly map[Monomial]*big.Int

// Const returns the constant n.
func Const(n *big.Int) Poly { return Term(n, "") }

// Int returns the constant n.
func Int(n int) Poly { return Const(big.NewInt(int64(n))) }

// Var returns the polynomial that is just s.
func Var(s Symbol) Poly { return Term(big.NewInt(1), Monomial(s)) }

// Term returns coefficient × m.
func Term(coefficient *big.Int, m Monomial) Poly {
	if coefficient.Sign() == 0 {
		return nil
	}
	return Poly{m: coefficient}
}

func (p Poly) accumulate(m Monomial, c *big.Int) {
	if old, ok := p[m]; ok {
		c = new(big.Int).Add(old, c)
	}
	if c.Sign() == 0 {
		delete(p, m)
	} else {
		p[m] = c
	}
}

// Add returns p + q.
func (p Poly) Add(q Poly) Poly {
	sum := make(Poly, len(p)+len(q))
	maps.Copy(sum, p)
	for m, c := range q {
		sum.accumulate(m, c)
	}
	return sum
}

// Neg returns -p.
func (p Poly) Neg() Poly {
	negated := make(Poly, len(p))
	for m, c := range p {
		negated[m] = new(big.Int).Neg(c)
	}
	return negated
}

// Negating returns p with -s in place of each of the symbols s.
func (p Poly) Negating(symbols map[Symbol]bool) Poly {
	changed := maps.Clone(p)
	for m, c := range p {
		if flipped, _ := m.Split(func(s Symbol) bool { return symbols[s] }); flipped.Degree()%2 == 1 {
			changed[m] = new(big.Int).Neg(c)
		}
	}
	return changed
}

// Replacing returns p with other polynomials in place of some whole monomials.
func (p Poly) Replacing(with map[Monomial]Poly) Poly {
	changed := Poly{}
	for m, c := range p {
		replacement, ok := with[m]
		if !ok {
			changed.accumulate(m, c)
		}
		for n, d := range replacement {
			changed.accumulate(n, new(big.Int).Mul(c, d))
		}
	}
	return changed
}

// Sub returns p - q.
func (p Poly) Sub(q Poly) Poly { return p.Add(q.Neg()) }

// Parallel reports whether p - q is a constant or, if opposite, whether p + q is. It allocates nothing.
func (p Poly) Parallel(q Poly, opposite bool) bool {
	_, ours := p[""]
	_, theirs := q[""]
	if ours == theirs && len(p) != len(q) || ours && !theirs && len(p) != len(q)+1 || !ours && theirs && len(p)+1 != len(q) {
		return false
	}
	for m, c := range p {
		if d := q[m]; m != "" && (d == nil || c.CmpAbs(d) != 0 || (c.Sign() != d.Sign()) != opposite) {
			return false
		}
	}
	return true
}

// Mul returns p × q.
func (p Poly) Mul(q Poly) Poly {
	product := Poly{}
	for m, c := range p {
		for n, d := range q {
			product.accumulate(m.Times(n), new(big.Int).Mul(c, d))
		}
	}
	return product
}

// Collect writes p as a sum of monomials in the symbols for which pick holds,
// and returns the coefficient of each: a polynomial in the other symbols.
func (p Poly) Collect(pick func(Symbol) bool) map[Monomial]Poly {
	collected := map[Monomial]Poly{}
	for m, c := range p {
		picked, others := m.Split(pick)
		if collected[picked] == nil {
			collected[picked] = Poly{}
		}
		collected[picked].accumulate(others, c)
	}
	return collected
}

// Offset returns the constant term.
func (p Poly) Offset() *big.Int {
	if c, ok := p[""]; ok {
		return c
	}
	return new(big.Int)
}

// Constant returns the value of p if it has no symbols.
func (p Poly) Constant() (*big.Int, bool) {
	return p.Offset(), len(p) == 0 || len(p) == 1 && p[""] != nil
}

// Symbol returns s if p is Var(s).
func (p Poly) Symbol() (s Symbol, ok bool) {
	if symbols := p.Symbols(); len(symbols) == 1 && p.Equal(Var(symbols[0])) {
		return symbols[0], true
	}
	return 0, false
}

// Symbols returns the symbols that occur in p, in order.
func (p Poly) Symbols() []Symbol {
	var symbols []Symbol
	for m := range p {
		symbols = append(symbols, []Symbol(m)...)
	}
	slices.Sort(symbols)
	return slices.Compact(symbols)
}

// Only reports whether every symbol of p is allowed.
func (p Poly) Only(allowed func(Symbol) bool) bool {
	return !slices.ContainsFunc(p.Symbols(), func(s Symbol) bool { return !allowed(s) })
}

// Equal reports whether p and q are the same polynomial.
func (p Poly) Equal(q Poly) bool {
	return maps.EqualFunc(p, q, func(c, d *big.Int) bool { return c.Cmp(d) == 0 })
}

// Content returns the greatest common divisor of the coefficients.
func (p Poly) Content() *big.Int {
	content := new(big.Int)
	for _, c := range p {
		content.GCD(nil, nil, content, c)
	}
	return content
}

// Quo divides each coefficient by a divisor of Content.
func (p Poly) Quo(divisor *big.Int) Poly {
	quotient := Poly{}
	for m, c := range p {
		quotient[m] = new(big.Int).Quo(c, divisor)
	}
	return quotient
}

// Monomials returns the monomials of p as Sorted orders them.
func (p Poly) Monomials() []Monomial { return Sorted(p) }

// Sorted returns the keys of a map, the highest degree first.
func Sorted[V any](terms map[Monomial]V) []Monomial {
	return slices.SortedFunc(maps.Keys(terms), func(m, n Monomial) int {
		return cmp.Or(n.Degree()-m.Degree(), cmp.Compare(m, n))
	})
}

// String returns a text that is the same for equal polynomials only.
func (p Poly) String() string {
	var text strings.Builder
	for _, m := range p.Monomials() {
		fmt.Fprintf(&text, "%+d", p[m])
		for _, s := range m {
			fmt.Fprintf(&text, "*x%d", s)
		}
	}
	return text.String()
}
