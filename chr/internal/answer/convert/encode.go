package convert

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"time"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/run/bigmath"
	"github.com/gochr/gochr/internal/term"
)

var errTooDeep = fmt.Errorf("the value is cyclic or nested more than %d deep", maxNesting)

// Encode returns the term that stands for a Go value.
func (c *Converter) Encode(value any) (term.Term, error) {
	return c.EncodeValue(reflect.ValueOf(value))
}

// EncodeValue is Encode for a reflected value.
func (c *Converter) EncodeValue(v reflect.Value) (term.Term, error) { return c.encodeValue(v, 0) }

func (c *Converter) encodeValue(v reflect.Value, depth int) (term.Term, error) {
	if depth > maxNesting {
		return nil, errTooDeep
	}
	kind := v.Kind()
	indirect := kind == reflect.Pointer || kind == reflect.Interface
	if depth > 0 && v.Type() == anyType && v.IsNil() {
		return null, nil
	}
	if !v.IsValid() || indirect && v.IsNil() {
		// A nil is most likely a forgotten value. Taken as a variable, it would match
		// everything.
		return nil, errors.New(`nil has no term; for an unbound variable use engine.NewVariable(), and for the null of JSON chr.Atom("null")`)
	}
	switch {
	case kind == reflect.Interface:
		return c.encodeValue(v.Elem(), depth)
	case isTerm(v.Type()):
		return c.fromHost(v.Interface().(engine.Term))
	case indirect:
		return c.encodeValue(v.Elem(), depth+1)
	case v.CanInt():
		return term.Int(v.Int()), nil
	case v.CanUint():
		return term.Integer(new(big.Int).SetUint64(v.Uint())), nil
	case v.CanFloat():
		return term.Float(v.Float()), nil
	case v.Type() == c.Atom:
		return term.Borrow(c.Atoms, v.String()), nil
	case v.Type() == jsonNumberType:
		return encodeNumber(json.Number(v.String()))
	case isTime(v.Type()):
		return encodeTime(v.Convert(timeType).Interface().(time.Time)), nil
	case v.Type() == bigIntType:
		n := v.Interface().(big.Int)
		return term.Integer(new(big.Int).Set(&n)), nil
	case v.Type() == bigRatType:
		r := v.Interface().(big.Rat)
		// Whoever sets the parts through Num and Denom can leave them unreduced, or negative.
		var num, den big.Int
		if bigmath.Unlimited().Cancel(&num, &den, r.Num(), r.Denom()); den.Sign() < 0 {
			num.Neg(&num)
		}
		return term.Fraction(&num, den.Abs(&den)), nil
	}
	switch kind {
	case reflect.String:
		return c.Quotes.Term(v.String(), c.Atoms), nil
	case reflect.Bool:
		if v.Bool() {
			return term.True, nil
		}
		return term.False, nil
	case reflect.Slice, reflect.Array:
		items, err := c.encodeEach(v.Len(), v.Index, depth)
		return term.List(items...), err
	case reflect.Map:
		return c.encodeMap(v, depth)
	case reflect.Struct:
		return c.encodeStruct(v, depth)
	}
	return nil, fmt.Errorf("a %s has no term", v.Type())
}

// isTerm reports whether values of a type are terms themselves. A pointer to
// one has the same methods, but is not.
func isTerm(t reflect.Type) bool {
	return t.Implements(termType) && (t.Kind() != reflect.Pointer || !t.Elem().Implements(termType))
}

func (c *Converter) encodeEach(n int, at func(int) reflect.Value, depth int) ([]term.Term, error) {
	terms := make([]term.Term, n)
	for i := range terms {
		var err error
		if terms[i], err = c.encodeValue(at(i), depth+1); err != nil {
			return nil, err
		}
	}
	return terms, nil
}

func (c *Converter) encodeStruct(v reflect.Value, depth int) (term.Term, error) {
	s := shapeOf(v.Type())
	if s.opaque {
		return nil, fmt.Errorf("a %s has no term: it has no exported fields", v.Type())
	}
	if !s.named {
		return nil, fmt.Errorf("a %s has no term: name the type, or add a field _ struct{} `prolog:\"name\"`", v.Type())
	}
	args, err := c.encodeEach(len(s.fields), func(i int) reflect.Value { return v.Field(s.fields[i].index) }, depth)
	return s.name.Of(args...), err
}

func (c *Converter) encodeMap(v reflect.Value, depth int) (term.Term, error) {
	order := keyOrder(v.Type().Key())
	if order == nil {
		return nil, fmt.Errorf("a %s has no term: its keys are not integers or text", v.Type())
	}
	keys := v.MapKeys()
	slices.SortFunc(keys, order)
	pairs := make([]term.Term, len(keys))
	for i, key := range keys {
		pair := [2]reflect.Value{key, v.MapIndex(key)}
		args, err := c.encodeEach(len(pair), func(i int) reflect.Value { return pair[i] }, depth)
		if err != nil {
			return nil, err
		}
		pairs[i] = term.Minus.Of(args...)
	}
	return term.List(pairs...), nil
}

// keyOrder returns the order of a map's keys, or nil if they are not integers or text.
func keyOrder(key reflect.Type) func(a, b reflect.Value) int {
	switch zero := reflect.Zero(key); {
	case key == reflect.TypeFor[engine.Atom]():
		return func(a, b reflect.Value) int { return engine.Atom(a.Uint()).Compare(engine.Atom(b.Uint()), nil) }
	case zero.CanInt():
		return func(a, b reflect.Value) int { return cmp.Compare(a.Int(), b.Int()) }
	case zero.CanUint():
		return func(a, b reflect.Value) int { return cmp.Compare(a.Uint(), b.Uint()) }
	case key.Kind() == reflect.String:
		return func(a, b reflect.Value) int { return cmp.Compare(a.String(), b.String()) }
	}
	return nil
}
