package bridge

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/term"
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

func roundTrip(t *testing.T, original term.Term) term.Term {
	t.Helper()
	var b *Bridge
	there, back := map[*term.Var]engine.Variable{}, map[engine.Variable]*term.Var{}
	converted := b.ToHost(original, there)
	for v, host := range there {
		back[host] = v
	}
	result, err := b.FromHost(converted, nil, back)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestTermsSurviveTheHost(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 2000 {
		original := randomTerm(r, []*term.Var{{}, {}}, 5)
		if !term.Equal(roundTrip(t, original), original) {
			t.Fatalf("term %d changed", i)
		}
	}
}

func TestDeepTermsConvert(t *testing.T) {
	var nested term.Term = term.Nil
	for range 100_000 {
		nested = term.Minus.Of(nested, term.Int(1))
	}
	if !term.Equal(roundTrip(t, nested), nested) {
		t.Error("the term changed")
	}
}

func TestSharedSubtermsStayShared(t *testing.T) {
	var shared term.Term = term.Nil
	for range 100 {
		shared = term.Plus.Of(shared, shared)
	}
	if _, depth := treeToHost(nil, roundTrip(t, shared), nil); depth != 100 {
		t.Errorf("depth is %d, want 100", depth)
	}
}

func TestCyclicTermIsRefused(t *testing.T) {
	v := engine.NewVariable()
	for _, cycle := range []engine.Term{hostTrue.Apply(v, v), engine.List(hostTrue, v), engine.PartialList(v, hostTrue, hostNil)} {
		_, err := new(Bridge).FromHost(v, bind(nil, v, cycle), nil)
		e, ok := errors.AsType[*term.Exception](err)
		if !ok || !term.Equal(e.Ball.(*term.Compound).Args[0], term.New("representation_error", term.Intern("acyclic_term"))) {
			t.Errorf("got %#v", err)
		}
	}
}

func TestPackedListsConvert(t *testing.T) {
	got, err := new(Bridge).FromHost(engine.List(engine.CharList("ab"), engine.CodeList("a")), nil, nil)
	if want := term.List(term.List(term.Intern("a"), term.Intern("b")), term.List(term.Int('a'))); err != nil || !term.Equal(got, want) {
		t.Errorf("got %#v, %v", got, err)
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
	opaque
	data []byte
}

func TestCustomTermsComeBackAsThemselves(t *testing.T) {
	b := new(Bridge)
	stream := engine.NewOutputTextStream(nil)
	got, err := b.FromHost(hostTrue.Apply(stream, stream, blob{data: []byte("x")}), nil, nil)
	name := term.Intern("<stream>(1)")
	if err != nil || !term.Equal(got, term.True.Of(name, name, term.Intern("<term>(2)"))) {
		t.Fatalf("got %#v, %v", got, err)
	}
	if back := arguments(b.ToHost(got, nil)); back[0] != stream || string(back[2].(blob).data) != "x" {
		t.Errorf("got %#v", back)
	}
	twin := b.Clone(nil).(*Bridge)
	if back := arguments(twin.ToHost(got, nil)); back[0] != atomToHost(name) || !is[blob](back[2]) {
		t.Errorf("a clone got %#v, want the custom term but not the stream", back)
	}
}
