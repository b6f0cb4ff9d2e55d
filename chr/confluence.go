package chr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/read/load"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/reason/confluence"
	"github.com/gochr/gochr/chr/internal/reason/symbolic"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

// ConfluenceOptions sets up [System.Confluence]. The zero value works.
type ConfluenceOptions struct {
	// Never has patterns of the queries that cannot occur, as in chr_option(never, Pattern): some
	// constraints and then any tests, such as "counter(K, _), counter(K, _)".
	Never []string
	// Progress, if not nil, is called often with the share of the work that is done, from 0 to 1.
	Progress func(done float64)
}

// Verdict says whether the order in which rules fire can change a result.
type Verdict uint8

// The verdicts.
const (
	// Undecided says that the check found neither a proof nor a counterexample.
	Undecided Verdict = iota
	// Confluent says that all orders give the same result, if they all end and raise no error.
	Confluent
	// NotConfluent says that there is a counterexample.
	NotConfluent
)

// String returns "undecided", "confluent" or "not confluent".
func (v Verdict) String() string {
	return cmp.Or(map[Verdict]string{Confluent: "confluent", NotConfluent: "not confluent"}[v], "undecided")
}

// Confluence is what [System.Confluence] has found.
type Confluence struct {
	Verdict Verdict
	// Pairs counts the critical pairs that were looked at: the ways in which two rules compete for a constraint.
	Pairs int
	// Query and Orders are the counterexample, if the verdict is NotConfluent.
	Query  string
	Orders [2]Order
	// Doubts say why the verdict is Undecided.
	Doubts []Doubt
}

// Order is one way to run the query of a counterexample, until no rule applies.
type Order struct {
	// First is the rule that fires first, and On has the constraints that its heads match.
	First RulePlace
	On    string
	// Failed says that the query fails. Otherwise Answer is its result.
	Failed bool
	Answer Answer
}

// RulePlace names a rule, as "rule serve" or "rule 2", and says where it starts.
type RulePlace struct {
	Rule string
	Pos  Position
}

// Doubt is something that the check could not decide.
type Doubt struct {
	// Rules are two rules that compete, or one rule, or none if it concerns a whole file.
	Rules []RulePlace
	// Pos is the place of the first rule, or else of the file's first declaration.
	Pos    Position
	Reason string
}

// Confluence finds out whether the order in which the loaded rules fire can change the result of a
// query. It runs none of the program's goals, and ignores what is in the store. Its work has a
// fixed limit, of some seconds, at which the verdict is Undecided. See docs/confluence.md.
func (s *System) Confluence(ctx context.Context, options ConfluenceOptions) (*Confluence, error) {
	if err := s.enter(ctx); err != nil {
		return nil, err
	}
	defer s.gate.leave(nil)
	programs := load.Programs(s.m)
	for _, pattern := range options.Never {
		if err := exclude(programs, pattern); err != nil {
			return nil, s.loadError(load.Diagnostic{Message: fmt.Sprintf("in the pattern %q: %v", pattern, err)})
		}
	}
	if options.Progress == nil {
		options.Progress = func(float64) {}
	}
	report, err := confluence.Check(ctx, programs, options.Progress)
	if e, ok := errors.AsType[*confluence.PatternError](err); ok {
		return nil, s.loadError(load.Diagnostic{Pos: e.Pos, Message: e.Message})
	} else if err != nil {
		return nil, err
	}
	c := &Confluence{Verdict: Confluent, Pairs: report.Pairs}
	for _, d := range report.Doubts {
		doubt := Doubt{Pos: Position(d.Program.Pos), Reason: d.Reason}
		for _, r := range d.Rules {
			doubt.Rules, doubt.Pos = append(doubt.Rules, placeOf(r)), Position(d.Rules[0].Pos)
		}
		c.Verdict, c.Doubts = Undecided, append(c.Doubts, doubt)
	}
	if w := report.Witness; w != nil {
		c.Verdict, c.Query = NotConfluent, strings.Join(goalTexts(w.Program.Ops, w.Query), ", ")
		c.Orders = [2]Order{orderOf(w, w.Outcomes[0]), orderOf(w, w.Outcomes[1])}
	}
	return c, nil
}

