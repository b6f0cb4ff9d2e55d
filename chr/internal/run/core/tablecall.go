package core

// This file evaluates calls of tabled predicates, by SLG resolution with local scheduling.
//
// The first call of a variant is a generator. It runs the clauses, stores each answer and fails.
// A call that finds its table incomplete is a consumer: what was to follow it is saved as a
// continuation, and it fails too. When the clauses of a generator are exhausted, and nothing in
// it has consumed an older table, it resumes each consumer once with each answer. Its table and all
// newer ones are then complete, and only now does it return answers. Otherwise it becomes a consumer
// itself, and leaves its work to the generator around it. This is Tarjan's search for strongly
// connected components, on the graph of the calls.

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/run/arith"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// generator is a call that is computing its table.
type generator struct {
	// depth is that of its table, and oldest that of the oldest table that it depends on.
	depth, oldest int32
	// choice is its choice point, and bags is how many findall/3 calls it is within.
	choice, bags int
	// due has the consumers that have answers to take, and resumed is the one that is taking them.
	due     consumers
	resumed *consumer
}

// consumer is a call that waits for the answers of an incomplete table.
type consumer struct {
	continuation
	// It takes answers from one table, starting at from.words[at], and finds answers for its owner.
	from, owner *table
	at          int
	// next is in the same queue, and sibling has the same owner.
	next, sibling *consumer
}

// consumers is a queue. A consumer is in at most one.
type consumers struct{ first, last *consumer }

// take moves all of another queue to the end of q.
func (q *consumers) take(other *consumers) {
	switch {
	case other.first == nil:
		return
	case q.first == nil:
		q.first = other.first
	default:
		q.last.next = other.first
	}
	q.last, *other = other.last, consumers{}
}

func (q *consumers) push(c *consumer) { q.take(&consumers{c, c}) }

func (q *consumers) pop() *consumer {
	c := q.first
	if c != nil {
		q.first, c.next = c.next, nil
	}
	return c
}

// The slots of the frame of a tabled call. A template is a term whose arguments are the
// variables of the call, followed by its arguments that have a mode.
const (
	slotFound   = iota // the template that the clauses bind
	slotDepth          // the depth of the table, or where its next answer is once it is complete
	slotWanted         // the caller's template
	slotResumed        // the values of the continuation that is being resumed
	tableSlots
)

var (
	tableFrame = bytecode.Arguments(tableSlots)
	// The clauses return to answerInstr, and the predicates of modes to joinedInstr.
	answerInstr, joinedInstr = answerSite(bytecode.AnswerSite), answerSite(bytecode.JoinedSite)

	atomAnswer = term.Intern("ret")
	atomOnce   = term.Intern("once")
)

func answerSite(site int32) *bytecode.Instr {
	i := *bytecode.Arguments(slotDepth + 1)
	i.Op, i.Site = bytecode.Answer, site
	return &i
}

func tabledInstr(p *tabled) *bytecode.Instr {
	i := *bytecode.Arguments(p.proc.Arity)
	i.Op, i.Detail = bytecode.Tabled, &bytecode.Detail{Func: p}
	return &i
}

// encode puts the variant of some terms, and their variables, in the scratch space.
func (m *Machine) encode(p *tabled, terms []heap.Word, keys int) heap.Variant {
	s := m.tables
	s.vars = m.Encode(&s.variant, terms, keys, s.vars[:0])
	for _, v := range s.vars {
		if v.IsAttVar() && (m.Attrs(v) != heap.Nil || store.IsWatched(&m.Heap, v)) {
			panic(term.TypeError("free_of_attvar", p.proc.qualifiedTerm()).Because("a tabled call or answer cannot have attributed variables, such as those of CLP(FD), dif/2 or CHR"))
		}
	}
	return s.variant
}

