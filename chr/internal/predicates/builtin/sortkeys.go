package builtin

// Comparing terms is slow, since it follows pointers. So a long list is first sorted by
// a summary of each key: a number made from the key's start, such as the first bytes of
// an atom, with the element's position in its low bits. Only elements with the same
// summary are then compared as terms.

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

const (
	// minDigitSort is the length from which making summaries pays. minRadixSort is the
	// length from which a radix sort of them beats a comparison sort.
	minDigitSort = 12
	minRadixSort = 512
	digitBits    = 11
	// maxKeyDepth bounds the search for a first argument in which keys differ.
	maxKeyDepth = 3
)

// sortByDigits sorts items, given room for twice as many. It reports false, having
// left them alone, if their keys do not all start with an integer or all with an atom.
func (o *ordering) sortByDigits(m *core.Machine, items, sums, spare []heap.Word) bool {
	for i, item := range items {
		sums[i] = o.key(m, item)
	}
	depth := 0
	for ; depth < maxKeyDepth && enterFirstArgs(m, sums); depth++ {
	}
	exact := depth == 0 && sums[0].IsInt()
	if !sumUpIntegers(sums) && !sumUpAtoms(m, sums) {
		return false
	}
	least, most := slices.Min(sums), slices.Max(sums)
	low, width := bits.Len(uint(len(items))), bits.Len64(uint64(most-least))
	dropped := max(low+width-64, 0)
	for i, sum := range sums {
		if sum -= least; o.descending {
			sum = most - least - sum
		}
		sums[i] = sum>>dropped<<low | heap.Word(i)
	}
	sums, spare = sortWords(m, sums, spare, low, low+width-dropped)
	copy(spare, items)
	for i, sum := range sums {
		m.Poll()
		items[i] = spare[sum&(1<<low-1)]
	}
	for from, to := 0, 0; from < len(items) && !(exact && dropped == 0); from = to {
		for to = from + 1; to < len(items) && sums[to]>>low == sums[from]>>low; to++ {
		}
		o.mergeSort(m, items[from:to], spare)
	}
	return true
}

// enterFirstArgs replaces each term by its first argument, if all are compounds
// with the same functor. If they are not, it may have replaced some by a variable.
func enterFirstArgs(m *core.Machine, terms []heap.Word) bool {
	if !terms[0].IsCompound() {
		return false
	}
	functor := m.FunctorOf(terms[0])
	for i, w := range terms {
		if m.Poll(); !w.IsCompound() || m.FunctorOf(w) != functor || functor.Arity() == 0 {
			terms[0] = heap.Pointer(heap.TagRef, 0)
			return false
		}
		terms[i] = m.Arg(w, 0)
	}
	return true
}

// sumUpIntegers replaces each term by a number in the same order, if all are small integers.
func sumUpIntegers(terms []heap.Word) bool {
	if slices.ContainsFunc(terms, func(w heap.Word) bool { return !w.IsInt() }) {
		return false
	}
	for i, w := range terms {
		terms[i] = heap.Word(w.Int() - heap.MinInt)
	}
	return true
}

// sumUpAtoms is sumUpIntegers for atoms, of which it takes the first eight bytes
// after those that all have in common.
func sumUpAtoms(m *core.Machine, terms []heap.Word) bool {
	if slices.ContainsFunc(terms, func(w heap.Word) bool { return !w.IsAtom() }) {
		return false
	}
	first, common := terms[0].LentAtom().String(), math.MaxInt
	for _, w := range terms {
		m.Poll()
		text, n := w.LentAtom().String(), 0
		for limit := min(common, len(first), len(text)); n < limit && text[n] == first[n]; n++ {
		}
		common = n
	}
	for i, w := range terms {
		m.Poll()
		var start [8]byte
		copy(start[:], w.LentAtom().String()[common:])
		terms[i] = heap.Word(binary.BigEndian.Uint64(start[:]))
	}
	return true
}

// sortWords sorts words by their bits from low up to high. Words that agree in those
// bits must be in order already. It returns whichever of words and spare has the
// result, and then the other.
func sortWords(m *core.Machine, words, spare []heap.Word, low, high int) (sorted, other []heap.Word) {
	if len(words) < minRadixSort {
		slices.Sort(words)
		return words, spare
	}
	const mask = 1<<digitBits - 1
	for shift := low; shift < high; shift += digitBits {
		var places [mask + 1]int
		for _, w := range words {
			places[w>>shift&mask]++
		}
		total := 0
		for digit, count := range &places {
			places[digit], total = total, total+count
		}
		for _, w := range words {
			m.Poll()
			place := &places[w>>shift&mask]
			spare[*place] = w
			*place++
		}
		words, spare = spare, words
	}
	return words, spare
}
