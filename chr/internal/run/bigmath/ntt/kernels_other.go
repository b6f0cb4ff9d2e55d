//go:build !amd64 || purego

package ntt

// HasVectors reports whether the Fastest kernels are the ones in assembly.
func HasVectors() bool { return false }
