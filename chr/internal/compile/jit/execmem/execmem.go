// Package execmem hands out memory that the processor may execute.
//
// All of it lies in one reserved range, so that any piece of code can jump to any
// other. A block has pages of its own. They are writable while it is filled and
// executable afterwards, never both, and never change again while it is in use.
package execmem

import (
	"errors"
	"slices"
	"sync"
)

// Limit bounds the executable memory of the process.
const Limit = 64 << 20

const (
	pageBytes = 4096
	lineBytes = 64
)

// ErrFull says that Limit has been reached.
var ErrFull = errors.New("the memory for machine code is full")

// Block is a piece of executable code.
type Block struct {
	// Address is where the code starts.
	Address      uintptr
	first, pages int
}

var arena struct {
	sync.Mutex
	memory []byte
	taken  [Limit / pageBytes]bool
	// No page below lowest is free.
	lowest, used int
	blocks       int
}

var reserveOnce = sync.OnceValue(func() (err error) {
	arena.memory, err = reserve(Limit)
	return err
})

// New returns a block of code that fill has written.
func New(size int, fill func(code []byte, address uintptr)) (Block, error) {
	if err := reserveOnce(); err != nil {
		return Block{}, err
	}
	b, start, err := take(size)
	if err != nil {
		return Block{}, err
	}
	pages := b.memory()
	if err = protect(pages, writable); err == nil {
		b.Address = addressOf(pages) + uintptr(start)
		fill(pages[start:], b.Address)
		err = protect(pages, executable)
	}
	if err != nil {
		b.Free()
		return Block{}, err
	}
	return b, nil
}

// take finds pages for a block, and where in them the code is to start. If all
// blocks started with their page, they would compete for the same cache lines.
func take(size int) (b Block, start int, err error) {
	arena.Lock()
	defer arena.Unlock()
	b.pages = (size + pageBytes - 1) / pageBytes
	for b.first = arena.lowest; b.first+b.pages <= len(arena.taken); b.first++ {
		pages := arena.taken[b.first:][:b.pages]
		if slices.Contains(pages, true) {
			continue
		}
		for n := range pages {
			pages[n] = true
		}
		if b.first == arena.lowest {
			arena.lowest += b.pages
		}
		arena.used += b.pages
		arena.blocks++
		// The start is a scattered one among the cache lines that the block can spare.
		return b, arena.blocks * 23 % ((b.pages*pageBytes-size)/lineBytes + 1) * lineBytes, nil
	}
	return Block{}, 0, ErrFull
}

func (b Block) memory() []byte { return arena.memory[b.first*pageBytes:][:b.pages*pageBytes] }

// Free gives the block back. Nothing may run it any more.
func (b Block) Free() {
	release(b.memory())
	arena.Lock()
	defer arena.Unlock()
	clear(arena.taken[b.first:][:b.pages])
	arena.lowest, arena.used = min(arena.lowest, b.first), arena.used-b.pages
}

// Used returns the bytes that blocks take.
func Used() int {
	arena.Lock()
	defer arena.Unlock()
	return arena.used * pageBytes
}
