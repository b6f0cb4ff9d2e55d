package load

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// This file turns each Dict.Function into a goal that computes its value, and runs just
// before the goal that uses it: write(P.name) becomes get_dict_ex(name, P, V), write(V).

var atomDefines = term.Intern(":=")

func hasDots(t term.Term) bool { return term.Contains(t, isDot) }

func isDot(t term.Term) bool {
	_, ok := term.Match(t, term.Dot, 2)
	return ok
}

// dotExpander works on one clause or query.
type dotExpander struct {
	// values has the variables made so far.
	values []term.Term
	// depth counts the lambdas and the goals of bagof/3 that are being expanded.
	depth int
}

// expandDots expands the dots in a body.
func (at site) expandDots(body term.Term) term.Term { return new(dotExpander).body(at, body) }

// expandClauseDots expands the dots in anything that a file may hold, or in a list of such.
func (at site) expandClauseDots(t term.Term) term.Term {
	if !hasDots(t) {
		return t
	}
	clauses, tail := term.Items(t)
	if tail != term.Nil {
		return new(dotExpander).clause(at, t)
	}
	for i, clause := range clauses {
		clauses[i] = new(dotExpander).clause(at, clause)
	}
	return term.List(clauses...)
}

func (x *dotExpander) clause(at site, t term.Term) term.Term {
	module, _ := splitQualifier(t)
	at, t = at.strip(t)
	if rule, ok := term.Match(t, atomDCG, 2); ok {
		t = translateGrammarRule(&at.m.Heap, rule[0], rule[1])
	}
	if goal, ok := directiveOf(t); ok {
		t = term.WithArgs(t, []term.Term{x.body(at, goal)})
	} else if rulemodel.Is(t) && at.module.Ops.IsOp(atomCHRConstraint) {
		t = x.rule(at, t)
	} else if rule, ok := term.Match(t, atomSSU, 2); ok {
		left := term.Conjuncts(rule[0])
		head, goals := x.head(at, left[0])
		if len(left) > 1 {
			head = term.Comma.Of(head, x.body(at, term.Conjunction(left[1:]...)))
		}
		t = atomSSU.Of(head, term.Conjunction(append(goals, x.body(at, rule[1]))...))
	} else {
		t = x.plainClause(at, t)
	}
	return qualify(module, t)
}

// plainClause also turns Dict.name(Arguments) := Value into name(Arguments, Dict, Value).
func (x *dotExpander) plainClause(at site, t term.Term) term.Term {
	head, body := term.HeadAndBody(t)
	module, head := splitQualifier(head)
	var after []term.Term
	if sides, ok := term.Match(head, atomDefines, 2); ok && isDot(sides[0]) {
		dict, function := argument(sides[0], 0), argument(sides[0], 1)
		if !term.IsCompound(function) {
			panic(typeError("compound", function))
		}
		if name, ok := term.Match(function, term.NoArguments, 1); ok {
			function = needAtom(name[0])
		}
		value := x.extract(at, sides[1], &after)
		head = term.WithMoreArgs(function, dict, value)
	}
	head, before := x.head(at, head)
	if body != term.True {
		before = append(before, x.body(at, body))
	}
	if goals := append(before, after...); len(goals) > 0 {
		return term.Neck.Of(qualify(module, head), term.Conjunction(goals...))
	}
	return qualify(module, head)
}

func (x *dotExpander) head(at site, head term.Term) (_ term.Term, goals []term.Term) {
	if isDot(head) {
		panic(dotMistake("a function on dicts is defined as Dict.name(...) := Value; or does a full stop lack the space after it?"))
	}
	head = x.extract(at, head, &goals)
	return head, goals
}

func dotMistake(text string) *term.Exception {
	return term.Raise(term.New("load_error", term.String(text)))
}

