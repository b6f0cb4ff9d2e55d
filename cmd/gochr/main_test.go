package main

import (
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"
)

var programs = map[string]string{
	"leq.pl": `:- use_module(library(chr)).
:- chr_constraint leq/2.
reflexivity  @ leq(X,X) <=> true.
antisymmetry @ leq(X,Y), leq(Y,X) <=> X = Y.
transitivity @ leq(X,Y), leq(Y,Z) ==> leq(X,Z).
`,
	"half.pl": `:- use_module(library(chr)).
:- chr_constraint half/2.
halve @ half(N, H) <=> H is N / 2.
`,
	"mistakes.pl":  "one(1).\ntwo(2 3).\nthree(3).\nfour(.\n",
	"arrows.chr":   ":- chr_constraint a/0.\nr @ a => true.\na <= true.\n",
	"singleton.pl": "one(X).\n",
	"noisy.pl":     ":- initialization(writeln(started)).\n:- writeln(loading).\ngo :- missing(1).\n",
	"halts.pl":     ":- initialization((writeln(bye), halt(3))).\n",
	"script.pl":    ":- initialization(go, main).\ngo :- current_prolog_flag(argv, [_|Args]), print(Args), nl, Args \\== [fail].\n",
	"asks.pl":      ":- initialization((read(X), print(X), nl)).\n",
	"sum.pl": `:- use_module(library(chr)).
:- chr_constraint sum/2.
sum(1, S) <=> S = 1.
sum(N, S) <=> N > 1 | M is N-1, sum(M, T), S is N+T.
`,
	"minus.pl": `:- use_module(library(rrru)).
:- chr_constraint fold/2.
:- rrru(fold/2, [associative(minus/3)]).
fold([], R) <=> R = 0.
fold([X|Xs], R) <=> fold(Xs, T), minus(X, T, R).
minus(A, B, C) :- C is A - B.
`,
}

const mistakesReport = "mistakes.pl:2:7: syntax error: …\n    two(2 3).\n          ^\nmistakes.pl:4:6: syntax error: …\n    four(.\n         ^\n"

type commandCase struct {
	name, args string
	want       result
}

func runCases(t *testing.T, cases []commandCase) {
	inFolderWith(t, programs)
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) { gochr(t, "", shellWords(c.args)...).expect(t, c.want) })
	}
}

func TestGoals(t *testing.T) {
	runCases(t, []commandCase{
		{"output is the program's alone", `-g 'leq(A,B), write(done)' leq.pl`, result{"done", "", 0}},
		{"once", `-g 'member(X,[1,2]), write(X)'`, result{"1", "", 0}},
		{"final stop", `-g 'write(a).'`, result{"a", "", 0}},
		{"question mark is an atom", `-g 'write(?)'`, result{"?", "", 0}},
		{"the program's syntax", `-g 'op(200, xfy, of), set_prolog_flag(double_quotes, codes)' -g 'print("a" of b)'`, result{"[97]of b", "", 0}},
		{"flags after files", `leq.pl -g 'write(a)'`, result{"a", "", 0}},
		{"failure", `-g fail`, result{"", "gochr: goal failed: fail\n", 1}},
		{"several, until one fails", `-g 'write(a)' -g fail -g 'write(b)'`, result{"a", "…fail\n", 1}},
		{"error", `-g 'write(a), atom_length(_, _)'`, result{"a", "gochr: …instantiated…\n", 2}},
		{"ball", `-g 'throw(oops)'`, result{"", "gochr: …oops…", 2}},
		{"error names its rule", `-g 'half(a, _)' half.pl`, result{"", "half.pl:3:…in rule halve: …", 2}},
		{"syntax error", `-g 'f(a b)'`, result{"", "query:1:5: syntax error: …\n    f(a b)\n        ^\n", 2}},
		{"empty goal", `-g ''`, result{"", "…syntax error…", 2}},
		{"halt", `-g 'write(a), halt' -g 'write(b)'`, result{"a", "", 0}},
		{"halt with a status", `-g 'halt(7)'`, result{"", "", 7}},
		{"SWI-Prolog's flags", `-q -g 'write(a)' -t halt leq.pl`, result{"a", "", 0}},
		{"only load", `-t halt noisy.pl`, result{"loading\nstarted\n", "", 0}},
		{"another top level", `-g 'write(a)' -t 'write(b)'`, result{"ab", "", 0}},
		{"informational", `-g 'print_message(informational, format("hi", []))'`, result{"", "…hi\n", 0}},
		{"quiet", `-q -g 'print_message(informational, format("hi", []))'`, result{}},
		{"arguments", `-g 'current_prolog_flag(argv, A), print(A)' -- x -y check`, result{"[gochr,x,'-y',check]", "", 0}},
		{"goal named like a command", `-g check`, result{"", "gochr: …check/0…", 2}},
	})
}

