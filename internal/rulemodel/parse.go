package rulemodel

import (
	"fmt"
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// maxHeads bounds the heads of a rule, whose code grows with their cube.
const maxHeads = 100

// The operators of a rule.
var (
	At        = term.Intern("@")
	Pragma    = term.Intern("pragma")
	Simplify  = term.Intern("<=>")
	Propagate = term.Intern("==>")
	Backslash = term.Intern(`\`)
	Hash      = term.Intern("#")
)

var atomPassive = term.Intern("passive")

// Is reports whether a clause has the form of a rule.
func Is(t term.Term) bool {
	pi := term.IndicatorOf(t)
	return pi.Arity == 2 && (pi.Name == At || pi.Name == Pragma || pi.Name == Simplify || pi.Name == Propagate)
}

// Context is what parsing needs from the rest of the program.
type Context interface {
	// Declared reports whether the program has this constraint.
	Declared(term.Indicator) bool
	// Show writes a term for a message.
	Show(term.Term) string
	// Suggest returns words such as "; did you mean passive?", or "" if no name is near.
	Suggest(mistyped string, names []string) string
	Errorf(pos term.Position, format string, args ...any)
	Warnf(pos term.Position, format string, args ...any)
}

type parser struct {
	Context
	*Rule
	// ids has, for each head, what follows its #.
	ids []term.Term
	ok  bool
}

// Parse takes apart the rule that has this number in its file, and reports each mistake
// in its form. If the rule cannot be used, ok is false and only some parts are filled in.
// Whether the heads are declared is for the caller to check.
func Parse(item Item, number int, context Context) (r *Rule, ok bool) {
	p := &parser{Context: context, Rule: &Rule{Item: item, Label: fmt.Sprintf("rule %d", number), Bare: item.Whole()}, ok: true}
	if name, rest, named := p.Bare.split(At); named {
		p.Name, p.Label, p.Bare = name.Term, "rule "+p.Show(name.Term), rest
	}
	var pragmas []Part
	if bare, list, annotated := p.Bare.split(Pragma); annotated {
		p.Bare, pragmas = bare, list.conjuncts()
	}
	heads, goals, simplifies := p.Bare.split(Simplify)
	if !simplifies {
		if heads, goals, ok = p.Bare.split(Propagate); !ok {
			p.refuse(item.Whole(), "%s has no <=> or ==>", p.Label)
			return p.Rule, false
		}
	}
	p.parseHeads(heads, simplifies)
	if p.parseGoals(goals); p.ok {
		for _, pragma := range pragmas {
			p.obey(pragma)
		}
	}
	return p.Rule, p.ok
}

func (p *parser) refuse(at Part, format string, args ...any) {
	p.Errorf(p.Span(at).Start, format, args...)
	p.ok = false
}

func withoutTrue(parts []Part) []Part {
	return slices.DeleteFunc(parts, func(p Part) bool { return p.Term == term.True })
}

func (p *parser) parseHeads(heads Part, simplifies bool) {
	var kept, removed []Part
	switch left, right, simpagation := heads.split(Backslash); {
	case simpagation && !simplifies:
		p.refuse(p.Whole(), `%s has both \ and ==>: a rule that removes constraints is written with <=>`, p.Label)
	case simpagation:
		kept, removed = left.conjuncts(), right.conjuncts()
	case simplifies:
		removed = heads.conjuncts()
	default:
		kept = heads.conjuncts()
	}
	// As in SWI-Prolog, true may stand for no heads on one side.
	if len(withoutTrue(slices.Concat(kept, removed))) > 0 {
		kept, removed = withoutTrue(kept), withoutTrue(removed)
	}
	if kept, removed = p.takeAbsences(kept), p.takeAbsences(removed); len(kept)+len(removed) == 0 && len(p.Absences) > 0 {
		p.refuse(heads, `%s needs a head without \+, for a constraint to start it`, p.Label)
	} else if simplifies && len(removed) == 0 && len(p.Absences) > 0 {
		p.refuse(heads, `%s has no head to remove: a rule that removes nothing is written with ==>`, p.Label)
	}
	if len(kept)+len(removed) > maxHeads {
		p.refuse(p.Whole(), "%s has more than %d heads", p.Label, maxHeads)
		return
	}
	for i, part := range slices.Concat(kept, removed) {
		p.addHead(Head{Part: part, Removed: i >= len(kept)})
	}
}

// takeAbsences returns the other heads.
func (p *parser) takeAbsences(heads []Part) []Part {
	return slices.DeleteFunc(heads, func(h Part) bool {
		if _, isAbsence := term.Match(h.Term, term.Not, 1); !isAbsence {
			return false
		}
		a := Absence{Part: h}
		for i, part := range h.Arg(0).conjuncts() {
			switch isConstraint := p.Declared(term.IndicatorOf(part.Term)); {
			case !term.IsCallable(part.Term):
				p.refuse(part, `%s after \+ in %s is neither a constraint nor a test`, p.Show(part.Term), p.Label)
			case isConstraint && len(a.Tests) > 0:
				p.refuse(part, `%s comes after a test in an absence of %s: write the constraints first`, p.Show(part.Term), p.Label)
			case isConstraint || i == 0:
				a.Heads = append(a.Heads, part)
			default:
				a.Tests = append(a.Tests, part)
			}
		}
		if p.Absences = append(p.Absences, a); len(a.Heads) > maxHeads {
			p.refuse(h, "an absence of %s has more than %d constraints", p.Label, maxHeads)
		}
		return true
	})
}

func (p *parser) addHead(h Head) {
	var id term.Term
	// A program may also have a constraint whose own name is #.
	if left, right, ok := h.split(Hash); ok && (!p.Declared(term.IndicatorOf(h.Term)) || p.Declared(term.IndicatorOf(left.Term))) {
		h.Part, id, h.Passive = left, right.Term, right.Term == atomPassive
		if !h.Passive && !term.IsVar(id) {
			p.Warnf(p.Span(h.Part).Start, "#%s in %s is ignored: only a variable or passive may follow #", p.Show(id), p.Label)
		}
	}
	if !term.IsCallable(h.Term) {
		p.refuse(h.Part, "head %s of %s is not a constraint", p.Show(h.Term), p.Label)
		return
	}
	p.Heads, p.ids = append(p.Heads, h), append(p.ids, id)
}

func (p *parser) parseGoals(body Part) {
	if guard, rest, guarded := body.split(term.Bar); guarded {
		p.Guard, body = withoutTrue(guard.conjuncts()), rest
	}
	p.Body = withoutTrue(body.conjuncts())
	for _, part := range slices.Concat(p.Guard, p.Body) {
		for _, goal := range term.LeafGoals(part.Term) {
			if !term.IsCallable(goal) && !term.IsVar(goal) {
				p.refuse(part, "%s in %s is not a goal", p.Show(goal), p.Label)
			}
		}
	}
}

func (p *parser) obey(pragma Part) {
	switch args := term.Args(pragma.Term); term.Key(pragma.Term) {
	case "passive/1", "mpassive/1":
		for _, place := range p.identified(pragma, args[0]) {
			p.Heads[place].Passive = true
		}
	case "history/2":
		if p.Propagates() {
			p.History = &History{Name: args[0], Heads: p.identified(pragma, args[1])}
		} else {
			p.Warnf(p.Span(pragma).Start, "pragma %s is ignored: %s is not a propagation rule", p.Show(pragma.Term), p.Label)
		}
	case "priority/1":
		p.setPriority(pragma.Arg(0))
	case "no_history/0":
		p.NoHistory = true
	case "already_in_heads/0", "already_in_head/1", "line_number/1", "source_location/1":
		// Hints for other compilers.
	default:
		p.Warnf(p.Span(pragma).Start, "unknown pragma %s in %s is ignored%s", p.Show(pragma.Term), p.Label,
			p.Suggest(term.Name(pragma.Term), []string{"passive", "no_history", "priority"}))
	}
}

func (p *parser) setPriority(priority Part) {
	known := term.VarSet{}
	known.Add(p.HeadTerms()...)
	switch {
	case p.Priority != nil:
		p.refuse(priority, "%s has two priorities", p.Label)
	case !known.Covers(priority.Term):
		p.refuse(priority, "the priority of %s has a variable that is in none of its heads", p.Label)
	}
	p.Priority = &priority
}

// identified returns the places of the heads that a pragma names by their identifiers.
func (p *parser) identified(pragma Part, ids term.Term) (places []int) {
	for _, id := range Members(ids) {
		before := len(places)
		for place, own := range p.ids {
			if own == id {
				places = append(places, place)
			}
		}
		if len(places) == before {
			p.Errorf(p.Span(pragma).Start, "pragma %s names no head of %s: mark one as Head#%s", p.Show(pragma.Term), p.Label, p.Show(id))
		}
	}
	return places
}

// Members returns the members of a list or of a conjunction. CHR's pragmas and
// declarations take either.
func Members(t term.Term) []term.Term {
	if items, tail := term.Items(t); tail == term.Nil {
		return items
	}
	return term.Conjuncts(t)
}
