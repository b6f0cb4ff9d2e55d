package load

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// places says where a file's clauses stood in the predicates that it shares
// with other files or with assert/1: for each clause, how many others came first.
type places map[procKey][]int

// wrote reports whether a clause came from the file or from one that it includes.
func (f loadedFile) wrote(origin term.Origin) bool {
	return slices.ContainsFunc(f.parts, func(p part) bool { return p.name == origin.File })
}

// placesOf leaves out the predicates that the file ends, since loading appends.
func (l *loader) placesOf(f loadedFile) places {
	all := places{}
	for _, key := range f.procs {
		var own []int
		others := 0
		for _, origin := range l.m.Origins(l.proc(key)) {
			if f.wrote(origin) {
				own = append(own, others)
			} else {
				others++
			}
		}
		if len(own) > 0 && own[0] < others {
			all[key] = own
		}
	}
	return all
}

// restoreOrder moves the clauses of a reloaded file to where the old ones
// stood. If there are more now, the rest follow the last.
func (s *session) restoreOrder() {
	for key, old := range s.places {
		p := s.proc(key)
		origins := s.m.Origins(p)
		// The nth of the others has the rank 2n+1, which leaves room before each.
		ranks, order := make([]int, len(origins)), make([]int, len(origins))
		own, others := 0, 0
		for i, origin := range origins {
			if order[i] = i; s.file.wrote(origin) {
				ranks[i] = 2 * old[min(own, len(old)-1)]
				own++
			} else {
				ranks[i] = 2*others + 1
				others++
			}
		}
		if slices.IsSorted(ranks) {
			continue
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
		clauses := s.m.Clauses(p)
		s.m.RemoveClauses(p, nil)
		for _, i := range order {
			_, err := s.m.AddClause(p.Module, clauses[i], origins[i])
			check(err)
		}
	}
}
