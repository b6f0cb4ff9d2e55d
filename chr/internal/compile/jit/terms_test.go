package jit

// This file makes up terms and compares heaps, for the tests inside and outside the package.

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

const RoomCells = roomCells

// Maker builds random terms. Two with the same seed build the same cells.
type Maker struct {
	*rand.Rand
	h *heap.Heap
	// vars has the variables so far, so that later terms may share them.
	vars []heap.Word
}

func NewMaker(h *heap.Heap, seed int) *Maker {
	return &Maker{Rand: rand.New(rand.NewPCG(uint64(seed), 17)), h: h}
}

// OneOf picks an item.
func OneOf[T any](k *Maker, items ...T) T { return items[k.IntN(len(items))] }

// OneIn is true once in n times.
func (k *Maker) OneIn(n int) bool { return k.IntN(n) == 0 }

// Apply returns name(args...).
func (k *Maker) Apply(name string, args ...heap.Word) heap.Word {
	return k.h.NewStruct(term.Intern(name), args...)
}

func (k *Maker) NewVar() heap.Word { return k.h.NewVar() }

// Var returns a new or an earlier variable, which may be attributed.
func (k *Maker) Var() heap.Word {
	if len(k.vars) > 0 && k.OneIn(2) {
		return OneOf(k, k.vars...)
	}
	v := k.h.NewVar()
	if k.OneIn(4) {
		k.h.AttVar(v)
	}
	k.vars = append(k.vars, v)
	return v
}

// Indirect returns w, or now and then a chain of variables that are bound to it.
func (k *Maker) Indirect(w heap.Word) heap.Word {
	for k.OneIn(6) {
		v := k.h.NewVar()
		if k.OneIn(4) {
			v = k.h.AttVar(v)
		}
		k.h.Fill(v.Addr(), w)
		w = v
	}
	return w
}

// Int returns an integer that is tiny, or near a power of two at which some operation changes its way.
func (k *Maker) Int() heap.Word {
	n := k.Int64N(7) - 3
	if k.OneIn(2) {
		n = (n/2 + 1<<OneOf(k, 3, 5, 6, 30, 31, 32, 53, 54, 59, 60)) * OneOf[int64](k, 1, -1)
	}
	return k.h.NewInt(n)
}

// Integer returns an integer of any length that machine code takes, or a little longer. Its limbs
// are mostly those that make carries run, results shrink and products shift.
func (k *Maker) Integer() heap.Word {
	if k.OneIn(5) {
		return k.Int()
	}
	limbs := k.h.BeginBig(OneOf(k, 1, 1, 2, 2, 3, 4, 15, maxLimbs-1) + k.IntN(3))
	usual := OneOf(k, 0, math.MaxUint64, k.Uint64())
	for n := range limbs {
		if limbs[n] = heap.Word(usual); k.OneIn(len(limbs)) || n == len(limbs)-1 {
			limbs[n] = heap.Word(OneOf(k, 0, 1, 1<<60, 1<<63, math.MaxUint64, k.Uint64()))
		}
	}
	return k.h.EndBig(limbs, k.OneIn(2))
}

func (k *Maker) Float() heap.Word {
	if k.OneIn(4) {
		return k.h.NewFloat(OneOf(k, math.Copysign(0, -1), math.Inf(1), math.Inf(-1), math.NaN(), math.MaxFloat64, 5e-324, 1<<53, -1<<53, 1<<54))
	}
	return k.h.NewFloat(float64(k.IntN(13)-6) / 2)
}

func (k *Maker) Number() heap.Word {
	switch n := k.IntN(20); {
	case n < 12:
		return k.Int()
	case n < 18:
		return k.Float()
	case n < 19:
		return k.h.NewSmallFraction(OneOf[int64](k, 1, -1), OneOf[int64](k, 2, 3))
	}
	return k.h.NewBig(new(big.Int).Lsh(big.NewInt(OneOf[int64](k, 1, -1, 3)), OneOf[uint](k, 63, 100)))
}

func (k *Maker) Constant() heap.Word {
	switch k.IntN(6) {
	case 0:
		return heap.Nil
	case 1, 2:
		return k.Apply(OneOf(k, "a", "b", "<", "="))
	case 3:
		// These differ only in their last byte, which lies on either side of the end of a cell.
		return k.h.NewString("sixteen letters!"[:OneOf(k, 0, 7, 8, 16)] + OneOf(k, "", "x", "y"))
	}
	return k.Number()
}

