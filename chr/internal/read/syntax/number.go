package syntax

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/gochr/gochr/chr/internal/run/bigmath"
	"github.com/gochr/gochr/internal/term"
)

// ParseNumber reads text that is one number with an optional sign, after
// optional white space. The host is as in Options.
func ParseNumber(text string, host bigmath.Host) (term.Term, bool) {
	l := lexer{text: text, host: host}
	l.skipAny(" \t\n\r\v\f")
	sign := l.peek(0)
	if sign == '-' || sign == '+' {
		l.pos++
	}
	if !isDigit(l.peek(0)) {
		return nil, false
	}
	if l.number(); l.tok.kind != tokNumber || l.pos < len(text) {
		return nil, false
	}
	if sign == '-' {
		return negate(l.tok.value), true
	}
	return l.tok.value, true
}

// negate returns -n for a number that is not negative.
func negate(n term.Term) term.Term {
	switch n := n.(type) {
	case term.Int:
		return -n
	case *term.BigInt:
		return term.Integer(new(big.Int).Neg(n.Value()))
	case *term.Rational:
		return (*term.Rational)(new(big.Rat).Neg(n.Value()))
	}
	return -n.(term.Float)
}

func (l *lexer) number() {
	l.tok.kind = tokNumber
	start := l.pos
	if l.text[start] == '0' && l.zeroPrefixed() {
		return
	}
	digits := l.digits(10)
	switch c := l.peek(0); {
	case c == '\'' && len(digits) <= 2:
		if base, _ := strconv.Atoi(digits); 2 <= base && base <= 36 && digitValue(l.peek(1)) < base {
			l.pos++
			l.tok.value = l.integer(l.digits(base), base)
			return
		}
	case c == '.' && isDigit(l.peek(1)), l.exponentLength() > 0:
		l.float(start, digits)
		return
	case c == 'r' && isDigit(l.peek(1)):
		l.pos++
		l.fraction(start, digits)
		return
	}
	l.tok.value = l.integer(digits, 10)
}

// fraction reads the denominator of a number such as 1r3.
func (l *lexer) fraction(start int, numerator string) {
	c := l.calculator()
	x, y := c.Parse(numerator, 10), c.Parse(l.digits(10), 10)
	if y.Sign() == 0 {
		l.fail(start, "illegal_number", "%s divides by zero", abbreviate(l.text[start:l.pos]))
		return
	}
	var num, den big.Int
	c.Cancel(&num, &den, x, y)
	l.tok.value = term.Fraction(&num, &den)
}

// zeroPrefixed reads 0'c, 0x, 0o or 0b, if that is what comes.
func (l *lexer) zeroPrefixed() bool {
	var base int
	switch l.peek(1) {
	case '\'':
		l.characterCode()
		return true
	case 'x':
		base = 16
	case 'o':
		base = 8
	case 'b':
		base = 2
	}
	if digitValue(l.peek(2)) >= base {
		return false
	}
	l.pos += 2
	l.tok.value = l.integer(l.digits(base), base)
	return true
}

func (l *lexer) characterCode() {
	start := l.pos
	l.pos += 2
	r, size := l.char()
	ok := size > 0
	switch {
	case r == '\\':
		r, ok = l.escape()
	case r == '\'' && l.peek(1) == '\'':
		l.pos += 2
	default:
		l.pos += size
	}
	if !ok && l.tok.kind != tokError {
		l.fail(start, "illegal_number", "0' must be followed by a character")
	}
	l.tok.value = term.Int(r)
}

// digits reads digits in groups, as in 1_000_000, and returns them joined.
func (l *lexer) digits(base int) string {
	start, grouped := l.pos, false
	for {
		for digitValue(l.peek(0)) < base {
			l.pos++
		}
		gap := l.groupSeparatorLength(base)
		if gap == 0 {
			break
		}
		l.pos += gap
		grouped = true
	}
	if !grouped {
		return l.text[start:l.pos]
	}
	return strings.Join(strings.Fields(strings.ReplaceAll(l.text[start:l.pos], "_", " ")), "")
}

// groupSeparatorLength takes a space as a separator only before exactly three
// digits, so that the forgotten comma in [1 2] is an error and not 12.
func (l *lexer) groupSeparatorLength(base int) int {
	switch l.peek(0) {
	case '_':
		rest := strings.TrimLeft(l.text[l.pos+1:], " \t\r\n")
		if rest != "" && digitValue(rest[0]) < base {
			return len(l.text) - len(rest) - l.pos
		}
	case ' ':
		if base == 10 && isDigit(l.peek(1)) && isDigit(l.peek(2)) && isDigit(l.peek(3)) && !isDigit(l.peek(4)) {
			return 1
		}
	}
	return 0
}

// exponentLength measures the e and sign of an exponent, if one comes.
func (l *lexer) exponentLength() int {
	if l.peek(0)|0x20 != 'e' {
		return 0
	}
	n := 1
	if l.peek(1) == '+' || l.peek(1) == '-' {
		n++
	}
	if !isDigit(l.peek(n)) {
		return 0
	}
	return n
}

// float reads the rest of a float whose integer part is whole.
func (l *lexer) float(start int, whole string) {
	const decimal = "0123456789"
	from := l.pos
	if l.peek(0) == '.' {
		l.pos++
		l.skipAny(decimal)
		if l.specialFloat("Inf", math.Inf(1)) || l.specialFloat("NaN", term.NaN) {
			return
		}
	}
	if n := l.exponentLength(); n > 0 {
		l.pos += n
		l.skipAny(decimal)
	}
	f, err := strconv.ParseFloat(whole+l.text[from:l.pos], 64)
	if err != nil {
		l.fail(start, "illegal_number", "%s is too large for a float", abbreviate(l.text[start:l.pos]))
	}
	l.tok.value = term.Float(f)
}

func (l *lexer) specialFloat(suffix string, value float64) bool {
	if !strings.HasPrefix(l.text[l.pos:], suffix) {
		return false
	}
	l.pos += len(suffix)
	l.tok.value = term.Float(value)
	return true
}

func (l *lexer) calculator() bigmath.Calculator {
	if l.host == nil {
		return bigmath.Unlimited()
	}
	return bigmath.For(l.host)
}

func (l *lexer) integer(digits string, base int) term.Term {
	if len(digits) < 64 {
		if n, err := strconv.ParseInt(digits, base, 64); err == nil {
			return term.Int(n)
		}
	}
	return term.Integer(l.calculator().Parse(digits, base))
}

// FormatFloat returns the shortest text that reads back as f.
func FormatFloat(f float64) string {
	switch {
	case math.IsNaN(f):
		return "1.5NaN"
	case math.IsInf(f, 1):
		return "1.0Inf"
	case math.IsInf(f, -1):
		return "-1.0Inf"
	}
	if size := math.Abs(f); size == 0 || 1e-4 <= size && size < 1e15 {
		return withPoint(strconv.FormatFloat(f, 'f', -1, 64))
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(f, 'e', -1, 64), "e")
	return withPoint(mantissa) + "e" + exponent[:1] + strings.TrimLeft(exponent[1:], "0")
}

func withPoint(digits string) string {
	if strings.Contains(digits, ".") {
		return digits
	}
	return digits + ".0"
}
