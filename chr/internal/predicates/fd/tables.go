package fd

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file has the constraints that choose from a list, or compare two.

func (s *solver) postElement(a []word) bool {
	index, value, xs := s.needOperand(a[0]), s.needOperand(a[2]), s.operandsIn(a[1])
	if index.IsInt() {
		return index.Int() >= 1 && index.Int() <= int64(len(xs)) && s.equate(value, xs[index.Int()-1])
	}
	s.items = slices.Insert(xs, 0, index, value)
	s.post(kindElement, onDomain, s.items...)
	return true
}

func (s *solver) element(p propagator) bool {
	o := s.operands(p)
	xs := o[2:]
	if s.settled = p; !s.narrow(o[0], span{one, heap.Int(int64(len(xs)))}) {
		return false
	}
	index, st := s.look(o[0])
	if st == 0 {
		return s.kill(p) && s.equate(o[1], xs[index.Int()-1])
	}
	s.values = s.appendValues(s.values[:0], index)
	possible, u := s.values[:0], s.supportOf(index, st)
	for _, i := range s.values {
		if s.overlaps(o[1], xs[i.Int()-1], zero) {
			possible = append(possible, i)
			u.allow(i)
		}
	}
	if len(possible) < len(s.values) && !u.keep() {
		return false
	}
	value, st := s.look(o[1])
	if st == 0 {
		return true
	}
	u = s.supportOf(value, st)
	for _, i := range possible {
		u.allow(xs[i.Int()-1])
	}
	return u.keep()
}

var atomRows, atomRow = term.Intern("rows"), term.Intern("row")

func (s *solver) postTables(a []word) bool {
	tuples, rows := s.Items(a[0]), s.Items(a[1])
	for i, row := range rows {
		values := s.itemsIn(row)
		for _, value := range values {
			s.needInteger(value)
		}
		rows[i] = s.NewStruct(atomRow, values...)
	}
	var table word
	for _, tuple := range tuples {
		xs := s.operandsIn(tuple)
		// Tuples of one length share their table until each has dropped a row.
		if table == 0 || len(s.Args(s.Arg(table, 0))) != len(xs) {
			fitting := slices.DeleteFunc(slices.Clone(rows), func(row word) bool { return len(s.Args(row)) != len(xs) })
			if len(fitting) == 0 {
				return false
			}
			table = s.NewStruct(atomRows, fitting...)
		}
		s.items = slices.Insert(xs, 0, table)
		s.post(kindTable, onDomain, s.items...)
	}
	return true
}

func (s *solver) table(p propagator) bool {
	o := s.operands(p)
	all, open := s.Args(o[0]), 0
	s.values = append(s.values[:0], all...)
	rows := s.values
	for column, x := range o[1:] {
		x, st := s.look(x)
		c, kept := s.Cells, rows[:0]
		for _, row := range rows {
			if value := c[row.Addr()+1+column]; st == 0 && s.same(x, value) || st != 0 && s.has(st, value) {
				kept = append(kept, row)
			}
		}
		if s.Poll(); len(kept) == 0 {
			return false
		}
		if rows = kept; st != 0 {
			open++
		}
	}
	if open <= 1 {
		s.kill(p)
	} else if len(rows) < len(all) {
		s.Assign(p+propagatorOperands, s.NewStruct(atomRows, rows...))
	}
	s.settled = p
	for column, x := range o[1:] {
		if x, st := s.look(x); st != 0 {
			u := s.supportOf(x, st)
			for _, row := range rows {
				u.allow(s.Cells[row.Addr()+1+column])
			}
			if !u.keep() {
				return false
			}
		}
	}
	return true
}

// lex orders the first pair that can differ, and strictly if the later ones would be in the wrong order.
func (s *solver) lex(p propagator) bool {
	o := s.operands(p)
	for len(o) > 0 && s.Compare(s.Deref(o[0]), s.Deref(o[1])) == 0 {
		o = o[2:]
	}
	if len(o) == 0 || s.less(s.bounds(o[0]).hi, s.bounds(o[1]).lo) {
		return s.kill(p)
	}
	gap := zero
	for rest := o[2:]; len(rest) > 0; rest = rest[2:] {
		if order := s.compare(s.bounds(rest[0]).lo, s.bounds(rest[1]).hi); order != 0 && s.Deref(rest[0]) != s.Deref(rest[1]) {
			gap = truthOf(order > 0)
			break
		}
	}
	return s.narrow(o[0], span{inf, s.sub(s.bounds(o[1]).hi, gap)}) && s.narrow(o[1], span{s.add(s.bounds(o[0]).lo, gap), sup})
}
