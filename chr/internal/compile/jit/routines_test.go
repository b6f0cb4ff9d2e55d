package jit

// These tests call one routine at a time. Each case is built twice from one seed: the
// routine runs on one heap and its twin in Go on the other, and then the two must agree.

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/compile/jit/asm"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// bench is as much of a machine as machine code needs.
type bench struct {
	bytecode.State
	*Maker
	t      *testing.T
	seed   int
	runner Runner
	// leftToGo says that the last routine has answered undecided.
	leftToGo bool
}

func newBench(t *testing.T) *bench {
	if err := Available(); err != nil {
		t.Skip(err)
	}
	b := &bench{t: t}
	b.Init()
	b.Stack, b.Frame, b.Choices = make([]heap.Word, 2*bytecode.MaxSlots), 1, make([]bytecode.ChoicePoint, 1, 4)
	b.runner = NewRunner(&b.State)
	b.runner.Cover(1, 2)
	return b
}

// reset empties the heap, and starts the terms of a seed.
func (b *bench) reset(seed int) {
	b.Top, b.Bar, b.Lock, b.Trail, b.Woken = 1, 0, 0, b.Trail[:0], make([]heap.Word, 0, seed%3*2)
	b.Rearm()
	b.seed, b.Maker = seed, NewMaker(&b.Heap, seed)
}

// isChecked reports whether this seed's code tests its bounds. Half of them do.
func (b *bench) isChecked() bool { return b.seed%2 == 0 }

func (b *bench) show(w heap.Word) string {
	return fmt.Sprintf("%.200s", syntax.Format(b.Export(w, nil), syntax.WriteOptions{Ops: syntax.DefaultOps(), Quoted: true}))
}

// The answers of a routine, as Go sees them.
const (
	saidYes heap.Word = iota
	saidNo
	saidUndecided
)

type callerKey struct {
	routine routine
	checked bool
}

var callers = map[callerKey]uintptr{}

// caller returns code that loads t0 to r4 from the frame, calls a routine, and stores them back.
func (b *bench) caller(r routine) uintptr {
	key := callerKey{r, b.isChecked()}
	if callers[key] == 0 {
		shared, err := sharedRoutines[key.checked]()
		if err == nil {
			_, err = assemble(false, func(a asm.Assembler) {
				e, registers := emitter{Assembler: a, addresses: shared}, append([]asm.Operand{t0, t1, t2}, cached[:]...)
				for n, register := range registers {
					e.Move(register, slot(n))
				}
				e.call(r)
				for n, register := range registers {
					e.Move(slot(n), register)
				}
				e.leave(0)
			}, func(_ asm.Assembler, address uintptr) { callers[key] = address })
		}
		if err != nil {
			b.t.Fatal(err)
		}
	}
	return callers[key]
}

// call runs a routine on t0 and t1, and returns t0, t1 and t2. It must keep the cached registers.
func (b *bench) call(r routine, x, y heap.Word) (answer, result, third heap.Word) {
	f, kept := b.Stack[b.Frame:], []heap.Word{0x1111, 0x2222, 0x3333, 0x4444, 0x5555}
	f[0], f[1] = x, y
	copy(f[3:], kept)
	if b.runner.Run(b.caller(r), Quantum); !slices.Equal(f[3:][:len(kept)], kept) {
		b.t.Fatalf("seed %d: the cached registers have become %x", b.seed, f[3:][:len(kept)])
	}
	return f[0], f[1], f[2]
}

// twinTest describes a routine and its twin.
type twinTest struct {
	routine  routine
	operands func(b *bench) (x, y heap.Word)
	// twin is Go's way to the answer. If it has a result, that must be in t1.
	twin func(b *bench, x, y heap.Word) (answer, result heap.Word)
	// decided is the share of the cases, in percent, that the routine must not leave to Go.
	decided int
}

const casesPerRoutine = 4000

