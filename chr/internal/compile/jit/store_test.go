package jit

// This test keeps two stores in step. One is changed by the machine code of single
// instructions, and the other by the functions of package store that those restate.

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// storeBench does each operation on the store with machine code, if native is set, or else in Go.
type storeBench struct {
	*bench
	native bool
	code   map[string]*bytecode.Code
	// tried and decided count, by operation, all the runs and those that did not need Go.
	tried, decided *[bytecode.Ops]int

	types  []*store.Type
	values []heap.Word
	susps  []heap.Word
	marks  []storeMark
	// firings has the heads of earlier firings, to ask about them again.
	firings [][]heap.Word
}

type storeMark struct {
	heap.Mark
	susps, firings int
}

// The slots of the instructions: x, z, and then the arguments.
const subjectSlot, resultSlot, firstArgument = 0, 1, 2

// perform runs an instruction, and returns whether it succeeded and its result.
func (b *storeBench) perform(i bytecode.Instr, subject heap.Word, args ...heap.Word) (ok bool, result heap.Word) {
	if b.native {
		f := b.Stack[b.Frame:]
		f[subjectSlot], f[resultSlot] = subject, 0
		copy(f[firstArgument:], args)
		exit, _ := b.runner.Run(b.compiled(i, len(args)), Quantum)
		b.tried[i.Op]++
		switch {
		case exit.Reason() == Complete:
			b.Store.Complete(&b.Heap, i.Type, f[resultSlot])
			return true, f[resultSlot]
		case exit.Number() > 0:
			b.decided[i.Op]++
			return exit.Number() == 1, f[resultSlot]
		}
		// Machine code has left the whole instruction to Go.
	}
	h, subject, args := &b.Heap, b.Deref(subject), slices.Clone(args)
	for n, arg := range args {
		args[n] = h.Deref(arg)
	}
	switch i.Op {
	case bytecode.Insert:
		if result = subject; !subject.IsStruct() {
			result = b.Store.Insert(h, i.Type, args)
		}
	case bytecode.Remove:
		b.Store.Remove(h, i.Type, subject)
	case bytecode.All:
		result = b.Store.All(h, i.Type)
	case bytecode.Lookup:
		result = b.Store.Lookup(h, nil, i.Type, int(i.K), args)
	case bytecode.Record:
		store.Record(h, i.K, args)
	case bytecode.Novel:
		return store.Novel(h, i.K, subject, args), 0
	case bytecode.Alive:
		return store.Alive(h, subject), 0
	case bytecode.Integers:
		return b.Store.Integers(h, i.Type, int(i.K)), 0
	}
	return true, result
}

// compiled returns the code of an instruction. It returns to Go at instruction 1 of its
// unit after a success, and at instruction 2 after a failure.
func (b *storeBench) compiled(i bytecode.Instr, args int) uintptr {
	key := fmt.Sprint(uint8(i.Op), i.K, slices.Index(b.types, i.Type), args)
	if b.code[key] == nil {
		i.X, i.Z, i.Next = subjectSlot, resultSlot, &bytecode.Instr{Op: bytecode.Stop}
		if i.Op == bytecode.Novel || i.Op == bytecode.Alive || i.Op == bytecode.Integers {
			i.Alt = &bytecode.Instr{Op: bytecode.Stop}
		}
		for n := range args {
			i.Args = append(i.Args, bytecode.Arg{Slot: bytecode.Slot(firstArgument + n)})
		}
		code, err := Compile(bytecode.NewUnit(&i, term.Indicator{}), Options{Checked: b.isChecked()})
		if err != nil {
			b.t.Fatal(err)
		}
		b.code[key] = code
	}
	return b.code[key].Start
}

// declare makes up some types of constraint, and the values of their arguments.
func (b *storeBench) declare() {
	for n := range 3 {
		name := term.Intern(fmt.Sprint("type", n))
		d := store.Declaration{Indicator: term.Indicator{Name: name, Arity: 1 + b.IntN(3)}, Wake: name}
		for range d.Arity {
			d.Watch = append(d.Watch, OneOf(b.Maker, store.WatchNone, store.WatchTop, store.WatchAll, store.WatchAll, store.WatchGround))
		}
		if d.Watch[0] == store.WatchAll && b.OneIn(2) {
			d.Parts = []store.Part{{Field: store.Field{Path: []int{1}}, Nodes: OneOf(b.Maker, 1, store.AllNodes)}}
		}
		for range b.IntN(4) {
			var fields []store.Field
			for range 1 + b.IntN(2) {
				fields = append(fields, store.Field{Position: b.IntN(d.Arity), Path: OneOf(b.Maker, nil, nil, nil, []int{0}, []int{1, 0})})
			}
			d.Indexes = append(d.Indexes, fields)
		}
		b.Store.Declare(&b.Heap, name, d)
		b.types = append(b.types, b.Store.Type(name))
	}
	// Some seeds have only integers, since a type remembers whether it has met anything else.
	for n := range int64(8 << b.IntN(5)) {
		w := heap.Int(n * 16)
		if b.seed%4 > 0 && b.OneIn(1+b.seed%4) {
			w = b.Term(b.IntN(3))
		}
		b.values = append(b.values, w)
	}
}

func (b *storeBench) someValues(n int) (words []heap.Word) {
	for range n {
		words = append(words, OneOf(b.Maker, b.values...))
	}
	return words
}

