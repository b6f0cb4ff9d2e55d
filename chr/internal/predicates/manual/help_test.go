package manual

import (
	"strings"
	"testing"
)

func TestHelp(t *testing.T) {
	for topic, want := range map[string][]string{
		"atom_length":         {"atom_length/2 is built in"},
		"maplist":             {"maplist(:Goal, ?List, ...)", "library(apply)"},
		"find_chr_constraint": {"unifies with a stored constraint", "docs/chr.md"},
		"=..":                 {"=../2 is built in"},
		"format":              {"~w, ~q, ~p, ~k\n    A term"},
		"chr":                 {"help('Order of execution')."},
		"order_of_execution":  {"Order of execution (docs/chr.md)"},
		"simpagation":         {"Simpagation\n        Form: Kept \\ Removed <=>"},
		"guard":               {"Guards are any Prolog goal"},
		"passive":             {"only serves as a partner"},
		"critical_pair":       {"docs/confluence.md"},
		"==>":                 {"Propagation\n        Form: Heads ==> Guard"},
		"<=>":                 {"Simplification\n", "Simpagation\n"},
		"ordsets":             {"library(ordsets) has:", "ord_union/2,3,4"},
	} {
		got := Help(topic)
		for _, part := range want {
			if !strings.Contains(got, part) {
				t.Errorf("help(%s) lacks %q:\n%s", topic, part, got)
			}
		}
	}
	for _, topic := range []string{"no_such_thing", "", "\xff"} {
		if got := Help(topic); got != "" {
			t.Errorf("help(%q) gives %s", topic, got)
		}
	}
}

func TestEverySectionAndPredicateCanBeAskedFor(t *testing.T) {
	for _, s := range sections() {
		if text := s.String(); strings.Contains(text, "](") && !strings.Contains(text, "[](") {
			t.Errorf("%s keeps a link", s.place())
		}
		if sectionsCalled(s.heading) == "" {
			t.Errorf("%s cannot be found", s.place())
		}
	}
	if n := len(predicates()); n < 500 {
		t.Errorf("the manual lists only %d predicates", n)
	}
}

// help shows a row by itself, so two lists must not stand side by side as a table.
func TestTheCellsOfARowBelongTogether(t *testing.T) {
	for _, s := range sections() {
		for _, p := range s.passages {
			if len(p.cells) == 2 && (p.columns[1] == "Warnings" || strings.HasPrefix(p.columns[1], "Not ")) {
				t.Errorf("%s has the row %s", s.place(), p.text)
			}
		}
	}
}

func TestApropos(t *testing.T) {
	got := Apropos("CSV")
	if !strings.Contains(got, "csv_read_file/2,3") || !strings.Contains(got, "help('CSV and JSON').") {
		t.Errorf("got %s", got)
	}
	if got := Apropos("zzzz"); got != "" {
		t.Errorf("got %s", got)
	}
	if got := Nearest("lenght"); got != "length" {
		t.Errorf("got %q", got)
	}
}
