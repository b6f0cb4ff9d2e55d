package main

import "testing"

func TestDebuggingPage(t *testing.T) { runTranscripts(t, "docs/debugging.md") }

var debugged = map[string]string{"r.pl": `:- use_module(library(chr)).
:- chr_constraint a/1, b/1, c/1, spin/1.
first @ a(X) <=> b(X), c(X).
check @ b(X) <=> nonvar(X) | X > 1.
turn @ spin(N) <=> M is N+1, spin(M).
c("x") <=> true.
`}

func TestExplain(t *testing.T) {
	inFolderWith(t, debugged)
	for _, c := range []struct {
		args string
		want result
	}{
		{`-m 'c(Y)' r.pl 'a(X), a(Y), write(hi)'`, result{"hi\ntrue.\n\nc(Y)  by rule first (r.pl:3)\n  a(Y)  posted, since removed\n", "", 0}},
		{`--engine host -m 'c(_)' r.pl 'a(X), X = 2'`, result{"X = 2.\n\nc(2)  by rule first (r.pl:3)\n  a(2)  posted, since removed\n", "", 0}},
		{`-m 'a(_)' -r first -r 4 r.pl 'a(2)'`, result{"true.\n\nrule 4 (r.pl:6) did not fire\n  no constraint matches the head c(\"x\")\n\n" +
			"no constraint that is left matches a(_)\n\nrule first did fire: 1 in all\n", "", 0}},
		{`r.pl 'a(2), fail'`, result{"false.\n\nno rule failed: the goal failed outside the rules\n", "", 1}},
		{`--json r.pl 'a(1)'`, result{`{"status":"failure",…"failure":{"goal":0,"wakers":[]},"nodes":[{"constraint":"1>1","rule":"check",…` + "\n", "", 1}},
		{`--json -r check r.pl 'b(X), write(hi)'`, result{`{…"misses":[{"rule":"check","file":"r.pl","line":4,"matched":["b(X)"],"reason":"the guard nonvar(X) is false"}]}` + "\n", "hi", 0}},
		{`--dot -m 'c(_)' r.pl 'c("y")'`, result{`digraph derivation {…n0 [label="c(\"y\")"];` + "\n}\n", "", 0}},
		{`r.pl 'a(x)'`, result{"", "r.pl:4: in rule check: …\n  called from rule first (r.pl:3)\n", 2}},
		{`--json r.pl 'a(x)'`, result{`{"status":"error",…` + "\n", "…", 2}},
		{`-r nothing r.pl true`, result{"", "gochr: there is no rule nothing\n", 2}},
		{`-m 'd(_)' r.pl true`, result{"", "gochr: …d/1…", 2}},
		{`-m 'c(' r.pl true`, result{"", "…syntax error…", 2}},
		{`r.pl`, result{"", "gochr: expected a file and a goal\n…", 2}},
	} {
		t.Run(c.args, func(t *testing.T) { gochr(t, "", shellWords("explain "+c.args)...).expect(t, c.want) })
	}
}

func TestDebugger(t *testing.T) {
	inFolderWith(t, debugged)
	gochr(t, "s\nn\ns\ns\nc b/1\ns\nn\nstore\nwhy c\nwhy 99\n", "--debug", "-e", "member(N, [1, 2]), a(N), a(Y)", "r.pl").expect(t, result{
		"N = 2,\n…", `[1] insert a(1)
debug> s
[2] fire   rule first (line 3): a(1)
debug> n
[9] fail   rule first (line 3): b(1)
debug> s
[10] undo   events 1 to 9
debug> s
[11] insert a(2)
debug> c b/1
[14]   insert b(2)
debug> s
[15]   fire   rule check (line 4): b(2)
debug> n
[17]   insert c(2)
debug> store
  #5 c(2)
debug> why c
  c(2)  by rule first (r.pl:3)
    a(2)  posted, since removed
debug> why 99
  no such constraint is in the store; store lists those that are
`, 0})
	gochr(t, "b(X).\nc\nb(Y).\nabort\n", "--debug", "r.pl").expect(t, result{
		"b(X).\n\n\n", "[1] insert b(X)\ndebug> c\n[3] insert b(Y)\ndebug> abort\nerror: aborted\n", 0})
	// Without a terminal, nobody is asked.
	gochr(t, "chr_leash(all), chr_trace, c(1).\n", "r.pl").expect(t, result{"c(1).\n\n", "CHR: insert c(1)\n", 0})
}

func TestATimeoutNamesTheRule(t *testing.T) {
	inFolderWith(t, debugged)
	for _, jit := range []string{"off", "always"} {
		gochr(t, "", "--jit", jit, "--timeout", "300ms", "-g", "spin(0)", "r.pl").expect(t, result{"", "gochr: timed out after 300ms\n  in rule turn (r.pl:5)\n", 2})
	}
}

func TestTheErrorOfADirectiveHasItsCallers(t *testing.T) {
	inFolderWith(t, map[string]string{"r.pl": debugged["r.pl"] + "main :- a(x), nl.\n:- initialization(main).\n"})
	gochr(t, "", "-t", "halt", "r.pl").expect(t, result{"", "…rule check…\n  called from rule first (r.pl:3)\n  called from main/0 (r.pl:7)\n", 2})
}
