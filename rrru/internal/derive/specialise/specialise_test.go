package specialise_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/rrru/internal/derive/derivetest"
	"github.com/gochr/gochr/rrru/internal/derive/specialise"
)

type code struct {
	names   int
	clauses []term.Term
}

func (c *code) Helper(job string) string {
	c.names++
	return fmt.Sprint(job, c.names)
}

func (c *code) Define(clauses ...term.Term) { c.clauses = append(c.clauses, clauses...) }

// The paper's sum. The clauses only serve to have the terms read.
const sum = `
template(V, W, (s(A, C) <=> A > V | B is A-V, s(B, D), C is V*A-W+D)).
base((s(_, C) <=> true | C = 1, true, true)).
simp_unf((s(A, C) <=> A > V | B is A-V, s(B, D), C is V*A-W+D),
         (s(E, F) <=> E > X | G is E-X, s(G, H), F is X*E-Y+H)) :- X is 2*V, Y is 2*W+V*V.
`

func TestOnlyTheArithmeticOfASumIsLeft(t *testing.T) {
	module := derivetest.Module(t, sum)
	clause := func(name string, arity int) term.Term {
		return module.Lookup(term.NewIndicator(name, arity)).Sources[0].Term
	}
	fact := func(name string, arity int) []term.Term {
		head, _ := term.HeadAndBody(clause(name, arity))
		return term.Args(head)
	}
	template, out := fact("template", 3), &code{}
	method := specialise.Method{
		Library: module.Library(), Templates: []specialise.Template{{Parameters: template[:2], Rule: template[2]}},
		Base: fact("base", 1)[0], Scheme: clause("simp_unf", 2), Code: out,
	}
	goal, chain := term.New("s", term.Int(100), term.Fresh()), term.Fresh()
	calls := term.And(method.Unf(goal, method.Link(0, []term.Term{term.Int(1), term.Int(0)}, specialise.End), chain), method.Mip(goal, chain))
	got := []string{derivetest.Text(module, calls)}
	for _, clause := range out.clauses {
		got = append(got, derivetest.Text(module, clause))
	}
	const want = `unf1(rule1(1,0,base),100,A,B),mip2(B,100,A)
unf1(A,B,C,D):-A=rule1(E,F,G),(B>E->H is 2*E,I is 2*F+E*E,unf1(rule1(H,I,A),B,C,D);D=G)
mip2(A,B,C):-A=rule1(D,E,F),(B>D->G is B-D,mip2(F,G,H),C is D*B-E+H;mip2(F,B,C))
mip2(A,B,C):-A=base,C=1`
	if text := strings.Join(got, "\n"); text != want {
		t.Errorf("got\n%s\nwant\n%s", text, want)
	}
}
