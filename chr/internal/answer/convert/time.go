package convert

import (
	"math"
	"math/big"
	"reflect"
	"time"

	"github.com/gochr/gochr/internal/term"
)

// A time is its seconds since 1970, as get_time/1 gives them. At present dates a float
// is exact only to about a microsecond, so a finer time becomes a rational.

var (
	timeType    = reflect.TypeFor[time.Time]()
	nanoseconds = big.NewInt(int64(time.Second))
)

// maxSeconds is far from where time.Time overflows.
const maxSeconds = 1 << 60

// Before fineSeconds, which is in 2038, term.Stamp takes the float of any microsecond for just that microsecond.
// For a later time, encodeTime must ask it.
const fineSeconds = 1 << 31

func isTime(t reflect.Type) bool { return t.Kind() == reflect.Struct && t.ConvertibleTo(timeType) }

func encodeTime(t time.Time) term.Term {
	stamp := term.Float(float64(t.Unix()) + float64(t.Nanosecond())/1e9)
	back, ok := timeOf(stamp)
	fits := ok && back.Equal(t)
	if fits && (t.Nanosecond() == 0 || math.Abs(float64(stamp)) < fineSeconds) {
		return stamp
	}
	n := big.NewInt(t.Unix())
	n.Add(n.Mul(n, nanoseconds), big.NewInt(int64(t.Nanosecond())))
	exact := new(big.Rat).SetFrac(n, nanoseconds)
	if fits && term.Stamp(float64(stamp)).Cmp(exact) == 0 {
		return stamp
	}
	return term.Fraction(exact.Num(), exact.Denom())
}

// timeOf rounds a float to the nearest microsecond, and another number down to a
// nanosecond. It fails if the number is out of range.
func timeOf(number term.Term) (_ time.Time, ok bool) {
	if stamp, ok := number.(term.Float); ok {
		seconds, part := math.Modf(float64(stamp))
		return time.Unix(int64(seconds), int64(math.Round(part*1e6))*1000).UTC(), math.Abs(seconds) <= maxSeconds
	}
	exact, _ := ratOf(number)
	seconds, part := new(big.Int).DivMod(exact.Num(), exact.Denom(), new(big.Int))
	part.Div(part.Mul(part, nanoseconds), exact.Denom())
	return time.Unix(seconds.Int64(), part.Int64()).UTC(), seconds.CmpAbs(big.NewInt(maxSeconds)) <= 0
}

// decodeTime also takes the text that JSON has for a time.
func (d *decoder) decodeTime(t term.Term, dest reflect.Value) *Mismatch {
	var value time.Time
	var ok bool
	switch t.(type) {
	case term.Float, term.Int, *term.BigInt, *term.Rational:
		value, ok = timeOf(t)
	default:
		text, isText := d.text(t)
		ok = isText && value.UnmarshalText([]byte(text)) == nil
	}
	if !ok {
		return d.expected("time", "a time in seconds since 1970, or in the form of RFC 3339", t)
	}
	dest.Set(reflect.ValueOf(value).Convert(dest.Type()))
	return nil
}
