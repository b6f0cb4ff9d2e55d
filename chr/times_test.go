package chr_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/gochr/gochr/chr"
)

func TestTimesCompareExactly(t *testing.T) {
	const rules = `
		before(A, B) :- A < B, B > A, A =< B, \+ A >= B, A =\= B, A @< B, msort([B, A], [A, B]), B is max(A, B), A is min(B, A).`
	for _, jit := range []chr.JIT{chr.JITOff, chr.JITAlways} {
		sys := newSystem(t, chr.Config{JIT: jit}, rules)
		r := rand.New(rand.NewPCG(1, 2))
		for _, seconds := range []int64{0, 1, 1 << 22, 1 << 23, 1740826800, -1740826800, 1 << 31, 1 << 33, 253402300799, -62135596800, 1 << 50} {
			for _, micros := range []int64{0, 1953, 500000, 140000, 31, r.Int64N(1e6), r.Int64N(1e6), r.Int64N(1e6)} {
				at := time.Unix(seconds, micros*1000)
				for _, d := range []time.Duration{1, 10, 100, 125, 500, 1000} {
					if err := sys.Post(t.Context(), "T = ?, before(?, T), before(T, ?), T =:= ?", at, at.Add(-d), at.Add(d), at); err != nil {
						t.Fatalf("%v and %v to each side: %v", at, d, err)
					}
				}
			}
		}
	}
}

func TestTimesAndDurationsKeepTheirTerms(t *testing.T) {
	sys, at := newSystem(t, chr.Config{}, ""), time.Unix(1740826800, 123456000)
	wantAnswers(t, sys, "T = 1740826800.123456", "T = ?", at)
	wantAnswers(t, sys, "D = 1000000000", "D = ?", time.Second)
	wantAnswers(t, sys, "true", "1r10 =:= 0.1, 1r3 =:= 1/3.0, 10000000000r3 =:= float(10000000000r3), ? =:= 1740826800123456r1000000", at)
	wantAnswers(t, sys, "true", "? + ? =:= ?", at.UnixNano(), 10*time.Nanosecond, at.Add(10).UnixNano())
}
