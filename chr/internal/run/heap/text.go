package heap

// A string object is a box of bytes, padded with zeros.

import (
	"strings"
	"unsafe"
)

func bytesOf(cells []Word) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(cells))), len(cells)*cellBytes)
}

// NewString returns a string object.
func (h *Heap) NewString(s string) Word { return h.JoinStrings(s, "") }

// JoinStrings returns the string object of one text and then another. They may be views.
func (h *Heap) JoinStrings(a, b string) Word {
	w, content := h.newBox(boxString, len(a)+len(b))
	if len(content) > 0 {
		content[len(content)-1] = 0
	}
	to := bytesOf(content)
	for _, text := range [...]string{a, b} {
		for len(text) > pollBytes {
			h.Poll()
			to, text = to[copy(to, text[:pollBytes]):], text[pollBytes:]
		}
		to = to[copy(to, text):]
	}
	if h.hasWideText(content) {
		h.Cells[w.Addr()] |= wideText
	}
	return w
}

func (h *Heap) hasWideText(content []Word) bool {
	var all Word
	for ; len(content) >= 4; content = content[4:] {
		if all |= content[0] | content[1] | content[2] | content[3]; len(content)%(pollBytes/cellBytes) < 4 {
			h.Poll()
		}
	}
	for _, cell := range content {
		all |= cell
	}
	const topBits = 0x8080808080808080
	return all&topBits != 0
}

// IsASCII reports, in constant time, whether w is an atom or a string object whose
// characters are one byte each.
func (h *Heap) IsASCII(w Word) bool {
	return w.IsAtom() && w != Nil && w.LentAtom().IsASCII() || h.IsString(w) && h.Cells[w.Addr()]&wideText == 0
}

// ViewText returns the text of a string object where it lies. Neither that nor any
// part of it may be kept once the machine runs, or the built-in returns.
func (h *Heap) ViewText(w Word) string {
	cells := box(h.Cells, w)
	return unsafe.String(unsafe.SliceData(bytesOf(cells[1:])), cells[0].boxBytes())
}

// Text returns a copy of the text of a string object.
func (h *Heap) Text(w Word) string {
	view := h.ViewText(w)
	var text strings.Builder
	for text.Grow(len(view)); len(view) > pollBytes; view = view[pollBytes:] {
		h.Poll()
		text.WriteString(view[:pollBytes])
	}
	text.WriteString(view)
	return text.String()
}
