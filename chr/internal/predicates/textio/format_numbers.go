package textio

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"unicode"

	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

const defaultPrecision = 6

// maxQuickPrecision bounds the digits that are made in one piece, beyond the memory limit's reach.
const maxQuickPrecision = 100

// integer performs ~d, ~D, ~I, ~r and ~R.
func (f *formatter) integer(d directive) {
	w := f.argument()
	if w.IsInt() && d == (directive{'d', -1}) {
		f.printInt(w.Int())
		return
	}
	if w = f.m.Arith.Eval(&f.m.Heap, w); !f.m.IsInteger(w) {
		panic(f.badArgument(d, w))
	}
	switch d.letter {
	case 'r':
		f.print(f.magnitude(w, needRadix(d)))
	case 'R':
		f.print(strings.ToUpper(f.magnitude(w, needRadix(d))))
	case 'I':
		f.print(group(f.magnitude(w, 10), d.numberOr(3), '_'))
	default:
		f.scaled(f.magnitude(w, 10), d.numberOr(0), d.letter == 'D')
	}
}

func needRadix(d directive) int {
	radix := d.numberOr(8)
	if radix < 2 || radix > 36 {
		panic(term.DomainError("radix", term.Int(radix)))
	}
	return radix
}

// magnitude prints the sign of an integer and returns its digits.
func (f *formatter) magnitude(w heap.Word, radix int) string {
	var text string
	if w.IsInt() {
		text = strconv.FormatInt(w.Int(), radix)
	} else {
		text = arith.Digits(&f.m.Heap, f.m.Big(w, new(big.Int)), radix)
	}
	digits, negative := strings.CutPrefix(text, "-")
	if negative {
		f.print("-")
	}
	return digits
}

// scaled prints digits with a point before the last few.
func (f *formatter) scaled(digits string, decimals int, grouped bool) {
	point := max(len(digits)-decimals, 0)
	switch {
	case point == 0:
		f.print("0")
	case grouped:
		f.print(group(digits[:point], 3, ','))
	default:
		f.print(digits[:point])
	}
	f.decimals(decimals-len(digits), digits[point:], 0)
}

// decimals prints a point and digits between two runs of zeros, unless there
// would be nothing after the point.
func (f *formatter) decimals(leadingZeros int, digits string, trailingZeros int) {
	if digits != "" || trailingZeros > 0 {
		f.print(".")
		f.repeat('0', leadingZeros)
		f.print(digits)
		f.repeat('0', trailingZeros)
	}
}

// group separates digits into groups of a size, counted from the right.
func group(digits string, size int, separator byte) string {
	var text strings.Builder
	for i := range len(digits) {
		if i > 0 && size > 0 && (len(digits)-i)%size == 0 {
			text.WriteByte(separator)
		}
		text.WriteByte(digits[i])
	}
	return text.String()
}

// float performs ~e, ~f and ~g as C does, but exactly for integers of any size
// and for fractions.
func (f *formatter) float(d directive) {
	w := f.m.Arith.Eval(&f.m.Heap, f.argument())
	style, precision := unicode.ToLower(d.letter), d.numberOr(defaultPrecision)
	if f.m.IsFloat(w) && style != 'g' && precision <= maxQuickPrecision && math.Abs(f.m.Float(w)) <= math.MaxFloat64 {
		var room [64]byte
		f.printBytes(strconv.AppendFloat(room[:0], f.m.Float(w), byte(d.letter), precision, 64))
		return
	}
	n, finite := f.decimalOf(w, precision)
	switch {
	case !finite:
	case style == 'f':
		f.fixed(n.round(n.point+precision), precision)
	case style == 'e':
		f.scientific(n.round(precision+1), precision, d.letter)
	default:
		f.general(n, max(precision, 1), d.letter-'g'+'e')
	}
}

// decimal is a number without its sign: 0.digits times ten to the point. The
// digits neither start nor end with a zero; zero has none, and point 1.
type decimal struct {
	digits string
	point  int
}

