package main

import (
	"io/fs"
	"os"
	"path/filepath"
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
	common := []string{
		"--engine ENGINE", "--max-memory SIZE", "--timeout DURATION", "-q, --quiet", "-h, --help",
		"--jit WHEN", "-p, --path ALIAS=DIR", "--unfold",
	}
	for command, own := range map[string][]string{
		"": {
			"-g, --goal GOAL", "-e, --eval QUERY", "--all", "--json", "-t, --toplevel GOAL", "--trace", "--profile",
			"--version", "--state FILE",
		},
		"check":   {"--why"},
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

func TestReleasedOutput(t *testing.T) {
	t.Run("7f85669", func(t *testing.T) { runTranscripts(t, "cmd/gochr/testdata/release/commands.md") })
	t.Run("3f253e2", func(t *testing.T) {
		inCopyOf(t, "testdata/release/3f253e2")
		runTranscriptsHere(t, "commands.md")
	})
}

// Each NAME.snapshot was written by a release, for the program NAME.pl. NAME.out is
// what that release printed for report/0 after restoring it. Never write them again.
func TestReleasedSnapshots(t *testing.T) {
	const folder = "testdata/release/snapshots"
	paths, _ := filepath.Glob(folder + "/*.snapshot")
	if len(paths) == 0 {
		t.Fatal("there is no snapshot")
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".snapshot")
		for _, jit := range jitNames {
			t.Run(name+"/jit="+jit, func(t *testing.T) {
				inCopyOf(t, folder)
				want := result{stdout: readFile(t, name+".out")}
				restoreAnd := func(goal string) result {
					return gochr(t, "", "--jit="+jit, "--state", name+".snapshot", "-g", goal, name+".pl")
				}
				// A run that ends with a status other than 0 does not save.
				restoreAnd("report, halt(9)").expect(t, result{stdout: want.stdout, status: 9})
				// Nothing is lost when this build saves the state in its turn.
				restoreAnd("true").expect(t, result{})
				restoreAnd("report").expect(t, want)
			})
		}
	}
}

// inCopyOf moves the test to a copy of a folder, since commands write files.
func inCopyOf(t *testing.T, folder string) {
	t.Helper()
	copied := t.TempDir()
	if err := os.CopyFS(copied, os.DirFS(folder)); err != nil {
		t.Fatal(err)
	}
	t.Chdir(copied)
}
