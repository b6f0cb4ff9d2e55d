package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"strings"

	"github.com/gochr/gochr/chr"
)

// answerFormat is a way of printing the outcome of -e. Each method returns one
// record without its newline, or "" to print nothing.
type answerFormat interface {
	success(chr.Answer) string
	failure() string
	exception(error) string
}

// evaluate prints the first answer to a query, or with --all every answer.
func (s *session) evaluate(ctx context.Context, query string) error {
	var format answerFormat = textFormat{}
	if s.json {
		format = jsonFormat{}
	}
	err := s.explainStop(ctx, s.eachAnswer(ctx, query, func(a chr.Answer) error {
		return s.stdout.line(format.success(a))
	}))
	record := ""
	if err == chr.ErrNoSolutions {
		record = format.failure()
	} else if _, halted := errors.AsType[*chr.HaltError](err); err != nil && !halted {
		record = format.exception(err)
	}
	if record != "" {
		s.stdout.line(record) // the status is not 0 in any case
	}
	return err
}

// eachAnswer passes on the answers that were asked for. It returns
// chr.ErrNoSolutions if there are none.
func (s *session) eachAnswer(ctx context.Context, query string, use func(chr.Answer) error) error {
	solutions, err := s.open(ctx, query)
	if err != nil {
		return err
	}
	defer solutions.Close()
	outcome := chr.ErrNoSolutions
	for solutions.Next() {
		answer, err := solutions.Answer(0)
		if err != nil {
			return err
		}
		if outcome = use(answer); outcome != nil || !s.all {
			return cmp.Or(outcome, solutions.Close())
		}
	}
	if err := solutions.Err(); err != nil {
		return err
	}
	return outcome
}

// textFormat prints answers as the top level does, but in full.
type textFormat struct{}

func (textFormat) success(a chr.Answer) string { text := a.String(); return text + fullStop(text) }
func (textFormat) failure() string             { return "false." }
func (textFormat) exception(error) string      { return "" }

// fullStop returns what ends text without becoming part of its last token.
func fullStop(text string) string {
	if strings.ContainsAny(text[len(text)-1:], `#$&*+-./:<=>?@\^~`) {
		return " ."
	}
	return "."
}

// jsonFormat prints one object a line. Terms are Prolog text, since JSON has no
// way to tell an atom from a string, and its readers round large integers.
type jsonFormat struct{}

func (jsonFormat) success(a chr.Answer) string {
	return jsonText(struct {
		Status      string       `json:"status"`
		Bindings    jsonBindings `json:"bindings"`
		Constraints []string     `json:"constraints"`
		Goals       []string     `json:"goals"`
	}{"success", a.Bindings, append([]string{}, a.Constraints...), append([]string{}, a.Goals...)})
}

func (jsonFormat) failure() string { return `{"status":"failure"}` }

func (jsonFormat) exception(err error) string {
	return `{"status":"error","message":` + jsonText(err.Error()) + "}"
}

// jsonBindings is an object that keeps the order of the query, as a map would not.
type jsonBindings []chr.Binding

func (bindings jsonBindings) MarshalJSON() ([]byte, error) {
	members := make([]string, len(bindings))
	for i, b := range bindings {
		members[i] = jsonText(b.Name) + ":" + jsonText(b.Value)
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}

// jsonText encodes strings and what is made of them, which cannot fail. It
// leaves < and > readable: Prolog is full of them.
func jsonText[T any](value T) string {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value)
	return strings.TrimSuffix(text.String(), "\n")
}
