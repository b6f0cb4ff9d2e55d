package chr

import (
	"github.com/gochr/gochr/chr/internal/compile/jit"
	"github.com/gochr/gochr/chr/internal/run/core"
)

// JIT says when predicates and rules are compiled to machine code. It changes
// nothing but speed.
type JIT uint8

const (
	// JITAuto compiles code once it has run often.
	JITAuto JIT = iota
	// JITOff leaves everything to the interpreter.
	JITOff
	// JITAlways compiles code at its first call.
	JITAlways
)

var jitModes = [...]core.JITMode{JITAuto: core.JITHot, JITOff: core.JITOff, JITAlways: core.JITAlways}

func (c Config) jitMode() core.JITMode {
	if c.Sandbox {
		return core.JITOff
	}
	return jitModes[c.JIT]
}

// UsesJIT reports whether a system with this configuration runs machine code. That
// takes linux/amd64, a process that may map executable memory, and no Sandbox.
func (c Config) UsesJIT() bool {
	return int(c.JIT) < len(jitModes) && c.jitMode() != core.JITOff && jit.Available() == nil
}
