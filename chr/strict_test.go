package chr_test

import (
	"errors"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
)

func strictSystems(t *testing.T, test func(*testing.T, *chr.System)) {
	for name, config := range map[string]chr.Config{"native": {}, "jit": {JIT: chr.JITAlways}, "traced": {Profile: true}, "host": {HostEngine: true}} {
		config.Strict, config.Report = true, func(chr.Diagnostic) {}
		t.Run(name, func(t *testing.T) { test(t, newSystem(t, config, "")) })
	}
}

func wantMistake(t *testing.T, err error, file string, line int, text string) {
	t.Helper()
	if e, ok := errors.AsType[*chr.Error](err); !ok || e.Pos.File != file || e.Pos.Line != line || !strings.Contains(e.Message, text) {
		t.Errorf("got %v, want %q at %s:%d", err, text, file, line)
	}
}

func TestStrictRefusesUndefinedCalls(t *testing.T) {
	const good = ":- chr_constraint order/1, ship/1.\norder(X) ==> ship(X).\n"
	strictSystems(t, func(t *testing.T, sys *chr.System) {
		must(t, sys.ConsultString(t.Context(), "rules", good))
		for text, missing := range map[string]string{
			"order(X) ==> shipp(X).":                   "shipp/1",
			"order(X), ship(X) <=> valid(X) | true.":   "valid/1",
			"order(X) ==> ship(X, 1).":                 "ship/2",
			"p :- forall(member(X, [1]), \\+ shp(X)).": "shp/1",
			"p(L) :- maplist(shp, L).":                 "shp/1",
			"p :- call(shp, 1).":                       "shp/1",
			"p(L) :- maplist([X]>>shp(X), L).":         "shp/1",
			"p(L) :- setof(X, Y^shp(X, Y), L).":        "shp/2",
			"p(L) :- phrase(word, L).":                 "word/2",
			"p --> word.":                              "word/2",
			"p :- other:shp.":                          "other:shp/0",
			":- initialization(mian, main).":           "mian/0",
		} {
			wantMistake(t, sys.Update(t.Context(), "rules", good+text), "rules", 3, missing+" is called but not defined")
		}
		must(t, sys.Post(t.Context(), "order(1), find_chr_constraint(ship(1))"))

		// A load may also drop what another file calls.
		must(t, sys.ConsultString(t.Context(), "user", "\ngo :- ship(2)."))
		must(t, sys.Update(t.Context(), "helper", "assist."))
		must(t, sys.Update(t.Context(), "caller", "ask :- assist."))
		wantMistake(t, sys.Update(t.Context(), "helper", "aid."), "caller", 1, "assist/0")
		must(t, sys.Post(t.Context(), "ask"))

		wantMistake(t, sys.ConsultString(t.Context(), "late", "p :- q.\n:- initialization(assertz(ran))."), "late", 1, "q/0")
		must(t, sys.Post(t.Context(), "\\+ catch(ran, _, fail)"))
	})
}

func TestStrictKnowsEveryKindOfDefinition(t *testing.T) {
	strictSystems(t, func(t *testing.T, sys *chr.System) {
		must(t, sys.Register("price", func(int) int { return 3 }))
		sys.Host().Register0(engine.NewAtom("hosted"), func(_ *engine.VM, k engine.Cont, env *engine.Env) *engine.Promise { return k(env) })
		must(t, sys.Update(t.Context(), "rules", `
			:- chr_constraint order/1.
			:- dynamic seen/1.
			order(X) ==> \+ seen(X) | price(X, P), hosted, list_to_assoc([a-P], _), later, assertz(made(1)), made(_).
			later :- phrase(([a], {true}), [a]), phrase([], []), maplist([X, Y]>>succ(X, Y), [1], _), maplist([X]>>succ(X), [1], _).`))
		must(t, sys.Post(t.Context(), "order(1)"))
	})
}

const typedRules = `
	:- chr_type colour ---> red ; green ; 7.
	:- chr_type list(T) ---> [] ; [T|list(T)].
	:- chr_type count == natural.
	:- chr_type nest(T) ---> end(T) ; more(nest(list(T))).
	:- chr_constraint n(?int), c(+count, ?float, ?number), paint(?list(colour)), deep(?nest(int)), via(?any).
	n(0) <=> true.
	via(X) <=> n(X).`

func TestStrictChecksDeclaredTypes(t *testing.T) {
	strictSystems(t, func(t *testing.T, sys *chr.System) {
		must(t, sys.ConsultString(t.Context(), "rules", typedRules))
		must(t, sys.QuerySolution(t.Context(), "n(1), n(_), _B is 2**80, c(_B, 1.0, 1r3), paint([red, _, 7|_]), deep(more(end([1]))), via(2)").Err())
		for goal, want := range map[string]string{
			"n(a)": "int, a", "via(1.5)": "int, 1.5", "c(-1, 1.0, 1)": "count, -1", "c(1, 1, 1)": "float, 1", "c(1, 1.0, x)": "number, x",
			"paint([red, blue])": "colour, blue", "paint(red)": "list(colour), red", "deep(more(end(1)))": "list(int), 1",
		} {
			if err := sys.Post(t.Context(), "catch(("+goal+", fail), error(E, _), true), E == type_error("+want+")"); err != nil {
				t.Errorf("%s: %v", goal, err)
			}
		}
	})
	must(t, newSystem(t, chr.Config{Strict: true}, typedRules).Post(t.Context(), "_L = [red|_L], paint(_L)"))
	must(t, newSystem(t, chr.Config{}, typedRules+"\np :- nothing.").Post(t.Context(), "n(a), paint(red)"))
}

func TestStrictScanRefusesStrayFields(t *testing.T) {
	type Part struct{ Y int }
	var out struct {
		X int
		Part
		Note string `prolog:"-"`
	}
	sys := newSystem(t, chr.Config{Strict: true}, "")
	if err := sys.QuerySolution(t.Context(), "X = 1, Z = 2").Scan(&out); err == nil || !strings.Contains(err.Error(), "no variable Y") || out.X != 0 {
		t.Errorf("got %v, %v", out, err)
	}
	change, err := sys.Apply(t.Context(), "Y = 1")
	if must(t, err); change.Scan(&out) == nil {
		t.Error("Apply scanned into X")
	}
	must(t, sys.QuerySolution(t.Context(), "X = 1, Y = 2, Z = _").Scan(&out))
	must(t, sys.QuerySolution(t.Context(), "X = 1, Y = 2").Scan(&out))
	must(t, newSystem(t, chr.Config{}, "").QuerySolution(t.Context(), "Z = 2").Scan(&out))
}

func TestStrictLeavesAnInstallationAlone(t *testing.T) {
	const program = ":- use_module(library(clpr)).\np :- solve."
	files := fstest.MapFS{
		"clpr.pl": {Data: []byte(":- module(clpr, [solve/0]).\n:- ensure_loaded(part).\nsolve.")},
		"part.pl": {Data: []byte("rare :- optional.")},
	}
	config := chr.Config{Strict: true, FS: files, Report: func(chr.Diagnostic) {}}
	wantMistake(t, newSystem(t, config, "").ConsultString(t.Context(), "rules", program), "part.pl", 1, "optional/0")
	files["apply_macros.pl"] = &fstest.MapFile{}
	must(t, newSystem(t, config, "").ConsultString(t.Context(), "rules", program))
}