// callTabled is the instruction Tabled. Like the functions that follow, it returns where to
// go on, or nil to backtrack.
func (m *Machine) callTabled(i *bytecode.Instr) *bytecode.Instr {
	m.pc = i
	s, p, args := m.tables, i.Func.(*tabled), m.arguments(i)
	if p.Refusal != nil {
		panic(&term.Exception{Ball: p.Refusal})
	}
	t, hash := m.findTable(p, args)
	for _, mode := range p.Modes {
		if !args[mode.Arg].IsVar() {
			remark := fmt.Sprintf("argument %d of %s has a tabling mode", mode.Arg+1, p.proc.Indicator)
			panic(m.Blame(args[mode.Arg], term.UninstantiationError).Because(remark))
		}
		s.vars = append(s.vars, args[mode.Arg])
	}
	if t == nil {
		return m.generate(p, hash)
	}
	return m.consume(t, s.vars)
}

// consume gives the answers of t to the variables of the call in the current frame, now or later.
func (m *Machine) consume(t *table, vars []heap.Word) *bytecode.Instr {
	at := int(t.first)
	switch {
	case t.depth >= 0 && !t.isProved():
		m.suspend(t, m.NewStruct(atomAnswer, vars...))
		return nil
	case at == len(t.words):
		return nil
	}
	answer := t.answerAt(at)
	if next := at + 1 + len(answer.Words); next < len(t.words) {
		wanted := m.NewStruct(atomAnswer, vars...)
		f := m.slots()
		f[slotFound], f[slotDepth], f[slotWanted], f[slotResumed] = heap.Nil, heap.Int(int64(next)), wanted, heap.Nil
		m.pushExtra(bytecode.ChoiceAnswers, tableFrame, extra{table: t})
	}
	if !m.giveAnswer(t, answer, vars) {
		return nil
	}
	return m.proceed()
}

// retryAnswers gives the next answer of a complete table.
func (m *Machine) retryAnswers() *bytecode.Instr {
	x, f := &m.extras[len(m.extras)-1], m.slots()
	t, at := x.table, int(f[slotDepth].Int())
	answer := t.answerAt(at)
	if at += 1 + len(answer.Words); at < len(t.words) {
		f[slotDepth] = heap.Int(int64(at))
	} else {
		m.mustCut(x.choice)
	}
	if m.countRedo(); !m.giveAnswer(t, answer, m.Args(f[slotWanted])) {
		return nil
	}
	return m.proceed()
}

// instance returns fresh copies of the n terms of an answer, in a reused buffer.
func (m *Machine) instance(t *table, answer heap.Variant, n int) []heap.Word {
	s := m.tables
	if n > cap(s.old) {
		s.old = make([]heap.Word, n)
	}
	m.Decode(s.old[:n], answer, n-len(t.predicate.Modes))
	return s.old[:n]
}

// giveAnswer unifies the variables of a call with an answer. They may lie in the heap, whose
// old cells can still be read after it has grown.
func (m *Machine) giveAnswer(t *table, answer heap.Variant, vars []heap.Word) bool {
	values := answer.Words
	for _, w := range values {
		if w.IsPointer() {
			values = m.instance(t, answer, len(vars))
			break
		}
	}
	for n, value := range values {
		if v := m.Deref(vars[n]); (value.IsVar() || !m.BindSimply(v, value)) && !m.Unify(v, value) {
			return false
		}
	}
	return true
}

// proceed returns from the current frame. An answer to a last call is often at once an
// answer for another table, and that takes no trip through the interpreter.
func (m *Machine) proceed() *bytecode.Instr {
	if m.alarmed() {
		return proceedInstr
	}
	var i *bytecode.Instr
	if m.Frame, i = m.parent(m.Frame); i == answerInstr {
		return m.addAnswer(i)
	}
	return i
}

