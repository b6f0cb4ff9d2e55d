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

// procedures calls visit for each predicate of vm.
func procedures(vm *engine.VM, visit func(term.Indicator, reflect.Value)) {
	_ = attempt(func() {
		table := reflect.ValueOf(vm).Elem().FieldByName("procedures")
		// Seen through its address, the table hands over its Go functions to be called.
		for each := reflect.NewAt(table.Type(), table.Addr().UnsafePointer()).Elem().MapRange(); each.Next(); {
			name, arity := each.Key().FieldByName("name").Uint(), each.Key().FieldByName("arity").Int()
			visit(term.Indicator{Name: atomFromHost(engine.Atom(name)), Arity: int(arity)}, each.Value().Elem())
		}
	})
}

// predicates returns the predicates of vm, and whether each is dynamic.
func predicates(vm *engine.VM) map[term.Indicator]bool {
	found := map[term.Indicator]bool{}
	procedures(vm, func(pi term.Indicator, p reflect.Value) {
		found[pi] = p.Kind() == reflect.Pointer && clauseList{p}.dynamic()
	})
	return found
}

// size counts what an interpreter has, so that additions are cheap to notice.
type size struct{ predicates, operators int }

func sizeOf(vm *engine.VM) size {
	count := func(name string) int {
		if table := reflect.ValueOf(vm).Elem().FieldByName(name); table.Kind() == reflect.Map {
			return table.Len()
		}
		return 0
	}
	return size{count("procedures"), count("operators")}
}

// definitions returns, for each predicate of vm that is wanted, a text that
// differs if its definition does.
func definitions(vm *engine.VM, wanted func(term.Indicator) bool) map[term.Indicator]string {
	found := map[term.Indicator]string{}
	procedures(vm, func(pi term.Indicator, p reflect.Value) {
		if wanted(pi) {
			found[pi] = describe(p)
		}
	})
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

// clauseList is a predicate of the host that is made of clauses.
type clauseList struct{ reflect.Value }

func (p clauseList) is(q clauseList) bool { return q.IsValid() && p.Pointer() == q.Pointer() }

func (p clauseList) dynamic() bool { return p.Elem().FieldByName("dynamic").Bool() }

func (p clauseList) multifile() bool { return p.Elem().FieldByName("multifile").Bool() }

// terms returns copies of the clauses, or nothing if one holds a custom term.
func (p clauseList) terms() (terms []engine.Term) {
	err := attempt(func() {
		var last reflect.Value
		for _, clause := range p.Elem().FieldByName("clauses").Seq2() {
			raw := clause.FieldByName("raw").Elem()
			// Each branch of a disjunction is a clause with the same source.
			if raw.Kind() != reflect.Pointer || last.Kind() != reflect.Pointer || raw.Pointer() != last.Pointer() {
				t, _ := rebuild(privateSource{}, raw, privateLeaf, privateCompound)
				terms = append(terms, t)
			}
			last = raw
		}
	})
	if err != nil {
		return nil
	}
	return terms
}

// privateSource reads a term that reflection will not hand over whole. A list
// counts as a compound of its items, and a partial list as one of those and its tail.
type privateSource struct{}

func (privateSource) open(t reflect.Value) (reflect.Value, int) {
	switch t.Type().String() {
	case "engine.list":
		return t, t.Len()
	case "*engine.compound":
		return t, t.Elem().FieldByName("args").Len()
	case "*engine.partial":
		return t, 2
	}
	return t, 0
}

func (privateSource) arg(t reflect.Value, i int) reflect.Value {
	switch partial := t.Type().String() == "*engine.partial"; {
	case t.Kind() == reflect.Slice:
		return t.Index(i).Elem()
	case partial && i == 0:
		return t.Elem().FieldByName("Compound").Elem()
	case partial:
		return t.Elem().FieldByName("tail").Elem().Elem()
	}
	return t.Elem().FieldByName("args").Index(i).Elem()
}

func (privateSource) identity(_, compound reflect.Value) any {
	if compound.Kind() == reflect.Pointer {
		return compound.Pointer()
	}
	return nil
}

func privateLeaf(t reflect.Value) engine.Term {
	switch t.Type().String() {
	case "engine.Atom":
		return engine.Atom(t.Uint())
	case "engine.Variable":
		return engine.Variable(t.Int())
	case "engine.Integer":
		return engine.Integer(t.Int())
	case "engine.Float":
		return engine.Float(t.Float())
	case "engine.charList":
		return engine.CharList(t.String())
	case "engine.codeList":
		return engine.CodeList(t.String())
	}
	panic(term.RepresentationError("host_term"))
}

func privateCompound(t reflect.Value, args []engine.Term) engine.Term {
	switch t.Type().String() {
	case "engine.list":
		return engine.List(slices.Clone(args)...)
	case "*engine.partial":
		var items []engine.Term
		for each := (engine.ListIterator{List: args[0]}); each.Next(); {
			items = append(items, each.Current())
		}
		return engine.PartialList(args[1], items...)
	}
	return engine.Atom(t.Elem().FieldByName("functor").Uint()).Apply(slices.Clone(args)...)
}
