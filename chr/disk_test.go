package chr_test

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/gochr/gochr/chr/internal/persist/folder"
)

// faultyDisk is a folder in memory. It knows what has been synced, and so what a crash would leave.
type faultyDisk struct {
	mu            sync.Mutex
	names, synced map[string]*faultyFile
	// Each change and each sync is a step. The one numbered failAt fails, and with stayDown all later ones.
	steps, failAt int
	stayDown      bool
}

type faultyFile struct {
	disk         *faultyDisk
	data, synced []byte
}

var errInjected = errors.New("injected fault")

func newFaultyDisk() *faultyDisk {
	return &faultyDisk{names: map[string]*faultyFile{}, synced: map[string]*faultyFile{}}
}

// step does something, unless it is to fail.
func (d *faultyDisk) step(do func()) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.steps++; d.steps == d.failAt || d.stayDown && d.steps > d.failAt {
		return errInjected
	}
	do()
	return nil
}

func (d *faultyDisk) isDown() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.stayDown && d.steps >= d.failAt
}

// crashed returns what may be left after a loss of power: of what was not synced, all, some or none.
func (d *faultyDisk) crashed(random *rand.Rand) *faultyDisk {
	d.mu.Lock()
	defer d.mu.Unlock()
	left := newFaultyDisk()
	left.steps, left.failAt, left.stayDown = d.steps, d.failAt, d.stayDown && d.steps < d.failAt
	all := maps.Clone(d.synced)
	maps.Copy(all, d.names)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		f := [...]*faultyFile{d.names[name], d.synced[name]}[random.IntN(2)]
		if f == nil {
			continue
		}
		data := slices.Clone([...][]byte{f.synced, f.data, f.data}[random.IntN(3)])
		if unsynced := len(data) - len(f.synced); unsynced > 0 {
			at := len(f.synced) + random.IntN(unsynced)
			switch random.IntN(4) {
			case 0:
				data = data[:at]
			case 1:
				clear(data[at:])
			case 2:
				clear(data[len(f.synced):at])
			}
		}
		left.names[name] = &faultyFile{left, data, slices.Clone(data)}
	}
	left.synced = maps.Clone(left.names)
	return left
}

func (d *faultyDisk) Lock() (io.Closer, error) { return io.NopCloser(nil), nil }

func (d *faultyDisk) List() ([]string, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.Sorted(maps.Keys(d.names)), nil
}

func (d *faultyDisk) Open(name string) (io.ReadCloser, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.names[name] == nil {
		return nil, fs.ErrNotExist
	}
	return io.NopCloser(bytes.NewReader(slices.Clone(d.names[name].data))), nil
}

func (d *faultyDisk) Create(name string) (f folder.File, err error) {
	err = d.step(func() {
		if d.names[name] == nil {
			d.names[name] = &faultyFile{disk: d}
		}
		d.names[name].data, f = nil, d.names[name]
	})
	return f, err
}

func (d *faultyDisk) Rename(from, to string) error {
	return d.step(func() {
		d.names[to] = d.names[from]
		delete(d.names, from)
	})
}

func (d *faultyDisk) Remove(name string) error { return d.step(func() { delete(d.names, name) }) }
func (d *faultyDisk) Sync() error              { return d.step(func() { d.synced = maps.Clone(d.names) }) }

// WriteAt writes half of the bytes if it fails.
func (f *faultyFile) WriteAt(p []byte, at int64) (int, error) {
	write := func(p []byte) { f.data = append(f.data[:at:at], p...) }
	if err := f.disk.step(func() { write(p) }); err != nil {
		f.disk.mu.Lock()
		defer f.disk.mu.Unlock()
		write(p[:len(p)/2])
		return len(p) / 2, err
	}
	return len(p), nil
}

func (f *faultyFile) Truncate(size int64) error {
	return f.disk.step(func() { f.data = f.data[:size] })
}
func (f *faultyFile) Sync() error  { return f.disk.step(func() { f.synced = slices.Clone(f.data) }) }
func (f *faultyFile) Close() error { return nil }
