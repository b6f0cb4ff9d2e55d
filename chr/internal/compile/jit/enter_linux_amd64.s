#include "textflag.h"

// The frame is there so that Go checks the stack, which leaves the room below it
// that the routines' few pushes and calls take.

// func enter(arrive, target uintptr, s *bytecode.State)
TEXT ·enter(SB), 0, $128-24
	MOVQ arrive+0(FP), AX
	MOVQ target+8(FP), CX
	MOVQ s+16(FP), R15
	CALL AX
	RET
