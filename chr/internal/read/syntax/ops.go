// Package syntax reads and writes Prolog text in the dialect of SWI-Prolog.
// Neither direction recurses, so only memory limits the depth of a term.
package syntax

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/gochr/gochr/internal/term"
)

// Priorities with a fixed meaning.
const (
	maxPriority = 1200
	argPriority = 999
)

// Op is an operator definition, as op/3 takes it.
type Op struct {
	Priority int
	// Kind is one of fy, fx, xfx, xfy, yfx, xf and yf.
	Kind string
	Name term.Atom
}

// left is the highest priority that the operator's left operand may have.
func (op Op) left() int {
	if op.Kind[0] == 'y' {
		return op.Priority
	}
	return op.Priority - 1
}

// right is the highest priority that the operator's right operand may have.
func (op Op) right() int {
	if op.Kind[len(op.Kind)-1] == 'y' {
		return op.Priority
	}
	return op.Priority - 1
}

// fixity is where an operator stands. A name has at most one definition for each.
type fixity uint8

const (
	prefix fixity = iota
	infix
	postfix
)

func fixityOf(kind string) (fixity, bool) {
	switch kind {
	case "fy", "fx":
		return prefix, true
	case "xfx", "xfy", "yfx":
		return infix, true
	case "xf", "yf":
		return postfix, true
	}
	return 0, false
}

// opKey packs a name and a fixity into an integer, for which maps are fastest.
type opKey uint64

func keyOf(name term.Atom, f fixity) opKey { return opKey(name)<<2 | opKey(f) }

// Ops is a table of operators that extends and overrides a parent table.
// A nil *Ops reads as the default table.
type Ops struct {
	parent *Ops
	// In own, an entry of priority 0 hides the parent's.
	own map[opKey]Op
	// shared is set while clones may use own too, which must then be copied
	// before it is changed. Tables may be cloned concurrently.
	shared  atomic.Bool
	changes int
}

