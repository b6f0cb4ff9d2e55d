package clausecompiler

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/internal/term"
)

// A body larger or deeper than this is interpreted by call/1 instead, which
// keeps the compiler's recursion and its liveness tables bounded.
const (
	maxGoals         = 20000
	maxNestedControl = 4000
)

type goalKind uint8

const (
	goalCall goalKind = iota
	goalCut
	goalIf     // ( test -> then ; otherwise )
	goalSoftIf // ( test *-> then ; otherwise )
	goalOr     // ( then ; otherwise )
	goalGuard  // test once, with older variables locked
)

// goal is a goal of a body, with control constructs reduced to a few kinds.
type goal struct {
	kind   goalKind
	module term.Atom
	term.Indicator
	args []term.Term
	// builtin is the predicate called, if it is one of the system's.
	builtin *Callee

	test, then, otherwise []*goal
	// compares marks a shortCut whose test and then bind nothing.
	compares bool
	// rarelyOtherwise marks any shortCut, and onlySmall an integer/1 in its test that fails for a big integer.
	rarelyOtherwise, onlySmall bool
	// locked has the terms whose variables a guard protects, if not all older ones.
	locked []*term.Var
	// cuts is the scope that a cut belongs to, or the one that test opens.
	cuts *cutScope
	// The goal's variable occurrences are parser.occurrences[from:to].
	from, to int
}

// cutScope is a clause, or a condition, which is opaque to cuts.
type cutScope struct {
	used bool
	mark operand
}

// variable is what the compiler knows of one.
type variable struct {
	// count is the number of its occurrences, and last the position of the last.
	count, last int
	// at is its value on the path being compiled, or void before it has one.
	at operand
	// home is the slot that it must get, so that all branches which set it agree, or void.
	home operand
}

// parser turns a body into goals, and notes where the variables occur.
type parser struct {
	program     Program
	vars        map[*term.Var]*variable
	occurrences []*variable
	goals       int
	tooComplex  bool
}

func (p *parser) note(terms ...term.Term) {
	for _, t := range terms {
		term.Walk(t, func(t term.Term) bool {
			if name, ok := t.(*term.Var); ok {
				v := p.vars[name]
				if v == nil {
					v = &variable{}
					p.vars[name] = v
				}
				v.count, v.last = v.count+1, len(p.occurrences)
				p.occurrences = append(p.occurrences, v)
			}
			return true
		})
	}
}

// place is where in a clause the parser is.
type place struct {
	module term.Atom
	cuts   *cutScope
	depth  int
}

func (p *parser) body(t term.Term, at place) []*goal {
	at.depth++
	var goals []*goal
	for todo := term.Conjuncts(t); len(todo) > 0; todo = todo[1:] {
		if tests, ok := p.matching(todo, at); ok {
			goals, todo = append(goals, p.body(tests, at)...), todo[1:]
			continue
		}
		if p.goals++; p.goals > maxGoals || at.depth > maxNestedControl {
			p.tooComplex = true
		}
		if p.tooComplex {
			return nil
		}
		goals = append(goals, p.goal(todo[0], at)...)
	}
	return goals
}

var (
	atomBag     = term.Intern("$bag")
	atomBagAdd  = term.Intern("$bag_add")
	atomBagTake = term.Intern("$bag_take")
)

func system(t term.Term) term.Term { return term.Colon.Of(term.System, t) }

func (p *parser) goal(t term.Term, at place) []*goal {
	name, args, ok := term.Callable(t)
	if !ok {
		name, args = term.Call, []term.Term{t}
	}
	if len(args) >= bytecode.MaxSlots {
		p.tooComplex = true
	}
	g := &goal{module: at.module, Indicator: term.Indicator{Name: name, Arity: len(args)}, args: args, from: len(p.occurrences)}
	if callee := p.program.Callee(at.module, g.Indicator); callee != nil && callee.System {
		g.builtin = callee
		if goals, ok := p.control(g, at); ok {
			g.to = len(p.occurrences)
			return goals
		}
	} else if goals := p.shortCut(g, callee, at); goals != nil {
		return goals
	}
	p.note(g.args...)
	g.to = len(p.occurrences)
	return []*goal{g}
}

// control expands g if it is a control construct, or a built-in that is one in
// all but name.
func (p *parser) control(g *goal, at place) ([]*goal, bool) {
	args := g.args
	switch name, arity := g.Name.String(), g.Arity; {
	case name == "true" && arity == 0:
		return nil, true
	case name == "!" && arity == 0:
		g.kind, g.cuts, at.cuts.used = goalCut, at.cuts, true
	case name == ":" && arity == 2:
		module, ok := args[0].(term.Atom)
		if !ok {
			g.Indicator, g.args = term.Indicator{Name: term.Call, Arity: 1}, []term.Term{term.Colon.Of(args...)}
			g.builtin = p.program.Callee(term.System, g.Indicator)
			return nil, false
		}
		at.module = module
		return p.body(args[1], at), true
	case (name == ";" || name == "|") && arity == 2:
		if branch, ok := term.Match(args[0], term.Arrow, 2); ok {
			p.conditional(g, goalIf, branch[0], branch[1], args[1], at)
		} else if branch, ok := term.Match(args[0], term.SoftArrow, 2); ok {
			p.conditional(g, goalSoftIf, branch[0], branch[1], args[1], at)
		} else {
			g.kind, g.then, g.otherwise = goalOr, p.body(args[0], at), p.body(args[1], at)
		}
	case name == "->" && arity == 2:
		p.conditional(g, goalIf, args[0], args[1], term.Fail, at)
	case name == "*->" && arity == 2:
		p.conditional(g, goalSoftIf, args[0], args[1], term.Fail, at)
	case (name == `\+` || name == "not") && arity == 1:
		p.conditional(g, goalIf, args[0], term.Fail, term.True, at)
	case name == `\=` && arity == 2:
		p.conditional(g, goalIf, term.Equals.Of(args...), term.Fail, term.True, at)
	case name == "once" && arity == 1:
		p.conditional(g, goalIf, args[0], term.True, term.Fail, at)
	case name == "ignore" && arity == 1:
		p.conditional(g, goalIf, args[0], term.True, term.True, at)
	case name == "forall" && arity == 2:
		p.conditional(g, goalIf, term.Comma.Of(args[0], term.Not.Of(args[1])), term.Fail, term.True, at)
	case name == "$chr_guard" && arity == 1:
		p.conditional(g, goalGuard, args[0], term.True, term.True, at)
	case name == "$chr_guard" && arity == 2:
		p.note(args[0])
		g.locked = term.Vars(args[0])
		p.conditional(g, goalGuard, args[1], term.True, term.True, at)
		if len(g.locked) == 0 {
			g.kind, g.otherwise = goalIf, p.body(term.Fail, at)
		}
	case name == "findall" && (arity == 3 || arity == 4):
		bag, tail := &term.Var{}, term.Term(term.Nil)
		if arity == 4 {
			tail = args[3]
		}
		return p.body(term.Conjunction(
			system(atomBag.Of(bag)),
			term.Not.Of(term.Conjunction(args[1], system(atomBagAdd.Of(bag, args[0])), term.Fail)),
			system(atomBagTake.Of(bag, args[2], tail))), at), true
	default:
		return nil, false
	}
	return []*goal{g}, true
}

func (p *parser) conditional(g *goal, kind goalKind, test, then, otherwise term.Term, at place) {
	g.kind, g.cuts = kind, &cutScope{}
	g.test = p.body(test, place{at.module, g.cuts, at.depth})
	g.then, g.otherwise = p.body(then, at), p.body(otherwise, at)
}
