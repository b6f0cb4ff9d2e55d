package chr

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/answer/convert"
	"github.com/gochr/gochr/chr/internal/predicates/textio"
	"github.com/gochr/gochr/chr/internal/read/load"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// smallHeap is how many cells can be copied in about a millisecond.
const smallHeap = 1 << 14

// atomPrompt may start a query that was pasted from a manual.
var atomPrompt = term.Intern("?-")

// run is a query in the machine. Its methods need the system's gate.
type run struct {
	system *System
	m      *core.Machine
	// base is a query that is never run. It is opened before the goal is built,
	// so that closing it frees the goal as well.
	base, query *core.Query
	// vars are the query's named variables and then those of its arguments.
	// Their words are pinned, in the same order, from pins on, until base ends.
	vars  []*term.Var
	named int
	pins  int
	// serial and top are where the store and the heap stood before the query. The
	// second holds only until the query runs.
	serial int64
	top    int
	// converter knows the engine.Variable behind each variable of the arguments.
	converter converter
}

// start opens a query. If it fails, it leaves nothing behind.
func (s *System) start(query syntax.Clause, args []any) (*run, error) {
	if len(args) != len(query.Placeholders) {
		return nil, fmt.Errorf("chr: wrong number of arguments: got %d, but the query's placeholders (?) take %d", len(args), len(query.Placeholders))
	}
	if prompted, ok := term.Match(query.Term, atomPrompt, 1); ok {
		query.Term = prompted[0]
	}
	r := &run{system: s, m: s.m, converter: s.converter(), named: len(query.Vars)}
	values := make([]term.Term, len(args))
	for i, arg := range args {
		var err error
		if values[i], err = r.converter.Encode(arg); err != nil {
			return nil, fmt.Errorf("chr: argument %d: %w", i+1, r.converter.publicError(err))
		}
	}
	r.vars = query.Vars[:r.named:r.named]
	for v := range r.converter.Given() {
		r.vars = append(r.vars, v)
	}
	if err := r.m.Attempt(func() { r.open(query, values) }); err != nil {
		r.undo()
		return nil, r.converter.publicError(err)
	}
	return r, nil
}

func (r *run) open(query syntax.Clause, values []term.Term) {
	m := r.m
	r.serial, r.top = m.Store.Serial(), m.Top
	r.base = m.Open(m.User(), heap.Atom(term.True))
	words := map[*term.Var]heap.Word{}
	if query.Dotted {
		query.Term = withDotsExpanded(query, values)
	} else {
		for i, value := range values {
			words[query.Placeholders[i]] = m.Import(value, words)
		}
	}
	goal := m.Import(query.Term, words)
	r.pins = m.Pins()
	for _, v := range r.vars {
		m.Pin(words[v])
	}
	r.query, r.system.running = m.Open(m.User(), goal), r
}

// withDotsExpanded returns a goal that expands each Dict.Function of a query, and runs it.
// The arguments are filled in between the two, so that they stay data.
func withDotsExpanded(query syntax.Clause, values []term.Term) term.Term {
	expanded := &term.Var{}
	goals := []term.Term{term.New("$expand_dots", query.Term, expanded)}
	for i, value := range values {
		goals = append(goals, term.Equals.Of(query.Placeholders[i], value))
	}
	return term.Conjunction(append(goals, term.Call.Of(expanded))...)
}

// next finds the next solution, and passes on what the program wrote.
func (r *run) next(ctx context.Context) (bool, error) {
	r.system.allowSteps()
	rulebook.Begin(r.m)
	found, err := r.query.Next(ctx)
	if err == nil {
		err = r.reportUndo(false)
	}
	// The machine hears of a cancellation a moment late, and may have finished.
	if err = textio.FlushAfter(ctx, r.m, err); err == nil {
		err = ctx.Err()
	}
	if thrown, ok := err.(*term.Exception); ok {
		var public *Error
		r.converter.poll = r.m.Poll
		err = watching(ctx, r.m, func() error { public = r.converter.uncaught(thrown); return nil })
		if r.converter.poll = nil; err != nil {
			return false, r.converter.publicError(err)
		}
		public.Message += load.Suggest(r.m, thrown.Ball)
		return false, public
	}
	return found && err == nil, r.converter.publicError(err)
}

// first is next for a caller to whom failure is an error.
func (r *run) first(ctx context.Context) error {
	found, err := r.next(ctx)
	if err != nil || found {
		return err
	}
	if failure := r.failure(); failure != nil {
		return failure
	}
	return ErrNoSolutions
}

// cut gives up the other solutions, and returns the error of a cleanup handler.
func (r *run) cut() error { return r.converter.publicError(r.query.Cut()) }

// once is first and then cut. Cleanup handlers, which may change the store, have run when it returns.
func (r *run) once(ctx context.Context) error {
	if err := r.first(ctx); err != nil {
		return err
	}
	return r.cut()
}

