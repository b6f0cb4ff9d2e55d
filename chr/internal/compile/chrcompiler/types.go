package chrcompiler

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/read/spelling"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// typeDefinition is a chr_type. Types produce warnings, and with Options.CheckTypes tests.
type typeDefinition struct {
	pos term.Position
	// name has a distinct variable for each parameter.
	name term.Term
	// alias is nil for an algebraic type.
	alias        term.Term
	constructors []term.Term
}

// numberTypes has the built-in types that hold numbers, and their tests.
var numberTypes = map[term.Term]func(term.Term) bool{
	term.Intern("int"):       term.IsInteger,
	term.Intern("natural"):   isNatural,
	term.Intern("dense_int"): isNatural,
	term.Intern("float"):     isFloat,
	term.Intern("number"):    isNumber,
}

func isNatural(t term.Term) bool {
	if n, ok := t.(*term.BigInt); ok {
		return n.Value().Sign() > 0
	}
	n, ok := t.(term.Int)
	return ok && n >= 0
}

func isFloat(t term.Term) bool {
	_, ok := t.(term.Float)
	return ok
}

func isNumber(t term.Term) bool {
	_, fraction := t.(*term.Rational)
	return fraction || term.IsInteger(t) || isFloat(t)
}

// isUncheckedType reports the built-in types that hold any term here.
func isUncheckedType(typ term.Term) bool {
	switch term.IndicatorOf(typ).String() {
	case "any/0", "chr_identifier/0", "chr_identifier/1", "chr_enum/1", "chr_enum/2", "chr_constants/1":
		return true
	}
	return term.IsVar(typ)
}

func (c *compiler) defineType(item rulemodel.Item, t term.Term) {
	def := &typeDefinition{pos: item.Pos, name: t}
	if parts, ok := term.Match(t, atomIdentical, 2); ok {
		def.name, def.alias = parts[0], parts[1]
	} else if parts, ok := term.Match(t, atomAlternatives, 2); ok {
		def.name, def.constructors = parts[0], alternatives(parts[1])
	} else {
		def.alias = atomAny
	}
	c.addType(def)
}

// defineTypeByOption handles chr_option(type_definition, type(Name, Constructors)).
func (c *compiler) defineTypeByOption(item rulemodel.Item, t term.Term) {
	if parts := term.Args(t); len(parts) == 2 {
		c.addType(&typeDefinition{pos: item.Pos, name: parts[0], constructors: rulemodel.Members(parts[1])})
	} else {
		c.warnf(item.At(t), "CHR option type_definition is ignored: write type(Name, Constructors)")
	}
}

func alternatives(t term.Term) []term.Term {
	var list []term.Term
	for {
		pair, ok := term.Match(t, term.Semicolon, 2)
		if !ok {
			return append(list, t)
		}
		list, t = append(list, pair[0]), pair[1]
	}
}

func (c *compiler) addType(def *typeDefinition) {
	pi := term.IndicatorOf(def.name)
	switch {
	case !term.IsCallable(def.name) || !distinctVars(term.Args(def.name)):
		c.errorf(def.pos, "%s cannot name a type: write an atom, or a name applied to distinct variables", show(def.name))
	case c.types[pi] != nil:
		c.warnf(def.pos, "type %s is already defined on line %d", show(def.name), c.types[pi].pos.Line)
	default:
		c.types[pi] = def
	}
}

func distinctVars(terms []term.Term) bool {
	return !slices.ContainsFunc(terms, func(t term.Term) bool { return !term.IsVar(t) }) && len(term.Vars(terms...)) == len(terms)
}

// instantiate gives the parameters in a part of the definition their values in typ.
func (def *typeDefinition) instantiate(part, typ term.Term) term.Term {
	return term.Substitute(part, func(v *term.Var) term.Term {
		if i := slices.Index(term.Args(def.name), term.Term(v)); i >= 0 {
			return term.Args(typ)[i]
		}
		return atomAny
	})
}

// resolveType follows aliases. It gives up on a cycle or a type that keeps
// growing, and takes such a type to hold anything.
func (c *compiler) resolveType(typ term.Term) term.Term {
	for i := 0; i < smallTerm && typ != nil && isSmall(typ); i++ {
		def := c.types[term.IndicatorOf(typ)]
		if def == nil || def.alias == nil {
			return typ
		}
		typ = def.instantiate(def.alias, typ)
	}
	return atomAny
}

