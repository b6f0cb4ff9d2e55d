package bridge_test

import (
	"testing"

	"github.com/ichiban/prolog"
	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
	"github.com/gochr/gochr/chr/internal/host/bridge/bridgetest"
)

// BenchmarkCall measures one round of a loop in which a call crosses the bridge.
func BenchmarkCall(b *testing.B) {
	for _, c := range []struct {
		name, goal string
		onHost     bool
	}{
		{"GoPredicate", "unify(I, _)", false},
		{"HostClause", "same(I, _)", false},
		{"HostClauseCallingCore", "relay(I)", false},
		{"HostEngine", "down(I, _)", true},
	} {
		b.Run(c.name, func(b *testing.B) {
			host := prolog.New(nil, nil)
			host.Register2(engine.NewAtom("unify"), engine.Unify)
			bridgetest.Check(b, host.Exec("same(X, X). relay(X) :- down(X, _)."))
			system, err := chr.Attach(host, chr.Config{HostEngine: c.onHost})
			bridgetest.Check(b, err)
			bridgetest.Check(b, system.ConsultString(b.Context(), "bench.pl", "down(X, Y) :- Y is X - 1."))
			b.ResetTimer()
			bridgetest.Check(b, system.QuerySolution(b.Context(), "forall(between(1, ?, I), "+c.goal+").", b.N).Err())
		})
	}
}
