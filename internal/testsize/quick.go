//go:build !long

package testsize

// Long says whether the tests were built with -tags long.
const Long = false
