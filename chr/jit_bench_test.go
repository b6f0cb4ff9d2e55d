package chr_test

import (
	"fmt"
	"runtime"
	"runtime/metrics"
	"testing"

	"github.com/gochr/gochr/chr"
)

// BenchmarkCollectionBesideClones reports how long Go's collector waits for the
// goroutines to stop.
func BenchmarkCollectionBesideClones(b *testing.B) {
	stopping := func() *metrics.Float64Histogram {
		samples := []metrics.Sample{{Name: "/sched/pauses/stopping/gc:seconds"}}
		metrics.Read(samples)
		return samples[0].Value.Float64Histogram()
	}
	for name, mode := range map[string]chr.JIT{"off": chr.JITOff, "always": chr.JITAlways} {
		b.Run(name, func(b *testing.B) {
			defer spinClones(b, mode)()
			before := stopping()
			for b.Loop() {
				runtime.GC()
			}
			after := stopping()
			var waits []float64
			for n, count := range after.Counts {
				for range count - before.Counts[n] {
					waits = append(waits, after.Buckets[n+1]*1e6)
				}
			}
			b.ReportMetric(waits[len(waits)/2], "median-µs")
			b.ReportMetric(waits[len(waits)-1], "longest-µs")
		})
	}
}

// BenchmarkSieveGuards runs one program with its guard in four wordings.
func BenchmarkSieveGuards(b *testing.B) {
	for _, guard := range []string{"N mod D =:= 0", "0 is N mod D", "N rem D =:= 0", "R is N mod D, R == 0"} {
		b.Run(guard, func(b *testing.B) {
			sys := newSystem(b, chr.Config{}, fmt.Sprintf(`
				:- use_module(library(chr)).
				:- chr_constraint upto/1, prime/1.
				upto(1) <=> true.
				upto(N) <=> prime(N), M is N-1, upto(M).
				prime(D) \ prime(N) <=> %s | true.`, guard))
			for b.Loop() {
				wantAnswers(b, sys, "true", `\+ \+ upto(5000)`)
			}
		})
	}
}
