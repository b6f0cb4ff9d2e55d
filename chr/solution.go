package chr

import (
	"context"
	"sync"

	"github.com/gochr/gochr/chr/internal/answer/convert"
	"github.com/gochr/gochr/chr/internal/run/heap"
)

// Solution is a copy of one solution's bindings, or the reason that there is
// none. It stays valid whatever its System does next, and any goroutine may use it.
type Solution struct {
	err      error
	bindings []convert.Binding
	// keeper has the atoms of the bindings.
	keeper heap.Keeper

	mu        sync.Mutex // guards converter
	converter converter
}

// Err returns nil if there is a solution, [ErrNoSolutions] if the query failed,
// and otherwise the error that ended it.
func (s *Solution) Err() error { return s.err }

// Scan stores the values of the query's variables in dest, converted as by
// [ScanTerm]. If there is no solution it returns [Solution.Err].
//
// A pointer to a struct receives each variable in the exported field of that
// name, or with the tag `prolog:"Name"`; the fields of an embedded struct count
// too, and others are left alone. A map with string keys, or a pointer to one,
// receives every variable. Variables whose names start with an underscore are
// left out. With [Config.Strict], a field that names no variable is an error.
func (s *Solution) Scan(dest any) error { return s.scan(context.Background(), dest) }

func (s *Solution) scan(ctx context.Context, dest any) error {
	if s.err != nil {
		return s.err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.converter.publicError(s.converter.ScanBindings(ctx, s.bindings, dest))
}
