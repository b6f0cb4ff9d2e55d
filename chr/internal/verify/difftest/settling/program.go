// Package settling writes random programs with priorities, absences and derived constraints, and
// judges what they do by a model that derives everything from scratch at each step.
//
// An ordinary constraint has two small integers and an identity, as in a(0, 2, 17). A derived one
// has only the integers. Each firing prints its rule and its constraints.
package settling

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// The first kinds are ordinary, and the others derived.
const (
	kindNames = "abcpqr"
	ordinary  = 3
	values    = 3
)

// A place is an argument in a rule: a value, or from values on a variable.
type place int

const variables = 6

func (p place) String() string {
	if p < values {
		return fmt.Sprint(int(p))
	}
	return string("XYZWLM"[p-values])
}

type pattern struct {
	kind      int
	args      [2]place
	isRemoved bool
}

func (p pattern) text(identity string) string {
	if p.kind >= ordinary {
		return fmt.Sprintf("%c(%v, %v)", kindNames[p.kind], p.args[0], p.args[1])
	}
	return fmt.Sprintf("%c(%v, %v, %s)", kindNames[p.kind], p.args[0], p.args[1], identity)
}

type test struct {
	left, right place
	name        string
}

// query is some constraints, and tests on them.
type query struct {
	heads []pattern
	tests []test
}

func (q query) testTexts() (texts []string) {
	for _, t := range q.tests {
		texts = append(texts, fmt.Sprint(t.left, " ", t.name, " ", t.right))
	}
	return texts
}

type rule struct {
	query
	absences []query
	// A deriving rule has a conclusion. If it shifts, the second argument of that is one more, modulo values.
	conclusion *pattern
	shifts     bool
	// The priority, if the rule has one, is base plus a weight times each argument of each head.
	hasPriority bool
	base        int
	weights     [][2]int
}

// Program is the rules of one version.
type Program struct {
	// watching are the rules that print, and are the same in each version.
	watching, deriving []rule
}

// Author writes programs and what is to be done with them.
type Author struct{ *rand.Rand }

// query draws kinds below one bound, and variables below another.
func (a Author) query(heads, kinds, vars int, known []place) (q query, _ []place) {
	for range heads {
		p := pattern{kind: a.IntN(kinds)}
		for i := range p.args {
			if p.args[i] = place(values + a.IntN(vars)); a.IntN(8) == 0 {
				p.args[i] = place(a.IntN(values))
			} else if vars == variables && p.args[i] < values+4 && !slices.Contains(known, p.args[i]) {
				p.args[i] = values + 4
			}
			known = append(known, p.args[i])
		}
		q.heads = append(q.heads, p)
	}
	if a.IntN(3) == 0 {
		q.tests = []test{{known[a.IntN(len(known))], known[a.IntN(len(known))], []string{"<", "=<", `\==`, "=:="}[a.IntN(4)]}}
	}
	return q, known
}

// rule has heads of the kinds below one bound, and absences of those below another.
func (a Author) rule(kinds, absentKinds int) (r rule, known []place) {
	r.query, known = a.query(1+a.IntN(5)/2, kinds, 4, nil)
	for a.IntN(3) == 0 && len(r.absences) < 2 {
		absence, _ := a.query(1+a.IntN(4)/3, absentKinds, variables, slices.Clone(known))
		r.absences = append(r.absences, absence)
	}
	return r, known
}

// Program returns a first version.
func (a Author) Program() (p Program) {
	for range a.IntN(5) {
		r, _ := a.rule(len(kindNames), len(kindNames))
		if r.hasPriority = a.IntN(3) > 0; r.hasPriority {
			r.base, r.weights = a.IntN(3), make([][2]int, len(r.heads))
			for range a.IntN(7) / 2 {
				r.weights[a.IntN(len(r.heads))][a.IntN(2)] = []int{1, -1, 2}[a.IntN(3)]
			}
			for i := len(r.heads) - 1; i >= 0 && r.heads[i].kind < ordinary && a.IntN(2) == 0; i-- {
				r.heads[i].isRemoved = true
			}
		}
		p.watching = append(p.watching, r)
	}
	return a.Revise(p)
}

// Revise returns a version with other deriving rules.
func (a Author) Revise(p Program) Program {
	// The kinds from each bound on are in a higher layer than those below it.
	bounds := [][]int{{3, 3, 3}, {3, 4, 5}, {3, 3, 5}, {3, 4, 4}}[a.IntN(4)]
	p.deriving = nil
	for range a.IntN(7) {
		kind := ordinary + a.IntN(len(bounds))
		end := kind + 1
		for end < len(kindNames) && bounds[end-ordinary] == bounds[kind-ordinary] {
			end++
		}
		r, known := a.rule(end, bounds[kind-ordinary])
		r.conclusion, r.shifts = &pattern{kind: kind, args: [2]place{known[a.IntN(len(known))], known[a.IntN(len(known))]}}, a.IntN(4) == 0
		p.deriving = append(p.deriving, r)
	}
	return p
}

func (p Program) String() string {
	text := `:- use_module(library(chr)).
:- style_check(-singleton).
:- chr_constraint a/3, b/3, c/3, drop/1, batch/1.
:- chr_derived p/2, q/2, r/2.
batch(Goals) <=> maplist(step, Goals), writeln(done).
step(Goal) :- writeln(step), call(Goal).
drop(I), a(_, _, I) <=> true.
drop(I), b(_, _, I) <=> true.
drop(I), c(_, _, I) <=> true.
drop(_) <=> true.
`
	for number, r := range slices.Concat(p.watching, p.deriving) {
		text += r.text(number)
	}
	return text
}

func (r rule) text(number int) string {
	var kept, removed, shown []string
	for i, h := range r.heads {
		identity := fmt.Sprint("I", i)
		if h.isRemoved {
			removed = append(removed, h.text(identity))
		} else {
			kept = append(kept, h.text(identity))
		}
		shown = append(shown, h.text(identity))
	}
	for _, absence := range r.absences {
		var parts []string
		for _, h := range absence.heads {
			parts = append(parts, h.text("_"))
		}
		kept = append(kept, `\+ (`+strings.Join(append(parts, absence.testTexts()...), ", ")+")")
	}
	heads := strings.Join(kept, ", ") + " ==>"
	if len(removed) > 0 {
		heads = strings.TrimPrefix(strings.Join(kept, ", ")+` \ `, ` \ `) + strings.Join(removed, ", ") + " <=>"
	}
	body := fmt.Sprintf("writeln(%d:[%s])", number, strings.Join(shown, ", "))
	if c := r.conclusion; c != nil && r.shifts {
		body = fmt.Sprintf("N is (%v+1) mod %d, %c(%v, N)", c.args[1], values, kindNames[c.kind], c.args[0])
	} else if c != nil {
		body = c.text("")
	} else if r.hasPriority {
		body += fmt.Sprint(" pragma priority(", r.base)
		for i, weights := range r.weights {
			var terms []string
			for j, weight := range weights {
				if weight != 0 {
					terms = append(terms, fmt.Sprintf("%d*%v", weight, r.heads[i].args[j]))
				}
			}
			if len(terms) > 0 {
				body += " + (" + strings.Join(terms, " + ") + ")"
			}
		}
		body += ")"
	}
	return fmt.Sprintf("r%d @ %s %s | %s.\n", number, heads, strings.Join(append(r.testTexts(), "true"), ", "), body)
}
