package main

import (
	"encoding/xml"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"
)

func TestUnfoldingManual(t *testing.T) { runTranscripts(t, "docs/unfolding.md") }

func TestUnfoldOutcomes(t *testing.T) {
	t.Chdir(root)
	const file = "examples/recursions.pl"
	for _, c := range []struct {
		args []string
		want result
	}{
		{[]string{file, "sum(3, 7)"}, result{"% sum(3,A) applies 1 of these rules:\n* …\n  …\nfalse.\n", "", 1}},
		{[]string{"examples/sum.pl", "sum(3, S)"}, result{"% No rule was unfolded.\nS = 6.\n", "", 0}},
		{[]string{file, "sum(2, S), throw(oops)"}, result{"% sum(2,A) …", "…oops…", 2}},
		{[]string{file, "sum(2,"}, result{"", "…syntax error…", 2}},
		{[]string{"missing.pl", "true"}, result{"", "…missing.pl…", 2}},
		{[]string{file}, result{"", "gochr: give a file and then a goal\n…", 2}},
	} {
		gochr(t, "", append([]string{"unfold"}, c.args...)...).expect(t, c.want)
	}
}

func TestUnfoldAbbreviatesHugeRules(t *testing.T) {
	t.Chdir(root)
	got := gochr(t, "", "unfold", "examples/sorting_unfolded.pl", "numlist(1, 5000, L), sorting(L, S)")
	if got.status != 0 || len(got.stdout) > 20_000 {
		t.Errorf("status %d, %d bytes", got.status, len(got.stdout))
	}
}

func TestBenchWritesTableCSVAndPlot(t *testing.T) {
	inFolderWith(t, nil)
	const goal = `+(1) \== '<a&b>', sum(N, _)`
	gochr(t, "", "bench", filepath.Join(root, "examples/recursions.pl"), "--goal", goal, "--sizes", "10,2^7+1,10^40",
		"--max-memory", "8MiB", "--csv", "times.csv", "--plot", "times.svg").expect(t, result{
		goal + " (times in ms)\n…2^7+1 …10^40 …out of memory   |   10^40 …original: the time grows as …, and the steps as n^…",
		"[1/6] " + goal + ", unfolded, n = 10\n…[6/6] …", 0})
	lines := strings.Split(readFile(t, "times.csv"), "\n")
	if len(lines) != 8 || lines[3] != `"'`+goal+`",original,10^40,132.877124,,,,out of memory,,` {
		t.Errorf("CSV: %q", lines)
	}
	decoder, titled := xml.NewDecoder(strings.NewReader(readFile(t, "times.svg"))), false
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		text, _ := token.(xml.CharData)
		titled = titled || string(text) == goal
	}
	if !titled {
		t.Error("the plot lacks the goal as its title")
	}
}

func TestBenchPlotsEvenWithoutTimes(t *testing.T) {
	inFolderWith(t, nil)
	gochr(t, "", "bench", "-q", "--only", "sorting", "--timeout", "1ns", "--plot", "none.png").
		expect(t, result{"sorting (times in ms)\n…2^9 …out of time   |…", "", 0})
	if !strings.HasPrefix(readFile(t, "none.png"), "\x89PNG") {
		t.Error("no PNG was written")
	}
}

func TestBenchMistakes(t *testing.T) {
	t.Chdir(root)
	for want, args := range map[string][]string{
		"…give its files, --goal and --sizes…": {"examples/sum.pl"},
		`…no table "fib"…`:                     {"--only", "fib"},
		"…must end in .svg or .png…":           {"--plot", "times.txt"},
		"…there is no directory nowhere…":      {"--csv", "nowhere/times.csv"},
		`gochr: size "x": …`:                   {"examples/sum.pl", "-g", "true", "--sizes", "x"},
		"…missing.pl…":                         {"missing.pl", "-g", "true", "--sizes", "1"},
	} {
		gochr(t, "", append([]string{"bench"}, args...)...).expect(t, result{"", want, 2})
	}
}

func TestProfileNamesTheConstraintThatDrivesALoop(t *testing.T) {
	t.Chdir(root)
	gochr(t, "", "--unfold", "--profile", "-g", "total(0), count(1000000000)", "examples/counter.pl").
		expect(t, result{stderr: "…total/1 …plain: its loop jumps at the calls of count/1\n"})
}

func TestBenchDropsTablesBetweenRuns(t *testing.T) {
	inFolderWith(t, map[string]string{"down.pl": ":- table down/1.\ndown(0).\ndown(N) :- N > 0, M is N-1, down(M).\n"})
	gochr(t, "", "bench", "-q", "down.pl", "--goal", "down(N)", "--sizes", "200,400,800").
		expect(t, result{stdout: "…original: the time grows as …, and the steps as n^…"})
}
