package chrcompiler

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// In  a(T1), b(T2) ==> T2 >= T1, T2 < T1+10 | ...  the guard gives T2 a range once T1 is known.
// If the list of candidates for b is long, a sorted index finds those in the range. This is a
// route to the partner, like those of route.go, and gives its candidates in turns too.

// fieldRange is what a guard says of one field of a partner.
type fieldRange struct {
	// field is as fieldFor returns it.
	field term.Term
	// comparisons have atomField on their left, as '$chr_between'/8 takes them.
	comparisons []term.Term
}

// ends counts the bounds that the comparisons give. X < Y gives one, X =:= Y and abs(X-Y) < 1 give
// two, and abs(X-Y) > 1 gives none.
func (r fieldRange) ends() (count int) {
	for _, comparison := range r.comparisons {
		isDistance := term.Contains(term.Args(comparison)[0], func(t term.Term) bool { return term.IndicatorOf(t).Name == atomAbs && hasField(t) })
		switch name := term.IndicatorOf(comparison).Name.String(); {
		case name == "=:=", isDistance && (name == "<" || name == "=<"):
			count += 2
		case !isDistance:
			count++
		}
	}
	return count
}

func hasField(t term.Term) bool {
	return term.Contains(t, func(t term.Term) bool { return t == term.Term(atomField) })
}

var (
	atomField = term.Intern("$field")
	atomAbs   = term.Intern("abs")
	// invertible has the functions through which a comparison can be solved for an argument.
	invertible = traits.Indicators("+/2 -/2 */2 //2 -/1 abs/1")
	powers     = traits.Indicators("**/2 ^/2 <</2 >>/2 powm/3")
)

// isCheap reports whether an expression may be evaluated before the tests that come before it.
// 2**N may not: one of those could be N < 20.
func isCheap(expression term.Term) bool {
	isCostly := func(t term.Term) bool { return powers[term.IndicatorOf(t)] && !term.IsAtomic(term.Args(t)[1]) }
	return traits.Repeatable(expression) && !term.Contains(expression, isCostly)
}

// mostBounds is how many comparisons a field may have before implied ones are left out.
const mostBounds = 4

// rangeRoute returns the route to a partner by the ranges of its fields, or nil.
func (p *planner) rangeRoute(o *occurrence, target *partner) *route {
	if !p.uses(OrderedIndexes) || target.key.isComputed() || !isSmall(target.pattern) || keepsOne(o.rule) {
		return nil
	}
	if o.head.Removed && len(p.heads) > 2 && p.rankOf(target) == unique {
		// A range would turn one quick condition into nested loops, for lists that seem to have one member.
		return nil
	}
	var ranges []fieldRange
	places := fieldsOf(target.pattern)
	for _, v := range term.Vars(target.pattern) {
		if r := (fieldRange{places[v], p.comparisonsOf(v)}); !p.known[v] && len(r.comparisons) > 0 {
			ranges = append(ranges, r)
		}
	}
	for _, r := range p.impliedRanges(places) {
		if i := slices.IndexFunc(ranges, func(other fieldRange) bool { return term.Equal(other.field, r.field) }); i < 0 {
			ranges = append(ranges, r)
		} else if len(ranges[i].comparisons) < mostBounds {
			ranges[i].comparisons = append(ranges[i].comparisons, r.comparisons...)
		}
	}
	if len(ranges) == 0 {
		return nil
	}
	// An index is sorted by its first field, so that should be the one with the narrowest range.
	slices.SortStableFunc(ranges, func(a, b fieldRange) int { return cmp.Compare(b.ends(), a.ends()) })
	r := &route{narrows: true, ranges: ranges[:min(len(ranges), 2)], more: &term.Var{Name: "More"}}
	r.inputs = p.known.Among(append(target.key.values(), r.comparisons()...)...)
	return r
}

// keepsOne reports whether a rule removes the worse of any two constraints with a key, as in
// dist(V, A) \ dist(V, B) <=> A =< B | ... Its lists cannot grow long.
func keepsOne(r *rule) bool {
	if len(r.heads) != 2 || r.heads[0].constraint != r.heads[1].constraint || r.Propagates() || r.HasPassive() || len(r.guard) != 1 {
		return false
	}
	sides, first, second := term.Args(r.guard[0]), term.Args(r.heads[0].Term), term.Args(r.heads[1].Term)
	for i := range first {
		if slices.Equal(sides, []term.Term{first[i], second[i]}) || slices.Equal(sides, []term.Term{second[i], first[i]}) {
			return term.IndicatorOf(r.guard[0]).Name != atomEqual
		}
	}
	return false
}

// comparisonsOf returns those that bound v by what is known.
func (p *planner) comparisonsOf(v *term.Var) (comparisons []term.Term) {
	for _, r := range p.comparisons {
		name, left, right := r.name.String(), r.left, r.right
		if term.CountVars(right)[v] > 0 {
			name, left, right = mirrors[name], right, left
		}
		if name == `=\=` || term.CountVars(left, right)[v] != 1 {
			continue
		}
		if left = exposed(left, v); left != nil && p.known.Covers(left, right) {
			comparisons = append(comparisons, term.New(name, left, right))
		}
	}
	return comparisons
}

// exposed returns an expression with atomField for v, and with that on the left of each sum and
// product. It returns nil if v is under a function that cannot be inverted.
func exposed(t term.Term, v *term.Var) term.Term {
	if t == term.Term(v) {
		return atomField
	}
	pi, args := term.IndicatorOf(t), slices.Clone(term.Args(t))
	i := slices.IndexFunc(args, func(arg term.Term) bool { return term.CountVars(arg)[v] > 0 })
	if !invertible[pi] || i == 1 && pi.Name == term.Slash {
		return nil
	}
	if args[i] = exposed(args[i], v); args[i] == nil {
		return nil
	}
	if i == 1 && pi.Name != term.Minus {
		slices.Reverse(args)
	}
	return pi.Name.Of(args...)
}

func (r *route) comparisons() (all []term.Term) {
	for _, bounded := range r.ranges {
		all = append(all, bounded.comparisons...)
	}
	return all
}

// emitRanges writes the predicate that takes one turn of a route by ranges. A comparison whose
// other values are not plain numbers may wait or raise an error, so then the whole list is tried.
func (o *occurrenceEmitter) emitRanges(level int) {
	p := o.plan.partners[level]
	k, r := p.head.constraint, p.route
	var tests, ranges []term.Term
	for _, v := range term.Vars(r.comparisons()...) {
		tests = append(tests, o.builtin(atomNumber, v))
	}
	for _, bounded := range r.ranges {
		ranges = append(ranges, term.Minus.Of(bounded.field, term.List(bounded.comparisons...)))
	}
	search, cursor := &term.Var{Name: "Search"}, &term.Var{Name: "Cursor"}
	head := o.narrow(level, search, cursor, r.more)
	turn := primBetween.Of(o.storeOf(k), term.Int(k.indexFor(p.key)), atomKey.Of(p.key.values()...), term.List(ranges...), search, cursor, r.more,
		term.IndicatorOf(head).Name)
	if len(tests) > 0 {
		turn = ifThenElse(tests, turn, sequence(
			o.builtin(term.Equals, search, atomSearch.Of(&term.Var{}, cursor, &term.Var{}, &term.Var{})), o.builtin(term.Equals, r.more, term.Nil)))
	}
	o.addClause(head, turn)
}
