package core

import "github.com/gochr/gochr/chr/internal/heap"

// bag holds the solutions of a findall/3 so far: each a record, after its length.
type bag struct {
	words []heap.Word
	count int
}

// dropBags keeps n bags. An error leaves the newer ones behind.
func (m *Machine) dropBags(n int) {
	for last := len(m.bags) - 1; last >= n; last-- {
		m.Charge(-int64(len(m.bags[last].words)) * wordBytes)
		m.bags[last], m.bags = bag{}, m.bags[:last]
	}
}

func (m *Machine) defineBags() {
	m.Define("$bag", 1, func(m *Machine, a []heap.Word) bool {
		m.bags = append(m.bags, bag{})
		return m.Unify(a[0], heap.Int(int64(len(m.bags)-1)))
	})
	m.Define("$bag_add", 2, func(m *Machine, a []heap.Word) bool {
		b := &m.bags[a[0].Int()]
		start := len(b.words)
		words := m.AppendRecord(append(b.words, 0), a[1], true)
		m.Charge(int64(len(words)-start) * wordBytes)
		words[start] = heap.Word(len(words) - start - 1)
		b.words, b.count = words, b.count+1
		return true
	})
	m.Define("$bag_take", 3, func(m *Machine, a []heap.Word) bool {
		b := m.bags[a[0].Int()]
		m.dropBags(int(a[0].Int()))
		items := make([]heap.Word, b.count)
		for n, words := 0, b.words; n < len(items); n++ {
			end := 1 + words[0]
			items[n], words = m.Load(heap.Record(words[1:end])), words[end:]
		}
		return m.Unify(a[1], m.NewList(items, a[2]))
	})
}
