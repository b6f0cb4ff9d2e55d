package heap

import (
	"runtime"
	"runtime/metrics"
	"unsafe"
)

const (
	// mapBytes is the size past which a growing area leaves Go's heap.
	mapBytes = 256 << 10
	// homeBytes is the size up to which a resting area goes back there. A process
	// can have far more idle systems than the kernel allows it mappings.
	homeBytes = 1 << 20
	// pollBytes is how much is copied between polls.
	pollBytes = 2 << 20
)

// Area is the storage of one slice that may grow as large as the memory limit,
// such as the heap, the trail or a stack. T must hold no Go pointers.
//
// While the slice is small it is an ordinary one. Where the system allows, a
// large one lies in a region: address space for the whole limit, outside Go's
// heap, in which it grows without being copied. Either way, a slice that Resize
// has replaced can still be read until the next Rest, though it may be stale.
//
// The zero value is ready for use. An Area must stay reachable while its slice
// is in use, and must not be copied.
type Area[T any] struct {
	region *region
	// outgrown keeps the regions that were too short once the limit was raised.
	outgrown []*region
	// home is the last slice on Go's heap, kept for Rest to return to.
	home []T
	// announced is how many bytes of the region Go's collector was told of: see announce.
	announced int
}

func sizeOf[T any](n int) int { return n * int(unsafe.Sizeof(*new(T))) }

// Resize returns a slice of length and capacity n that starts with used, which is
// the start of the area's present slice. The other elements hold anything. limit
// is the most bytes that the area is likely to need. If there is much to copy,
// poll is called, unless it is nil; should it panic, nothing has changed.
func (a *Area[T]) Resize(used []T, n int, limit int64, poll func()) []T {
	bytes := sizeOf[T](n)
	if a.region != nil && a.region.grow(bytes) {
		if n < cap(used) {
			a.region.shrink(bytes)
		}
		return elements[T](a.region, n)
	}
	var r *region
	if bytes > mapBytes && limit > 0 {
		r = newRegion(bytes, limit)
	}
	var resized []T
	if r != nil {
		resized = elements[T](r, n)
	} else {
		resized = make([]T, n)
	}
	copied(resized, used, poll)
	if a.home = nil; a.region != nil {
		a.outgrown = append(a.outgrown, a.region)
	} else if r != nil && sizeOf[T](cap(used)) <= 2*homeBytes {
		a.home = used[:cap(used)]
	}
	a.region, a.announced = r, 0
	return resized
}

func elements[T any](r *region, n int) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(r.memory))), n)
}

func copied[T any](to, from []T, poll func()) []T {
	for at, step := 0, pollBytes/sizeOf[T](1); at < len(from); at += step {
		if at > 0 && poll != nil {
			poll()
		}
		copy(to[at:], from[at:min(at+step, len(from))])
	}
	return to
}

// Rest is Resize for an area that may now lie idle for long: it gives back what
// is far beyond used and spare more elements. Every earlier slice of the area
// becomes invalid, even for reading.
func (a *Area[T]) Rest(used []T, spare int) []T {
	if a.region == nil && a.outgrown == nil && sizeOf[T](cap(used)) <= mapBytes/2 {
		return used[:cap(used)]
	}
	return a.giveBack(used, spare)
}

func (a *Area[T]) giveBack(used []T, spare int) []T {
	for _, r := range a.outgrown {
		r.release()
	}
	a.outgrown = nil
	whole, want := used[:cap(used)], len(used)+len(used)/4+spare
	fits := func(s []T) bool { return len(s) >= want && sizeOf[T](len(s)-2*len(used)-spare) <= mapBytes/2 }
	switch {
	case a.region == nil && (len(whole) < want || fits(whole)):
		return whole
	case a.region != nil && sizeOf[T](len(used)) > homeBytes:
		n := min(2*len(used)+spare, len(whole))
		a.region.shrink(sizeOf[T](n))
		if bytes := sizeOf[T](len(used)); bytes > a.announced || bytes < a.announced/4 {
			announce(bytes - a.announced)
			a.announced = bytes
		}
		return whole[:n:n]
	}
	if whole = a.home; !fits(whole) {
		whole = make([]T, want)
	}
	copy(whole, used)
	if a.region != nil {
		a.region.release()
	}
	a.region, a.home = nil, nil
	return whole
}

// announce tells Go's collector that an idle area holds that many more bytes.
//
// Only a collection can find that a system has been dropped and free its regions,
// and only allocation brings one on. So this makes as much garbage as the area
// would have taken of Go's heap, or as little as it takes to get a collection.
func announce(bytes int) {
	const piece = 64 << 10
	if bytes < piece {
		garbage(max(bytes, 0))
		return
	}
	cycles := []metrics.Sample{{Name: "/gc/cycles/total:gc-cycles"}}
	metrics.Read(cycles)
	for before := cycles[0].Value.Uint64(); bytes > 0 && cycles[0].Value.Uint64() == before; bytes -= piece {
		garbage(piece)
		metrics.Read(cycles)
	}
}

//go:noinline
func garbage(bytes int) { runtime.KeepAlive(make([]byte, bytes)) }

// scratch is the storage of a stack of words that a walk over a term needs.
type scratch struct {
	Area[Word]
	limit int64
}

// push is append for the stack that s holds.
func (s *scratch) push(words []Word, w Word) []Word {
	if len(words) == cap(words) {
		words = s.grow(words)
	}
	return append(words, w)
}

//go:noinline
func (s *scratch) grow(words []Word) []Word {
	return s.Resize(words, 2*len(words)+64, s.limit, nil)[:len(words)]
}
