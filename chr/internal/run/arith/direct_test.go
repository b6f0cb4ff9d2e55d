package arith

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

func TestDirectArithmeticAgreesWithMathBig(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	// Numbers near powers of two give the longest carries.
	operand := func() *big.Int {
		n := new(big.Int).Lsh(big.NewInt(r.Int64N(4)), []uint{0, 59, 60, 63, 64, 320, r.UintN(900)}[r.IntN(7)])
		n.Add(n, big.NewInt([]int64{0, 0, 1, -1, r.Int64()}[r.IntN(5)]))
		return n.Mul(n, big.NewInt(r.Int64N(2)*2-1))
	}
	var h heap.Heap
	h.Init()
	taken := map[Op]int{}
	for range 20000 {
		h.Top = 1
		x, y := operand(), operand()
		distance := big.NewInt(r.Int64N(400))
		check := func(op Op, y, want *big.Int) {
			if got := applyDirect(&h, op, h.NewBig(x), h.NewBig(y)); got != 0 {
				if taken[op]++; !h.Equal(got, h.NewBig(want)) {
					t.Fatalf("%v %s %v is not %v", x, functions[op].name, y, want)
				}
			}
		}
		check(Add, y, new(big.Int).Add(x, y))
		check(Sub, y, new(big.Int).Sub(x, y))
		check(Mul, y, new(big.Int).Mul(x, y))
		check(And, y, new(big.Int).And(x, y))
		check(Or, y, new(big.Int).Or(x, y))
		check(Xor, y, new(big.Int).Xor(x, y))
		check(Shl, distance, new(big.Int).Lsh(x, uint(distance.Int64())))
		check(Shr, distance, new(big.Int).Rsh(x, uint(distance.Int64())))
		check(Neg, y, new(big.Int).Neg(x))
		check(Abs, y, new(big.Int).Abs(x))
		if n := big.NewInt(r.Int64N(directExponent + 2)); x.Sign() != 0 {
			check(starPower, n, new(big.Int).Exp(x, n, nil))
		}
		if x.IsInt64() {
			check(caretPower, distance, new(big.Int).Exp(x, distance, nil))
		}
		for _, y := range []*big.Int{y, new(big.Int).Lsh(big.NewInt(int64(y.Sign())), uint(distance.Int64()))} {
			if y.Sign() != 0 {
				check(IntDiv, y, new(big.Int).Quo(x, y))
				check(Rem, y, new(big.Int).Rem(x, y))
			}
			if y.Sign() > 0 {
				check(Div, y, new(big.Int).Div(x, y))
				check(Mod, y, new(big.Int).Mod(x, y))
			}
		}
	}
	if len(taken) != 16 {
		t.Errorf("some operations were always declined: %v", taken)
	}
}