// decimalOf prints the sign of a number and returns the rest, or prints all of
// a number that is not finite.
func (f *formatter) decimalOf(w heap.Word, precision int) (n decimal, finite bool) {
	if f.m.IsInteger(w) {
		digits := f.magnitude(w, 10)
		return decimal{strings.TrimRight(digits, "0"), len(digits)}, true
	}
	if f.m.IsFraction(w) {
		return f.fractionDecimal(w, precision), true
	}
	x := f.m.Float(w)
	if math.IsNaN(x) {
		f.print("nan")
		return n, false
	}
	if math.Signbit(x) {
		f.print("-")
	}
	if math.IsInf(x, 0) {
		f.print("inf")
		return n, false
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'e', exactDigits(x), 64), "e")
	power, _ := strconv.Atoi(exponent)
	return decimal{strings.TrimRight(mantissa[:1]+mantissa[2:], "0"), power + 1}, true
}

// fractionDecimal is decimalOf for a fraction, with more than precision digits
// both after the point and after the first. A last digit 1 stands for the rest,
// so that halves round away from zero, as they do in SWI-Prolog.
func (f *formatter) fractionDecimal(w heap.Word, precision int) decimal {
	num, den := f.m.Parts(w)
	places := precision + 3 + max(den.BitLen()-num.BitLen(), 0)/3
	scale := f.m.NewStruct(term.Intern("^"), heap.Int(10), heap.Int(int64(places)))
	scaled := f.m.NewStruct(term.Intern("truncate"), f.m.NewStruct(term.Intern("*"), w, scale))
	digits := f.magnitude(f.m.Arith.Eval(&f.m.Heap, scaled), 10)
	return decimal{digits + "1", len(digits) - places}
}

// exactDigits returns enough digits to write x exactly. It is an integer of 53
// bits, or 16 digits, doubled or halved some times, each adding at most a digit.
func exactDigits(x float64) int {
	_, exponent := math.Frexp(x)
	return 16 + max(exponent-53, 53-exponent)
}

// round keeps so many digits, rounding half to even.
func (n decimal) round(keep int) decimal {
	if keep >= len(n.digits) {
		return n
	}
	if keep < 0 {
		return decimal{point: 1}
	}
	kept, dropped := n.digits[:keep], n.digits[keep:]
	if odd := keep > 0 && kept[keep-1]%2 == 1; dropped < "5" || dropped == "5" && !odd {
		return decimal{strings.TrimRight(kept, "0"), n.point}
	}
	if kept = strings.TrimRight(kept, "9"); kept == "" {
		return decimal{"1", n.point + 1}
	}
	last := len(kept) - 1
	return decimal{kept[:last] + string(rune(kept[last]+1)), n.point}
}

// fixed prints n, which has no more decimals than precision, with that many.
func (f *formatter) fixed(n decimal, precision int) {
	if n.digits == "" {
		n.point = 1
	}
	whole := min(max(n.point, 0), len(n.digits))
	f.print(n.digits[:whole])
	f.repeat('0', max(n.point, 1)-whole)
	leadingZeros := max(-n.point, 0)
	f.decimals(leadingZeros, n.digits[whole:], precision-leadingZeros-len(n.digits[whole:]))
}

func (f *formatter) scientific(n decimal, precision int, letter rune) {
	f.fixed(decimal{n.digits, 1}, precision)
	f.print(fmt.Sprintf("%c%+03d", letter, n.point-1))
}

// general prints at most so many significant digits, in the shorter notation.
func (f *formatter) general(n decimal, significant int, letter rune) {
	const leastFixedPoint = -3 // 0.0001
	if n = n.round(significant); n.point < leastFixedPoint || n.point > significant {
		f.scientific(n, len(n.digits)-1, letter)
	} else {
		f.fixed(n, max(len(n.digits)-n.point, 0))
	}
}
