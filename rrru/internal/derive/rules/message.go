package rules

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gochr/gochr/internal/term"
)

// Message is a text with a ~w for each of Args.
type Message struct {
	Format string
	Args   []Term
	// Blames, unless nil, picks out the part of an expression that the message is about. The
	// algebra does not know where that was written, so package why looks for it.
	Blames func(expression Term) bool
	// NoLoss is set if the message says that there is nothing to gain.
	NoLoss bool
}

// Because returns a Message.
func Because(format string, args ...Term) *Message { return &Message{Format: format, Args: args} }

// Blaming returns a Message about a goal, the ~w, that evaluates a certain kind of expression.
func Blaming(format string, blames func(expression Term) bool) *Message {
	return &Message{Format: format, Blames: blames}
}

// Refusal is the reason why some class of recursion does not take a rule.
type Refusal struct {
	// Rule is nil if the reason is that of them all.
	Rule *Rule
	Why  *Message
}

// Warn records the first reason why a rule runs plain. A nil rule means them all.
func (r *Recursion) Warn(rule *Rule, why *Message) {
	// The rule may be a reworded copy of the program's own.
	if i := slices.IndexFunc(r.Rules, func(own *Rule) bool { return rule != nil && own.Origin == rule.Origin }); i >= 0 && !slices.Contains(r.Rules, rule) {
		rule = r.Rules[i]
	}
	if !slices.ContainsFunc(r.Refusals, func(earlier Refusal) bool { return earlier.Rule == rule }) {
		r.Refusals = append(r.Refusals, Refusal{rule, why})
	}
}

// Say writes a message out.
func (p *Program) Say(m *Message) string {
	var text strings.Builder
	for i, words := range strings.Split(m.Format, "~w") {
		if i > 0 {
			text.WriteString(p.Quote(m.Args[i-1]))
		}
		text.WriteString(words)
	}
	return text.String()
}

// infixGoals would be hard to tell from the sentence around them.
var infixGoals = KeySet(`is/2 =:=/2 =\=/2 </2 >/2 =</2 >=/2 =/2 \=/2 ==/2 \==/2 @</2 @>/2 @=</2 @>=/2 =../2 ;/2 ,/2`)

// Quote writes a term for a message. A long one is cut short.
func (p *Program) Quote(t Term) string {
	const nodes = 32
	text := p.Text(term.Substitute(term.Abridge(t, nodes), func(v *term.Var) Term {
		if v.Name == "" {
			return &term.Var{Name: "_"}
		}
		return v
	}))
	if infixGoals[term.Key(t)] {
		return "`" + text + "`"
	}
	return text
}

// nameVariables gives a letter to each variable that occurs twice and has no name, such as
// those that a grammar rule passes its list in.
func nameVariables(clause Term) {
	vars := term.Occurrences(clause)
	if !slices.ContainsFunc(vars, func(v *term.Var) bool { return v.Name == "" }) {
		return
	}
	counts, taken, next := term.CountVars(clause), map[string]bool{}, 0
	for _, v := range vars {
		taken[v.Name] = true
	}
	for _, v := range vars {
		for ; v.Name == "" && counts[v] > 1; next++ {
			if name := string(rune('A'+next%26)) + strings.TrimLeft(strconv.Itoa(next/26), "0"); !taken[name] {
				v.Name = name
			}
		}
	}
}
