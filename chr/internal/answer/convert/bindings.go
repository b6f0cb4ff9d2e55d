package convert

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// Binding is a variable of a query, with its value.
type Binding struct {
	Variable string
	Value    term.Term
	Cyclic   bool // Value is cut short
}

// ScanBindings stores a solution in dest: a struct with a field for each
// variable that it wants, or a map.
func (c *Converter) ScanBindings(ctx context.Context, bindings []Binding, dest any) error {
	v := reflect.ValueOf(dest)
	for range 2 { // a pointer, perhaps to a pointer
		if v.Kind() == reflect.Pointer {
			v = v.Elem()
		}
	}
	switch {
	case v.Kind() == reflect.Struct && v.CanSet() && !shapeOf(v.Type()).opaque:
		if c.Strict {
			if err := strayField(bindings, v.Type()); err != nil {
				return err
			}
		}
		return c.scanStruct(ctx, bindings, v)
	case v.Kind() == reflect.Map && v.Type().Key().Kind() == reflect.String && (v.CanSet() || !v.IsNil()):
		return c.scanMap(ctx, bindings, v)
	}
	return fmt.Errorf("chr: Scan needs a pointer to a struct with exported fields or a map with string keys, and not nil; it got %T", dest)
}

// strayField returns an error for the first field that no binding would fill.
func strayField(bindings []Binding, typ reflect.Type) *Mismatch {
	for _, f := range shapeOf(typ).fields {
		switch {
		case slices.ContainsFunc(bindings, func(b Binding) bool { return b.Variable == f.variable }):
		case f.embedded:
			if err := strayField(bindings, typ.Field(f.index).Type); err != nil {
				return err
			}
		default:
			text := fmt.Sprintf("cannot scan into field %s: the solution has no variable %s", typ.Field(f.index).Name, f.variable)
			return &Mismatch{Formal: term.ExistenceError("variable", term.String(f.variable)), text: text}
		}
	}
	return nil
}

func (c *Converter) scanStruct(ctx context.Context, bindings []Binding, dest reflect.Value) error {
	for _, f := range shapeOf(dest.Type()).fields {
		if f.embedded && !slices.ContainsFunc(bindings, func(b Binding) bool { return b.Variable == f.variable }) {
			if err := c.scanStruct(ctx, bindings, dest.Field(f.index)); err != nil {
				return err
			}
		}
		for _, b := range bindings {
			if b.Variable != f.variable {
				continue
			}
			if err := c.scanBinding(ctx, b, dest.Field(f.index)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Converter) scanMap(ctx context.Context, bindings []Binding, dest reflect.Value) error {
	typ := dest.Type()
	if dest.IsNil() {
		dest.Set(reflect.MakeMap(typ))
	}
	for _, b := range bindings {
		value := reflect.New(typ.Elem()).Elem()
		if err := c.scanBinding(ctx, b, value); err != nil {
			return err
		}
		dest.SetMapIndex(reflect.ValueOf(b.Variable).Convert(typ.Key()), value)
	}
	return nil
}

func (c *Converter) scanBinding(ctx context.Context, b Binding, dest reflect.Value) error {
	if b.Cyclic {
		text := fmt.Sprintf("cannot scan %s = %s into %s: the term is cyclic", b.Variable, c.brief(b.Value), dest.Type())
		return &Mismatch{Formal: term.TypeError("acyclic_term", b.Value), text: text}
	}
	return c.Scan(ctx, b.Variable, b.Value, dest)
}
