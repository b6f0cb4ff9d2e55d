package rrru

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
)

func TestProfileCountsJumpsAndSaysWhyThereWereNone(t *testing.T) {
	s := start(t, unfoldDeep, chr.Config{Profile: true})
	if err := UnfoldAll(s.System); err != nil {
		t.Fatal(err)
	}
	s.consult(`:- rrru(idle/1).
		total(0, 0) :- !.
		total(N, S) :- M is N-1, total(M, T), S is T+N.
		noisy(0) :- !.
		noisy(N) :- write(N), M is N-1, noisy(M).
		short(0) :- !.
		short(N) :- M is N-1, short(M).
		idle(N) :- N > 0, M is N-1, idle(M).
		unused(N) :- N > 0, M is N-1, unused(M).
		inorder(nil, []).
		inorder(t(L, X, R), Xs) :- inorder(L, Ls), inorder(R, Rs), append(Ls, [X|Rs], Xs).
		grow(X, T, t(T, X, nil)).`)
	s.run("N is 10^30, total(N, _), total(1000, _), noisy(20), short(20), numlist(1, 2000, L), foldl(grow, L, nil, T), inorder(T, L)")
	profile := func(sys *chr.System) (lines []string) {
		recursions, err := Profile(sys)
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range recursions {
			lines = append(lines, fmt.Sprintf("%s:%d %d %v %s", r.Name, r.Pos.Line, r.Jumps, r.Skipped, r.Why))
		}
		return lines
	}
	got := profile(s.System)
	want := []string{
		"total/2:3 2 1000000000000000000000000001000 ", "noisy/1:5 0 0 write(", "short/1:7 0 0 no call was long enough",
		"idle/1:8 0 0 it was not called", "inorder/2:11 1",
	}
	for i := range max(len(got), len(want)) {
		if i >= len(got) || i >= len(want) || !strings.HasPrefix(got[i], want[i]) {
			t.Fatalf("the profile is\n%s\nwant lines that start with\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
		}
	}
	clone, err := s.Clone()
	if err != nil {
		t.Fatal(err)
	}
	if got := profile(clone)[0]; !strings.HasPrefix(got, "total/2:3 0 0") {
		t.Errorf("a clone starts with %s", got)
	}
	if _, err := Profile(start(t, unfoldDeep, chr.Config{}).System); err == nil {
		t.Error("there is a profile that was not asked for")
	}
}
