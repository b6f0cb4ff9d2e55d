package heap

import "math/bits"

const (
	// repeatFactor is how many times the size of its terms a walk must have covered to count
	// as repeating itself. The walk of a tree spends about that part of its time on finding out.
	repeatFactor = 128
	// firstProbe is how many arguments a walk passes before it first measures its terms.
	firstProbe = 8 * repeatFactor
)

// Odometer tells a walk when it is going round a cycle, or through the same shared subterms again
// and again. Only from then on need it pay for remembering where it has been.
//
// It counts the arguments that the walk passes. Each time that count has doubled, it
// looks whether the terms are far smaller, and gives up on that as soon as they are not.
type Odometer struct {
	roots [2]Word
	// top is the size of the heap at the start.
	top int
	// due is the count beyond which Repeats must poll, or look at the terms.
	count, due int
	// probed is the count at the last look, or -1 once the walk is known to repeat.
	probed int
}

// NewOdometer returns one for a walk over a, or over a and b in step. Otherwise b is Nil.
func (h *Heap) NewOdometer(a, b Word) Odometer {
	return Odometer{roots: [2]Word{a, b}, top: h.Top, due: firstProbe}
}

// repeating is the state of a walk that is known to repeat.
var repeating = Odometer{probed: -1}

// Repeats counts n more arguments. Once it has reported true it always does.
func (o *Odometer) Repeats(h *Heap, n int) bool {
	o.count += n
	return o.count > o.due && o.check(h)
}

func (o *Odometer) check(h *Heap) bool {
	h.Poll()
	if o.probed < 0 {
		return true
	}
	// No tree has more arguments than the heap has cells. The factor allows for a little sharing.
	repeats := o.count > 3*o.top
	if !repeats && o.count >= 2*o.probed {
		o.probed, repeats = o.count, h.hasAtMost(o.count/repeatFactor, o.roots[:])
	}
	if o.due = min(o.count+pollSteps, 2*o.probed); repeats {
		o.probed, o.due = repeating.probed, repeating.due
	}
	return repeats
}

// hasAtMost reports whether the distinct compounds of some terms have at most
// so many arguments in all. It takes time for no more than those.
func (h *Heap) hasAtMost(args int, terms []Word) bool {
	// seen is an open hash table, which is never more than half full.
	var table [128]Word
	var buffer [16]Word
	seen, size := table[:], 2<<bits.Len(uint(args))
	if size > len(seen) {
		seen = make([]Word, size)
	}
	for todo := append(buffer[:0], terms...); len(todo) > 0; h.Poll() {
		w := h.Deref(todo[len(todo)-1])
		if todo = todo[:len(todo)-1]; !w.IsCompound() {
			continue
		}
		at := int(Mix(0, w)) & (size - 1)
		for seen[at] != 0 && seen[at] != w {
			at = (at + 1) & (size - 1)
		}
		if seen[at] == 0 {
			if args -= len(h.Args(w)); args < 0 {
				return false
			}
			seen[at], todo = w, append(todo, h.Args(w)...)
		}
	}
	return true
}
