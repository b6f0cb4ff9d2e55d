//go:build !race

package chr_test

const raceEnabled = false
