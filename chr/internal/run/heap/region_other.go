//go:build !linux

package heap

// Other systems have no regions, so every area stays on Go's heap.

func addressBudget() int                        { return 0 }
func reservePages(int) (mapping, memory []byte) { return nil, nil }
func openPages([]byte) bool                     { return false }
func dropPages([]byte)                          {}
func freePages([]byte)                          {}
