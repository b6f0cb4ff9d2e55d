package poly

import "testing"

var x, y = Var(0), Var(1)

func TestAlgebra(t *testing.T) {
	cube, _ := new(Budget).Pow(x.Sub(Int(1)), 3)
	swapped, _ := new(Budget).Substitute(x.Mul(x).Sub(y), map[Symbol]Poly{0: y.Add(Int(1)), 1: x})
	for _, c := range []struct {
		got  Poly
		want string
	}{
		{x.Add(y).Mul(x.Sub(y)), "+1*x0*x0-1*x1*x1"},
		{x.Sub(x), ""},
		{cube, "+1*x0*x0*x0-3*x0*x0+3*x0-1"},
		{swapped, "+1*x1*x1-1*x0+2*x1+1"},
		{x.Mul(y).Add(x).Add(y).Collect(func(s Symbol) bool { return s == 0 })[Monomial(rune(0))], "+1*x1+1"},
		{x.Mul(x).Add(x.Mul(y)).Add(y).Negating(map[Symbol]bool{0: true}), "+1*x0*x0-1*x0*x1+1*x1"},
		{Const(x.Mul(Int(6)).Sub(Int(4)).Content()), "+2"},
	} {
		if c.got.String() != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestHugePowersAreRefused(t *testing.T) {
	for _, base := range []Poly{Int(3), x, x.Add(y)} {
		if _, ok := new(Budget).Pow(base, 1<<40); ok {
			t.Errorf("computed (%s)^(2^40)", base)
		}
	}
}

func TestBudgetBoundsTheSumOfSmallProducts(t *testing.T) {
	var b Budget
	p, _ := b.Pow(x, 99)
	if _, ok := b.Substitute(p, map[Symbol]Poly{0: x.Add(y).Add(Int(1))}); ok || b.spent > maxWork {
		t.Errorf("finished: %v, spent %d", ok, b.spent)
	}
}

func TestParallelAgreesWithSubtracting(t *testing.T) {
	var all []Poly
	for i := range 27 {
		all = append(all, Var(0).Mul(Int(i%3-1)).Add(Var(1).Mul(Int(i/3%3-1))).Add(Int(i/9-1)))
	}
	for _, p := range all {
		for _, q := range all {
			_, same := p.Sub(q).Constant()
			_, opposite := p.Add(q).Constant()
			if p.Parallel(q, false) != same || p.Parallel(q, true) != opposite {
				t.Errorf("%v and %v", p, q)
			}
		}
	}
}
