package textio

import (
	"github.com/gochr/gochr/chr/internal/read/message"
	"github.com/gochr/gochr/chr/internal/read/plaindata"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installConversions(m *core.Machine) {
	m.Define("term_to_atom", 2, func(m *core.Machine, a []heap.Word) bool { return convert(m, a[0], a[1], m.NewAtom) })
	m.Define("term_string", 2, func(m *core.Machine, a []heap.Word) bool { return convert(m, a[0], a[1], m.NewString) })
	m.DefineReentrant("term_string", 3, termString)
	m.Define("atom_to_term", 3, atomToTerm)
	m.Define("read_term_from_atom", 3, func(m *core.Machine, a []heap.Word) bool {
		return newReadRequest(m, a[2]).readText(a[0], a[1])
	})
	m.Define("$describe_exception", 2, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], m.NewString(message.Describe(m.Lend(a[0], nil), m.User().Ops)))
	})
}

func (r *readRequest) readText(text, result heap.Word) bool {
	source := needTextOrNumber(r.m, text)
	if r.variables == 0 && r.singletons == 0 && !r.wantsPlaces() {
		if w, names := r.parsePlain(source); w != 0 {
			return (r.variableNames == 0 || r.m.Unify(r.variableNames, names)) && r.m.Unify(result, w)
		}
	}
	clause, mistake := r.parse(source)
	if mistake != nil {
		r.complain(mistake.Exception())
		return false
	}
	return r.deliver(result, clause) && (!r.wantsPlaces() || r.deliverPlaces(source, position{}))
}

// parsePlain returns a term that needs no tree, or else 0, and its variable_names if they are wanted.
func (r *readRequest) parsePlain(source string) (w, names heap.Word) {
	m, bindings := r.m, make([]heap.Word, 0, 8)
	w = plaindata.Parse(&m.Heap, source, r.Options, func(name string, v heap.Word) {
		if r.variableNames != 0 {
			bindings = append(bindings, m.NewStruct(term.Equals, m.NewAtom(name), v))
		}
	})
	return w, m.NewList(bindings, heap.Nil)
}

// convert reads t from text, or writes it if text is unbound.
func convert(m *core.Machine, t, text heap.Word, newText func(string) heap.Word) bool {
	if !text.IsVar() {
		return newReadRequest(m, heap.Nil).readText(text, t)
	}
	return m.Unify(text, newText(termText(m, t, syntax.WriteOptions{Quoted: true, Ops: m.Context().Ops})))
}

// termString is term_string(?Term, ?String, +Options).
func termString(m *core.Machine, a []heap.Word) bool {
	if !a[1].IsVar() {
		return newReadRequest(m, a[2]).readText(a[1], a[0])
	}
	options := m.NewCons(m.NewStruct(term.Intern("quoted"), heap.Atom(term.True)), a[2])
	text := render(m, func(p printer) { p.withOptions(a[0], options) })
	return m.Unify(m.Argument(1), m.NewString(text))
}

// atomToTerm is atom_to_term(+Text, -Term, -Bindings).
func atomToTerm(m *core.Machine, a []heap.Word) bool {
	request := newReadRequest(m, heap.Nil)
	request.variableNames = a[2]
	return request.readText(a[0], a[1])
}
