// Package difftest holds the tests that run generated programs on gochr and on a
// naive interpreter, and compare what they print. Package generate writes the
// programs and package naive interprets them.
//
// The default run takes a few seconds. Flags make it longer, or repeat one program:
//
//	go test ./chr/internal/difftest -timeout 0 -programs 200000 -rotate
//	go test ./chr/internal/difftest -run Prolog -seed 4711 -programs 1
//	go test ./chr/internal/difftest -run SWI -swipl swipl
//
// The last checks the naive interpreters themselves against SWI-Prolog.
package difftest
