package rrru

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/rrru/internal/derive"
)

//go:embed check.pl
var checkTool string

// Finding is something that [Check] has to say about a program.
type Finding struct {
	Pos chr.Position
	// Fault is set for a counterexample. Any other finding is a note.
	Fault bool
	// Message may have several lines.
	Message string
}

// String returns "file:line:col: message", with "note: " before a note.
func (f Finding) String() string {
	if f.Fault {
		return fmt.Sprintf("%s: %s", f.Pos, f.Message)
	}
	return fmt.Sprintf("%s: note: %s", f.Pos, f.Message)
}

// Check tests a program's hand-written unfolding schemes and the operations it
// declares associative, on inputs that it makes up, the smallest first. It also
// notes the recursions that the rrru directive would speed up.
//
// The files are loaded as by [chr.System.Check]. Load errors are not reported,
// and what the program writes is discarded.
func Check(ctx context.Context, program Program) ([]Finding, error) {
	program.Config.Stdin, program.Config.Stdout, program.Config.Stderr = nil, io.Discard, io.Discard
	program.Config.Report = func(chr.Diagnostic) {}
	sys, err := program.system(ctx, unfoldDeep, checkTool)
	if err != nil {
		return nil, err
	}
	if err := sys.Register("system:$rrru_suggest", suggest); err != nil {
		return nil, err
	}
	if err := sys.Check(ctx, program.Files...); err != nil && !errors.As(err, new(*chr.Error)) {
		return nil, err
	}
	var found struct{ Subjects []subject }
	if err := sys.QuerySolution(ctx, "rrru_check:subjects(Subjects)").Scan(&found); err != nil {
		return nil, err
	}
	var findings []Finding
	for _, s := range found.Subjects {
		if finding := s.examine(ctx, sys); finding.Message != "" {
			findings = append(findings, finding)
		}
	}
	return findings, ctx.Err()
}

// subject is something to test, as check.pl describes it.
type subject struct {
	ID         int
	Kind, Name string
	Pos        chr.Position
	Holes      []int
}

// examine returns a Finding without a message if all is well.
func (s subject) examine(ctx context.Context, sys *chr.System) Finding {
	t := newTester(ctx, sys, s)
	var title string
	switch s.Kind {
	case "scheme":
		title = "the unfolding scheme of " + s.Name + " is wrong"
		t.testScheme()
	case "operation":
		title = s.Name + " is not associative"
		t.testOperation()
	default:
		return Finding{Pos: s.Pos, Message: fmt.Sprintf("this recursion can be unfolded: add :- rrru(%s).", s.Name)}
	}
	switch {
	case t.counterexample != "":
		return Finding{s.Pos, true, title + ": " + t.counterexample}
	case t.agreements == 0:
		return Finding{Pos: s.Pos, Message: "the " + s.Kind + " " + s.Name + " is untested: no generated input suits it"}
	}
	return Finding{}
}

type suggestion struct {
	Item int
	Goal derive.Term
}

// suggest returns the recursions that the directive would rewrite.
func suggest(module derive.Term, items []derive.Item, definitions []derive.Definition) []suggestion {
	program := derive.Program{Module: module, Items: items, Definitions: definitions}
	var suggestions []suggestion
	goals, first := program.Constraints()
	for i, goal := range goals {
		if result := program.Rewrite(derive.Request{Goal: goal}); len(result.Edits) > 0 && len(result.Warnings) == 0 {
			suggestions = append(suggestions, suggestion{first[i], goal})
		}
	}
	return suggestions
}
