//go:build unix

package main

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/gochr/gochr/internal/testsize"
)

var kills = flag.Int("kills", testsize.Pick(8, 20), "how many runs TestStateSurvivesKills kills")

// Each run adds one to every cell, so a half-saved state would show. Two runs that are
// not killed measure how long a run takes, in all and after its last goal. The others
// are killed at a random moment within one of those two spans.
func TestStateSurvivesKills(t *testing.T) {
	inFolderWith(t, map[string]string{"cells.pl": `
:- use_module(library(chr)).
:- chr_constraint cells/1, step/0.
cells(L), step <=> maplist(succ, L, M), cells(M).
fill :- length(L, 50000), maplist(=(0), L), cells(L).
show :- find_chr_constraint(cells(L)), length(L, 50000), sort(L, [N]), print(N).
`})
	gochr(t, "", "--state", "s", "-g", "fill", "cells.pl").expect(t, result{})
	start := func(untilGoal bool) (*exec.Cmd, time.Time) {
		process := selfCommand("--state", "s", "-g", "step, nl", "cells.pl")
		process.Env = append(os.Environ(), asCommand+"=1")
		out, _ := process.StdoutPipe()
		if err := process.Start(); err != nil {
			t.Fatal(err)
		}
		if untilGoal {
			out.Read(make([]byte, 1))
		}
		return process, time.Now()
	}
	var spans [2]time.Duration
	for i := range spans {
		process, began := start(i == 1)
		process.Wait()
		spans[i] = time.Since(began)
	}
	r, count, midway := rand.New(rand.NewPCG(14, 3)), len(spans), 0
	for killed := 0; killed < *kills; {
		i := r.IntN(2)
		process, _ := start(i == 1)
		time.Sleep(time.Duration(r.Int64N(int64(spans[i]))))
		process.Process.Kill()
		finished := process.Wait() == nil
		if finished {
			spans[i] -= spans[i] / 10
		} else {
			killed++
		}
		if _, err := os.Stat("s.new"); err == nil {
			midway++
		}
		got := gochr(t, "", "--state", "s", "-g", "show", "cells.pl")
		if finished || got.stdout != fmt.Sprint(count) {
			count++
		}
		if got.expect(t, result{stdout: fmt.Sprint(count)}); t.Failed() {
			return
		}
	}
	t.Logf("%d of %d kills came while the new file was being written", midway, *kills)
}

func TestSavingKeepsLinksAndPermissions(t *testing.T) {
	inFolderWith(t, map[string]string{"tally.pl": tally})
	if err := errors.Join(os.Mkdir("data", 0o777), os.Symlink("data/real", "s")); err != nil {
		t.Fatal(err)
	}
	withTally(t, "", "-g", "total(1), working_directory(_, data)").expect(t, result{})
	if err := os.Chmod("data/real", 0o660); err != nil {
		t.Fatal(err)
	}
	withTally(t, "", "-g", "pay(1)").expect(t, result{})
	gochr(t, "", "--state", "data/real", "-g", "show", "tally.pl").expect(t, result{stdout: "2-[]\n"})
	if info, err := os.Stat("data/real"); err != nil || info.Mode().Perm() != 0o660 {
		t.Errorf("the state is now %v, %v", info, err)
	}
}
