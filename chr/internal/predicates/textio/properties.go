package textio

import (
	"maps"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

func installProperties(m *core.Machine) {
	m.Define("line_count", 2, positionPart(func(p position) int { return p.line + 1 }))
	m.Define("line_position", 2, positionPart(func(p position) int { return p.column }))
	m.Define("character_count", 2, positionPart(func(p position) int { return p.characters }))
	m.Define("byte_count", 2, positionPart(func(p position) int { return p.bytes }))
	m.Define("set_stream", 2, setStream)
	m.Define("$streams", 1, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[0], m.Import(term.List(of(m).names()...), nil))
	})
	m.Define("$stream_properties", 2, func(m *core.Machine, a []heap.Word) bool {
		s := of(m)
		return m.Unify(a[1], m.Import(term.List(s.properties(s.find(streamName(m, a[0])))...), nil))
	})
	m.Define("$is_terminal", 1, func(m *core.Machine, a []heap.Word) bool {
		s := of(m)
		return s.isTerminal(s.find(streamName(m, a[0])))
	})
}

func positionPart(part func(position) int) core.Det {
	return func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], heap.Int(int64(part(of(m).find(streamName(m, a[0])).at()))))
	}
}

func (s *streams) isTerminal(e end) bool {
	return e.out == s.stdout && s.console.toTerminal || e.in == s.stdin && s.console.fromTerminal
}

var standardNames = []term.Atom{userInput, userOutput, userError}

// names returns those of all open streams.
func (s *streams) names() (names []term.Term) {
	others := slices.Collect(maps.Keys(s.open))
	if s.host != nil {
		others = append(others, s.host.Streams()...)
	}
	slices.Sort(others)
	for _, name := range slices.Concat(standardNames, slices.Compact(others)) {
		names = append(names, name)
	}
	return names
}

// properties returns what stream_property/2 says of a stream. Its atoms are lent.
func (s *streams) properties(e end) (all []term.Term) {
	add := func(name string, value term.Term) { all = append(all, term.New(name, value)) }
	addAtom := func(name, value string) { add(name, s.m.NewAtom(value).LentAtom()) }
	common := e.stream()
	if common.file != "" {
		addAtom("file_name", common.file)
	}
	addAtom("mode", common.mode)
	all = append(all, term.Intern(choose(e.in != nil, "input", "output")))
	for _, alias := range s.aliasesOf(common) {
		add("alias", alias)
	}
	if descriptor := slices.Index(standardNames, common.name); descriptor >= 0 {
		add("file_no", term.Int(descriptor))
	}
	add("position", e.at().term())
	if e.in != nil {
		addAtom("end_of_stream", e.in.endOfStream())
		addAtom("eof_action", e.in.eofAction)
	} else {
		addAtom("eof_action", "eof_code")
		addAtom("buffer", bufferingNames[e.out.buffering])
		addAtom("representation_errors", escapes[e.out.escape])
	}
	addAtom("reposition", choose(common.seeker != nil, "true", "false"))
	addAtom("type", choose(common.binary, "binary", "text"))
	addAtom("encoding", encodingNames[common.encoding])
	addAtom("newline", choose(common.dos, "dos", "posix"))
	if common.bom {
		add("bom", term.True)
	}
	if s.isTerminal(e) {
		add("tty", term.True)
	}
	return all
}

