package chr_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/jit/execmem"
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
	// A region has no reserve of swap space ("nr"), unlike the mappings of Go's heap.
	for line := range strings.Lines(string(maps)) {
		if strings.HasPrefix(line, "VmFlags:") && strings.Contains(line, " hg") && !strings.Contains(line, " nr") {
			t.Errorf("a mapping that is no region asks for huge pages: %q", line)
		}
	}
	runtime.KeepAlive(sys)
}

func TestBuildFor32BitsSaysWhatIsNeeded(t *testing.T) {
	if testing.Short() {
		t.Skip("this compiles part of the standard library")
	}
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
