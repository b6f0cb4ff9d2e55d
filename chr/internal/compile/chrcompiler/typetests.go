package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/term"
)

// TypeTest is '$chr_type'(+Term, +Types), which raises a type error unless Term, as far as
// it is bound, has the first type of a table. Types has an argument Name-Values for each
// type. Values is the name of a built-in type of numbers, or a list of the type's
// constructors. Their arguments are places in the table, from 1, or 0 for any term.
var TypeTest = term.NewIndicator("$chr_type", 2)

// maxTypes ends the table of a type whose parameters keep growing. The rest hold anything.
const maxTypes = 256

// testsTypes reports whether a call of k has anything to check.
func (c *compiler) testsTypes(k *constraint) bool {
	return c.Options.CheckTypes && slices.ContainsFunc(k.args, func(a argument) bool { return c.restricts(a.typ) })
}

// restricts reports whether some term does not have a type, which may be nil.
func (c *compiler) restricts(typ term.Term) bool {
	typ = c.resolveType(typ)
	if def := c.types[term.IndicatorOf(typ)]; def != nil {
		return !slices.ContainsFunc(def.constructors, term.IsVar)
	}
	return numberTypes[typ] != nil
}

// typeTests returns the goal that checks the arguments of a call.
func (e *emitter) typeTests(values []term.Term) term.Term {
	var tests []term.Term
	for i, arg := range e.k.args {
		if !e.Options.CheckTypes || !e.restricts(arg.typ) {
			continue
		}
		value := values[i]
		test := TypeTest.Name.Of(value, e.typeTable(arg.typ))
		if quick, ok := quickTests[e.resolveType(arg.typ)]; ok && e.types[term.IndicatorOf(e.resolveType(arg.typ))] == nil {
			test = ifThenElse([]term.Term{e.builtin(quick, value)}, term.True, test)
		}
		tests = append(tests, test)
	}
	return sequence(tests...)
}

// quickTests has the built-ins that accept a bound value of a type without a call.
var quickTests = map[term.Term]term.Atom{
	term.Intern("int"): term.Intern("integer"), term.Intern("float"): term.Intern("float"), term.Intern("number"): term.Intern("number"),
}

// typeTable returns the second argument of TypeTest.
func (c *compiler) typeTable(first term.Term) term.Term {
	types := []term.Term{first}
	place := func(typ term.Term) term.Term {
		if !c.restricts(typ) {
			return term.Int(0)
		}
		i := slices.IndexFunc(types, func(known term.Term) bool { return term.Variants(known, typ) })
		if i < 0 && len(types) < maxTypes {
			i, types = len(types), append(types, typ)
		}
		return term.Int(i + 1)
	}
	var table []term.Term
	for i := 0; i < len(types); i++ {
		values := c.resolveType(types[i])
		if def := c.types[term.IndicatorOf(values)]; def != nil {
			var constructors []term.Term
			for _, k := range def.constructors {
				if name, args, _ := term.Callable(def.instantiate(k, values)); len(args) > 0 {
					places := make([]term.Term, len(args))
					for j, typ := range args {
						places[j] = place(typ)
					}
					k = name.Of(places...)
				}
				constructors = append(constructors, k)
			}
			values = term.List(constructors...)
		}
		table = append(table, term.Minus.Of(types[i], values))
	}
	return term.New("types", table...)
}
