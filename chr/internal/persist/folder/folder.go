// Package folder keeps a journal in a folder: a snapshot, and logs of the records that follow it.
// docs/journal.md describes the files.
//
// When the logs have outgrown the snapshot, a new log is begun, and a goroutine merges the older
// files into a new snapshot. It reads only those files, so no call waits for it.
package folder

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// State is something that a snapshot and records can be read into.
type State interface {
	Restore(context.Context, io.Reader) error
	Replay(ctx context.Context, record []byte) error
	Save(context.Context, io.Writer) error
}

// Config is what Open needs.
type Config struct {
	Disk Disk
	// Blank returns a new State that takes any snapshot and its records.
	Blank func() (State, error)
	// Start begins a journal if the folder has none. It writes a snapshot, and returns how many
	// records lie behind that.
	Start func(io.Writer) (records uint64, err error)
	// Resume takes the snapshot of what the folder has.
	Resume func(io.Reader) error
	// LeastLog is the size in bytes up to which logs are not merged, however small the snapshot is.
	LeastLog int64
}

// The names of the files. Each ends in the number of records that come before its contents.
const (
	snapshotPrefix = "snapshot-"
	logPrefix      = "log-"
	draftName      = "draft"
)

func nameOf(prefix string, records uint64) string { return fmt.Sprintf("%s%012d", prefix, records) }

// numbers returns, in order, those in the names that have a prefix.
func numbers(names []string, prefix string) (found []uint64) {
	for _, name := range names {
		if n, err := strconv.ParseUint(strings.TrimPrefix(name, prefix), 10, 64); err == nil && name == nameOf(prefix, n) {
			found = append(found, n)
		}
	}
	slices.Sort(found)
	return found
}

// Folder is an open one. Its methods may be called from any goroutine.
type Folder struct {
	disk     Disk
	blank    func() (State, error)
	leastLog int64
	lock     io.Closer

	// ctx ends the merging.
	ctx     context.Context
	cancel  context.CancelFunc
	merging sync.WaitGroup

	mu sync.Mutex
	// log is nil once the folder is closed.
	log     *log
	records uint64
	// mergeAt is the size of the log at which merging begins, unless isMerging.
	mergeAt   int64
	isMerging bool
	// mergeErr is why the last merging has failed.
	mergeErr error
}

// ErrClosed is the error of Append after Close.
var ErrClosed = errors.New("the folder has been closed")

// Open locks a folder, and passes on what it has. Nothing is written unless that has been taken.
func Open(ctx context.Context, config Config) (_ *Folder, err error) {
	f := &Folder{disk: config.Disk, blank: config.Blank, leastLog: config.LeastLog}
	if f.lock, err = f.disk.Lock(); err != nil {
		return nil, err
	}
	if err := f.open(ctx, config); err != nil {
		if f.log != nil {
			f.log.file.Close()
		}
		f.lock.Close()
		return nil, err
	}
	f.ctx, f.cancel = context.WithCancel(context.Background())
	return f, nil
}

// open leaves one snapshot and an empty log.
func (f *Folder) open(ctx context.Context, config Config) error {
	c, err := f.contents()
	if err != nil {
		return err
	}
	var snapshot bytes.Buffer
	switch f.records = c.start; {
	case !c.exists:
		f.records, err = config.Start(&snapshot)
	case len(c.logs) == 0:
		err = readFile(f.disk, nameOf(snapshotPrefix, c.start), func(r io.Reader) error { _, err := snapshot.ReadFrom(r); return err })
	default:
		f.records, err = f.merge(ctx, c, &snapshot)
	}
	if err == nil && c.exists {
		if err = config.Resume(bytes.NewReader(snapshot.Bytes())); err != nil && len(c.logs) == 0 {
			err = fmt.Errorf("%s: %w", nameOf(snapshotPrefix, c.start), err)
		}
	}
	if err != nil {
		return err
	}
	// A log of this name can have nothing but a torn record. It comes before its snapshot, so
	// that a snapshot without its log is known to be damage.
	if f.log, err = createLog(f.disk, nameOf(logPrefix, f.records)); err != nil {
		return err
	}
	f.mergeAt = max(f.leastLog, int64(snapshot.Len()))
	if !c.exists || f.records > c.start {
		if _, err = f.writeSnapshot(f.records, func(w io.Writer) error { _, err := snapshot.WriteTo(w); return err }); err != nil {
			return err
		}
	}
	return f.removeBefore(f.records)
}

// contents is what a folder has: the latest snapshot, and the logs after it that are not empty.
type contents struct {
	exists bool
	start  uint64
	logs   []uint64
}

