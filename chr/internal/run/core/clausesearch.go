package core

// This file calls the predicates that are not compiled as a whole: the dynamic
// ones, and those with many clauses.

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/compile/clausedb"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

const (
	// warmRuns is how often a dynamic rule is interpreted before it is compiled.
	warmRuns = 4
	// maxDynamicCompiled bounds the compiled dynamic rules, whose sites are freed
	// only between queries.
	maxDynamicCompiled = 1 << 16
)

// callClauses returns where to go on, or nil to backtrack.
func (m *Machine) callClauses(i *bytecode.Instr) *bytecode.Instr {
	m.pc = i
	m.noteSearch(m.procs[i.Proc])
	args := m.arguments(i)
	var cursor clausedb.Cursor
	if m.procs[i.Proc].own().Search(&cursor, &m.Heap, args); !cursor.More() {
		return nil
	}
	c, barrier := cursor.Next(&m.Heap, args), len(m.Choices)
	if cursor.More() {
		m.pushExtra(bytecode.ChoiceClauses, i, extra{clauses: cursor})
	}
	return m.enterClause(i, c, barrier)
}

func (m *Machine) retryClauses(i *bytecode.Instr) *bytecode.Instr {
	x := &m.extras[len(m.extras)-1]
	c, barrier := x.clauses.Next(&m.Heap, m.Stack[m.Frame:][:i.Size]), x.choice
	if !x.clauses.More() {
		m.mustCut(barrier)
	}
	return m.enterClause(i, c, barrier)
}

func (m *Machine) enterClause(i *bytecode.Instr, c clausedb.Clause, barrier int) *bytecode.Instr {
	if !c.IsRule() {
		if c.Unify(&m.Heap, m.Stack[m.Frame:][:i.Size]) == 0 {
			return nil
		}
		return proceedInstr
	}
	p, cut := m.procs[i.Proc], heap.Int(int64(barrier))
	if code := m.ruleCode(p, c); code != nil {
		m.Stack[m.Frame+p.Arity] = cut
		return code
	}
	body := c.Unify(&m.Heap, m.Stack[m.Frame:][:i.Size])
	if body == 0 {
		return nil
	}
	f := m.ownFrame()
	f[0], f[1], f[2] = body, heap.Atom(p.Module.Name), cut
	return m.boot.enter
}

// ruleCode returns the code of a rule that is being called, or nil if it is to be
// interpreted. It counts the call, and compiles the rule when that is due.
func (m *Machine) ruleCode(p *Proc, c clausedb.Clause) *bytecode.Instr {
	if c = p.clauses.Current(c); !c.Exists() {
		return nil
	}
	code := c.Code()
	if code.Entry != nil || code.Runs >= warmRuns {
		return code.Entry
	}
	// A rule that is too large to compile gets only this one try.
	if code.Runs++; !p.Dynamic {
		code = clausedb.Code{Entry: m.compileClause(p, c), Runs: warmRuns}
	} else if code.Runs == warmRuns && m.dynamicCompiled < maxDynamicCompiled {
		m.dynamicCompiled++
		code.Entry = m.compileClause(p, c)
	}
	c.SetCode(code)
	return code.Entry
}
