package convert

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
)

var (
	contextType = reflect.TypeFor[context.Context]()
	errorType   = reflect.TypeFor[error]()
	boolType    = reflect.TypeFor[bool]()
)

// Signature is how the parameters and results of a Go function correspond to
// the arguments of a predicate.
type Signature struct {
	Context bool // the first parameter is a context.Context
	Inputs  []reflect.Type
	Results Results
	// Yields is not nil if the only output is an iterator, and describes its values.
	Yields *Results
}

// Results describes a list of Go values: outputs, then perhaps a bool that
// says whether there is a solution, then perhaps an error.
type Results struct {
	outputs        []reflect.Type
	success, error bool
}

// Arity is that of the predicate.
func (s Signature) Arity() int {
	if s.Yields != nil {
		return len(s.Inputs) + len(s.Yields.outputs)
	}
	return len(s.Inputs) + len(s.Results.outputs)
}

// SignatureOf describes a function, or says why it cannot be a predicate.
func SignatureOf(fn reflect.Value) (Signature, error) {
	if fn.Kind() != reflect.Func || fn.IsNil() {
		return Signature{}, errors.New("it needs a function that is not nil")
	}
	t := fn.Type()
	if t.IsVariadic() {
		return Signature{}, errors.New("a variadic function has no arity; take a slice")
	}
	var s Signature
	s.Inputs, s.Context = cutFirst(slices.Collect(t.Ins()), contextType)
	s.Results.outputs, s.Results.error = cutLast(slices.Collect(t.Outs()), errorType)
	s.Results.outputs, s.Results.success = cutLast(s.Results.outputs, boolType)
	outputs := s.Results.outputs
	if len(outputs) == 1 && outputs[0].Kind() == reflect.Func && (outputs[0].CanSeq() || outputs[0].CanSeq2()) {
		s.Yields = &Results{}
		s.Yields.outputs, s.Yields.error = cutLast(slices.Collect(outputs[0].In(0).Ins()), errorType)
		outputs = s.Yields.outputs
	}
	for _, t := range s.Inputs {
		if t.Kind() == reflect.Interface && t.NumMethod() > 0 && !t.Implements(termType) || !convertible(t) {
			return Signature{}, fmt.Errorf("no term fits a parameter of type %s", t)
		}
	}
	for _, t := range outputs {
		if t == errorType || !convertible(t) {
			return Signature{}, fmt.Errorf("a result of type %s has no term", t)
		}
	}
	return s, nil
}

// convertible is false for the types that certainly have no terms. What is
// wrong inside a type shows only when a value is converted.
func convertible(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Func, reflect.Chan, reflect.Complex64, reflect.Complex128, reflect.UnsafePointer:
		return false
	}
	return true
}

func cutFirst(types []reflect.Type, t reflect.Type) ([]reflect.Type, bool) {
	if len(types) > 0 && types[0] == t {
		return types[1:], true
	}
	return types, false
}

func cutLast(types []reflect.Type, t reflect.Type) ([]reflect.Type, bool) {
	if last := len(types) - 1; last >= 0 && types[last] == t {
		return types[:last], true
	}
	return types, false
}

// Split takes values apart as r describes.
func (r Results) Split(values []reflect.Value) (outputs []reflect.Value, success bool, err error) {
	if r.error {
		err, _ = values[len(values)-1].Interface().(error)
	}
	n := len(r.outputs)
	return values[:n], !r.success || values[n].Bool(), err
}
