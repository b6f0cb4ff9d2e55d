//go:build 386 || arm || mips || mipsle

package term

// A term is a 64-bit word, and so is a limb of a big integer. The packages that
// rely on that import this one, so this is the only error that a build shows.
const _ int = "gochr needs a 64-bit processor, such as amd64 or arm64"
