package core

// This file calls the predicates that are not compiled as a whole: the dynamic
// ones, and those with many clauses.

import (
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/isa"
)

const (
	// warmRuns is how often a dynamic rule is interpreted before it is compiled.
	warmRuns = 4
	// maxDynamicCompiled bounds the compiled dynamic rules, whose return sites
	// are never freed.
	maxDynamicCompiled = 1 << 16
)

// callClauses returns where to go on, or nil to backtrack.
func (m *Machine) callClauses(i *isa.Instr) *isa.Instr {
	p, args := m.procs[i.Proc], m.arguments(i)
	clauses := m.firstMatch(m.candidates(p, args), args, m.clock)
	if clauses == nil {
		return nil
	}
	barrier := len(m.Choices)
	if rest := m.firstMatch(clauses[1:], args, m.clock); rest != nil {
		m.pushExtra(isa.ChoiceClauses, i, extra{clauses: rest, clock: m.clock})
	}
	return m.enterClause(i, clauses[0], barrier)
}

func (m *Machine) retryClauses(i *isa.Instr) *isa.Instr {
	x := &m.extras[len(m.extras)-1]
	c, barrier := x.clauses[0], x.choice
	if x.clauses = m.firstMatch(x.clauses[1:], m.Stack[m.Frame:][:i.Size], x.clock); x.clauses == nil {
		m.mustCut(barrier)
	}
	return m.enterClause(i, c, barrier)
}

func (m *Machine) enterClause(i *isa.Instr, c *clause, barrier int) *isa.Instr {
	p, cut := m.procs[i.Proc], heap.Int(int64(barrier))
	if c.body != 0 && c.code == nil {
		m.warm(p, c)
	}
	if c.code != nil {
		m.Stack[m.Frame+p.Arity] = cut
		return c.code
	}
	body := m.unifyClause(c, m.Stack[m.Frame:][:i.Size])
	if body == 0 {
		return nil
	}
	if c.body == 0 {
		return proceedInstr
	}
	f := m.ownFrame()
	f[0], f[1], f[2] = body, heap.Atom(p.Module.Name), cut
	return m.boot.enter
}

// warm counts a call of a rule that has no code, and compiles it when it is due.
func (m *Machine) warm(p *Proc, c *clause) {
	if c.owner != m.owner {
		// c may belong to a clone too. Later calls will find the copy.
		m.own(p)
		return
	}
	// A rule that is too large to compile gets only this one try.
	if c.runs++; !p.Dynamic && c.runs == 1 {
		c.code = m.compileClause(p, c)
	} else if p.Dynamic && c.runs == warmRuns && m.dynamicCompiled < maxDynamicCompiled {
		m.dynamicCompiled++
		c.code = m.compileClause(p, c)
	}
}
