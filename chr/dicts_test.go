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
