package term

import (
	"strings"
	"sync"
	"sync/atomic"
	"unicode/utf8"
)

// Atom is an interned name, which every system in the process shares.
//
// An atom is permanent unless a Holder made it. Such an atom is transient: it is
// freed when its last holder lets go, unless it has been pinned by then, which
// makes it permanent too. Whatever gives Go code an Atom pins it, except for a few
// functions that say how long their result lasts. So to keep an Atom is safe.
type Atom uint32

// Nil is the empty list. It prints as [] but is not the atom '[]'.
const Nil Atom = 0

// The low bit of an atom says that a Holder made it. The rest is its slot.
const (
	transientBit = 1
	pageBits     = 9
	maxSlots     = 1 << 30
)

type slot struct {
	name    string
	holders atomic.Int32
	pinned  atomic.Bool
	hash    uint32
	ascii   bool
}

type page = [1 << pageBits]slot

// atoms is the intern table. Readers of a slot take no lock: pages never move, and
// a name does not change while anybody may ask for it.
var atoms = newAtomTable()

type atomTable struct {
	// mu is read-locked to gain an atom by name, and locked to make or free one.
	mu     sync.RWMutex
	byName nameIndex
	pages  atomic.Pointer[[]*page]
	// slots is how many have ever been used, and free has those that are not now.
	slots int
	free  []Atom
}

func newAtomTable() *atomTable {
	t := &atomTable{byName: nameIndex{entries: make([]nameEntry, 4096)}, slots: 1}
	t.pages.Store(&[]*page{{Nil: {name: "[]", ascii: true}}})
	return t
}

func (a Atom) slot() *slot { return &(*atoms.pages.Load())[a>>(pageBits+1)][a>>1&(1<<pageBits-1)] }

// recentAtoms remembers permanent atoms by a rough hash of their names, and is read
// without a lock.
var recentAtoms [1 << 10]atomic.Uint32

func recentEntry[Text string | []byte](name Text) *atomic.Uint32 {
	hash := uint32(len(name))
	if n := len(name); n > 0 {
		hash |= uint32(name[0])<<8 | uint32(name[n/2])<<16 | uint32(name[n-1])<<24
	}
	const scatter = 0x9E3779B1
	return &recentAtoms[hash*scatter>>22]
}

// Recent returns the permanent atom with this name, if it was asked for lately.
func Recent[Text string | []byte](name Text) (Atom, bool) {
	a := Atom(recentEntry(name).Load())
	return a, a != Nil && a.String() == string(name)
}

// intern returns the atom with this name, after calling keep to secure it.
func (t *atomTable) intern(name string, transient bool, keep func(Atom)) Atom {
	a, ok := Recent(name)
	if ok {
		return a
	}
	hash := hashName(name)
	t.mu.RLock()
	if a = t.byName.find(name, hash); a != Nil {
		keep(a)
	}
	if t.mu.RUnlock(); a != Nil {
		if !a.Transient() {
			recentEntry(name).Store(uint32(a))
		}
		return a
	}
	// The name may be a slice of a whole source file, which must not be kept.
	own, ascii := strings.Clone(name), isASCII(name)
	t.mu.Lock()
	defer t.mu.Unlock()
	if a = t.byName.find(name, hash); a == Nil {
		if a = t.newSlot(); transient {
			a |= transientBit
		}
		s := a.slot()
		s.name, s.hash, s.ascii = own, hash, ascii
		s.pinned.Store(false)
		t.byName.add(a, hash)
	}
	keep(a)
	return a
}

func (t *atomTable) newSlot() (a Atom) {
	if last := len(t.free) - 1; last >= 0 {
		a, t.free = t.free[last], t.free[:last]
		return a
	}
	if t.slots == maxSlots {
		panic(&Exception{Ball: tooManyAtoms})
	}
	if pages := *t.pages.Load(); t.slots == len(pages)<<pageBits {
		pages = append(pages, new(page))
		t.pages.Store(&pages)
	}
	t.slots++
	return Atom(t.slots-1) << 1
}

// tooManyAtoms is made beforehand, since it takes atoms to say so.
var tooManyAtoms Term

func init() { tooManyAtoms = ResourceError("atoms").Ball }

// Lookup returns the permanent atom with this name, if there is one yet.
func Lookup(name string) (Atom, bool) {
	atoms.mu.RLock()
	defer atoms.mu.RUnlock()
	if a := atoms.byName.find(name, hashName(name)); a != Nil && !a.Transient() {
		return a, true
	}
	return Nil, false
}

// Intern returns the permanent atom with this name. It never returns Nil.
func Intern(name string) Atom { return atoms.intern(name, false, func(a Atom) { a.Pin() }) }

// isCharacter reports whether a name is one of the few that tables of characters
// keep, and that are therefore never transient.
func isCharacter(name string) bool { return len(name) <= 3 && utf8.RuneCountInString(name) <= 1 }

// MayBeTransient is a quicker Transient that is also true of pinned atoms.
func (a Atom) MayBeTransient() bool { return a&transientBit != 0 }

// Transient reports whether a may be freed.
func (a Atom) Transient() bool { return a.MayBeTransient() && !a.slot().pinned.Load() }

// Pin makes a permanent, and returns it. Somebody must be holding it.
func (a Atom) Pin() Atom {
	if a&transientBit != 0 {
		a.pin()
	}
	return a
}

//go:noinline
func (a Atom) pin() {
	// Clones on other processors read the slot, so it is written only once.
	if s := a.slot(); !s.pinned.Load() {
		s.pinned.Store(true)
	}
}

// String returns the atom's text, unquoted.
func (a Atom) String() string { return a.slot().name }

// IsASCII reports, in constant time, whether each character of the atom is one byte.
func (a Atom) IsASCII() bool { return a.slot().ascii }

func isASCII(text string) bool {
	var all byte
	for i := range len(text) {
		all |= text[i]
	}
	return all < utf8.RuneSelf
}

// AtomBound returns a number above that of every atom so far.
func AtomBound() Atom { return Atom(len(*atoms.pages.Load())) << (pageBits + 1) }

// AtomCount returns how many atoms the process has.
func AtomCount() int {
	atoms.mu.RLock()
	defer atoms.mu.RUnlock()
	return atoms.slots - len(atoms.free)
}

// Atoms that several packages need.
var (
	Cons      = Intern("[|]")
	Curly     = Intern("{}")
	Comma     = Intern(",")
	Semicolon = Intern(";")
	Bar       = Intern("|")
	Arrow     = Intern("->")
	SoftArrow = Intern("*->")
	Not       = Intern(`\+`)
	Cut       = Intern("!")
	Neck      = Intern(":-")
	Colon     = Intern(":")
	Equals    = Intern("=")
	Plus      = Intern("+")
	Minus     = Intern("-")
	Slash     = Intern("/")
	True      = Intern("true")
	False     = Intern("false")
	Fail      = Intern("fail")
	Call      = Intern("call")
	Error     = Intern("error")
	User      = Intern("user")
	System    = Intern("system")
)
