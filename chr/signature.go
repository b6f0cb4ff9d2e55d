package chr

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

// signature is how the parameters and results of a Go function correspond to
// the arguments of a predicate.
type signature struct {
	context bool // the first parameter is a context.Context
	inputs  []reflect.Type
	results results
	// yields is not nil if the only output is an iterator, and describes its values.
	yields *results
}

// results describes a list of Go values: outputs, then perhaps a bool that
// says whether there is a solution, then perhaps an error.
type results struct {
	outputs        []reflect.Type
	success, error bool
}

func (s signature) arity() int {
	if s.yields != nil {
		return len(s.inputs) + len(s.yields.outputs)
	}
	return len(s.inputs) + len(s.results.outputs)
}

func signatureOf(fn reflect.Value) (signature, error) {
	if fn.Kind() != reflect.Func || fn.IsNil() {
		return signature{}, errors.New("it needs a function that is not nil")
	}
	t := fn.Type()
	if t.IsVariadic() {
		return signature{}, errors.New("a variadic function has no arity; take a slice")
	}
	var s signature
	s.inputs, s.context = cutFirst(slices.Collect(t.Ins()), contextType)
	s.results.outputs, s.results.error = cutLast(slices.Collect(t.Outs()), errorType)
	s.results.outputs, s.results.success = cutLast(s.results.outputs, boolType)
	outputs := s.results.outputs
	if len(outputs) == 1 && outputs[0].Kind() == reflect.Func && (outputs[0].CanSeq() || outputs[0].CanSeq2()) {
		s.yields = &results{}
		s.yields.outputs, s.yields.error = cutLast(slices.Collect(outputs[0].In(0).Ins()), errorType)
		outputs = s.yields.outputs
	}
	for _, t := range s.inputs {
		if t.Kind() == reflect.Interface && t.NumMethod() > 0 && !t.Implements(termType) || !convertible(t) {
			return signature{}, fmt.Errorf("no term fits a parameter of type %s", t)
		}
	}
	for _, t := range outputs {
		if t == errorType || !convertible(t) {
			return signature{}, fmt.Errorf("a result of type %s has no term", t)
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

// split takes values apart as r describes.
func (r results) split(values []reflect.Value) (outputs []reflect.Value, success bool, err error) {
	if r.error {
		err, _ = values[len(values)-1].Interface().(error)
	}
	n := len(r.outputs)
	return values[:n], !r.success || values[n].Bool(), err
}
