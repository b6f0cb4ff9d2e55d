// Package heap holds run-time terms as tagged words in one slice, with the
// trail that undoes changes to them and the collector that compacts them.
//
// # Word layout
//
// The low three bits of a word are its tag; the rest is its payload.
//
//	tag      payload   cells at the address
//	Ref      address   the variable; it holds its own word while unbound
//	AttVar   address   the variable, its CHR constraints, its attributes
//	Struct   address   a functor header, then the arguments
//	List     address   head, tail
//	Box      address   a box header, then raw bits: a float, big integer, fraction or string
//	Atom     atom
//	Header   (bit 3 clear) name and arity; (bit 3 set) kind and length of a box
//	Int      61-bit signed integer
//
// Variables always live in the heap, never in a frame. A lower address means an
// older cell, and the collector keeps that order. Cell 0 is never used, so the
// zero Word can stand for "none".
package heap

import "github.com/gochr/gochr/internal/term"

// Word is a term, or part of one. Words that hold addresses are valid until the
// machine next runs.
type Word uint64

// The tags. Variables come first and addresses before constants, so that each
// class is one comparison.
const (
	TagRef Word = iota
	TagAttVar
	TagStruct
	TagList
	TagBox
	TagAtom
	TagHeader
	TagInt

	TagBits = 3
	TagMask = 1<<TagBits - 1
)

// The range of integers that fit in a word.
const (
	MaxInt = 1<<60 - 1
	MinInt = -1 << 60
)

// MaxArity is the largest arity that a functor header can hold.
const MaxArity = 1<<28 - 1

// Nil is the empty list.
const Nil = Word(term.Nil)<<TagBits | TagAtom

// ConsFunctor is what FunctorOf returns for a list cell.
var ConsFunctor = Functor(term.Cons, 2)

// Atom returns the word for a.
func Atom(a term.Atom) Word { return Word(a)<<TagBits | TagAtom }

// Int returns the word for n, which must lie between MinInt and MaxInt.
func Int(n int64) Word { return Word(n)<<TagBits | TagInt }

// FitsInt reports whether n lies between MinInt and MaxInt.
func FitsInt(n int64) bool { return n<<TagBits>>TagBits == n }

// Functor returns the header of a compound.
func Functor(name term.Atom, arity int) Word { return Word(name)<<32 | Word(arity)<<4 | TagHeader }

// Pointer returns the word with this tag for the cells at addr.
func Pointer(tag Word, addr int) Word { return Word(addr)<<TagBits | tag }

// Tag returns the word's tag.
func (w Word) Tag() Word { return w & TagMask }

// IsVar reports whether a dereferenced word is a variable, attributed or not.
func (w Word) IsVar() bool { return w&6 == 0 }

// IsAttVar reports whether a dereferenced word is a variable with room for
// attributes and constraints.
func (w Word) IsAttVar() bool { return w&TagMask == TagAttVar }

// IsAtom reports whether w is an atom or the empty list.
func (w Word) IsAtom() bool { return w&TagMask == TagAtom }

// IsInt reports whether w is an integer small enough for a word.
func (w Word) IsInt() bool { return w&TagMask == TagInt }

// IsList reports whether w is a list cell.
func (w Word) IsList() bool { return w&TagMask == TagList }

// IsStruct reports whether w is a compound other than a list cell.
func (w Word) IsStruct() bool { return w&TagMask == TagStruct }

// IsCompound reports whether w is a struct or a list cell.
func (w Word) IsCompound() bool { return w&6 == 2 }

// IsBox reports whether w is a float, big integer, fraction or string.
func (w Word) IsBox() bool { return w&TagMask == TagBox }

// IsAtomic reports whether w is neither a variable nor a compound.
func (w Word) IsAtomic() bool { return w&4 != 0 }

// IsCallable reports whether w is an atom or a compound.
func (w Word) IsCallable() bool { return w.IsCompound() || w.IsAtom() }

// IsPointer reports whether w holds an address.
func (w Word) IsPointer() bool { return w&TagMask <= TagBox }

// Atom returns the atom that w holds, which will then never be freed.
func (w Word) Atom() term.Atom { return w.LentAtom().Pin() }

// LentAtom returns the atom that w holds, for no longer than w is valid.
func (w Word) LentAtom() term.Atom { return term.Atom(w >> TagBits) }

// Int returns the small integer that w holds.
func (w Word) Int() int64 { return int64(w) >> TagBits }

// Addr returns the address that w holds.
func (w Word) Addr() int { return int(w >> TagBits) }

// Name returns the name in a functor header, which will then never be freed.
func (w Word) Name() term.Atom { return w.LentName().Pin() }

// LentName returns the name in a functor header, for no longer than its term is valid.
func (w Word) LentName() term.Atom { return term.Atom(w >> 32) }

// Arity returns the arity in a functor header.
func (w Word) Arity() int { return int(uint32(w) >> 4) }

// Indicator returns the name and arity in a functor header.
func (w Word) Indicator() term.Indicator { return term.Indicator{Name: w.Name(), Arity: w.Arity()} }

// LentIndicator is Indicator with the LentName.
func (w Word) LentIndicator() term.Indicator {
	return term.Indicator{Name: w.LentName(), Arity: w.Arity()}
}

// The low byte of a box header. The rest is the length of its content in bytes, apart
// from the top bit, which is wideText.
const (
	boxFloat    = 0<<4 | 8 | TagHeader
	boxString   = 1<<4 | 8 | TagHeader
	boxFraction = 2<<4 | 8 | TagHeader
	boxPositive = 3<<4 | 8 | TagHeader
	boxNegative = 4<<4 | 8 | TagHeader
)

// wideText marks a string object that is not all ASCII.
const wideText = 1 << 63

func (w Word) boxBytes() int { return int(w &^ wideText >> 8) }

func (w Word) isBoxHeader() bool { return w&15 == 8|TagHeader }

// boxCells returns how many raw cells follow a box header.
func (w Word) boxCells() int { return (w.boxBytes() + 7) >> 3 }

// The cells of an attributed variable, by offset.
const (
	// AttVarConstraints belongs to the constraint store. It is Nil until a
	// constraint watches the variable, and is never copied.
	AttVarConstraints = 1
	// AttVarAttributes has the chain of attributes.
	AttVarAttributes = 2
	attVarCells      = 3
)
