package confluence_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// This file is a naive interpreter that tries all orders. It shares no code with the check.
// A value is its own text: a number, an atom, a variable of the query such as A, or another such as _3.

type goal struct {
	name string
	args []string
}

func (g goal) String() string {
	if len(g.args) == 0 {
		return g.name
	}
	return g.name + "(" + strings.Join(g.args, ", ") + ")"
}

func (g goal) with(value func(string) string) goal {
	args := make([]string, len(g.args))
	for i, arg := range g.args {
		args[i] = value(arg)
	}
	return goal{g.name, args}
}

type rule struct {
	kept               int
	heads, guard, body []goal
}

func isVariable(value string) bool { return value[0] == '_' || 'A' <= value[0] && value[0] <= 'Z' }

type stored struct {
	goal
	id byte
}

type state struct {
	store []stored
	// values has the value of each variable of the query.
	values []string
	// history has a rule's number and then the IDs of its constraints, as bytes.
	history []string
	made    int
}

// search holds what all orders lead to.
type search struct {
	rules   []rule
	results map[string]bool
	// running is true of the states on the way to this one, and false of those that are done.
	running map[string]bool
	// gaveUp is set by an error, a cycle or too many states.
	gaveUp bool
}

func allOrders(rules []rule, query []goal, limit int) *search {
	var s state
	for _, g := range query {
		s.add(g)
		for _, arg := range g.args {
			if isVariable(arg) && !slices.Contains(s.values, arg) {
				s.values = append(s.values, arg)
			}
		}
	}
	x := &search{rules: rules, results: map[string]bool{}, running: map[string]bool{}}
	x.visit(s, limit)
	return x
}

func (s *state) add(g goal) { s.store, s.made = append(s.store, stored{g, byte(s.made)}), s.made+1 }

func (s state) key() string {
	slices.SortStableFunc(s.store, func(a, b stored) int { return cmp.Or(cmp.Compare(a.name, b.name), slices.Compare(a.args, b.args)) })
	var parts []string
	for _, fired := range s.history {
		renumbered := []byte(fired)
		for i, id := range renumbered[1:] {
			renumbered[i+1] = byte(slices.IndexFunc(s.store, func(c stored) bool { return c.id == id }))
		}
		if !slices.Contains(renumbered, 255) {
			parts = append(parts, string(renumbered))
		}
	}
	slices.Sort(parts)
	for _, c := range s.store {
		parts = append(append(parts, c.name), c.args...)
	}
	return strings.Join(append(parts, s.values...), " ")
}

func (x *search) visit(s state, limit int) {
	key := s.key()
	running, seen := x.running[key]
	if x.gaveUp = x.gaveUp || running || len(x.running) > limit || len(s.store) > 10 || s.made > 40; seen || x.gaveUp {
		return
	}
	x.running[key] = true
	fires, raises := false, false
	for number, r := range x.rules {
		var match func(ids []byte, values map[string]string)
		match = func(ids []byte, values map[string]string) {
			if len(ids) < len(r.heads) {
				for _, c := range s.store {
					if head := r.heads[len(ids)]; c.name == head.name && !slices.Contains(ids, c.id) && !x.gaveUp {
						if more := maps.Clone(values); matches(head, c.goal, more) {
							match(append(ids, c.id), more)
						}
					}
				}
				return
			}
			fired := string(append([]byte{byte(number)}, ids...))
			if r.kept == len(ids) && slices.Contains(s.history, fired) {
				return
			}
			for _, g := range r.guard {
				holds, ok := test(g.with(func(arg string) string { return cmp.Or(values[arg], arg) }))
				if raises = raises || !ok; !ok || !holds {
					return
				}
			}
			fires = true
			next := state{slices.Clone(s.store), slices.Clone(s.values), append(slices.Clip(s.history), fired), s.made}
			next.store = slices.DeleteFunc(next.store, func(c stored) bool { return slices.Contains(ids[r.kept:], c.id) })
			if x.run(&next, r.body, values) {
				x.visit(next, limit)
			}
		}
		match(nil, map[string]string{})
	}
	if x.running[key] = false; !fires && raises {
		x.gaveUp = true
	} else if !fires && !x.gaveUp {
		x.results[x.result(s, nil)] = true
	}
}

func matches(head, constraint goal, values map[string]string) bool {
	for i, arg := range head.args {
		if isVariable(arg) && values[arg] == "" {
			values[arg] = constraint.args[i]
		}
		if cmp.Or(values[arg], arg) != constraint.args[i] {
			return false
		}
	}
	return true
}

func test(g goal) (holds, ok bool) {
	a, b := g.args[0], g.args[len(g.args)-1]
	whole, notWhole := strconv.Atoi(a)
	m, notM := strconv.ParseFloat(a, 64)
	n, notN := strconv.ParseFloat(b, 64)
	switch g.name {
	case "==":
		return a == b, true
	case `\==`:
		return a != b, true
	case "var":
		return isVariable(a), true
	case "integer":
		return notWhole == nil, true
	case "even":
		return whole%2 == 0, notWhole == nil
	case "<":
		holds = m < n
	case "=<":
		holds = m <= n
	case `=\=`:
		holds = m != n
	}
	return holds, notM == nil && notN == nil
}

// run runs a body, and reports whether it succeeds.
func (x *search) run(s *state, body []goal, values map[string]string) bool {
	for _, g := range body {
		g = g.with(func(arg string) string {
			if isVariable(arg) && values[arg] == "" {
				values[arg], s.made = fmt.Sprint("_", s.made), s.made+1
			}
			return cmp.Or(values[arg], arg)
		})
		if g.name == "sum" || g.name == "max" {
			m, notM := strconv.Atoi(g.args[1])
			n, notN := strconv.Atoi(g.args[2])
			if notM != nil || notN != nil {
				x.gaveUp = true
				return false
			}
			g = goal{"=", []string{g.args[0], strconv.Itoa(map[string]int{"sum": m + n, "max": max(m, n)}[g.name])}}
		}
		if g.name != "=" && g.name != "fail" {
			s.add(g)
			continue
		}
		if g.name == "fail" || g.args[0] != g.args[1] && !slices.ContainsFunc(g.args, isVariable) {
			x.results["false"] = true
			return false
		}
		// Of two variables, the one that comes first in the alphabet stays.
		from, to := slices.Max(g.args), slices.Min(g.args)
		if !isVariable(from) {
			from, to = to, from
		}
		bind := func(value string) string {
			if value == from {
				return to
			}
			return value
		}
		for i := range s.store {
			s.store[i].goal = s.store[i].with(bind)
		}
		s.values = goal{args: s.values}.with(bind).args
		for name, value := range values {
			values[name] = bind(value)
		}
	}
	return true
}

// result writes a final state, with the numbering of its local variables that gives the least text.
func (x *search) result(s state, numbered []string) (least string) {
	var texts, left []string
	for _, c := range s.store {
		texts = append(texts, c.with(func(arg string) string {
			if i := slices.Index(numbered, arg); i >= 0 {
				return fmt.Sprint("_", i)
			} else if arg[0] == '_' && !slices.Contains(left, arg) {
				left = append(left, arg)
			}
			return arg
		}).String())
	}
	slices.Sort(texts)
	if x.gaveUp = x.gaveUp || len(left) > 4; len(left) == 0 || x.gaveUp {
		return fmt.Sprint(s.values, texts)
	}
	for _, v := range left {
		if text := x.result(s, append(numbered, v)); least == "" || text < least {
			least = text
		}
	}
	return least
}
