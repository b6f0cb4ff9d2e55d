package chr

import (
	"context"
	"fmt"
	"reflect"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/answer/convert"
	"github.com/gochr/gochr/internal/term"
)

// Atom is text that becomes a Prolog atom. A plain Go string becomes what text
// in double quotes does: a Prolog string, unless the flag double_quotes of module
// user says otherwise. A string does not unify with the atom of the same text.
type Atom string

// TermOf returns the term that stands for a Go value, as an argument of a
// query or a result of a registered function:
//
//	integers, *big.Int  an integer
//	*big.Rat            a rational number, which is an integer if it is whole
//	floats              a float
//	string              a string
//	Atom                an atom
//	bool                true or false
//	time.Time           seconds since 1970, as get_time/1 gives them: a float, or a
//	                    rational if only that keeps its nanoseconds
//	time.Duration       an integer, in nanoseconds; pass d.Seconds() to add it to a time
//	slice, array        a list
//	map                 a list of Key-Value, sorted; keys are integers or text
//	struct              a compound of its exported fields, in order
//	pointer, interface  what it holds; nil is an error
//	nil in a []any, a map[string]any or a field of type any
//	                    null, as in decoded JSON
//	json.Number         an integer or a float
//	engine.Term         itself
//
// A struct of type LineItem becomes line_item(...). A blank field gives another
// name, and the tag `prolog:"-"` leaves a field out:
//
//	type LineItem struct {
//		_    struct{} `prolog:"item"`
//		SKU  chr.Atom
//		Note string `prolog:"-"`
//	}
//
// Package engine has no big integers or strings. TermOf makes them as atomic
// terms of its own, which [ScanTerm] reads.
func TermOf(value any) (engine.Term, error) {
	c := standalone()
	t, err := c.Encode(value)
	if err != nil {
		return nil, fmt.Errorf("chr: %w", err)
	}
	return c.ToHost(t), nil
}

// ScanTerm stores t in the value that dest points to. The same rules fill the
// fields given to Scan, and the parameters of a registered function:
//
//	integers, big.Int  an integer that fits
//	big.Rat            an integer or a rational number
//	floats             a number that fits
//	string, Atom       an atom, a string or a list of characters
//	bool               true or false
//	time.Time          seconds since 1970, giving UTC, or text as in RFC 3339
//	slice, array       a list
//	map                a list of Key-Value, or a dict
//	struct             a compound with an argument for each exported field; its
//	                   name counts only if a blank field gives one (see [TermOf])
//	pointer            what it points to, or nil for an unbound variable
//	engine.Term        any term
//	prolog.TermString  any term, as writeq/1 writes it
//	prolog.Scanner     whatever it accepts
//	any                int, *big.Int, *big.Rat, float64, string, []any, nil for an unbound
//	                   variable, or engine.Term for any other compound
//
// Decoded JSON comes back as it went in. For a destination of type any, null is
// nil, and a list of "Key"-Value in ascending order is a map[string]any. Within
// such a map, or a list that holds one or null, true and false are bools. A dict
// is such a map too. It also fills a struct: a field takes the key that its tag
// prolog or json names, or else its own name, and is zero if there is no such key.
//
// A term that does not fit is an [*Error] that names it and the Go type.
func ScanTerm(t engine.Term, dest any) error {
	v := reflect.ValueOf(dest)
	if v.Kind() != reflect.Pointer || v.IsNil() {
		return fmt.Errorf("chr: ScanTerm needs a pointer that is not nil, not %T", dest)
	}
	var atoms term.Holder
	defer atoms.Clear()
	c := standalone()
	c.Atoms = &atoms
	tree, err := c.Encode(t)
	if err != nil {
		return fmt.Errorf("chr: %w", err)
	}
	return c.publicError(c.Scan(context.Background(), "", tree, v.Elem()))
}

// converter converts values, and also errors: see errors.go.
type converter struct {
	convert.Converter
	// poll, if it is not nil, can stop the conversion of a large ball.
	poll func()
}

// standalone returns a converter that belongs to no system.
func standalone() converter {
	return converter{Converter: convert.Converter{Atom: reflect.TypeFor[Atom](), Limit: defaultMaxMemory}}
}

// converter returns one that may scan and format after the gate has been left. What
// it encodes must be imported before the machine runs.
func (s *System) converter() converter {
	if ops := s.m.User().Ops; s.ops == nil || s.ops.Version() != ops.Version() {
		s.ops = ops.Clone(s.m.System().Ops.Clone(nil))
	}
	c := standalone()
	c.Bridge, c.Ops, c.Quotes, c.Limit = s.bridge, s.ops, s.m.User().DoubleQuotes, s.config.MaxMemory
	c.Atoms, c.Strict = s.m, s.config.Strict
	return c
}
