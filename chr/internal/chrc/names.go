package chrc

import (
	"fmt"
	"strconv"
	"strings"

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

// withUniqueNames copies a clause so that it reads back as itself when it is
// printed with the names of its variables.
func withUniqueNames(clause term.Term) term.Term {
	counts := countVars(clause)
	twins := substitution{}
	taken, lastSuffix := map[string]bool{}, map[string]int{}
	return term.Substitute(clause, func(v *term.Var) term.Term {
		if counts[v] == 1 {
			return &term.Var{Name: "_"}
		}
		if twins[v] == nil {
			stem := stemOf(v.Name)
			name := stem
			for taken[name] {
				lastSuffix[stem]++
				name = stem + "_" + strconv.Itoa(lastSuffix[stem]+1)
			}
			taken[name], twins[v] = true, &term.Var{Name: name}
		}
		return twins[v]
	})
}

func stemOf(name string) string {
	if name == "" || strings.HasPrefix(name, "_") {
		return "V" + strings.TrimLeft(name, "_")
	}
	return name
}
