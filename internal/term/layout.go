package term

// Layout says where a term stands in the text that it was read from.
type Layout struct {
	// Start and End are byte offsets. They include any parentheses around the term.
	Start, End int
	// Name is the offset of a compound's name, operator or opening bracket.
	Name int
	// Inner is the layout without the outermost parentheses, if there are any.
	Inner *Layout
	// Args has an entry for each argument. It is empty for a list that was written in quotes.
	Args []*Layout
}

// Span is a stretch of a source text. End is just past its last character.
type Span struct{ Start, End Position }
