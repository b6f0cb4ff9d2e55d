package bigmath

// The greatest common divisor is by Schönhage's method, in the form that Möller
// gave it. Euclid's steps are taken only as far as they leave both numbers at or
// above a floor, 2^f. If the numbers have fewer than 2f bits, the same steps are
// then valid for any numbers that begin with these and have p bits more, and
// leave those above 2^(f+p-1). So steps are found from leading bits alone, and
// none is ever taken back.

import (
	"math/big"

	"github.com/gochr/gochr/chr/internal/run/bigmath/ntt"
)

// GCD sets z to the greatest common divisor of x and y.
func (c Calculator) GCD(z, x, y *big.Int) *big.Int {
	if size(x) < size(y) {
		x, y = y, x
	}
	switch {
	case y.Sign() == 0:
		return z.Abs(x)
	case size(y) == 1:
		return z.SetUint64(GCD64(uint64(y.Bits()[0]), uint64(c.remWord(x.Bits(), uint(y.Bits()[0])))))
	case size(x) == 2:
		words := storage(z, 2)
		words[0], words[1] = gcd128([2]big.Word(x.Bits()), [2]big.Word(y.Bits()))
		return z.SetBits(words)
	}
	c = c.holdingWords(size(x) + 8*size(y))
	var pair row
	var quotient, rest big.Int
	a, b := pair[0].Abs(y), &pair[1]
	c.QuoRem(&quotient, b, view(x.Bits()), a)
	for pair.size() > 2 && min(size(a), size(b)) > 1 {
		if pair.size() >= c.gcd {
			c.reduce(&pair, wordBits, nil)
		} else if reduceByOneWord(&pair, wordBits, nil) {
			continue
		}
		c.QuoRem(&quotient, &rest, a, b)
		*a, *b, rest = *b, rest, *a
	}
	return c.GCD(z, a, b)
}

// row is two natural numbers.
type row [2]big.Int

// steps records Euclid's steps as the matrix that takes the pair after them, as a
// column, to the pair before. Its entries are natural, and its determinant is 1.
type steps [2]row

func (r *row) bitLen() int { return max(r[0].BitLen(), r[1].BitLen()) }
func (r *row) size() int   { return max(size(&r[0]), size(&r[1])) }

// leastLeadingWords is the least that is worth reducing apart from the rest of a long pair.
const leastLeadingWords = 4

// reduce takes steps on the pair until another would take a number below 2^floor,
// adds them to taken unless that is nil, and reports whether there were any.
func (c Calculator) reduce(pair *row, floor int, taken *steps) (any bool) {
	leading := pair.size()/2 + 1
	for ; min(pair[0].BitLen(), pair[1].BitLen()) > floor; any = true {
		c.host.Poll()
		n := pair.size()
		if taken == nil {
			leading = n / 3
		}
		var advanced bool
		if dropped := max(n-leading, (2*floor-pair.bitLen())/wordBits); n >= c.gcd && n-dropped >= leastLeadingWords {
			advanced = c.reduceLeading(pair, dropped, floor, taken)
		} else {
			advanced = reduceByOneWord(pair, floor, taken)
		}
		if !advanced && !c.divisionStep(pair, floor, taken) {
			break
		}
	}
	return any
}

// leadingFloor is the floor for what is left of numbers of that length without their lowest bits.
func leadingFloor(length, dropped, floor int) int { return max((length-dropped)/2, floor-dropped) + 1 }

// reduceLeading takes the steps that follow from the pair without its lowest words.
func (c Calculator) reduceLeading(pair *row, dropped, floor int, taken *steps) bool {
	var high, low row
	var m steps
	for i := range pair {
		high[i].Set(above(&pair[i], dropped))
		m[i][i].SetInt64(1)
	}
	if !c.reduce(&high, leadingFloor(pair.bitLen(), dropped*wordBits, floor), &m) {
		return false
	}
	// The low words, a and b, become m11*a - m01*b and m00*b - m10*a. With the
	// complement of b in its place, those differences follow from sums.
	complement := make([]big.Word, dropped)
	copy(complement, pair[1].Bits())
	for i := range complement {
		complement[i] = ^complement[i]
	}
	low[0], low[1] = *below(&pair[0], dropped), *view(complement)
	sums := [1]row{low}
	c.multiplyRows(sums[:], &steps{{m[1][1], m[1][0]}, {m[0][1], m[0][0]}})
	a, b := &pair[0], &pair[1]
	a.Add(raise(a, a.Sub(&high[0], &m[0][1]), dropped), sums[0][0].Add(&sums[0][0], &m[0][1]))
	b.Sub(raise(b, b.Add(&high[1], &m[0][0]), dropped), sums[0][1].Add(&sums[0][1], &m[0][0]))
	if taken != nil && taken[0][1].Sign() == 0 && taken[1][0].Sign() == 0 {
		*taken = m
	} else if taken != nil {
		c.multiplyRows(taken[:], &m)
	}
	return true
}

// divisionStep takes the smaller number from the larger as often as the floor allows.
func (c Calculator) divisionStep(pair *row, floor int, taken *steps) bool {
	larger := 0
	if pair[0].Cmp(&pair[1]) < 0 {
		larger = 1
	}
	var q, r big.Int
	if c.QuoRem(&q, &r, &pair[larger], &pair[1-larger]); r.BitLen() <= floor {
		if q.Sub(&q, one).Sign() == 0 {
			return false
		}
		r.Add(&r, &pair[1-larger])
	}
	pair[larger] = r
	if taken != nil {
		for i := range taken {
			entry := &taken[i][1-larger]
			entry.Add(entry, c.Mul(new(big.Int), &q, &taken[i][larger]))
		}
	}
	return true
}

// multiplyRows replaces each row by its product with m, in new storage.
func (c Calculator) multiplyRows(rows []row, m *steps) {
	long, short := max(rows[0].size(), rows[len(rows)-1].size()), max(m[0].size(), m[1].size())
	words, shorter := long+short+1, min(long, short)
	// With each factor transformed once, and each sum once, half the work is saved.
	if c.transforms(2*long, 2*short) && words <= 8*shorter {
		if plan := c.plan(words, 2*shorter); plan.FactorBytes() <= maxPreparedBytes {
			c.Holding(6*plan.FactorBytes() + plan.ScratchBytes())
			transformRows(plan, words, rows, m)
			return
		}
	}
	var product big.Int
	for i, r := range rows {
		var result row
		for j := range result {
			result[j].Add(c.Mul(&result[j], &r[0], &m[0][j]), c.Mul(&product, &r[1], &m[1][j]))
		}
		rows[i] = result
	}
}

func transformRows(plan ntt.Plan, words int, rows []row, m *steps) {
	var upper, lower, factors preparedRow
	defer upper.release()
	defer lower.release()
	defer factors.release()
	upper.prepare(plan, &m[0])
	lower.prepare(plan, &m[1])
	for i := range rows {
		factors.prepare(plan, &rows[i])
		for j := range rows[i] {
			sum := storage(new(big.Int), words)
			plan.MultiplyAdd(sum, &factors[0], &upper[j], &factors[1], &lower[j])
			rows[i][j].SetBits(sum)
		}
	}
}

type preparedRow [2]ntt.Factor

func (p *preparedRow) prepare(plan ntt.Plan, r *row) {
	p.release()
	for i := range r {
		p[i].Words = r[i].Bits()
		plan.Prepare(&p[i])
	}
}

func (p *preparedRow) release() {
	p[0].Release()
	p[1].Release()
}