var defaultOps = func() *Ops {
	own := map[opKey]Op{}
	for _, row := range []struct {
		priority    int
		kind, names string
	}{
		{1200, "xfx", ":- --> =>"},
		{1200, "fx", ":- ?-"},
		{1150, "fx", "dynamic discontiguous initialization meta_predicate module_transparent multifile public table thread_initialization thread_local volatile"},
		{1105, "xfy", "|"},
		{1100, "xfy", ";"},
		{1050, "xfy", "-> *->"},
		{1000, "xfy", ","},
		{900, "fy", `\+`},
		{800, "xfx", ":="},
		{700, "xfx", `< = =.. =:= =< == =@= =\= > >= @< @=< @> @>= \= \== \=@= as is :< >:<`},
		{600, "xfy", ":"},
		{500, "yfx", `+ - /\ \/`},
		{400, "yfx", "* / // << >> div mod rdiv rem xor"},
		{200, "xfx", "**"},
		{200, "xfy", "^"},
		{200, "fy", `+ - \`},
		{1, "fx", "$"},
	} {
		f, _ := fixityOf(row.kind)
		for name := range strings.FieldsSeq(row.names) {
			op := Op{row.priority, row.kind, term.Intern(name)}
			own[keyOf(op.Name, f)] = op
			noteOperator(op.Name)
		}
	}
	return &Ops{own: own}
}()

// DefaultOps returns a new table of the standard operators.
func DefaultOps() *Ops { return defaultOps.Clone(nil) }

// NewOps returns an empty table that sees the operators of parent, also those
// added later.
func NewOps(parent *Ops) *Ops { return &Ops{parent: parent} }

// Clone returns an independent copy of o on top of another parent, in constant time.
func (o *Ops) Clone(newParent *Ops) *Ops {
	twin := &Ops{parent: newParent, own: o.own, changes: o.changes}
	o.shared.Store(true)
	twin.shared.Store(true)
	return twin
}

// Version is a number that grows whenever o or one of its ancestors changes.
func (o *Ops) Version() (version int) {
	for ; o != nil; o = o.parent {
		version += o.changes
	}
	return version
}

// Add defines an operator, or with priority 0 removes one. The error is the
// *term.Exception that op/3 raises.
func (o *Ops) Add(priority int, kind string, name term.Atom) error {
	f, ok := fixityOf(kind)
	switch {
	case priority < 0 || priority > maxPriority:
		return term.DomainError("operator_priority", term.Int(priority))
	case !ok:
		return term.DomainError("operator_specifier", term.Intern(kind))
	case name == term.Comma:
		return term.PermissionError("modify", "operator", name)
	case name == term.Bar && (f != infix || priority > 0 && priority <= 1000):
		return term.PermissionError("create", "operator", name)
	case name == term.Nil || name == term.Curly:
		return term.PermissionError("create", "operator", name)
	}
	op := Op{priority, kind, name}
	if o.own[keyOf(name, f)] == op {
		return nil
	}
	if o.shared.Swap(false) || o.own == nil {
		own := make(map[opKey]Op, len(o.own)+1)
		maps.Copy(own, o.own)
		o.own = own
	}
	o.own[keyOf(name, f)] = op
	noteOperator(name)
	o.changes++
	return nil
}

// All returns the visible operators, by name and then kind.
func (o *Ops) All() []Op {
	var all []Op
	seen := map[opKey]bool{}
	for o = cmp.Or(o, defaultOps); o != nil; o = o.parent {
		for key, op := range o.own {
			if !seen[key] && op.Priority > 0 {
				all = append(all, op)
			}
			seen[key] = true
		}
	}
	slices.SortFunc(all, func(a, b Op) int {
		return cmp.Or(cmp.Compare(a.Name.String(), b.Name.String()), cmp.Compare(a.Kind, b.Kind))
	})
	return all
}

// Named returns the visible operators of one name, by kind.
func (o *Ops) Named(name term.Atom) (all []Op) {
	for _, f := range [...]fixity{prefix, infix, postfix} {
		if op, ok := o.lookup(name, f); ok {
			all = append(all, op)
		}
	}
	slices.SortFunc(all, func(a, b Op) int { return cmp.Compare(a.Kind, b.Kind) })
	return all
}

// everOperator has a bit set for each name that any table has had, which spares
// nearly all other names the search. Names share bits.
var everOperator [256]atomic.Uint64

func noteOperator(name term.Atom) { everOperator[name>>7%256].Or(1 << (name >> 1 % 64)) }

func mayBeOperator(name term.Atom) bool { return everOperator[name>>7%256].Load()>>(name>>1%64)&1 != 0 }

func (o *Ops) lookup(name term.Atom, f fixity) (Op, bool) {
	if !mayBeOperator(name) {
		return Op{}, false
	}
	for o = cmp.Or(o, defaultOps); o != nil; o = o.parent {
		if op, ok := o.own[keyOf(name, f)]; ok {
			return op, op.Priority > 0
		}
	}
	return Op{}, false
}

func (o *Ops) has(name term.Atom, f fixity) bool {
	_, ok := o.lookup(name, f)
	return ok
}

// IsOp reports whether name is an operator of any kind.
func (o *Ops) IsOp(name term.Atom) bool {
	return mayBeOperator(name) && (o.has(name, infix) || o.has(name, prefix) || o.has(name, postfix))
}

// Infix returns the priority of an infix operator, and the highest that its operands
// may have. The priority is 0 if there is none.
func (o *Ops) Infix(name term.Atom) (priority, left, right int) {
	if op, ok := o.lookup(name, infix); ok {
		return op.Priority, op.left(), op.right()
	}
	return 0, 0, 0
}

// Prefix is Infix for a prefix operator.
func (o *Ops) Prefix(name term.Atom) (priority, right int) {
	if op, ok := o.lookup(name, prefix); ok {
		return op.Priority, op.right()
	}
	return 0, 0
}
