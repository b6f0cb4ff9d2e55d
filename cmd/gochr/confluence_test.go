package main

import (
	"path/filepath"
	"testing"
)

func TestConfluencePage(t *testing.T) { runTranscripts(t, "docs/confluence.md") }

func TestConfluenceExitStatus(t *testing.T) {
	const declarations = ":- chr_constraint a/0, b/0.\n:- initialization(halt(7)).\n"
	for rules, want := range map[string]result{
		"a <=> b.":               {stdout: "Confluent: …\n"},
		"a <=> b. a <=> true.":   {stdout: "Not confluent: …\n", status: exitFailure},
		"c <=> b.":               {stderr: "p.chr:3:1: undeclared constraint …", status: exitError},
		"a <=> defined_nowhere.": {stdout: "Undecided: …\np.chr:3:1: rule 1: the check cannot follow the goal defined_nowhere\n", status: exitUndecided},
	} {
		inFolderWith(t, map[string]string{"p.chr": declarations + rules})
		gochr(t, "", "confluence", "-q", "p.chr").expect(t, want)
	}
}

func TestCheckOfRecursions(t *testing.T) {
	t.Chdir(filepath.Join(root, "testdata", "check"))
	gochr(t, "", "check", "-q", "scheme_guard_off_by_one.pl").expect(t, result{stderr: "…the unfolding scheme of c/2 is wrong…", status: exitError})
	gochr(t, "", "check", "-q", "slow_simplifier.pl").expect(t, result{})
}
