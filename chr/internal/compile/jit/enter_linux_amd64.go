package jit

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/compile/jit/amd64"
	"github.com/gochr/gochr/chr/internal/compile/jit/asm"
)

const supported = true

var newAssembler = func() asm.Assembler { return new(amd64.Assembler) }

// enter calls arrive with the target in the register t1 and the state in ctx.
//
//go:noescape
func enter(arrive, target uintptr, s *bytecode.State)
