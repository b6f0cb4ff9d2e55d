package hostterm

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/internal/term"
)

func randomTerm(r *rand.Rand, vars []*term.Var, depth int) term.Term {
	switch n := r.IntN(9); {
	case n == 0:
		return vars[r.IntN(len(vars))]
	case n == 1:
		return term.Int(r.Uint64())
	case n == 2:
		return term.Integer(new(big.Int).Lsh(big.NewInt(r.Int64N(200)-100), r.UintN(200)))
	case n == 3:
		return term.Float(math.Float64frombits(r.Uint64()))
	case n == 4:
		return term.String(strings.Repeat("é\"", r.IntN(3)))
	case n == 5 || depth == 0:
		return []term.Atom{term.Nil, atomQuotedNil, term.Curly, term.Intern(""), term.Intern("a"), term.Intern("<stream>(1)")}[r.IntN(5)]
	case n == 7:
		return atomDot.Of(randomTerm(r, vars, depth-1), term.Nil)
	case n == 6:
		return term.PartialList([]term.Term{randomTerm(r, vars, depth-1)}, randomTerm(r, vars, depth-1))
	}
	return term.New("f", randomTerm(r, vars, depth-1), randomTerm(r, vars, depth-1), randomTerm(r, vars, depth-1))
}

func roundTrip(original term.Term) term.Term {
	there, back := map[*term.Var]engine.Variable{}, map[engine.Variable]*term.Var{}
	converted, _ := FromTree(nil, original, there)
	for v, host := range there {
		back[host] = v
	}
	return ToTree(nil, converted, nil, back, nil)
}

func TestTermsSurviveTheHost(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 2000 {
		original := randomTerm(r, []*term.Var{{}, {}}, 5)
		if !term.Equal(roundTrip(original), original) {
			t.Fatalf("term %d changed", i)
		}
	}
}

func TestDeepTermsConvert(t *testing.T) {
	var nested term.Term = term.Nil
	for range 100_000 {
		nested = term.Minus.Of(nested, term.Int(1))
	}
	if !term.Equal(roundTrip(nested), nested) {
		t.Error("the term changed")
	}
}

func TestSharedSubtermsStayShared(t *testing.T) {
	var shared term.Term = term.Nil
	for range 100 {
		shared = term.Plus.Of(shared, shared)
	}
	if _, depth := FromTree(nil, roundTrip(shared), nil); depth != 100 {
		t.Errorf("depth is %d, want 100", depth)
	}
}

func TestCyclicTermIsRefused(t *testing.T) {
	v := engine.NewVariable()
	for _, cycle := range []engine.Term{True.Apply(v, v), engine.List(True, v), engine.PartialList(v, True, Nil)} {
		func() {
			defer func() {
				e, ok := recover().(*term.Exception)
				if !ok || !term.Equal(e.Ball.(*term.Compound).Args[0], term.New("representation_error", term.Intern("acyclic_term"))) {
					t.Errorf("got %#v", e)
				}
			}()
			ToTree(nil, v, Bind(nil, v, cycle), nil, nil)
		}()
	}
}

func TestPackedListsConvert(t *testing.T) {
	got := ToTree(nil, engine.List(engine.CharList("ab"), engine.CodeList("a")), nil, nil, nil)
	if want := term.List(term.List(term.Intern("a"), term.Intern("b")), term.List(term.Int('a'))); !term.Equal(got, want) {
		t.Errorf("got %#v", got)
	}
}

func TestEqualBigIntegersUnifyInTheHost(t *testing.T) {
	power := func(sign int64) engine.Term { return newBigInt(new(big.Int).Lsh(big.NewInt(sign), 100)) }
	if _, ok := engine.NewEnv().Unify(power(1), power(1)); !ok {
		t.Error("equal integers do not unify")
	}
	if _, ok := engine.NewEnv().Unify(power(1), power(-1)); ok || power(-1).Compare(power(1), nil) != -1 {
		t.Error("an integer is not above its negation")
	}
}

// blob is a custom term that Go's == would panic on.
type blob struct {
	Opaque
	data []byte
}

func TestCustomTermsComeBackAsThemselves(t *testing.T) {
	names := new(Names)
	stream := engine.NewOutputTextStream(nil)
	got := ToTree(names, True.Apply(stream, stream, blob{data: []byte("x")}), nil, nil, nil)
	name := term.Intern("<stream>(1)")
	if !term.Equal(got, term.True.Of(name, name, term.Intern("<term>(2)"))) {
		t.Fatalf("got %#v", got)
	}
	host, _ := FromTree(names, got, nil)
	if back := Arguments(host); back[0] != stream || string(back[2].(blob).data) != "x" {
		t.Errorf("got %#v", back)
	}
	twin := new(Names)
	names.CopyTo(twin)
	host, _ = FromTree(twin, got, nil)
	if back := Arguments(host); back[0] != FromAtom(name) || !Is[blob](back[2]) {
		t.Errorf("a clone got %#v, want the custom term but not the stream", back)
	}
}
