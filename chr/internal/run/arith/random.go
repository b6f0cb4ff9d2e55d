package arith

import (
	"math/big"
	"math/rand/v2"

	"github.com/gochr/gochr/chr/internal/run/bigmath"
)

// Seed makes the random functions repeat the sequence that belongs to seed.
// An Evaluator that was never seeded gives a different one each time.
func (e *Evaluator) Seed(seed uint64) { e.random = rand.New(rand.NewPCG(seed, 0)) }

// Random returns the generator behind random/1 and random_float/0.
func (e *Evaluator) Random() *rand.Rand {
	if e.random == nil {
		e.Seed(rand.Uint64())
	}
	return e.random
}

// randomFloat excludes both 0 and 1.
func (e *Evaluator) randomFloat(x *number) {
	for x.setFloat(0); x.float == 0; {
		x.float = e.Random().Float64()
	}
}

func (e *Evaluator) randomBelow(x *number) {
	if e.needPositive(x); x.kind == intKind {
		x.int = e.Random().Int64N(x.int)
		return
	}
	words := make([]big.Word, len(x.wide().Bits()))
	for {
		for i := range words {
			words[i] = big.Word(e.Random().Uint64())
		}
		if bigmath.LowBits(&e.product, new(big.Int).SetBits(words), uint(x.wide().BitLen())).Cmp(x.wide()) < 0 {
			e.settleFrom(x, &e.product)
			return
		}
	}
}
