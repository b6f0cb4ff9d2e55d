// Package plaindata reads and writes the commonest terms straight between text and
// the heap: constants, variables, lists, compounds and most operators, in text
// without escapes or comments. It gives up on anything else, errors included, and
// leaves that to package syntax, with which it must agree on the rest.
package plaindata

// Bounds on one term, which keep the recursion shallow, end a cyclic term, and
// make it needless to look for a cancellation.
const (
	maxDepth = 64
	maxText  = 64 << 10
)

const (
	maxPriority = 1200
	argPriority = 999
)

// class is the part that a byte plays outside quotes.
type class uint8

const (
	other class = iota
	layout
	symbol
	// The rest make up words.
	lower
	upper
	digit
)

var classes = func() (table [256]class) {
	for c, bytes := range map[class]string{
		layout: " \t\n\r",
		symbol: `#$&*+-./:<=>?@^~\`,
		lower:  "abcdefghijklmnopqrstuvwxyz",
		upper:  "ABCDEFGHIJKLMNOPQRSTUVWXYZ_",
		digit:  "0123456789",
	} {
		for _, b := range []byte(bytes) {
			table[b] = c
		}
	}
	return table
}()
