package ntt

import "math/big"

// width is the number of bits in a digit.
//
// A coefficient of a product is a sum of terms, each a product of two digits. It
// must stay below the product of the primes, which exceeds 0.999 * 2^147. That
// is room for wideTerms products of whole words, or for 0.999 * 2^27 products
// of narrow digits: as many as a factor of 8 * 10^9 bits has.
type width int

const (
	wide      width = 64
	narrow    width = 60
	wideTerms       = 1 << 19 * 999 / 1000

	narrowMask = 1<<narrow - 1
	// groupSize digits of either width fill whole words: groupWords if they are narrow.
	groupSize  = 16
	groupWords = 15
)

func widthFor(terms int) width {
	if terms <= wideTerms {
		return wide
	}
	return narrow
}

// digits returns how many it takes to hold so many words.
func (w width) digits(words int) int {
	if w == wide {
		return words
	}
	return (words*int(wide) + int(narrow) - 1) / int(narrow)
}

// words returns how many are filled by so many digits.
func (w width) words(digits int) int { return digits * int(w) / int(wide) }

// load sets dst to the residues of the first digits of a number.
func (w width) load(f *field, dst []float64, words []big.Word) {
	if w == wide {
		f.load(dst, words)
		return
	}
	var digits [chunkSize]big.Word
	for from := 0; from < len(dst); from += chunkSize {
		part := dst[from:min(from+chunkSize, len(dst))]
		for i := 0; i < len(part); i += groupSize {
			group := words[w.words(from+i):]
			if len(group) < groupWords {
				var padded [groupWords]big.Word
				copy(padded[:], group)
				group = padded[:]
			}
			unpack((*[groupSize]big.Word)(digits[i:]), (*[groupWords]big.Word)(group))
		}
		f.load(part, digits[:])
	}
}

// packAll fills words with narrow digits. It reads to the end of a group.
func packAll(words, digits []big.Word) {
	for ; len(words) >= groupWords; words, digits = words[groupWords:], digits[groupSize:] {
		pack((*[groupWords]big.Word)(words), (*[groupSize]big.Word)(digits))
	}
	if len(words) > 0 {
		var last [groupWords]big.Word
		pack(&last, (*[groupSize]big.Word)(digits))
		copy(words, last[:])
	}
}

// unpack and pack are written out because loops, with shifts that vary, take a
// tenth of a multiplication's time.

func unpack(d *[groupSize]big.Word, w *[groupWords]big.Word) {
	d[0] = w[0] & narrowMask
	d[1] = (w[0]>>60 | w[1]<<4) & narrowMask
	d[2] = (w[1]>>56 | w[2]<<8) & narrowMask
	d[3] = (w[2]>>52 | w[3]<<12) & narrowMask
	d[4] = (w[3]>>48 | w[4]<<16) & narrowMask
	d[5] = (w[4]>>44 | w[5]<<20) & narrowMask
	d[6] = (w[5]>>40 | w[6]<<24) & narrowMask
	d[7] = (w[6]>>36 | w[7]<<28) & narrowMask
	d[8] = (w[7]>>32 | w[8]<<32) & narrowMask
	d[9] = (w[8]>>28 | w[9]<<36) & narrowMask
	d[10] = (w[9]>>24 | w[10]<<40) & narrowMask
	d[11] = (w[10]>>20 | w[11]<<44) & narrowMask
	d[12] = (w[11]>>16 | w[12]<<48) & narrowMask
	d[13] = (w[12]>>12 | w[13]<<52) & narrowMask
	d[14] = (w[13]>>8 | w[14]<<56) & narrowMask
	d[15] = w[14] >> 4
}

func pack(w *[groupWords]big.Word, d *[groupSize]big.Word) {
	w[0] = d[0] | d[1]<<60
	w[1] = d[1]>>4 | d[2]<<56
	w[2] = d[2]>>8 | d[3]<<52
	w[3] = d[3]>>12 | d[4]<<48
	w[4] = d[4]>>16 | d[5]<<44
	w[5] = d[5]>>20 | d[6]<<40
	w[6] = d[6]>>24 | d[7]<<36
	w[7] = d[7]>>28 | d[8]<<32
	w[8] = d[8]>>32 | d[9]<<28
	w[9] = d[9]>>36 | d[10]<<24
	w[10] = d[10]>>40 | d[11]<<20
	w[11] = d[11]>>44 | d[12]<<16
	w[12] = d[12]>>48 | d[13]<<12
	w[13] = d[13]>>52 | d[14]<<8
	w[14] = d[14]>>56 | d[15]<<4
}
