package textio

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/gochr/gochr/chr/internal/predicates/filesys"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installOpen(m *core.Machine) {
	m.Define("open", 3, func(m *core.Machine, a []heap.Word) bool { return open(m, a[0], a[1], a[2], heap.Nil) })
	m.Define("open", 4, func(m *core.Machine, a []heap.Word) bool { return open(m, a[0], a[1], a[2], a[3]) })
	m.Define("seek", 4, seek)
	m.Define("set_stream_position", 2, setStreamPosition)
}

// modeFlags holds the flags with which each mode but read opens a file.
var modeFlags = map[string]int{"write": os.O_TRUNC, "append": os.O_APPEND, "update": 0}

// openRequest holds the arguments of open/4. All are checked before the file is
// touched, so that a mistake empties nothing.
type openRequest struct {
	stream
	aliases   []term.Atom
	eofAction string
	buffering buffering
	// encodingGiven and bomGiven say that the option was there.
	encodingGiven, bomGiven bool
	// private makes a new file that only its owner can read.
	private bool
	// permissions are those of a new file, less the umask.
	permissions fs.FileMode
	// lock is a place in lockModes. impatient makes it an error if another process holds the file.
	lock      int
	impatient bool
}

var lockModes = []string{"none", "read", "shared", "write", "exclusive"}

// createModes holds the values in the option create.
var createModes = map[string]fs.FileMode{"read": 0o444, "write": 0o222, "execute": 0o111, "default": 0o666, "all": 0o777}

func open(m *core.Machine, file, mode, result, options heap.Word) bool {
	if m.HasFunctor(file, heap.Functor(term.Intern("pipe"), 1)) {
		panic(m.Blame(file, func(t term.Term) *term.Exception { return term.UnsupportedError("running other programs", t) }))
	}
	r := openRequest{stream: stream{origin: inFile, file: needText(m, file), mode: m.NeedLentAtom(mode).String()}, eofAction: "eof_code", permissions: 0o666}
	if _, writes := modeFlags[r.mode]; !writes && r.mode != "read" {
		panic(m.DomainError("io_mode", mode))
	}
	if !result.IsVar() {
		panic(m.Blame(result, term.UninstantiationError))
	}
	eachOption(m, options, func(name string, value heap.Word) { r.set(m, name, value) })
	if r.binary && !r.encodingGiven {
		r.encoding = octet
	}

	s, view, opener := of(m), filesys.Of(m), r.openOutput
	if r.mode == "read" {
		opener = r.openInput
	}
	r.charged = fileBufferSize + streamOverhead
	m.Charge(r.charged)
	e, err := opener(s, view)
	if err != nil {
		m.Charge(-r.charged)
		stopIfCancelled(m)
		panic(m.Blame(file, func(t term.Term) *term.Exception {
			return filesys.Error(choose(errors.Is(err, filesys.ErrLocked), "lock", "open"), "source_sink", t, err)
		}))
	}
	s.enter(e)
	s.lend(e)
	for _, alias := range r.aliases {
		s.setAlias(alias, e.stream().name)
	}
	return m.Unify(result, heap.Atom(e.stream().name))
}

// set takes one option. Like SWI-Prolog, it ignores those it does not know.
func (r *openRequest) set(m *core.Machine, name string, value heap.Word) {
	switch name {
	case "type":
		r.binary = needBinary(m, value)
	case "alias":
		alias := m.NeedLentAtom(value)
		if of(m).lookup(alias) != (end{}) {
			panic(term.PermissionError("open", "source_sink", term.New("alias", alias.Pin())))
		}
		r.aliases = append(r.aliases, alias)
	case "encoding":
		r.encoding, r.encodingGiven = needEncoding(m, value), true
	case "bom":
		r.bom, r.bomGiven = needBool(m, value), true
	case "newline":
		r.dos = needDOS(m, value)
	case "eof_action":
		r.eofAction = needEOFAction(m, value)
	case "buffer":
		r.buffering = needBuffering(m, value)
	case "create":
		r.permissions = 0
		for _, mode := range m.Items(value) {
			r.permissions |= createModes[m.NeedLentAtom(mode).String()]
		}
	case "lock":
		r.lock = needOneOf(m, value, "lock", lockModes...)
	case "wait":
		r.impatient = !needBool(m, value)
	case "$private":
		r.private = needBool(m, value)
	}
}

// takeLock obeys the option lock, and closes the file if that fails. Other processes cannot
// reach a file that is not the operating system's, so that needs no lock.
func (r *openRequest) takeLock(s *streams, f fs.File) error {
	file, onDisk := f.(*os.File)
	if r.lock == 0 || !onDisk {
		return nil
	}
	err := filesys.Lock(s.m.Ctx(), file, r.lock >= slices.Index(lockModes, "write"), !r.impatient)
	if err != nil {
		_ = f.Close()
	}
	return err
}

