package term

import "math/big"

// Rational is a fraction in lowest terms that is not an integer.
type Rational big.Rat

func (*Rational) isTerm() {}

// Fraction returns num/den, which is an integer if den is 1. The two must have
// no common factor, and den must be positive. The result shares their storage.
func Fraction(num, den *big.Int) Term {
	if den.IsInt64() && den.Int64() == 1 {
		return Integer(num)
	}
	return (*Rational)(Rat(num, den))
}

// Rat is Fraction for a big.Rat. It spares the quadratic search for a common
// factor that big.Rat.SetFrac would make.
func Rat(num, den *big.Int) *big.Rat {
	r := new(big.Rat).SetInt64(1)
	*r.Num(), *r.Denom() = *num, *den
	return r
}

// Value returns the fraction, which must not be modified.
func (r *Rational) Value() *big.Rat { return (*big.Rat)(r) }
