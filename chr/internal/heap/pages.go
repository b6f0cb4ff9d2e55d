package heap

// Resize is Area.Resize for a slice that stays on Go's heap.
func Resize(words *[]Word, n, keep int, poll func()) {
	*words = copied(make([]Word, n), (*words)[:keep], poll)
}

// Dropped does nothing.
func Dropped(int64) {}