func isRegular(f fs.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode().IsRegular()
}

func (r *openRequest) openInput(s *streams, view *filesys.View) (end, error) {
	f, err := view.Open(s.m.Ctx(), r.file)
	if err != nil {
		return end{}, err
	}
	if err := r.takeLock(s, f); err != nil {
		return end{}, err
	}
	in := &input{stream: r.stream, source: f, eofAction: r.eofAction}
	in.closer, in.buffer, in.bom = f, make([]byte, 0, fileBufferSize), false
	mayHaveMark := r.bom || !r.bomGiven && !r.encoding.isBytes()
	if !isRegular(f) {
		in.waiting = &cancellableReader{from: f}
		in.source, in.markDue = in.waiting, mayHaveMark
		return end{in: in}, nil
	}
	in.seeker, _ = f.(io.Seeker)
	if mayHaveMark {
		in.skipByteOrderMark()
	}
	return end{in: in}, nil
}

func (r *openRequest) openOutput(s *streams, view *filesys.View) (end, error) {
	flags, permissions := modeFlags[r.mode], r.permissions
	if r.private {
		flags, permissions = flags|os.O_EXCL, 0o600
	}
	// A file must not be emptied while another process has it locked.
	emptyLater := r.lock != 0 && flags&os.O_TRUNC != 0
	if emptyLater {
		flags &^= os.O_TRUNC
	}
	f, err := view.Create(s.m.Ctx(), r.file, flags, permissions)
	if err != nil {
		return end{}, err
	}
	if err := r.takeLock(s, f); err != nil {
		return end{}, err
	}
	if emptyLater && isRegular(f) {
		if err := f.Truncate(0); err != nil {
			return end{}, errors.Join(err, f.Close())
		}
	}
	view.BeforeReading = s.settleFiles
	out := &output{stream: r.stream, sink: f, buffering: r.buffering}
	if out.closer = f; isRegular(f) {
		out.seeker = f
	} else {
		// It may be /dev/stdout, or a pipe at which another program waits.
		out.buffering, out.follows = max(r.buffering, lineBuffered), s.stdout
		out.sink = cancellableWriter{f, s}
	}
	if info, err := f.Stat(); r.bom && !r.encoding.isBytes() && err == nil && info.Size() == 0 {
		out.buffer, _ = out.encoding.encode(nil, byteOrderMark)
		out.counted, out.reached.bytes = len(out.buffer), len(out.buffer)
	}
	return end{out: out}, nil
}

var whences = map[string]int{"bof": io.SeekStart, "current": io.SeekCurrent, "eof": io.SeekEnd}

// seek is seek(+Stream, +Offset, +Method, -NewOffset), in bytes.
func seek(m *core.Machine, a []heap.Word) bool {
	e, offset := of(m).find(streamName(m, a[0])), m.NeedInt(a[1])
	whence, ok := whences[m.NeedLentAtom(a[2]).String()]
	if !ok {
		panic(m.DomainError("seek_method", a[2]))
	}
	if whence == io.SeekCurrent && offset == 0 && e.stream().mode != "append" {
		return m.Unify(a[3], m.NewInt(int64(e.at().bytes)))
	}
	return m.Unify(a[3], m.NewInt(e.seek(offset, whence)))
}

// setStreamPosition also takes a number of bytes, which is a position to the host.
func setStreamPosition(m *core.Machine, a []heap.Word) bool {
	e := of(m).find(streamName(m, a[0]))
	switch {
	case a[1].IsInt():
		e.seek(a[1].Int(), io.SeekStart)
	case m.HasFunctor(a[1], heap.Functor(positionName, 4)):
		part := func(i int) int { return needCount(m, m.Arg(a[1], i)) }
		at := position{characters: part(0), line: part(1) - 1, column: part(2), bytes: part(3)}
		e.seek(int64(at.bytes), io.SeekStart)
		e.stream().reached = at
	case a[1].IsVar():
		panic(term.InstantiationError())
	default:
		panic(m.DomainError("stream_position", a[1]))
	}
	return true
}

func (e end) seek(offset int64, whence int) int64 {
	s, at := e.stream(), e.at()
	if s.seeker == nil {
		panic(term.PermissionError("reposition", "stream", s.name))
	}
	var err error
	if e.out != nil {
		err = e.out.flush()
	} else if whence == io.SeekCurrent {
		// The source is further on, by what is in the buffer.
		offset, whence = offset+int64(at.bytes), io.SeekStart
	}
	offset, failed := s.seeker.Seek(offset, whence)
	if err = errors.Join(err, failed); err != nil {
		panic(s.failure("seek", err))
	}
	s.buffer, s.counted = s.buffer[:0], 0
	s.reached = position{characters: int(offset), line: at.line, bytes: int(offset)}
	if e.in != nil {
		e.in.next, e.in.past = 0, false
	}
	return offset
}
