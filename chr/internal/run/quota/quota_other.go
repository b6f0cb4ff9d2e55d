//go:build !linux

package quota

func resident() int64     { return unlimited }
func addressSpace() int64 { return unlimited }
