package builtin

import (
	"strconv"
	"strings"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// unsupported lists, by feature, the predicates that are out of scope. Calling
// one names the feature instead of reporting an unknown procedure.
var unsupported = map[string]string{
	"threads": `thread_create/2 thread_create/3 thread_join/1 thread_join/2 thread_detach/1 thread_exit/1
		thread_signal/2 thread_property/2 thread_send_message/2 thread_get_message/1 thread_get_message/2
		thread_get_message/3 thread_peek_message/1 thread_peek_message/2 message_queue_create/1
		message_queue_create/2 message_queue_destroy/1 mutex_create/1 mutex_create/2 mutex_lock/1 mutex_unlock/1
		concurrent/3 concurrent_maplist/2 concurrent_maplist/3 concurrent_forall/2 first_solution/3`,
	"running other programs":  "shell/0 shell/1 shell/2 process_create/3",
	"engines":                 "engine_create/3 engine_create/4 engine_next/2 engine_post/2 engine_destroy/1",
	"delimited continuations": "reset/3 shift/1",
	"well-founded tabling":    "undefined/0 call_delays/2 call_residual_program/2 delays_residual_program/2",
}

var unsupportedFeatures = func() map[term.Indicator]string {
	features := map[term.Indicator]string{}
	for feature, indicators := range unsupported {
		for indicator := range strings.FieldsSeq(indicators) {
			name, digits, _ := strings.Cut(indicator, "/")
			arity, _ := strconv.Atoi(digits)
			features[term.Indicator{Name: term.Intern(name), Arity: arity}] = feature
		}
	}
	return features
}()

func installUnsupported(m *core.Machine) {
	for pi, feature := range unsupportedFeatures {
		m.Define(pi.Name.String(), pi.Arity, func(*core.Machine, []heap.Word) bool {
			panic(unsupportedError(feature, pi.Term()))
		})
	}
}

func unsupportedError(feature string, culprit term.Term) *term.Exception {
	// The culprit already names the predicate. An unnamed variable as the context would
	// be filled in with it again.
	return &term.Exception{Ball: term.Error.Of(term.New("unsupported", term.Intern(feature), culprit), &term.Var{Name: "_"})}
}
