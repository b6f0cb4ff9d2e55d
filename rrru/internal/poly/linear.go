package poly

import (
	"math/big"
	"slices"
)

// Combinations finds which vectors are combinations of earlier ones, with integer
// factors. It gives each of those as a polynomial whose symbols are the numbers of
// other vectors, and has nil for the others.
func Combinations(vectors [][]*big.Int) []Poly {
	// A reduced vector is followed by the factors with which the given ones make it.
	var basis [][]*big.Rat
	combinations := make([]Poly, len(vectors))
	for i, vector := range vectors {
		v := make([]*big.Rat, len(vector)+len(vectors))
		for j := range v {
			if v[j] = new(big.Rat); j < len(vector) {
				v[j].SetInt(vector[j])
			}
		}
		for _, b := range basis {
			factor := new(big.Rat).Quo(v[leading(b)], b[leading(b)])
			for j := 0; j < len(v) && factor.Sign() != 0; j++ {
				if b[j].Sign() != 0 {
					v[j].Sub(v[j], new(big.Rat).Mul(factor, b[j]))
				}
			}
		}
		factors := v[len(vector):]
		if first := leading(v); first >= 0 && first < len(vector) {
			factors[i].SetInt64(1)
			basis = append(basis, v)
		} else if !slices.ContainsFunc(factors, func(f *big.Rat) bool { return !f.IsInt() }) {
			combinations[i] = Poly{}
			for j, f := range factors {
				combinations[i].accumulate(Monomial(Symbol(j)), new(big.Int).Neg(f.Num()))
			}
		}
	}
	return combinations
}

func leading(v []*big.Rat) int {
	return slices.IndexFunc(v, func(r *big.Rat) bool { return r.Sign() != 0 })
}
