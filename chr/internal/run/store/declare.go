package store

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// New rules may want other indexes for a constraint, and so suspensions of
// another shape. Declaring it again makes a new type and retires the old one.
// The constraints move when the new type is first used. A query can take that
// back, though not the declaration, so the old type is freed only once they
// have moved outside any query.

// Moves counts the constraints that have moved to a new type. Some of them may wait for other
// variables now, and some of those have got an exemption.
type Moves struct{ All, Rewatched, Exempted int }

// catalog is what the store knows of its types.
type catalog struct {
	// types is indexed by id, and order has those in use in order of declaration.
	types, order []*Type
	byName       map[term.Atom]*Type
	// rank has the place in order of each id, or is nil if ids ascend there.
	rank []int
	// dormant has the ids of the types that no loaded rule can wake.
	dormant map[int]bool
	// rules has the propagation rules that the constraints of each id have met.
	rules   map[int][]Rule
	retired []retiredType
	// free has the types whose id and root may be used again.
	free []*Type
}

type retiredType struct {
	*Type
	name term.Atom
	// until is the last serial number given out before it was retired.
	until int64
}

func (c *catalog) clone() catalog {
	return catalog{
		types: slices.Clone(c.types), order: slices.Clone(c.order), byName: maps.Clone(c.byName), rank: c.rank,
		dormant: maps.Clone(c.dormant), rules: maps.Clone(c.rules), retired: slices.Clone(c.retired), free: slices.Clone(c.free),
	}
}

// Declare makes name stand for a type of constraint. Constraints stored under
// an earlier declaration of the name are kept, with their age and history.
func (s *Store) Declare(h *heap.Heap, name term.Atom, d Declaration) {
	d.Watch = slices.Clone(d.Watch)
	for _, index := range d.Indexes {
		for _, field := range index {
			d.Watch[field.Position] = max(d.Watch[field.Position], WatchPrefix)
		}
	}
	old := s.byName[name]
	if old != nil && reflect.DeepEqual(old.Declaration, d) {
		delete(s.dormant, old.id)
		return
	}
	t := s.newType(h, d)
	s.byName[name] = t
	place := len(s.order)
	if old != nil {
		s.dormant[old.id] = true
		s.retired = append(s.retired, retiredType{old, name, s.Serial()})
		place = slices.Index(s.order, old) + 1
	}
	s.order = slices.Insert(s.order, place, t)
	if place < len(s.order)-1 || t.id < len(s.types)-1 || s.rank != nil {
		s.rerank()
	}
}

func (c *catalog) newType(h *heap.Heap, d Declaration) *Type {
	if c.byName == nil {
		c.byName, c.dormant, c.rules = map[term.Atom]*Type{}, map[int]bool{}, map[int][]Rule{}
	}
	t := &Type{Declaration: d, parts: d.allParts()}
	t.functor = heap.Functor(suspName, t.node(len(d.Indexes))-1)
	switch last := len(c.free) - 1; {
	case last >= 0:
		t.id, t.root, c.free = c.free[last].id, c.free[last].root, c.free[:last]
		c.types[t.id] = t
	case len(c.types) == maxTypes:
		panic(term.ResourceError("constraint_types"))
	default:
		t.id, t.root = len(c.types), h.NewGlobal()
		c.types = append(c.types, t)
	}
	return t
}

// Type returns the type that name stands for, or nil.
func (c *catalog) Type(name term.Atom) *Type { return c.byName[name] }

// Types returns every type in order of declaration.
func (c *catalog) Types() []*Type { return c.order }

// Declares reports whether the module has any constraint.
func (c *catalog) Declares(module term.Atom) bool {
	return slices.ContainsFunc(c.order, func(t *Type) bool { return t.Module == module })
}

// SetRules says in which propagation rules the type is a head.
func (c *catalog) SetRules(t *Type, rules []Rule) { c.rules[t.id] = rules }

// MakeDormant stops waking the constraints of a name, if there is such a type,
// until it is declared again. They stay in the store.
func (c *catalog) MakeDormant(name term.Atom) {
	if t := c.byName[name]; t != nil {
		c.dormant[t.id] = true
	}
}

// IsDormant reports whether MakeDormant or a later declaration has put t aside.
func (c *catalog) IsDormant(t *Type) bool { return len(c.dormant) > 0 && c.dormant[t.id] }

