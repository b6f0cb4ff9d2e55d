package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/gochr/gochr/chr"
)

// warehouse is a store that lasts. It is safe for concurrent use.
type warehouse struct {
	rulesPath string

	mu     sync.Mutex // a system takes one call at a time
	sys    *chr.System
	folder io.Closer
}

// openWarehouse loads the rules, and then the state that the folder holds. From then on a call
// returns only once its change is on the disk. So a client that hears of success never loses it.
func openWarehouse(ctx context.Context, rulesPath, folder string) (*warehouse, error) {
	sys, err := chr.New(chr.Config{Sandbox: true, Strict: true, MaxMemory: 256 << 20, MaxSteps: 50_000_000})
	if err != nil {
		return nil, err
	}
	w := &warehouse{rulesPath: rulesPath, sys: sys}
	if err := w.reload(ctx); err != nil {
		return nil, err
	}
	if w.folder, err = sys.Keep(ctx, folder); err != nil {
		return nil, err
	}
	return w, nil
}

// close unlocks the folder. Nothing is lost if the process ends without it.
func (w *warehouse) close() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.folder.Close()
}

// reload reads the rules again. If they have a mistake, the old ones stay.
func (w *warehouse) reload(ctx context.Context) error {
	text, err := os.ReadFile(w.rulesPath)
	if err != nil {
		return err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.sys.Update(ctx, filepath.Base(w.rulesPath), string(text))
}

func (w *warehouse) query(ctx context.Context, query string) *chr.Solution {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.sys.QuerySolution(ctx, query)
}

func (w *warehouse) apply(ctx context.Context, query string, args ...any) (*chr.Change, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.sys.Apply(ctx, query, args...)
}

func (w *warehouse) remove(ctx context.Context, pattern string, args ...any) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.sys.Remove(ctx, pattern, args...)
}
