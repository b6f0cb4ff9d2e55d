//go:build !perfmap

package jit

func nameCode(uintptr, int, string) {}
