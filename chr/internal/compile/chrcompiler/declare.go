package chrcompiler

import (
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// maxArity bounds a declared arity, so that c/1000000000 cannot exhaust memory.
const maxArity = 1024

// constraint is a declared constraint and what the stages find out about it.
type constraint struct {
	term.Indicator
	pos  term.Position
	args []argument
	// hasClauses says that the user has also defined it as a predicate.
	hasClauses bool
	// isDerived is set by chr_derived. Such a constraint has a layer: see layers.go.
	isDerived bool
	layer     int
	// hooks has its hooks, by role. For a trigger, owner is the constraint that it was made for. See settling.go.
	hooks map[string]term.Term
	owner *constraint

	// occurrences are the heads that it tries when active, in order.
	occurrences []*occurrence
	// consumer is the first rule that removes it whatever its arguments are.
	consumer *rule
	held     Holding
	// leftOver says that the store holds some, which these rules would have removed at once.
	leftOver bool
	// isPartner says that another active constraint may look for it.
	isPartner bool
	// isOpen says that calling it may run goals that the compiler cannot see
	// into, or bind variables.
	isOpen      bool
	removable   bool
	neverStored bool
	identity    identity

	// params stand for its arguments in the generated clauses.
	params  []term.Term
	indexes []term.Term
	// store is what storeOf has returned.
	store term.Atom
}

func (k *constraint) isTrigger() bool { return k.owner != nil }

// argument describes one argument of a constraint.
type argument struct {
	ground bool
	typ    term.Term
	watch  watch
	// parts has what the rules look at, unless that isWhole: see parts.go.
	parts   []term.Term
	isWhole bool
}

// declarationOf returns the declaration that a clause makes, or nil.
func declarationOf(t term.Term) *term.Compound {
	d, ok := t.(*term.Compound)
	if !ok {
		return nil
	}
	directive := len(d.Args) == 1 && (d.Name == term.Neck || d.Name == atomQuery)
	if directive {
		if d, ok = d.Args[0].(*term.Compound); !ok {
			return nil
		}
	}
	switch d.Name.String() {
	case "handler", "rules", "constraints", "chr_type":
		ok = len(d.Args) == 1
	case "chr_constraint", "chr_derived", "chr_declaration", "chr_preprocessor":
		ok = len(d.Args) == 1 && directive
	case "chr_option":
		ok = len(d.Args) == 2 && directive
	case "option":
		ok = len(d.Args) == 2 && isOptionName(d.Args[0])
	default:
		ok = false
	}
	if !ok {
		return nil
	}
	return d
}

// parseDeclarations reads the options last, since some name a constraint.
func (c *compiler) parseDeclarations() {
	var options []rulemodel.Item
	for _, item := range c.Items {
		d := declarationOf(item.Term)
		if d == nil {
			continue
		}
		switch d.Name.String() {
		case "chr_constraint", "constraints", "chr_derived":
			for _, spec := range rulemodel.Members(d.Args[0]) {
				c.declare(item, spec, d.Name == atomDerived)
			}
		case "chr_type":
			c.defineType(item, d.Args[0])
		case "chr_option", "option":
			options = append(options, item)
		case "chr_preprocessor":
			c.errorf(item.Pos, "chr_preprocessor is not supported; term_expansion/2 can generate rules")
		}
	}
	for _, item := range options {
		c.setOption(item, declarationOf(item.Term))
	}
}

func (c *compiler) declare(item rulemodel.Item, spec term.Term, isDerived bool) {
	pos := item.At(spec)
	spec = withoutAnnotation(spec)
	pi, modes, ok := splitSpecification(spec)
	switch {
	case !ok:
		c.errorf(pos, "%s does not declare a constraint: write Name/Arity or Name(Mode, ...)", show(spec))
	case pi.Arity > maxArity:
		c.errorf(pos, "constraint %s has more than %d arguments", showIndicator(pi), maxArity)
	case isControl(pi):
		c.errorf(pos, "%s is a control construct and cannot be a constraint", showIndicator(pi))
	case c.declared[pi] != nil && c.declared[pi].isDerived != isDerived:
		c.errorf(pos, "%s is declared both by chr_constraint and by chr_derived, first on line %d", showIndicator(pi), c.declared[pi].pos.Line)
	case c.declared[pi] != nil:
		c.warnf(pos, "constraint %s is already declared on line %d", showIndicator(pi), c.declared[pi].pos.Line)
	default:
		k := &constraint{Indicator: pi, pos: pos, args: make([]argument, pi.Arity), hasClauses: c.redefined(pi), isDerived: isDerived}
		if k.hasClauses {
			c.warnf(pos, "%s is declared as a constraint but is also a predicate of this module", showIndicator(pi))
		}
		for i, mode := range modes {
			c.setMode(item.At(spec), k, i, mode)
		}
		c.declared[pi] = k
		c.constraints = append(c.constraints, k)
	}
}

func withoutAnnotation(spec term.Term) term.Term {
	if annotated, ok := term.Match(spec, rulemodel.Hash, 2); ok && !isModeSpec(annotated[0]) {
		return annotated[0]
	}
	return spec
}

// splitSpecification takes apart Name/Arity, Name or Name(Mode, ...).
func splitSpecification(spec term.Term) (pi term.Indicator, modes []term.Term, ok bool) {
	if parts, slash := term.Match(spec, term.Slash, 2); slash && !isModeSpec(parts[1]) {
		name, isAtom := parts[0].(term.Atom)
		arity, isInt := parts[1].(term.Int)
		return term.Indicator{Name: name, Arity: int(arity)}, nil, isAtom && term.IsCallable(name) && isInt && arity >= 0
	}
	return term.IndicatorOf(spec), term.Args(spec), term.IsCallable(spec)
}

func isModeSpec(t term.Term) bool {
	pi := term.IndicatorOf(t)
	return pi.Arity <= 1 && (pi.Name == term.Plus || pi.Name == term.Minus || pi.Name == atomQuestion)
}

func (c *compiler) setMode(pos term.Position, k *constraint, i int, spec term.Term) {
	if !isModeSpec(spec) {
		c.errorf(pos, "argument %d of constraint %s is declared as %s: write +, - or ?, then a type if you wish",
			i+1, showIndicator(k.Indicator), show(spec))
		return
	}
	k.args[i].ground = term.IndicatorOf(spec).Name == term.Plus
	if typ := term.Args(spec); len(typ) == 1 {
		k.args[i].typ = typ[0]
	}
}

// describeArguments handles the options that gave modes and types before
// chr_constraint did.
func (c *compiler) describeArguments(item rulemodel.Item, option string, spec term.Term) {
	k := c.declared[term.IndicatorOf(spec)]
	if k == nil {
		c.warnf(item.At(spec), "CHR option %s is ignored: %s is not a declared constraint", option, show(spec))
		return
	}
	for i, arg := range term.Args(spec) {
		if option == "mode" {
			c.setMode(item.At(spec), k, i, arg)
		} else {
			k.args[i].typ = arg
		}
	}
}

// Declaration returns the part of an item that declares a constraint, or nil.
func Declaration(item rulemodel.Item, pi term.Indicator) (spec term.Term, isDerived bool) {
	d := declarationOf(item.Term)
	if d == nil || d.Name.String() != "chr_constraint" && d.Name.String() != "constraints" && d.Name != atomDerived {
		return nil, false
	}
	for _, spec := range rulemodel.Members(d.Args[0]) {
		if declared, _, ok := splitSpecification(withoutAnnotation(spec)); ok && declared == pi {
			return spec, d.Name == atomDerived
		}
	}
	return nil, false
}
