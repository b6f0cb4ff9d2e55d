package main

import (
	"strings"
	"testing"
)

func TestDictsPage(t *testing.T) { runTranscripts(t, "docs/dicts.md") }

func TestDotsInEveryPlace(t *testing.T) {
	inFolderWith(t, map[string]string{"dots.pl": `
:- use_module(library(chr)).
:- chr_constraint item/1, dear/1.
dear @ item(I) <=> I.price > 5, \+ _ = I.get(free) | dear(I.name).
:- D = t{a:1}, print(D.a).
name(D) --> [D.name].
sign(D, S), D.n < 0 => S = minus.
sign(D, S) => S = D.n.
Old :< Old.
main :-
    item(_{price:9, name:tea}), item(_{price:1, name:salt}), findall(N, find_chr_constraint(dear(N)), Ns), print(Ns),
    phrase(name(_{name:ada}), L), print(L),
    sign(_{n: -1}, S), print(S),
    Ds = [_{n:2}, _{n:1}],
    setof(X, D^(member(D, Ds), X = D.n), Xs), print(Xs),
    aggregate_all(sum(X), (member(D, Ds), X = D.n), Sum), print(Sum),
    maplist([E, V]>>(V is E.n*2), Ds, Vs), print(Vs),
    M = user, M:print(t{q:7}.q),
    print(['.'(a, b), dynamic{a}, 'table'{k:(a:-b), -1: -1}]).
`})
	for _, engine := range []string{"native", "host"} {
		gochr(t, "", "--engine="+engine, "-g", "main", "-g", "print(t{a:end}.a)", "dots.pl").
			expect(t, result{stdout: "1[tea][ada]minus[1,2]3[4,2]7['.'(a,b),(dynamic {a}),'table'{-1: -1,k: (a:-b)}]end"})
	}
}

func TestLargeDicts(t *testing.T) {
	gochr(t, "", "-g", `numlist(1, 60, Ns), foldl([N, D0, D1]>>(K is N*37 mod 61, atom_concat(k, K, A), D1 = D0.put(A, K).put(K, A)), Ns, t{}, D),
		forall(member(N, Ns), (A = D.N, N == D.A)), \+ get_dict(k, D, _), dict_keys(D, Keys), msort(Keys, Keys), length(Keys, Size), print(Size)`).
		expect(t, result{stdout: "120"})
}

func TestWideDictsArePrintedToReadBack(t *testing.T) {
	gochr(t, "", "-g", `numlist(1, 40, L), D = t{a:L, b:u{c:L, + : -1}}, with_output_to(string(S), print_term(D, [])),
		sub_string(S, 0, _, _, "t{ a : [ 1,"), term_string(Read, S), Read == D`).expect(t, result{})
}

func TestDictsInSavedState(t *testing.T) {
	inFolderWith(t, nil)
	gochr(t, "", "--state", "state", "-g", "assertz(p(t{zebra:1, aardvark:2}))").expect(t, result{})
	gochr(t, "", "--state", "state", "-g", "p(t{aardvark:A, zebra:Z}), print(A-Z)").expect(t, result{stdout: "2-1"})
}

func TestDataAsPeopleSaveIt(t *testing.T) {
	inFolderWith(t, map[string]string{
		"blank.csv": "\r\na,1\r\n\r\nb,2\r\n \r\n", "column.csv": "a\n\nb\n",
		"semicolon.csv": "name;price\n\ntea;1,5\n", "plain.csv": "a;1\nb;2\n", "quote.csv": "a,1\n\"b,2\n",
		"comma.json": "{\n\"a\": 1\n\"b\": 2}", "twice.json": "{\"a\": 1,\n\"a\": 2}",
	})
	for _, c := range []struct{ stdin, goal, want string }{
		{"\ufeffa,1\n", "csv_read_stream(user_input, X, [])", "[row(a,1)]"},
		{"\ufeff[1]", "json_read(user_input, X)", "[1]"},
		{"", "csv_read_file('blank.csv', X)", "[row(a,1),row(b,2)]"},
		{"", "findall(R, csv_read_file_row('blank.csv', R, []), X)", "[row(a,1),row(b,2)]"},
		{"", "csv_read_file('column.csv', X)", "[row(a),row(''),row(b)]"},
		{"", "csv_read_file('semicolon.csv', X)", "semicolon.csv:3: the number of fields is 2, and should be 1; if the separator is a semicolon"},
		{"", "csv_read_file('plain.csv', X)", "plain.csv:1: each row has only one field; if the separator is a semicolon"},
		{"", "csv_read_file('quote.csv', X)", "quote.csv:2: a quoted field is not closed"},
		{"", "open('comma.json', read, In), json_read(In, X)", "comma.json:3:1: syntax error: a JSON object needs , or }"},
		{"", "open('twice.json', read, In), json_read_dict(In, X)", "twice.json:2:7: the key a is there twice"},
	} {
		if got := gochr(t, c.stdin, "-g", c.goal+", print(X)"); !strings.Contains(got.stdout+got.stderr, c.want) {
			t.Errorf("%s gives %v, without %s", c.goal, got, c.want)
		}
	}
}

func TestMessagesShowDotsAsWritten(t *testing.T) {
	const start, rule = ":- chr_constraint order/1.\n", "big @ order(O) <=> O.box.size > 9 | true."
	inFolderWith(t, map[string]string{"dots.pl": start + rule, "pragma.pl": start + "order(O) <=> true pragma priority(O.rank)."})
	gochr(t, "", "explain", "dots.pl", "order(_{box:_{size:2}})").expect(t, result{stdout: "…the guard O.box.size>9 is false: 2>9\n"})
	gochr(t, "", "-g", "listing(order/1)", "dots.pl").expect(t, result{stdout: "…\n" + rule + "\n\n"})
	gochr(t, "", "compile", "dots.pl").expect(t, result{stdout: "…get_dict_ex(box, O, A)…"})
	gochr(t, "", "check", "pragma.pl").expect(t, result{"", "pragma.pl:2:1: the name or a pragma of a rule cannot have Dict.key…", 2})
}
