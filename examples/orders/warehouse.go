package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/gochr/gochr/chr"
)

// warehouse is a store that lasts. It is safe for concurrent use.
type warehouse struct {
	rulesPath, statePath string

	mu  sync.Mutex // a system takes one call at a time
	sys *chr.System
}

// openWarehouse loads the rules, and then the state if there is one yet.
func openWarehouse(ctx context.Context, rulesPath, statePath string) (*warehouse, error) {
	sys, err := chr.New(chr.Config{Sandbox: true, MaxMemory: 256 << 20, MaxSteps: 50_000_000})
	if err != nil {
		return nil, err
	}
	w := &warehouse{rulesPath: rulesPath, statePath: statePath, sys: sys}
	if err := w.reload(ctx); err != nil {
		return nil, err
	}
	file, err := os.Open(statePath)
	if errors.Is(err, fs.ErrNotExist) {
		return w, nil
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	return w, sys.Restore(ctx, file)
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

// change works on a clone, which takes over only once it is on the disk. So a client
// that hears of success never loses its change, and an error leaves no trace. That
// takes time in proportion to the store; a busier service would save less often.
func (w *warehouse) change(ctx context.Context, work func(*chr.System) error) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	next, err := w.sys.Clone()
	if err != nil {
		return err
	}
	if err := work(next); err != nil {
		return err
	}
	if err := save(ctx, next, w.statePath); err != nil {
		return err
	}
	w.sys = next
	return nil
}

// save replaces a file so that a crash leaves the old one or the new.
func save(ctx context.Context, sys *chr.System, path string) error {
	file, err := os.Create(path + ".new")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(sys.Save(ctx, file), file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Rename(file.Name(), path); err != nil {
		return err
	}
	// This makes the new name last, on the systems that can do so.
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		folder.Sync()
		folder.Close()
	}
	return nil
}
