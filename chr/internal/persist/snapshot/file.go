// Package snapshot saves the state of an idle machine, and restores it into one
// that has the same or later rules. It also writes and replays the records of a journal, each of
// which is a change to that state: journal.go explains how. docs/snapshot.md and docs/journal.md
// define the formats. Users keep these files, so a change to one needs a new version, and every
// earlier one must still open.
//
// Inside the package an error is a panic: a failure, or what the heap raises.
package snapshot

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
)

const (
	// magic holds bytes that a transfer in text mode would change, so that such damage
	// shows at once. PNG's signature does the same.
	magic = "\x89gochr\r\n\x1a\n"
	// A snapshot has the second version if it keeps a place in a journal, and otherwise the first.
	plainVersion, journalVersion = 1, 2

	headerBytes   = len(magic) + 2 + 8
	checksumBytes = 4
	// chunkBytes is how much is read or written between looks at the context.
	chunkBytes = 1 << 20
)

// The ways in which a file is not a whole snapshot.
var (
	errEmpty   = errors.New("the file is empty")
	errForeign = errors.New("the file is not a gochr snapshot")
	errCut     = errors.New("the snapshot is cut short")
	// ErrTooLarge says that the machine could not hold what the snapshot has.
	ErrTooLarge = errors.New("the snapshot is larger than the memory limit allows")
)

// damage says what is wrong with the contents of a file.
type damage struct{ what, why string }

func (d damage) Error() string { return "the " + d.what + " is damaged: " + d.why }

func damaged(why string) error { return damage{"snapshot", why} }

// failure carries an error to the entry points.
type failure struct{ error }

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.error
	default:
		panic(r)
	}
}

// File is the body of a snapshot, in one piece or several, and its version.
type File struct {
	version uint16
	body    [][]byte
}

// HasPlace reports whether a journal can go on from the snapshot.
func (f File) HasPlace() bool { return f.version == journalVersion }

// Write writes what Encode has returned.
func Write(ctx context.Context, w io.Writer, f File) error {
	size, body := 0, f.body
	for _, part := range body {
		size += len(part)
	}
	header := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint16([]byte(magic), f.version), uint64(size))
	sum := crc32.NewIEEE()
	out := io.MultiWriter(w, sum)
	for _, part := range append([][]byte{header}, body...) {
		for n := 0; len(part) > 0; part = part[n:] {
			if err := ctx.Err(); err != nil {
				return err
			}
			n = min(len(part), chunkBytes)
			if _, err := out.Write(part[:n]); err != nil {
				return err
			}
		}
	}
	_, err := out.Write(sum.Sum(nil))
	return err
}

// Read reads a file to its end and checks it. The limit is the
// machine's, in bytes.
func Read(ctx context.Context, r io.Reader, limit int64) (File, error) {
	var file bytes.Buffer
	if err := fill(ctx, &file, r, int64(headerBytes)); err != nil {
		return File{}, err
	}
	size, err := bodySize(file.Bytes())
	if err != nil {
		return File{}, err
	}
	// No term takes twice as many bytes here as in memory. The size itself is not
	// trusted: memory is taken only as the bytes arrive.
	wanted := int64(min(size, 2*uint64(min(limit, 1<<60))))
	if err := fill(ctx, &file, r, wanted+checksumBytes+1); err != nil {
		return File{}, err
	}
	switch got := int64(file.Len() - headerBytes - checksumBytes); {
	case got < wanted:
		return File{}, errCut
	case uint64(wanted) < size:
		return File{}, ErrTooLarge
	case got > wanted:
		return File{}, damaged("other data follows its end")
	}
	content, sum := file.Bytes()[:file.Len()-checksumBytes], file.Bytes()[file.Len()-checksumBytes:]
	if crc32.ChecksumIEEE(content) != binary.BigEndian.Uint32(sum) {
		return File{}, damaged("its checksum does not match")
	}
	return File{binary.BigEndian.Uint16(content[len(magic):]), [][]byte{content[headerBytes:]}}, nil
}

// fill adds n more bytes to file, or all that r has.
func fill(ctx context.Context, file *bytes.Buffer, r io.Reader, n int64) error {
	for ; n > 0; n -= chunkBytes {
		if err := ctx.Err(); err != nil {
			return err
		}
		if _, err := io.CopyN(file, r, min(n, chunkBytes)); err == io.EOF {
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}

func bodySize(header []byte) (uint64, error) {
	start := header[:min(len(header), len(magic))]
	switch {
	case len(header) == 0:
		return 0, errEmpty
	case string(start) != magic[:len(start)]:
		return 0, errForeign
	case len(header) < headerBytes:
		return 0, errCut
	}
	switch found := binary.BigEndian.Uint16(header[len(magic):]); {
	case found == 0:
		return 0, damaged("it has no version")
	case found > journalVersion:
		return 0, fmt.Errorf("the snapshot has format version %d, from a newer gochr; this one reads up to version %d", found, journalVersion)
	}
	return binary.BigEndian.Uint64(header[len(magic)+2:]), nil
}
