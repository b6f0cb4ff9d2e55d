// Package testhook gives this module's tests the switches of package chr that
// its users should not see.
package testhook

// Stress makes a *chr.System, and its later clones, collect garbage at every
// chance. Package chr sets it, since that package cannot be imported here.
var Stress func(system any)

// CheckAccesses makes a *chr.System, and its later clones, compile all code at its
// first call, to machine code that tests the bounds of each access to memory.
var CheckAccesses func(system any)

// UsesMachineCode reports whether a *chr.System still compiles to machine code.
var UsesMachineCode func(system any) bool
