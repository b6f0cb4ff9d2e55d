package term

import (
	"math/big"
	"slices"
	"strconv"
)

// IsCompound reports whether t has arguments.
func IsCompound(t Term) bool {
	_, ok := t.(*Compound)
	return ok
}

// IsAtomic reports whether t is neither a variable nor a compound.
func IsAtomic(t Term) bool { return !IsVar(t) && !IsCompound(t) }

// IsCallable reports whether t can be a goal: a compound, or an atom other than [].
func IsCallable(t Term) bool {
	_, _, ok := Callable(t)
	return ok && t != Nil
}

// IsInteger reports whether t is an integer of any size.
func IsInteger(t Term) bool {
	switch t.(type) {
	case Int, *BigInt:
		return true
	}
	return false
}

// IntegerValue returns the value of t if it is an integer. It must not be modified.
func IntegerValue(t Term) (*big.Int, bool) {
	switch t := t.(type) {
	case Int:
		return big.NewInt(int64(t)), true
	case *BigInt:
		return t.Value(), true
	}
	return nil, false
}

// Name returns the name of an atom or compound.
func Name(t Term) string { return IndicatorOf(t).Name.String() }

// Key returns "name/arity" for an atom or compound, and otherwise "". It suits a
// switch over functors. Terms with different functors have different keys.
func Key(t Term) string {
	switch t := t.(type) {
	case Atom:
		if t != Nil && t.String() == "[]" {
			return "'[]'/0"
		}
		return t.String() + "/0"
	case *Compound:
		if len(t.Args) == 0 {
			return t.Name.String() + "()"
		}
		return t.Name.String() + "/" + strconv.Itoa(len(t.Args))
	}
	return ""
}

// MatchKey returns the arguments of t if it has this Key.
func MatchKey(t Term, key string) ([]Term, bool) {
	if Key(t) != key {
		return nil, false
	}
	return Args(t), true
}

// SameFunctor reports whether two terms agree if their arguments are ignored.
func SameFunctor(a, b Term) bool {
	if IsCompound(a) && IsCompound(b) {
		return IndicatorOf(a) == IndicatorOf(b)
	}
	return Equal(a, b)
}

// Within reports whether t is at most so deep and has at most so many arguments in
// all. Its cost is bounded by those too, so it can guard a function that recurs.
func Within(t Term, maxDepth, maxArguments int) bool {
	nodes := 0
	for depth, level := 0, []Term{t}; len(level) > 0; depth++ {
		var below []Term
		for _, t := range level {
			if depth > maxDepth || nodes+len(below)+len(Args(t)) > maxArguments {
				return false
			}
			below = append(below, Args(t)...)
		}
		nodes, level = nodes+len(below), below
	}
	return true
}

// WithArgs returns the functor of t applied to other arguments.
func WithArgs(t Term, args []Term) Term {
	if c, ok := t.(*Compound); ok {
		return &Compound{Name: c.Name, Args: args}
	}
	return t
}

// WithMoreArgs returns an atom or compound with further arguments.
func WithMoreArgs(t Term, more ...Term) Term {
	return IndicatorOf(t).Name.Of(slices.Concat(Args(t), more)...)
}

// MapArgs returns t with each argument replaced.
func MapArgs(t Term, with func(position int, arg Term) Term) Term {
	args := slices.Clone(Args(t))
	for i, arg := range args {
		args[i] = with(i, arg)
	}
	return WithArgs(t, args)
}

// General returns the functor of t applied to new variables.
func General(t Term) Term { return WithArgs(t, FreshVars(len(Args(t)))) }

// General returns the name applied to new variables.
func (p Indicator) General() Term { return p.Name.Of(FreshVars(p.Arity)...) }

// Replaced returns t with another term wherever it has part. It recurs, so t must
// be known to be shallow.
func Replaced(t, part, with Term) Term {
	if Equal(t, part) {
		return with
	}
	return MapArgs(t, func(_ int, arg Term) Term { return Replaced(arg, part, with) })
}

// ListOrOne returns the elements of t if it is a list, and otherwise t alone.
func ListOrOne(t Term) []Term {
	if items, tail := Items(t); tail == Nil {
		return items
	}
	return []Term{t}
}
