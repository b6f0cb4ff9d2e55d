package load

import (
	"cmp"
	"slices"

	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// This file makes a reload leave each predicate of the kind that a first load would.

// property is what a declaration says of a predicate.
type property uint8

const (
	isDynamic property = iota
	isDiscontiguous
	isMultifile
	isMeta
	isVolatile
	isTabled
)

type declared struct {
	procKey
	property property
}

// noteDeclared records that the file being loaded, if any, makes a declaration.
func (at site) noteDeclared(p *core.Proc, what property) {
	if s := at.current(); s != nil && !p.Module.Library {
		s.file.declared = append(s.file.declared, declared{keyOf(p), what})
	}
}

// inForce returns the declarations of the files that are loaded or being loaded.
func (l *loader) inForce() map[declared]bool {
	all := map[declared]bool{}
	add := func(f loadedFile) {
		for _, d := range f.declared {
			all[d] = true
		}
	}
	for _, f := range l.files {
		add(f)
	}
	for _, s := range l.active {
		add(s.file)
	}
	return all
}

// withdraw takes back the declarations that only an unloaded file made. A predicate
// with asserted clauses stays dynamic, as assert/1 would have made it.
func (l *loader) withdraw(f loadedFile) {
	others := l.inForce()
	for _, d := range f.declared {
		p := l.proc(d.procKey)
		if others[d] || p.Hidden {
			continue
		}
		switch d.property {
		case isDiscontiguous:
			p.Discontiguous = false
		case isMultifile:
			p.Multifile = slices.ContainsFunc(l.programFiles(), func(f loadedFile) bool { return slices.Contains(f.procs, d.procKey) })
		case isMeta:
			l.m.SetMeta(p, nil)
		case isTabled:
			l.m.SetTabling(p, nil)
		case isVolatile:
			delete(l.volatile, d.procKey)
		}
		if l.owners[d.procKey].file == f.parts[0].location {
			delete(l.ownOwners(), d.procKey)
		}
	}
	for _, d := range f.declared {
		p := l.proc(d.procKey)
		// Only these three make a predicate exist without clauses.
		defines := d.property == isDynamic || d.property == isDiscontiguous || d.property == isMultifile
		isStillDeclared := p.Multifile || p.Discontiguous || others[declared{d.procKey, isDynamic}]
		if defines && !isStillDeclared && p.NumClauses() == 0 && !p.Hidden {
			l.m.Undeclare(p)
		}
	}
}

// leftDynamic returns the predicates that are dynamic as a reload begins, for settleKinds. It leaves
// out those to which the old file gave clauses without declaring them: something else made them dynamic.
func (l *loader) leftDynamic(old loadedFile) (left []*core.Proc) {
	for _, module := range l.m.Modules() {
		if module.Library {
			continue
		}
		for _, p := range l.m.Procs(module) {
			if p.Dynamic && !p.Hidden && (!slices.Contains(old.procs, keyOf(p)) || slices.Contains(old.declared, declared{keyOf(p), isDynamic})) {
				left = append(left, p)
			}
		}
	}
	return left
}

// settleKinds is for a predicate that was dynamic before a reload, that no file declares so any
// more, and that this file now defines by clauses or as a constraint. It stops being dynamic.
// Its asserted clauses would be lost: an update refuses that, and any other load warns.
func (s *session) settleKinds() {
	if len(s.wasDynamic) == 0 {
		return
	}
	inForce := s.inForce()
	for _, p := range s.wasDynamic {
		key := keyOf(p)
		if !p.Dynamic || p.Multifile || inForce[declared{key, isDynamic}] {
			continue
		}
		kind, pos := "static", s.owners[key].pos
		if p.Module == s.module && declares(s.items, p.Indicator) {
			kind, pos = "a constraint", s.items[0].Pos
		} else if _, defined := s.defining.seen[p]; !defined {
			continue
		}
		if slices.Contains(s.m.Origins(p), term.Origin{}) {
			d := Diagnostic{Pos: cmp.Or(pos, s.clause.Pos), Warning: !s.updating, Message: key.String() + " is now " + kind}
			if s.updating {
				d.Message += ", but still has asserted clauses: retract them first"
			} else {
				d.Message += ", so its asserted clauses are dropped"
			}
			s.report(d)
		}
		s.m.RemoveClauses(p, func(origin term.Origin) bool { return origin != term.Origin{} })
		s.m.Undeclare(p)
	}
}
