package chrcompiler

import (
	"fmt"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/spelling"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/traits"
)

// adviseOnHead guesses what an undeclared head was meant to be.
func (c *compiler) adviseOnHead(pi term.Indicator) string {
	var names, sameName []string
	for _, k := range c.constraints {
		names = append(names, k.Name.String())
		if k.Name == pi.Name {
			sameName = append(sameName, showIndicator(k.Indicator))
		}
	}
	switch {
	case len(sameName) > 0:
		return didYouMean(strings.Join(sameName, " or "))
	case c.redefined(pi) || traits.Of(pi).Has(traits.Test):
		return "; it is a Prolog predicate, so it belongs in the guard"
	}
	near := spelling.Nearest(pi.Name.String(), names)
	var best *constraint
	for _, k := range c.constraints {
		if near != "" && k.Name.String() == near && (best == nil || k.Arity == pi.Arity) {
			best = k
		}
	}
	if best != nil {
		return didYouMean(showIndicator(best.Indicator))
	}
	return fmt.Sprintf("; declare it with :- chr_constraint %s.", showIndicator(pi))
}

func didYouMean(name string) string {
	if name == "" {
		return ""
	}
	return "; did you mean " + name + "?"
}