// exclude gives a pattern to the programs that declare its first constraint.
func exclude(programs []*symbolic.Program, pattern string) error {
	problem := errors.New("it does not start with a declared constraint")
	found := false
	for _, p := range programs {
		clause, err := syntax.Parse(pattern, syntax.Options{Ops: p.Ops})
		if e, ok := errors.AsType[*syntax.Error](err); ok {
			problem = errors.New("syntax error: " + e.Message)
		} else if err == nil && p.IsConstraint(term.Conjuncts(clause.Term)[0]) {
			model := *p.Program
			model.Never = append(slices.Clip(model.Never), rulemodel.Item{Term: clause.Term})
			p.Program, found = &model, true
		}
	}
	if found {
		return nil
	}
	return problem
}

func placeOf(r *rulemodel.Rule) RulePlace { return RulePlace{r.Label, Position(r.Pos)} }

func goalTexts(ops *syntax.Ops, goals []term.Term) (texts []string) {
	for _, goal := range goals {
		texts = append(texts, syntax.Format(goal, syntax.WriteOptions{Ops: ops, Quoted: true, SpaceArgs: true, Priority: goalPriority}))
	}
	return texts
}

func orderOf(w *confluence.Witness, o confluence.Outcome) Order {
	order := Order{First: placeOf(o.First), On: strings.Join(goalTexts(w.Program.Ops, o.Heads), ", "), Failed: o.Failed}
	if o.Failed {
		return order
	}
	names, variables := term.Substitution{}, term.Vars(w.Query...)
	for i, v := range variables {
		if value, ok := o.Values[i].(*term.Var); ok {
			names[value] = v
		}
	}
	locals := int64(0)
	for _, v := range term.Vars(slices.Concat(o.Values, o.Store)...) {
		if names[v] == nil {
			names[v], locals = &term.Var{Name: "_" + syntax.VariableName(locals)}, locals+1
		}
	}
	for i, v := range variables {
		if value := names.Apply(o.Values[i]); value != v {
			text := syntax.Format(value, syntax.WriteOptions{Ops: w.Program.Ops, Quoted: true, SpaceArgs: true, Priority: valuePriority})
			order.Answer.Bindings = append(order.Answer.Bindings, Binding{v.Name, text})
		}
	}
	order.Answer.Constraints = goalTexts(w.Program.Ops, names.RenameAll(o.Store))
	slices.Sort(order.Answer.Constraints)
	return order
}

// String returns the report that gochr confluence prints. It does not end in a newline.
func (c *Confluence) String() string {
	switch {
	case c.Verdict == NotConfluent:
		text := "Not confluent: this query has two results.\n    ?- " + c.Query + "."
		for _, o := range c.Orders {
			result := strings.ReplaceAll(o.Answer.String(), "\n", " ")
			if o.Failed {
				result = "false"
			}
			text += fmt.Sprintf("\n%s: if %s fires first, on %s:\n    %s.", o.First.Pos, o.First.Rule, o.On, result)
		}
		return text
	case c.Verdict == Confluent && c.Pairs == 0:
		return "Confluent: no rules compete for a constraint."
	case c.Verdict == Confluent && c.Pairs == 1:
		return "Confluent, if the rules terminate: the one critical pair joins."
	case c.Verdict == Confluent:
		return fmt.Sprintf("Confluent, if the rules terminate: all %d critical pairs join.", c.Pairs)
	}
	lines := []string{"Undecided: found neither a proof nor a query with two results."}
	for _, d := range c.Doubts {
		subject := ""
		switch {
		case len(d.Rules) == 1:
			subject = d.Rules[0].Rule + ": "
		case len(d.Rules) == 2 && d.Rules[0] == d.Rules[1]:
			subject = d.Rules[0].Rule + " and itself: "
		case len(d.Rules) == 2:
			subject = fmt.Sprintf("%s and %s (line %d): ", d.Rules[0].Rule, d.Rules[1].Rule, d.Rules[1].Pos.Line)
		}
		lines = append(lines, fmt.Sprintf("%s: %s%s", d.Pos, subject, d.Reason))
	}
	return strings.Join(lines, "\n")
}
