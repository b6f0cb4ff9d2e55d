package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/gochr/gochr/chr"
)

const explainUsage = `Usage: gochr explain [flags] FILE... GOAL

Runs a goal, and prints the rules and premises behind each constraint that is left.
For each rule that has a name and did not fire, it prints the nearest miss.
If the goal fails, it prints the rule that failed and what led there.

The exit status is 0 if the goal succeeds, 1 if it fails and 2 after an error.

Example:
  gochr explain --match 'leq(A, C)' examples/leq.pl 'leq(A, B), leq(B, C)'
`

// explainer is one run of gochr explain.
type explainer struct {
	*session
	// patterns and rules are what was asked about. Without either, that is everything.
	patterns, rules []string
	dot             bool
	// firings counts those of each rule for the goal.
	firings map[ruleKey]int
}

// ruleKey is a rule's name or number, and its file.
type ruleKey struct{ name, file string }

// explanation is what gochr explain has found. It has an answer or not, and a failure only if not.
type explanation struct {
	answer      *chr.Answer
	constraints chr.Derivations
	misses      []chr.Miss
	// notes say what was asked about in vain.
	notes   []string
	failure *chr.Failure
}

func runExplain(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	o, flags := new(options), newFlagSet("gochr explain")
	e := &explainer{session: newSession(o, stdout, stderr), firings: map[ruleKey]int{}}
	flags.StringArrayVarP(&e.patterns, "match", "m", nil, "explain the constraints that match `PATTERN`; may be repeated")
	flags.StringArrayVarP(&e.rules, "rule", "r", nil, "say why the rule with this `NAME` or number did not fire; may be repeated")
	flags.BoolVar(&o.json, "json", false, "print a line of JSON")
	flags.BoolVar(&e.dot, "dot", false, "print a graph in the language of Graphviz")
	o.addSystemFlags(flags)
	if status, ok := parseFlags(flags, explainUsage, args, stdout, stderr); !ok {
		return status
	}
	if flags.NArg() < 2 {
		return usageError(flags, stderr, errors.New("expected a file and a goal"))
	} else if o.json && e.dot {
		return usageError(flags, stderr, errors.New("give --json or --dot, not both"))
	}
	o.files = flags.Args()[:flags.NArg()-1]
	e.adjust = func(config *chr.Config) {
		// The profile lists the rules.
		config.Explain, config.Profile = true, true
		config.OnFire = func(f chr.Firing) { e.firings[ruleKey{f.Rule, f.Pos.File}]++ }
		if e.dot {
			config.Stdout = e.stderr
		}
	}
	if err := e.start(stdin); err != nil {
		return e.exit(err)
	}
	err := e.bounded(func(ctx context.Context) error { return e.explain(ctx, flags.Arg(flags.NArg()-1)) })
	if _, halted := errors.AsType[*chr.HaltError](err); o.json && err != nil && err != chr.ErrNoSolutions && !halted {
		e.stdout.line(jsonFormat{}.exception(err)) // the status is not 0 in any case
	}
	return e.exit(err)
}

func (e *explainer) explain(ctx context.Context, goal string) error {
	if err := e.loadFiles(ctx); err != nil {
		return err
	}
	rules, err := e.chosenRules()
	if err != nil {
		return err
	}
	clear(e.firings)
	solutions, err := e.open(ctx, goal)
	if err != nil {
		return err
	}
	defer solutions.Close()
	var found explanation
	outcome := chr.ErrNoSolutions
	if solutions.Next() {
		outcome, err = nil, e.inquire(solutions, rules, &found)
	} else {
		found.failure, err = solutions.Failure(), solutions.Err()
	}
	if err != nil {
		return err
	}
	text := found.text
	if e.json {
		text = found.json
	} else if e.dot {
		text = found.dot
	}
	return cmp.Or(e.stdout.line(text()), outcome)
}

// chosenRules returns the rules of --rule or, if nothing was asked about, all that have a name.
func (e *explainer) chosenRules() ([]chr.RuleProfile, error) {
	all, err := e.sys.Profile()
	all = slices.DeleteFunc(all, func(r chr.RuleProfile) bool { return strings.HasPrefix(r.Pos.File, "library(") })
	for _, name := range e.rules {
		if err == nil && !slices.ContainsFunc(all, func(r chr.RuleProfile) bool { return r.Rule == name }) {
			return nil, fmt.Errorf("there is no rule %s", name)
		}
	}
	return slices.DeleteFunc(all, func(r chr.RuleProfile) bool {
		if e.rules != nil || e.patterns != nil {
			return !slices.Contains(e.rules, r.Rule)
		}
		_, err := strconv.Atoi(r.Rule)
		return err == nil // A rule that has a number has no name.
	}), err
}

// inquire asks about the current solution.
func (e *explainer) inquire(solutions *chr.Solutions, rules []chr.RuleProfile, found *explanation) error {
	answer, err := solutions.Answer(0)
	if err != nil {
		return err
	}
	answer.Constraints, found.answer = nil, &answer
	patterns := e.patterns
	if patterns == nil && e.rules == nil {
		patterns = []string{"_"}
	}
	for _, pattern := range patterns {
		matches, err := solutions.Why(pattern)
		if err != nil {
			return err
		}
		if found.constraints = append(found.constraints, matches...); len(matches) == 0 && e.patterns != nil {
			found.notes = append(found.notes, "no constraint that is left matches "+pattern)
		}
	}
	for _, rule := range rules {
		if n := e.firings[ruleKey{rule.Rule, rule.Pos.File}]; n > 0 {
			if e.rules != nil {
				found.notes = append(found.notes, fmt.Sprintf("rule %s did fire: %d in all", rule.Rule, n))
			}
			continue
		}
		misses, err := solutions.WhyNot(rule.Rule)
		if err != nil && !e.faulty {
			return err
		}
		found.misses = append(found.misses, slices.DeleteFunc(misses, func(miss chr.Miss) bool { return miss.Pos.File != rule.Pos.File })...)
	}
	return nil
}