// Term returns a term of at most that depth, or rarely one that is very deep or long.
func (k *Maker) Term(depth int) heap.Word {
	switch n := k.IntN(10); {
	case depth > 0 && k.OneIn(60):
		w, wrap := k.Term(0), OneOf(k,
			func(w heap.Word) heap.Word { return k.Apply("f", w, heap.Nil) },
			func(w heap.Word) heap.Word { return k.h.NewCons(heap.Int(1), w) })
		// Machine code follows 32 levels, and hashes 128 nodes.
		for range OneOf(k, 31, 63, 127) + k.IntN(4) {
			w = wrap(w)
		}
		return w
	case depth > 0 && n < 2:
		return k.Indirect(k.h.NewCons(k.Term(depth-1), k.Term(depth-1)))
	case depth > 0 && n < 6:
		args := make([]heap.Word, 1+k.IntN(3))
		for n := range args {
			args[n] = k.Term(depth - 1)
		}
		return k.Indirect(k.Apply(OneOf(k, "f", "g"), args...))
	case k.OneIn(3):
		return k.Indirect(k.Var())
	}
	return k.Indirect(k.Constant())
}

// Like returns a copy of w with a few changes, so that a walk over both gets far.
func (k *Maker) Like(w heap.Word) heap.Word { return k.like(w, OneOf(k, 3, 10, 300)) }

func (k *Maker) like(w heap.Word, odds int) heap.Word {
	switch w = k.h.Deref(w); {
	case k.OneIn(odds) || w.IsVar() && k.OneIn(3):
		return OneOf(k, k.Var, k.Constant, func() heap.Word { return k.Term(1) })()
	case w.IsBox():
		return k.Indirect(k.h.Duplicate(w))
	case !w.IsCompound():
		return k.Indirect(w)
	}
	args := slices.Clone(k.h.Args(w))
	for n, arg := range args {
		args[n] = k.like(arg, odds)
	}
	return k.Indirect(k.h.NewStruct(k.h.FunctorOf(w).Name(), args...))
}

// Functions lists the evaluable functions that have machine code.
func Functions() (all []term.Indicator) {
	for _, f := range evaluables {
		all = append(all, term.NewIndicator(f.name, f.arity))
	}
	return all
}

// Expression returns an arithmetic expression, which now and then is wrong.
func (k *Maker) Expression(depth int) heap.Word {
	switch {
	case k.OneIn(50):
		return k.Term(1)
	case depth == 0 || k.OneIn(4):
		return k.Indirect(k.Number())
	}
	f := OneOf(k, evaluables[:]...)
	args := []heap.Word{k.Expression(depth - 1), k.Expression(depth - 1)}
	if f.name == "<<" || f.name == ">>" {
		args[1] = k.ShiftCount()
	}
	return k.Indirect(k.Apply(f.name, args[:f.arity]...))
}

// ShiftCount returns a count that cannot make a huge number.
func (k *Maker) ShiftCount() heap.Word {
	return heap.Int(OneOf[int64](k, -1, 0, 1, 2, 3, 29, 59, 60, 61, 63, 64, 65))
}

// Difference says how the heap that machine code has left differs from Go's, or returns "".
// The order of the trail counts only among the changes to one cell.
func Difference(code, twin *heap.Heap) string {
	top := min(code.Top, twin.Top)
	for addr := commonStart(code.Cells[:top], twin.Cells[:top]); addr < top; addr++ {
		got, want := code.Cells[addr], twin.Cells[addr]
		// Where Go stores a bound variable, machine code may have its value at hand and store that.
		for want != got && want.IsVar() && want.Addr() < top && twin.Cells[want.Addr()] != want {
			want = twin.Cells[want.Addr()]
		}
		if got != want {
			return fmt.Sprintf("cell %d of %d is %#x, but Go has %#x", addr, twin.Top, got, twin.Cells[addr])
		}
	}
	switch same := commonStart(code.Trail, twin.Trail); {
	case code.Top != twin.Top || code.Bar != twin.Bar || code.Floor != twin.Floor || code.Old != twin.Old:
		return fmt.Sprint("Top, Bar, Floor and Old are ", []int{code.Top, code.Bar, code.Floor, code.Old}, ", but Go has ", []int{twin.Top, twin.Bar, twin.Floor, twin.Old})
	case !slices.Equal(byAddress(code.Trail[same:]), byAddress(twin.Trail[same:])):
		return fmt.Sprintf("the trail ends in %x, but Go has %x", code.Trail[same:], twin.Trail[same:])
	case !slices.Equal(code.Woken, twin.Woken) || len(code.Woken) > 0 && code.Alarm != twin.Alarm:
		return fmt.Sprintf("%x are woken with the alarm at %d, but Go has %x and %d", code.Woken, code.Alarm, twin.Woken, twin.Alarm)
	}
	return ""
}

func commonStart[T comparable](a, b []T) (n int) {
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

func byAddress(changes []heap.Change) []heap.Change {
	address := func(c heap.Change) int64 { return reflect.ValueOf(c).FieldByName("addr").Int() }
	return slices.SortedStableFunc(slices.Values(changes), func(a, b heap.Change) int { return cmp.Compare(address(a), address(b)) })
}
