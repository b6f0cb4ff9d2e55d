package rrru

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// These vary a sample of any class, in the ways that would show a goal that runs early, twice
// or not at all.

func (g *generator) varied(s sample) sample {
	if !s.needsCHR && g.chance(2) {
		s = g.asClauses(s)
	}
	for !s.isFixed && g.chance(2) {
		s.rules = g.twisted(s.rules, s.areClauses)
	}
	for i := range s.rules {
		if s.areClauses && !s.isFixed && g.chance(2) {
			s.rules[i] = parseRule(s.rules[i]).withResultsInHead().String()
		}
	}
	usual := s.goals
	// The deepest goal is the last before the odd ones, so later goals are picked more often.
	pick := func() string { return usual[max(g.IntN(len(usual)), g.IntN(len(usual)))] }
	for _, ways := range []string{"answered", "watched", "watched", "aliased", "aliased, watched", "hollowed, watched",
		"answered, hollowed, watched", "answered, hollowed, hollowed, aliased, watched"} {
		s.goals = append(s.goals, fmt.Sprintf("disguised([%s], %d, (%s))", ways, g.IntN(1000), pick()))
	}
	s.goals = append(s.goals, fmt.Sprintf("forall(between(1, %d, _), ignore((%s))), %s", 1+g.IntN(150), usual[g.IntN(4)], pick()))
	return s
}

// ruleText is a rule or a clause. The neck of a rule includes its guard.
type ruleText struct {
	head, neck string
	goals      []string
}

var necks = regexp.MustCompile(` :- | (<=>|==>) (.* \| )?`)

func parseRule(rule string) ruleText {
	at := necks.FindStringIndex(rule)
	return ruleText{rule[:at[0]], rule[at[0]:at[1]], outermost(strings.TrimSuffix(rule[at[1]:], "."))}
}

func (r ruleText) String() string { return r.head + r.neck + and(r.goals) + "." }

// outermost splits a text at the commas that are in no brackets.
func outermost(text string) (parts []string) {
	depth, start := 0, 0
	for i, c := range text + "," {
		switch {
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case c == ',' && depth == 0:
			parts, start = append(parts, strings.TrimSpace(text[start:i])), i+1
		}
	}
	return slices.DeleteFunc(parts, func(part string) bool { return part == "true" })
}

var (
	variable      = regexp.MustCompile(`\b[A-Z]\w*`)
	recursiveCall = regexp.MustCompile(`\b[pqr]\(`)
)

// withResultsInHead writes p(0, R) :- R = 1 as p(0, 1).
func (r ruleText) withResultsInHead() ruleText {
	for i, goal := range slices.Backward(r.goals) {
		name, value, _ := strings.Cut(goal, " = ")
		uses := slices.DeleteFunc(variable.FindAllString(r.String(), -1), func(v string) bool { return v != name })
		if len(uses) == 2 && slices.Contains(variable.FindAllString(r.head, -1), name) {
			r.head, r.goals = regexp.MustCompile(`\b`+name+`\b`).ReplaceAllString(r.head, value), slices.Delete(r.goals, i, i+1)
		}
	}
	return r
}

// twisted changes one of the rules, or adds a variant of it.
func (g *generator) twisted(rules []string, areClauses bool) []string {
	i := g.IntN(len(rules))
	r := parseRule(rules[i])
	call, cut := slices.IndexFunc(r.goals, recursiveCall.MatchString), "true"
	if areClauses {
		cut = "!"
	}
	// Changes come after the recursive call, and look at its variables.
	at, subject := call+1+g.IntN(len(r.goals)-call), r.head
	if call >= 0 {
		subject = r.goals[call]
	}
	v := g.one(append(variable.FindAllString(subject, -1), "_")...)
	test := g.one("integer", "nonvar", "is_list", "\\+ atom", "\\+ float", "var") + "(" + v + ")"
	switch kind := g.IntN(6); {
	case call >= 0 && kind < 4:
		r.goals = slices.Insert(r.goals, at, g.one(cut, cut, test+", "+cut, test+", "+cut, test, "( "+test+" -> true ; write(odd) )"))
	case call >= 0 && kind == 4:
		r.goals = []string{"( " + and(r.goals[:at], []string{g.one("true", test)}) + g.one(" -> ", " -> ", " *-> ") + and(r.goals[at:]) + g.one(" )", " ; "+v+" = else )")}
	case call >= 0: // A rule that never applies, or that takes over when this one fails.
		r.goals = []string{g.one(v+" = early, 0 > 1", v+" = late", "write(tried), fail", v+" == never", test+", "+cut+", "+v+" = 7")}
		if !areClauses {
			r.neck, r.goals = " <=> "+g.one(v+" == never", v+" = never", "write(g), fail")+" | ", nil
		}
		return slices.Insert(rules, g.IntN(len(rules)+1), r.String())
	case kind == 0: // A second base case.
		r.goals = append(slices.DeleteFunc(r.goals, func(goal string) bool { return goal == "!" || strings.HasPrefix(goal, v+" = ") }), v+" = "+g.one("unknown", "2", "[]", "[z|_]"))
		return slices.Insert(rules, i+g.IntN(2), r.String())
	default:
		r.goals = slices.Insert(r.goals, at, g.one("write(b)", "( true ; write(again) )", "member(_, [1,2])", "( true ; spin )", "seen", test,
			"( "+v+" = first ; true )", "freeze("+v+", write(thawed))", "shown("+v+")", g.one("fail", "throw(base)")))
	}
	rules[i] = r.String()
	return rules
}
