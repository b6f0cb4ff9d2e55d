package store

import "github.com/gochr/gochr/chr/internal/run/heap"

// A sorted index, or a route, is slower than a scan if many constraints match, or if a scan
// soon finds the only match that is wanted. A place in the rules where that happens gets a respite:
// its next searches are scans.

const (
	// middling is the size of a type below which that is so. If a respite is a mistake, a search
	// thus costs at most so many steps.
	middling = 1024
	// respite is for how many searches.
	respite = 200
)

// Site stands for one such place. 0 is none.
type Site heap.Word

// noteWaste follows a turn that a scan would have done sooner. For a type that is too large the
// respite is negative, and only puts off counting it again.
func (s *Store) noteWaste(h *heap.Heap, site Site, t *Type) {
	if site == 0 || s.isEager {
		return
	} else if s.respites == nil {
		s.respites = map[Site]int{}
	}
	switch left := s.respites[site]; {
	case left < 0:
		s.respites[site]++
	case left > 0:
	case !hasAtLeast(h, t.all(h), middling):
		s.respites[site] = respite
	default:
		s.respites[site] = -respite
	}
}

// noteUse follows a later turn that the index or the route has answered. So the first was no waste after all.
func (s *Store) noteUse(site Site) {
	if s.respites[site] > 0 {
		s.respites[site] = -respite
	}
}

// TakesRespite reports whether a search is to be a scan.
func (s *Store) TakesRespite(site Site) bool {
	left := s.respites[site]
	if left > 0 {
		s.respites[site] = left - 1
	}
	return left > 0
}