func (c twinTest) run(t *testing.T) {
	code, twin, decided := newBench(t), newBench(t), 0
	for seed := range casesPerRoutine {
		var x, y heap.Word
		for _, b := range []*bench{code, twin} {
			b.reset(seed)
			x, y = c.operands(b)
			// Some variables are older than a choice point, and some older than a guard too.
			if b.Bar = OneOf(b.Maker, 0, b.Top, 1+b.IntN(b.Top)); b.OneIn(8) {
				b.Lock = b.IntN(b.Bar + 1)
			}
		}
		answer, result, _ := code.call(c.routine, x, y)
		if code.leftToGo = answer == saidUndecided; code.leftToGo {
			// Go starts again on whatever the routine has left.
			answer, result = c.twin(code, x, y)
		} else {
			decided++
		}
		wantAnswer, want := c.twin(twin, x, y)
		problem := Difference(&code.Heap, &twin.Heap)
		if answer != wantAnswer || want != 0 && result != want {
			problem = fmt.Sprintf("got the answer %d and %#x, but Go has %d and %#x", answer, result, wantAnswer, want)
		}
		if problem != "" {
			twin.reset(seed)
			x, y = c.operands(twin)
			t.Fatalf("seed %d: %s and %s: %s", seed, twin.show(x), twin.show(y), problem)
		}
	}
	if share := 100 * decided / casesPerRoutine; share < c.decided {
		t.Errorf("machine code decides %d%% of the cases, want %d%%", share, c.decided)
	}
}

func said(ok bool) heap.Word {
	if ok {
		return saidYes
	}
	return saidNo
}

// similarTerms returns two terms that are much alike, in either order, or rarely two cyclic ones.
func similarTerms(b *bench) (x, y heap.Word) {
	x = b.Term(b.IntN(4))
	y = b.Like(x)
	if b.OneIn(200) {
		x, y = b.NewCons(x, heap.Nil), b.NewCons(y, heap.Nil)
		b.SetArg(x, 1, x)
		b.SetArg(y, 1, y)
	}
	if b.OneIn(2) {
		return y, x
	}
	return x, y
}

func TestUnification(t *testing.T) {
	twinTest{unifyTerms, similarTerms, func(b *bench, x, y heap.Word) (_, _ heap.Word) { return said(b.Unify(x, y)), 0 }, 85}.run(t)
}

func TestIdentity(t *testing.T) {
	twinTest{equalTerms, similarTerms, func(b *bench, x, y heap.Word) (_, _ heap.Word) { return said(b.Equal(x, y)), 0 }, 95}.run(t)
}

// The interpreter looks only at the outermost nodes, so this routine has a twin of its own.
func TestMayUnify(t *testing.T) {
	var agree func(b *bench, x, y heap.Word) bool
	agree = func(b *bench, x, y heap.Word) bool {
		if x, y = b.Deref(x), b.Deref(y); !x.IsCompound() || !y.IsCompound() {
			return x.IsVar() || y.IsVar() || b.Equal(x, y)
		}
		return b.FunctorOf(x) == b.FunctorOf(y) && slices.EqualFunc(b.Args(x), b.Args(y), func(x, y heap.Word) bool { return agree(b, x, y) })
	}
	twinTest{mayUnifyTerms, func(b *bench) (x, y heap.Word) {
		x = b.Term(3)
		return x, b.Like(x)
	}, func(b *bench, x, y heap.Word) (_, _ heap.Word) { return said(agree(b, x, y)), 0 }, 95}.run(t)
}

func TestStandardOrder(t *testing.T) {
	twinTest{compareTerms, similarTerms, func(b *bench, x, y heap.Word) (_, _ heap.Word) {
		order := b.Compare(x, y)
		return said(order == 0), heap.Word(order)
	}, 40}.run(t)
}

func anyTerm(b *bench) (x, seed heap.Word) { return b.Term(3), heap.Int(b.Int64N(3)) }

func TestGround(t *testing.T) {
	twinTest{groundTerm, anyTerm, func(b *bench, x, _ heap.Word) (_, _ heap.Word) { return said(b.Ground(x)), 0 }, 95}.run(t)
}

func TestHash(t *testing.T) {
	twinTest{hashTerm, anyTerm, func(b *bench, x, seed heap.Word) (_, _ heap.Word) {
		hash, unbound := b.HashPrefix(uint64(seed), x, store.PrefixNodes)
		return said(unbound == 0), cmp.Or(unbound, heap.Word(hash))
	}, 70}.run(t)
}