// rule expands the guard and the body of a CHR rule.
func (x *dotExpander) rule(at site, t term.Term) term.Term {
	place := &t
	for _, wrapper := range []struct {
		name term.Atom
		rule int
	}{{rulemodel.At, 1}, {rulemodel.Pragma, 0}} {
		if args, ok := term.Match(*place, wrapper.name, 2); ok {
			if hasDots(args[1-wrapper.rule]) {
				panic(dotMistake("the name or a pragma of a rule cannot have Dict.key: match the value in a head, as in job(_{rank:R})"))
			}
			args = slices.Clone(args)
			*place, place = wrapper.name.Of(args...), &args[wrapper.rule]
		}
	}
	if sides := term.Args(*place); len(sides) == 2 {
		if hasDots(sides[0]) {
			panic(dotMistake("the head of a rule cannot have Dict.key: test the value in the guard"))
		}
		*place = term.WithArgs(*place, []term.Term{sides[0], x.body(at, sides[1])})
	}
	return t
}

func (x *dotExpander) body(at site, body term.Term) term.Term {
	if !hasDots(body) {
		return body
	}
	if x.depth++; x.depth > maxExpansions {
		panic(term.ResourceError("goal_expansion"))
	}
	defer func() { x.depth-- }()
	return at.rewriteGoals(body, x.goal)
}

// goal is a rewriter. It leaves the arguments that are goals to rewriteGoals.
func (x *dotExpander) goal(at site, goal term.Term, _ []term.Term) (term.Term, bool) {
	if isDot(goal) {
		return term.Call.Of(goal), true
	}
	var goals []term.Term
	pi, made := term.IndicatorOf(goal), len(x.values)
	var positions []int
	if !(pi == term.Indicator{Name: term.Call, Arity: 1} && isDot(argument(goal, 0))) {
		positions = at.goalArguments(pi)
	}
	goal = term.MapArgs(goal, func(i int, arg term.Term) term.Term {
		if !slices.Contains(positions, i) {
			return x.extract(at, arg, &goals)
		}
		if specifiers := at.metaSpecifiers(pi); i < len(specifiers) && specifiers[i] == atomCaret && hasDots(arg) {
			// bagof/3 must not group its solutions by the new variables.
			first := len(x.values)
			arg = x.body(at, arg)
			return atomCaret.Of(term.List(x.values[first:]...), arg)
		}
		return arg
	})
	return term.Conjunction(append(goals, goal)...), len(x.values) > made
}

// extract returns t with a variable for each dot, and adds the goals that bind those,
// innermost first. The dots in the body of a lambda stay in the lambda.
func (x *dotExpander) extract(at site, t term.Term, goals *[]term.Term) term.Term {
	type job struct {
		place *term.Term
		// argumentsDone marks the second visit to a dot.
		argumentsDone bool
	}
	for todo := []job{{place: &t}}; len(todo) > 0; {
		j := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		c, ok := (*j.place).(*term.Compound)
		switch at.m.Poll(); {
		case !ok:
		case j.argumentsDone:
			value := &term.Var{Name: at.nameOfValue(c)}
			x.values, *j.place = append(x.values, value), value
			if term.IsDictKey(c.Args[1]) {
				*goals = append(*goals, term.New("get_dict_ex", c.Args[1], c.Args[0], value))
			} else {
				*goals = append(*goals, term.New(".", c.Args[0], c.Args[1], value))
			}
		case isLambda(c):
			*j.place = atomLambda.Of(c.Args[0], x.body(at, c.Args[1]))
		default:
			args := slices.Clone(c.Args)
			if *j.place = term.WithArgs(c, args); isDot(c) {
				todo = append(todo, job{j.place, true})
			}
			for i := range slices.Backward(args) {
				todo = append(todo, job{place: &args[i]})
			}
		}
	}
	return t
}

// nameOfValue lets messages show a dot as it was written, although a variable has taken its place.
func (at site) nameOfValue(dot term.Term) string {
	const depth, longest = 5, 60
	if name := syntax.Format(dot, syntax.WriteOptions{Ops: at.module.Ops, Quoted: true, MaxDepth: depth}); len(name) <= longest {
		return name
	}
	return ""
}

func isLambda(c *term.Compound) bool {
	if c.Name != atomLambda || len(c.Args) != 2 {
		return false
	}
	parameters := c.Args[0]
	if parts, ok := term.Match(parameters, term.Slash, 2); ok {
		parameters = parts[1]
	}
	_, tail := term.Items(parameters)
	return tail == term.Nil
}
