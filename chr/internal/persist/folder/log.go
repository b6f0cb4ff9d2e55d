package folder

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
)

// A log is a file of frames. A frame is the length of a record, a checksum of the record, a
// checksum of those two, and then the record.
const (
	lengthBytes = 8
	frameBytes  = lengthBytes + 4 + 4
)

func framed(record []byte) []byte {
	frame := binary.BigEndian.AppendUint64(make([]byte, 0, frameBytes+len(record)), uint64(len(record)))
	frame = binary.BigEndian.AppendUint32(frame, crc32.ChecksumIEEE(record))
	return append(binary.BigEndian.AppendUint32(frame, crc32.ChecksumIEEE(frame)), record...)
}

// frameAt reads the frame at the start of data. end is where it ends, at most at the end of data,
// or 0 if its length cannot be trusted. record is nil unless the frame is whole and sound.
func frameAt(data []byte) (record []byte, end int) {
	if len(data) < frameBytes || crc32.ChecksumIEEE(data[:frameBytes-4]) != binary.BigEndian.Uint32(data[frameBytes-4:]) {
		return nil, 0
	}
	length := binary.BigEndian.Uint64(data)
	if length > uint64(len(data)-frameBytes) {
		return nil, len(data)
	}
	end = frameBytes + int(length)
	if record = data[frameBytes:end]; crc32.ChecksumIEEE(record) != binary.BigEndian.Uint32(data[lengthBytes:]) {
		return nil, end
	}
	return record, end
}

// isTorn reports whether data, which starts with a bad frame, can be what a crash has left of the
// last one. A frame is written only after the one before is on the disk, so none can follow it.
func isTorn(data []byte) bool {
	if _, end := frameAt(data); end > 0 {
		return !slices.ContainsFunc(data[end:], func(b byte) bool { return b != 0 })
	}
	for at := 1; at < len(data); at++ {
		if _, end := frameAt(data[at:]); end > 0 {
			return false
		}
	}
	return true
}

// readLog visits the records of a log, and returns how many there are. Only the last log may be torn.
func readLog(disk Disk, name string, isLast bool, visit func(record []byte) error) (count uint64, _ error) {
	var data []byte
	err := readFile(disk, name, func(r io.Reader) (err error) { data, err = io.ReadAll(r); return err })
	for at := 0; err == nil && at < len(data); count++ {
		record, end := frameAt(data[at:])
		switch {
		case record != nil:
			err = visit(record)
		case isLast && isTorn(data[at:]):
			return count, nil
		default:
			err = errors.New("the record is damaged, and others follow it")
		}
		if err != nil {
			return count, fmt.Errorf("%s, at byte %d: %w", name, at, err)
		}
		at += end
	}
	return count, err
}

// log is the one to which records are appended.
type log struct {
	file File
	size int64
	// soiled says that a failed append may have left something after size.
	soiled bool
}

func createLog(disk Disk, name string) (*log, error) {
	file, err := disk.Create(name)
	if err != nil {
		return nil, err
	}
	if err = file.Sync(); err == nil {
		err = disk.Sync()
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &log{file: file}, nil
}

// append returns once the record is on the disk. After an error it tries to take it off again.
func (l *log) append(record []byte) error {
	if err := l.clean(); err != nil {
		return err
	}
	frame := framed(record)
	_, err := l.file.WriteAt(frame, l.size)
	if err == nil {
		err = l.file.Sync()
	}
	if err != nil {
		l.soiled = true
		return errors.Join(err, l.clean())
	}
	l.size += int64(len(frame))
	return nil
}

func (l *log) clean() error {
	if !l.soiled {
		return nil
	}
	err := l.file.Truncate(l.size)
	if err == nil {
		err = l.file.Sync()
	}
	l.soiled = err != nil
	return err
}

func (l *log) close() error { return errors.Join(l.clean(), l.file.Close()) }
