package symbolic

// Budget bounds work, in steps of about the same length.
type Budget struct {
	Left int
	// Poll is called now and then, and may panic.
	Poll func()
	// floor is the value of Left at which the innermost Within ends.
	floor, polled int
}

type exhausted struct{}

// Spend takes steps from the budget. It does not return if there are too few.
func (b *Budget) Spend(steps int) {
	const pollEvery = 1 << 14
	if b.polled += steps; b.polled > pollEvery {
		b.polled = 0
		b.Poll()
	}
	if b.Left -= steps; b.Left < b.floor {
		panic(exhausted{})
	}
}

// Within runs work for at most so many steps, and reports whether it came to its end.
func (b *Budget) Within(steps int, work func()) (finished bool) {
	defer func(floor int) {
		b.floor = floor
		if r := recover(); r != nil && r != (exhausted{}) {
			panic(r)
		}
	}(b.floor)
	b.floor = max(b.floor, b.Left-steps)
	b.Spend(1)
	work()
	return true
}
