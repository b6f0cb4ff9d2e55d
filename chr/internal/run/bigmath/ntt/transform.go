package ntt

import "math/bits"

const (
	// lanes is how many residues a vector kernel takes at a time.
	lanes = 8
	// minSize is the smallest node that the kernels can transform: a leaf in each lane.
	minSize = 4 * lanes
	// blockSize is the largest node that is transformed level by level, because it
	// stays in the fastest cache.
	blockSize = 1 << 10
	// stripSize is the most that a kernel takes in one call. Between calls the
	// work can be cancelled, and Go can stop the goroutine.
	stripSize = 1 << 14
)

// transform is the transform modulo one prime.
type transform struct {
	*field
	poller Poller
}

// strips calls do for consecutive parts of the range from start to end.
func (t transform) strips(start, end int, do func(from, to int)) {
	for from := start; from < end; from += stripSize {
		if end-start >= blockSize {
			t.poller.Poll()
		}
		do(from, min(from+stripSize, end))
	}
}

func (t transform) clear(x []float64) {
	t.strips(0, len(x), func(from, to int) { clear(x[from:to]) })
}

func (t transform) copy(dst, src []float64) {
	t.strips(0, len(src), func(from, to int) { copy(dst[from:to], src[from:to]) })
}

// mix sets dst to a*ca + b*cb.
func (t transform) mix(dst, a, b []float64, ca, cb float64) {
	t.strips(0, len(dst), func(from, to int) { t.combine(dst[from:to], a[from:], b[from:], ca, cb) })
}

// split turns the halves of a node into its children.
func (t transform) split(low, high []float64, node int) {
	w := t.root(t.roots, node)
	t.strips(0, len(low), func(from, to int) { t.forward2(low[from:to], high[from:], w) })
}

// join undoes split, and doubles the result.
func (t transform) join(low, high []float64, node int) {
	w := t.root(t.inverses, node)
	t.strips(0, len(low), func(from, to int) { t.inverse2(low[from:to], high[from:], w) })
}

// forward transforms a node of which only x[:given] is set, the rest being
// taken as zero, and of which only the first wanted values are needed. Skipping
// the others (van der Hoeven's truncated transform) keeps the time from
// doubling just above a power of two.
func (t transform) forward(x []float64, node, given, wanted int) {
	half := len(x) / 2
	if wanted == len(x) && (given > half || half < minSize) {
		t.clear(x[given:])
		t.forwardAll(x, node)
		return
	}
	low, high := x[:half], x[half:]
	given, overlap := min(given, half), max(given-half, 0)
	if wanted <= half {
		t.mix(low[:overlap], low, high, 1, t.root(t.roots, node))
		t.forward(low, 2*node, given, wanted)
		return
	}
	t.split(low[:overlap], high, node)
	t.copy(high[overlap:], low[overlap:given])
	if half < sharedSize {
		t.forward(low, 2*node, given, half)
		t.forward(high, 2*node+1, given, wanted-half)
		return
	}
	share(0, 2, func(i int) { t.forward(x[i*half:][:half], 2*node+i, given, min(half, wanted-i*half)) })
}

// inverse undoes forward on the root node, given its first known values, which are
// more than half. The remaining coefficients must be zero. It leaves the first
// known coefficients, len(x) times too large.
func (t transform) inverse(x []float64, known int) {
	if known == len(x) {
		t.inverseAll(x, 0)
		return
	}
	half := len(x) / 2
	low, high, rest := x[:half], x[half:], known-half
	t.inverseAll(low, 0)
	t.strips(rest, half, func(from, to int) {
		copy(high[from:to], low[from:to])
		t.scale(low[from:to], low[from:], 2)
	})
	t.inversePart(high, 1, rest)
	t.join(low[:rest], high, 0)
}

