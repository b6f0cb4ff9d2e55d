package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestTopLevelFromAPipe(t *testing.T) {
	inFolderWith(t, programs)
	for _, c := range []struct{ name, input, stdout, stderr string }{
		{"nothing", "", "", ""},
		{"only comments", "% a.\n/* b.\n c. */\n", "", ""},
		{"answers", "X = 1.\ntrue.\nfail.\n", "X = 1.\n\ntrue.\n\nfalse.\n\n", ""},
		{"one line", "X = 1. Y = 2. % why.\n", "X = 1.\n\nY = 2.\n\n", ""},
		{"many lines", "X = 'a. b', % c.\n\nY =\n 1.5.\n", "X = 'a. b',\nY = 1.5.\n\n", ""},
		{"as Windows saves it", "\uFEFFX = 1.\r\n(Y = 1 ; Y = 2).\r\n;\r\n", "X = 1.\n\nY = 1 ;\nY = 2.\n\n", ""},
		{"no final stop", "X = 1", "X = 1.\n\n", ""},
		{"pasted", "?- X = 1.\n:- Y = 2.\n", "X = 1.\n\nY = 2.\n\n", ""},
		{"more", "between(1, 5, X).\n;\n;\n\nY = a.\n", "X = 1 ;\nX = 2 ;\nX = 3.\n\nY = a.\n\n", ""},
		{"more on the same line", "between(1, 5, X). ;;\n", "X = 1 ;\nX = 2 ;\nX = 3.\n\n", ""},
		{"no more", "(X = 1 ; fail).\n;\n", "X = 1 ;\nfalse.\n\n", ""},
		{"too many semicolons", "X = 1.\n;\n;\nY = 2.\n", "X = 1.\n\nY = 2.\n\n", ""},
		{"the next query stops the last", "between(1, 5, X).\nY = 2.\n", "X = 1.\n\nY = 2.\n\n", ""},
		{"query that starts with a semicolon", "repeat.\n;(fail, X = 1).\n", "true.\n\nX = 1.\n\n", ""},
		{"store lasts for one query", "leq(P, Q).\nleq(Q, P).\n", "leq(P, Q).\n\nleq(Q, P).\n\n", ""},
		{"database lasts", "assertz(p(1)).\np(X).\n", "true.\n\nX = 1.\n\n", ""},
		{"operators last", "op(700, xfx, is_a).\nX = (a is_a b).\n", "true.\n\nX = (a is_a b).\n\n", ""},
		{"unfinished line", "write(a).\n", "a\ntrue.\n\n", ""},
		{"abbreviation", "numlist(1, 99, L).\n", "L = [1, 2, 3, 4, 5, 6, 7, 8…|...].\n\n", ""},
		{"no abbreviation", "set_prolog_flag(answer_write_options, [max_depth(0)]).\nnumlist(1, 99, L).\n", "true.\n\nL = [1, …, 98, 99].\n\n", ""},
		{"hidden store", "set_prolog_flag(chr_toplevel_show_store, false).\nX = 1, leq(X, 2).\n", "true.\n\nX = 1.\n\n", ""},
		{"cyclic answer", "X = f(X).\n", "X = f(…).\n\n", ""},
		{"the program shares the input", "read(X), read(Y).\na. b. Z = c.\n", "X = a,\nY = b.\n\nZ = c.\n\n", ""},
		{"the program reads a line", "read_line_to_string(user_input, S). \nhé\n", "S = \"hé\".\n\n", ""},
		{"rules from the input", "[user].\n:- chr_constraint p/1.\np(X) <=> X = 1.\nend_of_file.\np(X).\n", "true.\n\nX = 1.\n\n", ""},
		{"goes on after errors", "nowhere.\nf(a b).\nX = 1.\n", "\n\nX = 1.\n\n", "error: …nowhere/0…\nquery:1:5: syntax error: …"},
		{"halt", "halt.\nX = 1.\n", "", ""},
	} {
		t.Run(c.name, func(t *testing.T) { gochr(t, c.input, "leq.pl").expect(t, result{c.stdout, c.stderr, 0}) })
	}
}

