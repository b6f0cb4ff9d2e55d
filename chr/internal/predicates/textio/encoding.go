package textio

import (
	"encoding/binary"
	"errors"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// encoding is a way to store characters as bytes.
type encoding uint8

const (
	utf8Encoding encoding = iota
	utf16BigEndian
	utf16LittleEndian
	octet
	latin1
	ascii
)

var encodingNames = [...]string{"utf8", "utf16be", "utf16le", "octet", "iso_latin_1", "ascii"}

var encodings = func() map[string]encoding {
	byName := map[string]encoding{
		"text": utf8Encoding, "UTF-8": utf8Encoding, "utf-8": utf8Encoding, "default": utf8Encoding,
		"unicode_be": utf16BigEndian, "unicode_le": utf16LittleEndian, "ISO-8859-1": latin1,
	}
	for e, name := range encodingNames {
		byName[name] = encoding(e)
	}
	return byName
}()

func needEncoding(m *core.Machine, w heap.Word) encoding {
	e, ok := encodings[m.NeedLentAtom(w).String()]
	if !ok {
		panic(m.DomainError("encoding", w))
	}
	return e
}

// coding is how a stream stores text. The zero value stores it as Go does.
type coding struct {
	encoding encoding
	// dos ends a line with a carriage return too.
	dos bool
}

const byteOrderMark = '\ufeff'

var errUnrepresentable = errors.New("the encoding cannot represent the character")

func (e encoding) isBytes() bool { return e >= octet }

type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

func (e encoding) order() byteOrder {
	if e == utf16BigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// encode appends the bytes of r, if it has any.
func (e encoding) encode(data []byte, r rune) (_ []byte, ok bool) {
	switch {
	case e == utf8Encoding:
		return utf8.AppendRune(data, r), true
	case !e.isBytes():
		var units [2]uint16
		for _, unit := range utf16.AppendRune(units[:0], r) {
			data = e.order().AppendUint16(data, unit)
		}
		return data, true
	case r > 0xff, e == ascii && r >= utf8.RuneSelf:
		return data, false
	}
	return append(data, byte(r)), true
}

// decode returns the first character of data. The size is 0 if more bytes are
// needed to tell. What is malformed reads as U+FFFD.
func (e encoding) decode(data []byte) (r rune, size int) {
	switch {
	case e == utf8Encoding && utf8.FullRune(data):
		return utf8.DecodeRune(data)
	case e.isBytes() && len(data) > 0:
		return rune(data[0]), 1
	case e == utf8Encoding || len(data) < 2:
		return 0, 0
	}
	switch r = rune(e.order().Uint16(data)); {
	case !utf16.IsSurrogate(r):
		return r, 2
	case len(data) < 4:
		return 0, 0
	}
	if r = utf16.DecodeRune(r, rune(e.order().Uint16(data[2:]))); r == utf8.RuneError {
		return r, 2
	}
	return r, 4
}

// stringBytes is string_bytes(?Text, ?Bytes, +Encoding).
func stringBytes(m *core.Machine, a []heap.Word) bool {
	e := needEncoding(m, a[2])
	if a[0].IsVar() {
		return m.Unify(a[0], m.NewString(decodeList(m, a[1], e)))
	}
	list := startList(m)
	var room [4]byte
	for _, r := range needTextOrNumber(m, a[0]) {
		data, ok := e.encode(room[:0], r)
		if !ok {
			panic(term.RepresentationError("encoding"))
		}
		for _, b := range data {
			list.add(heap.Int(int64(b)))
		}
	}
	return m.Unify(a[1], list.end(heap.Nil))
}

func decodeList(m *core.Machine, list heap.Word, e encoding) string {
	var data []byte
	for _, item := range m.Items(list) {
		data = append(data, needByte(m, item))
	}
	return e.decodeAll(data, m.Poll)
}

// decodeAll takes a byte that starts no character of UTF-8 as Latin-1, as SWI-Prolog does.
func (e encoding) decodeAll(data []byte, poll func()) string {
	var text []byte
	for len(data) > 0 {
		poll()
		r, size := e.decode(data)
		if size == 0 || size == 1 && r == utf8.RuneError {
			r, size = rune(data[0]), 1
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return string(text)
}

func needByte(m *core.Machine, w heap.Word) byte {
	if !w.IsInt() || w.Int() < 0 || w.Int() > 0xff {
		panic(m.TypeError("byte", w))
	}
	return byte(w.Int())
}