func TestLoading(t *testing.T) {
	runCases(t, []commandCase{
		{"every error, then the goal", `-g 'three(X), write(X)' mistakes.pl`, result{"3", mistakesReport, 2}},
		{"later files load", `-g 'half(4, X), write(X)' mistakes.pl half.pl`, result{"2", mistakesReport, 2}},
		{"errors outrank failure", `-g fail mistakes.pl`, result{"", "…goal failed…", 2}},
		{"errors outrank halt", `-g halt mistakes.pl`, result{"", mistakesReport, 2}},
		{"a chosen status outranks errors", `-g 'halt(5)' mistakes.pl`, result{"", mistakesReport, 5}},
		{"errors in a consult", `-g 'consult(mistakes)'`, result{"", mistakesReport, 2}},
		{"warning", `-g 'one(_)' singleton.pl`, result{"", "singleton.pl:1:5: warning: …X…", 0}},
		{"missing file", `-g 'write(a)' nowhere.pl`, result{"a", "gochr: …nowhere.pl…", 2}},
		{"folder", `-t halt .`, result{"", "gochr: …directory…", 2}},
		{"mistyped arrows", `-t halt arrows.chr`, result{"", "arrows.chr:2:…<=> or ==>…arrows.chr:3:…<=> or ==>…", 2}},
		{"extension left out", `-g 'leq(A, A)' leq`, result{}},
		{"halt while loading", `-g 'write(a)' halts.pl noisy.pl`, result{"bye\n", "", 3}},
		{"halt after errors", `mistakes.pl halts.pl`, result{"bye\n", mistakesReport, 3}},
		{"entry point", `script.pl a 'b c' -- -d`, result{"[a,'b c','-d']\n", "", 0}},
		{"entry point after files and goals", `-g 'half(2, X), write(X)' script.pl half.pl a`, result{"1[a]\n", "", 0}},
		{"entry point fails", `script.pl fail`, result{"[fail]\n", "gochr: goal failed: …", 1}},
		{"a query replaces the entry point", `-e 'X = 1' script.pl`, result{"X = 1.\n", "", 0}},
	})
}

func TestQueries(t *testing.T) {
	const one, two = `{"status":"success","bindings":{"X":"1"},"constraints":[],"goals":[]}` + "\n",
		`{"status":"success","bindings":{"X":"2"},"constraints":[],"goals":[]}` + "\n"
	runCases(t, []commandCase{
		{"true", `-e true`, result{"true.\n", "", 0}},
		{"false", `-e fail`, result{"false.\n", "", 1}},
		{"bindings and store", `-e 'N = "n", leq(A, B), _Hidden = 1' leq.pl`, result{"N = \"n\",\nleq(A, B).\n", "", 0}},
		{"waiting goals", `-e 'dif(A, b)'`, result{"dif(A, b).\n", "", 0}},
		{"in full", `-e 'numlist(1, 12, L)'`, result{"L = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12].\n", "", 0}},
		{"stop after a symbol", `-e 'X = @@'`, result{"X = @@ .\n", "", 0}},
		{"after the program's output", `-e 'write(a)'`, result{"a\ntrue.\n", "", 0}},
		{"first only", `-e 'member(X, [1,2])'`, result{"X = 1.\n", "", 0}},
		{"all", `--all -e 'member(X, [1,2,3]), X < 3'`, result{"X = 1.\nX = 2.\n", "", 0}},
		{"all of none", `--all -e fail`, result{"false.\n", "", 1}},
		{"all until an error", `--all -e '(X = 1 ; throw(oops))'`, result{"X = 1.\n", "gochr: …oops…", 2}},
		{"after goals", `-e 'p(X)' -e 'p(Y)' -g 'assertz(p(1))'`, result{"X = 1.\nY = 1.\n", "", 0}},
		{"goals leave their constraints", `-g 'leq(1, 2)' -g 'leq(2, 3)' -e true leq.pl`, result{"leq(1, 3),\nleq(2, 3),\nleq(1, 2).\n", "", 0}},
		{"json", `--json --all -e 'member(X, [1,2])'`, result{one + two, "", 0}},
		{"json in query order", `--json -e 'Z = (a<b), leq(Y, A), dif(Y, 1), B = []' leq.pl`, result{
			`{"status":"success","bindings":{"Z":"(a<b)","B":"[]"},"constraints":["leq(Y, A)"],"goals":["dif(Y, 1)"]}` + "\n", "", 0}},
		{"json apart from output", `--json -e 'write(a), X = 1'`, result{one, "a", 0}},
		{"json failure", `--json -e fail`, result{`{"status":"failure"}` + "\n", "", 1}},
		{"json error", `--json -e 'throw(oops)'`, result{`{"status":"error","message":"…oops…"}` + "\n", "gochr: …oops…", 2}},
		{"json halt", `--json -e 'halt(4)'`, result{"", "", 4}},
	})
}

