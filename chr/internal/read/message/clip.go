package message

import (
	"errors"
	"fmt"
	"math/big"
)

var errClipped = errors.New("text too long for a message")

// clipped is a writer that keeps the first maxText bytes, then stops the writing.
type clipped []byte

func (c *clipped) Write(p []byte) (int, error) {
	n := min(len(p), maxText-len(*c))
	if *c = append(*c, p[:n]...); n < len(p) {
		return n, errClipped
	}
	return n, nil
}

// digits does not spend seconds on converting an integer that would be clipped.
func digits(n *big.Int) string {
	if n.BitLen() > 3*maxText {
		return fmt.Sprintf("<integer of %d bits>", n.BitLen())
	}
	return n.String()
}
