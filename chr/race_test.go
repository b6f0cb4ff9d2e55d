//go:build race

package chr_test

const raceEnabled = true
