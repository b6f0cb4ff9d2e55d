package difftest

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/verify/difftest/generate"
	"github.com/gochr/gochr/internal/testsize"
)

var update = flag.Bool("update", false, "with -swipl: record SWI-Prolog's order of partners again")

const (
	joinAnswers = "testdata/joins.txt"
	joinFiles   = 8
	joinsInFile = 50
)

// joinFile returns some generated rules, and a goal that runs them all.
func joinFile(number, scale int) (program, goal string) {
	program = ":- use_module(library(chr)).\n:- style_check(-singleton).\n"
	first := number * joinsInFile
	for seed := first; seed < first+joinsInFile; seed++ {
		program += generate.Joins(uint64(seed), scale)
	}
	return program, fmt.Sprintf("forall(between(%d, %d, I), (atom_concat(case_, I, G), call(G)))", first, first+joinsInFile-1)
}

func TestPartnersComeInTheOrderOfSWIProlog(t *testing.T) {
	if *update {
		var answers strings.Builder
		for number := range joinFiles {
			program, goal := joinFile(number, 1)
			output, _ := onSWIProlog(t, "", program, goal)
			answers.WriteString(output)
		}
		if err := os.WriteFile(joinAnswers, []byte(answers.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	recorded, err := os.ReadFile(joinAnswers)
	if err != nil {
		t.Fatal(err)
	}
	want := strings.Split(string(recorded), "\n")
	for number := range joinFiles {
		v := variants[number%2]
		program, goal := joinFile(number, 1)
		v.config.MaxMemory = 64 << 20
		output, err := newBench(t, v.config, "true").run(t.Context(), program, goal, v)
		if err != nil {
			t.Fatal(err)
		}
		for i, got := range strings.Split(output, "\n")[:joinsInFile] {
			if seed := number*joinsInFile + i; got != want[seed] {
				t.Errorf("%s: got %s, but SWI-Prolog gives %s for\n%s", v.name, got, want[seed], generate.Joins(uint64(seed), 1))
			}
		}
	}
}

func TestRoutesToPartnersDoNotShow(t *testing.T) {
	for number := range testsize.Pick(3, 40) {
		v := variants[number%2]
		program, goal := joinFile(number, 2)
		v.config.MaxMemory, v.config.MaxSteps = 256<<20, 1<<30
		b := newBench(t, v.config, "true")
		got, err := b.run(t.Context(), program, goal, v)
		want, plainErr := b.run(t.Context(), program+":- chr_option(disable, join_order).\n", goal, v)
		if err != nil || plainErr != nil || got != want {
			t.Errorf("file %d: %v, %v, %s", number, err, plainErr, difference(got, want))
		}
	}
}
