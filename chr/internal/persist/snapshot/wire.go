package snapshot

import (
	"encoding/binary"
	"slices"
)

// The byte that starts each kind of term.
const (
	tagVariable = iota + 1
	tagAtom
	tagEmptyList
	tagInteger
	tagBigInteger
	tagRational
	tagFloat
	tagString
	tagCompound
	tagListCell
	tagShared
	tagReference
)

// output collects the plain values that a body is made of. It is a list of
// pieces, so that growing never copies it.
type output struct {
	full  [][]byte
	bytes []byte
	size  int64 // of the full pieces
}

// room starts a new piece if this one is full.
func (o *output) room() {
	if len(o.bytes) >= chunkBytes-binary.MaxVarintLen64 {
		o.size += int64(len(o.bytes))
		o.full, o.bytes = append(o.full, o.bytes), make([]byte, 0, chunkBytes)
	}
}

func (o *output) pieces() [][]byte { return append(slices.Clip(o.full), o.bytes) }

func (o *output) number(n int) {
	o.room()
	o.bytes = binary.AppendUvarint(o.bytes, uint64(n))
}

func (o *output) signed(n int64) {
	o.room()
	o.bytes = binary.AppendVarint(o.bytes, n)
}

func (o *output) fixed(n uint64) {
	o.room()
	o.bytes = binary.BigEndian.AppendUint64(o.bytes, n)
}

func (o *output) flag(set bool) {
	if set {
		o.number(1)
	} else {
		o.number(0)
	}
}

func (o *output) text(s string) {
	o.number(len(s))
	o.bytes = append(o.bytes, s...)
}

// input is the rest of a body. A checksum is no proof that a file was written by
// Encode, so every value is checked.
type input struct{ rest []byte }

func require(ok bool, otherwise string) {
	if !ok {
		panic(failure{damaged(otherwise)})
	}
}

// below reads a number that must be less than limit.
func (in *input) below(limit int) int {
	n, size := binary.Uvarint(in.rest)
	require(size > 0 && n < uint64(limit), "a number is out of range")
	in.rest = in.rest[size:]
	return int(n)
}

// count reads how many things follow, each of which takes at least a byte.
func (in *input) count() int { return in.below(len(in.rest)) }

func (in *input) flag() bool { return in.below(2) == 1 }

func (in *input) signed() int64 {
	n, size := binary.Varint(in.rest)
	require(size > 0, "an integer is out of range")
	in.rest = in.rest[size:]
	return n
}

func (in *input) take(n int) []byte {
	require(n <= len(in.rest), "a value runs past the end")
	taken := in.rest[:n]
	in.rest = in.rest[n:]
	return taken
}

func (in *input) fixed() uint64 { return binary.BigEndian.Uint64(in.take(8)) }

func (in *input) text() string { return string(in.take(in.count())) }
