package chr_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/gochr/gochr/chr"
)

func newPipe(t *testing.T) string {
	name := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(name, 0o600))
	return name
}

func TestWaitingForAPipeStops(t *testing.T) {
	for _, c := range []struct {
		goal string
		// idle says that the other end is open, and does nothing.
		idle bool
	}{
		{"open(F, read, _)", false}, {"open(F, write, _)", false}, {"open(F, append, _)", false}, {"see(F)", false}, {"tell(F)", false},
		{"consult(F)", false}, {"read_file_to_string(F, _, [])", false},
		{"consult(F)", true}, {"open(F, read, S), read(S, _)", true}, {"open(F, write, S), repeat, writeln(S, text), fail", true},
		{"open(F, write, S), tab(S, 70000)", true}, {"open(F, write, S), tab(S, 70000), close(S)", true},
	} {
		for _, host := range []bool{false, true} {
			name, sys := newPipe(t), newSystem(t, chr.Config{HostEngine: host}, "")
			if c.idle {
				other, err := os.OpenFile(name, os.O_RDWR, 0)
				must(t, err)
				defer other.Close()
			}
			ctx, cancel := context.WithTimeout(t.Context(), 40*time.Millisecond)
			if err := sys.Post(ctx, "F = ?, catch(("+c.goal+"), _, true)", chr.Atom(name)); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("%s: %v", c.goal, err)
			}
			cancel()
			must(t, sys.Post(t.Context(), "true"))
		}
	}
	name := newPipe(t)
	for path, config := range map[string]chr.Config{name: {}, "pipe": {FS: os.DirFS(filepath.Dir(name)), Sandbox: true}} {
		ctx, cancel := context.WithTimeout(t.Context(), 40*time.Millisecond)
		if err := newSystem(t, config, "").Consult(ctx, path); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("Consult of %s: %v", path, err)
		}
		cancel()
	}
	must(t, os.WriteFile(name, nil, 0)) // This ends the open in the FS.
}

func TestPipesCarryTextBothWays(t *testing.T) {
	there, back := chr.Atom(newPipe(t)), chr.Atom(newPipe(t))
	server, done := newSystem(t, chr.Config{}, ""), make(chan error)
	go func() {
		done <- server.Post(t.Context(), "open(?, read, I), open(?, write, O), read(I, N), M is N + 1, format(O, 'n(~d).', [M]), close(O), close(I)", there, back)
	}()
	sys := newSystem(t, chr.Config{}, "")
	must(t, sys.Post(t.Context(), "open(?, write, O), open(?, read, I), write(O, '1.'), close(O), read(I, n(2)), close(I)", there, back))
	must(t, <-done)
	for _, text := range []string{"", "fact(1)."} {
		go func() { done <- os.WriteFile(string(there), []byte(text), 0) }()
		must(t, errors.Join(sys.Consult(t.Context(), string(there)), <-done))
	}
	must(t, sys.Post(t.Context(), "fact(1)"))
}
