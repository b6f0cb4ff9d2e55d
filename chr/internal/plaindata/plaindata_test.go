package plaindata

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/syntax"
	"github.com/gochr/gochr/internal/term"
)

var (
	operands = strings.Fields(`a b f 'A_b' 'it''s' 'é' é '' '\n' '[]' '|' ',' '$VAR' '+' '.' 'a.b' '1' [] {} X Y _ _Z 0 7 -3 - 007 1.0 -2.5 1.0e10 0.00001 -0.0
		1.5Inf 1_000 0'a 0x1F 1r3 999999999999999999 1152921504606846976 "s" "" "+" "a""b" "é" "\\" dynamic mod ~> post ! ; * é+`)
	operators = strings.Fields(`+ - * / ^ ** = < :- -> ; , : \= is mod ~> <~ <> post =.. | /* . \ '+' // `)
	noise     = strings.Fields(`( ) [ ] | , { } % /*c*/ . ' " 000 \+`)
)

func randomText(random *rand.Rand, depth int) string {
	pick := func(from []string) string { return from[random.IntN(len(from))] }
	gap := func() string { return pick([]string{"", "", " ", "\n"}) }
	inner := func() string { return gap() + randomText(random, depth-1) + gap() }
	switch n := random.IntN(40); {
	case n == 0:
		return pick(noise) + inner()
	case depth <= 0 || n < 10:
		// Mostly simple ones, or nearly every term would be given up.
		return pick([]string{"a", "X", "1", "-1", "b", pick(operands)})
	case n < 26:
		return inner() + pick(operators[:5+random.IntN(len(operators)-4)]) + inner()
	case n < 29:
		return "(" + inner() + ")"
	case n < 32:
		return pick(operands) + "(" + inner() + ")"
	case n < 35:
		return "g(" + inner() + "," + inner() + ")"
	case n < 38:
		return "[" + inner() + "," + inner() + "]"
	}
	return "[" + inner() + "|" + inner() + "]"
}

func newHeap() *heap.Heap {
	h := new(heap.Heap)
	h.Init()
	return h
}

func TestAgreesWithPackageSyntax(t *testing.T) {
	ops := syntax.DefaultOps()
	for _, op := range []syntax.Op{{Priority: 500, Kind: "xfy", Name: term.Intern("~>")}, {Priority: 200, Kind: "yfx", Name: term.Intern("<~")},
		{Priority: 500, Kind: "xfx", Name: term.Intern("<>")}, {Priority: 300, Kind: "xf", Name: term.Intern("post")}, {Priority: 100, Kind: "yf", Name: term.Intern("<>")}} {
		if err := ops.Add(op.Priority, op.Kind, op.Name); err != nil {
			t.Fatal(err)
		}
	}
	const texts = 100_000
	h, random, options := newHeap(), rand.New(rand.NewPCG(1, 2)), syntax.Options{Ops: ops}
	read, written, top := 0, 0, h.Top
	for range texts {
		h.Top = top
		text := randomText(random, 4) + " .\n"
		got, length := Read(h, []byte(text), options)
		clause, err := syntax.NewReader("", text).Read(options)
		if err != nil {
			if length > 0 {
				t.Fatalf("read %q, which has the error %v", text, err)
			}
			continue
		}
		want := h.Import(clause.Term, nil)
		if length > 0 {
			if read++; !h.Variant(got, want) || length != syntax.ScanClause([]byte(text), nil, false).End {
				t.Fatalf("read %q as %s", text, syntax.Format(h.Export(got, nil), syntax.WriteOptions{IgnoreOps: true}))
			}
		}
		names := map[heap.Word]*term.Var{}
		for _, v := range h.Vars(want) {
			names[v] = &term.Var{Name: "_" + strconv.Itoa(v.Addr())}
		}
		for _, quoted := range []bool{false, true} {
			if got := Write(h, nil, want, ops, quoted); got != nil {
				written++
				if want := syntax.Format(h.Export(want, names), syntax.WriteOptions{Ops: ops, Quoted: quoted, NumberVars: true}); string(got) != want {
					t.Fatalf("wrote %q as %s, not %s", text, got, want)
				}
			}
		}
	}
	if read < texts/5 || written < texts/2 {
		t.Errorf("read only %d and wrote only %d", read, written)
	}
}

func TestPlainDataTakesNoAllocation(t *testing.T) {
	term.Intern("order")
	term.Intern("Green tea")
	h, text, room := newHeap(), []byte("order(17-user,'Green tea',[2.5,\"kg\"]).\n"), make([]byte, 100)
	top := h.Top
	allocations := testing.AllocsPerRun(10, func() {
		h.Top = top
		w, length := Read(h, text, syntax.Options{})
		if got := Write(h, room, w, nil, true); string(got) != string(text[:length-1]) {
			t.Fatalf("got %s", got)
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestGivesUpOnCyclicTerms(t *testing.T) {
	h := newHeap()
	for _, wrap := range []func(heap.Word) heap.Word{
		func(v heap.Word) heap.Word { return h.NewCons(heap.Nil, v) },
		func(v heap.Word) heap.Word { return h.NewStruct(term.Plus, v, v) },
	} {
		v := h.NewVar()
		if h.Unify(v, wrap(v)); Write(h, nil, v, nil, true) != nil {
			t.Error("wrote a cyclic term")
		}
	}
}
