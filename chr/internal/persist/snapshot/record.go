package snapshot

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc64"
	"math"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// This file has the envelope of a record: what stands before and after its body.

const (
	recordMagic   = "\x89chr"
	recordVersion = 1
	sumBytes      = 8
)

var crcTable = crc64.MakeTable(crc64.ECMA)

// The bits of a body's first number.
const (
	isWhole = 1 << iota
	hasRules
)

// seal returns the record that follows a position, and the position after it.
func seal(after Position, body [][]byte) ([]byte, Position) {
	header := binary.AppendUvarint(append([]byte(recordMagic), recordVersion), after.Number+1)
	header = binary.BigEndian.AppendUint64(header, after.sum)
	record := slices.Concat(slices.Concat([][]byte{header}, body, [][]byte{make([]byte, sumBytes)})...)
	end := len(record) - sumBytes
	sum := crc64.Checksum(record[:end], crcTable)
	binary.BigEndian.PutUint64(record[end:], sum)
	return record, Position{after.Number + 1, sum}
}

// Record is one whose envelope is sound.
type Record struct {
	after, Position Position
	body            []byte
}

// Unseal checks the envelope of a record.
func Unseal(record []byte) (r Record, err error) {
	defer blameRecord(&err)
	defer catch(&err)
	start := record[:min(len(record), len(recordMagic))]
	if string(start) != recordMagic[:len(start)] {
		return r, errors.New("it is not a record of a gochr journal")
	}
	end := len(record) - sumBytes
	require(end > len(recordMagic), "it is cut short")
	if version := record[len(recordMagic)]; version > recordVersion {
		return r, fmt.Errorf("the record has format version %d, from a newer gochr; this one reads up to version %d", version, recordVersion)
	}
	sum := binary.BigEndian.Uint64(record[end:])
	require(crc64.Checksum(record[:end], crcTable) == sum, "its checksum does not match")
	in := input{record[len(recordMagic)+1 : end]}
	number, sumBefore := uint64(in.below(math.MaxInt)), in.fixed()
	r = Record{Position{number - 1, sumBefore}, Position{number, sum}, in.rest}
	require(number > 0 && len(r.body) > 0, "it has no number or no body")
	return r, nil
}

// blameRecord rewords the errors of the readers that snapshots and records share.
func blameRecord(err *error) {
	if d, ok := (*err).(damage); ok {
		*err = damage{"record", d.why}
	}
}

// IsLarge reports whether the record is the first of its journal, or has the rules or the whole state.
// If Replay fails on such a record, it may leave the machine half changed.
func (r Record) IsLarge() bool { return r.after.Number == 0 || r.body[0]&(isWhole|hasRules) != 0 }

// Draft is a record that is ready to be given to the journal.
type Draft struct {
	// Bytes is nil if nothing has changed.
	Bytes []byte
	next  Position
	w     *recordWriter
}

// NewDraft returns the next record of a machine that has a place in a journal. The machine must be
// idle, or be about to commit its only query. Like an allocation, it panics if it is interrupted.
func NewDraft(m *core.Machine, foreign func(term.Atom) bool) (d Draft, err error) {
	defer catch(&err)
	j := journalOf(m)
	j.changedForGood, m.Ledger.IsAssigned = false, false
	var body [][]byte
	if !j.needsWholeRecord() {
		d.w = j.newWriter(foreign, changing)
		if d.w.isEmpty() && !j.hasNewRules() {
			return Draft{next: j.Position, w: d.w}, nil
		}
		body = d.w.write()
	}
	if body == nil {
		d.w = j.newWriter(foreign, rewriting)
		body = d.w.write()
	}
	d.Bytes, d.next = seal(j.Position, body)
	return d, nil
}

// Accept says that the journal has taken the record. The machine must not have run since NewDraft.
func (d Draft) Accept() {
	if d.w.j.Position = d.next; d.Bytes == nil {
		d.w.j.caughtUp()
	} else {
		d.w.accept()
	}
}

// checkpoint returns the body of a snapshot from which the journal can go on, or nil if the state
// is not quite that of the last record.
func (j *journal) checkpoint(foreign func(term.Atom) bool) [][]byte {
	if !HasPlace(j.m) {
		return nil
	}
	body := j.newWriter(foreign, checkpointing).write()
	if body == nil {
		return nil
	}
	header := binary.BigEndian.AppendUint64(binary.AppendUvarint(nil, j.Number), j.sum)
	return append([][]byte{header}, body...)
}
