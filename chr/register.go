package chr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"reflect"
	"strings"

	"github.com/gochr/gochr/chr/internal/answer/convert"
	"github.com/gochr/gochr/chr/internal/answer/pull"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/internal/term"
)

// Register defines a predicate by a Go function, for guards, bodies and
// queries. It goes into module user, unless name has the form "module:name".
// The predicate's arguments are the function's parameters, then its results:
//
//	func(sku string) int                      price(+SKU, -Cents)
//	func(n int) bool                          even(+N)
//	func(sku string) (int, bool, error)       stock(+SKU, -N), which may fail or throw
//	func(user string) iter.Seq[chr.Atom]      role(+User, -Role), one solution a value
//	func() iter.Seq2[string, int]             entry(-Key, -Value)
//	func(dir string) iter.Seq2[string, error] file(+Dir, -Name), which may throw
//
// A first parameter of type context.Context receives that of the query. A last
// bool, before any error, says whether the call succeeds. Parameters are filled
// as by [ScanTerm], and an argument that does not fit raises an ISO error.
// Results are converted as by [TermOf] and unified. An engine.Variable that is
// received and then returned is the same Prolog variable.
//
// An [*Error] or engine.Exception that fn returns throws its term. Any other
// error, or a panic, throws error(system_error(Message), _); if nothing catches
// that, errors.Is and errors.As find the original.
//
// Later clones inherit the predicate, so fn may be called from several
// goroutines at once. It must not use the System that calls it. An iterator runs
// on a goroutine of its own, while the query waits. Register replaces an earlier
// function, but refuses to replace clauses or a constraint.
func (s *System) Register(name string, fn any) error {
	f := &function{value: reflect.ValueOf(fn)}
	var err error
	if f.Signature, err = convert.SignatureOf(f.value); err != nil {
		return fmt.Errorf("chr: cannot register %s: %w", name, err)
	}
	if err := s.enterToLoad(context.Background()); err != nil {
		return err
	}
	defer s.gate.leave(nil)
	module := s.m.User()
	if prefix, rest, ok := strings.Cut(name, ":"); ok && prefix != "" && rest != "" {
		module, name = s.m.Module(term.Intern(prefix)), rest
	}
	f.indicator = term.Indicator{Name: term.Intern(name), Arity: f.Arity()}
	if err := s.define(module, f); err != nil {
		return fmt.Errorf("chr: cannot register %s: %w", f.indicator, err)
	}
	s.publish()
	return nil
}

func (s *System) define(module *core.Module, f *function) error {
	err := s.m.Attempt(func() {
		p := s.m.Proc(module, f.indicator)
		if p.IsDefined() && !p.IsBuiltin() || s.m.Proc(s.m.System(), f.indicator).IsControl() {
			panic(term.PermissionError("modify", "procedure", f.indicator.Term()))
		}
		if p.IsDefined() {
			s.m.AbolishTables()
			rulebook.DoubtCalls(s.m)
		}
		if f.Yields != nil {
			s.m.DefineNondetIn(module, f.indicator, f.enumerate)
		} else {
			s.m.DefineIn(module, f.indicator, f.solve)
		}
	})
	return s.publicError(err)
}

// function is a registered Go function. Clones share it, so it holds no state.
type function struct {
	convert.Signature
	indicator term.Indicator
	value     reflect.Value
}

// solve is the predicate of a function with at most one solution.
func (f *function) solve(m *core.Machine, args []heap.Word) bool {
	c := f.newCall(m)
	outputs, ok := c.invoke(m, args)
	return ok && c.unify(m, args, outputs)
}

// enumerate is the predicate of a function that returns an iterator.
func (f *function) enumerate(m *core.Machine, args []heap.Word) core.Redo {
	c := f.newCall(m)
	outputs, ok := c.invoke(m, args)
	if !ok || outputs[0].IsNil() {
		return nil
	}
	var source pull.Source[step]
	produce := func() step {
		return step{err: f.protect(func() {
			tuples(outputs[0])(func(values []reflect.Value) bool { return source.Yield(step{values: values}) })
		})}
	}
	next := func() (step, bool) { return source.Start(produce, step{err: errGoexit}) }
	// A query that is left open may never use the machine again.
	unwatch := context.AfterFunc(m.Ctx(), source.Stop)
	m.OnDiscard(func() {
		unwatch()
		source.Stop()
	})
	return func(m *core.Machine, args []heap.Word) (ok, more bool) {
		found, more := next()
		next = source.Next
		c.check(m, cmp.Or(found.err, m.Ctx().Err()))
		if !more {
			return false, false
		}
		outputs, _, err := f.Yields.Split(found.values)
		c.check(m, err)
		return c.unify(m, args, outputs), true
	}
}

