//go:build !(linux && amd64)

package jit

import (
	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/chr/internal/compile/jit/asm"
)

const supported = false

var newAssembler func() asm.Assembler

func enter(arrive, target uintptr, s *bytecode.State) { panic("no machine code") }
