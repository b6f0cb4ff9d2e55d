package rulemodel

import (
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/internal/term"
)

// Item is a rule or a CHR directive as it was read.
type Item struct {
	Term term.Term
	Pos  term.Position
	// Text is the item as it was written, and Layout says where its subterms stand in
	// that. Both are empty if an expansion made the item. Layout is also nil if it had dots, as in P.name.
	Text   string
	Layout *term.Layout
}

// Part is a subterm of an item that knows its place, such as a head or a goal.
type Part struct {
	Term   term.Term
	layout *term.Layout
}

// Whole returns the item as a part of itself.
func (item Item) Whole() Part { return Part{item.Term, item.Layout} }

// Arg returns an argument of the part, counted from 0.
func (p Part) Arg(i int) Part {
	arg := Part{Term: term.Args(p.Term)[i]}
	if p.layout != nil && i < len(p.layout.Args) {
		arg.layout = p.layout.Args[i]
	}
	return arg
}

// split returns the two sides of an operator, if the part is built with that.
func (p Part) split(operator term.Atom) (left, right Part, ok bool) {
	if _, ok := term.Match(p.Term, operator, 2); !ok {
		return Part{}, Part{}, false
	}
	return p.Arg(0), p.Arg(1), true
}

// conjuncts returns the members of a conjunction, however it is nested.
func (p Part) conjuncts() (members []Part) {
	for todo := []Part{p}; len(todo) > 0; {
		p, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if left, right, ok := p.split(term.Comma); ok {
			todo = append(todo, right, left)
		} else {
			members = append(members, p)
		}
	}
	return members
}

// Terms returns the terms of the parts.
func Terms(parts []Part) []term.Term {
	terms := make([]term.Term, len(parts))
	for i, p := range parts {
		terms[i] = p.Term
	}
	return terms
}

// Span returns where a part starts and ends in the item's file. If that is not known,
// both are the start of the item.
func (item Item) Span(p Part) term.Span {
	if p.layout == nil {
		return term.Span{Start: item.Pos, End: item.Pos}
	}
	return term.Span{Start: item.position(p.layout.Start), End: item.position(p.layout.End)}
}

// At returns where a compound of the item starts. For any other term it returns the
// start of the item.
func (item Item) At(compound term.Term) term.Position {
	for todo := []Part{item.Whole()}; len(todo) > 0 && term.IsCompound(compound); {
		p := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; p.Term == compound {
			return item.Span(p).Start
		}
		for i := range term.Args(p.Term) {
			todo = append(todo, p.Arg(i))
		}
	}
	return item.Pos
}

func (item Item) position(offset int) term.Position {
	pos, before := item.Pos, item.Text[:offset]
	if last := strings.LastIndexByte(before, '\n'); last >= 0 {
		pos.Line, pos.Column, before = pos.Line+strings.Count(before, "\n"), 1, before[last+1:]
	}
	pos.Column += utf8.RuneCountInString(before)
	return pos
}
