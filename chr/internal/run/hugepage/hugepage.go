// Package hugepage asks Linux for huge pages, as long as they come quickly.
//
// A huge page usually takes a tenth of the time of the small ones that it replaces.
// But some virtual machines hand free huge pages back to their host, and then it
// takes seven times as long. Only timing one tells which is the case.
package hugepage

// Bytes is the size of a huge page.
const Bytes = 2 << 20
