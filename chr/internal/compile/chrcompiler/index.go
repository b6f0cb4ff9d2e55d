package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// key has the arguments of a partner whose values are known before it is
// looked up, in order of position.
type key []keyPart

type keyPart struct {
	// position counts from 1.
	position int
	// path leads from that argument to the part that is known, if it is not all of it.
	path  []int
	value term.Term
	// solves is set if value is an expression derived from that relation.
	solves relation
}

func (part keyPart) isComputed() bool { return part.solves != relation{} }
func (part keyPart) isNested() bool   { return len(part.path) > 0 }
func (part keyPart) isConstant() bool { return term.IsGround(part.value) }

func (k key) isComputed() bool { return slices.ContainsFunc(k, keyPart.isComputed) }

func (k key) without(unwanted func(keyPart) bool) key {
	return slices.DeleteFunc(slices.Clone(k), unwanted)
}

// fields describes the index for the key as '$chr_store'/5 takes it.
func (k key) fields() term.Term {
	fields := make([]term.Term, len(k))
	for i, part := range k {
		fields[i] = term.Int(part.position)
		if part.isNested() {
			steps := []term.Term{fields[i]}
			for _, step := range part.path {
				steps = append(steps, term.Int(step))
			}
			fields[i] = term.List(steps...)
		}
	}
	return term.List(fields...)
}

func (k key) values() []term.Term {
	values := make([]term.Term, len(k))
	for i, part := range k {
		values[i] = part.value
	}
	return values
}

func (k key) positions() []int {
	positions := make([]int, len(k))
	for i, part := range k {
		positions[i] = part.position
	}
	return positions
}

// equalitiesOf returns the terms that the tests demand each variable to equal.
func equalitiesOf(tests []test) map[*term.Var][]term.Term {
	equalities := map[*term.Var][]term.Term{}
	for _, t := range tests {
		sides := t.sides()
		for i, side := range sides {
			if v, ok := side.(*term.Var); ok {
				equalities[v] = append(equalities[v], sides[1-i])
			}
		}
	}
	return equalities
}

// keyFor looks inside the arguments only if no whole one is a good key.
func (p *planner) keyFor(pattern term.Term) key {
	var whole, all key
	for i, arg := range term.Args(pattern) {
		if part := p.keyPartFor(arg); part.value != nil {
			part.position = i + 1
			whole, all = append(whole, part), append(all, part)
		} else if p.uses(Indexes) && isSmall(arg) {
			all = append(all, p.knownInside(arg, i+1, nil)...)
		}
	}
	if len(whole.without(keyPart.isConstant)) > 0 {
		return whole
	}
	return all
}

// knownInside returns the known variables in t, which is at path in an argument.
func (p *planner) knownInside(t term.Term, position int, path []int) key {
	if v, ok := t.(*term.Var); ok && p.known[v] {
		return key{{position: position, path: path, value: v}}
	}
	var k key
	for i, arg := range term.Args(t) {
		k = append(k, p.knownInside(arg, position, append(slices.Clip(path), i+1))...)
	}
	return k
}

func (p *planner) keyPartFor(arg term.Term) keyPart {
	if !p.uses(Indexes) {
		return keyPart{}
	}
	if p.known.Covers(arg) {
		return keyPart{value: arg}
	}
	v, ok := arg.(*term.Var)
	if !ok {
		return keyPart{}
	}
	for _, value := range p.equalities[v] {
		if p.known.Covers(value) {
			return keyPart{value: value}
		}
	}
	for _, r := range p.relations {
		if value := r.solve(v, p.known); value != nil && p.uses(ArithmeticIndexes) {
			return keyPart{value: value, solves: r}
		}
	}
	return keyPart{}
}

// chooseIndexes gives each constraint the indexes that its look-ups need. Every
// index costs time on each insertion, so a key with constants does without them
// if that lets it share an index: cell(X,0) is found through cell(X,_).
func (c *compiler) chooseIndexes() {
	var withConstants []*partner
	for _, k := range c.constraints {
		for _, o := range polled(c, k.occurrences) {
			lookups := slices.Clone(o.plan.partners)
			for _, p := range o.plan.partners {
				lookups = append(lookups, p.hops()...)
			}
			for _, p := range lookups {
				if slices.ContainsFunc(p.key, keyPart.isConstant) {
					withConstants = append(withConstants, p)
				} else {
					p.head.constraint.requireIndex(p.key)
				}
			}
		}
	}
	for _, p := range withConstants {
		if narrow := p.key.without(keyPart.isConstant); p.head.constraint.indexFor(narrow) > 0 {
			p.key = narrow
		}
		p.head.constraint.requireIndex(p.key)
	}
}

func (k *constraint) requireIndex(by key) {
	if len(by) > 0 && k.indexFor(by) == 0 {
		k.indexes = append(k.indexes, by.fields())
	}
	for _, part := range by {
		if part.isNested() {
			// The store finds an unbound key through its variable, however deep.
			k.args[part.position-1].watch = watchAll
		}
	}
}

// indexFor returns the number of the index for a key. If there is none it
// returns 0, the list of all constraints.
func (k *constraint) indexFor(by key) int {
	fields := by.fields()
	return 1 + slices.IndexFunc(k.indexes, func(index term.Term) bool { return term.Equal(index, fields) })
}