// step does something at random, and returns what came of it.
func (b *storeBench) step() (op bytecode.Op, ok bool, result heap.Word) {
	i, subject := bytecode.Instr{Type: OneOf(b.Maker, b.types...)}, store.Unstored
	var args []heap.Word
	switch n := b.IntN(100); {
	case n < 35 || len(b.susps) == 0:
		i.Op, args = bytecode.Insert, b.someValues(i.Type.Arity)
	case n < 50:
		subject = b.susps[len(b.susps)-1-b.IntN(min(len(b.susps), OneOf(b.Maker, 2, 1000)))]
		i.Op, i.Type = OneOf(b.Maker, bytecode.Remove, bytecode.Remove, bytecode.Remove, bytecode.Alive, bytecode.Insert), b.Store.TypeOf(&b.Heap, subject)
		if args = b.someValues(i.Type.Arity); i.Op != bytecode.Insert {
			args, subject = nil, OneOf(b.Maker, subject, subject, subject, subject, store.Unstored)
		}
	case n < 65 && len(i.Type.Indexes) > 0:
		index := b.IntN(len(i.Type.Indexes))
		i.Op, i.K, args = bytecode.Lookup, heap.Word(index), b.someValues(len(i.Type.Indexes[index]))
	case n < 68:
		i.Op, i.K = OneOf(b.Maker, bytecode.All, bytecode.Integers), heap.Word(b.IntN(i.Type.Arity))
	case n < 94:
		args = b.someHeads()
		i = bytecode.Instr{Op: OneOf(b.Maker, bytecode.Novel, bytecode.Record), K: heap.Int(OneOf[int64](b.Maker, 1, -1, -2))}
		subject = OneOf(b.Maker, append([]heap.Word{store.Unstored}, args...)...)
	default:
		b.changeAround()
		return bytecode.Wake, true, 0
	}
	if ok, result = b.perform(i, b.Indirect(subject), args...); i.Op == bytecode.Insert && result != subject {
		b.susps = append(b.susps, result)
	}
	return i.Op, ok, result
}

// someHeads returns the suspensions of a firing. Often the youngest is the same, so that its history grows.
func (b *storeBench) someHeads() (heads []heap.Word) {
	if len(b.firings) > 0 && b.OneIn(2) {
		return OneOf(b.Maker, b.firings...)
	}
	upTo := b.susps[:min(len(b.susps), OneOf(b.Maker, 12, 1000))]
	for range 1 + b.IntN(3) {
		heads = append(heads, OneOf(b.Maker, upTo[len(upTo)-1], OneOf(b.Maker, upTo...)))
	}
	b.firings = append(b.firings, heads)
	return heads
}

// changeAround does, in Go for both stores, what happens between their instructions.
func (b *storeBench) changeAround() {
	switch n := b.IntN(12); {
	case n < 6:
		b.marks, b.Bar = append(b.marks, storeMark{b.Mark(), len(b.susps), len(b.firings)}), b.Top
	case n < 8 && len(b.marks) > 0:
		last := b.marks[len(b.marks)-1]
		b.Undo(last.Mark)
		b.Bar = b.Top
		b.marks, b.susps, b.firings = b.marks[:len(b.marks)-1], b.susps[:last.susps], b.firings[:last.firings]
	case n < 9:
		store.Exempt(&b.Heap, OneOf(b.Maker, b.someHeads()...), 2, b.Store.Serial())
	default:
		if v := b.FirstVar(OneOf(b.Maker, b.values...)); v != 0 && b.UnifyOccursCheck(v, OneOf(b.Maker, b.values...)) {
			for _, bound := range b.Woken {
				b.Store.Rebind(&b.Heap, bound, nil)
			}
			b.Woken = b.Woken[:0]
		}
	}
}

// counters returns the fields of the Store that machine code changes. It finds them by
// name, and so checks the offsets that the code goes by.
func (b *storeBench) counters() [2]int64 {
	s := reflect.ValueOf(&b.Store).Elem()
	return [2]int64{int64(s.FieldByName("serial").Uint()), s.FieldByName("rebuildDebt").Int()}
}

func TestStore(t *testing.T) {
	var tried, decided [bytecode.Ops]int
	for seed := range 60 {
		code := &storeBench{bench: newBench(t), native: true, code: map[string]*bytecode.Code{}, tried: &tried, decided: &decided}
		twin := &storeBench{bench: newBench(t)}
		for _, b := range []*storeBench{code, twin} {
			b.reset(seed)
			b.declare()
		}
		for step := range 600 {
			op, ok, result := code.step()
			_, wantOK, want := twin.step()
			if ok != wantOK || result != want || code.counters() != twin.counters() {
				t.Fatalf("seed %d, step %d: %s gives %v, %#x and the counters %d, but Go has %v, %#x and %d",
					seed, step, op, ok, result, code.counters(), wantOK, want, twin.counters())
			}
			if problem := Difference(&code.Heap, &twin.Heap); problem != "" {
				t.Fatalf("seed %d, step %d: after %s, %s", seed, step, op, problem)
			}
			// The trails may differ in order, which need not be looked at again.
			copy(code.Trail, twin.Trail)
		}
	}
	for op := range bytecode.Ops {
		if 100*decided[op] < 70*tried[op] {
			t.Errorf("machine code does only %d of %d runs of %s on its own", decided[op], tried[op], op)
		}
	}
}
