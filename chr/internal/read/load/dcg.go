package load

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// translateGrammarRule turns Head --> Body into a clause.
func translateGrammarRule(h *heap.Heap, head, body term.Term) term.Term {
	before, after := &term.Var{}, &term.Var{}
	parts, pushback := term.Match(head, term.Comma, 2)
	if !pushback {
		return term.Neck.Of(nonterminal(head, before, after), translateGrammarBody(h, body, before, after))
	}
	rest := &term.Var{}
	return term.Neck.Of(
		nonterminal(parts[0], before, after),
		term.Comma.Of(translateGrammarBody(h, body, before, rest), translateGrammarBody(h, parts[1], after, rest)))
}

func nonterminal(t, before, after term.Term) term.Term {
	module, t := splitQualifier(t)
	name, args := needCallable(t)
	return qualify(module, name.Of(append(slices.Clip(args), before, after)...))
}

// phrase is a part of a grammar body that waits to be translated. Its goal,
// which describes the list from before to after, goes in *goal.
type phrase struct {
	body, before, after term.Term
	goal                *term.Term
}

func translateGrammarBody(h *heap.Heap, body, before, after term.Term) (goal term.Term) {
	for todo := []phrase{{body, before, after, &goal}}; len(todo) > 0; h.Poll() {
		next := todo[len(todo)-1]
		todo = append(todo[:len(todo)-1], next.translate(h)...)
	}
	return goal
}

// translate does one level, and returns the parts that remain.
func (p phrase) translate(h *heap.Heap) []phrase {
	name, args, _ := term.Callable(p.body)
	// rebuild makes the goal a copy of the construct, for its parts to be filled in.
	rebuild := func(name term.Atom) []term.Term {
		c := &term.Compound{Name: name, Args: slices.Clone(args)}
		*p.goal = c
		return c.Args
	}
	switch {
	case len(args) == 2 && (name == term.Comma || name == term.Arrow || name == term.SoftArrow):
		goals, middle := rebuild(name), &term.Var{}
		return []phrase{{args[1], middle, p.after, &goals[1]}, {args[0], p.before, middle, &goals[0]}}
	case len(args) == 2 && (name == term.Semicolon || name == term.Bar):
		goals := rebuild(term.Semicolon)
		return []phrase{{args[1], p.before, p.after, &goals[1]}, {args[0], p.before, p.after, &goals[0]}}
	case len(args) == 2 && name == term.Colon:
		return []phrase{{args[1], p.before, p.after, &rebuild(name)[1]}}
	case len(args) == 1 && name == term.Not:
		goals := rebuild(name)
		*p.goal = p.consumingNothing(*p.goal)
		return []phrase{{args[0], p.before, &term.Var{}, &goals[0]}}
	}
	*p.goal = p.leaf(h)
	return nil
}

func (p phrase) consumingNothing(goal term.Term) term.Term {
	return term.Comma.Of(goal, term.Equals.Of(p.before, p.after))
}

func (p phrase) leaf(h *heap.Heap) term.Term {
	if text, ok := p.body.(term.String); ok {
		return p.codes(h, string(text))
	}
	switch name, args, _ := term.Callable(p.body); {
	case term.IsVar(p.body):
		return term.New("phrase", p.body, p.before, p.after)
	case p.body == term.Nil || name == term.Cons && len(args) == 2:
		return p.terminals(h, p.body)
	case p.body == term.Curly:
		return p.terminals(h, term.Nil)
	case p.body == term.Cut:
		return p.consumingNothing(term.Cut)
	case name == term.Curly && len(args) == 1:
		return p.consumingNothing(args[0])
	}
	return nonterminal(p.body, p.before, p.after)
}

func (p phrase) terminals(h *heap.Heap, list term.Term) term.Term {
	items, tail := term.Items(list)
	if term.IsVar(tail) {
		return term.Colon.Of(term.System, term.New("append", list, p.after, p.before))
	}
	if tail != term.Nil {
		panic(term.TypeError("list", list))
	}
	rest := p.after
	for _, item := range slices.Backward(items) {
		h.Poll()
		rest = term.Cons.Of(item, rest)
	}
	return term.Equals.Of(p.before, rest)
}

// treeCellBytes is what a list cell takes as a tree.
const treeCellBytes = 80

// codes is terminals for the codes of a string.
func (p phrase) codes(h *heap.Heap, text string) term.Term {
	if int64(len(text))*treeCellBytes > h.Allowance() {
		panic(term.ResourceError("memory"))
	}
	rest := p.after
	for _, r := range slices.Backward([]rune(text)) {
		h.Poll()
		rest = term.Cons.Of(term.Int(r), rest)
	}
	return term.Equals.Of(p.before, rest)
}
