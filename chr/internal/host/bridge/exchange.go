package bridge

import (
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr/internal/host/hostterm"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/chr/internal/run/store"
)

// inbound carries terms and bindings from the host into the heap.
type inbound struct {
	b   *Bridge
	env *engine.Env
	// hosts and words pair the unbound variables met so far.
	hosts  []engine.Variable
	words  []heap.Word
	paired map[engine.Variable]heap.Word
}

func (in *inbound) pair(v engine.Variable, w heap.Word) {
	if in.paired == nil {
		in.paired = map[engine.Variable]heap.Word{}
	}
	in.paired[v] = w
	in.hosts, in.words = append(in.hosts, v), append(in.words, w)
}

// follow finds what the host has bound since the links were made. It returns two lists,
// of the core's variables and of their new values, for the caller to unify. Variables
// that are still unbound stay paired.
func (in *inbound) follow(l *links) (variables, values heap.Word) {
	m := in.b.m
	var bound []heap.Word
	var to []engine.Term
	for i, v := range l.hosts {
		now := in.env.Resolve(v)
		if v, unbound := now.(engine.Variable); unbound && in.paired[v] == 0 {
			in.pair(v, l.words.at(m, i))
		} else {
			bound, to = append(bound, l.words.at(m, i)), append(to, now)
		}
	}
	return m.NewList(bound, heap.Nil), in.word(engine.List(to...))
}

// word builds t in the heap.
func (in *inbound) word(t engine.Term) heap.Word {
	w, _ := hostterm.Rebuild(hostterm.HostSource{Env: in.env}, t, in.leaf, in.join)
	return w
}

func (in *inbound) leaf(t engine.Term) heap.Word {
	m := in.b.m
	switch t := t.(type) {
	case engine.Variable:
		if in.paired[t] == 0 {
			in.pair(t, m.NewVar())
		}
		return in.paired[t]
	case engine.Atom:
		if t == hostterm.Nil {
			return heap.Nil
		}
		return m.NewAtom(t.String())
	case engine.Integer:
		return m.NewInt(int64(t))
	case *handle:
		return t.links.words.at(m, len(t.links.hosts)+t.index)
	}
	return m.Import(hostterm.ToConstant(&in.b.foreign, t), nil)
}

func (in *inbound) join(compound engine.Term, args []heap.Word) heap.Word {
	in.b.m.Poll()
	return in.b.m.NewStruct(hostterm.ToFunctor(compound.(engine.Compound)), args...)
}

// outbound carries terms and bindings from the heap to the host, and makes the
// links for the state that results.
type outbound struct {
	s       *Session
	links   *links
	words   []heap.Word
	handles []heap.Word
	paired  map[heap.Word]engine.Variable
	// novel says that a term had a variable or handle that the host did not give.
	novel bool
}

func newOutbound(s *Session) *outbound { return &outbound{s: s, links: &links{}} }

func (out *outbound) pair(v engine.Variable, w heap.Word) {
	if out.paired == nil {
		out.paired = map[heap.Word]engine.Variable{}
	}
	out.paired[w] = v
	out.links.hosts, out.words = append(out.links.hosts, v), append(out.words, w)
	if w.IsAttVar() {
		out.links.watched = append(out.links.watched, v)
		out.s.newestWatched = max(out.s.newestWatched, v)
	}
}

// follow repeats in env what the core has done to the variables it was given.
// It fails if a guard forbids that.
func (out *outbound) follow(hosts []engine.Variable, words roots, env *engine.Env) (_ *engine.Env, ok bool) {
	m := out.s.b.m
	var bound []int
	for i, v := range hosts {
		w := words.at(m, i)
		if _, aliased := out.paired[w]; w.IsVar() && !aliased {
			out.pair(v, w)
		} else {
			bound = append(bound, i)
		}
	}
	for _, i := range bound {
		if env, ok = out.s.Unify(hosts[i], out.term(words.at(m, i)), env); !ok {
			return nil, false
		}
	}
	return env, true
}

// term builds w in the host.
func (out *outbound) term(w heap.Word) engine.Term {
	t, depth := hostterm.Rebuild(heapSource{&out.s.b.m.Heap, out.s.watch}, w, out.leaf, out.join)
	if !out.s.lowered {
		hostterm.CheckDepth(depth)
	}
	return t
}

func (out *outbound) leaf(w heap.Word) engine.Term {
	switch {
	case w.IsVar():
		if _, ok := out.paired[w]; !ok {
			out.novel = true
			out.pair(engine.NewVariable(), w)
		}
		return out.paired[w]
	case w.IsCompound():
		out.novel = true
		out.handles = append(out.handles, w)
		return &handle{links: out.links, index: len(out.handles) - 1}
	}
	return out.s.Constant(w)
}

// Constant returns an atomic term of the heap as one of the host.
func (s *Session) Constant(w heap.Word) engine.Term {
	t := hostterm.FromConstant(s.names(), s.b.m.Export(w, nil))
	switch t := t.(type) {
	case hostterm.BigInt:
		s.watch.spend(len(t))
	case hostterm.Fraction:
		s.watch.spend(t.Len())
	case hostterm.Text:
		s.watch.spend(len(t))
	}
	return t
}

func (out *outbound) join(compound heap.Word, args []engine.Term) engine.Term {
	return hostterm.Compound(out.s.b.m.FunctorOf(compound).Name(), args)
}

// seal completes the links, and protects their words from the collector until the
// machine backtracks past this point.
func (out *outbound) seal() *links {
	out.links.words = newRoots(out.s.b.m, append(out.words, out.handles...))
	return out.links
}

// heapSource treats the store's handles as leaves.
type heapSource struct {
	*heap.Heap
	watch *watch
}

func (h heapSource) Open(w heap.Word) (heap.Word, int) {
	if w = h.Deref(w); !w.IsCompound() || store.IsHandle(h.Heap, w) {
		return w, 0
	}
	return w, h.FunctorOf(w).Arity()
}

func (h heapSource) Arg(w heap.Word, i int) heap.Word {
	h.Poll()
	h.watch.spend(nodeBytes)
	return h.Heap.Arg(w, i)
}

func (heapSource) Identity(_, compound heap.Word) any { return compound }
