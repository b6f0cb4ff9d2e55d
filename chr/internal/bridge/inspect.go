package bridge

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/term"
)

// This file reads, and never writes, the few facts about the host that it shows
// to nothing but reflection. Should a later version lay them out differently,
// the answers are the cautious ones.

// definitions returns, for each of the wanted predicates that vm has, a text
// that differs if its definition does.
func definitions(vm *engine.VM, wanted []term.Indicator) map[term.Indicator]string {
	found := map[term.Indicator]string{}
	err := attempt(func() {
		for each := reflect.ValueOf(vm).Elem().FieldByName("procedures").MapRange(); each.Next(); {
			name, arity := each.Key().FieldByName("name").Uint(), each.Key().FieldByName("arity").Int()
			if pi := (term.Indicator{Name: atomFromHost(engine.Atom(name)), Arity: int(arity)}); slices.Contains(wanted, pi) {
				found[pi] = describe(each.Value().Elem())
			}
		}
	})
	if err != nil {
		return nil
	}
	return found
}

func describe(procedure reflect.Value) string {
	if procedure.Kind() == reflect.Func {
		return fmt.Sprint(procedure.Pointer())
	}
	procedure = procedure.Elem()
	parts := []string{fmt.Sprint(procedure.FieldByName("dynamic"), procedure.FieldByName("multifile"))}
	for _, clause := range procedure.FieldByName("clauses").Seq2() {
		parts = append(parts, fmt.Sprint(clause.FieldByName("bytecode")))
	}
	return strings.Join(parts, " ")
}

// isUnconnected reports whether a stream was made of a nil reader or writer, as
// by prolog.New(nil, nil). The host panics when such a stream is used.
func isUnconnected(s *engine.Stream) bool {
	isNil := func(field string) bool {
		value := reflect.ValueOf(s).Elem().FieldByName(field)
		return value.IsValid() && value.IsZero()
	}
	return isNil("source") && isNil("sink")
}
