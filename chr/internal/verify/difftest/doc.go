// Package difftest holds the tests that run generated programs on gochr and on a
// naive interpreter, and compare what they print. Package generate writes the
// programs and package naive interprets them.
//
// Each program runs in one variant, such as interpreted, as machine code or under
// collector stress. Flags make the run longer, or repeat one program in all variants:
//
//	go test ./chr/internal/verify/difftest -timeout 0 -programs 200000
//	go test ./chr/internal/verify/difftest -run Prolog -seed 4711 -programs 1 -every
//	go test ./chr/internal/verify/difftest -run SWI -swipl swipl
//
// The last checks the naive interpreters themselves against SWI-Prolog. Command plant
// measures how many faults these tests notice.
package difftest
