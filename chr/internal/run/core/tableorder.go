package core

// This file orders the answers of a complete table as SWI-Prolog does, where that can be done.
//
// Its order is not specified, but a program that takes the first answer, such as the first plan
// of a planner, shows it. Seen from outside, the answers are grouped by their first value, each group
// by the second, and so on, and the groups come in the order of a hash table. For atoms that order
// depends on all else that has been loaded. For small integers it is the same in every run.

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
)

// orderedValues bounds the integers whose order is known.
const orderedValues = 32

// orderAnswers reorders a table without modes, if its answers have only integers below orderedValues.
func (t *table) orderAnswers() {
	words := t.words[t.first:]
	if len(words) == 0 || len(t.predicate.Modes) > 0 {
		return
	}
	// A row is an answer with its header, which is then the same for all.
	width := 1 + answerHeader(words[0]).size()
	if len(words) == width {
		return
	}
	for row := range slices.Chunk(words, width) {
		if row[0] != words[0] || slices.ContainsFunc(row[1:], func(w heap.Word) bool { return !w.IsInt() || uint64(w.Int()) >= orderedValues }) {
			return
		}
	}
	// The rows of a group are equal before its column.
	type group struct {
		rows   []heap.Word
		column int
	}
	spare := make([]heap.Word, len(words))
	for todo := []group{{words, 1}}; len(todo) > 0; {
		g := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		var sizes, next [orderedValues]int
		var slots valueSlots
		for row := range slices.Chunk(g.rows, width) {
			value := row[g.column].Int()
			if sizes[value] += width; sizes[value] == width {
				slots.add(int(value))
			}
		}
		at := 0
		for value := range slots.all {
			if sizes[value] > width {
				todo = append(todo, group{g.rows[at:][:sizes[value]], g.column + 1})
			}
			next[value], at = at, at+sizes[value]
		}
		for row := range slices.Chunk(g.rows, width) {
			value := row[g.column].Int()
			next[value] += copy(spare[next[value]:], row)
		}
		copy(g.rows, spare)
	}
}

// valueSlots is an open hash table of integers below orderedValues, which grows fourfold when it is full.
type valueSlots struct {
	// slots holds each value plus 1.
	slots       [orderedValues]uint8
	size, count int
}

func (s *valueSlots) add(value int) {
	if s.count == s.size {
		old := *s
		*s = valueSlots{size: min(max(4*old.size, 4), orderedValues)}
		for value := range old.all {
			s.add(value)
		}
	}
	n := (value ^ 3) & (s.size - 1)
	for s.slots[n] != 0 {
		n = (n + 1) & (s.size - 1)
	}
	s.slots[n] = uint8(value + 1)
	s.count++
}

func (s *valueSlots) all(yield func(int) bool) {
	for _, slot := range s.slots[:s.size] {
		if slot != 0 && !yield(int(slot)-1) {
			return
		}
	}
}
