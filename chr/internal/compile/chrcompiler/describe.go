package chrcompiler

import (
	"slices"

	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// describeDeclarations puts the options, modes and types into the model of the program.
func (c *compiler) describeDeclarations() {
	source := c.out.Source
	source.GuardsBind = c.guardsMayBind
	source.Arguments, source.HasClauses = map[term.Indicator][]rulemodel.Argument{}, map[term.Indicator]bool{}
	for _, k := range c.constraints {
		arguments := make([]rulemodel.Argument, len(k.args))
		for i, arg := range k.args {
			arguments[i] = rulemodel.Argument{Ground: arg.ground, Type: c.resolveType(arg.typ)}
		}
		source.Arguments[k.Indicator], source.HasClauses[k.Indicator] = arguments, k.hasClauses
	}
	for _, pi := range c.typeNames() {
		source.Constructors = append(source.Constructors, slices.DeleteFunc(slices.Clone(c.types[pi].constructors), term.IsCompound)...)
	}
	// The model outlives the compiler, and should keep no more of it than the types.
	types := &compiler{types: c.types}
	source.Admits = func(constraint term.Term) bool {
		return slices.EqualFunc(term.Args(constraint), source.Arguments[term.IndicatorOf(constraint)], func(arg term.Term, declared rulemodel.Argument) bool {
			culprit, _ := types.contradiction(arg, declared.Type, map[*term.Var]term.Term{})
			return culprit == nil && (!declared.Ground || term.IsGround(arg))
		})
	}
}
