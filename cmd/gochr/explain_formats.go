package main

import (
	"fmt"
	"strings"

	"github.com/gochr/gochr/chr"
)

// This file writes an explanation as text, as JSON and as a graph.

func (e *explanation) text() string {
	if e.failure != nil {
		return "false.\n\n" + strings.TrimPrefix(e.failure.Error(), chr.ErrNoSolutions.Error()+": ")
	} else if e.answer == nil {
		return "false.\n\nno rule failed: the goal failed outside the rules"
	}
	parts := []string{textFormat{}.success(*e.answer)}
	if len(e.constraints) > 0 {
		parts = append(parts, e.constraints.String())
	}
	for _, miss := range e.misses {
		text := fmt.Sprintf("rule %s (%s:%d) did not fire", miss.Rule, miss.Pos.File, miss.Pos.Line)
		if len(miss.Matched) > 0 {
			text += "\n  nearest match: " + strings.Join(miss.Matched, ", ")
		}
		parts = append(parts, text+"\n  "+miss.Reason)
	}
	return strings.Join(append(parts, e.notes...), "\n\n")
}

// graph numbers derivations from 0, each once.
type graph struct {
	nodes   chr.Derivations
	numbers map[*chr.Derivation]int
}

func (e *explanation) graph() *graph {
	g := &graph{numbers: map[*chr.Derivation]int{}}
	if g.number(e.constraints); e.failure != nil {
		g.number(append(chr.Derivations{e.failure.Goal}, e.failure.Wakers...))
	}
	for i := 0; i < len(g.nodes); i++ {
		g.number(g.nodes[i].Premises)
	}
	return g
}

// number adds those that are new, and returns the numbers of all.
func (g *graph) number(all chr.Derivations) []int {
	numbers := make([]int, len(all))
	for i, d := range all {
		if _, known := g.numbers[d]; !known {
			g.numbers[d], g.nodes = len(g.nodes), append(g.nodes, d)
		}
		numbers[i] = g.numbers[d]
	}
	return numbers
}

// json is flat, since premises are shared, and a chain of them may be deeper than a reader allows.
func (e *explanation) json() string {
	type place struct {
		Rule string `json:"rule"`
		File string `json:"file,omitempty"`
		Line int    `json:"line,omitempty"`
	}
	type node struct {
		Constraint string `json:"constraint"`
		place
		Premises   []int `json:"premises"`
		Removed    bool  `json:"removed,omitempty"`
		Absent     bool  `json:"absent,omitempty"`
		Incomplete bool  `json:"incomplete,omitempty"`
	}
	type miss struct {
		place
		Matched []string `json:"matched"`
		Reason  string   `json:"reason"`
	}
	type failure struct {
		Goal   int   `json:"goal"`
		Wakers []int `json:"wakers"`
	}
	g := e.graph()
	record := struct {
		Status      string       `json:"status"`
		Bindings    jsonBindings `json:"bindings"`
		Constraints []int        `json:"constraints"`
		Failure     *failure     `json:"failure,omitempty"`
		Nodes       []node       `json:"nodes"`
		Misses      []miss       `json:"misses"`
	}{Status: "failure", Constraints: g.number(e.constraints), Nodes: []node{}, Misses: []miss{}}
	if e.answer != nil {
		record.Status, record.Bindings = "success", e.answer.Bindings
	} else if e.failure != nil {
		record.Failure = &failure{g.numbers[e.failure.Goal], g.number(e.failure.Wakers)}
	}
	for _, d := range g.nodes {
		record.Nodes = append(record.Nodes, node{d.Text, place{d.Rule, d.Pos.File, d.Pos.Line}, g.number(d.Premises), d.Removed, d.Absent, d.Incomplete})
	}
	for _, m := range e.misses {
		record.Misses = append(record.Misses, miss{place{m.Rule, m.Pos.File, m.Pos.Line}, append([]string{}, m.Matched...), m.Reason})
	}
	return jsonText(record)
}

var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`)

// dot draws an arrow, labelled with the rule, from each premise to what followed from it.
func (e *explanation) dot() string {
	var text strings.Builder
	text.WriteString("digraph derivation {\n  node [shape=box];\n")
	g := e.graph()
	for i, d := range g.nodes {
		style := ""
		switch {
		case e.failure != nil && d == e.failure.Goal:
			style = ", color=red"
		case d.Absent:
			style = ", style=dotted"
		case d.Removed:
			style = ", style=dashed"
		}
		fmt.Fprintf(&text, "  n%d [label=\"%s\"%s];\n", i, dotEscapes.Replace(d.Text), style)
		for _, premise := range g.number(d.Premises) {
			fmt.Fprintf(&text, "  n%d -> n%d [label=\"%s\"];\n", premise, i, dotEscapes.Replace(d.Rule))
		}
	}
	if e.failure != nil {
		for _, waker := range g.number(e.failure.Wakers) {
			fmt.Fprintf(&text, "  n%d -> n%d [label=\"wakes\", style=dashed];\n", waker, g.numbers[e.failure.Goal])
		}
	}
	for i, miss := range e.misses {
		fmt.Fprintf(&text, "  miss%d [shape=note, label=\"%s\"];\n", i, dotEscapes.Replace("rule "+miss.Rule+" did not fire:\n"+miss.Reason))
	}
	return text.String() + "}"
}
