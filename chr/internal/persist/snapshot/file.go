// Package snapshot saves the state of an idle machine, and restores it into one
// that has the same or later rules. docs/snapshot.md defines the format. Users
// keep these files, so a change to it needs a new version, and every earlier one
// must still open.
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
	magic   = "\x89gochr\r\n\x1a\n"
	version = 1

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

func damaged(why string) error { return errors.New("the snapshot is damaged: " + why) }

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

// Write writes a file whose body is the parts that Encode returned.
func Write(ctx context.Context, w io.Writer, body [][]byte) error {
	size := 0
	for _, part := range body {
		size += len(part)
	}
	header := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint16([]byte(magic), version), uint64(size))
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

// Read reads a file to its end, checks it and returns its body. The limit is the
// machine's, in bytes.
func Read(ctx context.Context, r io.Reader, limit int64) ([]byte, error) {
	var file bytes.Buffer
	if err := fill(ctx, &file, r, int64(headerBytes)); err != nil {
		return nil, err
	}
	size, err := bodySize(file.Bytes())
	if err != nil {
		return nil, err
	}
	// No term takes twice as many bytes here as in memory. The size itself is not
	// trusted: memory is taken only as the bytes arrive.
	wanted := int64(min(size, 2*uint64(min(limit, 1<<60))))
	if err := fill(ctx, &file, r, wanted+checksumBytes+1); err != nil {
		return nil, err
	}
	switch got := int64(file.Len() - headerBytes - checksumBytes); {
	case got < wanted:
		return nil, errCut
	case uint64(wanted) < size:
		return nil, ErrTooLarge
	case got > wanted:
		return nil, damaged("other data follows its end")
	}
	content, sum := file.Bytes()[:file.Len()-checksumBytes], file.Bytes()[file.Len()-checksumBytes:]
	if crc32.ChecksumIEEE(content) != binary.BigEndian.Uint32(sum) {
		return nil, damaged("its checksum does not match")
	}
	return content[headerBytes:], nil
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
	case found > version:
		return 0, fmt.Errorf("the snapshot has format version %d, from a newer gochr; this one reads up to version %d", found, version)
	}
	return binary.BigEndian.Uint64(header[len(magic)+2:]), nil
}
