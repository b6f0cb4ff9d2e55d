package clausedb

import (
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// Clause refers to a stored clause. It can still be read after that is erased.
// The zero value is no clause.
type Clause struct {
	layer *layer
	at    int32
}

func (c Clause) entry() *entry { return c.layer.entry(c.at) }

// Exists reports whether c is a clause.
func (c Clause) Exists() bool { return c.layer != nil }

// ID returns a number that no other clause of the set has had.
func (c Clause) ID() uint64 { return c.entry().born }

// IsRule reports whether the clause has a body.
func (c Clause) IsRule() bool { return c.entry().rule }

// IsFront reports whether the clause was added before the others.
func (c Clause) IsFront() bool { return c.entry().front }

// Record returns the head of a fact, or Head :- Body.
func (c Clause) Record() heap.Record { return c.layer.record(c.entry()) }

// Origin returns where the clause was read, or the zero Origin.
func (c Clause) Origin() term.Origin {
	if origin := c.layer.origin(c.entry()); origin != nil {
		return *origin
	}
	return term.Origin{}
}

// Code returns what SetCode has noted.
func (c Clause) Code() Code { return c.layer.code.get(c.at) }

// SetCode notes something about a current clause, for this set and its later forks.
func (c Clause) SetCode(code Code) { c.layer.code.set(c.at, code) }

// Unify unifies the dereferenced args with the head of a fresh instance of the
// clause, and returns its body, or 0 if they do not unify.
func (c Clause) Unify(h *heap.Heap, args []heap.Word) heap.Word {
	e := c.entry()
	record := c.layer.record(e)
	// Adding instance turns an address in the record into one in the heap. Facts
	// about constants need none.
	var instance heap.Word
	for n, formal := range e.args(record)[:len(args)] {
		actual := args[n]
		switch {
		case formal.IsPointer():
			if instance == 0 {
				instance = load(h, record)
			}
			formal += instance
		case formal == actual:
			continue
		case actual.IsVar() && h.Cells[actual.Addr()] == actual:
			if !h.Bind(actual, formal) {
				return 0
			}
			continue
		}
		if !h.Unify(formal, actual) {
			c.layer.miss(1)
			return 0
		}
	}
	if !e.rule {
		return heap.Atom(term.True)
	}
	body := record.Args(record[0])[1]
	if !body.IsPointer() {
		return body
	}
	if instance == 0 {
		instance = load(h, record)
	}
	return body + instance
}

func load(h *heap.Heap, record heap.Record) (instance heap.Word) {
	instance = heap.Pointer(0, h.Top)
	h.Load(record)
	return instance
}
