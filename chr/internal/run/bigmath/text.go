package bigmath

import (
	"bytes"
	"math"
	"math/big"
	"math/bits"
	"strings"
)

// halving cuts a numeral in halves, again and again, until math/big is quicker.
// The base is odd<<twos, and the powers of two are handled by shifts.
type halving struct {
	base int
	twos uint
	// A part at level i has leafDigits<<i digits, and powers[i] is odd to that power.
	leafDigits int
	powers     []*big.Int
}

func (c Calculator) newHalving(digits, base, leafWords int) halving {
	h := halving{base: base, twos: uint(bits.TrailingZeros(uint(base))), leafDigits: digits}
	levels := 0
	for ; h.leafDigits > 1 && wordsFor(h.leafDigits, base) > leafWords; levels++ {
		h.leafDigits = (h.leafDigits + 1) / 2
	}
	for power, exponent := big.NewInt(int64(base>>h.twos)), h.leafDigits; len(h.powers) < levels; exponent = 2 {
		power = c.Exp(new(big.Int), power, exponent)
		h.powers = append(h.powers, power)
	}
	return h
}

// wordsFor returns the size of a number of so many digits, or a little more.
func wordsFor(digits, base int) int {
	return int(float64(digits)*math.Log2(float64(base)))/wordBits + 2
}

// Text is x.Text(base).
func (c Calculator) Text(x *big.Int, base int) string {
	if size(x) < c.text {
		return x.Text(base)
	}
	digits := int(float64(x.BitLen())/math.Log2(float64(base))) + 2
	if c = c.Holding(2 * int64(digits)); base&(base-1) == 0 {
		return c.bitText(x, bits.TrailingZeros(uint(base)))
	}
	c = c.holdingWords(3 * size(x))
	w := writer{halving: c.newHalving(digits, base, c.text/2)}
	for level, power := range w.powers {
		var d *divisor
		c, d = c.newDivisor(power, wordsFor(w.leafDigits<<level, base)+1, 1<<(len(w.powers)-1-level))
		defer d.release()
		w.divisors = append(w.divisors, d)
	}
	// There is one more place, for the sign.
	text := bytes.Repeat([]byte{'0'}, 1+w.leafDigits<<len(w.powers))
	w.write(c, text[1:], view(x.Bits()), len(w.powers))
	start := len(text) - len(bytes.TrimLeft(text, "0"))
	if x.Sign() < 0 {
		start--
		text[start] = '-'
	}
	return string(text[start:])
}

// bitText is Text for digits of so many bits.
func (c Calculator) bitText(x *big.Int, width int) string {
	const symbols = "0123456789abcdefghijklmnopqrstuv"
	var text strings.Builder
	digits := (x.BitLen() + width - 1) / width
	if text.Grow(1 + digits); x.Sign() < 0 {
		text.WriteByte('-')
	}
	for i := digits - 1; i >= 0; i-- {
		if i%pollWords == 0 {
			c.host.Poll()
		}
		text.WriteByte(symbols[leadingWord(x.Bits(), i*width)&(1<<width-1)])
	}
	return text.String()
}

type writer struct {
	halving
	divisors []*divisor
	leaf     []byte
}

// write puts x at the end of text, which is a part at that level and full of zeros.
func (w *writer) write(c Calculator, text []byte, x *big.Int, level int) {
	if level == 0 {
		c.host.Poll()
		w.leaf = x.Append(w.leaf[:0], w.base)
		copy(text[len(text)-len(w.leaf):], w.leaf)
		return
	}
	half := len(text) / 2
	var high, low, scratch big.Int
	shift := w.twos * uint(half)
	w.divisors[level-1].divide(c, &high, &low, scratch.Rsh(x, shift))
	low.Add(low.Lsh(&low, shift), LowBits(&scratch, x, shift))
	w.write(c, text[:half], &high, level-1)
	w.write(c, text[half:], &low, level-1)
}

// parseWords is the size from which halving beats math/big's quadratic reading.
const parseWords = 64

// Parse returns the number that has these digits, all of which are valid in the base.
func (c Calculator) Parse(digits string, base int) *big.Int {
	c = c.holdingWords(4 * wordsFor(len(digits), base))
	h := c.newHalving(len(digits), base, min(parseWords, c.text))
	return h.parse(c, digits, len(h.powers))
}

func (h *halving) parse(c Calculator, digits string, level int) *big.Int {
	if level == 0 {
		c.host.Poll()
		x, _ := new(big.Int).SetString(digits, h.base)
		return x
	}
	half := h.leafDigits << (level - 1)
	if len(digits) <= half {
		return h.parse(c, digits, level-1)
	}
	x := c.Mul(new(big.Int), h.parse(c, digits[:len(digits)-half], level-1), h.powers[level-1])
	return x.Add(x.Lsh(x, h.twos*uint(half)), h.parse(c, digits[len(digits)-half:], level-1))
}
