// Package chr runs Constraint Handling Rules, and the Prolog around them,
// inside a Go program.
//
// Make a [System] with [New], or add one to an ichiban/prolog interpreter with
// [Attach]. Load rules with [System.Consult], ask with [System.Query], and
// keep constraints between queries with [System.Post]. [System.Register] lets
// rules call Go, [System.Update] changes them while the store stays, and
// [System.Keep] makes the store survive a crash. To see what rules do, set
// [Config.OnFire] or [Config.Explain].
//
// # Values
//
// Each ? in a query stands for one argument, which is passed as data and never
// read as program text. [TermOf] lists the Go types that go in, and [ScanTerm]
// those that come out.
//
// # Concurrency
//
// A System runs one call at a time, and holds at most one open [Solutions].
// Any other call, also one from a registered function, returns [ErrBusy] and
// changes nothing. To work in parallel, give each goroutine its own
// [System.Clone]. A System needs no closing.
//
// # Errors
//
// An uncaught exception, or a mistake in a query or source file, is an
// [*Error]. A call of halt/1 is a [*HaltError], and a cancelled context
// returns its own error. The System is still usable after any of them.
package chr
