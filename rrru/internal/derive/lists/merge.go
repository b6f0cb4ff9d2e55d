package lists

import (
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// mergeClauses returns a merge of whole lists that orders elements as the
// program's own predicate does.
func (c *carrier) mergeClauses() []Term {
	x, xs, y, ys, left, right := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	merged, rest, keys := term.Fresh(), term.Fresh(), []Term{x, y}
	var lookups []Term
	if c.record.Arity > 0 {
		keys = term.FreshVars(2)
		lookups = []Term{rules.Unify(x, c.element(keys[0])), rules.Unify(y, c.element(keys[1]))}
	}
	before := func(a, b Term) Term {
		if c.descending {
			a, b = b, a
		}
		if c.domain == ground {
			return term.New("@<", a, b)
		}
		return term.New("<", a, b)
	}
	take := func(first, left, right Term) Term {
		return term.And(rules.Unify(merged, term.Cons.Of(first, rest)), term.New(c.merge, left, right, rest))
	}
	choices := map[choice]Term{takeLeft: take(x, xs, right), takeRight: take(y, left, ys), keepLeft: take(x, xs, ys), keepRight: take(y, xs, ys)}
	step := term.If(before(keys[0], keys[1]), choices[takeLeft], choices[takeRight])
	if c.tie == takeLeft {
		step = term.If(before(keys[1], keys[0]), choices[takeRight], choices[takeLeft])
	} else if c.tie != takeRight {
		step = term.If(before(keys[0], keys[1]), choices[takeLeft], term.If(before(keys[1], keys[0]), choices[takeRight], choices[c.tie]))
	}
	return []Term{rules.Clause(term.New(c.merge, left, right, merged),
		term.If(rules.Unify(left, term.Cons.Of(x, xs)),
			term.If(rules.Unify(right, term.Cons.Of(y, ys)), term.And(append(lookups, step)...), rules.Unify(merged, left)),
			rules.Unify(merged, right)))}
}

// orderedClauses returns the test that the keys of a list are in the domain.
func (c *carrier) orderedClauses() []Term {
	// Larger floats are no exact match for the integers around them.
	const exactFloats = 1 << 53
	x, rest, key, nodes := term.Fresh(), term.Fresh(), term.Fresh(), term.Fresh()
	test := term.New("integer", key)
	switch {
	case c.kind == ordering && c.domain == numbers:
		test = term.If(test, term.True, term.And(term.New("float", key), term.New("<", key, term.Int(exactFloats)), term.New(">", key, term.Int(-exactFloats))))
	case c.kind != ordering || c.domain == ground:
		test = isGround(key, nodes)
	}
	return []Term{
		term.New(c.ordered, term.Nil, nodes),
		rules.Clause(term.New(c.ordered, term.Cons.Of(x, rest), nodes), term.New("nonvar", x), rules.Unify(x, c.element(key)), test, term.New(c.ordered, rest, nodes)),
	}
}
