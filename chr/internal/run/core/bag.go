package core

import "github.com/gochr/gochr/chr/internal/run/heap"

// chunkWords is the size at which a bag starts a new chunk instead of copying.
const chunkWords = 1 << 14

// bag holds the solutions of a findall/3 so far: each a record, after its length.
type bag struct {
	full         [][]heap.Word
	chunk        []heap.Word
	count, words int
	// choices is how many choice points there were when it was made.
	choices int
}

func (b *bag) add(m *Machine, w heap.Word) {
	if len(b.chunk) >= chunkWords {
		b.full, b.chunk = append(b.full, b.chunk), make([]heap.Word, 0, chunkWords+chunkWords/8)
	}
	start := len(b.chunk)
	chunk := m.AppendRecord(append(b.chunk, 0), w, true)
	m.Charge(int64(len(chunk)-start) * wordBytes)
	chunk[start] = heap.Int(int64(len(chunk) - start - 1))
	b.chunk, b.count, b.words = chunk, b.count+1, b.words+len(chunk)-start
}

// list returns the solutions as a list that ends in tail.
func (b *bag) list(m *Machine, tail heap.Word) heap.Word {
	if b.count == 0 {
		return tail
	}
	first := m.Alloc(2 * b.count)
	cell := first
	for _, chunk := range append(b.full, b.chunk) {
		for m.Poll(); len(chunk) > 0; cell += 2 {
			end := 1 + chunk[0].Int()
			item := m.Load(heap.Record(chunk[1:end]))
			m.Fill(cell, item)
			m.Fill(cell+1, heap.Pointer(heap.TagList, cell+2))
			chunk = chunk[end:]
		}
	}
	m.Fill(cell-1, tail)
	return heap.Pointer(heap.TagList, first)
}

// dropBags keeps n bags. An error leaves the newer ones behind.
func (m *Machine) dropBags(n int) {
	for last := len(m.bags) - 1; last >= n; last-- {
		m.Charge(-int64(m.bags[last].words) * wordBytes)
		m.bags[last], m.bags = bag{}, m.bags[:last]
	}
}

// dropBagsSince drops the bags that are newer than a choice point.
func (m *Machine) dropBagsSince(choice int) {
	n := len(m.bags)
	for n > 0 && m.bags[n-1].choices > choice {
		n--
	}
	m.dropBags(n)
}

func (m *Machine) defineBags() {
	m.Define("$bag", 1, func(m *Machine, a []heap.Word) bool {
		m.bags = append(m.bags, bag{choices: len(m.Choices)})
		return m.Unify(a[0], heap.Int(int64(len(m.bags)-1)))
	})
	m.Define("$bag_add", 2, func(m *Machine, a []heap.Word) bool {
		m.bags[a[0].Int()].add(m, a[1])
		return true
	})
	m.Define("$bag_take", 3, func(m *Machine, a []heap.Word) bool {
		b := m.bags[a[0].Int()]
		m.dropBags(int(a[0].Int()))
		return m.Unify(a[1], b.list(m, a[2]))
	})
}
