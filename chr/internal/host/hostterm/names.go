package hostterm

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/internal/term"
)

// Names names the host's streams and custom terms, which the core cannot
// hold, with atoms such as '<stream>(3)'. It has a lock because solutions may
// be converted while the machine is at work on something else.
type Names struct {
	mu    sync.Mutex
	terms map[term.Atom]engine.Term
	names map[engine.Term]term.Atom
	last  int
}

// Name returns the atom that stands for t.
func (f *Names) Name(t engine.Term) term.Atom {
	f.mu.Lock()
	defer f.mu.Unlock()
	hasIdentity := reflect.ValueOf(t).Comparable()
	if hasIdentity {
		if name, ok := f.names[t]; ok {
			return name
		}
	}
	f.prepare()
	kind := "term"
	if _, ok := t.(*engine.Stream); ok {
		kind = "stream"
	}
	f.last++
	name := term.Intern(fmt.Sprintf("<%s>(%d)", kind, f.last))
	f.terms[name] = t
	if hasIdentity {
		f.names[t] = name
	}
	return name
}

func (f *Names) prepare() {
	if f.terms == nil {
		f.terms, f.names = map[term.Atom]engine.Term{}, map[engine.Term]term.Atom{}
	}
}

// Add makes name, which starts with "<", stand for a stream.
func (f *Names) Add(name term.Atom, s *engine.Stream) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.prepare()
	f.terms[name], f.names[s] = s, name
}

// Find returns the name of a stream, if it has one.
func (f *Names) Find(s *engine.Stream) (term.Atom, bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	name, ok := f.names[s]
	return name, ok
}

// Lookup returns the term that name stands for, or nil. f may be nil.
func (f *Names) Lookup(name term.Atom) engine.Term {
	if f == nil || !strings.HasPrefix(name.String(), "<") {
		return nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.terms[name]
}

// Forget makes the name of a closed stream an ordinary atom again.
func (f *Names) Forget(s *engine.Stream) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if name, ok := f.names[s]; ok {
		delete(f.terms, name)
		delete(f.names, s)
	}
}

// CopyTo gives a clone the custom terms. Streams stay with their own host.
func (f *Names) CopyTo(twin *Names) {
	f.mu.Lock()
	defer f.mu.Unlock()
	twin.terms, twin.names, twin.last = maps.Clone(f.terms), maps.Clone(f.names), f.last
	for t := range f.names {
		if s, ok := t.(*engine.Stream); ok {
			twin.Forget(s)
		}
	}
}

// Streams returns the streams that have a name, in a fixed order.
func (f *Names) Streams() []*engine.Stream {
	f.mu.Lock()
	defer f.mu.Unlock()
	var streams []*engine.Stream
	for _, name := range slices.Sorted(maps.Keys(f.terms)) {
		if s, ok := f.terms[name].(*engine.Stream); ok {
			streams = append(streams, s)
		}
	}
	return streams
}
