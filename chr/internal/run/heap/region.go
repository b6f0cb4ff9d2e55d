package heap

import (
	"math/bits"
	"runtime"
	"slices"
	"sync"

	"github.com/gochr/gochr/chr/internal/run/hugepage"
)

const (
	// maxRegionBytes caps the address space of a region whose limit is huge.
	maxRegionBytes = 64 << 30
	// maxRegions leaves most of the mappings that Linux allows a process, 65,530
	// by default, to Go. A region takes up to seven.
	maxRegions = 4096
	// spareRegions are kept with up to spareBytes in use, so that a service's
	// next large query finds its pages ready.
	spareRegions = 8
	spareBytes   = 8 << 20
	// slowBytes is the size from which unmapping could delay a cancelled call.
	slowBytes = 64 << 20
)

// region is a stretch of address space outside Go's heap. It is unmapped when it
// is released, or else when it becomes unreachable.
type region struct {
	// memory[:open] can be read and written, and memory[:used] may have pages.
	memory     []byte
	open, used int
	mapping    []byte
	cleanup    runtime.Cleanup
}

var regions struct {
	sync.Mutex
	spare        []*region
	count, bytes int
}

// Regions returns how many regions the process has, and how many of them are spare.
func Regions() (count, spare int) {
	regions.Lock()
	defer regions.Unlock()
	return regions.count, len(regions.spare)
}

// newRegion returns a region of that size that can grow to limit, or nil if the
// system has none to give.
func newRegion(bytes int, limit int64) *region {
	// Few sizes make spare regions fit more often.
	length := 1 << bits.Len(uint(max(bytes, int(min(limit, maxRegionBytes)))-1))
	r := spareRegion(length)
	if r == nil {
		r = mapRegion(length)
	}
	if r != nil && !r.grow(bytes) {
		r.unmap()
		return nil
	}
	return r
}

func spareRegion(length int) *region {
	regions.Lock()
	defer regions.Unlock()
	for i, r := range slices.Backward(regions.spare) {
		if len(r.memory) == length {
			regions.spare = slices.Delete(regions.spare, i, i+1)
			return r
		}
	}
	return nil
}

func mapRegion(length int) *region {
	regions.Lock()
	defer regions.Unlock()
	if regions.count == maxRegions || regions.bytes+length > addressBudget() {
		return nil
	}
	mapping, memory := reservePages(length)
	if mapping == nil {
		return nil
	}
	regions.count, regions.bytes = regions.count+1, regions.bytes+len(mapping)
	r := &region{memory: memory, mapping: mapping}
	r.cleanup = runtime.AddCleanup(r, unmap, mapping)
	return r
}

// grow makes the first bytes usable, and reports whether it could.
func (r *region) grow(bytes int) bool {
	if bytes > len(r.memory) {
		return false
	}
	end := min(pageEnd(bytes), len(r.memory))
	if end > r.open && !openPages(r.memory[r.open:end]) {
		return false
	}
	if from := max(r.open, smallPagesBytes); from < end {
		hugepage.Advise(r.memory[from:end])
	}
	r.open, r.used = max(r.open, end), max(r.used, end)
	return true
}

// shrink gives back the pages beyond the first bytes. They read as zeros.
func (r *region) shrink(bytes int) {
	if end := pageEnd(bytes); end < r.used {
		dropPages(r.memory[end:r.used])
		r.used = end
	}
}

// release ends the use of a region.
func (r *region) release() {
	if r.used >= slowBytes {
		go r.unmap()
		return
	}
	r.shrink(spareBytes)
	var oldest *region
	regions.Lock()
	if regions.spare = append(regions.spare, r); len(regions.spare) > spareRegions {
		oldest = regions.spare[0]
		regions.spare = slices.Delete(regions.spare, 0, 1)
	}
	regions.Unlock()
	if oldest != nil {
		oldest.unmap()
	}
}

func (r *region) unmap() {
	r.cleanup.Stop()
	runtime.KeepAlive(r)
	unmap(r.mapping)
}

func unmap(mapping []byte) {
	freePages(mapping)
	regions.Lock()
	defer regions.Unlock()
	regions.count, regions.bytes = regions.count-1, regions.bytes-len(mapping)
}

// smallPagesBytes is how much of each region, from its start, has ordinary pages. Huge pages
// would save so little there that one slow huge page would cost more.
const smallPagesBytes = 3 << 20

// pageEnd rounds an offset in a region up to the end of its page.
func pageEnd(offset int) int {
	return smallPagesBytes + (max(offset-smallPagesBytes, 0)+hugepage.Bytes-1)&^(hugepage.Bytes-1)
}
