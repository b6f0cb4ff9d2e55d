package chr_test

import (
	"reflect"
	"testing"

	"github.com/gochr/gochr/chr"
)

func TestDictsAreScanned(t *testing.T) {
	type item struct {
		UnitPrice int
		Name      string `json:"title,omitempty"`
		Absent    int
	}
	type results struct {
		Item   item
		Any    any
		Counts map[string]int
	}
	sys, got := newSystem(t, chr.Config{}, ""), results{Item: item{Absent: 1}}
	must(t, sys.QuerySolution(t.Context(), `Item = _{unit_price: ?, title: "tea", other: 1},
		Any = _{ok: true, no: null, l: [_{p: Item.unit_price}]}, Counts = t{a: 1}.put(7, ?)`, 3, 2).Scan(&got))
	want := results{
		item{UnitPrice: 3, Name: "tea"},
		map[string]any{"ok": true, "no": nil, "l": []any{map[string]any{"p": 3}}},
		map[string]int{"a": 1, "7": 2},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v, want %#v", got, want)
	}
}

func TestDictsInJournalsAndClones(t *testing.T) {
	const program = ":- use_module(library(chr)).\n:- chr_constraint held/1.\n:- dynamic seen/1."
	writer, replica := newSystem(t, chr.Config{}, program), newSystem(t, chr.Config{}, program)
	writer.SetJournal(replica.Replay)
	must(t, writer.Post(t.Context(), "held(t{z:1, a:2}), assertz(seen(t{}.put(k, 3)))"))
	must(t, writer.Post(t.Context(), "find_chr_constraint(held(D)), b_set_dict(z, D, 4)"))
	clone, err := replica.Clone()
	must(t, err)
	wantStore(t, clone, "[held(t{a:2,z:4})]")
	must(t, clone.QuerySolution(t.Context(), "seen(D), D.k == 3").Err())
}

func TestUnknownDictsNeedKnownKeys(t *testing.T) {
	sys := newSystem(t, chr.Config{MaxSteps: 10_000}, "")
	must(t, sys.QuerySolution(t.Context(), "catch((dicts_same_keys([_, _], _), fail), error(instantiation_error, _), true)").Err())
}