func TestTopLevelWithFlagsAndFiles(t *testing.T) {
	inFolderWith(t, programs)
	for _, c := range []struct {
		name, args, input string
		want              result
	}{
		{"status of halt", ``, "halt(4).\n", result{"", "", 4}},
		{"load errors", `mistakes.pl`, "three(X).\n", result{"X = 3.\n\n", mistakesReport, 2}},
		{"loading reads first", `asks.pl`, "a.\nX = 1.\n", result{"a\nX = 1.\n\n", "", 0}},
		{"after goals", `-g 'assertz(p(1))' -t prolog`, "p(X).\n", result{"X = 1.\n\n", "", 0}},
		{"instead of the entry point", `-t prolog script.pl`, "X = 1.\n", result{"X = 1.\n\n", "", 0}},
		{"not after the entry point", `script.pl`, "X = 1.\n", result{"[]\n", "", 0}},
		{"not after a goal", `-g true`, "X = 1.\n", result{}},
		{"timeout for each query", `--timeout 500ms`, "repeat, fail.\nX = 1.\n", result{"\nX = 1.\n\n", "error: timed out after 500ms\n", 0}},
		{"after running out of memory", `--max-memory 4MiB`, "numlist(1, 1000000, _).\nX = 1.\n", result{"\nX = 1.\n\n", "error: …memory…", 0}},
		{"profile at the end", `--profile half.pl`, "half(2, _).\nhalf(2, _).\n", result{"true.\n\ntrue.\n\n", "…2  halve…", 0}},
	} {
		t.Run(c.name, func(t *testing.T) { gochr(t, c.input, shellWords(c.args)...).expect(t, c.want) })
	}
}

func TestMakeReloadsRules(t *testing.T) {
	const rules = ":- chr_constraint c/1. c(X) <=> X = %s."
	inFolderWith(t, map[string]string{"c.chr": fmt.Sprintf(rules, "old")})
	edit := fmt.Sprintf("open('c.chr', write, _S), write(_S, '%s'), close(_S).", fmt.Sprintf(rules, "new"))
	gochr(t, "c(X).\n"+edit+"\nc(X).\nmake.\nc(X).\n", "-q", "c.chr").
		expect(t, result{stdout: "X = old.\n\ntrue.\n\nX = old.\n\ntrue.\n\nX = new.\n\n"})
}

func TestHistoryKeepsTheLatestEntries(t *testing.T) {
	h := history(filepath.Join(t.TempDir(), "history"))
	if got := h.load(2); len(got) != 0 {
		t.Errorf("a missing file holds %q", got)
	}
	for _, entry := range []string{"a.", "b.", "c.", "d."} {
		h.add(entry)
	}
	if got := h.load(2); !slices.Equal(got, []string{"c.", "d."}) {
		t.Errorf("loaded %q", got)
	}
	if text, _ := os.ReadFile(string(h)); string(text) != "c.\nd.\n" {
		t.Errorf("the file was cut to %q", text)
	}
}

