package load

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/gochr/gochr/chr/internal/compile/chrcompiler"
	"github.com/gochr/gochr/chr/internal/read/syntax"
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/chr/internal/run/rulebook"
	"github.com/gochr/gochr/internal/rulemodel"
	"github.com/gochr/gochr/internal/term"
)

var (
	atomCHRConstraint = term.Intern("chr_constraint")
	atomItem          = term.Intern("item")
)

// hasDirective reports whether a line of text seems to start a directive of that name.
func hasDirective(text, name string) bool {
	for line := range strings.Lines(text) {
		if goal, ok := strings.CutPrefix(strings.TrimSpace(line), ":-"); ok && strings.HasPrefix(strings.TrimSpace(goal), name) {
			return true
		}
	}
	return false
}

// impliesCHR reports whether a source is CHR without asking for library(chr).
func impliesCHR(name, text string) bool {
	if strings.EqualFold(filepath.Ext(name), ".chr") {
		return true
	}
	hasRules := isTyped(name) && (strings.Contains(text, "<=>") || strings.Contains(text, "==>"))
	return !strings.Contains(text, "library(chr)") && (hasRules || hasDirective(text, "chr_constraint"))
}

// usesCHR goes by the operators of library(chr), because they follow imports,
// re-exports and inheritance from user. Without them, a==>b is just a fact.
func (s *session) usesCHR() bool { return s.module.Ops.IsOp(atomCHRConstraint) }

func (s *session) enableCHR() { s.use(librarySource("chr"), request{}) }

func (s *session) isCHRItem(t term.Term) bool { return s.usesCHR() && chrcompiler.IsItem(t) }

// collect keeps a rule or declaration for the end of the file. dotted is t as it was before each
// Dict.Function in it was expanded. It is nil if t is not from the text of the file.
func (s *session) collect(t, dotted term.Term) {
	item := rulemodel.Item{Term: t, Pos: s.clause.Pos}
	if dotted != nil && dotted == s.clause.Term {
		item.Text = s.readers[item.Pos.File].Source(item.Pos)
	}
	if t == s.clause.Term {
		item.Layout = syntax.LayoutOf(item.Text, s.module.Ops)
	}
	s.items = append(s.items, item)
}

// intercept collects a term that expand_term/2 was given, and reports true, if it is a
// rule or declaration. SWI-Prolog's compiler takes rules in that way, so programs that
// generate rules rely on it.
func (s *session) intercept(t term.Term) bool {
	if !s.isCHRItem(t) {
		return false
	}
	// The atoms of t are held only while the built-in runs. Export keeps them for good.
	s.started = true
	s.collect(s.m.Export(s.m.Import(t, nil), nil), nil)
	return true
}

// compileCHR compiles and loads the file's CHR program, if it has one.
func (s *session) compileCHR() {
	if len(s.items) == 0 {
		return
	}
	s.clause = syntax.Clause{Pos: s.items[0].Pos}
	items := s.items
	s.items = nil
	s.reporting(func() { items = s.expandItems(items) })
	if isTyped(s.open[0].name) {
		if unit, file, ok := s.extended(items); ok {
			s.extend(unit, file, items)
			return
		}
	}
	s.install(s.compileItems(items))
}

func (s *session) compileItems(items []rulemodel.Item) chrcompiler.Program {
	var expand rulebook.Expansion
	if s.expandsGoals() {
		expand = func(m *core.Machine, module *core.Module, body term.Term) term.Term {
			return site{loaderOf(m), m.Ctx(), module}.expandGoals(body)
		}
	}
	return rulebook.Compile(s.m, chrcompiler.Unit{
		Module:  s.module.Name,
		Items:   items,
		Defined: s.definesPlainly,
		Poll:    func() { check(s.ctx.Err()) },
		Options: chrcompiler.Options{Instrument: s.config.Instrument, CheckTypes: s.config.Strict},
	}, expand)
}

func (s *session) install(program chrcompiler.Program) {
	for _, d := range program.Diagnostics {
		if s.report(Diagnostic{Pos: d.Pos, Warning: d.Warning, Message: d.Message}); s.survey != nil {
			s.survey.faulted = append(s.survey.faulted, d.Pos)
		}
	}
	for _, goal := range program.Directives {
		s.listing.directive(goal, s.module.Ops)
		s.reporting(func() { s.runGoal(goal) })
	}
	rulebook.Declared(s.m, s.module.Name, program)
	for _, c := range program.Clauses {
		check(s.ctx.Err())
		s.reporting(func() { s.addGenerated(c) })
	}
	s.noteRules(program)
}

// definesPlainly leaves out the constraints of an earlier file, which a new
// declaration replaces.
func (s *session) definesPlainly(pi term.Indicator) bool {
	return s.redefines(pi) && !s.owners[procKey{s.module.Name, pi}].generated
}