func (f *Folder) contents() (c contents, _ error) {
	names, err := f.disk.List()
	if err != nil {
		return c, err
	}
	logs := numbers(names, logPrefix)
	if snapshots := numbers(names, snapshotPrefix); len(snapshots) > 0 {
		if c.exists, c.start = true, snapshots[len(snapshots)-1]; !slices.Contains(logs, c.start) {
			return c, fmt.Errorf("%s is missing", nameOf(logPrefix, c.start))
		}
	}
	for _, n := range logs {
		file, err := f.disk.Open(nameOf(logPrefix, n))
		if err != nil {
			return c, err
		}
		size, err := io.CopyN(io.Discard, file, 1)
		switch file.Close(); {
		case err != nil && err != io.EOF:
			return c, err
		case !c.exists && (size > 0 || n > 0 && len(logs) > 1):
			return c, fmt.Errorf("the snapshot that %s follows is missing", nameOf(logPrefix, n))
		case size > 0 && n >= c.start:
			c.logs = append(c.logs, n)
		}
	}
	return c, nil
}

// readFile adds the file's name to the error of read.
func readFile(disk Disk, name string, read func(io.Reader) error) error {
	file, err := disk.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := read(file); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// merge writes the snapshot of the contents, and returns how many records lie behind it.
func (f *Folder) merge(ctx context.Context, c contents, w io.Writer) (records uint64, _ error) {
	state, err := f.blank()
	if err == nil {
		err = readFile(f.disk, nameOf(snapshotPrefix, c.start), func(r io.Reader) error { return state.Restore(ctx, r) })
	}
	if err != nil {
		return 0, err
	}
	records = c.start
	for i, start := range c.logs {
		name := nameOf(logPrefix, start)
		if start != records {
			return 0, fmt.Errorf("%s does not follow the files before it, which end with record %d", name, records)
		}
		count, err := readLog(f.disk, name, i == len(c.logs)-1, func(record []byte) error { return state.Replay(ctx, record) })
		if records += count; err != nil {
			return 0, err
		}
	}
	return records, state.Save(ctx, w)
}

// writeSnapshot gives a file its name only once all of it is on the disk.
func (f *Folder) writeSnapshot(records uint64, write func(io.Writer) error) (size int64, _ error) {
	file, err := f.disk.Create(draftName)
	if err != nil {
		return 0, err
	}
	out := io.NewOffsetWriter(file, 0)
	buffered := bufio.NewWriter(out)
	if err = write(buffered); err == nil {
		err = buffered.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = f.disk.Rename(draftName, nameOf(snapshotPrefix, records))
	}
	if err != nil {
		_ = f.disk.Remove(draftName) // It is only in the way of a full disk.
		return 0, err
	}
	size, _ = out.Seek(0, io.SeekCurrent)
	return size, nil
}

// removeBefore removes the files that the snapshot after so many records has replaced.
func (f *Folder) removeBefore(records uint64) error {
	if err := f.disk.Sync(); err != nil {
		return err
	}
	names, err := f.disk.List()
	for _, prefix := range [...]string{snapshotPrefix, logPrefix} {
		for _, n := range numbers(names, prefix) {
			if n < records && err == nil {
				err = f.disk.Remove(nameOf(prefix, n))
			}
		}
	}
	return err
}

// Append returns once a record is on the disk.
func (f *Folder) Append(record []byte) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.log == nil {
		return ErrClosed
	}
	if err := f.log.append(record); err != nil {
		return err
	}
	if f.records++; f.log.size >= f.mergeAt && !f.isMerging {
		f.startMerging()
	}
	return nil
}

// startMerging leaves the journal whole if it fails, so its error is not that of a call.
func (f *Folder) startMerging() {
	next, err := createLog(f.disk, nameOf(logPrefix, f.records))
	if err != nil {
		f.mergeErr, f.mergeAt = err, f.log.size+f.leastLog
		return
	}
	f.log.file.Close() // All of it has been synced.
	f.log, f.isMerging = next, true
	records := f.records
	f.merging.Go(func() {
		size, err := f.mergeUpTo(records)
		f.mu.Lock()
		defer f.mu.Unlock()
		if f.isMerging, f.mergeErr = false, err; err == nil {
			f.mergeAt = max(f.leastLog, size)
		}
	})
}

func (f *Folder) mergeUpTo(records uint64) (size int64, _ error) {
	c, err := f.contents()
	if err != nil {
		return 0, err
	}
	c.logs = slices.DeleteFunc(c.logs, func(start uint64) bool { return start >= records })
	size, err = f.writeSnapshot(records, func(w io.Writer) error {
		merged, err := f.merge(f.ctx, c, w)
		if err == nil && merged != records {
			err = fmt.Errorf("the logs end with record %d, but %d were written", merged, records)
		}
		return err
	})
	if err != nil {
		return 0, err
	}
	return size, f.removeBefore(records)
}

// Wait returns when no merging is under way. It is for tests.
func (f *Folder) Wait() { f.merging.Wait() }

// Close stops the merging and unlocks the folder. Its error tells if the last merging has failed.
func (f *Folder) Close() error {
	f.mu.Lock()
	log := f.log
	f.log = nil
	f.mu.Unlock()
	if log == nil {
		return nil
	}
	f.cancel()
	f.merging.Wait()
	err := errors.Join(log.close(), f.lock.Close())
	if f.mergeErr != nil && !errors.Is(f.mergeErr, context.Canceled) {
		err = errors.Join(err, fmt.Errorf("the logs could not be merged into a snapshot: %w", f.mergeErr))
	}
	return err
}
