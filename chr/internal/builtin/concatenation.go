package builtin

import (
	"strings"
	"unicode/utf8"

	"github.com/gochr/gochr/chr/internal/core"
	"github.com/gochr/gochr/chr/internal/heap"
	"github.com/gochr/gochr/chr/internal/term"
)

var emptyAtom = atom("")

func installConcatenation(m *core.Machine) {
	m.DefineNondet("atom_concat", 3, concat(makeAtom))
	m.DefineNondet("string_concat", 3, concat(makeString))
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

func concat(build textMaker) core.Nondet {
	return func(m *core.Machine, a []heap.Word) core.Redo {
		part := func(i int) string { return needText(m, a[i], atomics, "atomic") }
		switch {
		case !a[0].IsVar() && !a[1].IsVar():
			prefix, suffix := part(0), part(1)
			m.Reserve(int64(len(prefix) + len(suffix)))
			return m.Done(unifyText(m, a[2], prefix+suffix, build))
		case !a[0].IsVar():
			suffix, ok := strings.CutPrefix(part(2), part(0))
			return m.Done(ok && m.Unify(a[1], build(m, suffix)))
		case !a[1].IsVar():
			prefix, ok := strings.CutSuffix(part(2), part(1))
			return m.Done(ok && m.Unify(a[0], build(m, prefix)))
		}
		return eachSplit(part(2), build)
	}
}

func eachSplit(whole string, build textMaker) core.Redo {
	at := 0
	return func(m *core.Machine, a []heap.Word) (ok, more bool) {
		prefix, suffix := whole[:at], whole[at:]
		_, size := utf8.DecodeRuneInString(suffix)
		at += size
		return m.Unify(a[0], build(m, prefix)) && m.Unify(a[1], build(m, suffix)), size > 0
	}
}

func join(m *core.Machine, list heap.Word, separator string) string {
	// A short list may hold one long text many times, so look before building.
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
		text.WriteString(needText(m, m.Head(list), atomics, "text"))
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
	whole, start := needText(m, a[2], atomics, "text"), m.Top
	for part := range strings.SplitSeq(whole, separator) {
		pushElement(m, m.NewAtom(part))
	}
	return m.Unify(a[0], endList(m, start, heap.Nil))
}

// splitString is split_string(Text, Separators, Pad, Fields). A run of
// characters that are both separator and padding counts as one separator.
func splitString(m *core.Machine, a []heap.Word) bool {
	text := needText(m, a[0], texts, "text")
	separators, pad := needText(m, a[1], texts, "text"), needText(m, a[2], texts, "text")
	var fields []heap.Word
	for rest := strings.Trim(text, pad); ; {
		end := strings.IndexAny(rest, separators)
		if end < 0 {
			return m.Unify(a[3], m.NewList(append(fields, m.NewString(rest)), heap.Nil))
		}
		fields = append(fields, m.NewString(strings.TrimRight(rest[:end], pad)))
		separator, size := utf8.DecodeRuneInString(rest[end:])
		rest = rest[end+size:]
		next, _ := utf8.DecodeRuneInString(rest)
		if strings.ContainsRune(pad, separator) || !strings.ContainsRune(separators, next) {
			rest = strings.TrimLeft(rest, pad)
		}
	}
}