// takeOver moves the constraints of the retired types that t replaces.
func (s *Store) takeOver(h *heap.Heap, t *Type) {
	for _, old := range s.retired {
		if s.byName[old.name] == t {
			s.move(h, old, t)
		}
	}
}

// move leaves each constraint on the variables that it was on, as a snapshot
// does, besides those that the new type watches.
func (s *Store) move(h *heap.Heap, old retiredType, t *Type) {
	susps := live(h, old.all(h), nil)
	vars, lists := old.watchedBy(h, susps)
	moved := map[heap.Word]heap.Word{}
	past := Past{Wakes: old.Wakes(), Rules: s.rules[old.id], Until: old.until}
	for _, susp := range slices.Backward(susps) {
		h.Poll()
		s.Remove(h, old.Type, susp)
		heir := s.InsertAt(h, t, old.Args(h, susp), SerialOf(h, susp))
		h.Fill(heir.Addr()+suspHistory, h.Cells[susp.Addr()+suspHistory])
		if past.Watched = Watched(h, susp); past.Watched {
			moved[susp] = heir
		}
		s.Moves.All++
		if t.Inherit(h, heir, past) {
			s.Moves.Exempted++
		}
		if Watched(h, heir) && (past.Watched != Watched(h, heir) || past.Wakes != t.Wakes() || !slices.Equal(old.Watch, t.Watch) || !reflect.DeepEqual(old.parts, t.parts)) {
			s.Moves.Rewatched++
		}
	}
	for _, v := range vars {
		for i, susp := range lists[v] {
			lists[v][i] = moved[susp]
		}
		s.AddWatchers(h, v, lists[v])
	}
}

// watchedBy returns the variables that suspensions of t are on, and those on each.
func (t *Type) watchedBy(h *heap.Heap, susps []heap.Word) (vars []heap.Word, lists map[heap.Word][]heap.Word) {
	lists = map[heap.Word][]heap.Word{}
	note := func(w heap.Word) bool {
		if w.IsAttVar() {
			if _, seen := lists[w]; !seen {
				vars, lists[w] = append(vars, w), slices.Compact(live(h, watchers(h, groupOn(h, w, t)), nil))
			}
		}
		return true
	}
	for _, susp := range susps {
		if h.Poll(); Watched(h, susp) {
			for _, arg := range t.Args(h, susp) {
				h.Walk(arg, note)
			}
		}
	}
	return vars, lists
}

// HasRetired reports whether any type waits for FreeRetired.
func (c *catalog) HasRetired() bool { return len(c.retired) > 0 }

// MoveRetired moves the constraints of all retired types.
func (s *Store) MoveRetired(h *heap.Heap) {
	for _, old := range s.retired {
		s.rootOf(h, s.byName[old.name])
	}
}

// FreeRetired follows a MoveRetired that nothing can take back.
func (c *catalog) FreeRetired(h *heap.Heap) {
	freed := map[*Type]bool{}
	for _, old := range c.retired {
		h.SetGlobalForever(old.root, 0)
		delete(c.dormant, old.id)
		delete(c.rules, old.id)
		c.free, freed[old.Type] = append(c.free, old.Type), true
	}
	c.order, c.retired = slices.DeleteFunc(c.order, func(t *Type) bool { return freed[t] }), nil
	c.rerank()
}

// Arrange puts the types of these names in this order, among the places that
// they have. So the order depends on the loaded programs and not on earlier ones.
func (c *catalog) Arrange(names []term.Atom) {
	var wanted []*Type
	listed := map[*Type]bool{}
	for _, name := range names {
		if t := c.byName[name]; t != nil && !listed[t] {
			wanted, listed[t] = append(wanted, t), true
		}
	}
	for place, t := range c.order {
		if listed[t] {
			c.order[place], wanted = wanted[0], wanted[1:]
		}
	}
	c.rerank()
}

func (c *catalog) rerank() {
	if c.rank = nil; slices.IsSortedFunc(c.order, func(a, b *Type) int { return cmp.Compare(a.id, b.id) }) {
		return
	}
	c.rank = make([]int, len(c.types))
	for place, t := range c.order {
		c.rank[t.id] = place
	}
}

// inOrder sorts suspensions that are in order of id into order of declaration.
func (s *Store) inOrder(h *heap.Heap, susps []heap.Word) {
	if s.rank != nil {
		slices.SortStableFunc(susps, func(a, b heap.Word) int { return cmp.Compare(s.rank[s.TypeOf(h, a).id], s.rank[s.TypeOf(h, b).id]) })
	}
}
