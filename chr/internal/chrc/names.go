package chrc

import (
	"fmt"
	"strconv"

	"github.com/gochr/gochr/chr/internal/term"
)

// paramsOf returns variables for a constraint's arguments. Each has the name
// that the rules give it, if they agree on one.
func paramsOf(k *constraint) []term.Term {
	params := make([]term.Term, k.Arity)
	for i := range params {
		names := map[string]bool{}
		param := &term.Var{}
		for _, o := range k.occurrences {
			if v, ok := argsOf(o.head.term)[i].(*term.Var); ok && v.Name != "" && v.Name[0] != '_' {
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
func distinguishNames(clause term.Term) {
	owners, suffixes := map[string]*term.Var{}, map[string]int{}
	term.Walk(clause, func(t term.Term) bool {
		v, ok := t.(*term.Var)
		if !ok || v.Name == "" || v.Name == "_" {
			return true
		}
		for stem := v.Name; owners[v.Name] != nil && owners[v.Name] != v; {
			suffixes[stem]++
			v.Name = stem + strconv.Itoa(suffixes[stem]+1)
		}
		owners[v.Name] = v
		return true
	})
}
