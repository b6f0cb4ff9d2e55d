package settling

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Fact is a constraint. That of a derived one is a new identity each time it comes.
type Fact struct {
	kind     int
	args     [2]int
	Identity int
}

func (f Fact) String() string {
	if f.kind >= ordinary {
		return fmt.Sprintf("%c(%d,%d)", kindNames[f.kind], f.args[0], f.args[1])
	}
	return fmt.Sprintf("%c(%d,%d,%d)", kindNames[f.kind], f.args[0], f.args[1], f.Identity)
}

// Step adds a constraint, or else drops the one with an identity.
type Step struct {
	Fact
	IsDrop bool
}

func (s Step) String() string {
	if s.IsDrop {
		return fmt.Sprintf("drop(%d)", s.Identity)
	}
	return s.Fact.String()
}

// Model is what the store should be.
type Model struct {
	Program
	store []Fact
	last  int
	// fired has the matches that have fired. excused has those that new rules have made, and that
	// nothing need notice.
	fired, excused map[matchKey]bool
}

// NewModel returns an empty one.
func NewModel(p Program) *Model {
	return &Model{Program: p, fired: map[matchKey]bool{}, excused: map[matchKey]bool{}}
}

// Step returns one that suits a model.
func (a Author) Step(m *Model) Step {
	if own := m.ordinary(); a.IntN(16) < len(own) {
		return Step{own[a.IntN(len(own))], true}
	}
	m.last++
	return Step{Fact: Fact{a.IntN(ordinary), [2]int{a.IntN(values), a.IntN(values)}, m.last}}
}

func (m *Model) ordinary() []Fact {
	return slices.DeleteFunc(slices.Clone(m.store), func(f Fact) bool { return f.kind >= ordinary })
}

// Store returns the constraints as Prolog writes them, sorted.
func (m *Model) Store() (texts []string) {
	for _, f := range m.store {
		texts = append(texts, f.String())
	}
	slices.Sort(texts)
	return texts
}

// binding has one more than the value of each variable, or 0.
type binding [variables]int

func (b *binding) of(p place) int {
	if p < values {
		return int(p)
	}
	return b[p-values] - 1
}

// search visits the ways in which distinct constraints fit a query, until visit returns false.
func (q query) search(store []Fact, b binding, chosen []Fact, visit func(binding, []Fact) bool) bool {
	if len(chosen) == len(q.heads) {
		for _, t := range q.tests {
			x, y := b.of(t.left), b.of(t.right)
			if !(t.name == "<" && x < y || t.name == "=<" && x <= y || t.name == `\==` && x != y || t.name == "=:=" && x == y) {
				return true
			}
		}
		return visit(b, chosen)
	}
	h := q.heads[len(chosen)]
	for _, f := range store {
		more, fits := b, f.kind == h.kind && !slices.Contains(chosen, f)
		for i, p := range h.args {
			if more.of(p) < 0 {
				more[p-values] = f.args[i] + 1
			}
			fits = fits && more.of(p) == f.args[i]
		}
		if fits && !q.search(store, more, append(chosen, f), visit) {
			return false
		}
	}
	return true
}

func (r rule) eachMatch(store []Fact, visit func(binding, []Fact)) {
	r.search(store, binding{}, nil, func(b binding, chosen []Fact) bool {
		for _, absence := range r.absences {
			if !absence.search(store, b, nil, func(binding, []Fact) bool { return false }) {
				return true
			}
		}
		visit(b, chosen)
		return true
	})
}

// derive computes the derived constraints from nothing. A rule with an absence is in a higher layer
// than its kinds, and so has a conclusion of a later kind than those and all that they depend on.
func (m *Model) derive() {
	store, identities := m.ordinary(), map[Fact]int{}
	for _, f := range m.store {
		identities[Fact{kind: f.kind, args: f.args}] = f.Identity
	}
	for end := ordinary + 1; end <= len(kindNames); end++ {
		for size := -1; size < len(store); {
			size = len(store)
			for _, r := range m.deriving {
				if r.conclusion.kind >= end {
					continue
				}
				r.eachMatch(store, func(b binding, _ []Fact) {
					f := Fact{kind: r.conclusion.kind, args: [2]int{b.of(r.conclusion.args[0]), b.of(r.conclusion.args[1])}}
					if r.shifts {
						f.args[1] = (f.args[1] + 1) % values
					}
					if identities[f] == 0 {
						m.last++
						identities[f] = m.last
					}
					if f.Identity = identities[f]; !slices.Contains(store, f) {
						store = append(store, f)
					}
				})
			}
		}
	}
	m.store = store
}

