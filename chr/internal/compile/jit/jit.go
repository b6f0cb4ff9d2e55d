// Package jit compiles the machine's instructions to machine code.
//
// The code works on the interpreter's own state: the same heap, frames, choice
// points and trail. It does the usual cases of each instruction. For any other it
// returns to Go before the instruction has had an effect, and the interpreter
// goes on from there. So errors, growth, collection and wake-ups exist only once.
//
// It never calls Go, holds no Go pointer between runs, and returns after a
// bounded amount of work.
//
// # Reading the code
//
// The functions here run at compile time. Each call such as e.Move or c.Branch writes
// one operation of package asm. So a Go if chooses which code to write, and e.when
// writes a test for the code to make. A comment that says "f is Heap.Unify" means that
// the code that f writes does what that function does. The tests compare the two.
//
//   - A routine is code that all predicates share. It answers yes, no or undecided.
//   - To leave for Go is to return to it. A label named toGo leads there.
//   - Fuel is the work that the code may still do before it must leave for Go.
//   - The main line is the usual path, laid out without jumps. Rare paths are set aside,
//     after it.
//   - The address of a cell is its index in Heap.Cells, and its offset is the same in
//     bytes. A word that points to a cell is that offset plus its tag.
//   - Code destroys a register if it may leave anything there.
//
// # Files
//
//	runner.go     how Go enters machine code and learns why it came back
//	state.go      the registers, and how the code names a slot or a cell
//	offsets.go    where the code finds the fields of the machine's state
//	unit.go       the order of a predicate's code, and its jumps and exits
//	cache.go      which slots are in registers, and what is known of them
//	emitter.go    the small steps that instructions are made of
//	change.go     every change to an old cell: binding, assigning, undoing
//	routines*.go  the code that all predicates share
//
// The other files have one function for each instruction, by topic.
package jit

import (
	"errors"
	"runtime"
	"sync"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/compile/jit/asm"
	"github.com/gochr/gochr/chr/internal/compile/jit/execmem"
)

// Options say how to compile a unit.
type Options struct {
	// Name is what a profiler shows, in a build with the tag perfmap.
	Name string
	// IsSelf reports whether calling a predicate enters this unit.
	IsSelf func(bytecode.ProcID) bool
	// Checked makes the code test the bounds of each access to memory, and kill
	// the process if they are passed. It is for tests.
	Checked bool
}

// Available returns why there can be no machine code, or nil if there can.
func Available() error {
	if !supported {
		return errors.New("there is no machine code for " + runtime.GOOS + "/" + runtime.GOARCH)
	}
	return gateErr()
}

// Supported reports whether there is a compiler for this system, without asking
// it for memory.
func Supported() bool { return supported }

var assemblers = sync.Pool{New: func() any { return newAssembler() }}

// assemble puts the code that emit writes into executable memory. It then calls done,
// which may ask the assembler where its labels have ended up.
func assemble(checked bool, emit func(asm.Assembler), done func(a asm.Assembler, address uintptr)) (execmem.Block, error) {
	a := assemblers.Get().(asm.Assembler)
	defer assemblers.Put(a)
	if a.Reset(); checked {
		emit(checker{a})
	} else {
		emit(a)
	}
	block, err := execmem.New(a.Size(), a.Finish)
	if err == nil {
		done(a, block.Address)
	}
	return block, err
}

// Compile compiles a unit. It fails if the system refuses executable memory, or
// if that has run out.
func Compile(u *bytecode.Unit, o Options) (*bytecode.Code, error) {
	// The constant lets the linker drop the compiler where it cannot run.
	if err := Available(); !supported || err != nil {
		return nil, err
	}
	shared, err := sharedRoutines[o.Checked]()
	if err != nil {
		return nil, err
	}
	code := &bytecode.Code{Entries: make([]int32, len(u.Instrs))}
	var c *compiler
	block, err := assemble(o.Checked, func(a asm.Assembler) {
		c = newCompiler(a, shared, u, o)
		c.unit()
	}, func(a asm.Assembler, address uintptr) {
		nameCode(address, a.Size(), o.Name)
		code.Start = address + uintptr(a.Offset(c.start))
		for n, b := range c.blocks {
			if b.entry != 0 {
				code.Entries[n] = int32(a.Offset(b.entry)) + 1
			}
		}
	})
	if err != nil {
		return nil, err
	}
	code.Address, code.Recursive = block.Address, c.recursive
	runtime.AddCleanup(code, execmem.Block.Free, block)
	return code, nil
}
