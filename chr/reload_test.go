package chr_test

import (
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
)

const declarations = ":- use_module(library(chr)).\n:- chr_constraint a/1, b/1, c/2.\n"

// Each of these changes the rules in its own way, and returns the system that has the
// new ones.
type changeOfRules func(t *testing.T, sys *chr.System, config chr.Config, text string) *chr.System

var changesOfRules = map[string]changeOfRules{
	"consult": func(t *testing.T, sys *chr.System, _ chr.Config, text string) *chr.System {
		must(t, sys.ConsultString(t.Context(), "rules", text))
		return sys
	},
	"update": func(t *testing.T, sys *chr.System, _ chr.Config, text string) *chr.System {
		must(t, sys.Update(t.Context(), "rules", text))
		return sys
	},
	"snapshot": func(t *testing.T, sys *chr.System, config chr.Config, text string) *chr.System {
		return restored(t, config, text, snapshotOf(t, sys))
	},
	"load in a post": func(t *testing.T, sys *chr.System, _ chr.Config, text string) *chr.System {
		must(t, sys.Post(t.Context(), "open_string(?, S), load_files(rules, [stream(S)]), with_output_to(string(_), (a(x), b(x))), fail ; true", text))
		return sys
	},
}

func TestHistoryFollowsItsRule(t *testing.T) {
	const bind = "nb_getval(v, [X, Y]), X = 1, Y = 2"
	for _, c := range []struct {
		name, post string
		versions   []string
		want       string
	}{
		{"a rule is inserted above", "a(X)",
			[]string{"a(X) ==> X \\== 0 | write(p).", "a(X) ==> X == 1 | write(new). a(Z)  ==>  Z\\==0 | write(p)."}, "p|new"},
		{"a named rule changes", "a(X)",
			[]string{"r @ a(X) ==> X \\== 0 | write(p).", "s @ a(X) ==> X == 1 | write(s). r @ a(X) ==> X \\== 5 | write(q)."}, "p|s"},
		{"a rule gets a name", "a(X)",
			[]string{"a(X) ==> X \\== 0 | write(p).", "b(_) ==> true. r @ a(X) ==> X \\== 0 | write(p)."}, "p|"},
		{"a rule without a name changes", "a(X)",
			[]string{"a(X) ==> X \\== 0 | write(p).", "a(X) ==> X \\== 0 | write(q)."}, "p|q"},
		{"a rule goes and comes back", "a(X)",
			[]string{"a(X) ==> X \\== 0 | write(p).", "", "b(_) ==> true. a(X) ==> X \\== 0 | write(p)."}, "p|"},
		{"a rule is repeated", "a(X)",
			[]string{"a(X) ==> X \\== 0 | write(p).", "a(X) ==> X \\== 0 | write(p). a(X) ==> X \\== 0 | write(p)."}, "p|p"},
		{"a rule that waits still fires", "a(X), b(Y)",
			[]string{"a(X), b(Y) ==> X == 1, Y == 2 | write(p).", "a(X), c(X, _) ==> true. a(X), b(Y) ==> X == 1, Y == 2 | write(p)."}, "|p"},
		{"the indexes change", "a(X), b(Y)",
			[]string{"a(X), b(Y) ==> X \\== Y | write(p).", "c(X, Y), a(X), b(Y) ==> true. a(X), b(Y) ==> X \\== Y | write(p)."}, "p|"},
		{"the heads change places", "a(X), b(Y)",
			[]string{"r @ a(X), b(Y) ==> X \\== Y | write(p).", "r @ b(Y), a(X) ==> X \\== Y | write(p)."}, "p|"},
		{"a guard becomes impure", "a(X), b(Y)",
			[]string{"r @ a(X), b(Y) ==> X \\== Y | write(p).", "ok(_, _). r @ a(X), b(Y) ==> ok(X, Y) | write(p)."}, "p|"},
		{"a constraint comes to be woken", "a(X)",
			[]string{"a(_) ==> write(p).", "a(_) ==> write(p). a(1) ==> write(new)."}, "p|new"},
		{"an indexed constraint comes to be woken", "a(X)",
			[]string{"a(_) ==> write(p). c(X, _), a(X) # passive ==> true.", "a(_) ==> write(p). a(1) ==> write(new)."}, "p|new"},
		{"partners come to be woken", "a(X), b(Y), b(0), a(0)",
			[]string{"a(_), b(_) ==> write(p).", "a(_), b(_) ==> write(p). a(1) ==> write(a). b(2) ==> write(b)."}, "pppp|ab"},
		{"they come to be woken one by one", "a(X), b(Y)",
			[]string{"a(_), b(_) ==> write(p).", "a(_), b(_) ==> write(p). a(1) ==> write(a).", "b(2) ==> write(b). a(_), b(_) ==> write(p). a(1) ==> write(a)."}, "p|ab"},
		{"a shared history", "a(X)",
			[]string{"a(X) # I ==> X \\== 0 | write(p) pragma history(h, [I]).", "b(_) ==> true. a(X) # I ==> X == 1 | write(q) pragma history(h, [I])."}, "p|"},
		{"the constraint is no longer stored", "a(X)",
			[]string{"a(1) ==> write(p).", "a(_) <=> true."}, "|"},
	} {
		for way, change := range changesOfRules {
			t.Run(c.name+"/"+way, func(t *testing.T) {
				var out strings.Builder
				config := chr.Config{Stdout: &out}
				sys := newSystem(t, config, declarations+strings.ReplaceAll(c.versions[0], ". ", ".\n"))
				must(t, sys.Post(t.Context(), "b_setval(v, [X, Y]), "+c.post))
				before := out.String()
				for _, version := range c.versions[1:] {
					sys = change(t, sys, config, declarations+strings.ReplaceAll(version, ". ", ".\n"))
				}
				out.Reset()
				must(t, sys.Post(t.Context(), bind))
				if got := before + "|" + out.String(); got != c.want {
					t.Errorf("fired %q, want %q", got, c.want)
				}
			})
		}
	}
}

