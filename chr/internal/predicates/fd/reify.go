package fd

import (
	"math/bits"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file gives constraints a truth, 0 or 1, and connects truths.

type connective struct {
	functor word
	// table has bit 2*P+Q set if the connective holds for P and Q.
	table int64
}

const (
	and = iota
	or
	xor
	implies
	follows
	equivalent
	not
)

var connectives = [...]connective{
	and: {functor(`#/\`, 2), 0b1000}, or: {functor(`#\/`, 2), 0b1110}, xor: {functor(`#\`, 2), 0b0110},
	implies: {functor("#==>", 2), 0b1011}, follows: {functor("#<==", 2), 0b1101}, equivalent: {functor("#<==>", 2), 0b1001},
	not: {functor(`#\`, 1), 0b0011},
}

var (
	inFunctor, tuplesFunctor = functor("in", 2), functor("tuples_in", 2)
	inSetFunctor, setFunctor = functor("in_set", 2), functor("fdset", 1)
)

// claim says that a constraint has a truth.
type claim struct{ constraint, truth word }

func (s *solver) newTruth() word {
	v, st := s.look(s.NewVar())
	s.Fill(st+stateMin, zero)
	s.Fill(st+stateMax, one)
	return v
}

// holds posts a constraint that may have connectives.
func (s *solver) holds(constraint word) bool {
	s.claimed = constraint
	for s.claims = append(s.claims[:0], claim{constraint, one}); len(s.claims) > 0; {
		s.takeStep(constraint, len(s.claims))
		c := s.claims[len(s.claims)-1]
		if s.claims = s.claims[:len(s.claims)-1]; !s.reify(s.Deref(c.constraint), s.Deref(c.truth)) {
			return false
		}
	}
	return true
}

// asTruth returns the variable or the integer if a term is a plain truth, such as B or 1. For a constraint it returns 0.
func (s *solver) asTruth(w word) word {
	switch {
	case w.IsVar():
		return s.unwrapped(w)
	case w == zero || w == one:
		return w
	case w.IsStruct() && slices.Contains(wrappers[:], s.FunctorOf(w)):
		return s.needOperand(s.Arg(w, 0))
	}
	return 0
}

var truths = span{zero, one}

func (s *solver) reify(constraint, truth word) bool {
	if w := s.asTruth(constraint); w != 0 {
		return s.narrow(w, truths) && s.equate(w, truth)
	}
	var functor word
	if constraint.IsStruct() {
		functor = s.FunctorOf(constraint)
	}
	if rel := relationOf(functor); rel != nil {
		return s.relate(rel, s.Arg(constraint, 0), s.Arg(constraint, 1), truth)
	}
	if other := s.rewritten(constraint, functor); other != 0 {
		s.claims = append(s.claims, claim{other, truth})
		return true
	}
	if functor == inFunctor {
		x, set := s.needOperand(s.Arg(constraint, 0)), s.readDomain(s.Arg(constraint, 1))
		if len(set) == 0 {
			return s.fix(truth, zero)
		}
		s.post(kindIn, onDomain, truth, x, s.newSpans(set))
		return true
	}
	c := slices.IndexFunc(connectives[:], func(c connective) bool { return c.functor == functor })
	if c < 0 {
		panic(s.DomainError("clpfd_reifiable_expression", constraint))
	}
	p, q := s.Arg(constraint, 0), zero
	if c != not {
		q = s.Arg(constraint, 1)
	}
	switch {
	case c == not && !truth.IsVar():
		s.claims = append(s.claims, claim{p, truthOf(truth == zero)})
	case c == and && truth == one, c == or && truth == zero:
		s.claims = append(s.claims, claim{q, truth}, claim{p, truth})
	case c == equivalent && truth == one:
		if s.asTruth(q) != 0 {
			p, q = q, p
		}
		p = s.truthFor(p)
		s.claims = append(s.claims, claim{q, p})
		return s.narrow(p, truths)
	default:
		q, p = s.truthFor(q), s.truthFor(p)
		s.postLogic(c, truth, p, q)
		return s.narrow(p, truths) && s.narrow(q, truths)
	}
	return true
}

// rewritten returns a constraint that says the same in simpler words, or 0.
func (s *solver) rewritten(constraint, functor word) word {
	switch functor {
	case connectives[or].functor:
		return s.asMembership(constraint)
	case inSetFunctor:
		set := s.Arg(constraint, 1)
		if set.IsVar() {
			panic(term.InstantiationError())
		} else if !s.HasFunctor(set, setFunctor) {
			panic(s.TypeError("fdset", set))
		}
		return s.build(inFunctor, s.Arg(constraint, 0), s.joined(unionFunctor, s.build(rangeFunctor, one, zero), s.Items(s.Arg(set, 0))))
	case tuplesFunctor:
		tuples, rows := s.Items(s.Arg(constraint, 0)), s.Items(s.Arg(constraint, 1))
		for i, tuple := range tuples {
			tuples[i] = s.isOneOf(slices.Clone(s.operandsIn(tuple)), rows)
		}
		return s.joined(connectives[and].functor, one, tuples)
	}
	return 0
}

// joined puts an operator between some terms, or returns ifNone.
func (s *solver) joined(operator, ifNone word, terms []word) word {
	if len(terms) == 0 {
		return ifNone
	}
	whole := terms[0]
	for _, t := range terms[1:] {
		whole = s.build(operator, whole, t)
	}
	return whole
}

// isOneOf returns the constraint that a tuple equals a row of a table.
func (s *solver) isOneOf(tuple, rows []word) word {
	var cases []word
	for _, row := range rows {
		if s.Poll(); len(s.itemsIn(row)) == len(tuple) {
			for i, value := range s.items {
				s.items[i] = s.build(equalFunctor, s.wrapped(tuple[i]), s.needInteger(value))
			}
			cases = append(cases, s.joined(connectives[and].functor, one, s.items))
		}
	}
	return s.joined(connectives[or].functor, zero, cases)
}

// asMembership turns X #= 1 #\/ X #= 3 into X in 1 \/ 3, which narrows X at once. It returns 0 for
// any other disjunction.
func (s *solver) asMembership(disjunction word) word {
	var x word
	s.items, s.values = s.items[:0], append(s.values[:0], disjunction)
	for len(s.values) > 0 {
		s.takeStep(s.claimed, len(s.values)+len(s.items))
		part := s.Deref(s.values[len(s.values)-1])
		if s.values = s.values[:len(s.values)-1]; s.HasFunctor(part, connectives[or].functor) {
			s.values = append(s.values, s.Args(part)...)
			continue
		} else if !s.HasFunctor(part, equalFunctor) {
			return 0
		}
		v, value := s.Arg(part, 0), s.Arg(part, 1)
		if !v.IsVar() {
			v, value = value, v
		}
		if !v.IsVar() || !s.IsInteger(value) || x != 0 && v != x {
			return 0
		}
		x, s.items = s.unwrapped(v), append(s.items, value)
	}
	return s.build(inFunctor, x, s.joined(unionFunctor, 0, s.items))
}

// truthFor returns the truth of a constraint, which is posted later.
func (s *solver) truthFor(constraint word) word {
	truth := s.asTruth(constraint)
	if truth == 0 {
		truth = s.newTruth()
		s.claims = append(s.claims, claim{constraint, truth})
	}
	return truth
}

func (s *solver) postLogic(connective int, truth, p, q word) {
	s.post(kindLogic, onValue, truth, p, q, heap.Int(connectives[connective].table))
}

// logic strikes out the rows of a truth table that contradict what is known, and fixes each
// operand that is the same in all the others. It ends once every combination left is allowed.
func (s *solver) logic(p propagator) bool {
	o := s.operands(p)
	// Each mask has the bits of the table in which one operand is 1.
	masks, rows, unknown := [3]int64{o[3].Int(), 0b1100, 0b1010}, int64(0b1111), 0
	for i, mask := range masks {
		switch w := s.Deref(o[i]); {
		case w.IsVar():
		case w == one:
			rows &= mask
		default:
			rows &^= mask
		}
	}
	if s.Deref(o[1]) == s.Deref(o[2]) {
		rows &= 0b1001
	}
	for i, mask := range masks {
		switch {
		case !s.Deref(o[i]).IsVar():
		case rows&mask != 0 && rows&^mask != 0:
			unknown++
		case !s.fix(o[i], truthOf(rows&mask != 0)):
			return false
		}
	}
	return rows != 0 && (bits.OnesCount64(uint64(rows)) < 1<<unknown || s.kill(p))
}

func (s *solver) spansIn(holes word) []span {
	s.given = s.given[:0]
	for ends := s.Args(holes); len(ends) > 0; ends = ends[2:] {
		s.given = append(s.given, span{ends[0], ends[1]})
	}
	return s.given
}

func (s *solver) membership(p propagator) bool {
	o := s.operands(p)
	truth, x, set := s.Deref(o[0]), o[1], s.spansIn(o[2])
	switch truth {
	case one:
		return s.kill(p) && s.restrict(x, set)
	case zero:
		s.given = s.appendComplement(set, set)
		return s.kill(p) && s.restrict(x, s.given[len(set):])
	}
	common, all := s.intersect(x, set)
	return !all && len(common) > 0 || s.decide(p, truth, all)
}
