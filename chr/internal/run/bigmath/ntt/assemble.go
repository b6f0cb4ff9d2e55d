package ntt

import (
	"math/big"
	"math/bits"
)

// chunkSize is how many digits are converted at a time, in the fastest cache.
const chunkSize = 128

// chunk holds coefficients by Garner's method, as d0 + p0*(d1 + p1*d2) with each
// digit below its prime.
type chunk [len(primes)][chunkSize]uint

// assemble sets z to the number whose coefficients start at first, and returns
// what is carried out of it if it ends with a group.
//
// Taken over all coefficients, the digits of one prime make a number, so Horner's
// rule applies to those numbers.
func (p Plan) assemble(z []big.Word, r *residues, first int) (carried [Overhang]big.Word) {
	var d chunk
	var carry0, carry1 uint
	factors := p.garnerFactors()
	known := min(roundUp(p.width.digits(len(z)), groupSize), p.points-first)
	for from := 0; from < known; from += chunkSize {
		if from%stripSize == stripSize-chunkSize {
			p.poller.Poll()
		}
		n := min(chunkSize, known-from)
		var rows [len(primes)][]float64
		for i, b := range r {
			rows[i] = b.x[first+from:]
			p.fields[i].digits(d[i][:n], &rows, &factors[i], i+1)
		}
		words := z[p.width.words(from):min(p.width.words(from+n), len(z))]
		if p.width == wide {
			carry0, carry1 = d.horner(words, carry0, carry1)
		} else {
			carry0, carry1 = d.hornerNarrow(words, n, carry0, carry1)
		}
	}
	low, high := mulAdd(carry1, uint(primes[0]), carry0)
	carried = [...]big.Word{low, big.Word(high)}
	rest := z[min(p.width.words(known), len(z)):]
	clear(rest[copy(rest, carried[:]):])
	return carried
}

// garnerFactors gives each digit as a sum: of the digits before it and of its own
// residue, times these factors.
func (p Plan) garnerFactors() (factors [len(primes)][len(primes)]float64) {
	for i := range factors {
		f := &p.fields[i]
		for j := range i {
			factors[i][j] = -f.garner[j]
		}
		factors[i][i] = f.product(f.garner[0], f.halves[bits.TrailingZeros(uint(p.size))])
	}
	return factors
}

// horner sets z to (d2*p1 + d1)*p0 + d0, with a carry for each multiplication.
func (d *chunk) horner(z []big.Word, carry0, carry1 uint) (uint, uint) {
	p0, p1 := uint(primes[0]), uint(primes[1])
	for i := range z[:min(len(z), chunkSize)] {
		var w big.Word
		w, carry1 = mulAdd(d[2][i], p1, d[1][i]+carry1)
		z[i], carry0 = mulAdd(uint(w), p0, d[0][i]+carry0)
	}
	return carry0, carry1
}

// hornerNarrow is horner for n narrow digits.
func (d *chunk) hornerNarrow(z []big.Word, n int, carry0, carry1 uint) (uint, uint) {
	p0, p1 := uint(primes[0]), uint(primes[1])
	var digits [chunkSize]big.Word
	for i := range digits[:n] {
		low, high := mulAdd(d[2][i], p1, d[1][i]+carry1)
		carry1 = high<<(wide-narrow) | uint(low>>narrow)
		low, high = mulAdd(uint(low&narrowMask), p0, d[0][i]+carry0)
		digits[i], carry0 = low&narrowMask, high<<(wide-narrow)|uint(low>>narrow)
	}
	packAll(z, digits[:])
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
	digits := min(len(z), p.points) / parts &^ (groupSize - 1)
	size := p.width.words(digits)
	var carried [parts][Overhang]big.Word
	share(0, parts, func(i int) {
		part := z[i*size:]
		if i < parts-1 {
			part = part[:size]
		}
		carried[i] = p.assemble(part, r, i*digits)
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
