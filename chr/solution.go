package chr

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"sync"

	"github.com/gochr/gochr/chr/internal/term"
)

// Solution is a copy of one solution's bindings, or the reason that there is
// none. It stays valid whatever its System does next, and any goroutine may use it.
type Solution struct {
	err      error
	bindings []binding

	mu        sync.Mutex // guards converter
	converter converter
}

type binding struct {
	variable string
	value    term.Term
	cyclic   bool // value is cut short
}

// Err returns nil if there is a solution, [ErrNoSolutions] if the query failed,
// and otherwise the error that ended it.
func (s *Solution) Err() error { return s.err }

// Scan stores the values of the query's variables in dest, converted as by
// [ScanTerm]. If there is no solution it returns [Solution.Err].
//
// A pointer to a struct receives each variable in the exported field of that
// name, or with the tag `prolog:"Name"`; the fields of an embedded struct count
// too, and others are left alone. A map with string keys, or a pointer to one,
// receives every variable. Variables whose names start with an underscore are
// left out.
func (s *Solution) Scan(dest any) error { return s.scan(context.Background(), dest) }

func (s *Solution) scan(ctx context.Context, dest any) error {
	if s.err != nil {
		return s.err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	v := reflect.ValueOf(dest)
	for range 2 { // a pointer, perhaps to a pointer
		if v.Kind() == reflect.Pointer {
			v = v.Elem()
		}
	}
	switch {
	case v.Kind() == reflect.Struct && v.CanSet() && !shapeOf(v.Type()).opaque:
		return s.scanStruct(ctx, v)
	case v.Kind() == reflect.Map && v.Type().Key().Kind() == reflect.String && (v.CanSet() || !v.IsNil()):
		return s.scanMap(ctx, v)
	}
	return fmt.Errorf("chr: Scan needs a pointer to a struct with exported fields or a map with string keys, and not nil; it got %T", dest)
}

func (s *Solution) scanStruct(ctx context.Context, dest reflect.Value) error {
	for _, f := range shapeOf(dest.Type()).fields {
		if f.embedded && !slices.ContainsFunc(s.bindings, func(b binding) bool { return b.variable == f.variable }) {
			if err := s.scanStruct(ctx, dest.Field(f.index)); err != nil {
				return err
			}
		}
		for _, b := range s.bindings {
			if b.variable != f.variable {
				continue
			}
			if err := s.scanBinding(ctx, b, dest.Field(f.index)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Solution) scanMap(ctx context.Context, dest reflect.Value) error {
	typ := dest.Type()
	if dest.IsNil() {
		dest.Set(reflect.MakeMap(typ))
	}
	for _, b := range s.bindings {
		value := reflect.New(typ.Elem()).Elem()
		if err := s.scanBinding(ctx, b, value); err != nil {
			return err
		}
		dest.SetMapIndex(reflect.ValueOf(b.variable).Convert(typ.Key()), value)
	}
	return nil
}

func (s *Solution) scanBinding(ctx context.Context, b binding, dest reflect.Value) error {
	c := &s.converter
	if b.cyclic {
		text := fmt.Sprintf("cannot scan %s = %s into %s: the term is cyclic", b.variable, c.brief(b.value), dest.Type())
		return c.newError(term.TypeError("acyclic_term", b.value).Ball, text, nil)
	}
	return c.publicError(c.scan(ctx, b.variable, b.value, dest))
}