func (s *session) addGenerated(c chrcompiler.Clause) {
	if c.Origin.Line > 0 {
		s.clause.Pos = c.Origin.Position
	}
	c.Origin.Position = s.clause.Pos
	at, clause := s.strip(c.Term)
	if head, body := term.HeadAndBody(clause); body != term.True && s.expandsGoals() {
		expanded := at.expandGoals(body)
		clause, s.expandedRules = term.Neck.Of(head, expanded), s.expandedRules || !term.Variants(body, expanded)
	}
	p := at.procOf(clause)
	if p != s.defining.last {
		s.switchTo(p, true)
	}
	p.Hidden, p.Generated = c.Hidden, true
	s.add(at, clause, c.Origin)
}

// expandItems lets a library rewrite the CHR program before it is compiled:
// '$chr_expand'(+Module, +Items, -NewItems), where an item is
// item(Term, pos(File, Line, Column), VariableNames). NewItems may also hold
// ordinary clauses, which are loaded at once.
func (s *session) expandItems(items []rulemodel.Item) []rulemodel.Item {
	if !hasClauses(s.m.Proc(s.m.System(), chrExpansion)) || s.isLibrary() {
		return items
	}
	encoded := make([]term.Term, len(items))
	originals := map[term.Position]rulemodel.Item{}
	for i, item := range items {
		encoded[i], originals[item.Pos] = encodeItem(item), item
	}
	solved, ok := s.in(s.m.System()).solve(chrExpansion.Name.Of(s.module.Name, term.List(encoded...), &term.Var{}))
	if !ok {
		return items
	}
	var expanded []rulemodel.Item
	for _, t := range needList(argument(solved, 2)) {
		item := decodeItem(t, s.clause.Pos)
		if original, ok := originals[item.Pos]; ok && term.Variants(original.Term, item.Term) {
			expanded = append(expanded, original)
		} else if chrcompiler.IsItem(item.Term) {
			expanded = append(expanded, item)
		} else {
			s.addSupporting(item)
		}
	}
	return expanded
}

// addSupporting loads an ordinary clause or directive that came from the hook.
func (s *session) addSupporting(item rulemodel.Item) {
	if goal, ok := directiveOf(item.Term); ok {
		s.listing.directive(goal, s.module.Ops)
		s.runGoal(goal)
		return
	}
	p := s.procOf(item.Term)
	origin := term.Origin{Position: item.Pos, Label: keyOf(p).String()}
	s.addGenerated(chrcompiler.Clause{Term: item.Term, Origin: origin, Hidden: strings.HasPrefix(p.Name.String(), "$")})
}

func encodeItem(item rulemodel.Item) term.Term {
	var names []term.Term
	for _, v := range term.Vars(item.Term) {
		if v.Name != "" {
			names = append(names, term.Equals.Of(term.Intern(v.Name), v))
		}
	}
	return atomItem.Of(item.Term, positionTerm(item.Pos), term.List(names...))
}

// decodeItem takes anything but item/3 as a clause that stands at pos.
func decodeItem(t term.Term, pos term.Position) rulemodel.Item {
	renamed := map[*term.Var]*term.Var{}
	if parts, ok := term.Match(t, atomItem, 3); ok {
		t, pos = parts[0], needPosition(parts[1])
		for _, binding := range needList(parts[2]) {
			if pair, ok := term.Match(binding, term.Equals, 2); ok && term.IsVar(pair[1]) {
				renamed[pair[1].(*term.Var)] = &term.Var{Name: needAtom(pair[0]).String()}
			}
		}
	}
	return rulemodel.Item{Pos: pos, Term: term.Substitute(t, renamer(renamed))}
}

// constraintHint explains the error of a directive that calls a constraint of
// its own file.
func (s *session) constraintHint(ball term.Term) string {
	parts, ok := term.Match(ball, term.Error, 2)
	if !ok || term.IndicatorOf(parts[0]) != term.NewIndicator("existence_error", 2) {
		return ""
	}
	_, culprit := splitQualifier(argument(parts[0], 1))
	pi, ok := term.Match(culprit, term.Slash, 2)
	if !ok || !slices.ContainsFunc(s.items, func(item rulemodel.Item) bool { return declaresName(item.Term, pi[0]) }) {
		return ""
	}
	return "; constraints exist only from the end of their file, so call it through initialization/1"
}

// declaresName reports whether t is a chr_constraint directive that mentions name.
func declaresName(t, name term.Term) bool {
	goal, ok := directiveOf(t)
	return ok && term.IndicatorOf(goal).Name == atomCHRConstraint &&
		term.Contains(goal, func(t term.Term) bool { return term.IndicatorOf(t).Name == name })
}
