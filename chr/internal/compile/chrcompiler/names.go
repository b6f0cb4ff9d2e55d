package chrcompiler

import (
	"fmt"
	"strconv"

	"github.com/gochr/gochr/internal/term"
)

// paramsOf returns variables for a constraint's arguments. Each has the name
// that the rules give it, if they agree on one.
func paramsOf(k *constraint) []term.Term {
	params := make([]term.Term, k.Arity)
	for i := range params {
		names := map[string]bool{}
		param := &term.Var{}
		for _, o := range k.occurrences {
			if v, ok := term.Args(o.head.Term)[i].(*term.Var); ok && v.Name != "" && v.Name[0] != '_' {
				param.Name, names[v.Name] = v.Name, true
			}
		}
		if len(names) != 1 {
			param.Name = fmt.Sprintf("Arg%d", i+1)
		}
		params[i] = param
	}
	return params
}

// distinguishNames renames the variables that would otherwise share a name in a
// listing of the clause. They are all the compiler's own copies.
func (c *compiler) distinguishNames(clause term.Term) {
	clear(c.takenNames)
	for _, v := range term.Vars(clause) {
		if v.Name == "" || v.Name == "_" {
			continue
		}
		for stem := v.Name; c.takenNames[v.Name] > 0; {
			c.takenNames[stem]++
			v.Name = stem + strconv.Itoa(c.takenNames[stem])
		}
		c.takenNames[v.Name] = 1
	}
}
