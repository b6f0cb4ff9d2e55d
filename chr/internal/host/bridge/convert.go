package bridge

import (
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// ToHost returns t as a term of the host. Variables are looked up in vars, and
// new ones added to it; it may be nil. It needs neither machine nor host,
// and b may be nil.
func (b *Bridge) ToHost(t term.Term, vars map[*term.Var]engine.Variable) engine.Term {
	converted, _ := hostterm.FromTree(b.names(), t, vars)
	return converted
}

func (b *Bridge) names() *hostterm.Names {
	if b == nil {
		return nil
	}
	return &b.foreign
}

// ToHostSparingly is ToHost by way of hostterm.FromTreeSparingly.
func (b *Bridge) ToHostSparingly(t term.Term, vars map[*term.Var]engine.Variable, poll func()) engine.Term {
	return hostterm.FromTreeSparingly(b.names(), t, vars, poll)
}

// FromHost is the inverse of both, and borrows from atoms, which may be nil. It fails
// for a cyclic term, and for a custom term if there is no bridge to name it.
func (b *Bridge) FromHost(t engine.Term, vars map[engine.Variable]*term.Var, atoms term.Lender) (tree term.Term, err error) {
	err = Attempt(func() { tree = hostterm.ToTree(b.names(), t, nil, vars, atoms) })
	return tree, err
}

func indicators(arity int, names ...string) []term.Indicator {
	all := make([]term.Indicator, len(names))
	for i, name := range names {
		all[i] = term.NewIndicator(name, arity)
	}
	return all
}

// Pack returns callable terms of the heap as terms of the host, which share their variables. It is
// quick for small ones.
func (b *Bridge) Pack(words []heap.Word) []engine.Term {
	terms := b.packer.Pack(b.names(), &b.m.Heap, words)
	if terms == nil {
		terms = hostterm.Arguments(b.ToHostSparingly(b.m.Lend(b.m.NewStruct(term.Call, words...), nil), nil, b.m.Poll))
	}
	return terms
}
