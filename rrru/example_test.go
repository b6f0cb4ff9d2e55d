package rrru_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/rrru"
)

func ExampleInstall() {
	ctx := context.Background()
	sys, err := chr.New(chr.Config{})
	if err != nil {
		log.Fatal(err)
	}
	if err := rrru.Install(sys); err != nil {
		log.Fatal(err)
	}
	err = sys.ConsultString(ctx, "squares", `
		:- use_module(library(chr)).
		:- use_module(library(rrru)).
		:- chr_constraint squares/2.
		:- rrru(squares/2).
		squares(0, S) <=> S = 0.
		squares(N, S) <=> N > 0 | M is N-1, squares(M, T), S is T + N*N.`)
	if err != nil {
		log.Fatal(err)
	}
	var answer struct{ S *big.Int }
	if err := sys.QuerySolution(ctx, "squares(?, S).", int64(1e12)).Scan(&answer); err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.S)
	// Output: 333333333333833333333333500000000000
}

func ExampleUnfold() {
	program := rrru.Program{Files: []string{"../examples/recursions.pl"}}
	unfolding, err := rrru.Unfold(context.Background(), program, "sum(6, S)")
	if err != nil {
		log.Fatal(err)
	}
	for _, rule := range unfolding.Rounds[0].Rules {
		fmt.Println(rule.Text, rule.Applied)
	}
	fmt.Println(unfolding.Answer)
	// Output:
	// sum(A,B) <=> A>4 | C is A-4, sum(C,D), B is 4*A-6+D true
	// sum(A,B) <=> A>2 | C is A-2, sum(C,D), B is 2*A-1+D false
	// sum(A,B) <=> A>1 | C is A-1, sum(C,D), B is 1*A-0+D true
	// S = 21
}

func ExampleCheck() {
	findings, err := rrru.Check(context.Background(), rrru.Program{Files: []string{"../examples/sum.pl"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(findings[0].Message)
	// Output: this recursion can be unfolded: add :- rrru(sum/2).
}