func (c *compiler) checkTypes() {
	for _, k := range c.constraints {
		for _, arg := range k.args {
			if arg.typ != nil {
				c.checkTypeExists(k.pos, arg.typ)
			}
		}
	}
	for _, pi := range c.typeNames() {
		def := c.types[pi]
		if def.alias != nil {
			c.checkTypeExists(def.pos, def.alias)
		}
		for _, constructor := range def.constructors {
			for _, typ := range term.Args(constructor) {
				c.checkTypeExists(def.pos, typ)
			}
		}
	}
	for _, r := range polled(c, c.rules) {
		c.checkRuleTypes(r)
	}
}

func (c *compiler) typeNames() []term.Indicator {
	return slices.SortedFunc(maps.Keys(c.types), compareIndicators)
}

func (c *compiler) checkTypeExists(pos term.Position, typ term.Term) {
	term.Walk(typ, func(t term.Term) bool {
		if c.types[term.IndicatorOf(t)] != nil {
			return true
		}
		if !isUncheckedType(t) && numberTypes[t] == nil {
			names := []string{"any", "int", "natural", "dense_int", "float", "number"}
			for _, pi := range c.typeNames() {
				names = append(names, pi.Name.String())
			}
			name := term.IndicatorOf(t).Name.String()
			names = slices.DeleteFunc(names, func(other string) bool { return other == name })
			c.warnf(pos, "unknown type %s is taken as any%s", show(t), didYouMean(spelling.Nearest(name, names)))
		}
		return false
	})
}

// checkRuleTypes looks at each constraint in the heads and the body.
func (c *compiler) checkRuleTypes(r *rule) {
	varTypes := map[*term.Var]term.Term{}
	for _, goal := range slices.Concat(r.HeadTerms(), term.LeafGoals(r.body...)) {
		k := c.declared[term.IndicatorOf(goal)]
		if k == nil {
			continue
		}
		for i, arg := range term.Args(goal) {
			culprit, typ := c.contradiction(arg, k.args[i].typ, varTypes)
			if v, ok := culprit.(*term.Var); ok {
				c.warnf(r.At(goal), "%s uses %s as type %s and, in argument %d of %s, as type %s",
					r.Label, show(v), show(varTypes[v]), i+1, showIndicator(k.Indicator), show(typ))
			} else if culprit != nil {
				c.warnf(r.At(goal), "%s has %s in argument %d of %s, where type %s is declared",
					r.Label, show(culprit), i+1, showIndicator(k.Indicator), show(typ))
			}
		}
	}
}

// contradiction returns the first part of t that cannot have its type, and that
// type. It notes the types of variables in varTypes.
func (c *compiler) contradiction(t, typ term.Term, varTypes map[*term.Var]term.Term) (culprit, expected term.Term) {
	for todo := [][2]term.Term{{t, typ}}; len(todo) > 0; {
		t, declared := todo[len(todo)-1][0], todo[len(todo)-1][1]
		todo = todo[:len(todo)-1]
		typ := c.resolveType(declared)
		def, holds := c.types[term.IndicatorOf(typ)], numberTypes[typ]
		v, variable := t.(*term.Var)
		switch {
		case def == nil && holds == nil:
		case variable && varTypes[v] == nil:
			varTypes[v] = declared
		case variable:
			if !c.overlap(c.resolveType(varTypes[v]), typ) {
				return t, declared
			}
		case def == nil:
			if !holds(t) {
				return t, declared
			}
		default:
			i := slices.IndexFunc(def.constructors, func(k term.Term) bool { return term.IsVar(k) || term.SameFunctor(k, t) })
			if i < 0 {
				return t, declared
			}
			for j, argType := range slices.Backward(term.Args(def.instantiate(def.constructors[i], typ))) {
				if !term.IsVar(def.constructors[i]) {
					todo = append(todo, [2]term.Term{term.Args(t)[j], argType})
				}
			}
		}
	}
	return nil, nil
}

// overlap reports whether two resolved types may have a value in common.
func (c *compiler) overlap(a, b term.Term) bool {
	if term.SameFunctor(a, b) {
		return true
	}
	samples := []term.Term{term.Int(0), term.Float(0)}
	if def := c.types[term.IndicatorOf(a)]; def != nil {
		samples = append(samples, def.constructors...)
	}
	if def := c.types[term.IndicatorOf(b)]; def != nil {
		samples = append(samples, def.constructors...)
	}
	return slices.ContainsFunc(samples, func(t term.Term) bool { return c.admits(a, t) && c.admits(b, t) })
}

// admits reports whether a resolved type has values with the functor of t.
func (c *compiler) admits(typ, t term.Term) bool {
	if def := c.types[term.IndicatorOf(typ)]; def != nil {
		return slices.ContainsFunc(def.constructors, func(k term.Term) bool { return term.IsVar(k) || term.SameFunctor(k, t) })
	}
	return numberTypes[typ](t)
}