func TestJSONKeepsTextAsText(t *testing.T) {
	const value = `'"}\n</script>\\ é'`
	var answer struct{ Bindings map[string]string }
	got := gochr(t, "", "--json", "-e", "X = "+value)
	if err := json.Unmarshal([]byte(got.stdout), &answer); err != nil || answer.Bindings["X"] != value {
		t.Errorf("%s decodes to %q, %v; want %s", got.stdout, answer.Bindings, err, value)
	}
}

func TestLimitsAndTools(t *testing.T) {
	runCases(t, []commandCase{
		{"memory", `--max-memory 4MiB -g 'numlist(1, 1000000, _)'`, result{"", "gochr: …memory…", 2}},
		{"enough memory", `--max-memory 0.25g -g 'numlist(1, 1000000, _)'`, result{}},
		{"memory error is catchable", `--max-memory 4M -g 'catch(numlist(1, 1000000, _), error(resource_error(_), _), write(caught))'`, result{"caught", "", 0}},
		{"timeout", `--timeout 200ms -g 'catch((repeat, fail), _, true)'`, result{"", "gochr: timed out after 200ms\n", 2}},
		{"json timeout", `--timeout 200ms --json -e 'repeat, fail'`, result{`{"status":"error","message":"timed out after 200ms"}` + "\n", "…timed out…", 2}},
		{"in time", `--timeout 1h -g true`, result{}},
		{"host engine", `--engine host -e 'leq(A, B), leq(B, A)' leq.pl`, result{"A = B.\n", "", 0}},
		{"trace", `--trace -g 'leq(1, X), leq(2, 2), X = 1' leq.pl`, result{
			"", "CHR: insert leq(1,…fire…reflexivity…remove leq(2,2)…wake…leq(1,1)…", 0}},
		{"profile", `--profile -g 'half(4, _), half(6, _)' leq.pl half.pl`, result{"",
			"       tries      firings  rule          source\n" +
				"           2            2  halve         half.pl:3\n" +
				"           0            0  reflexivity   leq.pl:3\n…", 0}},
		{"profile after halt", `--profile -g 'half(4, _), halt(3)' half.pl`, result{"", "…1  halve…", 3}},
		{"an idle library is not profiled", `--profile -g 'use_module(library(rrru))'`, result{"", "gochr: there are no CHR rules to profile\n", 0}},
		{"nothing to profile", `--profile -g true`, result{"", "gochr: there are no CHR rules to profile\n", 0}},
	})
}

func TestCheckAndCompile(t *testing.T) {
	runCases(t, []commandCase{
		{"clean", `check leq.pl half.pl`, result{}},
		{"errors", `check mistakes.pl`, result{"", mistakesReport, 2}},
		{"runs no goals", `check noisy.pl halts.pl`, result{"", "noisy.pl:3:…warning: …missing/1…", 0}},
		{"missing file", `check nowhere.pl`, result{"", "gochr: …nowhere.pl…", 2}},
		{"note", `check sum.pl`, result{"", "sum.pl:…note: …rrru(sum/2)…", 0}},
		{"no notes when quiet", `-q check sum.pl`, result{}},
		{"false claim", `check minus.pl`, result{"", "minus.pl:…minus/3…associative…", 2}},
		{"compile", `compile half.pl halts.pl`, result{"…half(N, H) :-…H is N/2…", "", 0}},
		{"compile despite errors", `compile mistakes.pl`, result{"…one(1).…three(3).…", mistakesReport, 2}},
	})
}

