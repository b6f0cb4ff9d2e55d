package term

// Folded is a subterm that has not been made yet. As a tree, a term takes several
// times the memory that it does in the heap. Unfolded a node at a time, and dropped
// as it is passed, it takes next to none.
//
// Only the functions that say so take a tree with folded parts. Two Folded values
// are equal if they stand for the same place.
type Folded struct {
	Source Unfolder
	Place  uint64
}

// Unfolder makes the term at a place. If that is a compound, its arguments may be folded.
type Unfolder interface{ Unfold(place uint64) Term }

func (Folded) isTerm() {}

// Unfold returns t with its outermost node made. Each call makes it anew.
func Unfold(t Term) Term {
	if folded, ok := t.(Folded); ok {
		return folded.Source.Unfold(folded.Place)
	}
	return t
}

// Abridge returns a tree without folded parts, in which '...' stands for all but
// about that many of the nodes of t.
func Abridge(t Term, nodes int) Term {
	for queue := []*Term{&t}; len(queue) > 0; queue = queue[1:] {
		place := queue[0]
		*place = Unfold(*place)
		c, ok := (*place).(*Compound)
		switch {
		case !ok:
		case len(c.Args) > nodes:
			*place = Intern("...")
		default:
			nodes -= len(c.Args)
			c = &Compound{Name: c.Name, Args: append([]Term(nil), c.Args...)}
			*place = c
			for i := range c.Args {
				queue = append(queue, &c.Args[i])
			}
		}
	}
	return t
}
