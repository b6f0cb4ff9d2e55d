package term

import (
	"sync"
	"sync/atomic"
)

// Atom is an interned name. Atoms are shared by every system in the process
// and are never freed.
type Atom uint32

// Nil is the empty list. It prints as [] but is not the atom '[]'.
const Nil Atom = 0

// atoms is the intern table. Readers of names take no lock: the slice is
// republished whenever it grows, and its elements never change.
var atoms = newAtomTable()

type atomTable struct {
	mu     sync.RWMutex
	byName map[string]Atom
	count  int
	names  atomic.Pointer[[]string]
}

func newAtomTable() *atomTable {
	t := &atomTable{byName: make(map[string]Atom, 2048), count: 1}
	names := make([]string, 2048)
	names[Nil] = "[]"
	t.names.Store(&names)
	return t
}

// Lookup returns the atom with this name, if there is one yet.
func Lookup(name string) (Atom, bool) {
	atoms.mu.RLock()
	a, ok := atoms.byName[name]
	atoms.mu.RUnlock()
	return a, ok
}

// Intern returns the atom with this name. It never returns Nil.
func Intern(name string) Atom {
	if a, ok := Lookup(name); ok {
		return a
	}
	atoms.mu.Lock()
	defer atoms.mu.Unlock()
	if a, ok := atoms.byName[name]; ok {
		return a
	}
	names := *atoms.names.Load()
	if atoms.count == len(names) {
		grown := make([]string, 2*len(names))
		copy(grown, names)
		atoms.names.Store(&grown)
		names = grown
	}
	a := Atom(atoms.count)
	atoms.count++
	// The name may be a slice of a whole source file, which must not be kept.
	names[a] = string([]byte(name))
	atoms.byName[names[a]] = a
	return a
}

// String returns the atom's text, unquoted.
func (a Atom) String() string { return (*atoms.names.Load())[a] }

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
