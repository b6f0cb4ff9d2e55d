//go:build unix

package main

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"syscall"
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

func statState(t *testing.T) os.FileInfo {
	t.Helper()
	info, err := os.Stat("s")
	if err != nil {
		t.Fatal(err)
	}
	return info
}

func TestSavingKeepsTheOwner(t *testing.T) {
	inFolderWith(t, map[string]string{"tally.pl": tally})
	withTally(t, "", "-g", "total(1)").expect(t, result{})
	if err := os.Chown("s", 4321, 8765); err != nil {
		t.Skip("only root can give a file away")
	}
	withTally(t, "", "-g", "pay(1), show").expect(t, result{stdout: "2-[]\n"})
	if owner := statState(t).Sys().(*syscall.Stat_t); owner.Uid != 4321 || owner.Gid != 8765 {
		t.Errorf("the owner is now %d:%d", owner.Uid, owner.Gid)
	}
}

func TestUnchangedAndReadOnlyStatesAreLeftAlone(t *testing.T) {
	inFolderWith(t, map[string]string{"tally.pl": tally + ":- chr_constraint v/1, w/1.\nv(X), w(Y) ==> X \\== Y | true.\n"})
	withTally(t, "", "-g", "total(1), pay(2), pay(3), v(X), w(Y), v(Y), dif(X, Y), assertz(note(a)), nb_setval(k, f(_)), nb_setval(j, 1)").expect(t, result{})
	before := statState(t)
	for _, mode := range []os.FileMode{0o644, 0o444} {
		os.Chmod("s", mode)
		for _, args := range [][]string{{"-g", "show"}, {"-e", "pay(1)"}, {"-g", "\\+ \\+ pay(1), assertz(note(b)), retract(note(b)), show"}} {
			withTally(t, "", args...).expect(t, result{stdout: "…"})
			if after := statState(t); !os.SameFile(before, after) || !after.ModTime().Equal(before.ModTime()) {
				t.Fatalf("%q rewrote the state", args)
			}
		}
	}
	withTally(t, "", "-g", "pay(1)").expect(t, result{"", "gochr: s: cannot save: the file is read-only\n", 2})
	withTally(t, "", "-g", "show").expect(t, result{stdout: "6-[a]\n"})
}

func TestFailedSyncOfTheFolderIsAnError(t *testing.T) {
	inFolderWith(t, map[string]string{"tally.pl": tally})
	defer func(was func(*os.File) error) { syncFile = was }(syncFile)
	syncFile = func(*os.File) error { return syscall.EINVAL }
	withTally(t, "", "-g", "total(1)").expect(t, result{})
	syncFile = func(*os.File) error { return syscall.EIO }
	withTally(t, "", "-g", "pay(1)").expect(t, result{"", "gochr: s: the new state is in place, but…", 2})
}

func TestLockIsOpenForWriting(t *testing.T) {
	t.Chdir(t.TempDir())
	state, err := lockState(t.Context(), "s", nil)
	if err != nil {
		t.Fatal(err)
	}
	defer state.lock.Close()
	lock, _ := os.Stat("s.lock")
	for fd := range 1024 {
		var open syscall.Stat_t
		if want := lock.Sys().(*syscall.Stat_t); syscall.Fstat(fd, &open) == nil && open.Dev == want.Dev && open.Ino == want.Ino {
			if _, err := syscall.Write(fd, []byte("x")); err != nil {
				t.Error(err)
			}
			return
		}
	}
	t.Error("the lock is not open")
}
