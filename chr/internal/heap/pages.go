package heap

import "runtime/debug"

// releaseBytes is the size from which an outgrown slice is worth a run of Go's
// collector to be rid of.
const releaseBytes = 128 << 20

// pollCells is how many cells are copied between polls.
const pollCells = 1 << 18

// Resize replaces a slice by one of n words that starts with the first keep.
// If poll panics, the slice is left as it was.
func Resize(words *[]Word, n, keep int, poll func()) {
	if int64(n)*cellBytes >= 2*releaseBytes {
		// If the new slice lies on any page that Go has used and kept, Go clears
		// all of it, and so takes pages that the program may never need.
		debug.FreeOSMemory()
	}
	resized, dropped := newSlice[Word](n), len(*words)
	for at := 0; at < keep; at += pollCells {
		poll()
		copy(resized[at:], (*words)[at:min(at+pollCells, keep)])
	}
	*words = resized
	Dropped(int64(dropped) * cellBytes)
}

// stack is append for scratch space, which can grow as large as the heap. Append
// grows by a quarter at a time, and so touches five times the memory it needs.
func stack(words []Word, w Word) []Word {
	if len(words) == cap(words) {
		words = regrow(words)
	}
	return append(words, w)
}

//go:noinline
func regrow(words []Word) []Word {
	return append(newSlice[Word](4*len(words) + 16)[:0], words...)
}

// Dropped is told the size of a slice that has just been replaced. Go would keep
// a large one for as long as its successor, and a program at its memory limit
// would take several times that from the operating system.
func Dropped(bytes int64) {
	if bytes >= releaseBytes {
		debug.FreeOSMemory()
	}
}
