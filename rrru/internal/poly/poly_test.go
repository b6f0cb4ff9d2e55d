package poly

import "testing"

var x, y = Var(0), Var(1)

func TestAlgebra(t *testing.T) {
	cube, _ := x.Sub(Int(1)).Pow(3)
	swapped, _ := x.Mul(x).Sub(y).Substitute(map[Symbol]Poly{0: y.Add(Int(1)), 1: x})
	for _, c := range []struct {
		got  Poly
		want string
	}{
		{x.Add(y).Mul(x.Sub(y)), "+1*x0*x0-1*x1*x1"},
		{x.Sub(x), ""},
		{cube, "+1*x0*x0*x0-3*x0*x0+3*x0-1"},
		{swapped, "+1*x1*x1-1*x0+2*x1+1"},
		{x.Mul(y).Add(x).Add(y).Collect(func(s Symbol) bool { return s == 0 })[Monomial(rune(0))], "+1*x1+1"},
		{Const(x.Mul(Int(6)).Sub(Int(4)).Content()), "+2"},
	} {
		if c.got.String() != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestHugePowersAreRefused(t *testing.T) {
	for _, base := range []Poly{Int(3), x, x.Add(y)} {
		if _, ok := base.Pow(1 << 40); ok {
			t.Errorf("computed (%s)^(2^40)", base)
		}
	}
}
