package chr_test

import (
	"bytes"
	"context"
	"strings"
	"testing"

	"github.com/gochr/gochr/chr"
)

func TestAFailedUpdateChangesNothing(t *testing.T) {
	const meddling = ":- op(700, xfx, owes).\n:- retractall(seen(_)), assertz(seen(new)), nb_setval(v, 2), set_prolog_flag(double_quotes, codes).\nextra.\n"
	onBothEngines(t, func(t *testing.T, config chr.Config) {
		var out strings.Builder
		config.Stdout, config.Report = &out, func(chr.Diagnostic) {}
		sys := newSystem(t, config, paymentRules)
		var stop func()
		must(t, sys.Register("stop", func() { stop() }))
		must(t, sys.Post(t.Context(), "total(0), payment(1), payment(_), hold(x), assertz(seen(old)), nb_setval(v, 1)"))
		host := sys.Host()
		before := snapshotOf(t, sys)
		for text, want := range map[string]string{
			strings.Replace(paymentRules, "T + N,", "T + (N,", 1):    "rules:8:",
			paymentRules + "paid(_) <=> true.":                       "undeclared constraint paid/1",
			paymentRules + ":- initialization(throw(oops)).":         "oops",
			paymentRules + ":- halt(3).":                             "status 3",
			paymentRules + ":- stop, repeat, fail.":                  "canceled",
			strings.Replace(paymentRules, ", hold/1", ", hold/2", 1): "hold/1 is no longer declared",
		} {
			var ctx context.Context
			ctx, stop = context.WithCancel(t.Context())
			wantMessage(t, sys.Update(ctx, "rules", text+"\n"+meddling), want)
			stop()
			if !bytes.Equal(snapshotOf(t, sys), before) {
				t.Errorf("%s: the state changed", want)
			}
			wantAnswers(t, sys, `S = "s", payment(2), payment(1), total(3), hold(x)`,
				`S = "s", \+ current_op(_, _, owes), \+ current_predicate(extra/0), once(find_chr_constraint(payment(2)))`)
		}
		must(t, host.QuerySolution("add(1), find_chr_constraint(total(2)).").Err())
		must(t, sys.Update(t.Context(), "rules", strings.Replace(paymentRules, "T + N", "T + 10 * N", 1)+meddling))
		must(t, sys.Post(t.Context(), "add(1), find_chr_constraint(total(T)), print(a owes T)"))
		if out.String() != "a owes 11" {
			t.Errorf("printed %q", &out)
		}
	})
}

func TestUpdateLeavesClonesAlone(t *testing.T) {
	sys := newSystem(t, chr.Config{}, paymentRules)
	must(t, sys.Post(t.Context(), "total(0)"))
	clone, err := sys.Clone()
	must(t, err)
	must(t, sys.Update(t.Context(), "rules", paymentRules+"total(N), hold(N) <=> true."))
	wantAnswers(t, sys, "true", "hold(0)")
	wantAnswers(t, clone, "total(0), hold(0)", "hold(0)")
}

func TestADroppedConstraintStaysInert(t *testing.T) {
	sys := newSystem(t, chr.Config{}, paymentRules)
	must(t, sys.Post(t.Context(), "payment(X), b_setval(v, X)"))
	must(t, sys.ConsultString(t.Context(), "rules", "other."))
	wantAnswers(t, sys, "payment(1)", "b_getval(v, 1)")
	must(t, sys.Update(t.Context(), "rules", "another."))
	must(t, sys.Update(t.Context(), "rules", paymentRules))
	wantAnswers(t, sys, "payment(1), add(1)", "b_getval(v, 1)")
}

// endingContext ends when it has been asked a number of times.
type endingContext struct {
	context.Context
	asked, limit int
}

func (c *endingContext) Err() error {
	if c.asked++; c.asked > c.limit {
		return context.Canceled
	}
	return nil
}

// The loader asks between terms and between clauses, and the compiler between rules.
func TestALoadCancelledAnywhereKeepsTheHistory(t *testing.T) {
	const rules = declarations + `a(X) ==> X \== 0 | write(fired).`
	for limit := 0; ; limit++ {
		var out strings.Builder
		sys := newSystem(t, chr.Config{Stdout: &out}, rules)
		must(t, sys.Post(t.Context(), "a(X), b_setval(v, X)"))
		err := sys.ConsultString(&endingContext{Context: t.Context(), limit: limit}, "rules", rules)
		must(t, sys.ConsultString(t.Context(), "rules", rules))
		if must(t, sys.Post(t.Context(), "b_getval(v, 1)")); out.String() != "fired" {
			t.Errorf("after %d checks of the context, the rule wrote %q", limit, &out)
		}
		if err == nil {
			return
		}
		wantIs(t, err, context.Canceled)
	}
}