func TestAnExemptConstraintMeetsNewPartners(t *testing.T) {
	for way, change := range changesOfRules {
		var out strings.Builder
		config := chr.Config{Stdout: &out}
		const pair = "a(_), b(N) ==> write(N).\n"
		sys := newSystem(t, config, declarations+pair)
		must(t, sys.Post(t.Context(), "a(X), b(1)"))
		sys = change(t, sys, config, declarations+pair+"a(1) ==> write(woken).")
		out.Reset()
		must(t, sys.Post(t.Context(), "b(2)"))
		sys = change(t, sys, config, declarations+pair+"a(1) ==> write(woken).")
		must(t, sys.Post(t.Context(), "find_chr_constraint(a(1)), b(3)"))
		if got := out.String(); got != "2woken3" {
			t.Errorf("%s: fired %q", way, got)
		}
	}
}

func TestOrderIsThatOfTheLoadedProgram(t *testing.T) {
	const rules = "a(1) ==> write(a).\nb(1) ==> write(b).\n"
	for way, change := range changesOfRules {
		var out strings.Builder
		config := chr.Config{Stdout: &out}
		sys := newSystem(t, config, declarations+rules)
		must(t, sys.Post(t.Context(), "b(X), a(X), a(2), c(0, 0), b_setval(v, X)"))
		sys = change(t, sys, config, declarations+rules+"c(X, 1), a(X) ==> true.")
		wantAnswers(t, sys, "X = 1, a(2), a(1), b(1), c(0, 0)", "b_getval(v, X), X = 1")
		sys = change(t, sys, config, ":- chr_constraint c/2, b/1, a/1.\n"+rules)
		wantAnswers(t, sys, "X = 1, c(0, 0), b(1), a(2), a(1)", "b_getval(v, X), X = 1")
		if out.String() != "abba" {
			t.Errorf("%s: woken in the order %q", way, out.String())
		}
	}
}