func TestCopy(t *testing.T) {
	originals := map[*bench][]heap.Word{}
	twinTest{copyWords, func(b *bench) (count, first heap.Word) {
		words := make([]heap.Word, 1+b.IntN(4))
		for n := range words {
			words[n] = b.Term(b.IntN(4))
		}
		if b.OneIn(4) {
			// The copy has about the most cells that count as small, or nothing but variables.
			items := make([]heap.Word, OneOf(b.Maker, 1, 2)*heap.SmallCopyCells/2-b.IntN(5))
			for n := range items {
				items[n] = b.NewVar()
			}
			words = OneOf(b.Maker, items, []heap.Word{b.Apply("f", items...)}, []heap.Word{b.NewList(items, heap.Nil)})
		}
		b.MakeRoom(roomCells, 0)
		originals[b] = words
		copy(b.Fresh(b.Top, len(words)), words)
		return heap.Word(len(words)), words[0]
	}, func(b *bench, _, _ heap.Word) (_, _ heap.Word) {
		start, copyEach := b.Top, b.CopyEach
		if b.leftToGo {
			copyEach = b.CopyEachLarge
		}
		if copyEach(originals[b]); b.Top == start {
			return saidNo, 0
		}
		return saidYes, heap.Pointer(0, start)
	}, 60}.run(t)
}

// valueOf returns what evaluate does, or 0 for an error.
func valueOf(evaluate func() heap.Word) (w heap.Word) {
	defer func() {
		if problem := recover(); problem != nil {
			_ = problem.(*term.Exception)
		}
	}()
	return evaluate()
}

func twoNumbers(b *bench) (x, y heap.Word) {
	// The callers of the routine for / keep two small integers to themselves.
	if x, y = b.Float(), OneOf(b.Maker, b.Number, b.Number, b.Constant)(); b.OneIn(2) {
		return y, x
	}
	return x, y
}

func TestFloats(t *testing.T) {
	for _, f := range evaluables {
		if f.float == 0 {
			continue
		}
		op, _ := arith.Lookup(term.Intern(f.name), f.arity)
		t.Run(f.name, func(t *testing.T) {
			testValues(t, f.float, 30, twoNumbers, func(b *bench, e *arith.Evaluator, x, y heap.Word) heap.Word { return e.Apply(&b.Heap, op, x, y) })
		})
	}
}

// twoIntegers returns two that often are close or opposite, so that their sum or difference is short.
func twoIntegers(b *bench) (x, y heap.Word) {
	var evaluator arith.Evaluator
	if x, y = b.Integer(), b.Integer(); b.OneIn(3) {
		y = evaluator.Apply(&b.Heap, arith.Add, x, OneOf(b.Maker, heap.Int(0), b.Int(), b.Int()))
		y = evaluator.Apply(&b.Heap, arith.Mul, y, OneOf(b.Maker, heap.Int(1), heap.Int(-1)))
	} else if b.OneIn(20) {
		y = b.Constant()
	}
	// The routines need room for their longest result, and now and then just lack it.
	b.MakeRoom(roomCells+workCells+8, 0)
	if b.OneIn(10) {
		b.Cells = b.Cells[:b.Top+roomCells+workCells-2+b.IntN(4)]
	}
	if b.OneIn(2) {
		return y, x
	}
	return x, y
}

func TestBigIntegers(t *testing.T) {
	var evaluator arith.Evaluator
	for _, c := range []struct {
		routine routine
		op      arith.Op
	}{{floatAdd, arith.Add}, {floatSub, arith.Sub}, {floatMul, arith.Mul}} {
		testValues(t, c.routine, 70, twoIntegers, func(b *bench, _ *arith.Evaluator, x, y heap.Word) heap.Word {
			return evaluator.Apply(&b.Heap, c.op, x, y)
		})
	}
	twinTest{compareNumbers, twoIntegers, func(b *bench, x, y heap.Word) (_, _ heap.Word) {
		return saidYes, valueOf(func() heap.Word { return heap.Word(evaluator.Compare(&b.Heap, x, y)) })
	}, 75}.run(t)
	testValues(t, evaluateTerm, 50, func(b *bench) (x, _ heap.Word) {
		name := func() string { return OneOf(b.Maker, "+", "-", "*") }
		third := b.Integer()
		x, y := twoIntegers(b)
		return b.Apply(name(), b.Apply(name(), x, y), third), heap.Nil
	}, func(b *bench, e *arith.Evaluator, x, _ heap.Word) heap.Word { return e.Eval(&b.Heap, x) })
}

