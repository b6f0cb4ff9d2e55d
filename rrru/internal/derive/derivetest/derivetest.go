// Package derivetest gives the tests of the derivation a loaded program to work on.
package derivetest

import (
	"fmt"
	"testing"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
)

// Module loads a text, which must define something, and returns module user.
func Module(t testing.TB, text string) (user unfolding.Module) {
	t.Helper()
	sys, err := chr.New(chr.Config{Report: func(chr.Diagnostic) {}})
	if err != nil {
		t.Fatal(err)
	}
	inside := private.Open(sys)
	plain := func(unfolding.Module, unfolding.Request) unfolding.Plan { return unfolding.Plan{} }
	if err = inside.AttachPlanner(plain, unfolding.Requested, nil); err == nil {
		err = sys.ConsultString(t.Context(), "test.pl", ":- use_module(library(chr)).\n"+text)
	}
	if err == nil {
		err = inside.ReportDefinitions(func(reports []unfolding.Report) {
			for _, report := range reports {
				if report.Module.Name() == term.User {
					user = report.Module
				}
			}
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return user
}

// Directive returns the request that a directive makes for a predicate.
func Directive(name string, arity int) unfolding.Request {
	return unfolding.Request{Indicator: term.NewIndicator(name, arity), Pos: term.Position{File: "test.pl", Line: 1}}
}

// Text writes a term with its variables named A, B and so on.
func Text(module unfolding.Module, t term.Term) string {
	names := term.Substitution{}
	for i, v := range term.Vars(t) {
		names[v] = &term.Var{Name: fmt.Sprintf("%c", 'A'+i)}
	}
	return module.Text(names.Apply(t))
}
