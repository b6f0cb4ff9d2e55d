package chrcompiler

import "github.com/gochr/gochr/internal/term"

// Heads returns the constraints in the heads of the item, if it is a rule.
func (item Item) Heads() (heads []term.Indicator) {
	t := item.Term
	if named, ok := term.Match(t, atomAt, 2); ok {
		t = named[1]
	}
	if parts, ok := term.Match(t, atomPragma, 2); ok {
		t = parts[0]
	}
	if !isRule(t) {
		return nil
	}
	sides, ok := term.Match(term.Args(t)[0], atomBackslash, 2)
	if !ok {
		sides = term.Args(t)[:1]
	}
	for _, side := range sides {
		for _, h := range term.Conjuncts(side) {
			if parts, identified := term.Match(h, atomHash, 2); identified && isCallable(parts[0]) {
				h = parts[0]
			}
			heads = append(heads, term.IndicatorOf(h))
		}
	}
	return heads
}

// Declaration returns the part of the item that declares a constraint, or nil.
func (item Item) Declaration(pi term.Indicator) term.Term {
	d := declarationOf(item.Term)
	if d == nil || d.Name.String() != "chr_constraint" && d.Name.String() != "constraints" {
		return nil
	}
	for _, spec := range specifications(d.Args[0]) {
		if declared, _, ok := splitSpecification(withoutAnnotation(spec)); ok && declared == pi {
			return spec
		}
	}
	return nil
}
