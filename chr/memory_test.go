package chr_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"reflect"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/chr/internal/compile/jit/execmem"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/testsize"
)

const itemRules = `
:- use_module(library(chr)).
:- chr_constraint item/2, drop/1.
drop(K), item(K, _) <=> true.
items(0) :- !.
items(N) :- item(N, f(N, N, N)), M is N - 1, items(M).
depth(0, 0) :- !.
depth(N, D) :- M is N - 1, ( depth(M, E) ; E = 0 ), D is E + 1.
`

func memStats() (stats runtime.MemStats) {
	runtime.ReadMemStats(&stats)
	return stats
}

func regionsInUse() int {
	count, spare := heap.Regions()
	return count - spare
}

// settle frees the regions of the systems that earlier tests have dropped.
func settle(t *testing.T) {
	t.Helper()
	for tries := 0; regionsInUse() > 0; tries++ {
		if tries == 1000 {
			t.Fatalf("%d regions are still in use", regionsInUse())
		}
		runtime.GC()
		time.Sleep(5 * time.Millisecond)
	}
}

func TestGoSeesAtMostTwiceWhatIsUsed(t *testing.T) {
	sys := newSystem(t, chr.Config{}, itemRules)
	before, forced := liveBytes(), memStats().NumForcedGC
	must(t, sys.Post(t.Context(), "items(200000)"))
	must(t, sys.Post(t.Context(), `\+ \+ (numlist(1, 10000000, _), depth(500000, _))`))
	if n := memStats().NumForcedGC - forced; n > 0 {
		t.Errorf("%d collections were forced", n)
	}
	var out struct{ Used int64 }
	must(t, sys.QuerySolution(t.Context(), "statistics(globalused, Used)").Scan(&out))
	if seen := liveBytes() - before; out.Used < 10<<20 || seen > 2*out.Used {
		t.Errorf("Go sees %d bytes for a store of %d", seen, out.Used)
	}
	runtime.KeepAlive(sys)
}

func TestIdleClonesStaySmall(t *testing.T) {
	settle(t)
	base := newSystem(t, chr.Config{}, itemRules)
	for name, work := range map[string]func(*chr.System) error{
		"a query": func(sys *chr.System) error { return sys.QuerySolution(t.Context(), "numlist(1, 20000, _)").Err() },
		"a post":  func(sys *chr.System) error { return sys.Post(t.Context(), "numlist(1, 20000, _), depth(20000, _)") },
	} {
		before := liveBytes()
		clones := make([]*chr.System, 100)
		for i := range clones {
			var err error
			clones[i], err = base.Clone()
			must(t, err)
			must(t, work(clones[i]))
		}
		if each := (liveBytes() - before) / int64(len(clones)); each > 500_000 || regionsInUse() > 0 {
			t.Errorf("after %s each clone holds %d bytes, and all hold %d regions", name, each, regionsInUse())
		}
		runtime.KeepAlive(clones)
	}
}

// Go's collector cannot see a region, so it would have no reason to run.
func TestDroppedSystemsAreFreedUnasked(t *testing.T) {
	settle(t)
	base := newSystem(t, chr.Config{}, itemRules)
	must(t, base.Post(t.Context(), "functor(T, f, 2000000), item(0, T)"))
	const clones = 60
	most := 0
	for range clones {
		_, err := base.Clone()
		must(t, err)
		most = max(most, regionsInUse())
		// Cleanups run on a goroutine of their own.
		time.Sleep(time.Millisecond)
	}
	if most > clones/2 {
		t.Errorf("%d of %d dropped clones held their memory at once", most, clones)
	}
}

func TestNoAdviceIsLeftOnGoHeap(t *testing.T) {
	sys := newSystem(t, chr.Config{}, itemRules)
	must(t, sys.Post(t.Context(), "items(100000), depth(500000, _)"))
	maps, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	// A mapping counts as Go's heap if it lies near one of Go's objects: an emulator has
	// mappings of its own further off. The machine's regions may lie near too, and are
	// told apart by the flag "nr" (no reserve of swap space).
	const near = 64 << 30
	object, isNear, seen := int64(reflect.ValueOf(sys).Pointer()), false, false
	for line := range strings.Lines(string(maps)) {
		var start, end int64
		if _, err := fmt.Sscanf(line, "%x-%x", &start, &end); err == nil {
			isNear = start-near < object && object < end+near
		} else if isNear && strings.HasPrefix(line, "VmFlags:") {
			if seen = true; strings.Contains(line, " hg") && !strings.Contains(line, " nr") {
				t.Errorf("a part of Go's heap asks for huge pages: %q", line)
			}
		}
	}
	if !seen {
		t.Error("Go's heap is not among the mappings")
	}
	runtime.KeepAlive(sys)
}

