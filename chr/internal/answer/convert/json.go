package convert

import (
	"encoding/json"
	"fmt"
	"math/big"
	"reflect"

	"github.com/gochr/gochr/internal/term"
)

// A value that encoding/json has decoded becomes a term as any Go value does, with null
// for nil. So an object becomes a list of pairs, and a bool an atom. Scanned back into
// an any, those would give a slice and a string. This file recognises the terms that
// should come back as JSON instead: null, an object, or a list with one of those in it.

var (
	null           = term.Intern("null")
	anyType        = reflect.TypeFor[any]()
	objectType     = reflect.TypeFor[map[string]any]()
	arrayType      = reflect.TypeFor[[]any]()
	jsonNumberType = reflect.TypeFor[json.Number]()
)

// encodeNumber keeps every digit of an integer.
func encodeNumber(number json.Number) (term.Term, error) {
	if n, ok := new(big.Int).SetString(number.String(), 10); ok {
		return term.Integer(n), nil
	}
	f, err := number.Float64()
	if err != nil {
		return nil, fmt.Errorf("the json.Number %q has no term", number)
	}
	return term.Float(f), nil
}

// keyOf returns the key of a "Key"-Value pair.
func keyOf(t term.Term) (key term.String, ok bool) {
	if pair, isPair := term.Match(term.Unfold(t), term.Minus, 2); isPair {
		key, ok = term.Unfold(pair[0]).(term.String)
	}
	return key, ok
}

// isObject reports whether t is what a map with string keys becomes: pairs in
// ascending order. Any other list would lose something as a map.
func (d *decoder) isObject(t term.Term) bool {
	var last term.String
	for n, item := range d.items(t) {
		key, ok := keyOf(item)
		if !ok || n > 0 && key <= last {
			return false
		}
		last = key
	}
	n, isList := d.length(t)
	return isList && n > 0
}

// startsJSON reports whether the items of a list, which are about to fill a map
// or slice of this type, are JSON values.
func (d *decoder) startsJSON(list term.Term, typ reflect.Type) bool {
	if typ.Elem() != anyType {
		return false
	}
	for _, item := range d.items(list) {
		item = term.Unfold(item)
		if _, isMember := keyOf(item); isMember && typ.Kind() == reflect.Map || item == null || d.isObject(item) {
			return true
		}
	}
	return false
}

// enterJSON makes d scan terms as JSON values, until leave is called.
func (d *decoder) enterJSON() (leave func()) {
	was := d.inJSON
	d.inJSON = true
	return func() { d.inJSON = was }
}
