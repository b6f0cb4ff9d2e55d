// Package testsize lets a test have two sizes: a quick one for `go test`, and a
// long one for `go test -tags long`, which is what .ci/run uses.
//
// The switch is a build tag because the go command's cache of test results does
// not see an environment variable that is read before the tests start.
package testsize

import "testing"

// Pick returns the value for the size of this run.
func Pick[T any](quick, long T) T {
	if Long {
		return long
	}
	return quick
}

// SkipUnlessLong leaves a slow test out of the quick run. The reason says what makes it slow.
func SkipUnlessLong(t testing.TB, reason string) {
	t.Helper()
	if !Long {
		t.Skip("needs -tags long: " + reason)
	}
}