type matchKey struct {
	rule       int
	identities [3]int
}

type match struct {
	matchKey
	facts    []Fact
	priority int
}

func (x match) String() string {
	return fmt.Sprintf("%d:%s", x.rule, strings.ReplaceAll(fmt.Sprint(x.facts), " ", ","))
}

// matches returns those that may fire.
func (m *Model) matches() (all []match) {
	for number, r := range m.watching {
		r.eachMatch(m.store, func(_ binding, chosen []Fact) {
			x := match{matchKey{rule: number}, slices.Clone(chosen), r.base}
			for i, f := range chosen {
				if x.identities[i] = f.Identity; r.hasPriority {
					x.priority += r.weights[i][0]*f.args[0] + r.weights[i][1]*f.args[1]
				}
			}
			if !m.fired[x.matchKey] {
				all = append(all, x)
			}
		})
	}
	return all
}

// Revise gives the model new rules.
func (m *Model) Revise(p Program) {
	m.Program = p
	m.derive()
	for _, x := range m.matches() {
		m.excused[x.matchKey] = true
	}
}

// Clone returns an independent model.
func (m *Model) Clone() *Model {
	return &Model{m.Program, slices.Clone(m.store), m.last, maps.Clone(m.fired), maps.Clone(m.excused)}
}

func (m *Model) hasPriority(x match) bool { return m.watching[x.rule].hasPriority }

// Judge takes the steps of one outer call, and checks the lines that it has printed. Each step has
// printed "step" before it, and after the last came "done".
func (m *Model) Judge(steps []Step, lines []string) error {
	for _, step := range steps {
		if lines = lines[1:]; step.IsDrop {
			m.store = slices.DeleteFunc(m.store, func(f Fact) bool { return f == step.Fact })
			continue
		}
		m.store = append(m.store, step.Fact)
		for _, x := range m.matches() {
			if m.hasPriority(x) || !slices.Contains(x.facts, step.Fact) {
				continue
			}
			end := slices.IndexFunc(lines, func(line string) bool { return line == "step" || line == "done" })
			at := slices.Index(lines[:end], x.String())
			if m.fired[x.matchKey] = true; at < 0 {
				return fmt.Errorf("%v has not fired at once", x)
			}
			lines = slices.Delete(lines, at, at+1)
		}
	}
	if lines[0] != "done" {
		return fmt.Errorf("%s has fired too early", lines[0])
	}
	return m.settle(lines[1:])
}

func (m *Model) settle(lines []string) error {
	m.derive()
	all := m.matches()
	for _, line := range lines {
		at := slices.IndexFunc(all, func(x match) bool { return x.String() == line })
		if at < 0 {
			return fmt.Errorf("%s is no match", line)
		}
		x := all[at]
		for _, other := range all {
			if m.hasPriority(x) && !m.excused[other.matchKey] &&
				(!m.hasPriority(other) || cmp.Or(other.priority-x.priority, other.rule-x.rule) < 0) {
				return fmt.Errorf("%v has fired before %v", x, other)
			}
		}
		size := len(m.store)
		m.fired[x.matchKey], all = true, slices.Delete(all, at, at+1)
		for i, h := range m.watching[x.rule].heads {
			m.store = slices.DeleteFunc(m.store, func(f Fact) bool { return h.isRemoved && f == x.facts[i] })
		}
		if len(m.store) < size {
			m.derive()
			all = m.matches()
		}
	}
	for _, x := range all {
		if !m.excused[x.matchKey] {
			return fmt.Errorf("%v has not fired", x)
		}
	}
	return nil
}
