package term

// atomSet is a sparse bit set of atoms.
type atomSet struct {
	pages map[Atom]*atomBits
	// New atoms tend to be neighbours, so the page last used is kept at hand.
	last       *atomBits
	lastNumber Atom
}

type atomBits [1 << pageBits / 64]uint64

// bit returns where the set records a.
func (s *atomSet) bit(a Atom) (word *uint64, mask uint64) {
	if number := a >> (pageBits + 1); s.last == nil || number != s.lastNumber {
		if s.pages == nil {
			s.pages = map[Atom]*atomBits{}
		}
		if s.last, s.lastNumber = s.pages[number], number; s.last == nil {
			s.last = new(atomBits)
			s.pages[number] = s.last
		}
	}
	return &s.last[int(a>>7)%len(s.last)], 1 << (a >> 1 % 64)
}

// add reports whether a is new to the set.
func (s *atomSet) add(a Atom) bool {
	word, mask := s.bit(a)
	isNew := *word&mask == 0
	*word |= mask
	return isNew
}

func (s *atomSet) remove(a Atom) {
	word, mask := s.bit(a)
	*word &^= mask
}
