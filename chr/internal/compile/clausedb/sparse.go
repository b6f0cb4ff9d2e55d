package clausedb

const (
	fanBits = 4
	fan     = 1 << fanBits
)

// sparse is an array that is mostly zero, and can be forked at no cost. It is a
// tree, in which a change copies the nodes on its way that the array did not make.
type sparse[T any] struct {
	root *node[T]
	// shift is how many bits of a position the levels below the root use.
	shift uint8
	owner *owner
}

// owner has a size so that each has its own address.
type owner struct{ _ byte }

// node has children, or on the lowest level values.
type node[T any] struct {
	owner    *owner
	children [fan]*node[T]
	values   [fan]T
}

// fork returns a copy of an array that nobody changes any more.
func (s *sparse[T]) fork() sparse[T] { return sparse[T]{root: s.root, shift: s.shift} }

func (s *sparse[T]) get(at int32) (value T) {
	n := s.root
	if at>>s.shift >= fan {
		return value
	}
	for shift := s.shift; shift > 0 && n != nil; shift -= fanBits {
		n = n.children[at>>shift&(fan-1)]
	}
	if n == nil {
		return value
	}
	return n.values[at&(fan-1)]
}

func (s *sparse[T]) set(at int32, value T) {
	if s.owner == nil {
		s.owner = new(owner)
	}
	for ; at>>s.shift >= fan; s.shift += fanBits {
		s.root = &node[T]{owner: s.owner, children: [fan]*node[T]{s.root}}
	}
	place := &s.root
	for shift := s.shift; ; shift -= fanBits {
		if old := *place; old == nil || old.owner != s.owner {
			if *place = new(node[T]); old != nil {
				**place = *old
			}
			(*place).owner = s.owner
		}
		if shift == 0 {
			(*place).values[at&(fan-1)] = value
			return
		}
		place = &(*place).children[at>>shift&(fan-1)]
	}
}
