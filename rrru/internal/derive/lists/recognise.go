package lists

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

// A program's own predicate is recognised by induction on its lists. It is run on
// each shape that they can have, [] or [X|Xs], and on each order of their first
// elements. If it has one solution every time, and that is what appending or
// merging gives when the recursive calls do the same, then it always does.

// order says how elements are merged.
type order struct {
	domain
	// record is the functor of elements that are compared by their argument key.
	// It is zero if they are compared whole.
	record term.Indicator
	key    int
	// descending puts the larger element first.
	descending bool
	tie        choice
}

// domain is the keys that a predicate's comparisons put in one total order.
type domain int

const (
	numbers  domain = iota // for arithmetic comparisons
	ground                 // for the standard order, and unification
	integers               // for all of those
)

// choice is what a merge does with the first elements of its lists.
type choice int

const (
	unknownChoice choice = iota
	takeLeft
	takeRight
	takeBoth  // the left one first
	keepLeft  // and drop the right one
	keepRight // and drop the left one
)

// recognise returns nil unless d appends, inserts or merges.
func recognise(p *rules.Program, d *rules.Definition) *form {
	if !d.IsProcedure() || !mentionsList(p, d) || !p.Reenters(d) || !p.IsPure(d.Goal) && !d.IsConstraint() {
		return nil
	}
	orders := candidateOrders(p, d)
	for _, places := range [][3]int{{0, 1, 2}, {1, 0, 2}, {0, 2, 1}, {2, 0, 1}, {1, 2, 0}, {2, 1, 0}} {
		h := hypothesis{p, d, form{places: places}}
		if h.appends() {
			return &h.form
		}
		for _, order := range orders {
			if h := (hypothesis{p, d, form{places: places, operation: operation{kind: ordering, order: order}}}); h.inserts() || h.merges() {
				return &h.form
			}
		}
	}
	return nil
}

// mentionsList reports whether a list cell is written in d, or in a helper that it calls.
// The trials are slow, and most predicates fail this test.
func mentionsList(p *rules.Program, d *rules.Definition) (found bool) {
	for _, part := range append([]*rules.Definition{d}, p.Callees(d)...) {
		for _, rule := range part.Rules {
			term.Walk(term.And(rule.Head(), rule.Guard, rule.Body), func(t Term) bool {
				found = found || term.IndicatorOf(t).Name == term.Cons
				return !found
			})
		}
	}
	return found
}

// candidateOrders returns the ways in which d might compare elements.
func candidateOrders(p *rules.Program, d *rules.Definition) []order {
	keys := []order{{}}
	noteRecords := func(t Term) bool {
		for i := range term.Args(t) {
			if key := (order{record: term.IndicatorOf(t), key: i}); key.record.Name != term.Cons && !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
		return true
	}
	sources := slices.Clip(d.Rules)
	for _, rule := range d.Rules {
		for _, goal := range rules.Leaves(rule.Body) {
			if helper := p.Callee(goal); helper != d && helper.IsProcedure() {
				sources = append(sources, helper.Rules...)
			}
		}
	}
	for _, rule := range sources {
		for _, goal := range append(rules.Leaves(term.And(rule.Guard, rule.Body)), rule.Head()) {
			for _, arg := range term.Args(goal) {
				term.Walk(arg, noteRecords)
			}
		}
	}
	const mostKeys = 8
	var all []order
	for _, key := range keys[:min(len(keys), mostKeys)] {
		for _, key.domain = range []domain{numbers, ground, integers} {
			all = append(all, key)
		}
	}
	return all
}

// element returns an element with this key, and new variables for its other parts.
func (o order) element(key Term) Term {
	if o.record.Arity == 0 {
		return key
	}
	parts := term.FreshVars(o.record.Arity)
	parts[o.key] = key
	return o.record.Name.Of(parts...)
}

// hypothesis is a form that a definition is tested for. The tests complete it.
type hypothesis struct {
	*rules.Program
	definition *rules.Definition
	form
}

// again stands for the result of a recursive call.
func again(left, right Term) Term { return term.New("$again", left, right) }

// gives reports whether the only solution for two operands is want.
func (h *hypothesis) gives(left, right, want Term) bool {
	got := h.newTrial().result(left, right)
	return got != nil && term.Equal(got, want)
}

func (h *hypothesis) appends() bool {
	x, xs, back := term.Fresh(), term.Fresh(), term.Fresh()
	h.kind, h.element[1] = appending, h.gives(term.Nil, back, term.List(back))
	return (h.element[1] || h.gives(term.Nil, back, back)) && h.gives(term.Cons.Of(x, xs), back, term.Cons.Of(x, again(xs, back)))
}

func (h *hypothesis) inserts() bool {
	x := h.order.element(term.Fresh())
	h.element[0] = true
	return h.gives(x, term.Nil, term.List(x)) && h.chooses(func(x, y Term) (Term, Term, map[choice]Term) {
		ys := term.Fresh()
		right := term.Cons.Of(y, ys)
		return x, right, map[choice]Term{
			takeLeft: term.Cons.Of(x, right), takeRight: term.Cons.Of(y, again(x, ys)), keepLeft: term.Cons.Of(x, ys), keepRight: right,
		}
	})
}

// merges lets two empty lists have two solutions, as they often do, if no other
// lists lead to them. Empty operands are never held.
func (h *hypothesis) merges() bool {
	list := term.Cons.Of(h.order.element(term.Fresh()), term.Fresh())
	h.element[0] = false
	ok := h.gives(list, term.Nil, list) && h.gives(term.Nil, list, list) && h.chooses(func(x, y Term) (Term, Term, map[choice]Term) {
		xs, ys := term.Fresh(), term.Fresh()
		left, right, rest := term.Cons.Of(x, xs), term.Cons.Of(y, ys), again(xs, ys)
		return left, right, map[choice]Term{
			takeLeft: term.Cons.Of(x, again(xs, right)), takeRight: term.Cons.Of(y, again(left, ys)),
			takeBoth: term.PartialList([]Term{x, y}, rest), keepLeft: term.Cons.Of(x, rest), keepRight: term.Cons.Of(y, rest),
		}
	})
	if !ok || h.tie == takeLeft || h.tie == takeRight {
		return ok
	}
	// Such a merge is not associative on all lists, but it inserts one element.
	if h.single = [2]bool{true, h.tie != takeBoth}; h.tie == takeBoth {
		h.tie = takeLeft
	}
	return h.gives(term.Nil, term.Nil, term.Nil)
}

// chooses finds what is done for each order of two elements. For those, operands
// returns two operands that start with them, and what each choice gives.
func (h *hypothesis) chooses(operands func(x, y Term) (left, right Term, results map[choice]Term)) bool {
	choose := func(sign int) choice {
		t := h.newTrial()
		t.keys, t.sign = [2]Term{term.Fresh(), term.Fresh()}, sign
		if sign == 0 && h.domain != numbers {
			t.keys[1] = t.keys[0]
		}
		left, right, results := operands(h.order.element(t.keys[0]), h.order.element(t.keys[1]))
		got := t.result(left, right)
		for c := takeLeft; got != nil && c <= keepRight; c++ {
			if results[c] != nil && term.Equal(got, results[c]) {
				return c
			}
		}
		return unknownChoice
	}
	less, greater := choose(-1), choose(1)
	h.descending, h.tie = less == takeRight, choose(0)
	return h.tie != unknownChoice && min(less, greater) == takeLeft && max(less, greater) == takeRight
}
