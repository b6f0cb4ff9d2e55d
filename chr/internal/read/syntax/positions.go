package syntax

import (
	"slices"
	"unicode/utf8"

	"github.com/gochr/gochr/internal/term"
)

// Positions returns what the option subterm_positions of read_term/2 gives for the first
// clause of a text. first is the number of characters that came before the text.
func Positions(text string, options Options, first int) term.Term {
	p := &parser{withLayout: true, stopOptional: true}
	p.text, p.ops, p.atoms, p.host = text, options.Ops, options.Atoms, options.Host
	p.startClause()
	d := placer{lexer: &p.lexer, characters: make([]term.Int, len(text)+1)}
	for i := range len(text) {
		if d.characters[i+1] = d.characters[i]; utf8.RuneStart(text[i]) {
			d.characters[i+1]++
		}
	}
	d.first = term.Int(first)
	if p.advance(); p.parse() == nil {
		return term.Minus.Of(d.at(len(text)), d.at(len(text)))
	}
	var whole term.Term
	for d.later(&whole, p.operands[0].term, p.operands[0].layout); len(d.todo) > 0; {
		next := d.todo[len(d.todo)-1]
		d.todo = d.todo[:len(d.todo)-1]
		*next.result = d.describe(next.term, next.layout)
	}
	return whole
}

// placer turns a layout into a term. It scans again the tokens that a layout leaves out.
type placer struct {
	*lexer
	// characters has, for each byte offset, how many characters come before it.
	characters []term.Int
	first      term.Int
	todo       []placement
}

type placement struct {
	result *term.Term
	term   term.Term
	layout *term.Layout
}

func (d *placer) later(result *term.Term, t term.Term, layout *term.Layout) {
	d.todo = append(d.todo, placement{result, t, layout})
}

func (d *placer) at(offset int) term.Term { return d.first + d.characters[offset] }

func (d *placer) tokenFrom(offset int) token {
	d.pos = offset
	d.next()
	return d.tok
}

// ending returns name(parts..., Position), where Position is that of t.
func (d *placer) ending(t term.Term, layout *term.Layout, name string, parts ...term.Term) term.Term {
	c := term.New(name, append(parts, nil)...)
	d.later(&term.Args(c)[len(parts)], t, layout)
	return c
}

// list returns the list of the positions of terms.
func (d *placer) list(terms []term.Term, layouts []*term.Layout) term.Term {
	list := term.Term(term.Nil)
	for i, t := range slices.Backward(terms) {
		list = term.Cons.Of(nil, list)
		d.later(&term.Args(list)[0], t, layouts[i])
	}
	return list
}

func (d *placer) describe(t term.Term, l *term.Layout) term.Term {
	from, to, args := d.at(l.Start), d.at(l.End), term.Args(t)
	switch name := d.tokenFrom(l.Name); {
	case l.Inner != nil:
		return d.ending(t, l.Inner, "parentheses_term_position", from, to)
	case l.Args == nil && (d.text[l.Start] == '"' || d.text[l.Start] == '`'):
		return term.New("string_position", from, to)
	case l.Args == nil:
		return term.Minus.Of(from, to)
	case name.punct == '{' && len(args) == 1:
		return d.ending(args[0], l.Args[0], "brace_term_position", from, to)
	case name.punct == '[' && term.IndicatorOf(t).Name == term.Cons:
		return d.describeList(t, l)
	case term.IsDict(t) && d.text[name.end] == '{':
		return term.New("dict_position", from, to, from, d.at(name.end), d.describeEntries(args, l.Args))
	default:
		return term.New("term_position", from, to, d.at(name.start), d.at(name.end), d.list(args, l.Args))
	}
}

func (d *placer) describeList(t term.Term, l *term.Layout) term.Term {
	from, to := d.at(l.Start), d.at(l.End)
	var items []term.Term
	var layouts []*term.Layout
	separator := byte(',')
	for separator == ',' {
		items, layouts = append(items, term.Args(t)[0]), append(layouts, l.Args[0])
		separator, t, l = d.tokenFrom(l.Args[0].End).punct, term.Args(t)[1], l.Args[1]
	}
	if separator == '|' {
		return d.ending(t, l, "list_position", from, to, d.list(items, layouts))
	}
	return term.New("list_position", from, to, d.list(items, layouts), term.Intern("none"))
}

// describeEntries lists the entries of a dict in the order of the text.
func (d *placer) describeEntries(args []term.Term, layouts []*term.Layout) term.Term {
	var entries []term.Term
	for i := 1; i < len(args); i += 2 {
		value, key := layouts[i], layouts[i+1]
		from, colon := d.at(key.Start), d.tokenFrom(key.End)
		entries = append(entries, d.ending(args[i], value, "key_value_position",
			from, d.at(value.End), d.at(colon.start), d.at(colon.end), args[i+1], term.Minus.Of(from, d.at(key.End))))
	}
	slices.SortFunc(entries, func(a, b term.Term) int { return term.CompareKeys(term.Args(a)[0], term.Args(b)[0]) })
	return term.List(entries...)
}
