package arith

// ApplySmall applies op to small integers if that is quick and cannot fail. The
// result may be too large for a word.
func ApplySmall(op Op, x, y int64) (int64, bool) {
	switch {
	case op == Mul:
		return mul64(x, y)
	case op == Add || op == Sub || op > Abs:
		return 0, false
	}
	return applySmall(op, x, y)
}
