package term

import "hash/maphash"

// nameIndex finds atoms by name. Unlike a map, it hashes a name once for its lookup,
// entry and removal, and gives Go's collector no pointers to follow.
type nameIndex struct {
	// entries has a power of two of them, and is probed linearly.
	entries []nameEntry
	used    int
}

// nameEntry is vacant if its atom is Nil.
type nameEntry struct {
	hash uint32
	atom Atom
}

var nameSeed = maphash.MakeSeed()

func hashName(name string) uint32 { return uint32(maphash.String(nameSeed, name)) }

func (x *nameIndex) wrap(i uint32) uint32 { return i & uint32(len(x.entries)-1) }

// find returns Nil if no atom has the name.
func (x *nameIndex) find(name string, hash uint32) Atom {
	for i := x.wrap(hash); ; i = x.wrap(i + 1) {
		if e := x.entries[i]; e.atom == Nil || e.hash == hash && e.atom.String() == name {
			return e.atom
		}
	}
}

func (x *nameIndex) add(a Atom, hash uint32) {
	if x.used++; 2*x.used > len(x.entries) {
		old := x.entries
		x.entries = make([]nameEntry, 2*len(old))
		for _, e := range old {
			if e.atom != Nil {
				x.place(e)
			}
		}
	}
	x.place(nameEntry{hash, a})
}

func (x *nameIndex) place(e nameEntry) {
	i := x.wrap(e.hash)
	for x.entries[i].atom != Nil {
		i = x.wrap(i + 1)
	}
	x.entries[i] = e
}

// remove moves later entries back into the gap, so that no probe stops short of them.
func (x *nameIndex) remove(a Atom, hash uint32) {
	gap := x.wrap(hash)
	for x.entries[gap].atom != a {
		gap = x.wrap(gap + 1)
	}
	for i := x.wrap(gap + 1); x.entries[i].atom != Nil; i = x.wrap(i + 1) {
		if displaced := x.wrap(i - x.entries[i].hash); displaced >= x.wrap(i-gap) {
			x.entries[gap], gap = x.entries[i], i
		}
	}
	x.entries[gap] = nameEntry{}
	x.used--
}