func TestUsage(t *testing.T) {
	mistake := func(text string) result { return result{"", "gochr: …" + text + "…--help' for usage.\n", 2} }
	runCases(t, []commandCase{
		{"help", `--help`, result{"…Usage:…--max-memory SIZE…(default 2GiB)…", "", 0}},
		{"help of a command", `check -h`, result{"Usage: gochr check…--timeout…", "", 0}},
		{"version", `--version`, result{"gochr …\n", "", 0}},
		{"unknown flag", `--jsno`, mistake("--jsno")},
		{"no goal", `-g`, mistake("needs an argument")},
		{"engine", `--engine=fast`, mistake("native and host")},
		{"size", `--max-memory lots`, mistake("512MiB")},
		{"duration", `--timeout 5`, mistake("10s")},
		{"negative duration", `--timeout=-5s`, mistake("10s")},
		{"all alone", `--all -g true`, mistake("-e")},
		{"json alone", `--json`, mistake("-e")},
		{"no file", `compile`, mistake("no file")},
		{"goal for check", `check -g main leq.pl`, mistake("-g")},
	})
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]sizeFlag{
		"2GiB": 2 << 30, "2g": 2 << 30, "1.5 GiB": 3 << 29, "64MB": 64e6, "1024k": 1 << 20, "2000000": 2e6,
		"": 0, "GiB": 0, "64": 0, "-1G": 0, "2XB": 0, "NaN": 0, "NaN G": 0, "Inf G": 0, "1e30": 0,
	} {
		var got sizeFlag
		if err := got.Set(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q is %d, %v; want %d", text, got, err, want)
		}
	}
}

func TestGoalReadsStandardInput(t *testing.T) {
	gochr(t, "f(x). ", "-g", "read(A), read(B), print(A-B)").expect(t, result{stdout: "f(x)-end_of_file"})
}

func TestTimeoutEndsAWaitForInput(t *testing.T) {
	inFolderWith(t, programs)
	for _, args := range [][]string{{"-g", "read(_)"}, {"asks.pl"}} {
		silent, open := io.Pipe()
		var stderr strings.Builder
		status := run(append(args, "--timeout=200ms"), silent, io.Discard, &stderr)
		result{"", stderr.String(), status}.expect(t, result{"", "gochr: timed out after 200ms\n", 2})
		open.Close()
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestLostOutputIsAnError(t *testing.T) {
	inFolderWith(t, programs)
	for _, args := range []string{`-g 'write(a)'`, `--all -e repeat`, `compile leq.pl`, `leq.pl`} {
		var stderr strings.Builder
		status := run(shellWords(args), strings.NewReader("true.\n"), fullDisk{}, &stderr)
		result{"", stderr.String(), status}.expect(t, result{"", "…no space left…", 2})
	}
}

func TestErrorsOfTablesAndDomainsNameTheirCause(t *testing.T) {
	inFolderWith(t, map[string]string{"p.pl": ":- use_module(library(clpfd)).\n:- table p(_, min).\np(a, 1).\n"})
	for goal, want := range map[string]string{
		"p(a, 1)":                            "…(argument 2 of p/2 has a tabling mode)\n",
		"X #> 0, p(X, _)":                    "…found an attributed variable in p/2 (a tabled call or answer cannot have…",
		"X #> 0, numbervars(f(X), 0, _)":     "gochr: numbervars/3: type error: found an attributed variable in f(…)\n",
		"X #> 0, X = a":                      "…(a variable with a CLP(FD) domain can take nothing else)\n",
		"X in 1..2, labeling([min(_)], [X])": "…(labeling must decide the value to minimise or maximise)\n",
	} {
		gochr(t, "", "-g", goal, "p.pl").expect(t, result{"", want, 2})
	}
}