// inversePart is inverse for any node. It takes the remaining coefficients after
// the known values, and they too are len(x) times too large.
func (t transform) inversePart(x []float64, node, known int) {
	if known == len(x) {
		t.inverseAll(x, node)
		return
	}
	half, w := len(x)/2, t.root(t.roots, node)
	low, high := x[:half], x[half:]
	if known <= half {
		t.mix(low[known:], low[known:], high[known:], t.halves[1], t.product(w, t.halves[1]))
		t.inversePart(low, 2*node, known)
		t.mix(low[:known], low, high, 2, -w)
		return
	}
	t.inverseAll(low, 2*node)
	rest := known - half
	t.mix(high[rest:], low[rest:], high[rest:], 1, -w)
	t.mix(low[rest:], low[rest:], high[rest:], 1, 1)
	t.inversePart(high, 2*node+1, rest)
	t.join(low[:rest], high, node)
}

// forwardAll transforms a whole node, depth first for the sake of the caches.
func (t transform) forwardAll(x []float64, node int) {
	if len(x) <= blockSize {
		t.block(x, node, false)
		return
	}
	t.pass(x, node, false)
	t.quarters(x, node, transform.forwardAll)
}

func (t transform) inverseAll(x []float64, node int) {
	if len(x) <= blockSize {
		t.block(x, node, true)
		return
	}
	t.quarters(x, node, transform.inverseAll)
	t.pass(x, node, true)
}

// quarters applies do to the grandchildren of a node.
func (t transform) quarters(x []float64, node int, do func(transform, []float64, int)) {
	size := len(x) / 4
	if len(x) >= 2*sharedSize {
		share(0, 4, func(i int) { do(t, x[i*size:][:size], 4*node+i) })
		return
	}
	for i := range 4 {
		do(t, x[i*size:][:size], 4*node+i)
	}
}

func (t transform) table(inverse bool) *rootTable {
	if inverse {
		return t.inverses
	}
	return t.roots
}

func (t transform) radix4(x []float64, stride, width int, parents, children []float64, inverse bool) {
	if inverse {
		t.inverse4(x, stride, width, parents, children)
	} else {
		t.forward4(x, stride, width, parents, children)
	}
}

// pass turns one large node into its grandchildren, or back.
func (t transform) pass(x []float64, node int, inverse bool) {
	table, stride := t.table(inverse), len(x)/4
	roots := [...]float64{t.root(table, node), t.root(table, 2*node), t.root(table, 2*node+1)}
	t.strips(0, stride, func(from, to int) { t.radix4(x[from:], stride, to-from, roots[:1], roots[1:], inverse) })
}

// block transforms a small node, or undoes that.
func (t transform) block(x []float64, node int, inverse bool) {
	if (node+1)*len(x) <= 2*tableSize {
		t.levels(x, node, inverse, nil)
		return
	}
	var roots [3 * blockSize / 4]float64
	t.levels(x, node, inverse, roots[:])
}

// levels does so two levels at a time, after one alone if their number is odd.
// It needs spare room for the roots that are not in the table.
func (t transform) levels(x []float64, node int, inverse bool, spare []float64) {
	first := 1 << (bits.TrailingZeros(uint(len(x))) % 2)
	low, high := x[:len(x)/2], x[len(x)/2:]
	if inverse {
		for count := len(x) / 4; count >= first; count /= 4 {
			t.level(x, node*count, count, true, spare)
		}
		if first == 2 {
			t.inverse2(low, high, t.root(t.inverses, node))
		}
		return
	}
	if first == 2 {
		t.forward2(low, high, t.root(t.roots, node))
	}
	for count := first; count < len(x); count *= 4 {
		t.level(x, node*count, count, false, spare)
	}
}

// level is pass for the count nodes from first on, which fill a block.
func (t transform) level(x []float64, first, count int, inverse bool, spare []float64) {
	table, stride := t.table(inverse), len(x)/4>>bits.TrailingZeros(uint(count))
	if 2*first < tableSize {
		t.radix4(x, stride, stride, table.fine[first:first+count], table.fine[2*first:], inverse)
		return
	}
	rounded := roundUp(count, lanes)
	parents, children := spare[:rounded], spare[rounded:3*rounded]
	t.scale(parents, table.fine, t.root(table, first))
	t.scale(children, table.fine, t.root(table, 2*first))
	t.radix4(x, stride, stride, parents[:count], children, inverse)
}