func TestEvaluation(t *testing.T) {
	testValues(t, evaluateTerm, 40, func(b *bench) (x, _ heap.Word) {
		if x = b.Expression(b.IntN(4)); b.OneIn(50) {
			// The routine has room for 48 functions that wait.
			for range 45 + b.IntN(6) {
				x = b.Apply("-", heap.Int(1), x)
			}
		}
		return x, heap.Nil
	}, func(b *bench, e *arith.Evaluator, x, _ heap.Word) heap.Word { return e.Eval(&b.Heap, x) })
}

// testValues is twinTest for a routine that makes a number. It must leave nothing else
// on the heap.
func testValues(t *testing.T, r routine, share int, operands func(*bench) (x, y heap.Word),
	twin func(b *bench, e *arith.Evaluator, x, y heap.Word) heap.Word) {
	b, decided := newBench(t), 0
	var evaluator arith.Evaluator
	for seed := range casesPerRoutine {
		b.reset(seed)
		x, y := operands(b)
		before := slices.Clone(b.Cells[:b.Top])
		answer, got, _ := b.call(r, x, y)
		if b.Top < len(before) || !slices.Equal(b.Cells[:len(before)], before) || len(b.Trail) > 0 {
			t.Fatalf("seed %d: an old cell has changed", seed)
		}
		size := b.Top - len(before)
		if answer == saidUndecided && size == 0 {
			continue
		}
		decided++
		want := valueOf(func() heap.Word { return twin(b, &evaluator, x, y) })
		if answer != saidYes || want == 0 || !b.Equal(got, want) || b.Top != len(before)+2*size {
			t.Fatalf("seed %d: %s and %s give %s, but Go has %s", seed, b.show(x), b.show(y), b.show(got), b.show(cmp.Or(want, b.Apply("an error"))))
		}
	}
	if 100*decided/casesPerRoutine < share {
		t.Errorf("machine code decides %d%% of the cases, want %d%%", 100*decided/casesPerRoutine, share)
	}
}

func TestOrderOfNumbers(t *testing.T) {
	var evaluator arith.Evaluator
	twinTest{compareNumbers, func(b *bench) (x, y heap.Word) {
		if x = b.Int(); x.IsInt() && b.OneIn(3) {
			// Above 2^53 this is only the nearest float.
			return x, b.NewFloat(float64(x.Int()))
		}
		return OneOf(b.Maker, b.Float, b.Number)(), OneOf(b.Maker, b.Float, b.Number)()
	}, func(b *bench, x, y heap.Word) (_, _ heap.Word) {
		return saidYes, heap.Word(evaluator.Compare(&b.Heap, x, y))
	}, 60}.run(t)
}

// There are more goals than the cache has places, so some functors and some modules share one.
func TestGoalCache(t *testing.T) {
	b := newBench(t)
	type goal struct{ functor, module heap.Word }
	var goals []goal
	for n := range 2 * goalCacheSize {
		name := term.Intern(fmt.Sprint("name", n))
		goals = append(goals, goal{heap.Functor(term.Plus, 2), heap.Atom(name)}, goal{heap.Functor(name, n%3), heap.Atom(term.User)})
	}
	b.runner.Cover(len(goals), 0)
	noted, cache := map[heap.Word]int{}, b.ForCode.Goals
	for seed := range casesPerRoutine {
		b.reset(seed)
		id := b.IntN(len(goals))
		g := goals[id]
		index := goalIndex(g.functor, g.module)
		last, isTaken := noted[index]
		answer, module, entry := b.call(findGoal, g.functor, g.module)
		if answer != said(isTaken && last == id) || module != g.module {
			t.Fatalf("seed %d: got the answer %d for goal %d, whose place has goal %d", seed, answer, id, last)
		}
		if answer == saidYes && (uintptr(entry) != reflect.ValueOf(&cache[index]).Pointer() || cache[index].Proc != int64(id)) {
			t.Fatalf("seed %d: goal %d leads to the wrong entry", seed, id)
		}
		b.runner.NoteGoal(g.module.Atom(), g.functor, bytecode.ProcID(id), &bytecode.Instr{})
		if noted[index] = id; seed == casesPerRoutine/2 {
			b.runner.Forget()
			clear(noted)
		}
	}
}

func TestCheckerRefusesAStrayWrite(t *testing.T) {
	newBench(t)
	defer func() {
		if recover() == nil {
			t.Error("an old cell was written from outside change.go")
		}
	}()
	checker{newAssembler()}.Move(cell(t0, heap.TagStruct, 1), t1)
}
