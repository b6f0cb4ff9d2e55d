//go:build !linux

package heap

func newWords(n int) []Word { return make([]Word, n) }
