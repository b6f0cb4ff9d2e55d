package ntt

import (
	"math/big"
	"math/bits"
)

// residues holds the coefficients of a product modulo each prime.
type residues [len(primes)]*buffer

// assembleSize is how many coefficients are recovered at a time, in the fastest cache.
const assembleSize = 512

// assemble sets z to the number whose coefficients start at first, as many as z
// is long. It returns what is carried out of them.
//
// Garner's method writes a coefficient as d0 + p0*(d1 + p1*(d2 + ...)) with each
// digit below its prime. Taken over all coefficients, the digits of one prime
// make a number, so Horner's rule applies to those numbers.
func (p Plan) assemble(z []big.Word, r *residues, first int) (carried [Overhang]big.Word) {
	var carries [Overhang]uint
	last := len(p.fields) - 1
	known := min(len(z), p.points-first)
	for from := 0; from < known; from += assembleSize {
		if from%stripSize == stripSize-assembleSize {
			p.poller.Poll()
		}
		words := z[from:min(from+assembleSize, known)]
		var digits [len(primes)][]float64
		for i := range p.fields {
			digits[i] = r[i].x[first+from:][:roundUp(len(words), lanes)]
			p.garner(digits[:i+1])
		}
		if last == 3 {
			for i, d := range digits[3][:len(words)] {
				words[i], carries[2] = mulAdd(uint(int64(d)), uint(primes[2]), uint(int64(digits[2][i]))+carries[2])
			}
		} else {
			for i, d := range digits[2][:len(words)] {
				words[i] = big.Word(int64(d))
			}
		}
		carries[0], carries[1] = horner(words, digits[0], digits[1], carries[0], carries[1])
	}
	for i := range last {
		for j := last - 1; j >= 0; j-- {
			carried[i], carries[j] = mulAdd(uint(carried[i]), uint(primes[j]), carries[j])
		}
	}
	rest := z[known:]
	clear(rest[copy(rest, carried[:]):])
	return carried
}

// garner turns the last of these residues into digits, given the digits before it.
func (p Plan) garner(digits [][]float64) {
	i := len(digits) - 1
	f, x := &p.fields[i], digits[i]
	factor := f.product(f.garner[0], f.halves[bits.TrailingZeros(uint(p.size))])
	if i == 0 {
		f.combine(x, x, x, factor, 0)
	}
	for j, d := range digits[:i] {
		f.combine(x, x, d, factor, -f.garner[j])
		factor = 1
	}
}

// horner sets z to (z*p1 + d1)*p0 + d0, with a carry for each multiplication.
func horner(z []big.Word, d0, d1 []float64, carry0, carry1 uint) (uint, uint) {
	p0, p1 := uint(primes[0]), uint(primes[1])
	d0, d1 = d0[:len(z)], d1[:len(z)]
	for i, w := range z {
		w, carry1 = mulAdd(uint(w), p1, uint(int64(d1[i]))+carry1)
		z[i], carry0 = mulAdd(uint(w), p0, uint(int64(d0[i]))+carry0)
	}
	return carry0, carry1
}

func mulAdd(x, y, addend uint) (big.Word, uint) {
	high, low := bits.Mul(x, y)
	low, carry := bits.Add(low, addend, 0)
	high, _ = bits.Add(high, 0, carry)
	return big.Word(low), high
}

// assembleShared is assemble in parts, which may run side by side.
func (p Plan) assembleShared(z []big.Word, r *residues) {
	const parts = 4
	working.Add(1)
	defer working.Add(-1)
	size := min(len(z), p.points) / parts &^ (lanes - 1)
	var carried [parts][Overhang]big.Word
	share(0, parts, func(i int) {
		part := z[i*size:]
		if i < parts-1 {
			part = part[:size]
		}
		carried[i] = p.assemble(part, r, i*size)
	})
	for i := 1; i < parts; i++ {
		rest := z[i*size:]
		for j, carry := 0, uint(0); j < len(rest) && (j < Overhang || carry != 0); j++ {
			var sum uint
			if j < Overhang {
				sum = uint(carried[i-1][j])
			}
			sum, carry = bits.Add(sum, uint(rest[j]), carry)
			rest[j] = big.Word(sum)
		}
	}
}
