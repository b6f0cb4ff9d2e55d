package arith

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/gochr/gochr/chr/internal/heap"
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
	for range 20000 {
		h.Top = 1
		x, y := operand(), operand()
		for op, want := range map[Op]*big.Int{Add: new(big.Int).Add(x, y), Sub: new(big.Int).Sub(x, y), Mul: new(big.Int).Mul(x, y)} {
			got := applyDirect(&h, op, h.NewBig(x), h.NewBig(y))
			if (got != 0 || op != Mul) && (got == 0 || !h.Equal(got, h.NewBig(want))) {
				t.Fatalf("%v %s %v is not %v", x, functions[op].name, y, want)
			}
		}
	}
}
