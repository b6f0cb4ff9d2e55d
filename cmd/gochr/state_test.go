package main

import (
	"os"
	"sync"
	"testing"
)

const tally = `
:- use_module(library(chr)).
:- chr_constraint pay/1, add/1, total/1.
:- dynamic note/1.
pay(N) ==> add(N).
add(N), total(T) <=> U is T + N, total(U).
show :- find_chr_constraint(total(T)), findall(N, note(N), Notes), print(T-Notes), nl.
`

func withTally(t *testing.T, stdin string, args ...string) result {
	t.Helper()
	return gochr(t, stdin, append([]string{"--state", "s", "tally.pl"}, args...)...)
}

func TestStateIsSavedOnlyAfterSuccess(t *testing.T) {
	inFolderWith(t, map[string]string{
		"tally.pl": tally, "typo.pl": "oops(.", "early.pl": ":- initialization(halt).",
		"script.pl": ":- initialization(main, main).\nmain :- pay(100).",
	})
	for _, step := range []struct {
		stdin string
		args  []string
		want  result
		state string
	}{
		{"", []string{"-g", "total(0), pay(10)", "-g", "pay(20)"}, result{}, "30-[]"},
		{"", []string{"-g", "pay(1)", "-g", "assertz(note(lost)), fail"}, result{"", "…failed…", 1}, "30-[]"},
		{"", []string{"-g", "pay(1), throw(oops)"}, result{"", "…oops…", 2}, "30-[]"},
		{"", []string{"-g", "pay(1), halt(3)"}, result{status: 3}, "30-[]"},
		{"", []string{"-g", "pay(1)", "typo.pl"}, result{"", "typo.pl:1…", 2}, "30-[]"},
		{"", []string{"-g", "pay(1)", "early.pl"}, result{"", "…neither restored nor saved\n", 0}, "30-[]"},
		{"", []string{"-g", "pay(1), open_null_stream(S), assertz(note(S))"}, result{"", "gochr: s: cannot save: a clause of note/1 holds <stream>…", 2}, "30-[]"},
		{"", []string{"-g", "pay(1), catch((pay(2), member(_, [a, b]), halt), _, true)"}, result{}, "33-[]"},
		{"", []string{"script.pl"}, result{}, "133-[]"},
		{"", []string{"-e", "pay(1), assertz(note(query))"}, result{stdout: "…total(134)…"}, "133-[query]"},
		{"pay(1), assertz(note(typed)).\nfail.\n", nil, result{stdout: "…"}, "133-[query,typed]"},
		{"retractall(note(_)), pay(1), halt(4).\n", nil, result{status: 4}, "133-[]"},
		{"", []string{"--engine=host", "-g", "pay(7), at_halt(assertz(note(last)))"}, result{}, "140-[last]"},
	} {
		withTally(t, step.stdin, step.args...).expect(t, step.want)
		withTally(t, "", "-g", "show").expect(t, result{stdout: step.state + "\n"})
	}
	if _, err := os.Stat("s.new"); err == nil {
		t.Error("a draft was left behind")
	}
}

func TestABadStateIsLeftAlone(t *testing.T) {
	inFolderWith(t, map[string]string{"tally.pl": tally, "other.pl": "other.", "text": "total(1).\n"})
	withTally(t, "", "-g", "total(1)").expect(t, result{})
	good := readFile(t, "s")
	for path, want := range map[string]string{
		"s":         "gochr: s: cannot restore: the snapshot holds constraints that are not declared: total/1\n",
		"text":      "gochr: text: cannot restore: the file is not a gochr snapshot\n",
		".":         "gochr: .: not an ordinary file\n",
		"missing/s": "gochr: missing/s: …missing…",
		"":          "…expected the name of a file…",
	} {
		gochr(t, "", "--state", path, "-g", "writeln(ran)", "other.pl").expect(t, result{"", want, 2})
		gochr(t, "writeln(ran).\n", "--state", path, "other.pl").expect(t, result{"", want, 2})
	}
	if readFile(t, "s") != good || readFile(t, "text") != "total(1).\n" {
		t.Error("a file was changed")
	}
}

func TestRunsOnOneStateTakeTurns(t *testing.T) {
	inFolderWith(t, map[string]string{"tally.pl": tally})
	withTally(t, "", "-g", "total(0)").expect(t, result{})
	var runs sync.WaitGroup
	for range 12 {
		runs.Go(func() { withTally(t, "", "-g", "sleep(0.005), pay(1)").expect(t, result{}) })
	}
	runs.Wait()
	withTally(t, "", "-g", "show").expect(t, result{stdout: "12-[]\n"})

	held, err := lockState(t.Context(), "s", nil)
	if err != nil {
		t.Fatal(err)
	}
	defer held.lock.Close()
	withTally(t, "", "--timeout", "100ms", "-g", "show").expect(t, result{"", "gochr: timed out after 100ms\n", 2})
}