// step is the next values of an iterator, or why it has ended.
type step struct {
	values []reflect.Value
	err    error
}

var errGoexit = errors.New("the iterator ended its goroutine")

// tuples returns the values of an iter.Seq or iter.Seq2 of any type.
func tuples(seq reflect.Value) iter.Seq[[]reflect.Value] {
	return func(yield func([]reflect.Value) bool) {
		if seq.Type().CanSeq2() {
			seq.Seq2()(func(a, b reflect.Value) bool { return yield([]reflect.Value{a, b}) })
		} else {
			seq.Seq()(func(a reflect.Value) bool { return yield([]reflect.Value{a}) })
		}
	}
}

// protect runs the user's code, and returns its panic as an error.
func (f *function) protect(user func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case error:
			err = fmt.Errorf("panic in %s: %w", f.indicator, r)
		default:
			err = fmt.Errorf("panic in %s: %v", f.indicator, r)
		}
	}()
	user()
	return nil
}

// call is one call of a function. It outlives garbage collections between the
// solutions of an iterator, so it holds no words.
type call struct {
	*function
	converter converter
	// vars are the variables of the inputs, in the order of inputVars.
	vars []*term.Var
}

func (f *function) newCall(m *core.Machine) *call {
	return &call{function: f, converter: systemOf(m).converter()}
}

func (c *call) inputVars(m *core.Machine, args []heap.Word) []heap.Word {
	return m.Vars(m.NewList(args[:len(c.Inputs)], heap.Nil))
}

// check raises err, unless it is nil.
func (c *call) check(m *core.Machine, err error) {
	if err == nil {
		return
	}
	// Cancellation cannot be caught, however it is reported.
	if cancelled := m.Ctx().Err(); cancelled != nil {
		panic(core.Abort{Err: cancelled})
	}
	if mismatch, ok := err.(*convert.Mismatch); ok {
		mismatch.Formal.Cause = mismatch.Unwrap()
		panic(mismatch.Formal)
	}
	panic(c.converter.exception(err))
}

// invoke calls the function on the input arguments.
func (c *call) invoke(m *core.Machine, args []heap.Word) (outputs []reflect.Value, ok bool) {
	params := c.parameters(m, args)
	var values []reflect.Value
	c.check(m, c.protect(func() { values = c.value.Call(params) }))
	outputs, ok, err := c.Results.Split(values)
	c.check(m, err)
	return outputs, ok
}

func (c *call) parameters(m *core.Machine, args []heap.Word) []reflect.Value {
	params := make([]reflect.Value, 0, 1+len(c.Inputs))
	if c.Context {
		params = append(params, reflect.ValueOf(m.Ctx()))
	}
	vars := map[heap.Word]*term.Var{}
	for i, typ := range c.Inputs {
		if args[i].IsCompound() && !m.Acyclic(args[i]) {
			panic(m.TypeError("acyclic_term", args[i]))
		}
		tree, param := m.Lend(args[i], vars), reflect.New(typ).Elem()
		var err error
		c.check(m, c.protect(func() { err = c.converter.Scan(m.Ctx(), "", tree, param) }))
		if mismatch, ok := err.(*convert.Mismatch); ok {
			m.HoldAtoms(&mismatch.Formal.Atoms, args[i])
		}
		c.check(m, err)
		params = append(params, param)
	}
	if len(vars) > 0 {
		for _, w := range c.inputVars(m, args) {
			c.vars = append(c.vars, vars[w])
		}
	}
	return params
}

// unify unifies the function's outputs with the arguments after its inputs.
func (c *call) unify(m *core.Machine, args []heap.Word, outputs []reflect.Value) bool {
	words := map[*term.Var]heap.Word{}
	if len(c.vars) > 0 {
		for i, w := range c.inputVars(m, args) {
			words[c.vars[i]] = w
		}
	}
	for i, output := range outputs {
		tree, err := c.converter.EncodeValue(output)
		if err != nil {
			c.check(m, fmt.Errorf("result %d of %s: %w", i+1, c.indicator, c.converter.publicError(err)))
		}
		if !m.Unify(args[len(c.Inputs)+i], m.Import(tree, words)) {
			return false
		}
	}
	return true
}
