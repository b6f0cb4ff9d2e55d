package main

import (
	"io/fs"
	"strings"
	"testing"

	"github.com/gochr/gochr/lib"
)

const releasedNames = "testdata/release/names.pl"

func TestReleasedPredicates(t *testing.T) {
	gochr(t, "", "-g", "forall(lost(Item), (print(Item), nl))", releasedNames).expect(t, result{})
}

func TestReleasedLibraryFiles(t *testing.T) {
	names := strings.Fields(gochr(t, "", "-g", "forall(library(Name, _), writeln(Name))", releasedNames).stdout)
	if len(names) == 0 {
		t.Fatal("no libraries are listed")
	}
	for _, name := range append(names, "boot") {
		if _, err := fs.Stat(lib.Files, name+".pl"); err != nil {
			t.Error(err)
		}
	}
}

func TestReleasedFlags(t *testing.T) {
	common := []string{"--engine ENGINE", "--max-memory SIZE", "--timeout DURATION", "-q, --quiet", "-h, --help"}
	for command, own := range map[string][]string{
		"": {
			"-g, --goal GOAL", "-e, --eval QUERY", "--all", "--json", "-t, --toplevel GOAL", "--trace", "--profile",
			"--version",
		},
		"check":   nil,
		"compile": nil,
		"unfold":  nil,
		"bench":   {"-g, --goal GOAL", "--setup GOAL", "--sizes LIST", "--only NAME", "--csv FILE", "--plot FILE"},
	} {
		help := gochr(t, "", strings.Fields(command+" --help")...).stdout
		for _, flag := range append(own, common...) {
			if !strings.Contains(help, " "+flag+"  ") {
				t.Errorf("gochr %s has lost %s", command, flag)
			}
		}
	}
}

func TestReleasedOutput(t *testing.T) { runTranscripts(t, "cmd/gochr/testdata/release/commands.md") }
