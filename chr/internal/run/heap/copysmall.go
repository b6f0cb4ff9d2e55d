package heap

// SmallCopyCells is the size up to which a term is copied whole. Finding its
// ground parts would take longer than copying them.
const SmallCopyCells = 96

// copySmall replaces the words by their copies. It works breadth-first, with the
// copy as its own queue. It reports false, having done nothing, if they are not
// small or have parts that need more care.
func (h *Heap) copySmall(words []Word, share bool) bool {
	base := h.Top
	if len(h.Cells)-base < len(smallCopy{}) || len(words) > SmallCopyCells {
		return false
	}
	q := smallQueue{cells: h.Cells, copy: (*smallCopy)(h.Cells[base:]), base: Pointer(0, base)}
	for i, w := range words {
		q.copy[uint8(i)] = w
	}
	size, count := q.scan(uint8(len(words)), &h.smallVars, share)
	for _, v := range h.smallVars[:count] {
		h.Cells[v>>TagBits] = v
	}
	if size > 0 && (count > 0 || !share) {
		h.Top += int(size)
		for i := range words {
			words[i] = q.copy[uint8(i)]
		}
	}
	return size > 0
}

// smallCopy is indexed by a byte, which needs no bounds check.
type smallCopy = [256]Word

type smallQueue struct {
	cells []Word
	copy  *smallCopy
	base  Word
}

// scan replaces each word of the copy by its own copy. It returns how many cells
// that took, or 0, and how many variables it has overwritten and put in vars.
func (q smallQueue) scan(roots uint8, vars *smallCopy, share bool) (size, count uint8) {
	cells, to := q.cells, q.copy
	size = roots
	for at := uint8(0); at < size; at++ {
		if !to[at].IsPointer() {
			continue
		}
		w := Deref(cells, to[at])
		fresh := q.base + Pointer(w.Tag(), int(size))
		switch from := w.Addr(); {
		case w.IsStruct():
			n := cells[from].Arity()
			if int(size)+n > SmallCopyCells {
				return 0, count
			}
			if n == 2 {
				pair := cells[from : from+3]
				to[size], to[size+1], to[size+2] = pair[0], pair[1], pair[2]
			} else {
				for i := 0; i <= n; i++ {
					to[size+uint8(i)] = cells[from+i]
				}
			}
			w, size = fresh, size+1+uint8(n)
		case w.Tag() == TagRef:
			if w < q.base {
				vars[count], count = w, count+1
				w = q.base + Pointer(TagRef, int(at))
				cells[from] = w
			}
		case w.IsList() && size < SmallCopyCells:
			to[size], to[size+1] = cells[from], cells[from+1]
			w, size = fresh, size+2
		case w.IsPointer() && !(w.IsBox() && share):
			return 0, count
		}
		to[at] = w
	}
	return size, count
}
