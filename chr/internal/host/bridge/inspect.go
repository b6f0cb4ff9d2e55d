package bridge

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/internal/term"
)

// This file uses reflection to read a few private fields of the host. It never writes
// them. selfcheck.go refuses a version of the host that lays them out differently.

// Every private name passes through these, so that a test can rename it.
var (
	field    = reflect.Value.FieldByName
	typeName = func(v reflect.Value) string { return v.Type().String() }
)

// procedures calls visit for each predicate of vm.
func procedures(vm *engine.VM, visit func(term.Indicator, reflect.Value)) {
	_ = Attempt(func() {
		table := field(reflect.ValueOf(vm).Elem(), "procedures")
		// Reflection refuses to call a function from a private field, unless the field is
		// reached through its address.
		for each := reflect.NewAt(table.Type(), table.Addr().UnsafePointer()).Elem().MapRange(); each.Next(); {
			name, arity := field(each.Key(), "name").Uint(), field(each.Key(), "arity").Int()
			visit(term.Indicator{Name: hostterm.ToAtom(engine.Atom(name)), Arity: int(arity)}, each.Value().Elem())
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
		if table := field(reflect.ValueOf(vm).Elem(), name); table.Kind() == reflect.Map {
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
	parts := []string{fmt.Sprint(field(procedure, "dynamic"), field(procedure, "multifile"))}
	for _, clause := range field(procedure, "clauses").Seq2() {
		parts = append(parts, fmt.Sprint(field(clause, "bytecode")))
	}
	return strings.Join(parts, " ")
}

// isUnconnected reports whether a stream was made of a nil reader or writer, as
// by prolog.New(nil, nil). The host panics when such a stream is used.
func isUnconnected(s *engine.Stream) bool {
	isNil := func(name string) bool {
		value := field(reflect.ValueOf(s).Elem(), name)
		return value.IsValid() && value.IsZero()
	}
	return isNil("source") && isNil("sink")
}

// clauseList is a predicate of the host that is made of clauses.
type clauseList struct{ reflect.Value }

func (p clauseList) is(q clauseList) bool { return q.IsValid() && p.Pointer() == q.Pointer() }

func (p clauseList) dynamic() bool { return field(p.Elem(), "dynamic").Bool() }

func (p clauseList) multifile() bool { return field(p.Elem(), "multifile").Bool() }

// terms returns copies of the clauses, or nothing if one holds a custom term.
func (p clauseList) terms() (terms []engine.Term) {
	err := Attempt(func() {
		var last reflect.Value
		for _, clause := range field(p.Elem(), "clauses").Seq2() {
			raw := field(clause, "raw").Elem()
			// Each branch of a disjunction is a clause with the same source.
			if raw.Kind() != reflect.Pointer || last.Kind() != reflect.Pointer || raw.Pointer() != last.Pointer() {
				terms = append(terms, privateTerm(raw))
			}
			last = raw
		}
	})
	if err != nil {
		return nil
	}
	return terms
}

func privateTerm(raw reflect.Value) engine.Term {
	t, _ := hostterm.Rebuild(privateSource{}, raw, privateLeaf, privateCompound)
	return t
}

// privateSource reads a term in a private field, which reflection can only take apart.
// A list counts as a compound of its items, and a partial list as a compound of those
// items and its tail.
type privateSource struct{}

func (privateSource) Open(t reflect.Value) (reflect.Value, int) {
	switch typeName(t) {
	case "engine.list":
		return t, t.Len()
	case "*engine.compound":
		return t, field(t.Elem(), "args").Len()
	case "*engine.partial":
		return t, 2
	}
	return t, 0
}

func (privateSource) Arg(t reflect.Value, i int) reflect.Value {
	switch partial := typeName(t) == "*engine.partial"; {
	case t.Kind() == reflect.Slice:
		return t.Index(i).Elem()
	case partial && i == 0:
		return field(t.Elem(), "Compound").Elem()
	case partial:
		return field(t.Elem(), "tail").Elem().Elem()
	}
	return field(t.Elem(), "args").Index(i).Elem()
}

func (privateSource) Identity(_, compound reflect.Value) any {
	if compound.Kind() == reflect.Pointer {
		return compound.Pointer()
	}
	return nil
}

func privateLeaf(t reflect.Value) engine.Term {
	switch typeName(t) {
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
	switch typeName(t) {
	case "engine.list":
		return engine.List(slices.Clone(args)...)
	case "*engine.partial":
		var items []engine.Term
		for each := (engine.ListIterator{List: args[0]}); each.Next(); {
			items = append(items, each.Current())
		}
		return engine.PartialList(args[1], items...)
	}
	return engine.Atom(field(t.Elem(), "functor").Uint()).Apply(slices.Clone(args)...)
}
