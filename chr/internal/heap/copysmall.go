package heap

// smallCopyCells is the size up to which a term is copied whole. Finding its
// ground parts would take longer than copying them.
const smallCopyCells = 96

// copySmall copies breadth-first, with the copy as its own queue. It returns 0,
// having done nothing, if w is not small or has parts that need more care.
func (h *Heap) copySmall(w Word, share bool) Word {
	base := h.Top
	if len(h.Cells)-base < len(smallCopy{}) {
		return 0
	}
	q := smallQueue{cells: h.Cells, copy: (*smallCopy)(h.Cells[base:]), base: Pointer(0, base)}
	q.copy[0] = w
	size, count := q.scan(&h.smallVars, share)
	for _, v := range h.smallVars[:count] {
		h.Cells[v>>TagBits] = v
	}
	switch {
	case size == 0:
		return 0
	case share && count == 0:
		return w
	}
	h.Top += int(size)
	return q.copy[0]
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
func (q smallQueue) scan(vars *smallCopy, share bool) (size, count uint8) {
	cells, to := q.cells, q.copy
	size = 1
	for at := uint8(0); at < size; at++ {
		if !to[at].IsPointer() {
			continue
		}
		w := Deref(cells, to[at])
		fresh := q.base + Pointer(w.Tag(), int(size))
		switch from := w.Addr(); {
		case w.IsStruct():
			n := cells[from].Arity()
			if int(size)+n > smallCopyCells {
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
		case w.IsList() && size < smallCopyCells:
			to[size], to[size+1] = cells[from], cells[from+1]
			w, size = fresh, size+2
		case w.IsPointer() && !(w.IsBox() && share):
			return 0, count
		}
		to[at] = w
	}
	return size, count
}
