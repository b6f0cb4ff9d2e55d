package unfoldlink

import (
	"fmt"
	"io/fs"
	"slices"
	"sync"

	"github.com/gochr/gochr/lib"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
	"github.com/gochr/gochr/internal/unfolding"
)

// longestDefinition is how many clauses a predicate may have before it is taken
// for a table of facts.
const longestDefinition = 64

// view is an [unfolding.Module] that remembers what was looked up.
type view struct {
	*state
	module *core.Module
	basis  map[name]uint32
}

func (s *state) view(module term.Atom) *view {
	return &view{s, s.m.Module(module), map[name]uint32{}}
}

func (v *view) Name() term.Atom { return v.module.Name }

func (v *view) Text(t term.Term) string {
	return syntax.Format(t, syntax.WriteOptions{Ops: v.module.Ops, Quoted: true})
}

func (v *view) restOn(p *core.Proc) { v.basis[nameOf(p)] = p.Version }

func (v *view) Lookup(pi term.Indicator) unfolding.Definition {
	// Whatever the name stands for now, a later file may define it in either module.
	v.restOn(v.m.Proc(v.module, pi))
	v.restOn(v.m.Proc(v.m.User(), pi))
	p := v.m.Visible(v.module, pi)
	if p == nil || p.Module.Library && !p.Dynamic {
		return unfolding.Definition{Kind: unfolding.Foreign}
	}
	if opacity := v.opacity(p); opacity != "" {
		return unfolding.Definition{Kind: unfolding.Opaque, Opacity: opacity}
	}
	if rules, ok := v.rules[nameOf(p)]; ok && slices.Contains(v.m.Origins(p), rules.origin) {
		return v.constraint(p, rules.program)
	}
	return unfolding.Definition{Kind: unfolding.Predicate, Sources: v.sources(p)}
}

func (v *view) opacity(p *core.Proc) string {
	switch rules, isConstraint := v.rules[nameOf(p)]; {
	case p.Dynamic:
		return "dynamic"
	case v.m.Tabling(p) != nil:
		return "tabled"
	case p.Multifile:
		return "multifile"
	case p.NumClauses() == 0:
		return "undefined"
	case p.Module != v.module:
		return "defined in another module"
	case p.Meta != nil:
		return "a meta-predicate"
	case p.NumClauses() > longestDefinition:
		return fmt.Sprintf("a predicate of more than %d clauses", longestDefinition)
	case isConstraint && rules.program == nil:
		return "changed by goal expansion"
	case isConstraint && rules.program.Settles:
		return "a constraint of a file with priorities, absences or derived constraints"
	}
	return ""
}

func (v *view) sources(p *core.Proc) []unfolding.Source {
	var all []unfolding.Source
	origins := v.m.Origins(p)
	for i, clause := range v.m.Clauses(p) {
		v.restoreNames(clause, origins[i].Position)
		all = append(all, unfolding.Source{Term: clause, Origin: origins[i]})
	}
	return all
}

func (v *view) Rules(pi term.Indicator) []unfolding.Source {
	p := v.m.Proc(v.module, pi)
	isRule := func(origin term.Origin) bool { _, noted := v.namesAt(origin.Position); return noted }
	if !slices.ContainsFunc(v.m.Origins(p), isRule) {
		return nil
	}
	return slices.DeleteFunc(v.sources(p), func(s unfolding.Source) bool { return !isRule(s.Origin) })
}

func (v *view) constraint(p *core.Proc, program *rulemodel.Program) unfolding.Definition {
	if p.NumClauses() > 1 {
		return unfolding.Definition{Kind: unfolding.Opaque, Opacity: "a constraint that has Prolog clauses too"}
	}
	for _, entrance := range v.entrances(nameOf(p)) {
		v.restOn(entrance)
	}
	d := unfolding.Definition{Kind: unfolding.Constraint, Rules: program}
	if store := chrcompiler.StoreName(v.module.Name, p.Indicator); v.m.Store.Type(store) != nil {
		d.Store, d.Stored = store, v.m.Store.Type(store).Count(&v.m.Heap, unfolding.Crowd)
	}
	return d
}

func (*view) Library() *rulemodel.Program { return library() }

// library reads lib/rrru.pl, once for the process. Plans are made in the middle of a query,
// which is no time to load a file.
var library = sync.OnceValue(func() *rulemodel.Program {
	text, _ := fs.ReadFile(lib.Files, "rrru.pl")
	ops, unit := syntax.NewOps(syntax.DefaultOps()), chrcompiler.Unit{Module: term.Intern("rrru")}
	for _, op := range chrcompiler.Operators {
		_ = ops.Add(op.Priority, op.Kind, op.Name) // They are valid.
	}
	for reader := syntax.NewReader("rrru.pl", string(text)); ; {
		clause, err := reader.Read(syntax.Options{Ops: ops})
		if err != nil {
			return chrcompiler.Compile(unit).Source
		}
		if chrcompiler.IsItem(clause.Term) {
			unit.Items = append(unit.Items, rulemodel.Item{Term: clause.Term, Pos: clause.Pos})
		}
	}
})