func TestTopLevelForAStudent(t *testing.T) {
	inFolderWith(t, map[string]string{
		"gcd.pl": ":- use_module(library(chr)).\n:- chr_constraint gcd(+int), other/0.\nzero @ gcd(0) <=> true.  gcd(N) \\ gcd(M) <=>\n  N =< M | % why\n  R is M mod N, gcd(R).\nother <=> true.\n",
		"m.pl":   ":- module(m, [a/1]).\n:- use_module(library(chr)).\n:- chr_constraint a/1.\n",
	})
	const (
		keep     = "set_prolog_flag(toplevel_mode, recursive).\n"
		misplace = "error: this is a clause, a rule or a declaration…[user].…"
		touch    = "open('gcd.pl', append, _S), nl(_S), close(_S).\n"
	)
	for _, c := range []struct{ name, input, stdout, stderr string }{
		{"the store is kept", keep + "gcd(12).\ngcd(18).\n", "true.\n\ngcd(12).\n\ngcd(6).\n\n", ""},
		{"with the chosen answer", keep + "member(X, [1, 2, 3]), a(X).\n;\ntrue.\n", "…X = 2,\na(2).\n\na(2).\n\n", ""},
		{"but not after failure or an error", keep + "a(1).\na(2), fail.\na(3), throw(e).\ntrue.\n", "…false.\n\n\na(1).\n\n", "error: …e\n"},
		{"or once the flag is set back", keep + "set_prolog_flag(toplevel_mode, backtracking).\na(1).\ntrue.\n", "…a(1).\n\ntrue.\n\n", ""},
		{"an unknown mode", "set_prolog_flag(toplevel_mode, keep).\n", "\n", "error: …keep\n"},
		{"a flag without effect", "set_prolog_flag(iso, true).\n", "true.\n\n", "Warning: setting the flag iso to true has no effect in gochr\n"},
		{"an option without effect", "set_prolog_flag(answer_write_options, [quoted(false)]).\n", "true.\n\n", "Warning: …quoted(false) has no effect…"},
		{"flags that hold", "set_prolog_flag(optimise, true), set_prolog_flag(mine, 1).\n", "true.\n\n", ""},
		{"unknown procedures warn", "set_prolog_flag(unknown, warning).\nnowhere.\n", "true.\n\nfalse.\n\n", "Warning: unknown procedure nowhere/0\n"},
		{"listing", "listing(gcd).\n", ":- chr_constraint gcd(+int).\n\nzero @ gcd(0) <=> true.\ngcd(N) \\ gcd(M) <=>\n  N =< M | % why\n  R is M mod N, gcd(R).\n\ntrue.\n\n", ""},
		{"make", "make.\n" + touch + "make.\n", "true.\n\ntrue.\n\ntrue.\n\n", "% No file has changed\n% Reloaded gcd.pl\n"},
		{"help", "help.\n", "The top level…Tab…true.\n\n", ""},
		{"help on a predicate", "help(nth0/3).\n", "…nth0/3 is built in…", ""},
		{"help on the program", "help(other).\n", "other/0 is your program's own…", ""},
		{"help on a slip", "help(lenght).\n", "…Did you mean length?\ntrue.\n\n", ""},
		{"apropos", "apropos(chr_c).\n", "…find_chr_constraint…", ""},
		{"a cleanup handler throws", "setup_call_cleanup(true, member(X, [1, 2]), throw(oops)).\n", "X = 1.\n\n", "error: …oops\n"},
		{"a clause", "p(X) :- q(X).\n", "\n", misplace},
		{"a grammar rule", "p --> [a].\n", "\n", misplace},
		{"a rule", "name @ gcd(1) <=> true.\n", "\n", misplace},
		{"a declaration", ":- chr_constraint p/1.\n", "\n", misplace},
		{"a fact", "likes(ann, tea).\n", "\n", "error: unknown procedure likes/2; to define it, type [user].…"},
		{"a query with a neck inside", "assertz((p :- q)), X = ':-', nowhere.\n", "\n", "error: unknown procedure nowhere/0\n"},
		{"typed rules extend a file", "[user].\ngcd(1) <=> write(coprime).\nend_of_file.\ngcd(4), gcd(9).\n", "true.\n\ncoprime\n…", ""},
		{"again and again", "[user].\na(1) <=> a(2).\nend_of_file.\n[user].\n:- chr_constraint b/1.\na(X) <=> b(X).\nend_of_file.\na(1), b(3).\n", "true.\n\ntrue.\n\n…b(3),\n…b(2).\n\n", ""},
		{"until it is reloaded", "[user].\ngcd(1) <=> fail.\nend_of_file.\n" + touch + "make.\ngcd(1).\n", "…\n\ngcd(1).\n\n", "% Reloaded gcd.pl\n"},
		{"a mistake in a typed rule", "[user].\ngcd(X), gdc(X) <=> true.\nend_of_file.\ngcd(4), gcd(6).\n", "true.\n\ngcd(2).\n\n", "user://…:1:9: undeclared constraint gdc/1…"},
	} {
		t.Run(c.name, func(t *testing.T) {
			got := gochr(t, c.input, "gcd.pl", "m.pl")
			got.expect(t, result{c.stdout, c.stderr, got.status})
		})
	}
}

func TestLongFlagsNeedTwoDashes(t *testing.T) {
	for _, args := range []string{"-timeout 1s", "-q -timeout=1s", "check -timeout 1s", "-g true -timeout 1s"} {
		gochr(t, "", shellWords(args)...).expect(t, result{"", "gochr: unknown flag -timeout; did you mean --timeout?\n…", 2})
	}
	gochr(t, "", "-ghalt", "--", "-timeout").expect(t, result{})
}

func TestCompletion(t *testing.T) {
	inFolderWith(t, map[string]string{"rules.pl": "mapmaker.", "rules2.pl": ""})
	if err := os.MkdirAll(filepath.Join("rules", "inner"), 0o777); err != nil {
		t.Fatal(err)
	}
	top := toplevel{session: newSession(new(options), io.Discard, io.Discard)}
	if err := cmp.Or(top.start(nil), top.sys.Consult(t.Context(), "rules.pl")); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string]string{
		"X = 1, find_c":      "X = 1, [find_chr_constraint]",
		"mapl":               "[maplist]",
		"mapm":               "[mapmaker]",
		"X = 'a', 0'', mapl": "X = 'a', 0'', [maplist]",
		"consult('ru":        "consult('[rules/ rules.pl rules2.pl]",
		`open("rules/`:       `open("rules/[inner/]`,
		"['nowhere/a":        "['nowhere/[]",
		"f(":                 "f([]",
	} {
		if head, words := top.complete(line); head+fmt.Sprint(words) != want {
			t.Errorf("%s: got %s%v", line, head, words)
		}
	}
}
