package rrru

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/internal/private"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
	"github.com/gochr/gochr/rrru/internal/derive"
	"github.com/gochr/gochr/rrru/internal/derive/rules"
)

var (
	//go:embed check.pl
	checkTrials string
	//go:embed boundaries.pl
	checkBoundaries string
)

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
// declares associative, on inputs that it makes up, the smallest first. Schemes are
// also tried at the boundaries of their guards, and on the inputs that the program
// supplies. It also notes the recursions that the rrru directive or [UnfoldAll] would speed up.
//
// The files are loaded as by [chr.System.Check]. Load errors are not reported,
// and what the program writes is discarded.
func Check(ctx context.Context, program Program) ([]Finding, error) {
	sys, err := program.inspected(ctx)
	if err != nil {
		return nil, err
	}
	findings, err := tests(ctx, sys)
	if err != nil {
		return nil, err
	}
	s, err := newSurvey(ctx, sys)
	return append(findings, s.gaining()...), err
}

// Explain says why the other recursions of a program would run plain under
// [UnfoldAll], in one finding for each. It loads the files as [Check] does.
func Explain(ctx context.Context, program Program) ([]Finding, error) {
	sys, err := program.inspected(ctx)
	if err != nil {
		return nil, err
	}
	s, err := newSurvey(ctx, sys)
	return s.plain(), err
}

// Review returns what [Check] and [Explain] do, for a program that sys has loaded by
// [chr.System.Check] after [Install]. It loads the files again only if there is something to test.
func Review(ctx context.Context, sys *chr.System, program Program) (checked, explained []Finding, err error) {
	s, err := newSurvey(ctx, sys)
	if err == nil && s.hasPromises {
		if sys, err = program.inspected(ctx); err == nil {
			checked, err = tests(ctx, sys)
		}
	}
	return append(checked, s.gaining()...), s.plain(), err
}

// tests returns what is wrong with the schemes and the operations in a system that is inspected.
func tests(ctx context.Context, sys *chr.System) ([]Finding, error) {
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

// inspected returns a system with the plain program, which is the reference.
func (p Program) inspected(ctx context.Context) (*chr.System, error) {
	p.Config.Stdin, p.Config.Stdout, p.Config.Stderr = nil, io.Discard, io.Discard
	p.Config.Report, p.UnfoldAll = func(chr.Diagnostic) {}, false
	sys, err := p.system(ctx, unfoldNone, checkTrials+checkBoundaries)
	if err != nil {
		return nil, err
	}
	if err := private.Open(sys).AttachPlanner(noteSubjects, unfolding.Requested, nil); err != nil {
		return nil, err
	}
	if err := sys.Check(ctx, p.Files...); err != nil && !errors.As(err, new(*chr.Error)) {
		return nil, err
	}
	return sys, nil
}

// noteSubjects is a planner that only tells check.pl what a directive promises.
func noteSubjects(module unfolding.Module, request unfolding.Request) unfolding.Plan {
	r := rules.NewProgram(module, rules.Options{}).NewRecursion(request)
	note := func(pos term.Position, subject term.Term) {
		place := term.New("pos", term.New(pos.File), term.Int(pos.Line), term.Int(pos.Column))
		r.Define(rules.In(term.New("rrru_check"), term.New("requested", place, subject)))
	}
	if len(request.Scheme) > 0 && r.IsProcedure() {
		for _, s := range derive.Schemes(r) {
			note(s.Rule.Origin.Position, term.New("scheme", r.Name(), rules.In(r.Name(), request.Scheme[0].Name), r.Goal,
				term.List(s.Rivals...), term.List(s.Original, s.Base), term.New("directive", term.List(request.Inputs...))))
		}
	}
	var bodies []term.Term
	for _, rule := range r.Rules {
		bodies = append(bodies, rule.Body)
	}
	for _, operation := range request.Associative {
		note(request.Pos, term.New("operation", rules.In(r.Name(), operation.Name), term.List(bodies...)))
	}
	return unfolding.Plan{Support: r.Support}
}

// subject is something to test, as check.pl describes it.
type subject struct {
	ID         int
	Kind, Name string
	Pos        chr.Position
	Holes      []int
	// Several is set for a rule with several recursive calls.
	Several bool
	// Inputs are the calls that the program supplies, as text.
	Inputs []string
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
	}
	switch {
	case t.counterexample != "":
		return Finding{s.Pos, true, title + ": " + t.counterexample}
	case len(t.unusable) > 0:
		return Finding{Pos: s.Pos, Message: "the scheme " + s.Name + " is untested on " + strings.Join(t.unusable, " and ") +
			": an input must be a call that the plain rules solve, in a moment and with a recursive step"}
	case t.agreements == 0:
		return Finding{Pos: s.Pos, Message: "the " + s.Kind + " " + s.Name + " is untested: no generated input suits it"}
	}
	return Finding{}
}
