package heap

import "runtime"

// signal is a flag that one goroutine sets and another polls. In WebAssembly Go has one thread, and never
// takes it from a goroutine that computes. So polling gives way now and then, or no deadline would ever fire.
type signal struct {
	isSet bool
	polls uint32
}

// pollsPerTurn is a millisecond or so of ordinary calls.
const pollsPerTurn = 4096

func (s *signal) Load() bool {
	if s.polls++; s.polls%pollsPerTurn == 0 {
		runtime.Gosched()
	}
	return s.isSet
}

func (s *signal) Store(value bool) { s.isSet = value }

func (s *signal) Swap(value bool) (old bool) {
	old, s.isSet = s.isSet, value
	return old
}