func choose(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

func (s *streams) aliasesOf(common *stream) (aliases []term.Atom) {
	switch common.origin {
	case standard:
		aliases = append(aliases, common.name)
	case inHost:
		if h, _ := s.host.Stream(common.name); h.Alias != "" {
			aliases = append(aliases, s.m.NewAtom(h.Alias).Atom())
		}
	}
	for _, alias := range slices.Sorted(maps.Keys(s.aliases)) {
		if s.aliases[alias].stream == common.name {
			aliases = append(aliases, alias)
		}
	}
	return aliases
}

// endOfStream looks ahead only where that cannot wait.
func (in *input) endOfStream() string {
	switch {
	case in.past:
		return "past"
	case in.next == len(in.buffer) && in.shared == nil && in.waiting == nil && in.fill() != nil:
		return "at"
	}
	return "not"
}

// setStream is set_stream(+Stream, +Property).
func setStream(m *core.Machine, a []heap.Word) bool {
	s := of(m)
	e := s.find(streamName(m, a[0]))
	if len(m.Args(m.NeedCallable(a[1]))) != 1 {
		panic(m.DomainError("stream_attribute", a[1]))
	}
	common, value := e.stream(), m.Arg(a[1], 0)
	e.at() // What has passed is counted under the old settings.
	switch m.FunctorOf(a[1]).LentName().String() {
	case "alias":
		s.rename(m.NeedLentAtom(value), common.name)
	case "buffer":
		if buffering := needBuffering(m, value); e.out != nil {
			e.out.buffering = buffering
		}
	case "eof_action":
		if action := needEOFAction(m, value); e.in != nil {
			e.in.eofAction = action
		}
	case "encoding":
		common.encoding = needEncoding(m, value)
	case "type":
		common.setBinary(needBinary(m, value))
	case "newline":
		common.dos = needDOS(m, value)
	case "line_position":
		common.reached.column = needCount(m, value)
	case "file_name":
		common.file = needText(m, value)
	case "representation_errors":
		if escape := needOneOf(m, value, "representation_errors", escapes[:]...); e.out != nil {
			e.out.escape = escape
		}
	case "record_position":
		// Positions are always kept, but turning them on starts the count of lines anew.
		if needBool(m, value) {
			common.reached = position{bytes: common.reached.bytes}
		}
	case "timeout":
		if value != heap.Atom(term.Intern("infinite")) && value != heap.Atom(term.Intern("inf")) {
			refuseOption(m, "timeout", value)
		}
	case "tty", "close_on_abort", "close_on_exec", "buffer_size":
		// These concern features that gochr lacks.
	default:
		panic(m.DomainError("stream_attribute", a[1]))
	}
	if e.in != nil {
		e.in.adjust()
	} else if e.out.room = 0; e.out.sink == nil {
		common.coding = coding{} // Text in memory has characters, and no bytes.
	}
	return true
}

func (s *stream) setBinary(binary bool) {
	if s.binary, s.encoding = binary, utf8Encoding; binary {
		s.encoding = octet
	}
}

func (s *streams) rename(alias, stream term.Atom) {
	// An alias may move to another stream. A stream's own name may not, since nothing
	// could reach that stream afterwards.
	if e := s.lookup(alias); e != (end{}) && e.stream().name == alias || alias == currentInput || alias == currentOutput {
		panic(term.PermissionError("rename", "stream", alias))
	}
	s.setAlias(alias, stream)
}

// needOneOf returns the place of the atom w among the names.
func needOneOf(m *core.Machine, w heap.Word, domain string, names ...string) int {
	i := slices.Index(names, m.NeedLentAtom(w).String())
	if i < 0 {
		panic(m.DomainError(domain, w))
	}
	return i
}

func needBinary(m *core.Machine, w heap.Word) bool {
	if kind := m.NeedLentAtom(w).String(); kind != "text" && kind != "binary" {
		panic(term.DomainError("stream_option", term.New("type", w.Atom())))
	}
	return w.LentAtom().String() == "binary"
}

// needDOS takes detect as dos, which reads both kinds of line.
func needDOS(m *core.Machine, w heap.Word) bool {
	return needOneOf(m, w, "newline", "posix", "dos", "detect") > 0
}

func needBuffering(m *core.Machine, w heap.Word) buffering {
	return buffering(needOneOf(m, w, "buffer", bufferingNames[:]...))
}

func needEOFAction(m *core.Machine, w heap.Word) string {
	needOneOf(m, w, "eof_action", "eof_code", "error", "reset")
	return w.LentAtom().String()
}
