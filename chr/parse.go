package chr

import (
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/internal/term"
)

// A program's queries are a few short constants, while texts built on the fly
// must not pile up. A full cache is simply emptied.
const (
	maxCachedQueries = 256
	maxCachedText    = 1 << 10
)

// queryCache holds parsed queries for as long as the syntax stays the same.
type queryCache struct {
	quotes  syntax.Quotes
	ops     int
	queries map[string]syntax.Clause
	// atoms holds those of the queries, and of the texts that had a mistake.
	atoms term.Holder
	// parsed counts both.
	parsed int
}

// parse reads a query that has placeholders.
func (c *queryCache) parse(text string, options syntax.Options) (syntax.Clause, error) {
	if ops := options.Ops.Version(); c.queries == nil || ops != c.ops || options.DoubleQuotes != c.quotes {
		*c = queryCache{quotes: options.DoubleQuotes, ops: ops, queries: map[string]syntax.Clause{}}
	}
	if query, ok := c.queries[text]; ok {
		return query, nil
	}
	if len(text) > maxCachedText {
		return syntax.ParseQuery(text, options)
	}
	if c.parsed++; c.parsed > maxCachedQueries {
		clear(c.queries)
		c.atoms.Clear()
		c.parsed = 1
	}
	options.Atoms = &c.atoms
	query, err := syntax.ParseQuery(text, options)
	if err == nil {
		c.queries[strings.Clone(text)] = query
	}
	return query, err
}

// CutQuery cuts text after its first full stop, ignoring those in quotes,
// comments and numbers. If there is none, more must be typed: it returns text,
// "" and false. It is for reading input to [System.QueryText].
func CutQuery(text string) (query, rest string, found bool) {
	extent := syntax.ScanClause([]byte(text), nil, false)
	if !extent.Complete {
		return text, "", false
	}
	end := extent.End
	if r, size := utf8.DecodeRuneInString(text[end:]); r != '%' {
		end += size // the layout that made the dot a full stop
	}
	return text[:end], text[end:], true
}
