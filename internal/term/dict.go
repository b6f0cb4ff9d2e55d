package term

import (
	"cmp"
	"strings"
)

var (
	// Dict names the compound that holds a dict: its tag, and then a value and a key for
	// each entry. The entries are in the standard order of their keys, so that equal
	// dicts are equal terms in any process.
	Dict = Intern("$dict")
	// Dot names what Dict.Function reads as, until the loader turns it into a call.
	Dot = Intern("$dot")
	// NoArguments wraps the name in Dict.name(), to tell that function from a key.
	NoArguments = Intern("$no_arguments")
)

// IsDictKey reports whether t is an atom, or an integer that fits in a word of the heap.
func IsDictKey(t Term) bool {
	n, isInt := t.(Int)
	_, isAtom := t.(Atom)
	return isAtom || isInt && n<<3>>3 == n
}

// CompareKeys puts two keys of a dict in the standard order.
func CompareKeys(a, b Term) int {
	x, xIsAtom := a.(Atom)
	y, yIsAtom := b.(Atom)
	switch {
	case xIsAtom && yIsAtom:
		return cmp.Or(strings.Compare(x.String(), y.String()), cmp.Compare(x, y))
	case xIsAtom:
		return 1
	case yIsAtom:
		return -1
	}
	return cmp.Compare(a.(Int), b.(Int))
}

// IsDict reports whether t is a well-formed dict. Its keys are read through Unfold.
func IsDict(t Term) bool {
	c, ok := t.(*Compound)
	if !ok || c.Name != Dict || len(c.Args)%2 == 0 {
		return false
	}
	var last Term
	for i := 2; i < len(c.Args); i += 2 {
		key := Unfold(c.Args[i])
		if !IsDictKey(key) || last != nil && CompareKeys(last, key) >= 0 {
			return false
		}
		last = key
	}
	return true
}
