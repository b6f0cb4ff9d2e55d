// Package prefault shortens the command's start on Linux, by being imported.
//
// Starting touches some 500 pages of Go's heap, and in a virtual machine their
// faults take a fifth of a short run. One huge page replaces them. The package
// imports next to nothing, so that it is initialised before those that allocate.
// It concerns the whole process, which is why package chr does not do it.
package prefault
