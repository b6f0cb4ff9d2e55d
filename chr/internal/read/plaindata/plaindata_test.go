package plaindata

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

var (
	operands = strings.Fields(`a b f 'A_b' 'it''s' 'é' é '' '\n' '[]' '|' ',' '$VAR' '+' '.' 'a.b' '1' [] {} X Y _ _Z 0 7 -3 - 007 1.0 -2.5 1.0e10 0.00001 -0.0
		1.5Inf 1_000 0'a 0x1F 1r3 999999999999999999 1152921504606846976 "s" "" "+" "a""b" "é" "\\" dynamic mod ~> post ! ; * é+`)
	operators = strings.Fields(`+ - * / ^ ** = < :- -> ; , : \= is mod 'I_n' ~> <~ <> post =.. | /* . \ '+' // `)
	prefixes  = strings.Fields(`- + \ \+ dynamic :- pre 'P_re'`)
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
	case n < 14:
		return pick(prefixes) + pick([]string{"", " "}) + inner()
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
		{Priority: 500, Kind: "xfx", Name: term.Intern("<>")}, {Priority: 500, Kind: "fy", Name: term.Intern("pre")}, {Priority: 200, Kind: "fx", Name: term.Intern("P_re")},
		{Priority: 700, Kind: "xfx", Name: term.Intern("I_n")}, {Priority: 300, Kind: "xf", Name: term.Intern("post")}, {Priority: 100, Kind: "yf", Name: term.Intern("<>")}} {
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
		checkWholeText(t, h, text[:len(text)-random.IntN(4)], options)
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
		for _, style := range []Style{{Ops: ops, NumberVars: true}, {Ops: ops, Quoted: true, NumberVars: true}, {Ops: ops, Quoted: true, IgnoreOps: random.IntN(2) == 0}} {
			if got := Write(h, nil, want, style); got != nil {
				written++
				if want := syntax.Format(h.Export(want, names), syntax.WriteOptions{Ops: ops, Quoted: style.Quoted, NumberVars: style.NumberVars, IgnoreOps: style.IgnoreOps}); string(got) != want {
					t.Fatalf("wrote %q as %s, not %s", text, got, want)
				}
			}
		}
	}
	if read < texts/6 || written < texts/2 {
		t.Errorf("read only %d and wrote only %d", read, written)
	}
}

func checkWholeText(t *testing.T, h *heap.Heap, text string, options syntax.Options) {
	var names []string
	if got := Parse(h, text, options, func(name string, _ heap.Word) { names = append(names, name) }); got != 0 {
		clause, err := syntax.Parse(text, options)
		if err != nil || !h.Variant(got, h.Import(clause.Term, nil)) ||
			!slices.EqualFunc(names, clause.Vars, func(name string, v *term.Var) bool { return name == v.Name }) {
			t.Fatalf("misread %q, with the variables %v: %v", text, names, err)
		}
	}
}

func TestNumbersAgreeWithPackageSyntax(t *testing.T) {
	h, random, read := newHeap(), rand.New(rand.NewPCG(3, 4)), 0
	for range 20_000 {
		text := make([]byte, random.IntN(21))
		for i := range text {
			text[i] = "00112345678999999999.-e"[random.IntN(23)]
		}
		if got := Number(h, string(text)); got != 0 {
			if want, ok := syntax.ParseNumber(string(text), h); !ok || !h.Variant(got, h.Import(want, nil)) {
				t.Fatalf("misread %s", text)
			}
			read++
		}
	}
	if read < 5000 {
		t.Errorf("read only %d", read)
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
		if got := Write(h, room, w, Style{Quoted: true}); string(got) != string(text[:length-1]) {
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
		if h.Unify(v, wrap(v)); Write(h, nil, v, Style{}) != nil {
			t.Error("wrote a cyclic term")
		}
	}
}
