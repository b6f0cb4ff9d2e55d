package syntax

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Decode turns the bytes of a source file into text for NewReader. It
// recognises UTF-8, UTF-16 and UTF-32, drops a byte-order mark and turns CRLF
// and CR into LF. Bytes that are not valid UTF-8 are kept: the reader ignores
// them in comments, and elsewhere takes them as Latin-1 with a warning.
func Decode(data []byte) string {
	text := strings.TrimPrefix(toUTF8(data), "\ufeff")
	// Ctrl-Z ends the files of some DOS editors.
	text = strings.TrimSuffix(text, "\x1a")
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text
}

// toUTF8 also knows UTF-16 without a mark, by the zero byte of its first
// character: programs start with ASCII.
func toUTF8(data []byte) string {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	even := len(data) >= 2 && len(data)%2 == 0
	switch {
	case starts("\xff\xfe\x00\x00"):
		return fromUTF32(data, binary.LittleEndian)
	case starts("\x00\x00\xfe\xff"):
		return fromUTF32(data, binary.BigEndian)
	case starts("\xff\xfe"), even && data[0] != 0 && data[1] == 0:
		return fromUTF16(data, binary.LittleEndian)
	case starts("\xfe\xff"), even && data[0] == 0 && data[1] != 0:
		return fromUTF16(data, binary.BigEndian)
	}
	return string(data)
}

func fromUTF16(data []byte, order binary.ByteOrder) string {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units))
}

func fromUTF32(data []byte, order binary.ByteOrder) string {
	runes := make([]rune, len(data)/4)
	for i := range runes {
		runes[i] = rune(order.Uint32(data[4*i:]))
	}
	return string(runes)
}

// windows1252 holds the characters that Windows puts at 0x80 to 0x9F, where
// Latin-1 has only control codes.
var windows1252 = []rune("€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ")

func fromLatin1(b byte) rune {
	if 0x80 <= b && b < 0xa0 {
		return windows1252[b-0x80]
	}
	return rune(b)
}

// decodeRune is utf8.DecodeRuneInString, except that it takes an invalid byte as Latin-1.
func decodeRune(s string) (r rune, size int) {
	r, size = utf8.DecodeRuneInString(s)
	if r == utf8.RuneError && size == 1 {
		r = fromLatin1(s[0])
	}
	return r, size
}

// repair replaces the invalid bytes of s with their Latin-1 characters.
func repair(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	var b strings.Builder
	for s != "" {
		r, size := decodeRune(s)
		b.WriteRune(r)
		s = s[size:]
	}
	return b.String()
}