func TestBuildFor32BitsSaysWhatIsNeeded(t *testing.T) {
	testsize.SkipUnlessLong(t, "it compiles part of the standard library")
	build := exec.CommandContext(t.Context(), "go", "build", "../...")
	if build.Err != nil {
		t.Skip(build.Err)
	}
	build.Env = append(os.Environ(), "GOOS=linux", "GOARCH=386")
	if out, _ := build.CombinedOutput(); !strings.Contains(string(out), "gochr needs a 64-bit processor") || strings.Contains(string(out), "overflows") {
		t.Errorf("the build says: %s", out)
	}
}

// Each version has other code, and runs it as machine code where there is that.
func TestReplacedCodeIsFreed(t *testing.T) {
	const warmUp, reloads = 30, 120
	version := func(n int) string {
		text := counterRules + ":- dynamic rate/1.\n"
		for i := range 20 {
			text += fmt.Sprintf("total(T) ==> T =:= %d | rate(_).\nrate(R) :- R is %d.\n", -1-i, n+i)
		}
		return text + fmt.Sprintf("run :- forall(between(1, 5, _), rate(_)), add(%d).", n)
	}
	for name, reload := range map[string]func(*chr.System, context.Context, string, string) error{
		"Update": (*chr.System).Update, "ConsultString": (*chr.System).ConsultString,
	} {
		sys := newSystem(t, chr.Config{JIT: chr.JITAlways}, version(0))
		must(t, sys.Post(t.Context(), "total(0)"))
		// Code is freed in batches, so the least of several readings counts.
		least := func(from, to int) (goBytes, codeBytes int64) {
			goBytes, codeBytes = math.MaxInt64, math.MaxInt64
			for n := from; n < to; n++ {
				must(t, reload(sys, t.Context(), "rules", version(n)))
				must(t, sys.Post(t.Context(), "run"))
				if n >= to-warmUp/2 {
					goBytes = min(goBytes, liveBytes())
					time.Sleep(time.Millisecond)
					codeBytes = min(codeBytes, int64(execmem.Used()))
				}
			}
			return goBytes, codeBytes
		}
		goBefore, codeBefore := least(0, warmUp)
		goAfter, codeAfter := least(warmUp, warmUp+reloads)
		if goEach, codeEach := (goAfter-goBefore)/reloads, (codeAfter-codeBefore)/reloads; goEach > 5000 || codeEach > 20000 {
			t.Errorf("each %s leaves %d bytes on Go's heap, and %d of machine code", name, goEach, codeEach)
		}
		runtime.KeepAlive(sys)
	}
}

// residentBytes returns a figure of /proc/self/status.
func residentBytes(b *testing.B, name string) (bytes float64) {
	_, rest, _ := strings.Cut(string(readFile(b, "/proc/self/status")), name+":")
	_, err := fmt.Sscan(rest, &bytes)
	must(b, err)
	return bytes * 1024
}

// BenchmarkPeakMemory reports by how many times its limit a system makes the
// process grow, on goals that reach the limit or come near it.
func BenchmarkPeakMemory(b *testing.B) {
	const limit = 64 << 20
	for _, c := range []struct{ name, goal string }{
		{"string_concat", `doubled(99, "a", _)`},
		{"split_string", `doubled(22, "abc,", _S), split_string(_S, ",", "", _)`},
		{"term_to_atom/write", "numlist(1, 2000000, _L), term_to_atom(_L, _)"},
		{"term_to_atom/read", `doubled(22, "1,", _S), atomic_list_concat(['[', _S, '1]'], _A), term_to_atom(_, _A)`},
		{"format", `numlist(1, 2000000, _L), format(atom(_), "~w", [_L])`},
		{"Scan", "numlist(1, 3000000, L)"},
		{"throw", "numlist(1, 1500000, _L), throw(_L)"},
		{"findall", "findall(x, repeat, _)"},
		{"assertz", "between(1, inf, _I), assertz(f(_I, _I)), f(_, _I), f(_I, _), fail"},
	} {
		b.Run(c.name, func(b *testing.B) {
			var most float64
			for b.Loop() {
				sys := newSystem(b, chr.Config{MaxMemory: limit}, `
					doubled(0, S, S) :- !.
					doubled(N, S, Last) :- string_concat(S, S, T), M is N - 1, doubled(M, T, Last).`)
				// The second collection comes after the cleanups that the first has started.
				for range 2 {
					debug.FreeOSMemory()
					time.Sleep(20 * time.Millisecond)
				}
				// This makes Linux forget the peak so far.
				if err := os.WriteFile("/proc/self/clear_refs", []byte("5"), 0); err != nil {
					b.Skip(err)
				}
				before := residentBytes(b, "VmRSS")
				if err := sys.QuerySolution(b.Context(), c.goal).Scan(new(struct{ L []int32 })); err != nil {
					wantIs(b, err, chr.ErrResource)
				}
				most = max(most, residentBytes(b, "VmHWM")-before)
			}
			b.ReportMetric(most/limit, "limits")
		})
	}
}
