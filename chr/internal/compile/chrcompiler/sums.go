package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/store"
	"github.com/gochr/gochr/internal/term"
)

// This file finds the ranges that a guard gives a partner only indirectly. A comparison is read as a
// sum that is at most 0, whose terms may be moved about and which may be added to others:
//
//	Now-Start > Life             gives  Start+Life =< Now,  a range for a formula
//	T2 < T1+10, T3 < T2+10       gives  T1 >= T3-10-10,     though T2 is of a later partner
//
// Floats round otherwise in the new order, so such a bound is passed as '$near'(Terms), and is widened.

// mostSummed is how many comparisons of a guard are read so.
const mostSummed = 16

var atomNear = term.Intern("$near")

// fields has the place of each variable in a head, as the store's primitives take it.
type fields map[*term.Var]term.Term

func fieldsOf(pattern term.Term) fields {
	places := fields{}
	var visit func(t term.Term, field keyPart)
	visit = func(t term.Term, field keyPart) {
		if v, ok := t.(*term.Var); ok && places[v] == nil {
			places[v] = term.Args(key{field}.fields())[0]
		}
		for i, arg := range term.Args(t) {
			visit(arg, keyPart{position: field.position, path: append(slices.Clip(field.path), i+1)})
		}
	}
	for i, arg := range term.Args(pattern) {
		visit(arg, keyPart{position: i + 1})
	}
	return places
}

// fieldFor returns the field that has the value of an expression, or nil. That is a place, or a
// formula with '$field'(Place) for each variable.
func (places fields) fieldFor(expression term.Term) term.Term {
	if v, ok := expression.(*term.Var); ok {
		return places[v]
	}
	isElsewhere := func(v *term.Var) bool { return places[v] == nil }
	if !term.IsCompound(expression) || !isFormula(expression) || slices.ContainsFunc(term.Vars(expression), isElsewhere) {
		return nil
	}
	return term.Substitute(expression, func(v *term.Var) term.Term { return atomField.Of(places[v]) })
}

// isFormula reports whether an expression is small, and has only what a store.Formula may have.
func isFormula(expression term.Term) bool {
	nodes, fits := 0, true
	term.Walk(expression, func(t term.Term) bool {
		switch nodes++; t.(type) {
		case *term.Var, term.Int, term.Float:
		default:
			fits = fits && store.IsOperation(term.IndicatorOf(t))
		}
		fits = fits && nodes <= store.MostFormulaNodes
		return fits
	})
	return fits
}

// summand is a term of a sum.
type summand struct {
	value      term.Term
	isNegative bool
}

// plus returns a sum with the terms of an expression added, or subtracted.
func plus(sum []summand, t term.Term, isNegative bool) []summand {
	pi, args := term.IndicatorOf(t), term.Args(t)
	switch {
	case pi.Name == term.Minus && pi.Arity == 1:
		return plus(sum, args[0], !isNegative)
	case (pi.Name == term.Plus || pi.Name == term.Minus) && pi.Arity == 2:
		return plus(plus(sum, args[0], isNegative), args[1], isNegative != (pi.Name == term.Minus))
	}
	return append(slices.Clip(sum), summand{t, isNegative})
}

// sumsOf returns sums that are at most 0 if a comparison holds.
func sumsOf(r relation) (sums [][]summand) {
	atMost := func(less, more term.Term) {
		if distance, ok := term.Match(less, atomAbs, 1); ok {
			sums = append(sums, plus(plus(nil, distance[0], true), more, true))
			less = distance[0]
		}
		sums = append(sums, plus(plus(nil, less, false), more, true))
	}
	name := r.name.String()
	if name == "<" || name == "=<" || name == "=:=" {
		atMost(r.left, r.right)
	}
	if name == ">" || name == ">=" || name == "=:=" {
		atMost(r.right, r.left)
	}
	return sums
}

// inequality is a sum that is at most 0. Its terms are those of the partner, those that are known,
// and variables of later partners.
type inequality struct{ own, known, later []summand }

