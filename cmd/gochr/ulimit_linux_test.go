//go:build !race

package main

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestRunawayProgramsUnderUlimitGetAnError(t *testing.T) {
	if len(selfWords()) > 1 {
		t.Skip("the limit would be the emulator's")
	}
	inFolderWith(t, map[string]string{"away.pl": `
:- chr_constraint c/1.
c(N) ==> M is N + 1, c(M).
list(L) :- list([x|L]).
deep :- deep, nl.
facts :- between(1, inf, N), assertz(fact(N)), fail.
`})
	for _, limit := range []string{"-v 2400000", "-d 600000"} {
		for _, goal := range []string{"list([])", "deep", "c(0)", "facts"} {
			script := fmt.Sprintf(`ulimit %s && exec "$0" -g 'catch(%s, error(resource_error(_), _), write(stopped))' away.pl`, limit, goal)
			process := exec.Command("sh", "-c", script, selfWords()[0])
			process.Env = append(os.Environ(), asCommand+"=1")
			if out, err := process.CombinedOutput(); err != nil || !strings.HasSuffix(string(out), "stopped") {
				t.Errorf("%s under ulimit %s: %v: %.200s", goal, limit, err, out)
			}
		}
	}
}
