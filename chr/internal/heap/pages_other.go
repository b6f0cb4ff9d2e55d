//go:build !linux

package heap

func newSlice[T Word | Change](n int) []T { return make([]T, n) }
