package chr_test

import (
	"context"
	"io"
	"iter"
	"net"
	"runtime"
	"slices"
	"testing"

	"github.com/ichiban/prolog/engine"

	"github.com/gochr/gochr/chr"
)

func digits() iter.Seq[int] { return slices.Values([]int{1, 2, 3}) }

func TestCancelledQueryThatIsNeverClosedKeepsNoGoroutine(t *testing.T) {
	wantNoNewGoroutines(t)
	sys := newSystem(t, chr.Config{}, "")
	must(t, sys.Register("digit", digits))
	must(t, sys.Host().Exec("n(1). n(2)."))
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	sols, err := sys.Query(ctx, "n(X), digit(Y).")
	must(t, err)
	if !sols.Next() {
		t.Fatal(sols.Err())
	}
}

func TestIteratorMayBeResumedFromAnotherThread(t *testing.T) {
	sys := newSystem(t, chr.Config{}, "")
	must(t, sys.Register("digit", digits))
	sols, err := sys.Query(t.Context(), "digit(X).")
	must(t, err)
	defer sols.Close()
	runtime.LockOSThread()
	first := sols.Next()
	runtime.UnlockOSThread()
	if !first || !sols.Next() {
		t.Fatal(sols.Err())
	}
}

// announcing is a connection that says when it is read.
type announcing struct {
	net.Conn
	reading func()
}

func (c announcing) Read(p []byte) (int, error) {
	c.reading()
	return c.Conn.Read(p)
}

func TestCancelledReadKeepsNoGoroutineAndLosesNoInput(t *testing.T) {
	in, out := net.Pipe()
	defer out.Close()
	ctx, cancel := context.WithCancel(t.Context())
	sys := newSystem(t, chr.Config{Stdin: announcing{in, cancel}}, "")
	t.Run("cancelled", func(t *testing.T) {
		wantNoNewGoroutines(t)
		wantIs(t, sys.QuerySolution(ctx, "read(X).").Err(), context.Canceled)
	})
	go io.WriteString(out, "hello.\n")
	wantAnswers(t, sys, "X = hello", "read(X).")
}

// scanFunc is a field that calls itself when it is scanned.
type scanFunc func()

func (f *scanFunc) Scan(*engine.VM, engine.Term, *engine.Env) error {
	(*f)()
	return nil
}

func TestCancellationStopsAScan(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	sols, err := newSystem(t, chr.Config{}, "").Query(ctx, "First = 1, Rest = [1, 2].")
	must(t, err)
	defer sols.Close()
	sols.Next()
	out := struct {
		First scanFunc
		Rest  []int
	}{First: scanFunc(cancel)}
	wantIs(t, sols.Scan(&out), context.Canceled)
}
