package chrcompiler_test

import (
	"testing"

	"github.com/gochr/gochr/chr"
)

// TestRoutesKeepSearchesShort has rules whose first partner has no key, and 100 candidates of
// which only an old one matches. It counts steps on the host, where each candidate costs some.
func TestRoutesKeepSearchesShort(t *testing.T) {
	const rest = `
		any(_).
		fill(I) :- link(I, I), box(I, in(I)), item(I).
		main :- numlist(1, 100, Is), maplist(fill, Is), clock(0),
			statistics(inferences, Before), go(1), statistics(inferences, After),
			( After-Before < 100 -> write(short) ; write(long) ).`
	for name, rule := range map[string]string{
		"a shared variable":         "link(K, X) \\ item(X), go(K) <=> true.",
		"a guard of the user's":     "link(K, X) \\ item(X), go(K) <=> any(X) | true.",
		"a key inside the link":     "box(K, in(X)) \\ item(X), go(K) <=> true.",
		"a key inside the target":   "link(K, X) \\ box(_, in(X)), go(K) <=> true.",
		"an equality in the guard":  "link(K, X) \\ item(Y), go(K) <=> X == Y | true.",
		"an equation in the guard":  "link(K, X) \\ item(Y), go(K) <=> Y =:= X+1 | true.",
		"two links":                 "link(K, X), box(X, in(Y)) \\ item(Y), go(K) <=> true.",
		"a missing partner":         "clock(K) \\ item(_), go(K) <=> true.",
		"a partner that is not due": "clock(T) \\ item(_), go(_) <=> T > 0 | true. clock(0), tick <=> clock(1).",
		"propagation":               "go(K), item(X), link(K, X) ==> out(X).",
		"a guard that may change":   "go(K), item(X), link(K, X) ==> any(X) | out(X).",
		"a passive head":            "go(K), item(X), link(K, X) # passive ==> out(X).",
	} {
		text := useCHR + ":- chr_constraint clock/1, tick/0, out/1, link(+, +), box/2, item/1, go(+).\n" + rule + rest
		for option, want := range map[string]string{"": "short", without("join_order"): "long"} {
			if got, err := run(t, chr.Config{HostEngine: true}, text+option); err != nil || got != want {
				t.Errorf("%s%s: got %q, %v, want %q", name, option, got, err, want)
			}
		}
	}
}

// TestRoutesFindWhatTheListWould has each way in which a route could lose or repeat a match.
func TestRoutesFindWhatTheListWould(t *testing.T) {
	const rest = `
		items(N) :- numlist(1, N, Is), maplist(item, Is).
		links(K, From, To) :- numlist(From, To, Is), maplist(link(K), Is).
		show(X) :- write(X), write(' ').`
	for _, test := range []struct{ name, declared, text, want string }{
		{"a body adds a passive partner", "link/2",
			`go(K), item(X), link(K, X) # passive ==> show(X), ( X > 45 -> link(K, 7) ; true ).
			main :- items(60), link(k, 50), link(k, 3), go(k).`, "50 7 3 "},
		{"a guard comes true after the new partner has tried it", "link/2",
			`:- dynamic(on/0). go(K), item(X), link(K, X) ==> ( X > 45 ; on ) | show(X), ( X > 45 -> link(K, 7), assertz(on) ; true ).
			main :- items(60), link(k, 50), go(k).`, "50 7 "},
		{"the route wins after the list has had turns", "link/2",
			`go(K), item(X), link(K, X) ==> X mod 40 =:= 0 | show(X).
			main :- items(400), links(k, 200, 400), go(k).`, "400 360 320 280 240 200 "},
		{"the route never wins", "link/2",
			`go(K), item(X), link(K, X) ==> show(X).
			main :- items(100), links(k, 100, 1000), link(k, 1), link(k, 68), link(k, 69), go(k).`, "100 69 68 1 "},
		{"a guard with output runs once for each candidate", "link/2",
			`link(K, X) \ item(X), go(K) <=> X > 0, show(X), X < 5 | true.
			main :- items(200), links(k, 300, 340), link(k, 199), link(k, 2), go(k).`, "199 2 "},
		{"a body adds a candidate", "link/2",
			`go(K), item(X), link(K, X) # passive ==> show(X), ( X == 50 -> item(3) ; true ).
			main :- items(60), link(k, 50), link(k, 3), go(k).`, "50 3 3 "},
		{"an argument that is declared ground is not", "link(+, +)",
			`link(K, f(X)) \ item(X), go(K) <=> show(X).
			main :- items(20), link(k, _), go(k).`, "20 "},
		{"a head's binding is undone if there is no match", "link/2",
			`link(K, X) \ item(X), go(K-yes) <=> true.
			main :- items(20), link(other, 1), go(k-Answer), ( var(Answer) -> show(unbound) ; true ).`, "unbound "},
	} {
		text := useCHR + ":- chr_constraint go(+), item(+), " + test.declared + ".\n" + test.text + rest
		for _, config := range []chr.Config{{JIT: chr.JITOff}, {JIT: chr.JITAlways}, {HostEngine: true}} {
			if got, err := run(t, config, text); err != nil || got != test.want {
				t.Errorf("%s: got %q, %v, want %q", test.name, got, err, test.want)
			}
		}
		if got, err := run(t, chr.Config{}, text+without("join_order")); err != nil || got != test.want {
			t.Errorf("%s, without a route: got %q, %v, want %q", test.name, got, err, test.want)
		}
	}
}
