package builtin

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/heap"
	"github.com/gochr/gochr/internal/term"
)

var emptyAtom = atom("")

func installConcatenation(m *core.Machine) {
	m.DefineNondet("atom_concat", 3, concat(makeAtom, joinAtoms))
	m.DefineNondet("string_concat", 3, concat(makeString, (*core.Machine).JoinStrings))
	for _, name := range []string{"atomic_list_concat", "concat_atom"} {
		m.Define(name, 2, func(m *core.Machine, a []heap.Word) bool {
			return m.Unify(a[1], m.NewAtom(join(m, a[0], "")))
		})
		m.Define(name, 3, joinOrSplit)
	}
	m.Define("atomics_to_string", 2, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[1], m.NewString(join(m, a[0], "")))
	})
	m.Define("atomics_to_string", 3, func(m *core.Machine, a []heap.Word) bool {
		return m.Unify(a[2], m.NewString(join(m, a[0], needText(m, a[1], atomics, "text"))))
	})
	m.Define("split_string", 4, splitString)
}

func joinAtoms(m *core.Machine, prefix, suffix string) heap.Word {
	if len(prefix)+len(suffix) > pieceBytes {
		m.Reserve(int64(len(prefix) + len(suffix)))
	}
	return m.NewAtom(prefix + suffix)
}

func concat(build textMaker, join func(m *core.Machine, prefix, suffix string) heap.Word) core.Nondet {
	return func(m *core.Machine, a []heap.Word) core.Redo {
		part := func(i int) string { return needView(m, a[i], atomics, "atomic") }
		switch {
		case !a[0].IsVar() && !a[1].IsVar():
			prefix, suffix := part(0), part(1)
			if whole, ok := viewOf(m, a[2], atomics); ok {
				rest, ok := strings.CutPrefix(whole, prefix)
				return m.Done(ok && rest == suffix)
			}
			return m.Done(m.Unify(a[2], join(m, prefix, suffix)))
		case !a[0].IsVar():
			suffix, ok := strings.CutPrefix(part(2), part(0))
			return m.Done(ok && m.Unify(a[1], build(m, suffix)))
		case !a[1].IsVar():
			prefix, ok := strings.CutSuffix(part(2), part(1))
			return m.Done(ok && m.Unify(a[0], build(m, prefix)))
		}
		return eachSplit(keepText(m, a[2], part(2)), build)
	}
}

func eachSplit(text lastingText, build textMaker) core.Redo {
	at := 0
	return func(m *core.Machine, a []heap.Word) (ok, more bool) {
		whole := text.view(m, a[2])
		prefix, suffix := whole[:at], whole[at:]
		_, size := utf8.DecodeRuneInString(suffix)
		at += size
		return m.Unify(a[0], build(m, prefix)) && m.Unify(a[1], build(m, suffix)), size > 0
	}
}

func join(m *core.Machine, list heap.Word, separator string) string {
	// A short list may hold one long text many times, so check the size against the
	// limit first.
	bytes := needLength(m, list) * len(separator)
	for rest := list; rest.IsList(); rest = m.Tail(rest) {
		bytes += roughLength(m, m.Head(rest))
	}
	m.Reserve(int64(bytes))
	var text strings.Builder
	text.Grow(bytes)
	for gap := ""; list.IsList(); list, gap = m.Tail(list), separator {
		m.Poll()
		text.WriteString(gap)
		if w := m.Head(list); w.IsInt() {
			var digits [20]byte
			text.Write(strconv.AppendInt(digits[:0], w.Int(), 10))
		} else {
			text.WriteString(needView(m, w, atomics, "text"))
		}
	}
	return text.String()
}

// roughLength estimates the bytes in the text of w, in constant time.
func roughLength(m *core.Machine, w heap.Word) int {
	const cellBytes = 8
	switch {
	case w.IsAtom():
		return len(w.LentAtom().String())
	case w.IsBox():
		return ownCells(m, w) * cellBytes
	}
	return cellBytes
}

func joinOrSplit(m *core.Machine, a []heap.Word) bool {
	separator := needText(m, a[1], atomics, "text")
	if a[2].IsVar() || m.Ground(a[0]) {
		return m.Unify(a[2], m.NewAtom(join(m, a[0], separator)))
	}
	if separator == "" {
		panic(term.DomainError("non_empty_atom", emptyAtom.Atom()))
	}
	rest, start := needView(m, a[2], atomics, "text"), m.Top
	for end := indexText(m, rest, separator); end >= 0; end = indexText(m, rest, separator) {
		m.Poll()
		pushElement(m, m.NewAtom(rest[:end]))
		rest = rest[end+len(separator):]
	}
	pushElement(m, m.NewAtom(rest))
	return m.Unify(a[0], endList(m, start, heap.Nil))
}

// splitString is split_string(Text, Separators, Pad, Fields). A run of
// characters that are both separator and padding counts as one separator.
func splitString(m *core.Machine, a []heap.Word) bool {
	rest := needView(m, a[0], texts, "text")
	separators, pad := newRuneSet(m, needView(m, a[1], texts, "text")), newRuneSet(m, needView(m, a[2], texts, "text"))
	// The list is built from the front: each new cell replaces the [] that ended it.
	root := m.Alloc(1)
	last := root
	add := func(field string) {
		cell := m.NewCons(m.NewString(field), heap.Nil)
		m.Fill(last, cell)
		last = cell.Addr() + 1
	}
	for rest = pad.trimRight(m, pad.trimLeft(m, rest)); ; m.Poll() {
		end := separators.span(m, rest, false)
		if end == len(rest) {
			add(rest)
			return m.Unify(a[3], m.Cells[root])
		}
		add(pad.trimRight(m, rest[:end]))
		separator, size := utf8.DecodeRuneInString(rest[end:])
		rest = rest[end+size:]
		if next, _ := utf8.DecodeRuneInString(rest); pad.has(separator) || !separators.has(next) {
			rest = pad.trimLeft(m, rest)
		}
	}
}
