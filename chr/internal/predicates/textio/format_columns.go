package textio

// columns lays out the column stops of format/2. Text goes straight to the
// target until a fill point; from there to the next stop it is held back,
// because the width of the fill is not yet known.
type columns struct {
	printer  // the target, or the text held back
	target   printer
	fills    []fillPoint
	lastStop int
}

type fillPoint struct {
	offset    int // in the text held back
	character rune
}

// fill marks a place where padding may go.
func (c *columns) fill(character rune) {
	if len(c.fills) == 0 {
		c.printer = draft(c.m)
		c.reached = c.target.at()
	}
	c.fills = append(c.fills, fillPoint{len(c.buffer), character})
}

// stop ends a column. Text that overflows moves the stop to its end.
func (c *columns) stop(at int) {
	c.lastStop = max(at, c.column())
	if width := c.lastStop - c.column(); len(c.fills) == 0 {
		c.repeat(' ', width)
	} else {
		c.pad(width)
	}
}

// pad writes the text held back, with width shared among its fill points.
func (c *columns) pad(width int) {
	for i, point := range c.fills {
		end := len(c.buffer)
		if i+1 < len(c.fills) {
			end = c.fills[i+1].offset
		}
		c.target.repeat(point.character, share(width, i, len(c.fills)))
		c.target.print(string(c.buffer[point.offset:end]))
	}
	c.drop()
}

// share returns the part of width for fill point i of n. What does not divide
// evenly goes to the middle one and those after it, then to the first ones.
func share(width, i, n int) int {
	if rank := (i + n - n/2) % n; rank < width%n {
		return width/n + 1
	}
	return width / n
}

// drop forgets the text held back.
func (c *columns) drop() {
	if len(c.fills) > 0 {
		c.discard()
		c.printer, c.fills = c.target, c.fills[:0]
	}
}