// inequalityOf sorts the terms of a sum, unless one is of none of those kinds.
func (p *planner) inequalityOf(sum []summand, places fields) (q inequality, ok bool) {
	for _, s := range sum {
		switch {
		case p.known.Covers(s.value):
			q.known = append(q.known, s)
		case places.fieldFor(s.value) != nil:
			q.own = append(q.own, s)
		case term.IsVar(s.value):
			q.later = append(q.later, s)
		default:
			return q, false
		}
	}
	return q, true
}

// impliedRanges returns one for each bound that comparisonsOf cannot find.
func (p *planner) impliedRanges(places fields) (ranges []fieldRange) {
	var starts, links []inequality
	for _, r := range p.comparisons[:min(len(p.comparisons), mostSummed)] {
		isPlain := func() bool {
			unknown := slices.DeleteFunc(term.Vars(r.left, r.right), func(v *term.Var) bool { return p.known[v] })
			return len(unknown) == 1 && places[unknown[0]] != nil && term.CountVars(r.left, r.right)[unknown[0]] == 1
		}
		if r.name.String() == `=\=` || isPlain() {
			continue
		}
		if direct, ok := p.formulaRange(r, places); ok {
			ranges = append(ranges, direct)
			continue
		}
		for _, sum := range sumsOf(r) {
			if q, ok := p.inequalityOf(sum, places); ok && len(q.own) > 0 && len(q.later) < 2 {
				starts = append(starts, q)
			} else if ok && len(q.own) == 0 && len(q.later) <= 2 {
				links = append(links, q)
			}
		}
	}
	for _, start := range starts {
		for _, q := range closed(start, links) {
			if r, ok := q.asRange(places); ok {
				ranges = append(ranges, r)
			}
		}
	}
	return ranges
}

// formulaRange is for a comparison of a formula with what is known, as it stands.
func (p *planner) formulaRange(r relation, places fields) (_ fieldRange, ok bool) {
	name, left, right := r.name.String(), r.left, r.right
	if p.known.Covers(left) {
		name, left, right = mirrors[name], right, left
	}
	field := places.fieldFor(left)
	return fieldRange{field, []term.Term{term.New(name, atomField, right)}}, field != nil && !p.known.Covers(left) && p.known.Covers(right)
}

// closed returns inequalities without a later variable, made by adding links to one that has at most one.
func closed(start inequality, links []inequality) (all []inequality) {
	seen := map[summand]bool{}
	for todo := []inequality{start}; len(todo) > 0; todo = todo[1:] {
		q := todo[0]
		if len(q.later) == 0 {
			all = append(all, q)
			continue
		}
		if s := q.later[0]; !seen[s] {
			seen[s] = true
			for _, link := range links {
				if i := slices.Index(link.later, summand{s.value, !s.isNegative}); i >= 0 {
					todo = append(todo, inequality{q.own, slices.Concat(q.known, link.known), slices.Concat(link.later[:i], link.later[i+1:])})
				}
			}
		}
	}
	return all
}

// asRange solves an inequality for its own terms, of which the first is made positive.
func (q inequality) asRange(places fields) (_ fieldRange, ok bool) {
	name, isFlipped, formula := "=<", q.own[0].isNegative, q.own[0].value
	if isFlipped {
		name = ">="
	}
	for _, s := range q.own[1:] {
		if s.isNegative == isFlipped {
			formula = term.Plus.Of(formula, s.value)
		} else {
			formula = term.Minus.Of(formula, s.value)
		}
	}
	var bound []term.Term
	for _, s := range q.known {
		if s.isNegative == isFlipped {
			s.value = term.Minus.Of(s.value)
		}
		bound = append(bound, s.value)
	}
	field := places.fieldFor(formula)
	return fieldRange{field, []term.Term{term.New(name, atomField, atomNear.Of(term.List(bound...)))}}, field != nil
}