// reportUndo tells the observers what has been undone since the last event.
func (r *run) reportUndo(hasEnded bool) error {
	if config := &r.system.config; config.OnEvent == nil && config.Debugger == nil {
		return nil
	}
	return rulebook.ReportUndo(r.m, hasEnded)
}

// undo ends the query and takes back its bindings and constraints. After
// commit it does nothing.
func (r *run) undo() {
	if r.base != nil {
		r.base.Close()
		_ = r.reportUndo(true) // There is nothing left to stop.
		r.finish()
	}
}

// endsQuietly reports whether undo would run no cleanup handler, and tell neither OnEvent nor the host anything.
func (r *run) endsQuietly() bool {
	s := r.system
	return !r.m.HasCleanups() && s.config.OnEvent == nil && (!s.hostInUse.Load() || s.published == r.m.Generation())
}

// commit ends the query and keeps the store of its current solution, once the journal has that.
func (r *run) commit(ctx context.Context) error {
	if r.system.inJournal() {
		// After a halt, cleanup handlers may still change the store. Their errors have nobody left to report to.
		_ = r.query.Cut()
		if err := r.system.record(ctx); err != nil {
			return err
		}
	}
	return r.converter.publicError(r.m.Attempt(func() {
		rulebook.End(r.m)
		r.base.Commit()
		r.finish()
	}))
}

func (r *run) finish() {
	r.base, r.system.running = nil, nil
	// Only cleanup handlers can have written, and their errors are ignored too.
	_ = textio.Flush(r.m)
	r.system.publish()
}

// read runs look, which copies terms out of the machine, and stops it if ctx
// ends meanwhile.
func (r *run) read(ctx context.Context, look func() error) error {
	if r.m.Top <= smallHeap {
		return attempt(r.m, look)
	}
	return watching(ctx, r.m, look)
}

// attempt returns the error of work, or else what the machine has raised within it.
func attempt(m *core.Machine, work func() error) (err error) {
	if raised := m.Attempt(func() { err = work() }); raised != nil {
		return raised
	}
	return err
}

// watching is attempt for work that the end of ctx interrupts.
func watching(ctx context.Context, m *core.Machine, work func() error) (err error) {
	if ctx.Done() != nil {
		fired := make(chan struct{})
		stop := context.AfterFunc(ctx, func() {
			m.Interrupt.Store(true)
			close(fired)
		})
		defer func() {
			if !stop() {
				<-fired
				m.Interrupt.Store(false)
				err = ctx.Err()
			}
		}()
	}
	return attempt(m, work)
}

// value returns what the ith variable stands for now.
func (r *run) value(i int) heap.Word { return r.m.Deref(r.m.Pinned(r.pins + i)) }

// reported says whether solutions give the value of a variable of the query.
func reported(v *term.Var) bool { return !strings.HasPrefix(v.Name, "_") }

// solution copies the current bindings out of the machine. It notes their
// variables in vars.
func (r *run) solution(vars map[heap.Word]*term.Var) *Solution {
	s := &Solution{converter: converter{Converter: r.converter.Fork()}, bindings: make([]convert.Binding, 0, r.named)}
	for i := r.named; i < len(r.vars); i++ {
		if w := r.value(i); w.IsVar() && vars[w] == nil {
			vars[w] = r.vars[i]
		}
	}
	for i, v := range r.vars[:r.named] {
		if w := r.value(i); reported(v) {
			s.bindings = append(s.bindings, convert.Binding{
				Variable: v.Name, Value: s.keeper.Export(&r.m.Heap, w, vars), Cyclic: w.IsCompound() && !r.m.Acyclic(w),
			})
		}
	}
	return s
}

// constraints returns the contents of the store, as goals for module user.
func (r *run) constraints() []heap.Word {
	m := r.m
	entries := m.Store.Constraints(&m.Heap)
	goals := make([]heap.Word, len(entries))
	for i, entry := range entries {
		goals[i] = r.goal(entry)
	}
	return goals
}

func (r *run) goal(entry store.Entry) heap.Word {
	if m := r.m; entry.Module != term.User && !exports(m.Module(entry.Module), m.FunctorOf(entry.Term)) {
		return m.NewStruct(term.Colon, heap.Atom(entry.Module), entry.Term)
	}
	return entry.Term
}

func exports(module *core.Module, functor heap.Word) bool {
	return slices.Contains(module.Exports, term.Indicator{Name: functor.LentName(), Arity: functor.Arity()})
}

// export returns words as trees, and never nil. They last as long as the current solution.
func (r *run) export(words []heap.Word, vars map[heap.Word]*term.Var) []term.Term {
	trees := make([]term.Term, len(words))
	for i, w := range words {
		trees[i] = r.m.Lend(w, vars)
	}
	return trees
}
