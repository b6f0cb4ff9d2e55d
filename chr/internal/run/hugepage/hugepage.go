// Package hugepage asks Linux for huge pages.
//
// A huge page usually takes a sixth of the time of the small ones that it replaces, and is
// quicker to use. A virtual machine that hands free memory back to its host may take longer for
// one. Timing a page does not tell, since any pause of the process looks the same.
package hugepage

// Bytes is the size of a huge page.
const Bytes = 2 << 20
