package textio

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

// This file has the primitives of library(memfile).

func installMemoryFiles(m *core.Machine) {
	m.Define("$new_memory_file", 1, newMemoryFile)
	m.Define("$free_memory_file", 1, func(m *core.Machine, a []heap.Word) bool { needMemoryFile(m, a[0]).free(); return true })
	m.Define("$seal_memory_file", 1, func(m *core.Machine, a []heap.Word) bool { needMemoryFile(m, a[0]).readOnly = true; return true })
	m.Define("$open_memory_file", 4, openMemoryFile)
	m.Define("$memory_file_text", 3, memoryFileText)
}

// memoryFile is bytes that one stream at a time can read or write. It is that stream's
// source or sink.
type memoryFile struct {
	streams  *streams
	name     term.Atom
	holder   term.Holder
	data     []byte
	encoding encoding
	readOnly bool

	// user is the stream that has the file open, if any, and at is how far that has got.
	user                 end
	at                   int
	inserts, freeOnClose bool
}

func newMemoryFile(m *core.Machine, a []heap.Word) bool {
	m.Charge(streamOverhead)
	s := of(m)
	s.namesMade++
	f := &memoryFile{streams: s, name: m.NewAtom(fmt.Sprintf("<memory_file>(m%d)", s.namesMade)).LentAtom()}
	if f.holder.Hold(f.name); s.memoryFiles == nil {
		s.memoryFiles = map[term.Atom]*memoryFile{}
	}
	s.memoryFiles[f.name] = f
	return m.Unify(a[0], heap.Atom(f.name))
}

func needMemoryFile(m *core.Machine, w heap.Word) *memoryFile {
	if !w.IsAtom() || !strings.HasPrefix(w.LentAtom().String(), "<memory_file>") {
		panic(m.TypeError("memory_file", w))
	}
	f := of(m).memoryFiles[w.LentAtom()]
	if f == nil {
		panic(m.Blame(w, func(t term.Term) *term.Exception { return term.PermissionError("access", "freed_memory_file", t) }))
	}
	return f
}

func (f *memoryFile) refuse(action string) *term.Exception {
	return f.streams.m.Blame(heap.Atom(f.name), func(t term.Term) *term.Exception { return term.PermissionError(action, "memory_file", t) })
}

func (f *memoryFile) free() {
	if f.freeOnClose = false; f.user != (end{}) {
		_ = f.streams.close(f.user) // Its text is not wanted.
	}
	delete(f.streams.memoryFiles, f.name)
	f.streams.m.Charge(-streamOverhead - int64(len(f.data)))
}

// openMemoryFile is '$open_memory_file'(+File, +Mode, -Stream, +Options).
func openMemoryFile(m *core.Machine, a []heap.Word) bool {
	f := needMemoryFile(m, a[0])
	modes := []string{"read", "write", "append", "update", "insert"}
	mode := modes[needOneOf(m, a[1], "io_mode", modes...)]
	if f.user != (end{}) {
		panic(f.refuse("open"))
	}
	if f.readOnly && mode != "read" {
		panic(f.refuse("modify"))
	}
	if !a[2].IsVar() {
		panic(m.Blame(a[2], term.UninstantiationError))
	}
	encoding, freeOnClose := f.encoding, false
	eachOption(m, a[3], func(name string, value heap.Word) {
		switch name {
		case "encoding":
			encoding = needEncoding(m, value)
		case "free_on_close":
			freeOnClose = needBool(m, value)
		}
	})
	common := stream{mode: mode, coding: coding{encoding: encoding}, seeker: f, closer: f, charged: fileBufferSize + streamOverhead}
	m.Charge(common.charged)
	f.at, f.inserts, f.encoding, f.freeOnClose = 0, mode == "insert", encoding, freeOnClose
	switch mode {
	case "write":
		m.Charge(-int64(len(f.data)))
		f.data = nil
	case "append":
		f.at = len(f.data)
	}
	if mode == "read" {
		common.buffer = make([]byte, 0, min(len(f.data)+1, fileBufferSize))
		f.user.in = &input{stream: common, source: f, eofAction: "eof_code"}
	} else {
		f.user.out = &output{stream: common, sink: f}
	}
	f.streams.enter(f.user)
	return m.Unify(a[2], heap.Atom(f.user.stream().name))
}

// memoryFileText is '$memory_file_text'(+File, ?Encoding, -String). An unbound encoding means the file's own.
func memoryFileText(m *core.Machine, a []heap.Word) bool {
	f := needMemoryFile(m, a[0])
	if out := f.user.out; out != nil {
		printer{m, out}.check(out.flush())
	}
	e := f.encoding
	if !a[1].IsVar() {
		e = needEncoding(m, a[1])
	}
	m.Reserve(2 * int64(len(f.data)))
	return m.Unify(a[2], m.NewString(e.decodeAll(f.data, m.Poll)))
}

func (f *memoryFile) Read(p []byte) (int, error) {
	if f.at == len(f.data) {
		return 0, io.EOF
	}
	n := copy(p, f.data[f.at:])
	f.at += n
	return n, nil
}

func (f *memoryFile) Write(p []byte) (int, error) {
	replaced := min(len(p), len(f.data)-f.at)
	if f.inserts {
		replaced = 0
	}
	growth := int64(len(p) - replaced)
	if growth > f.streams.m.Allowance() {
		return 0, term.ResourceError("memory")
	}
	f.streams.m.Charge(growth)
	f.data = slices.Replace(f.data, f.at, f.at+replaced, p...)
	f.at += len(p)
	return len(p), nil
}

func (f *memoryFile) Seek(offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekCurrent:
		offset += int64(f.at)
	case io.SeekEnd:
		offset += int64(len(f.data))
	}
	if offset < 0 || offset > int64(len(f.data)) {
		return 0, errors.New("the position is outside the memory file")
	}
	f.at = int(offset)
	return offset, nil
}

func (f *memoryFile) Close() error {
	if f.user = (end{}); f.freeOnClose {
		f.free()
	}
	return nil
}