// generate makes the table of the call in the current frame, and enters the clauses.
func (m *Machine) generate(p *tabled, hash uint32) *bytecode.Instr {
	s, proc := m.tables, p.proc
	if m.storeBatch(); proc.code == nil {
		proc.code = m.compile(proc)
	}
	var room [8]heap.Word
	args := append(room[:0], m.Stack[m.Frame:][:proc.Arity]...)
	wanted := m.NewStruct(atomAnswer, s.vars...)
	found := wanted
	if len(p.Modes) > 0 {
		// The caller's variables in these places may occur twice, or have attributes.
		for n, mode := range p.Modes {
			args[mode.Arg] = m.NewVar()
			s.vars[len(s.vars)-len(p.Modes)+n] = args[mode.Arg]
		}
		found = m.NewStruct(atomAnswer, s.vars...)
	}
	f := m.slots()
	f[slotFound], f[slotDepth], f[slotWanted], f[slotResumed] = found, heap.Int(int64(len(s.incomplete))), wanted, heap.Nil
	m.pushExtra(bytecode.ChoiceGenerator, tableFrame, extra{})
	t, x := m.newTable(p, hash, len(s.vars)), &m.extras[len(m.extras)-1]
	s.running, x.discard = append(s.running, generator{depth: t.depth, oldest: t.depth, choice: x.choice, bags: len(m.bags)}), s.abandon
	copy(m.pushFrame(tableSlots, header(m.Frame, bytecode.AnswerSite)), args)
	return proc.code
}

// abandonTables is called when an error removes the choice point of the newest generator.
func (m *Machine) abandonTables() {
	m.tables.batch = m.tables.batch[:0]
	m.closeTables(int(m.tables.leave().depth), false)
}

func (s *tables) newest() *generator { return &s.running[len(s.running)-1] }

// leave removes the newest generator.
func (s *tables) leave() generator {
	last := len(s.running) - 1
	g := s.running[last]
	s.running[last], s.running = generator{}, s.running[:last]
	return g
}

// retryGenerator is called when the clauses of the newest generator are exhausted, and each time
// that a consumer has dealt with an answer.
func (m *Machine) retryGenerator() *bytecode.Instr {
	s := m.tables
	for g := s.newest(); g.oldest == g.depth; g.resumed = nil {
		c, isNew := g.resumed, g.resumed == nil
		if isNew {
			m.storeBatch()
			if c = g.due.pop(); c == nil {
				break
			}
		}
		if c.values == nil || c.owner.isProved() {
			continue
		}
		w := &s.incomplete[c.from.depth]
		if c.at = w.skipReplaced(c.at); c.at == len(w.words) {
			w.waiting.push(c)
			continue
		}
		answer := w.answerAt(c.at)
		c.at += 1 + len(answer.Words)
		w.read = max(w.read, c.at)
		if m.countRedo(); isNew {
			g.resumed = c
			// The values are copied once for all the answers that are there. The choice point moves above them.
			values := m.Load(c.values)
			m.Stack[m.Frame+slotResumed], m.Choices[g.choice].Mark.Top = values, m.Top
			m.truncate(len(m.Choices))
		}
		values := m.Stack[m.Frame+slotResumed]
		if !m.giveAnswer(c.from, answer, m.Args(m.Arg(values, 0))) {
			return nil
		}
		return m.resumeFrames(&c.continuation, m.Args(values)[1:])
	}

	m.storeBatch()
	g := s.leave()
	t := s.incomplete[g.depth].table
	m.extras[len(m.extras)-1].discard = nil
	m.mustCut(g.choice)
	if g.oldest == g.depth {
		m.closeTables(int(g.depth), true)
	} else {
		outer := s.newest()
		if outer.oldest = min(outer.oldest, g.oldest); g.resumed != nil {
			g.due.push(g.resumed)
		}
		outer.due.take(&g.due)
	}
	return m.consume(t, m.Args(m.Stack[m.Frame+slotWanted]))
}

// suspend makes the call in the current frame a consumer of t.
func (m *Machine) suspend(t *table, template heap.Word) {
	s := m.tables
	g := s.newest()
	if len(m.bags) > g.bags {
		panic(cannotWait(t, "findall/3 or its kin"))
	}
	c := &consumer{from: t, at: int(t.first)}
	owner := &s.incomplete[m.capture(&c.continuation, t, template)]
	m.chargeTables(c.bytes())
	c.owner, c.sibling, owner.owned = owner.table, owner.owned, c
	if g.oldest = min(g.oldest, t.depth); c.at < len(t.words) {
		g.due.push(c)
	} else {
		s.incomplete[t.depth].waiting.push(c)
	}
}

// cannotWait is the error for a call of an incomplete table from within something that cannot be resumed.
func cannotWait(t *table, within string) *term.Exception {
	return term.UnsupportedError("tabled recursion through "+within, t.predicate.proc.qualifiedTerm())
}

