package load

import (
	"github.com/gochr/gochr/chr/internal/run/core"
	"github.com/gochr/gochr/internal/term"
)

// owner is the file that defined a predicate.
type owner struct {
	file location
	pos  term.Position
	// generated marks what the CHR compiler wrote.
	generated bool
}

// definitions follows the predicates to which a file adds clauses.
type definitions struct {
	// last received the previous clause, and label is its name.
	last  *core.Proc
	label string
	// seen holds, for each of them, whether it has been called discontiguous.
	seen map[*core.Proc]bool
	// matching holds those that are written with =>.
	matching []matchingProc
}

type matchingProc struct {
	*core.Proc
	pos term.Position
}

// addSourceClause adds a clause, grammar rule or => rule of the program.
func (s *session) addSourceClause(t term.Term) {
	s.started = true
	at, t := s.strip(t)
	t, matching := s.translateRule(t)
	if head, body := term.HeadAndBody(t); body != term.True && s.expandsGoals() {
		t = term.Neck.Of(head, at.expandGoals(body))
	}
	p := at.procOf(t)
	if p != s.defining.last {
		s.switchTo(p, false)
		if matching {
			s.defining.matching = append(s.defining.matching, matchingProc{p, s.clause.Pos})
		}
	}
	s.add(at, t, term.Origin{Position: s.clause.Pos, Label: s.defining.label})
	s.noteNames(t)
}

// translateRule turns a grammar rule or a => rule into a clause.
func (at site) translateRule(t term.Term) (clause term.Term, matching bool) {
	if parts, ok := term.Match(t, atomDCG, 2); ok {
		return translateGrammarRule(&at.m.Heap, parts[0], parts[1]), false
	}
	if parts, ok := term.Match(t, atomSSU, 2); ok {
		return translateMatchingRule(parts[0], parts[1]), true
	}
	return t, false
}

// procOf returns the predicate to which a clause belongs.
func (at site) procOf(clause term.Term) *core.Proc {
	head, _ := term.HeadAndBody(clause)
	at, head = at.strip(head)
	name, args := needCallable(head)
	return at.m.Proc(at.module, term.Indicator{Name: name, Arity: len(args)})
}

func (s *session) add(at site, clause term.Term, origin term.Origin) {
	_, err := s.m.AddClause(at.module, clause, origin)
	check(err)
	_, body := term.HeadAndBody(clause)
	s.note(at, body, origin.Position)
	if at.module != s.module || s.tests.outer != nil {
		clause = term.Colon.Of(at.module.Name, clause)
	}
	s.listing.clause(clause, origin, s.module.Ops)
}

// switchTo prepares for clauses of a predicate other than the last.
func (s *session) switchTo(p *core.Proc, generated bool) {
	d := &s.defining
	d.last, d.label = p, keyOf(p).String()
	warned, seen := d.seen[p]
	switch {
	case !seen:
		if d.seen == nil {
			d.seen = map[*core.Proc]bool{}
		}
		d.seen[p] = false
		s.claim(p, generated)
	case !warned && !generated && !p.Discontiguous && !p.Multifile && !p.Dynamic && !s.style.noDiscontiguous:
		d.seen[p] = true
		s.warnf("the clauses of %s are not together: the first is at %s; declare it discontiguous if that is intended",
			d.label, s.owners[keyOf(p)].pos)
	}
}

// sharedHooks are dynamic and multifile from the start in SWI-Prolog, so programs both assert and load their clauses.
var sharedHooks = map[procKey]bool{
	{term.User, term.NewIndicator("portray", 1)}: true, {term.User, term.NewIndicator("message_hook", 3)}: true,
}

// claim makes p the file's own, in place of an import, of another file's definition, or of asserted clauses.
func (s *session) claim(p *core.Proc, generated bool) {
	key := keyOf(p)
	if from, ok := s.imports[key]; ok && !s.isLibraryProc(from) {
		s.warnf("the local definition of %s overrides its import from module %s", key, show(from.module))
	}
	delete(s.imports, key)
	s.file.procs = append(s.file.procs, key)
	if s.isLibrary() || p.Multifile {
		return
	}
	switch previous, owned := s.owners[key]; {
	case p.NumClauses() == 0:
	case owned && previous.file != s.open[0].location:
		if !p.Hidden {
			s.warnf("%s is redefined; its definition at %s is dropped, unless you declare it multifile", key, previous.pos)
		}
		s.m.RemoveClauses(p, nil)
	case !owned && p.Dynamic && !s.replaces && !p.Discontiguous && !s.isLibraryProc(key) && !sharedHooks[key]:
		s.warnf("%s is redefined; its asserted clauses are dropped, unless this file declares it dynamic", key)
		s.m.Abolish(p)
	case !owned && !p.Dynamic && s.isLibraryProc(key):
		s.defining.last = nil
		delete(s.defining.seen, p)
		panic(term.PermissionError("modify", "static_procedure", term.Colon.Of(key.module, key.Term())))
	}
	s.ownOwners()[key] = owner{s.open[0].location, s.clause.Pos, generated}
}

// declareDynamic also gives the predicate to the file being loaded, if no other has it.
func (at site) declareDynamic(p *core.Proc) {
	at.m.SetDynamic(p)
	at.noteDeclared(p, isDynamic)
	if _, owned := at.owners[keyOf(p)]; owned {
		return
	}
	if s := at.current(); s != nil && !s.isLibrary() {
		s.ownOwners()[keyOf(p)] = owner{file: s.open[0].location, pos: s.clause.Pos}
	}
}

// translateMatchingRule turns Head, Guard => Body into a clause that matches
// its head one way and then commits.
func translateMatchingRule(head, body term.Term) term.Term {
	guard := term.Term(term.True)
	if parts, ok := term.Match(head, term.Comma, 2); ok {
		head, guard = parts[0], parts[1]
	}
	module, head := splitQualifier(head)
	general := term.General(needGoal(head))
	match := term.New("subsumes_term", head, general)
	return term.Neck.Of(qualify(module, general), term.Conjunction(match, term.Equals.Of(head, general), guard, term.Cut, body))
}

// closeMatchingRules makes it an error when no => rule of a predicate matches.
func (s *session) closeMatchingRules() {
	closed := map[*core.Proc]bool{}
	for _, p := range s.defining.matching {
		if closed[p.Proc] || p.Dynamic || p.Multifile {
			continue
		}
		closed[p.Proc] = true
		head := p.Indicator.General()
		raise := term.New("throw", term.ExistenceError("matching_rule", head).Ball)
		s.reporting(func() {
			s.add(s.in(p.Module), term.Neck.Of(head, raise), term.Origin{Position: p.pos, Label: keyOf(p.Proc).String()})
		})
	}
}
