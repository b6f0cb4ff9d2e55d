package chrcompiler_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
)

// Each "% error: text" or "% warning: text" expects that message on its line.
var diagnosticScripts = map[string]string{
	"heads": `
:- chr_constraint edge/2, path/2, path/3, go.
egde(A,B) ==> path(A,B).      % error: undeclared constraint egde/2 in the head of rule 1; did you mean edge/2?
one @ path(_) <=> true.       % error: undeclared constraint path/1 in the head of rule one; did you mean path/2 or path/3?
go, other(_) <=> true.        % error: undeclared constraint other/1 in the head of rule 3; declare it with :- chr_constraint other/1.
edge(A,B), A < B <=> true.    % error: undeclared constraint (<)/2 in the head of rule 4; it is a Prolog predicate, so it belongs in the guard
Any, go <=> Any.              % error: head Any of rule 5 is not a constraint
go \ edge(_,_) ==> true.      % error: rule 6 has both \ and ==>: a rule that removes constraints is written with <=>
name(1) @ go.                 % error: rule name(1) has no <=> or ==>
go <=> ( true ; 42 ).         % error: 42 in rule 8 is not a goal`,

	"declarations": `
:- chr_constraint a/1, b(+int, ?, -any), c.
:- chr_constraint a/1.        % warning: constraint a/1 is already declared on line 2
:- chr_constraint d/x.        % error: d/x does not declare a constraint: write Name/Arity or Name(Mode, ...)
:- chr_constraint e(int).     % error: argument 1 of constraint e/1 is declared as int: write +, - or ?, then a type if you wish
:- chr_constraint f/100000.   % error: constraint f/100000 has more than 1024 arguments
:- chr_constraint (;)/2.      % error: (;)/2 is a control construct and cannot be a constraint
:- chr_constraint fact/1.     % warning: fact/1 is declared as a constraint but is also a predicate of this module
:- chr_constraint g(+nt).     % warning: unknown type nt is taken as any; did you mean int?
fact(1).`,

	"older syntax": `
handler old.
constraints a/1, b/1.
:- constraints c/2.
option(mode, c(+, ?)).
:- chr_option(type_definition, type(colour, [red, blue])).
:- chr_option(type_declaration, a(colour)).
a(X), b(X) <=> c(X, 1) pragma already_in_heads.
a(green) <=> true.            % warning: rule 2 has green in argument 1 of a/1, where type colour is declared`,

	"options": `
:- chr_option(debug, off).
:- chr_option(line_numbers, on).
:- chr_option(optimise, full). % warning: unknown CHR option optimise is ignored; did you mean optimize?
:- chr_option(debug, maybe).   % warning: CHR option debug is ignored: its value is maybe, not one of on, off
:- chr_option(mode, a(+)).     % warning: CHR option mode is ignored: a(+) is not a declared constraint`,

	"pragmas": `
:- chr_constraint a/0, b/0, c/0.
a # I, b <=> true pragma passive(J), passive(I). % error: pragma passive(J) names no head of rule 1: mark one as Head#J
a # I, c ==> b pragma pasive(I).                 % warning: unknown pragma pasive(I) in rule 2 is ignored; did you mean passive?
b # I, c # J ==> a pragma mpassive([I,J]).       % warning: rule 3 can never fire: all its heads are passive
c # lazy ==> a pragma no_history.                % warning: #lazy in rule 4 is ignored: only a variable or passive may follow #`,

	"dead rules": `
:- chr_constraint a/1, b/1, c/1, d/1, e/1, f/0.
all @ a(_) <=> true.
a(1) <=> f.                   % warning: rule 2 can never fire: rule all (line 3) removes every a/1 first
b(X), c(Y) <=> X < Y | true.
c(B), b(A) ==> B > A, A > 0 | f. % warning: rule 4 can never fire: rule 3 (line 5) always applies first
b(X), c(Y) <=> X > Y | true.
d(_) <=> fail | true.         % warning: rule 6 can never fire: its guard always fails
d(X), e(X) <=> true.
d(_), e(_) <=> true.
d(X), d(X) <=> true.
d(1) <=> true.`,

	"guards": `
:- chr_constraint a/1, b/1.
a(X) <=> \+ b(X) | true.      % warning: the guard of rule 1 calls constraint b/1: a guard should only test`,

	"types": `
:- chr_type colour ---> red ; blue.
:- chr_type list(T) ---> [] ; [T|list(T)].
:- chr_type palette == list(colour).
:- chr_type loop == loop.
:- chr_type colour == int.    % warning: type colour is already defined on line 2
:- chr_type t(1) ---> a.      % error: t(1) cannot name a type: write an atom, or a name applied to distinct variables
:- chr_type box ---> box(color). % warning: unknown type color is taken as any; did you mean colour?
:- chr_constraint p(?palette), n(+natural), x(+number), l(?loop).
p([red,green]) <=> true.      % warning: rule 1 has green in argument 1 of p/1, where type colour is declared
n(0) <=> n(-1).               % warning: rule 2 has -1 in argument 1 of n/1, where type natural is declared
p([C|_]) <=> n(C).            % warning: rule 3 uses C as type colour and, in argument 1 of n/1, as type natural
n(N) ==> x(N), x(1.5), l(N), p([blue|_]).`,
}

func TestDiagnostics(t *testing.T) {
	for name, script := range diagnosticScripts {
		t.Run(name, func(t *testing.T) {
			var want, got []string
			for i, line := range strings.Split(script, "\n") {
				if _, message, ok := strings.Cut(line, "% "); ok {
					want = append(want, fmt.Sprintf("%d: %s", i+1, message))
				}
			}
			for _, d := range chrcompiler.Compile(unitOf(mustRead(t, script))).Diagnostics {
				severity := map[bool]string{true: "warning", false: "error"}[d.Warning]
				got = append(got, fmt.Sprintf("%d: %s: %s", d.Pos.Line, severity, d.Message))
			}
			if !slices.Equal(got, want) {
				t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
			}
		})
	}
}

func TestInsertedRulesKeepTheNumbering(t *testing.T) {
	unit := unitOf(mustRead(t, ":- chr_constraint a/1.\nadded @ a(0) <=> true.\na(1) <=> true.\na(2) <=> true."))
	unit.Items[1].Pos = unit.Items[2].Pos
	var labels []string
	for _, rule := range chrcompiler.Compile(unit).Rules {
		labels = append(labels, rule.Label)
	}
	if want := []string{"rule added", "rule 1", "rule 2"}; !slices.Equal(labels, want) {
		t.Errorf("got %q", labels)
	}
}

func TestIsItem(t *testing.T) {
	for text, want := range map[string]bool{
		"a <=> b.": true, "n @ a ==> b pragma p.": true, ":- chr_constraint a/1.": true, "?- chr_option(a, b).": true,
		"option(debug, off).": true, "option(colour, red).": false, "chr_option(debug, off).": false,
		"a :- (b <=> c).": false, ":- dynamic(a/1).": false, "X.": false, ":- X.": false, "handler(a, b).": false,
	} {
		if got := chrcompiler.IsItem(mustRead(t, text)[0].Term); got != want {
			t.Errorf("IsItem(%s) = %v", text, got)
		}
	}
}