// addAnswer is the instruction Answer.
func (m *Machine) addAnswer(i *bytecode.Instr) *bytecode.Instr {
	m.pc = i
	s, f := m.tables, m.slots()
	w := &s.incomplete[f[slotDepth].Int()]
	var room [8]heap.Word
	p, values, constants := w.predicate, room[:0], true
	for _, arg := range m.Args(m.Deref(f[slotFound])) {
		arg = m.Deref(arg)
		values, constants = append(values, arg), constants && !arg.IsPointer()
	}
	keys := len(values) - len(p.Modes)
	answer := heap.Variant{Words: values, Split: keys}
	if !constants {
		answer = m.encode(p, values, keys)
	}
	if len(w.index) >= batchedIndex && len(p.Modes) == 0 {
		m.batchAnswer(w, answer)
		return nil
	}
	found := w.find(answer)
	if found.at >= 0 {
		if len(p.Modes) == 0 {
			return nil
		}
		old := w.answerAt(found.at)
		if i == answerInstr {
			goal, changed := m.join(p, m.instance(w.table, old, len(values)), values, !constants && len(s.vars) > 0)
			if goal != 0 {
				return m.callJoin(goal, m.NewStruct(atomAnswer, values...), w.depth)
			} else if !changed {
				return nil
			}
			answer = m.encode(p, values, keys)
		}
		if slices.Equal(old.Words, answer.Words) {
			return nil
		}
	}
	if m.putAnswer(w, answer, found); len(values) == 0 {
		m.mustCut(s.newest().choice + 1) // Other proofs would add nothing.
	}
	return nil
}

// join replaces the values of a new answer by those to keep, given the old answer with the same key.
// Where a predicate decides, that is a variable, which goal will bind. Otherwise goal is 0.
func (m *Machine) join(p *tabled, old, values []heap.Word, hasVars bool) (goal heap.Word, changed bool) {
	keys := len(values) - len(p.Modes)
	if hasVars {
		// The old values may have variables of the key.
		for n := range keys {
			m.Unify(old[n], values[n])
		}
	}
	for n, mode := range p.Modes {
		was, now := old[keys+n], values[keys+n]
		kept := was
		switch mode.Keep {
		case KeepLast:
			kept = now
		case KeepMin, KeepMax:
			if order := m.Compare(now, was); order < 0 && mode.Keep == KeepMin || order > 0 && mode.Keep == KeepMax {
				kept = now
			}
		case KeepSum:
			kept = m.Arith.Apply(&m.Heap, arith.Add, was, now)
		case KeepJoin, KeepPreferred:
			kept = m.NewVar()
			if choose := m.chooser(mode, was, now, kept); goal == 0 {
				goal = choose
			} else {
				goal = m.NewStruct(term.Comma, goal, choose)
			}
		}
		values[keys+n], changed = m.Deref(kept), changed || kept != was
	}
	return goal, changed
}

// chooser returns the goal that binds kept, for a mode with a predicate.
func (m *Machine) chooser(mode Mode, old, now, kept heap.Word) heap.Word {
	call := func(args ...heap.Word) heap.Word {
		return m.NewStruct(term.Colon, heap.Atom(mode.Module), m.NewStruct(mode.Name, args...))
	}
	if mode.Keep == KeepJoin {
		return m.NewStruct(atomOnce, call(old, now, kept))
	}
	keepOld := m.NewStruct(term.Arrow, call(old, now), m.NewStruct(term.Equals, kept, old))
	return m.NewStruct(term.Semicolon, keepOld, m.NewStruct(term.Equals, kept, now))
}

// callJoin runs the goal of join, and then stores the answer in the template.
func (m *Machine) callJoin(goal, template heap.Word, depth int32) *bytecode.Instr {
	f := m.pushFrame(answerInstr.Size, header(m.Frame, bytecode.FailSite))
	f[slotFound], f[slotDepth] = template, heap.Int(int64(depth))
	f = m.pushFrame(joinedInstr.Size, header(m.Frame, bytecode.JoinedSite))
	f[0], f[1], f[2] = goal, heap.Atom(term.System), heap.Nil
	return m.boot.enter
}
