package bridge

import (
	"context"
	"fmt"
	"io"
	"reflect"
	"runtime/debug"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/internal/term"
)

const (
	hostModulePath = "github.com/ichiban/prolog"
	// testedVersion is the version of the host whose private layout inspect.go knows.
	testedVersion = "v1.2.2"
)

// probeProgram has each kind of predicate. A bare VM knows no operators.
const probeProgram = "':-'(dynamic('/'(d, 1))). d(1). ':-'(multifile('/'(m, 1))). m(2). s(a)."

// SelfCheck returns an error unless all that the bridge reads of the host's
// private fields comes out as expected. A field that had been renamed would
// otherwise keep constraints from waking, and give answers that they forbid.
func SelfCheck() error {
	var misread string
	if err := Attempt(func() { misread = probe() }); err != nil {
		misread = "fields"
	}
	if misread == "" {
		return nil
	}
	return fmt.Errorf("%s %s is not supported, because its private %s cannot be read as those of %s can; run: go get %[1]s@%[4]s",
		hostModulePath, linkedVersion(), misread, testedVersion)
}

// probe returns what inspect.go fails to read, or "".
func probe() string {
	var vm engine.VM
	vm.Register1(engine.NewAtom("g"), engine.TypeVar)
	engine.Op(&vm, engine.Integer(700), engine.NewAtom("xfx"), engine.NewAtom("o"), engine.Success, nil)
	if err := vm.Compile(context.Background(), probeProgram); err != nil {
		panic(err)
	}
	found := map[string]clauseList{}
	procedures(&vm, func(pi term.Indicator, p reflect.Value) { found[pi.String()] = clauseList{p} })
	dynamic, multifile, static := found["d/1"], found["m/1"], found["s/1"]
	switch {
	case sizeOf(&vm) != size{predicates: 4, operators: 1}, found["g/1"].Kind() != reflect.Func:
		return "tables of predicates and operators"
	case !dynamic.dynamic() || dynamic.multifile() || !multifile.multifile() || multifile.dynamic():
		return "declarations of predicates"
	case len(static.terms()) != 1, !readsTerms(), !field(field(static.Elem(), "clauses").Index(0), "bytecode").IsValid():
		return "clauses"
	case !isUnconnected(engine.NewInputTextStream(nil)) || isUnconnected(engine.NewOutputTextStream(io.Discard)):
		return "streams"
	}
	return ""
}

// readsTerms tries a term with each of the host's representations in it.
func readsTerms() bool {
	a := engine.NewAtom("a")
	original := a.Apply(engine.Integer(1), engine.Float(2.5), engine.List(a, a),
		engine.PartialList(engine.NewVariable(), a), engine.CharList("bc"), engine.CodeList("de"))
	return hostterm.Identical(privateTerm(reflect.ValueOf(original)), original, nil)
}

// linkedVersion returns the version of the host that this program was built with.
func linkedVersion() string {
	info, ok := debug.ReadBuildInfo()
	for i := 0; ok && i < len(info.Deps); i++ {
		switch dep := info.Deps[i]; {
		case dep.Path != hostModulePath:
		case dep.Replace != nil:
			return fmt.Sprintf("%s (replaced by %s %s)", dep.Version, dep.Replace.Path, dep.Replace.Version)
		default:
			return dep.Version
		}
	}
	return "(version unknown)"
}
